#include "core/advice/plan_advice.h"
#include "core/base/distributions.h"
#include "core/base/standardizing.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/factor_edits.h"
#include "core/population/arrivals.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/search/sample_size.h"
#include "core/tasks/search/sweep.h"
#include "core/tasks/search/textbook_size.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

template <typename ValueOf>
Value meanOverTrials(size_t trials, ValueOf valueOf) {
    Moments moments;
    for (std::uint64_t trial = 0; trial < trials; ++trial) {
        moments.add(valueOf(trial));
    }
    return moments.mean();
}

const std::string oneSimpleDesign = "'scenarios': [{'n': 60}], 'designs': [{'method': 'simple'}]";

} // namespace

class MulticentreTest : public QObject {
    Q_OBJECT

private slots:
    /// With all centres open, the total rate is gamma distributed, and a centre's size is beta-binomial.
    void recruitmentHasThePoissonGammaMoments() {
        for (const double variation : {0.5, 2.0}) {
            const CentreRecruitment model{.centres = 20, .rate = 0.5, .rateCv = variation};
            const double shape = 1 / (variation * variation);
            const Value time = meanOverTrials(
                8000, [&](std::uint64_t trial) { return drawArrivals(model, 50, 1, trial).times.back(); });
            VERIFY_AGREES(time, 50 / 0.5 * shape / (20 * shape - 1));
            const Value empty = meanOverTrials(8000, [&](std::uint64_t trial) {
                return std::ranges::count(drawArrivals(model, 50, 1, trial).centres, 7) == 0 ? 1.0 : 0.0;
            });
            VERIFY_AGREES(empty, std::exp(logGamma(19 * shape + 50) + logGamma(20 * shape) - logGamma(19 * shape) -
                                          logGamma(20 * shape + 50)));
        }
    }

    /// By a time t within the opening period T, C centres at the rate λ expect Cλt²/2T patients.
    void centresRecruitOnlyOnceTheyAreOpen() {
        const CentreRecruitment model{.centres = 30, .opening = 10, .duration = 25, .rateCv = 0.7};
        const Value early = meanOverTrials(3000, [&](std::uint64_t trial) {
            return static_cast<double>(
                std::ranges::count_if(drawArrivals(model, 200, 1, trial).times, [](double time) { return time < 6; }));
        });
        VERIFY_AGREES(early, 200.0 / 20 * 36 / 20);
    }

    /// Within one trial, four equal centres show three quarters of the variance of their effects.
    void centreEffectsAddTheirVariance() {
        const Study study = studyFrom(
            "{'trials': 4000, 'recruitment': {'centres': 4, 'duration': 1, 'centre_sd': 2}, 'outcome': {'type': "
            "'normal'}, 'scenarios': [{'n': 40, 'effect': 1}], 'designs': [{'method': 'random_allocation'}], "
            "'analyses': [{'test': 'ancova'}, {'name': 'By centre', 'test': 'ancova', 'covariates': ['centre']}]}");
        const Results results = resultsOf(study);
        VERIFY_AGREES(valueNamed(results, {"estimate_sd"}), std::sqrt((1 + 4 * 0.75) * 4 / 40));
        const std::vector<TextbookSize> sizes = textbookSizes(*results.plan, 0.8, SizeUnit::Patients);
        const auto& [plain, plainNote] = sizes[0];
        const auto& [adjusted, adjustedNote] = sizes[1];
        constexpr double forUnknownSd = 1.96 * 1.96 / 2;
        VERIFY_NEAR((plain - forUnknownSd) / (adjusted - forUnknownSd), 4, 0.04);
    }

    void anAnalysisBeforeTheFirstPatientRejectsNothing() {
        const Results results = resultsOf(
            studyFrom("{'trials': 20, 'recruitment': {'centres': 1, 'rate': 1e-9}, 'outcome': {'baseline': {'median': "
                      "1}, 'analysis_time': 1}, 'scenarios': [{'n': 40, 'effect': 0.5}], 'designs': [{'method': "
                      "'simple'}], 'analyses': [{'test': 'cox', 'rerandomizations': 19}]}"));
        QCOMPARE(valueNamed(results, {"expected_patients"}).value, 0.0);
        QCOMPARE(valueNamed(results, {"rejection"}).value, 0.0);
        QCOMPARE(valueNamed(results, {"failed"}).value, 1.0);
        QCOMPARE(adviceOn(*results.plan).front().topic, "The analysis comes before accrual ends");
    }

