#include "core/allocation/catalogue.h"
#include "core/editing/edits.h"
#include "core/simulation/trial.h"
#include "core/tasks/teaching/guessing_game.h"
#include "core/tasks/teaching/hand_calculation.h"
#include "core/tasks/teaching/lattice.h"
#include "core/tasks/teaching/step_account.h"
#include "tests/core/allocation/sequences.h"
#include "tests/support/support.h"

#include <numeric>

namespace evenhand {
namespace {

std::shared_ptr<const Plan> classroomWith(const std::string& method, int n, bool withFactors) {
    Study study = classroomStudy();
    study.scenarios[0].n = n;
    study.designs = {newDesign(study, method)};
    if (!withFactors && methodOf(study.designs[0]).factorUse != FactorUse::Margins) {
        study.designs[0].factors.clear();
    }
    return planClassroom(study);
}

} // namespace

class TeachingTest : public QObject {
    Q_OBJECT

private slots:
    /// With strata, the hidden contents of the drop-the-loser urns would pass the limit on states.
    void everyLatticeEqualsAnEnumeration() {
        for (const Method& method : methods()) {
            const auto plan = classroomWith(method.key, 10, method.key != "drop_the_loser");
            const Patients patients = classPatients(*plan, 0);
            std::map<std::pair<size_t, size_t>, double> enumerated;
            for (const auto& [arms, probability] : allSequences(plan->cells[0].procedure, patients)) {
                size_t treated = 0;
                for (size_t patient = 0; patient < arms.size(); ++patient) {
                    treated += arms[patient];
                    enumerated[{patient + 1, treated}] += probability;
                }
            }
            const Lattice lattice = latticeOf(plan->cells[0].procedure, patients, {});
            QCOMPARE(lattice.size(), 11U);
            for (size_t count = 1; count < lattice.size(); ++count) {
                for (size_t treated = 0; treated <= count; ++treated) {
                    VERIFY_NEAR(lattice[count][treated].probability, enumerated[std::pair(count, treated)], 1e-12);
                }
            }
        }
        const auto blocks = classroomWith("blocks", 4, false);
        const Lattice lattice = latticeOf(blocks->cells[0].procedure, classPatients(*blocks, 0), {});
        VERIFY_NEAR(forcedShareOf(lattice), 1.0 / 3, 1e-12);
        QVERIFY(lattice[2][0].isForced() && !lattice[2][1].isForced() && lattice[3][1].isForced());
    }

    void theStepsAreASimulationsOwn() {
        const Names notInProportion{"truncated_binomial", "drop_the_loser", "minimal_sufficient_balance"};
        for (const Method& method : methods()) {
            const auto plan = classroomWith(method.key, 24, true);
            const Patients patients = classPatients(*plan, 3);
            const std::vector<Step> steps = stepsOf(*plan, 0, patients, 3);
            QCOMPARE(armsOf(steps), Trial(*plan, 0, 3, {}).allocationOf(plan->cells[0]).arms);
            for (size_t patient = 0; patient < steps.size(); ++patient) {
                const Numbers& held = steps[patient].workings.values;
                if (plan->cells[0].procedure.minimization) {
                    double sum = 0;
                    for (const StepAccount::Row& row : accountOf(*plan, 0, patients, steps, patient).rows) {
                        sum += row.isNewcomers ? row.values[1] : 0;
                    }
                    QCOMPARE(held[1], sum);
                } else if (!held.empty() && held[0] + held[1] > 0 && !contains(notInProportion, method.key)) {
                    VERIFY_NEAR(steps[patient].chances[1], held[1] / (held[0] + held[1]), 1e-7);
                }
            }
        }
    }

    void aStepGivesItsWholeReason() {
        const auto why = [](const std::string& method, size_t patient, const Ratio& ratio = {1, 1}) {
            Study study = classroomWith(method, 24, false)->study;
            study.scenarios[0].ratio = ratio;
            const auto plan = planClassroom(study);
            const Patients patients = classPatients(*plan, 0);
            return QString::fromStdString(accountOf(*plan, 0, patients, stepsOf(*plan, 0, patients, 0), patient).why);
        };
        VERIFY_CONTAINS(why("big_stick", 1), "is ahead by 1, which the rule lets pass. So the coin is fair.");
        VERIFY_CONTAINS(why("truncated_binomial", 1), "Only a full arm makes a difference. So the coin is fair.");
        VERIFY_CONTAINS(why("urn", 0), "With nothing in it");
        const QString unequal = why("random_allocation", 1, {1, 2}); // 8 of 23 places, or else 16
        QVERIFY2(unequal.endsWith("A's chance rises from 33.3% to 34.8%, which leaves 65.2% for B.") ||
                     unequal.endsWith("B's chance rises from 66.7% to 69.6%, which leaves 30.4% for A."),
                 qPrintable(unequal));
        QCOMPARE(chanceText(0.99985), "over 99.9%");
    }

