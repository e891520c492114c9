#include "core/allocation/catalogue.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/factor_edits.h"
#include "core/editing/factor_series.h"
#include "core/editing/scenario_grid.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "tests/support/support.h"

#include <QRandomGenerator>

#include <set>

namespace evenhand {
namespace {

struct RandomEdit {
    StudyPart named;
    Edit<> apply;
    bool needsModel = false;
};

Consequences adoptUnlessClusters(Study& study, const Study& example) {
    return study.clusters || example.clusters ? Consequences() : adoptPatientsOf(study, example);
}

std::vector<RandomEdit> editsDrawnFrom(QRandomGenerator& random) {
    const auto pick = [&random](const auto& items) {
        return items[random.bounded(static_cast<quint32>(items.size()))];
    };
    const auto anyIndex = [&random](size_t count) -> size_t { return random.bounded(static_cast<quint32>(count)); };
    const auto someFactors = [&random](const Study& study) {
        Names names = factorNames(study.population);
        std::erase_if(names, [&random](const std::string&) { return random.bounded(2) == 0; });
        return names;
    };
    using enum StudyPart;
    return {
        {Patients, [=](Study& study) { return adoptUnlessClusters(study, loadExample(pick(exampleNames()))); }},
        {Patients,
         [=](Study& study) {
             Study colon = loadExample("colon-analysis");
             const Names kept = someFactors(colon);
             std::erase_if(std::get<FilePopulation>(colon.population).factors,
                           [&kept](const FileFactor& one) { return !contains(kept, one.name); });
             return adoptUnlessClusters(study, colon);
         }},
        {Patients, addFactor, true},
        {Patients,
         [=](Study& study) {
             if (const size_t count = factorNames(study.population).size(); count > 0 && !centreOf(study.population)) {
                 return removeFactor(study, anyIndex(count));
             }
             return Consequences();
         },
         true},
        {Centres,
         [=](Study& study) {
             return setCentres(study, {pick(std::vector{0, 5, 20})});
         },
         true},
        {Outcome, [=](Study& study) { return changeOutcome(study, anyIndex(4) == 0 ? nullptr : pick(outcomeKinds())); },
         true},
        {Outcome,
         [=](Study& study) {
             if (Timing* timing = timingIn(study.outcome)) {
                 timing->accrual = pick(Numbers{1, 2});
             }
         }},
        {Ratios,
         [=](Study& study) {
             return changeRatios(study, {pick(std::vector<Ratio>{{1, 1}, {1, 2}, {1, 1, 1}})});
         }},
        {Sizes,
         [=](Study& study) {
             return setSampleSizes(study, pick(std::vector<std::vector<int>>{{120}, {60, 240}}));
         }},
        {Sizes, [](Study& study) { return resizeTrial(study, study.scenarios.front().n, 360); }},
        {Centres,
         [](Study& study) {
             if (study.recruitment) {
                 return makeRecruitmentEven(study);
             }
             return clashesWithRecruitment(study.population) ? Consequences() : addRecruitment(study);
         }},
        {Patients,
         [=](Study& study) {
             const bool isFile = std::holds_alternative<FilePopulation>(study.population);
             return isFile ? changeSampling(study, pick(std::vector{Sampling::Model, Sampling::WithReplacement}))
                           : Consequences();
         }},
        {Designs,
         [=](Study& study) {
             return study.designs.size() > 1 ? removeDesign(study, anyIndex(study.designs.size())) : Consequences();
         }},
        {Designs,
         [=](Study& study) {
             const Names factors = someFactors(study);
             return factors.empty() ? Consequences() : compareFactorSets(study, {factors, {"blocks"}});
         }},
        {Analyses,
         [=](Study& study) {
             return study.analyses.empty()
                        ? Consequences()
                        : changeTest(study, anyIndex(study.analyses.size()), outcomeKindOf(study).tests.plain);
         }},
        {Effects,
         [=](Study& study) {
             if (study.outcome) {
                 setEffects(study, {{pick(Numbers{0.72, 0.725})}}, false);
             }
         }},
        {Ticks, [=](Study& study) { return tickFactors(study, someFactors(study)); }},
        {Designs, [=](Study& study) { study.designs.push_back(newDesign(study, pick(methods()).key)); }},
        {Designs, [=](Study& study) { changeMethod(study, anyIndex(study.designs.size()), pick(methods()).key); }},
        {Designs,
         [=](Study& study) {
             Design& design = study.designs[anyIndex(study.designs.size())];
             design.useTicked = false;
             setFactors(design, someFactors(study));
         }},
        {Analyses,
         [=](Study& study) {
             if (study.outcome) {
                 study.analyses.push_back(newAnalysis(study, "residual_ranks"));
                 study.analyses.back().covariates = someFactors(study);
             }
         }},
    };
}

template <typename Value>
std::set<Value> valuesInScenarios(const Study& study, const std::function<Value(const Scenario&)>& read) {
    std::set<Value> values;
    for (const Scenario& scenario : study.scenarios) {
        values.insert(read(scenario));
    }
    return values;
}

/// By comparing the values themselves. What follows the ticks before and after counts as part of the ticks.
std::set<StudyPart> partsThatDiffer(Study before, Study after) {
    for (size_t i = 0; i < std::min(before.designs.size(), after.designs.size()); ++i) {
        if (before.designs[i].useTicked && after.designs[i].useTicked) {
            setFactors(before.designs[i], {});
            setFactors(after.designs[i], {});
        }
    }
    for (size_t i = 0; i < std::min(before.analyses.size(), after.analyses.size()); ++i) {
        if (before.analyses[i].useTicked && after.analyses[i].useTicked) {
            tickedListOf(before.analyses[i]).clear();
            tickedListOf(after.analyses[i]).clear();
        }
    }
    const auto centres = [](const Study& study) {
        const auto* model = std::get_if<ModelPopulation>(&study.population);
        return model ? centresOf(*model) : Centres();
    };
    const auto ratios = [](const Study& study) {
        return valuesInScenarios<Ratio>(study, [&study](const Scenario& one) { return ratioOf(study, one); });
    };
    const auto biases = [](const Scenario& one) { return Numbers{one.biases.selection, one.biases.trend}; };
    const std::map<StudyPart, bool> differs{
        {StudyPart::Centres, centres(before) != centres(after)},
        {StudyPart::Outcome, before.outcome != after.outcome},
        {StudyPart::Ratios, ratios(before) != ratios(after)},
        {StudyPart::Sizes, valuesInScenarios<int>(before, &Scenario::n) != valuesInScenarios<int>(after, &Scenario::n)},
        {StudyPart::Effects,
         valuesInScenarios<Numbers>(before, &Scenario::effect) != valuesInScenarios<Numbers>(after, &Scenario::effect)},
        {StudyPart::Biases, valuesInScenarios<Numbers>(before, biases) != valuesInScenarios<Numbers>(after, biases)},
        {StudyPart::ArmNames, armNames(before) != armNames(after)},
        {StudyPart::Ticks, !sameMembers(before.tickedFactors, after.tickedFactors)},
        {StudyPart::Designs, before.designs != after.designs},
        {StudyPart::Analyses, before.analyses != after.analyses},
        {StudyPart::FactorSets,
         before.balance != after.balance && !std::ranges::is_permutation(balanceSets(before), balanceSets(after))},
        {StudyPart::RealTrial, before.realTrial != after.realTrial},
        {StudyPart::Title, before.title != after.title}};
    std::set<StudyPart> parts;
    for (const auto& [part, isDifferent] : differs) {
        if (isDifferent) {
            parts.insert(part);
        }
    }
    return parts;
}

QString sentencesOn(const Consequences& consequences) {
    QString text;
    for (const Consequence& consequence : consequences.all()) {
        text += QString::fromStdString(consequence.sentence) + "\n";
    }
    return text;
}

} // namespace

class ConsequencesTest : public QObject {
    Q_OBJECT

private slots:
    void anEditChangesOnlyWhatItNamesOrReports() {
        QRandomGenerator random(1);
        const std::vector<RandomEdit> edits = editsDrawnFrom(random);
        for (const std::string& example : exampleNames()) {
            Study study = loadExample(example);
            for (int step = 0; step < scaledForRun(200); ++step) {
                study = step % 10 == 0 ? loadExample(example) : study;
                const RandomEdit& edit = edits[random.bounded(static_cast<quint32>(edits.size()))];
                if (edit.needsModel && !std::holds_alternative<ModelPopulation>(study.population)) {
                    continue;
                }
                const Study before = study;
                const Consequences consequences = edit.apply(study);
                const std::set<StudyPart> changed = partsThatDiffer(before, study);
                std::set<StudyPart> unexplained = changed;
                unexplained.erase(edit.named);
                for (const Consequence& consequence : consequences.all()) {
                    unexplained.erase(consequence.part);
                }
                QVERIFY2(unexplained.empty(), fmt::format("Part {} changed unreported in {}, step {}:\n{}\n{}",
                                                          static_cast<int>(*unexplained.begin()), example, step,
                                                          studyJson(before, ""), studyJson(study, ""))
                                                  .c_str());
                verifyNothingNeedlessFollowed(edit.named, changed, before, study);
            }
        }
    }

