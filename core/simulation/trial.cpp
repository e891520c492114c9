#include "core/simulation/trial.h"

#include "core/inference/sequence_level.h"
#include "core/lanes/lane_batch.h"
#include "core/measures/hidden_covariates.h"
#include "core/measures/sequence_tally.h"
#include "core/outcome/biases.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/pilot_trials.h"
#include <algorithm>

namespace evenhand {

namespace {

Indices drawMissingOutcomes(const Study& study, size_t n, std::uint64_t trial) {
    Indices missing;
    if (study.outcome && study.outcome->missing > 0) {
        RandomStream stream({study.seed, "missing"}, trial);
        for (std::uint32_t patient = 0; patient < n; ++patient) {
            if (stream.coarseUniform() < study.outcome->missing) {
                missing.push_back(patient);
            }
        }
    }
    return missing;
}

std::vector<Recording> recordingsOf(const Plan& plan, size_t scenario, const Cancellation& cancellation) {
    std::vector<Recording> recordings{plan.recordingFor(scenario)};
    if (recordings.front().recruiter == Recruiter::Experienced) {
        recordings.clear();
        for (size_t design = 0; design < plan.study.designs.size(); ++design) {
            recordings.push_back(recordingOf(plan, plan.cells[plan.indexOf({scenario, design})], cancellation));
        }
    }
    return recordings;
}

/// Gives each analysis the levels that it asks for, where some were recorded wrongly.
std::vector<AnalysisResult> applyByLevels(
    const std::vector<AnalysisSetup>& analyses, const Patients& patients,
    const std::function<std::vector<AnalysisResult>(const std::vector<AnalysisSetup>&, const Patients&)>& apply) {
    if (&patients.asRecorded() == &patients) {
        return apply(analyses, patients);
    }
    std::vector<AnalysisResult> results(analyses.size());
    for (const LevelsUsed levels : {LevelsUsed::Recorded, LevelsUsed::True}) {
        Indices chosen = firstIndices(results.size());
        std::erase_if(chosen, [&](size_t analysis) { return analyses[analysis].levels != levels; });
        std::vector<AnalysisResult> found =
            apply(valuesAt(analyses, chosen), levels == LevelsUsed::True ? patients : patients.asRecorded());
        for (size_t i = 0; i < chosen.size(); ++i) {
            results[chosen[i]] = std::move(found[i]);
        }
    }
    return results;
}

} // namespace

Trial::Trial(const Plan& plan, size_t scenario, std::uint64_t number, const Cancellation& cancellation)
    : plan_(plan), scenario_(plan.scenarios[scenario]), recordings_(recordingsOf(plan, scenario, cancellation)),
      number_(number), cancellation_(cancellation),
      patients_(plan.source->recruit(plan.study.seed, number, scenario_.n)),
      hiddenCovariates_(drawHiddenCovariates(plan.study.hiddenCovariates.streams, scenario_.n,
                                             {{plan.study.seed, "hidden"}, number})),
      missing_(drawMissingOutcomes(plan.study, scenario_.n, number)) {
    if (!plan.analyses.empty()) {
        latent_ = plan.source->drawOutcomes(patients_, plan.study.seed, number);
    }
}

void Trial::run(const CellPlan& cell, bool withPValues, std::span<double> values, std::span<double> course) const {
    cancellation_.throwIfRequested();
    // If the exact recursion gives the means of the sequence measures, only charts and trials.csv need them for each
    // trial.
    const bool meansAreKnown = cell.hasRecursion && course.empty() && !withPValues;
    const Allocation allocation =
        meansAreKnown ? allocateWithoutMeasures(cell, values) : allocate(cell, values, course);

    const bool lossIsKnown = meansAreKnown && patients_.factors.empty() && patients_.covariates.empty();
    TrialRecord record{.study = plan_.study,
                       .ratio = scenario_.ratio,
                       .balanceSets = plan_.balanceSets,
                       .analyses = plan_.analyses,
                       .truths = scenario_.truths,
                       .targets = scenario_.targets,
                       .patients = patients_,
                       .hiddenCovariates = hiddenCovariates_,
                       .arms = allocation.arms,
                       .recruitersStratum = cell.recruitersStratum,
                       .margins = marginalImbalance(allocation.arms, patients_, scenario_.ratio),
                       .loss = plan_.reportsLoss && !lossIsKnown ? &loss() : nullptr};
    if (latent_) {
        followUp(cell, allocation, withPValues, record);
    }
    writeMeasures(record, plan_.measures, plan_.layout, values);
    if (plan_.detail != Detail::Essentials) {
        const ExperiencedGuesser* guesser = scenario_.pilotTrials->guesserOf(plan_, cell, cancellation_);
        values[plan_.layout.column(Quantity::GuessExperienced)] =
            guesser ? guesser->shareOfRightGuesses(patients_.asRecorded(), allocation.arms)
                    : values[plan_.layout.column(Quantity::GuessInformed)];
    }
}

Allocation Trial::allocationOf(const CellPlan& cell) const {
    const Patients& recorded = patients_.asRecorded();
    return drawAllocation(*cell.procedure.start(recorded), {cell.procedure, recorded, recordingFor(cell)},
                          {cell.allocationKey, number_});
}

Numbers Trial::selectionsIn(const Allocation& allocation) const {
    std::vector<std::int8_t> expected = allocation.guesses;
    if (const double foreknowledge = scenario_.biases.foreknowledge; foreknowledge > 0) {
        RandomStream random({plan_.study.seed, "found out"}, number_);
        for (size_t patient = 0; patient < expected.size(); ++patient) {
            if (random.coarseUniform() < foreknowledge) {
                expected[patient] = allocation.arms[patient] == 0 ? -1 : 1;
            }
        }
    }
    return selectionsOf(expected, scenario_.biases.recruiterError, {{plan_.study.seed, "misjudged"}, number_});
}

Allocation Trial::allocate(const CellPlan& cell, std::span<double> values, std::span<double> course) const {
    const Patients& recorded = patients_.asRecorded();
    SequenceTally tally(scenario_.ratio, scenario_.course, course);
    Allocation allocation = drawAllocation(
        *cell.procedure.start(recorded), {cell.procedure, recorded, recordingFor(cell)}, {cell.allocationKey, number_},
        [&tally](std::span<const Option> options, Arm drawn) { tally.add(options, drawn); });
    writeSequenceTotals(tally.totals(), scenario_.n, plan_.layout, values);
    return allocation;
}

Allocation Trial::allocateWithoutMeasures(const CellPlan& cell, std::span<double> values) const {
    const bool byTable = vectorPathIsOn() && !recordingFor(cell).recruiter && !recordingFor(cell).blocks;
    Allocation allocation =
        byTable ? Allocation{drawByTable(*cell.lanes->counts, scenario_.n, {cell.allocationKey, number_})}
                : allocationOf(cell);
    // The recursion leaves this measure out of a large trial, so it is still simulated.
    values[plan_.layout.column(Quantity::MaxImbalance)] = maxImbalanceOfTwoArms(allocation.arms, scenario_.ratio);
    return allocation;
}

Numbers Trial::shiftsIn(const Allocation& allocation) const {
    const Biases& biases = scenario_.biases;
    return biases.any() ? shiftsOf(selectionsIn(allocation), biases.selection, scenario_.trend, biases.trend)
                        : Numbers();
}

Outcomes Trial::finalOutcomesOf(const Allocation& allocation) const {
    const PatientSource& source = *plan_.source;
    if (!source.outcomeKind) {
        return {};
    }
    const LatentOutcomes latent = latent_ ? latent_ : source.drawOutcomes(patients_, plan_.study.seed, number_);
    return source.outcomeKind->observe(completeOutcomes(latent, allocation.arms, shiftsIn(allocation)), patients_,
                                       plan_.analysisLooks.back());
}

Outcomes Trial::completeOutcomes(const LatentOutcomes& latent, const Arms& arms, const Numbers& shifts) const {
    Outcomes outcomes = latent(arms, scenario_.effects, shifts);
    for (const std::uint32_t patient : missing_) {
        outcomes.response[patient] = notANumber;
    }
    return outcomes;
}

void Trial::followUp(const CellPlan& cell, const Allocation& allocation, bool withPValues, TrialRecord& record) const {
    const Numbers shifts = shiftsIn(allocation);
    const Outcomes complete = completeOutcomes(latent_, allocation.arms, shifts);
    const OutcomeKind& kind = *plan_.source->outcomeKind;
    record.outcomes = kind.observe(complete, patients_, plan_.analysisLooks.back());
    record.results.resize(plan_.analyses.size());
    record.stops.resize(plan_.analyses.size());
    Indices running = firstIndices(plan_.analyses.size());
    for (size_t look = 0; look < plan_.analysisLooks.size() && !running.empty(); ++look) {
        const bool isFinal = look + 1 == plan_.analysisLooks.size();
        const Outcomes interim = isFinal ? Outcomes() : kind.observe(complete, patients_, plan_.analysisLooks[look]);
        const Outcomes& known = isFinal ? record.outcomes : interim;
        const std::vector<AnalysisSetup>& all = plan_.analysesAtLook[look];
        std::vector<AnalysisResult> results =
            running.size() == all.size() ? analyze(all, known, cell, allocation, withPValues)
                                         : analyze(valuesAt(all, running), known, cell, allocation, withPValues);
        const auto events = static_cast<size_t>(std::ranges::count(known.event, 1));
        for (size_t i = 0; i < running.size(); ++i) {
            const bool isForFutility = !isFinal && !results[i].rejected && isFutile(results[i].test, look);
            record.stops[running[i]] = {
                look, plan_.analysisLooks[look].fraction, isForFutility, known.size(), events, known.duration};
            record.results[running[i]] = std::move(results[i]);
        }
        std::erase_if(running, [&record](size_t analysis) {
            return record.results[analysis].rejected || record.stops[analysis].isForFutility;
        });
    }
    if (scenario_.hasSequenceLevels) {
        record.sequenceLevels = sequenceLevelsOf(allocation.arms, shifts);
    }
}

bool Trial::isFutile(const TestResult& test, size_t look) const {
    const Numbers& bounds = plan_.study.stopping->futility;
    // Chances are compared, so that a t statistic counts as the z with the same p-value.
    return !bounds.empty() && test.informative &&
           tCdf(plan_.source->outcomeKind->benefitSign * test.statistic, test.df) < normalCdf(bounds[look]);
}

std::vector<AnalysisResult> Trial::analyze(const std::vector<AnalysisSetup>& analyses, const Outcomes& outcomes,
                                           const CellPlan& cell, const Allocation& allocation, bool withPValues) const {
    const auto analyzeThese = [&](const Patients& entered, const Allocation& theirs) {
        return applyByLevels(analyses, entered,
                             [&](const std::vector<AnalysisSetup>& chosen, const Patients& patients) {
                                 TrialData data(patients, outcomes, cancellation_);
                                 data.mayLackValues = !missing_.empty();
                                 return applyAnalyses(chosen, data, theirs,
                                                      {cell.procedure, recordingFor(cell), cell.reallocationKey,
                                                       number_, cell.lanes.get()},
                                                      !withPValues);
                             });
    };
    if (outcomes.size() == 0) { // The analysis came before the first patient.
        return std::vector<AnalysisResult>(analyses.size(), {.pValue = 1});
    }
    if (outcomes.size() == patients_.size()) {
        return analyzeThese(patients_, allocation);
    }
    const Indices entered = firstIndices(outcomes.size());
    return analyzeThese(patients_.subset(entered), allocation.subset(entered));
}

Numbers Trial::sequenceLevelsOf(const Arms& arms, const Numbers& shifts) const {
    Numbers levels;
    for (const AnalysisSetup& analysis : plan_.analyses) {
        levels.push_back(analysis.hasSequenceLevel() ? sequenceLevel(arms, shifts, outcomeUnitOf(plan_.study), analysis)
                                                     : notANumber);
    }
    return levels;
}

const AtkinsonLoss& Trial::loss() const {
    if (!loss_) {
        loss_.emplace(patients_);
    }
    return *loss_;
}

} // namespace evenhand
