#include "core/simulation/trial.h"

#include "core/lanes/lane_batch.h"
#include "core/measures/hidden_covariates.h"
#include "core/measures/sequence_tally.h"
#include "core/outcome/biases.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/pilot_trials.h"
#include <algorithm>
#include <numeric>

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

bool outcomesDependOnArms(const ScenarioPlan& scenario) {
    return scenario.biases.selection != 0 ||
           std::ranges::adjacent_find(scenario.effects, std::not_equal_to()) != scenario.effects.end();
}

size_t eventsIn(const Outcomes& outcomes) {
    return std::accumulate(outcomes.event.begin(), outcomes.event.end(), 0U);
}

} // namespace

Trial::Trial(const Plan& plan, size_t scenario, std::uint64_t number, const Cancellation& cancellation)
    : plan_(plan), number_(number), cancellation_(cancellation),
      patients_(plan.source->recruit(plan.study.seed, number, plan.scenarios[scenario].n)),
      missing_(drawMissingOutcomes(plan.study, patients_.size(), number)) {}

Allocation Trial::allocationOf(const CellPlan& cell) const {
    const Recording recording = recordingOf(plan_, cell, cancellation_);
    const RandomStream stream(cell.allocationKey, number_);
    if (cell.hasRecursion && vectorPathIsOn() && !recording.recruiter && !recording.blocks) {
        return {drawByTable(*cell.lanes->counts, patients_.size(), stream)};
    }
    const Patients& recorded = patients_.asRecorded();
    return drawAllocation(*cell.procedure.start(recorded), {cell.procedure, recorded, recording}, stream);
}

TrialRecord Trial::recordOf(const CellPlan& cell, const Arms& arms) const {
    const ScenarioPlan& scenario = scenarioOf(cell);
    return {.study = plan_.study,
            .ratio = scenario.ratio,
            .balanceSets = plan_.balanceSets,
            .analyses = plan_.analyses,
            .truths = scenario.truths,
            .targets = scenario.targets,
            .patients = patients_,
            .hiddenCovariates = hiddenCovariates_,
            .arms = arms,
            .recruitersStratum = cell.recruitersStratum};
}

Allocation Trial::measure(const CellPlan& cell, bool withEveryValue, std::span<double> values,
                          std::span<double> course) const {
    cancellation_.throwIfRequested();
    const ScenarioPlan& scenario = scenarioOf(cell);
    const Patients& recorded = patients_.asRecorded();
    // If the exact recursion gives the means of the sequence measures, only charts and trials.csv need them for each
    // trial.
    const bool meansAreKnown = cell.hasRecursion && course.empty() && !withEveryValue;
    Allocation allocation;
    if (meansAreKnown) {
        allocation = allocationOf(cell);
        // The recursion leaves this measure out of a large trial, so it is still simulated.
        values[plan_.layout.column(Quantity::MaxImbalance)] = maxImbalanceOfTwoArms(allocation.arms, scenario.ratio);
    } else {
        const Recording recording = recordingOf(plan_, cell, cancellation_);
        const size_t arms = scenario.ratio.size();
        Numbers chances(scenario.n * arms);
        const auto noteChances = [next = chances.data(), arms](std::span<const Option> options, Arm) mutable {
            findChancesOfArms(options, {next, arms});
            next += arms;
        };
        allocation = drawAllocation(*cell.procedure.start(recorded), {cell.procedure, recorded, recording},
                                    {cell.allocationKey, number_}, noteChances);
        writeSequenceTotals(totalsOfSequence(allocation.arms, chances, scenario.ratio, scenario.course, course),
                            scenario.n, plan_.layout, values);
    }

    if (hiddenCovariates_.empty() && !plan_.study.hiddenCovariates.streams.empty()) {
        hiddenCovariates_ = drawHiddenCovariates(plan_.study.hiddenCovariates.streams, scenario.n,
                                                 {{plan_.study.seed, "hidden"}, number_});
    }
    const bool lossIsKnown = meansAreKnown && patients_.factors.empty() && patients_.covariates.empty();
    TrialRecord record = recordOf(cell, allocation.arms);
    record.margins = marginalImbalance(allocation.arms, patients_, scenario.ratio);
    record.loss = plan_.reportsLoss && !lossIsKnown ? &loss() : nullptr;
    writeMeasures(record, plan_.allocationMeasures, plan_.layout, values);
    if (plan_.detail != Detail::Essentials) {
        const ExperiencedGuesser* guesser = scenario.pilotTrials->guesserOf(plan_, cell, cancellation_);
        values[plan_.layout.column(Quantity::GuessExperienced)] =
            guesser ? guesser->shareOfRightGuesses(recorded, allocation.arms)
                    : values[plan_.layout.column(Quantity::GuessInformed)];
    }
    return allocation;
}

