#include "core/allocation/allocation.h"

#include "core/allocation/experienced_guesser.h"
#include "core/allocation/whole_draw.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// This limits the depth of the recursion. A larger trial has far too many sequences to enumerate anyway.
constexpr size_t mostEnumeratedPatients = 64;

/// `preferences` is highest for the arms that the recruiter would guess.
std::int8_t guessFrom(std::span<const double> preferences) {
    const double lead = *std::max_element(preferences.begin() + 1, preferences.end()) - preferences.front();
    return static_cast<std::int8_t>(std::abs(lead) < 1e-12 ? 0 : (lead > 0 ? 1 : -1));
}

using Visit = std::function<bool(const Allocation&, double)>;

/// Visits every possible continuation of the allocation. Stops and returns false as soon as `visit` returns false.
bool visitCompletions(Procedure& procedure, const AllocationRecorder& recorder, double probability,
                      const Visit& visit) {
    const size_t patient = recorder.allocation.arms.size();
    if (patient == recorder.patients()) {
        return visit(recorder.allocation, probability);
    }
    const std::span<const Option> options = procedure.options(patient);
    for (size_t option = 0; option < options.size(); ++option) {
        if (options[option].probability > 0) {
            const std::unique_ptr<Procedure> branch = procedure.clone();
            AllocationRecorder extended = recorder;
            extended.add(options, options[option].arm);
            branch->record(patient, option);
            if (!visitCompletions(*branch, extended, probability * options[option].probability, visit)) {
                return false;
            }
        }
    }
    return true;
}

} // namespace

AllocationRecorder::AllocationRecorder(const Allocator& allocator, const Patients& patients, const Recording& recording)
    : allocator_(&allocator), recording_(&recording), patients_(&patients), patientCount_(patients.size()) {
    allocation.arms.reserve(patientCount_);
    if (recording.recruiter && !recording.guesser) {
        seenBy_ =
            &patients.strata(recording.recruiter == Recruiter::Centre ? FactorSet{*recording.centre} : FactorSet());
        counts_.resize(seenBy_->count * recording.ratio.size());
        preferences_.resize(recording.ratio.size());
    }
    if (recording.blocks) {
        blocked_ = &patients.strata(allocator.opensBlock ? allocator.strata : FactorSet());
        stratumSizes_.resize(blocked_->count);
        openBlocks_.resize(blocked_->count);
    }
}

void AllocationRecorder::note(std::span<const Option> options, Arm drawn) {
    const size_t patient = allocation.arms.size();
    if (seenBy_) {
        const Ratio& ratio = recording_->ratio;
        const std::span<int> counts(&counts_[seenBy_->ofPatient[patient] * ratio.size()], ratio.size());
        if (recording_->recruiter == Recruiter::Informed) {
            findChancesOfArms(options, preferences_);
        } else {
            for (size_t arm = 0; arm < ratio.size(); ++arm) {
                preferences_[arm] = -counts[arm] / static_cast<double>(ratio[arm]);
            }
        }
        allocation.guesses.push_back(guessFrom(preferences_));
        ++counts[drawn];
    }
    if (blocked_) {
        const size_t stratum = blocked_->ofPatient[patient];
        const size_t earlier = stratumSizes_[stratum]++;
        if (allocator_->opensBlock ? allocator_->opensBlock(earlier, options.size()) : earlier == 0) {
            openBlocks_[stratum] = static_cast<std::uint32_t>(allocation.blocks.count++);
        }
        allocation.blocks.ofPatient.push_back(openBlocks_[stratum]);
    }
}

std::vector<Option> AllocationRecorder::optionsInRatio() const {
    std::vector<Option> options = optionPerArm(recording_->ratio.size());
    for (Option& option : options) {
        option.probability = recording_->ratio[option.arm] / static_cast<double>(ratioSum(recording_->ratio));
    }
    return options;
}

