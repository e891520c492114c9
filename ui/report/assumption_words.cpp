#include "ui/report/assumption_words.h"

#include "core/base/translation.h"
#include "core/outcome/arm_values.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/category_shares.h"
#include "core/outcome/covariate_effects.h"
#include "core/outcome/effects.h"
#include "core/tables/cell_text.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/report/cluster_words.h"
#include "ui/report/descriptions.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

/// With all its digits, unlike a time that was simulated.
QString statedTime(const Study& study, double time) {
    const QString unit = toQt(study.timeUnit);
    return (numberText(time) + " " + (time == 1 && unit.endsWith('s') ? unit.chopped(1) : unit)).trimmed();
}

QString shareByTimeText(const Study& study, const ShareByTime& stated) {
    return (study.timeUnit.empty() ? Text::tr("%1 by the time %2") : Text::tr("%1 by %2"))
        .arg(percentText(stated.share), statedTime(study, stated.by));
}

QString controlSentenceOf(const SurvivalOutcome& outcome, const Study& study, const QString& control) {
    if (const auto* piecewise = std::get_if<PiecewiseBaseline>(&*outcome.baseline)) {
        const QString hazards = Text::tr("We assume that the hazard on %1, %2, is %3")
                                    .arg(control, perUnitOfTime(study.timeUnit), numbersText(piecewise->hazards));
        return piecewise->breaks.empty()
                   ? hazards + "."
                   : Text::tr("%1 in turn, with changes at %2.")
                         .arg(hazards, (numbersText(piecewise->breaks) + " " + toQt(study.timeUnit)).trimmed());
    }
    const auto& weibull = std::get<WeibullBaseline>(*outcome.baseline);
    const QString shape = weibull.shape == 1 ? Text::tr("exponential survival")
                                             : Text::tr("Weibull survival with a shape of %1").arg(weibull.shape);
    if (weibull.eventRate) {
        return Text::tr("We assume %1, with an event rate on %2 of %3.")
            .arg(shape, control, shareByTimeText(study, *weibull.eventRate));
    }
    return Text::tr("We assume %1, with a median on %2 of %3.").arg(shape, control, statedTime(study, weibull.median));
}

QString controlSentenceOf(const BinaryOutcome& outcome, const Study& /*study*/, const QString& control) {
    return Text::tr("We assume that %1 of the participants on %2 have the outcome.")
        .arg(percentText(outcome.controlRate), control);
}

QString controlSentenceOf(const NormalOutcome& outcome, const Study& /*study*/, const QString& /*control*/) {
    return Text::tr("We assume a normally distributed outcome with a standard deviation (SD) of %1.")
        .arg(numberText(outcome.sd));
}

QString controlSentenceOf(const OrdinalOutcome& outcome, const Study& study, const QString& control) {
    return (study.outcome->better == BetterOutcome::Lower
                ? Text::tr("We assume that the shares of the categories on %1 are %2. A lower category is better.")
                : Text::tr("We assume that the shares of the categories on %1 are %2. A higher category is better."))
               .arg(control, toQt(sharesInWords(outcome))) +
           Text::tr(" We assume proportional odds, and each odds ratio is of a better category.");
}

QString controlSentenceOf(const CountOutcome& outcome, const Study& study, const QString& control) {
    const QString followUp =
        study.timeUnit.empty() ? Text::tr("a time of %1").arg(outcome.followUp) : statedTime(study, outcome.followUp);
    const QString counts =
        Text::tr("We assume negative binomial counts, with %1 events %2 for each participant on %3, and a dispersion k "
                 "of %4. The variance is the mean plus k times its square. Events are counted for %5.")
            .arg(numberText(outcome.controlRate), perUnitOfTime(study.timeUnit), control,
                 numberText(outcome.dispersion), followUp);
    if (outcome.dropoutHazard == 0) {
        return counts + " " + Text::tr("No dropout is assumed.");
    }
    return counts + " " +
           Text::tr("We assume that %1 of the participants drop out before then, at a constant hazard, and that their "
                    "events and time until they leave are analyzed.")
               .arg(percentText(-std::expm1(-outcome.dropoutHazard * outcome.followUp), 3));
}

QString controlSentence(const Study& study) {
    const QString control = toQt(armNames(study).front());
    if (const auto* file = std::get_if<FilePopulation>(&study.population); !statesOutcome(study)) {
        return Text::tr("We assume that the participants, and their outcomes on %1, are like those in [%2].")
            .arg(control, toQt(file->name.empty() ? "the data of an earlier study" : file->name));
    }
    return std::visit([&](const auto& outcome) { return controlSentenceOf(outcome, study, control); },
                      study.outcome->parameters);
}

