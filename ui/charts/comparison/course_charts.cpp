#include "core/base/distributions.h"
#include "core/base/translation.h"
#include "core/simulation/standing.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

constexpr size_t markersPerLine = 4;

struct CourseChart {
    size_t series;
    std::string key; ///< In the CSV.
    std::string over;
    Axis axis;
    bool percent = false;
};

/// One line per design, with a few markers that tell the lines apart in grey and carry the intervals.
Panel& drawCourse(ChartBuilder& builder, const CourseChart& wanted) {
    Chart& chart = builder.chart;
    const std::vector<size_t>& patients = builder.plan.scenarios[builder.scenario].course.patients();
    const size_t only = builder.choice(Control::OneDesign)->index;
    const double scale = wanted.percent ? 100 : 1;
    Panel& panel =
        chart.panels.emplace_back(Panel{.x = {.label = forUnitsOf(builder.plan.study, Text::tr("Patient number")),
                                              .bounds = {0, static_cast<double>(patients.back())}},
                                        .y = wanted.axis});
    chart.hasLegend = only == builder.designs;
    panel.title = chart.hasLegend ? "" : builder.designName(only);
    chart.numbers = {{"scenario", "design", "measure", "over", "patient", "value", "mc_se", "method"}};
    for (size_t design = 0; design < builder.designs; ++design) {
        if (!chart.hasLegend && design != only) {
            continue;
        }
        Line line{.series = design, .hover = wanted.percent ? Text::tr("Patient %1: %2%") : Text::tr("Patient %1: %2")};
        const size_t spacing = std::max<size_t>(1, patients.size() / markersPerLine);
        for (size_t point = 0; point < patients.size(); ++point) {
            const Value value = builder.results.courseValue({builder.scenario, design}, wanted.series, point);
            builder.noteSource(value, builder.results.allocationsOf({builder.scenario, design}));
            line.points.emplace_back(static_cast<double>(patients[point]), scale * value.value);
            if ((patients.size() - 1 - point) % spacing == design * spacing / builder.designs) {
                const Interval interval = value.interval();
                panel.points.push_back({design,
                                        line.points.back(),
                                        {},
                                        {scale * interval.lower, scale * interval.upper},
                                        Text::tr("%1\nPatient %2: %3")
                                            .arg(builder.designName(design), QString::number(patients[point]),
                                                 valueWithInterval(value, wanted.percent))});
            }
            chart.numbers.push_back({builder.plan.study.scenarios[builder.scenario].name,
                                     builder.plan.study.designs[design].name, wanted.key, wanted.over,
                                     line.points.back().x(), value.value, value.mcSe,
                                     value.source == Source::Exact ? "exact" : "simulated"});
        }
        panel.lines.push_back(line);
    }
    if (patients.size() < patients.back()) {
        chart.notes.append(Text::tr("One patient in %1 is shown.").arg(patients[1] - patients[0]));
    }
    builder.noteIntervals(builder.plan.keptTrials());
    return panel;
}

/// The designs under which some position's chance is clearly and importantly different from the ratio's share.
QStringList designsThatLeave(const ChartBuilder& builder, size_t series, double share) {
    constexpr double falseClaims = 0.01;
    const size_t points = builder.plan.scenarios[builder.scenario].course.patients().size();
    const double critical = -normalQuantile(falseClaims / static_cast<double>(2 * points * builder.designs));
    QStringList names;
    for (size_t design = 0; design < builder.designs; ++design) {
        const auto leaves = [&](size_t point) {
            const Value chance = builder.results.courseValue({builder.scenario, design}, series, point);
            return std::abs(chance.value - share) > std::max(critical * chance.mcSe, importantShare);
        };
        if (std::ranges::any_of(firstIndices(points), leaves)) {
            names.append(builder.designName(design));
        }
    }
    return names;
}

} // namespace

void buildImbalanceCourse(ChartBuilder& builder) {
    builder.setTitle(Text::tr("Imbalance as the trial grows"));
    drawCourse(builder,
               {CourseLayout::Imbalance, measure_keys::imbalance, "",
                builder.axisFor(measureRef(measure_keys::imbalance),
                                forUnitsOf(builder.plan.study, Text::tr("Mean overall imbalance (patients)")))});
    builder.chart.sentence = comparisonText(builder, builder.scenario, measureRef(measure_keys::maxImbalance),
                                            Text::tr("The largest imbalance on the way")) +
                             ".";
}

void buildPredictabilityCourse(ChartBuilder& builder) {
    const MeasureRef index = measureRef(measure_keys::predictability);
    builder.setTitle(Text::tr("Predictability as the trial grows"));
    builder.chart.notes.append(
        Text::tr("The index sums how far each patient's chances stray from the ratio's, so a line is "
                 "steep where guessing is easy."));
    drawCourse(builder, {CourseLayout::Predictability, measure_keys::predictability, "",
                         builder.axisFor(index, Text::tr("Predictability index so far"))});
    builder.chart.sentence =
        comparisonText(builder, builder.scenario, index, Text::tr("By the end, the predictability index")) + ".";
}

void buildProbabilityCourse(ChartBuilder& builder) {
    const ScenarioPlan& scenario = builder.plan.scenarios[builder.scenario];
    const ControlChoice arm = *builder.choice(Control::CourseArm);
    const double share = 100.0 * scenario.ratio[scenario.course.arms()[arm.index]] / ratioSum(scenario.ratio);
    builder.setTitle(
        forUnitsOf(builder.plan.study, Text::tr("Each patient's unconditional chance of %1")).arg(arm.label));
    const Axis axis{.label = Text::tr("Allocation probability (%)"),
                    .include = {std::max(share - 5, 0.0), std::min(share + 5, 100.0)},
                    .bounds = {0, 100}};
    drawCourse(builder,
               {CourseLayout::FirstArm + arm.index, "allocation_probability", arm.label.toStdString(), axis, true})
        .references.push_back({Reference::AtY, share, ""});
    const QStringList leaving = designsThatLeave(builder, CourseLayout::FirstArm + arm.index, share / 100);
    const QString level = QString::number(share, 'g', 3);
    builder.chart.sentence =
        leaving.isEmpty()
            ? Text::tr("No design clearly leaves the chance of %1% by 2 points or more. Smaller movements of a line "
                       "may be Monte Carlo error.")
                  .arg(level)
            : Text::tr("The chance leaves %1% with %2, so a recruiter gains just by knowing the patient's number.")
                  .arg(level, namesOrCount(leaving));
}

} // namespace evenhand
