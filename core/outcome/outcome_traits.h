#pragma once

#include "core/study/outcome.h"

#include <algorithm>

namespace evenhand {

/// A column of a data file, by how it is read.
enum class OutcomeColumn {
    Time,          ///< Numbers, or the days between two dates.
    Event,         ///< Some of its values mean the event, and the others mean censoring.
    Measurement,   ///< Numbers.
    CodedResponse, ///< Some of its values mean a response, and the others mean none.
    Category,      ///< Numbers, or labels in a known order.
    Count,         ///< Whole numbers from 0.
    Exposure,      ///< Times above 0. The column is optional.
};

/// What the mean outcome of a group of patients is.
struct MeanTraits {
    std::string name = "Mean outcome";
    std::string differenceName = "difference in means";
    std::string ratioName = "ratio of means";
    bool isShare = false; ///< It lies from 0 to 1, has odds, and is written as a percentage.
};

/// The keys of an outcome's usual tests.
struct UsualTests {
    std::string plain;
    std::string stratified;
    std::string model;
    std::string withMargin;
    std::string exact; ///< For a trial with few responses. Empty if there is none.
};

/// How the synopsis of a protocol states the outcome.
struct SynopsisTraits {
    std::string name;
    /// The value that is stated for each arm, such as "Rate". Empty if only the effect is stated.
    std::string armValueName;
    std::string armValueExample;
    std::string marginHint;
    /// A factor's last level gets a ratio below 1. Levels usually run from mild to severe, and a higher ratio is a
    /// benefit.
    bool strengthIsBelowOne = false;
    bool marginIsRatio = false; ///< Otherwise it is a loss in the mean.
};

/// The facts about a kind of outcome. Each answers one question, so that a new kind can answer them in a new way.
struct OutcomeTraits {
    OutcomeParameters defaults;
    std::string key; ///< Its `type` in a study file.
    std::string name;
    std::string effectName;
    std::string effectAbbreviation;
    std::string scaleName;      ///< Of an estimate.
    bool isRatio = false;       ///< Effects multiply, and are estimated as logs.
    bool isCollapsible = false; ///< The effect over all patients equals that between patients who are alike.
    /// Absent unless the study says whether higher or lower is better. In `outcomeKinds`, it is the usual direction.
    std::optional<BetterOutcome> better;
    int benefitSign = 1;            ///< The sign of an estimate or a statistic when the experimental arm does better.
    std::string directionOfBenefit; ///< A sentence.
    std::string bestRiskGroup;      ///< Describes the first group of a risk score.
    std::string eventName;          ///< What `eventsIn` counts, such as "event".
    std::string informationUnit = "patients"; ///< What the power grows with, and what interim looks are shares of.
    std::vector<OutcomeColumn> columns;
    MeanTraits mean;
    UsualTests tests;
    SynopsisTraits synopsis;
    bool hasLinearModel = false;        ///< Its model is fitted by least squares.
    bool usesRiskSets = false;          ///< Its model compares each event with the patients who are then at risk.
    bool fitsExpectedResponses = false; ///< Its model's limit is the same if each response is replaced by its mean.
    bool strataAreTerms = false;        ///< Its model takes only so many strata as it takes terms, and so no blocks.
    bool suitsClusters = false;         ///< `ClusterModel` can simulate it.
    bool addsUpRows = false; ///< A patient's several rows add up, as periods do. Otherwise they are averaged.
    /// What to do where the effect moves recorded outcomes, and so breaks their ties. Empty if it does not move them.
    std::string remedyForTies;
    /// What the user must know if centres have effects on recorded outcomes. It may be empty.
    std::string noteOnCentreEffects;

    /// With the default parameters and this direction.
    Outcome defaultOutcome() const {
        return {.parameters = defaults, .better = better.value_or(BetterOutcome::Higher)};
    }
    bool readsResponse() const { return !reads(OutcomeColumn::Time); }
    bool reads(OutcomeColumn column) const { return std::ranges::find(columns, column) != columns.end(); }
};

} // namespace evenhand
