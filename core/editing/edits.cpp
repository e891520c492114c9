#include "core/editing/edits.h"

#include "core/allocation/catalogue.h"
#include "core/editing/moved_parts.h"
#include "core/editing/scenario_grid.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/validation.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

/// Whether the name is `base`, perhaps numbered, and so not one that the user chose.
bool isAutomatic(const std::string& name, const std::string& base) {
    return name.starts_with(base) && name.find_first_not_of(" 0123456789", base.size()) == std::string::npos;
}

/// The centre, or else the first factor that the analysis does not adjust for. Empty if the test has no cluster.
std::string usualClusterOf(const Study& study, const Analysis& analysis) {
    const Names factors = factorNames(study);
    if (!testKindOf(analysis).needsCluster || factors.empty()) {
        return {};
    }
    const Names unused = without(factors, analysis.covariates);
    const std::optional<size_t> centre = centreOf(study);
    return centre || unused.empty() ? factors[centre.value_or(0)] : unused.front();
}

/// Gives `name` its item's new name, or clears it if the item has gone.
template <typename Item>
void followItem(std::string& name, const std::vector<Item>& old, const std::vector<Item>& now) {
    const Names oldNames = namesOf(old);
    const auto position = static_cast<size_t>(std::ranges::find(oldNames, name) - oldNames.begin());
    if (position < old.size() && !contains(namesOf(now), name)) {
        name = old.size() == now.size() ? now[position].name : "";
    }
}

} // namespace

Consequences tickFactors(Study& study, const Names& factors) {
    const Study before = study;
    study.tickedFactors = inOrderOf(factorNames(study), factors);
    for (Design& design : study.designs) {
        if (design.useTicked) {
            setFactors(design, study.tickedFactors);
        }
    }
    for (Analysis& analysis : study.analyses) {
        if (analysis.useTicked) {
            Names& list = tickedListOf(analysis);
            std::erase_if(list, [&study](const std::string& name) { return contains(factorNames(study), name); });
            list.insert(list.begin(), study.tickedFactors.begin(), study.tickedFactors.end());
            std::erase(list, analysis.cluster);
        }
    }
    return movedDesigns(before, study);
}

Names& tickedListOf(Analysis& analysis) {
    return testKindOf(analysis).takesCovariates ? analysis.covariates : analysis.strata;
}

void setParameter(Design& design, const std::string& key, ParameterValue value) {
    design.parameters[key] = std::move(value);
    // Weights that are all 1 equal the default.
    // They are removed, because they would be invalid once their list changed length.
    for (const Parameter& parameter : methodOf(design).parameters) {
        const auto given = design.parameters.find(parameter.key);
        if (parameter.isWeights() && given != design.parameters.end() &&
            std::ranges::all_of(std::get<Numbers>(given->second), [](double weight) { return weight == 1; })) {
            design.parameters.erase(given);
        }
    }
}

Design newDesign(const Study& study, const std::string& method) {
    const Method& entry = entryOf(allMethods(), method);
    Design design{.name = unusedName(entry.name, namesOf(study.designs)), .method = method};
    if (entry.factorUse != FactorUse::None) {
        // If no factor is ticked, a method that balances margins starts with all the factors.
        design.useTicked = entry.factorUse == FactorUse::Strata || !study.tickedFactors.empty();
        design.factors = design.useTicked ? study.tickedFactors : factorNames(study);
    }
    if (entry.takesCovariates) {
        design.covariates = covariateNames(study.population);
    }
    if (!design.covariates.empty() && !design.useTicked && !entry.seesAllUnits()) {
        design.factors.clear();
    }
    if (entry.suit && !study.scenarios.empty()) {
        design.parameters = entry.suit(ratioOf(study, study.scenarios.front()));
    }
    while (std::ranges::find(study.designs, design.marker, &Design::marker) != study.designs.end()) {
        ++design.marker;
    }
    return design;
}

std::optional<Problem> whyUnavailable(const Study& study, const std::string& method) {
    Study tried = study;
    tried.designs = {newDesign(study, method)};
    for (const Problem& problem : validate(tried)) {
        // A parameter that does not suit every scenario can be changed once the design is there.
        if (problem.place == "designs[0].method" || problem.place == "designs[0].factors") {
            return problem;
        }
    }
    return std::nullopt;
}

void changeMethod(Study& study, size_t design, const std::string& method) {
    const Design old = study.designs[design];
    if (old.method == method) {
        return;
    }
    Design changed = newDesign(study, method);
    changed.marker = old.marker;
    if (!isAutomatic(old.name, methodOf(old).name)) {
        changed.name = old.name;
    }
    if (methodOf(old).factorUse != FactorUse::None && methodOf(changed).factorUse != FactorUse::None &&
        !old.factors.empty()) {
        changed.useTicked = old.useTicked;
        changed.factors = old.factors;
    }
    if (methodOf(old).factorUse == FactorUse::Margins && methodOf(changed).factorUse == FactorUse::Margins) {
        changed.within = old.within;
    }
    renameDesign(study, design, changed.name);
    study.designs[design] = changed;
}

