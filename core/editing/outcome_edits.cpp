#include "core/editing/outcome_edits.h"

#include "core/editing/edits.h"
#include "core/editing/moved_parts.h"
#include "core/editing/scenario_grid.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"

#include <algorithm>
#include <tuple>

namespace evenhand {

namespace {

/// As a log ratio or a difference: about a hazard ratio of 0.6.
constexpr double usualBenefit = 0.5;

/// The effect of the same size on another outcome. A difference in a measurement is compared in SDs, and a ratio as its
/// log.
double effectLike(double effect, const std::optional<Outcome>& from, const std::optional<Outcome>& to) {
    const OutcomeKind& old = outcomeKindOf(from.value_or(Outcome()));
    const OutcomeKind& kind = outcomeKindOf(to.value_or(Outcome()));
    const double oldUnit = from && old.unitOf(*from) > 0 ? old.unitOf(*from) : 1;
    const double unit = to && kind.unitOf(*to) > 0 ? kind.unitOf(*to) : 1;
    return &old == &kind && oldUnit == unit ? effect : kind.effectOfBenefit(old.benefitOf(effect) / oldUnit * unit);
}

Outcome usualOutcome(const OutcomeKind& kind) {
    Outcome outcome = kind.defaultOutcome();
    kind.completeForModel(outcome);
    return outcome;
}

/// Adds the study's settings that describe the trial and not its patients, and so outlast a change to `patients`.
Outcome withTrialSettings(Outcome outcome, const Study& study, const Population& patients) {
    const OutcomeKind* kind = listedKindOf(study.outcome);
    if (kind == listedKindOf(outcome)) {
        outcome.statedFor = study.outcome->statedFor;
        outcome.better = study.outcome->better;
        outcome.missing = study.outcome->missing;
        kind->keepTrialParameters(outcome, *study.outcome, study.population, patients);
    }
    return outcome;
}

/// Replaces a test that does not suit the new outcome. A test that takes covariates becomes the outcome's regression
/// model. Any other becomes its plain or its stratified test.
void moveToOutcome(Study& study, size_t index) {
    const Analysis old = study.analyses[index];
    const TestKind& before = testKindOf(old);
    if (!refusalIn(study, before)) {
        return;
    }
    const OutcomeKind& kind = outcomeKindOf(study);
    const std::string& test =
        before.takesCovariates ? kind.tests.model : (old.strata.empty() ? kind.tests.plain : kind.tests.stratified);
    std::ignore = changeTest(study, index, test);
    Analysis& changed = study.analyses[index];
    changed.name.clear();
    const char* prefix = !changed.covariates.empty() ? ", adjusted" : (changed.strata.empty() ? "" : ", stratified");
    changed.name = unusedName(testKindOf(changed).name + prefix + (changed.rerandomizations ? ", re-randomized" : ""),
                              namesOf(study.analyses));
}

Names keyOfOutcome(const Study& study) {
    return study.outcome ? Names{outcomeKindOf(study).key} : Names();
}

} // namespace

void rescaleLevelEffects(ModelPopulation& model, const std::optional<Outcome>& from, const std::optional<Outcome>& to) {
    for (ModelCovariate& covariate : model.covariates) {
        if (covariate.correlationWithOutcome && to && !outcomeKindOf(*to).hasLinearModel) {
            // The correlation is about the effect of one SD of the covariate, in SDs of the outcome.
            const int sign = from ? outcomeKindOf(*from).benefitSign : 1;
            covariate.effect = outcomeKindOf(*to).effectOfBenefit(sign * *covariate.correlationWithOutcome);
            covariate.correlationWithOutcome.reset();
            continue;
        }
        if (covariate.effect) {
            covariate.effect = effectLike(*covariate.effect, from, to);
        }
    }
    for (ModelFactor& factor : model.factors) {
        for (double& effect : factor.effects) {
            effect = effectLike(effect, from, to);
        }
    }
}

Outcome outcomeForModel(const Study& study, const Study& example) {
    const OutcomeKind* kind = listedKindOf(study.outcome);
    const Outcome outcome = listedKindOf(example.outcome) == kind ? *example.outcome : usualOutcome(*kind);
    return withTrialSettings(outcome, study, example.population);
}

Consequences adoptOutcome(Study& study, std::optional<Outcome> outcome) {
    Consequences consequences;
    const Study before = study;
    study.outcome = std::move(outcome);
    const OutcomeKind& kind = outcomeKindOf(study);
    if (before.outcome.has_value() != study.outcome.has_value() || &kind != &outcomeKindOf(before)) {
        std::vector<Scenario> scenarios = study.scenarios;
        for (Scenario& scenario : scenarios) {
            for (double& effect : scenario.effect) {
                effect = toDigits(effectLike(effect, before.outcome, study.outcome), 2);
            }
            scenario.effect.resize(study.outcome ? std::max<size_t>(scenario.effect.size(), 1) : 0,
                                   toDigits(kind.effectOfBenefit(usualBenefit), 2));
            scenario.biases = study.outcome ? scenario.biases : Biases();
        }
        study.scenarios.clear();
        setScenarios(study, scenarios);
        for (Analysis& analysis : study.analyses) { // These two were on the old outcome's scale.
            analysis.margin.reset();
            analysis.contrast = MeanContrast::Difference;
        }
        const bool lacksTarget = timingIn(study.outcome) && !timingOf(study.outcome).targetEvents;
        if (study.stopping && (!study.outcome || lacksTarget)) {
            study.stopping.reset();
            consequences.add(StudyPart::Analyses,
                             "The interim looks were removed, because they do not suit the new outcome.");
        }
    }
    if (!study.outcome) {
        study.analyses.clear();
    } else if (study.analyses.empty() && study.clusters) {
        study.analyses.push_back(newAnalysis(study, "cluster_t"));
    } else if (study.analyses.empty()) {
        if (kind.tests.plain != kind.tests.model) {
            study.analyses.push_back(newAnalysis(study, kind.tests.plain));
        }
        study.analyses.push_back(newAnalysis(study, kind.tests.model));
    }
    for (size_t analysis = 0; analysis < study.analyses.size(); ++analysis) {
        moveToOutcome(study, analysis);
    }
    return consequences;
}

Consequences movedOutcome(const Study& before, const Study& after) {
    Consequences moved;
    if (!after.outcome || listedKindOf(before.outcome) != listedKindOf(after.outcome)) {
        moved.addIfChanged(StudyPart::Outcome, "Outcome", keyOfOutcome(after), keyOfOutcome(before));
        return moved;
    }
    for (const std::string& sentence : outcomeKindOf(after).changesOfTrialParameters(*before.outcome, *after.outcome)) {
        moved.add(StudyPart::Outcome, sentence);
    }
    if (statesOutcome(before) != statesOutcome(after)) {
        moved.add(StudyPart::Outcome,
                  !statesOutcome(after) ? "The control arm's outcomes now come from the file."
                                        : "The control arm's outcomes now come from a model. See Outcome and timing.");
    }
    return moved;
}

std::optional<Outcome> outcomeForFile(const Study& study, const FilePopulation& file, const OutcomeKind* kind) {
    if (!kind) {
        return std::nullopt;
    }
    Outcome outcome = withTrialSettings(kind->defaultOutcome(), study, file);
    if (reusesRecordedOutcomes(file)) {
        kind->suitSampling(outcome, file);
    }
    return outcome;
}

Consequences changeOutcome(Study& study, const OutcomeKind* kind) {
    if (kind == listedKindOf(study.outcome)) {
        return {};
    }
    const std::optional<Outcome> outcome = kind ? std::optional(usualOutcome(*kind)) : std::nullopt;
    const Study before = study;
    if (auto* model = std::get_if<ModelPopulation>(&study.population)) {
        rescaleLevelEffects(*model, study.outcome, outcome);
    }
    Consequences consequences = adoptOutcome(study, outcome);
    if (study.population != before.population) {
        consequences.add(StudyPart::Patients, "The effects of the factors' levels were converted to the new scale.");
    }
    consequences.add(movedEffects(before, study));
    consequences.add(movedAnalyses(before, study));
    return consequences;
}

Consequences changeSampling(Study& study, Sampling sampling) {
    const Study before = study;
    std::get<FilePopulation>(study.population).sampling = sampling;
    if (study.outcome) {
        outcomeKindOf(study).suitSampling(*study.outcome, study.population);
    }
    return movedOutcome(before, study);
}

} // namespace evenhand
