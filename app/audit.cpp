#include "app/commands.h"
#include "app/output_files.h"
#include "core/tasks/audit/audit_files.h"
#include "core/tasks/audit/log_matching.h"
#include "ui/charts/real_trial/audit_chart.h"
#include "ui/report/audit_report.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// `--data` replaces the study's log. If it has none, it replaces a data file that has arms, or else becomes the log.
Study studyWithLog(StudyArguments arguments) {
    const std::string data = std::exchange(arguments.data, "");
    Study study = arguments.load();
    const auto* file = std::get_if<FilePopulation>(&study.population);
    if (data.empty()) {
        return study;
    }
    if (std::optional<LogFile>& log = study.realTrial.log) {
        log->file = absolutePath(data, "");
    } else if (file && file->treatment) {
        arguments.data = data;
        return arguments.load();
    } else {
        log = proposeLog(readTable(absolutePath(data, "")), {});
        if (log->arm.empty()) {
            throw InputError("--data",
                             R"(No column of this log seems to hold the arm. Call it "arm", or name it in the )"
                             R"(study: "real_trial": {"log": {"file": …, "arm": …}}.)");
        }
    }
    return study;
}

} // namespace

void auditCommand(const StudyArguments& arguments, const RunArguments& output, const AuditArguments& audit) {
    Study study = studyWithLog(arguments);
    RealTrial& trial = study.realTrial;
    trial.design = audit.design.empty() ? trial.design : audit.design;
    trial.issuedList = audit.list.empty() ? trial.issuedList : absolutePath(audit.list, "");
    const Audit audited = auditStudy(study, {arguments.threads, interruption()});
    printNotes(audited.log.notes);
    OutputFiles files(arguments, study, output.out);
    for (auto& [name, bytes] : csvFilesOf(audited)) {
        files.add(name, std::move(bytes));
    }
    if (output.report || !output.figures.empty()) {
        withDrawing([&] {
            if (!output.figures.empty()) {
                files.addFigures({auditChart(audited)}, output);
            }
            if (output.report) {
                files.addDocument(auditReportStem(Readers::Unblinded), auditReportOf(audited, Readers::Unblinded));
                files.addDocument(auditReportStem(Readers::Blinded), auditReportOf(audited, Readers::Blinded));
            }
        });
    }
    files.commit();
    fmt::print("{}\n{}\nWrote the audit to {}. {}\n", conclusionOf(audited), groundsOf(audited), output.out,
               output.report ? "Only audit-blinded.pdf and audit-blinded.docx are for blinded staff."
                             : "Its files show the arms, so keep them from blinded staff.");
}

} // namespace evenhand
