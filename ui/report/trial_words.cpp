#include "ui/report/trial_words.h"

#include "core/base/translation.h"
#include "core/inference/catalogue.h"
#include "core/outcome/arm_values.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "core/outcome/hazard_curve.h"
#include "core/tables/cell_text.h"
#include "ui/report/descriptions.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"
#include <numbers>

namespace evenhand {

namespace {

QString controlSentenceOf(const SurvivalOutcome& outcome, const Study& study, const QString& control) {
    const auto* weibull = std::get_if<WeibullBaseline>(&*outcome.baseline);
    const double median = HazardCurve(*outcome.baseline).timeAt(std::numbers::ln2);
    if (!std::isfinite(median)) {
        return Text::tr("More than half of the patients on %1 never have the event.").arg(control);
    }
    QString shape = Text::tr("piecewise constant hazards");
    if (weibull) {
        shape = weibull->shape == 1 ? Text::tr("a constant hazard for each patient")
                                    : Text::tr("a Weibull shape of %1").arg(weibull->shape);
    }
    return Text::tr("The median time to the event on %1 is %2, with %3.").arg(control, timeText(study, median), shape);
}

QString controlSentenceOf(const BinaryOutcome& outcome, const Study& /*study*/, const QString& control) {
    return Text::tr("The rate on %1 is %2.").arg(control, percentText(outcome.controlRate, 4));
}

QString controlSentenceOf(const NormalOutcome& outcome, const Study& /*study*/, const QString& /*control*/) {
    return Text::tr("The outcome is normally distributed, with a standard deviation of %1.")
        .arg(numberText(outcome.sd));
}

QString controlSentence(const Plan& plan) {
    const Study& study = plan.study;
    const QString control = toQt(armNames(study).front());
    if (std::holds_alternative<FilePopulation>(study.population)) {
        return Text::tr("The outcomes on %1 follow those of the earlier patients in the data file.").arg(control);
    }
    return std::visit([&](const auto& outcome) { return controlSentenceOf(outcome, study, control); },
                      study.outcome->parameters);
}

QString effectSentence(const Plan& plan, size_t scenario) {
    const Study& study = plan.study;
    const Numbers effects = effectsOf(study, study.scenarios[scenario]);
    const bool givesRates = controlValueOf(study) && outcomeKindOf(study).mean.isShare;
    QStringList parts;
    for (size_t arm = 1; arm < effects.size(); ++arm) {
        parts.append(Text::tr("%1 for %2").arg(numberText(toDigits(effects[arm], 4)), toQt(armNames(study)[arm])) +
                     (givesRates
                          ? Text::tr(" (a rate of %1)").arg(percentText(armValueAt(*study.outcome, effects[arm]), 3))
                          : ""));
    }
    QString sentence = Text::tr("The %1 is %2.").arg(toQt(outcomeKindOf(study).effectName), inWords(parts));
    if (!factorNames(study.population).empty() || !covariateNames(study.population).empty()) {
        sentence += study.outcome->statedFor == StatedFor::AllPatients
                        ? Text::tr(" These values describe all patients together.")
                        : Text::tr(" These values describe patients who are alike in their prognostic factors.");
    }
    return sentence;
}

QStringList followUpSentences(const Study& study, int n) {
    QStringList sentences;
    if (study.outcome->missing > 0) {
        sentences.append(
            Text::tr(
                "The outcome is missing completely at random for %1 of the patients, who are left out of the analysis.")
                .arg(percentText(study.outcome->missing)));
    }
    const auto* survival = std::get_if<SurvivalOutcome>(&study.outcome->parameters);
    if (!survival) {
        return sentences;
    }
    if (survival->timing.accrual > 0) {
        sentences.append(Text::tr("Recruitment takes %1.").arg(timeText(study, survival->timing.accrual)));
    }
    if (const Numbers& range = survival->censoring.followUp; !range.empty()) {
        sentences.append(
            Text::tr("Follow-up lasts from %1 to %2.").arg(numberText(range[0]), timeText(study, range[1])));
    }
    if (const double hazard = survival->censoring.dropoutHazard; hazard > 0) {
        sentences.append(Text::tr("Patients drop out at a constant rate, at which a tenth would leave in %1.")
                             .arg(timeText(study, -std::log(0.9) / hazard)));
    }
    if (const std::optional<double> events = survival->timing.targetEvents) {
        sentences.append(Text::tr("The final analysis comes at %1 events, or else when all follow-up has ended.")
                             .arg(numberText(*events < 1 ? std::ceil(*events * n - 1e-9) : *events)));
    } else if (survival->timing.analysisTime) {
        sentences.append(Text::tr("The final analysis comes %1 after the start.")
                             .arg(timeText(study, *survival->timing.analysisTime)));
    }
    return sentences;
}

QString analysisSentences(const Plan& plan, const MeasureRef& test) {
    const Analysis& analysis = plan.analysisOf(test);
    Analysis withoutMargin = analysis;
    withoutMargin.margin.reset();
    withoutMargin.name = testKindOf(analysis).name;
    QString text =
        Text::tr("The analysis is: %1 (%2).").arg(testText(withoutMargin, plan.study), analysisDetails(withoutMargin));
    if (analysis.margin) {
        text += Text::tr(" The margin for the %1 is %2.")
                    .arg(toQt(plan.analyses[test.index].scale.name), numberText(*analysis.margin));
    }
    return plan.study.stopping ? text + " " + stoppingText(plan.study) : text;
}

} // namespace

QString armsInWords(const Plan& plan, size_t scenario) {
    return Text::tr("%1, in the ratio %2")
        .arg(inWords(toQt(armNames(plan.study))), toQt(ratioText(plan.scenarios[scenario].ratio)));
}

QString assumptionsInWords(const Plan& plan, size_t scenario) {
    const Study& study = plan.study;
    QStringList sentences;
    if (study.outcome) {
        sentences = {controlSentence(plan), effectSentence(plan, scenario)};
    }
    if (plan.centre) {
        const size_t centres = plan.source->profile.levelNames[*plan.centre].size();
        sentences.append(study.recruitment && study.recruitment->duration
                             ? Text::tr("Recruitment in %1 centres is planned to take %2.")
                                   .arg(QString::number(centres), timeText(study, *study.recruitment->duration))
                             : Text::tr("The patients come from %1 centres.").arg(centres));
    }
    if (study.outcome) {
        sentences.append(followUpSentences(study, study.scenarios[scenario].n));
    }
    if (const Biases& biases = study.scenarios[scenario].biases; biases.any()) {
        sentences.append(Text::tr("The recruitment has these biases: %1.").arg(biasesText(biases)));
    }
    return sentences.join(' ');
}

QString sampleSizeInWords(const Results& results, const Judgement& judgement, size_t design) {
    const Plan& plan = *results.plan;
    const MeasureRef& test = *judgement.test;
    const auto shareIn = [&](size_t scenario) {
        const Value value = results.value({scenario, design}, test);
        return Text::tr("%1% (Monte Carlo standard error %2)")
            .arg(100 * value.value, 0, 'f', 1)
            .arg(100 * value.mcSe, 0, 'f', 1);
    };
    QStringList findings;
    if (!plan.isTypeIError(judgement.scenario, test)) {
        findings.append((test.measure->isOfAllArms() ? Text::tr("the power for at least one arm was %1")
                                                     : Text::tr("the power was %1"))
                            .arg(shareIn(judgement.scenario)));
    }
    if (const std::optional<size_t> null = plan.nullScenarioOf(judgement.scenario, test)) {
        findings.append((test.measure->isOfAllArms() ? Text::tr("the familywise error was %1")
                                                     : Text::tr("the type I error was %1"))
                            .arg(shareIn(*null)));
    }
    return Text::tr("The trial will have %1 participants. The calculation makes these assumptions. %2 %3 In %4 "
                    "simulated trials with the planned randomization (Evenhand %5, seed %6), %7.")
        .arg(QString::number(plan.scenarios[judgement.scenario].n), assumptionsInWords(plan, judgement.scenario),
             analysisSentences(plan, test), QString::number(results.trialsDone()), EVENHAND_VERSION,
             QString::number(plan.study.seed), inWords(findings));
}

} // namespace evenhand
