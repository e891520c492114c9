#include "core/base/translation.h"
#include "core/inference/omitted_variables.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

namespace {

bool isFromTarget(const Plan& plan, const MeasureRef& bias) {
    return bias.measure->needsTarget() || !plan.analyses[bias.index].scale.isThatOfEffect;
}

QString targetNote(const ChartBuilder& builder, const MeasureRef& bias) {
    const EstimateScale& scale = builder.plan.analyses[bias.index].scale;
    const auto targetIn = [&](size_t scenario) {
        const double target = builder.plan.referenceOf(scenario, bias).value;
        return std::isnan(target) ? Text::tr("not finite") : QString::number(scale.fromScale(target), 'g', 3);
    };
    const QString note = Text::tr("The target is what the analysis estimates in a very large trial.");
    const QString first = targetIn(builder.sizes.front());
    const QString last = targetIn(builder.sizes.back());
    return Text::tr("%1 Here, its %2 is %3.")
        .arg(note, toQt(scale.name), first == last ? first : Text::tr("%1 to %2").arg(first, last));
}

/// A bias of less than a tenth of the estimate's SD changes a 5% level by about 0.1 points.
QString sentenceOnBias(const ChartBuilder& builder, const MeasureRef& bias, const SizeSeries& shown) {
    constexpr double importantShareOfSd = 0.1;
    constexpr double clearInErrors = 3;
    const MeasureRef sd = measureRef("estimate_sd", bias.index);
    std::optional<CellAddress> worst;
    double largestShare = importantShareOfSd;
    bool isRuledOut = true;
    for (const size_t scenario : shown) {
        for (size_t design = 0; design < builder.designs; ++design) {
            const Value value = builder.results.value({scenario, design}, bias);
            const double spread = builder.results.value({scenario, design}, sd).value;
            const double share = std::abs(value.value) / spread;
            const Interval interval = value.interval();
            isRuledOut = isRuledOut && std::max(-interval.lower, interval.upper) <= importantShareOfSd * spread;
            if (share > largestShare && std::abs(value.value) > clearInErrors * value.mcSe) {
                largestShare = share;
                worst = {scenario, design};
            }
        }
    }
    QString onBias =
        isRuledOut
            ? Text::tr("No design shows an important bias, which would be more than a tenth of the estimate's SD.")
            : Text::tr("These trials neither show nor rule out an important bias, which would be more than a "
                       "tenth of the estimate's SD.");
    if (worst) {
        onBias = forUnitsOf(builder.plan.study,
                            Text::tr("The bias is largest with %1 and %2 patients: %3, or %4 of the estimate's SD."))
                     .arg(builder.designName(worst->design), QString::number(builder.plan.scenarios[worst->scenario].n),
                          quotedValue(builder.results, *worst, bias), percentText(largestShare, 2));
    }
    return onBias + " " +
           atSize(builder, Text::tr("the estimate's SD is %1").arg(spanText(builder, builder.scenario, sd)));
}

QString biasAxisLabel(const Plan& plan, const MeasureRef& bias) {
    const QString scale = toQt(plan.analyses[bias.index].scale.nameOfEstimate());
    return isFromTarget(plan, bias) ? Text::tr("Estimate minus target (%1)").arg(scale)
                                    : Text::tr("Estimate minus true effect (%1)").arg(scale);
}

/// Says from what the bias is taken, and explains bias that no design can remove.
QStringList biasNotes(const ChartBuilder& builder, const MeasureRef& bias) {
    const Plan& plan = builder.plan;
    const Study& study = plan.study;
    QStringList notes;
    if (isFromTarget(plan, bias)) {
        notes.append(targetNote(builder, bias));
    }
    if (const OutcomeKind& kind = outcomeKindOf(study);
        !bias.measure->needsTarget() && !kind.isCollapsible && !plan.scenarios[builder.scenario].hasNoEffect) {
        if (scalingMissesHazardRatio(study)) {
            notes.append(
                Text::tr("Time scaling gives the stated hazard ratio only for exponential survival, so much of the "
                         "bias is that mismatch."));
        } else if (study.outcome->statedFor == StatedFor::AllPatients) {
            notes.append(Text::tr("The true effect is stated over all patients. An adjusted model estimates a "
                                  "conditional %1, which lies further from 1 under any design.")
                             .arg(toQt(kind.effectName)));
        } else if (!isFromTarget(plan, bias) && omitsPrognosticVariable(study, plan.analyses[bias.index])) {
            notes.append(Text::tr("A model that omits prognostic factors estimates the population-average %1, which "
                                  "lies nearer 1 under any design.")
                             .arg(toQt(kind.effectName)));
        }
    }
    if (study.stopping) {
        notes.append(Text::tr(
            "The estimates are those at the stop, with no correction. Stopping early biases them under any design."));
    }
    return notes;
}

} // namespace

void buildBias(ChartBuilder& builder) {
    const ControlChoice estimator = *builder.choice(Control::Estimator);
    const SizeSeries shown = builder.sizesForRows();
    builder.setTitle(Text::tr("Error of the estimate: %1").arg(estimator.label), shown);
    builder.chart.panels.push_back(
        builder.boxPanel(estimator.measure, {}, biasAxisLabel(builder.plan, estimator.measure), shown));
    builder.chart.sentence = sentenceOnBias(builder, estimator.measure, shown);
    builder.noteBoxes();
    if (ignoresGuessing(builder.plan, builder.scenario)) {
        builder.chart.sentence += Text::tr(" This assumes that recruiters do not act on their guesses.");
        builder.chart.notes.append(Text::tr("No selection bias was simulated."));
    }
    builder.chart.notes.append(biasNotes(builder, estimator.measure));
}

} // namespace evenhand
