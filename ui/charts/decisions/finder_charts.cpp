#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

namespace evenhand {
namespace {

QString limitText(const ScaledCriterion& scaled) {
    const bool percent = scaled.measure.measure->percent;
    return QString("%1 %2%3")
        .arg(scaled.higherIsBetter ? Text::tr("at least") : Text::tr("at most"))
        .arg(*scaled.criterion.limit * (percent ? 100 : 1))
        .arg(percent ? "%" : "");
}

QString verdictText(LimitsVerdict verdict) {
    const QStringList texts{Text::tr("yes"), Text::tr("probably"), Text::tr("probably not"), Text::tr("no")};
    return texts[static_cast<qsizetype>(verdict)];
}

QString bindingText(const FinderReport& report) {
    QStringList sentences{Text::tr("No candidate meets all the limits.")};
    for (const BindingLimit& binding : report.binding) {
        const ScaledCriterion& scaled = report.criteria[binding.criterion];
        sentences.append(
            Text::tr("The limit of %1 on “%2” binds: the best %3 has %4.")
                .arg(limitText(scaled), criterionLabel(report, binding.criterion).remove(" (%)"),
                     binding.othersAreMet ? Text::tr("design that meets the other limits") : Text::tr("of all designs"),
                     valueText(binding.best, scaled.measure.measure->percent)));
    }
    if (report.binding.empty()) {
        sentences.append(Text::tr("Each can be met alone, but easing any one of them is not enough."));
    }
    return sentences.join(' ');
}

Chart tableOfFinalists(const FinderReport& report) {
    const std::vector<Candidate>& candidates = report.finalists;
    Chart chart{.numbers = report.rows(), .restriction = {.isTheSubject = true}};
    QStringList& headings = chart.table.rows.emplace_back(QStringList{Text::tr("Design")});
    QStringList limits;
    for (size_t i = 0; i < report.criteria.size(); ++i) {
        headings.append(criterionLabel(report, i));
        if (report.criteria[i].criterion.limit) {
            limits.append("“" + criterionLabel(report, i).remove(" (%)") + "” " + limitText(report.criteria[i]));
        }
    }
    headings.append(Text::tr("Meets the limits"));
    for (const Candidate& candidate : candidates) {
        QStringList& row = chart.table.rows.emplace_back(
            QStringList{QString("%1. ").arg(&candidate - candidates.data() + 1) + toQt(candidate.design.name) +
                        (methodOf(candidate.design).needsN() ? "†" : "")});
        for (size_t i = 0; i < candidate.values.size(); ++i) {
            row.append(digitsWithMargin(candidate.values[i], report.criteria[i].measure.measure->percent));
        }
        row.append(verdictText(verdictOnLimits(candidate.judged, report.criteria)));
    }
    chart.notes = {limits.isEmpty() ? "" : Text::tr("Limits: %1.").arg(limits.join("; ")),
                   Text::tr("± is a 95% Monte Carlo interval.")};
    if (std::ranges::any_of(report.criteria, [](const ScaledCriterion& one) {
            return one.measure.measure->key == measure_keys::guessExperienced;
        })) {
        chart.notes.append(Text::tr("The experienced recruiter is the one of the Summary, who sees one centre."));
    }
    if (std::ranges::any_of(report.criteria,
                            [&report](const ScaledCriterion& one) { return report.plan->isPower(0, one.measure); })) {
        chart.notes.append(levelWasNotSimulated());
    }
    chart.notes.append(
        Text::tr("A criterion with no limit only counts towards the ranking. To require something, give it a limit."));
    if (std::ranges::any_of(candidates, [](const Candidate& one) { return methodOf(one.design).needsN(); })) {
        chart.notes.append(Text::tr("† Needs the sample size in advance."));
    }
    return chart;
}

QString searchedScenario(const FinderReport& report) {
    return " (" + toQt(report.plan->study.scenarios[0].name) + ")";
}

} // namespace

QString criterionLabel(const FinderReport& report, size_t criterion) {
    return measureLabel(*report.plan, 0, report.criteria[criterion].measure);
}

Chart finalistsTable(const FinderReport& report) {
    if (report.finalists.empty()) {
        return {.sentence = Text::tr("Searching %1 candidates…").arg(report.candidates.size())};
    }
    Chart chart = tableOfFinalists(report);
    const Candidate& first = report.finalists.front();
    chart.title = Text::tr("Finalists of the design search") + searchedScenario(report);
    if (!report.candidates.front().meetsLimits) {
        chart.headline = Text::tr("No design meets all the limits.");
        chart.sentence = Text::tr("%1 These come nearest.").arg(bindingText(report));
    } else if (!first.meetsLimits) {
        chart.headline = Text::tr("No design surely meets all the limits.");
        chart.sentence = Text::tr("These met the limits in the search, but none did on fresh random numbers. Ease a "
                                  "limit, or use more trials.");
    } else {
        chart.headline = Text::tr("%1 ranks first of %2 candidates.")
                             .arg(toQt(first.design.name), QString::number(report.candidates.size()));
        const QStringList level = toQt(report.leaders()).mid(1);
        chart.sentence = level.isEmpty() ? Text::tr("It is ahead of the other finalists.")
                                         : Text::tr("About equally good: %1.")
                                               .arg(level.size() > 2 ? Text::tr("%1 other finalists").arg(level.size())
                                                                     : level.join("; "));
    }
    if (report.sufficientSize) {
        chart.headline = Text::tr("%1 patients are too few for the power that you ask, and %2 would do.")
                             .arg(report.plan->scenarios.front().n)
                             .arg(*report.sufficientSize);
    }
    if (!report.unmoved.empty()) {
        chart.sentence += Text::tr(" None of these moves the power, so they are ranked on the other criteria.");
    }
    chart.sentence += Text::tr(" The figures are from %1 new trials, made after the ranking.").arg(first.trials);
    return chart;
}

std::vector<Chart> allChartsOf(const FinderReport& report) {
    return {finalistsTable(report)};
}

} // namespace evenhand
