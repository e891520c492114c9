#pragma once

#include "core/base/names.h"
#include "core/study/decisions.h"
#include "core/tables/decimal_mark.h"

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <variant>
#include <vector>

namespace evenhand {

/// The allocation ratio: one whole number per arm, with control first.
using Ratio = std::vector<int>;

struct ModelFactor {
    std::string name;
    Names levels;
    Numbers weights;
    Numbers effects; ///< Per level, on the scale of a scenario's effect. Empty: none.
    bool centre = false;
    std::string from;       ///< The covariate that it divides into groups. Its weights are then not used.
    Numbers cuts;           ///< Of that covariate. A value equal to a cut goes to the upper level.
    double misrecorded = 0; ///< The chance that another level is entered at randomization.

    bool isPrognostic() const;
    bool operator==(const ModelFactor&) const = default;
};

enum class Distribution { Normal, Lognormal };

/// A numeric variable. The mean and the SD are those of its values, also if it is lognormal.
struct ModelCovariate {
    std::string name;
    double mean = 0;
    double sd = 1;
    Distribution distribution = Distribution::Normal;
    std::optional<double> effect; ///< Per SD above the mean, on the scale of a scenario's effect.
    bool operator==(const ModelCovariate&) const = default;
};

/// Synthetic patients. With no factors they are all alike.
struct ModelPopulation {
    std::string name;
    std::vector<ModelFactor> factors;
    double correlation = 0;
    std::optional<int> pool; ///< Each trial resamples its own cohort of this size.
    std::vector<ModelCovariate> covariates;
    bool operator==(const ModelPopulation&) const = default;
};

struct MergedLevel {
    std::string name;
    Names members;
    bool operator==(const MergedLevel&) const = default;
};

/// A column, or a new factor made of `parts`.
struct FileFactor {
    std::string name;
    Numbers cuts; ///< A value equal to a cut goes to the upper level. Empty: each value is a level.
    bool centre = false;
    std::vector<MergedLevel> merges; ///< Of the levels that the cuts or the parts give.
    bool missingIsLevel = false;
    std::vector<FileFactor> parts;
    std::optional<int>
        riskGroups;         ///< The parts make a risk score, cut into these. Absent: every combination is a level.
    double misrecorded = 0; ///< The chance that another level is entered at randomization.

