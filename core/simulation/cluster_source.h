#pragma once

#include "core/inference/catalogue.h"
#include "core/simulation/patient_source.h"

namespace evenhand {

/// Fills in the units and the outcomes of a valid cluster study. Throws an InputError for a problem of its file.
void fillWithClusters(PatientSource& source, const Study& study, const Cancellation& cancellation);

/// Whether every trial of that size allocates the file's own clusters.
bool hasFixedUnits(const Study& study, const PatientSource& source, size_t n);

/// What an analysis of a cluster trial estimates, given the arm's effect over all patients. Not a number for a logistic
/// model that adjusts for prognostic variables, whose odds ratio lies between the overall one and that within clusters.
double targetInClusters(const ClusterModel& model, const AnalysisSetup& analysis, double effect);

} // namespace evenhand
