#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/factor_series.h"
#include "core/editing/scenario_grid.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "core/study_file/validation.h"
#include "tests/support/support.h"

namespace evenhand {

class EditsTest : public QObject {
    Q_OBJECT

private slots:
    void ticksReachOnlyTheirFollowers() {
        Study study = loadExample("first-comparison");
        setParameter(study.designs[2], "weights", Numbers{2, 3});
        study.designs[1].useTicked = false;
        tickFactors(study, {"stage", "residual"});
        QCOMPARE(study.designs[1].factors, (Names{"age", "residual"}));
        QCOMPARE(study.designs[2].factors, (Names{"residual", "stage"}));
        QCOMPARE(std::get<Numbers>(study.designs[2].parameters.at("weights")), (Numbers{3, 1}));
        QCOMPARE(study.analyses[2].strata, (Names{"residual", "stage"}));
    }

    void aNewDesignSuitsTheStudy() {
        Study study = loadExample("first-comparison");
        setRatios(study, {{2, 3}});
        study.designs.erase(study.designs.begin() + 1);
        study.designs.push_back(newDesign(study, "blocks"));
        study.designs.push_back(newDesign(study, "minimization"));
        QVERIFY(validate(study).empty());
        QCOMPARE(study.designs[2].marker, 1);
        QCOMPARE(study.designs[3].name, "Minimization 2");
    }

    void theNestedSeriesIsThePublishedStudy() {
        Study study = loadExample("first-comparison");
        study.analyses.pop_back();
        compareFactorSets(
            study, {{"residual", "age", "grade", "performance", "stage"}, {"blocks", "minimization"}, true, 500});
        const Study published = loadExample("prognostic-factors");
        QVERIFY(study.designs == published.designs);
        QVERIFY(study.analyses == published.analyses);
        QVERIFY(study.balance == published.balance);
    }

    void anyPatientsSuitAnyExample() {
        for (const std::string& name : thinnedForRun(exampleNames())) {
            for (const std::string& other : exampleNames()) {
                Study study = loadExample(name);
                const Study source = loadExample(other);
                if (study.clusters || source.clusters) {
                    VERIFY_CONTAINS(errorOf([&] { adoptPatientsOf(study, source); }), "trials that randomize patients");
                    continue;
                }
                adoptPatientsOf(study, source);
                // A design that needs factors stays, and says what it lacks.
                Problems problems = validate(study);
                std::erase_if(problems, [&study](const Problem& problem) {
                    return factorNames(study.population).empty() && problem.message.starts_with("Needs a factor");
                });
                QVERIFY2(problems.empty(),
                         fmt::format("{} with {}: {}", name, other, InputError(problems).what()).c_str());
            }
        }
    }

    void aMeasurementsEffectsAreCarriedOverInSds() {
        Study study = loadExample("non-inferiority"); // The SD is 8, and lower is better.
        changeOutcome(study, &outcomeKindNamed("survival"));
        VERIFY_NEAR(std::get<ModelPopulation>(study.population).factors[0].effects[1], std::exp(1), 1e-12);
        QCOMPARE(study.scenarios[1].effect, Numbers{1.5});
        QVERIFY(!hasMargin(study));
        QVERIFY(validate(study).empty());
    }

    void aNewOutcomeCarriesTheStudyOver() {
        Study study = loadExample("first-comparison");
        changeOutcome(study, &outcomeKindNamed("normal"));
        QVERIFY(validate(study).empty());
        QCOMPARE(study.scenarios[0].effect, Numbers{0.51});
        QCOMPARE(study.analyses[0].name, "t-test");
        QCOMPARE(study.analyses[2].covariates, (Names{"age", "residual"}));
        changeOutcome(study, &outcomeKindNamed("binary"));
        QVERIFY(validate(study).empty());
        QCOMPARE(std::get<ModelPopulation>(study.population).factors[0].effects[1], 1 / 1.1609);
        changeOutcome(study, nullptr);
        QVERIFY(validate(study).empty());
    }

