#include "core/advice/plan_advice.h"
#include "core/base/files.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/study_file/validation.h"
#include "core/tasks/result_files/results_file.h"
#include "core/tasks/search/study_run.h"
#include "tests/support/support.h"

#include <QJsonDocument>
#include <QStringLiteral>

namespace evenhand {
namespace {

const char* const soundStudy =
    "{'format': 1, 'seed': 18446744073709551615, 'trials': 10,"
    " 'population': {'factors': [{'name': 'stage', 'levels': ['I', 'II'], 'weights': [1, 2]}], 'correlation': 0},"
    " 'outcome': {'type': 'survival', 'baseline': {'median': 2}},"
    " 'scenarios': [{'name': 'S', 'n': 20, 'effect': 0.7, 'ratio': [1, 1]}],"
    " 'designs': [{'name': 'A', 'method': 'blocks', 'sizes': [4]},"
    "             {'name': 'B', 'method': 'minimization', 'p': 0.9, 'factors': ['stage']}],"
    " 'analyses': [{'name': 'T', 'test': 'logrank'}]}";

} // namespace

class StudyFileTest : public QObject {
    Q_OBJECT

private slots:
    void errorsNameThePlaceAndTheRemedy_data() {
        QTest::addColumn<QString>("good");
        QTest::addColumn<QString>("bad");
        QTest::addColumn<QString>("message");
        const auto row = [](const char* good, const char* bad, const char* message) {
            QTest::newRow(bad) << good << bad << message;
        };
        row("'trials'", "'trails'", "trails: Unknown key. Did you mean \"trials\"?");
        row("'sizes'", "'size'", "designs[0].size: Unknown key. Did you mean \"sizes\"?");
        row("'blocks'", "'block'", R"(designs[0].method: "block" is not known. Did you mean "blocks"?)");
        row("'trials': 10,", "'trials': 10", "line 1, column");
        row("'trials': 10", "'trials': 10, 'trials': 20", "trials: This key stands twice");
        row("'trials': 10", "'trials': 0", "trials: The number of trials must be from 1 to");
        row("'trials': 10", "'trials': 1e400", "not valid JSON");
        row("'format': 1", "'format': 2, 'novelty': 1", "format: This study is in format 2");
        row("18446744073709551615", "-1", "seed: Found -1. Write a whole number from 0");
        row("'n': 20", "'n': '20'", "scenarios[0].n: Found the text \"20\". Write a number");
        row("'n': 20", "'n': 20.5", "scenarios[0].n: Found 20.5. Write a whole number");
        row("'n': 20", "'n': 1e12", "scenarios[0].n");
        row("'n': 20, ", " ", "scenarios[0].n: This key is missing");
        row("'effect': 0.7", "'effect': -1", "scenarios[0].effect: The hazard ratio must be from");
        row("[1, 1]", "[1, 2]",
            "designs[0].sizes: A block of 4 does not fit the ratio 1:2. Use a multiple of 3, such as 3 or 6.");
        row("[1, 1]", "[1, 0]", "scenarios[0].ratio: Each part");
        row("[1, 1]", "[1, 1, 1]", "scenarios[0].ratio: The ratio has 3 numbers for 2 arms");
        row("[4]", "[]", "designs[0].sizes: Give at least one block size");
        row("[4]", "[4.5]", "designs[0].sizes: Block size must be a whole number");
        row("[4]", "[4], 'size_weights': [1, 2]", "designs[0].size_weights: Found 2 weights for 1 block size");
        row("'p': 0.9", "'p': 0.3", "designs[1].p: A probability of 0.3 would favour imbalance");
        row("'p': 0.9", "'p': 90", "designs[1].p: Probability must be from 0 to 1");
        row("'factors': ['stage']", "'factors': ['stag']",
            R"(designs[1].factors: The patients have no factor "stag". Did you mean "stage"?)");
        row("'factors': ['stage']", "'factors': []", "designs[1].factors: Needs a factor");
        row("'blocks', 'sizes': [4]", "'maximal', 'factors': ['stage']",
            "designs[0].factors: Cannot be stratified. \"Maximal\" needs its number of patients in advance, and a "
            "stratum's is not known. Remove the factors, or use the asymptotic maximal procedure.");
        row("'blocks', 'sizes': [4]", "'big_stick', 'limit': 2.5", "designs[0].limit: Limit must be a whole number");
        row("'blocks', 'sizes': [4]", "'urn', 'beta': 0", "The urn would stay empty");
        row("'trials': 10", "'trials': 10, 'looks': [2.5]", "looks: A look at 2.5 is not possible");
        row("[1, 1]", "[50, 51]", "as 101 virtual arms");
        row("'logrank'", "'t'", "analyses[0].test: Needs a normal outcome. For a survival one, use \"Log-rank\"");
        row("'n': 20", "'n': 20, 'recruiter': 'centre'", "the patients have none");
        row("'n': 20", "'n': 20, 'trend': {'shape': 'step', 'size': 1, 'from': 21}", "scenarios[0].trend.from");
        row("'survival',", "'survival', 'accrual': 3, 'analysis_time': 2,", "outcome.analysis_time");
        row("'survival',", "'normal',", "outcome.baseline: Unknown key");
        row("'name': 'B'", "'name': 'A'", "designs[1].name: The name \"A\" is already taken");
        row("[1, 2]", "[1]", "population.factors[0].weights: There are 1 weights for 2 levels");
        row("[1, 2]", "[0, 0]", "All weights are 0");
        row("'correlation': 0", "'correlation': -0.5", "population.correlation");
        row("{'median': 2}", "{'breaks': [1], 'hazards': [1, 0]}", "followed for ever");
        row("'logrank'", "'logrank', 'covariates': ['stage']", "analyses[0].covariates: This test takes no covariates");
        row("'logrank'", "'logrank', 'alpha': 5", "For 5%, write 0.05");
    }

