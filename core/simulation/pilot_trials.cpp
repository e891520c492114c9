#include "core/simulation/pilot_trials.h"

#include "core/allocation/catalogue.h"
#include "core/simulation/plan.h"

#include <algorithm>

namespace evenhand {
namespace {

constexpr size_t pilotPatients = 20'000;
/// A preview shares these among its cells, so that it is quick with many designs too.
constexpr size_t patientsInPreview = 60'000;
constexpr size_t fewestInPreview = 3000;
constexpr size_t mostPilotTrials = 1000;
/// Far above the number of any counted trial, so the pilot trials have random streams of their own.
constexpr std::uint64_t firstPilotTrial = std::uint64_t{1} << 40U;

RecruitersKnowledge knowledgeOf(const Plan& plan, const CellPlan& cell) {
    RecruitersKnowledge knowledge{plan.scenarios[cell.address.scenario].ratio,
                                  plan.centre ? FactorSet{*plan.centre} : FactorSet(), cell.recruitersStratum};
    if (methodOf(plan.study.designs[cell.address.design]).factorUse == FactorUse::Margins &&
        !cell.procedure.countRule) {
        knowledge.designInCentre = runInEachCentre(cell.procedure, knowledge.centre);
    }
    return knowledge;
}

std::vector<ExperiencedGuesser> learnGuessers(const Plan& plan, size_t scenario, const Cancellation& cancellation) {
    const ScenarioPlan& planned = plan.scenarios[scenario];
    const std::span<const CellPlan> cells =
        std::span(plan.cells).subspan(plan.indexOf({scenario, 0}), plan.study.designs.size());
    std::vector<ExperiencedGuesser> guessers;
    for (const CellPlan& cell : cells) {
        guessers.emplace_back(knowledgeOf(plan, cell));
    }

    const size_t wanted = plan.isPreview ? patientsInPreview / plan.cells.size() : pilotPatients;
    for (std::uint64_t trial = 0;
         trial * planned.n < std::clamp(wanted, fewestInPreview, pilotPatients) && trial < mostPilotTrials; ++trial) {
        const Patients patients = plan.source->recruit(plan.study.seed, firstPilotTrial + trial, planned.n);

        for (const CellPlan& cell : cells) {
            cancellation.throwIfRequested();
            if (!cell.centreSeesAll) {
                guessers[cell.address.design].learnFrom(cell.procedure, patients.asRecorded(),
                                                        {cell.allocationKey, firstPilotTrial + trial});
            }
        }
    }

    for (ExperiencedGuesser& guesser : guessers) {
        guesser.settle();
    }
    return guessers;
}

} // namespace

const ExperiencedGuesser* PilotTrials::guesserOf(const Plan& plan, const CellPlan& cell,
                                                 const Cancellation& cancellation) {
    if (cell.centreSeesAll) {
        return nullptr;
    }
    const std::scoped_lock lock(mutex_);
    if (guessers_.empty()) {
        guessers_ = learnGuessers(plan, cell.address.scenario, cancellation);
    }
    return &guessers_[cell.address.design];
}

Recording recordingOf(const Plan& plan, const CellPlan& cell, const Cancellation& cancellation) {
    Recording recording = cell.recording;
    if (recording.recruiter == Recruiter::Experienced) {
        recording.guesser = plan.scenarios[cell.address.scenario].pilotTrials->guesserOf(plan, cell, cancellation);
        recording.recruiter = recording.guesser ? Recruiter::Experienced : Recruiter::Informed;
    }
    return recording;
}

} // namespace evenhand
