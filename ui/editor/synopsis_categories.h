#pragma once

#include "core/tasks/search/synopsis.h"

#include <QLineEdit>

namespace evenhand {

class FieldGrid;
class StackedBars;

/// The rows of the New Trial dialog for an ordinal scale: its categories, their shares, and what follows for each arm.
class SynopsisCategories {
public:
    explicit SynopsisCategories(FieldGrid& grid);

    /// The dialog places this below its other fields, and shows or hides it.
    QWidget* bars() const;
    void setVisible(bool isVisible);
    /// Throws an InputError.
    OrdinalOutcome stated() const;
    /// With no study, it shows an empty bar for each of that many arms.
    void showArmsOf(const Study* study, size_t arms);

private:
    FieldGrid& grid_;
    QLineEdit* names_;
    QLineEdit* shares_;
    StackedBars* bars_;
};

} // namespace evenhand
