#include "core/tasks/search/sweep.h"

#include "core/allocation/traits.h"
#include "core/base/checker.h"
#include "core/base/limits.h"
#include "core/outcome/effects.h"
#include "core/simulation/reduced_study.h"
#include "core/tasks/result_files/results_file.h"
#include "core/tasks/search/settings.h"

namespace evenhand {
namespace {

Study studyAt(const SweepReport& report, size_t point) {
    Study study = report.plan->study;
    const std::vector<Setting> settings = settingsOf(study, study.scenarios.front());
    const std::vector<size_t> positions = report.positionsAt(point);
    for (size_t index = 0; index < positions.size(); ++index) {
        const SweepAxis& axis = report.sweep.axes[index];
        if (axis.isOfRatios()) {
            study.scenarios.front().ratio = axis.ratios[positions[index]];
        } else {
            entryOf(settings, axis.setting).set(study, axis.values[positions[index]]);
        }
    }
    return study;
}

/// Runs `action` on the point's study. An InputError is thrown again with the point's values in its message.
template <typename Action>
auto atPoint(const SweepReport& report, size_t point, Action action) {
    try {
        return action(studyAt(report, point));
    } catch (const InputError& error) {
        Names parts;
        for (const Cell& value : report.valuesAt(point)) {
            const std::string& label = report.labels[parts.size()];
            parts.push_back(
                std::visit([&label](const auto& held) { return fmt::format("{} {}", label, held); }, value));
        }
        throw InputError("sweep.settings",
                         fmt::format("{}: {}", fmt::join(parts, ", "), error.problems().front().message));
    }
}

Names checkedLabels(const Sweep& sweep, const std::vector<Setting>& settings) {
    Checker check;
    Names labels;
    check.require(sweep.axes.size() == 1 || (sweep.axes.size() == 2 && sweep.axes[0].setting != sweep.axes[1].setting),
                  "sweep.settings", "Sweep one setting, or two different ones.");
    for (size_t i = 0; i < sweep.axes.size() && check.problems.empty(); ++i) {
        const SweepAxis& axis = sweep.axes[i];
        const std::string place = placeOf("sweep.settings", i);
        if (check.require(contains(keysOf(settings), axis.setting), place + ".setting",
                          fmt::format("This study has no setting {}. {}", inQuotes(axis.setting),
                                      suggestion(axis.setting, keysOf(settings))))) {
            const Setting& setting = entryOf(settings, axis.setting);
            labels.push_back(setting.label);
            check.require(axis.size() > 0 &&
                              std::ranges::adjacent_find(axis.values, std::greater_equal()) == axis.values.end(),
                          place + ".values",
                          axis.isOfRatios() ? "List the ratios, such as [[1, 1], [1, 2]]."
                                            : "List the values in increasing order.");
            check.atMost(axis.size(), limits::sweptValues, place + ".values", "values");
            check.allWithin(axis.values, -1e9, 1e9, place + ".values", "A value");
            check.require(!setting.isWhole ||
                              std::ranges::all_of(axis.values, [](double value) { return value == std::floor(value); }),
                          place + ".values", setting.label + " takes whole numbers.");
        }
    }
    check.throwIfAny();
    return labels;
}

} // namespace

std::vector<size_t> SweepReport::positionsAt(size_t point) const {
    std::vector<size_t> positions;
    for (const SweepAxis& axis : sweep.axes) {
        positions.push_back(point % axis.size());
        point /= axis.size();
    }
    return positions;
}

Cells SweepReport::valuesAt(size_t point) const {
    Cells values;
    for (const size_t position : positionsAt(point)) {
        const SweepAxis& axis = sweep.axes[values.size()];
        values.push_back(axis.isOfRatios() ? Cell(ratioText(axis.ratios[position])) : Cell(axis.values[position]));
    }
    return values;
}

Cells SweepReport::header() const {
    Cells names;
    for (const SweepAxis& axis : sweep.axes) {
        names.emplace_back("swept_" + axis.setting);
    }
    std::ranges::copy(resultHeader(), std::back_inserter(names));
    return names;
}

std::vector<Cells> SweepReport::rows() const {
    std::vector<Cells> all{header()};
    for (size_t point = 0; point < points.size(); ++point) {
        const Cells values = valuesAt(point);
        for (const ResultRow& row : points[point] ? resultRows(*points[point]) : std::vector<ResultRow>()) {
            Cells& cells = all.emplace_back(resultCells(row));
            cells.insert(cells.begin(), values.begin(), values.end());
        }
    }
    return all;
}

Sweep sweepOf(const Study& study) {
    if (study.sweep) {
        return *study.sweep;
    }
    const std::vector<Setting> settings = settingsOf(study, scenarioNamed(study, "", "scenarios"));
    if (study.clusters || allocatesAtOnce(study)) {
        const char* balance = judgesMeans(study) ? measure_keys::variableImbalance : measure_keys::imbalance;
        return {.axes = {{"n", entryOf(settings, "n").usualValues}},
                .measure = {study.analyses.empty() ? balance : measure_keys::rejection}};
    }
    const Setting& first = settings.front();
    return {.axes = {{first.key, first.usualValues}}, .measure = {measure_keys::guessInformed}};
}

SweepReport planSweep(const Study& study, const Cancellation& cancellation) {
    const Study base = onlyScenario(study, study.sweep ? study.sweep->scenario : "", "sweep");
    SweepReport report{sweepOf(study)};
    report.labels = checkedLabels(report.sweep, settingsOf(base, base.scenarios.front()));
    report.plan = makePlan(base, nullptr, cancellation, Detail::MeansOnly);
    report.points.resize(report.sweep.axes.front().size() *
                         (report.sweep.axes.size() > 1 ? report.sweep.axes[1].size() : 1));
    if (report.points.size() * base.designs.size() > limits::sweptCells) {
        throw InputError("sweep.settings",
                         fmt::format("That makes more than {} pairs of point and design. Use fewer values or designs.",
                                     limits::sweptCells));
    }
    Outline last;
    for (size_t point = 0; point < report.points.size(); ++point) {
        cancellation.throwIfRequested();
        last = atPoint(report, point, outlineOf);
    }
    // The measure is looked up at the last point. Exact type I errors need a bias, which only the sweep may introduce.
    report.measure = last.measureNamed(report.sweep.measure, "sweep.measure");
    return report;
}

SweepReport runSweep(const Study& study, const SearchOptions<SweepReport>& options) {
    SweepReport report = planSweep(study, options.cancellation);
    const auto points = static_cast<double>(report.points.size());
    for (int done = 0; done < study.trials;) {
        const int trials = std::min(study.trials, std::max(50, 4 * done));
        for (size_t point = 0; point < report.points.size(); ++point) {
            report.points[point] = atPoint(report, point, [&](Study varied) {
                varied.trials = trials;
                return std::make_shared<const Results>(
                    options.meansOf(varied, report.points[point].get(), *report.plan));
            });
            if (options.onProgress) {
                options.onProgress(report,
                                   (done + (trials - done) * static_cast<double>(point + 1) / points) / study.trials);
            }
        }
        done = trials;
    }
    return report;
}

} // namespace evenhand
