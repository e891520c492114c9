#pragma once

#include "core/study/study.h"

/// The study file's words for each enumeration, in the enumeration's order.
namespace evenhand::keywords {

inline constexpr int format = 1;

inline const Names sampling{"model", "without_replacement", "with_replacement"};
inline const Names decimalMark{"detect", "point", "comma"};
inline const Names recruiter{"counting", "informed", "centre", "experienced"};
inline const Names trendShape{"linear", "log", "step"};
inline const Names referenceSet{"unconditional", "conditional", "exact"};
inline const Names completeCases{"shared", "per_analysis"};
inline const Names effectModel{"hazards", "time_scaling"};
inline const Names stream{"independent", "drift", "moving_average", "random_walk"};
inline const Names distribution{"normal", "lognormal"};
inline const Names levelsUsed{"recorded", "true"};
inline const Names ties{"efron", "breslow"};
inline const Names betterOutcome{"higher", "lower"};
inline const Names statedFor{"reference", "population"};
inline const Names statistic{"wald", "likelihood_ratio", "score"};
inline const Names multiplicity{"none", "bonferroni", "holm", "dunnett"};
inline const Names contrast{"difference", "ratio", "odds_ratio"};
inline const Names spending{"obrien_fleming", "pocock"};
inline const Names biasAgainst{"target", "effect"};
inline const Names blinding{"open", "double_blind"};
inline const Names sizeUnit{"patients", "events"};

/// Covariates that come from the allocation sequence. A factor of the same name takes precedence.
inline const Names sequenceCovariate{"block", "order", "guess"};

} // namespace evenhand::keywords
