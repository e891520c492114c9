#include "core/allocation/catalogue.h"
#include "core/base/descriptive.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/factor_edits.h"
#include "core/editing/scenario_grid.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tables/cell_text.h"
#include "core/tasks/result_files/results_file.h"
#include "core/tasks/search/error_target.h"
#include "core/tasks/search/finder.h"
#include "core/tasks/search/sample_size.h"
#include "core/tasks/search/settings.h"
#include "core/tasks/search/sweep.h"
#include "tests/core/allocation/sequences.h"
#include "tests/support/support.h"

#include <set>

namespace evenhand {
namespace {

const char* const halfAnSd = R"('trials': 2000, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 40, 'effect': 0.5}],
    'designs': [{'method': 'random_allocation'}], 'analyses': [{'test': 't'}])";

Study withKeys(const std::string& keys, const std::string& more = "") {
    return studyFrom("{" + keys + (more.empty() ? "" : ", " + more) + "}");
}

/// Right guesses by counting and the largest imbalance on the way, from every sequence.
std::pair<double, double> enumeratedCosts(const Study& study, const Design& design) {
    Study one = study;
    one.designs = {design};
    const int n = study.scenarios[0].n;
    std::pair costs(0.0, 0.0);
    for (const auto& [arms, probability] :
         allSequences(allocatorFor(one, 0, {{1, 1}, n}), alikePatients(static_cast<size_t>(n)))) {
        int lead = 0;
        int largest = 0;
        for (const Arm arm : arms) {
            costs.first += probability * (lead == 0 ? 0.5 : (lead > 0) == (arm == 0)) / n;
            lead += arm == 1 ? 1 : -1;
            largest = std::max(largest, std::abs(lead));
        }
        costs.second += probability * largest;
    }
    return {toDigits(costs.first, 9), toDigits(costs.second, 9)};
}

} // namespace

class SearchTest : public QObject {
    Q_OBJECT

private slots:
    void theSearchFindsTheTTestsSampleSize() {
        // R: power.t.test(delta = 0.5, power = 0.8) gives 63.77 per arm.
        const SampleSizeReport report = findSampleSizes(withKeys(halfAnSd));
        const NeededSize& size = report.sizes.at(0);
        QVERIFY2(size.interval.lower <= 128 && 128 <= size.interval.upper,
                 fmt::format("{} to {}", size.interval.lower, size.interval.upper).c_str());
        QVERIFY(size.interval.upper - size.interval.lower < 10);
        QCOMPARE(report.textbook[0].n, 128.0);
    }

    void theIntervalForASampleSizeCovers() {
        SKIP_UNLESS_LONG_RUN();
        // R: power.t.test(delta = 1, power = 0.8) gives 16.71 per arm.
        Study study = withKeys(halfAnSd);
        study.trials = 300;
        study.scenarios[0].effect = {1};
        int covered = 0;
        for (study.seed = 1; study.seed <= 100; ++study.seed) {
            const Interval interval = findSampleSizes(study).sizes[0].interval;
            covered += interval.lower <= 33.43 && 33.43 <= interval.upper ? 1 : 0;
        }
        QVERIFY2(covered >= 86, qPrintable(QString::number(covered))); // 4.5 standard errors below 95.
    }

    void textbookSizesAreThePublishedOnes() {
        const auto textbook = [](const std::string& keys) {
            return textbookSizes(*makePlan(withKeys("'designs': [{'method': 'simple'}]", keys)), 0.8,
                                 SizeUnit::Patients)[0]
                .n;
        };
        // R: power.prop.test(p1 = 0.5, p2 = 0.75, power = 0.8) gives 57.67 per arm. Schoenfeld: 247 events.
        VERIFY_NEAR(textbook("'outcome': {'type': 'binary'}, 'scenarios': [{'n': 9, 'effect': 3}], 'analyses': "
                             "[{'test': 'proportions'}]"),
                    2 * 57.67, 0.02);
        VERIFY_NEAR(textbook("'outcome': {'baseline': {'median': 1}}, 'scenarios': [{'n': 9, 'effect': 0.7}], "
                             "'analyses': [{'test': 'logrank'}]"),
                    246.8, 0.1);

        // R: power.prop.test(p1 = 0.05, p2 = 2 / 21, power = 0.8) gives 515.4 per arm.
        const std::string rare =
            "'outcome': {'type': 'binary', 'control_rate': 0.05}, 'scenarios': [{'n': 9, 'effect': 2}], "
            "'analyses': [{'test': 'proportions'}], 'population': {'factors': [{'name': 'f', 'levels': ['a', 'b']";
        VERIFY_NEAR(textbook(rare + "}]}"), 2 * 515.4, 0.1);
        // An effect too small to matter makes the rate a simulated one.
        constexpr double allowed = allowedErrors * 0.003;
        VERIFY_NEAR(textbook(rare + ", 'effects': [1, 1.000001]}]}") / (2 * 515.4), 1, allowed);

        // Half of the patients have had the event at the analysis, and Schoenfeld asks for 120.3.
        VERIFY_NEAR(textbook("'outcome': {'baseline': {'median': 2}, 'accrual': 2, 'target_events': 0.5}, "
                             "'scenarios': [{'n': 9, 'effect': 0.6}], 'analyses': [{'test': 'logrank'}]"),
                    2 * 120.3, 0.1);

        // Follow-up uniform from 1 to 2, and 65.35 events.
        const auto share = [](double hazard) { return 1 - (std::exp(-hazard) - std::exp(-2 * hazard)) / hazard; };
        const double hazard = std::log(2) / 30;
        VERIFY_NEAR(textbook("'outcome': {'baseline': {'median': 30}, 'censoring': {'follow_up': [1, 2]}}, "
                             "'scenarios': [{'n': 9, 'effect': 0.5}], 'analyses': [{'test': 'logrank'}]") *
                        (share(hazard) + share(hazard / 2)) / 2 / 65.35,
                    1, allowed);
    }

