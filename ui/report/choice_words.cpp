#include "ui/report/choice_words.h"

#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/report/design_words.h"
#include "ui/widgets/text.h"

#include <algorithm>

namespace evenhand {
namespace {

/// The designs that a protocol would describe in the same words.
struct Alternative {
    QString description;
    Indices designs;
};

/// How to say that the chosen design is ahead, behind or similar on a measure. The last is for anything else.
struct GapWords {
    QString ahead;
    QString behind;
    QString similar;
    QString neutral;
};

class ChoiceWriter {
public:
    ChoiceWriter(const Results& results, const Judgement& judgement, size_t design)
        : results_(results), plan_(*results.plan), judgement_(judgement), cell_{judgement.scenario, design} {}

    QString write() const {
        QStringList sentences{
            Text::tr("We compared the chosen method with %1. Each had %2.")
                .arg(toQt(counted(plan_.study.designs.size() - 1, "other")), simulatedTrialsText(results_)),
            judgedImbalanceInWords(plan_, cell_.scenario)};
        if (judgement_.verdict.guessing) {
            sentences.append(Text::tr("Right guesses are the share of assignments that %1 could predict.")
                                 .arg(recruiterText(plan_, cell_.scenario)));
        } else if (!allocatesAtOnce(plan_.study)) {
            sentences.append(
                Text::tr("The trial is double-blind, so recruiters cannot guess from the earlier assignments."));
        }
        for (const Alternative& alternative : alternatives()) {
            sentences.append(Text::tr("Compared with %1, the chosen method gave %2.")
                                 .arg(alternative.description, inWords(clausesOn(alternative.designs))));
        }
        return sentences.join(' ');
    }

private:
    QString descriptionOf(size_t design) const {
        const Design& described = plan_.study.designs[design];
        return typeOfRandomization(described, toQt(factorsInEffect(described)));
    }

    std::vector<Alternative> alternatives() const {
        std::vector<Alternative> all;
        for (const std::uint32_t design : firstIndices(plan_.study.designs.size())) {
            if (design == cell_.design) {
                continue;
            }
            const QString description = descriptionOf(design) == descriptionOf(cell_.design)
                                            ? Text::tr("the other methods of the same type")
                                            : descriptionOf(design);
            auto same = std::ranges::find(all, description, &Alternative::description);
            if (same == all.end()) {
                same = all.insert(same, {description});
            }
            same->designs.push_back(design);
        }
        return all;
    }

    QString clauseOn(const Indices& others, const MeasureRef& measure, const GapWords& words) const {
        const auto allAre = [&](Gap gap) {
            return std::ranges::all_of(
                others, [&](size_t other) { return gapBetween(results_, cell_, other, measure) == gap; });
        };
        QString word = words.neutral;
        if (allAre(Gap::Ahead)) {
            word = words.ahead;
        } else if (allAre(Gap::Behind)) {
            word = words.behind;
        } else if (allAre(Gap::Similar)) {
            word = words.similar;
        }
        return Text::tr("%1 (%2 against %3)")
            .arg(word, quotedValue(results_, cell_, measure), quotedSpan(results_, cell_.scenario, others, measure));
    }

    QString clauseOnImbalance(const Indices& others, const MeasureRef& imbalance) const {
        const QString what = whatIsBalanced(plan_, imbalance);
        return clauseOn(others, imbalance,
                        {Text::tr("less imbalance in %1").arg(what), Text::tr("more imbalance in %1").arg(what),
                         Text::tr("similar imbalance in %1").arg(what), Text::tr("this imbalance in %1").arg(what)});
    }

    /// Power is compared only between tests that keep their level.
    QStringList clauseOnTheTest(const Indices& others) const {
        const std::optional<size_t> null = plan_.nullScenarioOf(cell_.scenario, *judgement_.test);
        const auto exceedsLevel = [&](size_t design) {
            return null && results_.exceedsLevel({*null, design}, *judgement_.test);
        };
        if (exceedsLevel(cell_.design) || std::ranges::any_of(others, exceedsLevel) || null == cell_.scenario) {
            return {Text::tr("a type I error of %1 (against %2)")
                        .arg(quotedValue(results_, {*null, cell_.design}, *judgement_.test),
                             quotedSpan(results_, *null, others, *judgement_.test))};
        }
        return {clauseOn(
            others, *judgement_.test,
            {Text::tr("more power"), Text::tr("less power"), Text::tr("similar power"), Text::tr("this power")})};
    }

    QStringList clausesOn(const Indices& others) const {
        QStringList clauses = judgement_.test ? clauseOnTheTest(others) : QStringList();
        clauses.append(clauseOnImbalance(others, judgement_.imbalance));
        if (const std::optional<MeasureRef> centres = centreImbalance(plan_);
            centres && centres != judgement_.imbalance) {
            clauses.append(clauseOnImbalance(others, *centres));
        }
        if (judgement_.verdict.guessing) {
            clauses.append(
                clauseOn(others, guessesToJudge(plan_, cell_.scenario),
                         {Text::tr("fewer right guesses"), Text::tr("more right guesses"),
                          Text::tr("a similar share of right guesses"), Text::tr("this share of right guesses")}));
        }
        return clauses;
    }

    const Results& results_;
    const Plan& plan_;
    const Judgement& judgement_;
    CellAddress cell_;
};

} // namespace

QString choiceInWords(const Results& results, const Judgement& judgement, size_t design) {
    return ChoiceWriter(results, judgement, design).write();
}

} // namespace evenhand