    /// The columns that it reads.
    std::vector<FileFactor> columns() const { return parts.empty() ? std::vector{*this} : parts; }
    bool operator==(const FileFactor&) const = default;
};

struct Treatment {
    std::string column;
    Names arms; ///< The values to keep, control first.
    bool operator==(const Treatment&) const = default;
};

enum class Sampling { Model, WithoutReplacement, WithReplacement };

/// Real patients, one per row of a table.
struct FilePopulation {
    std::string name;
    std::string file;        ///< Absolute, or built in. Only the study file holds it as a relative path.
    std::string sheet;       ///< Ignored by a file that has no such parts, so that `--data` may name one.
    std::string fingerprint; ///< Of the table when its columns were chosen. Empty: not checked.
    std::string time;
    std::string timeFrom; ///< If named, this and `time` hold dates, and the time is the days between.
    std::string event;
    std::string response; ///< In place of the time and the event, for a normal or binary outcome.
    std::string patient;  ///< Names each row's patient, where a patient has several rows.
    Names eventValues;    ///< Of `event`, or of a binary `response`.
    std::optional<Treatment> treatment;
    std::vector<FileFactor> factors;
    Names strata;
    std::map<std::string, std::string> where;
    Sampling sampling = Sampling::Model;
    DecimalMark decimal = DecimalMark::Detect;
    std::string orderBy;                          ///< The column that gives the order of entry. Empty: the rows' order.
    std::optional<int> headerRow;                 ///< Absent: found by the reader.
    std::optional<int> lastRow;                   ///< If absent, the table ends before any totals and footnotes.
    std::optional<Names> missingValues;           ///< Absent: the format's usual ones.
    std::map<std::string, Names> missingByColumn; ///< In place of `missingValues`.
    Names covariates;                             ///< Columns that stay numbers.
    bool operator==(const FilePopulation&) const = default;
};

using Population = std::variant<ModelPopulation, FilePopulation>;

/// Centres that open over time and recruit at different rates: the Poisson-gamma model (Anisimov and Fedorov 2007).
struct CentreRecruitment {
    int centres = 1;
    int regions = 1;
    double opening = 0;             ///< Each centre opens at a uniform time from 0 to this.
    std::optional<double> rate;     ///< The mean of the centres' rates, in patients per unit of time.
    std::optional<double> duration; ///< The planned time to recruit the trial. It gives the rate.
    double rateCv = 0;              ///< The SD of the centres' rates, divided by their mean.
    double centreSd = 0;            ///< Of the centres' effects on the mean, the log odds or the log hazard.
    bool operator==(const CentreRecruitment&) const = default;
};

/// The factors that a `CentreRecruitment` adds after those of the population.
inline constexpr const char* centreFactor = "centre";
inline constexpr const char* regionFactor = "region";

struct WeibullBaseline {
    double median = 1;
    double shape = 1;
    bool operator==(const WeibullBaseline&) const = default;
};

struct PiecewiseBaseline {
    Numbers breaks;
    Numbers hazards; ///< One more than the breaks.
    bool operator==(const PiecewiseBaseline&) const = default;
};

using Baseline = std::variant<WeibullBaseline, PiecewiseBaseline>;

struct Censoring {
    Numbers followUp; ///< Uniform between two times. Empty: unlimited.
    double dropoutHazard = 0;
    bool operator==(const Censoring&) const = default;
};

/// When a survival trial's patients enter and when it is analyzed, in the unit of the survival times.
struct Timing {
    double accrual = 0; ///< Patients enter evenly over this period.
    std::optional<double> analysisTime;
    std::optional<double> targetEvents; ///< Below 1: a share of the patients.

    bool operator==(const Timing&) const = default;
};

enum class OutcomeType { Survival, Normal, Binary };
enum class EffectModel { Hazards, TimeScaling };
enum class BetterOutcome { Higher, Lower };

/// The patients whom the outcome's numbers and the scenarios' effects describe.
enum class StatedFor {
    Reference,   ///< Those whose variables have no effect. The effect and the SD are conditional on the variables.
    AllPatients, ///< All patients together, as in a protocol.
};

struct Outcome {
    OutcomeType type = OutcomeType::Survival;
    EffectModel effectModel = EffectModel::Hazards;
    std::optional<Baseline> baseline; ///< A file population supplies this and the censoring.
    Censoring censoring;
    Timing timing;
    double sd = 1;
    double controlRate = 0.5;
    StatedFor statedFor = StatedFor::Reference;
    BetterOutcome better = BetterOutcome::Higher; ///< Not for survival.
    double missing = 0;                           ///< The chance that a response is missing, completely at random.
    bool operator==(const Outcome&) const = default;
};

enum class Recruiter { Counting, Informed, Centre };
enum class TrendShape { Linear, Log, Step };

/// What makes patients better or worse apart from treatment. Sizes are on the scale of the mean, the log odds or the
/// negative log hazard.
struct Biases {
    double selection = 0;
    Recruiter recruiter = Recruiter::Counting;
    double recruiterError = 0; ///< The chance of enrolling the opposite kind of patient to the one intended.
    double trend = 0;
    TrendShape trendShape = TrendShape::Linear;
    std::optional<int> stepFrom; ///< Absent: the second half.
    double foreknowledge = 0;    ///< The chance that the recruiter finds out the next assignment.

