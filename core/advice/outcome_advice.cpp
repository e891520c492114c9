#include "core/advice/outcome_advice.h"

#include "core/base/problem.h"
#include "core/editing/edits.h"
#include "core/outcome/arm_values.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// The study's timing, with its target of events as a share of the scenario's patients.
Timing timingInShares(const Plan& plan, size_t scenario) {
    Timing timing = timingOf(plan.study.outcome);
    const size_t n = plan.scenarios[scenario].n;
    if (timing.targetEvents) {
        timing.targetEvents = static_cast<double>(patientsAtLook(*timing.targetEvents, n)) / static_cast<double>(n);
    }
    return timing;
}

double eventShareWithNoTarget(const Plan& plan, size_t index) {
    const ScenarioPlan& scenario = plan.scenarios[index];
    return roughEventShare(*plan.source, scenario.n, scenario.ratio, scenario.effects, timingOf(plan.study.outcome));
}

Advice onUnreachedTarget(const Plan& plan) {
    constexpr double noticeableChance = 0.05;
    constexpr double nearlyCertain = 0.95;
    Advice point{.topic = "The target of events may not be reached",
                 .rule = "A simulated trial that never reaches its target is analyzed with fewer events, when all "
                         "follow-up has ended. The power is that of those trials.",
                 .source = "Evenhand's methods",
                 .remedy = "Plan more patients, longer follow-up or fewer events.",
                 .isWarning = true};
    if (!timingOf(plan.study.outcome).targetEvents) {
        return point;
    }
    for (size_t scenario = 0; scenario < plan.scenarios.size(); ++scenario) {
        const auto n = static_cast<double>(plan.scenarios[scenario].n);
        const double target = std::round(*timingInShares(plan, scenario).targetEvents * n);
        const double share = eventShareWithNoTarget(plan, scenario);
        const double shortfall = target - 0.5 - n * share;
        const double chance = normalCdf(shortfall / std::sqrt(n * share * (1 - share)));
        if (chance >= noticeableChance) {
            point.addFinding(scenario,
                             fmt::format("In {}, about {:.0f} of the {} patients ever have the event, and the target "
                                         "is {}. {} trials fall short of it.",
                                         inQuotes(plan.study.scenarios[scenario].name), toDigits(n * share, 2), n,
                                         target, chance > nearlyCertain ? "Nearly all" : "Some"));
        }
    }
    return point;
}

Advice onEarlyAnalysis(const Plan& plan) {
    constexpr double nearlyAll = 0.98;
    Advice point{.topic = "The analysis comes before accrual ends",
                 .rule = "The trial ends at its target of events, or at the time of its analysis. Patients who have "
                         "not entered by then are in no analysis. Balance and predictability are still measured on all "
                         "the planned patients.",
                 .source = "Evenhand's methods",
                 .remedy = "Plan fewer patients, quicker recruitment or a later analysis.",
                 .isWarning = true};
    if (!mayEndRecruitment(plan.study)) {
        return point;
    }
    for (size_t index = 0; index < plan.scenarios.size(); ++index) {
        const ScenarioPlan& scenario = plan.scenarios[index];
        const Timing timing = timingInShares(plan, index);
        if (timing.targetEvents >= 1.0) {
            continue;
        }
        const double entered = roughShareEntered(*plan.source, scenario.n, scenario.ratio, scenario.effects, timing);
        if (entered < nearlyAll) {
            point.addFinding(index, fmt::format("In {}, about {:.0f} of the {} patients have entered by then.",
                                                inQuotes(plan.study.scenarios[index].name),
                                                toDigits(entered * static_cast<double>(scenario.n), 2), scenario.n));
        }
    }
    return point;
}

/// The chance that two different patients have the same measurement, or an event at the same time, with no effect.
double chanceOfTie(const Plan& plan) {
    const PatientSource& source = *plan.source;
    const Patients patients = source.typicalPatients(0, source.sampleSize(), plan.scenarios.front().n);
    const Outcomes outcomes =
        source.drawOutcomes(patients, 0, 0)(Arms(patients.size(), 0), {source.outcomeKind->noEffect()}, {});
    std::map<double, size_t> byValue;
    std::map<std::pair<double, size_t>, size_t> byValueAndPerson;
    size_t tiedPairs = 0;
    for (size_t patient = 0; patient < patients.size(); ++patient) {
        if (outcomes.time.empty() || outcomes.hasEvent(patient)) {
            const double value = outcomes.time.empty() ? outcomes.response[patient] : outcomes.time[patient];
            tiedPairs += byValue[value]++ - byValueAndPerson[{value, patients.person[patient]}]++;
        }
    }
    const auto size = static_cast<double>(patients.size());
    return static_cast<double>(tiedPairs) / (size * (size - 1) / 2);
}

