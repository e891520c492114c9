#pragma once

#include "core/population/cohort.h"
#include "core/study/study.h"
#include "core/tables/table.h"

namespace evenhand {

enum class MissingFactors {
    LeaveOutRows, ///< For one model of all the factors.
    KeepRows,     ///< For a real trial, whose analyses may not need every factor. Rows with no outcome stay too.
};

/// Gives the table's columns the roles that `population` names. Throws an InputError that names the key or the line.
Cohort makeCohort(const Table& table, const FilePopulation& population, const std::optional<Outcome>& outcome,
                  MissingFactors missingFactors = MissingFactors::LeaveOutRows);

TableOptions tableOptionsOf(const FilePopulation& file);
FilePopulation withTableOptions(FilePopulation file, const TableOptions& options);

/// Returns the file's table, which is cached and shared between callers. Throws an InputError if the file is missing.
std::shared_ptr<const Table> tableOf(const FilePopulation& file, const Cancellation& cancellation);

/// Returns the study with its data file's fingerprint, so that a later change to the file is noticed.
/// An existing fingerprint is kept.
Study withFingerprint(Study study);

/// Makes times equal that differ only by floating-point noise, by the rule of R's survival package: neighbours within
/// 1.5e-8, absolutely or relative to the mean of the distinct times, take the smallest value of their chain.
void mergeNearTies(Numbers& times);

} // namespace evenhand
