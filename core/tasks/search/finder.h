#pragma once

#include "core/simulation/plan.h"
#include "core/tables/csv_writer.h"
#include "core/tasks/search/desirability.h"
#include "core/tasks/search/search_options.h"

namespace evenhand {

struct Candidate {
    Design design;
    std::vector<Value> values; ///< One per criterion.
    /// The values that it is ranked on. A share of trials that does not differ clearly from the usual one is replaced
    /// by that.
    std::vector<Value> judged;
    int trials = 0;
    double desirability = 0;
    bool meetsLimits = false;
    bool isOnFront = false; ///< Among those that meet the limits and stayed in the search to its end.
};

/// A limit that no candidate meets, alone or together with the other limits, and the best value found for its measure.
struct BindingLimit {
    size_t criterion;
    Value best;
    bool othersAreMet; ///< Whether the best candidate meets the other limits. If so, relaxing this limit is enough.
};

struct FinderReport {
    std::shared_ptr<const Plan> plan; ///< The scenario, with only the analyses that the criteria name.
    ScaledCriteria criteria;
    std::vector<Candidate> candidates; ///< Best first.
    std::vector<Candidate> finalists;  ///< With values from fresh random numbers. Empty until the search ends.
    std::vector<BindingLimit> binding; ///< If no candidate meets the limits.

    /// The criteria of power on which no finalist differs from the usual value.
    Indices unmoved;
    /// If a limit on power binds: the patients with whom the first finalist would meet it.
    std::optional<int> sufficientSize;

    /// The first finalist, and the others whose desirability is too near its own to choose between them.
    Names leaders() const;

    /// One per candidate and criterion, the finalists' first.
    std::vector<Cells> rows() const;
};

/// Returns the study's design search. If it has none, returns a default with a limit on right guesses, and criteria
/// for balance and power. The study must be valid.
DesignSearch designSearchOf(const Study& study);

/// As `designSearchOf`. But with centres, the default limit is on the recruiter whom the Summary shows. If the centre
/// is ticked, every candidate must use the ticked factors.
DesignSearch siteDesignSearchOf(const Study& study);

/// Throws an InputError if the criteria cannot be used. The report has its candidates, with no values.
FinderReport planFinder(const Study& study, const Cancellation& cancellation = {});

/// Searches in rounds. Every candidate first gets a few trials, and later rounds give more to fewer candidates.
FinderReport findDesigns(const Study& study, const SearchOptions<FinderReport>& options = {});

} // namespace evenhand
