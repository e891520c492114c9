#include "core/allocation/allocation.h"
#include "core/base/distributions.h"
#include "core/base/parallel.h"
#include "core/tasks/audit/audit_words.h"
#include "tests/support/support.h"
#include "tests/support/synthetic_logs.h"

namespace evenhand {
namespace {

struct DesignAtRatio {
    Design design;
    Ratio ratio{1, 1};
};

/// Every method, and the settings that the audit follows in another way.
std::vector<DesignAtRatio> auditedDesigns() {
    std::vector<DesignAtRatio> designs;
    for (const Method& method : methods()) {
        const Names factors = method.factorUse == FactorUse::Margins ? logFactors : Names{"stage"};
        designs.push_back({{.method = method.key,
                            .factors = method.factorUse == FactorUse::None ? Names() : factors,
                            .covariates = method.takesCovariates ? Names{"weight"} : Names()}});
    }
    designs.push_back({blocksOn({"sex", "stage"}, {3, 6, 9}), {1, 2}});
    designs.push_back({blocksOn({"sex"}, {3, 6}), {1, 1, 1}});
    designs.push_back({minimizationOn(logFactors), {1, 2}});
    designs.push_back({minimizationOn(logFactors, {{"p", 1.0}}), {1, 2}});
    designs.push_back(
        {minimizationOn(logFactors, {{"unequal", std::string("scaled_counts")}, {"burn_in", 10.0}}), {1, 2}});
    designs.push_back({{.method = "threshold_minimization", .factors = logFactors}, {2, 1}});
    return designs;
}

Audit auditOfArms(const Design& design, const Ratio& ratio, const std::string& arms, std::vector<int> draws = {}) {
    AllocationLog log = syntheticEntries(arms.size(), 0);
    for (const char letter : arms) {
        log.arms.push_back(static_cast<Arm>(letter - 'A'));
    }
    log.draws = std::move(draws);
    return auditOf(log, onEntries(log, design, ratio), {"A", "B"}, {.threads = 1, .isBrief = true});
}

double shareNamed(const Design& system, const std::string& key, const std::string& factor, size_t patients) {
    constexpr size_t logs = 400;
    double named = 0;
    for (size_t run = 0; run < logs; ++run) {
        const Audit audit = auditOfSystem(systemRunning(system), minimizationOn(logFactors), {1, 1}, patients, run);
        named += namesFault(audit, key, factor) ? 1 : 0;
    }
    return named / logs;
}

} // namespace

class AuditTest : public QObject {
    Q_OBJECT

private slots:
    void theLikelihoodIsThatOfAnEnumeration() {
        constexpr size_t patients = 6;
        for (const auto& [design, ratio] : thinnedForRun(auditedDesigns())) {
            AllocationLog log = syntheticEntries(patients, 0);
            const AuditedDesign audited = onEntries(log, design, ratio);
            const bool usesParticles = audited.allocator().hiddenDraw && !audited.allocator().varyingBlocks;
            Numbers chances(ratio.size());
            const auto follower = audited.rule()({log.patients, {}, isLongRun() ? size_t{4000} : size_t{1000}});
            for (const auto& [arms, probability] : sequenceProbabilities(audited.allocator(), log.patients)) {
                follower->restart();
                double product = 1;
                for (const double chance : likelihoodsOf(*follower, arms, ratio.size()).ofArms) {
                    product *= chance;
                }
                // A particle's weight varies by less than its mean in each of the six steps.
                VERIFY_NEAR(product, probability,
                            usesParticles ? allowedErrors * probability * std::sqrt(6.0 / 1000) : 1e-12);
            }
        }
    }

    /// This is what bounds the false alarms. Faults that allow a sequence which the design forbids lose that share.
    void theMeanLikelihoodRatioHasAnExpectationOfOne() {
        const Design design = minimizationOn({"sex", "age"});
        AllocationLog log = syntheticEntries(isLongRun() ? 8 : 5, 0);
        const AuditedDesign audited = onEntries(log, design);
        double expectation = 0;
        for (const auto& [arms, probability] : sequenceProbabilities(audited.allocator(), log.patients)) {
            log.arms = arms;
            const Audit audit = auditOf(log, audited, {"A", "B"}, {.threads = 1, .isBrief = true});
            expectation += probability * std::pow(10, audit.evidence.path.back());
        }
        VERIFY_NEAR(expectation, 1, 1e-9);
    }

    void aLongerLogRepeatsTheEvidenceOfAShorterOne() {
        const Design design = blocksOn({}, {4, 6});
        const Numbers shorter = auditOfArms(design, {1, 1}, "ABBAABABBA").evidence.path;
        const Numbers longer = auditOfArms(design, {1, 1}, "ABBAABABBABAAB").evidence.path;
        QVERIFY(std::equal(shorter.begin(), shorter.end(), longer.begin()));
    }

