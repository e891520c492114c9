#pragma once

#include "core/inference/catalogue.h"

/// Tests of a cluster trial. The data's units are the clusters. A real trial has its patients as `visits`, and a
/// simulated one has only each cluster's size, mean and scatter.
namespace evenhand {

std::unique_ptr<Test> bindMixedToClusters(const TrialData& data, const AnalysisSetup& setup);

/// Applies an ordinary test to the patients, as if each had been randomized alone.
std::unique_ptr<Test> bindIgnoringClusters(const TrialData& data, const AnalysisSetup& setup);

/// Patients who have exactly the sizes, means and scatter of a simulated trial's clusters.
Visits patientsOfClusters(const Patients& clusters, const Outcomes& outcomes, const OutcomeKind& kind);

} // namespace evenhand
