#include "ui/editor/fold_summaries.h"

#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/key_access.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

namespace evenhand {

QString analysesSummary(const Study& study) {
    if (study.analyses.empty()) {
        return Text::tr("None");
    }
    const Analysis& first = study.analyses.front();
    return study.analyses.size() == 1
               ? toQt(first.name) + ", " + levelText(first)
               : Text::tr("%1 and %2 more").arg(toQt(first.name), QString::number(study.analyses.size() - 1));
}

QString recruitmentSummary(const Study& study) {
    if (!study.recruitment) {
        return Text::tr("Not simulated");
    }
    const CentreRecruitment& recruitment = *study.recruitment;
    return recruitment.duration ? Text::tr("Takes %1").arg(timeText(study, *recruitment.duration))
                                : Text::tr("Centres open over %1").arg(timeText(study, recruitment.opening));
}

QString timingSummary(const Study& study) {
    if (!study.outcome) {
        return Text::tr("No outcome");
    }
    const Outcome& outcome = *study.outcome;
    const Timing* timing = timingIn(study.outcome);
    if (const std::optional<KeyValue> followUp = valueAt(study, "outcome.follow_up")) {
        const QString time = numberText(std::get<double>(*followUp));
        return valueAt(study, "outcome.dropout_hazard") == KeyValue(0.0)
                   ? Text::tr("Follow-up %1, no dropout").arg(time)
                   : Text::tr("Follow-up %1, with dropout").arg(time);
    }
    if (!timing) {
        return outcome.better == BetterOutcome::Higher ? Text::tr("Higher is better") : Text::tr("Lower is better");
    }
    if (const std::optional<double> events = timing->targetEvents) {
        return Text::tr("Analysis at %1 events").arg(*events < 1 ? percentText(*events) : numberText(*events));
    }
    return timing->analysisTime ? Text::tr("Analysis at %1").arg(timeText(study, *timing->analysisTime))
                                : Text::tr("Analysis after all follow-up");
}

QString stoppingSummary(const Study& study) {
    if (!study.stopping) {
        return Text::tr("None");
    }
    Names looks;
    std::ranges::transform(study.stopping->at, std::back_inserter(looks), lookName);
    return Text::tr("At %1").arg(inWords(toQt(looks)));
}

QString biasesSummary(const Study& study) {
    QStringList kinds;
    if (std::ranges::any_of(study.scenarios, [](const Scenario& one) { return one.biases.selection != 0; })) {
        kinds.append(Text::tr("selection bias"));
    }
    if (std::ranges::any_of(study.scenarios, [](const Scenario& one) { return one.biases.trend != 0; })) {
        kinds.append(Text::tr("time trend"));
    }
    return kinds.isEmpty() ? Text::tr("None") : sentenceCase(inWords(kinds));
}

QString simulationSummary(const Study& study) {
    const bool goesOn = study.errorTarget || !(study.hasFixedTrials || study.analyses.empty());
    return (goesOn ? Text::tr("%1 trials or more, seed, title") : Text::tr("%1 trials, seed, title")).arg(study.trials);
}

} // namespace evenhand