void renameDesign(Study& study, size_t design, const std::string& name) {
    if (!study.realTrial.design.empty() && study.realTrial.design == study.designs[design].name) {
        study.realTrial.design = name;
    }
    study.designs[design].name = name;
}

Consequences removeDesign(Study& study, size_t design) {
    const Study before = study;
    renameDesign(study, design, "");
    study.designs.erase(study.designs.begin() + static_cast<std::ptrdiff_t>(design));
    return movedRealTrial(before, study);
}

Analysis newAnalysis(const Study& study, const std::string& test) {
    Analysis analysis{.name = unusedName(entryOf(testKinds(), test).name, namesOf(study.analyses)), .test = test};
    analysis.cluster = usualClusterOf(study, analysis);
    return analysis;
}

Consequences changeTest(Study& study, size_t analysis, const std::string& test) {
    Analysis& changed = study.analyses[analysis];
    if (changed.test == test) {
        return {};
    }
    const Analysis before = changed;
    if (isAutomatic(changed.name, testKindOf(changed).name)) {
        changed.name = newAnalysis(study, test).name;
    }
    const bool tookCovariates = testKindOf(changed).takesCovariates;
    const std::string oldScale = scaleOf(changed, outcomeKindOf(study)).name;
    changed.test = test;
    const TestKind& kind = testKindOf(changed);
    if (changed.useTicked && kind.takesCovariates && !tookCovariates) {
        std::swap(changed.strata, changed.covariates);
    } else if (kind.takesCovariates != tookCovariates || !kind.takesStrata) {
        changed.useTicked = false;
    }
    if (!kind.takesStrata) {
        changed.strata.clear();
    }
    changed.ties = kind.takesTies ? changed.ties : Ties::Efron;
    if (!kind.takesCovariates) {
        changed.covariates.clear();
    }
    changed.statistic = kind.takesStatistic ? changed.statistic : ModelStatistic::Wald;
    changed.contrast = kind.takesContrast ? changed.contrast : MeanContrast::Difference;
    changed.allArms = changed.allArms && kind.takesAllArms;
    changed.cluster = usualClusterOf(study, changed);
    std::erase(changed.covariates, changed.cluster);
    Consequences consequences;
    if (changed.margin && (!kind.takesMargin || scaleOf(changed, outcomeKindOf(study)).name != oldScale)) {
        changed.margin.reset();
        consequences.add(StudyPart::Analyses, lossOfMargin(changed));
    }
    consequences.add(movedFactorsOf(before, changed));
    return consequences;
}

Consequences followRenamedItems(const Study& before, Study& study) {
    followItem(study.chosenDesign, before.designs, study.designs); // Each dialog that uses it shows which it is.
    bool hasClearedOne = false;
    const auto follow = [&hasClearedOne](std::string& name, const auto& old, const auto& now) {
        const bool wasNamed = !name.empty();
        followItem(name, old, now);
        hasClearedOne = hasClearedOne || (wasNamed && name.empty());
    };
    follow(study.reference, before.designs, study.designs);
    std::vector<MeasureName*> measured;
    if (study.sweep) {
        follow(study.sweep->scenario, before.scenarios, study.scenarios);
        measured.push_back(&study.sweep->measure);
    }
    if (study.powerGoal) {
        follow(study.powerGoal->scenario, before.scenarios, study.scenarios);
    }
    if (study.designSearch) {
        follow(study.designSearch->scenario, before.scenarios, study.scenarios);
        for (Criterion& criterion : study.designSearch->criteria) {
            measured.push_back(&criterion.measure);
        }
    }
    for (MeasureName* name : measured) {
        follow(name->analysis, before.analyses, study.analyses);
    }
    Consequences consequences;
    if (hasClearedOne) {
        consequences.add(
            StudyPart::Searches,
            "A search or the reference design named something that has gone, and now takes the usual choice.");
    }
    return consequences;
}

void addStopping(Study& study) {
    study.stopping = Stopping{.at = {0.5}};
}

void eraseWeightsOfList(Design& design) {
    for (const Parameter& parameter : methodOf(design).parameters) {
        if (parameter.kind == ParameterKind::Weights) {
            design.parameters.erase(parameter.key);
        }
    }
}

Consequences changeRatios(Study& study, const std::vector<Ratio>& ratios) {
    Consequences consequences = setRatios(study, ratios);
    const Problems problems = validate(study);
    for (size_t index = 0; index < study.designs.size(); ++index) {
        Design& design = study.designs[index];
        const Method& method = methodOf(design);
        if (!method.suit || study.scenarios.empty()) {
            continue;
        }
        const Parameters before = design.parameters;
        for (const auto& [key, value] : method.suit(ratioOf(study, study.scenarios.front()))) {
            const std::string place = placeOf("designs", index) + "." + key;
            if (std::ranges::any_of(problems, [&place](const Problem& one) { return one.place.starts_with(place); })) {
                design.parameters[key] = value;
                eraseWeightsOfList(design);
            }
        }
        if (design.parameters != before) {
            consequences.add(StudyPart::Designs, fmt::format("The settings of {} were changed to fit the new ratio.",
                                                             inQuotes(design.name)));
        }
    }
    return consequences;
}

} // namespace evenhand
