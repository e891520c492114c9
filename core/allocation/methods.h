#pragma once

#include "core/allocation/catalogue.h"

namespace evenhand {

Method simpleMethod();
Method blocksMethod();
Method minimizationMethod();

/// The check that every list of weights needs: `count` of them, one per `item`, and not all 0.
std::optional<Problem> checkWeights(const DesignSetup& setup, const std::string& key, size_t count,
                                    std::string_view item);

} // namespace evenhand
