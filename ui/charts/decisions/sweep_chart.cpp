#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/tables/cell_text.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

namespace evenhand {
namespace {

Value sweptValue(const SweepReport& report, size_t point, size_t design) {
    const SharedResults& results = report.points[point];
    return results && results->plan->reportsIn(0, report.measure) ? results->value({0, design}, report.measure)
                                                                  : Value();
}

/// Returns the measure's label. A sweep of the effect may include no effect, so power is then called "Rejections".
QString sweptLabel(const SweepReport& report) {
    const bool sweepsEffect = std::ranges::count(report.sweep.axes, "effect", &SweepAxis::setting) > 0;
    return sweepsEffect && report.measure.measure->isPower()
               ? Text::tr("Rejections (%): %1").arg(measureSubject(*report.plan, report.measure))
               : measureLabel(*report.plan, 0, report.measure);
}

QString sweptText(const SweepAxis& axis, size_t position, int digits = 6) {
    return axis.isOfRatios() ? toQt(ratioText(axis.ratios[position]))
                             : QString::number(axis.values[position], 'g', digits);
}

QStringList sweptTexts(const SweepAxis& axis) {
    QStringList texts;
    for (size_t position = 0; position < axis.size(); ++position) {
        texts.append(sweptText(axis, position, 4));
    }
    return texts;
}

QString sweptHover(const SweepReport& report, size_t point, size_t design) {
    QStringList parts{toQt(report.plan->study.designs[design].name)};
    const std::vector<size_t> positions = report.positionsAt(point);
    for (size_t axis = 0; axis < positions.size(); ++axis) {
        parts.append(toQt(report.labels[axis]) + " " + sweptText(report.sweep.axes[axis], positions[axis]));
    }
    return parts.join(", ") + "\n" +
           valueWithInterval(sweptValue(report, point, design), report.measure.measure->percent);
}

void addSweptNumbers(Chart& chart, const SweepReport& report, size_t point, size_t design) {
    if (report.points[point]) {
        const Cells values = report.valuesAt(point);
        Cells& row =
            chart.numbers.emplace_back(resultCells(resultRow(*report.points[point], {0, design}, report.measure)));
        row.insert(row.begin(), values.begin(), values.end());
    }
}

/// The success of guessing by chance depends on the ratio, so one line cannot show it.
bool referenceMoves(const SweepReport& report) {
    return report.sweep.axes[0].isOfRatios() && report.measure.measure->isShareOfGuesses();
}

void addSweptCurves(ChartBuilder& builder, const SweepReport& report) {
    Chart& chart = builder.chart;
    const SweepAxis& axis = report.sweep.axes[0];
    const Indices positions = firstIndices(axis.size());
    const Numbers values = axis.isOfRatios() ? Numbers(positions.begin(), positions.end()) : axis.values;
    const bool percent = report.measure.measure->percent;
    const double scale = percent ? 100 : 1;
    Panel panel{.x = {.label = toQt(report.labels[0])}, .y = builder.axisFor(report.measure, sweptLabel(report))};
    if (axis.isOfRatios()) {
        panel.x.categories = sweptTexts(axis);
    } else {
        std::ranges::transform(values, std::back_inserter(panel.x.ticks),
                               [](double value) { return toDigits(value, 3); });
        panel.x.include = {values.front(), values.back()};
    }
    if (const auto reference = builder.referenceFor(report.measure, Reference::AtY);
        reference && !referenceMoves(report)) {
        panel.references.push_back(*reference);
    }
    size_t steepest = 0;
    const auto change = [&](size_t design) {
        return std::abs(sweptValue(report, values.size() - 1, design).value - sweptValue(report, 0, design).value);
    };
    for (size_t design = 0; design < builder.designs; ++design) {
        Line& line = panel.lines.emplace_back(Line{design});
        for (size_t point = 0; point < values.size(); ++point) {
            if (const Value value = sweptValue(report, point, design); !std::isnan(value.value)) {
                builder.noteSource(value, builder.results.tallyOf({0, design}, report.measure));
                line.points.emplace_back(values[point], scale * value.value);
                panel.points.push_back({design,
                                        line.points.back(),
                                        {},
                                        {scale * value.interval().lower, scale * value.interval().upper},
                                        sweptHover(report, point, design)});
                addSweptNumbers(chart, report, point, design);
            }
        }
        steepest = change(design) > change(steepest) ? design : steepest;
    }
    if (referenceMoves(report)) {
        chart.notes.append(Text::tr("Always guessing the largest arm succeeds as often as its share of the patients, "
                                    "so that level changes with the ratio."));
    }
    chart.hasLegend = true;
    chart.panels.push_back(panel);
    chart.sentence = Text::tr("With %1, “%6” is %2 at %3 and %4 at %5.")
                         .arg(builder.designName(steepest), valueText(sweptValue(report, 0, steepest), percent),
                              sweptText(axis, 0), valueText(sweptValue(report, values.size() - 1, steepest), percent),
                              sweptText(axis, values.size() - 1), sweptLabel(report).remove(" (%)"));
}

void addSweptMap(ChartBuilder& builder, const SweepReport& report, size_t design) {
    Chart& chart = builder.chart;
    const bool percent = report.measure.measure->percent;
    Panel panel{.x = {.label = toQt(report.labels[0])}};
    panel.x.categories = sweptTexts(report.sweep.axes[0]);
    for (const QString& value : sweptTexts(report.sweep.axes[1])) {
        panel.y.categories.prepend(toQt(report.labels[1]) + " " + value);
    }
    Value lowest;
    Value highest;
    for (size_t point = 0; point < report.points.size(); ++point) {
        const Value value = sweptValue(report, point, design);
        lowest = std::isnan(lowest.value) || value.value < lowest.value ? value : lowest;
        highest = std::isnan(highest.value) || value.value > highest.value ? value : highest;
    }
    // The colour scale spans at least 12 standard errors, so that Monte Carlo noise does not look like a pattern.
    const double span = std::fmax(std::fmax(highest.value - lowest.value, 12 * highest.mcSe), 1e-12);
    const auto columns = static_cast<size_t>(panel.x.categories.size());
    for (size_t point = 0; point < report.points.size(); ++point) {
        if (const Value value = sweptValue(report, point, design); !std::isnan(value.value)) {
            builder.noteSource(value, builder.results.tallyOf({0, design}, report.measure));
            const size_t row = report.sweep.axes[1].size() - 1 - point / columns;
            panel.tiles.push_back({QPointF(static_cast<double>(point % columns), static_cast<double>(row)),
                                   -(value.value - lowest.value) / span,
                                   columns <= 8 ? digitsWithMargin(value, percent).remove(Text::tr(" exact"))
                                                : (columns <= 16 ? digitsOf(value, percent) : ""),
                                   sweptHover(report, point, design)});
            addSweptNumbers(chart, report, point, design);
        }
    }
    chart.panels.push_back(panel);
    chart.sentence = Text::tr("With %1, it runs from %2 to %3.")
                         .arg(builder.designName(design), valueText(lowest, percent), valueText(highest, percent));
    chart.notes.append(Text::tr("Darker is higher."));
}

} // namespace

Chart sweepChart(const SweepReport& report, size_t design) {
    // Use the last sweep point that has results, because it has the fewest trials.
    const auto latest = std::ranges::find(report.points, nullptr) - 1;
    Results frame = **latest;
    frame.plan = report.plan;
    const Selection none;
    ChartBuilder builder(frame, none);
    Chart& chart = builder.chart;
    chart.numbers = {report.header()};
    chart.restriction.isTheSubject = std::ranges::any_of(report.plan->study.designs, [&report](const Design& one) {
        return std::ranges::any_of(report.sweep.axes,
                                   [&one](const SweepAxis& axis) { return isSweptBy(one, axis.setting); });
    });
    const bool isMap = report.sweep.axes.size() > 1;
    isMap ? addSweptMap(builder, report, design) : addSweptCurves(builder, report);
    if (report.plan->isPower(0, report.measure)) {
        chart.notes.append(levelWasNotSimulated());
    }
    chart.title =
        Text::tr("%1, against %2%3")
            .arg(sweptLabel(report), toQt(report.labels).join(Text::tr(" and ")).toLower().replace("icc", "ICC"),
                 isMap ? ": " + builder.designName(design) : "");
    if (std::ranges::count(report.sweep.axes, "n", &SweepAxis::setting) == 0) {
        chart.title += QString(" (N=%1)").arg(report.plan->scenarios[0].n);
    }
    builder.noteIntervals();
    builder.noteDuplicatePatients({report.measure});
    return std::move(chart);
}

std::vector<Chart> allChartsOf(const SweepReport& report) {
    const size_t count = report.sweep.axes.size() > 1 ? report.plan->study.designs.size() : 1;
    std::vector<Chart> charts;
    charts.reserve(count);
    for (size_t design = 0; design < count; ++design) {
        charts.push_back(sweepChart(report, design));
    }
    return charts;
}

} // namespace evenhand
