#include "core/base/files.h"
#include "core/base/folder_lock.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "tests/support/support.h"
#include "ui/widgets/text.h"

#include <QDir>
#include <QImage>
#include <QProcess>
#include <QProcessEnvironment>

namespace evenhand {
namespace {

struct Finished {
    int status;
    QString out;
    QString error;
};

void startWithNoDisplay(QProcess& process, const Scratch& scratch, const QString& program,
                        const QStringList& arguments) {
    QProcessEnvironment environment = QProcessEnvironment::systemEnvironment();
    for (const char* name : {"DISPLAY", "WAYLAND_DISPLAY", "QT_QPA_PLATFORM"}) {
        environment.remove(name);
    }
    process.setProcessEnvironment(environment);
    process.setWorkingDirectory(toQt(scratch.folder()));
    process.start(program, arguments);
}

Finished finish(QProcess& process) {
    process.waitForFinished(-1);
    return {process.exitStatus() == QProcess::NormalExit ? process.exitCode() : -1, process.readAllStandardOutput(),
            process.readAllStandardError()};
}

Finished runProgram(const Scratch& scratch, const QString& arguments) {
    QProcess process;
    startWithNoDisplay(process, scratch, EVENHAND_PROGRAM, QProcess::splitCommand(arguments));
    return finish(process);
}

QStringList filesIn(const Scratch& scratch, const std::string& folder) {
    QStringList names = QDir(toQt(scratch.path(folder))).entryList(QDir::Files | QDir::Hidden);
    names.removeAll(".evenhand-files");
    return names;
}

QByteArray fileIn(const Scratch& scratch, const std::string& name) {
    return bytesOf(toQt(scratch.path(name)));
}

} // namespace

class CommandLineTest : public QObject {
    Q_OBJECT

private slots:
    void aDesignIsSpecifiedAndItsLogAudited() {
        const Scratch scratch;
        saveStudy(studyFrom(R"({'arms': ['A', 'B'], 'scenarios': [{'n': 600}], 'population': {'factors': [
            {'name': 'sex', 'levels': ['F', 'M']}, {'name': 'age', 'levels': ['young', 'middle', 'old']},
            {'name': 'stage', 'levels': ['II', 'III']}, {'name': 'site', 'levels': ['1', '2'], 'centre': true}]},
            'designs': [{'name': 'M', 'method': 'minimization', 'factors': ['sex', 'age', 'stage', 'site']}]})"),
                  scratch.path("trial.json"));
        QCOMPARE(runProgram(scratch, "specify trial.json --design M --format pdf --out vendor").status, 0);
        QCOMPARE(filesIn(scratch, "vendor"), QStringList({"specification.pdf", "test-cases.csv"}));

        QCOMPARE(runProgram(scratch, "audit trial.json --out audit").status, 2);
        scratch.write("log.csv", bytesOf(":/validation/coin-from-181.csv").toStdString());
        const Finished audit = runProgram(scratch, "audit trial.json --data log.csv --report --out audit");
        QCOMPARE(audit.status, 0);
        VERIFY_CONTAINS(audit.out, "on, they fit a system that tosses a coin");
        QCOMPARE(filesIn(scratch, "audit"),
                 QStringList({"assignments.csv", "audit-blinded.docx", "audit-blinded.pdf", "audit-unblinded.docx",
                              "audit-unblinded.pdf", "findings.csv", "results.csv"}));
        VERIFY_CONTAINS(fileIn(scratch, "audit/results.csv"), "observed,300,M,,log_likelihood,,-214.57372");
        QCOMPARE(rowsOf(scratch.path("audit/findings.csv")).front().at("fault"), "simple");
        QCOMPARE(rowsOf(scratch.path("audit/assignments.csv")).front().at("probability:B"), "0.5");
    }

    void rGetsTheSameStatisticsFromThePatients_data() {
        QTest::addColumn<QString>("keys");
        QTest::addColumn<int>("analyses");
        QTest::newRow("survival") << "'outcome': {'baseline': {'median': 3}, 'target_events': 90}, 'analyses': "
                                     "[{'name': 'Log-rank', 'test': 'logrank', 'strata': ['stage', 'region']}, "
                                     "{'name': 'Cox', 'test': 'cox', 'covariates': ['age', 'stage'], 'levels': 'true'}]"
                                  << 2;
        QTest::newRow("normal") << "'outcome': {'type': 'normal'}, 'analyses': [{'name': 'Linear', 'test': 'ancova', "
                                   "'covariates': ['age', 'centre']}]"
                                << 1;
        QTest::newRow("binary") << "'outcome': {'type': 'binary'}, 'analyses': [{'name': 'Logistic', 'test': "
                                   "'logistic', 'covariates': ['age', 'stage']}]"
                                << 1;
    }

    void rGetsTheSameStatisticsFromThePatients() {
        QFETCH(QString, keys);
        QFETCH(int, analyses);
        const Scratch scratch;
        saveStudy(
            studyFrom(
                "{'trials': 5, 'population': {'factors': [{'name': 'stage', 'levels': ['I', 'II', 'III'], 'effects': "
                "[1, 1.5, 2], 'misrecorded': 0.2}], 'covariates': [{'name': 'age', 'mean': 60, 'sd': 10, 'effect': "
                "1.4}]}, 'recruitment': {'centres': 10, 'regions': 2, 'opening': 4, 'duration': 12, 'rate_cv': 0.8, "
                "'centre_sd': 0.3}, 'scenarios': [{'name': 'Fair', 'n': 200, 'effect': 0.7}, {'name': 'Biased', 'n': "
                "160, 'effect': 1, 'selection_bias': 0.3}], 'designs': [{'method': 'minimization', 'factors': "
                "['stage'], 'within': ['region']}, {'method': 'minimal_sufficient_balance', 'covariates': ['age']}], " +
                keys.toStdString() + "}"),
            scratch.path("study.json"));
        VERIFY_CONTAINS(runProgram(scratch, "run study.json --out out --patients 6").error,
                        "--patients: The study has 5 trials");
        QCOMPARE(runProgram(scratch, "run study.json --out out --per-trial --patients 3").status, 0);

        QProcess r;
        startWithNoDisplay(r, scratch, "Rscript", {TESTS_FOLDER "/app/analyze_patients.R", "out"});
        const Finished done = finish(r);
        QVERIFY2(done.status == 0, qPrintable("This test needs R with its package survival. " + done.error));
        const QStringList printed = done.out.split(' ');
        QCOMPARE(printed[0].toInt(), 2 * 2 * 3 * analyses);
        VERIFY_NEAR(printed[1].toDouble(), 0, 1e-6);
        // The survival trials reach their events before all patients have entered.
        QCOMPARE(printed[2].toInt() > 0, keys.contains("target_events"));
    }

    void runWritesAStudyThatReproducesItsResults() {
        const Scratch scratch;
        QCOMPARE(runProgram(scratch, "run colon-analysis --trials 20 --seed 9 --threads 1 --out a").status, 0);
        QCOMPARE(filesIn(scratch, "a"), (QStringList{"results.csv", "study.json"}));
        QVERIFY(fileIn(scratch, "a/results.csv")
                    .startsWith("scenario,n,design,analysis,measure,over,value,mc_se,trials,method\r\n"));
        QCOMPARE(runProgram(scratch, "run a/study.json --threads 3 --per-trial --out b").status, 0);
        QCOMPARE(fileIn(scratch, "b/results.csv"), fileIn(scratch, "a/results.csv"));

        const std::vector<CsvRow> trials = rowsOf(scratch.path("b/trials.csv"));
        QCOMPARE(trials.size(), size_t{20} * 2 * 3 * 7);
        double rejections = 0;
        for (const CsvRow& row : trials) {
            QCOMPARE(row.at("rejected") == "1", toQt(row.at("p_value")).toDouble() <= 0.05);
            rejections += row.at("scenario") == "N=400" && row.at("design") == "SR" && row.at("analysis") == "ULR" &&
                          row.at("rejected") == "1";
        }
        QCOMPARE(toQt(rowsOf(scratch.path("b/results.csv")).front().at("value")).toDouble(), rejections / 20);
    }

    void figuresNeedNoDisplay() {
        const Scratch scratch;
        scratch.write("s.json", R"({"trials": 20, "scenarios": [{"n": 10}], "designs": [{"method": "simple"}]})");
        QCOMPARE(runProgram(scratch, "run s.json --figures png --figure-width 85 --out a").status, 0);
        const QStringList pictures = filesIn(scratch, "a/figures").filter(".png");
        QVERIFY(pictures.size() > 5);
        for (const QString& picture : pictures) {
            // 85 mm at 300 dots per inch.
            QCOMPARE(QImage(toQt(scratch.path("a/figures/")) + picture).width(), 1004);
        }
        QCOMPARE(filesIn(scratch, "a/figures").filter(".csv").size(), pictures.size());
        VERIFY_CONTAINS(runProgram(scratch, "run s.json --figures png --figure-width 5 --out b").error,
                        "--figure-width");
    }

    void examplesCanBeWrittenOutAndAnalyzed() {
        const Scratch scratch;
        QCOMPARE(runProgram(scratch, "examples").out.count('\n'), std::ssize(exampleNames()));
        QCOMPARE(runProgram(scratch, "examples --out e").status, 0);
        VERIFY_CONTAINS(fileIn(scratch, "e/CREDITS.txt"), "Laurie");
        const Finished done = runProgram(scratch, "analyze e/colon-analysis.json --out a");
        VERIFY_CONTAINS(done.out, "ULR: z = -3.068, p = 0.00215");
        VERIFY_CONTAINS(done.error, "Using 619 of the 929 rows");
        VERIFY_CONTAINS(done.error, R"(Every analysis leaves out 13 patients with no "differ")");
        const std::vector<CsvRow> rows = rowsOf(scratch.path("a/results.csv"));
        QCOMPARE(
            std::ranges::count_if(
                rows, [](const CsvRow& row) { return row.at("measure") == "p_value" && !row.at("design").empty(); }),
            3);

        scratch.write("e/colon.csv", "mine");
        QCOMPARE(runProgram(scratch, "examples --out e").status, 2);
        QCOMPARE(fileIn(scratch, "e/colon.csv"), "mine");
    }

    void analyzePutsBothPValuesSideBySide() {
        const Scratch scratch;
        const Finished done =
            runProgram(scratch, "analyze colon-analysis --design PB2 --rerandomizations 50 --figures png --out a");
        VERIFY_CONTAINS(done.out, "ULR under PB2: z = -3.068, p = 0.00215, re-randomization p = ");
        VERIFY_CONTAINS(done.error, "could not have come from \"PB2\"");
        QVERIFY(!QImage(toQt(scratch.path("a/figures/outcomes-by-order-of-entry.png"))).isNull());
    }

    void checkPrintsTheAdvice() {
        const Finished done = runProgram(Scratch(), "check prognostic-factors");
        QCOMPARE(done.status, 0);
        VERIFY_CONTAINS(done.out, "Duplicate patients overstate power");
    }

    void badInputExitsWithTwoAndDamagesNothing_data() {
        QTest::addColumn<QString>("message");
        QTest::newRow("run broken.json --out old") << "broken.json: line 1";
        QTest::newRow("run missing.json --out old") << "missing.json: The file cannot be read";
        QTest::newRow("run colon-analyses --out old") << "Did you mean \"colon-analysis\"?";
        QTest::newRow("run colon-analysis") << "--out is required";
        QTest::newRow("run colon-analysis --out old --seed -1") << "--seed: Found \"-1\"";
        QTest::newRow("run colon-analysis --out old --trials 0") << "--trials";
        QTest::newRow("run colon-analysis --out old --data few.csv") << "few.csv has no column \"rx\"";
        QTest::newRow("run colon-analysis --out few.csv/inside") << "The folder cannot be made";
        QTest::newRow("run old/study.json --out old") << "would be overwritten";
        QTest::newRow("run first-comparison --data few.csv --out old") << "model population";
        QTest::newRow("analyze first-comparison --out old") << "no real trial";
        QTest::newRow("broken.json") << "not valid JSON";
    }

    void badInputExitsWithTwoAndDamagesNothing() {
        QFETCH(QString, message);
        const Scratch scratch;
        makeFolder(scratch.path("old"));
        const char* study = R"({"scenarios": [{"n": 10}], "designs": [{"method": "simple"}]})";
        scratch.write("old/results.csv", "old");
        scratch.write("old/study.json", study);
        scratch.write("broken.json", "{");
        scratch.write("few.csv", "a,b\n1,2\n");
        const Finished done = runProgram(scratch, QTest::currentDataTag());
        QCOMPARE(done.status, 2);
        VERIFY_CONTAINS(done.error, message);
        QCOMPARE(filesIn(scratch, "old"), (QStringList{"results.csv", "study.json"}));
        QCOMPARE(fileIn(scratch, "old/results.csv"), "old");
        QCOMPARE(fileIn(scratch, "old/study.json"), study);
    }

