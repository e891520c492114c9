#pragma once

#include "core/population/patients.h"

#include <algorithm>
#include <functional>
#include <memory>
#include <optional>
#include <span>

namespace evenhand {

/// One possible result of the next draw.
/// Several options may give the same arm, because a draw can also choose a virtual arm or the size of a new block.
struct Option {
    double probability;
    Arm arm;
};

/// The numbers from which a procedure got its latest probabilities, for teaching. Empty if it has none to show.
struct Workings {
    std::string label;
    Numbers values; ///< Per arm, or per virtual arm.
};

class WholeDraw;

/// An allocation procedure that runs on one list of patients. It gives the probabilities, and the caller makes the
/// random draw. For each patient in order, call `options` and then `record`.
class Procedure {
public:
    virtual ~Procedure() = default;

    virtual std::unique_ptr<Procedure> clone() const = 0;

    /// Forgets every assignment.
    virtual void restart() = 0;

    /// The probabilities sum to 1. The span lasts until the next call of `options`.
    virtual std::span<const Option> options(size_t patient) = 0;

    virtual void record(size_t patient, size_t option) = 0;

    /// Returns the state that the assigned arms do not reveal.
    /// Two procedures with the same arms and the same hidden state give the same probabilities from then on.
    virtual std::span<const int> hiddenState() const { return {}; }
    /// Returns the whole state.
    /// Two procedures with the same state at the same patient give the same probabilities from then on.
    virtual std::vector<int> state() const { return {hiddenState().begin(), hiddenState().end()}; }
    /// Call it between `options` and `record`.
    virtual Workings workings(size_t /*patient*/) const { return {}; }

    /// Null unless the design allocates all units in one draw. It then has no options.
    virtual const WholeDraw* wholeDraw() const { return nullptr; }
};

template <typename Self>
class CopyableProcedure : public Procedure {
public:
    std::unique_ptr<Procedure> clone() const override {
        return std::make_unique<Self>(static_cast<const Self&>(*this));
    }
};

/// One option per arm, with no probabilities yet.
std::vector<Option> optionPerArm(size_t arms);

/// Sets each arm's probability from the arm counts alone. It is called only with counts that can occur.
using CountRule = std::function<void(std::span<const int> counts, std::span<Option> options)>;

/// A group of patients whose imbalance is limited: those at one level of a factor, or the whole trial.
struct LimitedGroup {
    FactorSet factors;
    int limit;
};

/// Something that a draw chooses and the arm does not show. A log may record it.
struct HiddenDraw {
    std::string name; ///< Of its column in a log.
    /// Its value, given the option that was drawn. Empty for blocks, whose size lasts for several patients.
    std::function<int(size_t option)> valueOf;
    bool decidesArm = false; ///< Otherwise it comes first, and the arm is drawn after it.
};

inline constexpr const char* blockSizeColumn = "block_size";
inline constexpr const char* virtualArmColumn = "virtual_arm";

struct BlockRules;
struct MinimizationRules;

/// A design made ready for one scenario. Safe to use from many threads.
struct Allocator {
    /// Starts on a trial's patients, who must outlive the procedure.
    std::function<std::unique_ptr<Procedure>(const Patients&)> start;

    /// Set if the procedure only applies this rule within each stratum. The exact calculation needs it.
    CountRule countRule;
    /// The procedure runs separately in each stratum of these factors.
    FactorSet strata;
    /// Whether a patient starts a block, given the patients before them in their stratum and the number of their
    /// options. Empty if the procedure has no blocks.
    std::function<bool(size_t earlier, size_t options)> opensBlock;

    std::optional<HiddenDraw> hiddenDraw;

    /// For a count rule, returns the contents of its block or urn, given a stratum's arm counts.
    std::function<Workings(std::span<const int> counts)> contents;

    // These describe the procedure to the vector path.
    // A procedure with none of them and no count rule uses the plain path.
    bool ignoresCounts = false;
    std::shared_ptr<const BlockRules> varyingBlocks;
    std::shared_ptr<const MinimizationRules> minimization;
    std::vector<LimitedGroup> limitedGroups; ///< Of dynamic balancing, in their order.

    /// Set if the design sees all units at once. It throws an InputError, at a key of the design, if it allows nothing.
    std::function<std::shared_ptr<const WholeDraw>(const Patients&)> atOnce;
};

Allocator allocatorOf(CountRule rule, size_t arms, const FactorSet& strata);

/// Gives a count rule its `contents`, from `amount(counts, arm)`.
Allocator withContents(Allocator allocator, const std::string& label,
                       const std::function<double(std::span<const int>, size_t)>& amount);

/// Picks an option with a uniform number in (0, 1), by cumulative probability. It never picks one with probability 0.
inline size_t pickOption(std::span<const Option> options, double uniform) {
    size_t picked = 0;
    double below = 0;
    for (size_t option = 0; option + 1 < options.size(); ++option) {
        below += options[option].probability;
        picked += uniform >= below ? 1 : 0;
    }
    return picked;
}

/// Adds up the options' probabilities for each arm.
inline void findChancesOfArms(std::span<const Option> options, std::span<double> chances) {
    if (options.size() == 2 && chances.size() == 2 && options[0].arm == 0 && options[1].arm == 1) {
        chances[0] = options[0].probability;
        chances[1] = options[1].probability;
        return;
    }
    std::ranges::fill(chances, 0);
    for (const Option& option : options) {
        chances[option.arm] += option.probability;
    }
}

/// Assigns one patient with the given uniform number, records the assignment, and returns the arm.
inline Arm assign(Procedure& procedure, size_t patient, double uniform) {
    const std::span<const Option> options = procedure.options(patient);
    const size_t picked = pickOption(options, uniform);
    procedure.record(patient, picked);
    return options[picked].arm;
}

} // namespace evenhand
