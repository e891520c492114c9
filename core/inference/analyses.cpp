#include "core/inference/analyses.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr double relativeTolerance = 1e-9;
constexpr double toleranceAtZero = 1e-12;

/// A re-randomization test in progress.
class Tally {
public:
    Tally(std::unique_ptr<Test> test, const AnalysisSetup& setup, AnalysisResult& result)
        : test_(std::move(test)), setup_(&setup), result_(&result),
          threshold_(extremeFrom(setup, result.test.statistic)) {}

    size_t remaining() const { return setup_->rerandomizations - made_; }

    void count(const Allocation& allocation) {
        asExtreme_ += setup_->extremeness(test_->apply(allocation).statistic) >= threshold_ ? 1 : 0;
        ++made_;
    }

    /// Writes the result if it is settled, and says whether it was.
    bool settle(bool decisionOnly) const {
        const bool mayReject = pValue(asExtreme_) <= setup_->alpha;
        const bool mustReject = pValue(asExtreme_ + remaining()) <= setup_->alpha;
        if (decisionOnly ? mayReject != mustReject : remaining() > 0) {
            return false;
        }
        result_->rejected = mustReject;
        result_->pValue = decisionOnly ? notANumber : pValue(asExtreme_);
        return true;
    }

private:
    double pValue(size_t asExtreme) const {
        return static_cast<double>(asExtreme + 1) / static_cast<double>(setup_->rerandomizations + 1);
    }

    std::unique_ptr<Test> test_;
    const AnalysisSetup* setup_;
    AnalysisResult* result_;
    double threshold_;
    size_t made_ = 0;
    size_t asExtreme_ = 0;
};

void rerandomize(std::vector<Tally> open, const TrialData& data, const Reallocation& reallocation, bool decisionOnly) {
    const std::unique_ptr<Procedure> procedure = reallocation.design.start(data.patients());
    for (size_t number = 0; !open.empty(); ++number) {
        data.cancellation().throwIfRequested();
        const Allocation allocation =
            drawAllocation(*procedure, {reallocation.design, data.patients(), reallocation.recording},
                           {reallocation.key, reallocation.trial, number});
        for (Tally& tally : open) {
            tally.count(allocation);
        }
        std::erase_if(open, [decisionOnly](const Tally& tally) { return tally.settle(decisionOnly); });
    }
}

} // namespace

double extremeFrom(const AnalysisSetup& setup, double observed) {
    return setup.extremeness(observed) - std::max(relativeTolerance * std::abs(observed), toleranceAtZero);
}

std::vector<AnalysisResult> applyAnalyses(const std::vector<AnalysisSetup>& analyses, const TrialData& data,
                                          const Allocation& allocation, const Reallocation& reallocation,
                                          bool decisionOnly) {
    std::vector<AnalysisResult> results(analyses.size());
    std::vector<Tally> tallies;
    for (size_t i = 0; i < analyses.size(); ++i) {
        data.cancellation().throwIfRequested();
        const AnalysisSetup& setup = analyses[i];
        std::unique_ptr<Test> test = bindTest(data, setup);
        AnalysisResult& result = results[i];
        result.test = test->apply(allocation);
        if (setup.rerandomizations > 0 && result.test.informative) {
            tallies.emplace_back(std::move(test), setup, result);
        } else {
            result.pValue = asymptoticPValue(result.test, setup);
            result.rejected = result.pValue <= setup.alpha;
        }
    }
    if (!tallies.empty()) {
        rerandomize(std::move(tallies), data, reallocation, decisionOnly);
    }
    return results;
}

} // namespace evenhand
