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

/// Follows one sequence. `chances` has a row for each patient, with the probability that each arm had.
/// It fills `course`, unless that is empty.
SequenceTotals totalsOfSequence(const Arms& arms, std::span<const double> chances, const Ratio& ratio,
                                const CourseLayout& layout, std::span<double> course);

} // namespace evenhand