    void aGameIsScoredByHand() {
        const auto plan = classroomWith("blocks", 4, false);
        const auto step = [](double chanceOfB, size_t arm) {
            return Step{{{1 - chanceOfB, 0}, {chanceOfB, 1}}, {1 - chanceOfB, chanceOfB}, {}, 0, arm};
        };
        const GameScores scores =
            scoreGame(*plan, std::vector{step(0.5, 0), step(2.0 / 3, 0), step(1, 1), step(1, 1)}, {0, 0, 1, 0});
        QCOMPARE(scores.player.correct, (Numbers{0, 1, 2, 3, 3}));
        QCOMPARE(scores.best.correct.back(), 2.5);
        QCOMPARE(scores.luck, 5.0 / 16); // Three or four heads in four tosses.
        QCOMPARE(scores.player.falseEffect, 0 - (-0.5));
        QCOMPARE(scores.best.falseEffect, 0.5 - 0.25);
    }

    /// The game says so after a game with a coin. All 2^10 sequences are equally likely.
    void aCoinKeepsTheGamesTypeIErrorNearItsLevel() {
        constexpr size_t patients = 10;
        const auto plan = classroomWith("simple", patients, false);
        Moments levels;
        for (size_t sequence = 0; sequence < 1U << patients; ++sequence) {
            std::vector<Step> steps;
            Arms guesses;
            int lead = 0;
            for (size_t patient = 0; patient < patients; ++patient) {
                guesses.push_back(lead < 0 ? 1 : 0);
                steps.push_back({{{0.5, 0}, {0.5, 1}}, {0.5, 0.5}, {}, 0, sequence >> patient & 1U});
                lead += steps.back().arm() == 1 ? 1 : -1;
            }
            levels.add(scoreGame(*plan, steps, guesses).player.level);
        }
        VERIFY_NEAR(levels.mean().value, 0.05, 0.01);
    }

    void theClassroomsBlocksAndBigStickHaveTheSameLimit() {
        const auto plan = planClassroom(classroomStudy());
        for (const char* name : {"Permuted blocks", "Big stick"}) {
            const Lattice lattice =
                latticeOf(plan->cells[designNamed(plan->study, name, "")].procedure, classPatients(*plan, 0), {});
            QVERIFY(lattice[2][0].probability > 0 && lattice[3][0].probability == 0);
        }
    }

    void theHandCalculationConverges() {
        for (const Method& method : methods()) {
            const HandCalculation test = handCalculationOf(*classroomWith(method.key, 24, false), 0);
            VERIFY_NEAR(std::accumulate(test.sequences.begin(), test.sequences.end(), 0.0,
                                        [](double sum, const TestedSequence& one) { return sum + one.probability; }),
                        1, 1e-12);
            VERIFY_NEAR(HandCalculation::pValueOf(test.redrawn(4000)), test.exactP,
                        allowedErrors * std::sqrt(test.exactP * (1 - test.exactP) / 4000) + 1.0 / 4000);
        }
        QCOMPARE(handCalculationOf(*classroomWith("random_allocation", 24, false), 0).sequences.size(), 70U);
    }

    void aRecruiterWhoKnowsTheArmBiasesTheEstimateByTwiceTheShift() {
        const Results results =
            resultsOf(studyFrom(R"({'trials': 1000, 'outcome': {'type': 'normal'}, 'analyses': [{'test': 't'}],
            'scenarios': [{'n': 40, 'effect': 0, 'selection_bias': 0.5, 'foreknowledge': 1}], 'designs': [{'method': 'blocks', 'sizes': [2]}]})"));
        VERIFY_AGREES(valueNamed(results, {measure_keys::bias}), 1);
        // In blocks of two, half of the arms are known anyway. With foreknowledge of a half, so are half of the rest.
        Study study = results.plan->study;
        study.scenarios[0].biases.foreknowledge = 0.5;
        VERIFY_AGREES(valueNamed(resultsOf(study), {measure_keys::bias}), 0.75);
    }
};

EVENHAND_TEST(TeachingTest)

} // namespace evenhand

#include "teaching_test.moc"
