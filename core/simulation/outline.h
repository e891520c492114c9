#pragma once

#include "core/allocation/allocation.h"
#include "core/inference/catalogue.h"
#include "core/measures/catalogue.h"
#include "core/measures/course.h"
#include "core/simulation/recruitment_summary.h"
#include "core/study/decisions.h"

namespace evenhand {

class PilotTrials;

struct ScenarioPlan {
    size_t n;
    Ratio ratio;
    Numbers effects; ///< Per arm, between patients who are alike.
    /// Per analysis, the stated effect on the scale of its estimate. On another scale, it is the target.
    Numbers truths;
    std::vector<Value> targets;   ///< Per analysis. Not a number where none was needed.
    bool hasRoughTargets = false; ///< Only in a preview.
    Biases biases;
    bool hasNoEffect;
    CourseLayout course;
    Numbers trend;                  ///< Each patient's shift per unit of the trend's size.
    bool hasSequenceLevels = false; ///< Whether exact type I errors of the t-test are worked out.
    /// Per analysis, the same scenario under its null hypothesis: with no effect, or at its margin.
    std::vector<std::optional<size_t>> nullScenarios;
    std::shared_ptr<PilotTrials> pilotTrials;      ///< Null in an outline.
    bool isAdded = false;                          ///< It is the null twin of a stated scenario. These come last.
    std::optional<RecruitmentSummary> recruitment; ///< Only with full detail.
};

/// The scenarios, analyses and measures of a valid study, with their names looked up. It needs no data file, so it is
/// quick to make, and it cannot be run.
struct Outline {
    Study study; ///< Its scenarios include the added null scenarios.
    std::vector<ScenarioPlan> scenarios;
    std::vector<AnalysisSetup> analyses; ///< With more than two arms, several for each of the study's.
    std::vector<AnalysisLook> analysisLooks;
    std::vector<Names> balanceNames;
    std::vector<FactorSet> balanceSets;
    std::optional<size_t> centre;
    bool reportsLoss = false; ///< Not if the factors have too many levels for a model.
    Layout layout;
    std::vector<MeasureRef> measures; ///< All that each cell reports.

    bool reports(const MeasureRef& ref) const;
    /// Whether a scenario has the measure. A small trial may end before a look, and a type II error needs an effect.
    bool reportsIn(size_t scenario, const MeasureRef& ref) const;

    const Analysis& analysisOf(const MeasureRef& ref) const { return study.analyses[analyses[ref.index].index]; }
    /// The effect that an analysis estimates, on the estimate's scale.
    double truth(size_t scenario, size_t analysis) const { return scenarios[scenario].truths[analysis]; }
    /// Whether what the analysis tests is really absent, so that a rejection is a type I error. With a margin, that is
    /// so at the margin and, for a one-sided test, beyond it.
    bool isNull(size_t scenario, size_t analysis) const;
    /// The scenario that shows the measure's type I error: this one, or its twin under the null hypothesis.
    std::optional<size_t> nullScenarioOf(size_t scenario, const MeasureRef& ref) const;
    /// Whether the measure is a share of rejections that are all false.
    bool isTypeIError(size_t scenario, const MeasureRef& ref) const;

    /// Whether it is any other share of rejections.
    bool isPower(size_t scenario, const MeasureRef& ref) const {
        return (ref.measure->isPower() || ref.measure->isOfAllArms()) && !isTypeIError(scenario, ref);
    }

    /// The measure's own direction, except that a type I error is better when lower.
    Better betterOf(size_t scenario, const MeasureRef& ref) const {
        return isTypeIError(scenario, ref) ? Better::Lower : ref.measure->better;
    }
    /// The value from which the measure takes an estimate's error.
    Value referenceOf(size_t scenario, const MeasureRef& ref) const;

    /// What a trial must note of its allocation, for the biases and the covariates.
    Recording recordingFor(size_t scenario) const;

    /// The `analysis` and `over` of results.csv. Empty where the measure has none.
    std::string analysisName(const MeasureRef& ref) const;
    std::string overName(const MeasureRef& ref) const;
    MeasureName nameOf(const MeasureRef& ref) const { return {ref.measure->key, analysisName(ref), overName(ref)}; }
    /// The first reported measure with that name. An empty part of the name matches anything.
    std::optional<MeasureRef> findMeasure(const MeasureName& name) const;
    /// The same, but throws an InputError at `place`.
    MeasureRef measureNamed(const MeasureName& name, const std::string& place) const;
};

/// Its scenarios have no targets. Throws an InputError if the study is not valid.
Outline outlineOf(const Study& study);

} // namespace evenhand
