#pragma once

#include "core/advice/advice.h"
#include "core/simulation/plan.h"
#include "core/tables/csv_writer.h"
#include "core/tasks/search/search_options.h"
#include "core/tasks/search/textbook_size.h"

namespace evenhand {

struct NeededSize {
    size_t design = 0;
    size_t analysis = 0;   ///< Among the plan's.
    double n = notANumber; ///< Events, or patients in whole rounds of the ratio. Not a number until it is known.
    Interval interval;     ///< 95%, for the Monte Carlo error.
    std::string failure;   ///< Why there is no answer.
    double typeIError = notANumber; ///< Near that size. Not a number if no scenario can show it.
    bool exceedsLevel = false;      ///< The power then comes partly from false rejections.
};

struct SampleSizeReport {
    double power = 0;
    std::shared_ptr<const Plan> plan;
    SizeUnit unit = SizeUnit::Patients;
    int presentSize = 0; ///< The scenario's own patients or target of events. It is 0 if there is no such target.
    std::vector<NeededSize> sizes;
    std::vector<TextbookSize> textbook; ///< Per analysis of the plan, rounded like the sizes.
    std::vector<Advice> warnings;       ///< At the scenario's own size.

    std::vector<Cells> rows() const;

    /// For an analysis whose null hypothesis is true. It has no entry in `sizes`.
    std::string whyNoPower(size_t analysis) const;

    /// The largest of the designs' sizes, or nothing if one has none or exceeds its level. The scenario's own size
    /// stands for any that is within Monte Carlo error of it.
    std::optional<int> sizeForEveryDesign(size_t analysis) const;
};

/// Whether a search may aim at this power.
inline bool isReachablePower(double power) {
    return power >= 0.5 && power <= 0.99;
}

/// Returns the report without any sample sizes yet. Throws an InputError if the study does not allow the search.
SampleSizeReport planSampleSizes(const Study& study, const Cancellation& cancellation = {});

/// Finds the sample size for each design and analysis. Pilot runs give a rough size. Five or more sizes near it are
/// then simulated with independent random numbers, and a probit regression of power on √n is solved for the goal.
SampleSizeReport findSampleSizes(const Study& study, const SearchOptions<SampleSizeReport>& options = {});

} // namespace evenhand
