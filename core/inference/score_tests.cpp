#include "core/inference/score_tests.h"
#include "core/inference/adjustment.h"
#include "core/inference/arm_scores.h"
#include "core/regression/scores.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// Sums fixed scores over each arm, against their mean and variance when the arms are shuffled within strata.
class ScoreTest : public Test {
public:
    /// Pearson's test divides by a stratum's size, where the exact variance divides by one less.
    ScoreTest(Strata strata, Numbers scores, size_t armCount, bool pearson = false)
        : strata_(std::move(strata)), scores_(centredWithin(strata_, std::move(scores))), armCount_(armCount),
          sizes_(strata_.count, 0), weights_(strata_.count, 0) {
        for (size_t patient = 0; patient < scores_.size(); ++patient) {
            ++sizes_[strata_.ofPatient[patient]];
            weights_[strata_.ofPatient[patient]] += scores_[patient] * scores_[patient];
        }
        for (size_t stratum = 0; stratum < strata_.count; ++stratum) {
            weights_[stratum] /= sizes_[stratum] * std::max(sizes_[stratum] - (pearson ? 0 : 1), 1.0);
        }
    }

    TestResult apply(const Allocation& allocation) const override {
        Numbers sums(armCount_, 0);
        Numbers counts(strata_.count * armCount_, 0);
        for (size_t patient = 0; patient < scores_.size(); ++patient) {
            sums[allocation.arms[patient]] += scores_[patient];
            ++counts[strata_.ofPatient[patient] * armCount_ + allocation.arms[patient]];
        }
        Numbers covariance(armCount_ * armCount_, 0);
        for (size_t stratum = 0; stratum < strata_.count; ++stratum) {
            addHypergeometricCovariance(covariance, std::span(counts).subspan(stratum * armCount_, armCount_),
                                        weights_[stratum]);
        }
        return armCount_ == 2 ? resultOfScores({sums[1]}, {covariance.back()}) : resultOfScores(sums, covariance);
    }

    std::optional<ScoreForm> scoreForm() const override {
        if (armCount_ != 2) {
            return std::nullopt;
        }
        ScoreForm form(scores_.size());
        Numbers seen(strata_.count, 0);
        for (const std::uint32_t patient :
             sortedByKey(firstIndices(scores_.size()), strata_.ofPatient, strata_.count)) {
            const size_t stratum = strata_.ofPatient[patient];
            const double place = ++seen[stratum];
            form.add(patient, place == 1, scores_[patient], place == sizes_[stratum] ? weights_[stratum] : 0,
                     sizes_[stratum]);
        }
        form.finish();
        return form;
    }

    std::optional<SumForm> sumForm() const override {
        ArmScores parts{.scores = scores_};
        for (const std::uint32_t stratum : strata_.ofPatient) {
            parts.variances.push_back(weights_[stratum] * sizes_[stratum]);
        }
        parts.centreWithin(strata_, Numbers(scores_.size(), 1), weights_);
        return parts.sumForm(armCount_);
    }

private:
    Strata strata_;
    Numbers scores_; ///< Less their stratum's mean.
    size_t armCount_;
    Numbers sizes_;
    Numbers weights_;
};

/// Unlike ranks, responses do not depend on which other patients are compared. So two of several arms have a form too.
class ProportionsTest final : public ScoreTest {
public:
    ProportionsTest(const Strata& strata, const Numbers& responses, size_t armCount, bool pearson)
        : ScoreTest(strata, responses, armCount, pearson), allStrata_(strata), responses_(responses),
          pearson_(pearson) {}

    /// Each stratum has two sums: its patients and its responses.
    std::optional<SumForm> pairForm(size_t arm) const override {
        std::vector<std::vector<SumTerm>> allTerms(2 * allStrata_.count);
        for (std::uint32_t patient = 0; patient < responses_.size(); ++patient) {
            const size_t first = size_t{2} * allStrata_.ofPatient[patient];
            for (size_t sum = first; sum <= first + (responses_[patient] > 0 ? 1 : 0); ++sum) {
                allTerms[sum].push_back({patient, 1});
            }
        }
        SumForm form;
        for (std::vector<SumTerm>& terms : allTerms) {
            form.addTerms(std::move(terms));
        }
        form.statisticOf = [arm, count = form.sums.size(), lost = pearson_ ? 0 : 1](const ArmSums& sums) {
            double score = 0;
            double variance = 0;
            for (size_t first = 0; first < count; first += 2) {
                const double treated = sums.sum(first, arm);
                const double size = treated + sums.sum(first, 0);
                if (treated > 0 && treated < size) {
                    const double rate = (sums.sum(first + 1, arm) + sums.sum(first + 1, 0)) / size;
                    score += sums.sum(first + 1, arm) - treated * rate;
                    variance += treated * (size - treated) * rate * (1 - rate) / (size - lost);
                }
            }
            return variance > 0 ? score / std::sqrt(variance) : notANumber;
        };
        return form;
    }

private:
    const Strata& allStrata_;
    const Numbers& responses_;
    bool pearson_;
};