    void errorsNameThePlaceAndTheRemedy() {
        QFETCH(QString, good);
        QFETCH(QString, bad);
        QFETCH(QString, message);
        QVERIFY(validate(studyFrom(soundStudy)).empty());
        VERIFY_CONTAINS(errorOf([&] { makePlan(studyFrom(QString(soundStudy).replace(good, bad).toStdString())); }),
                        message);
    }

    void deepNestingIsRefused() {
        VERIFY_CONTAINS(errorOf([] { studyFrom(std::string(100'000, '[')); }), "nested more than");
    }

    void everyCutOffFileIsRefused() {
        const std::string sound = soundStudy;
        for (size_t length = 0; length < sound.size(); ++length) {
            VERIFY_CONTAINS(errorOf([&] { studyFrom(sound.substr(0, length)); }), "not valid JSON");
        }
    }

    void studiesSurviveSaving() {
        std::vector<Study> studies{
            studyFrom(soundStudy), Study(),
            studyFrom("{'outcome': {'accrual': 2, 'target_events': 50}, 'null_twins': true, 'population': {'file': "
                      "'d.csv', 'patient': 'id', 'factors': [{'name': 'c', 'centre': true}]}, 'real_trial': {'design': "
                      "'D', 'ratio': [1, 2], 'reference_set': 'exact'}, 'scenarios': [{'n': 9, 'recruiter': "
                      "'informed', 'recruiter_error': 0.1}]}")};
        std::ranges::transform(exampleNames(), std::back_inserter(studies), loadExample);
        for (const Study& study : studies) {
            QVERIFY(parseStudy(studyJson(study, ""), "") == study);
            QVERIFY(parseStudy(studyJson(withDefaults(study), ""), "") == withDefaults(study));
        }
    }

    void defaultsChangeNoResult() {
        for (const std::string& name : thinnedForRun(exampleNames())) {
            Study study = loadExample(name);
            study.trials = 3;
            study.scenarios.resize(1);
            QCOMPARE(resultsCsv(resultRows(resultsOf(withDefaults(study)))), resultsCsv(resultRows(resultsOf(study))));
        }
    }

    void theDataFileIsNamedRelativeToTheStudy() {
        const Scratch scratch;
        makeFolder(scratch.path("studies"));
        const Study study = studyFrom("{'population': {'file': 'data/d.csv'}}", scratch.folder());
        saveStudy(study, scratch.path("studies/s.json"));
        VERIFY_CONTAINS(QString::fromStdString(readText(scratch.path("studies/s.json"), 9999).text),
                        "\"../data/d.csv\"");
        QVERIFY(loadStudy(scratch.path("studies/s.json")) == study);
    }

    void formatOneStudiesKeepOpening() {
        const Study study = loadStudy(TESTS_FOLDER "/core/study/format-1.json");
        QVERIFY(validate(study).empty());
        QCOMPARE(study.tickedFactors, (Names{"age", "residual"}));
        QVERIFY(study.designs[2].useTicked);
        QCOMPARE(std::get<double>(study.designs[2].parameters.at("p")), 0.9);
        QCOMPARE(study.analyses[3].rerandomizations, 199);
    }

    /// Whatever a later release writes must hold every value that this file holds.
    void formatOneStudiesOpenWhole() {
        const auto path = QStringLiteral(TESTS_FOLDER "/core/study/format-1-decisions.json");
        const Study study = loadStudy(path.toStdString());
        QCOMPARE(errorOf([&study] { checkSearches(study); }), "");
        QCOMPARE(QJsonDocument::fromJson(QByteArray::fromStdString(studyJson(study, ""))).toJson(),
                 QJsonDocument::fromJson(bytesOf(path)).toJson());
        QCOMPARE(study.seed, UINT64_MAX);
    }

    void hugeListsAreRefusedAndLongRunsForetold() {
        VERIFY_CONTAINS(errorOf([] { studyFrom("{'arms': [" + QString("1,").repeated(2000).toStdString() + "1]}"); }),
                        "more than 2000 items");
        Study study = loadExample("prognostic-factors");
        QVERIFY(adviceOn(*makePlan(study)).front().topic != "This run may take hours");
        study.trials = 10'000'000;
        QCOMPARE(adviceOn(*makePlan(study)).front().topic, "This run may take hours");
    }
};

EVENHAND_TEST(StudyFileTest)

} // namespace evenhand

#include "study_file_test.moc"
