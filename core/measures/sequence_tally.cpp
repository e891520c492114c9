#include "core/measures/sequence_tally.h"

#include "core/measures/balance.h"
#include "core/measures/guessing.h"

#include <algorithm>

namespace evenhand {

namespace {

class GeneralTally {
public:
    explicit GeneralTally(const Ratio& ratio) : ratio_(ratio), counts_(ratio.size(), 0) {}

    size_t arms() const { return ratio_.size(); }

    void add(std::span<const double> chances, Arm drawn) {
        totals_.countingScore += countingGuessScore(counts_, ratio_, drawn);
        totals_.informedScore += informedGuessScore(chances, drawn);
        totals_.predictability += distanceFromRatio(chances, ratio_);
        totals_.forced += isForced(chances) ? 1 : 0;
        ++counts_[drawn];
        totals_.imbalance = imbalanceOf(counts_, ratio_);
        totals_.maxImbalance = std::max(totals_.maxImbalance, totals_.imbalance);
    }

    SequenceTotals totals() const { return totals_; }

private:
    const Ratio& ratio_;
    std::vector<int> counts_;
    SequenceTotals totals_;
};

/// Gives the same totals several times as fast, because it counts in whole numbers and has no branch.
class TwoArmTally {
public:
    explicit TwoArmTally(const Ratio& ratio)
        : control_(ratio[0]), treated_(ratio[1]), controlShare_(control_ / static_cast<double>(control_ + treated_)),
          treatedShare_(treated_ / static_cast<double>(control_ + treated_)) {}

    static size_t arms() { return 2; }

    void add(std::span<const double> chances, Arm drawn) {
        const double advantage = chances[drawn] - chances[1 - drawn];
        countingHalves_ += halfPointsForCounting(lead_, drawn);
        informedHalves_ +=
            static_cast<int>(advantage > probabilityTolerance) + static_cast<int>(advantage >= -probabilityTolerance);
        predictability_ += (std::abs(chances[0] - controlShare_) + std::abs(chances[1] - treatedShare_)) / 2;
        forced_ += static_cast<int>(chances[0] > 0) ^ static_cast<int>(chances[1] > 0);
        lead_ += drawn * (control_ + treated_) - treated_;
        largestLead_ = std::max(largestLead_, std::abs(lead_));
    }

    SequenceTotals totals() const {
        const double unit = control_ * treated_;
        return {.imbalance = std::abs(lead_) / unit,
                .maxImbalance = largestLead_ / unit,
                .countingScore = 0.5 * countingHalves_,
                .informedScore = 0.5 * informedHalves_,
                .predictability = predictability_,
                .forced = static_cast<double>(forced_)};
    }

private:
    int control_;
    int treated_;
    double controlShare_;
    double treatedShare_;
    int lead_ = 0;
    int largestLead_ = 0;
    int countingHalves_ = 0;
    int informedHalves_ = 0;
    int forced_ = 0;
    double predictability_ = 0;
};

template <typename Tally>
SequenceTotals follow(Tally tally, std::span<const Arm> arms, std::span<const double> chances,
                      const CourseLayout& layout, std::span<double> course) {
    size_t point = 0;
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const std::span<const double> own = chances.subspan(patient * tally.arms(), tally.arms());
        tally.add(own, arms[patient]);
        if (!course.empty() && patient + 1 == layout.patients()[point]) {
            const SequenceTotals soFar = tally.totals();
            course[layout.column(CourseLayout::Imbalance, point)] = soFar.imbalance;
            course[layout.column(CourseLayout::Predictability, point)] = soFar.predictability;
            for (size_t i = 0; i < layout.arms().size(); ++i) {
                course[layout.column(CourseLayout::FirstArm + i, point)] = own[layout.arms()[i]];
            }
            ++point;
        }
    }
    SequenceTotals totals = tally.totals();
    totals.imbalanceSquared = totals.imbalance * totals.imbalance;
    return totals;
}

} // namespace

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

SequenceTotals totalsOfSequence(const Arms& arms, std::span<const double> chances, const Ratio& ratio,
                                const CourseLayout& layout, std::span<double> course) {
    return ratio.size() == 2 ? follow(TwoArmTally(ratio), arms, chances, layout, course)
                             : follow(GeneralTally(ratio), arms, chances, layout, course);
}

} // namespace evenhand
