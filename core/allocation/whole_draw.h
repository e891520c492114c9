#pragma once

#include "core/allocation/catalogue.h"
#include "core/base/distributions.h"
#include "core/base/random_stream.h"

namespace evenhand {

/// The allocations that a design can give to one set of units.
struct AllocationSpace {
    double allocations = notANumber;
    bool isExact = true; ///< Otherwise all of this is estimated from a sample.
    Numbers sameArm;     ///< Units by units: the probability that two share an arm.
    double pairDistance = notANumber;
    // These describe a constrained design.
    double cutoff = notANumber;
    double candidates = notANumber; ///< The allocations in the ratio that meet the limits.
    double binWidth = 0;
    Numbers scoreShares; ///< Of the candidates, in bins from 0. The highest scores lie beyond the last bin.
};

/// A design that sees all its units at once, made ready for them. Safe to use from many threads.
class WholeDraw {
public:
    virtual ~WholeDraw() = default;

    /// Every allocation that it allows is equally likely.
    virtual void draw(RandomStream& stream, std::span<Arm> arms) const = 0;
    virtual bool allows(const Arms& arms) const = 0;
    /// How many allocations it allows. It may be an estimate.
    virtual double count() const = 0;
    /// Visits them all, unless they are more than `most` or are not known one by one. Returns whether it did.
    virtual bool visitAll(size_t most, const std::function<void(const Arms&)>& visit) const = 0;
    /// It may take a moment.
    virtual AllocationSpace space() const = 0;

    Strata blocks; ///< The pairs, or else the strata.
};

/// The variables that a design balances. The units are sorted by their values, so that nothing depends on a file's
/// order.
struct UnitColumns {
    Indices order;                ///< The position of each sorted unit among the given ones.
    Strata strata;                ///< Of the sorted units, so each stratum is one run of them.
    std::vector<Numbers> columns; ///< Each covariate, and then an indicator for each level of each factor.
    /// Per column, its variable's place among the design's covariates and then its factors.
    std::vector<size_t> variableOfColumn;
    std::vector<bool> isFirstLevel; ///< Such a column is not scored.
    std::uint64_t hash = 0;         ///< Of the sorted values.

    /// The scored columns, each divided by its SD.
    std::vector<Numbers> standardizedColumns() const;
    /// Columns in which the Euclidean distance is the Mahalanobis distance. Redundant ones are dropped.
    std::vector<Numbers> whitenedColumns() const;
    /// Turns values of the sorted units into those of the given ones.
    Strata inGivenOrder(const Strata& sorted) const;
};

using WholeDrawMaker = std::function<std::shared_ptr<const WholeDraw>(const UnitColumns&)>;

/// It keeps what `make` returns for as long as the same units may come again.
Allocator allocatorAtOnce(const std::string& method, const DesignSetup& setup, const WholeDrawMaker& make);

/// The design needs a variable, and fewer columns than its units can tell apart.
std::optional<Problem> checkColumnsToBalance(const DesignSetup& setup);

/// Empty for a design that allocates one unit at a time, unless it has two arms and depends only on counts.
std::optional<AllocationSpace> allocationSpaceOf(const Allocator& allocator, const Patients& units, size_t arms);

/// Adds 1 for each pair of units that share an arm.
void countSharedArms(const Arms& arms, Numbers& counts);

} // namespace evenhand