    void centresAreMadeAndRemoved() {
        Study study = loadExample("first-comparison");
        setCentres(study, {3, 5});
        QCOMPARE(std::get<ModelPopulation>(study.population).factors.back().weights, (Numbers{5, 5.0 / 3, 1}));
        tickFactors(study, {"age", "residual", "centre"});
        QVERIFY(makePlan(study)->reports(measureRef("guess_centre")));
        setCentres(study, {});
        QVERIFY(study == loadExample("first-comparison"));
    }

    void anotherNumberOfCentresKeepsTheirSpread() {
        const Study four = studyFrom(R"({'outcome': {'type': 'normal'}, 'population': {'factors': [
            {'name': 'c', 'levels': [1, 2, 3, 4], 'weights': [1, 1, 1, 5], 'effects': [0, 0, 0, 4], 'centre': true}]}})");
        Study study = four;
        setCentres(study, {4, 5});
        QVERIFY(study == four);
        // Over patients, the mean is 2.5 and the variance 3.75.
        setCentres(study, {2});
        const Numbers& effects = std::get<ModelPopulation>(study.population).factors[0].effects;
        VERIFY_NEAR(effects.at(0), 2.5 - std::sqrt(3.75), 1e-12);
        VERIFY_NEAR(effects.at(1), 2.5 + std::sqrt(3.75), 1e-12);
    }

    void theRatioSetsTheArms() {
        Study study = loadExample("multicentre");
        setRatios(study, {{1, 1, 1}});
        QCOMPARE(study.arms, (Names{"Control", "Experimental", "Experimental 2"}));
        QVERIFY(validate(study).empty());
    }

    void sampleSizesKeepTheirEffects() {
        Study study = loadExample("prognostic-factors");
        QVERIFY(gridOf(study).effectPerSize);
        setSampleSizes(study, {100, 450, 100});
        QVERIFY(study.scenarios == (std::vector<Scenario>{{"N=100", 100, {0.5}}, {"N=450", 450, {0.7}}}));
    }

    void aStepInTheTrendOutlastsTypingAnotherSize() {
        Study study = loadExample("first-comparison");
        study.scenarios = {{"N=100", 100, {0.6}, {}, {.trend = 1, .trendShape = TrendShape::Step, .stepFrom = 80}}};
        for (const int typedSoFar : {2, 24, 240}) {
            setSampleSizes(study, {typedSoFar});
        }
        QCOMPARE(study.scenarios[0].biases.stepFrom.value_or(0), 80);
    }

    void effectsCrossOrPairWithSizes() {
        Study study = loadExample("first-comparison");
        setSampleSizes(study, {100, 200});
        setEffects(study, {{0.6}, {1}}, false);
        QCOMPARE(namesOf(study.scenarios), (Names{"N=100, HR 0.6", "N=200, HR 0.6", "N=100, HR 1", "N=200, HR 1"}));
        setEffects(study, {{0.6}, {1}}, true);
        QVERIFY(study.scenarios == (std::vector<Scenario>{{"N=100", 100, {0.6}}, {"N=200", 200, {1}}}));
        setRatios(study, {{1, 1}, {1, 2}});
        QCOMPARE(study.scenarios.back().name, "N=200, 1:2");
    }

    void confirmingTheSameFileKeepsThePlannedArms() {
        Study study = loadExample("colon-analysis");
        auto file = std::get<FilePopulation>(study.population);
        file.treatment->arms.emplace_back("Lev");
        changePatients(study, file, study.outcome);
        QCOMPARE(ratioOf(study, study.scenarios[0]), (Ratio{1, 1, 1}));
        setRatios(study, {{1, 2}});
        const Study planned = study;
        changePatients(study, file, study.outcome);
        QVERIFY(study.scenarios == planned.scenarios && armNames(study) == armNames(planned));
    }
};

EVENHAND_TEST(EditsTest)

} // namespace evenhand

#include "edits_test.moc"
