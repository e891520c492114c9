#include "core/allocation/centre_view.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/within.h"

#include <algorithm>

namespace evenhand {

Allocator runInEachCentre(const Allocator& design, const FactorSet& centre) {
    if (!design.minimization) {
        return separatelyWithin(design, centre);
    }
    // This gives the same probabilities, and is much quicker with many centres.
    MinimizationRules rules = *design.minimization;
    for (MinimizationRules::Term& term : rules.terms) {
        for (const size_t factor : centre) {
            std::erase(term.factors, factor);
            term.factors.insert(term.factors.begin(), factor);
        }
    }
    for (const size_t factor : centre) {
        std::erase(rules.within, factor);
        rules.within.push_back(factor);
    }
    return minimizerOf(std::move(rules));
}

CentreView::CentreView(const RecruitersKnowledge& knowledge, const Patients& patients)
    : ratio_(knowledge.ratio), inCentre_{patients.strata(knowledge.centre)}, inStratum_{patients.strata(
                                                                                 knowledge.stratum)},
      design_(knowledge.designInCentre ? knowledge.designInCentre->start(patients) : nullptr),
      designsGuess_(ratio_.size(), 1 / static_cast<double>(ratio_.size())) {
    inCentre_.patients.resize(inCentre_.groups.count * ratio_.size());
    inStratum_.patients.resize(inStratum_.groups.count * ratio_.size());
}

void CentreView::meet(size_t patient) {
    patient_ = patient;
    if (design_) {
        options_ = design_->options(patient);
        findChancesOfArms(options_, designsGuess_);
        turnIntoGuess(designsGuess_);
    }
}

void CentreView::record(Arm arm) {
    ++inCentre_.patients[firstCell(inCentre_) + arm];
    ++inStratum_.patients[firstCell(inStratum_) + arm];
    if (design_) {
        // The recruiter does not see which virtual arm was drawn, and supposes the likeliest.
        const auto chanceOf = [arm](const Option& option) { return option.arm == arm ? option.probability : -1; };
        const bool hasOnePerArm = options_.size() == ratio_.size() && options_[arm].arm == arm;
        design_->record(patient_, hasOnePerArm ? arm
                                               : static_cast<size_t>(std::ranges::max_element(options_, {}, chanceOf) -
                                                                     options_.begin()));
    }
}

void CentreView::guessBy(GuessingRule rule, std::span<double> guess) const {
    if (rule == GuessingRule::RunTheDesign) {
        std::ranges::copy(designsGuess_, guess.begin());
        return;
    }
    const Counts& counts = rule == GuessingRule::CountInCentre ? inCentre_ : inStratum_;
    const int* patients = &counts.patients[firstCell(counts)];
    for (size_t arm = 0; arm < ratio_.size(); ++arm) {
        const double share = ratio_[arm];
        guess[arm] = rule == GuessingRule::LargestArm ? share : -patients[arm] / share;
    }
    turnIntoGuess(guess);
}

std::uint64_t CentreView::situation() const {
    constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15; // Large and odd, so two situations seldom share a code.
    std::uint64_t code = 0;
    const auto add = [&code](int part) { code = (code + static_cast<std::uint64_t>(part)) * multiplier; };
    for (const Counts* counts : {&inCentre_, &inStratum_}) {
        const int* patients = &counts->patients[firstCell(*counts)];
        for (size_t arm = 1; arm < ratio_.size(); ++arm) {
            add(patients[arm] * ratio_[0] - patients[0] * ratio_[arm]);
        }
    }
    for (const double share : designsGuess_) {
        add(share > 0 ? 1 : 0);
    }
    return code;
}

void turnIntoGuess(std::span<double> preferences) {
    constexpr double tolerance = 1e-12;
    if (preferences.size() == 2) { // The same with no loop and no division.
        const double lead = preferences[1] - preferences[0];
        const double second = 0.5 * (static_cast<int>(lead > tolerance) + static_cast<int>(lead >= -tolerance));
        preferences[0] = 1 - second;
        preferences[1] = second;
        return;
    }
    const double lowestTied = std::ranges::max(preferences) - tolerance;
    const auto tied = std::ranges::count_if(preferences, [lowestTied](double one) { return one >= lowestTied; });
    const double share = 1 / static_cast<double>(tied);
    for (double& preference : preferences) {
        preference = preference >= lowestTied ? share : 0;
    }
}

} // namespace evenhand
