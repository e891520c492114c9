#include "core/inference/margin.h"

#include <cmath>

namespace evenhand {
namespace {

class AgainstMargin final : public Test {
public:
    AgainstMargin(std::unique_ptr<Test> test, double margin) : test_(std::move(test)), margin_(margin) {}

    TestResult apply(const Allocation& allocation) const override {
        TestResult result = test_->apply(allocation);
        if (result.statisticAt) {
            // It has information against a margin even where all patients have the same outcome.
            result.informative = true;
            result.statistic = result.statisticAt(margin_);
        } else if (result.informative) {
            result.statistic = (result.estimate - margin_) / result.standardError;
        }
        return result;
    }

private:
    std::unique_ptr<Test> test_;
    double margin_;
};

Outcomes lessMargin(Outcomes outcomes, const Arms& arms, double margin) {
    for (size_t patient = 0; patient < outcomes.size(); ++patient) {
        if (arms[patient] > 0) {
            outcomes.response[patient] -= margin;
        }
    }
    return outcomes;
}

class OnShiftedOutcomes final : public Test {
public:
    OnShiftedOutcomes(const TrialData& data, const AnalysisSetup& setup, const Arms& observed)
        : setup_(setup), data_(data.withOutcomes(lessMargin(data.outcomes(), observed, *setup.margin))) {
        if (data.visits) {
            visits_ = *data.visits;
            visits_.outcomes = lessMargin(visits_.outcomes, valuesAt(observed, visits_.patientOfRow), *setup.margin);
            data_.visits = &visits_;
        }
        setup_.margin.reset();
        test_ = bindTest(data_, setup_);
    }

    TestResult apply(const Allocation& allocation) const override { return test_->apply(allocation); }
    std::optional<SumForm> sumForm() const override { return test_->sumForm(); }
    std::optional<ScoreForm> scoreForm() const override { return test_->scoreForm(); }
    double zOf(double statistic) const override { return test_->zOf(statistic); }

private:
    AnalysisSetup setup_;
    Visits visits_;
    TrialData data_;
    std::unique_ptr<Test> test_;
};

} // namespace

std::unique_ptr<Test> againstMargin(std::unique_ptr<Test> test, double margin) {
    return std::make_unique<AgainstMargin>(std::move(test), margin);
}

std::unique_ptr<Test> bindForRerandomization(const TrialData& data, const AnalysisSetup& setup, const Arms& observed) {
    return setup.margin ? std::make_unique<OnShiftedOutcomes>(data, setup, observed) : bindTest(data, setup);
}

} // namespace evenhand
