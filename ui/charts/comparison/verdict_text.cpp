#include "ui/charts/comparison/verdict_text.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

namespace evenhand {

namespace {

/// The parts from which the verdict's sentences are made.
class VerdictWords {
public:
    VerdictWords(const Results& snapshot, const Judgement& judged)
        : results(snapshot), plan(*snapshot.plan), judgement(judged), verdict(judged.verdict),
          all(firstIndices(plan.study.designs.size())) {}

    QString named(const Indices& designs) const {

        if (designs.size() == all.size() && designs.size() > 1) {
            return designs.size() == 2 ? Text::tr("both designs") : Text::tr("all %1 designs").arg(designs.size());
        }
        return namesOrCount(toQt(valuesAt(namesOf(plan.study.designs), designs)));
    }

    /// The names, and the form of the verb that suits their number.
    QString subject(const Indices& designs, const QString& singular, const QString& plural) const {
        return named(designs) + " " + (designs.size() == 1 ? singular : plural);
    }

    QString span(const Indices& designs, const MeasureRef& measure) const {
        return quotedSpan(results, judgement.scenario, designs, measure);
    }

    std::optional<size_t> nullScenario() const {
        return judgement.test ? plan.nullScenarioOf(judgement.scenario, *judgement.test) : std::nullopt;
    }

    QString typeIErrors(const Indices& designs) const {
        return quotedSpan(results, *nullScenario(), designs, *judgement.test);
    }

    QString nameOfError() const {
        return judgement.test->measure->isOfAllArms() ? Text::tr("familywise error") : Text::tr("type I error");
    }

    QString alpha() const { return percentText(plan.analyses[judgement.test->index].alpha); }

    Indices choice() const { return {static_cast<std::uint32_t>(verdict.choice)}; }

    const Results& results;
    const Plan& plan;
    const Judgement& judgement;
    const Verdict& verdict;
    const Indices all;
};

class HeadlineWriter : private VerdictWords {
public:
    using VerdictWords::VerdictWords;

    QString write() const {
        QStringList clauses = judgement.test ? onTheTest() : QStringList();
        if (!verdict.tooRestricted.empty()) {
            clauses.append(Text::tr("%1 too few allocations for a re-randomization test")
                               .arg(subject(verdict.tooRestricted, Text::tr("has"), Text::tr("have"))));
        }
        clauses.append(onTheContenders());
        clauses.front() =
            Text::tr("with %1, %2").arg(trialSizeText(plan, plan.scenarios[judgement.scenario].n), clauses.front());
        for (QString& clause : clauses) {
            clause = sentenceCase(clause) + ".";
        }
        return clauses.join(' ');
    }

private:
    QStringList onTheTest() const {
        QStringList clauses;
        if (verdict.goal) {
            clauses = onTheGoal();
        } else if (plan.isPower(judgement.scenario, *judgement.test)) {
            clauses = {Text::tr("%1 is %2, but the test does not keep its level")
                           .arg(nameOfPower(), span(all, *judgement.test))};
        }
        if (verdict.level.spoilsPower()) {
            clauses.append(
                Text::tr("the %1 is %2, and should be at most %3").arg(nameOfError(), typeIErrors(all), alpha()));
            clauses.append(onTheCause());
        } else if (!verdict.goal) {
            clauses.append(Text::tr("the %1 is %2").arg(nameOfError(), typeIErrors(all)));
        }

        const Indices& blamed = verdict.level.blamed;
        if (verdict.level.fault == LevelFault::Designs) {
            clauses.append(
                Text::tr("the %1 is too high under %2 (%3)").arg(nameOfError(), named(blamed), typeIErrors(blamed)));
        } else if (!blamed.empty()) {
            clauses.append(
                Text::tr("even for a single comparison, the type I error is too high under %1").arg(named(blamed)));
        }
        if (verdict.power && verdict.power->differs()) {
            const Standing& power = *verdict.power;
            clauses.append(Text::tr("power is lower under %1 (%2) than under %3 (%4)")
                               .arg(named(power.behind), span(power.behind, *judgement.test), named(power.ahead),
                                    span(power.ahead, *judgement.test)));
        }
        return clauses;
    }

    QString nameOfPower() const {
        return judgement.test->measure->isOfAllArms() ? Text::tr("the power for any arm") : Text::tr("power");
    }

