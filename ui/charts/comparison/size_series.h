#pragma once

#include "core/simulation/outline.h"

#include <QString>

namespace evenhand {

/// Balance and guessing do not depend on the effect, so their charts leave it out of the title.
enum class NamesEffect { No, Yes };

/// Stated scenarios that differ only in their size, from the smallest. If each size has an effect of its own, they
/// differ in that too.
using SizeSeries = std::vector<size_t>;

/// Each stated scenario is in exactly one.
std::vector<SizeSeries> sizeSeriesOf(const Outline& outline);

SizeSeries sizeSeriesWith(const Outline& outline, size_t scenario);

/// What its scenarios share, such as "HR 0.7, selection bias 0.5". It may be empty.
QString describeSeries(const Outline& outline, const SizeSeries& series, NamesEffect namesEffect = NamesEffect::Yes);

/// "200 patients", with the effect if that differs within the series.
QString sizeHeading(const Outline& outline, const SizeSeries& series, size_t scenario);

} // namespace evenhand
