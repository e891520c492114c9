#include "core/base/files.h"
#include "core/measures/balance.h"
#include "core/simulation/reduced_study.h"
#include "core/simulation/verdict.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tasks/teaching/lesson_draft.h"
#include "core/tasks/teaching/lesson_run.h"
#include "core/tasks/teaching/pile.h"
#include "core/tasks/teaching/single_trial.h"
#include "tests/support/support.h"

#include <numeric>
#include <set>

namespace evenhand {
namespace {

QString lessonErrorWith(const QString& from, const QString& to) {
    const QString text = QString::fromStdString(readText(builtInLessons().at(5), 100'000).text);
    return errorOf([&] { parseLesson(QString(text).replace(from, to).toStdString(), ""); });
}

/// With no sliders, which saves finding the scales of their ends.
LessonRun shortRunOf(Lesson lesson, int trials) {
    lesson.study = lesson.studyAt(lesson.start());
    lesson.study.trials = trials;
    lesson.controls.clear();
    return runLesson(std::make_shared<const Lesson>(lesson), {}, {}, LessonScales());
}

LessonRun shortRunOf(const std::string& name, int trials) {
    return shortRunOf(loadLesson(":/lessons/" + name + ".json"), trials);
}

/// Of 30 trials in blocks, with one pile. The arguments are members of JSON objects.
LessonRun runOfOwnLesson(const std::string& study, const std::string& panel, const std::string& picture) {
    const QString json = R"({"title": "Mine", "question": "Which?", "predictions": ["A", "B"], "answer": "A", )"
                         R"("study": {"designs": [{"name": "Blocks", "method": "blocks"}], %1}, )"
                         R"("controls": [], "panels": [{"name": "result", %2}], "explanation": "So.", )"
                         R"("one_trial": {%3, "rows": [{"piles": ["result/Blocks"]}]}})";
    return shortRunOf(parseLesson(json.arg(study.c_str(), panel.c_str(), picture.c_str()).toStdString(), ""), 30);
}

SingleTrial shownTrialOf(const LessonRun& run, size_t row, size_t number) {
    const LessonRow& shown = run.lesson->oneTrial.rows[row];
    return singleTrialOf(*run.lesson, run.planOf(shown.piles.front()), shown, number);
}

double shareMarkedIn(const SingleTrial& trial) {
    return std::accumulate(trial.marks.begin(), trial.marks.end(), 0.0) / static_cast<double>(trial.marks.size());
}

LessonDraft draftOn(const Study& study) {
    const Outline outline = outlineOf(onlyScenario(study, study.scenarios.front().name, ""));
    const std::vector<MeasureRef> offered = measuresForLessons(outline);
    return {.title = "Mine",
            .question = "Which?",
            .predictions = {"This", "That"},
            .answer = "That",
            .scenario = study.scenarios.front().name,
            .designs = {study.designs.back().name},
            .panels = {{.measure = outline.nameOf(offered.front())}, {.measure = outline.nameOf(offered.back())}},
            .explanation = "The set {A, B} stays {{text}}."};
}

} // namespace

class LessonTest : public QObject {
    Q_OBJECT

private slots:
    void everyClaimHoldsOverItsSlidersRange() {
        SKIP_UNLESS_LONG_RUN();
        for (const std::string& path : builtInLessons()) {
            const auto lesson = std::make_shared<const Lesson>(loadLesson(path));
            std::set<std::vector<size_t>> settings;
            for (size_t control = 0; control < lesson->controls.size(); ++control) {
                std::vector<size_t> positions = lesson->start();
                for (positions[control] = 0; positions[control] < lesson->controls[control].values.size();
                     ++positions[control]) {
                    settings.insert(positions);
                }
            }
            settings.emplace(lesson->controls.size(), 0);
            for (const std::vector<size_t>& positions : settings) {
                const LessonRun run = runLesson(lesson, positions, {}, LessonScales());
                for (const LessonClaim& claim : lesson->claims) {
                    QVERIFY2(run.bearsOut(claim),
                             fmt::format("{} at {}: {} against {}", path, fmt::join(positions, ", "),
                                         run.valueOf(claim.first).value, run.valueOf(claim.second).value)
                                 .c_str());
                }
            }
        }
    }

    void theRightPredictionHasNoUsualPlace() {
        std::array<int, lesson_limits::predictions> rightAt{};
        for (const std::string& path : builtInLessons()) {
            ++rightAt.at(loadLesson(path).answer);
        }
        QVERIFY(rightAt[0] >= 3 && rightAt[1] >= 3 && rightAt[2] >= 3);
    }

    /// What a student counts in the picture must be the result that goes onto the pile.
    void theShownTrialIsTheOneThatIsPiled() {
        const LessonRun doctor = shortRunOf("01-why-randomize", 12);
        const LessonRun gene = shortRunOf("02-unmeasured", 12);
        const LessonRun coin = shortRunOf("05-coin", 12);
        const LessonRun blocks = shortRunOf("06-blocks", 12);
        const LessonRun stick = shortRunOf("08-trade-off", 12);
        const LessonRun strata = shortRunOf("09-strata", 12);
        for (size_t number = 0; number < 12; ++number) {
            const auto piled = [number](const LessonRun& run, size_t row, size_t pile) {
                return run.trialsOf(run.lesson->oneTrial.rows[row].piles[pile])[number];
            };
            const Numbers means = shownTrialOf(doctor, 1, number).armMeans;
            VERIFY_NEAR(piled(doctor, 1, 0).position, means[1] - means[0], 1e-9);
            QCOMPARE(piled(doctor, 1, 0).value == 1, piled(doctor, 1, 0).pValue <= 0.05);

            const SingleTrial carriers = shownTrialOf(gene, 0, number);
            std::array<Moments, 2> shares;
            for (size_t patient = 0; patient < carriers.arms.size(); ++patient) {
                shares[carriers.arms[patient]].add(carriers.marks[patient]);
            }
            VERIFY_NEAR(piled(gene, 0, 0).value, shares[1].mean().value - shares[0].mean().value, 1e-12);
            QCOMPARE(piled(gene, 0, 1).value, std::abs(piled(gene, 0, 0).value));

            const auto lead = static_cast<double>(2 * std::ranges::count(shownTrialOf(coin, 0, number).arms, 1) - 20);
            QCOMPARE(piled(coin, 0, 0).value, std::abs(lead));
            VERIFY_NEAR(piled(coin, 0, 1).value, std::abs(lead) / 20, 1e-12);

            VERIFY_NEAR(piled(blocks, 0, 0).value, shareMarkedIn(shownTrialOf(blocks, 0, number)), 1e-12);
            QCOMPARE(shownTrialOf(blocks, 1, number).blockStarts, (Indices{8, 16}));

            const SingleTrial path = shownTrialOf(stick, 1, number);
            VERIFY_NEAR(piled(stick, 1, 0).value, shareMarkedIn(path), 1e-12);
            QCOMPARE(piled(stick, 1, 1).value,
                     std::max(std::ranges::max(path.readings), -std::ranges::min(path.readings)));

            // The blocks that are not marked are balanced, so the marked ones hold the whole imbalance.
            const SingleTrial unfinished = shownTrialOf(strata, 1, number);
            double markedLead = 0;
            for (size_t patient = 0; patient < unfinished.arms.size(); ++patient) {
                markedLead += unfinished.marks[patient] * (2 * unfinished.arms[patient] - 1);
            }
            QCOMPARE(piled(strata, 1, 0).value, std::abs(markedLead));
            QVERIFY(shareMarkedIn(unfinished) < 1);
        }
    }

    void aMissingOutcomeIsNotShownAsNoResponse() {
        const LessonRun run = runOfOwnLesson(R"("outcome": {"type": "binary", "control_rate": 0.6, "missing": 0.3}, )"
                                             R"("scenarios": [{"n": 80, "effect": 1}], )"
                                             R"("analyses": [{"name": "Test", "test": "risk_difference"}])",
                                             R"("measure": "rejection", "analysis": "Test")", R"("shows": "outcomes")");
        for (size_t number = 0; number < run.trialsDone(); ++number) {
            const SingleTrial trial = shownTrialOf(run, 0, number);
            const Numbers rates = meansByArm(trial.arms, trial.marks, 2);
            VERIFY_NEAR(run.trialsOf({0, 0})[number].position, rates[1] - rates[0], 1e-9);
            QVERIFY(trial.entries.size() < trial.planned);
        }
    }

    void aTrialThatStopsEarlyIsShownAtThatLook() {
        const LessonRun run =
            runOfOwnLesson(R"("outcome": {"type": "normal"}, "stopping": {"at": [0.5], "futility": [0]}, )"
                           R"("scenarios": [{"n": 80, "effect": 0}], )"
                           R"("analyses": [{"name": "Test", "test": "t"}])",
                           R"("measure": "rejection", "analysis": "Test")", R"("shows": "outcomes")");
        std::set<size_t> sizes;
        for (size_t number = 0; number < run.trialsDone(); ++number) {
            const SingleTrial trial = shownTrialOf(run, 0, number);
            VERIFY_NEAR(run.trialsOf({0, 0})[number].position, trial.armMeans[1] - trial.armMeans[0], 1e-9);
            sizes.insert(trial.arms.size());
        }
        QCOMPARE(sizes, (std::set<size_t>{40, 80}));
    }

    void theDotsNeverShowAnotherRecruitersGuesses() {
        const auto marksBeside = [](const std::string& panel) {
            const LessonRun run = runOfOwnLesson(
                R"("population": {"factors": [{"name": "site", "levels": ["A", "B"], "centre": true}]}, )"
                R"("scenarios": [{"n": 80}])",
                panel, R"("shows": "sequence", "marks": "guessed")");
            return shownTrialOf(run, 0, 0).marks.size();
        };
        QCOMPARE(marksBeside(R"("measure": "guess_counts")"), 80U);
        QCOMPARE(marksBeside(R"("measure": "guess_stratum")"), 0U);
    }

    void thePilesHaveTheirClosedForms() {
        // E|D| = n C(n, n/2) / 2^n for a coin. The run has two stages, and the second adds to the first.
        const LessonRun coin = shortRunOf("05-coin", 1000);
        const double exact = 20 * 184756 / std::pow(2, 20);
        VERIFY_NEAR(coin.valueOf({1, 0}).value, exact / 20, 1e-9);
        VERIFY_AGREES(coin.valueAfter({0, 0}, 999), exact);

        // Two arms of about 200, in which three in ten are carriers
        const LessonRun gene = shortRunOf("02-unmeasured", scaledForRun(2000));
        Moments differences;
        for (const TrialResult& result : gene.trialsOf(gene.lesson->oneTrial.rows[1].piles[0])) {
            differences.add(result.value);
        }
        VERIFY_AGREES(differences.standardDeviation(), std::sqrt(0.3 * 0.7 * 2 / 200));
    }

    void aPileHoldsEachTrialOnItsScaleOnce() {
        std::vector<TrialResult> results;
        results.reserve(402);
        for (int trial = 0; trial < 400; ++trial) {
            results.push_back({trial % 4 == 0 ? 1.0 : 0.0, 2.0 * (trial % 40)});
        }
        results.push_back({0, 1e6});
        results.push_back({0, notANumber});
        // Bins of three would hold one and two even numbers in turn.
        const Pile even = pileOf(results, 400, {0, 96}, true);
        QCOMPARE(even.bins.size(), 20U);
        size_t rejections = 0;
        for (const auto& [position, bin] : even.bins) {
            QCOMPARE(bin.trials, 20U);
            rejections += bin.rejections;
        }
        QCOMPARE(rejections, 100U);
        QCOMPARE(pileOf(results, 401, {0, 96}, true).bins.size(), 20U);
        QVERIFY(!pileOf(results, 402, {0, 96}, true).latest);
        QCOMPARE(pileOf(results, 1, {0, 96}, true).origin, even.origin);
    }

    void compareShowsTheGuessesOfTheLesson() {
        for (const char* name : {"08-trade-off", "10-minimization"}) {
            const LessonRun run = shortRunOf(name, 100);
            const Results compared = resultsOf(run.lesson->study);
            for (const LessonValue& value : run.lesson->shownValues()) {
                if (run.measureOf(value).ofStudy->measure->isShareOfGuesses() &&
                    run.lesson->panels[*value.panel].fixed.empty()) {
                    VERIFY_NEAR(compared.value({0, value.design}, guessesToJudge(*compared.plan, 0)).value,
                                run.valueOf(value).value, 1e-12);
                }
            }
        }
    }

    void everyExampleCanBecomeALesson() {
        Names names;
        for (const ExampleGroup& group : exampleGroups()) {
            std::ranges::copy(group.names, std::back_inserter(names));
        }
        for (const std::string& name : thinnedForRun(names)) {
            const Study study = loadExample(name);
            const LessonRun run = shortRunOf(parseLesson(lessonJson(draftOn(study), study, ""), ""), 2);
            QVERIFY2(!shownTrialOf(run, 0, 1).arms.empty(), name.c_str());
            QVERIFY2(std::isfinite(run.trialsOf({0, 0})[1].position), name.c_str());
        }
    }

    void aSliderStartsAtTheStudysOwnValue() {
        for (const std::string name : {"practices", "oncology-interim", "stroke-shift"}) {
            const Study example = loadExample(name);
            const Study study = onlyScenario(example, example.scenarios[0].name, "");
            for (const Setting& setting : settingsOf(study, study.scenarios[0])) {
                if (contains(Names{"n", "effect", "icc", "cluster_size", "keep", "p", "centres"}, setting.key)) {
                    const LessonControl control = usualControlOf(setting);
                    QVERIFY2(isOwnValueOf(study, setting.key, control.values[control.start]), setting.key.c_str());
                }
            }
        }
        const LessonControl between = controlStartingAt({"icc", "ICC", {0.05, 0.1}}, 0.08);
        QCOMPARE(between.values, (Numbers{0.05, 0.08, 0.1}));
        QCOMPARE(between.start, 1U);
    }

    void aLessonCanShowTheTypeIErrorOfAnyTest() {
        const Study study = withScenarioOfNoEffect(loadExample("surgery"));
        QCOMPARE(study.scenarios.back().name, "No effect");
        QVERIFY(outlineOf(onlyScenario(study, "No effect", "")).isNull(0, 0));
        QVERIFY(withScenarioOfNoEffect(study) == study);
    }

    void aDraftsWordsStayTextAndItsFaultsAreNamed() {
        const Study study = studyFrom(
            R"({'scenarios': [{'n': 40}], 'designs': [{'method': 'simple'}, {'method': 'blocks', 'sizes': [4]}]})");
        LessonDraft draft = draftOn(study);
        draft.controls = {{"sizes", "Size", {2, 4, 8, 10}, 1}};
        const Lesson lesson = parseLesson(lessonJson(draft, study, ""), "");
        std::string explanation;
        for (const auto& [words, value] : lesson.explanation.front().text) {
            explanation += words;
        }
        QCOMPARE(explanation, draft.explanation);
        QCOMPARE(lesson.start(), std::vector<size_t>{1});
        QVERIFY(isOwnValueOf(study, "sizes", 4) && !isOwnValueOf(study, "sizes", 8) && isOwnValueOf(study, "n", 40));

        const auto errorAfter = [&](const std::function<void(LessonDraft&)>& change) {
            LessonDraft changed = draft;
            change(changed);
            return errorOf([&] { lessonJson(changed, study, ""); });
        };
        VERIFY_CONTAINS(errorAfter([](LessonDraft& one) { one.answer.clear(); }), "beside the right prediction");
        VERIFY_CONTAINS(errorAfter([](LessonDraft& one) { one.designs.clear(); }), "Tick from 1 to 4 designs");
        VERIFY_CONTAINS(errorAfter([](LessonDraft& one) {
                            one.controls[0].values = {4, 7};
                        }),
                        "The slider \"Size\" cannot be 7. A block of 7");
        VERIFY_CONTAINS(errorAfter([&study](LessonDraft& one) { one.designs = {study.designs[0].name}; }),
                        "changes none of the ticked designs");
    }

    void aMalformedLessonIsExplained() {
        VERIFY_CONTAINS(lessonErrorWith("\"question\"", "\"questoin\""),
                        "questoin: Unknown key. Did you mean \"question\"?");
        VERIFY_CONTAINS(lessonErrorWith("{other/Blocks}", "{other/Block}"),
                        "explanation[2]: \"other/Block\" is not a panel and a design. Did you mean \"other/Blocks\"?");
        VERIFY_CONTAINS(lessonErrorWith("[2, 6, 8,", "[2, 7, 8,"),
                        "controls[0].values[1]: designs[0].sizes: A block of 7 does not fit");
        VERIFY_CONTAINS(lessonErrorWith("\"start\": 8", "\"start\": 5"), "controls[0].start: Start at one of");
        VERIFY_CONTAINS(lessonErrorWith("\"deterministic\"", "\"rejection\""),
                        "panels[0]: This study does not have that measure");
        VERIFY_CONTAINS(lessonErrorWith("\"method\": \"blocks\"", "\"method\": \"coin\""),
                        "study.designs[0].method: \"coin\" is not known");
        VERIFY_CONTAINS(lessonErrorWith("\"title\": \"Blocks", "title: \"Blocks"), "line 2");
        VERIFY_CONTAINS(errorOf([] { loadLesson(":/examples/factorial.json"); }), "This is a study, not a lesson");
        VERIFY_CONTAINS(errorOf([] { loadStudy(builtInLessons().front()); }), "This is a lesson, not a study");
        VERIFY_CONTAINS(lessonErrorWith("\"sequence\"", "\"outcomes\""), "one_trial.shows: The study has no outcome");
        VERIFY_CONTAINS(lessonErrorWith("\"deterministic\"", "\"imbalance_sd\""),
                        "panels[0]: This measure has no value in a single trial");
        VERIFY_CONTAINS(lessonErrorWith("[\"four/Blocks\"]", "[\"four/Blocks\", \"other/Blocks\"]"),
                        "rows[0].piles[1]: The piles of a row come from the same trials");
        VERIFY_CONTAINS(lessonErrorWith("\"deterministic\"}", "\"imbalance\"}"),
                        "rows[1].piles: The rows share their axes");
        VERIFY_CONTAINS(lessonErrorWith("\"n\": 24", "\"n\": 6000"), "at most 5000 patients");
    }
};

EVENHAND_TEST(LessonTest)

} // namespace evenhand

#include "lesson_test.moc"
