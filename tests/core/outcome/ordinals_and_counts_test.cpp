#include "core/cohort/cohort_reader.h"
#include "core/outcome/negative_binomial.h"
#include "core/study_file/study_file.h"
#include "core/tasks/exploration/cohort_report.h"
#include "core/tasks/exploration/fitted_population.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/search/textbook_size.h"
#include "tests/support/support.h"

#include <numbers>

namespace evenhand {
namespace {

/// Of many different patients who are all in the second arm.
Outcomes outcomesOfMany(const Study& study, double effect, double shift = 0) {
    constexpr size_t patients = 20'000;
    const auto source = patientSourceOf(study, nullptr, {});
    return source->drawOutcomes(source->largeTrial(0, patients, patients), 1, 0)(Arms(patients, 1), {1, effect},
                                                                                 Numbers(patients, shift));
}

template <typename Transform>
Value meanOfEach(const Numbers& values, Transform transform) {
    Moments moments;
    for (const double value : values) {
        moments.add(transform(value));
    }
    return moments.mean();
}

Value shareEqualTo(double wanted, const Numbers& values) {
    return meanOfEach(values, [wanted](double value) { return value == wanted ? 1.0 : 0.0; });
}

Study studyOfTrialFile(const Scratch& scratch, const std::string& rows, const std::string& outcome,
                       const std::string& test) {
    scratch.write("d.csv", "arm,y,t\n" + rows);
    return studyFrom(
        fmt::format("{{'population': {{'file': 'd.csv', 'response': 'y', 'exposure': 't', 'treatment': "
                    "{{'column': 'arm', 'arms': ['C', 'E']}}}}, 'outcome': {{{}}}, 'scenarios': [{{'n': 20, "
                    "'effect': 1}}], 'designs': [{{'method': 'simple'}}], 'analyses': [{{'test': {}}}]}}",
                    outcome, test),
        scratch.folder());
}

double textbookSizeOf(const std::string& keys) {
    const Study study = studyFrom("{'designs': [{'method': 'simple'}], " + keys + "}");
    return textbookSizes(*makePlan(study), 0.8, SizeUnit::Patients)[0].n;
}

const std::string strongFactor =
    "{'population': {'factors': [{'name': 'f', 'levels': ['a', 'b'], 'effects': [1, 3]}]}, ";

} // namespace

class OrdinalsAndCountsTest : public QObject {
    Q_OBJECT

private slots:
    void anOddsRatioFavoursTheBetterEnd() {
        // The odds of the best category are 1/4, and those of the best two are 1. Treatment and a shift double each.
        for (const char* keys : {"'shares': [50, 30, 20]", "'shares': [20, 30, 50], 'better': 'lower'"}) {
            const Study study = studyFrom(fmt::format("{{'outcome': {{'type': 'ordinal', {}}}}}", keys));
            const Numbers categories = outcomesOfMany(study, 2, std::numbers::ln2).response;
            VERIFY_AGREES(shareEqualTo(2, categories), 0.5);
            VERIFY_AGREES(shareEqualTo(0, categories), 0.2);
        }
    }

    void sharesCanBeStatedForAllPatients() {
        const Study study = studyFrom(
            strongFactor + "'outcome': {'type': 'ordinal', 'shares': [0, 60, 0, 30, 10], 'stated_for': 'population'}}");
        const Numbers categories = outcomesOfMany(study, 1).response;
        const Numbers expected{0, 0.6, 0, 0.3, 0.1};
        for (size_t category = 0; category < expected.size(); ++category) {
            VERIFY_AGREES(shareEqualTo(static_cast<double>(category), categories), expected[category]);
        }
    }

    void anOddsRatioOfAllPatientsIsWhatTheUnadjustedModelFinds() {
        const Study study =
            studyFrom(strongFactor + R"('outcome': {'type': 'ordinal', 'shares': [1, 1], 'stated_for': 'population'},
            'scenarios': [{'n': 100, 'effect': 3}], 'designs': [{'method': 'simple'}], 'analyses': [{'test': 'wilcoxon'}]})");
        SKIP_UNLESS_LONG_RUN();
        const double withinLevels = makePlan(study)->scenarios[0].effects[1];
        // At the two levels, the odds under control are 1/√3 and √3.
        const double root = std::numbers::sqrt3;
        VERIFY_NEAR((withinLevels / (withinLevels + root) + withinLevels / (withinLevels + 1 / root)) / 2, 0.75, 0.001);
    }