QString effectSentence(const Study& study, size_t scenario) {
    const OutcomeKind& kind = outcomeKindOf(study);
    const Numbers effects = effectsOf(study, study.scenarios[scenario]);
    QStringList parts;
    for (size_t arm = 1; arm < effects.size(); ++arm) {
        QString part = Text::tr("%1 for %2").arg(numberText(toDigits(effects[arm], 6)), toQt(armNames(study)[arm]));
        if (controlValueOf(study)) {
            const double value = kind.armValueAt(*study.outcome, effects[arm]);
            if (kind.armValueIsShare(*study.outcome)) {
                part += Text::tr(" (a rate of %1)").arg(percentText(value, 3));
            } else if (timingIn(study.outcome)) {
                part += Text::tr(" (a median of %1)").arg(statedTime(study, toDigits(value, 3)));
            } else {
                part +=
                    Text::tr(" (a rate of %1 %2)").arg(numberText(toDigits(value, 3)), perUnitOfTime(study.timeUnit));
            }
        }
        parts.append(part);
    }
    return Text::tr("The true %1 is taken to be %2.").arg(toQt(kind.effectName), inWords(parts));
}

QString factorSentence(const ModelFactor& factor, const Study& study) {
    const double total = std::accumulate(factor.weights.begin(), factor.weights.end(), 0.0);
    QStringList shares;
    for (const double weight : factor.weights) {
        shares.append(percentText(weight / total, 3));
    }
    const QString groups = factor.from.empty()
                               ? Text::tr("hold %1 of the participants").arg(inWords(shares))
                               : Text::tr("divide %1 at %2").arg(toQt(factor.from), numbersText(factor.cuts));
    QStringList effects;
    for (const double effect : factor.effects) {
        effects.append(numberText(effect));
    }
    return Text::tr("The levels of %1 (%5) %2. Their prognostic effects, each as %3, are %4.")
        .arg(toQt(factor.name), groups, toQt(withArticle(outcomeKindOf(study).effectName)), inWords(effects),
             toQt(factor.levels).join("; "));
}

QString covariateSentence(const ModelCovariate& covariate, const Study& study) {
    QString name = toQt(covariate.name);
    if (covariate.distribution == Distribution::Lognormal) {
        name += Text::tr(" (lognormal, with a mean of %1 and an SD of %2)")
                    .arg(numberText(covariate.mean), numberText(covariate.sd));
    }
    if (covariate.correlationWithOutcome) {
        return Text::tr("The correlation between %1 and the outcome is %2.")
            .arg(name, numberText(*covariate.correlationWithOutcome));
    }
    return Text::tr("The %1 for each SD of %2 is %3.")
        .arg(toQt(outcomeKindOf(study).effectName), name, numberText(*covariate.effect));
}

QStringList variableSentences(const ModelPopulation& model, const Study& study) {
    QStringList sentences;
    QStringList idle;
    for (const ModelCovariate& covariate : model.covariates) {
        if (covariate.effect || covariate.correlationWithOutcome) {
            sentences.append(covariateSentence(covariate, study));
        } else {
            idle.append(toQt(covariate.name));
        }
    }
    for (const ModelFactor& factor : model.factors) {
        if (factor.isPrognostic()) {
            sentences.append(factorSentence(factor, study));
        } else if (factor.from.empty()) {
            idle.append(toQt(factor.name));
        }
    }
    if (study.recruitment && study.recruitment->centreSd > 0) {
        sentences.append(Text::tr("The centres' effects on the %1 have an SD of %2.")
                             .arg(toQt(outcomeKindOf(study).scaleName), numberText(study.recruitment->centreSd)));
    } else if (study.recruitment) {
        idle.append(centreFactor);
    }

    if (!sentences.isEmpty()) {
        if (model.correlation != 0 && model.factors.size() + model.covariates.size() > 1) {
            sentences.append(
                Text::tr("The baseline variables have a correlation of %1 with each other, on a normal scale.")
                    .arg(numberText(model.correlation)));
        }
        sentences.prepend(study.outcome->statedFor == StatedFor::AllPatients
                              ? Text::tr("These figures are for all participants together, before any adjustment.")
                              : Text::tr("These figures are for participants who are alike in their baseline "
                                         "variables, at values with no effect."));
    }
    if (!idle.isEmpty()) {
        sentences.append(Text::tr("The outcome is assumed not to depend on %1.").arg(inWords(idle)));
    }
    return sentences;
}

QStringList misrecordingSentences(const Study& study) {
    QStringList sentences;
    const Numbers chances = misrecordingOf(study.population);
    for (size_t factor = 0; factor < chances.size(); ++factor) {
        if (chances[factor] > 0) {
            sentences.append(Text::tr("The level of %1 is recorded wrongly for %2 of the participants.")
                                 .arg(toQt(factorNames(study)[factor]), percentText(chances[factor])));
        }
    }
    return sentences;
}

