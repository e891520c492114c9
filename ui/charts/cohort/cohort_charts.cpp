#include "ui/charts/cohort/cohort_charts.h"

#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"
#include "ui/charts/real_trial/real_trial_charts.h"
#include "ui/widgets/text.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

constexpr qsizetype mostRowsDrawn = 24;

/// Adds a row with one point to a chart of rows, unless that is full.
void addCohortRow(Chart& chart, const QString& name, Point point) {
    Panel& panel = chart.panels.front();
    if (panel.y.categories.size() < mostRowsDrawn) {
        point.at.setY(static_cast<double>(panel.y.categories.size()));
        point.hover = name + ": " + point.caption;
        panel.points.push_back(point);
        panel.y.categories.append(name);
    } else if (const QString note =
                   Text::tr("The first %1 rows are drawn; the exported numbers have all.").arg(mostRowsDrawn);
               !chart.notes.contains(note)) {
        chart.notes.append(note);
    }
}

QString chiSquaredText(const ChiSquaredTest& test) {
    return QString("χ²(%1) = %2, p = %3")
        .arg(QString::number(test.df), QString::number(test.chiSquared, 'f', 1), pValueText(test.pValue()));
}

Chart baselineTable(const CohortReport& report, size_t /*variable*/) {
    Chart chart{.title = Text::tr("Baseline table"),
                .sentence = Text::tr("The %1 %2s in use.").arg(report.patients).arg(toQt(report.unitNoun)),
                .numbers = {{"Variable", "Level", report.unitNoun == "patient" ? "Patients" : "Clusters", "%"}}};
    const size_t arms = report.arms.size() > 1 ? report.arms.size() : 0;
    for (size_t arm = 0; arm < arms; ++arm) {
        chart.numbers[0].insert(chart.numbers[0].end(), {report.arms[arm], "% of " + report.arms[arm]});
    }
    for (const VariableSummary& variable : report.variables) {
        for (const LevelSummary& level : variable.levels) {
            Cells& row = chart.numbers.emplace_back(Cells{variable.name, level.name});
            const auto addCount = [&row](size_t count, size_t of) {
                row.emplace_back(static_cast<double>(count));
                row.emplace_back(std::round(1000 * static_cast<double>(count) / static_cast<double>(of)) / 10);
            };
            addCount(level.patients, report.patients);
            for (size_t arm = 0; arm < arms; ++arm) {
                addCount(level.byArm[arm], report.everyone.byArm[arm]);
            }
        }
        if (variable.leftOut > 0) {
            chart.numbers.push_back({variable.name, "(missing, left out)", static_cast<double>(variable.leftOut)});
            chart.numbers.back().resize(chart.numbers.front().size());
        }
    }
    chart.table = tableOf(chart.numbers);
    return chart;
}

