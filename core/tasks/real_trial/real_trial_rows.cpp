#include "core/tasks/real_trial/real_trial.h"

#include <cmath>

namespace evenhand {

std::vector<ResultRow> RealTrialReport::rows() const {
    std::vector<ResultRow> all;
    const auto observed = [](double value) { return Value{value, 0, 1, Source::Observed}; };
    const auto n = static_cast<int>(patients);
    const auto addTest = [&](const RealComparison& comparison, const std::string& design, const Value& pValue,
                             const Value& unadjusted) {
        const auto add = [&](const char* measure, const Value& value) {
            all.push_back({"observed", n, design, comparison.analysis, measure, comparison.arm, value});
        };
        const TestResult& test = comparison.test;
        add("statistic", observed(test.statistic));
        add("p_value", pValue);
        if (comparison.setup.adjustsForMultiplicity()) {
            add("unadjusted_p_value", unadjusted);
        }
        if (comparison.setup.estimates()) {
            add("estimate", observed(test.estimate));
            add("se", observed(test.standardError));
            const Interval interval = confidenceIntervalOf(test, comparison.setup);
            add("lower", observed(interval.lower));
            add("upper", observed(interval.upper));
            add("failed", observed(std::isnan(test.estimate)));
        } else if (comparison.setup.canFail()) {
            add("failed", observed(!test.informative));
        }
        add("patients", observed(static_cast<double>(comparison.patients)));
        if (comparison.clusters) {
            add("clusters", observed(static_cast<double>(*comparison.clusters)));
        }
        if (comparison.events) {
            add("events", observed(static_cast<double>(*comparison.events)));
        }
    };
    for (const RealComparison& comparison : comparisons) {
        if (comparison.isAsymptotic) {
            addTest(comparison, "", observed(comparison.asymptoticP),
                    observed(asymptoticPValue(comparison.test, comparison.setup)));
        }
        if (comparison.reference) {
            addTest(comparison, comparison.design, comparison.rerandomizedP, comparison.reference->pValue);
        }
    }
    const Names names = armNames(study);
    for (size_t arm = 0; arm < names.size(); ++arm) {
        const auto size = static_cast<double>(std::ranges::count(arms, arm));
        all.push_back({"observed", n, "", "", "arm_size", names[arm], observed(size)});
    }
    if (audit) {
        all.push_back({"observed", n, audit->design.design.name, "", "conforms", "", observed(audit->conforms())});
    }
    all.push_back({"observed", n, "", "", "selection_bias_chi_squared", "", observed(selectionBias.chiSquared)});
    all.push_back({"observed", n, "", "", "selection_bias_p_value", "", observed(selectionBias.pValue)});
    all.push_back({"observed", n, "", "", "selection_bias_estimate", "", observed(selectionBias.size)});
    return all;
}

} // namespace evenhand
