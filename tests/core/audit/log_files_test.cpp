#include "core/study_file/study_file.h"
#include "core/tasks/audit/audit_files.h"
#include "core/tasks/audit/audit_words.h"
#include "core/tasks/audit/log_matching.h"
#include "core/tasks/audit/test_cases.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/validation/validation_cases.h"
#include "tests/support/support.h"

#include <QDir>

namespace evenhand {
namespace {

Study plannedStudy(const std::string& design, const std::string& ratio = "1, 1") {
    return studyFrom(fmt::format(
        R"({{'arms': ['Placebo', 'Drug'], 'population': {{'covariates': [{{'name': 'weight', 'mean': 70, 'sd': 10}}],
        'factors': [{{'name': 'stage', 'levels': ['II', 'III']}}, {{'name': 'site', 'levels': ['North', 'South', 'West'], 'centre': true}}]}},
        'scenarios': [{{'n': 60, 'ratio': [{}]}}], 'designs': [{{'name': 'd', {}}}]}})",
        ratio, design));
}

Study withLog(Study study, const Scratch& scratch, const std::string& text) {
    study.realTrial.log = proposeLog(readTable(scratch.write("log.csv", text)), {});
    return study;
}

Audit briefAuditOf(const Study& study) {
    return auditStudy(study, {.isBrief = true});
}

QString allCoveredBy(const TestCases& tests) {
    Names all;
    for (const TestCase& test : tests.cases) {
        all.insert(all.end(), test.covers.begin(), test.covers.end());
    }
    return QString::fromStdString(fmt::to_string(fmt::join(all, "; ")));
}

} // namespace

class LogFilesTest : public QObject {
    Q_OBJECT

private slots:
    void theReferenceLogsAndListsGiveTheirKnownAnswers() {
        std::vector<ValidationCase> cases = validationCases();
        for (const QFileInfo& file : QDir(":/reference").entryInfoList()) {
            QVERIFY2(contains(namesOf(cases), file.baseName().toStdString()), qPrintable(file.baseName()));
        }
        std::erase_if(cases, [](const ValidationCase& one) { return one.command != "audit" && one.command != "list"; });
        VERIFY_CONTAINS(QString::fromStdString(summaryOf(runValidation(cases))), "Passed. All ");
        QCOMPARE(cases.size(), 4U);
    }

    void aValidationCanFail() {
        const Scratch scratch;
        const std::string header = "scenario,design,analysis,measure,over,reference,tolerance\n";
        const std::vector<CaseOutcome> outcomes = runValidation(
            {{"right", "audit", "", scratch.write("wrong.csv", header + "observed,Minimization,,untied,,266,0.5\n")},
             {"right", "audit", "", scratch.write("absent.csv", header + "observed,Minimization,,absent,,0,1\n")},
             {"no-such-log", "audit", "", scratch.path("wrong.csv")}});
        QVERIFY(std::ranges::none_of(outcomes, &CaseOutcome::passes));
        VERIFY_CONTAINS(QString::fromStdString(summaryOf(outcomes)), "Failed, in 3 of the 3 cases");
        VERIFY_CONTAINS(QString::fromStdString(validationCsv(outcomes)), "266,0.5,265,fail");
        VERIFY_CONTAINS(QString::fromStdString(summaryOf({})), "Failed");
    }

    void aBadLogIsRefusedByItsLine_data() {
        QTest::addColumn<QString>("row");
        QTest::addColumn<QString>("message");
        QTest::newRow("level") << "3,p3,IV,North,Drug"
                               << R"(line 4, column "stage": The study has no level "IV")";
        QTest::newRow("no level") << "3,p3,,North,Drug"
                                  << R"(line 4, column "stage": This patient has no level)";
        QTest::newRow("arm") << "3,p3,II,North,Drgu"
                             << R"(line 4, column "arm": This value is not one of the arms)";
        QTest::newRow("no arm") << "3,p3,II,North,"
                                << R"(line 4, column "arm": This patient has no arm)";
        QTest::newRow("patient") << "3,p1,II,North,Drug"
                                 << R"(line 4, column "patient": The patient "p1" is also on line 2)";
        QTest::newRow("place") << "2,p3,II,North,Drug"
                               << R"(line 4, column "order": The patient "2" is also on line 3)";
        QTest::newRow("order") << ",p3,II,North,Drug"
                               << R"(line 4, column "order": This column gives the order of entry)";
    }

