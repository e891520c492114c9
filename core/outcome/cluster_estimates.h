#pragma once

#include "core/population/outcomes.h"

namespace evenhand {

/// What a finished cluster trial tells for the planning of another.
struct ClusterEstimates {
    double controlMean = 0;
    double sd = 0;  ///< Of a patient's outcome within an arm.
    double icc = 0; ///< By analysis of variance within the arms, and at least 0. Not a number with no df.
};

/// `arms` has one entry per cluster. Every response must be a number.
ClusterEstimates estimateClusters(const Numbers& responses, const Strata& clusters, const Arms& arms);

} // namespace evenhand