    QStringList onTheGoal() const {
        const GoalVerdict& goal = *verdict.goal;
        const QString wanted = percentText(wantedPower(plan.study));
        QString power = span(verdict.contenders, *judgement.test);
        if (all.size() > 1) {
            power = Text::tr("%1 under %2").arg(power, named(verdict.contenders));
        }
        switch (goal.reach) {
        case GoalReach::Met:
            return {Text::tr("%1 is %2, which meets the goal of %3").arg(nameOfPower(), power, wanted)};
        case GoalReach::Near:
            return QStringList{
                       Text::tr("%1 is %2, which is close to the goal of %3").arg(nameOfPower(), power, wanted)} +
                   onTheNeededSize();
        case GoalReach::Unknown:
            return {Text::tr("%1 is %2, from too few simulated trials to compare it with the goal of %3")
                        .arg(nameOfPower(), power, wanted)};
        case GoalReach::Missed:
            break;
        }
        if (!goal.needed) {
            return {Text::tr("%1 is only %2, far below the goal of %3").arg(nameOfPower(), power, wanted)};
        }
        return QStringList{Text::tr("%1 is only %2").arg(nameOfPower(), power)} + onTheNeededSize();
    }

    QStringList onTheNeededSize() const {
        const GoalVerdict& goal = *verdict.goal;
        if (!goal.needed) {
            return {};
        }
        return {
            Text::tr("the goal of %1 needs about %2 %3")
                .arg(percentText(wantedPower(plan.study)), numberText(*goal.needed), unitText(plan.study, goal.unit))};
    }

    QStringList onTheCause() const {
        if (verdict.level.fault == LevelFault::Multiplicity) {
            return {Text::tr("the analysis has no rule for multiplicity")};
        }
        if (verdict.level.fault == LevelFault::Unknown) {
            return {};
        }
        return {plan.scenarios[judgement.scenario].biases.any()
                    ? Text::tr("the analysis does not allow for the bias in recruitment")
                    : Text::tr("the fault lies with the analysis, not with a design")};
    }

    QStringList onTheContenders() const {
        if (all.size() == 1 && !judgement.test) {
            return {Text::tr("%1 leaves a mean imbalance of %2").arg(named(all), span(all, judgement.imbalance))};
        }
        if (verdict.contenders.size() == 1) {
            return {};
        }
        if (allocatesAtOnce(plan.study) && verdict.preferred == verdict.contenders) {
            return {Text::tr("balance is similar under %1").arg(named(verdict.contenders))};
        }
        QStringList clauses = onBalanceAndGuessing();
        if (verdict.contenders.size() < all.size()) {
            clauses.front() = allocatesAtOnce(plan.study)
                                  ? Text::tr("among %1, %2").arg(named(verdict.contenders), clauses.front())
                                  : Text::tr("of the other designs, %1").arg(clauses.front());
        }
        return clauses;
    }

    QStringList onBalanceAndGuessing() const {
        const QString balanced = whatIsBalanced(plan, judgement.imbalance);
        if (verdict.preferred == verdict.contenders) {
            return {verdict.guessing ? Text::tr("no design stands out in balance or in right guesses")
                                     : Text::tr("no design stands out in balance")};
        }
        if (verdict.guessing && !verdict.preferred.empty()) {
            return {Text::tr("%1 preferred: no other design is clearly better in guessing, or in the balance of %2")
                        .arg(subject(verdict.preferred, Text::tr("is"), Text::tr("are")), balanced)};
        }
        QStringList clauses{
            Text::tr("%1 %2 best")
                .arg(subject(verdict.balance.best, Text::tr("balances"), Text::tr("balance")), balanced)};
        if (verdict.guessing) {
            clauses.append(
                Text::tr("the assignments are harder to guess under %1").arg(named(verdict.guessing->ahead)));
        }
        return clauses;
    }
};

class DetailsWriter : private VerdictWords {
public:
    using VerdictWords::VerdictWords;

    QString write() const {
        QStringList sentences{onTheChoice(), onIdleVariables(), onTheCentres(),       onTheRecruiter(),
                              onTheLevel(),  onOtherAnalyses(), onEventsAndDuration()};
        if (verdict.power && !verdict.power->isPrecise) {
            sentences.append(Text::tr("More simulated trials may separate the designs."));
        }
        sentences.removeAll(QString());
        return sentences.join(' ');
    }

private:
    bool needsSystem(size_t design) const {
        return methodOf(plan.study.designs[design]).factorUse == FactorUse::Margins;
    }

