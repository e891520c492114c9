#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {

namespace {

/// Empty if the test kept its level wherever a size was found.
QString noteOnLevel(const SampleSizeReport& report, size_t analysis) {
    QStringList exceeding;
    bool anyIsUnchecked = false;
    for (const NeededSize& size : report.sizes) {
        if (size.analysis == analysis && size.exceedsLevel) {
            exceeding.append(QString("%1 (%2)").arg(toQt(report.plan->study.designs[size.design].name),
                                                    percentText(size.typeIError, 2)));
        }
        anyIsUnchecked =
            anyIsUnchecked || (size.analysis == analysis && !std::isnan(size.n) && std::isnan(size.typeIError));
    }
    if (!exceeding.isEmpty()) {
        return Text::tr("The type I error is too high under %1, so a ringed size is too small.")
            .arg(inWords(exceeding));
    }
    return anyIsUnchecked ? levelWasNotSimulated() : QString();
}

} // namespace

Chart sampleSizeChart(const SampleSizeReport& report, size_t analysis) {
    const Plan& plan = *report.plan;
    const Scenario& scenario = plan.study.scenarios[0];
    const TextbookSize& textbook = report.textbook[analysis];
    const std::vector<Cells> rows = report.rows();
    const QString unit = unitText(plan.study, report.unit);
    Chart chart{
        .title = Text::tr("%6 needed for %1% power: %2 (%3 %4, ratio %5)")
                     .arg(QString::number(100 * report.power),
                          measureSubject(plan, measureRef(measure_keys::rejection, analysis)),
                          toQt(outcomeKindOf(plan.study).effectName), numbersText(scenario.effect),
                          toQt(ratioText(plan.scenarios[0].ratio)), sentenceCase(unit)),
        .notes = {Text::tr(
                      "Bars show 95% Monte Carlo intervals, from %1 simulated trials at each of five or more sizes.")
                      .arg(plan.study.trials)},
        .numbers = {rows.front()},
        .isScorecard = true};
    Panel panel{.x = {.label = Text::tr("%1 in the trial").arg(sentenceCase(unit)), .bounds = {0, HUGE_VAL}}};
    Interval found;
    QString failure;
    for (size_t i = 0; i < report.sizes.size(); ++i) {
        const NeededSize& size = report.sizes[i];
        if (size.analysis != analysis) {
            continue;
        }
        const Design& design = plan.study.designs[size.design];
        const QString text = Text::tr("%1 (%2 to %3)").arg(size.n).arg(size.interval.lower).arg(size.interval.upper);
        if (!std::isnan(size.n)) {
            panel.points.push_back({.series = chart.series.size(),
                                    .at = {size.n, static_cast<double>(chart.series.size())},
                                    .across = size.interval,
                                    .hover = toQt(design.name) + "\n" + text,
                                    .caption = text,
                                    .ringed = size.exceedsLevel});
        } else if (!size.failure.empty()) {
            failure = toQt(size.failure) + " ";
            chart.notes.append(toQt(design.name + ": " + size.failure));
        }
        found.include(size.n);
        chart.series.push_back({toQt(design.name), design.marker});
        panel.y.categories.append(toQt(design.name));
        panel.y.categoryNotes.append(designSettings(design));
        chart.numbers.push_back(rows[i + 1]);
    }
    if (chart.series.empty()) {
        return {.title = chart.title, .sentence = toQt(report.whyNoPower(analysis))};
    }
    chart.sentence = std::isnan(found.lower)
                         ? failure
                         : Text::tr("By simulation, %1 %2 are needed. ")
                               .arg(found.lower == found.upper ? QString::number(found.lower)
                                                               : Text::tr("%1 to %2").arg(found.lower).arg(found.upper),
                                    unit);
    if (const QString note = noteOnLevel(report, analysis); !note.isEmpty()) {
        chart.sentence += note + " ";
    }
    if (const std::optional<int> size = report.sizeForEveryDesign(analysis)) {
        chart.headline = (chart.series.size() > 1 ? Text::tr("About %1 give a power of %2 under any of these designs.")
                                                  : Text::tr("About %1 give a power of %2."))
                             .arg(report.unit == SizeUnit::Events
                                      ? QString("%1 %2").arg(*size).arg(unit)
                                      : trialSizeText(plan, static_cast<size_t>(*size)).remove(Text::tr("about ")),
                                  percentText(report.power));
    }
    if (!plan.source->clusterNames.empty()) {
        chart.notes.append(
            Text::tr("A trial of another size than the file's draws its clusters from the file's rows."));
    }
    if (report.unit == SizeUnit::Events) {
        chart.notes.append(Text::tr("The trial has %1 patients at every number of events.").arg(scenario.n));
    } else if (timingOf(plan.study.outcome).targetEvents) {
        chart.notes.append(Text::tr("At every size, the target of events is %1 of the patients.")
                               .arg(percentText(*timingOf(plan.study.outcome).targetEvents, 3)));
    }
    chart.restriction.sentence = Text::tr("Each design's settings stand below its name.");
    chart.context = {Text::tr("Arms: %1. Analysis: %2.")
                         .arg(inWords(toQt(armNames(plan.study))),
                              analysisDetails(plan.study.analyses[plan.analyses[analysis].index]))};
    if (!std::isnan(textbook.n)) {
        panel.references.push_back({Reference::AtX, textbook.n, Text::tr("textbook: %1").arg(textbook.n)});
        panel.x.include = {0.9 * textbook.n, 1.1 * textbook.n};
        chart.sentence += Text::tr("The textbook gives %1, by %2. It ignores the design.")
                              .arg(QString::number(textbook.n), toQt(textbook.formula));
    }
    for (const Advice& warning : report.warnings) {
        chart.notes.append(warningText(warning, false));
    }
    if (const std::optional<double> margin = plan.study.analyses[plan.analyses[analysis].index].margin) {
        chart.notes.append(Text::tr("The test is against a margin of %1.").arg(*margin));
    }
    if (plan.study.stopping) {
        chart.notes.append(Text::tr("These are the sizes of a trial that does not stop early."));
    }
    chart.panels.push_back(panel);
    return chart;
}

std::vector<Chart> allChartsOf(const SampleSizeReport& report) {
    std::vector<Chart> charts;
    charts.reserve(report.textbook.size());
    for (size_t analysis = 0; analysis < report.textbook.size(); ++analysis) {
        charts.push_back(sampleSizeChart(report, analysis));
    }
    return charts;
}

} // namespace evenhand