Advice onShiftedTies(const Plan& plan) {
    constexpr double noticeableZ = 0.15;
    const Study& study = plan.study;
    Advice point{
        .topic = "Tied outcomes make the power wrong",
        .rule = "The effect moves every recorded outcome of the experimental arm, so it breaks each tie in "
                "the same direction. A test of ranks then finds a tiny effect as easily as a larger one.",
        .source = "Evenhand's methods",
        .remedy = outcomeKindOf(study).remedyForTies,
        .edit = AdvisedEdit{"Draw new outcomes", [](Study& edited) { return changeSampling(edited, Sampling::Model); }},
        .isWarning = true};
    Names affected;
    for (const Analysis& analysis : study.analyses) {
        if (testKindOf(analysis).usesRanks) {
            affected.push_back(analysis.name);
        }
    }
    if (affected.empty() || !reusesRecordedOutcomes(study.population) || point.remedy.empty()) {
        return point;
    }
    const double tie = chanceOfTie(plan);
    for (size_t index = 0; index < plan.scenarios.size(); ++index) {
        const ScenarioPlan& scenario = plan.scenarios[index];
        // The rank sum's mean z for two equal arms, if one of them wins every tie.
        const double falseZ = tie * std::sqrt(3 * static_cast<double>(scenario.n)) / 2;
        if (!scenario.hasNoEffect && falseZ > noticeableZ) {
            point.addFinding(index, fmt::format("In {}, {}% of the pairs of patients have the same recorded outcome. "
                                                "This affects {}.",
                                                inQuotes(study.scenarios[index].name), toDigits(100 * tie, 2),
                                                quotedList(affected)));
        }
    }
    return point;
}

Advice onOverallRates(const Plan& plan) {
    constexpr double noticeableGap = 0.02;
    const PatientSource& source = *plan.source;
    const std::optional<double> controlRate = controlValueOf(plan.study);
    if (!controlRate || !source.outcomeKind->mean.isShare || source.clusterModel ||
        plan.study.outcome->statedFor == StatedFor::AllPatients) {
        return {};
    }
    const Scenario& scenario = scenarioNamed(plan.study, "", "");
    const OverallRate rate(
        source.controlPredictors(source.largeTrial(0, 10 * source.sampleSize(), static_cast<size_t>(scenario.n))));
    if (std::abs(rate.after(0) - *controlRate) < noticeableGap) {
        return {};
    }
    return {
        "The control rate is not that of all patients",
        "The rate and the odds ratio are stated for a reference patient, whose factors and covariates have no effect. "
        "A protocol usually states them over all patients.",
        "Evenhand's methods",
        R"(If your numbers describe all patients, choose that under Stated for ("stated_for": "population").)",
        {fmt::format("The stated control rate is {:g}%. Over all patients, about {:.0f}% respond under control, and "
                     "about {:.0f}% at an odds ratio of {}.",
                     100 * *controlRate, 100 * rate.after(0), 100 * rate.after(std::log(scenario.effect.back())),
                     scenario.effect.back())},
        AdvisedEdit{"State them for all patients", [](Study& study) {
                        if (study.outcome) {
                            study.outcome->statedFor = StatedFor::AllPatients;
                        }
                    }}};
}

} // namespace

std::vector<Advice> adviceOnOutcomes(const Plan& plan) {
    return {onUnreachedTarget(plan), onEarlyAnalysis(plan), onShiftedTies(plan), onOverallRates(plan)};
}

double eventShareAtAnalysis(const Plan& plan, size_t scenario) {
    return std::min(eventShareWithNoTarget(plan, scenario), timingInShares(plan, scenario).targetEvents.value_or(1));
}

} // namespace evenhand