    bool allAre(Gap gap, const Indices& designs, const MeasureRef& measure) const {
        return std::ranges::all_of(designs, [&](size_t design) {
            return gapBetween(results, {judgement.scenario, design}, verdict.choice, measure) == gap;
        });
    }

    QString onTheOutdone() const {
        const bool balanceWorse = allAre(Gap::Behind, verdict.outdone, judgement.imbalance);
        const bool areEasier = allAre(Gap::Behind, verdict.outdone, guessesToJudge(plan, judgement.scenario));
        QString sentence = Text::tr("%1 is at least as good as %2 in both balance and guessing, and better in one.");
        if (balanceWorse) {
            sentence = areEasier ? Text::tr("%1 balances better than %2, and is harder to guess.")
                                 : Text::tr("%1 balances better than %2, and is no easier to guess.");
        } else if (areEasier) {
            sentence = Text::tr("%1 is harder to guess than %2, and balances no worse.");
        }
        return sentence.arg(named(choice()), named(verdict.outdone));
    }

    /// It is said only where it turns the comparison with a design round.
    QString onTheInformedRecruiter() const {
        Indices reversed = verdict.contenders;
        std::erase_if(reversed, [&](std::uint32_t design) {
            return !allAre(Gap::Behind, {design}, guessesToJudge(plan, judgement.scenario)) ||
                   !allAre(Gap::Ahead, {design}, measureRef(measure_keys::guessInformed));
        });
        if (reversed.empty()) {
            return {};
        }
        return Text::tr("A recruiter who sees everything guesses %1 more easily than %2.")
            .arg(named(choice()), named(reversed));
    }

    QString onTheChoice() const {
        if (verdict.preferred.empty() && !verdict.outdone.empty()) {
            return onTheOutdone();
        }
        if (allocatesAtOnce(plan.study)) {
            return verdict.preferred.size() > 1 && judgesMeans(plan.study)
                       ? Text::tr("%1 is offered for the draw, because its imbalance is slightly lower.")
                             .arg(named(choice()))
                       : QString();
        }
        if (!needsSystem(verdict.choice) &&
            std::ranges::any_of(verdict.preferred, [this](size_t design) { return needsSystem(design); })) {
            return Text::tr("%1 is simple to run, because its list can be made in advance.").arg(named(choice()));
        }
        return {};
    }

    /// It is said only if it speaks against the choice.
    QString onTheCentres() const {
        const std::optional<MeasureRef> centres = centreImbalance(plan);
        if (!centres || centres == judgement.imbalance) {
            return {};
        }
        Indices better = verdict.contenders;
        std::erase_if(better, [&](size_t design) {
            return gapBetween(results, {judgement.scenario, design}, verdict.choice, *centres) != Gap::Ahead;
        });
        if (better.empty()) {
            return {};
        }
        return Text::tr("%1 the centres better than %2.")
            .arg(subject(better, Text::tr("balances"), Text::tr("balance")), named(choice()));
    }

    /// Balance gains no power unless the variables predict the outcome, and the default is that they do not.
    QString onIdleVariables() const {
        if (!judgement.test || !plan.study.clusters || !judgesMeans(plan.study) || plan.study.clusters->explained > 0) {
            return {};
        }
        return Text::tr("The clusters' variables are assumed not to predict the outcome, so balance adds no power.");
    }

    QString onTheRecruiter() const {
        if (allocatesAtOnce(plan.study)) {
            return {};
        }
        if (!verdict.guessing) {
            return Text::tr("The trial is double-blind, so guessing does not rank the designs.");
        }
        const ScenarioPlan& scenario = plan.scenarios[judgement.scenario];
        QStringList sentences;
        if (!plan.study.blinding) {
            sentences.append(Text::tr("The blinding is not stated, so the trial is judged as open."));
        }
        sentences.append((scenario.biases.selection != 0
                              ? Text::tr("The guesses and the selection bias are those of %1.")
                              : Text::tr("The guesses are those of %1."))
                             .arg(recruiterText(plan, judgement.scenario)));
        if (const QString reversal = onTheInformedRecruiter(); !reversal.isEmpty()) {
            sentences.append(reversal);
        }
        if (const Ratio& ratio = scenario.ratio; ratioSum(ratio) > std::ssize(ratio)) {
            sentences.append(Text::tr("Always naming the largest arm gives %1.")
                                 .arg(percentText(1.0 * std::ranges::max(ratio) / ratioSum(ratio), 2)));
        }
        return sentences.join(' ');
    }

