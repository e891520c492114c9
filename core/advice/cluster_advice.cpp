#include "core/advice/cluster_advice.h"

#include "core/allocation/traits.h"
#include "core/base/problem.h"
#include "core/simulation/few_allocations.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

const char* const ownReasoning = "Evenhand's methods";

Advice onOmittedVariables(const Study& study) {
    Advice point{"The first analysis ignores what the design balanced",
                 "Balance makes the estimate more precise, but only an analysis that knows of it can use that. Any "
                 "other is conservative, and gains little power.",
                 ownReasoning, "Adjust for the balanced variables that are prognostic, or test by re-randomization."};
    for (const Analysis& analysis : std::span(study.analyses).first(study.analyses.empty() ? 0 : 1)) {
        Names omitted;
        for (const Design& design : study.designs) {
            for (const Names& balanced : {factorsInEffect(design), design.covariates}) {
                std::ranges::move(without(without(balanced, variablesOf(analysis)), omitted),
                                  std::back_inserter(omitted));
            }
        }
        if (!omitted.empty() && !analysis.rerandomizations && testKindOf(analysis).bindClusters &&
            !contains(analysis.covariates, "block")) {
            point.findings.push_back(
                fmt::format("{} does not adjust for {}.", inQuotes(analysis.name), quotedList(omitted)));
        }
    }
    return point;
}

Advice onLateRecruitment(const Study& study) {
    Advice point{"Patients who are recruited after the arm is known",
                 "Staff who know their cluster's arm may enrol different patients, and no design removes that bias.",
                 ownReasoning,
                 "Identify the patients before the draw, or let someone recruit who does not know the arm."};
    const bool isSimulated = std::ranges::any_of(study.scenarios, [](const Scenario& scenario) {
        return scenario.biases.selection != 0 && scenario.biases.foreknowledge > 0;
    });
    if (isSimulated) {
        point.findings.emplace_back("The study simulates such a bias.");
    } else if (!isDoubleBlind(study) && study.outcome) {
        point.findings.emplace_back(
            "The results suppose that this does not happen. To see its effect, give a selection bias under Recruitment "
            "bias, and make it certain that the assignment is found out.");
    }
    return point;
}

Advice onResampledClusters(const Study& study, size_t clustersInFile) {
    Advice point{"The clusters are not the file's own",
                 "A trial of another size draws its clusters from the file's rows, with replacement.", ownReasoning,
                 fmt::format("To simulate exactly the file's clusters, use {}.", clustersInFile)};
    for (const Scenario& scenario : study.scenarios) {
        const std::string finding =
            fmt::format("The trial has {} clusters, and the file has {}.", scenario.n, clustersInFile);
        if (clustersInFile > 0 && static_cast<size_t>(scenario.n) != clustersInFile &&
            !contains(point.findings, finding)) {
            point.findings.push_back(finding);
        }
    }
    return point;
}

} // namespace

Advice adviceOnIgnoredClusters(const Study& study) {
    Advice point{.topic = "An analysis ignores the clusters",
                 .rule = "Patients of one cluster are alike. A test that takes them as independent rejects too often, "
                         "so its power means nothing.",
                 .source = ownReasoning,
                 .remedy = "Use the cluster means or the mixed model, or test by re-randomization.",
                 .isWarning = true};
    for (const Analysis& analysis : study.analyses) {
        if (!testKindOf(analysis).bindClusters && !analysis.rerandomizations) {
            point.findings.push_back(fmt::format("{} takes the patients as independent.", inQuotes(analysis.name)));
        }
    }
    return point;
}

std::vector<Advice> adviceOnClusters(const Study& study, const AdviceContext& context) {
    return {adviceOnIgnoredClusters(study), onOmittedVariables(study), onLateRecruitment(study),
            onResampledClusters(study, context.population.cohortSize)};
}

Advice adviceOnFewAllocations(const Plan& plan, size_t scenario, const Indices& designs) {
    Advice point{.topic = "A design has too few allocations",
                 .rule = "With S allocations, no re-randomization p-value is below 1/S. With equal arms, no two-sided "
                         "one is below 2/S.",
                 .source = ownReasoning,
                 .remedy = "Keep a larger share of the allocations, use fewer strata, or add clusters.",
                 .isWarning = true};
    for (const std::uint32_t design : designs) {
        if (const std::optional<FewAllocations> few = tooFewAllocationsOf(plan, {scenario, design})) {
            point.findings.push_back(
                fmt::format("{} can give {:.0f} allocations, so its p-value is never below {:.2g}.",
                            inQuotes(plan.study.designs[design].name), few->count, few->leastP));
        }
    }
    return point;
}

} // namespace evenhand
