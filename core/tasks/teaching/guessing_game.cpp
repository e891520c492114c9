#include "core/tasks/teaching/guessing_game.h"

#include "core/inference/sequence_level.h"
#include "core/measures/balance.h"
#include "core/measures/guessing.h"
#include "core/outcome/biases.h"
#include <boost/math/special_functions/beta.hpp>

namespace evenhand {
namespace {

/// A selection is +1 for a patient picked for the second arm, −1 for the first, and 0 for no preference.
void addPicking(GuessingScore& score, const Plan& plan, const Arms& arms, const Numbers& selections) {
    const Numbers shifts = shiftsOf(selections, pickingBias, Numbers(arms.size(), 0), 0);
    const Numbers means = meansByArm(arms, shifts, 2);
    score.falseEffect = means[1] - means[0];
    if (!std::isnan(score.falseEffect) && arms.size() > 2) {
        score.level = LevelCalculator().sequenceLevel(arms, shifts, 1, plan.analyses.front());
    }
}

} // namespace

GameScores scoreGame(const Plan& plan, std::span<const Step> steps, const Arms& guesses) {
    const Ratio& ratio = plan.scenarios[0].ratio;
    GameScores scores{{{0}}, {{0}}, std::ranges::max(ratio) / static_cast<double>(ratioSum(ratio))};
    Numbers own;
    Numbers informed;
    for (size_t patient = 0; patient < guesses.size(); ++patient) {
        const Step& step = steps[patient];
        const double lead = step.chances[1] - step.chances[0];
        scores.player.correct.push_back(scores.player.correct.back() + (guesses[patient] == step.arm() ? 1 : 0));
        scores.best.correct.push_back(scores.best.correct.back() + informedGuessScore(step.chances, step.arm()));
        own.push_back(guesses[patient] == 1 ? 1 : -1);
        informed.push_back(std::abs(lead) < 1e-12 ? 0 : std::copysign(1, lead));
    }
    if (const double right = scores.player.correct.back(); right > 0) {
        scores.luck = boost::math::ibeta(right, static_cast<double>(guesses.size()) - right + 1, scores.chance);
    }
    const Arms arms = armsOf(steps.first(guesses.size()));
    addPicking(scores.player, plan, arms, own);
    addPicking(scores.best, plan, arms, informed);
    return scores;
}

size_t hiddenDesignOf(const Plan& plan, std::uint64_t game) {
    return RandomStream({plan.study.seed, "hidden design"}, game).below(plan.study.designs.size());
}

} // namespace evenhand
