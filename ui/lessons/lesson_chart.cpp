#include "ui/lessons/lesson_chart.h"

#include "core/base/translation.h"
#include "core/tasks/teaching/pile.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/lessons/lesson_words.h"
#include "ui/lessons/trial_picture.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

/// Up to this many trials, each is a brick of its own, and a test's findings are counted.
constexpr size_t mostBricks = 30;

constexpr int greyMarker = 6;
constexpr int pinkMarker = 3;
constexpr int pointerMarker = 4;

/// Positions in the chart's series. The arms follow them.
constexpr size_t plainSeries = 0;
constexpr size_t findingSeries = 1;
constexpr size_t latestSeries = 2;
constexpr size_t firstArmSeries = 3;

/// Panels of one measure share their scale, so that they can be compared by eye.
Interval sharedScaleOf(const LessonRun& run, size_t panel, const std::function<QString(size_t panel)>& labelOf) {
    Interval scale;
    for (size_t other = 0; other < run.panels.size(); ++other) {
        if (labelOf(other) == labelOf(panel)) {
            scale.include(run.scales.panels[other]);
        }
    }
    if (std::isnan(scale.lower)) {
        return {0, 1};
    }
    // Every trial may give the same result.
    const double reach = scale.upper - scale.lower > 1e-9 ? 0 : (run.panels[panel].measure.isPercent ? 0.05 : 1);
    return {scale.lower >= 0 ? std::max(scale.lower - reach, 0.0) : scale.lower - reach, scale.upper + reach};
}

double unitOf(const PanelMeasure& measure) {
    return measure.isPercent ? 100 : 1;
}

Chart meansChart(const LessonRun& run) {
    const Lesson& lesson = *run.lesson;
    Chart chart{
        .title = toQt(lesson.title),
        .notes = {Text::tr(
                      "Each number is a mean over %1 simulated trials. A line shows how far it may be off by chance.")
                      .arg(run.trialsDone())},
        .stacksPanels = lesson.panels.size() > 3,
        .numbers = {{"panel", "design", "value", "mc_se"}}};
    for (const Design& design : lesson.study.designs) {
        chart.series.push_back({toQt(design.name), design.marker});
    }
    const auto labelOf = [&run](size_t panel) { return measureNameIn(run, panel); };
    for (size_t index = 0; index < lesson.panels.size(); ++index) {
        const PanelMeasure& measure = run.panels[index].measure;
        const double unit = unitOf(measure);
        const Interval scale = sharedScaleOf(run, index, labelOf);
        Panel& panel = chart.panels.emplace_back(
            Panel{.title = toQt(lesson.panels[index].title),
                  .x = {.label = labelOf(index), .include = {0, unit * scale.lower, unit * scale.upper}},
                  .y = {.categories = toQt(namesOf(lesson.study.designs))}});
        for (size_t design = 0; design < lesson.study.designs.size(); ++design) {
            const Value value = run.valueOf({index, design});
            panel.points.push_back({.series = design,
                                    .at = {unit * value.value, static_cast<double>(design)},
                                    .across = {unit * value.interval().lower, unit * value.interval().upper},
                                    .hover = valueWithInterval(value, measure.isPercent),
                                    .caption = spokenNumber(value.value, measure.isPercent)});
            chart.numbers.push_back(
                {lesson.panels[index].name, lesson.study.designs[design].name, value.value, value.mcSe});
        }
    }
    return chart;
}

QString pileLabelOf(const LessonRun& run, size_t panel) {
    const PanelMeasure& measure = run.panels[panel].measure;
    if (!measure.isRejection()) {
        return measureNameIn(run, panel);
    }
    const AnalysisSetup& analysis = run.panels[panel].results->plan->analyses[measure.ofStudy->index];
    return analysis.estimates() ? sentenceCase(toQt(analysis.scale.nameOfEstimate())) : Text::tr("Test statistic");
}

QString summaryOf(const LessonRun& run, const LessonValue& value, size_t trials) {
    if (trials == 0) {
        return "?";
    }
    const double mean = run.valueAfter(value, trials).value;
    if (run.measureOf(value).isRejection() && trials <= mostBricks) {
        return Text::tr("%1 of %2").arg(qRound(mean * static_cast<double>(trials))).arg(trials);
    }
    return spokenNumber(mean, run.measureOf(value).isPercent);
}

QString latestResultText(const TrialResult& result, const PanelMeasure& measure) {
    if (!measure.isRejection() || std::isnan(result.pValue)) {
        return Text::tr("This trial: %1")
            .arg(spokenNumber(result.position, measure.isPercent && !measure.isRejection()));
    }
    if (result.pValue < 0.001) {
        return Text::tr("This trial: p < 0.001");
    }
    return Text::tr("This trial: p = %1").arg(result.pValue, 0, 'f', result.pValue < 0.1 ? 3 : 2);
}

/// The findings lie at the bottom. Returns the height of the tallest bin.
double addBins(Panel& panel, const Pile& pile, double unit, bool asBricks) {
    size_t tallest = 0;
    for (const auto& [position, bin] : pile.bins) {
        tallest = std::max(tallest, bin.trials);
        for (size_t below = 0; below < bin.trials;) {
            const bool areFindings = below < bin.rejections;
            const size_t height = asBricks ? 1 : (areFindings ? bin.rejections : bin.trials) - below;
            panel.bars.push_back({.series = areFindings ? findingSeries : plainSeries,
                                  .at = unit * pile.middleOf(position),
                                  .width = unit * pile.width,
                                  .height = static_cast<double>(height),
                                  .hover = toQt(counted(bin.trials, "trial")),
                                  .base = static_cast<double>(below)});
            below += height;
        }
    }
    return static_cast<double>(tallest);
}

