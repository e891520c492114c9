#pragma once

#include "core/study/outcome.h"

#include <algorithm>

/// The arithmetic of proportional odds. Unless stated, categories run from the worst to the best.
namespace evenhand {

/// The list in the other order if lower is better. So it turns a study's order into this one, and back.
template <typename List>
List worstFirst(List list, BetterOutcome better) {
    if (better == BetterOutcome::Lower) {
        std::ranges::reverse(list);
    }
    return list;
}

/// The study's categories, or else the numbers from 1. They are in the study's order.
Names categoryNamesOf(const OrdinalOutcome& outcome);

/// Each category's percentage, as a list for a sentence.
std::string sharesInWords(const OrdinalOutcome& outcome);

/// The log odds of each category or a worse one, for all but the best. They are infinite beside an empty end.
Numbers cutpointsOf(const Numbers& weights);

/// The share of each category, if the log odds of a better one rise by `shift`.
Numbers sharesAfter(const Numbers& cutpoints, double shift);

/// The shares that an odds ratio of a better category makes of the stated ones, in the study's order.
Numbers statedSharesAt(const OrdinalOutcome& outcome, BetterOutcome better, double oddsRatio);

} // namespace evenhand
