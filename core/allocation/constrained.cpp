#include "core/allocation/candidate_allocations.h"
#include "core/allocation/methods.h"

#include <fmt/format.h>

#include <numeric>

namespace evenhand {
namespace {

/// Do not change the order of the candidates or of the draws: a seed must give the same allocation in every release.
class ConstrainedDraw final : public WholeDraw {
public:
    ConstrainedDraw(const UnitColumns& units, const DesignSetup& setup)
        : order_(units.order), score_(units, setup), candidates_(units.strata, setup.ratio) {
        blocks = units.inGivenOrder(units.strata);
        const double keep = setup.number("keep");
        // Units that come only once get less work, because every simulated trial has its own.
        const double mostListed = setup.hasFixedUnits ? 6e6 : 1000;
        const bool canList = candidates_.count() <= mostListed && CandidateList::canList(order_.size(), score_.arms());
        if (units.columns.empty()) {
            keepAll(units.strata, canList && setup.hasFixedUnits);
        } else if (canList) {
            listAll(units.strata, keep);
        } else {
            const double wanted =
                setup.hasFixedUnits ? std::clamp(10'000 / keep, 1e5, 2e6) : std::clamp(40 / keep, 400.0, 2e5);
            sample(units.hash, static_cast<size_t>(wanted), keep);
        }
    }

    void draw(RandomStream& stream, std::span<Arm> arms) const override {
        if (list_) {
            write(kept_[stream.below(kept_.size())], arms);
            return;
        }
        Arms sorted(order_.size());
        do { // It ends, because the sample held such an allocation.
            candidates_.draw(stream, sorted);
        } while (score_.of(sorted) > highestKept_);
        for (size_t unit = 0; unit < order_.size(); ++unit) {
            arms[order_[unit]] = sorted[unit];
        }
    }

    bool allows(const Arms& arms) const override {
        const Arms sorted = valuesAt(arms, order_);
        return candidates_.holds(sorted) && score_.of(sorted) <= highestKept_;
    }

    double count() const override { return found_.allocations; }

    bool visitAll(size_t most, const std::function<void(const Arms&)>& visit) const override {
        if (!list_ || kept_.size() > most) {
            return false;
        }
        Arms arms(order_.size());
        for (const CandidateList::Position& position : kept_) {
            write(position, arms);
            visit(arms);
        }
        return true;
    }

    AllocationSpace space() const override {
        constexpr size_t sampledDraws = 5000;
        AllocationSpace space = found_;
        space.sameArm.resize(order_.size() * order_.size());
        if (!visitAll(SIZE_MAX, [&space](const Arms& arms) { countSharedArms(arms, space.sameArm); })) {
            RandomStream stream({0, "shared arms"}, 0);
            Arms arms(order_.size());
            for (size_t made = 0; made < sampledDraws; ++made) {
                draw(stream, arms);
                countSharedArms(arms, space.sameArm);
            }
        }
        const double draws = space.sameArm.front();
        for (double& shared : space.sameArm) {
            shared /= draws;
        }
        return space;
    }

private:
    void write(CandidateList::Position position, std::span<Arm> arms) const {
        for (size_t unit = 0; unit < order_.size(); ++unit) {
            arms[order_[unit]] = list_->armAt(position, unit);
        }
    }

    void keepAll(const Strata& strata, bool listsThem) {
        found_ = {.allocations = candidates_.count(), .isExact = listsThem};
        if (listsThem) {
            list_.emplace(strata, candidates_, score_);
            list_->forEach([this](CandidateList::Position position) { kept_.push_back(position); });
        }
    }

    void listAll(const Strata& strata, double keep) {
        list_.emplace(strata, candidates_, score_);
        Numbers scores;
        scores.reserve(static_cast<size_t>(candidates_.count()));
        list_->forEach([&](CandidateList::Position position) { scores.push_back(list_->scoreAt(position, score_)); });
        findCutoff(scores, keep);
        auto score = scores.begin();
        list_->forEach([&](CandidateList::Position position) {
            if (*score++ <= highestKept_) {
                kept_.push_back(position);
            }
        });
    }

    void sample(std::uint64_t seed, size_t size, double keep) {
        RandomStream stream({seed, "candidates"}, 0);
        Arms arms(order_.size());
        Numbers scores(size);
        for (double& score : scores) {
            candidates_.draw(stream, arms);
            score = score_.of(arms);
        }
        found_.isExact = false;
        findCutoff(std::move(scores), keep);
    }

    void findCutoff(Numbers scores, double keep) {
        const double standsFor = found_.isExact ? 1 : candidates_.count() / static_cast<double>(scores.size());
        const size_t tried = scores.size();
        std::erase(scores, HUGE_VAL);
        if (scores.empty()) {
            throw InputError(
                "limits",
                found_.isExact
                    ? "No allocation meets these limits. Widen one, or remove it."
                    : fmt::format("None of {} random allocations meets these limits. Widen one, or remove it.", tried));
        }
        // 0.1 × 12870 must give 1287, although 0.1 is not exact.
        const auto rank =
            static_cast<std::ptrdiff_t>(std::ceil(keep * static_cast<double>(scores.size()) * (1 - 1e-12)));
        std::ranges::nth_element(scores, scores.begin() + rank - 1);
        found_.cutoff = *(scores.begin() + rank - 1);
        highestKept_ = found_.cutoff + std::max(1e-9 * found_.cutoff, 1e-12);
        found_.candidates = standsFor * static_cast<double>(scores.size());
        found_.allocations =
            standsFor *
            static_cast<double>(std::ranges::count_if(scores, [this](double score) { return score <= highestKept_; }));
        countScores(scores);
    }

    void countScores(const Numbers& scores) {
        constexpr size_t bins = 60;
        constexpr double meansShown = 3;
        const auto count = static_cast<double>(scores.size());
        const double top = std::max(
            std::min(std::ranges::max(scores), meansShown * std::accumulate(scores.begin(), scores.end(), 0.0) / count),
            highestKept_);
        // The cutoff lies on the edge of a bin, unless it is far within the first.
        const double binsKept = std::round(bins * highestKept_ / top);
        found_.binWidth = binsKept > 0 ? highestKept_ / binsKept : top / bins;
        found_.scoreShares.assign(bins + 1, 0);
        for (const double score : scores) {
            found_.scoreShares[static_cast<size_t>(std::min<double>(score / found_.binWidth, bins))] += 1 / count;
        }
        found_.scoreShares.pop_back();
    }

    Indices order_;
    BalanceScore score_;
    Candidates candidates_;
    std::optional<CandidateList> list_; ///< Absent if the draw is by rejection.
    std::vector<CandidateList::Position> kept_;
    double highestKept_ = 0;
    AllocationSpace found_;
};

std::optional<Problem> checkArms(const DesignSetup& setup) {
    if (setup.ratio.size() > mostConstrainedArms) {
        return Problem{"method",
                       fmt::format("Needs at most {} arms. Use minimization or permuted blocks.", mostConstrainedArms)};
    }
    if (setup.n * std::ranges::min(setup.ratio) < ratioSum(setup.ratio)) {
        return Problem{"method", fmt::format("Needs a unit for each arm. At {}, {} are too few.",
                                             ratioText(setup.ratio), setup.n)};
    }
    return std::nullopt;
}

std::optional<Problem> checkConstrained(const DesignSetup& setup) {
    if (auto problem = checkArms(setup)) {
        return problem;
    }
    if (auto problem = checkColumnsToBalance(setup)) {
        return problem;
    }
    const Numbers& weights = setup.numbers("weights");
    if (setup.choice("measure") == "mahalanobis" &&
        std::ranges::any_of(weights, [](double weight) { return weight != 1; })) {
        return Problem{"weights", "The Mahalanobis distance takes no weights. Remove them, or choose the score l2."};
    }
    return checkWeights(setup, "weights", setup.covariates.size() + setup.factors.size(), "variable");
}

Allocator constrainedAllocator(const DesignSetup& setup) {
    return allocatorAtOnce("constrained", setup, [setup](const UnitColumns& units) {
        return std::make_shared<const ConstrainedDraw>(units, setup);
    });
}

} // namespace

Method randomSplitMethod() {
    return {
        .key = "split",
        .name = "Random split",
        .abbreviation = "SPL",
        .help =
            "Splits all units, or each stratum, as nearly in the ratio as it can be. It needs all units in advance.",
        .wording =
            "The units are split as nearly in the ratio as they can be. One such allocation is drawn, with equal "
            "probabilities.",
        .citation = "Hayes and Moulton 2017",
        .family = Family::AtOnce,
        .factorUse = FactorUse::Strata,
        .check = checkArms,
        .prepare =
            [](const DesignSetup& setup) { // It is a constrained draw with nothing to score.
                return constrainedAllocator({.parameters = {{"keep", 1.0}, {"measure", std::string("mahalanobis")}},
                                             .ratio = setup.ratio,
                                             .n = setup.n,
                                             .within = setup.factors,
                                             .hasFixedUnits = setup.hasFixedUnits});
            },
    };
}

Method constrainedMethod() {
    return {
        .key = "constrained",
        .name = "Constrained",
        .abbreviation = "CON",
        .help = "Scores the balance of every allocation in the ratio, and draws one of the best. It needs all units in "
                "advance.",
        .wording = "{measure} Of all allocations in the ratio, the best-balanced {keep} are kept, with any that tie. "
                   "One of those is drawn, with equal probabilities.",
        .citation = "Raab and Butcher 2001",
        .family = Family::AtOnce,
        .factorUse = FactorUse::Margins,
        .parameters =
            {{.key = "keep",
              .label = "Share kept",
              .help =
                  "The share of the allocations that may be drawn. Less balances better, but leaves less to chance.",
              .kind = ParameterKind::Number,
              .fallback = 0.1,
              .lowest = 0.0001,
              .highest = 1,
              .prominent = true,
              .tried = {0.01, 0.05, 0.1, 0.25, 0.5, 1}},
             {.key = "measure",
              .label = "Score",
              .help = "Mahalanobis allows for the variables' correlations. l2 and l1 sum the squared and the absolute "
                      "differences, each in its SD.",
              .kind = ParameterKind::Choice,
              .fallback = std::string("mahalanobis"),
              .choices = {{"mahalanobis", "Mahalanobis",
                           "An allocation's score is the squared Mahalanobis distance between the arms' means."},
                          {"l2", "l2",
                           "An allocation's score is the weighted sum of the squared standardized differences between "
                           "the arms' means."},
                          {"l1", "l1",
                           "An allocation's score is the weighted sum of the absolute standardized differences between "
                           "the arms' means."}}},
             {.key = "weights",
              .label = "Weights",
              .help = "For l2 and l1: one for each covariate, and then one for each factor.",
              .kind = ParameterKind::VariableWeights,
              .highest = 1e6}},
        .check = checkConstrained,
        .prepare = constrainedAllocator,
        .takesCovariates = true,
        .takesMeanLimits = true,
    };
}

} // namespace evenhand
