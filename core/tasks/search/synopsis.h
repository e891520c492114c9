#pragma once

#include "core/editing/prognosis.h"
#include "core/outcome/catalogue.h"

namespace evenhand {

struct SynopsisFactor {
    std::string name;
    Names levels;
    Numbers shares; ///< Empty: equal.
    Strength strength = Strength::None;
};

/// A trial as the synopsis of its protocol states it. Every number describes all patients together.
struct Synopsis {
    const OutcomeKind* outcome = outcomeKinds().front();
    BetterOutcome better = BetterOutcome::Higher;
    Names arms;
    Ratio ratio;
    StatedControl control;
    Numbers effects; ///< One for each experimental arm.
    std::optional<double>
        margin;         ///< The size of the harm that is accepted: a difference, or a ratio on the side of harm.
    double missing = 0; ///< The share of patients who give no outcome.
    std::optional<double> baselineCorrelation;

    std::vector<int> sizes; ///< Empty: as many patients as give `power` by the usual formula.
    double power = 0.8;
    double alpha = 0.05;
    int sides = 2;
    Numbers interimLooks; ///< With O'Brien-Fleming bounds.
    std::optional<Blinding> blinding;

    std::string timeUnit = "months";
    double recruitmentPeriod = 24; ///< It changes no result unless the outcome is a time.
    /// With neither of these two, the analysis comes at as many events as give `power` by the usual formula.
    std::optional<int> events;
    std::optional<double> followUp; ///< After the planned end of recruitment.

    int centres = 1;
    int regions = 1;
    std::vector<SynopsisFactor> factors;

    /// If it is set, `sizes` counts clusters, and every variable but their size counts as prognostic if any explains.
    std::optional<Clusters> clusters;
    std::optional<FilePopulation> clusterFile; ///< One row for each. It takes the place of `factors`.
};

/// Returns a study that compares the usual designs under the usual analysis. Throws an InputError if it is not valid.
Study studyOf(const Synopsis& synopsis);

} // namespace evenhand
