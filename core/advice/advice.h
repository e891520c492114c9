#pragma once

#include "core/editing/consequences.h"
#include "core/population/profile.h"
#include <functional>

namespace evenhand {

/// An edit that follows a point of advice.
struct AdvisedEdit {
    std::string label;
    Edit<> apply;
};

/// A remark on a study that is valid, but may give misleading results or use a poor design. It never stops a run.
struct Advice {
    std::string topic;
    std::string rule;
    std::string source;
    std::string remedy;
    Names findings;                  ///< With the study's own numbers: one per design or analysis concerned.
    std::optional<AdvisedEdit> edit; ///< Absent if only the user can decide what to change.
    /// The simulated trials do not follow the stated plan, or their power is wrong. Every document must say so.
    bool isWarning = false;
    std::vector<size_t> scenarioOfFinding; ///< Empty if the findings hold in every scenario.

    void addFinding(size_t scenario, std::string finding);
    /// Formats the advice as several lines of plain text.
    std::string text() const;
};

/// The advice that concerns a scenario, each point with only the findings that do.
std::vector<Advice> adviceIn(std::vector<Advice> advice, size_t scenario);

std::vector<Advice> warningsAmong(std::vector<Advice> advice);

struct AdviceContext {
    const PopulationProfile& population;

    /// The scenario with the fewest patients, which is the first to break a rule on numbers of patients.
    const Scenario& smallest;

    std::optional<double> eventShare; ///< Empty if the outcome has no events.
};

/// Returns the advice on a study, which must be valid. Advice on the validity of the results comes first.
std::vector<Advice> adviceFor(const Study& study, const AdviceContext& context);

/// These return an edit that changes each of the designs or analyses with these names.
AdvisedEdit editOfDesigns(std::string label, Names names, std::function<void(Design&, const Study&)> change);
AdvisedEdit editOfAnalyses(std::string label, Names names, std::function<void(Analysis&, const Study&)> change);

/// These are the parts of `adviceFor`. They also return the advice that has no findings.
std::vector<Advice> adviceOnInference(const Study& study, const AdviceContext& context);
std::vector<Advice> adviceOnRecruitment(const Study& study);
std::vector<Advice> adviceOnHypotheses(const Study& study);
/// The part of that which also applies to a real trial.
std::vector<Advice> adviceOnMargins(const Study& study);
std::vector<Advice> adviceOnDesigns(const Study& study, const AdviceContext& context);

/// For a cluster trial, these take the place of the advice on inference and on designs.
std::vector<Advice> adviceOnClusters(const Study& study, const AdviceContext& context);
Advice adviceOnIgnoredClusters(const Study& study);

/// Returns the size of the cohort from which a trial draws patients and their outcomes with replacement.
/// Returns 0 if no patient can be drawn twice.
size_t resampledCohortSize(const Study& study, size_t cohortSize);

} // namespace evenhand
