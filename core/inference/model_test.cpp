#include "core/inference/model_test.h"
#include "core/inference/adjustment.h"
#include "core/inference/model_scores.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

/// A model with a term for each experimental arm.
struct FitOfArms {
    ModelFit fit;
    size_t firstArmTerm = 0;
    Names droppedTerms;
    // These are set only for a fit that is shared.
    std::optional<AnalysisSetup> setup;
    Allocation allocation;

    bool isOf(const AnalysisSetup& wanted, const Allocation& other) const {
        return setup->sharesModelWith(wanted) && allocation.arms == other.arms && allocation.guesses == other.guesses &&
               allocation.blocks.ofPatient == other.blocks.ofPatient;
    }

    bool dropsAnArm() const {
        return std::ranges::count(std::span(fit.coefficients).subspan(firstArmTerm), CoefficientState::Dropped,
                                  &Coefficient::state) > 0;
    }
};

namespace {

class ModelTest final : public Test {
public:
    ModelTest(const TrialData& data, const AnalysisSetup& setup) : data_(data), setup_(setup) {}

    TestResult apply(const Allocation& allocation) const override {
        if (setup_.armCount == 2) {
            return resultOf(fitOf(allocation.arms, allocation), 1, allocation);
        }
        // A mixed model gives the degrees of freedom of its last term only.
        if (setup_.isGlobal() || setup_.cluster.empty()) {
            if (const FitOfArms& shared = sharedFit(allocation); setup_.isGlobal() || !shared.dropsAnArm()) {
                return resultOf(shared, setup_.arm, allocation);
            }
        }
        return resultOf(fitOf(withOwnArmLast(allocation.arms), allocation), setup_.armCount - 1, allocation);
    }

    std::optional<SumForm> sumForm() const override {
        return setup_.kind->needsCluster ? std::nullopt : linearModelForm(data_, setup_);
    }

private:
    bool usesLikelihoodRatio() const { return setup_.modelStatistic == ModelStatistic::LikelihoodRatio; }

    /// Treatment is added last. If it is collinear with the covariates, the fit then drops it and not a covariate.
    FitOfArms fitOf(const Arms& arms, const Allocation& allocation) const {
        Adjustment model(data_, setup_, allocation);
        const size_t first = model.covariates.terms();
        model.covariates.addIndicators(arms, setup_.armCount);
        FitOfArms fitted{model.fit(), first};
        fitted.droppedTerms = model.droppedIn(fitted.fit);
        return fitted;
    }

    const FitOfArms& sharedFit(const Allocation& allocation) const {
        std::shared_ptr<const FitOfArms>& latest = data_.latestFit();
        if (!latest || !latest->isOf(setup_, allocation)) {
            FitOfArms fitted = fitOf(allocation.arms, allocation);
            fitted.setup = setup_;
            fitted.allocation = allocation;
            latest = std::make_shared<const FitOfArms>(std::move(fitted));
        }
        return *latest;
    }

    /// `place` is the number that this test's arm has in the fit.
    TestResult resultOf(const FitOfArms& fitted, size_t place, const Allocation& allocation) const {
        const ModelFit& fit = fitted.fit;
        TestResult result = setup_.isGlobal() ? ofAllArms(fit, fitted.firstArmTerm, allocation)
                                              : ofOneArm(fit, fitted.firstArmTerm, place, allocation);
        result.df = fit.residualDf > 0 ? fit.residualDf : 1;
        result.droppedTerms = fitted.droppedTerms;
        return result;
    }

    /// If the strata or the covariates keep this arm apart from control, the fit must drop its term. Were a later arm
    /// dropped instead, this term would be a comparison with that arm.
    Arms withOwnArmLast(Arms arms) const {
        const auto own = static_cast<Arm>(setup_.arm);
        const auto last = static_cast<Arm>(setup_.armCount - 1);
        for (Arm& arm : arms) {
            if (arm == own || arm == last) {
                arm = arm == own ? last : own;
            }
        }
        return arms;
    }

