#include "core/measures/catalogue.h"

#include <cmath>

namespace evenhand {

Scope scopeOf(Quantity quantity) {
    if (quantity >= Quantity::Statistic) {
        return Scope::Analysis;
    }
    return quantity >= Quantity::StratumImbalance ? Scope::BalanceSet : Scope::Design;
}

Value Measure::summarize(const Moments& moments, double truth) const {
    Value result;
    switch (summary) {
    case Summary::Mean:
        return moments.mean();
    case Summary::Share:
        return moments.share();
    case Summary::StandardDeviation:
        return moments.standardDeviation();
    case Summary::Bias:
        result = moments.mean();
        result.value -= truth;
        break;
    case Summary::RootMeanSquareError:
        result = moments.meanSquareAbout(truth);
        result.value = std::sqrt(result.value);
        result.mcSe /= result.value > 0 ? 2 * result.value : 1;
        break;
    }
    return result;
}

const std::vector<Measure>& measures() {
    using enum Quantity;
    using enum Summary;
    using enum Better;
    static const std::vector<Measure> catalogue{
        {"rejection", "Power", "The share of trials that reject. With no effect, this is the type I error.", Rejected,
         Share, Higher, true},
        {"mean_estimate", "Mean log hazard ratio", "The mean of the estimates.", Estimate, Mean, Neither},
        {"bias", "Bias", "The mean estimate minus the true log hazard ratio.", Estimate, Bias, NearerZero},
        {"estimate_sd", "SD of the estimate", "How much the estimate varies from trial to trial.", Estimate,
         StandardDeviation, Lower},
        {"mean_se", "Mean standard error", "What the model reports. It should match the SD of the estimate.",
         StandardError, Mean, Neither},
        {"rmse", "Root mean square error", "The estimate's typical distance from the true log hazard ratio.", Estimate,
         RootMeanSquareError, Lower},
        {"coverage", "Coverage", "The share of confidence intervals that hold the true hazard ratio.", Covered, Share,
         Neither, true},
        {"failed", "Failed fits", "The share of trials with no finite estimate. They count as not rejecting.", Failed,
         Share, Lower, true},
        {"guess_counts", "Correct guesses, counting",
         "By a recruiter who sees the arms' totals and picks the arm that is behind.", GuessCounts, Mean, Lower, true},
        {"guess_informed", "Correct guesses, informed",
         "By a recruiter who knows the procedure and its whole state, and picks the likeliest arm.", GuessInformed,
         Mean, Lower, true},
        {"imbalance", "Overall imbalance",
         "The final difference between the arms' sizes, each divided by its part of the ratio.", Imbalance, Mean,
         Lower},
        {"imbalance_sd", "SD of overall imbalance", "How much the final imbalance varies from trial to trial.",
         Imbalance, StandardDeviation, Lower},
        {"stratum_imbalance", "Largest imbalance in a stratum",
         "The largest final imbalance among the combinations of these factors' levels.", StratumImbalance, Mean, Lower},
        {"stratum_imbalance_sd", "SD of largest imbalance in a stratum",
         "How much the largest imbalance varies from trial to trial.", StratumImbalance, StandardDeviation, Lower},
    };
    return catalogue;
}

MeasureRef measureRef(std::string_view key, size_t index) {
    return {&entryOf(measures(), key), index};
}

Layout::Layout(size_t balanceSets, size_t analyses) {
    const std::array<size_t, 3> countByScope{1, balanceSets, analyses};
    for (size_t quantity = 0; quantity < quantityCount; ++quantity) {
        const Scope scope = scopeOf(static_cast<Quantity>(quantity));
        starts_[quantity + 1] = starts_[quantity] + countByScope[static_cast<size_t>(scope)];
    }
}

} // namespace evenhand
