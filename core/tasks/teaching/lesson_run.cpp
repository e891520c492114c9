#include "core/tasks/teaching/lesson_run.h"

#include "core/base/problem.h"
#include "core/tasks/teaching/pile.h"
#include "core/tasks/teaching/single_trial.h"

namespace evenhand {
namespace {

/// The experienced recruiter and the targets take long to prepare, and few lessons need them.
Detail detailFor(const Lesson& lesson) {
    const bool needsAll = std::ranges::any_of(lesson.panels, [&lesson](const LessonPanel& panel) {
        const auto ref = panelMeasureOf(panel, outlineOf(lesson.studyAt(lesson.start(), panel))).ofStudy;
        return ref && (ref->measure->isOfAnalysis() ? !ref->measure->isPower()
                                                    : ref->measure->key == measure_keys::guessExperienced);
    });
    return needsAll ? Detail::MeansOnly : Detail::Essentials;
}

class LessonRunner {
public:
    LessonRunner(const std::shared_ptr<const Lesson>& lesson, const SearchOptions<LessonRun>& options)
        : lesson_(lesson), options_(options), detail_(detailFor(*lesson)) {}

    LessonRun startAt(const std::vector<size_t>& positions) const {
        return {lesson_, positions, std::vector<PanelRun>(lesson_->panels.size())};
    }

    /// Panels with the same settings share their trials.
    void extend(LessonRun& run, int trials) {
        std::map<std::map<std::string, double>, Indices> panelsBySettings;
        for (std::uint32_t panel = 0; panel < lesson_->panels.size(); ++panel) {
            panelsBySettings[lesson_->panels[panel].fixed].push_back(panel);
        }
        for (const auto& [settings, panels] : panelsBySettings) {
            extendPanels(run, panels, trials);
        }
    }

    /// From a few trials with each control at either end.
    LessonScales findScales() {
        constexpr int pilotTrials = 100;
        LessonScales scales{std::vector<Interval>(lesson_->panels.size())};
        const size_t controls = lesson_->controls.size();
        std::vector<std::vector<size_t>> corners{lesson_->start()};
        for (size_t corner = 0; controls > 0 && corner < size_t{1} << controls; ++corner) {
            std::vector<size_t>& positions = corners.emplace_back();
            for (size_t control = 0; control < controls; ++control) {
                positions.push_back((corner >> control & 1) == 0 ? 0 : lesson_->controls[control].values.size() - 1);
            }
        }
        for (const std::vector<size_t>& positions : corners) {
            LessonRun pilot = startAt(positions);
            try {
                extend(pilot, pilotTrials);
                widen(scales, pilot);
            } catch (const InputError&) {
                // Two values may be valid apart but not together. The run at those positions says so.
            }
        }
        return scales;
    }

private:
    void extendPanels(LessonRun& run, const Indices& panels, int trials) {
        Study study = lesson_->studyAt(run.positions, lesson_->panels[panels.front()]);
        study.trials = trials;
        latestPlan_ = makePlan(study, latestPlan_.get(), options_.cancellation, detail_, options_.threads);
        for (const std::uint32_t index : panels) {
            PanelRun& panel = run.panels[index];
            panel.measure = panelMeasureOf(lesson_->panels[index], *latestPlan_);
            panel.trials.resize(study.designs.size());
            for (std::vector<TrialResult>& ofDesign : panel.trials) {
                ofDesign.resize(static_cast<size_t>(trials));
            }
        }
        const auto keep = [&](CellAddress cell, size_t trial, std::span<const double> values) {
            for (const std::uint32_t index : panels) {
                PanelRun& panel = run.panels[index];
                panel.trials[cell.design][trial] = panel.measure.resultIn(*latestPlan_, cell.design, trial, values);
            }
        };
        const auto results =
            std::make_shared<const Results>(simulate(latestPlan_, {.threads = options_.threads,
                                                                   .cancellation = options_.cancellation,
                                                                   .previous = run.panels[panels.front()].results.get(),
                                                                   .onTrial = keep}));
        options_.cancellation.throwIfRequested();
        for (const std::uint32_t index : panels) {
            run.panels[index].results = results;
        }
    }

    void widen(LessonScales& scales, const LessonRun& pilot) const {
        constexpr size_t picturedTrials = 10;
        for (const LessonValue& value : lesson_->shownValues()) {
            scales.panels[*value.panel].include(lesson_->hasPiles() ? usualRangeOf(pilot.trialsOf(value))
                                                                    : pilot.valueOf(value).interval());
        }
        for (const LessonRow& row : lesson_->oneTrial.rows) {
            for (size_t trial = 0; trial < picturedTrials; ++trial) {
                for (const double reading :
                     singleTrialOf(*lesson_, pilot.planOf(row.piles.front()), row, trial).readings) {
                    scales.picture.include(reading);
                }
            }
        }
    }

    std::shared_ptr<const Lesson> lesson_;
    const SearchOptions<LessonRun>& options_;
    Detail detail_;
    std::shared_ptr<const Plan> latestPlan_; ///< The next plan reuses its patients if it can.
};

Value meanOfResults(std::span<const TrialResult> results) {
    Moments moments;
    for (const TrialResult& result : results) {
        moments.add(result.value);
    }
    return moments.mean();
}

} // namespace

Value LessonRun::valueOf(const LessonValue& value) const {
    if (!value.panel) {
        return exactly(value.number);
    }
    const PanelMeasure& measure = measureOf(value);
    if (!measure.ofStudy) {
        return meanOfResults(trialsOf(value));
    }
    Value found = panels[*value.panel].results->value({0, value.design}, *measure.ofStudy);
    found.value *= measure.scale;
    found.mcSe *= measure.scale;
    return found;
}

Value LessonRun::valueAfter(const LessonValue& value, size_t trials) const {
    const bool isOfAllTrials = std::cmp_equal(trials, lesson->study.trials) || !measureOf(value).canPile();
    return isOfAllTrials ? valueOf(value) : meanOfResults(trialsOf(value).first(trials));
}

bool LessonRun::bearsOut(const LessonClaim& claim) const {
    const Value first = valueOf(claim.first);
    const Value second = valueOf(claim.second);
    const double doubt = 3 * std::hypot(first.mcSe, second.mcSe) + 1e-9;
    return claim.isAbove ? first.value - second.value > doubt : std::abs(first.value - second.value) <= doubt;
}

bool LessonRun::bearsOutAll(const std::vector<LessonClaim>& claims) const {
    return std::ranges::all_of(claims, [this](const LessonClaim& claim) { return bearsOut(claim); });
}

LessonRun runLesson(const std::shared_ptr<const Lesson>& lesson, const std::vector<size_t>& positions,
                    const SearchOptions<LessonRun>& options, const std::optional<LessonScales>& scales) {
    constexpr int firstTrials = 200;
    LessonRunner runner(lesson, options);
    LessonRun run = runner.startAt(positions);
    run.scales = scales ? *scales : runner.findScales();
    for (int trials = 0; trials < lesson->study.trials;) {
        trials = std::min(lesson->study.trials, std::max(firstTrials, 5 * trials));
        runner.extend(run, trials);
        if (options.onProgress) {
            options.onProgress(run, trials / static_cast<double>(lesson->study.trials));
        }
    }
    return run;
}

} // namespace evenhand
