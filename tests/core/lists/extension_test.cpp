#include "core/allocation/catalogue.h"
#include "core/study_file/study_file.h"
#include "core/tasks/lists/randomization_list.h"
#include "tests/support/support.h"

#include <set>

namespace evenhand {
namespace {

Study siteStudy(const std::string& sites, int perStratum,
                const std::string& design = "'method': 'blocks', 'sizes': [2, 4]") {
    return studyFrom(fmt::format(
        "{{'arms': ['0', '1'], 'population': {{'factors': [{{'name': 'site', 'levels': [{}]}}, {{'name': 'sex', "
        "'levels': ['f', 'm']}}]}}, 'scenarios': [{{'n': 24}}], 'list': {{'per_stratum': {}}}, 'designs': "
        "[{{'name': 'd', 'factors': ['site', 'sex'], {}}}]}}",
        sites, perStratum, design));
}

std::string savedList(const Scratch& scratch, const std::string& name, const RandomizationList& list) {
    writeList(list, scratch.path(name), true);
    return scratch.path(name);
}

std::map<std::string, std::string> armsByStratum(const std::string& path) {
    std::map<std::string, std::string> arms;
    for (const CsvRow& row : rowsOf(path)) {
        arms[row.contains("site") ? row.at("site") + row.at("sex") : ""] +=
            row.at("arm") + "/" + row.at("position") + "/" + row.at("block") + " ";
    }
    return arms;
}

QString notesOf(const RandomizationList& list) {
    return QString::fromStdString(fmt::format("{}\n{}", fmt::join(list.notes, "\n"), fmt::join(list.codes, "\n")));
}

} // namespace

class ExtensionTest : public QObject {
    Q_OBJECT

private slots:
    void theNewRowsAreAlsoWrittenAlone() {
        const Scratch scratch;
        const std::string first =
            savedList(scratch, "1.csv", makeList(siteStudy("1", 4), {.design = "d", .format = ListFormat::Redcap}));
        const RandomizationList longer = makeList(siteStudy("1, 2", 12), {.design = "d", .extends = first});
        scratch.write("2-added.csv", "mine");
        VERIFY_CONTAINS(errorOf([&] { writeList(longer, scratch.path("2.csv"), false); }),
                        "2-added.csv: This file exists");
        const Names sentences = writeList(longer, scratch.path("2.csv"), true);
        VERIFY_CONTAINS(QString::fromStdString(sentences.back()),
                        "upload only " + QString::fromStdString(scratch.path("2-added.csv")));
        std::vector<CsvRow> uploaded = rowsOf(first);
        std::ranges::copy(rowsOf(scratch.path("2-added.csv")), std::back_inserter(uploaded));
        QVERIFY(uploaded == rowsOf(scratch.path("2.csv")));
    }

    void madeUpGroupIdsAndEasySeedsAreWarnedOf() {
        Study study = siteStudy("'North', 'South'", 4);
        const auto notesAt = [&study](std::optional<std::uint64_t> seed) {
            return notesOf(makeList(study, {.design = "d", .format = ListFormat::Redcap, .seed = seed}));
        };
        QVERIFY(!notesAt({}).contains("Warning"));
        study.list.fields["site"] = "redcap_data_access_group";
        VERIFY_CONTAINS(notesAt({}), R"(seems not to have them for "North", "South")");
        study.list.levelCodes["site"] = {{"North", "1"}, {"South", "2"}};
        VERIFY_CONTAINS(notesAt({}), R"(seems not to have them for "North", "South")");
        study.list.levelCodes["site"] = {{"North", "1330"}};
        VERIFY_CONTAINS(notesAt({}), R"(seems not to have them for "South")");
        study.list.levelCodes["site"]["South"] = "1331";
        QVERIFY(!notesAt({}).contains("Warning"));

        for (const std::uint64_t seed : {7ULL, 20'240'131ULL, 1'234'567'890'123'456ULL, 9'999'999'999'999'999ULL}) {
            VERIFY_CONTAINS(notesAt(seed), "easy to guess");
        }
        QVERIFY(!notesAt(8'302'946'177'053'612'844ULL).contains("easy to guess"));
    }

