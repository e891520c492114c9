#pragma once

#include "core/allocation/centre_view.h"
#include "core/base/moments.h"
#include "core/base/random_stream.h"

#include <array>
#include <unordered_map>

namespace evenhand {

/// A recruiter who knows the design, and sees only their own centre. They use the rule that did best in pilot trials,
/// except in the situations in which another guess did clearly better.
class ExperiencedGuesser {
public:
    explicit ExperiencedGuesser(RecruitersKnowledge knowledge) : knowledge_(std::move(knowledge)) {}

    /// Runs a pilot trial. It scores each guess by the true probabilities, which are more precise than the drawn arm.
    void learnFrom(const Allocator& design, const Patients& patients, RandomStream stream);

    /// Chooses how to guess. Call it once, after the pilot trials.
    void settle();

    /// A row for each patient and a column for each arm. The arms that the recruiter names have an equal share of 1.
    Numbers guessesIn(const Patients& patients, const Arms& arms) const;

    double shareOfRightGuesses(const Patients& patients, const Arms& arms) const;

private:
    static constexpr size_t ruleCount = 4;

    /// The chances of being right in one situation.
    struct Experience {
        std::vector<Moments> byArm;
        std::array<Moments, ruleCount> byRule;
    };

    RecruitersKnowledge knowledge_;
    std::unordered_map<std::uint64_t, Experience> experiences_;
    std::array<double, ruleCount> rightGuessesByRule_{};
    GuessingRule rule_ = GuessingRule::LargestArm;
    std::unordered_map<std::uint64_t, Numbers> exceptions_;
};

} // namespace evenhand