    void covariatesHaveTheirMomentsCutsAndEffects() {
        const auto source = patientSourceOf(
            studyFrom("{'population': {'correlation': 0.4, 'covariates': [{'name': 'x', 'mean': 70, 'sd': 12, "
                      "'effect': 3}, {'name': 'y', 'mean': 14, 'sd': 6, 'distribution': 'lognormal'}], 'factors': "
                      "[{'name': 'g', 'from': 'y', 'cuts': [10, 17]}]}, 'outcome': {'type': 'normal'}}"),
            nullptr, {});
        const Patients patients = source->recruit(1, 0, 50'000);
        const Numbers& x = patients.covariates[0];
        const Numbers& y = patients.covariates[1];
        const Numbers responses = source->drawOutcomes(patients, 1, 0)(Arms(x.size(), 0), {0}, {}).response;
        const auto mean = [&](auto valueOf) { return meanOverTrials(x.size(), valueOf); };
        VERIFY_AGREES(mean([&](size_t i) { return y[i]; }), 14);
        VERIFY_AGREES(mean([&](size_t i) { return std::pow(y[i] - 14, 2); }), 36);
        VERIFY_AGREES(mean([&](size_t i) { return (x[i] - 70) / 12 * std::log(y[i] / 14); }),
                      0.4 * std::sqrt(std::log(1 + 36.0 / 196)));
        VERIFY_AGREES(mean([&](size_t i) { return (x[i] - 70) / 12 * responses[i]; }), 3);
        VERIFY_AGREES(mean([&](size_t i) { return y[i] >= 17 ? 1.0 : 0.0; }), source->profile.levelShares[0][2]);
        for (size_t i = 0; i < y.size(); ++i) {
            QCOMPARE(patients.factors[0].levels[i], (y[i] >= 10 ? 1 : 0) + (y[i] >= 17 ? 1 : 0));
        }
    }

    /// The mean size of a normal gap with the SD √(4/n) is that times √(2/π).
    void covariateImbalanceHasItsClosedForm() {
        const Results results =
            resultsOf(studyFrom("{'trials': 3000, 'population': {'covariates': [{'name': 'x', 'sd': 50}]}, "
                                "'scenarios': [{'n': 200}], 'designs': [{'method': 'random_allocation'}]}"));
        VERIFY_AGREES(valueNamed(results, {"covariate_imbalance", "", "x"}),
                      std::sqrt(4.0 / 200 * 2 / std::numbers::pi));
    }

    /// The values are from R's coxph, on the 607 of these patients who have a number of nodes.
    void aFilesCovariatesAreLinearTerms() {
        const RealTrialReport report = analyzeRealTrial(
            studyFrom(
                "{'population': {'file': 'builtin:colon.csv', 'treatment': {'column': 'rx', 'arms': ['Obs', "
                "'Lev+5FU']}, 'time': 'time', 'event': 'status', 'factors': ['extent'], 'covariates': ['age', "
                "'nodes']}, 'outcome': {}, 'analyses': [{'test': 'cox', 'covariates': ['age', 'nodes', 'extent']}]}"),
            {});
        QCOMPARE(report.comparisons[0].patients, 607U);
        VERIFY_NEAR(report.comparisons[0].test.estimate, -0.408734967, 1e-6);
        VERIFY_NEAR(report.comparisons[0].test.standardError, 0.120840092, 1e-6);
        VERIFY_CONTAINS(QString::fromStdString(report.warnings.at(0)), "with no \"nodes\"");
    }

    /// A level that is wrong half of the time says nothing. Blocks on it balance the true levels no better than no
    /// strata.
    void designsUseRecordedLevelsAndBalanceUsesTrueOnes() {
        const Results results = resultsOf(
            studyFrom("{'trials': 3000, 'population': {'factors': [{'name': 'a', 'levels': ['1', '2'], 'effects': [0, "
                      "4], 'misrecorded': 0.5}]}, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 100, 'effect': "
                      "0}], 'designs': [{'method': 'blocks', 'sizes': [2], 'factors': ['a']}], 'analyses': [{'name': "
                      "'Recorded', 'test': 'ancova', 'covariates': ['a']}, {'name': 'True', 'test': 'ancova', "
                      "'covariates': ['a'], 'levels': 'true'}, {'name': 'Rerandomized', 'test': 'wilcoxon', 'strata': "
                      "['a'], 'levels': 'true', 'rerandomizations': 39}]}"));
        QVERIFY(valueNamed(results, {"imbalance_p95"}).value <= 2);
        QVERIFY(valueNamed(results, {"stratum_imbalance"}).value > 3);
        VERIFY_AGREES(valueNamed(results, {"estimate_sd", "Recorded"}), std::sqrt(5 * 4 / 100.0));
        VERIFY_AGREES(valueNamed(results, {"estimate_sd", "True"}), std::sqrt(4 / 99.0));
        VERIFY_AGREES(valueNamed(results, {"rejection", "Rerandomized"}), 0.05);
    }

    void theExperiencedRecruiterHasTheKnownAnswers() {
        for (const char* centres : {"", "'recruitment': {'centres': 1, 'duration': 1},"}) {
            const Results results = resultsOf(
                studyFrom(fmt::format("{{'trials': 3000, {} 'scenarios': [{{'n': 60, 'ratio': [1, 2]}}], 'designs': "
                                      "[{{'method': 'simple'}}, {{'method': 'blocks', 'sizes': [3]}}]}}",
                                      centres)));
            VERIFY_AGREES(valueNamed(results, {"guess_experienced"}, 0), 2.0 / 3);
            VERIFY_AGREES(valueNamed(results, {"guess_experienced"}, 1), 7.0 / 9);
        }
        // Blocks of 1:1:1 give (1/3 + 1/2 + 1)/3.
        VERIFY_AGREES(valueNamed(resultsOf(studyFrom("{'arms': ['A', 'B', 'C'], 'scenarios': [{'n': 60}], 'designs': "
                                                     "[{'method': 'blocks', 'sizes': [3]}]}")),
                                 {"guess_experienced"}),
                      11.0 / 18);
    }

    void aRecruiterWhoSeesTheWholeTrialGuessesAsTheInformedOne() {
        const Results results = resultsOf(studyFrom(R"({'trials': 300, 'scenarios': [{'n': 200}],
            'population': {'factors': [{'name': 'a', 'levels': ['1', '2']}, {'name': 'b', 'levels': ['1', '2']}, {'name': 'c', 'levels': ['1', '2']}]},
            'designs': [{'method': 'minimization', 'p': 0.8, 'factors': ['a', 'b', 'c']},
                        {'method': 'blocks', 'sizes': [4], 'factors': ['a', 'b']},
                        {'name': 'Varying', 'method': 'blocks', 'sizes': [4, 6], 'factors': ['a']}]})"));
        VERIFY_NEAR(valueNamed(results, {"guess_experienced"}).value, 0.76, 0.01);
        for (size_t design = 0; design < 3; ++design) {
            VERIFY_NEAR(valueNamed(results, {"guess_experienced"}, design).value,
                        valueNamed(results, {"guess_informed"}, design).value, 1e-12);
        }

        const Results fourArms = resultsOf(studyFrom("{'trials': 300, 'arms': ['A', 'B', 'C', 'D'], 'scenarios': "
                                                     "[{'n': 200}], 'designs': [{'method': 'random_allocation'}]}"));
        VERIFY_NEAR(valueNamed(fourArms, {"guess_experienced"}).value, valueNamed(fourArms, {"guess_counts"}).value,
                    1e-12);
    }

    void theExperiencedRecruiterDoesNoWorseThanOneWhoSeesNoMore() {
        Study study = studyFrom(
            R"({'trials': 150, 'scenarios': [{'n': 90}], 'recruitment': {'centres': 3, 'duration': 1}, 'ticked_factors': ['sex'],
            'population': {'factors': [{'name': 'sex', 'levels': ['f', 'm']}]}, 'designs': [{'method': 'simple'}]})");
        for (const Method& method : methods()) {
            if (isLongRun() || method.family == Family::Adaptive) {
                study.designs.push_back(newDesign(study, method.key));
            }
        }
        const Results results = resultsOf(study);
        const MeasureRef experienced = measureRef("guess_experienced");
        for (size_t design = 0; design < study.designs.size(); ++design) {
            const Value best = results.value({0, design}, experienced);
            for (const char* key : {"guess_centre", "guess_stratum"}) {
                const Value simpler = valueNamed(results, {key}, design);
                QVERIFY2(best.value >= simpler.value - allowedErrors * std::hypot(best.mcSe, simpler.mcSe),
                         study.designs[design].name.c_str());
            }
            const Value informed = valueNamed(results, {"guess_informed"}, design);
            QVERIFY2(best.value <= informed.value + allowedErrors * std::hypot(best.mcSe, informed.mcSe) + 1e-12,
                     study.designs[design].name.c_str());
        }
    }