    void everyStratumGoesOnAsIfItHadBeenLonger() {
        for (const Method& method : methods()) {
            if (method.factorUse == FactorUse::Margins || method.needsN()) {
                continue;
            }
            const Scratch scratch;
            const std::string design = "'method': '" + method.key + "'";
            const RandomizationList first = makeList(siteStudy("'A', 'C'", 5, design), {.design = "d", .seed = 7});
            const RandomizationList second = makeList(siteStudy("'A', 'C'", 14, design),
                                                      {.design = "d", .extends = savedList(scratch, "1.csv", first)});
            const RandomizationList third = makeList(siteStudy("'A', 'B', 'C'", 30, design),
                                                     {.design = "d", .extends = savedList(scratch, "2.csv", second)});
            QVERIFY(second.csv.starts_with(first.csv) && third.csv.starts_with(second.csv));
            int number = 0;
            for (const CsvRow& row : rowsOf(savedList(scratch, "3.csv", third))) {
                QCOMPARE(row.at("number"), std::to_string(++number));
            }
            // The new site takes the next streams, as it would have if it had stood last.
            const RandomizationList whole =
                makeList(siteStudy("'A', 'C', 'B'", 30, design), {.design = "d", .seed = 7});
            QVERIFY2(armsByStratum(scratch.path("3.csv")) == armsByStratum(savedList(scratch, "whole.csv", whole)),
                     method.key.c_str());
        }
    }

    /// The files were written by the release of format 1, which numbered the arms and sites from 1.
    void aListOfAnEarlierReleaseKeepsItsCodes() {
        const std::string old = TESTS_FOLDER "/core/lists/format-1-redcap.csv";
        Study study = siteStudy("'4100', '4151', '4207'", 4);
        const RandomizationList list = makeList(study, {.design = "d", .extends = old});
        QVERIFY(list.csv.starts_with(bytesOf(QString::fromStdString(old)).toStdString()));
        VERIFY_CONTAINS(notesOf(list), "0 = 1, 1 = 2");
        VERIFY_CONTAINS(notesOf(list), "4100 = 4100, 4151 = 1, 4207 = 2");
        VERIFY_CONTAINS(notesOf(list), R"(Warning: the arm "0" has the code 1)");
        study.list.armCodes = {{"0", "0"}, {"1", "1"}};
        VERIFY_CONTAINS(errorOf([&] { makeList(study, {.design = "d", .extends = old}); }),
                        "must keep the earlier codes");
    }

    void aWholeNumberIsItsOwnCode() {
        const RandomizationList list =
            makeList(siteStudy("'Leeds', '4151', '1'", 4), {.design = "d", .format = ListFormat::Redcap});
        VERIFY_CONTAINS(notesOf(list), "0 = 0, 1 = 1");
        VERIFY_CONTAINS(notesOf(list), "Leeds = 2, 4151 = 4151, 1 = 1");
        const Scratch scratch;
        std::set<std::string> found;
        for (const CsvRow& row : rowsOf(savedList(scratch, "list.csv", list))) {
            found.insert({"arm " + row.at("redcap_randomization_group"), "site " + row.at("site")});
        }
        QCOMPARE(found, (std::set<std::string>{"arm 0", "arm 1", "site 1", "site 2", "site 4151"}));
    }

    void aClosedSiteKeepsItsRowsAndItsCode() {
        const Scratch scratch;
        const RandomizationList first =
            makeList(siteStudy("'A', 'B'", 4), {.design = "d", .format = ListFormat::Redcap});
        Study study = siteStudy("'C', 'B'", 8);
        std::ranges::reverse(study.designs[0].factors);
        const RandomizationList second =
            makeList(study, {.design = "d", .extends = savedList(scratch, "1.csv", first)});
        QVERIFY(second.csv.starts_with(first.csv));
        VERIFY_CONTAINS(notesOf(second), "C = 3, B = 2");
        VERIFY_CONTAINS(notesOf(second), R"(no longer has "A")");
    }

    void theSeedFileRemakesAnExtendedList() {
        const Scratch scratch;
        const std::string old =
            savedList(scratch, "1.csv", makeList(siteStudy("'A', 'C'", 4), {.design = "d", .seed = 3}));
        const RandomizationList list = makeList(siteStudy("'B', 'A', 'C'", 9), {.design = "d", .extends = old});
        const size_t start = list.record.find("\n{");
        const Study first = parseStudy(list.record.substr(start, list.record.find("\n}") + 2 - start), "");
        const Study second = parseStudy(list.record.substr(list.record.rfind("\n{")), "");
        const std::string again = savedList(scratch, "again.csv", makeList(first, {.design = "listed", .seed = 3}));
        QCOMPARE(makeList(second, {.design = "listed", .extends = again}).csv, list.csv);
    }

