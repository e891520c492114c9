#pragma once

#include "core/population/patients.h"

#include <cmath>

namespace evenhand {

/// What was observed of each patient, in order of entry: a time and an event, or a response.
struct Outcomes {
    Numbers time;                    ///< Not a number if it is missing.
    std::vector<std::uint8_t> event; ///< 1: the event; 0: censored.
    /// A measurement, a count, a category's place from the worst, or 1 for a response and 0 for none. Not a number if
    /// it is missing.
    Numbers response;
    Numbers exposure;    ///< The time in which each count was made. Empty for any other outcome.
    double duration = 0; ///< From the start of the trial to the analysis.
    // In a simulated cluster trial, each entry is a cluster, and its response is the mean of its patients.
    Numbers sizes;
    Numbers scatter; ///< The sum of the patients' squared deviations from that mean.

    size_t size() const { return time.empty() ? response.size() : time.size(); }

    bool isMissing(size_t patient) const { return std::isnan(time.empty() ? response[patient] : time[patient]); }
    /// The patients whose outcome is not missing.
    Indices observed() const {
        Indices patients = firstIndices(size());
        std::erase_if(patients, [this](size_t patient) { return isMissing(patient); });
        return patients;
    }

    /// Whether the patient has the event or, for a binary outcome, responds.
    bool hasEvent(size_t patient) const { return time.empty() ? response[patient] == 1 : event[patient] != 0; }
    Outcomes subset(const Indices& chosen) const {
        return {valuesAt(time, chosen),
                valuesAt(event, chosen),
                valuesAt(response, chosen),
                valuesAt(exposure, chosen),
                0,
                valuesAt(sizes, chosen),
                valuesAt(scatter, chosen)};
    }
};

} // namespace evenhand