Chart forestChart(const CohortReport& report, size_t /*variable*/) {
    if (!report.whyNoModel.empty()) {
        return {.sentence = toQt(report.whyNoModel)};
    }
    const OutcomeKind& kind = *report.outcome;
    const QString stratified =
        report.modelStrata.empty() ? "" : Text::tr(", stratified by %1").arg(toQt(report.modelStrata).join(", "));
    Chart chart{
        .title = Text::tr("Effects in one model of all variables") + stratified,
        .sentence = Text::tr("Each level's %1 against another of its variable, given the other variables.")
                        .arg(toQt(kind.effectName)),
        .notes = {Text::tr("The numbers give the %1 and its 95% confidence interval.").arg(toQt(kind.effectName))},
        .series = {{Text::tr("Effect"), 0}},
        .panels = {{.x = {.label = sentenceCase(toQt(kind.scaleName)), .include = {0}},
                    .references = {{Reference::AtX, 0, Text::tr("no effect")}}}},
        .numbers = {{"Variable", "Level", "Against", sentenceCase(toQt(kind.effectName)).toStdString(), "Lower",
                     "Upper", "p"}}};
    const auto shown = [&kind](double estimate) { return QString::number(kind.fromScale(estimate), 'g', 3); };
    for (const VariableSummary& variable : report.variables) {
        for (const LevelSummary& level : variable.levels) {
            if (variable.isStratum || &level == &variable.levels[variable.reference] || level.patients == 0) {
                continue;
            }
            const std::string& against = variable.levels[variable.reference].name;
            const double estimate = level.effect.isFinite() ? level.effect.estimate : notANumber;
            const Interval& interval = level.effectInterval;
            chart.numbers.push_back({variable.name, level.name, against, kind.fromScale(estimate),
                                     kind.fromScale(interval.lower), kind.fromScale(interval.upper), level.effectP});
            const QString name =
                Text::tr("%1: %2 against %3").arg(toQt(variable.name), toQt(level.name), toQt(against));
            if (level.effect.isFinite()) {
                addCohortRow(
                    chart, name,
                    {.at = {estimate, 0},
                     .across = interval,
                     .caption =
                         Text::tr("%1 (%2 to %3)").arg(shown(estimate), shown(interval.lower), shown(interval.upper))});
            } else if (chart.notes.size() < 4) {
                chart.notes.append(Text::tr("No finite estimate for %1.").arg(name));
            }
        }
    }
    if (chart.panels[0].points.empty()) {
        chart.panels.clear();
        chart.sentence = Text::tr("No effect has a finite estimate. Use fewer factors, or more patients.");
    }
    return chart;
}

Chart modelTable(const CohortReport& report, size_t variable) {
    const Chart forest = forestChart(report, variable);
    return {.title = Text::tr("%1, as a table").arg(forest.title),
            .sentence = forest.sentence,
            .numbers = forest.numbers,
            .table = tableOf(forest.numbers)};
}

/// Tests as rows, with the strongest evidence first.
Chart testsChart(const CohortReport& report, ChiSquaredTest VariableSummary::*which, const QString& title) {
    std::vector<const VariableSummary*> ranked;
    QStringList untested;
    for (const VariableSummary& variable : report.variables) {
        if (!std::isnan((variable.*which).pValue())) {
            ranked.push_back(&variable);
        } else {
            untested.append(toQt(variable.name));
        }
    }
    if (ranked.empty()) {
        return {.sentence = report.whyNoModel.empty() ? Text::tr("The data allow no test.") : toQt(report.whyNoModel)};
    }
    const auto excess = [which](const VariableSummary* one) {
        return (one->*which).chiSquared - static_cast<double>((one->*which).df);
    };
    std::ranges::stable_sort(ranked, std::greater(), excess);
    Chart chart{.title = title,
                .series = {{Text::tr("Test"), 0}},
                .panels = {{.x = {.label = Text::tr("χ² less its degrees of freedom"), .include = {0}},
                            .references = {{Reference::AtX, 0, Text::tr("chance")}}}},
                .numbers = {{"variable", "chi_squared", "df", "p_value"}}};
    if (!untested.isEmpty()) {
        chart.notes.append(Text::tr("No test for %1: one level, too many levels, too few events, or the same "
                                    "information as in other variables.")
                               .arg(inWords(untested)));
    }
    for (const VariableSummary* variable : ranked) {
        const ChiSquaredTest& test = variable->*which;
        addCohortRow(chart, toQt(variable->name), {.at = {excess(variable), 0}, .caption = chiSquaredText(test)});
        chart.numbers.push_back({variable->name, test.chiSquared, static_cast<double>(test.df), test.pValue()});
    }
    return chart;
}

Chart strengthChart(const CohortReport& report, size_t /*variable*/) {
    const auto chartOf = [](const CohortReport& shown) {
        return testsChart(shown, &VariableSummary::strength, Text::tr("Prognostic strength"));
    };
    Chart chart = chartOf(report);
    if (report.arms.size() > 1 && report.variables.size() > 1 && !chart.panels.empty()) {
        // The treatment is in the model and in the numbers, but it is not a prognostic factor.
        CohortReport factors = report;
        factors.variables.erase(factors.variables.begin());
        std::vector<Cells> numbers = std::move(chart.numbers);
        chart = chartOf(factors);
        chart.numbers = std::move(numbers);
        chart.notes.append(Text::tr("The model also has the treatment."));
    }
    if (!chart.panels.empty()) {
        chart.sentence = Text::tr("The model loses most without “%1”.").arg(chart.panels[0].y.categories.front());
        chart.notes.prepend(Text::tr("Likelihood-ratio tests for leaving each variable out of the model of all."));
    }
    return chart;
}

