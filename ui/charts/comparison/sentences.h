#pragma once

#include "ui/charts/comparison/chart_builder.h"

namespace evenhand {

/// Returns the measure's range over the designs, such as "70% to 72%", without claiming that they differ.
QString spanText(const ChartBuilder& builder, size_t scenario, const MeasureRef& measure);

/// "Power is higher with A (72%) than with B (65%)" if the paired interval supports it, and else that the designs do
/// not differ clearly. It leaves out simple randomization if two other designs remain. `subject` is singular.
QString comparisonText(const ChartBuilder& builder, size_t scenario, const MeasureRef& measure, const QString& subject,
                       size_t pickedFrom = 1);

/// The designs' names in words, or only their number if there are more than `mostNamed`.
QString namesOrCount(const QStringList& names, qsizetype mostNamed = 4);

/// Makes a sentence of a clause about the chosen scenario. It names the size if the study has several.
QString atSize(const ChartBuilder& builder, const QString& clause);

} // namespace evenhand
