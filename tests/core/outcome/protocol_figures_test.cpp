#include "core/base/descriptive.h"
#include "core/editing/factor_edits.h"
#include "core/editing/prognosis.h"
#include "core/simulation/trial.h"
#include "core/study_file/study_file.h"
#include "core/tasks/search/sample_size.h"
#include "tests/support/support.h"

#include <algorithm>

namespace evenhand {
namespace {

Study withSimpleDesign(const std::string& keys) {
    return studyFrom("{'designs': [{'method': 'simple'}], " + keys + "}");
}

struct LargeSample {
    Patients patients;
    Outcomes outcomes;
};

LargeSample firstTrialOf(const Study& study) {
    const auto plan = makePlan(study, nullptr, {}, Detail::Essentials);
    const Cancellation never;
    const Trial trial(*plan, 0, 0, never);
    return {trial.patients(), trial.finalOutcomesOf(plan->cells[0], trial.allocationOf(plan->cells[0]))};
}

Value shareEndingBy(const Outcomes& outcomes, double time) {
    const auto ended = std::ranges::count_if(outcomes.time, [time](double one) { return one <= time; });
    return shareOf(static_cast<double>(ended) / static_cast<double>(outcomes.size()), outcomes.size());
}

} // namespace

/// The figures in which a protocol states a trial.
class ProtocolFiguresTest : public QObject {
    Q_OBJECT

private slots:
    void theStatedShareHasTheEventByTheStatedTime() {
        for (const char* population :
             {"", "'population': {'factors': [{'name': 'f', 'levels': ['a', 'b'], 'effects': [1, 5]}]},"}) {
            const Study study = withSimpleDesign(std::string(population) + R"('scenarios': [{'n': 40000, 'effect': 1}],
                'outcome': {'type': 'survival', 'stated_for': 'population', 'baseline': {'event_rate': 0.12, 'by': 12, 'shape': 1.5}})");
            VERIFY_AGREES(shareEndingBy(firstTrialOf(study).outcomes, 12), 0.12);
        }
    }

    void theStatedShareDropsOutByTheStatedTime() {
        const Study study =
            withSimpleDesign(R"('scenarios': [{'n': 40000, 'effect': 1}], 'outcome': {'type': 'survival',
            'baseline': {'median': 1e6}, 'censoring': {'dropout': {'share': 0.3, 'by': 12}}})");
        VERIFY_AGREES(shareEndingBy(firstTrialOf(study).outcomes, 12), 0.3);
    }

