#include "core/base/translation.h"
#include "core/simulation/verdict.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

#include <algorithm>

namespace evenhand {
namespace {

Reference goalLine(const Study& study, Reference::Kind kind) {
    return {kind, 100 * wantedPower(study), Text::tr("goal %1").arg(percentText(wantedPower(study)))};
}

/// The markers stand at their true sizes. If they were set apart sideways, one rising line would look lower than the
/// rest.
Panel linesPanel(ChartBuilder& builder, const MeasureRef& test) {
    Panel panel{.x = {.label = forUnitsOf(builder.plan.study, Text::tr("Patients in the trial"))},
                .y = builder.axisFor(test, Text::tr("Power (%)")),
                .references = {goalLine(builder.plan.study, Reference::AtY)}};
    for (const size_t scenario : builder.sizes) {
        panel.x.ticks.push_back(static_cast<double>(builder.plan.scenarios[scenario].n));
    }
    for (size_t design = 0; design < builder.designs; ++design) {
        Line& line = panel.lines.emplace_back(Line{design});
        for (const size_t scenario : builder.sizes) {
            const Plotted power = builder.plot({scenario, design}, test);
            line.points.emplace_back(static_cast<double>(builder.plan.scenarios[scenario].n), power.value);
            panel.points.push_back({.series = design,
                                    .at = line.points.back(),
                                    .upDown = power.interval,
                                    .hover = power.hover,
                                    .ringed = power.isInflated});
        }
    }
    return panel;
}

QString signedPoints(double share) {
    const QString digits = QString::number(std::abs(100 * share), 'f', 1);
    return digits.toDouble() == 0 ? digits : (share > 0 ? "+" : "−") + digits;
}

Panel gainsPanel(ChartBuilder& builder, const MeasureRef& test, const SizeSeries& shown) {
    constexpr double leastReachInPoints = 100 * importantShare;
    constexpr double roomForCaption = 1.4;
    Panel panel = builder.rowPanel(test, {}, {}, shown);
    panel.x = {.label = Text::tr("Gain over %1 (percentage points)").arg(builder.designName(0)),
               .include = {-leastReachInPoints, leastReachInPoints}};
    panel.references = {{Reference::AtX, 0}};
    for (size_t position = 0; position < shown.size(); ++position) {
        panel.points.push_back(
            {.series = 0, .at = {0, builder.rowOf(shown, position, 0)}, .hover = builder.designName(0)});
        for (size_t design = 1; design < builder.designs; ++design) {
            const CellAddress cell{shown[position], design};
            const Value gain = builder.results.difference(cell, {cell.scenario, 0}, test);
            const Interval interval = gain.interval();
            panel.x.include.push_back(100 * roomForCaption * std::max(interval.upper, 0.0));
            panel.points.push_back({.series = design,
                                    .at = {100 * gain.value, builder.rowOf(shown, position, design)},
                                    .across = {100 * interval.lower, 100 * interval.upper},
                                    .hover = builder.designName(design) + "\n" +
                                             valueWithInterval(gain, true).replace("% (", Text::tr(" points (")),
                                    .caption = signedPoints(gain.value),
                                    .ringed = builder.results.isPowerOfInvalidTest(cell, test)});
        }
    }
    return panel;
}

/// The designs whose test keeps its level. The power of the others does not count.
Indices validDesigns(const ChartBuilder& builder, size_t scenario, const MeasureRef& test) {
    Indices valid = firstIndices(builder.designs);
    std::erase_if(valid, [&](size_t design) { return builder.results.isPowerOfInvalidTest({scenario, design}, test); });
    return valid;
}

QString sentenceOnTheGoal(const ChartBuilder& builder, const MeasureRef& test) {
    const QString goal = percentText(wantedPower(builder.plan.study));
    QString sentence = Text::tr("The test does not keep its level under any design, so its power does not count.");
    for (const size_t scenario : builder.sizes) {
        const Indices valid = validDesigns(builder, scenario, test);
        if (valid.empty()) {
            continue;
        }
        const QString size = QString::number(builder.plan.scenarios[scenario].n);
        const QString power = quotedSpan(builder.results, scenario, valid, test);
        const GoalReach reach = goalVerdictOf(builder.results, scenario, test, valid).reach;
        if (reach == GoalReach::Met) {
            return forUnitsOf(builder.plan.study,
                              Text::tr("With %1 patients, power is %2, which meets the goal of %3."))
                .arg(size, power, goal);
        }
        sentence =
            (reach == GoalReach::Missed
                 ? forUnitsOf(builder.plan.study, Text::tr("With %1 patients, power is only %2, and the goal is %3."))
                 : forUnitsOf(builder.plan.study, Text::tr("With %1 patients, power is %2, and the goal is %3.")))
                .arg(size, power, goal);
    }
    return sentence;
}

QString sentenceOnTheDesigns(const ChartBuilder& builder, const MeasureRef& test) {
    bool isPrecise = true;
    for (const size_t scenario : builder.sizes) {
        const Indices valid = validDesigns(builder, scenario, test);
        if (valid.size() < builder.designs) {
            return Text::tr("A ringed power does not count.");
        }
        const Standing standing = standingOf(builder.results, scenario, test, valid);
        isPrecise = isPrecise && standing.isPrecise;
        if (standing.differs()) {
            const auto named = [&](const Indices& designs) {
                return namesOrCount(toQt(valuesAt(namesOf(builder.plan.study.designs), designs)), 3);
            };
            return forUnitsOf(builder.plan.study,
                              Text::tr("With %1 patients, it is at least 2 points lower with %2 than with %3."))
                .arg(QString::number(builder.plan.scenarios[scenario].n), named(standing.behind),
                     named(standing.ahead));
        }
    }
    return isPrecise ? Text::tr("The design changes it by less than 2 points.")
                     : Text::tr("The differences between the designs may be Monte Carlo error.");
}

} // namespace

void buildPowerBySize(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const MeasureRef test = *builder.chosenMeasure(Control::MainTest);
    builder.setTitle(Text::tr("%1: %2").arg(builder.nameOf(test), measureSubject(builder.plan, test)), builder.sizes);
    if (builder.sizes.size() > 1) {
        chart.panels.push_back(linesPanel(builder, test));
        chart.hasLegend = builder.designs > 1;
    } else {
        chart.panels.push_back(builder.meansPanel(test, {}, Text::tr("Power (%)")));
        chart.panels.back().references = {goalLine(builder.plan.study, Reference::AtX)};
    }
    chart.sentence = sentenceOnTheGoal(builder, test);
    if (builder.designs > 1) {
        chart.panels.push_back(gainsPanel(builder, test, builder.sizesForRows()));
        chart.sentence += " " + sentenceOnTheDesigns(builder, test);
    }
    builder.noteIntervals();
    builder.noteMargins({test});
    builder.noteDuplicatePatients({test});
}

} // namespace evenhand
