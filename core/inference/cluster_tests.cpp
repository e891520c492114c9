#include "core/inference/cluster_tests.h"

#include "core/base/standardizing.h"
#include "core/outcome/catalogue.h"
#include "core/regression/models.h"

#include <array>

namespace evenhand {
namespace {

AnalysisSetup forIndependentUnits(AnalysisSetup setup) {
    setup.isOfClusters = false;
    return setup;
}

/// A test of the patients. Each gets the arm of their cluster.
class OnPatients final : public Test {
public:
    OnPatients(const TrialData& clusters, Visits patients, AnalysisSetup setup)
        : patients_(std::move(patients)), setup_(std::move(setup)),
          data_(patients_.rows, patients_.outcomes, clusters.cancellation()) {
        data_.entry = clusters.entryOf(patients_.patientOfRow);
        test_ = setup_.kind->bind(data_, setup_);
    }

    TestResult apply(const Allocation& allocation) const override {
        return test_->apply(allocation.subset(patients_.patientOfRow));
    }

private:
    Visits patients_;
    AnalysisSetup setup_;
    TrialData data_;
    std::unique_ptr<Test> test_;
};

/// Student's test or the test of two proportions, for all patients, from the clusters' sums alone.
class PooledPatients final : public Test {
public:
    PooledPatients(const Outcomes& clusters, bool isBinary) : clusters_(clusters), isBinary_(isBinary) {}

    TestResult apply(const Allocation& allocation) const override {
        std::array<double, 2> sizes{};
        std::array<double, 2> sums{};
        for (size_t cluster = 0; cluster < clusters_.size(); ++cluster) {
            sizes[allocation.arms[cluster]] += clusters_.sizes[cluster];
            sums[allocation.arms[cluster]] += clusters_.sizes[cluster] * clusters_.response[cluster];
        }
        const std::array means{sums[0] / sizes[0], sums[1] / sizes[1]};
        const double patients = sizes[0] + sizes[1];
        const double rate = std::round(sums[0] + sums[1]) / patients;
        double scatter = 0;
        for (size_t cluster = 0; cluster < clusters_.size(); ++cluster) {
            const double deviation = clusters_.response[cluster] - means[allocation.arms[cluster]];
            scatter += clusters_.scatter[cluster] + clusters_.sizes[cluster] * deviation * deviation;
        }
        const double variance = isBinary_ ? rate * (1 - rate) : scatter / (patients - 2);
        const double error = std::sqrt(variance * (1 / sizes[0] + 1 / sizes[1]));
        if (!(error > 0 && std::isfinite(error))) {
            return {};
        }
        const double difference = means[1] - means[0];
        return isBinary_ ? TestResult{true, difference / error}
                         : TestResult{true, difference / error, difference, error, patients - 2};
    }

private:
    const Outcomes& clusters_;
    bool isBinary_;
};

template <typename Value>
bool isConstantInClusters(const std::vector<Value>& values, const Visits& patients, size_t clusters) {
    std::vector<std::optional<Value>> first(clusters);
    for (size_t row = 0; row < values.size(); ++row) {
        std::optional<Value>& own = first[patients.patientOfRow[row]];
        if (own.value_or(values[row]) != values[row]) {
            return false;
        }
        own = values[row];
    }
    return true;
}

/// Least squares on one number per cluster, with the cluster variables as its terms.
class ClusterMeans final : public Test {
public:
    ClusterMeans(const TrialData& data, const AnalysisSetup& setup)
        : setup_(forIndependentUnits(setup)), units_(data.visits ? std::optional(unitsOf(data)) : std::nullopt),
          means_(units_ ? *units_ : data.patients(),
                 {.response = data.visits ? meansOfPatients(data) : data.outcomes().response}, data.cancellation()) {
        means_.entry = data.entry;
        setup_.outcome = &outcomeKindNamed("normal");
        setup_.kind = &entryOf(testKinds(), setup_.isAdjusted() || setup_.allArms ? "ancova" : "t");
        test_ = setup_.kind->bind(means_, setup_);
    }

    TestResult apply(const Allocation& allocation) const override { return test_->apply(allocation); }
    std::optional<ScoreForm> scoreForm() const override { return test_->scoreForm(); }
    double zOf(double statistic) const override { return test_->zOf(statistic); }
    std::optional<SumForm> sumForm() const override { return test_->sumForm(); }

private:
    /// Each cluster with the variables of one of its patients who are analyzed.
    static Patients unitsOf(const TrialData& data) {
        Indices rowOfCluster(data.patients().size());
        for (std::uint32_t row = 0; row < data.visits->patientOfRow.size(); ++row) {
            rowOfCluster[data.visits->patientOfRow[row]] = row;
        }
        return data.visits->rows.subset(rowOfCluster);
    }

