#include "core/advice/plan_advice.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/survival_model.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

Value meanResponse(const Study& study, Arm arm, const Numbers& effects, double shift = 0) {
    const auto source = patientSourceOf(study, nullptr, {});
    Moments moments;
    for (std::uint64_t trial = 0; trial < 40'000;
         ++trial) { // One patient each, since duplicates would share their noise.
        moments.add(source->drawOutcomes(source->recruit(1, trial, 1), 1, trial)({arm}, effects, {shift}).response[0]);
    }
    return moments.mean();
}

} // namespace

class ResponsesTest : public QObject {
    Q_OBJECT

private slots:
    void effectsAddToTheMeanOrMultiplyTheOdds() {
        const std::string factor =
            "{'population': {'factors': [{'name': 'f', 'levels': ['a', 'b'], 'effects': [1, 3]}]}, ";
        VERIFY_AGREES(meanResponse(studyFrom(factor + "'outcome': {'type': 'normal', 'sd': 2}}"), 1, {0, 0.5}, 0.25),
                      2.75);
        // Odds of 1/4, doubled by treatment and again by the shift, and tripled at level b.
        VERIFY_AGREES(meanResponse(studyFrom(factor + "'outcome': {'type': 'binary', 'control_rate': 0.2}}"), 1, {1, 2},
                                   std::log(2)),
                      (0.5 + 0.75) / 2);
    }

    void aFilesOwnEffectIsRemoved() {
        const Scratch scratch;
        scratch.write("d.csv", "arm,y\nC,0\nC,0\nC,0\nC,1\nE,0\nE,1\nE,1\nE,1\n");
        for (const char* type : {"normal", "binary"}) {
            Study study =
                studyFrom(fmt::format("{{'population': {{'file': 'd.csv', 'response': 'y', 'treatment': {{'column': "
                                      "'arm', 'arms': ['C', 'E']}}}}, 'outcome': {{'type': '{}'}}}}",
                                      type),
                          scratch.folder());
            const Numbers effects = outcomeKindOf(study).key == "normal" ? Numbers{0, 0.25} : Numbers{1, 3};
            for (const Sampling sampling : {Sampling::Model, Sampling::WithReplacement}) {
                changeSampling(study, sampling);
                VERIFY_AGREES(meanResponse(study, 0, effects), 0.25);
                VERIFY_AGREES(meanResponse(study, 1, effects), 0.5);
            }
        }
    }

    void aBetterPatientHasALowerHazard() {
        const auto source = patientSourceOf(studyFrom("{'outcome': {'baseline': {'median': 1}}}"), nullptr, {});
        const LatentOutcomes latent = source->drawOutcomes(source->recruit(1, 0, 1), 1, 0);
        QCOMPARE(latent({0}, {1}, {std::log(2)}).time[0], latent({1}, {1, 0.5}, {}).time[0]);
    }

    void theAnalysisCensorsByCalendarTime() {
        // Patients enter at 1, 3, 5 and 7. The events fall at 6, 4 and 12.
        const Outcomes outcomes{{5, 1, 2, 5}, {1, 1, 0, 1}};
        Patients patients;
        patients.entryTimes = evenEntryTimes(8, 4);
        const Outcomes fixed = censoredAt({.time = 9}, outcomes, patients);
        QCOMPARE(fixed.time, (Numbers{5, 1, 2, 2}));
        QCOMPARE(fixed.duration, 9.0);
        const Outcomes driven = censoredAt({.events = 2}, outcomes, patients);
        QCOMPARE(driven.time, (Numbers{5, 1, 1})); // The last patient has not entered.
        QCOMPARE(driven.event, (std::vector<std::uint8_t>{1, 1, 0}));
        QCOMPARE(censoredAt({.events = 4}, outcomes, patients).duration, 12.0);
    }

    /// Events come at once, so the 20th event ends the trial with 20 patients, whatever number was planned.
    void patientsWhoHaveNotEnteredAreInNoAnalysis() {
        const auto planned = [](int n) {
            return resultsOf(
                studyFrom(fmt::format("{{'trials': 20, 'outcome': {{'baseline': {{'median': 0.000001}}, 'accrual': "
                                      "{0}, 'target_events': 20}}, "
                                      "'scenarios': [{{'n': {0}, 'effect': 0.3}}], 'designs': [{{'method': "
                                      "'blocks'}}], 'analyses': [{{'test': "
                                      "'residual_ranks'}}, {{'test': 'logrank', 'rerandomizations': 99}}]}}",
                                      n)));
        };
        const Results all = planned(20);
        const Results some = planned(100);
        QCOMPARE(some.value({0, 0}, measureRef("expected_patients")).value, 20.0);
        for (const size_t analysis : {0U, 1U}) {
            QCOMPARE(some.value({0, 0}, measureRef("rejection", analysis)).value,
                     all.value({0, 0}, measureRef("rejection", analysis)).value);
        }
        VERIFY_CONTAINS(QString::fromStdString(adviceOn(*some.plan).front().text()), "about 20 of the 100 patients");
        QVERIFY(std::ranges::count(adviceOn(*all.plan), adviceOn(*some.plan).front().topic, &Advice::topic) == 0);
    }

    void eventsFollowTheAccrualFormula() {
        Study study = studyFrom(
            "{'outcome': {'baseline': {'hazards': [0.2]}, 'accrual': 3, 'analysis_time': 5}, 'scenarios': [{'n': 200, "
            "'effect': 1}], 'designs': [{'method': 'simple'}], 'analyses': [{'test': 'logrank'}]}");
        VERIFY_AGREES(resultsOf(study).value({}, measureRef("events")),
                      200 * (1 - (std::exp(-0.4) - std::exp(-1.0)) / 0.6));
        parametersIn<SurvivalOutcome>(study).timing = {3, {}, 0.4};
        QCOMPARE(resultsOf(study).value({}, measureRef("events")).value, 80.0);
    }
};

EVENHAND_TEST(ResponsesTest)

} // namespace evenhand

#include "responses_test.moc"
