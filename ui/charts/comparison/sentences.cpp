#include "ui/charts/comparison/sentences.h"

#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/simulation/contrast.h"
#include "core/simulation/standing.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/widgets/text.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

/// Simple randomization is only a yardstick if there are two other designs to choose between.
Indices designsToChooseBetween(const Study& study) {
    Indices restricted = firstIndices(study.designs.size());
    std::erase_if(restricted, [&study](size_t design) { return methodOf(study.designs[design]).isUnrestricted; });
    return restricted.size() >= 2 ? restricted : firstIndices(study.designs.size());
}

/// Whether the verdict has a threshold for a difference that is large enough to act on.
bool hasThreshold(const Plan& plan, size_t scenario, const MeasureRef& measure) {
    return measure.measure->summary != Summary::Percentile95 &&
           (isImbalance(measure) || measure.measure->isShareOfGuesses() || plan.isPower(scenario, measure));
}

} // namespace

QString spanText(const ChartBuilder& builder, size_t scenario, const MeasureRef& measure) {
    const auto contrast = contrastOf(builder.results, scenario, measure, firstIndices(builder.designs));
    if (!contrast) {
        return Text::tr("not available");
    }
    return quotedSpan(builder.results, scenario,
                      {static_cast<std::uint32_t>(contrast->lowest), static_cast<std::uint32_t>(contrast->highest)},
                      measure);
}

QString comparisonText(const ChartBuilder& builder, size_t scenario, const MeasureRef& measure, const QString& subject,
                       size_t pickedFrom) {
    const Results& results = builder.results;
    const Indices designs = designsToChooseBetween(builder.plan.study);
    const auto contrast = contrastOf(results, scenario, measure, designs, pickedFrom);
    if (!contrast || designs.size() == 1) {
        return Text::tr("%1 is %2").arg(subject, spanText(builder, scenario, measure));
    }
    if (!contrast->hasEnoughTrials) {
        return Text::tr("%1 is %2, on too few trials to compare").arg(subject, spanText(builder, scenario, measure));
    }

    const bool isSimilar =
        hasThreshold(builder.plan, scenario, measure) &&
        gapBetween(results, {scenario, contrast->highest}, contrast->lowest, measure) == Gap::Similar;
    if (contrast->isClear && !isSimilar) {
        return Text::tr("%1 is higher with %2 (%3) than with %4 (%5)")
            .arg(subject, builder.designName(contrast->highest),
                 quotedValue(results, {scenario, contrast->highest}, measure), builder.designName(contrast->lowest),
                 quotedValue(results, {scenario, contrast->lowest}, measure));
    }
    QString names =
        designs.size() == builder.designs ? Text::tr("all designs") : Text::tr("all the restricted designs");
    if (designs.size() <= 3) {
        names = inWords(toQt(valuesAt(namesOf(builder.plan.study.designs), designs)));
    }
    return (isSimilar ? Text::tr("%1 is about the same with %2 (%3)")
                      : Text::tr("%1 is not clearly different with %2 (%3)"))
        .arg(subject, names, quotedSpan(results, scenario, designs, measure));
}

QString namesOrCount(const QStringList& names, qsizetype mostNamed) {
    return names.size() > mostNamed ? Text::tr("%1 designs").arg(names.size()) : inWords(names);
}

QString atSize(const ChartBuilder& builder, const QString& clause) {
    return builder.sizes.size() > 1 ? forUnitsOf(builder.plan.study, Text::tr("With %1 patients, %2."))
                                          .arg(QString::number(builder.plan.scenarios[builder.scenario].n), clause)
                                    : sentenceCase(clause) + ".";
}

} // namespace evenhand
