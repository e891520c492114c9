#pragma once

#include "core/editing/consequences.h"

namespace evenhand {

/// The recruiting centres of a model population, as a designer states them.
struct Centres {
    int count = 0;
    double unevenness = 1; ///< The largest centre's size over the smallest's.
    bool operator==(const Centres&) const = default;
};

/// A count of 0 if the model has no centre factor.
Centres centresOf(const ModelPopulation& model);

/// Creates or updates the centre factor, or removes it if the count is below 2. The sizes decrease harmonically, which
/// gives a few large centres and many small ones. If the count changes, the centre effects keep their mean and SD.
Consequences setCentres(Study& study, const Centres& centres);

/// Gives the study a recruitment, which takes over a model's centre factor and any accrual period. Throws an InputError
/// if the patients have a centre column or a variable with one of the names that it needs.
Consequences addRecruitment(Study& study);

/// The reverse: its duration becomes the accrual period. A model keeps the centres as a factor, if they matter.
Consequences makeRecruitmentEven(Study& study);

/// Also removes its two factors from whatever uses them.
void removeRecruitment(Study& study);

/// Whether the population has a centre, or a variable with one of the names that a recruitment needs.
bool clashesWithRecruitment(const Population& population);

} // namespace evenhand