    bool any() const { return selection != 0 || trend != 0; }
    bool operator==(const Biases&) const = default;
};

struct Scenario {
    std::string name;
    int n = 0;
    Numbers effect; ///< One for all experimental arms, or one each. Empty when there is no outcome.
    Ratio ratio;    ///< Empty: equal arms.
    Biases biases;
    bool operator==(const Scenario&) const = default;
};

using ParameterValue = std::variant<double, Numbers, std::string>;
using Parameters = std::map<std::string, ParameterValue, std::less<>>;

struct Design {
    std::string name;
    std::string method;
    Names factors;
    Parameters parameters;  ///< Those that were set; the catalogue supplies the rest.
    bool useTicked = false; ///< Ticking a factor in the window rewrites `factors`.
    int marker = 0;         ///< Picks the colour and shape in every chart.
    Names within;           ///< The procedure runs separately in each stratum of these factors.
    Names covariates;       ///< The numeric variables that it balances, if its method takes any.
    bool operator==(const Design&) const = default;
};

enum class Ties { Efron, Breslow };

/// Which levels an analysis uses where some were recorded wrongly at randomization.
enum class LevelsUsed { Recorded, True };

enum class ModelStatistic { Wald, LikelihoodRatio, Score };
enum class Multiplicity { None, Bonferroni, Holm, Dunnett };

/// How two arms' means or rates are compared.
enum class MeanContrast { Difference, RatioOfMeans, OddsRatio };

struct Analysis {
    std::string name;
    std::string test;
    Names strata;
    Names covariates; ///< Factors, or the words of `keywords::sequenceCovariate`.
    double alpha = 0.05;
    int sides = 2;
    std::optional<int> rerandomizations; ///< Absent: the asymptotic test.
    Ties ties = Ties::Efron;
    bool useTicked = false; ///< Ticking rewrites `covariates`, or `strata` for a test that takes no covariates.
    LevelsUsed levels = LevelsUsed::Recorded;
    std::optional<double> margin; ///< The effect under the null hypothesis: a difference or a ratio, like the estimate.
    ModelStatistic statistic = ModelStatistic::Wald;
    bool allArms = false; ///< One model of all arms gives each comparison with control.
    Multiplicity multiplicity = Multiplicity::None;
    MeanContrast contrast = MeanContrast::Difference;
    std::string cluster; ///< The factor whose levels have random intercepts.
    bool operator==(const Analysis&) const = default;
};

enum class Spending { OBrienFleming, Pocock };

/// Interim analyses at which a trial may stop.
struct Stopping {
    Numbers at; ///< Shares of the target of events, or of the patients. The final analysis is not listed.
    Spending spending = Spending::OBrienFleming;
    Numbers futility; ///< One z per interim analysis, positive for benefit. Empty: no stop for futility.
    bool operator==(const Stopping&) const = default;
};

/// What charts and reports compare an estimate with.
enum class BiasAgainst { Target, Effect };

enum class Stream { Independent, Drift, MovingAverage, RandomWalk };

/// Prognostic values that no design can see.
struct HiddenCovariates {
    std::vector<Stream> streams;
    double gap = 0.4; ///< The difference between the arms' means that counts as an imbalance.
    bool operator==(const HiddenCovariates&) const = default;
};

enum class ReferenceSet { Unconditional, Conditional, Exact };

/// Which patients an analysis of a real trial uses, where some lack a factor.
enum class CompleteCases {
    Shared,      ///< Those who have every factor that any analysis uses, so that the results can be compared.
    PerAnalysis, ///< Those who have its own factors.
};

/// How the trial in the data file was randomized, and how to re-randomize it.
struct RealTrial {
    std::string design; ///< If named, every analysis is also made by re-randomization under it.
    Ratio ratio;        ///< Empty: that of the scenarios.
    int rerandomizations = 15'000;
    ReferenceSet referenceSet = ReferenceSet::Unconditional;
    Recruiter recruiter = Recruiter::Counting;
    CompleteCases completeCases = CompleteCases::Shared;
    bool operator==(const RealTrial&) const = default;
};

/// Everything that decides a simulation's results. A Study may hold wrong values; `validate` finds them.
struct Study {
    std::string title;
    std::uint64_t seed = 1;
    int trials = 1000;
    Names arms; ///< Empty: see `armNames`.
    Population population;
    std::optional<CentreRecruitment> recruitment;
    std::optional<Outcome> outcome;
    Names tickedFactors;
    std::vector<Scenario> scenarios;
    std::vector<Design> designs;
    std::vector<Analysis> analyses;
    std::optional<Stopping> stopping;
    BiasAgainst biasAgainst = BiasAgainst::Target;
    std::optional<std::vector<Names>> balance; ///< Absent: see `balanceSets`.
    Numbers looks;                             ///< Interim looks. Below 1: a share of the patients. Else their number.
    HiddenCovariates hiddenCovariates;
    bool addsNullScenarios = false; ///< Also run each scenario with no effect.
    RealTrial realTrial;
    std::string reference;                  ///< The design that differences are taken from.
    std::optional<ErrorTarget> errorTarget; ///< Trials are added until it is met.
    std::optional<Sweep> sweep;
    std::optional<PowerGoal> powerGoal;
    std::optional<DesignSearch> designSearch;
    ListLayout list;
    std::string description;     ///< What the study asks, and where to look.
    std::string timeUnit;        ///< Such as "months". Empty: not stated.
    bool hasFixedTrials = false; ///< The window then adds no trials to make the power more precise.
    std::string chosenDesign;    ///< The design that the report, the protocol and the list are for.
    bool operator==(const Study&) const = default;
};

Names factorNames(const Population& population);

/// The position of the factor that is the recruiting centre.
std::optional<size_t> centreOf(const Population& population);

/// "50%" or "100".
std::string lookName(double look);

/// After how many patients a look comes: at least 1, and more than n if the trial never reaches it.
size_t patientsAtLook(double look, size_t n);

/// The study's arms, else the data file's, else Control and Experimental.
Names armNames(const Study& study);

/// The study's sets, else each factor, the ticked ones together, and all together.
std::vector<Names> balanceSets(const Study& study);

/// The scenario's ratio in lowest terms, with one number per arm.
Ratio ratioOf(const Study& study, const Scenario& scenario);

/// The real trial's stated ratio, else the first scenario's, in lowest terms.
Ratio realTrialRatio(const Study& study);

size_t designNamed(const Study& study, const std::string& name, const std::string& place);

std::optional<OutcomeType> typeOf(const std::optional<Outcome>& outcome);

/// Whether both are the same file, or models of the same name.
bool isSameSource(const Population& first, const Population& second);

/// Whether the trials take the outcomes that the file recorded, not new ones.
bool reusesRecordedOutcomes(const Population& population);

/// Whether the analysis is stratified or adjusted.
bool usesFactors(const Analysis& analysis);

/// The analysis's strata, covariates and cluster.
Names variablesOf(const Analysis& analysis);

/// Whether any analysis has a margin.
bool hasMargin(const Study& study);

/// The shares of the information at which the trial is analyzed. The last is 1.
Numbers analysisFractions(const Study& study);

/// "50%" or "100%".
std::string fractionName(double fraction);

int ratioSum(const Ratio& ratio);
std::string ratioText(const Ratio& ratio);

/// The population's factors, and then those that the recruitment adds.
Names factorNames(const Study& study);
std::optional<size_t> centreOf(const Study& study);
Names covariateNames(const Population& population);

/// Per factor of the population, the chance that its level is recorded wrongly.
Numbers misrecordingOf(const Population& population);

/// "under 55", "55 to under 65" and "65 and over". There must be a cut.
Names cutLabels(const Numbers& cuts);

/// The design's `within`, and then its other factors.
Names allFactorsOf(const Design& design);

/// Whether a survival trial's analysis can come before all patients have entered.
bool mayEndRecruitment(const Study& study);

/// The ratio in whole numbers: 1:1.5 gives 2:3. Throws an InputError at `place` if no small whole numbers give it.
Ratio wholeRatioOf(const Numbers& parts, const std::string& place);

} // namespace evenhand
