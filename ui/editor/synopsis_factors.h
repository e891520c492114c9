#pragma once

#include "core/tasks/search/synopsis.h"
#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;

namespace evenhand {

/// The table of prognostic factors in the New Trial dialog. A row with no name is not used.
class SynopsisFactors : public QWidget {
public:
    SynopsisFactors();

    /// Names the strengths on the scale of this outcome.
    void showStrengthsFor(const OutcomeKind& kind);
    /// The factors of clusters have no strengths of their own.
    void describeClusters(bool areClusters);
    /// Throws an InputError.
    std::vector<SynopsisFactor> factors() const;

private:
    struct Row {
        QLineEdit* name;
        QLineEdit* levels;
        QLineEdit* shares;
        QComboBox* strength;
    };

    std::vector<Row> rows_;
    std::vector<QLabel*> headings_;
};

} // namespace evenhand
