#include "core/allocation/design_names.h"
#include "core/base/translation.h"
#include "core/simulation/verdict.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {

namespace {

/// The setting's value, once if all its parts are equal.
QString variantLabel(const DesignVariant& variant) {
    const auto* numbers = std::get_if<Numbers>(&variant.value);
    return settingText(*variant.parameter, numbers ? Numbers{numbers->front()} : variant.value);
}

/// The values are added to the chart's numbers under the design's full name.
Value variantValue(ChartBuilder& builder, size_t variant, const MeasureRef& measure) {
    const SettingCurves& curves = *builder.results.curves;
    ResultRow row =
        resultRow(curves.results, {curves.scenarioLike(builder.plan.scenarios[builder.scenario]), variant}, measure);
    row.scenario = builder.plan.study.scenarios[builder.scenario].name;
    row.design = fullNameOf(curves.results.plan->study.designs[variant]);
    Cells& cells = builder.chart.numbers.emplace_back(resultCells(row));
    cells.insert(cells.end(), {row.value.interval().lower, row.value.interval().upper});
    return row.value;
}

void addCurve(ChartBuilder& builder, Panel& panel, size_t design, const MeasureRef& guesses,
              const MeasureRef& imbalance) {
    const std::vector<DesignVariant>& variants = builder.results.curves->variants;
    const Parameters present = parametersOf(builder.plan.study.designs[design]);
    Line line{design};
    for (size_t index = 0; index < variants.size(); ++index) {
        const DesignVariant& variant = variants[index];
        if (variant.design != design) {
            continue;
        }
        const Parameter& parameter = *variant.parameter;
        const QString setting = toQt(parameter.label).toLower();
        if (!builder.designName(design).contains('(')) {
            panel.points[design].label =
                QString("%1, %2 %3")
                    .arg(builder.designName(design), setting, settingText(parameter, present.at(parameter.key)));
        }
        if (variant.value == present.at(parameter.key)) {
            line.points.push_back(panel.points[design].at);
            continue;
        }
        const Value x = variantValue(builder, index, guesses);
        const Value y = variantValue(builder, index, imbalance);
        line.points.emplace_back(100 * x.value, y.value);
        panel.points.push_back(
            {.series = design,
             .at = line.points.back(),
             .hover = Text::tr("%1, %2 %3\nRight guesses: %4\nImbalance: %5\nClick to use this setting.")
                          .arg(builder.designName(design), setting, variantLabel(variant), valueWithInterval(x, true),
                               valueWithInterval(y, false)),
             .label = variantLabel(variant),
             .isHollow = true,
             .choice = index});
    }
    panel.lines.push_back(line);
}

} // namespace

void buildSettingCurves(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    builder.setTitle(Text::tr("What balance costs"));
    const MeasureRef guesses = guessesToJudge(builder.plan, builder.scenario);
    const ControlChoice imbalance = *builder.choice(Control::Imbalance);
    Panel panel{.x = builder.axisFor(guesses, builder.plan.centre && guesses.measure->quantity >= Quantity::GuessCentre
                                                  ? Text::tr("Right guesses at a centre (%)")
                                                  : Text::tr("Right guesses (%)")),
                .y = builder.axisFor(imbalance.measure, imbalanceName(builder.plan, imbalance.measure)),
                .references = {*builder.referenceFor(guesses, Reference::AtX)}};
    // A shorter axis would make Monte Carlo error look like a difference.
    constexpr double fewestPoints = 10;
    panel.x.include.push_back(panel.references.front().value + fewestPoints);
    for (size_t design = 0; design < builder.designs; ++design) {
        const Plotted x = builder.plot({builder.scenario, design}, guesses);
        const Plotted y = builder.plot({builder.scenario, design}, imbalance.measure);
        panel.points.push_back({.series = design,
                                .at = {x.value, y.value},
                                .hover = x.hover + "\n" + y.hover.section('\n', -2),
                                .label = builder.designName(design)});
    }
    for (size_t design = 0; design < builder.designs && builder.results.curves; ++design) {
        addCurve(builder, panel, design, guesses, imbalance.measure);
    }
    chart.panels.push_back(panel);
    chart.sentence =
        Text::tr("Lower and further left is better: the arms are more even, and the assignments are harder to guess.");
    if (builder.results.curves) {
        chart.sentence += Text::tr(" Each line is one design as its setting varies.");
        chart.context.append(
            Text::tr("Each line is one design as its setting varies, from %1 simulated trials at each open point.")
                .arg(builder.results.curves->results.trialsDone()));
    }
}

} // namespace evenhand
