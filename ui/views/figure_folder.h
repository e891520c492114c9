#pragma once

#include "ui/charts/comparison/selection.h"
#include "ui/charts/drawing/figure_files.h"

#include <functional>

namespace evenhand {

struct RealTrialReport;
struct Results;

/// Returns every view that has something to show, for each scenario.
std::vector<Chart> allChartsOf(const Results& results, const Selection& onScreen = {});
std::vector<Chart> allChartsOf(const RealTrialReport& report);

/// Writes charts under names made from their titles: each as a figure, its numbers as CSV, and its caption as text.
class FigureFolder {
public:
    using Write = std::function<void(const std::string& name, const std::string& bytes)>;

    FigureFolder(Write write, std::string format, const FigureStyle& style = {})
        : write_(std::move(write)), format_(std::move(format)), style_(style) {}

    /// Skips a chart that is empty or has been written.
    void add(const Chart& chart);
    /// The files that adding these charts would write.
    QStringList namesFor(const std::vector<Chart>& charts) const;
    size_t count() const { return stems_.size(); }

private:
    /// Reserves and returns a unique file name with no suffix. Returns an empty string for a chart that is skipped.
    std::string claimStem(const Chart& chart);

    Write write_;
    std::string format_;
    FigureStyle style_;
    QStringList titles_;
    std::vector<std::string> stems_;
};

} // namespace evenhand
