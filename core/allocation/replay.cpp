#include "core/allocation/replay.h"

#include "core/allocation/whole_draw.h"

#include <algorithm>

namespace evenhand {
namespace {

constexpr size_t mostStates = 300;

/// Strata are independent, so each is replayed separately. Together, their numbers of hidden states would multiply.
void replayStratum(const Allocator& allocator, const Patients& all, const Indices& members, const Arms& observed,
                   Replay& result) {
    const Patients patients = all.subset(members);
    std::map<std::vector<int>, std::unique_ptr<Procedure>> states;
    states[{}] = allocator.start(patients);
    for (size_t patient = 0; patient < members.size(); ++patient) {
        decltype(states) next;
        for (const auto& [state, procedure] : states) {
            const std::span<const Option> options = procedure->options(patient);
            for (size_t option = 0; option < options.size(); ++option) {
                if (options[option].arm == observed[members[patient]] && options[option].probability > 0) {
                    std::unique_ptr<Procedure> branch = procedure->clone();
                    branch->record(patient, option);
                    const std::span<const int> hidden = branch->hiddenState();
                    next.try_emplace({hidden.begin(), hidden.end()}, std::move(branch));
                }
            }
            if (next.size() > mostStates) {
                result.isAmbiguous = true;
                return;
            }
        }
        if (next.empty()) {
            result.firstImpossible = std::min<size_t>(result.firstImpossible.value_or(SIZE_MAX), members[patient]);
            return;
        }
        result.isAmbiguous = result.isAmbiguous || next.size() > 1;
        states = std::move(next);
    }
}

} // namespace

Replay replay(const Allocator& allocator, const Patients& patients, const Arms& observed) {
    if (allocator.atOnce) {
        return allocator.atOnce(patients)->allows(observed) ? Replay() : Replay{0};
    }
    const Strata& strata = patients.strata(allocator.strata);
    std::vector<Indices> members(strata.count);
    for (std::uint32_t patient = 0; patient < patients.size(); ++patient) {
        members[strata.ofPatient[patient]].push_back(patient);
    }
    Replay result;
    for (const Indices& stratum : members) {
        replayStratum(allocator, patients, stratum, observed, result);
    }
    return result;
}

Allocation recordObserved(const Allocator& allocator, const Patients& patients, const Arms& observed,
                          const Recording& recording) {
    AllocationRecorder recorder(allocator, patients, recording);
    if (allocator.atOnce) {
        recorder.addAll(observed, *allocator.atOnce(patients));
        return std::move(recorder.allocation);
    }
    const bool needsProcedure = recording.blocks || recording.recruiter == Recruiter::Informed;
    const std::unique_ptr<Procedure> procedure = needsProcedure ? allocator.start(patients) : nullptr;
    for (size_t patient = 0; patient < observed.size(); ++patient) {
        const std::span<const Option> options = procedure ? procedure->options(patient) : std::span<const Option>();
        recorder.add(options, observed[patient]);
        if (procedure) {
            const auto drawn = std::ranges::find_if(options, [&](const Option& option) {
                return option.arm == observed[patient] && option.probability > 0;
            });
            procedure->record(patient, static_cast<size_t>(drawn - options.begin()));
        }
    }
    return std::move(recorder.allocation);
}

} // namespace evenhand
