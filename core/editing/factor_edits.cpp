#include "core/editing/factor_edits.h"

#include "core/editing/edits.h"
#include "core/editing/moved_parts.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"

#include <algorithm>
#include <tuple>

namespace evenhand {
namespace {

std::vector<ModelFactor>& modelFactorsOf(Study& study) {
    return std::get<ModelPopulation>(study.population).factors;
}

/// Every list of factors or covariates, except the designs' `factors`, whose weights must follow them.
std::vector<Names*> factorListsOf(Study& study) {
    std::vector<Names*> lists{&study.tickedFactors};
    for (Analysis& analysis : study.analyses) {
        lists.insert(lists.end(), {&analysis.strata, &analysis.covariates});
    }
    for (Design& design : study.designs) {
        lists.insert(lists.end(), {&design.within, &design.covariates});
    }
    if (study.clusters) {
        lists.push_back(&study.clusters->prognostic);
    }
    for (size_t set = 0; study.balance && set < study.balance->size(); ++set) {
        lists.push_back(&(*study.balance)[set]);
    }
    return lists;
}

template <typename Map>
void renameKey(Map& map, const std::string& old, const std::string& name) {
    if (auto entry = map.extract(old)) {
        entry.key() = name;
        map.insert(std::move(entry));
    }
}

void requireFreeName(const Study& study, const std::string& old, const std::string& name) {
    if (name.empty() || (name != old && contains(variableNames(study), name))) {
        throw InputError("",
                         name.empty() ? "Type a name." : "Another factor or covariate has this name. Choose another.");
    }
}

} // namespace

Consequences addFactor(Study& study) {
    const Study before = study;
    std::vector<ModelFactor>& factors = modelFactorsOf(study);
    factors.push_back({unusedName("factor", variableNames(study)), {"no", "yes"}, {50, 50}});
    if (study.balance) {
        study.balance->push_back({factors.back().name});
    }
    return movedFactorSets(before, study);
}

Consequences renameFactor(Study& study, size_t factor, const std::string& name) {
    const Study before = study;
    const std::string old = modelFactorsOf(study)[factor].name;
    requireFreeName(study, old, name);
    modelFactorsOf(study)[factor].name = name;
    renameReferences(study, old, name);
    return movedUsesOfVariables(before, study);
}

void renameReferences(Study& study, const std::string& old, const std::string& name) {
    for (Names* list : factorListsOf(study)) {
        std::ranges::replace(*list, old, name);
    }
    for (Design& design : study.designs) {
        std::ranges::replace(design.factors, old, name);
        renameKey(design.meanLimits, old, name);
    }
    if (study.clusters && study.clusters->sizeFrom == old) {
        study.clusters->sizeFrom = name;
    }
    for (Analysis& analysis : study.analyses) {
        if (analysis.cluster == old) {
            analysis.cluster = name;
        }
    }
    renameKey(study.list.fields, old, name);
    renameKey(study.list.headings, old, name);
    std::ranges::replace(study.list.columns, old, name);
    if (study.realTrial.log) {
        renameKey(study.realTrial.log->columns, old, name);
        renameKey(study.realTrial.log->levels, old, name);
    }
    renameKey(study.list.levelCodes, old, name);
}

Consequences removeFactor(Study& study, size_t factor) {
    const Study before = study;
    std::vector<ModelFactor>& factors = modelFactorsOf(study);
    const std::string name = factors[factor].name;
    factors.erase(factors.begin() + static_cast<std::ptrdiff_t>(factor));
    removeReferences(study, name);
    return movedUsesOfVariables(before, study);
}

void removeReferences(Study& study, const std::string& name) {
    forgetFactors(study, {name});
    for (Names* list : factorListsOf(study)) {
        std::erase(*list, name);
    }
    for (Design& design : study.designs) {
        Names kept = design.factors;
        std::erase(kept, name);
        setFactors(design, kept);
    }
}

void forgetFactors(Study& study, const Names& factors) {
    const auto usesOne = [&factors](const Names& set) { return without(set, factors) != set; };
    if (study.balance && std::erase_if(*study.balance, usesOne) > 0 && study.balance->empty()) {
        study.balance.reset();
    }
    for (size_t analysis = 0; analysis < study.analyses.size(); ++analysis) {
        if (contains(factors, study.analyses[analysis].cluster)) {
            std::ignore = changeTest(study, analysis, outcomeKindOf(study).tests.model);
        }
    }
    if (study.clusters) {
        setPrognosticVariables(*study.clusters, without(study.clusters->prognostic, factors));
        if (contains(factors, study.clusters->sizeFrom)) {
            study.clusters->sizeFrom.clear();
        }
    }
    for (const std::string& factor : factors) {
        for (Design& design : study.designs) {
            design.meanLimits.erase(factor);
        }
        study.list.fields.erase(factor);
        study.list.headings.erase(factor);
        std::erase(study.list.columns, factor);
        study.list.levelCodes.erase(factor);
    }
}

void setPrognosticVariables(Clusters& clusters, const Names& variables) {
    clusters.prognostic = variables;
    if (variables.empty()) {
        clusters.explained = 0;
    }
}

void addLevel(Study& study, size_t factor) {
    ModelFactor& changed = modelFactorsOf(study)[factor];
    changed.levels.push_back(unusedName("level", changed.levels));
    changed.weights.resize(changed.levels.size(), changed.weights.empty() ? 1 : std::ranges::min(changed.weights));
    changed.effects.resize(changed.effects.empty() ? 0 : changed.levels.size(), outcomeKindOf(study).noEffect());
}

void removeLevel(Study& study, size_t factor, size_t level) {
    const auto remove = [level](auto& list) {
        if (level < list.size()) {
            list.erase(list.begin() + static_cast<std::ptrdiff_t>(level));
        }
    };
    ModelFactor& changed = modelFactorsOf(study)[factor];
    remove(changed.levels);
    remove(changed.weights);
    remove(changed.effects);
}

void setLevelEffect(Study& study, size_t factor, size_t level, double effect) {
    ModelFactor& changed = modelFactorsOf(study)[factor];
    changed.effects.resize(changed.levels.size(), outcomeKindOf(study).noEffect());
    changed.effects[level] = effect;
}

Consequences addCovariate(Study& study) {
    const std::string name = unusedName("covariate", variableNames(study));
    std::get<ModelPopulation>(study.population).covariates.push_back({name});

    const bool anyIsAdjusted =
        std::ranges::any_of(study.analyses, [](const Analysis& one) { return !one.covariates.empty(); });
    Names joined;
    for (Analysis& analysis : study.analyses) {
        // Adjusting changes what a hazard or odds ratio estimates, and so what its margin means.
        const bool canTakeIt =
            testKindOf(analysis).takesCovariates && (!analysis.margin || outcomeKindOf(study).isCollapsible);
        if (canTakeIt && (anyIsAdjusted ? !analysis.covariates.empty() : joined.empty())) {
            analysis.covariates.push_back(name);
            joined.push_back(analysis.name);
        }
    }

    Consequences consequences;
    if (!joined.empty()) {
        consequences.add(StudyPart::Analyses, fmt::format("The new covariate has joined {}.", quotedList(joined)));
    }
    if (const Names others = without(namesOf(study.analyses), joined); !others.empty()) {
        consequences.add(StudyPart::Analyses, fmt::format("The new covariate is not in {}.", quotedList(others)));
    }
    return consequences;
}

Consequences renameCovariate(Study& study, size_t covariate, const std::string& name) {
    const Study before = study;
    auto& model = std::get<ModelPopulation>(study.population);
    const std::string old = model.covariates[covariate].name;
    requireFreeName(study, old, name);
    model.covariates[covariate].name = name;
    for (ModelFactor& factor : model.factors) {
        if (factor.from == old) {
            factor.from = name;
        }
    }
    renameReferences(study, old, name);
    return movedUsesOfVariables(before, study);
}

Consequences removeCovariate(Study& study, size_t covariate) {
    const Study before = study;
    auto& model = std::get<ModelPopulation>(study.population);
    const std::string name = model.covariates[covariate].name;
    model.covariates.erase(model.covariates.begin() + static_cast<std::ptrdiff_t>(covariate));
    for (size_t factor = model.factors.size(); factor > 0; --factor) {
        if (model.factors[factor - 1].from == name) {
            const std::string cut = model.factors[factor - 1].name;
            model.factors.erase(model.factors.begin() + static_cast<std::ptrdiff_t>(factor - 1));
            removeReferences(study, cut);
        }
    }
    removeReferences(study, name);
    return movedUsesOfVariables(before, study);
}

Consequences addFactorCutFrom(Study& study, size_t covariate) {
    const Study before = study;
    const ModelCovariate source = std::get<ModelPopulation>(study.population).covariates[covariate];
    const std::string name = unusedName(source.name + " group", variableNames(study));
    modelFactorsOf(study).push_back(
        {.name = name, .levels = cutLabels({source.mean}), .from = source.name, .cuts = {source.mean}});
    if (study.balance) {
        study.balance->push_back({name});
    }
    return movedFactorSets(before, study);
}

void setCuts(Study& study, size_t factor, const Numbers& cuts) {
    if (cuts.empty()) {
        throw InputError("", "Type at least one cut, such as 65.");
    }
    ModelFactor& changed = modelFactorsOf(study)[factor];
    const bool keepsCount = cuts.size() == changed.cuts.size();
    if (!keepsCount || changed.levels == cutLabels(changed.cuts)) {
        changed.levels = cutLabels(cuts);
    }
    if (!keepsCount) {
        changed.effects.clear();
    }
    changed.cuts = cuts;
}

} // namespace evenhand
