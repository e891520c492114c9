#include "core/allocation/minimizer.h"

#include "core/allocation/methods.h"

#include <algorithm>
#include <array>
#include <cmath>

namespace evenhand {
namespace {

std::shared_ptr<const std::vector<bool>> findBurnIn(const Strata& strata, size_t length) {
    auto isInBurnIn = std::make_shared<std::vector<bool>>();
    std::vector<size_t> earlier(strata.count);
    for (const std::uint32_t stratum : strata.ofPatient) {
        isInBurnIn->push_back(earlier[stratum]++ < length);
    }
    return isInBurnIn;
}

/// `FixedArms` is the number of virtual arms, or 0 for any. With a fixed number, the compiler unrolls the loops.
/// Only 0 serves rules that are not plain.
template <size_t FixedArms>
class Minimizer final : public CopyableProcedure<Minimizer<FixedArms>> {
public:
    Minimizer(std::shared_ptr<const MinimizationRules> rules, const Patients& patients)
        : rules_(std::move(rules)), reach_(rules_->reach()), scores_(arms()) {
        size_t cells = 0;
        for (const MinimizationRules::Term& term : rules_->terms) {
            const Strata& strata = patients.strata(term.factors);
            margins_.push_back({strata.ofPatient.data(), cells, term.weight});
            cells += strata.count * arms();
        }
        counts_.resize(cells);
        if (rules_->burnIn > 0) {
            burnIn_ = findBurnIn(patients.strata(rules_->within), rules_->burnIn);
        }
        for (const Arm arm : rules_->virtualArms) {
            options_.push_back({0, arm});
            chances_.push_back(rules_->favouredChance(options_.size()));
        }
    }

    void restart() override { std::ranges::fill(counts_, 0); }

    std::span<const Option> options(size_t patient) override {
        if (isInBurnIn(patient)) {
            setProportional(options_, [this](size_t arm) { return divisorOf(arm); });
            return options_;
        }
        std::array<double, FixedArms> inRegisters{};
        const std::span<double> scores = FixedArms > 0 ? std::span<double>(inRegisters) : std::span<double>(scores_);
        std::ranges::fill(scores, 0);
        for (const Margin& margin : margins_) {
            const std::span<int> counts = countsOf(margin, patient);
            for (size_t arm = 0; arm < arms(); ++arm) {
                scores[arm] += margin.weight * (rules_->byRange ? rangeIfAssigned(counts, arm) : scaled(counts, arm));
            }
        }
        const double lowest = std::ranges::min(scores);
        const auto isFavoured = [&](size_t arm) { return static_cast<size_t>(scores[arm] - lowest <= reach_); };
        size_t favoured = 0;
        for (size_t arm = 0; arm < arms(); ++arm) {
            favoured += isFavoured(arm);
        }
        for (size_t arm = 0; arm < arms(); ++arm) {
            options_[arm].probability = chances_[isFavoured(arm) * favoured];
            scores_[arm] = scores[arm];
        }
        return options_;
    }

    void record(size_t patient, size_t option) override {
        for (const Margin& margin : margins_) {
            ++countsOf(margin, patient)[option];
        }
    }

    std::span<const int> hiddenState() const override { return counts_; }

    Workings workings(size_t patient) const override {
        if (isInBurnIn(patient)) {
            return {"The burn-in has not ended"};
        }
        const bool isWeighted = std::ranges::any_of(margins_, [](const Margin& margin) { return margin.weight != 1; });
        return {std::string(isWeighted ? "Weighted sum of " : "Sum of ") +
                    (rules_->byRange ? "the ranges if assigned" : "the marked rows") +
                    (rules_->divisors.empty() ? "" : ", with each count divided by the arm's part of the ratio"),
                scores_};
    }

private:
    struct Margin {
        const std::uint32_t* stratumOf;
        size_t firstCell;
        double weight;
    };

    size_t arms() const { return FixedArms > 0 ? FixedArms : rules_->virtualArms.size(); }

    /// Returns, per virtual arm, the number of earlier patients in this patient's stratum of the margin.
    std::span<int> countsOf(const Margin& margin, size_t patient) {
        return {&counts_[margin.firstCell + margin.stratumOf[patient] * arms()], arms()};
    }

    bool isInBurnIn(size_t patient) const { return FixedArms == 0 && burnIn_ && (*burnIn_)[patient]; }

    double divisorOf(size_t arm) const { return rules_->divisors.empty() ? 1 : rules_->divisors[arm]; }

    double scaled(std::span<const int> counts, size_t arm) const {
        return FixedArms > 0 || rules_->divisors.empty() ? counts[arm] : counts[arm] / divisorOf(arm);
    }

    double rangeIfAssigned(std::span<int> counts, size_t assigned) const {
        ++counts[assigned];
        double fewest = scaled(counts, 0);
        double most = fewest;
        for (size_t arm = 1; arm < arms(); ++arm) {
            fewest = std::min(fewest, scaled(counts, arm));
            most = std::max(most, scaled(counts, arm));
        }
        --counts[assigned];
        return most - fewest;
    }

    std::shared_ptr<const MinimizationRules> rules_;
    double reach_;
    /// That of an arm that is not favoured, and then that of a favoured arm, by the number of those.
    Numbers chances_{rules_->otherChance};
    std::shared_ptr<const std::vector<bool>> burnIn_; ///< Per patient. Null if there is no burn-in.
    std::vector<Margin> margins_;
    std::vector<int> counts_;
    Numbers scores_;
    std::vector<Option> options_;
};

} // namespace

double MinimizationRules::reach() const {
    double largestWeight = 0;
    for (const Term& term : terms) {
        largestWeight = std::max(largestWeight, std::abs(term.weight));
    }
    return threshold + 1e-9 * largestWeight;
}

Allocator minimizerOf(MinimizationRules rules) {
    const auto shared = std::make_shared<const MinimizationRules>(std::move(rules));
    const auto start = [shared](const Patients& patients) -> std::unique_ptr<Procedure> {
        if (shared->virtualArms.size() == 2 && shared->isPlain()) {
            return std::make_unique<Minimizer<2>>(shared, patients);
        }
        return std::make_unique<Minimizer<0>>(shared, patients);
    };
    Allocator allocator{.start = start, .minimization = shared};
    if (shared->hasVirtualArms()) {
        allocator.hiddenDraw = {.name = virtualArmColumn,
                                .valueOf = [](size_t option) { return static_cast<int>(option) + 1; },
                                .decidesArm = true};
    }
    return allocator;
}

} // namespace evenhand
