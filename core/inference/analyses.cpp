#include "core/inference/analyses.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// Statistics that are equal but for rounding count as equally extreme.
constexpr double relativeTolerance = 1e-9;
constexpr double toleranceAtZero = 1e-12;
constexpr size_t patientsBetweenCancelChecks = 1024;

/// A re-randomization test in progress.
class Tally {
public:
    Tally(std::unique_ptr<Test> test, const AnalysisSetup& setup, AnalysisResult& result)
        : test_(std::move(test)), setup_(&setup), result_(&result) {
        const double observed = extremeness(result.test.statistic);
        threshold_ = observed - std::max(relativeTolerance * std::abs(observed), toleranceAtZero);
    }

    size_t remaining() const { return setup_->rerandomizations - made_; }

    void count(const LaneArms& arms) {
        const size_t lanes = std::min(laneCount, remaining());
        const LaneStatistics statistics = test_->applyToLanes(arms, lanes);
        for (size_t lane = 0; lane < lanes; ++lane) {
            asExtreme_ += extremeness(statistics[lane]) >= threshold_ ? 1 : 0;
        }
        made_ += lanes;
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
    double extremeness(double statistic) const { return setup_->sides == 1 ? -statistic : std::abs(statistic); }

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

void rerandomize(std::vector<Tally> open, const TrialData& data, const Reallocation& reallocation) {
    LaneArms arms(data.patients().size());
    std::vector<std::unique_ptr<Procedure>> procedures;
    std::vector<RandomStream> streams;
    for (size_t first = 0; !open.empty(); first += laneCount) {
        const size_t lanes = std::min(laneCount, std::ranges::max_element(open, {}, &Tally::remaining)->remaining());
        streams.clear();
        for (size_t lane = 0; lane < lanes; ++lane) {
            if (lane == procedures.size()) {
                procedures.push_back(lane == 0 ? reallocation.design.start(data.patients()) : procedures[0]->clone());
            }
            procedures[lane]->restart();
            streams.emplace_back(reallocation.key, reallocation.trial, first + lane);
        }
        // Lanes are the inner loop: their steps do not wait for one another, so the processor overlaps them.
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            if (patient % patientsBetweenCancelChecks == 0) {
                data.cancellation().throwIfRequested();
            }
            for (size_t lane = 0; lane < lanes; ++lane) {
                arms[patient][lane] = assign(*procedures[lane], patient, streams[lane].coarseUniform());
            }
        }
        for (Tally& tally : open) {
            tally.count(arms);
        }
        std::erase_if(open, [&](const Tally& tally) { return tally.settle(reallocation.decisionOnly); });
    }
}

} // namespace

std::vector<AnalysisResult> applyAnalyses(const std::vector<AnalysisSetup>& analyses, const TrialData& data,
                                          const Arms& arms, const Reallocation& reallocation) {
    std::vector<AnalysisResult> results(analyses.size());
    std::vector<Tally> tallies;
    for (size_t i = 0; i < analyses.size(); ++i) {
        data.cancellation().throwIfRequested();
        const AnalysisSetup& setup = analyses[i];
        std::unique_ptr<Test> test = setup.kind->bind(data, setup);
        AnalysisResult& result = results[i];
        result.test = test->apply(arms);
        if (setup.rerandomizations > 0 && result.test.informative) {
            tallies.emplace_back(std::move(test), setup, result);
        } else {
            result.pValue = asymptoticPValue(result.test, setup.sides);
            result.rejected = result.pValue <= setup.alpha;
        }
    }
    if (!tallies.empty()) {
        rerandomize(std::move(tallies), data, reallocation);
    }
    return results;
}

} // namespace evenhand
