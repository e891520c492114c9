#include "core/cohort/cohort_reader.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/cohort_fit.h"
#include "core/study_file/examples.h"
#include "tests/support/support.h"

#include <numbers>

namespace evenhand {
namespace {

/// The share of a large one-arm trial that is still under observation after `time`.
Value observedBeyond(const Study& study, Arm arm, double effect, double time) {
    constexpr size_t n = 100'000;
    const auto source = patientSourceOf(study, nullptr, {});
    const Outcomes outcomes = source->drawOutcomes(source->recruit(1, 0, n), 1, 0)(Arms(n, arm), {1, effect}, {});
    return shareOf(
        static_cast<double>(std::ranges::count_if(outcomes.time, [time](double one) { return one > time; })) / n, n);
}

Study colonStudy(Sampling sampling, double effect) {
    Study study = loadExample("colon-analysis");
    changeSampling(study, sampling);
    study.scenarios = {{"S", 500, {effect}}};
    study.designs.resize(1);
    study.analyses = {{.name = "Cox", .test = "cox", .covariates = factorNames(study.population)}};
    return study;
}

} // namespace

class SurvivalTest : public QObject {
    Q_OBJECT

private slots:
    void hazardCurvesInvertExactly() {
        const HazardCurve pieces(PiecewiseBaseline{{1, 2, 4}, {0.5, 0, 0.25, 0}});
        QCOMPARE(pieces.timeAt(0.25), 0.5);
        QCOMPARE(pieces.timeAt(0.75), 3.0);
        QVERIFY(std::isinf(pieces.timeAt(1.1)));
        QCOMPARE(HazardCurve(WeibullBaseline{5, 2}).timeAt(4 * std::numbers::ln2), 10.0);
        QCOMPARE(HazardCurve::through({0, 2}, {0.1, 0.5}).timeAt(0.05), 0.0);
        QCOMPARE(HazardCurve::through({0, 2}, {0.1, 0.5}).timeAt(0.3), 1.0);
    }

    void theEffectMultipliesTheHazardOrScalesTheTime() {
        Study study = studyFrom("{'outcome': {'type': 'survival', 'baseline': {'median': 2, 'shape': 2}}}");
        VERIFY_AGREES(observedBeyond(study, 0, 0.5, 2), 0.5);
        VERIFY_AGREES(observedBeyond(study, 1, 0.5, 2), std::sqrt(0.5));
        parametersIn<SurvivalOutcome>(study).effectModel = EffectModel::TimeScaling;
        VERIFY_AGREES(observedBeyond(study, 1, 0.5, 4), 0.5);
    }

    void factorsAndCensoringActIndependently() {
        const Study study = studyFrom(
            "{'population': {'factors': [{'name': 'f', 'levels': ['a', 'b'], 'weights': [3, 1], 'effects': [1, 2]}]},"
            " 'outcome': {'baseline': {'median': 2}, 'censoring': {'follow_up': [1, 5], 'dropout_hazard': 0.1}}}");
        VERIFY_AGREES(observedBeyond(study, 0, 1, 2), (0.75 * 0.5 + 0.25 * 0.25) * 0.75 * std::exp(-0.2));
    }

    void theFittedModelFollowsBreslowAndReverseKaplanMeier() {
        const Scratch scratch;
        scratch.write("d.csv", "t,e\n1,1\n2,0\n3,1\n4,0\n");
        const Study study =
            studyFrom("{'population': {'file': 'd.csv', 'time': 't', 'event': 'e'}, 'outcome': {}}", scratch.folder());
        // The cumulative hazard is 1/4 at time 1 and 3/4 at time 3. A third are censored at 2, and the rest at 4.
        VERIFY_AGREES(observedBeyond(study, 0, 1, 1), std::exp(-0.25));
        VERIFY_AGREES(observedBeyond(study, 0, 1, 3.5), std::exp(-0.75) * 2 / 3);
        QCOMPARE(observedBeyond(study, 0, 1, 4).value, 0.0);
    }

    void theRealEffectIsCancelled() {
        const Study study = colonStudy(Sampling::WithReplacement, 1);
        const auto& file = std::get<FilePopulation>(study.population);
        const Cohort cohort = makeCohort(readTable(file.file), file, study.outcome);
        const CohortFit fit = fitCohort(cohort, outcomeKindNamed("survival"), factorNames(file), {});
        // R: coxph(Surv(time, status) ~ rx + factor(node4) + factor(extent) + factor(differ) + factor(obstruct) +
        // ageGroup)
        VERIFY_NEAR(std::log(fit.armEffects[1]), -0.389562772, 1e-6);
        const Outcomes cancelled = outcomesUnderControl(cohort, fit.armEffects);
        QCOMPARE(cancelled.time[0], 1521 * fit.armEffects[1]); // Treated
        QCOMPARE(cancelled.time[2], 963.0);                    // Control
        QCOMPARE(cancelled.event, cohort.outcomes.event);
    }

    void everySamplingModeHoldsTheLevel() {
        for (const Sampling sampling : {Sampling::Model, Sampling::WithoutReplacement, Sampling::WithReplacement}) {
            Study study = colonStudy(sampling, 1);
            study.trials = scaledForRun(3000);
            study.analyses = {{.name = "Log-rank", .test = "logrank"}};
            VERIFY_AGREES(resultsOf(study).value({}, measureRef("rejection")), 0.05);
        }
    }

    void theAdjustedModelRecoversTheHazardRatio() {
        Study study = colonStudy(Sampling::Model, 0.7);
        study.scenarios[0].n = 4000; // Cox's own bias is of order 1/n.
        study.trials = 300;
        const Results results = resultsOf(study);
        VERIFY_AGREES(results.value({}, measureRef("bias")), 0);
        VERIFY_AGREES(results.value({}, measureRef("coverage")), 0.95);
        VERIFY_AGREES(results.value({}, measureRef("rmse")), results.value({}, measureRef("mean_se")).value);
    }
};

EVENHAND_TEST(SurvivalTest)

} // namespace evenhand

#include "survival_test.moc"
