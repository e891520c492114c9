#pragma once

#include "core/study/scenario.h"

namespace evenhand {

/// One bar of a histogram.
struct Bin {
    double from;
    double to;
    double share;
};

/// Bins for imbalances. These are multiples of one step, and each bin holds the same number of steps.
class ImbalanceBins {
public:
    /// About 60 bins at most, which cover all the samples. `isOverall` says that they are of the whole trial, whose
    /// size is fixed.
    ImbalanceBins(const std::vector<Numbers>& samples, const Ratio& ratio, bool isOverall);

    double width() const { return width_; }
    /// The bins that hold a value, in order. `from` and `to` are the lowest and the highest imbalance of each.
    std::vector<Bin> histogramOf(const Numbers& sample) const;

private:
    double step_;
    double width_;
};

struct HistogramScale {
    double observed;
    double width; ///< Of a bin, roughly.
    double reach; ///< Statistics further from 0 fall into the last bins.
};

/// The bins that hold a re-randomized statistic, in order. They are symmetric about 0, and the observed statistic is
/// an edge, so no bin mixes more and less extreme statistics. With no probabilities, all statistics weigh the same.
std::vector<Bin> histogramOfStatistics(const Numbers& statistics, const Numbers& probabilities, HistogramScale scale);

} // namespace evenhand
