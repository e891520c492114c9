#include "app/commands.h"
#include "core/allocation/procedure.h"
#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/study/keywords.h"
#include "ui/charts/drawing/figure_files.h"

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "app/console.h"
#include <charconv>
#include <cstdio>

namespace evenhand {
namespace {

enum ExitStatus { Done = 0, Failure = 1, BadInput = 2 };

constexpr std::uint64_t mostThreads = 1024;

/// Adds an option with its own parser, because CLI11 would read 010 as octal and -1 as a huge unsigned number.
template <typename Target>
void addWholeNumber(CLI::App& app, const std::string& flag, Target& target, std::uint64_t lowest, std::uint64_t highest,
                    const std::string& help) {
    const auto read = [=, &target](const std::string& text) {
        std::uint64_t value = 0;
        const auto [stop, error] = std::from_chars(text.data(), text.data() + text.size(), value);
        if (error != std::errc() || stop != text.data() + text.size() || value < lowest || value > highest) {
            throw InputError(
                flag, fmt::format("Found {}. Give a whole number from {} to {}.", inQuotes(text), lowest, highest));
        }
        target = value;
    };
    app.add_option_function<std::string>(flag, read, help)->type_name("N");
}

CLI::Option* addStudy(CLI::App& app, StudyArguments& arguments) {
    addWholeNumber(app, "--threads", arguments.threads, 1, mostThreads, "Worker threads (default: one per core)");
    addWholeNumber(app, "--seed", arguments.seed, 0, UINT64_MAX, "Override the study's seed");
    addWholeNumber(app, "--trials", arguments.trials, 1, limits::trials, "Override the trials per scenario");
    app.add_option("--data", arguments.data, "Override the study's data file")->type_name("FILE");
    return app.add_option("STUDY", arguments.study, "A study file, or a built-in example's name")->type_name("");
}

CLI::Option* addOut(CLI::App& app, std::string& out) {
    return app.add_option("--out", out, "The folder to write to")->type_name("DIR");
}

void addFigures(CLI::App& app, RunArguments& output) {
    CLI::Option* figures = app.add_option("--figures", output.figures, "Also write every chart, into DIR/figures")
                               ->check(CLI::IsMember(figureFormats()));
    app.add_option("--figure-width", output.figureWidth, "Lay the figures out for this width (default: 240)")
        ->type_name("MM")
        ->check(CLI::Range(narrowestFigureMm, widestFigureMm))
        ->needs(figures);
    app.add_flag("--no-captions", output.omitsCaptions, "Leave the title and the caption out of each picture")
        ->needs(figures);
}

CLI::App& addHandover(CLI::App& app, const char* name, const char* help, StudyArguments& study,
                      HandoverArguments& handover) {
    CLI::App& command = *app.add_subcommand(name, help);
    addStudy(command, study)->required();
    command.add_option("--design", handover.design, "One of the study's designs")->type_name("NAME")->required();
    command.add_option("--scenario", handover.scenario, "Gives the size and the ratio (default: the largest)")
        ->type_name("NAME");
    return command;
}

int dispatch(Names arguments) {
    StudyArguments study;
    RunArguments output;
    CLI::App app("Evenhand: choose how to randomize a clinical trial. With no subcommand, opens the window.",
                 "evenhand");
    app.set_version_flag("--version", "Evenhand " EVENHAND_VERSION);
    app.require_subcommand(0, 1);
    addStudy(app, study);

    CLI::App& run = *app.add_subcommand("run", "Simulate; write results.csv and study.json");
    addStudy(run, study)->required();
    addOut(run, output.out)->required();
    addFigures(run, output);
    run.add_flag("--per-trial", output.perTrial, "Also write trials.csv");
    run.add_option("--patients", output.patients, "Also write patients.csv, with the patients of the first K trials")
        ->type_name("K");
    CLI::Option* report = run.add_flag("--report", output.report, "Also write report.pdf and report.docx");
    run.add_flag("--shareable", output.shareable, "Leave the designs' settings out of the report, for investigators")
        ->needs(report);
    run.add_option("--author", output.author, "The report's author")->type_name("NAME")->needs(report);
    run.add_flag("--sweep", output.sweep, "Run a sweep, even if the study has none; write sweep.csv");
    run.add_flag("--sample-size", output.sampleSize, "Find the sample sizes likewise; write sample-size.csv");
    run.add_flag("--find", output.find, "Search for a design likewise; write designs.csv");

    HandoverArguments handover;
    CLI::App& list = addHandover(app, "list", "Write a randomization list, and its seed beside it", study, handover);
    list.get_option("--seed")->description("The list's seed (default: from the operating system)");
    list.add_option("--out", handover.out, "The file to write")->type_name("FILE")->required();
    list.add_option("--format", handover.format, "Names, or REDCap's columns and raw codes")
        ->check(CLI::IsMember({"csv", "redcap"}));
    addWholeNumber(list, "--per-stratum", study.perStratum, 1, limits::listRows,
                   "Assignments per stratum (default: the trial's size)");
    list.add_option("--extend", handover.extend, "Keep every row of this earlier list, and add to it")
        ->type_name("OLD");
    list.add_flag("--overwrite", handover.overwrite, "Replace an existing list");

    CLI::App& protocol =
        addHandover(app, "protocol", "Draft the protocol's wording, and its restricted annex", study, handover);
    addOut(protocol, handover.out)->required();
    protocol.add_option("--format", handover.format, "Default: docx")->check(CLI::IsMember({"docx", "pdf"}));
    protocol.add_flag("--overwrite", handover.overwrite, "Replace an existing draft");

    CLI::App& specify =
        addHandover(app, "specify", "Write what a vendor needs to build and test a design", study, handover);
    addOut(specify, handover.out)->required();
    specify.add_option("--format", handover.format, "Default: docx")->check(CLI::IsMember({"docx", "pdf"}));
    specify.add_option("--list-format", handover.listFormat, "Of the dummy list (default: csv)")
        ->check(CLI::IsMember({"csv", "redcap"}));

    CLI::App& audit = *app.add_subcommand("audit", "Check that an allocation log follows the design");
    addStudy(audit, study)->required();
    audit.get_option("--data")->description("The log (default: the study's log, or else its data file)");
    addOut(audit, output.out)->required();
    addFigures(audit, output);
    AuditArguments audited;
    audit.add_option("--design", audited.design, "The design that the trial should follow")->type_name("NAME");
    audit.add_option("--list", audited.list, "Also compare the log with this issued list")->type_name("FILE");
    audit.add_flag("--report", output.report, "Also write a page for a committee, and one for blinded staff");

    CLI::App& analyze = *app.add_subcommand("analyze", "Analyze the real trial in the study's data file");
    addStudy(analyze, study)->required();
    addOut(analyze, output.out)->required();
    addFigures(analyze, output);
    AnalyzeArguments realTrial;
    analyze
        .add_option("--design", realTrial.design,
                    "The design that the trial used: re-randomize every analysis under it")
        ->type_name("NAME");
    addWholeNumber(analyze, "--rerandomizations", realTrial.rerandomizations, 1, limits::rerandomizations,
                   "For analyses with no number of their own (default: 15000)");
    analyze.add_option("--reference-set", realTrial.referenceSet, "Which re-allocations count")
        ->check(CLI::IsMember(keywords::referenceSet));
    for (const auto& [name, column] : {std::pair("cluster", &realTrial.cluster), std::pair("arm", &realTrial.arm),
                                       std::pair("response", &realTrial.response)}) {
        analyze
            .add_option(fmt::format("--{}", name), *column,
                        fmt::format("For a planned cluster trial: the column of --data with each patient's {}", name))
            ->type_name("COLUMN");
    }

    CLI::App& explore = *app.add_subcommand("explore", "Describe the study's patients; write each view as CSV");
    addStudy(explore, study)->required();
    addOut(explore, output.out)->required();
    addFigures(explore, output);
    bool fitsModel = false;
    explore.add_flag("--fit-model", fitsModel,
                     "Also write model.json: the study with a model in place of its data file");

    CLI::App& check = *app.add_subcommand("check", "Validate a study, and print the advice on it");
    addStudy(check, study)->required();

    CLI::App& examples = *app.add_subcommand("examples", "Name the built-in examples, or write them out");
    addOut(examples, output.out);

    CLI::App& reproduce =
        *app.add_subcommand("reproduce", "Run the published examples; write their figures beside ours");
    addOut(reproduce, output.out)->required();
    reproduce.add_flag("--report", output.report, "Run every reference case, and write a validation report");

    try {
        std::ranges::reverse(arguments); // CLI11 takes them from the back.
        app.parse(arguments);
    } catch (const CLI::ParseError& error) {
        if (app.get_subcommands().empty() && !app.remaining().empty() && !app.remaining().front().starts_with('-')) {
            throw InputError(study.study,
                             "Unknown subcommand. " +
                                 suggestion(study.study, {"run", "list", "protocol", "specify", "audit", "analyze",
                                                          "explore", "check", "examples", "reproduce"}));
        }
        return app.exit(error) == 0 ? Done : BadInput;
    }
    if (app.get_subcommands().empty()) {
        return windowCommand(study);
    }
    requireFigureFormat(output.figures);
    catchInterruptions();
    if (run) {
        runCommand(study, output);
    } else if (analyze) {
        analyzeCommand(study, output, realTrial);
    } else if (explore) {
        exploreCommand(study, output, fitsModel);
    } else if (check) {
        checkCommand(study);
    } else if (reproduce) {
        reproduceCommand(output);
    } else if (list) {
        listCommand(study, handover);
    } else if (specify) {
        specifyCommand(study, handover);
    } else if (audit) {
        auditCommand(study, output, audited);
    } else if (protocol) {
        protocolCommand(study, handover);
    } else {
        examplesCommand(output.out);
    }
    return Done;
}

int report(const char* message, ExitStatus status) noexcept {
    reportError(message);
    return status;
}

} // namespace
} // namespace evenhand

int main(int argc, char** argv) {
    using namespace evenhand;
    std::setvbuf(stderr, nullptr, _IONBF, 0); // Windows would hold back the progress when it goes to a file.
    try {
        return dispatch(argumentsOf(argc, argv));
    } catch (const InputError& error) {
        return report(error.what(), BadInput);
    } catch (const Cancelled&) {
        return report("Interrupted. No results were written.", Failure);
    } catch (const std::bad_alloc&) {
        return report("Out of memory. Use fewer threads or a smaller study.", Failure);
    } catch (const std::exception& error) {
        return report(error.what(), Failure);
    } catch (...) {
        return report("An unknown failure.", Failure);
    }
}
