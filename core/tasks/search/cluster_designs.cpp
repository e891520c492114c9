#include "core/tasks/search/cluster_designs.h"

#include "core/editing/edits.h"
#include "core/simulation/patient_source.h"

namespace evenhand {
namespace {

/// The first factors, for as long as their strata hold four clusters on average. The first of all is always taken.
Names factorsToStratifyBy(Study study) {
    constexpr size_t clustersPerStratum = 4;
    study.outcome.reset();
    study.clusters->sizeFrom.clear();
    const std::vector<size_t> levels = patientSourceOf(study, nullptr, {})->schema.levelCounts();
    const auto n = static_cast<size_t>(study.scenarios.front().n);
    Names factors = factorNames(study);
    size_t strata = levels.front();
    size_t taken = 1;
    while (taken < factors.size() && strata * levels[taken] * clustersPerStratum <= n) {
        strata *= levels[taken++];
    }
    factors.resize(taken);
    return factors;
}

void addSplit(Study& study, const std::string& name, const Names& strata) {
    Design design = newDesign(study, "split");
    design.name = name;
    design.factors = strata;
    design.useTicked = false;
    study.designs.push_back(design);
}

} // namespace

void addClusterDesigns(Study& study) {
    study.tickedFactors = factorNames(study);
    addSplit(study, "Unrestricted", {});
    if (!study.tickedFactors.empty()) {
        addSplit(study, "Stratified", factorsToStratifyBy(study));
    } else if (covariateNames(study.population).empty()) {
        return;
    }
    if (ratioOf(study, study.scenarios.front()) == Ratio{1, 1}) {
        study.designs.push_back(newDesign(study, "matched"));
    }
    study.designs.push_back(newDesign(study, "constrained"));
}

std::vector<Analysis> clusterAnalysesOf(const Study& study, double alpha, int sides) {
    Analysis plain{.name = "Cluster means", .test = "cluster_t"};
    plain.alpha = alpha;
    plain.sides = sides;
    Analysis adjusted = plain;
    adjusted.name += ", adjusted";
    adjusted.covariates = variableNames(study);
    if (adjusted.covariates.empty()) {
        return {plain};
    }
    return {adjusted, plain};
}

} // namespace evenhand