    void whatWouldChangeTheOldRowsIsRefused() {
        const Scratch scratch;
        const RandomizationList first = makeList(siteStudy("'A', 'B'", 4), {.design = "d", .seed = 3});
        VERIFY_CONTAINS(notesOf(first), "--extend");
        const ListRequest request{.design = "d", .extends = savedList(scratch, "1.csv", first)};
        const Study longer = siteStudy("'A', 'B'", 20);
        const auto refusal = [&](const std::function<void(Study&, ListRequest&)>& change) {
            Study study = longer;
            ListRequest changed = request;
            change(study, changed);
            return errorOf([&] { makeList(study, changed); });
        };
        VERIFY_CONTAINS(refusal([](Study& study, auto&) { study = siteStudy("'A', 'B'", 20, "'method': 'efron'"); }),
                        "The method has changed");
        VERIFY_CONTAINS(refusal([](Study& study, auto&) { study.designs[0].parameters["sizes"] = Numbers{4}; }),
                        "The parameter");
        VERIFY_CONTAINS(refusal([](Study& study, auto&) { study.arms = {"1", "0"}; }), "list of arms");
        VERIFY_CONTAINS(refusal([](Study& study, auto&) { study.designs[0].factors = {"site"}; }),
                        "stratifying factors");
        VERIFY_CONTAINS(refusal([](Study& study, auto&) { study.list.perStratum = 4; }), "nothing to add");
        VERIFY_CONTAINS(refusal([](Study&, ListRequest& one) { one.seed = 4; }), "takes the seed");
        VERIFY_CONTAINS(refusal([](Study&, ListRequest& one) { one.format = ListFormat::Redcap; }), "keeps the format");
        VERIFY_CONTAINS(errorOf([&] { writeList(makeList(longer, request), request.extends, true); }), "must stay");

        Study simple = siteStudy("'A', 'B'", 4, "'method': 'simple'");
        const std::string equal = savedList(scratch, "equal.csv", makeList(simple, {.design = "d"}));
        simple.scenarios[0].ratio = {1, 2};
        VERIFY_CONTAINS(errorOf([&] { makeList(simple, {.design = "d", .extends = equal}); }),
                        "has 1:1, and the study has 1:2");
    }

    void anEditedListOrSeedFileIsRefused() {
        const Scratch scratch;
        const RandomizationList first = makeList(siteStudy("'A', 'B'", 4), {.design = "d", .seed = 31});
        const auto refusal = [&](const QString& csv, const QString& record) {
            scratch.write("1.csv.seed.txt", record.toStdString());
            return errorOf([&] {
                makeList(siteStudy("'A', 'B'", 20),
                         {.design = "d", .extends = scratch.write("1.csv", csv.toStdString())});
            });
        };
        const QString csv = QString::fromStdString(first.csv);
        const QString record = QString::fromStdString(first.record);
        QCOMPARE(refusal(QString(csv).remove('\r'), QString(record).replace("\n", "\r\n")), "");
        VERIFY_CONTAINS(refusal(QString(csv).replace("\n2,", "\n9,"), record), "differ from line 3");
        VERIFY_CONTAINS(refusal(csv + "99,0,1,9,9,A,f\r\n", record), "was edited");
        VERIFY_CONTAINS(refusal(csv, QString(record).replace(" 31", " 32")), "do not give the list");
        VERIFY_CONTAINS(refusal(csv, QString(record).replace("\"blocks\"", "\"other\"")), "seed file is damaged");
        for (const qsizetype length : {qsizetype{0}, qsizetype{150}, record.size() - 40}) {
            VERIFY_CONTAINS(refusal(csv, record.left(length)), "seed file is damaged");
        }
        VERIFY_CONTAINS(errorOf([&] {
                            makeList(siteStudy("'A', 'B'", 20),
                                     {.design = "d", .extends = scratch.write("2.csv", first.csv)});
                        }),
                        "not beside it");
    }
};

EVENHAND_TEST(ExtensionTest)

} // namespace evenhand

#include "extension_test.moc"