/// A patient's martingale residuals add up. Other residuals are averaged, so that more visits do not weigh more.
Numbers residualsPerPatient(const TrialData& data, const AnalysisSetup& setup) {
    const Visits& visits = *data.visits;
    const TrialData rows(visits.rows, visits.outcomes, data.cancellation());
    const Numbers residuals = Adjustment(rows, setup, {}).fit().residuals;
    Numbers pooled(data.patients().size(), 0);
    Numbers counts(pooled.size(), 0);
    for (size_t row = 0; row < residuals.size(); ++row) {
        pooled[visits.patientOfRow[row]] += residuals[row];
        ++counts[visits.patientOfRow[row]];
    }
    if (!setup.outcome->addsUpRows) {
        std::ranges::transform(pooled, counts, pooled.begin(), std::divides());
    }
    return pooled;
}

std::unique_ptr<Test> rankResiduals(const TrialData& data, const AnalysisSetup& setup, const Allocation& allocation) {
    const Numbers residuals =
        data.visits ? residualsPerPatient(data, setup) : Adjustment(data, setup, allocation).fit().residuals;
    // Residuals that differ only by rounding error must tie.
    const double tolerance =
        1e-8 * setup.outcome->residualScaleOf(data.visits ? data.visits->outcomes : data.outcomes());
    const Strata& all = data.patients().strata({});
    return std::make_unique<ScoreTest>(all, rankScores(all, residuals, tolerance), setup.armCount);
}

/// Blocks and guesses depend on the allocation, so the model is fitted again for each allocation.
class RefittedResidualRanks final : public Test {
public:
    RefittedResidualRanks(const TrialData& data, const AnalysisSetup& setup) : data_(data), setup_(setup) {}

    TestResult apply(const Allocation& allocation) const override {
        return rankResiduals(data_, setup_, allocation)->apply(allocation);
    }

private:
    const TrialData& data_;
    const AnalysisSetup& setup_;
};

} // namespace

std::unique_ptr<Test> mantelHaenszelTest(const Strata& strata, const Numbers& responses) {
    return std::make_unique<ProportionsTest>(strata, responses, 2, false);
}

TestKind wilcoxonKind() {
    return {
        .key = "wilcoxon",
        .name = "Wilcoxon",
        .abbreviation = "WX",
        .help = "The rank-sum test with mid-ranks. With strata, van Elteren's test.",
        .usesRanks = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            const Strata& strata = data.patients().strata(setup.strata);
            return std::make_unique<ScoreTest>(strata, rankScores(strata, data.outcomes().response, 0), setup.armCount);
        },
    };
}

TestKind proportionsKind() {
    return {
        .key = "proportions",
        .name = "Proportions",
        .abbreviation = "P",
        .help = "The score test of the arms' response rates. With strata, the Cochran-Mantel-Haenszel test.",
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<ProportionsTest>(data.patients().strata(setup.strata), data.outcomes().response,
                                                     setup.armCount, setup.strata.empty());
        },
    };
}

TestKind residualRanksKind() {
    return {
        .key = "residual_ranks",
        .name = "Residual ranks",
        .abbreviation = "RR",
        .help = "Fits the covariates without treatment, and compares the arms' ranks of the residuals (after Gail, Tan "
                "and Piantadosi 1988).",
        .takesCovariates = true,
        .takesRepeatedMeasures = true,
        .usesRanks = true,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return setup.dependsOnAllocation() ? std::make_unique<RefittedResidualRanks>(data, setup)
                                               : rankResiduals(data, setup, {});
        },
    };
}

} // namespace evenhand
