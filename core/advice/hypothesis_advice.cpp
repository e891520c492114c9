#include "core/advice/advice.h"
#include "core/base/problem.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "core/tables/cell_text.h"

#include <algorithm>
#include <fmt/format.h>

namespace evenhand {
namespace {

const char* const definitions = "Evenhand's methods";

Advice onTestsThatLookTheOtherWay(const Study& study) {
    const OutcomeKind& kind = outcomeKindOf(study);
    const bool hasFutility = study.stopping && !study.stopping->futility.empty();
    Advice point{
        hasFutility ? "A futility bound looks the other way" : "A one-sided test looks the other way",
        std::string(
            hasFutility
                ? "A futility bound stops a trial that shows harm, so against a harmful effect the power is low. "
                : "A one-sided test rejects only for benefit, so against a harmful effect its power is near 0. ") +
            kind.directionOfBenefit,
        definitions,
        !kind.better || kind.reads(OutcomeColumn::Category)
            ? "Reverse the effect, or use two sides with no futility bound."
            : R"(If that is wrong, change Better outcome ("better"). Otherwise reverse the effect, or use two sides with no futility bound.)"};
    Names oneSided;
    for (const Analysis& analysis : study.analyses) {
        // A study with a margin has a harmful scenario on purpose, for its type I error.
        if ((analysis.sides == 1 || hasFutility) && !hasMargin(study)) {
            oneSided.push_back(analysis.name);
        }
    }
    for (const Scenario& scenario : study.scenarios) {
        const bool onlyHarms =
            !hasNoEffect(study, scenario) &&
            std::ranges::none_of(scenario.effect, [&kind](double effect) { return kind.benefitOf(effect) > 0; });
        if (onlyHarms && !oneSided.empty()) {
            point.findings.push_back(fmt::format("In {}, the {} of {} is a harm. This affects {}.",
                                                 inQuotes(scenario.name), kind.effectName,
                                                 fmt::join(scenario.effect, "/"), quotedList(oneSided)));
        }
    }
    return point;
}

Advice onMarginsOnTheSideOfBenefit(const Study& study) {
    const OutcomeKind& kind = outcomeKindOf(study);
    Advice point{"A margin lies on the side of benefit",
                 "A non-inferiority margin is the largest harm that is accepted. On the other side, the test asks for "
                 "a benefit that exceeds the margin. " +
                     kind.directionOfBenefit,
                 definitions,
                 "For non-inferiority, move the margin to the side of harm, or check which outcome is better."};
    Names reversed;
    for (const Analysis& analysis : study.analyses) {
        const EstimateScale scale = scaleOf(analysis, kind);
        if (analysis.margin && kind.benefitSign * scale.onScale(*analysis.margin) > 0) {
            point.findings.push_back(
                fmt::format("{} has a margin of {} for the {}. The same margin on the side of harm is {:.3g}.",
                            inQuotes(analysis.name), *analysis.margin, scale.name,
                            scale.fromScale(-scale.onScale(*analysis.margin))));
            reversed.push_back(analysis.name);
        }
    }
    point.edit =
        editOfAnalyses("Move the margin to the side of harm", reversed, [](Analysis& analysis, const Study& edited) {
            const EstimateScale scale = scaleOf(analysis, outcomeKindOf(edited));
            if (analysis.margin) {
                analysis.margin = toDigits(scale.fromScale(-scale.onScale(*analysis.margin)), 4);
            }
        });
    return point;
}

Advice onTwoSidedMargins(const Study& study) {
    Advice point{"A two-sided test against a margin",
                 "It also rejects when the treatment is clearly worse than the margin, and that counts in the power.",
                 definitions, "For non-inferiority, use one side with half the alpha."};
    for (const Analysis& analysis : study.analyses) {
        if (analysis.margin && analysis.sides == 2) {
            point.findings.push_back(inQuotes(analysis.name) + " has a margin and two sides.");
        }
    }
    point.edit = editOfAnalyses("Use one side with half the alpha", namesOf(study.analyses),
                                [](Analysis& analysis, const Study&) {
                                    if (analysis.margin && analysis.sides == 2) {
                                        analysis.sides = 1;
                                        analysis.alpha /= 2;
                                    }
                                });
    return point;
}

Advice onMultiplicity(const Study& study) {
    const size_t comparisons = armNames(study).size() - 1;
    Advice point{
        "Several arms with no adjustment",
        "Each comparison with control keeps its own alpha, so the chance of at least one false rejection is larger.",
        definitions, "If any one arm may support a claim, choose Dunnett's or Holm's adjustment under Multiplicity."};
    const bool anyAdjusts =
        std::ranges::any_of(study.analyses, [](const Analysis& one) { return one.multiplicity != Multiplicity::None; });
    if (comparisons > 1 && !study.analyses.empty() && !anyAdjusts) {
        point.findings.push_back(
            fmt::format("The study compares {} arms with control, and no analysis adjusts for that.", comparisons));
    }
    point.edit = editOfAnalyses("Use Holm's adjustment", namesOf(study.analyses),
                                [](Analysis& analysis, const Study&) { analysis.multiplicity = Multiplicity::Holm; });
    return point;
}

} // namespace

std::vector<Advice> adviceOnMargins(const Study& study) {
    return {onMarginsOnTheSideOfBenefit(study), onTwoSidedMargins(study)};
}

std::vector<Advice> adviceOnHypotheses(const Study& study) {
    return {onTestsThatLookTheOtherWay(study), onMarginsOnTheSideOfBenefit(study), onTwoSidedMargins(study),
            onMultiplicity(study)};
}

} // namespace evenhand
