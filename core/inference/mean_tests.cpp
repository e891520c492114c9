#include "core/inference/catalogue.h"
#include "core/inference/model_test.h"
#include "core/regression/scores.h"

#include <array>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

struct Group {
    double size = 0;
    double sum = 0;
    double squares = 0;

    double mean() const { return sum / size; }
    double scatter() const { return std::max(squares - sum * sum / size, 0.0); }
};

/// Student's and Welch's tests of the arms' means: t for two arms, and F for more.
struct MeansFormula {
    bool isOfTwoArms;
    bool isPooled;
    double leastScatter;

    TestResult resultOf(std::span<const Group> groups) const { return isPooled ? student(groups) : welch(groups); }

private:
    static TestResult ofDifference(std::span<const Group> groups, double variance, double df) {
        const double difference = groups[1].mean() - groups[0].mean();
        return {true, difference / std::sqrt(variance), difference, std::sqrt(variance), df};
    }

    TestResult student(std::span<const Group> groups) const {
        double within = 0;
        double between = 0;
        double df = 0;
        for (const Group& group : groups) {
            df += group.size - 1;
            within += group.scatter();
            between += group.sum * group.mean();
        }
        const double variance = std::max(within, leastScatter) / df;
        if (isOfTwoArms) {
            return ofDifference(groups, variance * (1 / groups[0].size + 1 / groups[1].size), df);
        }
        const size_t contrasts = groups.size() - 1;
        return {.informative = true,
                .statistic = between / static_cast<double>(contrasts) / variance,
                .df = df,
                .contrasts = contrasts};
    }

    /// Welch (1951), which for two arms has Satterthwaite's degrees of freedom.
    TestResult welch(std::span<const Group> groups) const {
        const auto precisionOf = [this](const Group& group) {
            return group.size * (group.size - 1) / std::max(group.scatter(), leastScatter);
        };
        double precision = 0;
        double mean = 0;
        for (const Group& group : groups) {
            precision += precisionOf(group);
            mean += precisionOf(group) * group.mean();
        }
        mean /= precision;
        double between = 0;
        double unevenness = 0;
        for (const Group& group : groups) {
            between += precisionOf(group) * std::pow(group.mean() - mean, 2);
            unevenness += std::pow(1 - precisionOf(group) / precision, 2) / (group.size - 1);
        }
        const auto arms = static_cast<double>(groups.size());
        const double df = (arms * arms - 1) / (3 * unevenness);
        if (isOfTwoArms) {
            TestResult result = ofDifference(groups, 1 / precisionOf(groups[0]) + 1 / precisionOf(groups[1]), df);
            result.controlShare = precisionOf(groups[1]) / precision;
            return result;
        }
        return {.informative = true,
                .statistic = between / (arms - 1) / (1 + 2 * (arms - 2) / (3 * df)),
                .df = df,
                .contrasts = groups.size() - 1};
    }
};

class MeansTest final : public Test {
public:
    MeansTest(const TrialData& data, const AnalysisSetup& setup, bool pooled)
        : responses_(centredWithin(data.patients().strata({}), data.outcomes().response)), armCount_(setup.armCount),
          pooled_(pooled),
          leastScatter_(leastUnexplainedShare *
                        std::inner_product(responses_.begin(), responses_.end(), responses_.begin(), 0.0)) {}

    TestResult apply(const Allocation& allocation) const override {
        std::vector<Group> groups(armCount_);
        for (size_t patient = 0; patient < responses_.size(); ++patient) {
            Group& group = groups[allocation.arms[patient]];
            ++group.size;
            group.sum += responses_[patient];
            group.squares += responses_[patient] * responses_[patient];
        }
        std::erase_if(groups, [this](const Group& group) { return group.size < (pooled_ ? 1 : 2); });
        if (groups.size() < 2 || groups.size() == responses_.size() || leastScatter_ == 0) {
            return {};
        }
        return MeansFormula{armCount_ == 2, pooled_, leastScatter_}.resultOf(groups);
    }

    /// Student's t rises with the permutation z of the responses, whatever the arms' sizes.
    std::optional<ScoreForm> scoreForm() const override {
        if (armCount_ != 2 || !pooled_) {
            return std::nullopt;
        }
        const auto n = static_cast<double>(responses_.size());
        const double spread = std::sqrt(leastScatter_ / leastUnexplainedShare / (n - 1)); // Floats need scores near 1.
        ScoreForm form(responses_.size());
        for (std::uint32_t patient = 0; patient < responses_.size(); ++patient) {
            form.add(patient, false, responses_[patient] / spread, patient + 1 == responses_.size() ? 1 / n : 0, n);
        }
        form.finish();
        return form;
    }

    double zOf(double t) const override {
        const auto n = static_cast<double>(responses_.size());
        return t * std::sqrt((n - 1) / (n - 2 + t * t));
    }

    std::optional<SumForm> sumForm() const override { return formOf(firstIndices(armCount_)); }
    std::optional<SumForm> pairForm(size_t arm) const override { return formOf({0, static_cast<std::uint32_t>(arm)}); }

private:
    SumForm formOf(const Indices& compared) const {
        SumForm form;
        Numbers squares(responses_.size());
        std::ranges::transform(responses_, responses_, squares.begin(), std::multiplies());
        form.addSum(Numbers(responses_.size(), 1));
        form.addSum(responses_);
        form.addSum(squares);
        const MeansFormula formula{compared.size() == 2, pooled_, leastScatter_};
        // A scatter is a difference of sums, so a small one has lost its digits.
        form.statisticOf = [compared, formula, safeScatter = 1e-5 * form.totals.back()](const ArmSums& sums) {
            std::array<Group, mostArmsInLanes> groups;
            for (size_t i = 0; i < compared.size(); ++i) {
                groups[i] = {sums.sum(0, compared[i]), sums.sum(1, compared[i]), sums.sum(2, compared[i])};
                if (groups[i].size < 2 || groups[i].scatter() <= safeScatter) {
                    return notANumber;
                }
            }
            return formula.resultOf(std::span(groups).first(compared.size())).statistic;
        };
        return form;
    }

    Numbers responses_; ///< Less their mean.
    size_t armCount_;
    bool pooled_;
    double leastScatter_;
};

} // namespace

TestKind tKind() {
    return {
        .key = "t",
        .name = "t-test",
        .abbreviation = "T",
        .help = "Student's t with a pooled variance.",
        .takesStrata = false,
        .estimates = true,
        .takesMargin = true,
        .takesAllArms = true,
        .hasExactSequenceLevel = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return setup.isPairwise() ? bindModelTest(data, setup) : std::make_unique<MeansTest>(data, setup, true);
        },
    };
}

TestKind welchKind() {
    return {
        .key = "welch",
        .name = "Welch's t-test",
        .abbreviation = "W",
        .help = "The t-test with a variance for each arm.",
        .takesStrata = false,
        .estimates = true,
        .takesMargin = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<MeansTest>(data, setup, false);
        },
    };
}

} // namespace evenhand
