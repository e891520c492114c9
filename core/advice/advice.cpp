#include "core/advice/advice.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {

std::string Advice::text() const {
    return fmt::format("{}\n  {}\n  Rule: {}\n  Source: {}\n  Remedy: {}", topic, fmt::join(findings, "\n  "), rule,
                       source, remedy);
}

void Advice::addFinding(size_t scenario, std::string finding) {
    scenarioOfFinding.push_back(scenario);
    findings.push_back(std::move(finding));
}

std::vector<Advice> adviceIn(std::vector<Advice> advice, size_t scenario) {
    for (Advice& point : advice) {
        Names kept;
        for (size_t i = 0; i < point.findings.size(); ++i) {
            if (point.scenarioOfFinding.empty() || point.scenarioOfFinding[i] == scenario) {
                kept.push_back(point.findings[i]);
            }
        }
        point.findings = kept;
        point.scenarioOfFinding.clear();
    }
    std::erase_if(advice, [](const Advice& point) { return point.findings.empty(); });
    return advice;
}

std::vector<Advice> warningsAmong(std::vector<Advice> advice) {
    std::erase_if(advice, [](const Advice& point) { return !point.isWarning; });
    return advice;
}

std::vector<Advice> adviceFor(const Study& study, const AdviceContext& context) {
    std::vector<Advice> advice = adviceOnHypotheses(study);
    if (study.clusters) {
        std::ranges::move(adviceOnClusters(study, context), std::back_inserter(advice));
    } else {
        std::ranges::move(adviceOnInference(study, context), std::back_inserter(advice));
        std::ranges::move(adviceOnRecruitment(study), std::back_inserter(advice));
        std::ranges::move(adviceOnDesigns(study, context), std::back_inserter(advice));
    }
    std::erase_if(advice, [](const Advice& point) { return point.findings.empty(); });
    return advice;
}

namespace {

template <typename Item>
AdvisedEdit editOfNamed(std::string label, std::vector<Item> Study::*items, Names names,
                        std::function<void(Item&, const Study&)> change) {
    return {std::move(label), [items, names = std::move(names), change = std::move(change)](Study& study) {
                for (Item& item : study.*items) {
                    if (contains(names, item.name)) {
                        change(item, study);
                    }
                }
            }};
}

} // namespace

AdvisedEdit editOfDesigns(std::string label, Names names, std::function<void(Design&, const Study&)> change) {
    return editOfNamed(std::move(label), &Study::designs, std::move(names), std::move(change));
}

AdvisedEdit editOfAnalyses(std::string label, Names names, std::function<void(Analysis&, const Study&)> change) {
    return editOfNamed(std::move(label), &Study::analyses, std::move(names), std::move(change));
}

} // namespace evenhand