    void aBadLogIsRefusedByItsLine() {
        QFETCH(QString, row);
        QFETCH(QString, message);
        const Scratch scratch;
        const Study planned = withLog(plannedStudy("'method': 'minimization', 'factors': ['stage', 'site']"), scratch,
                                      "order,patient,stage,site,arm\n1,p1,II,North,Placebo\n2,p2,III,South,Drug\n" +
                                          row.toStdString() + "\n");
        const QString error = errorOf([&] { briefAuditOf(planned); });
        VERIFY_CONTAINS(error, message);
        QVERIFY(!error.contains("Drgu"));

        Study onFile = planned;
        onFile.realTrial.log.reset();
        onFile.population = FilePopulation{.file = scratch.path("log.csv"),
                                           .patient = "patient",
                                           .treatment = Treatment{"arm", {"Placebo", "Drug"}},
                                           .factors = {{"stage"}, {"site"}},
                                           .orderBy = "order"};
        if (!row.contains("IV")) { // A data file's own values are its levels.
            VERIFY_CONTAINS(errorOf([&] { briefAuditOf(onFile); }), message);
        }
    }

    void aLogsOwnWordsAreMatchedAndSaved() {
        const Scratch scratch;
        Study study = withLog(plannedStudy("'method': 'blocks', 'sizes': [2], 'factors': ['stage', 'site']"), scratch,
                              "Seq,TNM,Centre,Group\n2,2,North,y\n1,2,North,x\n3,III,East,x\n");
        VERIFY_CONTAINS(errorOf([&] { briefAuditOf(study); }), R"(The design uses "stage", and the log has no column)");
        LogFile& log = *study.realTrial.log;
        log.columns["stage"] = "TNM";
        log.levels["stage"]["2"] = "II";
        log.arms = {{"x", "Drug"}, {"y", "Placebo"}};
        QVERIFY(parseStudy(studyJson(study, scratch.folder()), scratch.folder()) == study);
        const Audit audit = briefAuditOf(study);
        QVERIFY(audit.log.arms == Arms({1, 0, 1}) && audit.log.lines == Indices({3, 2, 4}));
        VERIFY_NEAR(audit.logLikelihood(), std::log(0.25), 1e-12);
        VERIFY_CONTAINS(QString::fromStdString(audit.log.notes.back()), R"(Warning: line 4 has "East")");
        log.orderBy.clear();
        VERIFY_CONTAINS(QString::fromStdString(briefAuditOf(study).log.notes.back()),
                        "no column gives the order of entry");
    }

    void aMethodOfFixedSizeIsAuditedAtItsPlannedSize() {
        const Scratch scratch;
        const Audit audit = briefAuditOf(
            withLog(plannedStudy("'method': 'random_allocation'"), scratch, "order,arm\n1,Drug\n2,Drug\n"));
        VERIFY_NEAR(audit.logLikelihood(), std::log(30.0 / 60 * 29 / 59), 1e-12);
    }

