#include "ui/report/document_dialogs.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QProgressDialog>

namespace evenhand {

QComboBox* documentFormatChoice(const QString& usual) {
    auto* box = new QComboBox;
    nameWidget(box, {Text::tr("Format"), {}, "format"});
    box->addItem("PDF", "pdf");
    box->addItem(Text::tr("Word, for editing"), "docx");
    box->setCurrentIndex(box->findData(usual));
    return box;
}

void chooseDocument(QWidget* parent, const QString& title, const QString& stem, const QComboBox* format,
                    const PathHandler& handler) {
    const QString suffix = format->currentData().toString();
    chooseFileToSave(parent, title, Text::tr("Documents (*.%1)").arg(suffix), stem + "." + suffix, handler);
}

void writeShowingProgress(QWidget* parent, const Document& document, const QString& path) {
    constexpr int patienceMs = 1000;
    QProgressDialog dialog(Text::tr("Writing the report…"), {}, 0, 100, parent);
    dialog.setWindowTitle(Text::tr("Working"));
    dialog.setWindowModality(Qt::WindowModal);
    dialog.setMinimumDuration(patienceMs);
    writeDocument(document, path.toStdString(),
                  [&dialog](double share) { dialog.setValue(static_cast<int>(100 * share)); });
}

void saveInFolder(QWidget* parent, const QString& title, const std::map<std::string, std::string>& files,
                  const QString& remark) {
    chooseFolder(parent, title, [=](const QString& folder) {
        QStringList paths;
        for (const auto& [name, bytes] : files) {
            paths.append(folder + "/" + toQt(name));
        }
        confirmReplacing(parent, paths, [=] {
            for (const auto& [name, bytes] : files) {
                writeFile(folder.toStdString() + "/" + name, bytes);
            }
            showMessage(parent, Text::tr("Files Written"), Text::tr("Wrote:\n%1\n\n%2").arg(paths.join('\n'), remark));
        });
    });
}

} // namespace evenhand
