#include "core/tasks/teaching/single_trial.h"

#include "core/measures/analysis_measures.h"
#include "core/measures/guessing.h"
#include "core/simulation/pilot_trials.h"
#include "core/simulation/trial.h"

namespace evenhand {
namespace {

/// The one whose guesses the row piles up, or else the scenario's.
Recruiter recruiterOfRow(const Lesson& lesson, const LessonRow& row) {
    static const std::map<std::string, Recruiter> byMeasure{{measure_keys::guessCounts, Recruiter::Counting},
                                                            {measure_keys::guessInformed, Recruiter::Informed},
                                                            {measure_keys::guessCentre, Recruiter::Centre},
                                                            {measure_keys::guessExperienced, Recruiter::Experienced}};
    for (const LessonValue& pile : row.piles) {
        if (const auto found = byMeasure.find(lesson.panels[*pile.panel].measure.key); found != byMeasure.end()) {
            return found->second;
        }
    }
    return lesson.study.scenarios[0].biases.recruiter;
}

class TrialViewer {
public:
    TrialViewer(const Plan& plan, size_t design, size_t number)
        : plan_(plan), cell_(plan.cells[design]), ratio_(plan.scenarios[0].ratio), number_(number),
          trial_(plan, 0, number, never_), allocation_(trial_.allocationOf(cell_)) {}

    SingleTrial view(const Lesson& lesson, const LessonRow& row) const {
        SingleTrial shown{.arms = allocation_.arms, .marks = marksFor(lesson, row)};
        if (lesson.oneTrial.showsOutcomes()) {
            addOutcomes(shown);
        } else if (lesson.oneTrial.picture == TrialPicture::Path) {
            double imbalance = 0;
            for (const Arm arm : shown.arms) {
                imbalance += arm == 0 ? -1.0 / ratio_[0] : 1.0 / ratio_[1];
                shown.readings.push_back(imbalance);
            }
        } else if (lesson.oneTrial.picture == TrialPicture::Sequence && cell_.procedure.strata.empty()) {
            const Indices blockOf = blocks().ofPatient;
            for (std::uint32_t patient = 1; patient < blockOf.size(); ++patient) {
                if (blockOf[patient] != blockOf[patient - 1]) {
                    shown.blockStarts.push_back(patient);
                }
            }
        }
        return shown;
    }

private:
    void addOutcomes(SingleTrial& shown) const {
        const Outcomes outcomes = trial_.finalOutcomesOf(cell_, allocation_);
        shown.arms.resize(outcomes.size()); // The analysis may come before all have entered.
        if (!outcomes.time.empty()) {
            shown.readings = outcomes.time;
            shown.marks.assign(outcomes.event.begin(), outcomes.event.end());
            shown.outcomeMarks = SingleTrial::OutcomeMarks::Event;
        } else if (plan_.source->outcomeKind->mean.isShare && outcomes.sizes.empty()) {
            shown.marks.clear();
            for (const double response : outcomes.response) {
                shown.marks.push_back(oneIf(response == 1));
            }
            shown.outcomeMarks = SingleTrial::OutcomeMarks::Response;
        } else {
            shown.readings = outcomes.response;
            std::vector<Moments> byArm(ratio_.size());
            for (size_t patient = 0; patient < shown.arms.size(); ++patient) {
                byArm[shown.arms[patient]].add(shown.readings[patient]);
            }
            for (const Moments& moments : byArm) {
                shown.armMeans.push_back(moments.mean().value);
            }
        }
    }

    Numbers marksFor(const Lesson& lesson, const LessonRow& row) const {
        switch (lesson.oneTrial.marks) {
        case TrialMarks::None:
            break;
        case TrialMarks::Guessed:
            return guessedBy(recruiterOfRow(lesson, row));
        case TrialMarks::Forced:
            return forced();
        case TrialMarks::Unfinished:
            return inUnevenBlocks();
        case TrialMarks::Picked:
            return picked();
        case TrialMarks::Copies:
            return copies();
        case TrialMarks::LastLevel:
            return atLastLevel(trial_.patients().factors[lesson.oneTrial.factor]);
        }
        return {};
    }

    Numbers markEach(const std::function<double(size_t patient)>& markOf) const {
        Numbers marks;
        while (marks.size() < allocation_.arms.size()) {
            marks.push_back(markOf(marks.size()));
        }
        return marks;
    }

    /// A recorded guess names only control or the rest, so it is the measure's own guess only for two equal arms.
    Numbers guessedBy(Recruiter recruiter) const {
        if (ratio_ != Ratio{1, 1} || (recruiter == Recruiter::Centre && !plan_.centre)) {
            return {};
        }
        CellPlan watched = cell_;
        watched.recording.recruiter = recruiter;
        watched.recording.centre = plan_.centre;
        const Allocation guessed = trial_.allocationOf(watched);
        return markEach([&guessed](size_t patient) {
            return 0.5 + 0.5 * guessed.guesses[patient] * (guessed.arms[patient] == 0 ? -1 : 1);
        });
    }

    Numbers forced() const {
        const Patients& recorded = trial_.patients().asRecorded();
        const Recording recording{ratio_};
        Numbers marks;
        Numbers chances(ratio_.size());
        drawAllocation(*cell_.procedure.start(recorded), {cell_.procedure, recorded, recording},
                       {cell_.allocationKey, number_}, [&](std::span<const Option> options, Arm) {
                           findChancesOfArms(options, chances);
                           marks.push_back(oneIf(isForced(chances)));
                       });
        return marks;
    }

    Strata blocks() const {
        CellPlan watched = cell_;
        watched.recording.blocks = true;
        return trial_.allocationOf(watched).blocks;
    }

    Numbers inUnevenBlocks() const {
        if (!cell_.procedure.opensBlock) {
            return {};
        }
        const Strata all = blocks();
        std::vector<std::vector<int>> counts(all.count, std::vector<int>(ratio_.size()));
        for (size_t patient = 0; patient < allocation_.arms.size(); ++patient) {
            ++counts[all.ofPatient[patient]][allocation_.arms[patient]];
        }
        return markEach([&](size_t patient) {
            const std::vector<int>& own = counts[all.ofPatient[patient]];
            return oneIf(!std::ranges::equal(own, ratio_,
                                             [&](int count, int part) { return count * ratio_[0] == own[0] * part; }));
        });
    }

    Numbers picked() const {
        const bool picks = plan_.scenarios[0].biases.selection != 0;
        const Numbers selections = picks ? trial_.selectionsIn(cell_, allocation_) : Numbers();
        return markEach([&](size_t patient) { return oneIf(picks && selections[patient] != 0); });
    }

    Numbers copies() const {
        const Indices& persons = trial_.patients().person;
        std::map<std::uint32_t, int> entries;
        for (const std::uint32_t person : persons) {
            ++entries[person];
        }
        return markEach([&](size_t patient) { return oneIf(entries[persons[patient]] > 1); });
    }

    Numbers atLastLevel(const FactorColumn& factor) const {
        return markEach([&factor](size_t patient) { return oneIf(factor.levels[patient] + 1U == factor.levelCount); });
    }

    const Plan& plan_;
    const CellPlan& cell_;
    const Ratio& ratio_;
    size_t number_;
    Cancellation never_;
    Trial trial_;
    Allocation allocation_;
};

} // namespace

SingleTrial singleTrialOf(const Lesson& lesson, const Plan& plan, const LessonRow& row, size_t number) {
    return TrialViewer(plan, row.piles.front().design, number).view(lesson, row);
}

} // namespace evenhand
