#include "core/simulation/results.h"

#include "core/base/descriptive.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// The standard error is an upper bound, which is reached if the errors of x and y are perfectly correlated.
Value distanceFromOrigin(const Value& x, const Value& y) {
    const double distance = std::sqrt(x.value * x.value + y.value * y.value);
    const double error = distance > 0 ? (x.value * x.mcSe + y.value * y.mcSe) / distance : 0;
    return {distance, error, x.trials, x.source};
}

} // namespace

const TrialTally& Results::tallyOf(CellAddress cell, const MeasureRef& measure) const {
    return measure.measure->isOfAllocation() ? allocationsOf(cell) : outcomesOf(cell);
}

const TrialTally& Results::allocationsOf(CellAddress cell) const {
    return tallies[plan->cells[plan->indexOf(cell)].allocationTally];
}

const TrialTally& Results::outcomesOf(CellAddress cell) const {
    return tallies[plan->cells[plan->indexOf(cell)].outcomeTally];
}

Value Results::value(CellAddress cell, const MeasureRef& measure) const {
    const Summary summary = measure.measure->summary;
    if (summary == Summary::OriginDistance) {
        return distanceFromOrigin(value(cell, measureRef(measure_keys::scaledPredictability)),
                                  value(cell, measureRef(measure_keys::scaledImbalance)));
    }
    if (summary == Summary::Boundary) {
        return exactly(plan->efficacyBounds[measure.index][measure.look]);
    }
    const Value reference = plan->referenceOf(cell.scenario, measure);
    if (summary == Summary::Target) {
        return reference;
    }
    if (summary == Summary::Percentile95) {
        return frequenciesOf(cell, measure).quantile(0.95);
    }
    const TrialTally& results = tallyOf(cell, measure);
    if (measure.measure->isOfFixedUnits()) {
        return results.findings ? results.findings->valueOfSpace(measure.measure->quantity) : Value();
    }
    const size_t column = plan->layout.column(measure);
    if (results.findings && !std::isnan(results.findings->exact.means[column])) {
        const ExactResults& exact = results.findings->exact;
        return exactly(summary == Summary::StandardDeviation ? exact.imbalanceSd : exact.means[column]);
    }
    Value result = measure.measure->summarize(results.momentsOf(column), reference.value);
    if (summary == Summary::Bias && reference.mcSe > 0) {
        result.mcSe = std::hypot(result.mcSe, reference.mcSe);
    }
    return result;
}

const Frequencies& Results::frequenciesOf(CellAddress cell, const MeasureRef& measure) const {
    const TrialTally& results = tallyOf(cell, measure);
    if (measure.measure->quantity == Quantity::Imbalance && results.findings &&
        results.findings->exact.finalImbalance) {
        return *results.findings->exact.finalImbalance;
    }
    return results.frequencies.at(plan->layout.column(measure));
}

bool Results::isInflated(CellAddress cell, const MeasureRef& measure) const {
    if (!plan->isTypeIError(cell.scenario, measure)) {
        return false;
    }
    const Value level = value(cell, measure);
    const auto trials = static_cast<double>(level.trials);
    const double rejections = std::round(level.value * trials);
    return rejections > 0 &&
           1 - betaTail(plan->analyses[measure.index].alpha, rejections, trials - rejections + 1) < 0.001;
}

bool Results::exceedsLevel(CellAddress cell, const MeasureRef& measure) const {
    return isInflated(cell, measure) &&
           value(cell, measure).value >= importantInflation * plan->analyses[measure.index].alpha;
}

bool Results::isPowerOfInvalidTest(CellAddress cell, const MeasureRef& measure) const {
    if (!plan->isPower(cell.scenario, measure)) {
        return false;
    }
    const std::optional<size_t> null = plan->nullScenarioOf(cell.scenario, measure);
    return null && exceedsLevel({*null, cell.design}, measure);
}

Value Results::courseValue(CellAddress cell, size_t series, size_t point) const {
    const TrialTally& results = allocationsOf(cell);
    const size_t column = plan->scenarios[cell.scenario].course.column(series, point);
    const bool exact = results.findings && !results.findings->exact.course.empty();
    return exact ? exactly(results.findings->exact.course[column]) : results.course.meanOf(column);
}

Numbers Results::perTrial(CellAddress cell, const MeasureRef& measure) const {
    const TrialTally& results = tallyOf(cell, measure);
    const double offset =
        measure.measure->summary == Summary::Bias ? plan->referenceOf(cell.scenario, measure).value : 0;
    const size_t column = plan->layout.column(measure);
    if (results.findings && results.findings->quantiles.contains(column)) {
        return results.findings->quantiles.at(column);
    }
    Numbers values = results.keptValuesOf(column);
    for (double& value : values) {
        value -= offset;
    }
    return values;
}

Value Results::difference(CellAddress first, CellAddress second, const MeasureRef& measure) const {
    const Value a = value(first, measure);
    const Value b = value(second, measure);
    if (a.source == Source::Exact || b.source == Source::Exact) {
        return {a.value - b.value, a.mcSe + b.mcSe, a.trials + b.trials,
                a.source == b.source ? a.source : Source::Simulated};
    }
    const auto [fewer, more] = std::minmax(a.trials, b.trials);
    // Only the trials that both cells have are paired. That multiplies the correlation of the two means by this factor.
    const double overlap = std::sqrt(static_cast<double>(fewer) / static_cast<double>(more));
    const double correlation = overlap * correlationOf(perTrial(first, measure), perTrial(second, measure));
    const double variance = a.mcSe * a.mcSe + b.mcSe * b.mcSe - 2 * correlation * a.mcSe * b.mcSe;
    return {a.value - b.value, variance < 0 ? 0 : std::sqrt(variance), fewer};
}

size_t Results::trialsDone() const {
    auto fewest = static_cast<size_t>(plan->study.trials);
    for (size_t index = 0; index < tallies.size(); ++index) {
        if (tallies[index].trials < plan->trialsOf(plan->tallies[index])) {
            fewest = std::min(fewest, tallies[index].trials);
        }
    }
    return fewest;
}

bool Results::isFinal(size_t scenario, const MeasureRef& measure) const {
    const bool mayGrow = plan->study.errorTarget && !plan->isSizedForTarget;
    const size_t wanted = mayGrow ? SIZE_MAX : static_cast<size_t>(plan->study.trials);
    const size_t enough =
        std::min(wanted, measure.measure->isOfAllocation() ? plan->mostMeasuredAllocations : SIZE_MAX);
    return std::ranges::all_of(firstIndices(plan->study.designs.size()), [&](size_t design) {
        return tallyOf({scenario, design}, measure).trials >= enough ||
               value({scenario, design}, measure).source == Source::Exact;
    });
}

bool Results::isComplete() const {
    for (size_t index = 0; index < tallies.size(); ++index) {
        if (plan->tallies[index].hasFindings && !tallies[index].findings) {
            return false;
        }
    }
    return trialsDone() == static_cast<size_t>(plan->study.trials);
}

Results startingResults(std::shared_ptr<const Plan> plan, const Results* previous) {
    std::vector<TrialTally> tallies = previous ? startingTallies(*plan, previous->plan.get(), previous->tallies)
                                               : startingTallies(*plan, nullptr, {});
    return {std::move(plan), std::move(tallies)};
}

bool Results::hasDifferences(const Measure& measure) {
    if (measure.isOfFixedUnits()) {
        return false;
    }
    return measure.summary == Summary::Mean || measure.summary == Summary::Share ||
           measure.summary == Summary::OtherShare || measure.summary == Summary::Bias;
}

} // namespace evenhand
