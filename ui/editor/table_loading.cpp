#include "ui/editor/table_loading.h"

#include "core/io/files.h"
#include "ui/background_jobs.h"
#include "ui/dialogs.h"
#include "ui/text.h"

#include <QLabel>
#include <QProgressDialog>

namespace evenhand {

void loadTable(QWidget* parent, const std::string& path, const std::string& sheet,
               const std::function<void(Table table, const std::string& sheet)>& handler) {
    auto* progress = new QProgressDialog(parent);
    progress->setWindowTitle("Reading");
    progress->setLabel(plainLabel("Reading " + toQt(fileNameOf(path)) + "…"));
    progress->setMinimumDuration(300);
    progress->setAutoReset(false);
    progress->setValue(0);
    auto* jobs = new BackgroundJobs;
    jobs->setParent(progress);
    const auto finish = [progress, jobs] {
        jobs->abandon();
        progress->reset();
        progress->deleteLater();
    };
    QObject::connect(progress, &QProgressDialog::canceled, jobs, finish);
    QObject::connect(jobs, &BackgroundJobs::refused, progress, [=](const Problems& problems) {
        finish();
        attempt(parent, "Could not open the file", [&problems] { throw InputError(problems); });
    });
    jobs->start([=](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
        const Names sheets = sheet.empty() ? sheetsOf(path) : Names{sheet};
        if (sheets.size() > 1) {
            post([=] {
                finish();
                chooseItem(parent, "Choose a Sheet", "The sheet that holds the patients:", toQt(sheets),
                           [=](const QString& chosen) { loadTable(parent, path, chosen.toStdString(), handler); });
            });
            return;
        }
        const std::string chosen = sheets.empty() ? "" : sheets.front();
        const auto table = std::make_shared<Table>(readTable(path, chosen, [&](double share) {
            cancellation.throwIfRequested();
            post([progress, share] { progress->setValue(static_cast<int>(100 * share)); });
        }));
        post([=] {
            finish();
            attempt(parent, "Could not open the file", [&] { handler(std::move(*table), chosen); });
        });
    });
}

} // namespace evenhand
