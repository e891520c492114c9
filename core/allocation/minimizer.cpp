#include "core/allocation/minimizer.h"

#include <algorithm>
#include <array>
#include <limits>

namespace evenhand {
namespace {

class Minimizer final : public CopyableProcedure<Minimizer> {
public:
    Minimizer(std::shared_ptr<const MinimizationRules> rules, const Patients& patients)
        : rules_(std::move(rules)), arms_(rules_->virtualArms.size()), reach_(rules_->reach()), scores_(arms_) {
        size_t cells = 0;
        for (const MinimizationRules::Term& term : rules_->terms) {
            const Strata& strata = patients.strata(term.factors);
            margins_.push_back({strata.ofPatient.data(), cells, term.weight});
            cells += strata.count * arms_;
        }
        counts_.resize(cells);
        for (const Arm arm : rules_->virtualArms) {
            options_.push_back({0, arm});
        }
    }

    void restart() override { std::ranges::fill(counts_, 0); }

    std::span<const Option> options(size_t patient) override {
        double lowest = std::numeric_limits<double>::infinity();
        for (size_t arm = 0; arm < arms_; ++arm) {
            double score = 0;
            for (const Margin& margin : margins_) {
                const std::span<int> counts = countsOf(margin, patient);
                score += margin.weight * (rules_->byRange ? rangeIfAssigned(counts, arm) : counts[arm]);
            }
            scores_[arm] = score;
            lowest = std::min(lowest, score);
        }
        const auto isFavoured = [&](double score) { return score - lowest <= reach_; };
        const auto favoured = static_cast<size_t>(std::ranges::count_if(scores_, isFavoured));
        const std::array chances{rules_->otherChance, rules_->favouredChance(favoured)};
        for (size_t arm = 0; arm < arms_; ++arm) {
            options_[arm].probability = chances[isFavoured(scores_[arm]) ? 1 : 0];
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

    /// Returns, per virtual arm, the number of earlier patients in this patient's stratum of the margin.
    std::span<int> countsOf(const Margin& margin, size_t patient) {
        return {&counts_[margin.firstCell + margin.stratumOf[patient] * arms_], arms_};
    }

    static int rangeIfAssigned(std::span<int> counts, size_t arm) {
        ++counts[arm];
        const auto [fewest, most] = std::ranges::minmax(counts);
        --counts[arm];
        return most - fewest;
    }

    std::shared_ptr<const MinimizationRules> rules_;
    size_t arms_;
    double reach_;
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
    return {.start = [shared](const Patients& patients) { return std::make_unique<Minimizer>(shared, patients); },
            .hasHiddenDraws = shared->virtualArms.size() > shared->virtualArms.back() + 1U,
            .minimization = shared};
}

} // namespace evenhand
