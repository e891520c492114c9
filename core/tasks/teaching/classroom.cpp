#include "core/tasks/teaching/classroom.h"

#include "core/allocation/catalogue.h"
#include "core/base/checker.h"
#include "core/editing/edits.h"

namespace evenhand {

Study classroomStudy() {
    const Names factors{"sex", "stage"};
    Study study{.title = "Classroom",
                .arms = {"A", "B"},
                .population = ModelPopulation{.factors = {{"sex", {"female", "male"}, {1, 1}},
                                                          {"stage", {"early", "late"}, {3, 2}}}},
                .outcome = Outcome{NormalOutcome()},
                .tickedFactors = factors,
                .scenarios = {{"Class", 24, {1.5}}},
                .analyses = {{"t", "t"}}};
    for (const char* method : {"blocks", "minimization", "big_stick", "simple"}) {
        Design& design = study.designs.emplace_back(newDesign(study, method));
        design.useTicked = false;
        design.factors = methodOf(design).factorUse == FactorUse::Margins ? factors : Names();
    }
    // Blocks of four also allow an imbalance of two, so Paths compares the two designs fairly.
    study.designs[designNamed(study, "Big stick", "")].parameters["limit"] = 2.0;
    return study;
}

std::shared_ptr<const Plan> planClassroom(const Study& study) {
    constexpr int mostPatients = 60;
    Checker check;
    check.within(study.scenarios.front().n, 4, mostPatients, "scenarios[0].n", "The number of patients");
    check.require(
        armNames(study).size() == 2 && study.scenarios.size() == 1 && ratioSum(ratioOf(study, study.scenarios[0])) <= 4,
        "scenarios[0].ratio", "The classroom takes one ratio of two arms, from 1:3 to 3:1, such as 1:1 or 1:2.");
    check.throwIfAny();
    return makePlan(study, nullptr, {}, Detail::MeansOnly);
}

Patients classPatients(const Plan& plan, std::uint64_t trial, const ChosenLevels& chosen) {
    Patients patients = plan.source->recruit(plan.study.seed, trial, plan.scenarios[0].n);
    for (const auto& [where, level] : chosen) {
        if (where.first < patients.size()) {
            patients.factors[where.second].levels[where.first] = level;
        }
    }
    return patients;
}

std::string levelsText(const Plan& plan, const Patients& patients, size_t patient) {
    Names levels;
    for (size_t factor = 0; factor < patients.factors.size(); ++factor) {
        levels.push_back(plan.source->profile.levelNames[factor][patients.factors[factor].levels[patient]]);
    }
    return fmt::to_string(fmt::join(levels, ", "));
}

std::vector<Step> stepsOf(const Plan& plan, size_t design, const Patients& patients, std::uint64_t trial) {
    const CellPlan& cell = plan.cells[design];
    const std::unique_ptr<Procedure> procedure = cell.procedure.start(patients);
    const Strata& strata = patients.strata(cell.procedure.strata);
    std::vector<std::vector<int>> counts(strata.count, std::vector<int>(plan.scenarios[0].ratio.size()));
    RandomStream stream(cell.allocationKey, trial);
    std::vector<Step> steps(patients.size());
    for (size_t patient = 0; patient < steps.size(); ++patient) {
        std::vector<int>& own = counts[strata.ofPatient[patient]];
        const std::span<const Option> options = procedure->options(patient);
        Step& step =
            steps[patient] = {{options.begin(), options.end()},
                              Numbers(own.size(), 0),
                              cell.procedure.contents ? cell.procedure.contents(own) : procedure->workings(patient),
                              stream.coarseUniform()};
        for (const Option& option : options) {
            step.chances[option.arm] += option.probability;
        }
        step.picked = pickOption(options, step.draw);
        procedure->record(patient, step.picked);
        ++own[step.arm()];
    }
    return steps;
}

Arms armsOf(std::span<const Step> steps) {
    Arms arms;
    std::ranges::transform(steps, std::back_inserter(arms), &Step::arm);
    return arms;
}

} // namespace evenhand
