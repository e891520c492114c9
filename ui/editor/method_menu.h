#pragma once

#include <QString>

#include <functional>
#include <string>

class QMenu;
class QWidget;

namespace evenhand {

struct Method;
class StudyDocument;

using KeyHandler = std::function<void(const std::string& key)>;

/// Menus of the two catalogues. An entry that the study cannot take is disabled, and says why.
QMenu* methodMenu(QWidget* parent, const StudyDocument& document, const KeyHandler& onChosen);
QMenu* testMenu(QWidget* parent, const StudyDocument& document, const KeyHandler& onChosen);

/// Its line of help and its citation.
QString methodHelp(const Method& method);

} // namespace evenhand
