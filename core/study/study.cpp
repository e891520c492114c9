#include "core/study/study.h"

#include "core/base/limits.h"
#include "core/base/problem.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

namespace evenhand {
namespace {

Ratio inLowestTerms(Ratio ratio) {
    const int divisor = std::accumulate(ratio.begin(), ratio.end(), 0, std::gcd<int, int>);
    for (int& part : ratio) {
        part /= std::max(divisor, 1);
    }
    return ratio;
}

} // namespace

bool ModelFactor::isPrognostic() const {
    return std::ranges::adjacent_find(effects, std::not_equal_to()) != effects.end();
}

Names factorNames(const Population& population) {
    return std::visit([](const auto& kind) { return namesOf(kind.factors); }, population);
}

std::optional<size_t> centreOf(const Population& population) {
    const auto find = [](const auto& kind) -> std::optional<size_t> {
        const auto centre = std::ranges::find_if(kind.factors, [](const auto& factor) { return factor.centre; });
        return centre == kind.factors.end() ? std::nullopt : std::optional<size_t>(centre - kind.factors.begin());
    };
    return std::visit(find, population);
}

int centresIn(const std::vector<Region>& regions) {
    std::int64_t centres = 0;
    for (const Region& region : regions) {
        centres += region.centres;
    }
    return static_cast<int>(std::clamp<std::int64_t>(centres, 0, std::numeric_limits<int>::max()));
}

std::string lookName(double look) {
    return look < 1 ? fractionName(look) : fmt::format("{}", look);
}

size_t patientsAtLook(double look, size_t n) {
    return static_cast<size_t>(std::max(1.0, std::round(look < 1 ? look * static_cast<double>(n) : look)));
}

Names armNames(const Study& study) {
    if (!study.arms.empty()) {
        return study.arms;
    }
    const auto* file = std::get_if<FilePopulation>(&study.population);
    if (file && file->treatment && file->treatment->arms.size() > 1) {
        return file->treatment->arms;
    }
    return {"Control", "Experimental"};
}

std::vector<Names> balanceSets(const Study& study) {
    if (study.balance) {
        return *study.balance;
    }
    const Names all = factorNames(study);
    std::vector<Names> sets;
    for (const std::string& factor : all) {
        sets.push_back({factor});
    }
    if (study.tickedFactors.size() > 1 && study.tickedFactors.size() < all.size()) {
        sets.push_back(study.tickedFactors);
    }
    if (all.size() > 1) {
        sets.push_back(all);
    }
    return sets;
}

Ratio ratioOf(const Study& study, const Scenario& scenario) {
    Ratio ratio = scenario.ratio.empty() ? Ratio(armNames(study).size(), 1) : scenario.ratio;
    return inLowestTerms(std::move(ratio));
}

Ratio realTrialRatio(const Study& study) {
    const bool fromScenario = study.realTrial.ratio.empty() && !study.scenarios.empty();
    return ratioOf(study, {.ratio = fromScenario ? study.scenarios.front().ratio : study.realTrial.ratio});
}

Ratio statedRealTrialRatio(const Study& study) {
    Ratio ratio = realTrialRatio(study);
    const auto differs = [&](const Scenario& scenario) { return ratioOf(study, scenario) != ratio; };
    if (study.realTrial.ratio.empty() && std::ranges::any_of(study.scenarios, differs)) {
        throw InputError("real_trial.ratio",
                         "The scenarios differ in their ratio. Give the one that the real trial used.");
    }
    return ratio;
}

bool statesOutcome(const Study& study) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    return !file || (study.clusters && file->response.empty());
}

bool isSameSource(const Population& first, const Population& second) {
    if (first.index() != second.index()) {
        return false;
    }
    if (const auto* file = std::get_if<FilePopulation>(&first)) {
        return file->file == std::get<FilePopulation>(second).file;
    }
    return std::get<ModelPopulation>(first).name == std::get<ModelPopulation>(second).name;
}

bool reusesRecordedOutcomes(const Population& population) {
    const auto* file = std::get_if<FilePopulation>(&population);
    return file && file->sampling != Sampling::Model;
}

