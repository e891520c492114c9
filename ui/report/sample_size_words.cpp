#include "ui/report/sample_size_words.h"

#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/inference/omitted_variables.h"
#include "core/outcome/covariate_effects.h"
#include "core/simulation/standing.h"
#include "core/tasks/search/textbook_size.h"
#include "ui/charts/comparison/selection.h"
#include "ui/report/assumption_words.h"
#include "ui/report/descriptions.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

QString withOneDecimal(double share) {
    return QString::number(100 * share, 'f', 1) + "%";
}

class SampleSizeWriter {
public:
    SampleSizeWriter(const Results& results, CellAddress cell)
        : results_(results), plan_(*results.plan), study_(plan_.study), cell_(cell), analysis_(study_.analyses.front()),
          mainTest_(chosen(Control::MainTest, plan_, {})->measure) {
        for (const MeasureRef& test : measuresWithKey(plan_, measure_keys::rejection)) {
            const AnalysisSetup& setup = plan_.analyses[test.index];
            if (setup.index == 0 && plan_.isPower(cell.scenario, test)) {
                comparisons_.push_back(test);
            }
        }
    }

    QString write() const {
        QStringList sentences{
            Text::tr("The trial will randomize %1 to %2.")
                .arg(participantsInWords(plan_, cell_.scenario), armsInWords(plan_, cell_.scenario)),
            study_.powerGoal ? Text::tr("The aim is a power of %1.").arg(percentText(wantedPower(study_))) : QString(),
            assumptionsInWords(plan_, cell_.scenario),
            onTheAnalysis(),
            onTheSimulation(),
            onTheGoal(),
            onTheLevel(),
            onTheFormula()};
        sentences.removeAll(QString());
        return sentences.join(' ');
    }

private:
    QString onTheAnalysis() const {
        Analysis withoutMargin = analysis_;
        withoutMargin.margin.reset();
        QStringList parts{testText(withoutMargin, study_)};
        if (!analysis_.strata.empty()) {
            parts.append(Text::tr("stratified by %1").arg(inWords(toQt(analysis_.strata))));
        }
        if (!analysis_.covariates.empty()) {
            parts.append(Text::tr("adjusted for %1").arg(inWords(toQt(analysis_.covariates))));
        }
        if (analysis_.rerandomizations) {
            parts.append(Text::tr("with %1 re-randomizations").arg(*analysis_.rerandomizations));
        }
        QStringList sentences{Text::tr("The primary analysis (%1) has a %2 significance level.")
                                  .arg(parts.join(", "), levelText(analysis_))};
        if (analysis_.margin) {
            sentences.append(onTheMargin());
        }
        if (analysis_.margin || analysis_.sides == 1) {
            sentences.append(toQt(outcomeKindOf(study_).directionOfBenefit));
        }
        if (study_.stopping) {
            sentences.append(stoppingText(study_));
        }
        return sentences.join(' ');
    }

    QString onTheMargin() const {
        const AnalysisSetup& setup = plan_.analyses[mainTest_.index];
        const bool isInPoints = outcomeKindOf(study_).mean.isShare && !setup.scale.isRatio;
        const QString margin =
            isInPoints ? Text::tr("%1 percentage points").arg(numberText(toDigits(100 * *analysis_.margin, 12)))
                       : numberText(*analysis_.margin);
        const bool acceptsHarm = outcomeKindOf(study_).benefitSign * *setup.margin < 0;
        return (acceptsHarm ? Text::tr("It tests for non-inferiority, with a margin of %1 for the %2.")
                            : Text::tr("It tests against a margin of %1 for the %2."))
            .arg(margin, toQt(setup.scale.name));
    }

    QString onTheGoal() const {
        if (!plan_.isPower(cell_.scenario, mainTest_) ||
            results_.value(cell_, mainTest_).interval().upper >= wantedPower(study_)) {
            return {};
        }
        return "[" + shortfallInWords(study_) + "]";
    }

