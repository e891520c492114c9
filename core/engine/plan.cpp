#include "core/engine/plan.h"

#include "core/allocation/catalogue.h"
#include "core/study/keywords.h"
#include "core/study/limits.h"
#include "core/study/study_file.h"
#include "core/study/validation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

void checkAgainstCohort(const Study& study, const PatientSource& source) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    for (size_t i = 0; file && file->sampling == Sampling::WithoutReplacement && i < study.scenarios.size(); ++i) {
        if (static_cast<size_t>(study.scenarios[i].n) > source.profile.cohortSize) {
            throw InputError(placeOf("scenarios", i) + ".n",
                             fmt::format("{} patients cannot be drawn without replacement from {}. Use a smaller "
                                         "sample, or draw new outcomes from the fitted model.",
                                         study.scenarios[i].n, source.profile.cohortSize));
        }
    }
}

bool applies(const Plan& plan, const Measure& measure, size_t index) {
    switch (measure.quantity) {
    case Quantity::MarginalImbalance:
    case Quantity::MeanMarginalImbalance:
    case Quantity::LookMarginalImbalance:
        return !plan.source->levelCounts.empty();
    case Quantity::GuessCentre:
        return plan.centre.has_value();
    case Quantity::Loss:
        return plan.reportsLoss;
    default:
        return !measure.needsEstimate() || plan.analyses[index].kind->estimates;
    }
}

std::vector<MeasureRef> reportedMeasures(const Plan& plan, const ScopeCounts& counts) {
    std::vector<MeasureRef> refs;
    for (const Scope scope : {Scope::Analysis, Scope::Design, Scope::BalanceSet, Scope::Look, Scope::Stream}) {
        for (size_t index = 0; index < counts[static_cast<size_t>(scope)]; ++index) {
            for (const Measure& measure : measures()) {
                if (measure.scope() == scope && applies(plan, measure, index)) {
                    refs.push_back({&measure, index});
                }
            }
        }
    }
    return refs;
}

std::vector<Advice> adviceOn(const Plan& plan) {
    const Study& study = plan.study;
    const auto smallest =
        static_cast<size_t>(std::ranges::min_element(study.scenarios, {}, &Scenario::n) - study.scenarios.begin());
    const ScenarioPlan& scenario = plan.scenarios[smallest];
    return adviceFor(study, {plan.source->profile, study.scenarios[smallest],
                             study.outcome ? std::optional(eventShare(*plan.source, scenario.ratio, scenario.effects))
                                           : std::nullopt});
}

/// What all cells depend on. Names are blanked, since they change no number.
std::uint64_t sharedIdentity(const Plan& plan) {
    Study shared{.seed = plan.study.seed,
                 .analyses = plan.study.analyses,
                 .balance = plan.balanceNames,
                 .looks = plan.study.looks,
                 .hiddenCovariates = plan.study.hiddenCovariates};
    for (Analysis& analysis : shared.analyses) {
        analysis.name.clear();
        analysis.useTicked = false;
    }
    return stableHash(plan.source->identity + studyJson(shared, ""));
}

void addCells(Plan& plan) {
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
            const Allocator allocator =
                allocatorFor(study, d, {scenario.ratio, study.scenarios[s].n, plan.source->levelCounts});
            plan.cells.push_back(
                {.address = {s, d},
                 .procedure = allocator,
                 .allocationKey = designStreamKey(study.seed, "allocation", design),
                 .reallocationKey = designStreamKey(study.seed, "reallocation", design),
                 .hasExactResults = allocator.countRule && allocator.strata.empty() && scenario.ratio.size() == 2,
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
    switch (ref.measure->scope()) {
    case Scope::BalanceSet:
        return fmt::to_string(fmt::join(balanceNames[ref.index], "+"));
    case Scope::Look:
        return lookName(study.looks[ref.index]);
    case Scope::Stream:
        return keywords::stream[static_cast<size_t>(study.hiddenCovariates.streams[ref.index])];
    default:
        return {};
    }
}

bool Plan::reports(const MeasureRef& ref) const {
    return std::ranges::find(measures, ref) != measures.end();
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
        plan->scenarios.push_back({static_cast<size_t>(scenario.n), ratioOf(study, scenario), effects,
                                   std::log(effects[1]),
                                   CourseLayout(static_cast<size_t>(scenario.n), effects.size())});
    }
    for (const Analysis& analysis : study.analyses) {
        plan->analyses.push_back(setupOf(analysis, factors));
    }
    checkModelSizes(plan->analyses, plan->source->levelCounts);
    plan->balanceNames = balanceSets(study);
    for (const Names& set : plan->balanceNames) {
        plan->balanceSets.push_back(factorSetOf(set, factors));
    }
    plan->centre = centreOf(study.population);
    const std::vector<size_t>& levels = plan->source->levelCounts;
    plan->reportsLoss = std::accumulate(levels.begin(), levels.end(), size_t{0}) - levels.size() <= limits::modelTerms;
    const ScopeCounts counts{1, plan->balanceSets.size(), study.looks.size(), study.hiddenCovariates.streams.size(),
                             plan->analyses.size()};
    plan->layout = Layout(counts);
    const size_t cells = study.scenarios.size() * study.designs.size();
    if (cells > limits::cells || cells * plan->layout.width() > limits::trackedQuantities) {
        throw InputError("scenarios", "There are too many combinations of scenario, design and analysis for one "
                                      "study. Split it into several.");
    }
    plan->measures = reportedMeasures(*plan, counts);
    addCells(*plan);
    plan->advice = adviceOn(*plan);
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