    void textbookSizesUseTheEffectThatTheAnalysisSees() {
        const auto textbook = [](const std::string& effects, const std::string& keys) {
            const std::string patients = "'designs': [{'method': 'simple'}], 'population': {'factors': [{'name': 'f', "
                                         "'levels': ['a', 'b'], 'effects': " +
                                         effects + "}]}";
            return textbookSizes(*makePlan(withKeys(patients, keys)), 0.8, SizeUnit::Patients);
        };
        // The arms' rates are 0.365217 and 0.507781. R's power.prop.test gives 188.79 per arm.
        const auto binary = textbook("[1, 0.1]", "'outcome': {'type': 'binary', 'control_rate': 0.6}, 'scenarios': "
                                                 "[{'n': 9, 'effect': 2.2}], 'analyses': [{'test': 'proportions'}]");
        VERIFY_NEAR(binary[0].n, 2 * 188.79, 0.5);

        // The factor adds 1 to the variance. R's power.t.test gives 63.77 in each arm, and 126.55 with that variance.
        const auto normal = textbook("[0, 2]", "'outcome': {'type': 'normal'}, 'scenarios': [{'n': 9, 'effect': 0.5}], "
                                               "'analyses': [{'test': 't'}, {'test': 'ancova', 'covariates': ['f']}]");
        VERIFY_NEAR(normal[0].n, 2 * 126.55, 0.1);
        VERIFY_NEAR(normal[1].n, 2 * 63.77, 0.05);

        // Without the factor, Cox's score equation has its root at a hazard ratio of 0.76634, by numerical integration
        // in R.
        const auto survival =
            textbook("[1, 5]", "'outcome': {'baseline': {'median': 1}}, 'scenarios': [{'n': 9, 'effect': 0.7}], "
                               "'analyses': [{'test': 'logrank'}, {'name': 's', 'test': 'logrank', 'strata': ['f']}]");
        VERIFY_NEAR(survival[0].n / 443.29, 1, 0.02);
        VERIFY_NEAR(survival[1].n, 246.8, 0.1);
    }