Panel pilePanel(const LessonRun& run, const LessonValue& value, size_t trials) {
    constexpr double leastHeight = 5;
    const PanelMeasure& measure = run.measureOf(value);
    const double unit = measure.isRejection() ? 1 : unitOf(measure);
    const Interval scale = sharedScaleOf(run, *value.panel, [&run](size_t panel) { return pileLabelOf(run, panel); });
    const double margin = 0.04 * (scale.upper - scale.lower);
    const QString title = toQt(run.lesson->panels[*value.panel].title);
    Panel panel{.title = (title.isEmpty() ? QString() : title + ": ") + summaryOf(run, value, trials),
                .x = {.label = pileLabelOf(run, *value.panel),
                      .window = {unit * (scale.lower - margin), unit * (scale.upper + margin)}},
                .y = {.look = AxisLook::Hidden},
                .subtitle = trials == 0 ? " " : latestResultText(run.trialsOf(value)[trials - 1], measure)};
    const Pile pile = pileOf(run.trialsOf(value), trials, scale, measure.isRejection());
    const double height = std::max(addBins(panel, pile, unit, trials <= mostBricks), leastHeight);
    panel.y.window = {0, 1.25 * height};
    // With no result to point at, the pointer is there but has no place, so that the legend stays the same.
    Point& pointer = panel.points.emplace_back(Point{.series = latestSeries, .at = {notANumber, notANumber}});
    if (pile.latest) {
        pointer.at = {unit * pile.middleOf(*pile.latest),
                      static_cast<double>(pile.bins.at(*pile.latest).trials) + 0.13 * height};
    }
    if (measure.isRejection()) {
        panel.references.push_back({Reference::AtX, 0});
    } else if (trials > 1) {
        panel.references.push_back({Reference::AtX, unit * run.valueAfter(value, trials).value});
    }
    return panel;
}

void addTrialNumbers(Chart& chart, const LessonRun& run, const LessonRow& row, const LessonValue& value,
                     size_t trials) {
    const std::string title = titleOfRow(run, row).toStdString();
    double number = 0;
    for (const TrialResult& result : run.trialsOf(value).first(trials)) {
        chart.numbers.push_back(
            {title, run.lesson->panels[*value.panel].name, ++number, result.value, result.position, result.pValue});
    }
}

QString pileNote(const LessonRun& run) {
    const std::vector<LessonValue>& piles = run.lesson->oneTrial.rows.front().piles;
    const auto tests =
        std::ranges::count_if(piles, [&run](const LessonValue& pile) { return run.measureOf(pile).isRejection(); });
    if (tests == std::ssize(piles)) {
        return Text::tr("The results of all trials pile up, and the bold number is the share that finds an effect.");
    }
    return tests == 0
               ? Text::tr("The results of all trials pile up. The bold number and the dashed line are their mean.")
               : Text::tr("The results of all trials pile up. The bold number is their mean, or the share that "
                          "finds an effect.");
}

Chart pilesChart(const LessonRun& run, size_t trials) {
    const Lesson& lesson = *run.lesson;
    const std::vector<LessonRow>& rows = lesson.oneTrial.rows;
    const TrialPictures pictures(run, trials, plainSeries, firstArmSeries);
    Chart chart{.title = toQt(lesson.title + " (" + counted(std::max<size_t>(trials, 1), "trial") + ")"),
                .series = {{.marker = greyMarker, .isOfBars = true},
                           {.marker = pinkMarker, .isOfBars = true, .hasStrongBars = true},
                           {Text::tr("This trial"), pointerMarker}},
                .hasLegend = true,
                .numbers = {{"row", "panel", "trial", "value", "position", "p_value"}},
                .columns = 1 + rows.front().piles.size()};
    pictures.addSeriesTo(chart);
    for (size_t row = 0; row < rows.size(); ++row) {
        chart.panels.push_back(pictures.panelOf(row));
        for (const LessonValue& value : rows[row].piles) {
            chart.panels.push_back(pilePanel(run, value, trials));
            addTrialNumbers(chart, run, rows[row], value, trials);
            if (run.measureOf(value).isRejection()) {
                chart.series[plainSeries].name = Text::tr("No effect found");
                chart.series[findingSeries].name = Text::tr("Effect found");
            }
        }
    }
    for (Panel& panel : std::span(chart.panels).first(chart.panels.size() - chart.columns)) {
        panel.x.label.clear();
        panel.x.look = panel.x.look == AxisLook::Hidden ? AxisLook::Hidden : AxisLook::Bare;
    }
    chart.notes = {pictures.key(), pileNote(run)};
    return chart;
}

} // namespace

Chart lessonChart(const LessonRun& run, size_t trials) {
    if (run.lesson->hasPiles()) {
        return pilesChart(run, trials);
    }
    return trials > 0 ? meansChart(run)
                      : Chart{.sentence = Text::tr("The results appear when you have made your prediction.")};
}

} // namespace evenhand
