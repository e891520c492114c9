#pragma once

#include "core/outcome/catalogue.h"

namespace evenhand {

enum class Strength { None, Moderate, Strong };

struct SynopsisFactor {
    std::string name;
    Names levels;
    Numbers shares; ///< Empty: equal.
    Strength strength = Strength::Moderate;
};

/// A trial as the synopsis of its protocol states it. Every number describes all patients together.
struct Synopsis {
    const OutcomeKind* outcome = outcomeKinds().front();
    BetterOutcome better = BetterOutcome::Higher;
    Names arms;
    Ratio ratio;
    double control = 1;           ///< The median survival, the response rate, or the SD of a measurement.
    Numbers effects;              ///< One for each experimental arm.
    std::optional<double> margin; ///< The size of the harm that is accepted: a difference, or a hazard ratio above 1.
    std::optional<int> patients;  ///< Absent: as many as give `power` by the usual formula.
    double power = 0.8;
    double alpha = 0.05;
    int sides = 2;
    std::string timeUnit = "months";
    double recruitmentPeriod = 24;
    std::optional<int> events; ///< Absent: the analysis comes `followUp` after the planned end of recruitment.
    double followUp = 12;
    int centres = 1;
    bool balancesCentres = false;
    std::vector<SynopsisFactor> factors;
};

/// The effect of a factor's last level against its first: a hazard or odds ratio, or a difference in SDs.
double effectOfStrength(Strength strength, const OutcomeKind& outcome);

/// Returns a study that compares simple randomization, blocks and minimization under the usual analysis. Throws an
/// InputError if it is not valid.
Study studyOf(const Synopsis& synopsis);

} // namespace evenhand