    /// Leaves only the cluster variables in the setup, and returns whether there were others.
    bool dropPatientVariables(const Visits& patients, size_t clusters) {
        const Variables all = std::exchange(setup_.covariates, {});
        const Names names = std::exchange(setup_.covariateNames, {});
        for (size_t place = 0; place < all.size(); ++place) {
            const bool isFactor = place < all.factors.size();
            const size_t variable = isFactor ? all.factors[place] : all.covariates[place - all.factors.size()];
            if (isFactor ? isConstantInClusters(patients.rows.factors[variable].levels, patients, clusters)
                         : isConstantInClusters(patients.rows.covariates[variable], patients, clusters)) {
                (isFactor ? setup_.covariates.factors : setup_.covariates.covariates).push_back(variable);
                setup_.covariateNames.push_back(names[place]);
            }
        }
        return setup_.covariates.size() < all.size();
    }

    /// If a covariate varies within clusters, these are the means of the residuals of a model with no treatment.
    Numbers meansOfPatients(const TrialData& data) {
        const Visits& patients = *data.visits;
        const Variables all = setup_.covariates;
        Numbers values = patients.outcomes.response;
        if (dropPatientVariables(patients, data.patients().size())) {
            ModelTerms terms(values.size());
            terms.addVariables(patients.rows, all);
            values =
                setup_.outcome
                    ->fit({patients.outcomes, singleStratum(values.size()), terms, setup_.ties, data.cancellation()})
                    .residuals;
        }
        Numbers sums(data.patients().size());
        Numbers sizes(sums.size());
        for (size_t row = 0; row < values.size(); ++row) {
            sums[patients.patientOfRow[row]] += values[row];
            ++sizes[patients.patientOfRow[row]];
        }
        std::ranges::transform(sums, sizes, sums.begin(), std::divides());
        return sums;
    }

    AnalysisSetup setup_;
    std::optional<Patients> units_;
    TrialData means_;
    std::unique_ptr<Test> test_;
};

/// Given their mean and scatter, normal values are a random point on a sphere. The scatter also seeds that point, so
/// every arm and analysis meets the same patients.
void addMeasurements(double mean, double scatter, size_t size, Numbers& responses) {
    RandomStream stream({std::bit_cast<std::uint64_t>(scatter), "patients of a cluster"}, 0);
    Numbers values(size);
    for (double& value : values) {
        value = stream.normal();
    }
    const double sd = size > 1 ? std::sqrt(scatter / static_cast<double>(size - 1)) : 0;
    for (const double value : standardized(std::move(values))) {
        responses.push_back(mean + sd * value);
    }
}

} // namespace

Visits patientsOfClusters(const Patients& clusters, const Outcomes& outcomes, const OutcomeKind& kind) {
    Visits patients;
    Numbers& responses = patients.outcomes.response;
    for (std::uint32_t cluster = 0; cluster < outcomes.size(); ++cluster) {
        const auto size = static_cast<size_t>(outcomes.sizes[cluster]);
        if (kind.mean.isShare) {
            responses.insert(responses.end(),
                             static_cast<size_t>(std::lround(outcomes.response[cluster] * outcomes.sizes[cluster])), 1);
        } else {
            addMeasurements(outcomes.response[cluster], outcomes.scatter[cluster], size, responses);
        }
        patients.patientOfRow.insert(patients.patientOfRow.end(), size, cluster);
        responses.resize(patients.patientOfRow.size(), 0);
    }
    patients.rows = clusters.subset(patients.patientOfRow);
    return patients;
}

std::unique_ptr<Test> bindMixedToClusters(const TrialData& data, const AnalysisSetup& setup) {
    if (!data.visits) {
        return setup.kind->bind(data, setup);
    }
    Visits patients = *data.visits;
    AnalysisSetup onPatients = forIndependentUnits(setup);
    onPatients.cluster = {patients.rows.factors.size()};
    patients.rows.factors.push_back(
        {data.patients().size(), {patients.patientOfRow.begin(), patients.patientOfRow.end()}});
    return std::make_unique<OnPatients>(data, std::move(patients), std::move(onPatients));
}

std::unique_ptr<Test> bindIgnoringClusters(const TrialData& data, const AnalysisSetup& setup) {
    if (!data.visits && setup.kind->key == setup.outcome->tests.plain && setup.armCount == 2 && setup.strata.empty()) {
        return std::make_unique<PooledPatients>(data.outcomes(), setup.outcome->mean.isShare);
    }
    return std::make_unique<OnPatients>(
        data, data.visits ? *data.visits : patientsOfClusters(data.patients(), data.outcomes(), *setup.outcome),
        forIndependentUnits(setup));
}

TestKind clusterMeansKind() {
    return {.key = "cluster_t",
            .name = "Cluster means",
            .abbreviation = "CM",
            .help = "The t-test of the clusters' means or rates, each with the same weight, by least squares.",
            .takesStrata = false,
            .takesCovariates = true,
            .estimates = true,
            .comparesMeans = true,
            .takesMargin = true,
            .takesAllArms = true,
            .bind = nullptr,
            .bindClusters = [](const TrialData& data, const AnalysisSetup& setup) -> std::unique_ptr<Test> {
                return std::make_unique<ClusterMeans>(data, setup);
            }};
}

} // namespace evenhand
