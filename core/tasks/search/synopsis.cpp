#include "core/tasks/search/synopsis.h"
#include "core/base/limits.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"
#include "core/tasks/search/sample_size.h"
#include <algorithm>
#include <fmt/format.h>

namespace evenhand {

namespace {

constexpr int firstTrials = 2000;

std::optional<Outcome> outcomeOf(const Synopsis& synopsis) {
    const OutcomeKind& kind = *synopsis.outcome;
    std::optional<Outcome> outcome = Outcome{.parameters = kind.parametersFrom({synopsis.control}),
                                             .statedFor = StatedFor::AllPatients,
                                             .better = kind.takesDirection ? synopsis.better : BetterOutcome::Higher};
    if (Timing* timing = timingIn(outcome)) {
        timing->accrual = synopsis.recruitmentPeriod;
        if (synopsis.events) {
            timing->targetEvents = *synopsis.events;
        } else {
            timing->analysisTime = synopsis.recruitmentPeriod + synopsis.followUp;
        }
    }
    return outcome;
}

/// The levels' effects rise evenly on the scale of an estimate.
ModelFactor factorOf(const SynopsisFactor& stated, const Study& study) {
    const OutcomeKind& kind = outcomeKindOf(study);
    const size_t count = stated.levels.size();
    ModelFactor factor{stated.name, stated.levels, stated.shares.empty() ? Numbers(count, 1) : stated.shares};
    const double range = kind.onScale(effectOfStrength(stated.strength, kind)) * kind.unitOf(*study.outcome);
    for (size_t level = 0; level < count && count > 1; ++level) {
        factor.effects.push_back(
            toDigits(kind.fromScale(range * static_cast<double>(level) / static_cast<double>(count - 1)), 3));
    }
    return factor;
}

/// The first is the primary analysis. If it estimates nothing, a model follows it.
std::vector<Analysis> analysesOf(const Synopsis& synopsis, const Study& study, const Names& factors) {
    const OutcomeKind& kind = outcomeKindOf(study);
    const auto analysisBy = [&](const std::string& test, const Names& used) {
        Analysis analysis = newAnalysis(study, test);
        analysis.alpha = synopsis.alpha;
        analysis.sides = synopsis.sides;
        tickedListOf(analysis) = used;
        if (!used.empty()) {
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
    return {analysisBy(kind.tests.stratified, factors), model};
}

/// By the formula for the trial without its factors. With several arms, it is for the one that needs the fewest.
int usualSizeOf(const Study& plain, double power) {
    if (!isReachablePower(power)) {
        throw InputError("power", "The power must be from 50% to 99%.");
    }
    if (timingOf(plain.outcome).targetEvents) {
        throw InputError(
            "patients",
            "The number of events decides the power. Type the number of patients too, or leave the events empty.");
    }
    const auto plan = makePlan(plain, nullptr, {}, Detail::Essentials);
    const std::vector<TextbookSize> sizes = textbookSizes(*plan, power);
    double fewest = notANumber;
    for (size_t analysis = 0; analysis < sizes.size(); ++analysis) {
        if (plan->analyses[analysis].index == 0 && !plan->isNull(0, analysis)) {
            fewest = std::fmin(fewest, sizes[analysis].n);
        }
    }
    if (!(fewest <= limits::patients)) {
        throw InputError(
            "patients",
            fmt::format("No trial of up to {} patients has that power. Check the size and the direction of the effect.",
                        limits::patients));
    }
    const int round = ratioSum(plan->scenarios.front().ratio);
    return round * std::max(2, static_cast<int>(std::ceil(fewest / round)));
}

void addCentres(Study& study, const Synopsis& synopsis) {
    constexpr double usualRateVariation = 0.7;
    study.recruitment = CentreRecruitment{.centres = synopsis.centres,
                                          .opening = synopsis.recruitmentPeriod / 4,
                                          .duration = synopsis.recruitmentPeriod,
                                          .rateCv = usualRateVariation};
    if (Timing* timing = timingIn(study.outcome)) {
        timing->accrual = 0;
    }
}

void addDesigns(Study& study) {
    study.designs.push_back(newDesign(study, "simple"));
    study.designs.back().factors.clear();
    study.designs.back().useTicked = false;
    study.designs.push_back(newDesign(study, "blocks"));
    const double round = ratioSum(ratioOf(study, study.scenarios.front()));
    setParameter(study.designs.back(), "sizes", round == 2 ? Numbers{4, 6} : Numbers{round, 2 * round});
    if (!study.tickedFactors.empty()) {
        study.designs.push_back(newDesign(study, "minimization"));
        setParameter(study.designs.back(), "p", 0.8);
    }
}

} // namespace

double effectOfStrength(Strength strength, const OutcomeKind& outcome) {
    const auto position = static_cast<size_t>(strength);
    return outcome.isRatio ? Numbers{1, 1.5, 2.5}[position] : Numbers{0, 0.4, 0.8}[position];
}

Study studyOf(const Synopsis& synopsis) {
    if (synopsis.events && synopsis.patients && *synopsis.events > *synopsis.patients) {
        throw InputError("events", "There cannot be more events than patients.");
    }
    Study study{.trials = firstTrials, .arms = synopsis.arms, .outcome = outcomeOf(synopsis)};
    study.timeUnit = synopsis.timeUnit;
    study.addsNullScenarios = true;
    study.title =
        fmt::format("{} against {}", fmt::join(std::span(synopsis.arms).subspan(1), ", "), synopsis.arms.front());
    constexpr int anySize = 100;
    study.scenarios = {{"N", synopsis.patients.value_or(anySize), synopsis.effects, synopsis.ratio}};
    if (!synopsis.patients) {
        Study plain = study;
        plain.addsNullScenarios = false;
        plain.designs = {newDesign(plain, "simple")};
        plain.analyses = analysesOf(synopsis, plain, {});
        study.scenarios.front().n = usualSizeOf(plain, synopsis.power);
        if (synopsis.power != PowerGoal().power) {
            study.powerGoal = PowerGoal{.power = synopsis.power};
        }
    }
    study.scenarios.front().name = fmt::format("N={}", study.scenarios.front().n);

    for (const SynopsisFactor& factor : synopsis.factors) {
        std::get<ModelPopulation>(study.population).factors.push_back(factorOf(factor, study));
    }
    study.tickedFactors = factorNames(study);
    study.analyses = analysesOf(synopsis, study, study.tickedFactors);
    if (synopsis.centres > 1) {
        addCentres(study, synopsis);
        if (synopsis.balancesCentres) {
            study.tickedFactors.emplace_back(centreFactor);
        }
    }
    addDesigns(study);
    outlineOf(study);
    return study;
}

} // namespace evenhand
