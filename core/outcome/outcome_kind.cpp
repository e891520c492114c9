#include "core/outcome/outcome_kind.h"

#include "core/regression/proportional_hazards.h"

#include <algorithm>

namespace evenhand {

size_t AnalysisLook::partOf(size_t planned) const {
    constexpr double roundingError = 1e-9; // Without it, 55% of 100 would be 56.
    return static_cast<size_t>(std::max(1.0, std::ceil(fraction * static_cast<double>(planned) - roundingError)));
}

AnalysisLook finalLookOf(const Timing& timing) {
    return {timing.analysisTime, timing.targetEvents};
}

std::vector<AnalysisLook> analysisLooksOf(const Study& study) {
    std::vector<AnalysisLook> looks;
    for (const double fraction : analysisFractions(study)) {
        looks.push_back(finalLookOf(timingOf(study.outcome)));
        looks.back().fraction = fraction;
    }
    return looks;
}

std::vector<ChiSquaredTest> OutcomeKind::testsOfProportionalHazards(const ModelProblem& /*problem*/,
                                                                    const ModelFit& /*fit*/,
                                                                    const std::vector<size_t>& /*variableOfTerm*/,
                                                                    size_t /*variables*/) const {
    return {};
}

} // namespace evenhand