    void aLogIsComparedWithTheIssuedList() {
        for (const ListFormat format : {ListFormat::Csv, ListFormat::Redcap}) {
            const Scratch scratch;
            Study study = plannedStudy("'method': 'blocks', 'sizes': [4, 6], 'factors': ['stage']");
            const std::vector<CsvRow> rows =
                rowsOf(scratch.write("plain.csv", makeList(study, {.design = "d", .seed = 5}).csv));
            Study issued = study;
            issued.list = {.armCodes = {{"Placebo", "7"}, {"Drug", "3"}},
                           .headings = {{"arm", "Treatment"}, {"stage", "S"}}};
            writeList(makeList(issued, {.design = "d", .format = format, .seed = 5}), scratch.path("list.csv"), false);
            study.realTrial.issuedList = scratch.path("list.csv");
            const auto auditWithout = [&](size_t skipped) {
                std::string log = "stage,arm\n";
                for (const CsvRow& row : rows) {
                    const auto position = static_cast<size_t>(numberIn(row, "position"));
                    log += position <= 20 && position != skipped ? row.at("stage") + "," + row.at("arm") + "\n" : "";
                }
                return briefAuditOf(withLog(study, scratch, log));
            };
            QVERIFY(auditWithout(0).conforms());
            const Audit shifted = auditWithout(9);
            QVERIFY(!shifted.conforms() && shifted.list->differences.front() >= 8);
            VERIFY_CONTAINS(QString::fromStdString(csvFilesOf(shifted).at("findings.csv")), "\r\nlist,,");
        }
    }

