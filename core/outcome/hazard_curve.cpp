#include "core/outcome/hazard_curve.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

namespace evenhand {

double medianOf(const WeibullBaseline& weibull) {
    if (!weibull.eventRate) {
        return weibull.median;
    }
    return weibull.eventRate->by *
           std::pow(std::numbers::ln2 / weibull.eventRate->cumulativeHazard(), 1 / weibull.shape);
}

HazardCurve::HazardCurve(const Baseline& baseline) {
    if (const auto* weibull = std::get_if<WeibullBaseline>(&baseline)) {
        weibull_ = WeibullBaseline{medianOf(*weibull), weibull->shape};
        meanTime_ = weibull->shape == 1 ? weibull_->median / std::numbers::ln2 : 0;
        return;
    }
    const auto& piecewise = std::get<PiecewiseBaseline>(baseline);
    hazards_ = piecewise.hazards;
    starts_ = {0};
    cumulative_ = {0};
    for (size_t piece = 0; piece < piecewise.breaks.size(); ++piece) {
        cumulative_.push_back(cumulative_.back() + hazards_[piece] * (piecewise.breaks[piece] - starts_.back()));
        starts_.push_back(piecewise.breaks[piece]);
    }
}

HazardCurve HazardCurve::through(const Numbers& times, const Numbers& cumulativeHazards) {
    HazardCurve curve;
    curve.starts_ = {0};
    curve.cumulative_ = {0};
    for (size_t i = 0; i < times.size(); ++i) {
        // An event at time 0 gives an infinite hazard, and so draws of exactly 0.
        curve.hazards_.push_back((cumulativeHazards[i] - curve.cumulative_.back()) / (times[i] - curve.starts_.back()));
        curve.starts_.push_back(times[i]);
        curve.cumulative_.push_back(cumulativeHazards[i]);
    }
    curve.hazards_.push_back(0);
    return curve;
}

void HazardCurve::turnIntoTimes(std::span<double> values) const {
    if (const double mean = meanTime_; mean > 0) {
        std::ranges::transform(values, values.begin(), [mean](double hazard) { return mean * hazard; });
    } else {
        std::ranges::transform(values, values.begin(), [this](double hazard) { return curvedTimeAt(hazard); });
    }
}

double HazardCurve::curvedTimeAt(double cumulativeHazard) const {
    if (weibull_) {
        return weibull_->median * std::pow(cumulativeHazard / std::numbers::ln2, 1 / weibull_->shape);
    }
    const auto piece =
        static_cast<size_t>(std::ranges::upper_bound(cumulative_, cumulativeHazard) - cumulative_.begin()) - 1;
    if (hazards_[piece] == 0) {
        return std::numeric_limits<double>::infinity();
    }
    return starts_[piece] + (cumulativeHazard - cumulative_[piece]) / hazards_[piece];
}

} // namespace evenhand
