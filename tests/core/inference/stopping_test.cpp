#include "core/base/distributions.h"
#include "core/inference/boundaries.h"
#include "core/tasks/result_files/results_file.h"
#include "core/tasks/search/sample_size.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

Numbers spacedNumbers(const std::string& text) {
    Numbers numbers;
    for (const QString& part : QString::fromStdString(text).split(' ', Qt::SkipEmptyParts)) {
        numbers.push_back(part.toDouble());
    }
    return numbers;
}

Study normalTrialThatStops() {
    return studyFrom("{'trials': 4000, 'outcome': {'type': 'normal'}, 'stopping': {'at': [0.5], 'spending': 'pocock'}, "
                     "'scenarios': [{'n': 80, 'effect': 0}], 'designs': [{'method': 'blocks', 'sizes': [2]}], "
                     "'analyses': [{'test': 't', 'sides': 1, 'alpha': 0.1}]}");
}

} // namespace

class StoppingTest : public QObject {
    Q_OBJECT

private slots:
    void boundsAndInflationAgreeWithRpact() {
        const std::vector<CsvRow> rules = rowsOf(TESTS_FOLDER "/reference/stopping_answers.csv");
        QCOMPARE(rules.size(), 24U);
        for (const CsvRow& rule : rules) {
            const Stopping stopping{spacedNumbers(rule.at("at")),
                                    rule.at("spending") == "pocock" ? Spending::Pocock : Spending::OBrienFleming,
                                    spacedNumbers(rule.at("futility"))};
            const int sides = std::stoi(rule.at("sides"));
            const Numbers bounds = efficacyBounds(stopping, 0.025 * sides, sides);
            const Numbers expected = spacedNumbers(rule.at("bounds"));
            QCOMPARE(bounds.size(), expected.size());
            for (size_t look = 0; look < bounds.size(); ++look) {
                VERIFY_NEAR(bounds[look], expected[look], 1e-4);
            }
            VERIFY_NEAR(inflationFactor(stopping, 0.025 * sides, sides, 0.9), numberIn(rule, "inflation"), 1e-4);
        }
        const Numbers known = efficacyBounds({{176.0 / 235}}, 0.0125, 1);
        VERIFY_NEAR(known[0], 2.660618, 1e-6);
        VERIFY_NEAR(known[1], 2.279850, 1e-6);
    }

    /// At the first look, the t-test and the re-randomization test each reject with exactly the alpha that is spent.
    void eachLookSpendsItsAlpha() {
        Study study = normalTrialThatStops();
        study.analyses.push_back({.name = "Again", .test = "t", .alpha = 0.1, .sides = 1, .rerandomizations = 499});
        const Results results = resultsOf(study);
        const double spent = 0.1 * std::log(1 + (std::exp(1) - 1) / 2);
        VERIFY_AGREES(valueNamed(results, {"stopped_for_efficacy", "", "50%"}), spent);
        VERIFY_AGREES(valueNamed(results, {"stopped_for_efficacy", "Again", "50%"}), std::floor(500 * spent) / 500);
        VERIFY_AGREES(valueNamed(results, {"rejection"}), 0.1);
        VERIFY_AGREES(valueNamed(results, {"expected_patients"}), 80 - 40 * spent);
    }

    void futilityFollowsTheDirectionOfBenefit() {
        for (const BetterOutcome better : {BetterOutcome::Higher, BetterOutcome::Lower}) {
            Study study = normalTrialThatStops();
            study.stopping->futility = {0};
            study.outcome->better = better;
            study.scenarios[0].effect = {better == BetterOutcome::Higher ? 0.3 : -0.3};
            // The t is negative exactly when the difference in means is.
            VERIFY_AGREES(valueNamed(resultsOf(study), {"stopped_for_futility", "", "50%"}),
                          normalCdf(-0.3 * std::sqrt(10)));
        }
    }

    void aFutilityBoundAgainstHarmGetsAdviceAndNoTextbookSize() {
        Study study = normalTrialThatStops();
        study.stopping->futility = {0};
        study.analyses[0].sides = 2;
        study.scenarios[0].effect = {-0.4};
        VERIFY_CONTAINS(adviceOn(study), "A futility bound looks the other way");
        QVERIFY(std::isnan(textbookSizes(*makePlan(study), 0.8, SizeUnit::Patients)[0].n));
    }

    void aRuleDoesNotChangeTheMeasuresOfTheDesign() {
        Study study = normalTrialThatStops();
        study.trials = 50;
        study.designs = {{.name = "Varying", .method = "blocks", .parameters = {{"sizes", Numbers{4, 6}}}}};
        const Results stopped = resultsOf(study);
        study.stopping.reset();
        const Results whole = resultsOf(study);
        for (const char* key : {"imbalance", "max_imbalance", "guess_counts"}) {
            QCOMPARE(valueNamed(stopped, {key}).value, valueNamed(whole, {key}).value);
        }
    }

    void theSampleSizeAllowsForTheLooks() {
        Study study = normalTrialThatStops();
        study.trials = 1500;
        study.scenarios[0].effect = {0.4};
        study.powerGoal = PowerGoal{.power = 0.9};
        study.analyses[0].alpha = 0.025;
        const SampleSizeReport report = findSampleSizes(study);
        const double inflation = numberIn(rowsOf(TESTS_FOLDER "/reference/stopping_answers.csv").at(3), "inflation");
        const double expected = inflation * 4 * std::pow((normalQuantile(0.975) + normalQuantile(0.9)) / 0.4, 2);
        // The t-test needs about two patients more than the z-test, and the size is rounded up to an even number.
        VERIFY_NEAR(report.textbook[0].n, expected + 3, 1);
        const Interval& interval = report.sizes[0].interval;
        VERIFY_NEAR(report.sizes[0].n, expected + 2, allowedErrors * (interval.upper - interval.lower) / 3.92);
    }

    void anImpossibleRuleIsExplained() {
        const auto errorAfter = [](const std::function<void(Study&)>& edit) {
            Study study = normalTrialThatStops();
            edit(study);
            return errorOf([&study] { makePlan(study); });
        };
        VERIFY_CONTAINS(errorAfter([](Study& study) { study.stopping->at = {0.7, 0.5}; }), "increasing order");
        VERIFY_CONTAINS(errorAfter([](Study& study) { study.stopping->at = {50}; }), "For 50%, write 0.5");
        VERIFY_CONTAINS(errorAfter([](Study& study) {
                            study.stopping->futility = {0, 1};
                        }),
                        "2 futility bounds for 1 interim look");
        VERIFY_CONTAINS(errorAfter([](Study& study) { study.analyses.clear(); }), "Add an outcome and an analysis");
        VERIFY_CONTAINS(errorOf([] {
                            makePlan(studyFrom("{'outcome': {'baseline': {'median': 1}}, 'stopping': {'at': [0.5]}, "
                                               "'scenarios': [{'n': 80, 'effect': 0.5}], "
                                               "'designs': [{'method': 'simple'}], 'analyses': [{'test': 'cox'}]}"));
                        }),
                        "target_events");
    }
};

EVENHAND_TEST(StoppingTest)

} // namespace evenhand

#include "stopping_test.moc"
