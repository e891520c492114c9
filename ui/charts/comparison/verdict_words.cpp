#include "ui/charts/comparison/verdict_words.h"

#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/simulation/verdict.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

#include <algorithm>
#include <cmath>

namespace evenhand {

bool isImbalance(const MeasureRef& measure) {
    static constexpr std::array quantities{Quantity::Imbalance,         Quantity::MaxImbalance,
                                           Quantity::MarginalImbalance, Quantity::MeanMarginalImbalance,
                                           Quantity::FactorImbalance,   Quantity::StratumImbalance,
                                           Quantity::LookImbalance,     Quantity::LookMarginalImbalance};
    return std::ranges::count(quantities, measure.measure->quantity) > 0;
}

QString quotedValue(const Results& results, CellAddress cell, const MeasureRef& measure) {
    Value value = results.value(cell, measure);
    if (std::isnan(value.value)) {
        return "–";
    }
    if (measure.measure->percent) {
        const bool isALevel =
            results.plan->isTypeIError(cell.scenario, measure) || measure.measure->quantity == Quantity::SequenceLevel;
        return QString::number(100 * value.value, 'f', isALevel ? 1 : 0) + "%";
    }
    if (measure.measure->quantity == Quantity::VariableImbalance) {
        return QString::number(value.value, 'f', 2);
    }
    if (isImbalance(measure)) {
        return QString::number(value.value, 'f', 1);
    }
    // This keeps at most three digits, also of a value that is exact or very precise.
    constexpr double leastRelativeError = 0.01;
    value.mcSe = std::fmax(value.mcSe, leastRelativeError * std::abs(value.value));
    value.source = Source::Simulated;
    return digitsOf(value, false);
}

QString quotedSpan(const Results& results, size_t scenario, const Indices& designs, const MeasureRef& measure) {
    const auto [least, most] = std::ranges::minmax(designs, {}, [&](size_t design) {
        return results.value({scenario, design}, measure).value;
    });
    const QString lowest = quotedValue(results, {scenario, least}, measure);
    const QString highest = quotedValue(results, {scenario, most}, measure);
    return lowest == highest ? lowest : Text::tr("%1 to %2").arg(lowest, highest);
}

QString whatIsBalanced(const Plan& plan, const MeasureRef& imbalance) {
    if (imbalance.measure->key == measure_keys::variableImbalance) {
        return Text::tr("the variables");
    }
    if (imbalance.measure->key == measure_keys::imbalance) {
        return Text::tr("the whole trial");
    }
    if (imbalance == centreImbalance(plan)) {
        return Text::tr("the centres");
    }
    return imbalance.measure->key == measure_keys::stratumImbalance ? measureSubject(plan, imbalance)
                                                                    : Text::tr("the factors");
}

QString recruiterText(const Plan& plan, size_t scenario) {
    switch (recruiterToJudge(plan, scenario)) {
    case Recruiter::Counting:
        return Text::tr("a recruiter who counts the arms in the whole trial");
    case Recruiter::Informed:
        return Text::tr("a recruiter who knows the procedure's whole state");
    case Recruiter::Centre:
        return Text::tr("a recruiter who counts the arms in one centre");
    case Recruiter::Experienced:
        break;
    }
    return plan.centre ? Text::tr("an experienced recruiter who sees one centre")
                       : Text::tr("an experienced recruiter who sees the whole trial");
}

QString imbalanceInWords(const Ratio& ratio) {
    const QString sentence =
        Text::tr("An imbalance is the difference between the arms' sizes, in the subgroup where it is largest.");
    return ratioSum(ratio) > std::ssize(ratio)
               ? Text::tr("%1 Each size is first divided by the arm's part of the ratio.").arg(sentence)
               : sentence;
}

QString judgedImbalanceInWords(const Plan& plan, size_t scenario) {
    return judgesMeans(plan.study) ? Text::tr("An imbalance is the difference between the arms' means, in SDs, for the "
                                              "variable or level where it is largest.")
                                   : imbalanceInWords(plan.scenarios[scenario].ratio);
}

QString unitText(const Study& study, SizeUnit unit) {
    return unit == SizeUnit::Events ? Text::tr("events") : unitsOf(study);
}

QString trialSizeText(const Plan& plan, size_t n) {
    QString units = QString("%1 %2").arg(n).arg(unitsOf(plan.study));
    if (!plan.source->clusterModel) {
        return units;
    }
    const ClusterSizes& sizes = plan.source->clusterModel->parameters().sizes;
    const bool isKnown =
        sizes.cv == 0 || (n == plan.source->clusterNames.size() && (sizes.covariate || !sizes.byRow.empty()));
    return (isKnown ? Text::tr("%1 (%2 patients)") : Text::tr("%1 (about %2 patients)"))
        .arg(units, QString::number(std::llround(static_cast<double>(n) * sizes.mean)));
}

bool ignoresGuessing(const Plan& plan, size_t scenario) {
    return !isDoubleBlind(plan.study) && !allocatesAtOnce(plan.study) && plan.scenarios[scenario].biases.selection == 0;
}

QString simulatedTrialsText(const Results& results) {
    const size_t measured = results.plan->mostMeasuredAllocations;
    const QString trials = Text::tr("%1 simulated trials").arg(results.trialsDone());
    return measured < results.trialsDone() ? trials + fewerTrialsText(results.plan->study, measured) : trials;
}

QString fewerTrialsText(const Study& study, size_t trials) {
    return (allocatesAtOnce(study) ? Text::tr(" (%1 for balance)") : Text::tr(" (%1 for balance and guessing)"))
        .arg(trials);
}

QString levelWasNotSimulated() {
    return Text::tr("The type I error was not simulated here. Power counts only if the test keeps its level.");
}

} // namespace evenhand
