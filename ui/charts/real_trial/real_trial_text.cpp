#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "core/tasks/audit/audit_words.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/charts/real_trial/real_trial_charts.h"
#include "ui/widgets/text.h"

#include <cmath>

namespace evenhand {

QString comparisonName(const RealComparison& comparison, bool withDesign) {
    const QString arms = comparison.setup.isGlobal() ? Text::tr(", all arms")
                                                     : (comparison.arm.empty() ? "" : ", " + toQt(comparison.arm));
    return toQt(comparison.analysis) + arms +
           (withDesign && !comparison.design.empty() ? Text::tr(" under %1").arg(toQt(comparison.design)) : "");
}

QString statisticText(const RealComparison& comparison) {
    const TestResult& test = comparison.test;
    QString symbol = std::isinf(test.df) ? "z" : QString("t(%1)").arg(test.df, 0, 'g', 4);
    if (comparison.setup.isGlobal()) {
        symbol = std::isinf(test.df) ? QString("χ²(%1)").arg(test.contrasts)
                                     : QString("F(%1, %2)").arg(test.contrasts).arg(test.df, 0, 'g', 4);
    }
    return symbol + " = " + QString::number(test.statistic, 'f', 3);
}

QString estimateText(const RealComparison& comparison) {
    const TestResult& test = comparison.test;
    if (!comparison.setup.estimates() || std::isnan(test.estimate)) {
        return comparison.setup.estimates() ? Text::tr("no finite estimate") : "";
    }
    const AnalysisSetup& setup = comparison.setup;
    const Interval interval = confidenceIntervalOf(test, setup);
    const auto text = [&setup](double estimate) { return QString::number(setup.scale.fromScale(estimate), 'g', 3); };
    return Text::tr("%1 (%2%: %3 to %4)")
        .arg(text(test.estimate), QString::number(100 - 200 * setup.alpha / setup.sides), text(interval.lower),
             text(interval.upper));
}

QString hypothesisText(const RealComparison& comparison) {
    const AnalysisSetup& setup = comparison.setup;
    QStringList parts;
    if (setup.direction() != 0) {
        parts.append(setup.direction() > 0 ? Text::tr("one-sided, with higher as better")
                                           : Text::tr("one-sided, with lower as better"));
    }
    if (setup.margin) {
        parts.append(Text::tr("tested against the margin of %1").arg(setup.scale.fromScale(*setup.margin)));
    }
    if (setup.adjustsForMultiplicity()) {
        parts.append(Text::tr("p adjusted by %1's rule, interval not adjusted")
                         .arg(sentenceCase(toQt(keywords::multiplicity[static_cast<size_t>(setup.multiplicity)]))));
    }
    return parts.join("; ");
}

QString pValueText(double pValue) {
    return QString::number(pValue, 'g', 3);
}

QString rerandomizedText(const RealComparison& comparison) {
    if (!comparison.reference) {
        return comparison.isRerandomized ? Text::tr("working…") : "";
    }
    return pValueText(comparison.rerandomizedP);
}

QString pValueText(const Value& p) {
    if (std::isnan(p.value) || p.source == Source::Exact) {
        return std::isnan(p.value) ? Text::tr("not available") : Text::tr("%1 (exact)").arg(pValueText(p.value));
    }
    const auto digits = [&p](double end) {
        return end < 10 * p.mcSe ? QString::number(end, 'g', 2) : digitsOf({end, p.mcSe}, false);
    };
    return Text::tr("%1 (%2 to %3)").arg(digitsOf(p, false), digits(p.interval().lower), digits(p.interval().upper));
}

QString allocationText(const RealTrialReport& report) {
    return (report.study.clusters ? Text::tr("The clusters number %1.") : Text::tr("The arms have %1."))
               .arg(toQt(armSizesInWords(armNames(report.study), report.arms))) +
           (report.audit ? Text::tr(" Audit: %1").arg(toQt(conclusionOf(*report.audit))) : "");
}

QString selectionBiasText(const RealTrialReport& report) {
    const SelectionBiasTest& test = report.selectionBias;
    if (report.cumulativeSum.sums.empty()) {
        return report.study.clusters
                   ? Text::tr(
                         "Selection bias is not tested in a cluster trial. Compare the arms' patients at baseline.")
                   : Text::tr("Selection bias is not tested, because the study allocates all its patients at once.");
    }
    if (std::isnan(test.pValue)) {
        return Text::tr("Selection bias cannot be tested here: the recruiter's guesses tell nothing beyond the arms "
                        "and the order of entry.");
    }
    const QString size =
        std::isnan(test.size)
            ? ""
            : Text::tr(" Patients who entered when the experimental arm was expected "
                       "did %1. The difference is %2 on the scale of the %3.")
                  .arg(test.size > 0 ? Text::tr("better") : Text::tr("worse"),
                       QString::number(std::abs(test.size), 'g', 2), toQt(outcomeKindOf(report.study).scaleName));
    return Text::tr("Likelihood-ratio test for selection bias, allowing for a drift: χ²(1) = %1, p = %2.")
               .arg(QString::number(test.chiSquared, 'f', 2), pValueText(test.pValue)) +
           (test.pValue <= 0.05 ? size : "");
}

} // namespace evenhand
