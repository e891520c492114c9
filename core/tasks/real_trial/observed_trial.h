#pragma once

#include "core/cohort/cohort_reader.h"
#include "core/inference/test.h"
#include "core/population/schema.h"

namespace evenhand {

/// The trial in a study's data file, with one entry per patient in order of entry. In a cluster trial, each entry is a
/// cluster, and `visits` holds the patients.
struct ObservedTrial {
    Patients patients;
    Arms arms;
    Outcomes outcomes; ///< For repeated measures, each patient's mean measurement, or else first row.
    std::optional<Visits> visits;
    Indices lines; ///< Where each patient first stands in the file.
    PatientSchema schema;
    bool hasGaps = false;                            ///< Rows of the arms compared were left out for a missing outcome.
    std::vector<std::optional<Level>> missingLevels; ///< Per factor, the level of the patients who lack it.
    Variables required;                              ///< Every analysis leaves out those who lack one.
    std::optional<std::string> doubtOnOrder;         ///< See `doubtOnOrderOf`.
    Names notes;
    std::map<std::string, std::string> varyingFactors; ///< As in `ClusterRows`.
};

/// Needs a study that is valid for analyzing a real trial.
ObservedTrial readObservedTrial(const Study& study, const Cancellation& cancellation = {});

} // namespace evenhand
