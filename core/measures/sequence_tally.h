#pragma once

#include "core/allocation/procedure.h"
#include "core/measures/catalogue.h"
#include "core/measures/course.h"

namespace evenhand {

/// Sums over one allocation sequence, or their expectations over all sequences.
struct SequenceTotals {
    double imbalance = 0;
    double imbalanceSquared = 0;
    double maxImbalance = 0;
    double countingScore = 0;
    double informedScore = 0;
    double predictability = 0;
    double forced = 0;
};

/// Puts the quantities that follow from the totals of n patients into a trial's row.
void writeSequenceTotals(const SequenceTotals& totals, size_t n, const Layout& layout, std::span<double> values);

/// Follows one sequence, patient by patient.
class SequenceTally {
public:
    /// Fills `course` as it goes, unless that is empty.
    SequenceTally(const Ratio& ratio, const CourseLayout& layout, std::span<double> course);

    void add(std::span<const Option> options, Arm drawn);
    const SequenceTotals& totals() const { return totals_; }

private:
    const Ratio& ratio_;
    const CourseLayout& layout_;
    std::span<double> course_;
    size_t patients_ = 0;
    size_t nextPoint_ = 0;
    std::vector<int> counts_;
    Numbers probabilities_;
    SequenceTotals totals_;
};

} // namespace evenhand