    void aCountHasItsMeanItsVarianceAndItsDropout() {
        const std::string keys = "'outcome': {'type': 'count', 'control_rate': 2, 'dispersion': 0.5, 'follow_up': 3";
        // The rate ratio halves the mean to 3. The variance is then 3 + 4.5.
        for (const std::string& json : {"{" + keys + "}}", strongFactor + keys + ", 'stated_for': 'population'}}"}) {
            const Numbers counts = outcomesOfMany(studyFrom(json), 0.5).response;
            VERIFY_AGREES(meanOfEach(counts, std::identity()), 3);
            VERIFY_AGREES(meanOfEach(counts, [](double count) { return (count - 3) * (count - 3); }), 7.5);
        }
        // Fewer events are better, so a better prognosis halves the rate.
        const Outcomes leaving =
            outcomesOfMany(studyFrom("{" + keys + ", 'dropout_hazard': 1}}"), 1, std::numbers::ln2);
        VERIFY_AGREES(meanOfEach(leaving.exposure, std::identity()), 1 - std::exp(-3));
        VERIFY_AGREES(meanOfEach(leaving.response, std::identity()), 1 - std::exp(-3));
    }

    /// From R's qnbinom and qpois.
    void quantilesAreThoseOfR() {
        QCOMPARE((NegativeBinomial{3, 0.5}.quantile(0.9)), 7.0);
        QCOMPARE((NegativeBinomial{3, 0}.quantile(0.01)), 0.0);
        QCOMPARE((NegativeBinomial{300, 2}.quantile(0.99)), 1992.0);
        QCOMPARE((NegativeBinomial{5000, 0}.quantile(0.3)), 4963.0);
        VERIFY_CONTAINS(errorOf([] { NegativeBinomial{1e7, 0}.quantile(0.5); }), "more than a million events");
    }

    void textbookSizesFollowTheirFormulas() {
        // These shares under control give the mean shares 0.1, 0.2, 0.4 and 0.3, to three digits.
        VERIFY_NEAR(
            textbookSizeOf("'outcome': {'type': 'ordinal', 'shares': [0.1082, 0.2109, 0.4, 0.2809]}, 'scenarios': "
                           "[{'n': 9, 'effect': 1.2}], 'analyses': [{'test': 'proportional_odds'}]"),
            3148.3, 0.2);
        VERIFY_NEAR(
            textbookSizeOf("'outcome': {'type': 'count', 'control_rate': 0.8, 'dispersion': 0.4, 'follow_up': 0.75}, "
                           "'scenarios': [{'n': 9, 'effect': 0.85}], 'analyses': [{'test': 'negative_binomial'}]"),
            2 * 1315.7, 0.1);
    }

    void whatHasNoMeaningIsRefusedWithWhatHas() {
        const auto errorWith = [](const std::string& outcome, const std::string& analysis) {
            return errorOf([&] {
                makePlan(studyFrom(strongFactor + "'outcome': {" + outcome +
                                   "}, 'scenarios': [{'n': 20, 'effect': 1}], " +
                                   "'designs': [{'method': 'blocks'}], 'analyses': [{'test': " + analysis + "}]}"));
            });
        };
        const std::string ordinal = "'type': 'ordinal', 'shares': [1, 2, 3]";
        const std::string count = "'type': 'count', 'control_rate': 1, 'follow_up': 1";
        VERIFY_CONTAINS(errorWith(ordinal, "'t'"), "For an ordinal one, use \"Wilcoxon\"");
        VERIFY_CONTAINS(errorWith(ordinal + ", 'categories': ['a', 'b']", "'wilcoxon'"), "2 categories and 3 shares");
        VERIFY_CONTAINS(errorWith("'type': 'ordinal', 'shares': [0, 1]", "'wilcoxon'"), "At least two categories");
        VERIFY_CONTAINS(errorWith(ordinal, "'residual_ranks', 'covariates': ['block']"), "order of entry instead");
        VERIFY_CONTAINS(errorWith(count, "'negative_binomial'"), "dispersion");
        VERIFY_CONTAINS(errorWith(count + ", 'dispersion': 1", "'logistic'"), "use \"Negative binomial\"");
        // Rates of 1 and 3 have a squared coefficient of variation of 1/4.
        VERIFY_CONTAINS(errorWith(count + ", 'dispersion': 0.2, 'stated_for': 'population'", "'negative_binomial'"),
                        "alone give a dispersion of 0.25");
    }

