#include "core/allocation/catalogue.h"
#include "core/base/logarithms.h"
#include "core/editing/edits.h"
#include "core/lanes/lane_batch.h"
#include "core/simulation/trial.h"
#include "core/study_file/examples.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

const std::string unevenFactors = "'population': {'correlation': 0.3, 'factors': [{'name': 'a', 'levels': ['1', '2']}, "
                                  "{'name': 'b', 'levels': ['1', '2', '3', '4', '5'], 'weights': [9, 5, 3, 1, 1]}]}";

/// Follow-up ends at one time for all, and a pool of 12 makes duplicate patients: both give heavy ties.
const std::string tiedSurvival = "'outcome': {'type': 'survival', 'baseline': {'median': 1}, 'censoring': "
                                 "{'follow_up': [1.5, 1.5]}}";

/// No number of re-randomizations is a multiple of any lane count.
const std::string logRanks = "{'name': 'A', 'test': 'logrank', 'rerandomizations': 131}, {'name': 'B', 'test': "
                             "'logrank', 'strata': ['a', 'b'], 'sides': 1, 'alpha': 0.3, 'rerandomizations': 67}";

Study laneStudy(const std::string& outcome, const std::string& scenario, const std::string& designs,
                const std::string& analyses) {
    return studyFrom(fmt::format("{{'trials': {}, {}, {}, 'scenarios': [{{{}}}], 'designs': [{}], 'analyses': [{}]}}",
                                 isLongRun() ? 12 : 3, unevenFactors, outcome, scenario, designs, analyses));
}

/// Every trial's p-values, and then the results of a run that may stop early.
std::string everythingFrom(const Study& study) {
    const std::shared_ptr<const Plan> plan = makePlan(study, nullptr, {}, Detail::Essentials);
    std::string text;
    simulate(plan, {.threads = 1, .onTrial = [&](CellAddress cell, size_t trial, std::span<const double> values) {
                        text += trialsCsvRecords(*plan, cell, trial, values);
                    }});
    return text + resultsCsv(resultRows(simulate(plan)));
}

/// Also checks that each target re-allocates at least so many trials in lanes, and the plain path none.
void compareEveryTarget(const Study& study, size_t fewestInLanes) {
    forceVectorTarget("plain");
    takeVectorPathUse();
    const std::string plain = everythingFrom(study);
    QCOMPARE(takeVectorPathUse().trials, 0U);
    for (const std::string& target : vectorTargets()) {
        if (target != "plain") {
            forceVectorTarget(target);
            QVERIFY2(everythingFrom(study) == plain, target.c_str());
            const size_t inLanes = takeVectorPathUse().trials;
            QVERIFY2(inLanes >= fewestInLanes, fmt::format("{}: {} trials in lanes", target, inLanes).c_str());
        }
    }
}

/// `everythingFrom` runs each trial twice.
size_t allTrialsOf(const Study& study) {
    return 2 * static_cast<size_t>(study.trials) * study.designs.size();
}

/// The designs that the plan gives to the vector path.
size_t designsInLanes(const Study& study) {
    const std::shared_ptr<const Plan> plan = makePlan(study);
    return static_cast<size_t>(
        std::ranges::count_if(plan->cells, [](const CellPlan& cell) { return cell.lanes != nullptr; }));
}

/// Only a score test of one arm among several has no form, because its model is fitted for each allocation.
void compareFormsWithTests(const Plan& plan) {
    const Cancellation never;
    const Trial trial(plan, 0, 0, never);
    const CellPlan& cell = plan.cells.front();
    TrialData data(trial.patients(), trial.finalOutcomesOf(cell, trial.allocationOf(cell)), never);
    data.mayLackValues = true;
    QVERIFY(cell.lanes->prepare());
    LaneBatch batch(*cell.lanes, trial.patients());
    batch.allocate(cell.reallocationKey, 0, 0, batch.size());
    for (const AnalysisSetup& setup : plan.analyses) {
        const std::unique_ptr<Test> test = bindTest(data, setup);
        const std::optional<SumForm> form = test->sumForm();
        QCOMPARE(form.has_value(), !setup.isPairwise() || setup.modelStatistic != ModelStatistic::Score);
        if (form) {
            const auto statistics = batch.statisticsOf(*form, firstLanes(batch.size()));
            for (size_t lane = 0; lane < batch.size(); ++lane) {
                VERIFY_NEAR(statistics[lane], test->apply({batch.armsIn(lane)}).statistic, 1e-9);
            }
        }
    }
}

} // namespace

