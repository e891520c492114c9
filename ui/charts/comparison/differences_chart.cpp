#include "core/base/translation.h"
#include "core/simulation/contrast.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {

void buildDifferences(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const MeasureRef measure = *builder.chosenMeasure(Control::Difference);
    const size_t reference = builder.choice(Control::Reference)->index;
    if (!builder.plan.reportsIn(builder.scenario, measure)) {
        chart.sentence = Text::tr("This scenario does not have that measure.");
        return;
    }
    const bool percent = measure.measure->percent;
    const double scale = percent ? 100 : 1;
    const QString label = measureLabel(builder.plan, builder.scenario, measure).remove(" (%)");
    builder.setTitle(Text::tr("Differences from %1").arg(builder.designName(reference)));
    chart.numbers = {differenceHeader()};
    Panel panel{.x = {.label = label + (percent ? Text::tr(" (percentage points)") : ""), .include = {0}},
                .references = {{Reference::AtX, 0, Text::tr("no difference")}}};
    QStringList higher;
    QStringList lower;
    for (size_t design = 0; design < builder.designs; ++design) {
        if (design == reference) {
            continue;
        }
        const Value gap =
            builder.results.difference({builder.scenario, design}, {builder.scenario, reference}, measure);
        const Interval interval = gap.interval();
        builder.noteSource(gap, builder.results.tallyOf({builder.scenario, design}, measure));
        chart.numbers.push_back(differenceCells(builder.results, {builder.scenario, design}, reference, measure));
        panel.points.push_back({.series = design,
                                .at = {scale * gap.value, static_cast<double>(panel.y.categories.size())},
                                .across = {scale * interval.lower, scale * interval.upper},
                                .hover = builder.designName(design) + "\n" +
                                         valueWithInterval(gap, percent).replace("% (", Text::tr(" points (")),
                                .caption = digitsWithMargin(gap, percent)});
        panel.y.categories.append(builder.designName(design));
        if ((gap.source == Source::Exact || gap.trials >= fewestTrialsToCompare) &&
            (interval.lower > 1e-12 || interval.upper < -1e-12)) {
            (gap.value > 0 ? higher : lower).append(builder.designName(design));
        }
    }
    chart.panels.push_back(panel);
    QStringList clauses;
    clauses.insert(0, lower.isEmpty() ? 0 : 1, Text::tr("lower with %1").arg(namesOrCount(lower)));
    clauses.insert(0, higher.isEmpty() ? 0 : 1, Text::tr("higher with %1").arg(namesOrCount(higher)));
    chart.sentence = Text::tr("Against %1, “%2” is %3.")
                         .arg(builder.designName(reference), label,
                              clauses.isEmpty() ? Text::tr("not clearly different with any design")
                                                : clauses.join(Text::tr("; and ")));
    builder.noteIntervals();
    chart.notes.append(forUnitsOf(
        builder.plan.study,
        Text::tr("Differences are paired, since all designs see the same patients. The intervals are not widened "
                 "for their number.")));
    builder.noteDuplicatePatients({measure});
}

} // namespace evenhand
