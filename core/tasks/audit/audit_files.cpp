#include "core/tasks/audit/audit_files.h"

namespace evenhand {
namespace {

std::string findingsCsv(const Audit& audit) {
    std::vector<Cells> records{
        {"fault", "factor", "from_patient", "evidence", "from_earliest", "from_latest", "description"}};
    for (const Finding& finding : audit.evidence.findings) {
        records.push_back({finding.fault.key, finding.fault.factor, static_cast<double>(finding.fromPatient),
                           finding.evidence, static_cast<double>(finding.earliestStart),
                           static_cast<double>(finding.latestStart), "The system " + finding.fault.description});
    }
    if (!audit.impossible.empty()) {
        records.push_back({"impossible", "", audit.impossible.front() + 1.0, notANumber, notANumber, notANumber,
                           "The design could not have made this assignment"});
    }
    if (audit.list && !audit.list->differences.empty()) {
        records.push_back({"list", "", audit.list->differences.front() + 1.0, notANumber, notANumber, notANumber,
                           "This assignment is not the list's"});
    }
    return csvText(records);
}

std::string assignmentsCsv(const Audit& audit) {
    const size_t arms = audit.armNames.size();
    Cells header{"patient", "line", "arm"};
    for (const std::string& arm : audit.armNames) {
        header.emplace_back("probability:" + arm);
    }
    header.insert(header.end(), {"impossible", "evidence"});
    if (audit.list) {
        header.insert(header.end(), {"list_line", "list_arm"});
    }
    std::string text = csvRecord(header);
    for (size_t patient = 0; patient < audit.patients(); ++patient) {
        Cells row{static_cast<double>(patient + 1), static_cast<double>(audit.log.lines[patient]),
                  audit.armNames[audit.log.arms[patient]]};
        for (size_t arm = 0; arm < arms; ++arm) {
            row.emplace_back(audit.likelihoods.chances[patient * arms + arm]);
        }
        row.insert(row.end(), {audit.likelihoods.isImpossible(patient) ? 1.0 : 0.0, audit.evidence.path[patient]});
        if (audit.list) {
            const std::optional<Arm> listed = audit.list->arms[patient];
            row.insert(row.end(), {listed ? audit.list->lines[patient] : notANumber,
                                   listed ? audit.armNames[*listed] : std::string()});
        }
        text += csvRecord(row);
    }
    return text;
}

} // namespace

std::vector<ResultRow> resultRowsOf(const Audit& audit) {
    std::vector<ResultRow> rows;
    const auto add = [&](const char* measure, auto value, const std::string& over = {}) {
        rows.push_back({"observed",
                        static_cast<int>(audit.patients()),
                        audit.design.design.name,
                        "",
                        measure,
                        over,
                        {static_cast<double>(value), 0, 1, Source::Observed}});
    };
    add("patients", audit.patients());
    add("conforms", audit.conforms());
    add("impossible_assignments", audit.impossible.size());
    add("log_likelihood", audit.logLikelihood());
    if (!audit.isExact) {
        rows.back().value = {audit.logLikelihood(), notANumber, 1, Source::Simulated};
    }
    if (const std::optional<PreferredArms>& counts = audit.preferredArms) {
        add("untied", counts->untied);
        add("preferred_share", counts->untied == 0
                                   ? notANumber
                                   : static_cast<double>(counts->preferred) / static_cast<double>(counts->untied));
    }
    if (audit.list) {
        add("list_differences", audit.list->differences.size());
    }
    for (size_t arm = 0; arm < audit.armNames.size(); ++arm) {
        add("arm_size", std::ranges::count(audit.log.arms, arm), audit.armNames[arm]);
    }
    return rows;
}

std::map<std::string, std::string> csvFilesOf(const Audit& audit) {
    return {{"results.csv", resultsCsv(resultRowsOf(audit))},
            {"findings.csv", findingsCsv(audit)},
            {"assignments.csv", assignmentsCsv(audit)}};
}

} // namespace evenhand
