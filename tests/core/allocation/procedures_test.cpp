#include "tests/core/allocation/sequences.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

Design blocks(Parameters parameters, Names factors = {}) {
    return {.method = "blocks", .factors = std::move(factors), .parameters = std::move(parameters)};
}

Design minimization(Parameters parameters, Names factors = {"a"}) {
    return {.method = "minimization", .factors = std::move(factors), .parameters = std::move(parameters)};
}

} // namespace

class ProceduresTest : public QObject {
    Q_OBJECT

private slots:
    void simpleFollowsTheRatio() {
        const auto sequences = allSequences(procedureFor({.method = "simple"}, {1, 2}, 3), alikePatients(3));
        QCOMPARE(sequences.size(), 8U);
        QCOMPARE(sequences.at({0, 1, 1}), 4.0 / 27);
    }

    void blocksMakeEveryOrderEquallyLikely() {
        const auto sequences = allSequences(procedureFor(blocks({{"sizes", Numbers{6}}}), {1, 2}, 6), alikePatients(6));
        QCOMPARE(sequences.size(), 15U);
        for (const auto& [arms, probability] : sequences) {
            QCOMPARE(std::ranges::count(arms, 0), 2);
            QCOMPARE(probability, 1.0 / 15);
        }
    }

    void truncatedBinomialTossesUntilAnArmIsFull() {
        const auto sequences =
            allSequences(procedureFor(blocks({{"fill", "truncated_binomial"}}), {1, 1}, 4), alikePatients(4));
        QCOMPARE(sequences.at({0, 0, 1, 1}), 0.25);
        QCOMPARE(sequences.at({0, 1, 0, 1}), 0.125);
    }

    void blockSizesAreDrawnByTheirWeights() {
        const Design design = blocks({{"sizes", Numbers{2, 4}}, {"size_weights", Numbers{1, 3}}});
        // Only a block of 4 can start with two alike, and one of its six orders starts with two controls.
        QCOMPARE(allSequences(procedureFor(design, {1, 1}, 2), alikePatients(2)).at({0, 0}), 0.75 / 6);
    }

    void blocksRunSeparatelyInEachStratum() {
        const Patients patients = patientsWith({{0, 1, 0, 0, 1, 0}, {0, 0, 1, 0, 0, 1}});
        const auto sequences =
            allSequences(procedureFor(blocks({{"sizes", Numbers{2}}}, {"a", "b"}), {1, 1}, 6, {"a", "b"}), patients);
        QCOMPARE(sequences.size(), 8U);
        for (const auto& [arms, probability] : sequences) {
            QVERIFY(arms[0] != arms[3] && arms[1] != arms[4] && arms[2] != arms[5]);
        }
    }

    void minimizationSharesPAmongTiedArms() {
        const Numbers next = probabilitiesAfter(procedureFor(minimization({{"p", 0.8}}), {1, 1, 1}, 2, {"a"}),
                                                patientsWith({{0, 0}}), {2});
        QCOMPARE(next[0], 0.45);
        QCOMPARE(next[1], 0.45);
        QCOMPARE(next[2], 0.10);
    }

    void minimizationKeepsEveryPositionAtTheRatio() {
        const Patients patients = patientsWith({{0, 1, 0, 0, 1, 0}, {0, 0, 1, 0, 1, 1}});
        Numbers experimental(patients.size());
        for (const auto& [arms, probability] :
             allSequences(procedureFor(minimization({{"p", 0.9}}, {"a", "b"}), {1, 2}, 6, {"a", "b"}), patients)) {
            for (size_t position = 0; position < arms.size(); ++position) {
                experimental[position] += probability * arms[position];
            }
        }
        for (const double share : experimental) {
            QCOMPARE(share, 2.0 / 3);
        }
    }

    void minimizationWeighsAndMeasuresMargins() {
        // The newcomer shares a with three controls, and b and c each with one experimental patient.
        const Patients patients = patientsWith({{0, 0, 0, 1, 0}, {1, 1, 1, 0, 0}, {1, 1, 1, 0, 0}});
        const Names all{"a", "b", "c"};
        const auto toExperimental = [&](Parameters parameters) {
            parameters["p"] = 0.9;
            return probabilitiesAfter(procedureFor(minimization(parameters, all), {1, 1}, 5, all), patients,
                                      {0, 0, 0, 1})[1];
        };
        QCOMPARE(toExperimental({}), 0.9);                                    // 3 against 2
        QCOMPARE(toExperimental({{"weights", Numbers{1, 2, 2}}}), 0.1);       // 3 against 4
        QCOMPARE(toExperimental({{"weights", Numbers{0.1, 0.1, 0.2}}}), 0.5); // 0.3 each, but for rounding
        QCOMPARE(toExperimental({{"measure", "range"}}), 0.1);                // 4 + 0 + 0 against 2 + 2 + 2
    }

    void aForcedAssignmentStaysForced() {
        const std::vector<Option> options{{0, 0}, {1.0 / 3, 1}, {2.0 / 3, 2}, {0, 3}};
        QCOMPARE(pickOption(options, 0x1p-33), 1U);
        QCOMPARE(pickOption(options, 1 - 0x1p-33), 2U);
    }
};

EVENHAND_TEST(ProceduresTest)

} // namespace evenhand

#include "procedures_test.moc"
