#include "core/base/translation.h"
#include "core/simulation/contrast.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

#include <algorithm>

namespace evenhand {
namespace {

/// With several arms, some tests may measure power and others a type I error.
QString nameOfRejections(const ChartBuilder& builder, const std::vector<MeasureRef>& tests) {
    const QString name = builder.nameOf(tests.front());
    return std::ranges::all_of(tests, [&](const MeasureRef& test) { return builder.nameOf(test) == name; })
               ? name
               : Text::tr("Power or type I error");
}

} // namespace

void buildPowerByAnalysis(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const std::vector<MeasureRef> all = measuresWithKey(builder.plan, measure_keys::rejection);

    const QString name = nameOfRejections(builder, all);
    QStringList names;
    for (const MeasureRef& measure : all) {
        names.append(measureSubject(builder.plan, measure));
    }
    builder.setTitle(Text::tr("%1 by analysis").arg(name));
    Panel panel = builder.measuresPanel(all, names, name + " (%)");
    builder.addAlphaLines(panel, all);
    chart.panels.push_back(panel);
    // The sentence is about the analysis in which the designs lie furthest apart.
    const MeasureRef chosenTest = std::ranges::max(all, {}, [&builder](const MeasureRef& measure) {
        const Contrast contrast =
            *contrastOf(builder.results, builder.scenario, measure, firstIndices(builder.designs));
        return builder.results.value({builder.scenario, contrast.highest}, measure).value -
               builder.results.value({builder.scenario, contrast.lowest}, measure).value;
    });
    const QString chosenName = builder.nameOf(chosenTest);
    chart.sentence =
        comparisonText(
            builder, builder.scenario, chosenTest,
            QString(all.size() > 1 ? Text::tr("The designs lie furthest apart under %2. There, %1")
                                   : Text::tr("Under %2, %1"))
                .arg(chosenName.left(1).toLower() + chosenName.mid(1), measureSubject(builder.plan, chosenTest)),
            all.size()) +
        ".";
    builder.noteIntervals();
    builder.noteMargins(all);
    builder.noteDuplicatePatients(all);
}

void buildPowerScatter(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    auto pairs = rerandomizedPairs(builder.plan);
    const MeasureRef only = *builder.chosenMeasure(Control::TestPair);
    std::erase_if(pairs, [&only](const auto& pair) { return only.measure && pair.second != only.index; });
    const MeasureRef any = measureRef(measure_keys::rejection, pairs.front().first);
    std::vector<MeasureRef> tests;
    std::ranges::transform(pairs, std::back_inserter(tests),
                           [](const auto& pair) { return measureRef(measure_keys::rejection, pair.first); });
    const QString name = nameOfRejections(builder, tests);
    builder.setTitle(
        Text::tr("%1%2: asymptotic against re-randomization")
            .arg(name, (pairs.size() == 1 ? Text::tr(" of %1").arg(measureSubject(builder.plan, any)) : "")));
    chart.hasLegend = true;
    Panel panel{.x = {.label = Text::tr("%1 of the asymptotic test (%)").arg(name), .bounds = {0, 100}},
                .y = {.label = Text::tr("%1 by re-randomization (%)").arg(name), .bounds = {0, 100}},
                .references = {{Reference::Diagonal}},
                .faintBars = pairs.size() * builder.designs > 12};
    std::vector<MeasureRef> shown;
    for (const auto& [asymptotic, rerandomized] : pairs) {
        shown.push_back(measureRef(measure_keys::rejection, asymptotic));
        for (size_t design = 0; design < builder.designs; ++design) {
            const Plotted x = builder.plot({builder.scenario, design}, shown.back());
            const Plotted y =
                builder.plot({builder.scenario, design}, measureRef(measure_keys::rejection, rerandomized));
            panel.points.push_back(
                {design,
                 {x.value, y.value},
                 x.interval,
                 y.interval,
                 x.hover + "\n" + y.hover.section('\n', -2),
                 pairs.size() > 1 && !panel.faintBars ? measureSubject(builder.plan, shown.back()) : "",
                 {},
                 x.isInflated || y.isInflated});
            // Equal ranges keep the line of equality on the diagonal.
            panel.x.include.insert(panel.x.include.end(), {y.interval.lower, y.interval.upper});
            panel.y.include.insert(panel.y.include.end(), {x.interval.lower, x.interval.upper});
        }
    }
    chart.panels.push_back(panel);
    chart.sentence =
        Text::tr("Each point is one design with one test. Above the dashed line of equality, re-randomization "
                 "rejected more often than the asymptotic test in these trials.");
    builder.noteIntervals();
    chart.notes.prepend(Text::tr("The dashed line is equality."));
    builder.noteDuplicatePatients(shown);
}

} // namespace evenhand
