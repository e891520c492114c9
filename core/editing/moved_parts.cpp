#include "core/editing/moved_parts.h"

#include "core/allocation/catalogue.h"
#include "core/base/problem.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {

namespace {

/// The distinct texts of the scenarios, in their order.
Names scenarioTexts(const Study& study, std::string (*describe)(const Study&, const Scenario&)) {
    Names texts;
    for (const Scenario& scenario : study.scenarios) {
        if (const std::string text = describe(study, scenario); !text.empty() && !contains(texts, text)) {
            texts.push_back(text);
        }
    }
    return texts;
}

std::string ratioTextOf(const Study& study, const Scenario& scenario) {
    return ratioText(scenario.ratio.empty() ? Ratio(armNames(study).size(), 1) : scenario.ratio);
}

std::string effectTextOf(const Study& study, const Scenario& scenario) {
    if (scenario.effect.empty()) {
        return {};
    }
    return fmt::format("{} {}", outcomeKindOf(study).effectAbbreviation, fmt::join(scenario.effect, "/"));
}

/// Returns the strata and covariates, except the list that takes the ticked factors both before and after the edit.
Names ownFactorsOf(Analysis analysis, bool otherFollowsTicks) {
    if (analysis.useTicked && otherFollowsTicks) {
        tickedListOf(analysis).clear();
    }
    return variablesOf(analysis);
}

Names factorSetTexts(const Study& study) {
    Names sets;
    for (const Names& set : balanceSets(study)) {
        sets.push_back(fmt::to_string(fmt::join(set, "+")));
    }
    return sets;
}

} // namespace

Consequences movedRatios(const Study& before, const Study& after) {
    Consequences moved;
    moved.addIfChanged(StudyPart::Ratios, "Ratio", scenarioTexts(after, ratioTextOf),
                       scenarioTexts(before, ratioTextOf));
    return moved;
}

Consequences movedEffects(const Study& before, const Study& after) {
    Consequences moved;
    moved.addIfChanged(StudyPart::Effects, "Effect", scenarioTexts(after, effectTextOf),
                       scenarioTexts(before, effectTextOf));
    const auto isKept = [&after](const Scenario& old) {
        return old.biases == Biases() || std::ranges::count(after.scenarios, old.biases, &Scenario::biases) > 0;
    };
    if (!std::ranges::all_of(before.scenarios, isKept)) {
        moved.add(StudyPart::Biases, "A scenario's selection bias or time trend was removed.");
    }
    return moved;
}

Consequences movedDesigns(const Study& before, const Study& after) {
    Consequences moved;
    if (after.designs.size() != before.designs.size()) {
        moved.addIfChanged(StudyPart::Designs, "Designs", namesOf(after.designs), namesOf(before.designs));
        return moved;
    }
    for (size_t i = 0; i < after.designs.size(); ++i) {
        const Design& old = before.designs[i];
        const Design& now = after.designs[i];
        const std::string subject = inQuotes(now.name);
        if (old.name != now.name) {
            moved.add(StudyPart::Designs, fmt::format("The design {} is now named {}.", inQuotes(old.name), subject));
        }
        moved.addIfChanged(StudyPart::Designs, "Covariates of " + subject, now.covariates, old.covariates);
        moved.addIfChanged(StudyPart::Designs, "Strata of " + subject, now.within, old.within);
        if (now.factors.empty() && now.covariates.empty() && !old.factors.empty() &&
            methodOf(now).factorUse == FactorUse::Margins) {
            moved.add(StudyPart::Designs,
                      subject + " has no factor left, so it cannot run. Give it one, or remove it.");
        } else if (!old.useTicked || !now.useTicked) {
            moved.addIfChanged(StudyPart::Designs, "Factors of " + subject, now.factors, old.factors);
        }
    }
    return moved;
}

Consequences movedFactorsOf(const Analysis& before, const Analysis& after) {
    Consequences moved;
    moved.addIfChanged(StudyPart::Analyses, "Factors of " + inQuotes(after.name), ownFactorsOf(after, before.useTicked),
                       ownFactorsOf(before, after.useTicked));
    return moved;
}

Consequences movedAnalyses(const Study& before, const Study& after) {
    Consequences moved;
    if (after.analyses.size() != before.analyses.size()) {
        moved.addIfChanged(StudyPart::Analyses, "Analyses", namesOf(after.analyses), namesOf(before.analyses));
        return moved;
    }
    for (size_t i = 0; i < after.analyses.size(); ++i) {
        const Analysis& old = before.analyses[i];
        const Analysis& now = after.analyses[i];
        if (old.name != now.name || old.test != now.test) {
            moved.add(StudyPart::Analyses, fmt::format("{} has become {}.", inQuotes(old.name), inQuotes(now.name)));
        }
        if (old.margin && !now.margin) {
            moved.add(StudyPart::Analyses, lossOfMargin(now));
        }
        moved.add(movedFactorsOf(old, now));
    }
    return moved;
}

std::string lossOfMargin(const Analysis& analysis) {
    return fmt::format("The margin of {} was removed, because it does not suit the new test or outcome.",
                       inQuotes(analysis.name));
}

Consequences movedFactorSets(const Study& before, const Study& after) {
    Consequences moved;
    if (before.balance != after.balance) {
        moved.addIfChanged(StudyPart::FactorSets, "Factor sets for imbalance", factorSetTexts(after),
                           factorSetTexts(before));
    }
    return moved;
}

Consequences movedUsesOfVariables(const Study& before, const Study& after) {
    Consequences moved;
    moved.addIfChanged(StudyPart::Ticks, "Ticked factors", after.tickedFactors, before.tickedFactors);
    moved.add(movedDesigns(before, after));
    moved.add(movedAnalyses(before, after));
    moved.add(movedFactorSets(before, after));
    if (before.list != after.list) {
        moved.add(StudyPart::List, "The codes of the randomization list changed with the factors.");
    }
    return moved;
}

Consequences movedRealTrial(const Study& before, const Study& after) {
    Consequences moved;
    const bool lostDesign = after.realTrial.design.empty() && !before.realTrial.design.empty();
    if (lostDesign || before.realTrial.ratio != after.realTrial.ratio) {
        moved.add(StudyPart::RealTrial,
                  "The real trial's design or ratio was cleared. State it again on the Analyze page.");
    }
    return moved;
}

} // namespace evenhand
