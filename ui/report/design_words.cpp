#include "ui/report/design_words.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/tasks/lists/randomization_list.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

namespace evenhand {

namespace {

/// Empty if all the ratios are equal.
QString unequalRatioInWords(const Design& design, std::span<const ScenarioPlan> scenarios) {
    QStringList splits;
    for (const ScenarioPlan& scenario : scenarios) {
        if (scalesCounts(design.parameters, scenario.ratio)) {
            return Text::tr(" With an unequal ratio, each arm's numbers are first divided by its part of the ratio.");
        }
        if (ratioSum(scenario.ratio) > std::ssize(scenario.ratio)) {
            splits.append(Text::tr("%1 at %2").arg(ratioSum(scenario.ratio)).arg(toQt(ratioText(scenario.ratio))));
        }
    }
    splits.removeDuplicates();
    if (splits.isEmpty()) {
        return {};
    }
    return Text::tr(
               " To keep an unequal ratio, this rule is applied to equal virtual arms (%1), which are then merged.")
        .arg(splits.join(", "));
}

QString burnInInWords(const Design& design) {
    const double burnIn = numberParameterOf(design, "burn_in").value_or(0);
    if (burnIn == 0) {
        return {};
    }
    return (design.within.empty() ? Text::tr(" The first %1 participants get simple randomization, and count in the "
                                             "later scores.")
                                  : Text::tr(" The first %1 participants of each stratum get simple randomization, "
                                             "and count in the later scores."))
        .arg(burnIn);
}

} // namespace

QString randomElementInWords(const Design& design, std::span<const ScenarioPlan> scenarios) {
    QStringList shares;
    for (const ScenarioPlan& scenario : scenarios) {
        if (const std::optional<double> share = coinShareOf(design, scenario.ratio); share > 0.0) {
            shares.append(percentText(*share, 3) + (scenario.ratio == scenarios.front().ratio
                                                        ? ""
                                                        : Text::tr(" (at %1)").arg(toQt(ratioText(scenario.ratio)))));
        }
    }
    shares.removeDuplicates();
    if (shares.isEmpty()) {
        return {};
    }
    const bool hasVirtualArms = std::ranges::any_of(scenarios, [&design](const ScenarioPlan& scenario) {
        return scoredArmsOf(design.parameters, scenario.ratio) > std::ssize(scenario.ratio);
    });
    return Text::tr(" A single preferred %1 is refused %2 of the time. That is the same as ignoring the scores for %3 "
                    "of the participants.")
        .arg(hasVirtualArms ? Text::tr("virtual arm") : Text::tr("arm"),
             percentText(1 - *numberParameterOf(design, "p"), 3), shares.join(Text::tr(" or ")));
}

QString ruleInWords(const Design& design, std::span<const ScenarioPlan> scenarios) {
    const Method& method = methodOf(design);
    QString text = toQt(method.wording);
    for (const Parameter& parameter : method.parameters) {
        const ParameterValue value = parametersOf(design).at(parameter.key);
        const auto* numbers = std::get_if<Numbers>(&value);
        const bool isUneven = numbers && std::ranges::adjacent_find(*numbers, std::not_equal_to<>()) != numbers->end();
        if (parameter.key == "keep") {
            text.replace("{keep}", percentText(std::get<double>(value)));
        }
        text.replace("{" + toQt(parameter.key) + "}",
                     parameter.kind == ParameterKind::Choice
                         ? toQt(entryOf(parameter.choices, std::get<std::string>(value)).wording)
                         : settingText(parameter, value));
        if (parameter.kind == ParameterKind::WholeNumbers && isUneven) {
            text += Text::tr(" The size of each block is drawn at random.");
        } else if (parameter.kind == ParameterKind::Weights && isUneven) {
            text += Text::tr(" The sizes have the relative probabilities %1.").arg(numbersText(*numbers));
        } else if (parameter.kind == ParameterKind::VariableWeights && isUneven) {
            text += Text::tr(" The weights of %1 are %2.")
                        .arg(inWords(toQt(design.covariates) + toQt(without(design.factors, design.within))),
                             numbersText(*numbers));
        } else if (parameter.kind == ParameterKind::FactorWeights &&
                   std::ranges::any_of(*numbers, [](double weight) { return weight != 1; })) {
            text += Text::tr(" The weights of %1 are %2.").arg(inWords(toQt(design.factors)), numbersText(*numbers));
        }
    }
    for (const auto& [variable, limit] : design.meanLimits) {
        text += Text::tr(" An allocation is left out first if the arms differ in %1 by more than %2.")
                    .arg(toQt(variable), toQt(limit));
    }
    if (method.isMinimization) {
        text +=
            unequalRatioInWords(design, scenarios) + randomElementInWords(design, scenarios) + burnInInWords(design);
    }
    return text;
}

QString balancingInWords(const Design& design) {
    const FactorUse use = methodOf(design).factorUse;
    const Names strata = use == FactorUse::Strata ? allFactorsOf(design) : design.within;
    const QStringList balanced = toQt(without(design.factors, strata)) + toQt(design.covariates);
    QStringList sentences;
    if (use == FactorUse::Margins && !balanced.isEmpty()) {
        sentences.append(Text::tr("It balances %1.").arg(inWords(balanced)));
    }
    if (use != FactorUse::None && !strata.empty()) {
        sentences.append(Text::tr("It runs separately in each stratum of %1.").arg(inWords(toQt(strata))));
    }
    return sentences.join(' ');
}

QString typeOfRandomization(const Design& design, const QStringList& factors) {
    const QString variables = inWords(factors + toQt(design.covariates));
    if (const Method& method = methodOf(design); method.seesAllUnits()) {
        if (method.factorUse == FactorUse::Strata) {
            return variables.isEmpty() ? Text::tr("a random split with no stratification")
                                       : Text::tr("a random split stratified by %1").arg(variables);
        }
        return (method.makesPairs ? Text::tr("randomization in pairs matched on %1")
                                  : Text::tr("randomization constrained to balance %1"))
            .arg(variables);
    }
    if (whyNoList(design)) {
        return (methodOf(design).isMinimization ? Text::tr("minimization")
                                                : Text::tr("a covariate-adaptive procedure")) +
               (variables.isEmpty() ? "" : Text::tr(" on %1").arg(variables)) +
               (isDeterministic(design) ? "" : Text::tr(", with a random element"));
    }
    if (methodOf(design).isUnrestricted) {
        return Text::tr("simple randomization");
    }
    return variables.isEmpty() ? Text::tr("restricted randomization with no stratification")
                               : Text::tr("restricted randomization stratified by %1").arg(variables);
}

QStringList factorsWithLevels(const Plan& plan, const Names& factors) {
    constexpr size_t mostNamed = 6;
    QStringList described;
    for (const size_t factor : factorSetOf(factors, factorNames(plan.study))) {
        const Names& levels = plan.source->profile.levelNames[factor];
        QString summary = toQt(levels).join("; ");
        if (factor == plan.centre) {
            summary = Text::tr("%1 centres").arg(levels.size());
        } else if (levels.size() > mostNamed) {
            summary = Text::tr("%1 levels").arg(levels.size());
        }
        described.append(QString("%1 (%2)").arg(toQt(factorNames(plan.study)[factor]), summary));
    }
    return described;
}

} // namespace evenhand
