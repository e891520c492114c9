#pragma once

#include "core/study/scenario.h"

#include <QString>

/// These parse numbers that the user types. For invalid text, they throw an InputError that says what was expected.
namespace evenhand {

/// 0.9, 0,9 or 2/3.
double readNumber(const QString& text);
/// 35% or 0.35.
double readShare(const QString& text);
int readWholeNumber(const QString& text);
std::uint64_t readSeed(const QString& text);

/// "0.5, 0.6", "0.5 0.6" or "0,5; 0,6". A comma between digits is decimal unless the text also has a point.
Numbers readNumbers(const QString& text);

/// The parts of a whole: a list as for `readNumbers`, "60%, 40%" or "50/35/15". Fractions such as "1/3, 2/3" stay
/// fractions.
Numbers readWeights(const QString& text);

/// Accepts a list as `readNumbers` does, or a range such as "0.5 to 1 by 0.1".
Numbers readNumbersOrRange(const QString& text);

/// A comma always separates two numbers here, and is never a decimal mark.
std::vector<int> readWholeNumbers(const QString& text);

/// "1:1" or "1:1, 1:2".
std::vector<Ratio> readRatios(const QString& text);

/// Reads percentages such as "25%, 50%" as fractions of the trial, and "100" as a number of patients.
Numbers readLooks(const QString& text);

QString numberText(double number);
/// "35%"
QString percentText(double share, int digits = 12);
/// Like `numberText`, but writes a repeating decimal such as 0.666… as 2/3 if the denominator is at most 12.
QString numberOrFractionText(double number);
QString numbersText(const Numbers& numbers);

} // namespace evenhand
