#include "core/outcome/cohort_fit.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/base/random_stream.h"
#include "core/outcome/outcome_kind.h"
#include "core/regression/models.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

constexpr size_t fewestEventsPerTerm = 10;

std::vector<HazardCurve> breslowBaselines(const Cohort& cohort, const CohortFit& fit) {
    const RiskSets riskSets = riskSetsOf(byDescendingTime(cohort.outcomes), cohort.outcomes, cohort.strata);
    std::vector<Numbers> times(cohort.strata.count);
    std::vector<Numbers> hazards(cohort.strata.count);
    double riskTotal = 0;
    for (const TimeGroup& group : riskSets.timeGroups()) {
        riskTotal = group.opensStratum() ? 0 : riskTotal;
        for (size_t i = group.begin; i < group.end; ++i) {
            const size_t row = riskSets.order[i];
            double risk =
                fit.armEffects[cohort.arms[row]] * std::exp(summedEffect(fit.covariateEffects, cohort.covariates, row));
            for (size_t factor = 0; factor < cohort.factors.size(); ++factor) {
                risk *= fit.levelEffects[factor][cohort.factors[factor].levels[row]];
            }
            riskTotal += risk;
        }
        if (group.events > 0) {
            const size_t row = riskSets.order[group.begin];
            times[cohort.strata.ofPatient[row]].push_back(cohort.outcomes.time[row]);
            hazards[cohort.strata.ofPatient[row]].push_back(group.events / riskTotal);
        }
    }
    std::vector<HazardCurve> baselines;
    for (size_t stratum = 0; stratum < cohort.strata.count; ++stratum) {
        std::ranges::reverse(times[stratum]);
        Numbers cumulative(hazards[stratum].size());
        std::partial_sum(hazards[stratum].rbegin(), hazards[stratum].rend(), cumulative.begin());
        baselines.push_back(HazardCurve::through(times[stratum], cumulative));
    }
    return baselines;
}

std::function<double(PersonStream&)> reverseKaplanMeier(const Outcomes& outcomes) {
    const RiskSets riskSets = riskSetsOf(byDescendingTime(outcomes), outcomes, singleStratum(outcomes.time.size()));
    Numbers times;
    Numbers censoredBy;
    double stillFollowed = 1;
    std::vector<TimeGroup> groups = riskSets.timeGroups();
    std::ranges::reverse(groups);
    for (const TimeGroup& group : groups) {
        if (const double censored = group.end - group.begin - group.events; censored > 0) {
            // Events come first at a tied time, so those patients could no longer be censored.
            stillFollowed *= 1 - censored / (group.atRisk - group.events);
            times.push_back(outcomes.time[riskSets.order[group.begin]]);
            censoredBy.push_back(1 - stillFollowed);
        }
    }
    times.push_back(outcomes.time[riskSets.order.front()]);
    return [times, censoredBy](PersonStream& stream) {
        return times[static_cast<size_t>(std::ranges::lower_bound(censoredBy, stream.uniform()) - censoredBy.begin())];
    };
}

} // namespace

ReferencedFactor withReferenceFirst(FactorColumn factor, const Outcomes& outcomes, const OutcomeKind& kind) {
    std::vector<Indices> rows(factor.levelCount);
    for (std::uint32_t row = 0; row < factor.levels.size(); ++row) {
        rows[factor.levels[row]].push_back(row);
    }
    const auto informative = std::ranges::find_if(
        rows, [&](const Indices& ofLevel) { return kind.informationIn(outcomes.subset(ofLevel)) > 0; });
    const Level reference =
        informative == rows.end() ? std::ranges::min(factor.levels) : static_cast<Level>(informative - rows.begin());
    for (Level& level : factor.levels) {
        level = static_cast<Level>(level == reference ? 0 : level + (level < reference ? 1 : 0));
    }
    return {reference, std::move(factor)};
}

