#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/limits.h"
#include "core/cohort/cluster_rows.h"
#include "core/inference/boundaries.h"
#include "core/lanes/lane_design.h"
#include "core/measures/trial_record.h"
#include "core/simulation/cluster_source.h"
#include "core/simulation/pilot_trials.h"
#include "core/simulation/plan.h"
#include "core/simulation/plan_scenarios.h"
#include "core/study_file/study_file.h"
#include "core/study_file/validation.h"
#include <algorithm>
#include <fmt/format.h>

namespace evenhand {
namespace {

constexpr size_t patientsForRecruitment = 500'000;

void checkAgainstCohort(const Study& study, const PatientSource& source) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    for (size_t i = 0; i < study.designs.size(); ++i) {
        requireClusterFactors(source.varyingFactors, factorsInEffect(study.designs[i]),
                              placeOf("designs", i) + ".factors");
    }
    for (size_t i = 0;
         file && !study.clusters && file->sampling == Sampling::WithoutReplacement && i < study.scenarios.size(); ++i) {
        if (static_cast<size_t>(study.scenarios[i].n) > source.profile.cohortSize) {
            throw InputError(placeOf("scenarios", i) + ".n",
                             fmt::format("{} patients cannot be drawn without replacement from {}. Use a smaller "
                                         "sample, or draw new outcomes from the fitted model.",
                                         study.scenarios[i].n, source.profile.cohortSize));
        }
    }
}

void chooseMeasures(Outline& outline, Detail detail) {
    const Study& study = outline.study;
    const ScopeCounts counts{1,
                             outline.balanceSets.size(),
                             study.looks.size(),
                             study.hiddenCovariates.streams.size(),
                             covariateNames(study.population).size(),
                             outline.analyses.size()};
    outline.layout = Layout(counts, study.stopping ? outline.analysisLooks.size() : 0);
    const size_t cells = outline.scenarios.size() * study.designs.size();
    if (cells > limits::cells || cells * outline.layout.width() > limits::trackedQuantities) {
        throw InputError("scenarios", "There are too many combinations of scenario, design and analysis for one "
                                      "study. Split it into several.");
    }
    const bool hasSequenceLevels = std::ranges::any_of(outline.scenarios, &ScenarioPlan::hasSequenceLevels);
    const bool hasAll = detail != Detail::Essentials;
    outline.measures =
        reportedMeasures({study, outline.analyses, outline.reportsLoss, hasAll, hasAll, hasSequenceLevels}, counts);
}

void addBounds(Plan& plan) {
    std::map<std::pair<double, int>, Numbers> byLevel;
    plan.analysesAtLook.assign(plan.analysisLooks.size(), plan.analyses);
    for (size_t index = 0; plan.study.stopping && index < plan.analyses.size(); ++index) {
        const AnalysisSetup& analysis = plan.analyses[index];
        Numbers& bounds = byLevel[{analysis.alpha, analysis.sides}];
        if (bounds.empty()) {
            bounds = efficacyBounds(*plan.study.stopping, analysis.alpha, analysis.sides);
        }
        plan.efficacyBounds.push_back(bounds);
        for (size_t look = 0; look < bounds.size(); ++look) {
            plan.analysesAtLook[look][index].alpha = analysis.sides * normalCdf(-bounds[look]);
        }
    }
}

// The next three give the parts of a tally's identity. They fill in the defaults first, so that a study has the same
// identity whether it states a default or leaves it out.

std::uint64_t sharedIdentity(const Plan& plan, bool isOfAllocation) {
    Study shared = plan.study;
    shared.scenarios.clear();
    shared.designs.clear();
    shared.balance = plan.balanceNames;
    if (isOfAllocation) {
        shared.analyses.clear();
        shared.stopping.reset();
    }
    return stableHash(plan.source->identity + identityOfTrials(shared));
}

std::string scenarioIdentity(Scenario scenario, const ScenarioPlan& planned) {
    scenario.effect = planned.effects;
    scenario.ratio = planned.ratio;
    return identityOfTrials({.scenarios = {std::move(scenario)}}) + (planned.hasRoughTargets ? " rough" : "");
}

std::string designIdentity(Design design) {
    design.parameters = parametersOf(design);
    return identityOfTrials({.designs = {std::move(design)}});
}

FactorSet recruitersStratumOf(const Plan& plan, const Design& design) {
    FactorSet stratum = factorSetOf(allFactorsOf(design), factorNames(plan.study));
    if (plan.centre) {
        std::erase(stratum, *plan.centre);
        stratum.insert(stratum.begin(), *plan.centre);
    }
    return stratum;
}

bool centreSeesAll(const Plan& plan, const Design& design, const Allocator& allocator) {
    if (allocator.atOnce) {
        return true;
    }
    if (allocator.ignoresCounts || allocator.hiddenDraw) {
        return allocator.ignoresCounts;
    }
    if (!plan.centre || plan.source->schema.levelCounts()[*plan.centre] == 1) {
        return true;
    }
    return std::ranges::count(allocator.strata, *plan.centre) > 0 ||
           contains(design.within, factorNames(plan.study)[*plan.centre]);
}

void addCells(Plan& plan) {
    const Study& study = plan.study;
    for (size_t s = 0; s < study.scenarios.size(); ++s) {
        const ScenarioPlan& scenario = plan.scenarios[s];

        for (size_t d = 0; d < study.designs.size(); ++d) {
            const Design& design = study.designs[d];
            const bool isFixed = hasFixedUnits(study, *plan.source, scenario.n);
            const Allocator allocator = allocatorFor(
                study, d, {scenario.ratio, study.scenarios[s].n, plan.source->schema.levelCounts(), isFixed});
            if (allocator.atOnce) {
                requireAllocations(allocator, plan.source->recruit(study.seed, 0, scenario.n), d);
            }
            const bool recursive = allocator.countRule && allocator.strata.empty() && scenario.ratio.size() == 2;
            plan.cells.push_back({.address = {s, d},
                                  .procedure = allocator,
                                  .lanes = laneDesignOf(allocator, scenario.ratio, scenario.n),
                                  .recording = plan.recordingFor(s),
                                  .recruitersStratum = recruitersStratumOf(plan, design),
                                  .centreSeesAll = centreSeesAll(plan, design, allocator),
                                  .allocationKey = designStreamKey(study.seed, "allocation", design),
                                  .reallocationKey = designStreamKey(study.seed, "reallocation", design),
                                  .hasRecursion = recursive,
                                  .hasFixedUnits = isFixed});
        }
    }
}

void addGroups(Plan& plan) {
    for (const std::uint32_t scenario : firstIndices(plan.scenarios.size())) {
        const ScenarioPlan& own = plan.scenarios[scenario];
        const auto alike = std::ranges::find_if(plan.groups, [&](const Indices& group) {
            const ScenarioPlan& first = plan.scenarios[group.front()];
            return first.n == own.n && first.ratio == own.ratio;
        });
        (alike == plan.groups.end() ? plan.groups.emplace_back() : *alike).push_back(scenario);
    }
}

void addTallies(Plan& plan) {
    const std::uint64_t ofAllocations = sharedIdentity(plan, true);
    const std::uint64_t ofOutcomes = sharedIdentity(plan, false);
    Names ofScenarios;
    for (size_t scenario = 0; scenario < plan.scenarios.size(); ++scenario) {
        ofScenarios.push_back(scenarioIdentity(plan.study.scenarios[scenario], plan.scenarios[scenario]));
    }
    for (size_t design = 0; design < plan.study.designs.size(); ++design) {
        const std::string ofDesign = designIdentity(plan.study.designs[design]);
        for (const Indices& group : plan.groups) {
            const ScenarioPlan& first = plan.scenarios[group.front()];
            const size_t firstCell = plan.indexOf({group.front(), design});
            const size_t shared = plan.tallies.size();
            plan.tallies.push_back(
                {.cell = firstCell,
                 .isOfAllocation = true,
                 .hasFindings = plan.cells[firstCell].hasRecursion ||
                                (plan.cells[firstCell].hasFixedUnits && plan.detail == Detail::Full),
                 .identity = fmt::format("{} {} at {} {}", ofAllocations, first.n, ratioText(first.ratio), ofDesign)});
            for (const std::uint32_t scenario : group) {
                const size_t cell = plan.indexOf({scenario, design});
                plan.cells[cell].allocationTally = shared;
                plan.cells[cell].outcomeTally = plan.tallies.size();
                plan.tallies.push_back(
                    {.cell = cell,
                     .isOfAllocation = false,
                     .hasFindings = plan.scenarios[scenario].hasSequenceLevels,
                     .identity = fmt::format("{} {} {}", ofOutcomes, ofScenarios[scenario], ofDesign)});
            }
        }
    }
    std::ranges::partition_copy(plan.measures, std::back_inserter(plan.allocationMeasures),
                                std::back_inserter(plan.outcomeMeasures),
                                [](const MeasureRef& ref) { return ref.measure->isOfAllocation(); });
}

void addRecruiting(Plan& plan, const Cancellation& cancellation) {
    for (const Indices& group : plan.groups) {
        const auto pilotTrials = std::make_shared<PilotTrials>();
        std::optional<RecruitmentSummary> recruitment;
        if (plan.detail == Detail::Full && plan.study.recruitment) {
            const size_t patients = plan.isPreview ? 0 : patientsForRecruitment;
            recruitment = summarizeRecruitment(plan.study, plan.scenarios[group.front()].n, patients, cancellation);
        }
        for (const std::uint32_t scenario : group) {
            plan.scenarios[scenario].pilotTrials = pilotTrials;
            plan.scenarios[scenario].recruitment = recruitment;
        }
    }
}

std::shared_ptr<const Plan> completed(Plan started, const Study& study, const Plan* previous,
                                      const Cancellation& cancellation, size_t threads) {
    auto plan = std::make_shared<Plan>(std::move(started));
    plan->source = patientSourceOf(study, previous ? previous->source : nullptr, cancellation);
    checkAgainstCohort(study, *plan->source);
    const PatientSchema& schema = plan->source->schema;
    checkModelSizes(plan->analyses, schema);
    plan->reportsLoss = schema.termCount({schema.allVariables().factors}) <= limits::modelTerms;
    plan->study = study;
    planScenarios(*plan, cancellation, threads);
    addBounds(*plan);
    chooseMeasures(*plan, plan->detail);
    addGroups(*plan);
    addRecruiting(*plan, cancellation);
    addCells(*plan);
    addTallies(*plan);
    return plan;
}

} // namespace

