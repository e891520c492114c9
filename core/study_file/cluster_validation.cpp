#include "core/study_file/cluster_validation.h"

#include "core/outcome/catalogue.h"
#include "core/study_file/key_access.h"
#include "core/tables/cell_text.h"

namespace evenhand {

void checkClusters(Checker& check, const Study& study) {
    const Clusters& clusters = *study.clusters;
    check.addThoseWithin(valuesOutOfRange({.clusters = clusters}), "clusters");
    check.require(!study.outcome || outcomeKindOf(study).suitsClusters, "outcome.type",
                  "A cluster trial needs a normal or a binary outcome. Choose one: for example, the share of patients "
                  "with the event by a fixed time.");
    check.require(
        !study.recruitment, "recruitment",
        R"(A cluster trial has no recruitment by centres. Remove it: the clusters' "size" gives their patients.)");
    const Names covariates = covariateNames(study.population);
    const Names variables = variableNames(study);
    check.distinct(clusters.prognostic, "clusters.prognostic");
    for (const std::string& name : without(clusters.prognostic, variables)) {
        check.require(false, "clusters.prognostic",
                      fmt::format("The clusters have no variable {}. {}", inQuotes(name), suggestion(name, variables)));
    }
    check.require(clusters.explained == 0 || !clusters.prognostic.empty(), "clusters.explained",
                  "No variable is named as prognostic, so none can explain anything. Name some, or make the share 0.");
    if (!clusters.sizeFrom.empty()) {
        check.require(contains(covariates, clusters.sizeFrom), "clusters.size_from",
                      fmt::format("The clusters have no numeric covariate {}. {}", inQuotes(clusters.sizeFrom),
                                  suggestion(clusters.sizeFrom, covariates)));
        check.require(!clusters.size && clusters.sizeCv == 0, "clusters.size",
                      fmt::format("The sizes come from {}. Remove the stated size and its CV, or that.",
                                  inQuotes(clusters.sizeFrom)));
    }
    check.require(clusters.size || !clusters.sizeFrom.empty() || clusters.sizeCv == 0, "clusters.size_cv",
                  "The CV needs a mean size. Give one, or make the CV 0.");
    if (const auto* file = std::get_if<FilePopulation>(&study.population)) {
        check.require(file->patient.empty(), "population.patient",
                      "A cluster trial cannot have repeated measures. Keep one row per patient.");
    }
}

void checkSimulatedClusters(Checker& check, const Study& study) {
    const Clusters& clusters = *study.clusters;
    check.require(!study.stopping, "stopping",
                  "Evenhand does not simulate interim looks in a cluster trial. Remove them.");
    if (!study.outcome) {
        return;
    }
    check.require(study.outcome->missing == 0, "outcome.missing",
                  "A cluster's size is the number of its patients who give an outcome. Lower the size, and set the "
                  "missing share to 0.");
    if (statesOutcome(study)) {
        check.require(clusters.icc.has_value(), "clusters.icc", "Give the ICC that you expect, such as 0.05.");
    }
    if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
        check.require(clusters.size || !clusters.sizeFrom.empty(), "clusters.size",
                      "Give the mean number of patients in a cluster.");
        const auto hasEffect = [](const ModelCovariate& one) {
            return one.effect.value_or(0) != 0 || one.correlationWithOutcome;
        };
        const auto hasEffects = [&study](const ModelFactor& factor) {
            return std::ranges::any_of(factor.effects,
                                       [&study](double effect) { return effect != outcomeKindOf(study).noEffect(); });
        };
        check.require(std::ranges::none_of(model->factors, hasEffects) &&
                          std::ranges::none_of(model->covariates, hasEffect),
                      "clusters.prognostic",
                      "In a cluster trial, variables have no effects of their own. Remove those, and name the "
                      "variables as prognostic here.");
        check.require(!model->pool, "population.pool", "A cluster trial draws new clusters. Remove the pool.");
    }
}

void checkMeanLimits(Checker& check, const Design& design, const std::string& place) {
    for (const auto& [variable, limit] : design.meanLimits) {
        check.require(
            contains(design.covariates, variable) || contains(without(design.factors, design.within), variable), place,
            fmt::format("The design does not balance {}. Add it to the design, or remove its limit.",
                        inQuotes(variable)));
        check.require(parseNumber(limit).value_or(-1) >= 0, place,
                      fmt::format("The limit of {} must be a number from 0 up.", inQuotes(variable)));
    }
}

} // namespace evenhand
