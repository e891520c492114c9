#pragma once

#include "core/allocation/procedure.h"
#include "core/base/cancellation.h"
#include "core/base/random_stream.h"

namespace evenhand {

class ExperiencedGuesser;

/// One allocation of a trial's patients.
struct Allocation {
    Arms arms;
    /// The recruiter's guesses: +1 for an experimental arm, −1 for control, 0 for a tie.
    /// Empty unless `Recording` names a recruiter.
    std::vector<std::int8_t> guesses;
    /// Each patient's block. Empty unless `Recording` asks for blocks. A procedure without blocks counts as one block.
    Strata blocks;

    /// Returns the allocation of the chosen patients. Blocks keep their numbers, so some may be empty.
    Allocation subset(const Indices& chosen) const {
        return {valuesAt(arms, chosen), valuesAt(guesses, chosen), {blocks.count, valuesAt(blocks.ofPatient, chosen)}};
    }
};

/// Says what to record about an allocation in addition to the arms.
struct Recording {
    Ratio ratio;
    std::optional<Recruiter> recruiter;

    /// The position of the centre factor, for a recruiter who sees only their own centre.
    std::optional<size_t> centre;

    bool blocks = false;
    const ExperiencedGuesser* guesser = nullptr; ///< The experienced recruiter needs it.
};

/// Builds an Allocation patient by patient. Its arguments must outlive it.
class AllocationRecorder {
public:
    AllocationRecorder(const Allocator& allocator, const Patients& patients, const Recording& recording);

    size_t patients() const { return patientCount_; }

    void add(std::span<const Option> options, Arm drawn) {
        if (seenBy_ || blocked_) {
            note(options, drawn);
        }
        allocation.arms.push_back(drawn);
        if (recording_->guesser && allocation.arms.size() == patients()) {
            noteExperiencedGuesses();
        }
    }

    /// Takes all the arms of a design that sees all units at once. Before its draw, each unit has the ratio's
    /// probabilities.
    void addAll(const Arms& arms, const WholeDraw& design);
    std::vector<Option> optionsInRatio() const;

    Allocation allocation;

private:
    void note(std::span<const Option> options, Arm drawn);
    void noteExperiencedGuesses();

    const Allocator* allocator_;
    const Recording* recording_;
    const Patients* patients_;
    size_t patientCount_;
    const Strata* seenBy_ = nullptr; ///< The groups within which the recruiter counts.
    const Strata* blocked_ = nullptr;
    std::vector<int> counts_;
    Numbers preferences_;
    Indices stratumSizes_;
    Indices openBlocks_;
};

Arms armsDrawnBy(const WholeDraw& design, size_t units, RandomStream& stream);

/// Runs the procedure from its start, with one step of the stream per patient.
/// `observe(options, drawn)` sees each assignment.
template <typename Observe>
Allocation drawAllocation(Procedure& procedure, AllocationRecorder recorder, RandomStream stream, Observe observe) {
    if (const WholeDraw* whole = procedure.wholeDraw()) {
        recorder.addAll(armsDrawnBy(*whole, recorder.patients(), stream), *whole);
        const std::vector<Option> options = recorder.optionsInRatio();
        for (const Arm arm : recorder.allocation.arms) {
            observe(std::span<const Option>(options), arm);
        }
        return std::move(recorder.allocation);
    }
    procedure.restart();
    for (size_t patient = 0; patient < recorder.patients(); ++patient) {
        const std::span<const Option> options = procedure.options(patient);
        const size_t picked = pickOption(options, stream.coarseUniform());
        observe(options, options[picked].arm);
        recorder.add(options, options[picked].arm);
        procedure.record(patient, picked);
    }
    return std::move(recorder.allocation);
}

Allocation drawAllocation(Procedure& procedure, AllocationRecorder recorder, RandomStream stream);

/// Calls `visit(allocation, probability)` for every possible sequence of draws, and returns true. Different draws may
/// give the same sequence of arms. Returns false without calling `visit` if there are more than `most` sequences, or
/// more than 64 patients.
bool enumerateAllocations(const Allocator& allocator, const Patients& patients, const Recording& recording, size_t most,
                          const Cancellation& cancellation,
                          const std::function<void(const Allocation&, double)>& visit);

/// The probability of each sequence of arms. Ways that agree in their arms and hidden state are merged, so this also
/// suits a procedure with many hidden draws. Use it only for a few patients.
std::vector<std::pair<Arms, double>> sequenceProbabilities(const Allocator& allocator, const Patients& patients);

} // namespace evenhand
