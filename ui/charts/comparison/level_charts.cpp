#include "core/base/translation.h"
#include "core/simulation/targets.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/words/measure_words.h"

#include <algorithm>

namespace evenhand {
namespace {

constexpr size_t mostMaps = 4;

QString inflationText(const ChartBuilder& builder, size_t scenario, const MeasureRef& test) {
    QStringList inflated;
    for (size_t design = 0; design < builder.designs; ++design) {
        if (builder.results.isInflated({scenario, design}, test)) {
            inflated.append(builder.designName(design));
        }
    }
    QString sentence =
        test.measure->isOfAllArms() ? Text::tr("the familywise error is %1") : Text::tr("the type I error is %1");
    if (const AnalysisSetup& analysis = builder.plan.analyses[test.index]; analysis.margin) {
        sentence = isAtMargin(builder.plan.scenarios[scenario].targets[test.index], analysis)
                       ? Text::tr("the type I error at the margin is %1")
                       : Text::tr("the type I error beyond the margin is %1");
    }
    const QString span = sentence.arg(spanText(builder, scenario, test));
    if (inflated.isEmpty()) {
        return Text::tr("%1, and no design inflates it significantly").arg(span);
    }
    return Text::tr("%1, significantly above alpha with %2")
        .arg(span, (inflated.size() > 5 ? Text::tr("%1 designs").arg(inflated.size()) : inflated.join(", ")));
}

} // namespace

void buildTypeIErrors(ChartBuilder& builder) {
    const Plan& plan = builder.plan;
    const MeasureRef test = *builder.chosenMeasure(Control::MainTest);
    const size_t null = *plan.nullScenarioOf(builder.scenario, test);
    SizeSeries nulls;
    for (const size_t scenario : builder.sizesForRows()) {
        if (const std::optional<size_t> twin = plan.nullScenarioOf(scenario, test)) {
            nulls.push_back(*twin);
        }
    }
    const QString name = measureName(plan, null, test);
    builder.setTitle(Text::tr("%1: %2").arg(name, measureSubject(plan, test)), nulls);
    builder.chart.panels.push_back(builder.meansPanel(test, {}, name + " (%)", nulls));
    builder.chart.sentence = atSize(builder, inflationText(builder, null, test));
    builder.noteIntervals();
    builder.noteMargins({test});
}

void buildAnyRejection(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const std::vector<MeasureRef> all = measuresWithKey(builder.plan, measure_keys::anyRejection);
    QStringList names;
    QStringList spans;
    for (const MeasureRef& measure : all) {
        names.append(measureSubject(builder.plan, measure));
        spans.append(Text::tr("%1 with %2").arg(spanText(builder, builder.scenario, measure), names.back()));
    }
    const bool allAreErrors = std::ranges::all_of(
        all, [&](const MeasureRef& measure) { return builder.plan.isTypeIError(builder.scenario, measure); });
    const QString name = allAreErrors ? Text::tr("Familywise error") : Text::tr("Power for at least one arm");
    builder.setTitle(name);
    Panel panel = builder.measuresPanel(all, names, name + " (%)");
    builder.addAlphaLines(panel, all);
    chart.panels.push_back(panel);
    chart.sentence = Text::tr("The share of trials that reject for at least one arm is %1.").arg(spans.join("; "));
    builder.noteIntervals();
    builder.noteMargins(all);
    builder.noteDuplicatePatients(all);
}

void buildSequenceLevels(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const std::vector<MeasureRef> tests = measuresWithKey(builder.plan, measure_keys::sequenceLevel);
    const auto chosenTest =
        std::ranges::find(tests, builder.chosenMeasure(Control::Analysis)->index, &MeasureRef::index);
    const MeasureRef level = chosenTest == tests.end() ? tests.front() : *chosenTest;
    const MeasureRef keeps = measureRef(measure_keys::keepsLevel, level.index);
    builder.setTitle(Text::tr("Each sequence's exact type I error, %1").arg(measureSubject(builder.plan, level)));
    chart.panels = {
        builder.boxPanel(level, Text::tr("Over the sequences"), Text::tr("Exact type I error (%)")),
        builder.meansPanel(keeps, Text::tr("Sequences that keep the level"), Text::tr("Share of sequences (%)"))};
    for (Cells& row : chart.numbers) {
        row.resize(chart.numbers.front().size());
    }
    chart.sentence =
        comparisonText(builder, builder.scenario, level, Text::tr("The mean type I error")) + "; " +
        comparisonText(builder, builder.scenario, keeps, Text::tr("the share of sequences that keep the level")) + ".";
    chart.notes.append(Text::tr("A box holds the middle half of the sequences, and the marker is the mean."));
    builder.noteIntervals();
}

void buildBiasMap(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;

    const size_t only = builder.choice(Control::OneDesign)->index;
    chart.sentence = Text::tr("Working out the map…");
    chart.numbers = {{"scenario", "design", "selection_bias", "trend", "value", "mc_se"}};
    for (size_t design = 0; design < builder.designs && chart.panels.size() < mostMaps; ++design) {
        const auto& findings = builder.results.outcomesOf({builder.scenario, design}).findings;
        if ((only < builder.designs && design != only) || !findings || !findings->biasMap) {
            continue;
        }
        const BiasMap& map = *findings->biasMap;
        const double alpha = plan.analyses[map.analysis].alpha;
        const auto label = [](double value) { return QString::number(value, 'g', 2); };
        Panel panel{.title = builder.designName(design),
                    .x = {.label = Text::tr("Selection bias")},
                    .y = {.label = Text::tr("Trend")}};
        std::ranges::transform(map.selections, std::back_inserter(panel.x.categories), label);
        std::transform(map.trends.rbegin(), map.trends.rend(), std::back_inserter(panel.y.categories),
                       [&](double trend) { return Text::tr("Trend %1").arg(label(trend)); });
        for (size_t i = 0; i < map.levels.size(); ++i) {
            const size_t column = i % map.selections.size();
            const size_t row = i / map.selections.size();
            const Value& level = map.levels[i];
            panel.tiles.push_back({{static_cast<double>(column), static_cast<double>(map.trends.size() - 1 - row)},
                                   std::clamp(std::log2(level.value / alpha) / 3, -1.0, 1.0),
                                   QString::number(100 * level.value, 'f', 0),
                                   Text::tr("%1\nSelection bias %2, trend %3\n%4")
                                       .arg(panel.title, label(map.selections[column]), label(map.trends[row]),
                                            valueWithInterval(level, true))});
            chart.numbers.push_back({plan.study.scenarios[builder.scenario].name, plan.study.designs[design].name,
                                     map.selections[column], map.trends[row], level.value, level.mcSe});
        }
        chart.panels.push_back(panel);
        chart.sentence = Text::tr("Each square is the t-test's mean type I error, in percent. Orange is above the %1% "
                                  "that it should be, and blue below.")
                             .arg(100 * alpha);
    }
    builder.setTitle(Text::tr("Type I error (%) by selection bias and trend"));
    chart.notes.append(Text::tr("Each value is the mean of the exact type I errors of up to 1000 sequences."));
    if (only == builder.designs && builder.designs > mostMaps) {
        chart.notes.append(Text::tr("The first %1 designs are shown.").arg(mostMaps));
    }
}

} // namespace evenhand