    QString onTheLevel() const {
        if (!judgement.test || verdict.level.fault != LevelFault::None) {
            return {};
        }
        if (!nullScenario()) {
            return Text::tr("The %1 was not simulated.").arg(nameOfError());
        }
        const bool isAbove = std::ranges::any_of(all, [this](size_t design) {
            return results.isInflated({*nullScenario(), design}, *judgement.test);
        });
        return (isAbove ? Text::tr("The %1 is at most slightly above %2%3.")
                        : Text::tr("The %1 is not clearly above %2%3."))
            .arg(nameOfError(), alpha(), conditionOfLevel());
    }

    QString conditionOfLevel() const {
        if (plan.study.clusters && !isDoubleBlind(plan.study) &&
            plan.scenarios[judgement.scenario].biases.selection == 0) {
            return Text::tr(", if knowing a cluster's arm does not change who is recruited");
        }
        return ignoresGuessing(plan, judgement.scenario) ? Text::tr(", if recruiters do not act on their guesses")
                                                         : QString();
    }

    /// If the test fails, it names the analyses that keep their level. Otherwise it names those that do not.
    QString onOtherAnalyses() const {
        Names checked;
        Names failing;
        for (const ControlChoice& other : choicesOf(Control::MainTest, plan)) {
            const std::string& name = plan.analysisOf(other.measure).name;
            if (name == plan.analysisOf(*judgement.test).name ||
                !plan.nullScenarioOf(judgement.scenario, other.measure)) {
                continue;
            }
            checked.push_back(name);
            if (levelVerdictOf(results, judgement.scenario, other.measure).fault != LevelFault::None) {
                failing.push_back(name);
            }
        }
        const bool testFails = verdict.level.fault != LevelFault::None;
        QStringList names = toQt(testFails ? without(checked, failing) : failing);
        names.removeDuplicates();
        if (names.isEmpty()) {
            return {};
        }
        return (testFails ? Text::tr("The type I error is not too high with the analysis “%1”.")
                          : Text::tr("The type I error can be too high with the analysis “%1”."))
            .arg(names.join(Text::tr("” or “")));
    }

    QString onEventsAndDuration() const {
        const MeasureRef events = measureRef(measure_keys::events);
        const MeasureRef duration = measureRef(measure_keys::duration);
        if (!timingIn(plan.study.outcome) || !plan.reports(events)) {
            return {};
        }
        const CellAddress cell{judgement.scenario, verdict.choice};
        QString sentence = (plan.study.stopping ? Text::tr("If it does not stop early, the trial has about %1 events")
                                                : Text::tr("The trial has about %1 events"))
                               .arg(results.value(cell, events).value, 0, 'f', 0);
        if (plan.reports(duration)) {
            sentence += Text::tr(", and lasts about %1")
                            .arg(timeText(plan.study, toDigits(results.value(cell, duration).value, 2)));
        }
        return sentence + ".";
    }
};

} // namespace

Judgement::Judgement(const Results& results, const Selection& selection)
    : scenario(chosen(Control::Scenario, *results.plan, selection)->index),
      imbalance(chosen(Control::Imbalance, *results.plan, selection)->measure) {
    if (const std::optional<ControlChoice> main = chosen(Control::MainTest, *results.plan, selection)) {
        test = main->measure;
    }
    verdict = verdictOf(results, scenario, test, imbalance);
}

QString headlineOf(const Results& results, const Judgement& judgement) {
    return HeadlineWriter(results, judgement).write();
}

QString detailsOf(const Results& results, const Judgement& judgement) {
    return DetailsWriter(results, judgement).write();
}

void writeVerdict(Chart& chart, const Results& results, const Judgement& judgement) {
    chart.headline = headlineOf(results, judgement);
    chart.sentence = detailsOf(results, judgement);
    if (!results.plan->source->clusterNames.empty()) {
        chart.sentence += Text::tr(" The Protocol menu makes the draw.");
    } else if (judgement.verdict.preferred.empty() && !allocatesAtOnce(results.plan->study)) {
        chart.sentence += Text::tr(" The Decide page can search for a design that is both balanced and hard to guess.");
    }
}

QString noVerdictYet() {
    return Text::tr("The simulated trials are still too few for a verdict.");
}

} // namespace evenhand