/// The course of recruitment bears on the power only where the outcome is a time.
QStringList recruitmentSentences(const Study& study) {
    const Timing* timing = timingIn(study.outcome);
    if (!study.recruitment) {
        return timing && timing->accrual > 0
                   ? QStringList{Text::tr("Participants enter evenly over %1.").arg(statedTime(study, timing->accrual))}
                   : QStringList();
    }
    const CentreRecruitment& centres = *study.recruitment;
    QString number = toQt(counted(static_cast<size_t>(centres.centres), "centre"));
    if (centres.regionCount() > 1) {
        number = Text::tr("%1 in %2 regions").arg(number, QString::number(centres.regionCount()));
    }
    if (!timing) {
        return {Text::tr("The participants come from %1.").arg(number)};
    }
    QStringList sentences{
        centres.duration
            ? Text::tr("Recruitment in %1 is planned to take %2.").arg(number, statedTime(study, *centres.duration))
            : Text::tr("Recruitment is in %1, each with a mean of %2 participants %3.")
                  .arg(number, numberText(*centres.rate), perUnitOfTime(study.timeUnit))};
    if (centres.opening > 0) {
        sentences.append(
            Text::tr("The centres open evenly over the first %1.").arg(statedTime(study, centres.opening)));
    }
    if (centres.rateCv > 0) {
        sentences.append(Text::tr("Their rates of recruitment have a coefficient of variation of %1.")
                             .arg(numberText(centres.rateCv)));
    }
    return sentences;
}

QStringList followUpSentences(const Study& study, size_t n) {
    QStringList sentences;
    if (study.outcome->missing > 0) {
        sentences.append(Text::tr("The outcome is assumed to be missing completely at random for %1 of the "
                                  "participants, who are left out of the analysis.")
                             .arg(percentText(study.outcome->missing)));
    }
    const auto* survival = std::get_if<SurvivalOutcome>(&study.outcome->parameters);
    if (!survival) {
        return sentences;
    }

    const Censoring& censoring = survival->censoring;
    if (!censoring.followUp.empty()) {
        sentences.append(Text::tr("Follow-up is uniform from %1 to %2.")
                             .arg(numberText(censoring.followUp[0]), statedTime(study, censoring.followUp[1])));
    }
    if (censoring.dropout) {
        sentences.append(
            Text::tr("Dropout is %1, at a constant hazard.").arg(shareByTimeText(study, *censoring.dropout)));
    } else if (censoring.dropoutHazard > 0) {
        sentences.append(Text::tr("The hazard of dropout is %1 %2.")
                             .arg(numberText(censoring.dropoutHazard), perUnitOfTime(study.timeUnit)));
    } else if (std::holds_alternative<ModelPopulation>(study.population)) {
        sentences.append(Text::tr("No dropout is assumed."));
    }
    if (const std::optional<double> events = survival->timing.targetEvents) {
        sentences.append(
            Text::tr("The final analysis will take place after %1 events.").arg(patientsAtLook(*events, n)));
    } else if (survival->timing.analysisTime) {
        sentences.append(Text::tr("The final analysis will take place %1 after the start of recruitment.")
                             .arg(statedTime(study, *survival->timing.analysisTime)));
        const double period = study.recruitment ? study.recruitment->duration.value_or(0) : survival->timing.accrual;
        if (const double followUp = toDigits(*survival->timing.analysisTime - period, 12); period > 0 && followUp > 0) {
            sentences.append(Text::tr("That is %1 after its planned end.").arg(statedTime(study, followUp)));
        }
    }
    return sentences;
}

} // namespace

QString armsInWords(const Plan& plan, size_t scenario) {
    return Text::tr("%1, in the ratio %2")
        .arg(inWords(toQt(armNames(plan.study))), toQt(ratioText(plan.scenarios[scenario].ratio)));
}

QString participantsInWords(const Plan& plan, size_t scenario) {
    return trialSizeText(plan, plan.scenarios[scenario].n).replace(Text::tr("patients"), Text::tr("participants"));
}

QString assumptionsInWords(const Plan& plan, size_t scenario) {
    const Study& study = plan.study;
    QStringList sentences;
    if (study.outcome) {
        sentences = {controlSentence(study), effectSentence(study, scenario)};
        if (study.clusters) {
            sentences.append(clusterAssumptionsInWords(plan));
        } else if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
            sentences.append(variableSentences(*model, study));
        }
    }
    sentences.append(misrecordingSentences(study) + recruitmentSentences(study));
    if (study.outcome) {
        sentences.append(followUpSentences(study, plan.scenarios[scenario].n));
    }
    if (const Biases& biases = study.scenarios[scenario].biases; biases.any()) {
        sentences.append(Text::tr("The recruitment has these biases: %1.").arg(biasesText(biases)));
    }
    return sentences.join(' ');
}

} // namespace evenhand
