#pragma once

#include "core/simulation/verdict.h"
#include "ui/charts/comparison/selection.h"

namespace evenhand {

/// The comparison that a Summary makes, and what it may claim.
struct Judgement {
    Judgement(const Results& results, const Selection& selection);

    size_t scenario;
    std::optional<MeasureRef> test;
    MeasureRef imbalance;
    Verdict verdict;
};

/// Whether the trial has its power and keeps its level, and which design is better in what.
QString headlineOf(const Results& results, const Judgement& judgement);
/// What else bears on the choice, and what the conclusion assumes.
QString detailsOf(const Results& results, const Judgement& judgement);

/// Makes both of them the words above the chart.
void writeVerdict(Chart& chart, const Results& results, const Judgement& judgement);

QString noVerdictYet();

} // namespace evenhand
