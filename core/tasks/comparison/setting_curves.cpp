#include "core/tasks/comparison/setting_curves.h"
#include "core/allocation/traits.h"
#include "core/base/limits.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include <algorithm>

namespace evenhand {

namespace {

/// Enough to know a mean imbalance to a few percent.
constexpr size_t patientsPerCurvePoint = 400'000;
constexpr size_t mostCurveTrials = 2000;
constexpr size_t fewestCurveTrials = 400;

const Parameter* mainParameterOf(const Design& design) {
    const std::vector<Parameter>& parameters = methodOf(design).parameters;
    const auto main = std::ranges::max_element(
        parameters, {}, [](const Parameter& one) { return one.prominent ? one.tried.size() : 0; });
    return main != parameters.end() && main->prominent && main->tried.size() > 1 ? &*main : nullptr;
}

Design varied(Design design, const DesignVariant& variant) {
    design.parameters[variant.parameter->key] = variant.value;
    if (variant.parameter->isList()) {
        eraseWeightsOfList(design);
    }
    return design;
}

bool suitsEveryScenario(const Design& design, const Plan& plan) {
    return std::ranges::none_of(plan.scenarios, [&](const ScenarioPlan& scenario) {
        const TrialSetting setting{scenario.ratio, static_cast<int>(scenario.n), plan.source->schema.levelCounts()};
        return refusalOf(methodOf(design),
                         setupOf(design, setting, factorNames(plan.study), covariateNames(plan.study.population)))
            .has_value();
    });
}

std::vector<DesignVariant> variantsOf(const Plan& plan) {
    std::vector<DesignVariant> variants;
    for (size_t index = 0; index < plan.study.designs.size(); ++index) {
        const Design& design = plan.study.designs[index];
        const Parameter* parameter = mainParameterOf(design);
        for (const double tried : parameter ? parameter->tried : Numbers()) {
            DesignVariant variant{index, parameter, tried};
            if (parameter->kind == ParameterKind::FactorLimits) {
                variant.value = Numbers(design.factors.size() + 1, tried);
            } else if (parameter->isList()) {
                // Blocks of varying size stay so, or else the design itself would not lie on its curve.
                const double round = ratioSum(plan.scenarios.front().ratio);
                const bool varies = std::get<Numbers>(parametersOf(design).at(parameter->key)).size() > 1;
                variant.value = varies ? Numbers{tried * round, (tried + 1) * round} : Numbers{tried * round};
            }
            if (suitsEveryScenario(varied(design, variant), plan)) {
                variants.push_back(variant);
            }
        }
    }
    return variants;
}

Study studyOfVariants(const Plan& plan, const std::vector<DesignVariant>& variants) {
    const Study& whole = plan.study;
    Study study{.seed = whole.seed,
                .arms = whole.arms,
                .population = whole.population,
                .recruitment = whole.recruitment,
                .outcome = whole.outcome,
                .balance = plan.balanceNames,
                .clusters = whole.clusters};
    for (const DesignVariant& variant : variants) {
        study.designs.push_back(varied(whole.designs[variant.design], variant));
        study.designs.back().name = std::to_string(study.designs.size());
    }
    size_t patients = 0;
    for (const ScenarioPlan& planned : plan.scenarios) {
        const auto n = static_cast<int>(planned.n);
        if (std::ranges::none_of(study.scenarios,
                                 [&](const Scenario& one) { return one.n == n && one.ratio == planned.ratio; })) {
            const Numbers effect = study.outcome ? Numbers{outcomeKindOf(study).noEffect()} : Numbers();
            study.scenarios.push_back({std::to_string(study.scenarios.size()), n, effect, planned.ratio});
            patients += planned.n;
        }
    }
    study.trials = static_cast<int>(std::clamp(patientsPerCurvePoint / patients, fewestCurveTrials, mostCurveTrials));
    study.trials = std::min(study.trials, whole.trials);
    return study;
}

} // namespace

void applyVariant(Study& study, const DesignVariant& variant) {
    study.designs[variant.design] = varied(study.designs[variant.design], variant);
}

size_t SettingCurves::scenarioLike(const ScenarioPlan& scenario) const {
    const std::vector<ScenarioPlan>& all = results.plan->scenarios;
    const auto same = std::ranges::find_if(
        all, [&scenario](const ScenarioPlan& one) { return one.n == scenario.n && one.ratio == scenario.ratio; });
    return static_cast<size_t>(same - all.begin());
}

std::shared_ptr<const SettingCurves> settingCurvesOf(const Plan& plan, size_t threads, const Cancellation& cancellation,
                                                     const SettingCurves* previous) {
    if (plan.study.designs.size() > mostDesignsWithCurves || allocatesAtOnce(plan.study)) {
        return nullptr;
    }
    SettingCurves curves{variantsOf(plan)};
    if (curves.variants.empty() || curves.variants.size() * plan.scenarios.size() > limits::cells) {
        return nullptr;
    }
    curves.results = simulate(makePlan(studyOfVariants(plan, curves.variants), &plan, cancellation, Detail::MeansOnly),
                              {threads, cancellation, previous ? &previous->results : nullptr});
    cancellation.throwIfRequested();
    return std::make_shared<const SettingCurves>(std::move(curves));
}

bool SettingCurves::suit(const Plan& plan) const {
    const std::vector<DesignVariant> wanted = variantsOf(plan);
    return plan.source == results.plan->source && plan.study.designs.size() <= mostDesignsWithCurves &&
           std::ranges::equal(wanted, variants, {}, &DesignVariant::design, &DesignVariant::design) &&
           studyOfVariants(plan, wanted) == results.plan->study;
}

} // namespace evenhand
