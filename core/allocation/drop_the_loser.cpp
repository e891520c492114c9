#include "core/allocation/methods.h"
#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

/// An option is a number of immigration draws, followed by the draw of an arm's ball.
class DropTheLoser final : public CopyableProcedure<DropTheLoser> {
public:
    DropTheLoser(Ratio ratio, int added, const Strata& strata)
        : ratio_(std::move(ratio)), added_(added), stratumOf_(strata.ofPatient), balls_(strata.count * ratio_.size()) {
        fillUrns();
    }

    void restart() override { fillUrns(); }

    std::span<const Option> options(size_t patient) override {
        // A longer run of immigration draws is less likely than one step of a random number, so it is left out.
        constexpr double negligible = 0x1p-34;
        const size_t first = firstBallOf(patient);
        const int round = ratioSum(ratio_);
        int inUrn = 0;
        for (size_t arm = 0; arm < ratio_.size(); ++arm) {
            inUrn += balls_[first + arm];
        }
        options_.clear();
        double reached = 1;
        for (int immigrations = 0; reached > 0; ++immigrations) {
            const double armBalls = inUrn + immigrations * added_ * round;
            const bool isLast = reached / (armBalls + 1) < negligible;
            const double chancePerBall = reached / (isLast ? armBalls : armBalls + 1);
            for (size_t arm = 0; arm < ratio_.size(); ++arm) {
                options_.push_back({chancePerBall * (balls_[first + arm] + immigrations * added_ * ratio_[arm]),
                                    static_cast<Arm>(arm)});
            }
            reached = isLast ? 0 : chancePerBall;
        }
        return options_;
    }

    void record(size_t patient, size_t option) override {
        const size_t first = firstBallOf(patient);
        const auto immigrations = static_cast<int>(option / ratio_.size());
        for (size_t arm = 0; arm < ratio_.size(); ++arm) {
            balls_[first + arm] += immigrations * added_ * ratio_[arm];
        }
        --balls_[first + option % ratio_.size()];
    }

    std::span<const int> hiddenState() const override { return balls_; }

    Workings workings(size_t patient) const override {
        const std::span<const int> held = std::span(balls_).subspan(firstBallOf(patient), ratio_.size());
        return {"Balls in the urn, besides the one that adds more", {held.begin(), held.end()}};
    }

private:
    size_t firstBallOf(size_t patient) const { return stratumOf_[patient] * ratio_.size(); }

    void fillUrns() {
        for (size_t ball = 0; ball < balls_.size(); ++ball) {
            balls_[ball] = ratio_[ball % ratio_.size()];
        }
    }

    Ratio ratio_;
    int added_;
    std::span<const std::uint32_t> stratumOf_;
    std::vector<int> balls_; ///< Per stratum and arm.
    std::vector<Option> options_;
};

} // namespace

Method dropTheLoserMethod() {
    return {
        .key = "drop_the_loser",
        .name = "Drop-the-loser urn",
        .abbreviation = "DL",
        .help = "An arm's ball assigns the patient and leaves the urn. One more ball, when it is drawn, adds balls of "
                "every arm in the ratio. It does not look at outcomes.",
        .wording = "This is a variant of Ivanova's rule that ignores outcomes: an arm's ball never goes back. Each "
                   "assignment is drawn without replacement from an urn, which starts with balls in the ratio and "
                   "one extra ball. When the extra ball is drawn, it is put back with {a} more sets of balls in the "
                   "ratio, and the draw is repeated.",
        .citation = "Ivanova 2003",
        .family = Family::Urn,
        .parameters = {{.key = "a",
                        .label = "Rounds added",
                        .help = "How many times the ratio's balls are added when the immigration ball is drawn. More "
                                "allows more imbalance.",
                        .kind = ParameterKind::WholeNumber,
                        .fallback = 2.0,
                        .lowest = 1,
                        .highest = 100,
                        .prominent = true,
                        .tried = {1, 2, 4, 8},
                        .shortLabel = "a"}},
        .prepare = [](const DesignSetup& setup) -> Allocator {
            const auto start = [ratio = setup.ratio, added = static_cast<int>(setup.number("a")),
                                factors = setup.factors](const Patients& patients) {
                return std::make_unique<DropTheLoser>(ratio, added, patients.strata(factors));
            };
            const auto extraDrawsIn = [arms = setup.ratio.size()](size_t option) {
                return static_cast<int>(option / arms);
            };
            return {.start = start, .strata = setup.factors, .hiddenDraw = HiddenDraw{"extra_draws", extraDrawsIn}};
        },
    };
}

} // namespace evenhand
