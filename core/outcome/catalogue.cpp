#include "core/outcome/catalogue.h"

namespace evenhand {

// Each is defined in a file of its own.
const OutcomeKind& survivalKind();
const OutcomeKind& normalKind(BetterOutcome better);
const OutcomeKind& binaryKind(BetterOutcome better);
const OutcomeKind& ordinalKind(BetterOutcome better);
const OutcomeKind& countKind(BetterOutcome better);

namespace {

/// With no direction, each kind has its usual one.
std::vector<const OutcomeKind*> kindsWhere(std::optional<BetterOutcome> better) {
    const BetterOutcome orHigher = better.value_or(BetterOutcome::Higher);
    return {&survivalKind(), &normalKind(orHigher), &binaryKind(orHigher), &ordinalKind(orHigher),
            &countKind(better.value_or(BetterOutcome::Lower))};
}

} // namespace

const std::vector<const OutcomeKind*>& outcomeKinds() {
    static const std::vector<const OutcomeKind*> catalogue = kindsWhere(std::nullopt);
    return catalogue;
}

Names outcomeKeys() {
    Names keys;
    for (const OutcomeKind* kind : outcomeKinds()) {
        keys.push_back(kind->key);
    }
    return keys;
}

const OutcomeKind& outcomeKindNamed(const std::string& key) {
    return **std::ranges::find(outcomeKinds(), key, &OutcomeKind::key);
}

const OutcomeKind* listedKindOf(const std::optional<Outcome>& outcome) {
    return outcome ? outcomeKinds()[outcome->parameters.index()] : nullptr;
}

const OutcomeKind& outcomeKindOf(const Outcome& outcome) {
    static const std::vector<const OutcomeKind*> higher = kindsWhere(BetterOutcome::Higher);
    static const std::vector<const OutcomeKind*> lower = kindsWhere(BetterOutcome::Lower);
    return *(outcome.better == BetterOutcome::Higher ? higher : lower)[outcome.parameters.index()];
}

const OutcomeKind& outcomeKindOf(const Study& study) {
    return study.outcome ? outcomeKindOf(*study.outcome) : survivalKind();
}

double outcomeUnitOf(const Study& study) {
    return study.outcome ? outcomeKindOf(study).unitOf(*study.outcome) : 1;
}

std::string informationUnitOf(const Study& study) {
    return study.outcome ? outcomeKindOf(study).informationUnit : "patients";
}

const OutcomeKind& likelyKindOfTimes() {
    return survivalKind();
}

const OutcomeKind& likelyKindOfResponse(size_t differentValues) {
    return differentValues <= 2 ? binaryKind(BetterOutcome::Higher) : normalKind(BetterOutcome::Higher);
}

} // namespace evenhand
