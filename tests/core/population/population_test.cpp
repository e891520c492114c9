#include "core/advice/plan_advice.h"
#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/editing/edits.h"
#include "core/outcome/tallies.h"
#include "core/population/normal_pairs.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/exploration/cohort_report.h"
#include "core/tasks/exploration/fitted_population.h"
#include "core/tasks/real_trial/real_trial.h"
#include "tests/support/support.h"

#include <numbers>
#include <set>

namespace evenhand {
namespace {

Cohort cohortFrom(const std::string& csv, const std::string& keys) {
    const Scratch scratch;
    scratch.write("d.csv", csv);
    const auto file = std::get<FilePopulation>(
        studyFrom("{'population': {'file': 'd.csv', " + keys + "}}", scratch.folder()).population);
    return makeCohort(readTable(file.file), file, Outcome());
}

QString notesOf(const Cohort& cohort) {
    return QString::fromStdString(fmt::to_string(fmt::join(cohort.notes, " ")));
}

size_t distinctCount(const Indices& indices) {
    return std::set(indices.begin(), indices.end()).size();
}

using Events = std::vector<std::uint8_t>;

} // namespace

class PopulationTest : public QObject {
    Q_OBJECT

private slots:
    void levelsFollowTheirWeightsAndCorrelation() {
        constexpr size_t n = 100'000;
        const ModelPopulation model{.factors = {{"a", {"0", "1"}, {1, 1}},
                                                {"b", {"0", "1"}, {1, 1}},
                                                {"c", {"0", "1", "2", "3"}, {0, 3, 1, 0}}},
                                    .correlation = 0.4};
        const Patients patients = recruitFromModel(model)(1, 0, n);
        double bothHigh = 0;
        for (size_t i = 0; i < n; ++i) {
            bothHigh += patients.factors[0].levels[i] * patients.factors[1].levels[i];
        }
        VERIFY_AGREES(shareOf(bothHigh / n, n), 0.25 + std::asin(0.4) / (2 * std::numbers::pi)); // Sheppard's formula
        const auto shareAt = [&](Level level) {
            return shareOf(static_cast<double>(std::ranges::count(patients.factors[2].levels, level)) / n, n);
        };
        VERIFY_AGREES(shareAt(1), 0.75);
        QCOMPARE(shareAt(0).value + shareAt(3).value, 0.0);
    }

    void normalPairsAreTheValuesThatEachStreamGivesAlone() {
        const std::uint64_t origin = PersonStream::originOf({3, "pairs"}, 0);
        std::vector<PersonStream> streams;
        streams.reserve(1001);
        for (size_t person = 0; person < 1001; ++person) {
            streams.emplace_back(origin, person);
        }
        const auto [first, second] = drawNormalPairs(streams);
        for (size_t person = 0; person < streams.size(); ++person) {
            PersonStream alone(origin, person);
            // The two take their logarithms by different methods, which may differ in the last digits.
            VERIFY_NEAR(first[person], alone.normal(), 0x1p-50 * std::abs(first[person]));
            VERIFY_NEAR(second[person], alone.normal(), 0x1p-50 * std::abs(second[person]));
            VERIFY_NEAR(streams[person].uniform(), alone.uniform(), 0);
        }
    }

    void talliesCountEveryValueOnce() {
        for (const size_t different : {3U, 999U, 1000U, 2500U}) {
            Numbers values;
            for (size_t i = 0; i < 2 * different; ++i) {
                values.push_back(static_cast<double>(i % different));
            }
            const std::vector<Tally> tallies = talliesOf(values);
            Numbers counts(different, 0);
            for (const Tally& tally : tallies) {
                counts[static_cast<size_t>(tally.value)] += tally.count;
            }
            QCOMPARE(counts, Numbers(different, 2));
            QVERIFY(different >= 1000 || tallies.size() == different);
        }
    }