#ifdef Q_OS_LINUX
    void aFailedWriteLeavesTheOldResults() {
        const Scratch scratch;
        makeFolder(scratch.path("a"));
        scratch.write("a/results.csv", "old");
        QProcess process;
        startWithNoDisplay(
            process, scratch, "sh",
            {"-c", "trap '' XFSZ; ulimit -f 1; exec \"$0\" analyze colon-analysis --out a", EVENHAND_PROGRAM});
        const Finished done = finish(process);
        QCOMPARE(done.status, 2);
        VERIFY_CONTAINS(done.error, "cannot be written (File too large)");
        QCOMPARE(fileIn(scratch, "a/results.csv"), "old");
    }

    void anInterruptedRunLeavesNothing() {
        const Scratch scratch;
        QProcess process;
        startWithNoDisplay(process, scratch, EVENHAND_PROGRAM,
                           {"run", "first-comparison", "--trials", "9999999", "--per-trial", "--out", "a"});
        process.setReadChannel(QProcess::StandardError);
        while (!process.readAllStandardError().contains("left")) {
            QVERIFY(process.waitForReadyRead(120'000));
        }
        process.terminate();
        QCOMPARE(finish(process).status, 1);
        QCOMPARE(filesIn(scratch, "a"), QStringList());
    }

    void theWindowSaysWhenThereIsNoDisplay() {
        const Finished done = runProgram(Scratch(), "");
        QCOMPARE(done.status, 1);
        VERIFY_CONTAINS(done.error, "no display");

        for (const char* display : {"WAYLAND_DISPLAY=absent", "QT_QPA_PLATFORM=absent"}) {
            const Scratch scratch;
            QProcess process;
            startWithNoDisplay(process, scratch, "env",
                               {display, "XDG_RUNTIME_DIR=" + toQt(scratch.folder()), EVENHAND_PROGRAM});
            const Finished failed = finish(process);
            QCOMPARE(failed.status, 1);
            VERIFY_CONTAINS(failed.error, "cannot be opened on this display");
        }
    }
#endif

    void searchesReportsAndListsNeedNoDisplay() {
        const Scratch scratch;
        scratch.write("s.json",
                      R"({"trials": 100, "fixed_trials": true, "outcome": {"type": "normal"}, "reference": "Simple",
            "scenarios": [{"n": 10, "effect": 1}],
            "designs": [{"method": "simple"}, {"name": "=1+1", "method": "blocks"}], "analyses": [{"test": "t"}]})");
        QCOMPARE(runProgram(scratch, "run s.json --out a --sweep --sample-size --find --report --figures svg").status,
                 0);
        QCOMPARE(filesIn(scratch, "a"), (QStringList{"designs.csv", "differences.csv", "report.docx", "report.pdf",
                                                     "results.csv", "sample-size.csv", "study.json", "sweep.csv"}));
        QVERIFY(fileIn(scratch, "a/report.pdf").startsWith("%PDF") &&
                fileIn(scratch, "a/report.pdf").contains("/Type /Page"));
        VERIFY_CONTAINS(fileIn(scratch, "a/differences.csv"),
                        "'=1+1,,imbalance,,-1.79427083333,0,0,exact"); // 2/3 less 2.4609375
        QCOMPARE(runProgram(scratch, "run a/study.json --out b --threads 1").status, 0);
        for (const std::string name : {"designs.csv", "sample-size.csv", "sweep.csv"}) {
            QCOMPARE(fileIn(scratch, "b/" + name), fileIn(scratch, "a/" + name));
        }

        QCOMPARE(runProgram(scratch, "list s.json --design =1+1 --out list.csv").status, 0);
        const QByteArray first = fileIn(scratch, "list.csv.seed.txt");
        QCOMPARE(runProgram(scratch, "list s.json --design =1+1 --out list.csv").status, 2);
        QCOMPARE(fileIn(scratch, "list.csv.seed.txt"), first);
        QCOMPARE(
            runProgram(scratch, "list s.json --design =1+1 --out list.csv --overwrite --seed 7 --per-stratum 5").status,
            0);
        QVERIFY(fileIn(scratch, "list.csv.seed.txt").contains("Seed: 7\n") &&
                rowsOf(scratch.path("list.csv")).size() == 8);
        QCOMPARE(runProgram(scratch, "protocol s.json --design Simple --out p --format pdf").status, 0);
        QCOMPARE(filesIn(scratch, "p").size(), 2);
    }

    void aListIsExtendedTwice() {
        const Scratch scratch;
        const auto list = [&scratch](const char* sites, const QString& options) {
            scratch.write(
                "s.json",
                fmt::format(R"({{"arms": ["0", "1"], "population": {{"factors": [{{"name": "site", "levels": [{}]}}]}},
                "scenarios": [{{"n": 8}}], "designs": [{{"name": "d", "method": "blocks", "factors": ["site"]}}]}})",
                            sites));
            return runProgram(scratch, "list s.json --design d " + options);
        };
        const Finished first = list("4151, 4207", "--out 1.csv --format redcap --seed 1");
        VERIFY_CONTAINS(first.out, "4151 = 4151, 4207 = 4207");
        VERIFY_CONTAINS(first.error, "--extend");
        QCOMPARE(list("4151, 4207", "--extend 1.csv --out 2.csv --per-stratum 12").status, 0);
        VERIFY_CONTAINS(list("4151, 4200, 4207", "--extend 2.csv --out 3.csv").error, "Numbers 25 to 36 are new");
        const auto bytes = [&scratch](const char* name) { return bytesOf(toQt(scratch.path(name))); };
        QVERIFY(bytes("2.csv").startsWith(bytes("1.csv")) && bytes("3.csv").startsWith(bytes("2.csv")));
        QCOMPARE(list("4151, 4207", "--extend 1.csv --out 1.csv --per-stratum 12 --overwrite").status, 2);
    }

    void nothingOfTheUsersIsReplacedOrLeftUnmentioned() {
        const Scratch scratch;
        const char* const mine = R"({"title": "Mine"})";
        scratch.write("study.json", mine);
        scratch.write("model.json", mine);
        QCOMPARE(runProgram(scratch, "run first-comparison --trials 2 --per-trial --out .").status, 0);
        VERIFY_CONTAINS(runProgram(scratch, "run colon-analysis --trials 2 --out .").error,
                        "1 older file that this command did not write: \"trials.csv\"");
        QCOMPARE(runProgram(scratch, "explore colon-analysis --fit-model --out .").status, 0);
        QCOMPARE(filesIn(scratch, ".").filter(".old"), (QStringList{"model.json.old", "study.json.old"}));
        QVERIFY(fileIn(scratch, "study.json.old") == mine && fileIn(scratch, "model.json.old") == mine);

        scratch.write("protocol-wording.docx", "edited");
        const QString protocol = "protocol first-comparison --trials 20 --design Simple --out .";
        QCOMPARE(runProgram(scratch, protocol).status, 2);
        QCOMPARE(fileIn(scratch, "protocol-wording.docx"), "edited");
        QCOMPARE(runProgram(scratch, protocol + " --overwrite").status, 0);
    }

    void onlyAnUnchangedFileOfEvenhandsIsReplacedWithNoCopy() {
        const Scratch scratch;
        const QString run = "run factorial --trials 2 --patients 1 --out . --seed %1";
        scratch.write("patients.csv", "mine");
        VERIFY_CONTAINS(runProgram(scratch, run.arg(1)).error, "patients.csv that was there is kept");
        QCOMPARE(runProgram(scratch, run.arg(2)).status, 0);
        QCOMPARE(filesIn(scratch, ".").filter(".old"), QStringList{"patients.csv.old"});
        QCOMPARE(fileIn(scratch, "patients.csv.old"), "mine");

        const QByteArray edited = fileIn(scratch, "study.json").replace("\"seed\": 2", "\"seed\": 5");
        scratch.write("study.json", edited.toStdString());
        scratch.write("patients.csv", "mine again");
        QCOMPARE(runProgram(scratch, run.arg(3)).status, 0);
        QCOMPARE(fileIn(scratch, "study.json.old"), edited);
        QVERIFY(fileIn(scratch, "patients.csv.old") == "mine" && fileIn(scratch, "patients.csv.old2") == "mine again");
    }

    void commandsThatWriteAtOnceTakeTurns() {
        const Scratch scratch;
        QProcess run;
        QProcess list;
        {
            // The run opens its files, and then waits for this other writer, who takes both names.
            const FolderLock lock(scratch.folder());
            startWithNoDisplay(list, scratch, EVENHAND_PROGRAM,
                               {"list", "factorial", "--design", "Simple", "--out", "l.csv"});
            startWithNoDisplay(run, scratch, EVENHAND_PROGRAM,
                               {"run", "first-comparison", "--trials", "2", "--out", "."});
            run.setReadChannel(QProcess::StandardError);
            QVERIFY(run.waitForReadyRead(120'000)); // The advice comes after the files are opened.
            QVERIFY(!run.waitForFinished(500) && !list.waitForFinished(0));
            scratch.write("l.csv", "first");
            scratch.write("results.csv", "first");
        }
        QVERIFY(finish(list).status == 2 && finish(run).status == 0);
        QVERIFY(fileIn(scratch, "l.csv") == "first" && fileIn(scratch, "results.csv.old") == "first");
    }

    void noFileAppearsUnlessAllDo() {
        const Scratch scratch;
        for (const std::string command : {"run", "analyze", "explore"}) {
            const auto runOn = [&](const std::string& study, const std::string& out) {
                return runProgram(
                    scratch, QString("%1 %2 --figures svg --out %3 %4")
                                 .arg(toQt(command), toQt(study), toQt(out), command == "run" ? "--trials 5" : ""));
            };
            QCOMPARE(runOn("colon-analysis", command).status, 0);
            // The study stands where a caption would go, so the command fails among its figures.
            const QString caption = filesIn(scratch, command + "/figures").back();
            const std::string out = command + "-again";
            makeFolder(scratch.path(out + "/figures"));
            const std::string study = out + ("/figures/" + caption).toStdString();
            scratch.write(study, fileIn(scratch, "run/study.json").toStdString());
            VERIFY_CONTAINS(runOn(study, out).error, "would be overwritten");
            QCOMPARE(filesIn(scratch, out), QStringList());
            QCOMPARE(filesIn(scratch, out + "/figures"), QStringList{caption});
        }
    }

    void aFigureIsTheSameEveryTime() {
        const Scratch scratch;
        // Each process orders Qt's hashes differently.
        for (const std::string out : {"first", "second", "third", "fourth"}) {
            QCOMPARE(runProgram(scratch, toQt("explore colon-analysis --figures svg --out " + out)).status, 0);
            const std::string figure = "/figures/prognostic-strength.svg";
            QVERIFY(fileIn(scratch, out + figure).contains("<svg"));
            QVERIFY(fileIn(scratch, out + figure) == fileIn(scratch, "first" + figure));
        }
    }
};

EVENHAND_TEST(CommandLineTest)

} // namespace evenhand

#include "command_line_test.moc"
