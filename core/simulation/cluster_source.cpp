#include "core/simulation/cluster_source.h"

#include "core/cohort/cluster_rows.h"
#include "core/cohort/cohort_reader.h"
#include "core/outcome/cluster_estimates.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// The model's parameters as the study states them. A file may replace some.
ClusterModel::Parameters statedParametersOf(const Study& study) {
    const Clusters& clusters = *study.clusters;
    const PatientSchema schema = schemaOf(study);
    ClusterModel::Parameters parameters{.icc = clusters.icc.value_or(0),
                                        .explained = clusters.explained,
                                        .prognostic = schema.variablesNamed(clusters.prognostic),
                                        .sizes = {clusters.size.value_or(0), clusters.sizeCv}};
    if (!clusters.sizeFrom.empty()) {
        parameters.sizes.covariate = schema.variablesNamed({clusters.sizeFrom}).covariates.front();
    }
    return parameters;
}

void describeSizes(ClusterSizes& sizes, const Numbers& values) {
    const Spread spread = meanAndSdOf(values);
    sizes.mean = spread.mean;
    sizes.cv = spread.sd / spread.mean;
}

void takeFromPatients(ClusterModel::Parameters& parameters, PatientSource& source, const Study& study,
                      const Cohort& cohort, const ClusterRows& rows) {
    const ClusterEstimates found =
        estimateClusters(cohort.outcomes.response, rows.ofRow, valuesAt(cohort.arms, rows.firstRows));
    const bool isBinary = source.outcomeKind->mean.isShare;
    parameters.control = isBinary ? found.controlMean : found.sd;
    if (!(found.icc <= 0.9 && parameters.control > 0 && (!isBinary || parameters.control < 1))) {
        throw InputError(
            "population.response",
            "These outcomes give no ICC to plan with. That needs a row per patient, several clusters in an arm, and "
            "outcomes that vary within them. For a file with a row per cluster, name no response.");
    }
    parameters.icc = study.clusters->icc.value_or(found.icc);
    source.notes.push_back(fmt::format("The file gives {} of {:.3g} and an ICC of {:.2g}.{}",
                                       isBinary ? "a control rate" : "an SD", parameters.control, found.icc,
                                       study.clusters->icc ? " The stated ICC is used." : ""));
    if (!rows.varyingFactors.empty()) {
        source.notes.emplace_back(
            "The simulation has only the clusters' variables. Adjusting for a patient's own gains nothing in it.");
    }
}

/// Returns the file's clusters.
Patients fillFromFile(PatientSource& source, ClusterModel::Parameters& parameters, const Study& study,
                      const Cancellation& cancellation) {
    const auto& file = std::get<FilePopulation>(study.population);
    const std::shared_ptr<const Table> table = tableOf(file, cancellation);
    const std::optional<Outcome> recorded = statesOutcome(study) ? std::nullopt : study.outcome;
    const Cohort cohort = makeCohort(*table, file, recorded);
    const ClusterRows rows = clusterRowsOf(*table, cohort, file, study.clusters->column);
    if (!recorded && cohort.rowsWithMissing > 0) { // Such a cluster would silently miss the draw.
        throw InputError(
            "population",
            fmt::format("Every cluster needs a value of each variable. {} Fill them in, or leave the variable out.",
                        cohort.notes.front()));
    }
    requireClusterFactors(rows.varyingFactors, study.clusters->prognostic, "clusters.prognostic");
    const auto units = std::make_shared<const Cohort>(rows.asUnits(cohort));
    source.notes = cohort.notes;
    source.profile = profileOf(units);
    source.clusterNames = rows.names;
    source.varyingFactors = rows.varyingFactors;
    source.recruit = [units, resample = recruitFromCohort(units, Sampling::Model)](std::uint64_t seed,
                                                                                   std::uint64_t trial, size_t n) {
        return n == units->size ? units->allPatients() : resample(seed, trial, n);
    };
    if (study.outcome && !study.clusters->size && !parameters.sizes.covariate) {
        if (cohort.size == units->size) {
            throw InputError("clusters.size",
                             "Give the mean number of patients in a cluster, or the column that holds each one's.");
        }
        parameters.sizes.byRow.resize(units->size);
        for (const std::uint32_t cluster : rows.ofRow.ofPatient) {
            ++parameters.sizes.byRow[cluster];
        }
        describeSizes(parameters.sizes, parameters.sizes.byRow);
    }
    if (recorded) {
        takeFromPatients(parameters, source, study, cohort, rows);
    }
    return units->allPatients();
}

} // namespace

void fillWithClusters(PatientSource& source, const Study& study, const Cancellation& cancellation) {
    constexpr size_t clustersForMoments = 100'000;
    ClusterModel::Parameters parameters = statedParametersOf(study);
    if (const OutcomeKind* kind = source.outcomeKind) {
        parameters.control = kind->controlValueIn(*study.outcome).value_or(kind->unitOf(*study.outcome));
    }
    Patients all;
    if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
        source.recruit = recruitFromModel(*model);
        source.profile = profileOf(*model);
        all = source.recruit(0, 0, clustersForMoments);
    } else {
        all = fillFromFile(source, parameters, study, cancellation);
    }
    if (!study.outcome) {
        return;
    }
    if (const std::optional<size_t> covariate = parameters.sizes.covariate) {
        const Numbers& sizes = all.covariates[*covariate];
        if (!source.clusterNames.empty() && std::ranges::min(sizes) < 1) {
            const auto smallest = static_cast<size_t>(std::ranges::min_element(sizes) - sizes.begin());
            throw InputError("clusters.size_from",
                             fmt::format("The cluster {} has a size of {}. Each needs at least one patient.",
                                         inQuotes(source.clusterNames[smallest]), sizes[smallest]));
        }
        describeSizes(parameters.sizes, sizes);
    }
    source.sd = source.outcomeKind->mean.isShare ? 0 : parameters.control;
    source.clusterModel = std::make_shared<const ClusterModel>(*source.outcomeKind, std::move(parameters), all);
    source.drawOutcomes = [model = source.clusterModel](const Patients& clusters, std::uint64_t seed,
                                                        std::uint64_t trial) {
        return model->draw(clusters, seed, trial);
    };
}

bool hasFixedUnits(const Study& study, const PatientSource& source, size_t n) {
    return n == source.clusterNames.size() &&
           std::ranges::none_of(misrecordingOf(study.population), [](double chance) { return chance > 0; });
}

double targetInClusters(const ClusterModel& model, const AnalysisSetup& analysis, double effect) {
    const OutcomeKind& kind = *analysis.outcome;
    if (!kind.mean.isShare) {
        return effect;
    }
    if (analysis.kind->comparesMeans) {
        return onScaleOf(analysis.contrast, model.rateAt(effect)) - onScaleOf(analysis.contrast, model.rateAt(1));
    }
    if (analysis.kind->needsCluster) {
        return std::log(model.effectWithinClusters(effect));
    }
    return effect == 1 || analysis.variables().empty() || model.parameters().explained == 0 ? std::log(effect)
                                                                                            : notANumber;
}

} // namespace evenhand