    /// In blocks by centre, the recruiter who counts in their centre is the experienced one.
    void theExperiencedRecruiterCausesSelectionBias() {
        const Results results =
            resultsOf(studyFrom(R"({'trials': 200, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 'ancova'}],
            'recruitment': {'centres': 4, 'duration': 1},
            'designs': [{'method': 'blocks', 'sizes': [4], 'factors': ['centre']},
                        {'name': 'Varying', 'method': 'blocks', 'sizes': [2, 4], 'factors': ['centre']}],
            'scenarios': [{'name': 'a', 'n': 60, 'effect': 0, 'selection_bias': 0.5, 'recruiter': 'experienced'},
                          {'name': 'b', 'n': 60, 'effect': 0, 'selection_bias': 0.5, 'recruiter': 'centre'}]})"));
        for (size_t design = 0; design < 2; ++design) {
            const double bias = valueNamed(results, {"bias"}, design, 0).value;
            QVERIFY(bias > 0.3);
            VERIFY_NEAR(bias, valueNamed(results, {"bias"}, design, 1).value, 1e-12);
        }
    }

    /// In blocks of 2 within each centre and sex, the stratum's own count tells all that can be known.
    void aRecruiterWhoSeesTheStratumKnowsAsMuchAsTheInformedOne() {
        const Results results =
            resultsOf(studyFrom("{'population': {'factors': [{'name': 'sex', 'levels': ['f', 'm']}]}, 'recruitment': "
                                "{'centres': 5, 'duration': 1}, 'scenarios': [{'n': 60}], 'designs': [{'method': "
                                "'blocks', 'sizes': [2], 'factors': ['centre'], 'within': ['sex']}]}"));
        const double informed = valueNamed(results, {"guess_informed"}).value;
        VERIFY_NEAR(valueNamed(results, {"guess_stratum"}).value, informed, 1e-12);
        VERIFY_AGREES(valueNamed(results, {"guess_experienced"}), informed);
        QVERIFY(valueNamed(results, {"guess_centre"}).value < informed - 0.03);
    }

