#include "core/tasks/search/synopsis.h"
#include "core/base/limits.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"
#include "core/tasks/search/cluster_designs.h"
#include "core/tasks/search/sample_size.h"
#include <algorithm>
#include <fmt/format.h>

namespace evenhand {

namespace {

constexpr int firstTrials = 2000;

std::optional<Outcome> outcomeOf(const Synopsis& synopsis) {
    const OutcomeKind& kind = *synopsis.outcome;
    std::optional<Outcome> outcome = Outcome{.parameters = kind.parametersFrom(synopsis.control),
                                             .statedFor = StatedFor::AllPatients,
                                             .better = kind.better ? synopsis.better : BetterOutcome::Higher,
                                             .missing = synopsis.missing};
    if (Timing* timing = timingIn(outcome)) {
        timing->accrual = synopsis.recruitmentPeriod;
        if (synopsis.events) {
            timing->targetEvents = *synopsis.events;
        } else if (synopsis.followUp) {
            timing->analysisTime = synopsis.recruitmentPeriod + *synopsis.followUp;
        } else {
            timing->targetEvents = std::ranges::min(synopsis.sizes); // Until the formula gives the target.
        }
    }
    return outcome;
}

ModelFactor factorOf(const SynopsisFactor& stated, const Outcome& outcome) {
    ModelFactor factor{stated.name, stated.levels,
                       stated.shares.empty() ? Numbers(stated.levels.size(), 1) : stated.shares};
    setStrength(factor, stated.strength, outcome);
    return factor;
}

/// Whether an arm of the smallest trial expects fewer than five patients with a response, or without one.
bool needsExactTest(const Study& study) {
    constexpr double fewestExpected = 5;
    const OutcomeKind& kind = outcomeKindOf(study);
    if (kind.tests.exact.empty() || study.stopping) {
        return false;
    }
    const Scenario& smallest = *std::ranges::min_element(study.scenarios, {}, &Scenario::n);
    const Ratio ratio = ratioOf(study, smallest);
    const Numbers effects = effectsOf(study, smallest);
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        const double rate = kind.armValueAt(*study.outcome, effects[arm]);
        if (std::min(rate, 1 - rate) * smallest.n * ratio[arm] / ratioSum(ratio) < fewestExpected) {
            return true;
        }
    }
    return false;
}

/// The first is the primary analysis. If it estimates nothing, a model follows it.
std::vector<Analysis> analysesOf(const Synopsis& synopsis, const Study& study, const Names& factors) {
    if (study.clusters) {
        return clusterAnalysesOf(study, synopsis.alpha, synopsis.sides);
    }
    const OutcomeKind& kind = outcomeKindOf(study);
    const auto analysisBy = [&](const std::string& test, const Names& used) {
        Analysis analysis = newAnalysis(study, test);
        analysis.alpha = synopsis.alpha;
        analysis.sides = synopsis.sides;
        tickedListOf(analysis) = used;
        if (testKindOf(analysis).takesCovariates) {
            std::ranges::move(covariateNames(study.population), std::back_inserter(analysis.covariates));
        }
        if (usesFactors(analysis)) {
            analysis.name += analysis.strata.empty() ? ", adjusted" : ", stratified";
        }
        return analysis;
    };
    Analysis model = analysisBy(kind.tests.model, factors);
    if (synopsis.margin && kind.synopsis.marginIsRatio) {
        // The margin is for the ratio of all patients, which a model without the factors estimates.
        model = analysisBy(kind.tests.withMargin, {});
        model.margin = synopsis.margin;
    } else if (synopsis.margin) {
        model = analysisBy(kind.tests.withMargin, factors);
        model.margin = -kind.benefitSign * *synopsis.margin;
    }
    if (synopsis.arms.size() > 2) {
        model.allArms = true;
        model.multiplicity = Multiplicity::Dunnett;
    }
    if (synopsis.margin || model.allArms || kind.tests.stratified == kind.tests.model) {
        return {model};
    }
    std::vector<Analysis> analyses{analysisBy(kind.tests.stratified, factors), model};
    if (needsExactTest(study)) {
        analyses.insert(analyses.begin(), analysisBy(kind.tests.exact, factors));
    }
    return analyses;
}

/// By the formula for the trial without its factors. With several arms, it is for the one that needs the fewest.
double usualSizeOf(const Synopsis& synopsis, Study plain, SizeUnit unit) {
    plain.addsNullScenarios = false;
    plain.scenarios.resize(1);
    plain.designs = {newDesign(plain, "simple")};
    plain.analyses = analysesOf(synopsis, plain, {});
    const auto plan = makePlan(plain, nullptr, {}, Detail::Essentials);
    const std::vector<TextbookSize> sizes = textbookSizes(*plan, synopsis.power, unit);
    double fewest = notANumber;
    for (size_t analysis = 0; analysis < sizes.size(); ++analysis) {
        if (plan->analyses[analysis].index == 0 && !plan->isNull(0, analysis)) {
            fewest = std::fmin(fewest, sizes[analysis].n);
        }
    }
    if (!(fewest <= limits::patients)) {
        throw InputError(
            "patients",
            fmt::format("No trial of up to {} {}s has that power. Check the size and the direction of the effect.",
                        limits::patients, unitNounOf(plain)));
    }
    return fewest;
}

void setSizes(Study& study, const Synopsis& synopsis, const std::vector<int>& sizes) {
    study.scenarios.clear();
    for (const int n : sizes) {
        study.scenarios.push_back(
            {fmt::format("N={}", n), n, synopsis.effects, synopsis.ratio, {.recruiter = Recruiter::Experienced}});
    }
}

bool asksForEvents(const Synopsis& synopsis) {
    return timingIn(Outcome{synopsis.outcome->defaults}) && !synopsis.events && !synopsis.followUp;
}

void checkSizes(const Synopsis& synopsis) {
    if (!isReachablePower(synopsis.power)) {
        throw InputError("power", "The power must be from 50% to 99%.");
    }
    if (synopsis.sizes.empty() && asksForEvents(synopsis)) {
        throw InputError("patients",
                         "Type the number of patients, to get the events. Or type the follow-up, to get the patients.");
    }
    if (synopsis.sizes.empty() && synopsis.events) {
        throw InputError(
            "patients",
            "The number of events decides the power. Type the number of patients too, or leave the events empty.");
    }
    if (synopsis.events && *synopsis.events > std::ranges::min(synopsis.sizes)) {
        throw InputError("events", "There cannot be more events than patients.");
    }
    if (synopsis.regions > synopsis.centres) {
        throw InputError("regions", "There cannot be more countries than centres.");
    }
}

void addSizeByFormula(Study& study, const Synopsis& synopsis) {
    if (synopsis.sizes.empty()) {
        const int round = ratioSum(ratioOf(study, study.scenarios.front()));
        const auto rounds = static_cast<int>(std::ceil(usualSizeOf(synopsis, study, SizeUnit::Patients) / round));
        setSizes(study, synopsis, {round * std::max(2, rounds)});
    } else if (asksForEvents(synopsis)) {
        const double events = std::ceil(usualSizeOf(synopsis, study, SizeUnit::Events));
        if (events > std::ranges::min(synopsis.sizes)) {
            throw InputError("patients",
                             fmt::format("That power needs {} events, which is more than there are patients.", events));
        }
        timingIn(study.outcome)->targetEvents = events;
    }
}

void addCentres(Study& study, const Synopsis& synopsis) {
    constexpr double usualRateVariation = 0.7;
    study.recruitment = CentreRecruitment{.centres = synopsis.centres,
                                          .regions = synopsis.regions,
                                          .opening = synopsis.recruitmentPeriod / 4,
                                          .duration = synopsis.recruitmentPeriod,
                                          .rateCv = usualRateVariation};
    if (Timing* timing = timingIn(study.outcome)) {
        timing->accrual = 0;
    }
}

void addBlocks(Study& study, const std::string& name, const Names& strata) {
    Design design = newDesign(study, "blocks");
    design.name = name;
    design.factors = strata;
    design.useTicked = !study.recruitment; // Otherwise its name says what its strata are.
    const double round = ratioSum(ratioOf(study, study.scenarios.front()));
    setParameter(design, "sizes", round == 2 ? Numbers{4, 6} : Numbers{round, 2 * round});
    study.designs.push_back(design);
}

/// Blocks cannot take the centres together with other strata, and minimization can.
void addDesigns(Study& study, const Synopsis& synopsis) {
    const Names factors = factorNames(study.population);
    study.tickedFactors = factors;
    if (study.recruitment && !factors.empty()) {
        study.tickedFactors.emplace_back(centreFactor);
    }

    study.designs.push_back(newDesign(study, "simple"));
    study.designs.back().factors.clear();
    study.designs.back().useTicked = false;
    if (!study.recruitment) {
        addBlocks(study, "Permuted blocks", factors);
    } else if (!factors.empty()) {
        addBlocks(study, "Blocks by factors", factors);
    }
    if (synopsis.regions > 1) {
        Names strata = factors;
        strata.emplace_back(regionFactor);
        addBlocks(study, "Blocks by region", strata);
    }
    if (study.recruitment) {
        addBlocks(study, "Blocks by centre", {centreFactor});
    }
    if (!factors.empty()) {
        study.designs.push_back(newDesign(study, "minimization"));
        setParameter(study.designs.back(), "p", 0.8);
    }
}

void completeClusterTrial(Study& study, const Synopsis& synopsis) {
    if (synopsis.clusterFile) {
        study.population = *synopsis.clusterFile;
    }
    study.clusters = synopsis.clusters;
    if (study.clusters->explained > 0) {
        Names variables = factorNames(study);
        std::ranges::move(covariateNames(study.population), std::back_inserter(variables));
        study.clusters->prognostic = without(variables, {study.clusters->sizeFrom});
    }
    Study units = study;
    units.clusters->sizeFrom.clear();
    requireValidPatients(units);
    addClusterDesigns(study);
    study.analyses = clusterAnalysesOf(study, synopsis.alpha, synopsis.sides);
    // The sizes' column must be read, even if the user does not want it balanced.
    if (auto* file = std::get_if<FilePopulation>(&study.population);
        file && !study.clusters->sizeFrom.empty() && !contains(file->covariates, study.clusters->sizeFrom)) {
        file->covariates.push_back(study.clusters->sizeFrom);
    }
}

} // namespace

