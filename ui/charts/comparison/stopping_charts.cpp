#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

namespace evenhand {

namespace {

/// Sets the title, and returns the chosen analysis.
size_t stoppingAnalysisFor(ChartBuilder& builder, const QString& title) {
    const MeasureRef test = *builder.chosenMeasure(Control::Analysis);
    builder.setTitle(title.arg(measureSubject(builder.plan, test)));
    return test.index;
}

QString informationLabel(const Study& study) {
    return Text::tr("Share of the %1 (%)").arg(toQt(informationUnitOf(study)));
}

size_t futilityLooksOf(const Plan& plan) {
    return plan.study.stopping->futility.size();
}

/// Adds the points of the chart's last series, each labelled by its z and by the share of trials that stop there.
void addBound(ChartBuilder& builder, Panel& panel, const Numbers& bounds, MeasureRef stops) {
    const size_t series = builder.chart.series.size() - 1;
    for (stops.look = 0; stops.look < bounds.size(); ++stops.look) {
        const double z = bounds[stops.look];
        if (!std::isfinite(z)) { // A very early look may spend no alpha.
            continue;
        }
        const double fraction = builder.plan.analysisLooks[stops.look].fraction;
        const QString label =
            Text::tr("z = %1: %2 stop").arg(QString::number(z, 'f', 2), spanText(builder, builder.scenario, stops));

        panel.points.push_back({.series = series,
                                .at = {100 * fraction, z},
                                .hover = toQt(stops.measure->label) + "\n" + label,
                                .label = label});
        for (size_t design = 0; design < builder.designs; ++design) {
            const Value share = builder.results.value({builder.scenario, design}, stops);
            builder.chart.numbers.push_back({builder.plan.study.scenarios[builder.scenario].name,
                                             builder.plan.study.designs[design].name, builder.plan.analysisName(stops),
                                             stops.measure->key, fraction, z, share.value, share.mcSe});
        }
    }
}

} // namespace

void buildStoppingBounds(ChartBuilder& builder) {
    const size_t analysis = stoppingAnalysisFor(builder, Text::tr("Stopping bounds of %1"));

    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;
    chart.hasLegend = true;
    chart.series = {{Text::tr("Efficacy: stop at or above"), 0}};
    chart.numbers = {{"scenario", "design", "analysis", "measure", "fraction", "z", "value", "mc_se"}};
    Panel panel{
        .x = {.label = informationLabel(plan.study), .include = {100 * plan.study.stopping->at.front() - 15, 120}},
        .y = {.label = Text::tr("z, positive for benefit"), .include = {-0.5, 3.5}},
        .references = {{Reference::AtY, 0, Text::tr("no difference")}}};
    if (plan.analyses[analysis].margin) {
        panel.references.front().label = Text::tr("at the margin");
    }
    for (const AnalysisLook& look : plan.analysisLooks) {
        panel.x.ticks.push_back(100 * look.fraction);
    }
    addBound(builder, panel, plan.efficacyBounds[analysis], measureRef(measure_keys::stoppedForEfficacy, analysis));
    if (futilityLooksOf(plan) > 0) {
        chart.series.push_back({Text::tr("Futility: stop below"), 1});
        addBound(builder, panel, plan.study.stopping->futility, measureRef(measure_keys::stoppedForFutility, analysis));
    }
    chart.panels.push_back(panel);
    chart.sentence = Text::tr("Over all looks, %1 of trials cross an efficacy bound.")
                         .arg(spanText(builder, builder.scenario, measureRef(measure_keys::rejection, analysis)));
    chart.notes.append(Text::tr("Each label gives the bound, and the share of all trials that stop there, as a range "
                                "over the designs. The shares are from %1 simulated trials.")
                           .arg(builder.results.trialsDone()));
    if (plan.analyses[analysis].sides == 2) {
        chart.notes.append(Text::tr("The test is two-sided, so the efficacy bounds also hold with a minus sign, for "
                                    "harm. Their shares count both sides."));
    }
}

void buildStoppingShares(ChartBuilder& builder) {
    const size_t analysis = stoppingAnalysisFor(builder, Text::tr("Where trials stop under %1"));

    const Plan& plan = builder.plan;
    std::vector<MeasureRef> stops;
    QStringList names;
    for (size_t look = 0; look < plan.analysisLooks.size(); ++look) {
        if (look < futilityLooksOf(plan)) {
            stops.push_back(measureRef(measure_keys::stoppedForFutility, analysis, look));
            names.append(Text::tr("Futility at %1").arg(toQt(plan.overName(stops.back()))));
        }
        stops.push_back(measureRef(measure_keys::stoppedForEfficacy, analysis, look));
        names.append(Text::tr("Efficacy at %1").arg(toQt(plan.overName(stops.back()))));
    }
    Panel panel = builder.measuresPanel(stops, names, Text::tr("Share of all trials (%)"));
    panel.x.include = {0};
    builder.chart.panels.push_back(panel);
    const MeasureRef first = measureRef(measure_keys::stoppedForEfficacy, analysis);
    builder.chart.sentence = comparisonText(builder, builder.scenario, first,
                                            Text::tr("The share that stops for efficacy at the first look")) +
                             ".";
    builder.noteIntervals();
    builder.chart.notes.append(Text::tr("The other trials reach the final analysis and do not reject."));
}

void buildSizeAtStop(ChartBuilder& builder) {
    const size_t analysis = stoppingAnalysisFor(builder, Text::tr("The trial at its stop under %1"));

    for (const char* key :
         {measure_keys::expectedPatients, measure_keys::expectedEvents, measure_keys::expectedDuration}) {
        if (const MeasureRef measure = measureRef(key, analysis); builder.plan.reports(measure)) {
            builder.chart.panels.push_back(
                builder.meansPanel(measure, measureLabel(builder.plan, builder.scenario, measure).section(": ", 0, 0),
                                   Text::tr("Mean over the trials")));
            builder.chart.panels.back().x.include = {0};
        }
    }
    builder.chart.sentence =
        Text::tr("On average, %1 of the %2 planned patients have entered when the trial stops.")
            .arg(spanText(builder, builder.scenario, measureRef(measure_keys::expectedPatients, analysis)))
            .arg(builder.plan.scenarios[builder.scenario].n);
    builder.noteIntervals();
}

} // namespace evenhand
