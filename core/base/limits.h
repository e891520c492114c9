#pragma once

#include <cstddef>

/// Bounds on input, well above real use. docs/study-file.md lists them.
namespace evenhand::limits {

inline constexpr int patients = 100'000;
inline constexpr int matchedUnits = 1000;
inline constexpr int trials = 100'000'000;
inline constexpr int rerandomizations = 10'000'000;
inline constexpr int pool = 100'000'000;
inline constexpr int arms = 99; ///< Virtual ones included.
inline constexpr int ratioPart = 1000;
inline constexpr int factors = 30;
inline constexpr int covariates = 30;
inline constexpr int levels = 1000;
inline constexpr int listLength = 100;  ///< Scenarios, designs, analyses, balance sets, block sizes.
inline constexpr int count = 1'000'000; ///< Of one patient's events.
inline constexpr int modelTerms = 200;
inline constexpr double hugeValue = 1e12; ///< Of a time, a hazard or a weight.
inline constexpr int nesting = 20;
inline constexpr int sweptValues = 50;
inline constexpr int criteria = 10;
inline constexpr int interimAnalyses = 19;
inline constexpr std::size_t sweptCells = 5000; ///< Points times designs.
inline constexpr std::size_t patientRows = 100'000'000;
inline constexpr std::size_t listRows = 2'000'000;
inline constexpr std::size_t cells = 1000; ///< Scenarios times designs.
inline constexpr std::size_t trackedQuantities = 200'000;
inline constexpr std::size_t studyBytes = 10'000'000;
inline constexpr std::size_t tableBytes = 500'000'000;
inline constexpr std::size_t studyValues = 300'000;
inline constexpr std::size_t itemsInBrackets = 2000;
inline constexpr std::size_t tableColumns = 20'000;
inline constexpr std::size_t tableCells = 100'000'000;
inline constexpr std::size_t unpackedBytes = 2'000'000'000;

} // namespace evenhand::limits
