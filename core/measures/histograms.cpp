#include "core/measures/histograms.h"

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

namespace evenhand {

ImbalanceBins::ImbalanceBins(const std::vector<Numbers>& samples, const Ratio& ratio, bool isOverall) {
    constexpr double mostBins = 60;
    constexpr std::int64_t finestDivision = 10'000;
    std::int64_t stepsPerPatient = 1;
    for (const int part : ratio) {
        if (stepsPerPatient < finestDivision) {
            stepsPerPatient = std::lcm(stepsPerPatient, part);
        }
    }
    double largest = 0;
    for (const Numbers& sample : samples) {
        for (const double imbalance : sample) {
            largest = std::max(largest, imbalance);
        }
    }
    const auto unit = static_cast<double>(stepsPerPatient);
    const double steps = std::ceil((largest * unit + 1) / mostBins);
    step_ = 1 / unit;
    // If one of a fixed number of patients changes arm, the imbalance moves by several steps. So only some values can
    // occur, and a bin must hold a whole number of such moves. Otherwise some bins would hold more values than others.
    const double move = unit / ratio[0] + unit / ratio[1];
    const bool holdsWholeMoves = steps > 1 || (isOverall && ratio.size() == 2);
    width_ = (holdsWholeMoves ? move * std::ceil(steps / move) : 1) / unit;
}

std::vector<Bin> ImbalanceBins::histogramOf(const Numbers& sample) const {
    std::map<double, double> counts;
    for (const double value : sample) {
        ++counts[std::floor((value + step_ / 2) / width_)];
    }
    std::vector<Bin> bins;
    bins.reserve(counts.size());
    for (const auto& [position, count] : counts) {
        const double from = position * width_;
        const double to = width_ > step_ ? (position + 1) * width_ - step_ : from;
        bins.push_back({from, to, count / static_cast<double>(sample.size())});
    }
    return bins;
}

std::vector<Bin> histogramOfStatistics(const Numbers& statistics, const Numbers& probabilities, HistogramScale scale) {
    const double observed = std::abs(scale.observed);
    double width = scale.width;
    double split = 0;
    if (observed > width / 2) {
        width = observed / std::round(observed / width);
    } else if (observed >= 1e-6 * width) {
        split = observed; // Bins this narrow would be too many, so only the first is split.
    }

    std::map<std::pair<double, double>, double> shares;
    for (size_t i = 0; i < statistics.size(); ++i) {
        // A statistic that equals an edge except for rounding belongs to the outer bin.
        const double size = std::min(std::abs(statistics[i]), scale.reach) + 1e-6 * width;
        const double position = std::floor(size / width);
        const double inner = size < split ? 0 : std::max(position * width, split);
        const double outer = size < split ? split : (position + 1) * width;
        shares[std::signbit(statistics[i]) ? std::pair(-outer, 0 - inner) : std::pair(inner, outer)] +=
            probabilities.empty() ? 1 / static_cast<double>(statistics.size()) : probabilities[i];
    }
    std::vector<Bin> bins;
    bins.reserve(shares.size());
    for (const auto& [edges, share] : shares) {
        bins.push_back({edges.first, edges.second, share});
    }
    return bins;
}

} // namespace evenhand
