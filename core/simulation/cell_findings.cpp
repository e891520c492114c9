#include "core/simulation/cell_findings.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/inference/sequence_level.h"
#include "core/outcome/biases.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/pilot_trials.h"
#include "core/simulation/trial.h"

#include <algorithm>

namespace evenhand {
namespace {

constexpr size_t mostEnumerated = 70'000;
constexpr size_t sequencesPerMap = 1000;
constexpr size_t quantileCount = 4001;

struct Sequence {
    Arms arms;
    Numbers selections;
    double probability = 0;
};

/// Enumerates all allocation sequences. Returns none if there are too many, or if the sequence or its shifts depend on
/// the patients or on the recruiter's errors.
std::vector<Sequence> everySequence(const Plan& plan, const CellPlan& cell, const Cancellation& cancellation) {
    const ScenarioPlan& scenario = plan.scenarios[cell.address.scenario];
    const Design& design = plan.study.designs[cell.address.design];
    std::vector<Sequence> sequences;
    const Recruiter recruiter = scenario.biases.recruiter;
    const bool guessesByCentre =
        recruiter == Recruiter::Centre || (recruiter == Recruiter::Experienced && plan.centre && !cell.centreSeesAll);
    if (!usesPatients(design) && !guessesByCentre && scenario.biases.recruiterError == 0 &&
        scenario.biases.foreknowledge == 0) {
        enumerateAllocations(
            cell.procedure, plan.source->recruit(0, 0, scenario.n), recordingOf(plan, cell, cancellation),
            mostEnumerated, cancellation, [&sequences](const Allocation& allocation, double probability) {
                sequences.push_back(
                    {allocation.arms, {allocation.guesses.begin(), allocation.guesses.end()}, probability});
            });
    }
    return sequences;
}

std::vector<Sequence> sampledSequences(const Plan& plan, const CellPlan& cell, const Cancellation& cancellation) {
    std::vector<Sequence> sequences;
    for (size_t number = 0; number < sequencesPerMap; ++number) {
        cancellation.throwIfRequested();
        const Trial trial(plan, cell.address.scenario, number, cancellation);
        const Allocation allocation = trial.allocationOf(cell);
        sequences.push_back({allocation.arms, trial.selectionsIn(cell, allocation)});
    }
    return sequences;
}

Numbers quantilesOf(std::vector<std::pair<double, double>> weighted) {
    std::ranges::sort(weighted);
    Numbers quantiles;
    double below = 0;
    for (const auto& [value, probability] : weighted) {
        for (below += probability; quantiles.size() < quantileCount &&
                                   static_cast<double>(quantiles.size()) + 0.5 <= below * quantileCount;) {
            quantiles.push_back(value);
        }
    }
    return quantiles;
}

class SequenceLevels {
public:
    SequenceLevels(const Plan& plan, const CellPlan& cell, const Cancellation& cancellation)
        : plan_(plan), cell_(cell), scenario_(plan.scenarios[cell.address.scenario]), cancellation_(cancellation),
          every_(everySequence(plan, cell, cancellation)) {}

    void addTo(CellFindings& findings) {
        for (size_t analysis = 0; analysis < plan_.analyses.size(); ++analysis) {
            if (plan_.analyses[analysis].hasSequenceLevel()) {
                if (!every_.empty()) {
                    addExact(analysis, findings);
                }
                if (!findings.biasMap && plan_.detail == Detail::Full) {
                    findings.biasMap = mapOf(analysis);
                }
            }
        }
    }

private:
    double levelOf(const Sequence& sequence, size_t analysis, double selection, double trend) {
        cancellation_.throwIfRequested();
        return calculator_.sequenceLevel(sequence.arms,
                                         shiftsOf(sequence.selections, selection, scenario_.trend, trend),
                                         outcomeUnitOf(plan_.study), plan_.analyses[analysis]);
    }

