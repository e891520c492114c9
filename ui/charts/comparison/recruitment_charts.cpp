#include "core/base/translation.h"
#include "core/tables/cell_text.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

const RecruitmentSummary* recruitmentFor(ChartBuilder& builder) {
    const std::optional<RecruitmentSummary>& summary = builder.plan.scenarios[builder.scenario].recruitment;
    builder.chart.series = {{Text::tr("All designs"), 0}};
    builder.chart.notes.append(
        Text::tr("From %1 simulated trials. Recruitment is the same under every design.").arg(summary->trials));
    return &*summary;
}

} // namespace

void buildEnrolment(ChartBuilder& builder) {
    const RecruitmentSummary* summary = recruitmentFor(builder);

    Chart& chart = builder.chart;
    const Study& study = builder.plan.study;
    builder.setTitle(Text::tr("Enrolment over time"));
    chart.numbers = {{"scenario", "patients", "median_time", "lower_time", "upper_time"}};
    Line median{.series = 0, .hover = Text::tr("At the time %1: %2 patients"), .weight = 1.5};
    Line early{.series = 0, .weight = 0.5, .opacity = 0.5};
    Line late = early;
    for (const EnrolmentPoint& point : summary->enrolment) {
        const auto patients = static_cast<double>(point.patients);
        median.points.emplace_back(point.medianTime, patients);
        early.points.emplace_back(point.times.lower, patients);
        late.points.emplace_back(point.times.upper, patients);
        chart.numbers.push_back(
            {study.scenarios[builder.scenario].name, patients, point.medianTime, point.times.lower, point.times.upper});
    }
    Band band{0, early.points};
    band.outline.insert(band.outline.end(), late.points.rbegin(), late.points.rend());
    Panel panel{.x = {.label = withTimeUnit(study.timeUnit, Text::tr("Time from the start")),
                      .include = {0},
                      .bounds = {0, HUGE_VAL}},
                .y = {.label = Text::tr("Patients enrolled"), .include = {0}, .bounds = {0, HUGE_VAL}},
                .lines = {early, late, median},
                .bands = {band}};
    if (study.recruitment->opening > 0 && study.recruitment->opening < summary->enrolment.back().times.upper) {
        panel.references.push_back({Reference::AtX, study.recruitment->opening, Text::tr("all centres open")});
    }
    chart.panels.push_back(panel);
    const EnrolmentPoint& last = summary->enrolment.back();
    chart.sentence = Text::tr("Half of the trials have all %1 patients within %2, and 95% finish between %3 and %4.")
                         .arg(QString::number(last.patients), timeText(study, last.medianTime),
                              timeText(study, last.times.lower), timeText(study, last.times.upper));
    chart.notes.prepend(
        Text::tr("The line is the median. At each number of patients, the band holds 95% of the trials."));
}

void buildCentreSizes(ChartBuilder& builder) {
    const RecruitmentSummary* summary = recruitmentFor(builder);

    constexpr size_t mostBars = 50;
    Chart& chart = builder.chart;
    const Study& study = builder.plan.study;
    builder.setTitle(Text::tr("Sizes of the centres"));
    chart.numbers = {{"scenario", "from", "to", "mean_centres"}};
    Panel panel{.x = {.label = Text::tr("Patients in the centre")},
                .y = {.label = Text::tr("Centres in an average trial"), .include = {0}, .bounds = {0, HUGE_VAL}}};
    const size_t largestDrawn = summary->centreSizeAt(0.998);
    const size_t width = largestDrawn / mostBars + 1;
    const Numbers groups = summary->centresInGroupsOf(width);
    for (size_t group = 0; group < groups.size(); ++group) {
        const auto to = static_cast<double>(group * width);
        const double from = group == 0 ? 0 : to - static_cast<double>(width - 1);
        chart.numbers.push_back({study.scenarios[builder.scenario].name, from, to, groups[group]});
        if (groups[group] > 0 && from <= static_cast<double>(largestDrawn)) {
            const QString sizes = from == to ? QString::number(to) : Text::tr("%1 to %2").arg(from).arg(to);
            panel.bars.push_back(
                {0, 0, to - static_cast<double>(width - 1) / 2, 0.85 * static_cast<double>(width), groups[group],
                 Text::tr("Patients: %1\nCentres: %2").arg(sizes, QString::number(groups[group], 'g', 3))});
        }
    }
    chart.panels.push_back(panel);
    chart.sentence = Text::tr("Half of the centres recruit %1 patients or fewer, and one in ten recruits %2 or more. "
                              "On average, %3 of the %4 recruit nobody.")
                         .arg(summary->centreSizeAt(0.5))
                         .arg(summary->centreSizeAt(0.9))
                         .arg(summary->centresOfSize.front(), 0, 'f', 1)
                         .arg(study.recruitment->centres);
    if (largestDrawn + 1 < summary->centresOfSize.size()) {
        chart.notes.prepend(
            Text::tr("At most one centre in 500 is larger than the chart shows. The largest had %1 patients.")
                .arg(summary->centresOfSize.size() - 1));
    }
}

} // namespace evenhand
