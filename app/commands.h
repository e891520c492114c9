#pragma once

#include "core/base/cancellation.h"
#include "core/study/study.h"
#include "ui/charts/drawing/figure_files.h"

#include <functional>
#include <optional>

/// Each subcommand throws an InputError for a problem that the user can correct.
namespace evenhand {

/// The study that the command line names, and its overrides.
struct StudyArguments {
    std::string study;
    size_t threads = 0;
    std::optional<std::uint64_t> seed;
    std::optional<int> trials;
    std::string data;
    std::optional<int> perStratum;

    Study load() const;
};

struct RunArguments {
    std::string out;
    std::string figures;
    std::optional<double> figureWidth; ///< In mm.
    bool omitsCaptions = false;
    std::string author;
    bool perTrial = false;
    std::optional<int> patients; ///< The number of trials whose patients are written.
    bool report = false;
    bool shareable = false;
    // Each flag runs that search, with default settings if the study does not define it.
    bool sweep = false;
    bool sampleSize = false;
    bool find = false;
};

struct HandoverArguments {
    std::string design;
    std::string scenario;
    std::string out;
    std::string format;
    std::string extend;
    std::string listFormat; ///< Of a specification's dummy list.
    bool overwrite = false;
};

struct AnalyzeArguments {
    std::string design;
    std::optional<int> rerandomizations;
    std::string referenceSet;
    // The columns of the patients' file of a planned cluster trial.
    std::string cluster;
    std::string arm;
    std::string response;
};

struct AuditArguments {
    std::string design;
    std::string list;
};

void runCommand(const StudyArguments& arguments, const RunArguments& run);
void analyzeCommand(const StudyArguments& arguments, const RunArguments& output, const AnalyzeArguments& analyze);
void exploreCommand(const StudyArguments& arguments, const RunArguments& output, bool fitsModel);
void listCommand(const StudyArguments& arguments, const HandoverArguments& handover);
void protocolCommand(const StudyArguments& arguments, const HandoverArguments& handover);
void specifyCommand(const StudyArguments& arguments, const HandoverArguments& handover);
void auditCommand(const StudyArguments& arguments, const RunArguments& output, const AuditArguments& audit);
void checkCommand(const StudyArguments& arguments);
void examplesCommand(const std::string& out);
/// With a report, it throws after writing if a reference case fails.
void reproduceCommand(const RunArguments& output);
int windowCommand(const StudyArguments& arguments);

/// Runs `draw` with an offscreen QApplication, so that figures and documents need no display. Call it only once.
void withDrawing(const std::function<void()>& draw);

/// Returns the cancellation that Ctrl-C requests after `catchInterruptions` has been called. The resulting exception
/// unwinds the stack, which removes unfinished files.
const Cancellation& interruption();
void catchInterruptions();
void printNotes(const Names& notes);

/// Throws if writing `output` would replace the study's own file, its data, its log or its issued list.
void protectInputs(const std::string& output, const StudyArguments& arguments, const Study& study);

} // namespace evenhand