    void correctLogsSeldomRaiseTheAlarm() {
        const size_t logs = isLongRun() ? 1000 : 2;
        for (const auto& [design, ratio] : auditedDesigns()) {
            std::atomic<int> alarms = 0;
            forEachInParallel(logs, 0, [&, design = design, ratio = ratio](size_t run) {
                alarms +=
                    auditOfSystem(systemRunning(design, ratio), design, ratio, isLongRun() ? 120 : 24, run).conforms()
                        ? 0
                        : 1;
            });
            // The chance of at least so many alarms, if each log has a chance of 1%.
            const double tail = alarms == 0 ? 1 : 1 - betaTail(0.01, alarms, static_cast<double>(logs) - alarms + 1);
            qInfo("%s at %s: %d of %zu", design.method.c_str(), ratioText(ratio).c_str(), alarms.load(), logs);
            QVERIFY2(tail > 0.001, design.method.c_str());
        }
    }

    void anIgnoredOrDoubledFactorIsNamed() {
        SKIP_UNLESS_LONG_RUN();
        const Design ignoring = minimizationOn({"sex", "age", "site"});
        const Numbers shares{
            shareNamed(ignoring, "ignored", "stage", 120), shareNamed(ignoring, "ignored", "stage", 300),
            shareNamed(minimizationOn(logFactors, {{"weights", Numbers{1, 1, 1, 2}}}), "doubled", "site", 300)};
        qInfo("%g %g %g", shares[0], shares[1], shares[2]);
        QVERIFY(shares[0] >= 0.75 && shares[1] >= 0.98 && shares[2] >= 0.75);
    }

    void grossFaultsAreNamed() {
        const Design minimization = minimizationOn(logFactors);
        const Design simple{.method = "simple"};
        const Design blocks = blocksOn({"sex"}, {4});
        const auto inverted = systemRunning(minimizationOn(logFactors, {{"p", 0.2}}));
        const Audit audit = auditOfSystem(inverted, minimization, {1, 1}, 120, 0);
        QCOMPARE(conclusionOf(audit),
                 "These 120 assignments do not follow the design. They fit a system that prefers the wrong arm.");
        QVERIFY(namesFault(auditOfSystem(systemRunning(simple, {2, 1}), simple, {1, 2}, 120, 0), "swapped_arms"));
        QVERIFY(namesFault(auditOfSystem(systemRunning(minimization, {2, 1}), minimization, {1, 2}, 120, 0),
                           "swapped_arms"));
        QVERIFY(namesFault(auditOfSystem(systemRunning(blocksOn({}, {4})), blocks, {1, 1}, 200, 0), "ignored", "sex"));
        QVERIFY(namesFault(auditOfSystem(systemRunning(blocksOn({"sex"}, {2})), blocks, {1, 1}, 200, 0), "block_size"));
        const auto sorted = systemWithLists(blocks, [](Arms& list, RandomStream&) { std::ranges::sort(list); });
        QVERIFY(namesFault(auditOfSystem(sorted, blocks, {1, 1}, 100, 0), "sorted"));
    }

    /// Skipped and reused places look much alike, so a single log may name the other.
    void lostPlacesAreFoundAndMostlyNamed() {
        constexpr int logs = 20;
        const Design blocks = blocksOn({"sex"}, {4});
        for (const bool reuses : {false, true}) {
            int named = 0;
            for (std::uint64_t run = 0; run < logs; ++run) {
                const Audit audit =
                    auditOfSystem(systemWithLists(blocks, losingPlaces(0.03, reuses)), blocks, {1, 1}, 600, run);
                QVERIFY(!audit.conforms());
                named += namesFault(audit, reuses ? "reused_place" : "skipped_place") ? 1 : 0;
            }
            QVERIFY2(named > logs / 2, qPrintable(QString::number(named)));
        }
    }

    void itCarriesOnAfterAnImpossibleAssignment() {
        for (const Design& design :
             {blocksOn({}, {4}), Design{.method = "block_urn", .parameters = {{"limit", 2.0}}}}) {
            const Audit audit = auditOfArms(design, {1, 1}, "ABBAAAABABBABAAB");
            QVERIFY(audit.impossible == Indices{6});
            QVERIFY(!audit.conforms() && std::isinf(audit.logLikelihood()));
            QVERIFY(audit.evidence.findings.empty());
            VERIFY_CONTAINS(QString::fromStdString(groundsOf(audit)), "patient 7 ");
            QVERIFY(!QString::fromStdString(groundsOf(audit, Readers::Blinded)).contains("patient 7"));
        }
    }

