#include "ui/report/rule_steps.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/traits.h"
#include "core/allocation/varying_blocks.h"
#include "core/base/translation.h"
#include "core/tables/cell_text.h"
#include "ui/report/design_words.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

namespace evenhand {
namespace {

QString factorsInWords(const Plan& plan, const FactorSet& factors) {
    return inWords(toQt(plan.source->schema.namesOfVariables({factors})));
}

QString scoreStep(const Plan& plan, const MinimizationRules& rules) {
    const QString arm = scoredArmNoun(plan);
    const QString scaling =
        rules.divisors.empty() ? QString() : Text::tr(" Divide each count by its arm's part of the ratio.");
    if (rules.byRange) {
        return Text::tr("To score one %1, add 1 to its count in each group.%2 In each group, take the largest count "
                        "minus the smallest, over all %1s. Multiply that range by the group's weight, and sum over the "
                        "groups. Do this for each %1, starting again from the real counts.")
            .arg(arm, scaling);
    }
    return (scaling +
            Text::tr(" The score of each %1 is the sum, over the groups, of its count times the group's weight.")
                .arg(arm))
        .trimmed();
}

QString probabilityStep(const Plan& plan, const MinimizationRules& rules) {
    const QString other = chanceInDigits(rules.otherChance);
    return Text::tr("Each %1 that is not preferred has the probability %2. The preferred ones share the rest equally. "
                    "So if only one is preferred, it has %3. If all are, each has 1/%4.")
        .arg(scoredArmNoun(plan), other, chanceInDigits(rules.favouredChance(1)),
             QString::number(rules.virtualArms.size()));
}

QStringList stepsOfMinimization(const Plan& plan, const MinimizationRules& rules) {
    const QString arm = scoredArmNoun(plan);
    QStringList steps;
    if (rules.hasVirtualArms()) {
        steps.append(Text::tr("Work with %1 equal virtual arms, as the table of arms numbers them. Keep the counts of "
                              "each virtual arm apart, also where two belong to one arm.")
                         .arg(rules.virtualArms.size()));
    }
    if (rules.burnIn > 0) {
        steps.append(Text::tr("If fewer than %1 earlier participants exist%2, skip the scores: %3. These participants "
                              "count in all later scores.")
                         .arg(QString::number(rules.burnIn),
                              rules.within.empty() ? "" : " " + whoIsCounted(plan, rules.within),
                              rules.divisors.empty() ? Text::tr("each %1 is equally likely").arg(arm)
                                                     : Text::tr("the probabilities are those of the ratio")));
    }
    QStringList groups;
    for (const MinimizationRules::Term& term : rules.terms) {
        groups.append(Text::tr("those %1 (weight %2)").arg(whoIsCounted(plan, term.factors), numberText(term.weight)));
    }
    steps.append(Text::tr("Count the earlier participants of each %1, in each of these groups: %2. The new participant "
                          "is not counted yet.")
                     .arg(arm, groups.join("; ")));
    steps.append(scoreStep(plan, rules));
    steps.append(
        (rules.threshold > 0
             ? Text::tr("Each %1 whose score is at most %2 above the lowest is preferred.")
                   .arg(arm, numberText(rules.threshold))
             : Text::tr("The %1 with the lowest score is preferred. In a tie, all that have the lowest score are.")
                   .arg(arm)) +
        Text::tr(" Treat scores as equal if they differ by less than a billionth of the largest weight."));
    steps.append(probabilityStep(plan, rules));
    steps.append(
        rules.hasVirtualArms()
            ? Text::tr(
                  "Draw one virtual arm with these probabilities, and store it for the later counts. The participant "
                  "gets the arm that it belongs to. An arm's probability is the sum over its virtual arms.")
            : Text::tr("Draw one arm with these probabilities, and store it for the later counts."));
    return steps;
}

QStringList stepsOfBlocks(const Plan& plan) {
    const ScenarioPlan& scenario = plan.scenarios.front();
    const BlockRules rules =
        blockRulesOf(setupOf(plan.study.designs.front(), {scenario.ratio}, factorNames(plan.study)));
    const Names arms = armNames(plan.study);
    QStringList sizes;
    QStringList contents;
    for (size_t first = 0; first < rules.openings.size(); first += arms.size()) {
        double chance = 0;
        QStringList places;
        for (size_t arm = 0; arm < arms.size(); ++arm) {
            chance += rules.openings[first + arm].probability;
            places.append(Text::tr("%1 for %2")
                              .arg(QString::number(rules.roundsPerSize[first / arms.size()] * rules.ratio[arm]),
                                   toQt(arms[arm])));
        }
        sizes.append(Text::tr("%1 with the probability %2").arg(rules.sizeOpenedBy(first)).arg(chanceInDigits(chance)));
        contents.append(Text::tr("A block of %1 has these places: %2.")
                            .arg(QString::number(rules.sizeOpenedBy(first)), inWords(places)));
    }
    return {
        Text::tr("If there is no open block with a place left, open a new one. ") +
            (sizes.size() > 1 ? Text::tr("Draw its size, independently of all earlier blocks: %1. ").arg(inWords(sizes))
                              : "") +
            contents.join(' '),
        rules.truncatedBinomial ? Text::tr("An arm with no place left has the probability 0. The other arms share the "
                                           "probability in proportion to their parts of the ratio.")
                                : Text::tr("Each arm's probability is its number of places left, divided by all places "
                                           "left in the block. Shuffling each block in advance gives the same result."),
        Text::tr("Draw one arm with these probabilities, and remove one of its places.")};
}

} // namespace

QString chanceInDigits(double chance) {
    const QString exact = numberOrFractionText(chance);
    return exact.contains('/') ? exact : numberText(toDigits(chance, 8));
}

QString whoIsCounted(const Plan& plan, const FactorSet& factors) {
    if (factors.empty()) {
        return Text::tr("in the whole trial");
    }
    return (factors.size() == 1 ? Text::tr("with the new participant's level of %1")
                                : Text::tr("with the new participant's levels of %1"))
        .arg(factorsInWords(plan, factors));
}

QString scoredArmNoun(const Plan& plan) {
    const auto& rules = plan.cells.front().procedure.minimization;
    return rules && rules->hasVirtualArms() ? Text::tr("virtual arm") : Text::tr("arm");
}

QStringList stepsOfRule(const Plan& plan) {
    const Allocator& allocator = plan.cells.front().procedure;
    if (allocator.minimization) {
        return stepsOfMinimization(plan, *allocator.minimization);
    }
    const Design& design = plan.study.designs.front();
    const Method& method = methodOf(design);
    QStringList steps;
    if (!allocator.strata.empty()) {
        steps.append(Text::tr("Find the participant's stratum, which is their %1 of %2. Each stratum runs the "
                              "following steps by itself, on its own participants only.")
                         .arg(allocator.strata.size() == 1 ? Text::tr("level") : Text::tr("combination of the levels"),
                              factorsInWords(plan, allocator.strata)));
    }
    if (method.offersVaryingBlocks) {
        return steps + stepsOfBlocks(plan);
    }
    steps.append(ruleInWords(design, plan.scenarios));
    if (const Names balanced = without(design.factors, design.within);
        method.factorUse == FactorUse::Margins && !balanced.empty()) {
        steps.back() += Text::tr(" The factors, in order, are %1.").arg(inWords(toQt(balanced)));
    }
    if (!method.details.empty()) {
        steps.append(toQt(method.details));
    }
    steps.append(Text::tr("Draw one arm with these probabilities, and store it."));
    return steps;
}

} // namespace evenhand