class LanesTest : public QObject {
    Q_OBJECT

private slots:
    void cleanup() { forceVectorTarget(vectorTargets().front()); }

    void forcingATargetTakesEffect() {
        const std::map<std::string, size_t> lanes{{"AVX3", 16}, {"AVX2", 8}, {"SSE4", 4}, {"SSSE3", 4}};
        for (const std::string& target : vectorTargets()) {
            forceVectorTarget(target);
            QCOMPARE(vectorPathIsOn(), target != "plain");
            QVERIFY2(!lanes.contains(target) || lanesPerVector() == lanes.at(target), target.c_str());
        }
    }

    void logarithmsAreAccurateAndTheSameOnEveryTarget() {
        Numbers values{1, 0x1p-53, 1 - 0x1p-53, 0.5, std::sqrt(0.5), std::sqrt(2), 1e-300, 1e300};
        RandomStream stream({1, "logarithms"}, 0);
        while (values.size() < 10'003) {
            values.push_back(std::pow(stream.uniform(), 1 + values.size() % 3));
        }
        Numbers first = values;
        takeLogarithms(first);
        for (size_t i = 0; i < values.size(); ++i) {
            VERIFY_NEAR(first[i], std::log(values[i]), 0x1p-50 * std::abs(first[i]));
        }
        for (const std::string& target : vectorTargets()) {
            forceVectorTarget(target);
            Numbers logarithms = values;
            takeLogarithms(logarithms);
            QVERIFY2(logarithms == first, target.c_str());
        }
    }

    void everyProcedureGivesTheSameBytesOnEveryTarget() {
        Study study = laneStudy(tiedSurvival, "'n': 48, 'effect': 0.6", "", logRanks);
        std::get<ModelPopulation>(study.population).pool = 12;
        for (const Names& factors : {Names{"a", "b"}, Names()}) {
            study.tickedFactors = factors;
            for (const Method& method : methods()) {
                if (method.factorUse == FactorUse::Strata ||
                    (method.factorUse == FactorUse::Margins) != factors.empty()) {
                    study.designs.push_back(newDesign(study, method.key));
                }
            }
        }
        QVERIFY(study.designs.size() > methods().size());
        QVERIFY(designsInLanes(study) > methods().size());
        compareEveryTarget(study, allTrialsOf(study) / study.designs.size() * designsInLanes(study));
    }

    void blocksAndMinimizationRunInLanes_data() {
        QTest::addColumn<QString>("ratio");
        for (const char* ratio : {"1, 1", "1, 2", "2, 1", "1, 3"}) {
            QTest::newRow(ratio) << ratio;
        }
    }

    void blocksAndMinimizationRunInLanes() {
        QFETCH(QString, ratio);
        Names designs;
        for (const char* design :
             {"'blocks', 'sizes': [12]", "'blocks', 'sizes': [12, 24], 'size_weights': [2, 1]",
              "'blocks', 'sizes': [12, 24], 'fill': 'truncated_binomial'", "'minimization', 'p': 1",
              "'minimization', 'p': 0.7, 'weights': [0.1, 0.3]",
              "'minimization', 'measure': 'range', 'weights': [1, 2]",
              "'threshold_minimization', 'threshold': 2, 'random': 0.1", "'hu_hu', 'stratum_weight': 0.5"}) {
            designs.push_back(
                fmt::format("{{'name': 'D{}', 'method': {}, 'factors': ['a', 'b']}}", designs.size(), design));
        }
        const Study study = laneStudy(tiedSurvival, "'n': 77, 'effect': 0.7, 'ratio': [" + ratio.toStdString() + "]",
                                      fmt::to_string(fmt::join(designs, ", ")), logRanks);
        compareEveryTarget(study, allTrialsOf(study));
    }

