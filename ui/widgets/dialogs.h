#pragma once

#include <QStringList>

#include <functional>

class QDialog;
class QWidget;

namespace evenhand {

using PathHandler = std::function<void(const QString& path)>;

/// Runs `action`. If it throws, shows the message and returns false.
bool attempt(QWidget* parent, const QString& failure, const std::function<void()>& action);

void showMessage(QWidget* parent, const QString& title, const QString& text);

/// Opens a dialog with these widgets in a column. If `onAccepted` throws, the error is shown and the dialog stays open.
QDialog* openForm(QWidget* parent, const QString& title, const QList<QWidget*>& widgets, const QString& acceptText,
                  const std::function<void()>& onAccepted);

/// The same, but the dialog stays open until `onAccepted`, or something that it starts, closes it.
QDialog* openFormUntilClosed(QWidget* parent, const QString& title, const QList<QWidget*>& widgets,
                             const QString& acceptText, const std::function<void(QDialog*)>& onAccepted);

/// Runs `write` through `attempt`, after asking for confirmation if any of the paths exists. Use it for files that a
/// file dialog has not already confirmed.
void confirmReplacing(QWidget* parent, QStringList paths, const std::function<void()>& write);

/// Returns at once, and calls the handler if an item is chosen.
void chooseItem(QWidget* parent, const QString& title, const QString& prompt, const QStringList& items,
                const std::function<void(const QString& item)>& handler);

/// These return at once. When the user chooses a path, they call the handler through `attempt`.
void chooseFileToOpen(QWidget* parent, const QString& title, const QString& filter, const PathHandler& handler);
void chooseFolder(QWidget* parent, const QString& title, const PathHandler& handler);
/// The suggested name's suffix is added to a name that has none, such as "plan v1.2".
void chooseFileToSave(QWidget* parent, const QString& title, const QString& filter, const QString& suggested,
                      const PathHandler& handler);

} // namespace evenhand
