#include "core/base/translation.h"
#include "core/inference/omitted_variables.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

namespace {

bool isFromTarget(const Plan& plan, const MeasureRef& bias) {
    return bias.measure->needsTarget() || !plan.analyses[bias.index].scale.isThatOfEffect;
}

QString targetsNote(const ChartBuilder& builder, const std::vector<MeasureRef>& shown) {
    QStringList targets;
    for (const MeasureRef& bias : shown) {
        const EstimateScale& scale = builder.plan.analyses[bias.index].scale;
        const double target = builder.plan.referenceOf(builder.scenario, bias).value;
        if (isFromTarget(builder.plan, bias)) {
            const QString value =
                std::isnan(target) ? Text::tr("not finite") : QString::number(scale.fromScale(target), 'g', 3);
            targets.append(Text::tr("%1 %2 for %3").arg(toQt(scale.name), value, measureSubject(builder.plan, bias)));
        }
    }
    return Text::tr(
               "Bias is taken from the analysis's own target, which is what it estimates in a very large trial: %1.")
        .arg(targets.join("; "));
}

} // namespace

QString biasAxisLabel(const Plan& plan, const MeasureRef& bias) {
    const QString scale = toQt(plan.analyses[bias.index].scale.nameOfEstimate());
    return isFromTarget(plan, bias) ? Text::tr("Estimate minus target\n(%1)").arg(scale)
                                    : Text::tr("Estimate minus true effect\n(%1)").arg(scale);
}

QStringList biasNotes(const ChartBuilder& builder, const std::vector<MeasureRef>& shown) {
    const Plan& plan = builder.plan;
    const Study& study = plan.study;
    QStringList notes;
    if (std::ranges::any_of(shown, [&](const MeasureRef& bias) { return isFromTarget(plan, bias); })) {
        notes.append(targetsNote(builder, shown));
    }
    if (const OutcomeKind& kind = outcomeKindOf(study);
        !shown.front().measure->needsTarget() && kind.isRatio && !plan.scenarios[builder.scenario].hasNoEffect) {
        if (scalingMissesHazardRatio(study)) {
            notes.append(
                Text::tr("Time scaling gives the stated hazard ratio only for exponential survival, so much of the "
                         "bias is that mismatch."));
        } else if (study.outcome->statedFor == StatedFor::AllPatients) {
            notes.append(Text::tr("The true effect is stated over all patients. An adjusted model estimates a "
                                  "conditional %1, which lies further from 1 under any design.")
                             .arg(toQt(kind.effectName)));
        } else if (std::ranges::any_of(shown, [&](const MeasureRef& bias) {
                       return !isFromTarget(plan, bias) && omitsPrognosticVariable(study, plan.analyses[bias.index]);
                   })) {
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

void buildBias(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const auto first = builder.chosenMeasure(Control::Estimators);
    if (!first) {
        chart.sentence = Text::tr("No analysis in this study estimates the effect. Add a model under Analyses.");
        return;
    }
    QStringList scales;
    std::vector<MeasureRef> shown;
    QStringList names;
    QStringList spans;
    for (const ControlChoice& choice : choicesOf(Control::Estimator, builder.plan)) {
        if (choice.measure.index >= first->index && shown.size() < estimatorsPerChart) {
            shown.push_back(choice.measure);
            names.append(choice.label);
            spans.append(Text::tr("%1 for %2").arg(spanText(builder, builder.scenario, choice.measure), choice.label));
            chart.panels.push_back(
                builder.boxPanel(choice.measure, choice.label, biasAxisLabel(builder.plan, choice.measure)));
            scales.append(toQt(builder.plan.analyses[choice.measure.index].scale.nameOfEstimate()));
        }
    }
    builder.setTitle(Text::tr("Bias of %1").arg(names.join(", ")));
    scales.removeDuplicates();
    chart.sharesScale = scales.size() == 1;
    chart.sentence =
        chart.sharesScale
            ? Text::tr("Across the designs, the bias in the %1 is %2.").arg(scales.front(), spans.join("; "))
            : Text::tr("Across the designs, the bias is %1. The panels have different scales.").arg(spans.join("; "));
    builder.noteBoxes(*first);
    builder.noteIntervals();
    chart.notes.append(biasNotes(builder, shown));
}

} // namespace evenhand