    /// With more than two arms, it says which comparison a figure is for.
    QString ofComparison(const QString& figure, const MeasureRef& test) const {
        const AnalysisSetup& setup = plan_.analyses[test.index];
        if (armNames(study_).size() == 2) {
            return figure;
        }
        return setup.isGlobal() ? Text::tr("%1 for the test of all arms").arg(figure)
                                : Text::tr("%1 for %2").arg(figure, toQt(armNames(study_)[setup.arm]));
    }

    QString onTheSimulation() const {
        QStringList powers;
        double largestError = 0;
        for (const MeasureRef& test : comparisons_) {
            powers.append(ofComparison(withOneDecimal(results_.value(cell_, test).value), test));
            largestError = std::max(largestError, results_.value(cell_, test).mcSe);
        }
        if (mainTest_.measure->isOfAllArms() && plan_.isPower(cell_.scenario, mainTest_)) {
            powers.append(
                Text::tr("%1 for at least one arm").arg(withOneDecimal(results_.value(cell_, mainTest_).value)));
        }
        const QString trials =
            Text::tr("%1 simulated trials with the planned randomization (Evenhand %2, seed %3)")
                .arg(QString::number(results_.trialsDone()), EVENHAND_VERSION, QString::number(study_.seed));
        if (powers.isEmpty()) {
            return Text::tr("There is no effect to find in these %1.").arg(trials);
        }
        return Text::tr("In %1, the power was %2, with a Monte Carlo standard error of %3 percentage points.")
            .arg(trials, inWords(powers), QString::number(100 * largestError, 'f', 1));
    }

    QString onTheLevel() const {
        const std::optional<size_t> null = plan_.nullScenarioOf(cell_.scenario, mainTest_);
        if (!null) {
            return Text::tr("[The type I error was not simulated.]");
        }
        QString name =
            mainTest_.measure->isOfAllArms() ? Text::tr("familywise type I error") : Text::tr("type I error");
        if (analysis_.margin) {
            name = Text::tr("%1 at the margin").arg(name);
        }
        const Value error = results_.value({*null, cell_.design}, mainTest_);
        const QString sentence = Text::tr("The %1 was %2 (standard error %3).")
                                     .arg(name, withOneDecimal(error.value), QString::number(100 * error.mcSe, 'f', 1));
        return results_.exceedsLevel({*null, cell_.design}, mainTest_)
                   ? sentence +
                         Text::tr(
                             " [That is too high, so this power does not count. Change the analysis or the design.]")
                   : sentence;
    }

    QString onTheFormula() const {
        const std::vector<TextbookPower> textbook = textbookPowers(plan_, cell_.scenario);
        QStringList sentences;
        std::optional<MeasureRef> furthest;
        double largestGap = importantShare;
        for (const MeasureRef& test : comparisons_) {
            const TextbookPower& byFormula = textbook[test.index];
            if (std::isnan(byFormula.power)) {
                continue;
            }
            sentences.append(Text::tr("As a check, the power is %1 by %2.")
                                 .arg(ofComparison(withOneDecimal(byFormula.power), test), toQt(byFormula.formula)));
            if (const double gap = std::abs(results_.value(cell_, test).value - byFormula.power); gap > largestGap) {
                largestGap = gap;
                furthest = test;
            }
        }
        if (furthest) {
            sentences.append(onTheGap(*furthest, textbook[furthest->index].power));
        }
        return sentences.join(' ');
    }

    QString onTheGap(const MeasureRef& test, double byFormula) const {
        const Value simulated = results_.value(cell_, test);
        if (const Interval interval = simulated.interval();
            interval.lower <= byFormula && byFormula <= interval.upper) {
            return Text::tr("The two differ by no more than the Monte Carlo error.");
        }
        const bool isHigher = simulated.value > byFormula;
        QStringList reasons = isHigher ? reasonsForMorePower(test) : reasonsForLessPower(test);
        if (plan_.scenarios[cell_.scenario].biases.any()) {
            reasons.append(Text::tr("the formula leaves out the biases in recruitment"));
        }
        const Ratio& ratio = plan_.scenarios[cell_.scenario].ratio;
        if (timingIn(study_.outcome) && ratioSum(ratio) > std::ssize(ratio)) {
            reasons.append(Text::tr("Schoenfeld's formula is less accurate with unequal arms"));
        }
        if (study_.clusters && study_.clusters->explained > 0 && isHigher) {
            reasons = {Text::tr("the formula leaves out what the clusters' variables explain")};
        }
        if (reasons.isEmpty()) {
            reasons.append(Text::tr("the formula is an approximation for large trials with small effects"));
        }
        return (isHigher ? Text::tr("The simulated power is higher, because %1.")
                         : Text::tr("The simulated power is lower, because %1."))
            .arg(inWords(reasons));
    }

