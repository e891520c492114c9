#include "core/tasks/published/reproduction.h"

#include "core/allocation/design_names.h"
#include "core/base/files.h"
#include "core/study_file/examples.h"
#include "core/tables/column_values.h"

#include <fmt/format.h>

#include <set>

namespace evenhand {
namespace {

double gapOf(const Reproduction::Row& row) {
    return std::abs(row.ours.value.value - row.published.value);
}

std::string placeText(const ResultRow& row) {
    Names parts{row.scenario, row.design, row.analysis, row.over};
    std::erase(parts, "");
    return fmt::to_string(fmt::join(parts, ", "));
}

std::string meaningOf(const Analysis& analysis) {
    std::string text = testKindOf(analysis).name;
    if (!analysis.strata.empty()) {
        text += fmt::format(", stratified by {}", fmt::join(analysis.strata, ", "));
    }
    if (!analysis.covariates.empty()) {
        text += fmt::format(", adjusted for {}", fmt::join(analysis.covariates, ", "));
    }
    return analysis.rerandomizations ? text + ", by re-randomization" : text;
}

std::string legendOf(const Reproduction& study, const std::set<std::string>& names) {
    std::string rows;
    for (const auto& [name, meaning] : study.meanings) {
        if (names.contains(name) && name != meaning) {
            rows += fmt::format("| {} | {} |\n", name, meaning);
        }
    }
    return rows.empty() ? "" : "\n| Name | Design or analysis |\n|---|---|\n" + rows;
}

std::string sectionOf(const Reproduction& study) {
    std::string text = fmt::format("\n## {}\n\n`evenhand run {}`\n\n| Measure | Figures | Median gap | Widest gap at | "
                                   "Published | Evenhand |\n|---|---|---|---|---|---|\n",
                                   study.title, study.example);
    std::map<std::string, Names> notes;
    std::set<std::string> named;
    for (const Measure& measure : measures()) {
        std::vector<Reproduction::Row> rows = study.rows;
        std::erase_if(rows, [&measure](const Reproduction::Row& row) { return row.ours.measure != measure.key; });
        std::ranges::stable_sort(rows, {}, gapOf);
        if (!rows.empty()) {
            named.insert({rows.back().ours.design, rows.back().ours.analysis});
            const Value& ours = rows.back().ours.value;
            text += fmt::format("| `{}` | {} | {:.2g} | {} | {} | {:.4g} {} |\n", measure.key, rows.size(),
                                gapOf(rows[rows.size() / 2]), placeText(rows.back().ours), rows.back().published.value,
                                ours.value,
                                ours.source == Source::Exact ? "exact" : fmt::format("± {:.2g}", 1.96 * ours.mcSe));
        }
        for (const Reproduction::Row& row : rows) {
            if (!row.published.note.empty()) {
                named.insert({row.ours.design, row.ours.analysis});
                notes[row.published.note].push_back(fmt::format("{} (`{}`)", placeText(row.ours), measure.key));
            }
        }
    }
    text += notes.empty() ? "" : "\n";
    for (const auto& [note, places] : notes) {
        text += fmt::format("- {}: {}.\n", fmt::join(places, "; "), note);
    }
    return text + legendOf(study, named);
}

} // namespace

bool hasPublishedFigures(const std::string& example) {
    const std::string table = referenceTableOf(example);
    return isFile(table) && !distinctValuesOf(readTable(table).column("published", "")).empty();
}

Reproduction reproductionOf(const std::string& example, const Results& results) {
    const Plan& plan = *results.plan;
    const PublishedFigures figures(plan);
    Reproduction study{example, plan.study.title};
    for (const CellPlan& cell : plan.cells) {
        for (const MeasureRef& measure : plan.measures) {
            if (const PublishedFigure* figure = figures.find(cell.address, measure)) {
                study.rows.push_back({resultRow(results, cell.address, measure), *figure});
            }
        }
    }
    for (const Design& design : plan.study.designs) {
        study.meanings[design.name] = fullNameOf(design);
    }
    for (const Analysis& analysis : plan.study.analyses) {
        study.meanings[analysis.name] = meaningOf(analysis);
    }
    return study;
}

std::vector<Reproduction> reproducePublished(const RunOptions& options) {
    std::vector<Reproduction> all;
    for (const std::string& name : exampleNames()) {
        if (hasPublishedFigures(name)) {
            const Results results = simulate(makePlan(loadExample(name)), options);
            options.cancellation.throwIfRequested();
            all.push_back(reproductionOf(name, results));
        }
    }
    return all;
}

std::string reproductionCsv(const std::vector<Reproduction>& all) {
    std::vector<Cells> records{resultHeader()};
    records[0].insert(records[0].end(), {"published", "note", "example"});
    for (const Reproduction& study : all) {
        for (const Reproduction::Row& row : study.rows) {
            Cells& cells = records.emplace_back(resultCells(row.ours));
            cells.insert(cells.end(), {row.published.value, row.published.note, study.example});
        }
    }
    return csvText(records);
}

std::string reproductionMarkdown(const std::vector<Reproduction>& all) {
    std::string text = "# Published figures\n\n`evenhand reproduce --out DIR` writes this page, and every pair of "
                       "figures as `published.csv`. Shares are fractions, and ± is\n"
                       "our 95% Monte Carlo interval. The sources' own simulations have errors too; "
                       "[validation](validation.md) explains the larger gaps.\n\n"
                       "A gap's place is its scenario and design, and then any analysis, factor or hidden covariate. "
                       "[Methods](methods.md#measures) defines the measures.\n";
    for (const Reproduction& study : all) {
        text += sectionOf(study);
    }
    return text;
}

} // namespace evenhand
