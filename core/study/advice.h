#pragma once

#include "core/study/study.h"

namespace evenhand {

/// A warning about a study that is valid but may mislead. Advice never blocks a run.
struct Advice {
    std::string topic;
    std::string finding; ///< With the study's own numbers.
    std::string remedy;

    std::string text() const { return topic + ". " + finding + " " + remedy; }
};

/// `cohortSize` is the number of usable rows of a file population.
std::vector<Advice> adviceFor(const Study& study, size_t cohortSize);

/// The number of patients that a trial draws from with replacement, outcomes included; 0 if it has no twins.
size_t twinPoolSize(const Study& study, size_t cohortSize);

/// Whether twins would flatter this analysis.
bool usesFactors(const Analysis& analysis);

/// Whether time scaling gives the treated patients a hazard ratio other than the stated one.
bool scalingMissesHazardRatio(const Study& study);

} // namespace evenhand
