#include "core/tasks/search/settings.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/limits.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/scenario_grid.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "core/study_file/key_access.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>
#include <tuple>

namespace evenhand {
namespace {

Numbers usualValuesOf(const Parameter& parameter, const Ratio& ratio) {
    if (parameter.kind == ParameterKind::WholeNumbers) {
        return multiplesOf(ratioSum(ratio), parameter.tried, 9);
    }
    if (parameter.tried.size() > 1) {
        return parameter.tried;
    }
    return parameter.isWhole() ? Numbers{0, 10, 20, 40} : Numbers{0.5, 1, 2, 4};
}

template <typename Variant>
std::optional<double> firstNumberOf(const Variant& held) {
    if (const auto* number = std::get_if<double>(&held)) {
        return *number;
    }
    const auto* list = std::get_if<Numbers>(&held);
    return list && !list->empty() ? std::optional(list->front()) : std::nullopt;
}

void addParameterSettings(std::vector<Setting>& settings, const Design& design, const Ratio& ratio) {
    for (const Parameter& parameter : methodOf(design).parameters) {
        if (parameter.isWeights() || parameter.kind == ParameterKind::Choice ||
            contains(keysOf(settings), parameter.key) || !isSweptBy(design, parameter.key)) {
            continue;
        }
        const auto set = [&parameter](Study& study, double value) {
            for (Design& one : study.designs) {
                if (isSweptBy(one, parameter.key)) {
                    const size_t count = parameter.kind == ParameterKind::FactorLimits ? one.factors.size() + 1 : 1;
                    one.parameters[parameter.key] = parameter.isList() ? ParameterValue(Numbers(count, value)) : value;
                    if (parameter.isList()) {
                        eraseWeightsOfList(one);
                    }
                }
            }
        };
        settings.push_back({parameter.key, parameter.label, usualValuesOf(parameter, ratio), set, parameter.isWhole(),
                            firstNumberOf(parametersOf(design)[parameter.key])});
    }
}

/// The ticked factors come first. Designs and analyses that use any factors, or follow the ticks, use these.
void setFactorCount(Study& study, double count) {
    Names factors = factorNames(study);
    if (count < 0 || count > static_cast<double>(factors.size())) {
        throw InputError("", fmt::format("The patients have {}.", counted(factors.size(), "factor")));
    }
    std::stable_partition(factors.begin(), factors.end(),
                          [&study](const std::string& name) { return contains(study.tickedFactors, name); });
    factors.resize(static_cast<size_t>(count));
    for (Design& design : study.designs) {
        design.useTicked = design.useTicked || !design.factors.empty();
    }
    std::ignore = tickFactors(study, factors);
}

void addEffectSetting(std::vector<Setting>& settings, const Study& study, const Scenario& scenario) {
    const OutcomeKind& kind = outcomeKindOf(study);
    const double unit = kind.unitOf(*study.outcome);
    const double benefit = hasNoEffect(study, scenario) ? unit / 2 : kind.benefitOf(scenario.effect.front());
    Numbers effects;
    for (const double multiple : {0.0, 0.25, 0.5, 0.75, 1.0, 1.25, 1.5}) {
        effects.push_back(toDigits(kind.effectOfBenefit(multiple * benefit), 2));
    }
    std::ranges::sort(effects);
    effects.erase(std::unique(effects.begin(), effects.end()), effects.end());
    std::string effectLabel = kind.effectName;
    effectLabel.front() = static_cast<char>(effectLabel.front() - 'a' + 'A');
    const auto set = [](Study& one, double value) { one.scenarios[0].effect = {value}; };
    settings.push_back({"effect", effectLabel, effects, set, false, scenario.effect.front()});
}

void addCentresSetting(std::vector<Setting>& settings, const ModelPopulation& model) {
    const Centres centres = centresOf(model);
    if (centres.count < 2) {
        return;
    }
    const auto set = [centres](Study& study, double value) {
        std::ignore = setCentres(study, {std::max(static_cast<int>(value), 2), centres.unevenness});
    };
    settings.push_back({"centres", "Centres", {2, 5, 10, 20, 40}, set, true, centres.count});
}

/// Sets every key that offers this setting, such as the alpha of each analysis.
void setSweptKeys(Study& study, const std::string& setting, double value) {
    forEachKey(study, "", [&](const std::string&, const Key& key, KeyValue& held) {
        if (key.sweep.setting != setting) {
            return false;
        }
        const auto* list = std::get_if<Numbers>(&held);
        held = list ? KeyValue(Numbers(list->size(), value)) : KeyValue(value);
        return true;
    });
}

/// Those that the keys' own declarations offer: first the scenario's and the analyses', then the patients'.
void addKeySettings(std::vector<Setting>& settings, Study study, const Scenario& scenario, const std::string& place) {
    study.scenarios = {scenario};
    std::vector<PlacedKey> keys = keysWithin(study, place);
    std::stable_partition(keys.begin(), keys.end(), [](const PlacedKey& placed) {
        return liesWithin(placed.place, "scenarios") || liesWithin(placed.place, "analyses");
    });
    for (const PlacedKey& placed : keys) {
        const SweepOffer& offer = placed.key.sweep;
        if (offer.setting.empty() || !placed.key.applies || contains(keysOf(settings), offer.setting)) {
            continue;
        }
        const QString& label = offer.label.isEmpty() ? placed.key.label : offer.label;
        const auto set = [setting = offer.setting](Study& one, double value) { setSweptKeys(one, setting, value); };
        settings.push_back({offer.setting, label.toStdString(), offer.usualValues, set,
                            placed.key.type == KeyType::WholeNumber, firstNumberOf(placed.value)});
    }
}

/// A sweep gives it whole ratios. A single number is the part of each experimental arm, where control has 1.
Setting ratioSetting(size_t arms) {
    const auto ratioWith = [arms](double part) {
        Numbers parts(arms, part);
        parts.front() = 1;
        return wholeRatioOf(parts, "");
    };
    const auto set = [ratioWith](Study& study, double part) { study.scenarios[0].ratio = ratioWith(part); };
    return {.key = "ratio", .label = "Ratio", .set = set, .usualRatios = {ratioWith(1), ratioWith(2), ratioWith(3)}};
}

} // namespace

std::vector<Setting> settingsOf(const Study& study, const Scenario& scenario) {
    std::vector<Setting> settings;
    const Ratio ratio = ratioOf(study, scenario);
    for (const Design& design : study.designs) {
        addParameterSettings(settings, design, ratio);
    }
    Numbers sizes;
    // A cluster trial has few units already, and a quarter of them could balance nothing.
    for (const double multiple :
         study.clusters ? Numbers{0.75, 1, 1.25, 1.5, 2} : Numbers{0.25, 0.5, 0.75, 1, 1.5, 2}) {
        const double size = ratioSum(ratio) * std::ceil(multiple * scenario.n / ratioSum(ratio));
        if (size <= limits::patients && (sizes.empty() || size > sizes.back())) {
            sizes.push_back(size);
        }
    }
    settings.push_back({"n", study.clusters ? "Clusters" : "Sample size", sizes,
                        [](Study& one, double value) { resizeScenario(one.scenarios[0], static_cast<int>(value)); },
                        true, scenario.n});
    addKeySettings(settings, study, scenario, "clusters");
    settings.push_back(ratioSetting(ratio.size()));
    if (const size_t factors = factorNames(study).size(); factors > 0) {
        Numbers counts(factors);
        std::iota(counts.begin(), counts.end(), 1);
        settings.push_back(
            {"factor_count", "Number of factors", counts, setFactorCount, true, study.tickedFactors.size()});
    }
    if (study.outcome) {
        addEffectSetting(settings, study, scenario);
    }
    addKeySettings(settings, study, scenario, "");
    if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
        addCentresSetting(settings, *model);
    }
    return settings;
}

} // namespace evenhand
