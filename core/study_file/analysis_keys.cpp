#include "core/base/limits.h"
#include "core/base/translation.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "core/study_file/study_keys.h"
#include "core/tables/cell_text.h"

#include <algorithm>
#include <fmt/format.h>

namespace evenhand {
namespace {

using enum Presence;

std::optional<std::string> checkAlpha(double alpha) {
    if (alpha > 0 && alpha < 0.5) {
        return std::nullopt;
    }
    return fmt::format("Alpha must be above 0 and below 0.5, not {}. For 5%, write 0.05.", alpha);
}

Rule marginRule(const EstimateScale& scale, const OutcomeKind& outcome) {
    if (scale.isRatio) {
        return within(0.001, 1000, fmt::format("The margin is on the scale of the {}, so it", scale.name));
    }
    if (outcome.mean.isShare) {
        return satisfying([](double margin) { return std::abs(margin) < 1; },
                          "The margin is a risk difference, so it must lie between -1 and 1. For 10 percentage points, "
                          "write 0.1 or -0.1.");
    }
    return outcome.effectRule("The margin's ");
}

void declareMargin(KeyVisitor& keys, Analysis& analysis, const TestKind& test, const Study& study) {
    const EstimateScale scale = analysis.test.empty() ? EstimateScale() : scaleOf(analysis, outcomeKindOf(study));
    Numbers usualMargins;
    for (const double multiple : {0.5, 0.75, 1.0, 1.25, 1.5}) {
        if (analysis.margin) {
            usualMargins.push_back(toDigits(scale.fromScale(multiple * scale.onScale(*analysis.margin)), 3));
        }
    }
    std::ranges::sort(usualMargins);
    usualMargins.erase(std::unique(usualMargins.begin(), usualMargins.end()), usualMargins.end());
    keys.add(
        analysis, &Analysis::margin,
        {.name = "margin",
         .applies = test.takesMargin || analysis.margin,
         .rule = marginRule(scale, outcomeKindOf(study)),
         .label = Text::tr("Margin"),
         .help = Text::tr("For non-inferiority: the effect under the null hypothesis. It is a difference or a ratio, "
                          "like the test's estimate, such as -0.1 for a risk difference or 1.3 for a hazard ratio."),
         .placeholder = Text::tr("none: superiority"),
         .sweep = {analysis.margin ? "margin" : "", usualMargins}});
}

/// The keys that only some tests have. One that is set stays visible, so that its error can be corrected.
void declareTestOptions(KeyVisitor& keys, Analysis& analysis, const TestKind& test, const Study& study) {
    const bool hasSeveralArms = armNames(study).size() > 2;
    keys.add(analysis, &Analysis::cluster,
             {.name = "cluster",
              .applies = (test.needsCluster && !study.clusters) || !analysis.cluster.empty(),
              .label = Text::tr("Random intercept"),
              .help = Text::tr("The factor, such as the centre, whose levels have random intercepts.")});
    keys.add(
        analysis, &Analysis::statistic,
        {.name = "statistic",
         .applies = test.takesStatistic || analysis.statistic != ModelStatistic::Wald,
         .words = keywords::statistic,
         .choiceLabels = {Text::tr("Wald"), Text::tr("Likelihood ratio"), Text::tr("Score")},
         .label = Text::tr("Statistic"),
         .help = Text::tr("The likelihood ratio and score tests stay valid when an arm has no events. The score test "
                          "is much the quickest to re-randomize. The estimate and its interval are always Wald's.")});
    keys.add(analysis, &Analysis::contrast,
             {.name = "contrast",
              .applies = test.takesContrast || analysis.contrast != MeanContrast::Difference,
              .words = keywords::contrast,
              .choiceLabels = {Text::tr("Difference"), Text::tr("Ratio"), Text::tr("Odds ratio")},
              .label = Text::tr("Contrast"),
              .help = Text::tr("How the arms' standardized rates or means are compared.")});
    declareMargin(keys, analysis, test, study);
    keys.add(analysis, &Analysis::allArms,
             {.name = "all_arms",
              .applies = (test.takesAllArms && hasSeveralArms) || analysis.allArms,
              .label = Text::tr("One model of all arms"),
              .help = Text::tr("Each comparison with control comes from one model of all arms, with its pooled "
                               "variance. Otherwise it uses the patients of its two arms alone.")});
    keys.add(
        analysis, &Analysis::multiplicity,
        {.name = "multiplicity",
         .applies = hasSeveralArms || analysis.multiplicity != Multiplicity::None,
         .words = keywords::multiplicity,
         .choiceLabels = {Text::tr("No adjustment"), Text::tr("Bonferroni"), Text::tr("Holm"), Text::tr("Dunnett")},
         .label = Text::tr("Multiplicity"),
         .help = Text::tr("Adjusts the p-values of the comparisons with control, so that the chance of any false "
                          "rejection is at most alpha.")});
}

} // namespace

Rule rerandomizationsRule() {
    return within(1, limits::rerandomizations, "The number of re-randomizations");
}

void declareAnalysisKeys(KeyVisitor& keys, Analysis& analysis, const Study& study) {
    static const Names testKeys = keysOf(testKinds());
    keys.add(analysis, &Analysis::name,
             {.name = "name",
              .presence = AlwaysWritten,
              .affects = Affects::Nothing,
              .label = Text::tr("Analysis name"),
              .help = Text::tr("The name in charts and tables.")});
    keys.add(analysis, &Analysis::test,
             {.name = "test", .type = KeyType::Choice, .presence = Required, .words = testKeys});
    // If the test is missing, reading continues with the first kind of test, so that a misspelt key can be reported.
    const TestKind& test = analysis.test.empty() ? testKinds().front() : testKindOf(analysis);
    if (keys.fileLacks("name")) {
        analysis.name = test.name;
    }
    keys.add(analysis, &Analysis::strata,
             {.name = "strata",
              .presence = AlwaysWritten,
              .label = Text::tr("Stratify by"),
              .help = Text::tr("Patients are compared only within each combination of these factors' levels.")});
    keys.add(analysis, &Analysis::covariates,
             {.name = "covariates",
              .presence = AlwaysWritten,
              .applies = test.takesCovariates,
              .label = Text::tr("Adjust for"),
              .help = Text::tr("Each level of a factor gets a term in the model, and a numeric covariate gets one "
                               "linear term. Adding the recruiter's guess "
                               "corrects for selection bias.")});
    keys.add(analysis, &Analysis::alpha,
             {.name = "alpha",
              .presence = AlwaysWritten,
              .rule = checkAlpha,
              .label = Text::tr("Alpha"),
              .help = Text::tr("The test rejects when its p-value is at most this."),
              .sweep = {"test_alpha", {0.005, 0.01, 0.025, 0.05, 0.1}},
              .isShare = true});
    keys.add(analysis, &Analysis::sides,
             {.name = "sides",
              .presence = AlwaysWritten,
              .rule = within(1, 2, "The number of sides"),
              .choiceLabels = {Text::tr("One-sided"), Text::tr("Two-sided")},
              .label = Text::tr("Sides"),
              .help = Text::tr("A one-sided test rejects only for benefit.")});
    keys.add(analysis, &Analysis::rerandomizations,
             {.name = "rerandomizations",
              .rule = rerandomizationsRule(),
              .label = Text::tr("Re-randomizations"),
              .help = Text::tr("Allocate the same patients again this many times, by the same design, to get the "
                               "p-value. Leave it empty for the asymptotic test."),
              .placeholder = Text::tr("none: asymptotic"),
              .sweep = {analysis.rerandomizations ? "rerandomizations" : "", {19, 39, 99, 199, 499}}});
    keys.add(analysis, &Analysis::ties,
             {.name = "ties",
              .presence = AlwaysWritten,
              .applies = test.takesTies,
              .words = keywords::ties,
              .choiceLabels = {Text::tr("Efron"), Text::tr("Breslow")},
              .label = Text::tr("Tied times"),
              .help = Text::tr("Efron's rule is R's default, and Breslow's is SAS's.")});
    const Numbers misrecorded = misrecordingOf(study.population);
    keys.add(analysis, &Analysis::levels,
             {.name = "levels",
              .applies = std::ranges::any_of(misrecorded, [](double chance) { return chance > 0; }),
              .words = keywords::levelsUsed,
              .choiceLabels = {Text::tr("As recorded at randomization"), Text::tr("The true ones")},
              .label = Text::tr("Levels"),
              .help = Text::tr("Which levels the strata and covariates use where some were recorded wrongly.")});
    declareTestOptions(keys, analysis, test, study);
    keys.add(analysis, &Analysis::useTicked, {.name = "use_ticked", .affects = Affects::Nothing});
}

void declareStoppingKeys(KeyVisitor& keys, Stopping& stopping) {
    keys.add(stopping, &Stopping::at,
             {.name = "at",
              .presence = Required,
              .rule = satisfying([](double share) { return share >= 0.01 && share <= 0.99; },
                                 "An interim analysis must be at a share from 0.01 to 0.99. For 50%, write 0.5. Do not "
                                 "list the final analysis."),
              .label = Text::tr("Looks at"),
              .help = Text::tr("The shares of the target of events at which a survival trial is analyzed early. For "
                               "other outcomes, they are shares of the patients."),
              .sweep = {stopping.at.size() == 1 ? "interim_at" : "",
                        {0.3, 0.4, 0.5, 0.6, 0.7, 0.8},
                        Text::tr("Share at the interim look")}});
    keys.add(stopping, &Stopping::spending,
             {.name = "spending",
              .presence = AlwaysWritten,
              .words = keywords::spending,
              .choiceLabels = {Text::tr("O'Brien-Fleming type"), Text::tr("Pocock type")},
              .label = Text::tr("Alpha spending"),
              .help = Text::tr("O'Brien-Fleming bounds keep most of alpha for the final analysis. Pocock bounds stop "
                               "early more often, and need a larger trial.")});
    keys.add(
        stopping, &Stopping::futility,
        {.name = "futility",
         .rule = within(-20, 20, "A futility bound"),
         .label = Text::tr("Futility below z"),
         .help = Text::tr("One z for each interim look, positive for benefit, such as 0, 0.5. The trial stops below "
                          "it. The efficacy bounds do not rely on it."),
         .placeholder = Text::tr("never"),
         .sweep = {stopping.futility.empty() ? "" : "futility", {-1, -0.5, 0, 0.5, 1}, Text::tr("Futility bound")}});
}

} // namespace evenhand
