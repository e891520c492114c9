#include "core/measures/course.h"

#include <numeric>

namespace evenhand {
namespace {

constexpr size_t mostPoints = 600;
constexpr size_t mostArms = 6;

} // namespace

CourseLayout::CourseLayout(size_t n, size_t armCount) {
    // A step that shared a factor with a block size would show only some of a block's positions.
    size_t step = (n + mostPoints - 1) / mostPoints;
    while (std::gcd(step, size_t{30}) > 1) {
        ++step;
    }
    for (size_t patient = 1; patient < n; patient += step) {
        patients_.push_back(patient);
    }
    patients_.push_back(n);
    for (size_t arm = armCount == 2 ? 1 : 0; arm < std::min(armCount, mostArms); ++arm) {
        arms_.push_back(static_cast<Arm>(arm));
    }
}

} // namespace evenhand
