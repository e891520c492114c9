#pragma once

#include <cstddef>
#include <vector>

namespace evenhand {

/// Returns each unit's partner, for the least total distance. `distances` is a symmetric matrix of that many units.
/// With an odd number, one unit is its own partner.
std::vector<std::size_t> optimalPartners(const std::vector<double>& distances, std::size_t units);

} // namespace evenhand
