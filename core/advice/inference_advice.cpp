#include "core/advice/advice.h"
#include "core/allocation/catalogue.h"
#include "core/editing/edits.h"
#include "core/inference/boundaries.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/covariate_effects.h"
#include "core/outcome/effects.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

const char* const ownMethods = "Evenhand's methods";

template <typename Predicate>
Names analysesWhere(const Study& study, Predicate holds) {
    Names names;
    for (const Analysis& analysis : study.analyses) {
        if (holds(analysis)) {
            names.push_back(analysis.name);
        }
    }
    return names;
}

Advice onDuplicatePatients(const Study& study, const AdviceContext& context) {
    Advice point{"Duplicate patients overstate power",
                 "A patient drawn twice makes a perfect matched pair, which no real trial has. That flatters "
                 "stratified and adjusted analyses.",
                 "Evenhand's examples prognostic-factors and prognostic-factors-new-patients",
                 context.population.cohortSize > 0
                     ? "Draw new outcomes from the fitted model, or sample without replacement."
                     : "Draw new patients for every trial: remove the resampled cohort (pool)."};
    point.isWarning = true;
    const size_t pool = resampledCohortSize(study, context.population.cohortSize);
    if (const Names affected = analysesWhere(study, usesFactors); pool > 0 && !affected.empty()) {
        const int n = std::ranges::max(study.scenarios, {}, &Scenario::n).n;
        point.findings.push_back(fmt::format(
            "Drawing {} patients with replacement from {} gives {:.0f}% of them a duplicate. This affects {}.", n, pool,
            100 * (1 - std::pow(1 - 1 / static_cast<double>(pool), n - 1)), quotedList(affected)));
    }
    point.edit = {"Draw new patients for every trial", [](Study& edited) {
                      if (auto* model = std::get_if<ModelPopulation>(&edited.population)) {
                          model->pool.reset();
                          return Consequences();
                      }
                      return changeSampling(edited, Sampling::Model);
                  }};
    return point;
}

Advice onTimeScaling(const Study& study) {
    Advice point{"Time scaling does not give the stated hazard ratio",
                 "Dividing survival times by the effect gives that hazard ratio only for exponential survival.",
                 ownMethods, "For that hazard ratio, let the effect multiply the hazard."};
    point.isWarning = true;
    if (!study.analyses.empty() && scalingMissesHazardRatio(study)) {
        point.findings.emplace_back("Survival here is not exponential. So the power is for another hazard ratio, and "
                                    "the estimates look biased under every design.");
    }
    if (!reusesRecordedOutcomes(study.population)) {
        point.edit = {"Multiply the hazard", [](Study& edited) {
                          if (edited.outcome) {
                              outcomeKindOf(edited).suitSampling(*edited.outcome, edited.population);
                          }
                      }};
    }
    return point;
}

Advice onFewRerandomizations(const Study& study) {
    Advice point{"Too few re-randomizations", "With M re-randomizations, the smallest p-value is 1/(M + 1).",
                 ownMethods,
                 "Use at least ten times 1/p, where p is the p-value that the test needs. That is 199 or more for 5%."};
    for (const Analysis& analysis : study.analyses) {
        if (!analysis.rerandomizations) {
            continue;
        }
        const auto comparisons =
            static_cast<double>(analysis.multiplicity == Multiplicity::None ? 1 : armNames(study).size() - 1);
        const double smallest = 1.0 / (*analysis.rerandomizations + 1);
        if (smallest * comparisons > analysis.alpha) {
            point.findings.push_back(fmt::format("{} has {}, so it can never reject at {:g}.", inQuotes(analysis.name),
                                                 *analysis.rerandomizations, analysis.alpha / comparisons));
        } else if (study.stopping) {
            const double level =
                analysis.sides *
                normalCdf(-std::ranges::max(efficacyBounds(*study.stopping, analysis.alpha, analysis.sides)));
            if (smallest > level) {
                point.findings.push_back(
                    fmt::format("{} has {}, so it can never stop at the look that needs p ≤ {:.2g}.",
                                inQuotes(analysis.name), *analysis.rerandomizations, level));
            }
        }
    }
    return point;
}