Chart proportionalHazardsChart(const CohortReport& report, size_t /*variable*/) {
    if (!report.outcome || !report.outcome->reads(OutcomeColumn::Time)) {
        return {.sentence = Text::tr("Only a survival outcome has hazards.")};
    }
    Chart chart =
        testsChart(report, &VariableSummary::proportionalHazards, Text::tr("Departure from proportional hazards"));
    if (!chart.panels.empty()) {
        const ChiSquaredTest& global = report.proportionalHazards;
        chart.sentence = Text::tr("A small p-value means that an effect changes with time.");
        chart.notes.prepend(
            Text::tr("Grambsch and Therneau's test. For all variables together, %1.").arg(chiSquaredText(global)));
        chart.numbers.push_back({"(all)", global.chiSquared, static_cast<double>(global.df), global.pValue()});
    }
    return chart;
}

Chart strataChart(const CohortReport& report, size_t /*variable*/) {
    if (report.strataFactors.empty()) {
        return {.sentence = Text::tr("There are no factors, and so no strata.")};
    }
    const auto shown = [&report](const StratumSize& stratum) {
        const auto size = static_cast<double>(stratum.patients);
        return report.isSynthetic ? toDigits(100 * size / static_cast<double>(report.patients), 2) : size;
    };
    const QString unit = report.isSynthetic ? "%" : "";
    Chart chart{.title = Text::tr("Strata by %1").arg(toQt(report.strataFactors).join(" / ")),
                .sentence =
                    Text::tr("Occupied strata: %1. The largest has %2%4 of the patients, and the smallest %3%4.")
                        .arg(report.strata.size())
                        .arg(shown(report.strata.front()))
                        .arg(shown(report.strata.back()))
                        .arg(unit),
                .notes = {Text::tr("The factors are those ticked on the Compare page, or all if none is.")},
                .series = {{Text::tr("Patients"), 0}},
                .panels = {{.x = {.label = report.isSynthetic ? Text::tr("Patients (%)") : Text::tr("Patients"),
                                  .include = {0},
                                  .bounds = {0, HUGE_VAL}}}},
                .numbers = {{"stratum", report.isSynthetic ? "percent" : "patients"}}};
    if (report.isSynthetic) {
        chart.notes.append(syntheticNote(report));
    }
    for (const StratumSize& stratum : report.strata) {
        addCohortRow(chart, toQt(stratum.name),
                     {.at = {shown(stratum), 0}, .caption = QString::number(shown(stratum), 'g', 9) + unit});
        chart.numbers.push_back({stratum.name, shown(stratum)});
    }
    return chart;
}

} // namespace

const std::vector<CohortView>& cohortViews() {
    static const std::vector<CohortView> views{
        {Text::tr("Baseline"), baselineTable, true},
        {Text::tr("Outcomes"), outcomesChart, false, true, true},
        {Text::tr("Effects"), forestChart},
        {Text::tr("Model"), modelTable, true},
        {Text::tr("Strength"), strengthChart},
        {.tab = Text::tr("Proportional hazards"), .build = proportionalHazardsChart, .needsTimes = true},
        {Text::tr("Strata"), strataChart, false, false, true},
    };
    return views;
}

std::vector<Chart> allChartsOf(const CohortReport& report) {
    std::vector<Chart> charts;
    for (const CohortView& view : cohortViews()) {
        for (size_t variable = 0; variable <= (view.isPerVariable ? report.variables.size() : 0); ++variable) {
            if (view.suitsModels || !report.isSynthetic) {
                charts.push_back(view.build(report, variable));
            }
        }
    }
    return charts;
}

} // namespace evenhand
