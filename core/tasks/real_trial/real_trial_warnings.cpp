#include "core/tasks/real_trial/real_trial_warnings.h"

#include "core/base/problem.h"
#include "core/tasks/audit/audit_words.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// A sentence for each arm whose outcomes allow no finite estimate.
std::string sentencesOnExtremeArms(const std::vector<ArmCount>& arms, const OutcomeKind& outcome) {
    std::string text;
    for (const ArmCount& arm : arms) {
        if (arm.patients == 0) {
            text += fmt::format(" No patient of the arm {} can be used.", inQuotes(arm.name));
        } else if (arm.events == size_t{0}) {
            text += fmt::format(" The arm {} has no {}s.", inQuotes(arm.name), outcome.eventName);
        } else if (outcome.mean.isShare && arm.events == arm.patients) {
            text += fmt::format(" Every patient of the arm {} responds.", inQuotes(arm.name));
        }
    }
    return text;
}

std::string usualCauseOf(const AnalysisSetup& setup) {
    if (!setup.outcome->hasLinearModel) {
        return " The arms' outcomes may be wholly separated.";
    }
    return setup.scale.isRatio ? " A ratio needs positive means."
                               : " The covariates may determine the arm, or leave no degrees of freedom.";
}

} // namespace

std::string warningOnContradiction(const Audit& audit) {
    const std::string design = inQuotes(audit.design.design.name);
    std::string cause = conclusionOf(audit);
    if (!audit.impossible.empty()) {
        const size_t patient = audit.impossible.front();
        cause = fmt::format("The observed sequence could not have come from {}: patient {} (line {} of the file) could "
                            "not have been given {}.",
                            design, patient + 1, audit.log.lines[patient],
                            inQuotes(audit.armNames[audit.log.arms[patient]]));
    }
    return fmt::format(
        "Do not rely on a re-randomization p-value under {}. {} Check the design and the ratio, and that "
        "the rows are complete and in order of entry.",
        design, cause);
}

Names warningsOn(const RealComparison& comparison, const std::vector<ArmCount>& arms) {
    const TestResult& test = comparison.test;
    const TestKind& kind = *comparison.setup.kind;
    const std::string subject = comparison.arm.empty()
                                    ? comparison.analysis
                                    : fmt::format("{}, {} against {}", comparison.analysis, inQuotes(comparison.arm),
                                                  inQuotes(arms.front().name));
    const std::string causes = sentencesOnExtremeArms(arms, *comparison.setup.outcome);
    Names warnings;
    for (const std::string& covariate : test.droppedTerms) {
        warnings.push_back(
            fmt::format("{}: the covariate {} was dropped. It is constant within every stratum, or the other "
                        "covariates determine it.",
                        subject, inQuotes(covariate)));
    }
    if (test.replacesWald) {
        warnings.push_back(
            fmt::format("{}: the test of all arms is the likelihood ratio test, because Wald's test needs a "
                        "finite estimate for every arm.{}",
                        subject, causes));
    } else if (test.informative && comparison.setup.estimates() && std::isnan(test.estimate)) {
        warnings.push_back(
            fmt::format("{}: there is no finite estimate, but this statistic needs none.{}", subject, causes));
    } else if (!test.informative && kind.takesCovariates && kind.estimates) {
        warnings.push_back(fmt::format(
            "{}: there is no finite estimate, so p is 1.{} A {}score or rank test needs no estimate.", subject,
            causes.empty() ? usualCauseOf(comparison.setup) : causes, kind.takesStatistic ? "likelihood ratio, " : ""));
    } else if (!test.informative && kind.takesCovariates && !kind.takesRepeatedMeasures) {
        warnings.push_back(fmt::format("{}: the statistic has no positive variance, so p is 1.{} There may be too few "
                                       "events for these covariates.",
                                       subject, causes));
    } else if (!test.informative) {
        warnings.push_back(fmt::format("{}: the data hold no information on the arms, so p is 1.{}", subject, causes));
    }
    return warnings;
}

} // namespace evenhand