    void eachArmGetsItsOwnSampleSize() {
        const SampleSizeReport report = findSampleSizes(withKeys(R"('trials': 200, 'arms': ['A', 'B', 'C'],
            'outcome': {'type': 'normal'}, 'scenarios': [{'n': 30, 'effect': [0.2, 1.2]}],
            'designs': [{'method': 'random_allocation'}], 'analyses': [{'test': 't'}])"));
        // R: power.t.test(delta = 0.2, power = 0.8) gives 393.4 per arm, and delta = 1.2 gives 11.9.
        for (const auto& [arm, perArm] : {std::pair(1U, 393.4), std::pair(2U, 11.9)}) {
            const auto size = std::ranges::find(report.sizes, arm, [&report](const NeededSize& one) {
                return report.plan->analyses[one.analysis].isGlobal() ? 0 : report.plan->analyses[one.analysis].arm;
            });
            QVERIFY(size != report.sizes.end());
            VERIFY_NEAR(size->n, 3 * perArm, allowedErrors * (size->interval.upper - size->interval.lower) / 3.92);
        }
    }

    void anUnreachablePowerIsSaidSo() {
        Study study = withKeys(halfAnSd);
        study.scenarios[0].effect = {-0.5};
        study.analyses[0].sides = 1;
        const SampleSizeReport harmful = findSampleSizes(study);
        VERIFY_CONTAINS(QString::fromStdString(harmful.sizes[0].failure), "only for benefit");
        QVERIFY(std::isnan(harmful.textbook[0].n));

        const Study tooFew = withKeys(R"('trials': 50, 'population': {'file': 'builtin:colon.csv', 'response': 'age',
            'sampling': 'without_replacement'}, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 40, 'effect': 0.1}],
            'designs': [{'method': 'simple'}], 'analyses': [{'test': 't'}])");
        VERIFY_CONTAINS(QString::fromStdString(findSampleSizes(tooFew).sizes[0].failure), "stays below the goal");

        const Study eventDriven = withKeys(R"('outcome': {'baseline': {'median': 2}, 'target_events': 150},
            'scenarios': [{'n': 300, 'effect': 0.6}], 'designs': [{'method': 'simple'}], 'analyses': [{'test': 'logrank'}])");
        // Schoenfeld's 120.3 events are half of the patients, as the study's own events are.
        VERIFY_NEAR(findSampleSizes(eventDriven).textbook.at(0).n, 242, 2);

        study.scenarios[0].effect = {0};
        VERIFY_CONTAINS(errorOf([&] { findSampleSizes(study); }), "no effect");
    }

    void aSweepFollowsTheClosedForm() {
        const Study study = withKeys(
            R"('trials': 60, 'scenarios': [{'n': 10}], 'designs': [{'method': 'blocks'}], 'sweep': {'measure': 'guess_counts',
            'settings': [{'setting': 'sizes', 'values': [2, 4, 6]}, {'setting': 'n', 'values': [12, 24]}]})");
        const SweepReport report = runSweep(study);
        // Blackwell and Hodges: a block of 2m has m − ½ + 2^(2m − 1) / C(2m, m) right guesses.
        const Numbers expected{1.5 / 2, (1.5 + 8.0 / 6) / 4, (2.5 + 32.0 / 20) / 6};
        for (size_t point = 0; point < 6; ++point) {
            VERIFY_NEAR(report.points[point]->value({0, 0}, report.measure).value, expected[point % 3], 1e-12);
            QCOMPARE(report.points[point]->plan->study.scenarios[0].n, point < 3 ? 12 : 24);
        }
        Study wrong = study;
        wrong.sweep->axes[0].values = {4, 5};
        VERIFY_CONTAINS(errorOf([&] { runSweep(wrong); }), "Block size 5, Sample size 12: A block of 5 does not fit");
    }

    void everySettingSweepsAndEqualsAPlainRun() {
        Study study = loadExample("first-comparison");
        study.trials = scaledForRun(60);
        study.scenarios = {{"small", 20, {0.6}}};
        // A Cox model's target would be simulated at each of several hundred points.
        std::erase_if(study.analyses, [](const Analysis& analysis) { return analysis.test == "cox"; });
        setCentres(study, {3});
        study.designs[1].parameters["sizes"] = Numbers{12};
        Study recruited = study;
        addRecruitment(recruited);
        std::ignore = addCovariate(recruited);
        recruited.recruitment->centres = 12;
        std::vector<std::pair<Study, Setting>> sweeps;
        const Study planned =
            withKeys(R"('trials': 20, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 20, 'effect': 0}],
            'designs': [{'method': 'simple'}], 'analyses': [{'test': 't', 'margin': -0.5}], 'stopping': {'at': [0.5], 'futility': [0]})");
        for (const Study& base : {study, recruited, planned}) {
            for (const Setting& setting : settingsOf(base, base.scenarios[0])) {
                const bool isNew = std::ranges::none_of(
                    sweeps, [&setting](const auto& sweep) { return sweep.second.key == setting.key; });
                if (isNew || setting.key == "centres") {
                    sweeps.emplace_back(base, setting);
                }
            }
        }
        for (const auto& [base, setting] : thinnedForRun(sweeps)) {
            study = base;
            study.sweep = Sweep{.axes = {{setting.key, setting.usualValues, setting.usualRatios}}};
            const SweepReport report = runSweep(study);
            const Results& last = *report.points.back();
            QVERIFY2(last.plan->study != report.points.front()->plan->study, setting.key.c_str());
            QCOMPARE(resultsCsv(resultRows(last)), resultsCsv(resultRows(resultsOf(last.plan->study))));
        }
    }

    void theFinderReturnsTheExactFront() {
        SKIP_UNLESS_LONG_RUN();
        const Study study = withKeys(R"('trials': 20000, 'scenarios': [{'n': 8}], 'designs': [{'method': 'simple'}],
            'find': {'criteria': [{'measure': 'guess_counts', 'at_most': 0.72}, {'measure': 'max_imbalance'}]})");
        const FinderReport report = findDesigns(study);
        Names names;
        std::vector<std::pair<double, double>> costs;
        std::set<std::string> found;
        for (const Candidate& candidate : report.candidates) {
            if (const auto cost = enumeratedCosts(study, candidate.design); cost.first <= 0.72) {
                names.push_back(candidate.design.name);
                costs.push_back(cost);
            }
            if (candidate.isOnFront) {
                found.insert(candidate.design.name);
            }
        }
        std::set<std::string> exact;
        for (size_t i = 0; i < names.size(); ++i) {
            if (paretoFront(costs)[i]) {
                exact.insert(names[i]);
            }
        }
        QVERIFY(exact.size() > 5 && exact.size() < names.size());
        Names differing;
        std::ranges::set_symmetric_difference(found, exact, std::back_inserter(differing));
        QVERIFY2(differing.empty(), quotedList(differing).c_str());
    }

    void finalistsAreConfirmedAndBindingLimitsNamed() {
        Study study = withKeys(
            halfAnSd,
            R"('find': {'methods': ['blocks', 'big_stick'], 'criteria': [{'measure': 'guess_counts', 'at_most': 0.65},
            {'measure': 'rejection', 'at_least': 0.8}]})");
        study.trials = 400;
        const FinderReport hopeless = findDesigns(study);
        QCOMPARE(hopeless.binding.size(), 1U);
        QVERIFY(hopeless.binding[0].criterion == 1 && hopeless.binding[0].othersAreMet);
        VERIFY_AGREES(hopeless.binding[0].best, 0.338); // R: power.t.test(20, 0.5)

        study.designSearch->criteria[1].limit = 0.2;
        const FinderReport report = findDesigns(study);
        const Candidate& winner = report.finalists.at(0);
        QVERIFY(report.binding.empty() && winner.meetsLimits && winner.design == report.candidates[0].design);
        study.designs = {winner.design};
        study.trials = winner.trials;
        QVERIFY2(resultsOf(study).value({0, 0}, measureRef("rejection")).value != winner.values[1].value,
                 "The search's numbers were used again.");
        VERIFY_NEAR(winner.desirability,
                    std::exp2(-((winner.values[0].value - 0.5) / 0.15 + (1 - winner.judged[1].value) / 0.8) / 2),
                    1e-12);
    }

    void aRunGoesOnUntilItsErrorIsSmall() {
        Study study = withKeys(halfAnSd, "'until': {'mc_se': 0.008}");
        study.trials = 200;
        const Results results = simulateToTarget(makePlan(study), {});
        const double error = results.value({0, 0}, measureRef("rejection")).mcSe;
        QVERIFY(error < 0.008 && error > 0.007);
        study.trials = results.plan->study.trials;
        QCOMPARE(resultsCsv(resultRows(results)), resultsCsv(resultRows(resultsOf(study))));
    }

    void decisionsAreSavedAndFollowRenaming() {
        const Study study =
            withKeys(halfAnSd, R"('reference': 'Random allocation', 'until': {'mc_se': 0.01, 'measure': 'bias'},
            'sample_size': {'power': 0.9, 'scenario': 'N=40'}, 'sweep': {'settings': [{'setting': 'n', 'values': [4]}], 'analysis': 'a', 'over': 'b'},
            'find': {'criteria': [{'measure': 'loss', 'at_least': 1, 'weight': 2}], 'methods': ['efron']},
            'list': {'per_stratum': 5, 'arm_codes': {'Control': 0}, 'fields': {'a': 'b'}, 'level_codes': {'a': {'x': 7}}})");
        QVERIFY(parseStudy(studyJson(study, ""), "") == study);
        Study edited = study;
        renameDesign(edited, 0, "Mine");
        setSampleSizes(edited, {60});
        followRenamedItems(study, edited);
        QCOMPARE(edited.reference + " " + edited.powerGoal->scenario, "Mine N=60");
    }

    void aStepKeepsItsPlaceInASweepOfTheSize() {
        const SweepReport report =
            runSweep(withKeys(R"('trials': 2, 'outcome': {'type': 'normal'}, 'designs': [{'method': 'simple'}],
            'scenarios': [{'n': 100, 'effect': 1, 'trend': {'size': 3, 'shape': 'step', 'from': 96}}],
            'sweep': {'settings': [{'setting': 'n', 'values': [20, 100, 200]}]})"));
        std::vector<int> starts;
        starts.reserve(report.points.size());
        for (const auto& point : report.points) {
            starts.push_back(point->plan->study.scenarios[0].biases.stepFrom.value_or(0));
        }
        QCOMPARE(starts, (std::vector{20, 96, 191}));
    }

    void theFinderNeverSeeksBias() {
        const Study study = withKeys(
            R"('outcome': {'type': 'normal'}, 'scenarios': [{'n': 12, 'effect': 1}], 'designs': [{'method': 'simple'}],
            'analyses': [{'test': 'ancova'}], 'find': {'criteria': [{'measure': 'bias', 'at_least': -0.05}]})");
        VERIFY_CONTAINS(errorOf([&] { findDesigns(study); }), "applies to its size");
    }
};

EVENHAND_TEST(SearchTest)

} // namespace evenhand

#include "search_test.moc"