    TestResult ofOneArm(const ModelFit& fit, size_t first, size_t place, const Allocation& allocation) const {
        const size_t own = first + place - 1;
        const Coefficient& arm = fit.coefficients[own];
        TestResult result = waldTestOf(arm);
        if (usesLikelihoodRatio() && arm.state != CoefficientState::Dropped) {
            Arms merged = allocation.arms;
            std::ranges::replace(merged, static_cast<Arm>(setup_.arm), Arm{0});
            const std::optional<double> chiSquared = likelihoodRatio(fit, merged, allocation);
            result.informative = chiSquared.has_value();
            result.statistic = std::copysign(std::sqrt(chiSquared.value_or(0)), chiSquared ? arm.estimate : 1);
        }
        if (setup_.isPairwise()) {
            result.controlShare = controlShareOf(allocation.arms, setup_.arm);
            if (std::ranges::all_of(std::span(fit.coefficients).subspan(first), &Coefficient::isFinite)) {
                result.correlations = correlationsOf(own, first, fit.covariance, fit.coefficients.size());
                std::swap(result.correlations[setup_.arm - 1], result.correlations[place - 1]);
            }
        }
        return result;
    }

    TestResult ofAllArms(const ModelFit& fit, size_t first, const Allocation& allocation) const {
        TestResult wald = usesLikelihoodRatio() ? TestResult() : waldOfAllArms(fit, first);
        if (wald.informative || std::isfinite(fit.residualDf)) {
            return wald;
        }
        // An arm with no events has no finite estimate and so no Wald test, but the likelihood still has a limit.
        size_t contrasts = 0;
        for (const Coefficient& arm : std::span(fit.coefficients).subspan(first)) {
            contrasts += arm.state == CoefficientState::Dropped ? 0 : 1;
        }
        const std::optional<double> chiSquared = likelihoodRatio(fit, Arms(allocation.arms.size(), 0), allocation);
        if (contrasts == 0 || !chiSquared) {
            return {};
        }
        return {.informative = true,
                .statistic = *chiSquared,
                .contrasts = contrasts,
                .replacesWald = !usesLikelihoodRatio()};
    }

    static TestResult waldOfAllArms(const ModelFit& fit, size_t first) {
        const size_t terms = fit.coefficients.size();
        Numbers estimates;
        Numbers covariance;
        for (size_t row = first; row < terms; ++row) {
            if (fit.coefficients[row].state == CoefficientState::Unbounded) {
                return {};
            }
            estimates.push_back(fit.coefficients[row].estimate);
            const std::span<const double> part = std::span(fit.covariance).subspan(row * terms + first, terms - first);
            covariance.insert(covariance.end(), part.begin(), part.end());
        }
        TestResult result = resultOfScores(estimates, covariance);
        if (result.informative && std::isfinite(fit.residualDf)) {
            result.statistic /= static_cast<double>(result.contrasts);
        }
        return result;
    }

    /// The χ² against the model of the null hypothesis, in which some arms are `merged` with control.
    /// Empty if a fit did not converge.
    std::optional<double> likelihoodRatio(const ModelFit& full, const Arms& merged,
                                          const Allocation& allocation) const {
        Adjustment model(data_, setup_, allocation);
        if (setup_.isPairwise()) {
            model.covariates.addIndicators(merged, setup_.armCount);
        }
        const ModelFit reduced = model.fit();
        if (!full.converged || !reduced.converged) {
            return std::nullopt;
        }
        return std::max(2 * (full.logLikelihood - reduced.logLikelihood), 0.0);
    }

    const TrialData& data_;
    const AnalysisSetup& setup_;
};

} // namespace

std::unique_ptr<Test> bindModelTest(const TrialData& data, const AnalysisSetup& setup) {
    auto test = std::make_unique<ModelTest>(data, setup);
    if (setup.modelStatistic == ModelStatistic::Score) {
        return bindScoreTest(data, setup, std::move(test));
    }
    return test;
}

TestResult waldTestOf(const Coefficient& arm) {
    return arm.isFinite() ? TestResult{true, arm.estimate / arm.standardError, arm.estimate, arm.standardError}
                          : TestResult();
}

Numbers correlationsOf(size_t own, size_t first, const Numbers& covariance, size_t size) {
    Numbers correlations;
    for (size_t other = first; other < size; ++other) {
        correlations.push_back(covariance[own * size + other] /
                               std::sqrt(covariance[own * size + own] * covariance[other * size + other]));
    }
    return correlations;
}

} // namespace evenhand
