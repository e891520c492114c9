#pragma once

#include "core/base/random_stream.h"
#include "core/tasks/audit/audit.h"

/// Synthetic allocation logs, with and without faults, for the audit's tests and its benchmark.
namespace evenhand {

inline const Names logFactors{"sex", "age", "stage", "site"};

/// Four factors with 2, 3, 2 and 10 equally likely levels, and a normal covariate. It has no arms yet.
inline AllocationLog syntheticEntries(size_t patients, std::uint64_t run) {
    AllocationLog log{.file = "log.csv", .schema = {.covariates = {"weight"}}, .loggedFactors = {0, 1, 2, 3}};
    RandomStream stream({1, "synthetic entries"}, run);
    log.patients.person = firstIndices(patients);
    log.lines = firstIndices(patients);
    for (const size_t levels : {size_t{2}, size_t{3}, size_t{2}, size_t{10}}) {
        FactorSchema& factor = log.schema.factors.emplace_back(logFactors[log.patients.factors.size()]);
        while (factor.levels.size() < levels) {
            factor.levels.push_back(factor.name + std::to_string(factor.levels.size() + 1));
        }
        FactorColumn& column = log.patients.factors.emplace_back(levels);
        while (column.levels.size() < patients) {
            column.levels.push_back(static_cast<Level>(stream.below(levels)));
        }
    }
    Numbers& weights = log.patients.covariates.emplace_back();
    while (weights.size() < patients) {
        weights.push_back(stream.normal());
    }
    return log;
}

inline AuditedDesign onEntries(const AllocationLog& log, const Design& design, const Ratio& ratio = {1, 1}) {
    return {design, ratio, static_cast<int>(log.patients.size()), log.schema};
}

/// Runs the simulation's own procedure, which shares no code with the audit's filters.
inline Arms armsFrom(const AuditedDesign& system, const Patients& patients, std::uint64_t run) {
    RandomStream stream({2, "synthetic arms"}, run);
    const std::unique_ptr<Procedure> procedure = system.allocator().start(patients);
    Arms arms;
    while (arms.size() < patients.size()) {
        arms.push_back(assign(*procedure, arms.size(), stream.uniform()));
    }
    return arms;
}

/// Gives a log its arms.
using SyntheticSystem = std::function<Arms(const AllocationLog&, std::uint64_t run)>;

inline SyntheticSystem systemRunning(const Design& design, const Ratio& ratio = {1, 1}) {
    return [=](const AllocationLog& log, std::uint64_t run) {
        return armsFrom(onEntries(log, design, ratio), log.patients, run);
    };
}

/// Draws a list for each stratum, lets `spoil` change it, and gives it out in order.
inline SyntheticSystem systemWithLists(const Design& design, const std::function<void(Arms&, RandomStream&)>& spoil) {
    return [=](const AllocationLog& log, std::uint64_t run) {
        const Strata& strata = log.patients.strata(factorSetOf(design.factors, logFactors));
        Arms arms(log.patients.size());
        for (std::uint32_t stratum = 0; stratum < strata.count; ++stratum) {
            const auto length = static_cast<size_t>(std::ranges::count(strata.ofPatient, stratum));
            const Patients alike = log.patients.subset(Indices(length + length / 4 + 12, 0));
            Arms list = armsFrom(onEntries(log, design), alike, run * strata.count + stratum);
            RandomStream stream({3, "spoiling"}, run, stratum);
            spoil(list, stream);
            for (size_t patient = 0, place = 0; patient < arms.size(); ++patient) {
                arms[patient] = strata.ofPatient[patient] == stratum ? list.at(place++) : arms[patient];
            }
        }
        return arms;
    };
}

/// Each place is skipped, or else used twice, with this probability.
inline auto losingPlaces(double chance, bool reuses) {
    return [=](Arms& list, RandomStream& stream) {
        Arms given;
        for (const Arm arm : list) {
            given.insert(given.end(), stream.uniform() >= chance ? 1 : (reuses ? 2 : 0), arm);
        }
        list = given;
    };
}

inline Audit auditOfSystem(const SyntheticSystem& system, const Design& design, const Ratio& ratio, size_t patients,
                           std::uint64_t run, const AuditOptions& options = {.threads = 1, .isBrief = true}) {
    AllocationLog log = syntheticEntries(patients, run);
    log.arms = system(log, run);
    Names armNames{"A", "B", "C", "D"};
    armNames.resize(ratio.size());
    return auditOf(log, onEntries(log, design, ratio), armNames, options);
}

inline bool namesFault(const Audit& audit, const std::string& key, const std::string& factor = {}) {
    const std::vector<Finding>& findings = audit.evidence.findings;
    return !findings.empty() && findings.front().fault.key == key && findings.front().fault.factor == factor;
}

inline Design minimizationOn(const Names& factors, const Parameters& parameters = {}) {
    return {"Minimization", "minimization", factors, parameters};
}

inline Design blocksOn(const Names& factors, const Numbers& sizes) {
    return {"Blocks", "blocks", factors, {{"sizes", sizes}}};
}

} // namespace evenhand
