#pragma once

#include "core/base/cancellation.h"
#include "core/population/schema.h"

namespace evenhand {

/// A trial's assignments, in order of entry.
struct AllocationLog {
    std::string file; ///< Its name, without the folder.
    Patients patients;
    PatientSchema schema;
    FactorSet loggedFactors; ///< Each of the others has one level here.
    Arms arms;
    Indices lines;          ///< Where each patient stands in the file.
    std::vector<int> draws; ///< The design's hidden draw for each patient. Empty if the log lacks it.
    Names notes;            ///< The user must see these.
};

/// Reads the study's log, or else its data file. The study must be valid for an audit. Throws an InputError that names
/// the line of an unknown level or arm, of a repeated patient, or of a patient with no place in the order of entry.
AllocationLog readAllocationLog(const Study& study, const Cancellation& cancellation = {});

} // namespace evenhand
