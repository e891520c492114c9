#pragma once

#include "core/simulation/simulation.h"
#include "core/tasks/published/published.h"
#include "core/tasks/result_files/results_file.h"

namespace evenhand {

/// A built-in example's results beside the figures that its source printed.
struct Reproduction {
    struct Row {
        ResultRow ours;
        PublishedFigure published;
    };

    std::string example;
    std::string title;
    std::vector<Row> rows;
    /// What the name of each design and analysis stands for.
    std::map<std::string, std::string> meanings;
};

/// Whether the example's source printed any figures.
bool hasPublishedFigures(const std::string& example);
Reproduction reproductionOf(const std::string& example, const Results& results);

/// Runs every example that has published figures. Throws Cancelled.
std::vector<Reproduction> reproducePublished(const RunOptions& options);

std::string reproductionCsv(const std::vector<Reproduction>& all);
/// For each example and measure: how far apart the figures typically are, and the pair that is furthest apart.
std::string reproductionMarkdown(const std::vector<Reproduction>& all);

} // namespace evenhand
