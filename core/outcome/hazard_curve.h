#pragma once

#include "core/study/outcome.h"
#include <span>

namespace evenhand {

/// The stated median, or the one that the stated event rate gives.
double medianOf(const WeibullBaseline& weibull);

/// A baseline cumulative hazard, kept in the form that drawing a time needs: its inverse.
class HazardCurve {
public:
    explicit HazardCurve(const Baseline& baseline);

    /// Straight lines from the origin through increasing points, and no hazard after the last.
    static HazardCurve through(const Numbers& times, const Numbers& cumulativeHazards);

    /// When the cumulative hazard reaches this value. Infinite if it never does.
    double timeAt(double cumulativeHazard) const {
        return meanTime_ > 0 ? meanTime_ * cumulativeHazard : curvedTimeAt(cumulativeHazard);
    }

    /// Replaces each cumulative hazard by its `timeAt`.
    void turnIntoTimes(std::span<double> values) const;

private:
    HazardCurve() = default;

    double curvedTimeAt(double cumulativeHazard) const;

    double meanTime_ = 0; ///< Set only for a constant hazard.
    std::optional<WeibullBaseline> weibull_;
    Numbers starts_;     ///< Of each piece of constant hazard.
    Numbers cumulative_; ///< At each start.
    Numbers hazards_;
};

} // namespace evenhand