Advice onDroppedCovariates(const Study& study) {
    Advice point{"A covariate is dropped", "A covariate that is constant within every stratum adds nothing.",
                 ownMethods, "Use it as a stratum or as a covariate, not as both."};
    for (const Analysis& analysis : study.analyses) {
        for (const std::string& covariate : analysis.covariates) {
            if (contains(analysis.strata, covariate)) {
                point.findings.push_back(fmt::format("{} both stratifies on {} and adjusts for it.",
                                                     inQuotes(analysis.name), inQuotes(covariate)));
            }
        }
    }
    point.edit =
        editOfAnalyses("Keep it as a stratum only", namesOf(study.analyses), [](Analysis& analysis, const Study&) {
            analysis.covariates = without(analysis.covariates, analysis.strata);
        });
    return point;
}

Advice onOneSidedTests(const Study& study) {
    Advice point{
        "A one-sided test with an unequal ratio",
        "With more patients on the experimental arm, the one-sided log-rank and Wald tests reject more often "
        "than their level; with fewer, less often.",
        "Tang 2014",
        "Read the actual level in the simulated type I error. If it is too high, get the p-value by re-randomization."};
    const Names affected = analysesWhere(study, [](const Analysis& analysis) {
        return analysis.sides == 1 && !analysis.rerandomizations && testKindOf(analysis).isSkewedByUnequalRatio;
    });
    for (const Scenario& scenario : study.scenarios) {
        const Ratio ratio = ratioOf(study, scenario);
        const std::string finding = fmt::format("At {}: {}.", ratioText(ratio), quotedList(affected));
        if (!affected.empty() && ratioSum(ratio) > std::ssize(ratio) && !contains(point.findings, finding)) {
            point.findings.push_back(finding);
        }
    }
    if (!study.stopping && !hasMargin(study)) {
        point.edit = editOfAnalyses("Re-randomize these tests", affected, [](Analysis& analysis, const Study&) {
            analysis.rerandomizations = static_cast<int>(std::min(std::round(10 / analysis.alpha), 10'000.0)) - 1;
        });
    }
    return point;
}

Advice onBlocksInLogisticModels(const Study& study) {
    Advice point{"Blocks in a logistic model",
                 "A term for each small block inflates the odds ratio and the test's level.", ownMethods,
                 "Adjust for the order of entry instead, or get the p-value by re-randomization."};
    for (const std::string& name : analysesWhere(study, [](const Analysis& one) {
             return testKindOf(one).isBiasedBySmallBlocks && contains(one.covariates, "block");
         })) {
        point.findings.push_back(inQuotes(name) + " has a term for each block.");
    }
    point.edit =
        editOfAnalyses("Adjust for the order of entry", namesOf(study.analyses), [](Analysis& analysis, const Study&) {
            if (testKindOf(analysis).isBiasedBySmallBlocks && contains(analysis.covariates, "block")) {
                analysis.covariates = without(analysis.covariates, {"block", "order"});
                analysis.covariates.emplace_back("order");
            }
        });
    return point;
}

Advice onPairwiseRerandomization(const Study& study) {
    Advice point{"Re-randomizing one arm against control",
                 "All arms are re-allocated, so the test is exact only if no arm has an effect.", ownMethods,
                 "Rely on it together with the global test, or simulate a scenario in which only the other arms have "
                 "an effect."};
    const Names affected = analysesWhere(study, [](const Analysis& one) { return one.rerandomizations.has_value(); });
    if (armNames(study).size() > 2 && !affected.empty()) {
        point.findings.push_back(fmt::format("The study has {} arms, and re-randomizes in {}.", armNames(study).size(),
                                             quotedList(affected)));
    }
    return point;
}

Advice onSparseTestStrata(const Study& study, const AdviceContext& context) {
    constexpr double fewestPerStratum = 5;
    Advice point{
        "Too many strata for a stratified test",
        "A stratified test compares patients only within a stratum, so very small strata waste them and cost power.",
        ownMethods, "Give the analysis fewer factors of its own, or adjust for them in a model."};
    Names sparse;
    for (const Analysis& analysis : study.analyses) {
        const double strata = context.population.strataCount(factorSetOf(analysis.strata, factorNames(study)));
        if (strata > 1 && context.smallest.n < fewestPerStratum * strata) {
            point.findings.push_back(fmt::format("{} has {:.0f} strata for {} patients.", inQuotes(analysis.name),
                                                 strata, context.smallest.n));
            sparse.push_back(analysis.name);
        }
    }
    point.edit = editOfAnalyses("Leave out the last of its factors", sparse, [](Analysis& analysis, const Study&) {
        if (!analysis.strata.empty()) {
            analysis.strata.pop_back();
            analysis.useTicked = false;
        }
    });
    return point;
}

/// Adjusting for a covariate also allows for the groups that are cut from it.
bool isAllowedFor(const Study& study, const Analysis& analysis, const std::string& variable) {
    const Names used = variablesOf(analysis);
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    return contains(used, variable) || (model && std::ranges::any_of(model->factors, [&](const ModelFactor& factor) {
                                            return factor.name == variable && contains(used, factor.from);
                                        }));
}

/// Those that the outcome can depend on. Leaving any other out of an analysis does no harm.
Names prognosticVariablesOf(const Design& design, const Study& study) {
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    Names variables;
    if (methodOf(design).factorUse == FactorUse::None) {
        return variables;
    }
    const Names factors = factorNames(study);
    for (const size_t factor : factorSetOf(allFactorsOf(design), factors)) {
        const bool isCutFromCovariate = model && factor < model->factors.size() && !model->factors[factor].from.empty();
        if (isCutFromCovariate || isPrognosticFactor(study, factor)) {
            variables.push_back(factors[factor]);
        }
    }
    variables.insert(variables.end(), design.covariates.begin(), design.covariates.end());
    return variables;
}

/// A centre is left out, because its many levels would cost an analysis more than they give.
void allowForBalancedVariables(Analysis& analysis, const Study& study) {
    const TestKind& kind = testKindOf(analysis);
    const Names factors = factorNames(study);
    const std::string centre = centreOf(study) ? factors[*centreOf(study)] : "";
    for (const Design& design : study.designs) {
        for (const std::string& variable : without(prognosticVariablesOf(design, study), {centre})) {
            if (!isAllowedFor(study, analysis, variable) &&
                (kind.takesCovariates || (kind.takesStrata && contains(factors, variable)))) {
                tickedListOf(analysis).push_back(variable);
                analysis.useTicked = false;
            }
        }
    }
}

Advice onOmittedFactors(const Study& study) {
    Advice point{"An analysis omits factors that the design balances",
                 "An asymptotic test that ignores prognostic factors on which the design balanced is conservative, and "
                 "loses power.",
                 "Kahan and Morris 2012",
                 "Adjust for those factors, or get the p-value by re-randomization. Stratify the test on them only if "
                 "the strata are large."};
    for (const Design& design : study.designs) {
        const Names balanced = prognosticVariablesOf(design, study);
        const Names affected = analysesWhere(study, [&](const Analysis& analysis) {
            return !analysis.rerandomizations && std::ranges::any_of(balanced, [&](const std::string& factor) {
                return !isAllowedFor(study, analysis, factor);
            });
        });
        if (!affected.empty()) {
            point.findings.push_back(fmt::format("{} balances on {}. Not all of that is in {}.", inQuotes(design.name),
                                                 fmt::join(balanced, ", "), quotedList(affected)));
        }
    }
    point.edit = editOfAnalyses("Add those factors to the analyses",
                                analysesWhere(study, [](const Analysis& one) { return !one.rerandomizations; }),
                                allowForBalancedVariables);
    return point;
}

} // namespace

size_t resampledCohortSize(const Study& study, size_t cohortSize) {
    if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
        return static_cast<size_t>(model->pool.value_or(0));
    }
    return std::get<FilePopulation>(study.population).sampling == Sampling::WithReplacement ? cohortSize : 0;
}

std::vector<Advice> adviceOnInference(const Study& study, const AdviceContext& context) {
    return {onDuplicatePatients(study, context),
            onTimeScaling(study),
            onFewRerandomizations(study),
            onDroppedCovariates(study),
            onOneSidedTests(study),
            onBlocksInLogisticModels(study),
            onPairwiseRerandomization(study),
            onSparseTestStrata(study, context),
            onOmittedFactors(study)};
}

} // namespace evenhand