    void everyStatisticGivesTheSameBytesOnEveryTarget_data() {
        QTest::addColumn<QString>("outcome");
        QTest::addColumn<QString>("analysis");
        const QString normal = "'type': 'normal', 'sd': 1000";
        const QString binary = "'type': 'binary', 'control_rate': 0.3";
        QTest::newRow("t") << normal << "'t', 'rerandomizations': 101";
        QTest::newRow("one-sided t") << normal << "'t', 'sides': 1, 'rerandomizations': 33";
        QTest::newRow("Wilcoxon") << normal << "'wilcoxon', 'strata': ['b'], 'rerandomizations': 75";
        QTest::newRow("residual ranks") << normal << "'residual_ranks', 'covariates': ['a'], 'rerandomizations': 75";
        QTest::newRow("proportions") << binary << "'proportions', 'rerandomizations': 101";
        QTest::newRow("stratified proportions")
            << binary << "'proportions', 'strata': ['a'], 'sides': 1, 'rerandomizations': 101";
        QTest::newRow("Welch") << normal << "'welch', 'rerandomizations': 75";
        QTest::newRow("ANCOVA") << normal
                                << "'ancova', 'covariates': ['a', 'order'], 'strata': ['b'], 'margin': 100, 'sides': "
                                   "1, 'rerandomizations': 75";
        QTest::newRow("risk difference") << binary + ", 'missing': 0.2"
                                         << "'risk_difference', 'strata': ['a'], 'rerandomizations': 75";
        QTest::newRow("logistic score")
            << binary << "'logistic', 'statistic': 'score', 'covariates': ['b'], 'rerandomizations': 75";
        QTest::newRow("proportional odds score")
            << "'type': 'ordinal', 'shares': [1, 3, 2, 2]"
            << "'proportional_odds', 'statistic': 'score', 'covariates': ['b'], 'rerandomizations': 75";
        QTest::newRow("negative binomial score")
            << "'type': 'count', 'control_rate': 1, 'dispersion': 1, 'follow_up': 1, 'dropout_hazard': 0.5"
            << "'negative_binomial', 'statistic': 'score', 'strata': ['b'], 'rerandomizations': 75";
        QTest::newRow("refitted logistic") << binary << "'logistic', 'rerandomizations': 9, 'alpha': 0.3";
    }

    void everyStatisticGivesTheSameBytesOnEveryTarget() {
        QFETCH(QString, outcome);
        QFETCH(QString, analysis);
        for (const int n : isLongRun() ? std::vector{2, 5, 14, 300} : std::vector{2, 14}) {
            Study study =
                laneStudy("'outcome': {" + outcome.toStdString() + "}", fmt::format("'n': {}, 'effect': 1", n),
                          "{'method': 'simple'}, {'method': 'minimization', 'factors': ['a']}",
                          "{'test': " + analysis.toStdString() + "}");
            // A tiny trial, or one of three distinct patients, may have no information and so no re-allocation.
            compareEveryTarget(study, n == 300 ? allTrialsOf(study) : 0);
            std::get<ModelPopulation>(study.population).pool = 3;
            compareEveryTarget(study, 0);
        }
    }

    void severalArmsRunInLanes_data() {
        QTest::addColumn<QString>("ratio");
        for (const char* ratio : {"1, 1, 1", "2, 1, 1", "1, 1, 1, 1"}) {
            QTest::newRow(ratio) << ratio;
        }
    }

    void severalArmsRunInLanes() {
        QFETCH(QString, ratio);
        Names designs;
        for (const char* design :
             {"'simple'", "'random_allocation'", "'blocks', 'sizes': [12], 'factors': ['a']",
              "'blocks', 'sizes': [12, 24]", "'block_urn', 'factors': ['b']", "'minimization', 'factors': ['a', 'b']",
              "'minimization', 'measure': 'range', 'factors': ['b'], 'within': ['a']"}) {
            designs.push_back(fmt::format("{{'name': 'D{}', 'method': {}}}", designs.size(), design));
        }
        Study study = laneStudy(tiedSurvival, "'n': 36, 'effect': 0.7, 'ratio': [" + ratio.toStdString() + "]",
                                fmt::to_string(fmt::join(designs, ", ")),
                                "{'test': 'logrank', 'strata': ['a'], 'rerandomizations': 35}");
        study.arms = {"A", "B", "C", "D"};
        study.arms.resize(study.scenarios[0].ratio.size());
        study.trials = 3;
        compareEveryTarget(study, allTrialsOf(study));
    }

