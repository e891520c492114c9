#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"
#include "ui/charts/cohort/cohort_charts.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr size_t mostCurves = 6;
constexpr size_t mostDrawnSteps = 2000;

/// Returns four to ten evenly spaced, round times for the axis, starting at 0.
Numbers roundTimesUpTo(double longest) {
    const double power = std::pow(10, std::floor(std::log10(longest)));
    const double step = power * (longest < 2 * power ? 0.2 : (longest < 5 * power ? 0.5 : 1));
    Numbers times{0};
    // Without rounding, 3 * 0.2 is slightly above 0.6, and a patient whose time is exactly 0.6 would be missed.
    const auto next = [&] { return toDigits(step * static_cast<double>(times.size()), 3); };
    while (longest > 0 && next() <= longest) {
        times.push_back(next());
    }
    return times;
}

Line staircaseOf(const KaplanMeier& curve, size_t series, double until) {
    Line line{series, {{0, 100}}, Text::tr("At %1: %2%")};
    const size_t stride = curve.steps.size() / mostDrawnSteps + 1;
    for (size_t i = (curve.steps.size() - 1) % stride; i < curve.steps.size() && curve.steps[i].time <= until;
         i += stride) {
        line.points.emplace_back(curve.steps[i].time, line.points.back().y());
        line.points.emplace_back(curve.steps[i].time, 100 * curve.steps[i].survival);
    }
    return line;
}

Line exponentialOf(double hazard, double longest) {
    Line line{.hover = Text::tr("Exponential fit at %1: %2%")};
    for (int i = 0; i <= 100 && std::isfinite(hazard); ++i) {
        line.points.emplace_back(longest * i / 100, 100 * exponentialSurvival(hazard, longest * i / 100));
    }
    return line;
}

Chart survivalChart(const CohortReport& report, std::span<const LevelSummary> levels, const QString& by) {
    // For synthetic patients, the axis omits the last 1% of the steps, whose times can be far longer than the rest.
    const std::vector<SurvivalStep>& steps = report.everyone.survival.steps;
    const double longest = steps[(steps.size() - 1) * (report.isSynthetic ? 99 : 100) / 100].time;
    const Numbers times = roundTimesUpTo(longest);
    Chart chart{.title = (report.isSynthetic ? Text::tr("Implied survival") : Text::tr("Kaplan-Meier survival")) + by,
                .notes = {report.isSynthetic ? syntheticNote(report)
                                             : Text::tr("Grey lines are least-squares exponential fits.")},
                .hasLegend = true,
                .numbers = {{"group", "time", "at_risk", "events", "survival", "se", "exponential_fit", "median"}}};
    Panel panel{
        .x = {.label = report.timeUnit.empty() ? Text::tr("Time") : Text::tr("Time (%1)").arg(toQt(report.timeUnit)),
              .ticks = times,
              .include = {0},
              .bounds = {0, HUGE_VAL}},
        .y = {.label = Text::tr("Free of the event (%)"), .include = {0, 100}, .bounds = {0, 100}},
        .references = {{Reference::AtY, 50, Text::tr("median")}},
        .rowsHeading = Text::tr("Number at risk")};
    QStringList medians;
    for (const LevelSummary& level : levels) {
        const KaplanMeier& curve = level.survival;
        const double hazard = curve.exponentialHazard();
        const double median = curve.median();
        for (const SurvivalStep& step : curve.steps) {
            chart.numbers.push_back({level.name, step.time, static_cast<double>(step.atRisk),
                                     static_cast<double>(step.events), step.survival, step.standardError,
                                     exponentialSurvival(hazard, step.time), median});
        }
        if (curve.steps.empty() || chart.series.size() == mostCurves) {
            continue;
        }
        panel.lines.push_back(staircaseOf(curve, chart.series.size(), report.isSynthetic ? longest : HUGE_VAL));
        chart.series.push_back({toQt(level.name), static_cast<int>(chart.series.size())});
        if (!report.isSynthetic) {
            panel.lines.insert(panel.lines.begin(), exponentialOf(hazard, curve.steps.back().time));
            AxisRow& row = panel.rowsBelow.emplace_back(AxisRow{chart.series.size() - 1});
            std::ranges::transform(times, std::back_inserter(row.entries),
                                   [&curve](double time) { return QString::number(curve.atRisk(time)); });
        }
        medians.append(
            Text::tr("%1 for “%2”")
                .arg(std::isnan(median)
                         ? Text::tr("not reached")
                         : (report.isSynthetic ? digitsWithMargin({median, curve.medianError(), report.patients}, false)
                                               : QString::number(median)),
                     toQt(level.name)));
    }
    if (levels.size() > mostCurves) {
        chart.notes.append(Text::tr("The first %1 groups are drawn; the exported numbers have all.").arg(mostCurves));
    }
    chart.sentence = Text::tr("The median is %1.").arg(medians.join("; "));
    chart.panels.push_back(panel);
    return chart;
}

QString nameOfMean(const CohortReport& report) {
    if (!report.outcome->reads(OutcomeColumn::Exposure)) {
        return toQt(report.outcome->mean.name);
    }
    if (report.isSynthetic) {
        return Text::tr("Events %1").arg(perUnitOfTime(report.timeUnit));
    }
    return report.exposureColumn.empty() ? Text::tr("Events per patient")
                                         : Text::tr("Events per unit of “%1”").arg(toQt(report.exposureColumn));
}