    void aCovariateHasItsStatedCorrelationWithTheOutcome() {
        constexpr double n = 40'000;
        for (const std::string statedFor : {"population", "reference"}) {
            const LargeSample sample = firstTrialOf(withSimpleDesign(
                "'scenarios': [{'n': 40000, 'effect': 0}], 'outcome': {'type': 'normal', 'sd': 20, 'stated_for': '" +
                statedFor + R"('},
                'population': {'correlation': 0.3, 'factors': [{'name': 'f', 'levels': ['a', 'b'], 'effects': [0, 10]}],
                               'covariates': [{'name': 'x', 'mean': 50, 'sd': 9, 'correlation_with_outcome': 0.5}]})"));
            VERIFY_NEAR(correlationOf(sample.patients.covariates[0], sample.outcomes.response), 0.5,
                        allowedErrors * 0.75 / std::sqrt(n));
            if (statedFor == "population") {
                VERIFY_NEAR(meanAndSdOf(sample.outcomes.response).sd, 20, allowedErrors * 20 / std::sqrt(2 * n));
            }
        }
    }

    void namedRegionsHoldTheirCentres() {
        const auto plan = makePlan(withSimpleDesign(R"('scenarios': [{'n': 50}], 'recruitment': {'duration': 1,
            'regions': [{'name': 'France', 'centres': 3}, {'name': 'Spain', 'centres': 1}]})"));
        QCOMPARE(plan->source->profile.levelNames[1], (Names{"France", "Spain"}));
        const Patients patients = plan->source->recruit(1, 0, 50);
        for (size_t patient = 0; patient < patients.size(); ++patient) {
            QCOMPARE(patients.factors[1].levels[patient] == 1, patients.factors[0].levels[patient] == 3);
        }
    }

    void aStudyKeepsTheFormInWhichAValueWasGiven() {
        const Study study = withSimpleDesign(
            R"('blinding': 'double_blind', 'sample_size': {'vary': 'events'}, 'analyses': [{'test': 'logrank'}],
            'scenarios': [{'n': 50, 'effect': 0.8, 'recruiter': 'experienced'}], 'recruitment': {'duration': 1, 'regions': [{'name': 'A', 'centres': 3}]},
            'outcome': {'type': 'survival', 'baseline': {'event_rate': 0.12, 'by': 12}, 'censoring': {'dropout': {'share': 0.02, 'by': 12}}})");
        const std::string saved = studyJson(withDefaults(study), "");
        QVERIFY(parseStudy(saved, "") == withDefaults(study));
        QVERIFY(saved.find("median") == std::string::npos && saved.find("dropout_hazard") == std::string::npos);
    }

    void twoFormsOfOneValueAreRefused_data() {
        QTest::addColumn<QString>("keys");
        QTest::addColumn<QString>("message");
        QTest::newRow("median")
            << "'outcome': {'type': 'survival', 'baseline': {'median': 2, 'event_rate': 0.1, 'by': 1}}"
            << "not both";
        QTest::newRow("percent") << "'outcome': {'type': 'survival', 'baseline': {'event_rate': 12, 'by': 1}}"
                                 << "write 0.12 for 12%";
        QTest::newRow("dropout") << "'outcome': {'type': 'survival', 'baseline': {'median': 2}, 'censoring': "
                                    "{'dropout_hazard': 0.1, 'dropout': {'share': 0.1, 'by': 1}}}"
                                 << "not both";
        QTest::newRow("binary") << "'outcome': {'type': 'binary', 'control_rate': 0.5}, 'population': {'covariates': "
                                   "[{'name': 'x', 'correlation_with_outcome': 0.5}]}"
                                << "Only a normal outcome";
        QTest::newRow("impossible")
            << "'outcome': {'type': 'normal'}, 'population': {'covariates': [{'name': 'x', 'correlation_with_outcome': "
               "0.8}, {'name': 'y', 'correlation_with_outcome': 0.8}]}"
            << "No outcome can have all these correlations";
    }

    void twoFormsOfOneValueAreRefused() {
        QFETCH(QString, keys);
        QFETCH(QString, message);
        VERIFY_CONTAINS(errorOf([&] {
                            makePlan(withSimpleDesign("'scenarios': [{'n': 50, 'effect': 1}], " + keys.toStdString()));
                        }),
                        message);
    }

    /// Schoenfeld's formula gives 4 (1.96 + 0.8416)² / log(0.6)², which is 120.3.
    void aSearchFindsTheEventsOfAFixedNumberOfPatients() {
        Study study = withSimpleDesign(
            R"('sample_size': {'vary': 'events'}, 'analyses': [{'test': 'logrank'}], 'scenarios': [{'n': 200, 'effect': 0.6}],
            'outcome': {'type': 'survival', 'baseline': {'median': 10}, 'accrual': 5, 'analysis_time': 12})");
        study.trials = scaledForRun(3000);
        const SampleSizeReport report = findSampleSizes(study);
        const NeededSize& size = report.sizes[0];
        QCOMPARE(report.textbook[0].n, 121.0);
        // The formula is known to ask for a few events too few at a ratio this far from 1.
        VERIFY_NEAR(size.n, 123, size.interval.upper - size.interval.lower + 3);
        VERIFY_AGREES(shareOf(size.typeIError, static_cast<size_t>(study.trials)), 0.05);

        study.scenarios[0].n = 60;
        VERIFY_CONTAINS(QString::fromStdString(findSampleSizes(study).sizes[0].failure), "Plan more patients");
    }

    void aSizeThatRestsOnFalseRejectionsIsNotOffered() {
        const SampleSizeReport report =
            findSampleSizes(studyFrom(R"({'trials': 400, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 't'}],
            'scenarios': [{'n': 60, 'effect': 0.3, 'selection_bias': 0.5}], 'designs': [{'method': 'blocks', 'sizes': [2]}]})"));
        QVERIFY(report.sizes[0].exceedsLevel && !report.sizeForEveryDesign(0));
    }

    /// R: power.t.test(n = 30, delta = 0.6) gives 0.6275.
    void theTextbookPowerIsThatOfTheTTest() {
        const auto plan =
            makePlan(withSimpleDesign(R"('outcome': {'type': 'normal', 'missing': 0.25}, 'analyses': [{'test': 't'}],
            'scenarios': [{'n': 10, 'effect': 1}, {'n': 80, 'effect': 0.6}])"));
        VERIFY_NEAR(textbookPowers(*plan, 1)[0].power, 0.6275, 0.001);
    }

    void aFactorHasNoEffectUntilOneIsAskedFor() {
        Study study = withSimpleDesign("'outcome': {'type': 'normal', 'sd': 20}, 'population': {'factors': [{'name': "
                                       "'f', 'levels': ['a', 'b', 'c']}]}");
        QVERIFY(hasOnlyIdleFactors(study));
        VERIFY_CONTAINS(QString::fromStdString(assumePrognosticFactors(study).all()[0].sentence), "0.4 SD");
        QCOMPARE(std::get<ModelPopulation>(study.population).factors[0].effects, (Numbers{0, 4, 8}));
        QVERIFY(!hasOnlyIdleFactors(study));
    }

    void aNewCovariateJoinsTheModelAndNamesTheOtherAnalyses() {
        Study study = withSimpleDesign("'outcome': {'type': 'normal'}, 'analyses': [{'name': 'Plain', 'test': 't'}, "
                                       "{'name': 'Model', 'test': 'ancova'}]");
        const Consequences consequences = addCovariate(study);
        QCOMPARE(study.analyses[1].covariates, Names{"covariate"});
        QCOMPARE(consequences.all()[1].sentence, "The new covariate is not in \"Plain\".");
    }
};

EVENHAND_TEST(ProtocolFiguresTest)

} // namespace evenhand

#include "protocol_figures_test.moc"