    QStringList reasonsForMorePower(const MeasureRef& test) const {
        QStringList reasons;
        if (results_.isPowerOfInvalidTest(cell_, test)) {
            reasons.append(Text::tr("the test does not keep its level"));
        }
        const bool byFormulaIsUnadjusted = outcomeKindOf(study_).isRatio && !timingIn(study_.outcome);
        if (byFormulaIsUnadjusted && usesFactors(analysis_) && hasPrognosticVariables(study_)) {
            reasons.append(Text::tr("the analysis allows for prognostic variables"));
        }
        if (analysis_.multiplicity == Multiplicity::Holm || analysis_.multiplicity == Multiplicity::Dunnett) {
            reasons.append(Text::tr("its rule for multiplicity is less strict than dividing alpha"));
        }
        if (balancesWhatTheAnalysisOmits(test)) {
            reasons.append(Text::tr("the randomization balances prognostic variables that the analysis leaves out"));
        }
        return reasons;
    }

    QStringList reasonsForLessPower(const MeasureRef& test) const {
        constexpr double fewestPerTerm = 20;
        const TestKind& kind = testKindOf(analysis_);
        const AnalysisSetup& setup = plan_.analyses[test.index];
        const double terms = plan_.source->profile.strataCount(setup.strata) - 1 +
                             static_cast<double>(plan_.source->schema.termCount(setup.covariates));
        QStringList reasons;
        if (kind.isExact) {
            reasons.append(Text::tr("an exact test is conservative"));
        }
        if (kind.usesRanks && outcomeKindOf(study_).hasLinearModel) {
            reasons.append(Text::tr("a test of ranks has a little less power than a t-test"));
        }
        if (fewestPerTerm * terms > static_cast<double>(plan_.scenarios[cell_.scenario].n)) {
            reasons.append(
                forUnitsOf(study_, Text::tr("the analysis has many strata or terms for this number of participants")));
        }
        if (!analysis_.rerandomizations && balancesWhatTheAnalysisOmits(test)) {
            reasons.append(
                Text::tr("a test that leaves out variables which the randomization balances is conservative"));
        }
        if (const auto* count = std::get_if<CountOutcome>(&study_.outcome->parameters);
            count && count->dropoutHazard > 0) {
            reasons.append(Text::tr("the formula gives every participant the mean time observed"));
        }
        if (fallsShortOfEvents()) {
            reasons.append(Text::tr("the trials do not always reach their target of events"));
        }
        return reasons;
    }

    bool balancesWhatTheAnalysisOmits(const MeasureRef& test) const {
        return usesPatients(study_.designs[cell_.design]) &&
               omitsPrognosticVariable(study_, plan_.analyses[test.index]);
    }

    bool fallsShortOfEvents() const {
        const std::optional<double> target = timingOf(study_.outcome).targetEvents;
        return target && results_.value(cell_, measureRef(measure_keys::events)).value + 1 <
                             static_cast<double>(patientsAtLook(*target, plan_.scenarios[cell_.scenario].n));
    }

    const Results& results_;
    const Plan& plan_;
    const Study& study_;
    CellAddress cell_;
    const Analysis& analysis_;
    MeasureRef mainTest_;
    std::vector<MeasureRef> comparisons_; ///< Those of the first analysis that have an effect to find.
};

} // namespace

QString shortfallInWords(const Study& study) {
    return Text::tr("This is below the goal of %1.").arg(percentText(wantedPower(study)));
}

QString sampleSizeInWords(const Results& results, CellAddress cell) {
    return SampleSizeWriter(results, cell).write();
}

} // namespace evenhand