Study studyOf(const Synopsis& synopsis) {
    checkSizes(synopsis);
    Study study{.trials = firstTrials, .arms = synopsis.arms, .outcome = outcomeOf(synopsis)};
    study.title =
        fmt::format("{} against {}", fmt::join(std::span(synopsis.arms).subspan(1), ", "), synopsis.arms.front());
    study.timeUnit = synopsis.timeUnit;
    study.blinding = synopsis.blinding;
    study.addsNullScenarios = true;
    auto& patients = std::get<ModelPopulation>(study.population);
    if (synopsis.baselineCorrelation) {
        patients.covariates.push_back({.name = "baseline", .correlationWithOutcome = synopsis.baselineCorrelation});
    }
    if (!synopsis.interimLooks.empty()) {
        study.stopping = Stopping{synopsis.interimLooks};
    }
    if (synopsis.centres > 1) {
        addCentres(study, synopsis);
    }

    if (synopsis.clusters && !synopsis.clusterFile) { // The formula needs no variables, which come later.
        study.clusters = synopsis.clusters;
        study.clusters->explained = 0;
    }

    constexpr int anySize = 1000;
    setSizes(study, synopsis, synopsis.sizes.empty() ? std::vector{anySize} : synopsis.sizes);
    addSizeByFormula(study, synopsis);
    const PowerGoal goal{.power = synopsis.power,
                         .varied = asksForEvents(synopsis) ? SizeUnit::Events : SizeUnit::Patients};
    if (goal != PowerGoal()) {
        study.powerGoal = goal;
    }

    for (const SynopsisFactor& factor : synopsis.factors) {
        patients.factors.push_back(factorOf(factor, *study.outcome));
    }
    if (synopsis.clusters) {
        completeClusterTrial(study, synopsis);
    } else {
        study.analyses = analysesOf(synopsis, study, factorNames(study.population));
        addDesigns(study, synopsis);
    }
    outlineOf(study);
    return study;
}

} // namespace evenhand
