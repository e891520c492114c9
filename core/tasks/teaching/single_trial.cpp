#include "core/tasks/teaching/single_trial.h"

#include "core/measures/analysis_measures.h"
#include "core/measures/balance.h"
#include "core/measures/guessing.h"
#include "core/simulation/trial.h"
#include "core/simulation/verdict.h"
#include "core/tasks/teaching/panel_measure.h"

namespace evenhand {
namespace {

/// The one whose guesses the row piles up, or else the scenario's. Absent if no allocation can record those guesses.
std::optional<Recruiter> recruiterOfRow(const Lesson& lesson, const LessonRow& row) {
    for (const LessonValue& pile : row.piles) {
        const std::string& key = lesson.panels[*pile.panel].measure.key;
        if (key == measure_keys::guessStratum) {
            return std::nullopt;
        }
        for (const Recruiter recruiter :
             {Recruiter::Counting, Recruiter::Informed, Recruiter::Centre, Recruiter::Experienced}) {
            if (key == guessesOf(recruiter).measure->key) {
                return recruiter;
            }
        }
    }
    return lesson.study.scenarios[0].biases.recruiter;
}

/// The first whose results the row piles up.
std::optional<size_t> analysisOfRow(const Lesson& lesson, const Plan& plan, const LessonRow& row) {
    for (const LessonValue& pile : row.piles) {
        if (const auto ref = panelMeasureOf(lesson.panels[*pile.panel], plan).ofStudy;
            ref && ref->measure->isOfAnalysis()) {
            return ref->index;
        }
    }
    return std::nullopt;
}

class TrialViewer {
public:
    TrialViewer(const Plan& plan, size_t design, size_t number)
        : plan_(plan), cell_(plan.cells[design]), ratio_(plan.scenarios[0].ratio), number_(number),
          trial_(plan, 0, number, never_), allocation_(trial_.allocationOf(cell_)) {}

    SingleTrial view(const Lesson& lesson, const LessonRow& row) const {
        SingleTrial shown{.planned = allocation_.arms.size(),
                          .entries = firstIndices(allocation_.arms.size()),
                          .arms = allocation_.arms,
                          .marks = marksFor(lesson, row)};
        if (lesson.oneTrial.showsOutcomes()) {
            addOutcomes(shown, analysisOfRow(lesson, plan_, row));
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
    /// Shows what the analysis saw, which leaves out the patients who enter later and those with no outcome.
    void addOutcomes(SingleTrial& shown, std::optional<size_t> analysis) const {
        const Outcomes known = analysis && plan_.analysisLooks.size() > 1
                                   ? trial_.outcomesAtStopOf(cell_, allocation_, *analysis)
                                   : trial_.finalOutcomesOf(cell_, allocation_);
        shown.entries = known.observed();
        shown.arms = valuesAt(shown.arms, shown.entries);
        shown.marks = valuesAt(shown.marks, shown.entries);
        const Outcomes outcomes = known.subset(shown.entries);
        if (!known.time.empty()) {
            shown.readings = outcomes.time;
            shown.marks.assign(outcomes.event.begin(), outcomes.event.end());
            shown.outcomeMarks = SingleTrial::OutcomeMarks::Event;
        } else if (plan_.source->outcomeKind->mean.isShare && known.sizes.empty()) {
            shown.marks = outcomes.response;
            shown.outcomeMarks = SingleTrial::OutcomeMarks::Response;
        } else {
            shown.readings = outcomes.response;
            shown.armMeans = meansByArm(shown.arms, shown.readings, ratio_.size());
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
            return marksOfLastLevel(trial_.patients().factors[lesson.oneTrial.factor]);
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
    Numbers guessedBy(std::optional<Recruiter> recruiter) const {
        if (!recruiter || ratio_ != Ratio{1, 1} || (recruiter == Recruiter::Centre && !plan_.centre)) {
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
