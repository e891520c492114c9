#pragma once

#include "core/population/schema.h"
#include "core/study/study.h"
#include "core/tables/table.h"

/// How a log's columns and values are matched to the study's.
namespace evenhand {

/// The arms or one factor's levels, with the ways in which a file may write them.
struct Vocabulary {
    Names names;
    std::map<std::string, std::string> stated; ///< From a log's value to a name.
    std::map<std::string, std::string> codes;  ///< From a name to its code in the randomization list.
    Numbers cuts;                              ///< If the levels are ranges of a number.
    bool isOpen = false;                       ///< A running trial may add centres.

    /// The position of the name that the value stands for. It is never guessed.
    std::optional<size_t> meaningOf(const std::string& value) const;
};

Vocabulary vocabularyOfArms(const Study& study, const LogFile& log);
Vocabulary vocabularyOf(const FactorSchema& factor, const Study& study, const LogFile& log);

/// The column of a factor, a covariate or a hidden draw: the stated one, or else one with its name or with its heading
/// in the randomization list. Null if there is none.
const Column* columnOfVariable(const Table& table, const std::string& variable, const Study& study, const LogFile& log);

/// The design's factors and covariates.
Names variablesNeededBy(const Design& design);

/// The name of the design's hidden draw, or empty if it has none. Blocks of one size may have their size logged too.
std::string hiddenDrawOf(const Study& study, const Design& design);

/// The study's factors with their levels. It reads the study's data file, if it has one.
PatientSchema plannedSchemaOf(const Study& study, const Cancellation& cancellation);

/// A first guess at the columns of the arm, the order and the patient, from their names.
LogFile proposeLog(const Table& table, const TableOptions& options);

/// Whether the table has arms but no outcome.
bool looksLikeLog(const Table& table);

TableOptions tableOptionsOf(const LogFile& log);

} // namespace evenhand
