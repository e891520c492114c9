#include "core/simulation/verdict.h"
#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/simulation/few_allocations.h"
#include <algorithm>

namespace evenhand {

namespace {

Indices keeping(Indices designs, const std::function<bool(std::uint32_t)>& isKept) {
    std::erase_if(designs, std::not_fn(isKept));
    return designs;
}

bool isAmong(const Indices& designs, std::uint32_t design) {
    return std::ranges::count(designs, design) > 0;
}

size_t simplestOf(const Study& study, const Indices& designs) {
    return std::ranges::min(designs, {}, [&study](size_t design) {
        return methodOf(study.designs[design]).factorUse == FactorUse::Margins;
    });
}

/// With fewer trials, the standard errors are themselves too rough for a decision. A preview lacks the type I errors.
bool hasEnoughTrials(const Results& results, size_t scenario) {
    constexpr size_t fewest = 400;
    return !results.plan->isPreview &&
           std::ranges::all_of(firstIndices(results.plan->study.designs.size()), [&](size_t design) {
               return results.outcomesOf({scenario, design}).trials >= fewest;
           });
}

} // namespace

std::vector<MeasureRef> imbalancesToJudge(const Outline& outline) {
    if (judgesMeans(outline.study)) {
        return {measureRef(measure_keys::variableImbalance)};
    }
    std::vector<MeasureRef> imbalances;
    // With centres, the marginal imbalance counts them as a factor.
    const MeasureRef inFactors =
        measureRef(outline.centre ? measure_keys::factorImbalance : measure_keys::marginalImbalance);
    if (outline.reports(inFactors)) {
        imbalances.push_back(inFactors);
    }

    imbalances.push_back(measureRef(measure_keys::imbalance));
    const bool hasOneRegion = outline.study.recruitment && outline.study.recruitment->regionCount() == 1;
    for (const MeasureRef& measure : outline.measures) {
        if (measure.measure->key == measure_keys::stratumImbalance &&
            !(hasOneRegion && contains(outline.balanceNames[measure.index], regionFactor))) {
            imbalances.push_back(measure);
        }
    }
    return imbalances;
}

/// A factor that no design uses would have the largest imbalance under all of them, and hide how they differ.
MeasureRef usualImbalance(const Outline& outline) {
    Names used;
    for (const Design& design : outline.study.designs) {
        if (methodOf(design).factorUse != FactorUse::None) {
            std::ranges::move(allFactorsOf(design), std::back_inserter(used));
        }
    }
    const std::vector<MeasureRef> imbalances = imbalancesToJudge(outline);
    if (judgesMeans(outline.study) || without(factorNames(outline.study.population), used).empty()) {
        return imbalances.front();
    }
    for (const MeasureRef& measure : imbalances) {
        if (measure.measure->key == measure_keys::stratumImbalance && !used.empty() &&
            outline.balanceNames[measure.index] == Names{used.front()}) {
            return measure;
        }
    }
    return measureRef(measure_keys::imbalance);
}

std::optional<MeasureRef> centreImbalance(const Outline& outline) {
    if (!outline.centre) {
        return std::nullopt;
    }
    const auto set = std::ranges::find(outline.balanceNames, Names{factorNames(outline.study)[*outline.centre]});
    if (set == outline.balanceNames.end()) {
        return std::nullopt;
    }
    return measureRef(measure_keys::stratumImbalance, static_cast<size_t>(set - outline.balanceNames.begin()));
}

Recruiter recruiterToJudge(const Outline& outline, size_t scenario) {
    const Biases& biases = outline.scenarios[scenario].biases;
    return biases.selection != 0 ? biases.recruiter : Recruiter::Experienced;
}

MeasureRef guessesOf(Recruiter recruiter) {
    switch (recruiter) {
    case Recruiter::Counting:
        return measureRef(measure_keys::guessCounts);
    case Recruiter::Informed:
        return measureRef(measure_keys::guessInformed);
    case Recruiter::Centre:
        return measureRef(measure_keys::guessCentre);
    case Recruiter::Experienced:
        break;
    }
    return measureRef(measure_keys::guessExperienced);
}

MeasureRef guessesToJudge(const Outline& outline, size_t scenario) {
    return guessesOf(recruiterToJudge(outline, scenario));
}

Verdict verdictOf(const Results& results, size_t scenario, const std::optional<MeasureRef>& test,
                  const MeasureRef& imbalance) {
    const Plan& plan = *results.plan;
    Verdict verdict;
    if (test) {
        verdict.level = levelVerdictOf(results, scenario, *test);
    }
    verdict.contenders = keeping(firstIndices(plan.study.designs.size()),
                                 [&verdict](std::uint32_t design) { return !isAmong(verdict.level.blamed, design); });
    const Indices free = keeping(verdict.contenders, [&](std::uint32_t design) {
        return !tooFewAllocationsOf(plan, {scenario, design});
    });
    if (!free.empty()) {
        verdict.tooRestricted = keeping(verdict.contenders, [&free](std::uint32_t one) { return !isAmong(free, one); });
        verdict.contenders = free;
    }
    if (test && plan.isPower(scenario, *test) && !verdict.level.spoilsPower()) {
        verdict.power = standingOf(results, scenario, *test, verdict.contenders);
        verdict.contenders = verdict.power->best;
        verdict.goal = goalVerdictOf(results, scenario, *test, verdict.contenders);
    }

    verdict.balance = standingOf(results, scenario, imbalance, verdict.contenders);
    verdict.isSafe = hasEnoughTrials(results, scenario) && verdict.balance.isSettled &&
                     (!test || levelIsSettled(results, scenario, *test)) &&
                     (!verdict.power || (verdict.power->isSettled && verdict.goal->isSettled));
    if (isDoubleBlind(plan.study) || allocatesAtOnce(plan.study)) {
        verdict.preferred = verdict.balance.best;
        verdict.choice = allocatesAtOnce(plan.study) // All such designs are equally simple to run.
                             ? std::ranges::min(verdict.preferred, {},
                                                [&](size_t design) {
                                                    return results.value({scenario, design}, imbalance).value;
                                                })
                             : simplestOf(plan.study, verdict.preferred);
        return verdict;
    }

    const MeasureRef guesses = guessesToJudge(plan, scenario);
    verdict.guessing = standingOf(results, scenario, guesses, verdict.contenders);
    verdict.isSafe = verdict.isSafe && verdict.guessing->isSettled;
    verdict.preferred = keeping(verdict.balance.best,
                                [&verdict](std::uint32_t design) { return isAmong(verdict.guessing->best, design); });
    verdict.choice = simplestOf(plan.study, verdict.preferred.empty()
                                                ? standingOf(results, scenario, guesses, verdict.balance.best).best
                                                : verdict.preferred);
    verdict.outdone = keeping(verdict.contenders, [&](std::uint32_t design) {
        const std::array gaps{gapBetween(results, {scenario, design}, verdict.choice, imbalance),
                              gapBetween(results, {scenario, design}, verdict.choice, guesses)};
        return std::ranges::count(gaps, Gap::Behind) > 0 &&
               std::ranges::count(gaps, Gap::Behind) + std::ranges::count(gaps, Gap::Similar) == 2;
    });
    return verdict;
}

} // namespace evenhand
