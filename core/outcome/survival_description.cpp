#include "core/outcome/survival_description.h"

#include "core/base/translation.h"
#include "core/study/study.h"

#include <QLocale>
#include <QStringList>

namespace evenhand {

namespace {

QString listText(const Numbers& numbers) {
    QStringList parts;
    for (const double number : numbers) {
        parts.append(QString::number(number, 'f', QLocale::FloatingPointShortest));
    }
    return parts.join(", ");
}

QString shareByTimeText(const ShareByTime& stated) {
    return Text::tr("%1% by the time %2").arg(100 * stated.share).arg(stated.by);
}

QString baselineText(const WeibullBaseline& weibull) {
    const QString stated = weibull.eventRate ? Text::tr("an event rate of %1").arg(shareByTimeText(*weibull.eventRate))
                                             : Text::tr("a median of %1").arg(weibull.median);
    if (weibull.shape == 1) {
        return Text::tr("exponential, with %1").arg(stated);
    }
    return Text::tr("Weibull, with %1 and a shape of %2").arg(stated).arg(weibull.shape);
}

QString baselineText(const PiecewiseBaseline& piecewise) {
    if (piecewise.breaks.empty()) {
        return Text::tr("piecewise exponential, with hazards of %1").arg(listText(piecewise.hazards));
    }
    return Text::tr("piecewise exponential, with hazards of %1 that change at the times %2")
        .arg(listText(piecewise.hazards), listText(piecewise.breaks));
}

QStringList timingSentences(const Timing& timing) {
    QStringList sentences;
    if (timing.accrual > 0) {
        sentences.append(Text::tr("Patients enter evenly over a period of %1.").arg(timing.accrual));
    }
    if (timing.analysisTime) {
        sentences.append(Text::tr("The analysis is at the time %1.").arg(*timing.analysisTime));
    } else if (timing.targetEvents) {
        const QString sentence = *timing.targetEvents < 1
                                     ? Text::tr("The analysis waits for %1 of the patients to have the event.")
                                     : Text::tr("The analysis waits for %1 events.");
        sentences.append(sentence.arg(QString::fromStdString(lookName(*timing.targetEvents))));
    }
    return sentences;
}

} // namespace

QString describeSurvival(const SurvivalOutcome& survival, StatedFor statedFor) {
    QStringList sentences{Text::tr("The outcome is the time to an event.")};
    if (survival.baseline) {
        const QString sentence =
            statedFor == StatedFor::AllPatients
                ? Text::tr(
                      "Under control, survival is %1. If patients differ in prognosis, their hazards are "
                      "proportional to this one, and scaled so that the whole arm keeps that median or event rate.")
                : Text::tr("Under control, and at levels with no effect, survival is %1.");
        sentences.append(
            sentence.arg(std::visit([](const auto& form) { return baselineText(form); }, *survival.baseline)));
    }
    if (const Numbers& followUp = survival.censoring.followUp; !followUp.empty()) {
        sentences.append(Text::tr("Follow-up is uniform from %1 to %2.").arg(followUp[0]).arg(followUp[1]));
    }
    if (const std::optional<ShareByTime>& dropout = survival.censoring.dropout) {
        sentences.append(Text::tr("Patients drop out at a constant hazard: %1.").arg(shareByTimeText(*dropout)));
    } else if (survival.censoring.dropoutHazard > 0) {
        sentences.append(Text::tr("Patients drop out with a hazard of %1.").arg(survival.censoring.dropoutHazard));
    }
    sentences.append(survival.effectModel == EffectModel::Hazards
                         ? Text::tr("Treatment multiplies the hazard.")
                         : Text::tr("Treatment divides each patient's time by the stated ratio."));
    return (sentences + timingSentences(survival.timing)).join(' ');
}

} // namespace evenhand
