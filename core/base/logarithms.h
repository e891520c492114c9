#pragma once

#include <span>

namespace evenhand {

/// Replaces each value by its natural logarithm, several at a time. The values must be finite and at least 1e-300.
/// The result is within a few units of the last place, and is the same on every processor.
void takeLogarithms(std::span<double> values);

} // namespace evenhand
