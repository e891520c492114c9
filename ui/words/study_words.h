#pragma once

#include "core/advice/advice.h"
#include "core/allocation/catalogue.h"
#include <QString>

#include <array>

namespace evenhand {

// The parts of a study in a few words, for the editor and for figures.

struct TimeUnit {
    const char* name;
    double inAYear;
};

inline constexpr std::array timeUnits{TimeUnit{"months", 12}, TimeUnit{"weeks", 52}, TimeUnit{"days", 365},
                                      TimeUnit{"years", 1}};

/// "20 months", or only the number if the study has no unit.
QString timeText(const Study& study, double time);
/// "Time (months)"
QString withTimeUnit(const std::string& unit, const QString& label);

/// "patients" or "clusters"
QString unitsOf(const Study& study);
/// In a cluster trial, it writes "cluster" for "patient" and "participant". Call it before adding any of the user's
/// text.
QString forUnitsOf(const Study& study, QString text);

/// "200 patients", or the range over the scenarios.
QString armSizeText(const Study& study, size_t arm);

bool namesItsMethod(const Design& design);
/// "4 or 6"
QString settingText(const Parameter& parameter, const ParameterValue& value);
/// What the design's name leaves out, such as "block size 4 or 6; by ECOG, centre".
QString designSettings(const Design& design);
/// The same, and what a probability means. It is too long for an axis.
QString designDetails(const Study& study, const Design& design);
/// `coinShareOf` as a percentage, at each of the study's ratios. Empty if the design has none, or it is 0.
QString coinShareText(const Study& study, const Design& design);

/// "two-sided 5%"
QString levelText(const Analysis& analysis);
/// The test with its factors and its level.
QString analysisDetails(const Analysis& analysis);

/// The findings give the user's names for scenarios and analyses.
QString warningText(const Advice& warning, bool withFindings);

} // namespace evenhand
