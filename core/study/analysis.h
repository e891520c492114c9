#pragma once

#include "core/base/names.h"

#include <optional>

namespace evenhand {

enum class Ties { Efron, Breslow };

/// Which levels an analysis uses where some were recorded wrongly at randomization.
enum class LevelsUsed { Recorded, True };

enum class ModelStatistic { Wald, LikelihoodRatio, Score };
enum class Multiplicity { None, Bonferroni, Holm, Dunnett };

/// How two arms' means or rates are compared.
enum class MeanContrast { Difference, RatioOfMeans, OddsRatio };

struct Analysis {
    std::string name;
    std::string test;
    Names strata;
    Names covariates; ///< Factors, or the words of `keywords::sequenceCovariate`.
    double alpha = 0.05;
    int sides = 2;
    std::optional<int> rerandomizations; ///< Absent: the asymptotic test.
    Ties ties = Ties::Efron;
    bool useTicked = false; ///< Ticking rewrites `covariates`, or `strata` for a test that takes no covariates.
    LevelsUsed levels = LevelsUsed::Recorded;
    std::optional<double> margin; ///< The effect under the null hypothesis: a difference or a ratio, like the estimate.
    ModelStatistic statistic = ModelStatistic::Wald;
    bool allArms = false; ///< One model of all arms gives each comparison with control.
    Multiplicity multiplicity = Multiplicity::None;
    MeanContrast contrast = MeanContrast::Difference;
    std::string cluster; ///< The factor whose levels have random intercepts.
    bool operator==(const Analysis&) const = default;
};

enum class Spending { OBrienFleming, Pocock };

/// Interim analyses at which a trial may stop.
struct Stopping {
    Numbers at; ///< Shares of the target of events, or of the patients. The final analysis is not listed.
    Spending spending = Spending::OBrienFleming;
    Numbers futility; ///< One z per interim analysis, positive for benefit. Empty: no stop for futility.
    bool operator==(const Stopping&) const = default;
};

/// Whether the analysis is stratified or adjusted.
bool usesFactors(const Analysis& analysis);

/// The analysis's strata, covariates and cluster.
Names variablesOf(const Analysis& analysis);

} // namespace evenhand
