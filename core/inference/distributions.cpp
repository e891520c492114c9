#include "core/inference/distributions.h"

#include <boost/math/distributions/normal.hpp>

namespace evenhand {
namespace {

namespace policies = boost::math::policies;

/// Boost throws by default, and its long double differs between platforms.
using Policy = policies::policy<policies::domain_error<policies::ignore_error>,
                                policies::overflow_error<policies::ignore_error>, policies::promote_double<false>>;
using Normal = boost::math::normal_distribution<double, Policy>;

} // namespace

double normalCdf(double z) {
    return boost::math::cdf(Normal(), z);
}

double normalQuantile(double probability) {
    return boost::math::quantile(Normal(), std::clamp(probability, 0.0, 1.0));
}

} // namespace evenhand
