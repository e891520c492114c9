#include "core/allocation/methods.h"
#include "core/allocation/within.h"
#include "core/base/distributions.h"
#include <algorithm>
#include <array>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

/// +1 for the experimental arm, −1 for control, and 0 for no vote.
int voteFor(double preference) {
    return preference > 0 ? 1 : (preference < 0 ? -1 : 0);
}

/// A test has p < alpha exactly if its statistic is above the critical value. Comparing with these is much quicker.
struct CriticalValues {
    CriticalValues(double alpha, size_t mostChiSquaredDf, size_t mostTDf) : chiSquared{HUGE_VAL}, squaredT{HUGE_VAL} {
        while (chiSquared.size() <= mostChiSquaredDf) {
            chiSquared.push_back(chiSquaredCritical(alpha, static_cast<double>(chiSquared.size())));
        }
        while (squaredT.size() <= mostTDf) {
            squaredT.push_back(std::pow(tQuantile(alpha / 2, static_cast<double>(squaredT.size())), 2));
        }
    }

    // Both are by the degrees of freedom.
    Numbers chiSquared;
    Numbers squaredT;
};

/// One factor's table of level against arm, among the earlier patients.
class FactorBalance {
public:
    explicit FactorBalance(const Strata& levels) : levelOf_(levels.ofPatient), counts_(levels.count) {}

    void add(size_t patient, size_t arm) {
        std::array<double, 2>& counts = counts_[levelOf_[patient]];
        if (counts[0] + counts[1] == 0) {
            ++levelsSeen_;
        } else {
            squaredLeads_ -= squaredLeadOf(counts);
        }
        ++counts[arm];
        ++totals_[arm];
        squaredLeads_ += squaredLeadOf(counts);
    }

    int voteOn(size_t patient, const CriticalValues& critical) const {
        if (totals_[0] == 0 || totals_[1] == 0) {
            return 0;
        }
        // Pearson's χ² for two columns, in a form that one patient changes in only one term.
        const double patients = totals_[0] + totals_[1];
        const double chiSquared =
            (squaredLeads_ - squaredLeadOf(totals_)) * patients * patients / (4 * totals_[0] * totals_[1]);
        const std::array<double, 2>& counts = counts_[levelOf_[patient]];
        return chiSquared > critical.chiSquared[levelsSeen_ - 1]
                   ? voteFor(counts[0] * totals_[1] - counts[1] * totals_[0])
                   : 0;
    }

    const std::vector<std::array<double, 2>>& counts() const { return counts_; }

private:
    static double squaredLeadOf(const std::array<double, 2>& counts) {
        return (counts[1] - counts[0]) * (counts[1] - counts[0]) / (counts[0] + counts[1]);
    }

    std::span<const std::uint32_t> levelOf_;
    std::vector<std::array<double, 2>> counts_;
    std::array<double, 2> totals_{};
    size_t levelsSeen_ = 0;
    double squaredLeads_ = 0;
};

/// One covariate's means and pooled variance, among the earlier patients who have a value.
class CovariateBalance {
public:
    explicit CovariateBalance(const Numbers& values) : values_(values) {}

    void add(size_t patient, size_t arm) {
        if (const double value = values_[patient]; !std::isnan(value)) {
            const double deviation = value - means_[arm];
            means_[arm] += deviation / ++counts_[arm];
            squares_ += deviation * (value - means_[arm]);
        }
    }

    int voteOn(size_t patient, const CriticalValues& critical) const {
        const double df = counts_[0] + counts_[1] - 2;
        if (counts_[0] == 0 || counts_[1] == 0 || df < 1) {
            return 0;
        }
        const double gap = means_[0] - means_[1];
        const double variance = squares_ / df * (1 / counts_[0] + 1 / counts_[1]);
        if (gap * gap <= variance * critical.squaredT[static_cast<size_t>(df)]) {
            return 0;
        }
        if (values_[patient] > std::max(means_[0], means_[1])) {
            return voteFor(gap);
        }
        return values_[patient] < std::min(means_[0], means_[1]) ? voteFor(-gap) : 0;
    }

private:
    std::span<const double> values_;
    std::array<double, 2> counts_{};
    std::array<double, 2> means_{};
    double squares_ = 0;
};

struct VotingRules {
    Variables variables;
    double favouredChance;
    size_t burnIn;
    CriticalValues critical;
};

class MinimalSufficientBalance final : public CopyableProcedure<MinimalSufficientBalance> {
public:
    MinimalSufficientBalance(std::shared_ptr<const VotingRules> rules, const Patients& patients)
        : rules_(std::move(rules)), patients_(&patients) {
        forgetAssignments();
    }

    void restart() override { forgetAssignments(); }

    std::span<const Option> options(size_t patient) override {
        const std::array<double, 2> votes = votesOn(patient);
        const size_t favoured = votes[1] > votes[0] ? 1 : 0;
        options_[favoured].probability = votes[0] == votes[1] ? 0.5 : rules_->favouredChance;
        options_[1 - favoured].probability = 1 - options_[favoured].probability;
        return options_;
    }

    void record(size_t patient, size_t option) override {
        for (FactorBalance& factor : factors_) {
            factor.add(patient, option);
        }
        for (CovariateBalance& covariate : covariates_) {
            covariate.add(patient, option);
        }
        arms_.push_back(static_cast<int>(option));
    }

