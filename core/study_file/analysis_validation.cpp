#include "core/study_file/analysis_validation.h"
#include "core/base/limits.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"

namespace evenhand {
namespace {

/// "Use "Cox"." with the tests that have the capability and suit the outcome.
std::string remedyWith(bool TestKind::*capability, const Study& study) {
    Names names;
    for (const TestKind& test : testKinds()) {
        if (test.*capability && !refusalIn(study, test)) {
            names.push_back(inQuotes(test.name));
        }
    }
    return names.empty() ? "Remove it." : fmt::format("Remove it, or use {}.", fmt::join(names, " or "));
}

void checkMargin(Checker& check, const Study& study, const Analysis& analysis, const std::string& place) {
    if (!check.require(testKindOf(analysis).takesMargin, place + ".margin",
                       "This test cannot shift its null hypothesis to a margin. " +
                           remedyWith(&TestKind::takesMargin, study))) {
        return;
    }
    check.require(analysis.statistic == ModelStatistic::Wald, place + ".margin",
                  "The likelihood ratio and score tests cannot take a margin. Use the Wald statistic.");
}

void checkCluster(Checker& check, const Study& study, const Analysis& analysis, const std::string& place) {
    if (study.clusters) {
        check.require(analysis.cluster.empty() || analysis.cluster == study.clusters->column, place,
                      "In a cluster trial, the mixed model's random intercepts are the clusters'. Remove this factor.");
        return;
    }
    if (!testKindOf(analysis).needsCluster) {
        check.require(analysis.cluster.empty(), place,
                      "This test has no random intercept. " + remedyWith(&TestKind::needsCluster, study));
        return;
    }
    check.require(
        !analysis.cluster.empty(), place,
        "Name the factor whose levels have random intercepts, such as the centre. With none, use the linear model.");
    check.require(!contains(analysis.covariates, analysis.cluster), place,
                  inQuotes(analysis.cluster) +
                      " cannot have both fixed and random effects. Remove it from the covariates.");
}

void checkStopping(Checker& check, const Study& study) {
    constexpr double leastGap = 0.01 - 1e-9;
    const Stopping& stopping = *study.stopping;
    check.require(!stopping.at.empty(), "stopping.at",
                  "There is no interim look. Give one, such as 0.5, or remove the stopping rule.");
    check.atMost(stopping.at.size(), limits::interimAnalyses, "stopping.at", "interim looks");
    const auto tooClose = [](double one, double next) { return next - one < leastGap; };
    check.require(std::ranges::adjacent_find(stopping.at, tooClose) == stopping.at.end(), "stopping.at",
                  "List the looks in increasing order, at least 0.01 apart.");
    check.require(
        stopping.futility.empty() || stopping.futility.size() == stopping.at.size(), "stopping.futility",
        fmt::format(
            "The list has {} for {}. Give one for each, or none. A very low one, such as -10, never stops a trial.",
            counted(stopping.futility.size(), "futility bound"), counted(stopping.at.size(), "interim look")));
    if (!check.require(
            study.outcome && !study.analyses.empty(), "stopping",
            R"(A trial stops by the result of an analysis. Add an outcome and an analysis. To see only the balance on the way, use "looks".)")) {
        return;
    }
    check.require(
        !timingIn(study.outcome) || timingOf(study.outcome).targetEvents, "stopping",
        R"(A survival trial's looks come at shares of its events. Give the final number of events ("target_events") under Outcome and timing.)");
    check.require(armNames(study).size() == 2, "stopping",
                  "A stopping rule needs two arms, because Evenhand does not drop single arms. Simulate one arm "
                  "against control, with that comparison's share of alpha.");
}

} // namespace

void checkTestOptions(Checker& check, const Study& study, const Analysis& analysis, const std::string& place) {
    const TestKind& test = testKindOf(analysis);
    check.require(test.takesTies || analysis.ties == Ties::Efron, place + ".ties",
                  "Only the Cox model has a choice of tie rule. Remove it.");
    check.require(test.takesStatistic || analysis.statistic == ModelStatistic::Wald, place + ".statistic",
                  "This test has no choice of statistic. " + remedyWith(&TestKind::takesStatistic, study));
    check.require(test.takesContrast || analysis.contrast == MeanContrast::Difference, place + ".contrast",
                  "This test has no choice of contrast. " + remedyWith(&TestKind::takesContrast, study));
    check.require(!test.takesContrast || analysis.contrast != MeanContrast::OddsRatio ||
                      outcomeKindOf(study).mean.isShare,
                  place + ".contrast", "A measurement has no odds. Use the difference.");
    check.require(test.takesAllArms || !analysis.allArms, place + ".all_arms",
                  "This test fits no model of all arms. " + remedyWith(&TestKind::takesAllArms, study));
    check.require(!test.isExact || analysis.multiplicity != Multiplicity::Dunnett, place + ".multiplicity",
                  "Dunnett's test relies on the normal or t distribution. With an exact test, use Holm's.");
    if (const auto reason = whyNotRerandomized(analysis, outcomeKindOf(study)); reason && analysis.rerandomizations) {
        check.problems.push_back({place + ".rerandomizations", *reason});
    }
    const bool usesBlocks = contains(analysis.covariates, "block") && !contains(factorNames(study), "block") &&
                            !contains(covariateNames(study.population), "block");
    check.require((test.takesBlocks && !outcomeKindOf(study).strataAreTerms) || !usesBlocks, place + ".covariates",
                  "This test cannot adjust for the blocks. Adjust for the order of entry instead.");
    checkCluster(check, study, analysis, place + ".cluster");
    if (analysis.margin) {
        checkMargin(check, study, analysis, place);
    }
}

void checkSimulatedAnalyses(Checker& check, const Study& study) {
    const bool hasNoOrigin = (statesOutcome(study) || study.clusters) && !outcomeKindOf(study).isRatio;
    for (size_t i = 0; i < study.analyses.size(); ++i) {
        check.require(
            !hasNoOrigin || study.analyses[i].contrast != MeanContrast::RatioOfMeans,
            placeOf("analyses", i) + ".contrast",
            "A model's measurements are centred near 0, so a ratio of their means has no meaning. Use the difference.");
    }
    if (study.stopping) {
        checkStopping(check, study);
    }
}

} // namespace evenhand