void AllocationRecorder::addAll(const Arms& arms, const WholeDraw& design) {
    allocation.arms = arms;
    if (recording_->recruiter) { // Nobody is enrolled between two assignments, so nothing is guessed.
        allocation.guesses.assign(arms.size(), 0);
    }
    if (recording_->blocks) {
        allocation.blocks = design.blocks;
    }
}

Arms armsDrawnBy(const WholeDraw& design, size_t units, RandomStream& stream) {
    Arms arms(units);
    design.draw(stream, arms);
    return arms;
}

void AllocationRecorder::noteExperiencedGuesses() {
    const size_t arms = recording_->ratio.size();
    const Numbers guesses = recording_->guesser->guessesIn(*patients_, allocation.arms);
    for (size_t patient = 0; patient < patientCount_; ++patient) {
        allocation.guesses.push_back(guessFrom(std::span(guesses).subspan(patient * arms, arms)));
    }
}

Allocation drawAllocation(Procedure& procedure, AllocationRecorder recorder, RandomStream stream) {
    return drawAllocation(procedure, std::move(recorder), stream, [](std::span<const Option>, Arm) {});
}

bool enumerateAllocations(const Allocator& allocator, const Patients& patients, const Recording& recording, size_t most,
                          const Cancellation& cancellation,
                          const std::function<void(const Allocation&, double)>& visit) {
    if (allocator.atOnce) {
        const std::shared_ptr<const WholeDraw> design = allocator.atOnce(patients);
        return design->visitAll(most, [&](const Arms& arms) {
            cancellation.throwIfRequested();
            AllocationRecorder recorder(allocator, patients, recording);
            recorder.addAll(arms, *design);
            visit(recorder.allocation, 1 / design->count());
        });
    }
    const auto walk = [&](const Recording& noted, const Visit& each) {
        return visitCompletions(*allocator.start(patients), {allocator, patients, noted}, 1,
                                [&](const Allocation& allocation, double probability) {
                                    cancellation.throwIfRequested();
                                    return each(allocation, probability);
                                });
    };
    size_t ways = 0;
    if (patients.size() > mostEnumeratedPatients ||
        !walk({recording.ratio}, [&](const Allocation&, double) { return ++ways <= most; })) {
        return false;
    }
    return walk(recording, [&visit](const Allocation& allocation, double probability) {
        visit(allocation, probability);
        return true;
    });
}

std::vector<std::pair<Arms, double>> sequenceProbabilities(const Allocator& allocator, const Patients& patients) {
    constexpr double negligible = 1e-18;
    struct Way {
        std::unique_ptr<Procedure> procedure;
        double probability = 0;
    };
    // The arms are kept as text, because GCC 12 warns wrongly about a map whose keys are vectors of bytes.
    using Ways = std::map<std::string, std::map<std::vector<int>, Way>>;
    Ways ways;
    ways[{}][{}] = {allocator.start(patients), 1};
    for (size_t patient = 0; patient < patients.size(); ++patient) {
        Ways longer;
        for (const auto& [arms, byHiddenState] : ways) {
            for (const auto& [state, way] : byHiddenState) {
                const std::span<const Option> options = way.procedure->options(patient);
                for (size_t option = 0; option < options.size(); ++option) {
                    const double probability = way.probability * options[option].probability;
                    if (probability < negligible) {
                        continue;
                    }
                    std::unique_ptr<Procedure> branch = way.procedure->clone();
                    branch->record(patient, option);
                    const std::string extended = arms + static_cast<char>(options[option].arm);
                    Way& merged = longer[extended][{branch->hiddenState().begin(), branch->hiddenState().end()}];
                    merged = {std::move(branch), merged.probability + probability};
                }
            }
        }
        ways = std::move(longer);
    }
    std::vector<std::pair<Arms, double>> sequences;
    for (const auto& [arms, byHiddenState] : ways) {
        sequences.emplace_back(Arms(arms.begin(), arms.end()), 0);
        for (const auto& [state, way] : byHiddenState) {
            sequences.back().second += way.probability;
        }
    }
    return sequences;
}

} // namespace evenhand
