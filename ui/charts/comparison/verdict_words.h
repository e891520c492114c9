#pragma once

#include "core/simulation/results.h"

#include <QString>

/// The phrases that the Summary, the report and the protocol share.
namespace evenhand {

/// Whether the measure is an imbalance in patients.
bool isImbalance(const MeasureRef& measure);

/// A value with the digits that a person would quote. They are the same for all designs.
QString quotedValue(const Results& results, CellAddress cell, const MeasureRef& measure);

/// "88% to 90%", or one value if the designs agree in those digits.
QString quotedSpan(const Results& results, size_t scenario, const Indices& designs, const MeasureRef& measure);

/// "the factors". The measure is one of `imbalancesToJudge`.
QString whatIsBalanced(const Plan& plan, const MeasureRef& imbalance);

/// "an experienced recruiter who sees one centre"
QString recruiterText(const Plan& plan, size_t scenario);

/// Says what an imbalance is, in one or two sentences.
QString imbalanceInWords(const Ratio& ratio);
/// The same for the imbalance that a verdict judges.
QString judgedImbalanceInWords(const Plan& plan, size_t scenario);

/// "patients" or "events"
QString unitText(const Study& study, SizeUnit unit);
/// "200 patients", or "24 clusters (about 720 patients)".
QString trialSizeText(const Plan& plan, size_t n);

/// For a chart that shows power, and has no type I error to check it against.
QString levelWasNotSimulated();

/// Whether recruiters may be able to guess, but the scenario gives their guesses no effect on the outcome.
bool ignoresGuessing(const Plan& plan, size_t scenario);

/// Such as "17400 simulated trials (2000 for balance and guessing)".
QString simulatedTrialsText(const Results& results);
/// Says in brackets that the measures of the designs have only so many trials.
QString fewerTrialsText(const Study& study, size_t trials);

} // namespace evenhand