Chart meansChart(const CohortReport& report, std::span<const LevelSummary> levels, const QString& by) {
    const bool isShare = report.outcome->mean.isShare;
    const double scale = isShare ? 100 : 1;
    const QString what = nameOfMean(report);
    Chart chart{.title = what + by,
                .sentence = Text::tr("%1 over all %2 patients: %3%4.")
                                .arg(what, QString::number(report.patients),
                                     QString::number(scale * report.everyone.mean, 'g', 4), isShare ? "%" : ""),
                .notes = {report.isSynthetic
                              ? Text::tr("From %1 synthetic patients. Bars and ± are 95% Monte Carlo intervals.")
                                    .arg(report.patients)
                              : Text::tr("Bars are 95% confidence intervals.")},
                .series = {{what, 0}},
                .numbers = {{"group", "patients", "mean", "lower", "upper"}}};
    Panel panel{.x = {.label = what + (isShare ? " (%)" : "")}};
    for (const LevelSummary& level : levels) {
        const Interval& interval = level.meanInterval;
        chart.numbers.push_back(
            {level.name, static_cast<double>(level.patients), level.mean, interval.lower, interval.upper});
        if (level.patients > 0) {
            panel.points.push_back({.at = {scale * level.mean, static_cast<double>(panel.y.categories.size())},
                                    .across = {scale * interval.lower, scale * interval.upper},
                                    .hover = Text::tr("%1 patients").arg(level.patients),
                                    .caption = QString::number(scale * level.mean, 'g', 4)});
            panel.y.categories.append(toQt(level.name));
        }
    }
    chart.panels.push_back(panel);
    return chart;
}

/// Each bar runs from the best category to the worst, as in a figure of a shift analysis.
Chart categoriesChart(const CohortReport& report, std::span<const LevelSummary> levels, const QString& by) {
    const QStringList names = toQt(Names(report.categories.rbegin(), report.categories.rend()));
    Chart chart{.title = Text::tr("Shares of the categories") + by,
                .sentence = Text::tr("Each bar runs from the best category, “%1”, to the worst, “%2”.")
                                .arg(names.first(), names.last()),
                .hasLegend = true,
                .numbers = {{"group", "patients", "category", "share"}}};
    if (report.isSynthetic) {
        chart.notes.append(Text::tr("From %1 synthetic patients, so a share can be a point off.").arg(report.patients));
    }
    for (const QString& name : names) {
        const auto place = static_cast<double>(chart.series.size());
        chart.series.push_back({.name = name, .depth = place / std::max(static_cast<double>(names.size()) - 1, 1.0)});
    }
    Panel panel{.x = {.label = Text::tr("Patients (%)"), .include = {0, 100}, .bounds = {0, 100}}};
    for (const LevelSummary& level : levels) {
        if (level.patients == 0) {
            continue;
        }
        const auto patients = static_cast<double>(level.patients);
        double before = 0;
        for (size_t series = 0; series < chart.series.size(); ++series) {
            const QString& name = chart.series[series].name;
            const size_t count = level.byCategory[chart.series.size() - 1 - series];
            const double percent = 100 * static_cast<double>(count) / patients;
            chart.numbers.push_back({level.name, patients, name.toStdString(), percent / 100});
            panel.bars.push_back({.series = series,
                                  .row = static_cast<double>(panel.y.categories.size()),
                                  .at = before + percent / 2,
                                  .width = percent,
                                  .height = count > 0 ? 1.0 : 0.0,
                                  .hover = Text::tr("%1: %2 of %3 patients")
                                               .arg(name, QString::number(count), QString::number(level.patients)),
                                  .text = QString::number(percent, 'f', 0) + "%"});
            before += percent;
        }
        panel.y.categories.append(toQt(level.name));
    }
    chart.panels.push_back(panel);
    return chart;
}

Chart chartOfKind(const CohortReport& report, std::span<const LevelSummary> levels, const QString& by) {
    if (report.outcome->reads(OutcomeColumn::Time)) {
        return survivalChart(report, levels, by);
    }
    return report.categories.empty() ? meansChart(report, levels, by) : categoriesChart(report, levels, by);
}

} // namespace

QString syntheticNote(const CohortReport& report) {
    return Text::tr("From %1 synthetic patients. ± is a 95% Monte Carlo interval.").arg(report.patients);
}

Chart outcomesChart(const CohortReport& report, size_t variable) {
    if (!report.outcome) {
        return {.sentence = Text::tr("The study has no outcome. Choose one") +
                            (report.isSynthetic ? "." : Text::tr(" under Columns."))};
    }
    const bool grouped = variable < report.variables.size();
    const std::span<const LevelSummary> levels = grouped
                                                     ? std::span<const LevelSummary>(report.variables[variable].levels)
                                                     : std::span<const LevelSummary>(&report.everyone, 1);
    const QString by = grouped ? Text::tr(" by %1").arg(toQt(report.variables[variable].name)) : "";
    Chart chart = chartOfKind(report, levels, by);
    if (!report.plannedEffect.empty()) {
        chart.title += Text::tr(", at the planned %1 of %2")
                           .arg(toQt(report.outcome->effectName), numbersText(report.plannedEffect));
    }
    QStringList expected;
    for (const auto& [scenario, events] :
         std::span(report.expected).first(std::min(report.expected.size(), mostCurves))) {
        expected.append(Text::tr("%1 in %2").arg(digitsWithMargin(events, false), toQt(scenario)));
    }
    if (!expected.isEmpty()) {
        chart.sentence += Text::tr(" Expected %1s: %2.").arg(toQt(report.outcome->eventName), expected.join("; "));
    }
    return chart;
}

} // namespace evenhand
