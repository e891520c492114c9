#include "ui/charts/comparison/chart_kinds.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/chart_builder.h"

#include <algorithm>

namespace evenhand {

namespace {

size_t scenarioIn(const Plan& plan, const Selection& selection) {
    return chosen(Control::Scenario, plan, selection)->index;
}

bool hasPower(const Plan& plan, const Selection& selection) {
    const std::optional<ControlChoice> test = chosen(Control::MainTest, plan, selection);
    return test && plan.isPower(scenarioIn(plan, selection), test->measure);
}

bool hasTypeIError(const Plan& plan, const Selection& selection) {
    const std::optional<ControlChoice> test = chosen(Control::MainTest, plan, selection);
    return test && plan.nullScenarioOf(scenarioIn(plan, selection), test->measure);
}

bool hasSeveralTests(const Plan& plan, const Selection& /*selection*/) {
    return plan.analyses.size() > 1;
}

bool hasPairsOfTests(const Plan& plan, const Selection& /*selection*/) {
    return !rerandomizedPairs(plan).empty();
}

bool hasSeveralArms(const Plan& plan, const Selection& /*selection*/) {
    return plan.findMeasure({measure_keys::anyRejection}).has_value();
}

bool hasEstimates(const Plan& plan, const Selection& /*selection*/) {
    return !choicesOf(Control::Estimator, plan).empty();
}

bool hasSequenceLevels(const Plan& plan, const Selection& selection) {
    return plan.scenarios[scenarioIn(plan, selection)].hasSequenceLevels;
}

bool hasCovariates(const Plan& plan, const Selection& /*selection*/) {
    return !covariateNames(plan.study.population).empty() && !judgesMeans(plan.study);
}

bool isJudgedByMeans(const Plan& plan, const Selection& /*selection*/) {
    return judgesMeans(plan.study);
}

bool isSequential(const Plan& plan, const Selection& /*selection*/) {
    return !allocatesAtOnce(plan.study);
}

bool hasOwnClusters(const Plan& plan, const Selection& selection) {
    return plan.cells[plan.indexOf({scenarioIn(plan, selection), 0})].hasFixedUnits;
}

bool hasScores(const Plan& plan, const Selection& selection) {
    return hasOwnClusters(plan, selection) && std::ranges::any_of(plan.study.designs, [](const Design& design) {
               return methodOf(design).takesMeanLimits;
           });
}

/// With equal arms, every design gives every position an equal chance.
bool hasUnequalRatio(const Plan& plan, const Selection& selection) {
    const Ratio& ratio = plan.scenarios[scenarioIn(plan, selection)].ratio;
    return ratioSum(ratio) > std::ssize(ratio) && isSequential(plan, selection);
}

bool hasLooks(const Plan& plan, const Selection& selection) {
    const size_t n = plan.scenarios[scenarioIn(plan, selection)].n;
    return std::ranges::any_of(plan.study.looks, [n](double look) { return patientsAtLook(look, n) <= n; });
}

bool hasHiddenCovariates(const Plan& plan, const Selection& /*selection*/) {
    return !plan.study.hiddenCovariates.streams.empty();
}

bool hasSeveralDesigns(const Plan& plan, const Selection& /*selection*/) {
    return plan.study.designs.size() > 1;
}

bool hasTradeOff(const Plan& plan, const Selection& selection) {
    return hasSeveralDesigns(plan, selection) && isSequential(plan, selection);
}

bool hasRecruitment(const Plan& plan, const Selection& selection) {
    return plan.scenarios[scenarioIn(plan, selection)].recruitment.has_value();
}

bool hasStopping(const Plan& plan, const Selection& /*selection*/) {
    return plan.study.stopping.has_value();
}

Chart chartBy(void (*build)(ChartBuilder&), const Results& results, const Selection& selection) {
    ChartBuilder builder(results, selection);
    build(builder);
    builder.describeStudy();
    return std::move(builder.chart);
}

} // namespace

const std::vector<ChartKind>& chartKinds() {
    using enum Control;
    static const QString power = Text::tr("Power");
    static const QString bias = Text::tr("Bias");
    static const QString guessing = Text::tr("Predictability");
    static const QString balance = Text::tr("Balance");
    static const QString allocations = Text::tr("Allocations");
    static const QString tradeOff = Text::tr("Trade-off");
    static const QString recruitment = Text::tr("Recruitment");
    static const QString stopping = Text::tr("Stopping");
    static const std::vector<ChartKind> kinds{
        {Text::tr("Summary"), Text::tr("Summary"), buildSummary, {Scenario, MainTest, Imbalance}},
        {power, Text::tr("Power"), buildPowerBySize, {Series, MainTest}, hasPower, true},
        {power, Text::tr("Type I error"), buildTypeIErrors, {Series, MainTest}, hasTypeIError, true},
        {power, Text::tr("By analysis"), buildPowerByAnalysis, {Scenario}, hasSeveralTests},
        {power,
         Text::tr("Asymptotic against re-randomization"),
         buildPowerScatter,
         {Scenario, TestPair},
         hasPairsOfTests},
        {power, Text::tr("At least one arm"), buildAnyRejection, {Scenario}, hasSeveralArms},
        {bias, Text::tr("Error of the estimate"), buildBias, {Series, Estimator}, hasEstimates, true},
        {bias,
         Text::tr("Type I error by sequence"),
         buildSequenceLevels,
         {Scenario, Analysis},
         hasSequenceLevels,
         true},
        {bias, Text::tr("Map of selection bias and trend"), buildBiasMap, {Scenario, OneDesign}, hasSequenceLevels},
        {guessing, Text::tr("Right guesses"), buildGuessMeans, {Series}, isSequential},
        {guessing, Text::tr("From trial to trial"), buildGuessBoxes, {Series}, isSequential},
        {guessing, Text::tr("Index and forced assignments"), buildForcing, {Scenario}, isSequential},
        {guessing, Text::tr("As the trial grows"), buildPredictabilityCourse, {Scenario, OneDesign}, isSequential},
        {balance, Text::tr("Means of the variables"), buildVariableBalance, {Scenario}, isJudgedByMeans},
        {balance, Text::tr("Usual and worst"), buildUsualAndWorstImbalance, {Series}},
        {balance, Text::tr("Distributions"), buildBalanceDistribution, {Scenario, Balance}, nullptr, true},
        {balance, Text::tr("Chance of a large imbalance"), buildExceedance, {Scenario, Balance}, nullptr, true},
        {balance, Text::tr("Numeric covariates"), buildCovariateBalance, {Scenario}, hasCovariates},
        {balance, Text::tr("On the way, margins and loss"), buildOtherImbalances, {Scenario}, isSequential},
        {balance, Text::tr("Against patient number"), buildImbalanceCourse, {Scenario, OneDesign}, isSequential},
        {balance,
         Text::tr("Allocation probability by position"),
         buildProbabilityCourse,
         {Scenario, CourseArm, OneDesign},
         hasUnequalRatio,
         true},
        {balance, Text::tr("At interim looks"), buildLooks, {Scenario}, hasLooks},
        {balance, Text::tr("Hidden covariates"), buildHiddenCovariates, {Scenario}, hasHiddenCovariates},
        {allocations, Text::tr("Scores and the cutoff"), buildScoreDistribution, {Scenario}, hasScores},
        {allocations, Text::tr("Clusters that share an arm"), buildSharedArms, {Scenario, Draw}, hasOwnClusters, true},
        {tradeOff, Text::tr("What balance costs"), buildSettingCurves, {Series, Imbalance}, isSequential},
        {tradeOff, Text::tr("Any two measures"), buildTradeOff, {Scenario, Across, Up}, hasTradeOff},
        {tradeOff, Text::tr("Classic plot"), buildClassicTradeOff, {Scenario}, hasTradeOff},
        {Text::tr("Differences"),
         Text::tr("Differences"),
         buildDifferences,
         {Scenario, Difference, Control::Reference},
         hasSeveralDesigns},
        {recruitment, Text::tr("Enrolment over time"), buildEnrolment, {Scenario}, hasRecruitment},
        {recruitment, Text::tr("Sizes of the centres"), buildCentreSizes, {Scenario}, hasRecruitment},
        {stopping, Text::tr("Bounds"), buildStoppingBounds, {Scenario, Analysis}, hasStopping, true},
        {stopping, Text::tr("Stops at each look"), buildStoppingShares, {Scenario, Analysis}, hasStopping, true},
        {stopping, Text::tr("Size and time at the stop"), buildSizeAtStop, {Scenario, Analysis}, hasStopping, true},
    };
    return kinds;
}

const ChartKind* firstViewOf(const QString& tab, const Plan& plan, const Selection& selection) {
    const auto first = std::ranges::find_if(
        chartKinds(), [&](const ChartKind& kind) { return kind.tab == tab && kind.appliesTo(plan, selection); });
    return first == chartKinds().end() ? nullptr : &*first;
}

Chart buildChart(const ChartKind& kind, const Results& results, const Selection& selection) {
    return kind.appliesTo(*results.plan, selection) ? chartBy(kind.build, results, selection) : Chart();
}

Chart buildChart(const QString& view, const Results& results, const Selection& selection) {
    return buildChart(*std::ranges::find(chartKinds(), view, &ChartKind::view), results, selection);
}

Chart buildCostsOfScenario(const Results& results, const Selection& selection) {
    return isSequential(*results.plan, selection) ? chartBy(buildSettingCurvesOfScenario, results, selection) : Chart();
}

} // namespace evenhand