Outline outlineOf(const Study& study) {
    if (Problems problems = validate(study); !problems.empty()) {
        throw InputError(std::move(problems));
    }
    Outline outline{.study = study,
                    .analyses = setupsOf(study),
                    .analysisLooks = analysisLooksOf(study),
                    .balanceNames = balanceSets(study),
                    .centre = centreOf(study),
                    .reportsLoss = true};
    outlineScenarios(outline);
    for (const Names& set : outline.balanceNames) {
        outline.balanceSets.push_back(factorSetOf(set, factorNames(study)));
    }
    chooseMeasures(outline, Detail::Full);
    return outline;
}

std::shared_ptr<const Plan> makePlan(const Study& study, const Plan* previous, const Cancellation& cancellation,
                                     Detail detail, size_t threads) {
    Plan started{outlineOf(study)};
    started.detail = detail;
    return completed(std::move(started), study, previous, cancellation, threads);
}

std::shared_ptr<const Plan> makePreviewPlan(const Study& study, const Plan* previous,
                                            const Cancellation& cancellation) {
    Plan started{outlineOf(study)};
    started.isPreview = true;
    return completed(std::move(started), study, previous, cancellation, 1);
}

StreamKey designStreamKey(std::uint64_t seed, std::string_view use, const Design& design) {
    Names factors = methodOf(design).factorUse == FactorUse::None ? Names() : allFactorsOf(design);
    std::ranges::sort(factors);
    return {seed, fmt::format("{}\n{}\n{}", use, design.method, fmt::join(factors, "\n"))};
}

void checkModelSizes(const std::vector<AnalysisSetup>& analyses, const PatientSchema& schema) {
    for (const AnalysisSetup& analysis : analyses) {
        const bool strataAreTerms = analysis.outcome->strataAreTerms && analysis.kind->takesCovariates;
        double strata = 1;
        for (const size_t factor : strataAreTerms ? analysis.strata : FactorSet()) {
            strata *= static_cast<double>(schema.factors[factor].levels.size());
        }
        const double terms = static_cast<double>(schema.termCount(analysis.covariates)) + strata - 1;
        if (terms > limits::modelTerms) {
            throw InputError(placeOf("analyses", analysis.index) + ".covariates",
                             fmt::format("These {} need {} terms, and the most is {}. {}",
                                         strata > 1 ? "strata and covariates" : "covariates", terms, limits::modelTerms,
                                         strataAreTerms ? "Merge some levels, or leave a factor out."
                                                        : "Stratify on the factor with many levels instead."));
        }
    }
}

} // namespace evenhand