    void fewerEventsAreBetterUnlessStated() {
        const std::string keys = "{'outcome': {'type': 'count', 'control_rate': 1, 'dispersion': 0, 'follow_up': 1";
        QCOMPARE(studyFrom(keys + "}}").outcome->better, BetterOutcome::Lower);
        const Study higher = studyFrom(keys + ", 'better': 'higher'}}");
        QCOMPARE(parseStudy(studyJson(higher, ""), "").outcome->better, BetterOutcome::Higher);
    }

    void aFilesImpossibleValuesAreNamed() {
        const Scratch scratch;
        const auto errorWith = [&scratch](const std::string& row, const std::string& outcome) {
            return errorOf([&] {
                analyzeRealTrial(studyOfTrialFile(scratch, "C,1,1\nE,2,1\n" + row, outcome, "'residual_ranks'"));
            });
        };
        VERIFY_CONTAINS(errorWith("E,-1,1\n", "'type': 'count'"), "not -1");
        VERIFY_CONTAINS(errorWith("E,1.5,1\n", "'type': 'count'"), "line 4");
        VERIFY_CONTAINS(errorWith("E,1,0\n", "'type': 'count'"), "must be above 0, not 0");
        VERIFY_CONTAINS(errorWith("E,mild,1\n", "'type': 'ordinal'"), R"(order of the values in "y", such as "mild".)");
        VERIFY_CONTAINS(errorWith("E,3,1\n", "'type': 'ordinal', 'categories': [1, 2]"), "\"3\" is not among");
    }

    /// With two categories that somebody has, the estimate is the log odds ratio of the 2×2 table.
    void labelsTakeTheStatedOrderAndDirection() {
        const Scratch scratch;
        const std::string rows = "C,none,\nC,severe,\nC,severe,\nE,None,\nE,none,\nE,none,\nE,severe,\nE,,\n";
        for (const auto& [better, sign] : {std::pair("lower", 1), std::pair("higher", -1)}) {
            const std::string outcome =
                fmt::format("'type': 'ordinal', 'categories': ['none', 'mild', 'severe'], 'better': '{}'", better);
            const Study study = studyOfTrialFile(scratch, rows, outcome, "'proportional_odds'");
            const TestResult result = analyzeRealTrial(study).comparisons[0].test;
            VERIFY_NEAR(result.estimate, sign * std::log(6), 1e-8);
            VERIFY_NEAR(result.standardError, std::sqrt(1 + 1.0 / 2 + 1.0 / 3 + 1), 1e-6);
            const std::vector<size_t> worstFirst = describeCohort(study).everyone.byCategory;
            QCOMPARE(worstFirst, (sign > 0 ? std::vector<size_t>{3, 0, 4} : std::vector<size_t>{4, 0, 3}));
        }
    }

    void degenerateCountsGiveALimitOrNoEstimate() {
        const Scratch scratch;
        const auto resultOf = [&scratch](const std::string& rows, const std::string& statistic) {
            const std::string test = "'negative_binomial', 'statistic': '" + statistic + "'";
            return analyzeRealTrial(studyOfTrialFile(scratch, rows, "'type': 'count'", test)).comparisons[0].test;
        };
        // These vary less than Poisson counts, so the fit is Poisson's: 4 events in a time of 2, and 6 in 6.
        const TestResult poisson = resultOf("C,2,1\nC,2,1\nE,3,3\nE,3,3\n", "wald");
        VERIFY_NEAR(poisson.estimate, -std::numbers::ln2, 1e-9);
        VERIFY_NEAR(poisson.standardError, std::sqrt(1.0 / 4 + 1.0 / 6), 1e-7);
        // Each of the two events is twice as likely if the other arm has none.
        const std::string oneArm = "C,1,1\nC,1,1\nE,0,1\nE,0,1\n";
        QVERIFY(!resultOf(oneArm, "wald").informative);
        VERIFY_NEAR(resultOf(oneArm, "likelihood_ratio").statistic, -std::sqrt(4 * std::numbers::ln2), 1e-6);
        VERIFY_NEAR(resultOf(oneArm, "score").statistic, -std::numbers::sqrt2, 1e-6);
        for (const char* statistic : {"wald", "likelihood_ratio", "score"}) {
            VERIFY_NEAR(resultOf("C,0,1\nC,0,1\nE,0,1\nE,0,1\n", statistic).statistic, 0, 1e-4);
        }
    }