    void duplicatePatientsShareFactorsAndOutcomes() {
        Study study = loadExample("prognostic-factors");
        std::get<ModelPopulation>(study.population).pool = 5;
        const auto source = patientSourceOf(study, nullptr, {});
        const Patients patients = source->recruit(1, 0, 200);
        const Outcomes outcomes = source->drawOutcomes(patients, 1, 0)(Arms(200, 0), {1, 1}, {});
        const Indices& stratum = patients.strata({0, 1, 2, 3, 4}).ofPatient;
        std::set<std::pair<std::uint32_t, double>> people;
        for (size_t i = 0; i < patients.size(); ++i) {
            people.emplace(stratum[i], outcomes.time[i]);
        }
        QCOMPARE(people.size(), 5U);
    }

    void samplingModesDrawAsNamed() {
        const auto cohort = std::make_shared<const Cohort>(Cohort{.size = 50});
        QCOMPARE(distinctCount(recruitFromCohort(cohort, Sampling::WithoutReplacement)(1, 0, 50).row), 50U);
        QVERIFY(distinctCount(recruitFromCohort(cohort, Sampling::WithReplacement)(1, 0, 50).person) < 50);
        const Patients modelled = recruitFromCohort(cohort, Sampling::Model)(1, 0, 50);
        QVERIFY(distinctCount(modelled.row) < 50);
        QCOMPARE(distinctCount(modelled.person), 50U);

        Study study = loadExample("colon-analysis");
        changeSampling(study, Sampling::WithoutReplacement);
        study.scenarios[1].n = 607;
        VERIFY_CONTAINS(errorOf([&] { makePlan(study); }),
                        "scenarios[1].n: 607 patients cannot be drawn without replacement from 606");
    }

    void duplicatePatientsAreWarnedOfOnlyWhereTheyMatter() {
        const auto warns = [](const Study& study) {
            return std::ranges::any_of(adviceOn(*makePlan(study)), [](const Advice& one) {
                return one.topic.find("Duplicate patients") != std::string::npos;
            });
        };
        QVERIFY(warns(loadExample("prognostic-factors")));
        QVERIFY(!warns(loadExample("prognostic-factors-new-patients")));
        Study study = loadExample("colon-analysis");
        QVERIFY(!warns(study));
        changeSampling(study, Sampling::WithReplacement);
        QVERIFY(warns(study));
        std::erase_if(study.analyses, usesFactors);
        QVERIFY(!warns(study));
    }

    void rowsAreSelectedAndCounted() {
        const Cohort cohort = cohortFrom(
            "arm,age,t,e,site\nB,55,1,1,x\nA,54.9,2,0,x\nC,1,1,1,x\nA,NA,3,1,x\nA,70,,1,x\nb,65,4,1,X\nA,1,1,1,y\n",
            "'time': 't', 'event': 'e', 'treatment': {'column': 'arm', 'arms': ['A', 'B']},"
            "'where': {'site': 'x'}, 'factors': [{'name': 'age', 'cuts': [55, 65]}]");
        QCOMPARE(cohort.arms, (Arms{1, 0, 1}));
        QCOMPARE(cohort.factors[0].levels, (std::vector<Level>{1, 0, 2}));
        VERIFY_CONTAINS(notesOf(cohort), "Using 3 of the 7 rows");
        VERIFY_CONTAINS(notesOf(cohort), "1 with \"C\" in \"arm\"; 1 with no \"t\"; 1 with no \"age\"");
    }

    void aPatientInSeveralRowsIsNoticed() {
        const std::string rows = ",by,t,e,a,b\n1,site,1,1,x,\n1,board,2,1,x,\n2,site,3,0,x,y\n";
        const std::string roles = "'time': 't', 'event': 'e'";
        VERIFY_CONTAINS(errorOf([&] { cohortFrom("USUBJID" + rows, roles); }), "more than once, again on line 3");
        VERIFY_CONTAINS(notesOf(cohortFrom("Patient_ID" + rows, roles)), "Warning: \"1\" stands in \"Patient_ID\"");
        const Cohort once =
            cohortFrom("USUBJID" + rows, roles + ", 'where': {'by': 'site'},"
                                                 "'factors': [{'name': 'both', 'combine': ['a', 'b']}]");
        QCOMPARE(once.lacking.at("both"), 1U);
    }

    void timesThatDifferByNoiseAreTied() {
        const Cohort cohort = cohortFrom("t,e\n0.30000000000000004,1\n0.3,1\n0.3001,1\n", "'time': 't', 'event': 'e'");
        QVERIFY(cohort.outcomes.time == (Numbers{0.3, 0.3, 0.3001}));
    }

