#pragma once

#include "core/base/names.h"
#include "core/tables/decimal_mark.h"

#include <map>
#include <optional>
#include <variant>

namespace evenhand {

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
    std::optional<double> effect;                 ///< Per SD above the mean, on the scale of a scenario's effect.
    std::optional<double> correlationWithOutcome; ///< Within an arm, in place of the effect.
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

/// A second file, which gives the columns that a data file lacks.
struct Lookup {
    std::string file;
    std::string sheet;
    std::string by;  ///< The data file's column that names one row of this file.
    std::string key; ///< That column's name in this file, if it differs.
    bool operator==(const Lookup&) const = default;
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
    std::string response; ///< In place of the time and the event, for any other outcome.
    std::string exposure; ///< The time in which a count was made. If it is not named, that is 1 for all.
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
    std::optional<Lookup> lookup;
    bool operator==(const FilePopulation&) const = default;
};

using Population = std::variant<ModelPopulation, FilePopulation>;

struct Region {
    std::string name;
    int centres = 1;

    bool operator==(const Region&) const = default;
};

/// Centres that open over time and recruit at different rates: the Poisson-gamma model (Anisimov and Fedorov 2007).
struct CentreRecruitment {
    int centres = 1;
    int regions = 1;
    double opening = 0;               ///< Each centre opens at a uniform time from 0 to this.
    std::optional<double> rate;       ///< The mean of the centres' rates, in patients per unit of time.
    std::optional<double> duration;   ///< The planned time to recruit the trial. It gives the rate.
    double rateCv = 0;                ///< The SD of the centres' rates, divided by their mean.
    double centreSd = 0;              ///< Of the centres' effects on the mean, the log odds or the log hazard.
    std::vector<Region> namedRegions; ///< In place of `regions`, which are equal and have no names.

    size_t regionCount() const { return namedRegions.empty() ? static_cast<size_t>(regions) : namedRegions.size(); }
    bool operator==(const CentreRecruitment&) const = default;
};

/// The factors that a `CentreRecruitment` adds after those of the population.
inline constexpr const char* centreFactor = "centre";
inline constexpr const char* regionFactor = "region";

int centresIn(const std::vector<Region>& regions);

Names factorNames(const Population& population);

/// The position of the factor that is the recruiting centre.
std::optional<size_t> centreOf(const Population& population);

/// Whether both are the same file, or models of the same name.
bool isSameSource(const Population& first, const Population& second);

/// Whether the trials take the outcomes that the file recorded, not new ones.
bool reusesRecordedOutcomes(const Population& population);

Names covariateNames(const Population& population);

/// Per factor of the population, the chance that its level is recorded wrongly.
Numbers misrecordingOf(const Population& population);

/// "under 55", "55 to under 65" and "65 and over". There must be a cut.
Names cutLabels(const Numbers& cuts);

} // namespace evenhand