    /// Of 50 fair coins, the lead exceeds 12 with a chance of 0.0649, and 14 with 0.0328.
    void percentilesAreThoseOfTheBinomial() {
        const Results results =
            resultsOf(studyFrom("{'trials': 6000, 'population': {'factors': [{'name': 'a', 'levels': ['1']}]}, "
                                "'scenarios': [{'n': 50}], 'designs': [{'method': 'simple'}]}"));
        QCOMPARE(valueNamed(results, {"imbalance_p95"}).source, Source::Exact);
        for (const char* key : {"imbalance_p95", "stratum_imbalance_p95", "marginal_imbalance_p95"}) {
            QCOMPARE(valueNamed(results, {key}).value, 14.0);
            const auto [imbalance, chance] = results.frequenciesOf({}, measureRef(key)).exceedances().at(6);
            QCOMPARE(imbalance, 12.0);
            VERIFY_AGREES(chance, 2 * betaTail(0.5, 19, 32));
        }
        QCOMPARE(valueNamed(results, {"stratum_imbalance_p95"}).trials, 6000U);

        Frequencies twenty;
        for (int value = 1; value <= 20; ++value) {
            twenty.add(value);
        }
        QCOMPARE(twenty.quantile(0.95).value, 19.0);
    }

    void adviceNamesTheDesignWhoseBlocksStayUnfinished() {
        const auto plan = makePlan(loadExample("staggered-centres"));
        const std::vector<Advice> advice = adviceOn(*plan);
        const auto point = std::ranges::find(advice, "Most blocks will be unfinished", &Advice::topic);
        QVERIFY(point != advice.end());
        QCOMPARE(point->findings.size(), 1U);
        VERIFY_CONTAINS(QString::fromStdString(point->findings[0]), "Blocks by centre and sex");
        QCOMPARE(plan->source->profile.strataCount({2, 3}), 80.0); // Each centre lies in one region.
    }

    void adviceWarnsOfSettingsThatDoNotDoWhatTheySeemTo() {
        const auto plan = makePlan(
            studyFrom("{'population': {'covariates': [{'name': 'age'}]}, 'recruitment': {'centres': 5, 'duration': 12, "
                      "'opening': 20, 'rate_cv': 2}, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 60, 'effect': "
                      "1}], 'designs': [{'method': 'minimal_sufficient_balance', 'covariates': ['age'], 'within': "
                      "['centre']}], 'analyses': [{'test': 'ancova', 'covariates': ['centre']}]}"));
        for (const char* topic :
             {"Centres still open after the planned end", "The mean recruitment time is not reliable",
              "The burn-in covers most patients", "An analysis omits factors that the design balances"}) {
            QVERIFY2(std::ranges::count(adviceOn(*plan), topic, &Advice::topic) == 1, topic);
        }
    }