    void theEventIsNeverGuessedSilently() {
        const auto eventsOf = [](const std::string& name, const Names& cells, const std::string& more = "") {
            return cohortFrom(fmt::format("t,{}\n1,{}\n", name, fmt::join(cells, "\n1,")),
                              fmt::format("'time': 't', 'event': '{}'{}", name, more));
        };
        VERIFY_CONTAINS(errorOf([&] { eventsOf("status", {"1", "2"}); }), "population.event_values");
        VERIFY_CONTAINS(errorOf([&] { eventsOf("censored", {"0", "1", "2"}); }), "population.event_values");
        VERIFY_CONTAINS(errorOf([&] { eventsOf("censored", {"0", "1"}); }), "population.event_values");
        VERIFY_CONTAINS(errorOf([&] { eventsOf("alive", {"yes", "no"}); }), "population.event_values");
        VERIFY_CONTAINS(errorOf([&] { eventsOf("status", {"1", "2"}, ", 'event_values': [3]"); }), "No row has \"3\"");
        QCOMPARE(eventsOf("status", {"1", "2"}, ", 'event_values': [2]").outcomes.event, (Events{0, 1}));
        QCOMPARE(eventsOf("status", {"Dead", "alive"}).outcomes.event, (Events{1, 0}));
        QCOMPARE(eventsOf("died", {"FALSE", "TRUE"}).outcomes.event, (Events{0, 1}));
        const Cohort adam = eventsOf("CNSR", {"0", "1", "2"});
        QCOMPARE(adam.outcomes.event, (Events{1, 0, 0}));
        VERIFY_CONTAINS(notesOf(adam), "\"0\" means the event and \"1\", \"2\" censored: 1 event");
    }

    void badDataNamesItsPlace() {
        const auto errorIn = [](const std::string& csv) {
            return errorOf([&] { cohortFrom(csv, "'time': 'time', 'event': 'e'"); });
        };
        VERIFY_CONTAINS(errorIn("time,e\n1,1\n\n-2,1\n"), "d.csv, line 4, column \"time\": The time -2 is negative");
        VERIFY_CONTAINS(errorIn("time,e\n1,1\n2 days,1\n"), "line 3, column \"time\": \"2 days\" is not a number");
        VERIFY_CONTAINS(errorIn("time,e\ninf,1\n"), "is not a number");
        VERIFY_CONTAINS(errorIn("tme,e\n1,1\n"),
                        "population.time: d.csv has no column \"time\". Did you mean \"tme\"?");
        VERIFY_CONTAINS(errorIn("time,time,e\n1,2,1\n"), "2 columns named \"time\"");
        VERIFY_CONTAINS(errorIn("time,e\nNA,1\n"), "No row of d.csv can be used");
    }

    void rolesAreProposedFromNames() {
        const FilePopulation roles = proposeRoles(readTable("builtin:colon.csv"));
        QCOMPARE(roles.time, "time");
        QCOMPARE(roles.event, "status");
        QCOMPARE(roles.eventValues, Names{"1"});
        QCOMPARE(roles.treatment->arms.front(), "Obs");
    }

    void analysisOfARealTrialExplainsWhatItDropped() {
        Study study = loadExample("colon-analysis");
        study.analyses = {{.name = "A", .test = "cox", .strata = {"node4"}, .covariates = {"age", "node4"}}};
        VERIFY_CONTAINS(QString::fromStdString(analyzeRealTrial(study).warnings.back()),
                        "A: the covariate \"node4\" was dropped");
    }

