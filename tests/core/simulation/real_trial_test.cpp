#include "core/study_file/examples.h"
#include "core/tasks/published/published.h"
#include "core/tasks/real_trial/real_trial.h"
#include "tests/support/support.h"

#include <numeric>

namespace evenhand {
namespace {

/// `arms` is a letter per patient, C or E.
RealTrialReport analyzed(const std::string& arms, const Numbers& responses, const std::string& design,
                         const std::string& settings = "", const std::string& analysis = "'test': 't'",
                         const std::string& type = "normal") {
    const Scratch scratch;
    std::string csv = "arm,y,f\n";
    for (size_t i = 0; i < arms.size(); ++i) {
        csv += fmt::format("{},{},{}\n", arms[i], responses[i % responses.size()], i % 2);
    }
    scratch.write("d.csv", csv);
    return analyzeRealTrial(
        studyFrom(fmt::format("{{'population': {{'file': 'd.csv', 'response': 'y', 'factors': ['f'], 'treatment': "
                              "{{'column': 'arm', 'arms': ['C', 'E']}}}}, 'outcome': {{'type': '{}'}}, 'designs': "
                              "[{{'name': 'D', {}}}], 'analyses': [{{{}}}], 'real_trial': {{'design': 'D'{}}}}}",
                              type, design, analysis, settings),
                  scratch.folder()));
}

Value rerandomizedP(const RealTrialReport& report) {
    return report.comparisons.front().reference->pValue;
}

QString warningsOf(const RealTrialReport& report) {
    return QString::fromStdString(fmt::to_string(fmt::join(report.warnings, " ")));
}

const Numbers oneToEight{1, 2, 3, 4, 5, 6, 7, 8};

} // namespace

class RealTrialTest : public QObject {
    Q_OBJECT

private slots:
    void fourAgainstFourGivesTwoIn70() {
        for (const char* test : {"'test': 't'", "'test': 'wilcoxon'", "'test': 'welch'", "'test': 'residual_ranks'"}) {
            const Value p = rerandomizedP(
                analyzed("CCCCEEEE", oneToEight, "'method': 'random_allocation'", ", 'reference_set': 'exact'", test));
            QCOMPARE(p.value, 2.0 / 70);
            QCOMPARE(p.source, Source::Exact);
        }
    }

