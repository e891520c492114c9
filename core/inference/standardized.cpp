#include "core/inference/adjustment.h"
#include "core/inference/arm_predictions.h"
#include "core/inference/model_test.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

/// Rounding error leaves less than this share of the responses' variance where the exact variance is 0.
constexpr double roundingShare = 1e-14;

/// The patients of one arm, and every patient's prediction under that arm.
struct PredictedArm {
    Indices members;
    Numbers predictions;
};

double meanOf(const Numbers& values) {
    return std::accumulate(values.begin(), values.end(), 0.0) / static_cast<double>(values.size());
}

double covarianceOf(const Numbers& one, const Numbers& other) {
    const double oneMean = meanOf(one);
    const double otherMean = meanOf(other);
    double sum = 0;
    for (size_t i = 0; i < one.size(); ++i) {
        sum += (one[i] - oneMean) * (other[i] - otherMean);
    }
    return sum / static_cast<double>(one.size() - 1);
}

/// Each arm's mean outcome if all patients were in it, with the covariance of Ye, Bannick, Yi and Shao (2023).
class StandardizedMeans {
public:
    /// Control comes first, and each arm needs two patients.
    StandardizedMeans(const std::vector<PredictedArm>& arms, const Numbers& responses)
        : arms_(arms.size()), covariance_(arms_ * arms_, 0) {
        const auto n = static_cast<double>(responses.size());
        const double responseVariance = covarianceOf(responses, responses);
        negligibleVariance_ = roundingShare * responseVariance;
        for (size_t a = 0; a < arms_; ++a) {
            // A mean that is 0 but for rounding error would give a huge ratio, and not an infinite one.
            const double mean = meanOf(arms[a].predictions);
            means_.push_back(mean * mean > negligibleVariance_ ? mean : 0);
            const Numbers own = valuesAt(responses, arms[a].members);
            for (size_t b = 0; b < arms_; ++b) {
                const double withinArm = covarianceOf(own, valuesAt(arms[b].predictions, arms[a].members));
                const double overAll = covarianceOf(arms[a].predictions, arms[b].predictions);
                covariance_[a * arms_ + b] += (withinArm - overAll) / n;
                covariance_[b * arms_ + a] += withinArm / n;
                if (a == b) {
                    covariance_[a * arms_ + a] +=
                        (covarianceOf(own, own) + overAll - 2 * withinArm) / static_cast<double>(own.size());
                }
            }
        }
    }

    double estimate(size_t arm, MeanContrast contrast) const {
        return onScaleOf(contrast, means_[arm]) - onScaleOf(contrast, means_[0]);
    }

    /// Of two experimental arms' contrasts with control, by the delta method.
    double covariance(size_t one, size_t other, MeanContrast contrast) const {
        const auto term = [&](size_t a, size_t b) {
            return slopeOf(contrast, means_[a]) * slopeOf(contrast, means_[b]) * covariance_[a * arms_ + b];
        };
        return term(one, other) - term(one, 0) - term(0, other) + term(0, 0);
    }

    bool isTestable(size_t arm, MeanContrast contrast) const {
        const bool varies = !isCertain(arm) || !isCertain(0);
        const double unit = slopeOf(contrast, means_[arm]) * slopeOf(contrast, means_[0]);
        return std::isfinite(estimate(arm, contrast)) && varies &&
               covariance(arm, arm, contrast) > unit * negligibleVariance_;
    }

    /// Wald's test that all the means are equal.
    TestResult testOfAll(MeanContrast contrast) const {
        Numbers estimates;
        Numbers covariances;
        for (size_t a = 1; a < arms_; ++a) {
            estimates.push_back(estimate(a, contrast));
            for (size_t b = 1; b < arms_; ++b) {
                covariances.push_back(covariance(a, b, contrast));
            }
        }
        // Two means with no variance have a contrast with none. If they are equal, it adds nothing to the χ².
        Indices certain = firstIndices(arms_);
        std::erase_if(certain, [this](size_t arm) { return !isCertain(arm); });
        const auto differsFromFirst = [&](size_t arm) {
            return std::pow(means_[arm] - means_[certain.front()], 2) > negligibleVariance_;
        };
        if (certain.size() == arms_ || std::ranges::any_of(certain, differsFromFirst) ||
            !std::ranges::all_of(estimates, [](double value) { return std::isfinite(value); })) {
            return {};
        }
        const auto [chiSquared, rank] = quadraticForm(estimates, covariances);
        if (rank < arms_ - std::max<size_t>(certain.size(), 1)) {
            return {}; // In a small trial, this estimate of a variance can be negative.
        }
        return {.informative = true, .statistic = chiSquared, .contrasts = arms_ - 1};
    }

private:
    static double slopeOf(MeanContrast contrast, double mean) {
        if (contrast == MeanContrast::Difference) {
            return 1;
        }
        return contrast == MeanContrast::RatioOfMeans ? 1 / mean : 1 / (mean * (1 - mean));
    }

