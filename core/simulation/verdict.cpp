#include "core/simulation/verdict.h"
#include "core/allocation/catalogue.h"
#include "core/simulation/contrast.h"
#include <algorithm>

namespace evenhand {

namespace {

constexpr double falseClaims = 0.01;
constexpr double importantInflation = 1.2;

/// An imbalance matters if it is at least a patient larger, and larger by a quarter.
double importantGapFrom(double best, const MeasureRef& measure) {
    return measure.measure->percent ? importantShare : std::max(1.0, best / 4);
}

Standing standingOf(const Results& results, size_t scenario, const MeasureRef& measure, const Indices& designs) {
    const double sign = measure.measure->better == Better::Higher ? -1 : 1;
    const auto costOf = [&](size_t design) { return sign * results.value({scenario, design}, measure).value; };
    Standing standing{Finding::Same, std::ranges::min(designs, {}, costOf), std::ranges::max(designs, {}, costOf)};
    const double important = importantGapFrom(costOf(standing.leader), measure);
    const auto count = static_cast<double>(std::max<size_t>(designs.size(), 2));
    const double critical = -normalQuantile(falseClaims / (count * (count - 1)));
    bool isPrecise = true;
    for (const std::uint32_t design : designs) {
        if (design == standing.leader) {
            standing.best.push_back(design);
            continue;
        }
        const Value difference = results.difference({scenario, design}, {scenario, standing.leader}, measure);
        const double gap = sign * difference.value;
        const bool hasEnoughTrials =
            difference.source == Source::Exact || results.trialsDone() >= fewestTrialsToCompare;
        // A share near 0 or 1 can show no error at all. The rule of three gives what may still be hidden.
        const double unseen =
            measure.measure->summary == Summary::Share ? 3.0 / static_cast<double>(results.trialsDone()) : 0;
        const double doubt = hasEnoughTrials ? std::max(critical * difference.mcSe, unseen) : HUGE_VAL;
        if (!(gap > doubt && gap >= important)) {
            standing.best.push_back(design);
            isPrecise = isPrecise && doubt < important;
        }
        if (!(gap + doubt < important)) {
            standing.finding = Finding::Slight;
        }
    }
    if (standing.best.size() < designs.size()) {
        standing.finding = Finding::Differs;
    } else if (!isPrecise) {
        standing.finding = Finding::Undecided;
    }
    return standing;
}

} // namespace

std::vector<MeasureRef> imbalancesToJudge(const Outline& outline) {
    std::vector<MeasureRef> imbalances;
    for (const char* key : {measure_keys::factorImbalance, measure_keys::marginalImbalance}) {
        if (imbalances.empty() && outline.reports(measureRef(key))) {
            imbalances.push_back(measureRef(key));
        }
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
    if (without(factorNames(outline.study.population), used).empty()) {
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

Verdict verdictOf(const Results& results, size_t scenario, const std::optional<MeasureRef>& test,
                  const MeasureRef& imbalance) {
    const Plan& plan = *results.plan;
    Verdict verdict;
    Indices contenders = firstIndices(plan.study.designs.size());
    if (const std::optional<size_t> null = test ? plan.nullScenarioOf(scenario, *test) : std::nullopt) {
        Indices valid;
        for (const std::uint32_t design : contenders) {
            const bool isInflated =
                results.isInflated({*null, design}, *test) &&
                results.value({*null, design}, *test).value >= importantInflation * plan.analyses[test->index].alpha;
            (isInflated ? verdict.inflated : valid).push_back(design);
        }
        contenders = valid.empty() ? contenders : valid;
    }
    if (test && !plan.isTypeIError(scenario, *test)) {
        verdict.power = standingOf(results, scenario, *test, contenders);
        contenders = verdict.power->best;
    }
    verdict.balance = standingOf(results, scenario, imbalance, contenders);
    verdict.guessing = standingOf(results, scenario, measureRef(measure_keys::guessExperienced), verdict.balance.best);
    verdict.choice = std::ranges::min(verdict.guessing.best, {}, [&plan](size_t design) {
        return methodOf(plan.study.designs[design]).factorUse == FactorUse::Margins;
    });
    return verdict;
}

} // namespace evenhand
