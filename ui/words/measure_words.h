#pragma once

#include "core/simulation/outline.h"

#include <QStringList>

namespace evenhand {

/// "Power", or "Type I error" where the null hypothesis is true.
QString measureName(const Outline& outline, size_t scenario, const MeasureRef& measure);

/// "Factor imbalance", or "Imbalance in stage". The measure is one of `imbalancesToJudge`.
QString imbalanceName(const Outline& outline, const MeasureRef& measure);

/// The analysis or factor set that a measure belongs to; empty if none.
QString measureSubject(const Outline& outline, const MeasureRef& measure);

/// False for the imbalance in a trial's only region, which is the overall imbalance.
bool isWorthShowing(const Outline& outline, const MeasureRef& measure);

/// Returns the labels of the hidden covariate streams, in the order of `Stream`.
QStringList streamLabels();

/// Returns the measure's name, unit and subject, such as "Power (%): Log-rank".
QString measureLabel(const Outline& outline, size_t scenario, const MeasureRef& measure);

} // namespace evenhand
