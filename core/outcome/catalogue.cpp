#include "core/outcome/catalogue.h"

namespace evenhand {

const std::vector<OutcomeKind>& outcomeKinds() {
    static const std::vector<OutcomeKind> catalogue{
        {"Survival", "hazard ratio", "HR", "log hazard ratio", true, -1, "logrank", "logrank", "cox"},
        {"Normal", "difference in means", "difference", "difference in means", false, 1, "t", "ancova", "ancova"},
        {"Binary", "odds ratio", "OR", "log odds ratio", true, 1, "proportions", "proportions", "logistic"},
    };
    return catalogue;
}

const OutcomeKind& outcomeKindOf(OutcomeType type) {
    return outcomeKinds()[static_cast<size_t>(type)];
}

const OutcomeKind& outcomeKindOf(const Study& study) {
    return outcomeKindOf(study.outcome ? study.outcome->type : OutcomeType::Survival);
}

} // namespace evenhand
