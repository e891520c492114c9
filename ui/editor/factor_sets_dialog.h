#pragma once

class QWidget;

namespace evenhand {

class StudyDocument;

/// Asks for an order of factors, and makes the nested series of designs and tests in one step of undo.
void openFactorSetsDialog(QWidget* parent, StudyDocument& document);

} // namespace evenhand
