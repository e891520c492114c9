#include "app/commands.h"
#include "app/output_files.h"
#include "core/base/files.h"
#include "core/base/folder_lock.h"
#include "core/base/problem.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/search/error_target.h"
#include "ui/report/protocol.h"
#include "ui/report/specification.h"

#include <fmt/format.h>

namespace evenhand {

void listCommand(const StudyArguments& arguments, const HandoverArguments& handover) {
    const Study study = arguments.load();
    protectInputs(handover.out, arguments, study);
    ListRequest request{
        .design = handover.design, .scenario = handover.scenario, .seed = arguments.seed, .extends = handover.extend};
    if (!handover.format.empty()) {
        request.format = handover.format == "redcap" ? ListFormat::Redcap : ListFormat::Csv;
    }
    const RandomizationList list = makeList(study, request);
    for (const std::string& path : filesBeside(list, handover.out)) {
        protectInputs(path, arguments, study);
    }
    interruption().throwIfRequested();
    const Names sentences = writeList(list, handover.out, handover.overwrite);
    const std::string strata = list.strata > 1 ? fmt::format(" in {} strata", list.strata) : "";
    fmt::print("Wrote {}{} to {}\n{}\n", counted(list.assignments, "assignment"), strata, handover.out,
               fmt::join(sentences, "\n"));
    if (!list.codes.empty()) {
        fmt::print("The codes are:\n  {}\n", fmt::join(list.codes, "\n  "));
    }
    printNotes(list.notes);
}

void specifyCommand(const StudyArguments& arguments, const HandoverArguments& handover) {
    const Study study = arguments.load();
    const Specification specification =
        specificationOf(study, handover.design, handover.scenario,
                        handover.listFormat == "redcap" ? ListFormat::Redcap : ListFormat::Csv);
    OutputFiles files(arguments, study, handover.out);
    Names names;
    withDrawing([&] {
        for (auto& [name, bytes] : specification.files(handover.format.empty() ? "docx" : handover.format)) {
            names.push_back(name);
            files.add(name, std::move(bytes));
        }
    });
    files.commit();
    fmt::print("Wrote {} to {}\nKeep these files from those who enrol patients.\n", fmt::join(names, ", "),
               handover.out);
    if (specification.dummyList.empty() && isFile(handover.out + "/dummy-list.csv")) {
        printNotes({"Warning: this design has no list, so the dummy-list.csv in that folder belongs to another."});
    }
}

void protocolCommand(const StudyArguments& arguments, const HandoverArguments& handover) {
    const Study study = arguments.load();
    protocolDraftsFor(study, handover.design, handover.scenario,
                      nullptr); // Its errors come before the long simulation.
    const Results results = simulateToTarget(planForAnswer(study, nullptr, interruption(), arguments.threads),
                                             {arguments.threads, interruption()});
    interruption().throwIfRequested();
    const ProtocolDrafts drafts = protocolDraftsFor(study, handover.design, handover.scenario, &results);
    for (const QString& warning : drafts.warnings) {
        printNotes({warning.toStdString()});
    }
    makeFolder(handover.out);
    const FolderLock lock(handover.out);
    const std::string path = handover.out + "/protocol-wording." + (handover.format.empty() ? "docx" : handover.format);
    for (const std::string& target : {path, annexPathFor(path)}) {
        if (isFile(target) && !handover.overwrite) {
            throw InputError(target,
                             "This draft exists, and may have been edited. Choose another --out, or add --overwrite.");
        }
    }
    withDrawing([&] { fmt::print("Wrote {} and {}\n", path, writeProtocolDrafts(drafts, path)); });
}

} // namespace evenhand
