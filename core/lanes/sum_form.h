#pragma once

#include "core/population/patients.h"
#include <algorithm>
#include <functional>
#include <memory>

namespace evenhand {

/// The vector path covers trials of up to this many arms.
inline constexpr size_t mostArmsInLanes = 4;

struct SumTerm {
    std::uint32_t patient;
    double value;

    bool operator==(const SumTerm&) const = default;
};

/// Shared, so that a batch can remember a sum for longer than its form lasts.
using SumTerms = std::shared_ptr<const std::vector<SumTerm>>;

/// A step adds `value` to the running sum of the patient's arm. Then it adds `weight` times the product of every two
/// arms' running sums to their total. Strata and risk sets give their parts of a variance in this way.
struct RunningStep {
    std::uint32_t patient;
    bool restarts; ///< The running sums are 0 before this step.
    double value;
    double weight;
};

/// A step through the risk sets, for the log-rank test of two of the arms. Their risk sets depend on the allocation.
struct PairStep {
    std::uint32_t patient;
    bool restarts;
    double events;              ///< 1 if the patient has an event, and otherwise 0.
    std::uint32_t closedEvents; ///< At the last patient of a time, the events of all arms at that time. Elsewhere 0.
};

class ArmSums;

/// A statistic as a function of a few sums over each arm. The vector path finds the sums in double precision.
struct SumForm {
    std::vector<SumTerms> sums;
    Numbers totals; ///< Of each of `sums`, over all arms.
    std::vector<RunningStep> running;
    std::vector<PairStep> pairSteps;
    size_t pairArm = 0; ///< The arm that `pairSteps` compare with control.
    /// It returns not a number where rounding could matter, such as for a variance near 0. The plain path then decides.
    std::function<double(const ArmSums&)> statisticOf;

    /// Takes one value per patient.
    void addSum(const Numbers& values);
    void addTerms(std::vector<SumTerm> terms);
    /// For a form of a subset of the trial: `positions` are its patients' places in the whole trial.
    void renumber(const Indices& positions);

    // The kernel writes one row per sum and experimental arm, then the products, and then the pair's expected events
    // and variance.
    static size_t rowOfSum(size_t sum, size_t arm) { return sum * (mostArmsInLanes - 1) + arm - 1; }
    size_t rowOfProduct(size_t one, size_t other) const {
        return rowOfSum(sums.size() + std::max(one, other) - 1, std::min(one, other));
    }
    size_t rowOfPair() const { return rowOfSum(sums.size() + mostArmsInLanes - 1, 1); }
    size_t rows() const { return rowOfPair() + 2; }
};

/// A form's sums in one re-allocation.
class ArmSums {
public:
    ArmSums(const SumForm& form, size_t arms, const double* firstRow, size_t rowLength)
        : form_(form), arms_(arms), firstRow_(firstRow), rowLength_(rowLength) {}

    size_t arms() const { return arms_; }

    double sum(size_t index, size_t arm) const {
        if (arm > 0) {
            return at(SumForm::rowOfSum(index, arm));
        }
        double rest = form_.totals[index];
        for (size_t other = 1; other < arms_; ++other) {
            rest -= at(SumForm::rowOfSum(index, other));
        }
        return rest;
    }

    /// Of two experimental arms, which may be the same.
    double product(size_t one, size_t other) const { return at(form_.rowOfProduct(one, other)); }
    double pairExpectedEvents() const { return at(form_.rowOfPair()); }
    double pairVariance() const { return at(form_.rowOfPair() + 1); }

private:
    double at(size_t row) const { return firstRow_[row * rowLength_]; }

    const SumForm& form_;
    size_t arms_;
    const double* firstRow_;
    size_t rowLength_;
};

} // namespace evenhand
