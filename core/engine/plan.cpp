#include "core/engine/plan.h"

#include "core/allocation/catalogue.h"
#include "core/study/limits.h"
#include "core/study/study_file.h"
#include "core/study/validation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

void checkAgainstCohort(const Study& study, const PatientSource& source) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    for (size_t i = 0; file && file->sampling == Sampling::WithoutReplacement && i < study.scenarios.size(); ++i) {
        if (static_cast<size_t>(study.scenarios[i].n) > source.cohortSize) {
            throw InputError(placeOf("scenarios", i) + ".n",
                             fmt::format("{} patients cannot be drawn without replacement from {}. Use a smaller "
                                         "sample, or draw new outcomes from the fitted model.",
                                         study.scenarios[i].n, source.cohortSize));
        }
    }
}

std::vector<MeasureRef> reportedMeasures(const Plan& plan) {
    std::vector<MeasureRef> refs;
    const auto addAll = [&refs](Scope scope, size_t index, bool estimates) {
        for (const Measure& measure : measures()) {
            if (measure.scope() == scope && (estimates || !measure.needsEstimate())) {
                refs.push_back({&measure, index});
            }
        }
    };
    for (size_t analysis = 0; analysis < plan.analyses.size(); ++analysis) {
        addAll(Scope::Analysis, analysis, plan.analyses[analysis].kind->estimates);
    }
    addAll(Scope::Design, 0, false);
    for (size_t set = 0; set < plan.balanceSets.size(); ++set) {
        addAll(Scope::BalanceSet, set, false);
    }
    return refs;
}

/// What all cells depend on. Names are blanked, since they change no number.
std::uint64_t sharedIdentity(const Plan& plan) {
    Study shared{.seed = plan.study.seed, .analyses = plan.study.analyses, .balance = plan.balanceNames};
    for (Analysis& analysis : shared.analyses) {
        analysis.name.clear();
        analysis.useTicked = false;
    }
    return stableHash(plan.source->identity + studyJson(shared, ""));
}

void addCells(Plan& plan, const Names& factors) {
    const Study& study = plan.study;
    const std::uint64_t shared = sharedIdentity(plan);
    Names designIdentities;
    for (const Design& design : study.designs) {
        const Design bare{.method = design.method, .factors = design.factors, .parameters = parametersOf(design)};
        designIdentities.push_back(studyJson({.designs = {bare}}, ""));
    }
    for (size_t s = 0; s < study.scenarios.size(); ++s) {
        const ScenarioPlan& scenario = plan.scenarios[s];
        for (size_t d = 0; d < study.designs.size(); ++d) {
            const Design& design = study.designs[d];
            plan.cells.push_back(
                {.address = {s, d},
                 .procedure =
                     methodOf(design).prepare(setupOf(design, {scenario.ratio, study.scenarios[s].n}, factors)),
                 .allocationKey = designStreamKey(study.seed, "allocation", design),
                 .reallocationKey = designStreamKey(study.seed, "reallocation", design),
                 .identity = fmt::format("{} {} {} {} {}", shared, scenario.n, ratioText(scenario.ratio),
                                         fmt::join(scenario.effects, ","), designIdentities[d])});
        }
    }
}

} // namespace

std::string Plan::analysisName(const MeasureRef& ref) const {
    return ref.measure->isOfAnalysis() ? study.analyses[ref.index].name : "";
}

std::string Plan::overName(const MeasureRef& ref) const {
    return ref.measure->scope() == Scope::BalanceSet ? fmt::to_string(fmt::join(balanceNames[ref.index], "+")) : "";
}

std::shared_ptr<const Plan> makePlan(const Study& study, const Plan* previous, const Cancellation& cancellation) {
    if (Problems problems = validate(study); !problems.empty()) {
        throw InputError(std::move(problems));
    }
    auto plan = std::make_shared<Plan>();
    plan->study = study;
    plan->source = patientSourceOf(study, previous ? previous->source : nullptr, cancellation);
    checkAgainstCohort(study, *plan->source);

    const Names factors = factorNames(study.population);
    for (const Scenario& scenario : study.scenarios) {
        const Numbers effects = effectsOf(study, scenario);
        plan->scenarios.push_back(
            {static_cast<size_t>(scenario.n), ratioOf(study, scenario), effects, std::log(effects[1])});
    }
    for (const Analysis& analysis : study.analyses) {
        plan->analyses.push_back(setupOf(analysis, factors));
    }
    checkModelSizes(plan->analyses, plan->source->levelCounts);
    plan->balanceNames = balanceSets(study);
    for (const Names& set : plan->balanceNames) {
        plan->balanceSets.push_back(factorSetOf(set, factors));
    }
    plan->layout = Layout(plan->balanceSets.size(), plan->analyses.size());
    if (study.scenarios.size() * study.designs.size() * plan->layout.width() > limits::trackedQuantities) {
        throw InputError("scenarios", "There are too many combinations of scenario, design and analysis for one "
                                      "study. Split it into several.");
    }
    plan->measures = reportedMeasures(*plan);
    addCells(*plan, factors);
    plan->advice = adviceFor(study, plan->source->cohortSize);
    return plan;
}

StreamKey designStreamKey(std::uint64_t seed, std::string_view use, const Design& design) {
    Names factors = methodOf(design).factorUse == FactorUse::None ? Names() : design.factors;
    std::ranges::sort(factors);
    return {seed, fmt::format("{}\n{}\n{}", use, design.method, fmt::join(factors, "\n"))};
}

void checkModelSizes(const std::vector<AnalysisSetup>& analyses, const std::vector<size_t>& levelCounts) {
    for (size_t i = 0; i < analyses.size(); ++i) {
        size_t terms = 0;
        for (const size_t factor : analyses[i].covariates) {
            terms += levelCounts[factor] - 1;
        }
        if (terms > limits::modelTerms) {
            throw InputError(placeOf("analyses", i) + ".covariates",
                             fmt::format("These covariates need {} terms, and the most is {}. Stratify on the factor "
                                         "with many levels instead.",
                                         terms, limits::modelTerms));
        }
    }
}

} // namespace evenhand