    void analyzeWarnsOfADesignThatTheDataContradict() {
        const Scratch scratch;
        std::string data = "y,arm\n";
        for (int patient = 0; patient < 120; ++patient) {
            data += fmt::format("{},{}\n", patient * 37 % 101, patient * 53 % 120 < 80 ? "A" : "B");
        }
        scratch.write("data.csv", data);
        Study study = studyFrom(
            R"({'population': {'file': 'data.csv', 'response': 'y', 'treatment': {'column': 'arm', 'arms': ['A', 'B']}},
            'outcome': {'type': 'normal'}, 'analyses': [{'test': 't'}], 'designs': [{'name': 'd', 'method': 'simple'}],
            'real_trial': {'design': 'd', 'ratio': [1, 2], 'rerandomizations': 20}})",
            scratch.folder());
        const RealTrialReport report = analyzeRealTrial(study);
        VERIFY_CONTAINS(QString::fromStdString(report.warnings.front()), "Do not rely on a re-randomization p-value");
        QCOMPARE(armSizesInWords({"A", "B"}, report.arms), "80 in A and 40 in B");
        VERIFY_CONTAINS(QString::fromStdString(resultsCsv(report.rows())), "arm_size,A,80,");
    }

    /// Read back as a log, the cases must give the probabilities that they state.
    void everyMethodsTestCasesReplay() {
        for (const Method& method : thinnedForRun(methods())) {
            const Scratch scratch;
            const Study study =
                plannedStudy(fmt::format("'method': '{}', 'factors': [{}], 'covariates': [{}]", method.key,
                                         method.factorUse == FactorUse::None ? "" : "'stage', 'site'",
                                         method.takesCovariates ? "'weight'" : ""),
                             method.twoEqualArmsOnly || method.key == "blocks" ? "1, 1" : "1, 2");
            const TestCases tests = testCasesFor(*makePlan(study, nullptr, {}, Detail::Essentials));
            const Audit audit = briefAuditOf(withLog(study, scratch, testCasesCsv(tests, study.arms)));
            const std::vector<CsvRow> rows = rowsOf(scratch.path("log.csv"));
            QVERIFY2(audit.isExact && audit.impossible.empty() && rows.size() >= 40 && rows.size() <= 200,
                     method.key.c_str());
            for (size_t row = 0; row < rows.size(); ++row) {
                VERIFY_NEAR(audit.likelihoods.chances[2 * row + 1], numberIn(rows[row], "probability:Drug"), 1e-9);
            }
        }
    }

    void testCasesReachEachLevelTieLimitAndBlockEnd() {
        const std::map<std::string, QStringList> wanted{
            {"'method': 'minimization', 'burn_in': 5",
             {"site = West", "a tie of all scores", "after the burn-in", "counts stage twice", "ignores site"}},
            {"'method': 'blocks', 'sizes': [4, 10]",
             {"stage = III", "end of a block of 4", "end of a block of 10", "a new block"}},
            {"'method': 'big_stick', 'limit': 6", {"Drug cannot be given", "Placebo cannot be given", "a return to"}},
            {"'method': 'dynamic_balancing', 'limits': [3, 3, 4]",
             {"factor 1 has", "factor 2 has", "whole trial has reached its limit of 4"}}};
        for (const auto& [design, parts] : wanted) {
            const Study study = plannedStudy(design + ", 'factors': ['stage', 'site']");
            const QString covered = allCoveredBy(testCasesFor(*makePlan(study, nullptr, {}, Detail::Essentials)));
            for (const QString& part : parts) {
                VERIFY_CONTAINS(covered, part);
            }
        }
    }

    void aListsLayoutChangesNoArm() {
        const Scratch scratch;
        Study study = plannedStudy("'method': 'blocks', 'sizes': [2, 4], 'factors': ['site']");
        const auto rowsFor = [&](const ListRequest& request) {
            return rowsOf(scratch.write("rows.csv", makeList(study, request).csv));
        };
        const ListRequest request{.design = "d", .seed = 5};
        const std::vector<CsvRow> plain = rowsFor(request);
        study.list = {.columns = {"country", "site", "number", "block", "block_size", "arm"},
                      .headings = {{"arm", "Treatment"}},
                      .numberFormat = "R{stratum:2}-{position:3}",
                      .countries = {{"North", "SE"}, {"South", "IT"}, {"West", "IE"}}};
        QVERIFY(makeList(study, request)
                    .csv.starts_with("country,site,number,block,block_size,Treatment\r\nSE,North,R01-001,1,"));
        const std::vector<CsvRow> laidOut = rowsFor(request);
        QCOMPARE(laidOut.size(), plain.size());
        for (size_t row = 0; row < plain.size(); ++row) {
            const auto sharesBlock = [&](const CsvRow& other) {
                return other.at("site") == plain[row].at("site") && other.at("block") == plain[row].at("block");
            };
            QCOMPARE(laidOut[row].at("Treatment"), plain[row].at("arm"));
            QCOMPARE(numberIn(laidOut[row], "block_size"),
                     static_cast<double>(std::ranges::count_if(plain, sharesBlock)));
        }
        QVERIFY(std::ranges::all_of(rowsFor({.design = "d", .seed = 6, .isDummy = true}),
                                    [](const CsvRow& row) { return row.at("dummy").starts_with("DUMMY"); }));

        const RandomizationList first = makeList(study, request);
        writeList(first, scratch.path("list.csv"), false);
        const ListRequest extension{.design = "d", .extends = scratch.path("list.csv")};
        study.list = {.perStratum = 100};
        const std::string extended = makeList(study, extension).csv;
        QVERIFY(extended.starts_with(first.csv) && extended.find("IE,West,R03-100,") != std::string::npos);
        study.list.headings = {{"arm", "Group"}};
        VERIFY_CONTAINS(errorOf([&] { makeList(study, extension); }), "must keep the columns");

        const std::vector<std::pair<ListLayout, QString>> refused{
            {{.numberFormat = "{position}"}, "Two rows would have the number"},
            {{.numberFormat = "{number}{arm}"}, R"(A number cannot hold "arm")"},
            {{.numberFormat = "{number"}, "in braces"},
            {{.countries = {{"North", "SE"}}}, R"(no country for "South", "West")"},
            {{.columns = {"number", "site"}}, R"(needs the column "arm")"},
            {{.columns = {"number", "arm"}}, "Nothing would show a row's stratum"},
            {{.headings = {{"block", "arm"}}}, "listed twice"}};
        for (const auto& [layout, message] : refused) {
            study.list = layout;
            VERIFY_CONTAINS(errorOf([&] { makeList(study, request); }), message);
        }
    }
};

EVENHAND_TEST(LogFilesTest)

} // namespace evenhand

#include "log_files_test.moc"
