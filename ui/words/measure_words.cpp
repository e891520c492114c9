#include "ui/words/measure_words.h"

#include "core/base/translation.h"
#include "ui/widgets/text.h"
#include "ui/words/study_words.h"

namespace evenhand {

namespace {

bool hasOneRegion(const Study& study) {
    return study.recruitment && study.recruitment->regionCount() == 1;
}

bool isATime(const Measure& measure) {
    return contains({measure_keys::duration, measure_keys::recruitmentTime, measure_keys::expectedDuration},
                    measure.key);
}

} // namespace

QString measureName(const Outline& outline, size_t scenario, const MeasureRef& measure) {
    if (!outline.isTypeIError(scenario, measure)) {
        return toQt(measure.measure->label);
    }
    return measure.measure->isOfAllArms() ? Text::tr("Familywise error") : Text::tr("Type I error");
}

QString measureSubject(const Outline& outline, const MeasureRef& measure) {
    switch (measure.measure->scope()) {
    case Scope::BalanceSet:
        return toQt(without(outline.balanceNames[measure.index],
                            hasOneRegion(outline.study) ? Names{regionFactor} : Names()))
            .join(" × ");
    case Scope::Look:
        return Text::tr("after %1%2")
            .arg(toQt(outline.overName(measure)),
                 (outline.study.looks[measure.index] < 1 ? Text::tr(" of patients") : Text::tr(" patients")));
    case Scope::Stream:
        return streamLabels()[static_cast<qsizetype>(outline.study.hiddenCovariates.streams[measure.index])];
    case Scope::Analysis:
        if (measure.measure->isByLook()) {
            return Text::tr("%1, at %2").arg(toQt(outline.analysisName(measure)), toQt(outline.overName(measure)));
        }
        if (const AnalysisSetup& setup = outline.analyses[measure.index];
            setup.armCount > 2 && !measure.measure->isOfAllArms()) {
            return toQt(outline.analysisName(measure)) + ", " +
                   (setup.isGlobal() ? Text::tr("all arms") : toQt(outline.overName(measure)));
        }
        return toQt(outline.analysisName(measure));
    case Scope::Covariate:
        return toQt(outline.overName(measure));
    case Scope::Design:
        break;
    }
    return {};
}

bool isWorthShowing(const Outline& outline, const MeasureRef& measure) {
    return measure.measure->scope() != Scope::BalanceSet || !hasOneRegion(outline.study) ||
           outline.balanceNames[measure.index] != Names{regionFactor};
}

QStringList streamLabels() {
    return {Text::tr("Independent"), Text::tr("Drifting"), Text::tr("Moving average"), Text::tr("Random walk")};
}

QString measureLabel(const Outline& outline, size_t scenario, const MeasureRef& measure) {
    const QString subject = measureSubject(outline, measure);
    const std::string unit = isATime(*measure.measure) ? outline.study.timeUnit : "";
    return withTimeUnit(unit, measureName(outline, scenario, measure)) + (measure.measure->percent ? " (%)" : "") +
           (subject.isEmpty() ? "" : ": " + subject);
}

QString imbalanceName(const Outline& outline, const MeasureRef& measure) {
    if (measure.measure->key == measure_keys::variableImbalance) {
        return Text::tr("Imbalance (SDs)");
    }
    if (measure.measure->key == measure_keys::stratumImbalance) {
        return Text::tr("Imbalance in %1").arg(measureSubject(outline, measure));
    }
    return measure.measure->key == measure_keys::imbalance ? Text::tr("Overall imbalance")
                                                           : Text::tr("Factor imbalance");
}

} // namespace evenhand