    void aFixedRateAndTimeLimitTheSampleSize() {
        const SampleSizeReport report = findSampleSizes(
            studyFrom("{'trials': 50, 'recruitment': {'centres': 5, 'rate': 1}, 'outcome': {'baseline': {'median': 6}, "
                      "'analysis_time': 8}, 'scenarios': [{'n': 60, 'effect': 0.5}], 'designs': [{'method': "
                      "'blocks'}], 'analyses': [{'test': 'logrank'}]}"));
        QVERIFY(std::isnan(report.textbook[0].n));
        VERIFY_CONTAINS(QString::fromStdString(report.sizes[0].failure), "limit how many can enter");
    }

    void aRatioMayHaveFractionsAndCanBeSwept() {
        const Study study = studyFrom(
            "{'trials': 10, 'scenarios': [{'n': 60, 'ratio': [1, 1.5]}], 'designs': [{'method': 'simple'}], 'sweep': "
            "{'measure': 'guess_informed', 'settings': [{'setting': 'ratio', 'values': [[1, 1], [1, 1.5], [1, 3]]}]}}");
        QCOMPARE(study.scenarios[0].ratio, (Ratio{2, 3}));
        QVERIFY(parseStudy(studyJson(study, ""), "") == study);
        const SweepReport report = runSweep(study);
        QVERIFY(report.valuesAt(1) == Cells{"2:3"});
        VERIFY_NEAR(report.points[1]->value({}, report.measure).value, 0.6, 1e-12);
        VERIFY_NEAR(report.points[2]->value({}, report.measure).value, 0.75, 1e-12);
    }

    void aListCoversTheCentresOfTheRecruitment() {
        const Study study = studyFrom(
            "{'recruitment': {'centres': 3, 'duration': 1}, 'scenarios': [{'n': 12}], 'designs': [{'name': 'A', "
            "'method': 'big_stick', 'limit': 2, 'factors': ['centre']}, {'name': 'B', 'method': 'dynamic_balancing', "
            "'within': ['centre']}, {'name': 'C', 'method': 'dynamic_balancing', 'factors': ['centre']}]}");
        const RandomizationList list = makeList(study, {.design = "A", .seed = 1});
        QCOMPARE(list.strata, 3U);
        QCOMPARE(makeList(study, {.design = "B", .seed = 1}).csv, list.csv);
        VERIFY_CONTAINS(errorOf([&] { makeList(study, {.design = "C"}); }), "has no list");
    }

    void impossibleSettingsNameTheKeyAndTheRemedy_data() {
        QTest::addColumn<QString>("keys");
        QTest::addColumn<QString>("place");
        QTest::addColumn<QString>("remedy");
        const auto add = [](const std::string& keys, const char* place, const char* remedy) {
            const bool hasDesigns = keys.find("designs") != std::string::npos;
            QTest::newRow(remedy) << QString::fromStdString(hasDesigns ? keys : keys + ", " + oneSimpleDesign) << place
                                  << remedy;
        };
        const std::string age = "'population': {'covariates': [{'name': 'age'}]";
        add("'recruitment': {'centres': 3, 'regions': 4, 'rate': 1}", "recruitment.regions", "Use fewer regions");
        add("'recruitment': {'centres': 3, 'rate': 1, 'duration': 2}", "recruitment.rate", "Remove one");
        add("'recruitment': {'centres': 3}", "recruitment.duration", "Give the planned");
        add("'recruitment': {'centres': 3, 'duration': 2, 'opening': 4}", "recruitment.duration", "Make it longer");
        add("'recruitment': {'centres': 3, 'rate': 1}, 'outcome': {'baseline': {'median': 1}, 'accrual': 2}",
            "outcome.accrual", "Remove \"accrual\"");
        add("'recruitment': {'centres': 3, 'rate': 1}, 'population': {'factors': [{'name': 'site', 'levels': ['1'], "
            "'centre': true}]}",
            "recruitment", "Remove that factor");
        add(age + ", 'factors': [{'name': 'g', 'from': 'age', 'cuts': [2, 1]}]}", "population.factors[0].cuts",
            "increasing order");
        add(age + ", 'factors': [{'name': 'g', 'from': 'agee', 'cuts': [1]}]}", "population.factors[0].from",
            "\"age\"");
        add("'population': {'covariates': [{'name': 'x', 'distribution': 'lognormal'}]}",
            "population.covariates[0].mean", "Give a mean above 0");
        add(age + "}, 'scenarios': [{'n': 9}], 'designs': [{'method': 'blocks', 'factors': ['age']}]",
            "designs[0].factors", "Cut it into groups");
        add(age + "}, 'scenarios': [{'n': 9}], 'designs': [{'method': 'blocks', 'covariates': ['age']}]",
            "designs[0].covariates", "use minimal sufficient balance");
        add(age + "}, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 'ancova', 'covariates': ['agee']}]",
            "analyses[0].covariates", "Did you mean \"age\"");
        add("'recruitment': {'centres': 3, 'rate': 1}, 'scenarios': [{'n': 8}], 'designs': [{'method': "
            "'random_allocation', 'within': ['centre']}]",
            "designs[0].within", "Remove \"within\"");
        add("'arms': ['A', 'B', 'C'], 'scenarios': [{'n': 9}], 'designs': [{'method': 'dynamic_balancing'}]",
            "designs[0].method", "use minimization");
        add("'scenarios': [{'n': 9}], 'designs': [{'method': 'dynamic_balancing', 'limits': [2, 2]}]",
            "designs[0].limits", "one for the whole trial");
        add("'scenarios': [{'n': 9, 'ratio': [1, 1.41421]}], 'designs': [{'method': 'simple'}]", "scenarios[0].ratio",
            "Round it");
    }