    void levelsAreMergedCombinedOrMissing() {
        const std::string csv = "t,d,a,b\n1,1,x,5\n2,1,y,50\n3,0,z,NA\n4,1,x,50\n5,1,z,5\n";
        const auto levels = [&csv](const std::string& factor) {
            const Cohort cohort = cohortFrom(csv, "'time': 't', 'event': 'd', 'factors': [" + factor + "]");
            return valuesAt(cohort.levelNames[0], {cohort.factors[0].levels.begin(), cohort.factors[0].levels.end()});
        };
        QCOMPARE(levels("{'name': 'a', 'merge': {'outer': ['X', 'z']}}"),
                 (Names{"outer", "y", "outer", "outer", "outer"}));
        QCOMPARE(levels("{'name': 'b', 'cuts': [10], 'missing_as_level': true}"),
                 (Names{"under 10", "10 and over", "(missing)", "10 and over", "under 10"}));
        QCOMPARE(levels("{'name': 'both', 'combine': ['a', 'b']}"), (Names{"x / 5", "y / 50", "x / 50", "z / 5"}));
        VERIFY_CONTAINS(errorOf([&] { levels("{'name': 'a', 'merge': {'m': ['w']}}"); }),
                        "factors[0].merge: \"a\" has no level \"w\"");
    }

    void aRiskScoreOrdersThePatientsByOutcome() {
        Study study = loadExample("colon-analysis");
        auto& file = std::get<FilePopulation>(study.population);
        file.factors = {{.name = "risk", .parts = file.factors, .riskGroups = 3}};
        QVERIFY(parseStudy(studyJson(study, ""), "") == study);
        const CohortReport report = describeCohort(study);
        const std::vector<LevelSummary>& groups = report.variables[1].levels;
        QCOMPARE(groups.size(), 3U);
        QVERIFY(groups[0].survival.survivalBefore(2000) > groups[1].survival.survivalBefore(2000));
        QVERIFY(groups[1].survival.survivalBefore(2000) > groups[2].survival.survivalBefore(2000));
        QVERIFY(std::ranges::all_of(groups, [](const LevelSummary& group) { return group.patients > 606 / 4; }));
    }

