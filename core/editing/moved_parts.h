#pragma once

#include "core/editing/consequences.h"

namespace evenhand {

// An edit may move a list in several steps. It then calls one of these, to say where the list has ended up.

Consequences movedRatios(const Study& before, const Study& after);
/// The scenarios' effects, and any biases that were lost.
Consequences movedEffects(const Study& before, const Study& after);

// Designs and analyses that use the ticked factors are expected to follow them, so that is not listed.
Consequences movedDesigns(const Study& before, const Study& after);
Consequences movedAnalyses(const Study& before, const Study& after);
Consequences movedFactorsOf(const Analysis& before, const Analysis& after);
std::string lossOfMargin(const Analysis& analysis);
Consequences movedFactorSets(const Study& before, const Study& after);
/// All that names factors or covariates: the ticks, designs, analyses, factor sets and the list's codes.
Consequences movedUsesOfVariables(const Study& before, const Study& after);

Consequences movedRealTrial(const Study& before, const Study& after);

} // namespace evenhand