    void conditioningACoinGivesRandomAllocation() {
        const Value p =
            rerandomizedP(analyzed("CCCCEEEE", oneToEight, "'method': 'simple'", ", 'reference_set': 'conditional'"));
        QCOMPARE(p.trials, 15'000U);
        VERIFY_AGREES(p, 2.0 / 70);
    }

    void samplingAgreesWithListing() {
        const Numbers responses{3, 1, 4, 1, 5, 9, 2, 6, 5, 3};
        const std::string design = "'method': 'minimization', 'factors': ['f']";
        const RealTrialReport sampled = analyzed("CCECEECEEC", responses, design);
        VERIFY_AGREES(rerandomizedP(sampled),
                      rerandomizedP(analyzed("CCECEECEEC", responses, design, ", 'reference_set': 'exact'")).value);
        QCOMPARE(sampled.comparisons[0].reference->path.back().first, 15'000U);
        QCOMPARE(sampled.warnings, Names());
    }

    void equalOutcomesGivePOne() {
        for (const char* test : {"'test': 't'", "'test': 'welch'", "'test': 'ancova'", "'test': 'wilcoxon'",
                                 "'test': 'residual_ranks', 'covariates': ['f']"}) {
            const RealTrialReport report =
                analyzed("CECECCEE", {0.1}, "'method': 'simple'", ", 'rerandomizations': 99", test);
            QCOMPARE(rerandomizedP(report).value, 1.0);
            QCOMPARE(report.comparisons[0].asymptoticP, 1.0);
        }
    }

    void aModelThatSeparatesFails() {
        for (const Numbers& responses : {Numbers{0, 0, 0, 0, 1, 1, 1, 1}, Numbers{0, 1, 0, 1, 1, 1, 1, 1}}) {
            const RealTrialReport report = analyzed("CCCCEEEE", responses, "'method': 'simple'",
                                                    ", 'rerandomizations': 9", "'test': 'logistic'", "binary");
            QVERIFY(std::isnan(report.comparisons[0].test.estimate));
            QCOMPARE(report.comparisons[0].asymptoticP, 1.0);
            VERIFY_CONTAINS(warningsOf(report), "no finite estimate");
        }
    }

    void whatCannotBeDoneIsSaid() {
        const std::string lopsided = std::string(15, 'C') + std::string(45, 'E');
        const RealTrialReport rare =
            analyzed(lopsided, oneToEight, "'method': 'efron'", ", 'reference_set': 'conditional'");
        VERIFY_CONTAINS(warningsOf(rare), "too rare to sample");
        QVERIFY(std::isnan(rerandomizedP(rare).value));
        VERIFY_CONTAINS(warningsOf(analyzed(lopsided, oneToEight, "'method': 'simple'", ", 'reference_set': 'exact'")),
                        "too many to list");
        VERIFY_CONTAINS(errorOf([] {
                            analyzed("CEECCECE", oneToEight, "'method': 'blocks', 'sizes': [2, 4]", "",
                                     "'test': 'ancova', 'covariates': ['block']");
                        }),
                        "take the block from a column");
    }

    void theFirstImpossiblePatientIsNamed() {
        const auto warning = [](const std::string& arms, const std::string& design, const std::string& ratio = "1") {
            return warningsOf(
                analyzed(arms, oneToEight, design, ", 'rerandomizations': 9, 'ratio': [1, " + ratio + "]"));
        };
        VERIFY_CONTAINS(warning("CEECEEEC", "'method': 'blocks'"),
                        "patient 7 (line 8 of the file) could not have been given \"E\"");
        QCOMPARE(warning("CEECEEEC", "'method': 'blocks', 'sizes': [4, 6]"), "");
        VERIFY_CONTAINS(warning("CEEEEEEC", "'method': 'blocks', 'sizes': [2, 6]"), "patient 6 ");
        VERIFY_CONTAINS(warning("CCEECECE", "'method': 'blocks', 'sizes': [2], 'factors': ['f']"), "patient 7 ");
        // Deterministic minimization at 1:2 gives each level one control in every three.
        VERIFY_CONTAINS(warning("ECEEEEEE", "'method': 'minimization', 'p': 1, 'factors': ['f']", "2"), "patient 5 ");
    }

    void aDriftLeavesTheBand() {
        Numbers drifting(60);
        std::iota(drifting.begin(), drifting.end(), 0);
        std::string arms;
        while (arms.size() < drifting.size()) {
            arms += "CEEC";
        }
        const CumulativeSum cusum =
            analyzed(arms, drifting, "'method': 'blocks'", ", 'rerandomizations': 9").cumulativeSum;
        QCOMPARE(cusum.sums[29], -450.0); // 0 to 29, each less the mean of 29.5
        QVERIFY(cusum.band < 450);
        VERIFY_NEAR(cusum.sums.back(), 0, 1e-9);
    }

    void publishedFiguresGoOnlyWithUnchangedResults() {
        Study study = loadExample("time-trend-tests");
        study.seed = 5;
        study.designs[1].method = "simple";
        const PublishedFigures figures(*makePlan(study));
        const PublishedFigure* shift = figures.find({1, 0}, measureRef("rejection", 1));
        QCOMPARE(shift->value, 0.87);
        QVERIFY(shift->note.starts_with("not reproduced"));
        QVERIFY(!figures.find({1, 1}, measureRef("rejection", 1)));
        parametersIn<NormalOutcome>(study).sd = 2;
        QVERIFY(PublishedFigures(*makePlan(study)).empty());
    }
};

EVENHAND_TEST(RealTrialTest)

} // namespace evenhand

#include "real_trial_test.moc"
