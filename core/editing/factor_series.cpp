#include "core/editing/factor_series.h"

#include "core/allocation/catalogue.h"
#include "core/editing/edits.h"
#include "core/editing/moved_parts.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

Design seriesTemplate(const Study& study, const std::string& method) {
    const auto existing = std::ranges::find(study.designs, method, &Design::method);
    return existing != study.designs.end() ? *existing : newDesign(study, method);
}

std::vector<Analysis> seriesAnalyses(const Study& study, const NestedSeries& series, const std::vector<Names>& sets) {
    const TestKind& test = entryOf(testKinds(), outcomeKindOf(study).tests.stratified);
    const auto existing = study.analyses.begin();
    Analysis plain{.name = "U" + test.abbreviation, .test = test.key};
    if (existing != study.analyses.end()) {
        plain.alpha = existing->alpha;
        plain.sides = existing->sides;
    }
    std::vector<Analysis> analyses{plain};
    for (const Names& set : sets) {
        plain.name = fmt::format("S{}{}", test.abbreviation, set.size());
        plain.strata = set;
        analyses.push_back(plain);
    }
    for (size_t i = 0; series.rerandomizations && i <= sets.size(); ++i) {
        Analysis rerandomized = analyses[i];
        rerandomized.name = fmt::format("R{}", rerandomized.name);
        rerandomized.rerandomizations = series.rerandomizations;
        analyses.push_back(rerandomized);
    }
    for (Analysis kept : study.analyses) {
        if (testKindOf(kept).estimates && kept.test != test.key) {
            kept.name = unusedName(kept.name, namesOf(analyses));
            analyses.push_back(kept);
        }
    }
    return analyses;
}

} // namespace

Consequences compareFactorSets(Study& study, const NestedSeries& series) {
    const Study before = study;
    std::vector<Names> sets;
    for (auto end = series.factors.begin(); end != series.factors.end();) {
        sets.push_back(inOrderOf(factorNames(study), {series.factors.begin(), ++end}));
    }
    std::vector<Design> designs{{.name = entryOf(methods(), "simple").abbreviation, .method = "simple"}};
    for (const Names& set : sets) {
        for (const std::string& method : series.methods) {
            Design design = seriesTemplate(study, method);
            design.name = fmt::format("{}{}", methodOf(design).abbreviation, set.size());
            design.useTicked = false;
            design.marker = static_cast<int>(designs.size());
            setFactors(design, set);
            designs.push_back(design);
        }
    }
    if (series.stratifiedTests && study.outcome) {
        study.analyses = seriesAnalyses(study, series, sets);
    }
    study.designs = designs;
    study.realTrial.design.clear();
    study.balance = sets;
    Consequences consequences = movedAnalyses(before, study);
    consequences.add(movedFactorSets(before, study));
    consequences.add(movedRealTrial(before, study));
    return consequences;
}

} // namespace evenhand
