#pragma once

#include "ui/report/document.h"
#include "ui/widgets/dialogs.h"

#include <map>

class QComboBox;

/// What the dialogs that write documents share.
namespace evenhand {

/// Its current data is the file's suffix. `usual` is that of the format that is selected at first.
QComboBox* documentFormatChoice(const QString& usual);

void chooseDocument(QWidget* parent, const QString& title, const QString& stem, const QComboBox* format,
                    const PathHandler& handler);

/// Figures can be drawn only on this thread. A modal dialog keeps the window painted meanwhile.
void writeShowingProgress(QWidget* parent, const Document& document, const QString& path);

/// Asks for a folder, writes the files into it, and says so with the remark. It asks before it replaces any.
void saveInFolder(QWidget* parent, const QString& title, const std::map<std::string, std::string>& files,
                  const QString& remark);

} // namespace evenhand
