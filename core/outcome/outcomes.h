#pragma once

#include "core/study/study.h"

namespace evenhand {

/// What was observed of each patient, in order of entry.
struct Outcomes {
    Numbers time;
    std::vector<std::uint8_t> event; ///< 1: the event; 0: censored.
};

} // namespace evenhand