void Trial::analyze(const CellPlan& cell, const Allocation& allocation, bool withPValues,
                    std::optional<FollowUp>& followUp, LevelCalculator& calculator, std::span<double> values) const {
    const ScenarioPlan& scenario = scenarioOf(cell);
    const Numbers shifts = shiftsIn(cell, allocation);
    if (!followUp || outcomesDependOnArms(scenario)) {
        followUp.emplace(plan_, patients_, completeOutcomes(cell, allocation.arms, shifts), !missing_.empty(),
                         cancellation_);
    }
    TrialRecord record = recordOf(cell, allocation.arms);
    const Outcomes& last = followUp->at(plan_.analysisLooks.size() - 1).outcomes();
    record.events = eventsIn(last);
    record.duration = last.duration;
    analyzeEachLook(cell, allocation, withPValues, *followUp, record);
    if (scenario.hasSequenceLevels) {
        record.sequenceLevels = sequenceLevelsOf(allocation.arms, shifts, calculator);
    }
    writeMeasures(record, plan_.outcomeMeasures, plan_.layout, values);
}

Numbers Trial::selectionsIn(const CellPlan& cell, const Allocation& allocation) const {
    const Biases& biases = scenarioOf(cell).biases;
    std::vector<std::int8_t> expected = allocation.guesses;
    if (biases.foreknowledge > 0) {
        RandomStream random({plan_.study.seed, "found out"}, number_);
        for (size_t patient = 0; patient < expected.size(); ++patient) {
            if (random.coarseUniform() < biases.foreknowledge) {
                expected[patient] = allocation.arms[patient] == 0 ? -1 : 1;
            }
        }
    }
    return selectionsOf(expected, biases.recruiterError, {{plan_.study.seed, "misjudged"}, number_});
}

Numbers Trial::shiftsIn(const CellPlan& cell, const Allocation& allocation) const {
    const ScenarioPlan& scenario = scenarioOf(cell);
    const Biases& biases = scenario.biases;
    return biases.any() ? shiftsOf(selectionsIn(cell, allocation), biases.selection, scenario.trend, biases.trend)
                        : Numbers();
}

Outcomes Trial::finalOutcomesOf(const CellPlan& cell, const Allocation& allocation) const {
    const OutcomeKind* kind = plan_.source->outcomeKind;
    if (!kind) {
        return {};
    }
    return kind->observe(completeOutcomes(cell, allocation.arms, shiftsIn(cell, allocation)), patients_,
                         plan_.analysisLooks.back());
}

Outcomes Trial::outcomesAtStopOf(const CellPlan& cell, const Allocation& allocation, size_t analysis) const {
    FollowUp followUp(plan_, patients_, completeOutcomes(cell, allocation.arms, shiftsIn(cell, allocation)),
                      !missing_.empty(), cancellation_);
    TrialRecord record = recordOf(cell, allocation.arms);
    analyzeEachLook(cell, allocation, false, followUp, record);
    return followUp.at(record.stops[analysis].look).outcomes();
}

Outcomes Trial::completeOutcomes(const CellPlan& cell, const Arms& arms, const Numbers& shifts) const {
    if (!latent_) {
        latent_ = plan_.source->drawOutcomes(patients_, plan_.study.seed, number_);
    }
    Outcomes outcomes = latent_(arms, scenarioOf(cell).effects, shifts);
    for (const std::uint32_t patient : missing_) {
        outcomes.response[patient] = notANumber;
    }
    return outcomes;
}

void Trial::analyzeEachLook(const CellPlan& cell, const Allocation& allocation, bool withPValues, FollowUp& followUp,
                            TrialRecord& record) const {
    const Recording recording = recordingOf(plan_, cell, cancellation_);
    const Reallocation reallocation{cell.procedure, recording, cell.reallocationKey, number_, cell.lanes.get()};
    record.results.resize(plan_.analyses.size());
    record.stops.resize(plan_.analyses.size());
    Indices running = firstIndices(plan_.analyses.size());
    for (size_t look = 0; look < plan_.analysisLooks.size() && !running.empty(); ++look) {
        const bool isFinal = look + 1 == plan_.analysisLooks.size();
        const TrialAtLook& trial = followUp.at(look);
        const std::vector<AnalysisSetup>& all = plan_.analysesAtLook[look];
        std::vector<AnalysisResult> results =
            running.size() == all.size()
                ? trial.analyze(all, allocation, reallocation, !withPValues)
                : trial.analyze(valuesAt(all, running), allocation, reallocation, !withPValues);
        const Outcomes& known = trial.outcomes();
        const size_t events = isFinal ? record.events : eventsIn(known);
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
}

bool Trial::isFutile(const TestResult& test, size_t look) const {
    const Numbers& bounds = plan_.study.stopping->futility;
    // Chances are compared, so that a t statistic counts as the z with the same p-value.
    return !bounds.empty() && test.informative &&
           tCdf(plan_.source->outcomeKind->benefitSign * test.statistic, test.df) < normalCdf(bounds[look]);
}

Numbers Trial::sequenceLevelsOf(const Arms& arms, const Numbers& shifts, LevelCalculator& calculator) const {
    Numbers levels;
    for (const AnalysisSetup& analysis : plan_.analyses) {
        levels.push_back(analysis.hasSequenceLevel()
                             ? calculator.sequenceLevel(arms, shifts, outcomeUnitOf(plan_.study), analysis)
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
