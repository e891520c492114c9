#include "core/tasks/exploration/fitted_population.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/moments.h"
#include "core/cohort/cohort_reader.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/cohort_fit.h"
#include "core/simulation/patient_source.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

/// Per patient, the sum of their levels' scores.
Numbers summedScores(const std::vector<FactorColumn>& factors, const std::vector<Numbers>& scores, size_t patients) {
    Numbers sums(patients, 0);
    for (size_t factor = 0; factor < factors.size(); ++factor) {
        for (size_t patient = 0; patient < patients; ++patient) {
            sums[patient] += scores[factor][factors[factor].levels[patient]];
        }
    }
    return sums;
}

double spreadOf(const Numbers& values) {
    Moments moments;
    std::ranges::for_each(values, [&moments](double value) { moments.add(value); });
    return moments.standardDeviation().value;
}

/// The correlation at which the summed scores of the model's patients have that spread.
double matchingCorrelation(ModelPopulation model, const std::vector<Numbers>& scores, double spread) {
    constexpr size_t sampled = 20'000;
    int lowest = 0;
    for (int highest = model.factors.size() > 1 ? 95 : 0; lowest < highest;) {
        const int middle = (lowest + highest) / 2;
        model.correlation = (middle + 0.5) / 100;
        if (spreadOf(summedScores(recruitFromModel(model)(0, 0, sampled).factors, scores, sampled)) < spread) {
            lowest = middle + 1;
        } else {
            highest = middle;
        }
    }
    return lowest / 100.0;
}

/// The correlation that matches the file's most closely related pair of factors. The cohort's levels must be the
/// model's.
double strongestCorrelation(const ModelPopulation& model, const Cohort& cohort) {
    const auto rankScores = [&cohort](size_t first, size_t second) {
        std::vector<Numbers> scores;
        for (const FactorColumn& factor : cohort.factors) {
            const bool counts = scores.size() == first || scores.size() == second;
            Numbers& ranks = scores.emplace_back(factor.levelCount, 0);
            std::iota(ranks.begin(), counts ? ranks.end() : ranks.begin(), 0);
        }
        return scores;
    };
    std::vector<Numbers> standardized;
    for (const FactorColumn& factor : cohort.factors) {
        Numbers& ranks = standardized.emplace_back(factor.levels.begin(), factor.levels.end());
        const double mean = std::accumulate(ranks.begin(), ranks.end(), 0.0) / static_cast<double>(cohort.size);
        std::ranges::for_each(ranks, [mean, sd = spreadOf(ranks)](double& rank) { rank = (rank - mean) / sd; });
    }
    double closest = 0;
    std::vector<Numbers> scores;
    for (size_t first = 0; first < standardized.size(); ++first) {
        for (size_t second = 0; second < first; ++second) {
            const double product = std::inner_product(standardized[first].begin(), standardized[first].end(),
                                                      standardized[second].begin(), 0.0);
            if (product > closest) {
                closest = product;
                scores = rankScores(first, second);
            }
        }
    }
    return scores.empty()
               ? 0
               : matchingCorrelation(model, scores, spreadOf(summedScores(cohort.factors, scores, cohort.size)));
}

/// A model has one baseline, so what differs between the file's source trials must become a factor's effect.
FilePopulation withSourcesAsFactors(FilePopulation file) {
    for (const std::string& source : file.strata) {
        if (!contains(namesOf(file.factors), source)) {
            file.factors.push_back({source});
        }
    }
    return file;
}

/// The model's correlation is positive for all factors, so the levels of a factor are reversed if its risk decreases.
void orientByRisk(ModelFactor& factor, Numbers& risks, FactorColumn& column) {
    const double total = std::accumulate(factor.weights.begin(), factor.weights.end(), 0.0);
    double below = 0;
    double trend = 0;
    for (size_t level = 0; level < risks.size(); below += factor.weights[level++]) {
        trend += factor.weights[level] * risks[level] * (2 * below + factor.weights[level] - total);
    }
    if (trend < 0) {
        std::ranges::reverse(factor.levels);
        for (Numbers* list : {&factor.weights, &factor.effects, &risks}) {
            std::ranges::reverse(*list);
        }
        std::ranges::for_each(column.levels,
                              [&risks](Level& level) { level = static_cast<Level>(risks.size() - 1 - level); });
    }
}

} // namespace