    void impossibleSettingsNameTheKeyAndTheRemedy() {
        QFETCH(QString, keys);
        QFETCH(QString, place);
        QFETCH(QString, remedy);
        const QString error = errorOf([&] { makePlan(studyFrom("{" + keys.toStdString() + "}")); });
        VERIFY_CONTAINS(error, place + ": ");
        VERIFY_CONTAINS(error, remedy);
    }

    void aRecruitmentThatIsClearedLeavesItsTimeAndItsCentres() {
        Study study = loadExample("first-comparison");
        study.recruitment = CentreRecruitment{.centres = 10, .opening = 6, .duration = 30, .centreSd = 0.4};
        Study even = study;
        const std::vector<Consequence> changes = makeRecruitmentEven(even).all();
        QCOMPARE(parametersIn<SurvivalOutcome>(even).timing.accrual, 30.0);
        QCOMPARE(errorOf([&] { makePlan(even); }), "");
        QCOMPARE(changes.size(), 2U);
        QCOMPARE(changes.back().sentence, "Patients now enter evenly, over an accrual period of 30.");
        addRecruitment(even);
        QVERIFY(even.recruitment->centres == 10 && even.recruitment->centreSd == 0.4);

        // Ten centres enrol 30 patients while they open, and then 10 in each unit of time.
        study.recruitment = CentreRecruitment{.centres = 10, .opening = 6, .rate = 1};
        study.scenarios = {{"S", 200, {0.7}}};
        makeRecruitmentEven(study);
        QVERIFY(parametersIn<SurvivalOutcome>(study).timing.accrual == 23 && !centreOf(study));
    }

    void editsKeepTheStudyRunnableAndSayWhatFollowed() {
        Study study = loadExample("first-comparison");
        parametersIn<SurvivalOutcome>(study).timing.accrual = 3;
        setCentres(study, {12, 4});
        study.designs[2].within = {"centre"};
        QCOMPARE(addRecruitment(study).all().size(), 2U);
        QVERIFY(study.recruitment->centres == 12 && study.recruitment->duration == 3.0);

        std::ignore = addCovariate(study);
        addFactorCutFrom(study, 0);
        study.designs.push_back(newDesign(study, "minimal_sufficient_balance"));
        study.analyses.back().covariates = {"covariate", "covariate group"};
        renameCovariate(study, 0, "weight");
        QCOMPARE(study.designs.back().covariates, Names{"weight"});
        QCOMPARE(errorOf([&] { makePlan(study); }), "");

        removeCovariate(study, 0);
        removeRecruitment(study);
        QVERIFY(study.analyses.back().covariates.empty() && study.designs[2].within.empty());
        QCOMPARE(errorOf([&] { makePlan(study); }), "");
    }
};

EVENHAND_TEST(MulticentreTest)

} // namespace evenhand

#include "multicentre_test.moc"
