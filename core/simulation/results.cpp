#include "core/simulation/results.h"

#include "core/base/descriptive.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr size_t mostKeptValues = 12'000'000;

size_t keptRows(const CellResults& cell) {
    return std::min(cell.trials, cell.firstRows->size() / cell.moments.size());
}

const CellResults* reusableCell(const CellPlan& wanted, size_t trials, size_t rows, const Results* previous) {
    for (size_t i = 0; previous && !previous->plan->isPreview && i < previous->cells.size(); ++i) {
        const CellResults& cell = previous->cells[i];
        if (previous->plan->cells[i].identity == wanted.identity && cell.trials <= trials &&
            keptRows(cell) >= std::min(cell.trials, rows)) {
            return &cell;
        }
    }
    return nullptr;
}

/// The standard error is an upper bound, which is reached if the errors of x and y are perfectly correlated.
Value distanceFromOrigin(const Value& x, const Value& y) {
    const double distance = std::sqrt(x.value * x.value + y.value * y.value);
    const double error = distance > 0 ? (x.value * x.mcSe + y.value * y.mcSe) / distance : 0;
    return {distance, error, x.trials, x.source};
}

} // namespace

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
    const CellResults& results = cells[plan->indexOf(cell)];
    const size_t column = plan->layout.column(measure);
    if (results.findings && !std::isnan(results.findings->exact.means[column])) {
        const ExactResults& exact = results.findings->exact;
        return exactly(summary == Summary::StandardDeviation ? exact.imbalanceSd : exact.means[column]);
    }
    Value result = measure.measure->summarize(results.moments[column], reference.value);
    if (summary == Summary::Bias && reference.mcSe > 0) {
        result.mcSe = std::hypot(result.mcSe, reference.mcSe);
    }
    return result;
}

const Frequencies& Results::frequenciesOf(CellAddress cell, const MeasureRef& measure) const {
    const CellResults& results = cells[plan->indexOf(cell)];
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
    const CellResults& results = cells[plan->indexOf(cell)];
    const size_t column = plan->scenarios[cell.scenario].course.column(series, point);
    const bool exact = results.findings && !results.findings->exact.course.empty();
    return exact ? exactly(results.findings->exact.course[column]) : results.course[column].mean();
}

Numbers Results::perTrial(CellAddress cell, const MeasureRef& measure) const {
    const CellResults& results = cells[plan->indexOf(cell)];
    const double offset =
        measure.measure->summary == Summary::Bias ? plan->referenceOf(cell.scenario, measure).value : 0;
    const size_t column = plan->layout.column(measure);
    if (results.findings && results.findings->quantiles.contains(column)) {
        return results.findings->quantiles.at(column);
    }
    Numbers values(keptRows(results));
    for (size_t trial = 0; trial < values.size(); ++trial) {
        values[trial] = (*results.firstRows)[trial * plan->layout.width() + column] - offset;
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
    return std::ranges::min_element(cells, {}, &CellResults::trials)->trials;
}

bool Results::isComplete() const {
    for (size_t cell = 0; cell < cells.size(); ++cell) {
        if (plan->cells[cell].hasWholeCellWork && !cells[cell].findings) {
            return false;
        }
    }
    return trialsDone() == static_cast<size_t>(plan->study.trials);
}

Results startingResults(std::shared_ptr<const Plan> plan, const Results* previous) {
    const size_t width = plan->layout.width();
    const auto trials = static_cast<size_t>(plan->study.trials);
    const size_t rows = std::min({trials, plan->keptTrials(), mostKeptValues / (plan->cells.size() * width)});
    std::map<size_t, Frequencies> emptyFrequencies;
    for (const MeasureRef& ref : plan->measures) {
        if (ref.measure->summary == Summary::Percentile95) {
            emptyFrequencies.try_emplace(plan->layout.column(ref));
        }
    }
    Results results{std::move(plan)};
    for (const CellPlan& wanted : results.plan->cells) {
        const CellResults* old = reusableCell(wanted, trials, rows, previous);
        const size_t courseWidth =
            results.plan->keptTrials() > 0 ? results.plan->scenarios[wanted.address.scenario].course.width() : 0;
        CellResults cell =
            old ? *old
                : CellResults{0, std::vector<Moments>(width), emptyFrequencies, std::vector<Moments>(courseWidth)};
        if (!old || old->trials < trials || keptRows(*old) != rows) {
            cell.firstRows = std::make_shared<KeptValues>(rows * width);
            if (old) {
                std::copy_n(old->firstRows->begin(), keptRows(cell) * width, cell.firstRows->begin());
            }
        }
        results.cells.push_back(std::move(cell));
    }
    return results;
}

void addTrial(CellResults& cell, std::span<const double> values, std::span<const double> course) {
    for (size_t column = 0; column < course.size(); ++column) {
        cell.course[column].add(course[column]);
    }
    for (auto& [column, frequencies] : cell.frequencies) {
        frequencies.add(values[column]);
    }
    const size_t first = cell.trials++ * values.size();
    const bool kept = first < cell.firstRows->size();
    for (size_t column = 0; column < values.size(); ++column) {
        cell.moments[column].add(values[column]);
        if (kept) {
            (*cell.firstRows)[first + column] = static_cast<float>(values[column]);
        }
    }
}

bool Results::hasDifferences(const Measure& measure) {
    return measure.summary == Summary::Mean || measure.summary == Summary::Share ||
           measure.summary == Summary::OtherShare || measure.summary == Summary::Bias;
}

} // namespace evenhand
