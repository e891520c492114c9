#pragma once

#include "core/tasks/audit/audit.h"

/// What simulation on a log's own patients says about a log of that length.
namespace evenhand {

/// For the whole trial, and then for each logged factor.
std::vector<FactorImbalance> imbalancesOf(const AllocationLog& log, const AuditedDesign& design);

/// How often each fault would raise the alarm, if it acted from the first patient on. It counts only the fault's own
/// part of the mean likelihood ratio, and only the first few thousand patients, so the audit finds at least as many.
std::vector<Detection> detectionsOf(const std::vector<Fault>& faults, const Patients& patients,
                                    const AuditedDesign& design, const AuditOptions& options);

} // namespace evenhand
