#include "core/engine/real_trial.h"

#include "core/allocation/catalogue.h"
#include "core/inference/analyses.h"
#include "core/population/cohort.h"
#include "core/study/validation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

class RealTrial {
public:
    RealTrial(const Study& study, const Cohort& cohort)
        : study_(study), cohort_(cohort), factors_(factorNames(study.population)), patients_(cohort.allPatients()),
          data_(patients_, cohort.outcomes, neverCancelled_), report_{{}, cohort.notes} {}

    RealTrialReport analyze() {
        std::vector<AnalysisSetup> setups;
        for (const Analysis& analysis : study_.analyses) {
            setups.push_back(setupOf(analysis, factors_));
        }
        checkModelSizes(setups, cohort_.levelCounts());
        for (size_t i = 0; i < setups.size(); ++i) {
            const std::string& name = study_.analyses[i].name;
            const TestResult test = setups[i].kind->bind(data_, setups[i])->apply(cohort_.arms);
            addNotes(name, setups[i], test);
            if (setups[i].rerandomizations == 0) {
                addRows(name, "", setups[i], test, observed(asymptoticPValue(test, setups[i].sides)));
                continue;
            }
            for (size_t design = 0; design < study_.designs.size(); ++design) {
                addRows(name, study_.designs[design].name, setups[i], test, rerandomizedPValue(setups[i], design));
            }
        }
        return std::move(report_);
    }

private:
    static Value observed(double value) { return {value, 0, 1, Source::Observed}; }

    Ratio ratio() const {
        Ratio first = ratioOf(study_, study_.scenarios.empty() ? Scenario() : study_.scenarios.front());
        for (size_t i = 0; i < study_.scenarios.size(); ++i) {
            if (ratioOf(study_, study_.scenarios[i]) != first) {
                throw InputError(placeOf("scenarios", i) + ".ratio",
                                 "The scenarios differ in their ratio. To re-randomize the real trial, keep only the "
                                 "ratio that it used.");
            }
        }
        return first;
    }

    Value rerandomizedPValue(const AnalysisSetup& analysis, size_t index) const {
        const Design& design = study_.designs[index];
        const Allocator procedure =
            allocatorFor(study_, index, {ratio(), static_cast<int>(cohort_.size), cohort_.levelCounts()});
        const Reallocation reallocation{procedure, designStreamKey(study_.seed, "real trial", design)};
        return shareOf(applyAnalyses({analysis}, data_, cohort_.arms, reallocation).front().pValue,
                       analysis.rerandomizations);
    }

    void addNotes(const std::string& name, const AnalysisSetup& setup, const TestResult& test) {
        for (const size_t factor : test.droppedCovariates) {
            report_.notes.push_back(
                fmt::format("{}: the covariate {} was dropped. It is constant within every stratum, "
                            "or the other covariates determine it.",
                            name, inQuotes(factors_[factor])));
        }
        if (!test.informative) {
            report_.notes.push_back(
                setup.kind->estimates
                    ? name + ": there is no finite estimate, so p is 1. An arm may have no events, or all its events "
                             "before the other's. The log-rank test still applies."
                    : name + ": no event has patients of both arms at risk, so p is 1.");
        }
    }

    void addRows(const std::string& name, const std::string& design, const AnalysisSetup& setup, const TestResult& test,
                 const Value& pValue) {
        const auto add = [&](const std::string& measure, const Value& value) {
            report_.rows.push_back({"observed", static_cast<int>(cohort_.size), design, name, measure, "", value});
        };
        add("statistic", observed(test.statistic));
        add("p_value", pValue);
        if (setup.kind->estimates) {
            add("estimate", observed(test.estimate));
            add("se", observed(test.standardError));
            add("lower", observed(test.estimate - setup.criticalValue * test.standardError));
            add("upper", observed(test.estimate + setup.criticalValue * test.standardError));
            add("failed", observed(std::isnan(test.estimate)));
        }
        add("patients", observed(static_cast<double>(cohort_.size)));
        add("events", observed(static_cast<double>(std::ranges::count(cohort_.outcomes.event, 1))));
    }

    const Study& study_;
    const Cohort& cohort_;
    Names factors_;
    Patients patients_;
    Cancellation neverCancelled_;
    TrialData data_;
    RealTrialReport report_;
};

} // namespace

RealTrialReport analyzeRealTrial(const Study& study) {
    if (Problems problems = validate(study, Purpose::AnalyzeRealTrial); !problems.empty()) {
        throw InputError(std::move(problems));
    }
    const auto& file = std::get<FilePopulation>(study.population);
    const Cohort cohort = makeCohort(readTable(file.file), file);
    return RealTrial(study, cohort).analyze();
}

} // namespace evenhand