FittedPopulation fitPopulation(const Study& study, const Cancellation& cancellation) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    if (!file) {
        throw InputError("population", "These patients already come from a model. Load a data file first.");
    }
    if (study.clusters) {
        throw InputError("clusters", "Evenhand fits no model to a cluster trial. It plans from the file itself.");
    }
    requireValidPatients(study);
    patientSourceOf(study, nullptr, cancellation); // Refuses outcomes that allow no model.
    const FilePopulation roles = withSourcesAsFactors(*file);
    Cohort cohort = makeCohort(*tableOf(roles, cancellation), roles, study.outcome);
    cohort.strata = singleStratum(cohort.size);
    if (const std::vector<size_t> counts = cohort.levelCounts();
        !file->strata.empty() && std::accumulate(counts.begin(), counts.end(), size_t{0}) > limits::modelTerms) {
        throw InputError("population.strata",
                         fmt::format("A model keeps the source trials as a factor, and with them it would "
                                     "have more than {} levels in all. Use fewer factors, or no source trials.",
                                     limits::modelTerms));
    }
    const OutcomeKind& kind = outcomeKindOf(study);
    const CohortFit fit = study.outcome ? fitCohort(cohort, kind, namesOf(roles.factors), cancellation) : CohortFit();

    ModelPopulation model{fmt::format("Model of {} (synthetic)", fileNameOf(file->file))};
    std::vector<Numbers> risks;
    for (size_t index = 0; index < cohort.factors.size(); ++index) {
        ModelFactor factor{roles.factors[index].name, cohort.levelNames[index], {}, {}, roles.factors[index].centre};
        factor.misrecorded = roles.factors[index].misrecorded;
        Numbers& scores = risks.emplace_back();
        for (size_t level = 0; level < factor.levels.size(); ++level) {
            const auto count = static_cast<double>(std::ranges::count(cohort.factors[index].levels, level));
            factor.weights.push_back(toDigits(100 * count / static_cast<double>(cohort.size), 3));
            if (study.outcome) {
                factor.effects.push_back(
                    std::clamp(toDigits(fit.levelEffects[index][level], 3), kind.lowestEffect(), kind.highestEffect()));
            }
            scores.push_back(study.outcome ? -kind.benefitOf(factor.effects.back()) : static_cast<double>(level));
        }
        model.factors.push_back(factor);
    }
    for (size_t index = 0; index < cohort.covariates.size(); ++index) {
        const Spread spread = meanAndSdOf(cohort.covariates[index]);
        ModelCovariate& covariate = model.covariates.emplace_back(ModelCovariate{
            roles.covariates[index], toDigits(spread.mean, 6), spread.sd > 0 ? toDigits(spread.sd, 3) : 1});
        if (study.outcome) {
            covariate.effect = std::clamp(toDigits(kind.fromScale(fit.covariateEffects[index].perSd), 3),
                                          kind.lowestEffect(), kind.highestEffect());
        }
    }
    Numbers ofPatient = summedScores(cohort.factors, risks, cohort.size);
    for (size_t index = 0; index < risks.size(); ++index) {
        orientByRisk(model.factors[index], risks[index], cohort.factors[index]);
    }
    // The correlation is matched to the SD of the risk, which decides the gain from stratifying. If one factor gives
    // all the risk, that SD says nothing about the correlation, so the most correlated pair of factors sets an upper
    // limit.
    model.correlation =
        std::min(matchingCorrelation(model, risks, spreadOf(ofPatient)), strongestCorrelation(model, cohort));
    FittedPopulation fitted{model, std::nullopt, fit.notes};
    if (!model.covariates.empty()) {
        fitted.notes.emplace_back(
            "Warning: the model's covariates are normal, and lose their own correlations with the other variables. So "
            "prognosis may vary less than in the file. Check their distributions and the correlation.");
    }
    for (size_t row = 0; row < cohort.size; ++row) {
        ofPatient[row] -= kind.benefitSign * summedEffect(fit.covariateEffects, cohort.covariates, row);
    }
    if (study.outcome) {
        fitted.outcome =
            Outcome{.parameters = kind.defaults, .better = study.outcome->better, .missing = study.outcome->missing};
        if (Timing* timing = timingIn(fitted.outcome)) {
            *timing = timingOf(study.outcome);
        }
        if (study.outcome->statedFor == StatedFor::AllPatients) {
            fitted.notes.emplace_back("Warning: the fitted model is stated for a reference patient, so the scenarios' "
                                      "effects now compare patients who are alike.");
        }
        kind.imitate(*fitted.outcome, cohort, fit, ofPatient);
    }
    return fitted;
}

} // namespace evenhand