    void oneArmAloneIsAnAlarmAndNeverAWrongNumber() {
        for (const auto& [design, ratio] : thinnedForRun(auditedDesigns())) {
            const auto onlyControl = [](const AllocationLog& log, std::uint64_t) {
                return Arms(log.patients.size(), 0);
            };
            const Audit audit = auditOfSystem(onlyControl, design, ratio, 48, 0);
            QVERIFY2(!audit.conforms(), design.method.c_str());
            QVERIFY(std::ranges::all_of(audit.likelihoods.chances,
                                        [](double chance) { return chance >= 0 && chance < 1 + 1e-12; }));
            QVERIFY(std::ranges::all_of(audit.evidence.path, [](double value) { return std::isfinite(value); }));
        }
    }

    void aLoggedDrawIsReplayedExactly() {
        const Design blocks = blocksOn({}, {2, 4});
        VERIFY_NEAR(auditOfArms(blocks, {1, 1}, "ABAB", {4, 4, 4, 4}).logLikelihood(), std::log(1.0 / 6), 1e-12);
        VERIFY_NEAR(auditOfArms(blocks, {1, 1}, "ABAB", {2, 2, 2, 2}).logLikelihood(), std::log(1.0 / 4), 1e-12);
        QVERIFY(auditOfArms(blocks, {1, 1}, "AABB").conforms());
        QVERIFY(auditOfArms(blocks, {1, 1}, "AABB", {2, 2, 2, 2}).impossible.front() == 1);
        QVERIFY(auditOfArms(blocks, {1, 1}, "ABAB", {4, 4, 2, 2}).impossible.front() == 2);

        // With no weight on the factor, the totals decide. After both virtual arms of B, A is preferred.
        const Design totals{
            .method = "hu_hu", .factors = {"sex"}, .parameters = {{"weights", Numbers{0}}, {"stratum_weight", 0.0}}};
        const Audit apart = auditOfArms(totals, {1, 2}, "BBA", {2, 3, 1});
        VERIFY_NEAR(apart.likelihoods.ofArms[2], 0.8, 1e-12);
        QVERIFY(apart.isExact && apart.preferredArms->untied == 2 && apart.preferredArms->preferred == 2);
        VERIFY_NEAR(auditOfArms(totals, {1, 2}, "BBA", {2, 2, 1}).likelihoods.ofArms[2], 0.45, 1e-12);
        QVERIFY(!auditOfArms(totals, {1, 2}, "BBA").isExact);
    }

    void aFaultThatEndedStillCounts() {
        const Design design = minimizationOn(logFactors);
        AllocationLog log = syntheticEntries(1200, 0);
        const std::unique_ptr<Procedure> procedure = onEntries(log, design).allocator().start(log.patients);
        RandomStream stream({0, "a fault that ended"}, 0);
        for (size_t patient = 0; patient < log.patients.size(); ++patient) {
            const size_t drawn = pickOption(procedure->options(patient), stream.uniform());
            log.arms.push_back(static_cast<Arm>(patient < 40 ? 1 - drawn : drawn));
            procedure->record(patient, log.arms.back());
        }
        const Audit audit = auditOf(log, onEntries(log, design), {"A", "B"}, {.isBrief = true});
        QVERIFY(!audit.conforms() && audit.evidence.path.back() < 2 && namesFault(audit, "swapped_arms"));
        VERIFY_CONTAINS(QString::fromStdString(conclusionOf(audit)), "From about patient 1 to ");
    }

    void aPassSaysWhatItCouldHaveMissed() {
        const Design design = minimizationOn(logFactors);
        const auto grounds = [&design](size_t patients) {
            const Audit audit = auditOfSystem(systemRunning(design), design, {1, 1}, patients, 0, {});
            return QString::fromStdString(conclusionOf(audit) + " " + groundsOf(audit));
        };
        VERIFY_CONTAINS(grounds(5), "No fault was found in these 5 assignments. The log is too short");
        VERIFY_CONTAINS(grounds(60), "could have missed a system that ignores sex");
    }

    /// Under a fair coin, the difference between two arms of 100 patients is at most 20 in 96.5% of trials, and 22
    /// in 97.9%.
    void theExpectedImbalanceIsTheDesigns() {
        const Design design{.method = "simple"};
        const Audit audit = auditOfSystem(systemRunning(design), design, {1, 1}, 100, 0, {});
        const FactorImbalance& whole = audit.imbalances.front();
        QCOMPARE(whole.observed, std::abs(100.0 - 2.0 * static_cast<double>(std::ranges::count(audit.log.arms, 0))));
        QCOMPARE(whole.expected.lower, 0.0);
        VERIFY_NEAR(whole.expected.upper, 22, 4);
    }
};

EVENHAND_TEST(AuditTest)

} // namespace evenhand

#include "audit_test.moc"
