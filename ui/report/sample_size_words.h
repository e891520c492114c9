#pragma once

#include "core/simulation/results.h"

#include <QString>

namespace evenhand {

/// A protocol's paragraph on the sample size, for the study's first analysis. It gives the assumptions, the simulated
/// power and the textbook's, and says why those differ if they do. It gives no setting of the design.
QString sampleSizeInWords(const Results& results, CellAddress cell);

/// The sentence that follows a power that is too low.
QString shortfallInWords(const Study& study);

} // namespace evenhand
