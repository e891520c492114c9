#pragma once

#include "core/tasks/search/synopsis.h"
#include <QWidget>

class QLabel;
class QLineEdit;

namespace evenhand {

/// The table of arms in the New Trial dialog. An arm's rate or median and its effect follow each other.
class SynopsisArms : public QWidget {
public:
    static constexpr size_t mostArms = 5;

    SynopsisArms();

    void showArms(const OutcomeKind& kind, const QStringList& names, bool expectsNoEffect);
    size_t count() const { return count_; }
    /// Sets the arms, the ratio, the effects and the control's rate or median. Throws an InputError.
    void readInto(Synopsis& synopsis) const;
    /// Whether the outcome is a time, and the control's value is typed as a percentage and not as a median.
    bool statesEventRates() const;

    /// Shows the patients that each arm gets. With no study, it shows none.
    void showPatients(const Study* study);

private:
    struct Row {
        QLineEdit* name;
        QLineEdit* part;
        QLineEdit* value;
        QLineEdit* effect;
        QLabel* patients;
        bool isStatedByValue = false;
    };

    bool statesShares() const { return kind_->mean.isShare || statesEventRates(); }
    double valueOf(const Row& row) const;
    Outcome controlOutcome() const;
    double effectOf(const Row& row) const;
    void follow(const Row& row) const;

    const OutcomeKind* kind_ = outcomeKinds().front();
    size_t count_ = 2;
    std::vector<Row> rows_;
    QLabel* valueHeading_;
    QLabel* effectHeading_;
};

} // namespace evenhand
