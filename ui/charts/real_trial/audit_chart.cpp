#include "ui/charts/real_trial/audit_chart.h"

#include "core/base/translation.h"
#include "ui/widgets/text.h"

#include <cmath>

namespace evenhand {
namespace {

constexpr size_t observedSeries = 0;
constexpr size_t expectedSeries = 1;

void addEvidence(Chart& chart, const Audit& audit) {
    const Numbers& path = audit.evidence.path;
    const double alarm = std::log10(alarmingRatio);
    Panel panel{.title = Text::tr("Evidence against the design"),
                .x = {.label = Text::tr("Patient number"), .bounds = {0, static_cast<double>(path.size())}},
                .y = {.label = Text::tr("Likelihood ratio (log₁₀)"), .include = {0, 1.25 * alarm}},
                .lines = {{observedSeries, {{0, 0}}, Text::tr("Patient %1: %2")}},
                .references = {{Reference::AtY, alarm, Text::tr("alarm")}}};
    for (size_t patient = 1; patient <= path.size(); ++patient) {
        panel.lines.front().points.emplace_back(static_cast<double>(patient), path[patient - 1]);
        chart.numbers.push_back(
            {"evidence", static_cast<double>(patient), "", path[patient - 1], notANumber, notANumber});
    }
    chart.notes.append(Text::tr("The evidence rises where the assignments fit some fault better than the design."));
    if (!audit.impossible.empty()) {
        panel.references.push_back({Reference::AtX, audit.impossible.front() + 1.0, Text::tr("first impossible")});
        chart.notes.append(Text::tr("An impossible assignment is an alarm, wherever the line is."));
    }
    chart.panels.push_back(panel);
}

void addImbalances(Chart& chart, const Audit& audit) {
    const bool isEqual = ratioSum(audit.design.ratio) == std::ssize(audit.design.ratio);
    Panel panel{.title = Text::tr("Largest imbalance at any level"),
                .x = {.label = isEqual ? Text::tr("Patients") : Text::tr("Patients per part of the ratio"),
                      .include = {0, 1},
                      .bounds = {-0.5, HUGE_VAL}}};
    for (const FactorImbalance& imbalance : audit.imbalances) {
        const auto row = static_cast<double>(panel.y.categories.size());
        const auto [lower, upper] = imbalance.expected;
        panel.y.categories.append(imbalance.factor.empty() ? Text::tr("Whole trial") : toQt(imbalance.factor));
        constexpr double halfHeight = 0.22;
        constexpr double margin = 0.15; // So that a range of one value can be seen.
        panel.bands.push_back({expectedSeries,
                               {{lower - margin, row - halfHeight},
                                {upper + margin, row - halfHeight},
                                {upper + margin, row + halfHeight},
                                {lower - margin, row + halfHeight}}});
        panel.x.include.insert(panel.x.include.end(), {lower - margin, upper + margin});
        panel.points.push_back({.series = observedSeries,
                                .at = {imbalance.observed, row},
                                .hover = Text::tr("%1 in the log; the design gives %2 to %3")
                                             .arg(imbalance.observed, 0, 'g', 3)
                                             .arg(lower, 0, 'g', 3)
                                             .arg(upper, 0, 'g', 3)});
        chart.numbers.push_back(
            {"imbalance", static_cast<double>(audit.patients()), imbalance.factor, imbalance.observed, lower, upper});
    }
    chart.notes.append(
        Text::tr("A point is the log's imbalance. Its band holds 95% of the design's own runs on these patients. A "
                 "point outside it is no alarm, and a point inside it does not clear a factor."));
    chart.panels.push_back(panel);
}

} // namespace

Chart auditChart(const Audit& audit, Readers readers) {
    Chart chart{.title = Text::tr("Audit of the allocation"),
                .sentence = toQt(groundsOf(audit, readers)),
                .series = {{Text::tr("This log"), 0}, {Text::tr("The design"), 5}},
                .numbers = {{"measure", "patient", "factor", "value", "expected_lower", "expected_upper"}},
                .headline = toQt(conclusionOf(audit, readers)),
                .isMain = true};
    if (readers == Readers::Unblinded) {
        addEvidence(chart, audit);
    }
    if (!audit.imbalances.empty()) {
        addImbalances(chart, audit);
    }
    return chart;
}

} // namespace evenhand
