#pragma once

#include "ui/charts/comparison/verdict_text.h"

namespace evenhand {

/// A protocol's paragraph on how the design compares with the others. It gives no design's name or setting.
QString choiceInWords(const Results& results, const Judgement& judgement, size_t design);

} // namespace evenhand
