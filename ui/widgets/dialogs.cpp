#include "ui/widgets/dialogs.h"

#include "core/base/translation.h"
#include "ui/widgets/text.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QFileDialog>
#include <QFileInfo>
#include <QInputDialog>
#include <QMessageBox>
#include <QPushButton>
#include <QVBoxLayout>

namespace evenhand {
namespace {

void openMessage(QWidget* parent, QMessageBox::Icon icon, const QString& title, const QString& text) {
    auto* box = new QMessageBox(icon, title, {}, QMessageBox::Ok, parent);
    box->setAttribute(Qt::WA_DeleteOnClose);
    box->setTextFormat(Qt::PlainText);
    box->setText(text);
    box->open();
}

QFileDialog* fileDialog(QWidget* parent, const QString& title, const QString& filter, const QString& failure,
                        const PathHandler& handler) {
    auto* dialog = new QFileDialog(parent, title, {}, filter);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    // Queued, so that whatever the handler opens comes after this dialog has gone.
    QObject::connect(
        dialog, &QFileDialog::fileSelected, parent,
        [=](const QString& path) { attempt(parent, failure, [&] { handler(path); }); }, Qt::QueuedConnection);
    return dialog;
}

} // namespace

bool attempt(QWidget* parent, const QString& failure, const std::function<void()>& action) {
    try {
        action();
        return true;
    } catch (const std::exception& error) {
        openMessage(parent, QMessageBox::Warning, failure, failure + ".\n\n" + error.what());
        return false;
    }
}

void showMessage(QWidget* parent, const QString& title, const QString& text) {
    openMessage(parent, QMessageBox::NoIcon, title, text);
}

void chooseItem(QWidget* parent, const QString& title, const QString& prompt, const QStringList& items,
                const std::function<void(const QString& item)>& handler) {
    auto* dialog = new QInputDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    dialog->setLabelText(prompt);
    dialog->setOption(QInputDialog::UseListViewForComboBoxItems);
    dialog->setComboBoxItems(items);
    QObject::connect(dialog, &QInputDialog::textValueSelected, parent, handler, Qt::QueuedConnection);
    dialog->open();
}

void chooseFileToOpen(QWidget* parent, const QString& title, const QString& filter, const PathHandler& handler) {
    QFileDialog* dialog = fileDialog(parent, title, Text::tr("%1;;All files (*)").arg(filter),
                                     Text::tr("Could not open the file"), handler);
    dialog->setFileMode(QFileDialog::ExistingFile);
    dialog->open();
}

void chooseFileToSave(QWidget* parent, const QString& title, const QString& filter, const QString& suggested,
                      const PathHandler& handler) {
    const QString suffix = QFileInfo(suggested).suffix();
    QFileDialog* dialog =
        fileDialog(parent, title, filter, Text::tr("Could not save the file"), [=](const QString& path) {
            static const QStringList known{"json", "csv", "tsv", "txt", "pdf", "docx", "png", "svg"};
            if (known.contains(QFileInfo(path).suffix(), Qt::CaseInsensitive)) {
                handler(path);
            } else {
                confirmReplacing(parent, {path + "." + suffix}, [=] { handler(path + "." + suffix); });
            }
        });
    dialog->setAcceptMode(QFileDialog::AcceptSave);
    dialog->setDefaultSuffix(suffix);
    dialog->selectFile(suggested);
    dialog->open();
}

QDialog* openForm(QWidget* parent, const QString& title, const QList<QWidget*>& widgets, const QString& acceptText,
                  const std::function<void()>& onAccepted) {
    return openFormUntilClosed(parent, title, widgets, acceptText, [onAccepted](QDialog* dialog) {
        onAccepted();
        dialog->accept();
    });
}

QDialog* openFormUntilClosed(QWidget* parent, const QString& title, const QList<QWidget*>& widgets,
                             const QString& acceptText, const std::function<void(QDialog*)>& onAccepted) {
    auto* dialog = new QDialog(parent);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle(title);
    auto* column = new QVBoxLayout(dialog);
    for (QWidget* widget : widgets) {
        column->addWidget(widget);
    }
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
    buttons->button(QDialogButtonBox::Ok)->setText(acceptText);
    column->addWidget(buttons);
    QObject::connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    QObject::connect(buttons, &QDialogButtonBox::accepted, dialog, [dialog, onAccepted] {
        attempt(dialog, Text::tr("Could not do that"), [&] { onAccepted(dialog); });
    });
    dialog->open();
    // On a low screen, Qt leaves too little height for wrapped text, and the fields would overlap.
    dialog->resize(dialog->size().expandedTo({0, column->minimumHeightForWidth(dialog->width())}));
    return dialog;
}

void chooseFolder(QWidget* parent, const QString& title, const PathHandler& handler) {
    QFileDialog* dialog = fileDialog(parent, title, {}, Text::tr("Could not write to the folder"), handler);
    dialog->setFileMode(QFileDialog::Directory);
    dialog->setOption(QFileDialog::ShowDirsOnly);
    dialog->open();
}

void confirmReplacing(QWidget* parent, QStringList paths, const std::function<void()>& write) {
    constexpr qsizetype mostListed = 12;
    paths.removeIf([](const QString& path) { return !QFileInfo::exists(path); });
    if (paths.isEmpty()) {
        attempt(parent, Text::tr("Could not save the file"), write);
    } else if (paths.size() == 1) {
        openForm(parent, Text::tr("Replace a File"),
                 {plainLabel(Text::tr("%1 exists. Replace it?").arg(paths.front()))}, Text::tr("Replace"), write);
    } else {
        openForm(parent, Text::tr("Replace Files"),
                 {plainLabel(Text::tr("%1 of the files exist. Replace them?\n\n").arg(paths.size()) +
                             paths.mid(0, mostListed).join('\n') + (paths.size() > mostListed ? "\n…" : ""))},
                 Text::tr("Replace"), write);
    }
}

} // namespace evenhand
