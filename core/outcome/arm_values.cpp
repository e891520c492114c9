#include "core/outcome/arm_values.h"

#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"

namespace evenhand {

std::optional<double> controlValueOf(const Study& study) {
    if (!study.outcome || !statesOutcome(study)) {
        return std::nullopt;
    }
    return outcomeKindOf(study).controlValueIn(*study.outcome);
}

double armValueAt(const Outcome& outcome, double effect) {
    return outcomeKindOf(outcome).armValueAt(outcome, effect);
}

double effectGiving(const Outcome& outcome, double armValue) {
    constexpr int digits = 4;
    return toDigits(outcomeKindOf(outcome).effectGiving(outcome, armValue), digits);
}

} // namespace evenhand
