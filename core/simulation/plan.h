#pragma once

#include "core/allocation/allocation.h"
#include "core/base/random_stream.h"
#include "core/simulation/outline.h"
#include "core/simulation/patient_source.h"
#include <algorithm>

namespace evenhand {

struct LaneDesign;

/// One design in one scenario.
struct CellAddress {
    size_t scenario = 0;
    size_t design = 0;
};

struct CellPlan {
    CellAddress address;
    Allocator procedure;
    std::shared_ptr<const LaneDesign> lanes; ///< Null if the vector path does not cover the design.
    Recording recording;                     ///< It lacks the experienced guesser, which `recordingOf` adds.
    FactorSet recruitersStratum;             ///< The centre, if there is one, and the design's factors.
    /// Whether one centre's patients show all that the procedure goes by. The experienced recruiter is then the
    /// informed one.
    bool centreSeesAll;
    StreamKey allocationKey;
    StreamKey reallocationKey;
    bool hasRecursion;          ///< Whether `exactResults` gives its measures of the sequence.
    size_t allocationTally = 0; ///< Scenarios of one size and ratio share it.
    size_t outcomeTally = 0;
    bool hasFixedUnits = false; ///< Every trial allocates the file's own clusters.
};

/// A cell's results are added up in two tallies: the measures of its allocations, and those of its outcomes.
struct TallyPlan {
    size_t cell; ///< The first cell that has it.
    bool isOfAllocation;
    bool hasFindings;     ///< Whether something is calculated for it as a whole, besides its trials.
    std::string identity; ///< Equal for two tallies whose trials give the same numbers.
};

/// `MeansOnly` skips the bias maps and the values of single trials. Searches use it, since they run many plans.
/// `Essentials` also leaves out the experienced recruiter, whose rule takes long to learn for many designs, and the
/// measures of the targets.
enum class Detail { Full, MeansOnly, Essentials };

/// A valid study made ready to run: files read, models fitted, designs prepared. Threads share it unchanged.
struct Plan : Outline {
    std::shared_ptr<const PatientSource> source;
    std::vector<CellPlan> cells; ///< By scenario, then design.
    std::vector<TallyPlan> tallies;
    /// The scenarios of each size and ratio. Those of one group have the same patients and the same allocations.
    std::vector<Indices> groups;
    std::vector<MeasureRef> allocationMeasures; ///< This and the next divide `measures` between them.
    std::vector<MeasureRef> outcomeMeasures;
    /// Further trials only give the outcomes, which need many more trials than balance and guessing do.
    size_t mostMeasuredAllocations = SIZE_MAX;
    std::vector<Numbers> efficacyBounds; ///< Per analysis and look. Empty with no stopping rule.
    /// Per look, the analyses with the level at which their statistic reaches that look's bound.
    std::vector<std::vector<AnalysisSetup>> analysesAtLook;
    Detail detail = Detail::Full;
    bool isPreview = false;
    /// Its number of trials was worked out to meet the study's error target, so few if any will be added.
    bool isSizedForTarget = false;

    /// Box plots and charts against patient number use no more trials than this.
    size_t keptTrials() const { return detail == Detail::Full ? 5000 : 0; }

    size_t trialsOf(const TallyPlan& tally) const {
        return std::min(static_cast<size_t>(study.trials), tally.isOfAllocation ? mostMeasuredAllocations : SIZE_MAX);
    }
    size_t indexOf(CellAddress cell) const { return cell.scenario * study.designs.size() + cell.design; }
};

/// Validates the study and prepares it to run. It reuses the patient source of `previous` if it can. Throws an
/// InputError with every problem of the study, or with the first problem of its data file.
std::shared_ptr<const Plan> makePlan(const Study& study, const Plan* previous = nullptr,
                                     const Cancellation& cancellation = {}, Detail detail = Detail::Full,
                                     size_t threads = 1);

/// As `makePlan`, but quick and rough. It does not wait for a target that takes long to find, and it uses fewer trials
/// for the experienced recruiter and the course of recruitment. Its results can be shown until the whole plan is ready,
/// and no run carries on from them.
std::shared_ptr<const Plan> makePreviewPlan(const Study& study, const Plan* previous, const Cancellation& cancellation);

/// Returns the key of a design's random streams. It depends on the method and the factors, but not on the name,
/// position or parameters. So renaming or adding a design changes no result, and results vary smoothly with a
/// parameter.
StreamKey designStreamKey(std::uint64_t seed, std::string_view use, const Design& design);

/// Throws an InputError if an analysis would fit more terms than the limit.
void checkModelSizes(const std::vector<AnalysisSetup>& analyses, const PatientSchema& schema);

} // namespace evenhand