CohortFit fitCohort(const Cohort& cohort, const OutcomeKind& kind, const Names& factorNames,
                    const Cancellation& cancellation) {
    ModelTerms covariates(cohort.size);
    std::vector<size_t> references;
    for (const FactorColumn& factor : cohort.factors) {
        if (covariates.terms() + factor.levelCount > limits::modelTerms) {
            throw InputError("population.factors",
                             fmt::format("The factors have more than {} levels in all, too many to fit a model to. Cut "
                                         "numeric factors into groups, or name a centre column under the strata.",
                                         limits::modelTerms));
        }
        const ReferencedFactor referenced = withReferenceFirst(factor, cohort.outcomes, kind);
        references.push_back(referenced.reference);
        covariates.addIndicators(referenced.column.levels, factor.levelCount);
    }
    for (const Numbers& values : cohort.covariates) {
        covariates.addTerm(standardized(values));
    }
    covariates.addIndicators(cohort.arms, cohort.armCount);
    const ModelFit model = kind.fit({cohort.outcomes, cohort.strata, covariates, Ties::Efron, cancellation});
    const std::vector<Coefficient>& coefficients = model.coefficients;

    CohortFit fit{.controlPredictors = model.predictors,
                  .residualSd = model.residualSd,
                  .cutpoints = model.cutpoints,
                  .dispersion = model.dispersion};
    if (const size_t events = kind.informationIn(cohort.outcomes); events < fewestEventsPerTerm * covariates.terms()) {
        fit.notes.push_back(fmt::format("Warning: the model fitted to the file has {} for only {}, so it exaggerates "
                                        "effects. Use fewer factors or levels.",
                                        counted(covariates.terms(), "term"),
                                        counted(events, kind.eventName.empty() ? "patient" : "event")));
    }
    auto next = coefficients.begin();
    const auto takeEffects = [&next, &kind](size_t levels, size_t reference) {
        Numbers effects;
        while (effects.size() < levels) {
            effects.push_back(effects.size() == reference ? kind.noEffect() : kind.fromScale(next++->estimate));
        }
        return effects;
    };
    for (size_t factor = 0; factor < cohort.factors.size(); ++factor) {
        const auto first = next;
        fit.levelEffects.push_back(takeEffects(cohort.factors[factor].levelCount, references[factor]));
        if (std::any_of(first, next, [](const Coefficient& one) { return one.state == CoefficientState::Unbounded; })) {
            fit.notes.push_back(fmt::format("A level of {} has too few patients or events for a finite effect, so "
                                            "the fitted model makes it extreme. Merge it with another level.",
                                            inQuotes(factorNames[factor])));
        }
    }
    for (const Numbers& values : cohort.covariates) {
        if (next->state == CoefficientState::Unbounded) {
            throw InputError("population.covariates", "A covariate predicts the outcome perfectly, so no model can be "
                                                      "fitted. Check that none is measured after the treatment.");
        }
        fit.covariateEffects.push_back({meanAndSdOf(values), next++->estimate});
    }
    if (const auto failed = std::find_if_not(next, coefficients.end(), std::mem_fn(&Coefficient::isFinite));
        failed != coefficients.end()) {
        throw InputError(
            "population.treatment",
            fmt::format(
                "The real effect of {} against {} has no finite estimate, so it cannot be removed. One of the two "
                "has no events, or a factor repeats the treatment. Leave that arm out, or drop that factor.",
                inQuotes(cohort.armNames[static_cast<size_t>(failed - next) + 1]), inQuotes(cohort.armNames[0])));
    }
    fit.armEffects = takeEffects(cohort.armCount, 0);
    for (size_t row = 0; row < fit.controlPredictors.size(); ++row) {
        fit.controlPredictors[row] -= kind.onScale(fit.armEffects[cohort.arms[row]]);
    }
    return fit;
}

Names notesOnSimulatingFrom(const CohortFit& fit, const OutcomeKind& kind) {
    Names notes = fit.notes;
    if (fit.armEffects.size() > 1) {
        notes.push_back(fmt::format("The real trial's effect ({} {:.3g}) is removed before simulating.",
                                    kind.effectName,
                                    fmt::join(fit.armEffects.begin() + 1, fit.armEffects.end(), ", ")));
    }
    return notes;
}

SurvivalModel fittedSurvivalModel(const Cohort& cohort, const CohortFit& fit) {
    return {.levelHazardRatios = fit.levelEffects,
            .baselines = breslowBaselines(cohort, fit),
            .stratumOfRow = cohort.strata.ofPatient,
            .covariateEffects = fit.covariateEffects,
            .drawCensoringTime = reverseKaplanMeier(cohort.outcomes)};
}

Outcomes outcomesUnderControl(const Cohort& cohort, const Numbers& armHazardRatios) {
    Outcomes outcomes = cohort.outcomes;
    for (size_t row = 0; row < cohort.size; ++row) {
        outcomes.time[row] *= armHazardRatios[cohort.arms[row]];
    }
    return outcomes;
}

} // namespace evenhand
