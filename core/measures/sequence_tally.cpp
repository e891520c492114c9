#include "core/measures/sequence_tally.h"

#include "core/measures/balance.h"
#include "core/measures/guessing.h"

#include <algorithm>

namespace evenhand {

void writeSequenceTotals(const SequenceTotals& totals, size_t n, const Layout& layout, std::span<double> values) {
    const auto patients = static_cast<double>(n);
    values[layout.column(Quantity::Imbalance)] = totals.imbalance;
    values[layout.column(Quantity::ImbalanceSquared)] = totals.imbalanceSquared;
    values[layout.column(Quantity::MaxImbalance)] = totals.maxImbalance;
    values[layout.column(Quantity::GuessCounts)] = totals.countingScore / patients;
    values[layout.column(Quantity::GuessInformed)] = totals.informedScore / patients;
    values[layout.column(Quantity::Predictability)] = totals.predictability;
    values[layout.column(Quantity::Deterministic)] = totals.forced / patients;
    values[layout.column(Quantity::ScaledImbalance)] = totals.imbalanceSquared / patients;
    values[layout.column(Quantity::ScaledPredictability)] = totals.predictability / (patients / 2);
}

SequenceTally::SequenceTally(const Ratio& ratio, const CourseLayout& layout, std::span<double> course)
    : ratio_(ratio), layout_(layout), course_(course), counts_(ratio.size(), 0), probabilities_(ratio.size()) {}

void SequenceTally::add(std::span<const Option> options, Arm drawn) {
    std::ranges::fill(probabilities_, 0);
    for (const Option& option : options) {
        probabilities_[option.arm] += option.probability;
    }
    totals_.countingScore += countingGuessScore(counts_, ratio_, drawn);
    totals_.informedScore += informedGuessScore(probabilities_, drawn);
    totals_.predictability += distanceFromRatio(probabilities_, ratio_);
    totals_.forced += isForced(probabilities_) ? 1 : 0;
    ++counts_[drawn];
    totals_.imbalance = imbalanceOf(counts_, ratio_);
    totals_.imbalanceSquared = totals_.imbalance * totals_.imbalance;
    totals_.maxImbalance = std::max(totals_.maxImbalance, totals_.imbalance);

    if (!course_.empty() && ++patients_ == layout_.patients()[nextPoint_]) {
        course_[layout_.column(CourseLayout::Imbalance, nextPoint_)] = totals_.imbalance;
        course_[layout_.column(CourseLayout::Predictability, nextPoint_)] = totals_.predictability;
        for (size_t i = 0; i < layout_.arms().size(); ++i) {
            course_[layout_.column(CourseLayout::FirstArm + i, nextPoint_)] = probabilities_[layout_.arms()[i]];
        }
        ++nextPoint_;
    }
}

} // namespace evenhand