    void aFittedModelRecoversTheModelThatMadeTheFile() {
        const Study truth = studyFrom(R"({'population': {'correlation': 0.4, 'factors': [
            {'name': 'a', 'levels': [0, 1], 'weights': [3, 1], 'effects': [1, 2]}, {'name': 'b', 'levels': [0, 1], 'effects': [1, 3]}]},
            'outcome': {'baseline': {'median': 6.931}, 'censoring': {'follow_up': [4, 10]}}})");
        constexpr size_t n = 30'000;
        const auto source = patientSourceOf(truth, nullptr, {});
        const Patients patients = source->recruit(1, 0, n);
        const Outcomes outcomes = source->drawOutcomes(patients, 1, 0)(Arms(n, 0), {1, 1}, {});
        std::string csv = "a,b,time,event\n";
        for (size_t i = 0; i < n; ++i) {
            // The second factor is written the other way round, which the fit must undo.
            csv += fmt::format("{},{},{},{}\n", patients.factors[0].levels[i], 1 - patients.factors[1].levels[i],
                               outcomes.time[i], outcomes.event[i]);
        }
        const Scratch scratch;
        const FittedPopulation fitted = fitPopulation({.population = FilePopulation{.file = scratch.write("d.csv", csv),
                                                                                    .time = "time",
                                                                                    .event = "event",
                                                                                    .factors = {{"a"}, {"b"}}},
                                                       .outcome = Outcome()});
        // Each tolerance is about 4.5 standard errors, plus the rounding.
        VERIFY_NEAR(fitted.population.factors[0].weights[0], 75, 1.2);
        VERIFY_NEAR(fitted.population.factors[0].effects[1], 2, 0.15);
        QCOMPARE(fitted.population.factors[1].levels, (Names{"1", "0"}));
        VERIFY_NEAR(fitted.population.factors[1].effects[0], 1.0 / 3, 0.025);
        VERIFY_NEAR(fitted.population.correlation, 0.4, 0.07);
        for (const double hazard :
             std::get<PiecewiseBaseline>(*parametersIn<SurvivalOutcome>(fitted).baseline).hazards) {
            VERIFY_NEAR(hazard, 0.3, 0.03);
        }
        VERIFY_NEAR(parametersIn<SurvivalOutcome>(fitted).censoring.followUp[0], 4, 0.4);
        VERIFY_NEAR(parametersIn<SurvivalOutcome>(fitted).censoring.followUp[1], 10, 0.4);
    }

    void onlyAChangeOfContentChangesTheFingerprint() {
        const Scratch scratch;
        const auto fingerprint = [&scratch](const char* text) {
            return sharedTable(scratch.write("d.csv", text), {}, [](double) {})->fingerprint;
        };
        const std::string first = fingerprint("a,b\n1,2\n2,1\n");
        QCOMPARE(fingerprint("\xEF\xBB\xBF"
                             "a;b\r\n1;2\r\n2;1\r\n"),
                 first);
        QVERIFY(fingerprint("a,b\n1,2\n2,2\n") != first);
        QVERIFY(fingerprint("a,b\n2,1\n1,2\n") != first);
    }

    void aFittedModelKeepsSourceTrialsAndInventsNoCorrelation() {
        // Every combination is equally common, and only the source trial has an effect.
        std::string csv = "source,a,b,y\n";
        for (int row = 0; row < 160; ++row) {
            csv += fmt::format("{},{},{},{}\n", row % 2, row / 2 % 2, row / 4 % 2, 3 * (row % 2) + row / 8 % 2);
        }
        const Scratch scratch;
        const FittedPopulation fitted = fitPopulation({.population = FilePopulation{.file = scratch.write("d.csv", csv),
                                                                                    .response = "y",
                                                                                    .factors = {{"a"}, {"b"}},
                                                                                    .strata = {"source"}},
                                                       .outcome = Outcome{NormalOutcome()}});
        QCOMPARE(namesOf(fitted.population.factors), (Names{"a", "b", "source"}));
        const Numbers& effects = fitted.population.factors[2].effects;
        VERIFY_NEAR(std::abs(effects[1] - effects[0]), 3, 1e-9);
        VERIFY_NEAR(parametersIn<NormalOutcome>(fitted).sd, 0.5 * std::sqrt(160.0 / 156), 0.0005);
        QCOMPARE(fitted.population.correlation, 0.0);
    }

    void anEmptyFirstLevelIsNoReference() {
        const auto ageWith = [](const Numbers& cuts) {
            Study study = loadExample("colon-analysis");
            std::get<FilePopulation>(study.population).factors = {{"age", cuts}};
            return describeCohort(study).variables.back();
        };
        const VariableSummary withEmpty = ageWith({10, 60});
        QCOMPARE(withEmpty.reference, 1U);
        VERIFY_NEAR(withEmpty.levels[2].effect.estimate, ageWith({60}).levels[1].effect.estimate, 1e-9);
    }

    void aLevelWithNoEventIsNoReferenceWhateverItsName() {
        const Scratch scratch;
        std::vector<Numbers> answers;
        for (const char* eventless : {"a", "z"}) {
            std::string csv = "g,t,e\n";
            for (int row = 1; row <= 30; ++row) {
                csv += fmt::format("{},{},0\nb,{},1\nc,{},1\n", eventless, row, 3 * row, row);
            }
            const Study study{
                .population =
                    FilePopulation{.file = scratch.write("d.csv", csv), .time = "t", .event = "e", .factors = {{"g"}}},
                .outcome = Outcome()};
            const FittedPopulation fitted = fitPopulation(study);
            VERIFY_CONTAINS(QString::fromStdString(fitted.notes.at(0)), "too few patients or events");
            const ModelFactor& factor = fitted.population.factors[0];
            const Numbers effects = {factor.effects[factorSetOf({"b"}, factor.levels)[0]],
                                     factor.effects[factorSetOf({"c"}, factor.levels)[0]]};
            answers.push_back({effects[1] / effects[0], describeCohort(study).proportionalHazards.chiSquared});
        }
        QVERIFY(answers[0][0] > 2);
        QCOMPARE(answers[0][0], answers[1][0]);
        VERIFY_NEAR(answers[0][1], answers[1][1], 1e-6);
    }

    void expectedResponsesFollowATrend() {
        const Study study = studyFrom(R"({'outcome': {'type': 'binary'},
            'scenarios': [{'n': 100, 'effect': 1, 'trend': {'size': 2, 'shape': 'step', 'from': 26}}]})");
        VERIFY_AGREES(describeCohort(study).expected.at(0).events, 25 * 0.5 + 75 / (1 + std::exp(-2)));
    }
};

EVENHAND_TEST(PopulationTest)

} // namespace evenhand

#include "population_test.moc"