    void recordedOutcomesComeBackUnderTheRealEffect() {
        const Scratch scratch;
        const std::string rows = "C,0,1\nC,1,2\nC,5,1\nC,2,1\nE,0,3\nE,0,1\nE,1,1\nE,3,2\n";
        for (const auto& [type, test] :
             {std::pair("ordinal", "'proportional_odds'"), std::pair("count", "'negative_binomial'")}) {
            Study study = studyOfTrialFile(scratch, rows, fmt::format("'type': '{}'", type), test);
            auto& file = std::get<FilePopulation>(study.population);
            file.sampling = Sampling::WithReplacement;
            const Cohort cohort = makeCohort(*tableOf(file, {}), file, study.outcome);
            const double effect = std::exp(analyzeRealTrial(study).comparisons[0].test.estimate);
            const auto source = patientSourceOf(study, nullptr, {});
            for (std::uint64_t trial = 0; trial < 20; ++trial) {
                const LatentOutcomes latent = source->drawOutcomes(cohort.allPatients(), 1, trial);
                QCOMPARE(latent(cohort.arms, {1, effect}, {}).response, cohort.outcomes.response);
            }
        }
    }

    /// At the reference level, one patient of four has the value 1. At the other, three have.
    void aFittedModelDescribesItsReferenceLevel() {
        const Scratch scratch;
        scratch.write("d.csv", "f,y\na,0\na,0\na,0\na,1\nb,0\nb,1\nb,1\nb,1\n");
        for (const char* better : {"higher", "lower"}) {
            const auto fitted = [&](const char* type) {
                return fitPopulation(studyFrom(
                    fmt::format("{{'population': {{'file': 'd.csv', 'response': 'y', 'factors': ['f']}}, 'outcome': "
                                "{{'type': '{}', 'better': '{}'}}}}",
                                type, better),
                    scratch.folder()));
            };
            QCOMPARE(std::get<BinaryOutcome>(fitted("binary").outcome->parameters).controlRate, 0.25);
            QCOMPARE(std::get<OrdinalOutcome>(fitted("ordinal").outcome->parameters).shares, (Numbers{75, 25}));
            QCOMPARE(std::get<CountOutcome>(fitted("count").outcome->parameters).controlRate, 0.25);
        }
    }

    void bothKindsKeepTheirLevelWithMarginsLooksArmsAndMissingOutcomes_data() {
        QTest::addColumn<QString>("keys");
        const QString ordinal =
            "'outcome': {'type': 'ordinal', 'shares': [2, 3, 3, 2], 'better': 'lower', 'missing': 0.2}, "
            "'analyses': [{'test': 'proportional_odds', 'sides': 1, 'alpha': 0.05";
        const QString count = "'outcome': {'type': 'count', 'control_rate': 2, 'dispersion': 0.3, 'follow_up': 1, "
                              "'missing': 0.2}, 'analyses': [{'test': 'negative_binomial', 'sides': 1, 'alpha': 0.05";
        const QString noEffect = "'scenarios': [{'n': 400, 'effect': 1}]";
        QTest::newRow("ordinal margin") << ordinal + ", 'margin': 0.7}], 'scenarios': [{'n': 400, 'effect': 0.7}]";
        QTest::newRow("count margin") << count + ", 'margin': 1.3}], 'scenarios': [{'n': 400, 'effect': 1.3}]";
        for (const auto& [name, start] : {std::pair("ordinal", ordinal), std::pair("count", count)}) {
            QTest::addRow("%s looks", name) << start + "}], 'stopping': {'at': [0.5]}, " + noEffect;
            QTest::addRow("%s arms", name)
                << start + ", 'all_arms': true, 'statistic': 'score'}], 'arms': ['A', 'B', 'C'], " + noEffect;
        }
    }

    void bothKindsKeepTheirLevelWithMarginsLooksArmsAndMissingOutcomes() {
        QFETCH(QString, keys);
        Study study = studyFrom("{'designs': [{'method': 'simple'}], " + keys.toStdString() + "}");
        study.trials = isLongRun() ? 2000 : 20;
        const Results results = resultsOf(study);
        const Value level = results.value({}, measureRef(measure_keys::rejection, results.plan->analyses.size() - 1));
        VERIFY_NEAR(level.value, 0.05, allowedErrors * shareOf(0.05, level.trials).mcSe);
    }
};

EVENHAND_TEST(OrdinalsAndCountsTest)

} // namespace evenhand

#include "ordinals_and_counts_test.moc"
