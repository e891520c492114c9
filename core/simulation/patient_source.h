#pragma once

#include "core/base/cancellation.h"
#include "core/outcome/cluster_model.h"
#include "core/outcome/outcome_kind.h"
#include "core/outcome/overall_rate.h"
#include "core/population/profile.h"
#include "core/population/recruitment.h"
#include "core/population/schema.h"
#include "core/simulation/large_trial_key.h"
#include "core/simulation/remembered_values.h"

namespace evenhand {

/// Where a study's patients and their outcomes come from, with any data file read and fitted.
struct PatientSource {
    std::string identity; ///< Equal for two sources that draw the same patients and outcomes.
    PatientSchema schema;
    PopulationProfile profile;
    Recruitment recruit;
    /// A large sample that stands for the patients of many trials of size n, with typical times of entry and centres.
    std::function<Patients(std::uint64_t sample, size_t size, size_t n)> typicalPatients;
    /// A trial of size n made very large: it has `size` different people, with its own draw of the centres and the
    /// usual times of entry.
    std::function<Patients(std::uint64_t trial, size_t size, size_t n)> largeTrial;
    const OutcomeKind* outcomeKind = nullptr; ///< Null if the study has no outcome.
    OutcomeModel drawOutcomes;                ///< Empty if the study has no outcome.
    Predictors controlPredictors;             ///< Empty if the outcome has times.
    double sd = 0;                            ///< Of a measurement, given the factors.
    OutcomeShape shape;
    Names notes; ///< On the data file and its fit. The user must see these.
    /// The rate of all patients under control. Null unless a binary outcome is stated for them and they differ in
    /// prognosis.
    std::shared_ptr<const OverallRate> overallRate;
    std::shared_ptr<RememberedValues<LargeTrialKey>> targets = std::make_shared<RememberedValues<LargeTrialKey>>();
    /// The odds ratio between patients who are alike, by that of all patients.
    std::shared_ptr<RememberedValues<double>> oddsRatios = std::make_shared<RememberedValues<double>>();

    // These are set only for a cluster trial.
    std::shared_ptr<const ClusterModel> clusterModel; ///< Null if the study has no outcome.
    Names clusterNames;                               ///< Of a file's clusters. A trial of that many has exactly these.
    std::map<std::string, std::string> varyingFactors; ///< As in `ClusterRows`.

    /// A few thousand patients, or as many as can be drawn without replacement.
    size_t sampleSize() const;
};

/// A fixed sequence of arms in the ratio, with no random element.
Arms armsInRatio(const Ratio& ratio, size_t patients);

/// The share of patients expected to have the event if no target ends the trial, from a sample of a few thousand.
double roughEventShare(const PatientSource& source, size_t n, const Ratio& ratio, const Numbers& effects,
                       Timing timing);

/// The share of patients expected to have entered by the analysis. The target of events must be a share too.
double roughShareEntered(const PatientSource& source, size_t n, const Ratio& ratio, const Numbers& effects,
                         const Timing& timing);

/// Needs a valid study. Returns `previous` if that still serves, so that an edit does not read the file again.
std::shared_ptr<const PatientSource> patientSourceOf(const Study& study, std::shared_ptr<const PatientSource> previous,
                                                     const Cancellation& cancellation);

} // namespace evenhand
