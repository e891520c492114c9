#pragma once

#include "core/base/value.h"
#include "core/study/study.h"
#include "core/tasks/audit/allocation_log.h"
#include "core/tasks/audit/evidence.h"

namespace evenhand {

struct PreferredArms {
    size_t untied = 0;    ///< The patients for whom minimization preferred some arm.
    size_t preferred = 0; ///< Those of them who got such an arm.
};

/// The largest imbalance at any level of a factor.
struct FactorImbalance {
    std::string factor; ///< Empty for the whole trial.
    double observed = 0;
    Interval expected; ///< The design gives a value in this range in at least 95% of runs on these patients.
};

struct Detection {
    FaultName fault;
    double share = 0; ///< Of the simulated logs with this fault, those that raised the alarm.

    bool isLikely() const { return share >= 0.9; }
};

struct ListComparison {
    std::string file;
    std::vector<std::optional<Arm>> arms; ///< Per patient. Empty where the list has no place for them.
    Indices lines;                        ///< Per patient, of their place in the list, or 0.
    Indices differences;                  ///< The patients, from 0, whose arm is not the list's.
};

struct Audit {
    AllocationLog log;
    AuditedDesign design;
    Names armNames;
    Likelihoods likelihoods;
    bool isExact = true; ///< Otherwise the probabilities come from a particle filter.
    Indices impossible;  ///< The patients, from 0, whose assignment the design could not have made.
    Evidence evidence;
    size_t faultsExamined = 0;
    std::optional<PreferredArms> preferredArms;
    std::optional<ListComparison> list;
    // A brief audit has neither of these.
    std::vector<FactorImbalance> imbalances;
    std::vector<Detection> detections;

    size_t patients() const { return log.arms.size(); }
    bool followsDesign() const { return impossible.empty() && !evidence.alarmAt; }
    bool conforms() const { return followsDesign() && (!list || list->differences.empty()); }
    /// Of the arms. It is minus infinity if an assignment is impossible.
    double logLikelihood() const;
};

struct AuditOptions {
    size_t threads = 0; ///< 0: one per core.
    Cancellation cancellation;
    bool isBrief = false; ///< Gives only the verdict and the findings.
};

/// The design must be able to run on the log's patients.
Audit auditOf(AllocationLog log, const AuditedDesign& design, const Names& armNames, const AuditOptions& options = {});

/// Audits the study's log, or else its data file, against `designToAudit`.
Audit auditStudy(const Study& study, const AuditOptions& options = {});

/// Whether the study has a log, or a data file with arms that no analysis is applied to.
bool isOnlyAudited(const Study& study);

/// The real trial's design, or else the chosen one, or else the only one. Empty if there is none.
std::string designToAudit(const Study& study);

} // namespace evenhand
