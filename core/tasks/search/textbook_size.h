#pragma once

#include "core/simulation/plan.h"

namespace evenhand {

struct TextbookSize {
    /// The patients or events of the whole trial, not rounded. There is none for a test of more than two arms, or one
    /// that `looksTheOtherWay`.
    double n = notANumber;
    std::string formula;
};

/// Whether the test is one-sided (for benefit only), while the effect in the plan's first scenario is harmful.
bool looksTheOtherWay(const Plan& plan, size_t analysis);

/// Per analysis, the usual formula for the plan's first scenario, with the effect and spread that the
/// analysis would find in a very large trial. It knows nothing of the design or any bias.
std::vector<TextbookSize> textbookSizes(const Plan& plan, double power, SizeUnit unit,
                                        const Cancellation& cancellation = {});

struct TextbookPower {
    double power = notANumber; ///< There is none where there is no size.
    std::string formula;
};

/// The same formulas, solved for the power of one of the plan's scenarios.
std::vector<TextbookPower> textbookPowers(const Plan& whole, size_t scenario, const Cancellation& cancellation = {});

} // namespace evenhand
