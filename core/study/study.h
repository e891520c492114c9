#pragma once

#include "core/study/analysis.h"
#include "core/study/clusters.h"
#include "core/study/decisions.h"
#include "core/study/design.h"
#include "core/study/outcome.h"
#include "core/study/population.h"
#include "core/study/scenario.h"

#include <cstdint>

namespace evenhand {

/// What charts and reports compare an estimate with.
enum class BiasAgainst { Target, Effect };

enum class Blinding { Open, DoubleBlind };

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

/// A running trial's record of its assignments, and how its columns and values match the study's.
struct LogFile {
    std::string file; ///< Absolute. Only the study file holds it as a relative path.
    std::string sheet;
    std::optional<int> headerRow;
    std::optional<int> lastRow;
    std::string arm;
    std::string orderBy; ///< Empty: the rows' order.
    std::string patient;
    /// By factor, covariate or hidden draw. One that is not listed has the column of its own name.
    std::map<std::string, std::string> columns;
    /// What the log's values stand for, where the names differ.
    std::map<std::string, std::string> arms;
    std::map<std::string, std::map<std::string, std::string>> levels; ///< By factor.
    bool operator==(const LogFile&) const = default;
};

/// How the trial in the data file was randomized, and how to re-randomize it.
struct RealTrial {
    std::string design; ///< If named, every analysis is also made by re-randomization under it.
    Ratio ratio;        ///< Empty: that of the scenarios.
    int rerandomizations = 15'000;
    ReferenceSet referenceSet = ReferenceSet::Unconditional;
    Recruiter recruiter = Recruiter::Counting;
    CompleteCases completeCases = CompleteCases::Shared;
    std::optional<LogFile> log; ///< The audit reads it in place of the data file.
    std::string issuedList;     ///< The path of a randomization list, for the audit to compare with.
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
    std::string description;          ///< What the study asks, and where to look.
    std::string timeUnit;             ///< Such as "months". Empty: not stated.
    bool hasFixedTrials = false;      ///< The window then adds no trials to make the power more precise.
    std::string chosenDesign;         ///< The design that the report, the protocol and the list are for.
    std::optional<Blinding> blinding; ///< If it is not stated, the trial is judged as open.
    std::optional<Clusters> clusters;
    bool operator==(const Study&) const = default;
};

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

/// The same, but it throws an InputError if no ratio is stated and the scenarios differ in theirs.
Ratio statedRealTrialRatio(const Study& study);

size_t designNamed(const Study& study, const std::string& name, const std::string& place);

/// Whether any analysis has a margin.
bool hasMargin(const Study& study);

inline bool isDoubleBlind(const Study& study) {
    return study.blinding == Blinding::DoubleBlind;
}

/// Whether the study states its outcome's control rate, SD and the like. Otherwise its data file gives them.
bool statesOutcome(const Study& study);

/// What is randomized: "patient" or "cluster".
inline std::string unitNounOf(const Study& study) {
    return study.clusters ? "cluster" : "patient";
}

/// The power that the trial should have.
inline double wantedPower(const Study& study) {
    return study.powerGoal.value_or(PowerGoal()).power;
}

/// The shares of the information at which the trial is analyzed. The last is 1.
Numbers analysisFractions(const Study& study);

/// "50%" or "100%".
std::string fractionName(double fraction);

/// The population's factors, and then those that the recruitment adds.
Names factorNames(const Study& study);
/// The factors, and then the covariates.
Names variableNames(const Study& study);
std::optional<size_t> centreOf(const Study& study);

/// Whether a survival trial's analysis can come before all patients have entered.
bool mayEndRecruitment(const Study& study);

} // namespace evenhand
