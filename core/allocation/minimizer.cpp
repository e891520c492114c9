#include "core/allocation/minimizer.h"

#include <algorithm>
#include <array>
#include <limits>

namespace evenhand {
namespace {

/// `FixedArms` is the number of virtual arms, or 0 for any. With a fixed number, the compiler unrolls the loops.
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
        for (const Arm arm : rules_->virtualArms) {
            options_.push_back({0, arm});
            chances_.push_back(rules_->favouredChance(options_.size()));
        }
    }

    void restart() override { std::ranges::fill(counts_, 0); }

    std::span<const Option> options(size_t patient) override {
        std::array<double, FixedArms> inRegisters{};
        const std::span<double> scores = FixedArms > 0 ? std::span<double>(inRegisters) : std::span<double>(scores_);
        std::ranges::fill(scores, 0);
        for (const Margin& margin : margins_) {
            const std::span<int> counts = countsOf(margin, patient);
            for (size_t arm = 0; arm < arms(); ++arm) {
                scores[arm] += margin.weight * (rules_->byRange ? rangeIfAssigned(counts, arm) : counts[arm]);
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

    Workings workings(size_t /*patient*/) const override {
        const bool isWeighted = std::ranges::any_of(margins_, [](const Margin& margin) { return margin.weight != 1; });
        return {std::string(isWeighted ? "Weighted sum of " : "Sum of ") +
                    (rules_->byRange ? "the ranges if assigned" : "the marked rows"),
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

    static int rangeIfAssigned(std::span<int> counts, size_t arm) {
        ++counts[arm];
        const auto [fewest, most] = std::ranges::minmax(counts);
        --counts[arm];
        return most - fewest;
    }

    std::shared_ptr<const MinimizationRules> rules_;
    double reach_;
    /// That of an arm that is not favoured, and then that of a favoured arm, by the number of those.
    Numbers chances_{rules_->otherChance};
    std::vector<Margin> margins_;
    std::vector<int> counts_;
    Numbers scores_;
    std::vector<Option> options_;
};

} // namespace

double MinimizationRules::reach() const {
    return threshold + 1e-9 * std::ranges::max_element(terms, {}, &Term::weight)->weight;
}

Allocator minimizerOf(MinimizationRules rules) {
    const auto shared = std::make_shared<const MinimizationRules>(std::move(rules));
    const auto start = [shared](const Patients& patients) -> std::unique_ptr<Procedure> {
        if (shared->virtualArms.size() == 2) {
            return std::make_unique<Minimizer<2>>(shared, patients);
        }
        return std::make_unique<Minimizer<0>>(shared, patients);
    };
    return {.start = start,
            .hasHiddenDraws = shared->virtualArms.size() > shared->virtualArms.back() + 1U,
            .minimization = shared};
}

} // namespace evenhand