    std::vector<int> state() const override {
        if (!covariates_.empty()) {
            return arms_;
        }
        std::vector<int> counts;
        for (const FactorBalance& factor : factors_) {
            for (const std::array<double, 2>& level : factor.counts()) {
                counts.push_back(static_cast<int>(level[1]));
            }
        }
        return counts;
    }

    Workings workings(size_t patient) const override {
        if (patient < rules_->burnIn) {
            return {"The burn-in has not ended"};
        }
        const std::array<double, 2> votes = votesOn(patient);
        return {"Votes", {votes[0], votes[1]}};
    }

private:
    void forgetAssignments() {
        factors_.clear();
        covariates_.clear();
        arms_.clear();
        for (const size_t factor : rules_->variables.factors) {
            factors_.emplace_back(patients_->strata({factor}));
        }
        for (const size_t covariate : rules_->variables.covariates) {
            covariates_.emplace_back(patients_->covariates[covariate]);
        }
    }

    std::array<double, 2> votesOn(size_t patient) const {
        std::array<double, 2> votes{};
        const auto count = [&](const auto& variables) {
            for (const auto& variable : variables) {
                if (const int vote = variable.voteOn(patient, rules_->critical); vote != 0) {
                    ++votes[vote > 0 ? 1 : 0];
                }
            }
        };
        if (patient >= rules_->burnIn) {
            count(factors_);
            count(covariates_);
        }
        return votes;
    }

    std::shared_ptr<const VotingRules> rules_;
    const Patients* patients_;
    std::vector<FactorBalance> factors_;
    std::vector<CovariateBalance> covariates_;
    std::vector<int> arms_;
    std::vector<Option> options_ = optionPerArm(2);
};

Allocator prepareMinimalSufficientBalance(const DesignSetup& setup) {
    const auto n = static_cast<size_t>(setup.n);
    // Without the numbers of levels, allow for as many as there are patients.
    const CriticalValues critical(setup.number("alpha"),
                                  setup.factors.empty() ? 0 : (setup.factorTerms > 0 ? setup.factorTerms : n),
                                  setup.covariates.empty() ? 0 : n);
    const auto rules = std::make_shared<const VotingRules>(VotingRules{
        {setup.factors, setup.covariates}, setup.number("p"), static_cast<size_t>(setup.number("burn_in")), critical});
    const auto start = [rules](const Patients& patients) {
        return std::make_unique<MinimalSufficientBalance>(rules, patients);
    };
    return separatelyWithin({start}, setup.within);
}

} // namespace

Method minimalSufficientBalanceMethod() {
    return {
        .key = "minimal_sufficient_balance",
        .name = "Minimal sufficient balance",
        .abbreviation = "MSB",
        .help = "Uses a fair coin until a test finds a factor or a numeric covariate out of balance. Each such "
                "variable then votes for the arm that would improve it.",
        .wording = "The arms are equally likely for the first {burn_in} participants. After that, each variable is "
                   "tested on the earlier participants: a factor by Pearson's chi-squared test of all its levels, and "
                   "a numeric covariate by Student's two-sided t-test. It can vote if its p-value is below {alpha}. A "
                   "factor votes for the arm with fewer participants than expected at the new participant's level. A "
                   "covariate votes only if the new value lies outside both arms' means, and for the arm whose mean is "
                   "further from it. The arm with more votes has a probability of {p}. With equal votes, the arms are "
                   "equally likely.",
        .details = "No variable votes while an arm is empty. The chi-squared test has no continuity correction, and "
                   "uses only the levels that have occurred. A level that has not occurred, or has exactly the "
                   "expected numbers, gives no vote. The t-test pools the variances, and needs three participants. A "
                   "missing value gives no vote, and is left out of the test.",
        .citation = "Zhao, Hill and Palesch 2015",
        .family = Family::Adaptive,
        .factorUse = FactorUse::Margins,
        .twoEqualArmsOnly = true,
        .parameters = {{.key = "p",
                        .label = "Probability",
                        .help = "The chance that the newcomer goes to the arm with more votes.",
                        .kind = ParameterKind::Probability,
                        .fallback = 0.7,
                        .lowest = 0.5,
                        .highest = 1,
                        .prominent = true,
                        .tried = {0.6, 0.7, 0.8},
                        .shortLabel = "p"},
                       {.key = "alpha",
                        .label = "Vote below p-value",
                        .help = "A variable votes if the p-value of its test of balance is below this.",
                        .kind = ParameterKind::Number,
                        .fallback = 0.3,
                        .lowest = 0.001,
                        .highest = 0.999,
                        .tried = {0.1, 0.3},
                        .shortLabel = "alpha"},
                       {.key = "burn_in",
                        .label = "Burn-in",
                        .help = "This many patients at the start are allocated by a fair coin.",
                        .kind = ParameterKind::WholeNumber,
                        .fallback = 20.0,
                        .highest = 100'000}},
        .check = [](const DesignSetup& setup) -> std::optional<Problem> {
            if (setup.factors.empty() && setup.covariates.empty()) {
                return Problem{"factors", "Needs a factor or a covariate to balance. Choose one."};
            }
            return std::nullopt;
        },
        .prepare = prepareMinimalSufficientBalance,
        .takesCovariates = true,
    };
}

} // namespace evenhand
