#include "ui/editor/table_loading.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/base/translation.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

#include <QClipboard>
#include <QGuiApplication>
#include <QMimeData>

namespace evenhand {

void loadTable(QWidget* parent, const std::string& path, const TableOptions& start, const TableHandler& handler) {
    const auto withSheet = [start](const std::string& sheet) {
        TableOptions options = start;
        options.sheet = sheet;
        return options;
    };
    runWithProgress(parent, Text::tr("Reading %1…").arg(toQt(fileNameOf(path))), Text::tr("Could not open the file"),
                    [=](const Cancellation&, const ReadProgress& progress) -> std::function<void()> {
                        const Names sheets = start.sheet.empty() ? sheetsOf(path) : Names{start.sheet};
                        if (sheets.size() > 1) {
                            return [=] {
                                chooseItem(parent, Text::tr("Choose a Sheet"),
                                           Text::tr("The sheet or data set that holds the patients:"), toQt(sheets),
                                           [=](const QString& chosen) {
                                               loadTable(parent, path, withSheet(chosen.toStdString()), handler);
                                           });
                            };
                        }
                        const TableOptions options = withSheet(sheets.empty() ? "" : sheets.front());
                        try {
                            return [handler, options, table = sharedTable(path, options, progress)] {
                                handler(table, options);
                            };
                        } catch (const InputError&) {
                            return [=] { openRowsDialog(parent, path, options, handler); };
                        }
                    });
}

QString tableFilter() {
    return Text::tr("Tables (*.%1 *.RData)").arg(toQt(tableSuffixes()).join(" *."));
}

void pasteTable(QWidget* parent, const QString& unit, const PathHandler& handler) {
    const QMimeData* copied = QGuiApplication::clipboard()->mimeData();
    if (copied && copied->urls().size() == 1 && copied->urls().front().isLocalFile()) {
        handler(copied->urls().front().toLocalFile());
    } else if (copied && copied->text().trimmed().contains('\n')) {
        chooseFileToSave(parent, Text::tr("Keep the Pasted %1s in a File").arg(sentenceCase(unit)),
                         Text::tr("Text tables (*.txt *.tsv *.csv)"), unit + "s.txt",
                         [handler, text = copied->text().toStdString()](const QString& path) {
                             writeFile(path.toStdString(), text);
                             handler(path);
                         });
    } else {
        showMessage(parent, Text::tr("Nothing to Paste"),
                    Text::tr("The clipboard holds no table. In a spreadsheet, copy the headings and one row per %1.")
                        .arg(unit));
    }
}

} // namespace evenhand