int ratioSum(const Ratio& ratio) {
    return std::accumulate(ratio.begin(), ratio.end(), 0);
}

std::string ratioText(const Ratio& ratio) {
    return fmt::to_string(fmt::join(ratio, ":"));
}

size_t designNamed(const Study& study, const std::string& name, const std::string& place) {
    const auto found = std::ranges::find(study.designs, name, &Design::name);
    if (found == study.designs.end()) {
        throw InputError(
            place, fmt::format("There is no design {}. {}", inQuotes(name), suggestion(name, namesOf(study.designs))));
    }
    return static_cast<size_t>(found - study.designs.begin());
}

bool usesFactors(const Analysis& analysis) {
    return !variablesOf(analysis).empty();
}

Names variablesOf(const Analysis& analysis) {
    Names names = analysis.strata;
    names.insert(names.end(), analysis.covariates.begin(), analysis.covariates.end());
    if (!analysis.cluster.empty()) {
        names.push_back(analysis.cluster);
    }
    return names;
}

bool hasMargin(const Study& study) {
    return std::ranges::any_of(study.analyses, [](const Analysis& analysis) { return analysis.margin.has_value(); });
}

Numbers analysisFractions(const Study& study) {
    Numbers fractions = study.stopping ? study.stopping->at : Numbers();
    fractions.push_back(1);
    return fractions;
}

std::string fractionName(double fraction) {
    return fmt::format("{:.10g}%", 100 * fraction);
}

Names factorNames(const Study& study) {
    Names names = factorNames(study.population);
    if (study.recruitment) {
        names.insert(names.end(), {centreFactor, regionFactor});
    }
    return names;
}

std::optional<size_t> centreOf(const Study& study) {
    return study.recruitment ? factorNames(study.population).size() : centreOf(study.population);
}

Names variableNames(const Study& study) {
    Names names = factorNames(study);
    std::ranges::copy(covariateNames(study.population), std::back_inserter(names));
    return names;
}

Names covariateNames(const Population& population) {
    const auto* model = std::get_if<ModelPopulation>(&population);
    return model ? namesOf(model->covariates) : std::get<FilePopulation>(population).covariates;
}

Numbers misrecordingOf(const Population& population) {
    const auto chancesIn = [](const auto& kind) {
        Numbers chances;
        for (const auto& factor : kind.factors) {
            chances.push_back(factor.misrecorded);
        }
        return chances;
    };
    return std::visit(chancesIn, population);
}

Names cutLabels(const Numbers& cuts) {
    Names labels{fmt::format("under {}", cuts.front())};
    for (size_t i = 1; i < cuts.size(); ++i) {
        labels.push_back(fmt::format("{} to under {}", cuts[i - 1], cuts[i]));
    }
    labels.push_back(fmt::format("{} and over", cuts.back()));
    return labels;
}

Names allFactorsOf(const Design& design) {
    Names all = design.within;
    std::ranges::copy(without(design.factors, design.within), std::back_inserter(all));
    return all;
}

bool mayEndRecruitment(const Study& study) {
    const Timing timing = timingOf(study.outcome);
    return study.recruitment ? timing.targetEvents || timing.analysisTime : timing.targetEvents && timing.accrual > 0;
}

Ratio wholeRatioOf(const Numbers& parts, const std::string& place) {
    // The range check of the key reports whole numbers that are too large or too small.
    constexpr double largestRead = 1e6;
    for (int multiplier = 1; multiplier <= limits::ratioPart; ++multiplier) {
        Ratio ratio;
        for (const double part : parts) {
            const double scaled = part * multiplier;
            if (std::abs(scaled) <= largestRead && std::abs(scaled - std::round(scaled)) <= 1e-9 * std::abs(scaled)) {
                ratio.push_back(static_cast<int>(std::lround(scaled)));
            }
        }
        if (ratio.size() == parts.size()) {
            return multiplier == 1 ? ratio : inLowestTerms(ratio);
        }
    }
    throw InputError(
        place,
        fmt::format("No whole numbers up to {} have the ratio {}. Round it, or write it in whole numbers, such as 3:4.",
                    limits::ratioPart, fmt::join(parts, ":")));
}

} // namespace evenhand
