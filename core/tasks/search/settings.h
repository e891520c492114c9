#pragma once

#include "core/study/study.h"

#include <functional>

namespace evenhand {

/// A number of a study that a sweep can vary.
struct Setting {
    std::string key;
    std::string label;
    Numbers usualValues;
    /// Sets it in a study of one scenario, and in every design that has it.
    std::function<void(Study&, double)> set;
    bool isWhole = false;
    std::optional<double> ownValue; ///< In the study. If it has several, this is the first.
    std::vector<Ratio> usualRatios; ///< In place of `usualValues`, for the ratio.
};

/// Those that this study has: its designs' parameters first. Needs a valid study.
std::vector<Setting> settingsOf(const Study& study, const Scenario& scenario);

} // namespace evenhand