    /// Equal p-values would not show that a form is used, or that it is right far from the observed statistic.
    void everySumFormGivesItsTestsStatistic() {
        const std::string normal = "'outcome': {'type': 'normal', 'sd': 50, 'missing': 0.1}";
        const std::string binary = "'outcome': {'type': 'binary'}";
        for (const auto& [outcome, analysis] :
             {std::pair(tiedSurvival, "'logrank', 'strata': ['a']"),
              std::pair(tiedSurvival, "'cox', 'statistic': 'score', 'covariates': ['b'], 'strata': ['a']"),
              std::pair(normal, "'t'"), std::pair(normal, "'welch'"),
              std::pair(normal, "'ancova', 'covariates': ['b', 'order'], 'strata': ['a'], 'all_arms': true"),
              std::pair(binary, "'proportions'"), std::pair(binary, "'risk_difference', 'strata': ['a']"),
              std::pair(binary, "'logistic', 'statistic': 'score', 'covariates': ['b'], 'strata': ['a']")}) {
            for (const Names& arms : {Names{"A", "B"}, Names{"A", "B", "C"}, Names{"A", "B", "C", "D"}}) {
                Study study = laneStudy(outcome, "'n': 90, 'effect': 0.7", "{'method': 'simple'}",
                                        fmt::format("{{'test': {}}}", analysis));
                study.arms = arms;
                std::get<ModelPopulation>(study.population).pool = 60;
                compareFormsWithTests(*makePlan(study, nullptr, {}, Detail::Essentials));
            }
        }
    }

    void aRealTrialGivesTheSamePValuesOnEveryTargetAndThreadCount() {
        Study study = loadExample("colon-analysis");
        study.analyses.resize(4);
        study.analyses.push_back(
            {.name = "Score", .test = "cox", .covariates = {"age"}, .statistic = ModelStatistic::Score});
        std::get<FilePopulation>(study.population).treatment->arms.back() =
            "Lev"; // It has no effect, so p is far from 0.

        for (const ReferenceSet set : {ReferenceSet::Unconditional, ReferenceSet::Conditional}) {
            study.realTrial.referenceSet = set;
            study.realTrial.design = set == ReferenceSet::Conditional ? "SR" : "M5";
            study.realTrial.rerandomizations = set == ReferenceSet::Conditional ? 100 : 700;
            forceVectorTarget("plain");
            const std::string plain = resultsCsv(analyzeRealTrial(study, {.threads = 1}).rows());
            size_t threads = 1;
            for (const std::string& target : vectorTargets()) {
                forceVectorTarget(target);
                takeVectorPathUse();
                QVERIFY2(resultsCsv(analyzeRealTrial(study, {.threads = ++threads}).rows()) == plain, target.c_str());
                QCOMPARE(takeVectorPathUse().trials > 0, target != "plain");
            }
        }
    }

    void countsPassSixteenBits() {
        SKIP_UNLESS_LONG_RUN();
        Study study = laneStudy(tiedSurvival, "'n': 100000, 'effect': 1, 'ratio': [1, 3]",
                                "{'method': 'blocks'}, {'method': 'minimization', 'factors': ['a']}, {'method': "
                                "'mass_weighted_urn', 'factors': ['a']}",
                                "{'test': 'logrank', 'rerandomizations': 21}");
        study.trials = 1;
        compareEveryTarget(study, allTrialsOf(study));
    }

    /// After the trials that the charts keep, an unstratified count rule is drawn by table.
    void trialsDrawnByTableGiveTheSameResults() {
        Study study = laneStudy(tiedSurvival, "'n': 12, 'effect': 0.5, 'ratio': [1, 2]",
                                "{'method': 'random_allocation'}, {'method': 'block_urn'}", "{'test': 'cox'}");
        study.trials = 5300;
        takeVectorPathUse();
        const std::string byTable = resultsCsv(resultRows(resultsOf(study)));
        QVERIFY(takeVectorPathUse().drewByTable);
        const RunOptions inFull{.onTrial = [](CellAddress, size_t, std::span<const double>) {}};
        QVERIFY(resultsCsv(resultRows(simulate(makePlan(study), inFull))) == byTable);
        QVERIFY(!takeVectorPathUse().drewByTable);
    }

    void thresholdsKeepForcedDrawsForcedAndRoundFinely() {
        // A draw is from 1 to 2^32 − 1, and passes a threshold by being greater.
        QCOMPARE(thresholdOf(0), 0U);
        QCOMPARE(thresholdOf(1), UINT32_MAX);
        RandomStream stream({5, "thresholds"}, 0);
        for (int i = 0; i < 1000; ++i) {
            const double probability = stream.uniform();
            VERIFY_NEAR((thresholdOf(probability) + 1.0) * 0x1p-32, probability, 0x1p-32);
        }
    }
};

EVENHAND_TEST(LanesTest)

} // namespace evenhand

#include "lanes_test.moc"
