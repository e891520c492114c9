#include "core/simulation/plan_scenarios.h"
#include "core/allocation/traits.h"
#include "core/inference/sequence_level.h"
#include "core/outcome/biases.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/covariate_effects.h"
#include "core/outcome/effects.h"
#include "core/simulation/targets.h"

#include <algorithm>

namespace evenhand {
namespace {

class ScenarioPlanner {
public:
    /// With no `targets`, the effects are the stated ones.
    ScenarioPlanner(Outline& outline, const Targets* targets, bool needsEveryTarget)
        : outline_(outline), study_(outline.study), targets_(targets), needsEveryTarget_(needsEveryTarget) {}

    void planAll() {
        outline_.scenarios.clear();
        for (const Scenario& scenario : study_.scenarios) {
            outline_.scenarios.push_back(planOf(scenario));
        }
        const bool onlyMargins =
            !outline_.analyses.empty() &&
            std::ranges::all_of(outline_.analyses, [](const AnalysisSetup& one) { return one.margin.has_value(); });
        for (size_t scenario = 0; scenario < outline_.scenarios.size(); ++scenario) {
            const std::optional<size_t> withNoEffect = onlyMargins ? std::nullopt : twinWithNoEffect(scenario);
            for (size_t analysis = 0; analysis < outline_.analyses.size(); ++analysis) {
                const std::optional<size_t> twin =
                    outline_.analyses[analysis].margin ? twinAtMargin(scenario, analysis) : withNoEffect;
                outline_.scenarios[scenario].nullScenarios.push_back(twin);
            }
        }
    }

private:
    /// The formula holds for one analysis of independent normal outcomes that differ only by the biases.
    bool suitsSequenceLevels(const ScenarioPlan& scenario) const {
        const auto* model = std::get_if<ModelPopulation>(&study_.population);
        return model && !model->pool && !study_.clusters && !allocatesAtOnce(study_) &&
               !hasPrognosticVariables(study_) && scenario.biases.any() &&
               std::ranges::any_of(outline_.analyses, &AnalysisSetup::hasSequenceLevel) &&
               study_.outcome->missing == 0 && !study_.stopping &&
               isAffordable(scenario.biases, scenario.trend, outcomeUnitOf(study_));
    }

    bool needsTarget(const AnalysisSetup& analysis) const {
        return targets_ && analysis.estimates() &&
               (needsEveryTarget_ || analysis.margin || !analysis.scale.isThatOfEffect);
    }

    ScenarioPlan planOf(const Scenario& scenario) const {
        const auto n = static_cast<size_t>(scenario.n);
        const Numbers stated = effectsOf(study_, scenario);
        ScenarioPlan planned{.n = n,
                             .ratio = ratioOf(study_, scenario),
                             .effects = targets_ ? targets_->conditionalEffectsOf(scenario) : stated,
                             .biases = scenario.biases,
                             .hasNoEffect = hasNoEffect(study_, scenario),
                             .course = CourseLayout(n, stated.size()),
                             .trend = unitTrend(scenario.biases, n)};
        for (const AnalysisSetup& analysis : outline_.analyses) {
            const Value target = needsTarget(analysis) ? targets_->targetOf(scenario, analysis) : Value();
            const bool takesTarget = needsTarget(analysis) && !analysis.scale.isThatOfEffect;
            planned.targets.push_back(target);
            planned.truths.push_back(takesTarget ? target.value : outcomeKindOf(study_).onScale(stated[analysis.arm]));
        }
        planned.hasRoughTargets = targets_ && targets_->wasRough();
        planned.hasSequenceLevels = suitsSequenceLevels(planned);
        return planned;
    }

    /// A scenario that differs from the given one only in its effect.
    template <typename Predicate>
    std::optional<size_t> findTwin(size_t scenario, Predicate isWanted) const {
        const ScenarioPlan& own = outline_.scenarios[scenario];
        for (size_t twin = 0; twin < outline_.scenarios.size(); ++twin) {
            const ScenarioPlan& other = outline_.scenarios[twin];
            if (other.n == own.n && other.biases == own.biases && other.ratio == own.ratio && isWanted(other)) {
                return twin;
            }
        }
        return std::nullopt;
    }

    size_t addTwin(size_t scenario, const std::string& suffix, double effect) {
        Scenario twin = study_.scenarios[scenario];
        twin.name = unusedName(twin.name + suffix, namesOf(study_.scenarios));
        twin.effect = {effect};
        study_.scenarios.push_back(twin);
        outline_.scenarios.push_back(planOf(twin));
        outline_.scenarios.back().isAdded = true;
        return outline_.scenarios.size() - 1;
    }

    std::optional<size_t> twinWithNoEffect(size_t scenario) {
        if (outline_.scenarios[scenario].hasNoEffect) {
            return std::nullopt;
        }
        const std::optional<size_t> twin =
            findTwin(scenario, [](const ScenarioPlan& other) { return other.hasNoEffect; });
        return twin || !study_.addsNullScenarios ? twin
                                                 : addTwin(scenario, ", no effect", outcomeKindOf(study_).noEffect());
    }

    std::optional<size_t> twinAtMargin(size_t scenario, size_t index) {
        const AnalysisSetup& analysis = outline_.analyses[index];
        if (!targets_ || outline_.isNull(scenario, index)) {
            return std::nullopt;
        }
        const std::optional<size_t> twin =
            findTwin(scenario, [&](const ScenarioPlan& other) { return isAtMargin(other.targets[index], analysis); });
        if (twin || !study_.addsNullScenarios || scenario >= statedScenarios_) {
            return twin;
        }
        const std::string suffix = study_.analyses.size() > 1 && marginsDiffer()
                                       ? ", at the margin of " + study_.analyses[analysis.index].name
                                       : ", at the margin";
        return addTwin(scenario, suffix, targets_->effectAtMargin(study_.scenarios[scenario], analysis));
    }

    /// Whether the analyses may need different effects to be at their margins.
    bool marginsDiffer() const {
        return outcomeKindOf(study_).isRatio ||
               std::ranges::any_of(outline_.analyses, [this](const AnalysisSetup& one) {
                   return one.margin != outline_.analyses.front().margin;
               });
    }

    Outline& outline_;
    Study& study_;
    const Targets* targets_;
    bool needsEveryTarget_;
    size_t statedScenarios_ = study_.scenarios.size();
};

} // namespace

void outlineScenarios(Outline& outline) {
    ScenarioPlanner(outline, nullptr, false).planAll();
}

void planScenarios(Plan& plan, const Cancellation& cancellation, size_t threads) {
    // A margin's target decides what is a type I error, so it is never rough.
    const Targets targets(plan.study, *plan.source, cancellation, plan.isPreview && !hasMargin(plan.study), threads);
    ScenarioPlanner(plan, &targets, plan.detail != Detail::Essentials).planAll();
}

} // namespace evenhand
