#pragma once

#include <map>
#include <optional>
#include <string>
#include <vector>

namespace evenhand {

/// The settings of a study's sweep, searches, error target and randomization list. An empty name selects the default.

/// A measure, by the columns of results.csv.
struct MeasureName {
    std::string key;
    std::string analysis;
    std::string over;
    bool operator==(const MeasureName&) const = default;
};

struct SweepAxis {
    std::string setting;
    std::vector<double> values;
    std::vector<std::vector<int>> ratios; ///< In place of `values`, if the setting is the ratio.

    bool isOfRatios() const { return setting == "ratio"; }
    size_t size() const { return isOfRatios() ? ratios.size() : values.size(); }
    bool operator==(const SweepAxis&) const = default;
};

struct Sweep {
    std::string scenario;
    std::vector<SweepAxis> axes; ///< One for curves, or two for a heat map.
    MeasureName measure;         ///< The one that is drawn.
    bool operator==(const Sweep&) const = default;
};

/// What a search for the sample size varies.
enum class SizeUnit { Patients, Events };

struct PowerGoal {
    std::string scenario; ///< Gives all but the sample size.
    double power = 0.8;
    SizeUnit varied = SizeUnit::Patients;
    bool operator==(const PowerGoal&) const = default;
};

struct Criterion {
    MeasureName measure;
    std::optional<double> limit; ///< A share is a fraction. Absent: the measure only counts towards the ranking.
    bool isAtLeast = false;
    double weight = 1;
    bool operator==(const Criterion&) const = default;
};

struct DesignSearch {
    std::string scenario;
    std::vector<Criterion> criteria;
    std::vector<std::string> methods; ///< Empty: the whole catalogue.
    bool usesAllFactors = false;      ///< Only designs that use every ticked factor are tried.
    bool operator==(const DesignSearch&) const = default;
};

struct ErrorTarget {
    double mcSe = 0.01;
    std::string measure; ///< A key. Empty: every measure that is a percentage.
    std::optional<int> mostTrials;
    bool operator==(const ErrorTarget&) const = default;
};

/// How randomization lists are laid out. Their seed is never part of a study.
struct ListLayout {
    std::optional<int> perStratum; ///< Absent: the trial's whole size.
    std::map<std::string, std::string> armCodes;
    std::map<std::string, std::string> fields;                            ///< REDCap's name for each factor.
    std::map<std::string, std::map<std::string, std::string>> levelCodes; ///< By factor, then level.
    Names columns;                                ///< Of a CSV list, in order. Empty: the usual ones.
    std::map<std::string, std::string> headings;  ///< The user's own name for a column.
    std::string numberFormat;                     ///< Such as "R{stratum:2}-{position:3}". Empty: 1, 2, …
    std::map<std::string, std::string> countries; ///< By site.
    bool operator==(const ListLayout&) const = default;
};

} // namespace evenhand
