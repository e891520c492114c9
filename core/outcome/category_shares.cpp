#include "core/outcome/category_shares.h"

#include "core/base/distributions.h"
#include "core/base/problem.h"

#include <fmt/format.h>

#include <numeric>

namespace evenhand {

Names categoryNamesOf(const OrdinalOutcome& outcome) {
    Names names = outcome.categories;
    while (names.size() < outcome.shares.size()) {
        names.push_back(std::to_string(names.size() + 1));
    }
    return names;
}

std::string sharesInWords(const OrdinalOutcome& outcome) {
    const double total = std::accumulate(outcome.shares.begin(), outcome.shares.end(), 0.0);
    const Names names = categoryNamesOf(outcome);
    Names parts;
    for (size_t category = 0; category < names.size(); ++category) {
        parts.push_back(
            fmt::format("{:.3g}% for {}", 100 * outcome.shares[category] / total, inQuotes(names[category])));
    }
    const std::string last = parts.back();
    parts.pop_back();
    return fmt::format("{} and {}", fmt::join(parts, ", "), last);
}

Numbers cutpointsOf(const Numbers& weights) {
    Numbers cutpoints;
    for (auto next = weights.begin() + 1; next != weights.end(); ++next) {
        cutpoints.push_back(std::log(std::accumulate(weights.begin(), next, 0.0)) -
                            std::log(std::accumulate(next, weights.end(), 0.0)));
    }
    return cutpoints;
}

Numbers sharesAfter(const Numbers& cutpoints, double shift) {
    Numbers shares;
    double worse = 0;
    for (const double cutpoint : cutpoints) {
        const double upToHere = inverseLogit(cutpoint - shift);
        shares.push_back(upToHere - worse);
        worse = upToHere;
    }
    shares.push_back(1 - worse);
    return shares;
}

Numbers statedSharesAt(const OrdinalOutcome& outcome, BetterOutcome better, double oddsRatio) {
    return worstFirst(sharesAfter(cutpointsOf(worstFirst(outcome.shares, better)), std::log(oddsRatio)), better);
}

} // namespace evenhand
