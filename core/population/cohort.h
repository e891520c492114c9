#pragma once

#include "core/population/outcomes.h"
#include "core/population/patients.h"

#include <map>
#include <optional>

namespace evenhand {

/// The usable rows of a data file, in order of entry.
struct Cohort {
    size_t size = 0;
    Indices tableRows;
    Indices lines; ///< Where each row stands in the file.
    size_t rowsWithMissing = 0;
    Indices rowsWithoutOutcome; ///< Rows of the table, in increasing order.
    /// The number of selected rows that lack each factor or the treatment, by its name.
    std::map<std::string, size_t> lacking;
    std::vector<FactorColumn> factors;
    std::vector<Names> levelNames; ///< Per factor.
    /// Per factor, the level of the rows that lack it. Only `MissingFactors::KeepRows` gives any.
    std::vector<std::optional<Level>> missingLevels;
    std::vector<Numbers> covariates; ///< Only `MissingFactors::KeepRows` leaves any that is not a number.
    Strata strata;                   ///< By the population's `strata` columns.
    size_t armCount = 1;
    Names armNames;      ///< Empty if the file names no treatment.
    Arms arms;           ///< All control if the file names no treatment.
    Outcomes outcomes;   ///< Empty if the study has no outcome.
    Names categories;    ///< Of an ordinal outcome, from the worst to the best.
    Strata patientOfRow; ///< Numbered in order of first appearance. Empty if each row is a patient.
    Names notes;         ///< What was left out, and how the event was read. The user must see these.

    std::vector<size_t> levelCounts() const;
    Patients patientsAt(const Indices& rows) const;
    Patients allPatients() const { return patientsAt(firstIndices(size)); }
};

} // namespace evenhand
