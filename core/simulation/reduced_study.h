#pragma once

#include "core/study/study.h"

namespace evenhand {

/// The study with only that scenario, and with nothing that asks for further work.
Study onlyScenario(const Study& study, const std::string& scenario, const std::string& place);

/// Returns the study with the one design and scenario that a protocol or a list is for. With no scenario named, it
/// takes the largest. It throws an InputError instead if the scenarios differ in their ratio, or in a size that the
/// design needs.
Study plannedTrial(const Study& study, const std::string& design, const std::string& scenario);

} // namespace evenhand