    bool isCertain(size_t arm) const { return std::abs(covariance_[arm * arms_ + arm]) <= negligibleVariance_; }

    size_t arms_;
    Numbers means_;
    Numbers covariance_;
    double negligibleVariance_;
};

class Standardized final : public Test {
public:
    Standardized(const TrialData& data, const AnalysisSetup& setup) : data_(data), setup_(setup) {}

    TestResult apply(const Allocation& allocation) const override {
        Adjustment model(data_, setup_, allocation);
        model.covariates.addIndicators(allocation.arms, setup_.armCount);
        const ModelFit fit = model.fit();
        const ArmPredictions predictions(*setup_.outcome, data_.outcomes().response, allocation.arms, setup_.armCount,
                                         model.covariates, fit);
        TestResult result = setup_.isGlobal() ? ofAllArms(predictions) : ofOneArm(predictions);
        if (setup_.isPairwise()) {
            result.controlShare = controlShareOf(allocation.arms, setup_.arm);
        }
        result.droppedTerms = model.droppedIn(fit);
        return result;
    }

private:
    /// Empty if the arm's mean or its variance cannot be estimated.
    static std::optional<PredictedArm> predictedArm(const ArmPredictions& predictions, size_t arm) {
        const Indices& members = predictions.membersOf(arm);
        std::optional<Numbers> underArm = members.size() < 2 ? std::nullopt : predictions.under(arm);
        return underArm ? std::optional(PredictedArm{members, std::move(*underArm)}) : std::nullopt;
    }

    TestResult ofAllArms(const ArmPredictions& predictions) const {
        std::vector<PredictedArm> arms;
        for (size_t arm = 0; arm < setup_.armCount; ++arm) {
            if (std::optional<PredictedArm> predicted = predictedArm(predictions, arm)) {
                arms.push_back(std::move(*predicted));
            } else if (!predictions.membersOf(arm).empty()) {
                return {};
            }
        }
        if (arms.size() < 2) {
            return {};
        }
        return StandardizedMeans(arms, data_.outcomes().response).testOfAll(setup_.contrast);
    }

    /// Another arm that has no estimate does not stop this comparison.
    TestResult ofOneArm(const ArmPredictions& predictions) const {
        std::vector<PredictedArm> arms;
        size_t own = 0;
        for (size_t arm = 0; arm < setup_.armCount; ++arm) {
            if (std::optional<PredictedArm> predicted = predictedArm(predictions, arm)) {
                own = arm == setup_.arm ? arms.size() : own;
                arms.push_back(std::move(*predicted));
            } else if (arm == 0 || arm == setup_.arm) {
                return {};
            }
        }
        const StandardizedMeans means(arms, data_.outcomes().response);
        const MeanContrast contrast = setup_.contrast;
        if (!means.isTestable(own, contrast)) {
            return {};
        }
        const double standardError = std::sqrt(means.covariance(own, own, contrast));
        TestResult result = waldTestOf({CoefficientState::Finite, means.estimate(own, contrast), standardError});
        for (size_t other = 1; setup_.isPairwise() && other < arms.size() && means.isTestable(other, contrast);
             ++other) {
            result.correlations.push_back(means.covariance(own, other, contrast) / standardError /
                                          std::sqrt(means.covariance(other, other, contrast)));
        }
        if (result.correlations.size() < setup_.armCount - 1) {
            result.correlations.clear();
        }
        return result;
    }

    const TrialData& data_;
    const AnalysisSetup& setup_;
};

} // namespace

TestKind standardizedKind() {
    return {
        .key = "standardized",
        .name = "Standardized",
        .abbreviation = "ST",
        .help = "Fits a logistic or linear model, predicts every patient under each arm, and compares the averages "
                "(Ye, Bannick, Yi and Shao 2023).",
        .takesStrata = false,
        .takesCovariates = true,
        .estimates = true,
        .comparesMeans = true,
        .takesContrast = true,
        .takesMargin = true,
        .takesAllArms = true,
        .takesBlocks = false,
        .bind = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
            return std::make_unique<Standardized>(data, setup);
        },
    };
}

} // namespace evenhand