    void anAnalysisThatAdjustedForEverythingStillDoes() {
        Study study = loadExample("first-comparison");
        setCentres(study, {20});
        const FilePopulation colon{.file = "builtin:colon.csv",
                                   .time = "time",
                                   .event = "status",
                                   .factors = {{"age", {55, 65}}, {"extent"}, {"node4"}}};
        const QString said =
            sentencesOn(changePatients(study, colon, outcomeForFile(study, colon, listedKindOf(study.outcome))));
        QCOMPARE(study.analyses.back().name, "Adjusted Cox");
        QCOMPARE(study.analyses.back().covariates, (Names{"age", "extent", "node4"}));
        VERIFY_CONTAINS(said, R"(Factors of "Adjusted Cox": now age, extent, node4)");
        VERIFY_CONTAINS(said, "The 20 centres were removed");
    }

    void aTestThatTakesFewerFactorsSaysSo() {
        const Study before = loadExample("first-comparison");
        Study study = before;
        VERIFY_CONTAINS(sentencesOn(changeTest(study, 5, "logrank")), "now none (before: age, performance");
        study = before;
        QCOMPARE(sentencesOn(tickFactors(study, {"stage"})), "");
    }

    void aNewSizeSaysThatTheTargetOfEventsFollowed() {
        Study study = loadExample("first-comparison");
        setSampleSizes(study, {200});
        timingIn(study.outcome)->targetEvents = 120;
        QCOMPARE(sentencesOn(resizeTrial(study, 200, 300)), "Target of events: now 180 (before: 120).\n");
    }

private:
    static void verifyNothingNeedlessFollowed(StudyPart named, const std::set<StudyPart>& changed, const Study& before,
                                              const Study& after) {
        QVERIFY(named == StudyPart::Sizes || !changed.contains(StudyPart::Sizes));
        const bool isBareFile =
            std::holds_alternative<FilePopulation>(after.population) && factorNames(after.population).empty();
        QVERIFY(isBareFile || named == StudyPart::Designs || after.designs.size() >= before.designs.size());
        for (size_t i = 0; i < before.designs.size() && named != StudyPart::Designs && !isBareFile; ++i) {
            QCOMPARE(after.designs[i].method, before.designs[i].method);
        }
        if (named != StudyPart::Patients) {
            return;
        }
        if (listedKindOf(before.outcome) == listedKindOf(after.outcome) &&
            armNames(before).size() == armNames(after).size()) {
            QVERIFY(before.scenarios == after.scenarios);
        }
        if (std::holds_alternative<ModelPopulation>(before.population) &&
            std::holds_alternative<ModelPopulation>(after.population)) {
            QVERIFY(before.outcome == after.outcome);
            QVERIFY(!centreOf(before.population) || !changed.contains(StudyPart::Centres));
        }
    }
};

EVENHAND_TEST(ConsequencesTest)

} // namespace evenhand

#include "consequences_test.moc"
