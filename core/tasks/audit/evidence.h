#pragma once

#include "core/tasks/audit/faults.h"

namespace evenhand {

/// The alarm is raised when the mean likelihood ratio reaches this. By Ville's inequality, a correct system ever gets
/// there with a probability of at most 1%.
inline constexpr double alarmingRatio = 100;

/// Of a fault's weight, this share is for the fault from the first patient on. The later starts share the rest.
inline constexpr double weightOfFirstStart = 0.5;

/// One rule's probabilities for what a log holds.
struct Likelihoods {
    Numbers chances;                            ///< Per patient and arm.
    Numbers ofArms;                             ///< Per patient, of the arm that was given.
    std::vector<std::optional<double>> ofDraws; ///< Per patient, of the logged draw.

    bool isImpossible(size_t patient) const { return ofArms[patient] <= 0 || ofDraws[patient] == 0.0; }
};

Likelihoods likelihoodsOf(Follower& follower, const Arms& arms, size_t armCount);

/// The natural logarithm of each patient's likelihood ratio. A probability below `floor` counts as `floor`.
Numbers logRatiosOf(const Likelihoods& fault, const Likelihoods& design, double floor);

struct Finding {
    FaultName fault;
    size_t fromPatient = 1; ///< Counted from 1.
    double evidence = 0;    ///< log₁₀ of the likelihood ratio from that patient on.
    /// The range of the starts that fit nearly as well.
    size_t earliestStart = 1;
    size_t latestStart = 1;
};

struct Evidence {
    Numbers path;                  ///< After each patient: log₁₀ of the mean likelihood ratio.
    std::optional<size_t> alarmAt; ///< The first patient, from 1, at whom the mean reached the alarm.
    /// The findings are about this many first patients. It is fewer than all if the evidence fell below the alarm
    /// again.
    size_t judgedPatients = 0;
    std::vector<Finding> findings; ///< The strongest first, with one variant of each fault. Empty with no alarm.
};

/// `logRatios` has those of each fault.
Evidence weighEvidence(const std::vector<Fault>& faults, const std::vector<Numbers>& logRatios);

} // namespace evenhand
