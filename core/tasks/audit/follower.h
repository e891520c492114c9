#pragma once

#include "core/allocation/procedure.h"

#include <cstdint>

namespace evenhand {

/// Follows a log under one rule of allocation, and gives each patient's probabilities from the earlier assignments.
/// For each patient in order, call `predict` and then `observe`. It carries on after an impossible assignment.
class Follower {
public:
    virtual ~Follower() = default;

    virtual void restart() = 0;

    /// Sets each arm's probability. It is conditional on a logged draw that comes before the arm.
    virtual void predict(size_t patient, std::span<double> chances) = 0;

    /// Returns the probability of the patient's logged draw, or nothing if it is not logged or the rule makes none.
    virtual std::optional<double> observe(size_t patient, Arm arm) = 0;
};

inline constexpr int notLogged = -1;

/// What a follower starts on. The patients and the draws must outlive it.
struct FollowedLog {
    const Patients& patients;
    std::span<const int> draws; ///< The design's hidden draw for each patient. Empty if the log lacks it.
    /// For hidden draws that have too many states to average over. One particle is one run of the procedure.
    size_t particles = 1;
    std::uint64_t seed = 0;
};

using AllocationRule = std::function<std::unique_ptr<Follower>(const FollowedLog&)>;

} // namespace evenhand