    void addExact(size_t analysis, CellFindings& findings) {
        const size_t column = plan_.layout.column(Quantity::SequenceLevel, analysis);
        double& mean = findings.exact.means[column] = 0;
        double& keeping = findings.exact.means[plan_.layout.column(Quantity::KeepsLevel, analysis)] = 0;
        std::vector<std::pair<double, double>> weighted;
        for (const Sequence& sequence : every_) {
            const double level = levelOf(sequence, analysis, scenario_.biases.selection, scenario_.biases.trend);
            mean += sequence.probability * level;
            keeping += keepsLevel(level, plan_.analyses[analysis]) ? sequence.probability : 0;
            weighted.emplace_back(level, sequence.probability);
        }
        findings.quantiles[column] = quantilesOf(weighted);
    }

    /// Returns five values from 0 to twice `own`. If `own` is 0, they run from 0 to `otherwise` SDs.
    Numbers gridAround(double own, double otherwise) const {
        const double middle = own != 0 ? own : otherwise * outcomeUnitOf(plan_.study) / 2;
        return {0, middle / 2, middle, 1.5 * middle, 2 * middle};
    }

    BiasMap mapOf(size_t analysis) {
        const bool exact = !every_.empty() && every_.size() <= 4 * sequencesPerMap;
        const std::vector<Sequence> sequences = exact ? every_ : sampledSequences(plan_, cell_, cancellation_);
        BiasMap map{analysis, gridAround(scenario_.biases.selection, 0.6), gridAround(scenario_.biases.trend, 2)};
        for (const double trend : map.trends) {
            for (const double selection : map.selections) {
                Moments sampled;
                double mean = 0;
                for (const Sequence& sequence : sequences) {
                    const double level = levelOf(sequence, analysis, selection, trend);
                    sampled.add(level);
                    mean += sequence.probability * level;
                }
                map.levels.push_back(exact ? exactly(mean) : sampled.mean());
            }
        }
        return map;
    }

    const Plan& plan_;
    const CellPlan& cell_;
    const ScenarioPlan& scenario_;
    const Cancellation& cancellation_;
    std::vector<Sequence> every_;
    LevelCalculator calculator_;
};

} // namespace

Value CellFindings::valueOfSpace(Quantity quantity) const {
    if (!space) {
        return {};
    }
    Interval sameArm;
    const auto units = static_cast<size_t>(std::lround(std::sqrt(space->sameArm.size())));
    for (size_t first = 0; first < units; ++first) {
        for (size_t second = 0; second < first; ++second) {
            sameArm.include(space->sameArm[first * units + second]);
        }
    }
    const std::array values{space->allocations, sameArm.lower, sameArm.upper, space->cutoff, space->pairDistance};
    const double value = values.at(static_cast<size_t>(quantity) - static_cast<size_t>(Quantity::Allocations));
    return space->isExact ? exactly(value) : Value{value};
}

CellFindings findingsOf(const Plan& plan, const TallyPlan& tally, const Cancellation& cancellation) {
    const CellPlan& cell = plan.cells[tally.cell];
    const ScenarioPlan& scenario = plan.scenarios[cell.address.scenario];
    CellFindings findings{{Numbers(plan.layout.width(), notANumber)}};
    if (tally.isOfAllocation && cell.hasFixedUnits && plan.detail == Detail::Full) {
        findings.space =
            allocationSpaceOf(cell.procedure, plan.source->recruit(0, 0, scenario.n), scenario.ratio.size());
    }
    if (tally.isOfAllocation && cell.hasRecursion) {
        findings.exact = exactResults({cell.procedure.countRule, scenario.ratio, scenario.n, plan.study.looks,
                                       plan.layout, scenario.course, !plan.source->schema.allVariables().empty()},
                                      cancellation);
        if (cell.centreSeesAll) {
            Numbers& means = findings.exact.means;
            means[plan.layout.column(Quantity::GuessExperienced)] = means[plan.layout.column(Quantity::GuessInformed)];
        }
    } else if (!tally.isOfAllocation) {
        SequenceLevels(plan, cell, cancellation).addTo(findings);
    }
    return findings;
}

} // namespace evenhand
