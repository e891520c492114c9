#include "core/base/parallel.h"
#include "tests/support/synthetic_logs.h"

#include <fmt/format.h>

#include <atomic>
#include <chrono>

namespace evenhand {
namespace {

struct PlantedFault {
    std::string description;
    SyntheticSystem system;
    std::string key; ///< Empty for a correct system.
    std::string factor;
};

void printDetections(const std::string& title, const Design& design, const Ratio& ratio,
                     const std::vector<PlantedFault>& faults) {
    constexpr size_t logs = 1000;
    fmt::print("| **{}** | | | |\n", title);
    for (const PlantedFault& fault : faults) {
        fmt::print("| {} |", fault.description);
        for (const size_t patients : {size_t{100}, size_t{300}, size_t{1000}}) {
            std::atomic<int> found = 0;
            std::atomic<int> named = 0;
            forEachInParallel(logs, 0, [&](size_t run) {
                const Audit audit = auditOfSystem(fault.system, design, ratio, patients, run);
                found += audit.conforms() ? 0 : 1;
                named += namesFault(audit, fault.key, fault.factor) ? 1 : 0;
            });
            fmt::print(" {} |", fault.key.empty()
                                    ? fmt::format("{:.1f}", 100.0 * found / logs)
                                    : fmt::format("{:.0f}; {:.0f}", 100.0 * found / logs, 100.0 * named / logs));
        }
        fmt::print("\n");
    }
}

void printForMinimization() {
    const Design design = minimizationOn(logFactors);
    const auto withSetting = [](const std::string& key, const ParameterValue& value) {
        return systemRunning(minimizationOn(logFactors, {{key, value}}));
    };
    const SyntheticSystem lateCoin = [design](const AllocationLog& log, std::uint64_t run) {
        Arms arms = systemRunning(design)(log, run);
        const Arms coin = systemRunning({.method = "simple"})(log, run + 1'000'000);
        std::copy(coin.begin() + std::ssize(coin) / 2, coin.end(), arms.begin() + std::ssize(arms) / 2);
        return arms;
    };
    printDetections("Minimization on four factors, p = 0.8", design, {1, 1},
                    {{"No fault", systemRunning(design)},
                     {"Ignores stage", systemRunning(minimizationOn({"sex", "age", "site"})), "ignored", "stage"},
                     {"Counts site twice", withSetting("weights", Numbers{1, 1, 1, 2}), "doubled", "site"},
                     {"Prefers the wrong arm", withSetting("p", 0.2), "swapped_arms"},
                     {"Tosses a coin", systemRunning({.method = "simple"}), "simple"},
                     {"Tosses a coin from halfway", lateCoin, "simple"},
                     {"Uses p = 0.9", withSetting("p", 0.9), "probability"},
                     {"Has no random element", withSetting("p", 1.0), "probability"},
                     {"Uses the ratio 1:2", systemRunning(design, {1, 2}), "ratio"}});
}

void sortAll(Arms& list, RandomStream& /*stream*/) {
    std::ranges::sort(list);
}

void printForBlocks() {
    const Names strata{"sex", "stage"};
    const Design design = blocksOn(strata, {4, 6});
    printDetections("Blocks of 4 or 6 in four strata, with sizes not logged", design, {1, 1},
                    {{"No fault", systemRunning(design)},
                     {"Ignores stage", systemRunning(blocksOn({"sex"}, {4, 6})), "ignored", "stage"},
                     {"Tosses a coin", systemRunning({.method = "simple"}), "simple"},
                     {"Uses only blocks of 4", systemRunning(blocksOn(strata, {4})), "block_size"},
                     {"Uses blocks of 8", systemRunning(blocksOn(strata, {8})), "block_size"},
                     {"Uses the ratio 1:2", systemRunning(blocksOn(strata, {6, 9}), {1, 2}), "ratio"},
                     {"Uses a sorted list", systemWithLists(design, sortAll), "sorted"},
                     {"Skips 3% of the places", systemWithLists(design, losingPlaces(0.03, false)), "skipped_place"},
                     {"Uses 3% of the places twice", systemWithLists(design, losingPlaces(0.03, true)), "reused_place"},
                     {"Takes the wrong stratum for 3% of the patients",
                      [design](const AllocationLog& log, std::uint64_t run) {
                          RandomStream stream({4, "wrong stratum"}, run);
                          Patients entered = log.patients.subset(firstIndices(log.patients.size()));
                          for (Level& sex : entered.factors.front().levels) {
                              sex = stream.uniform() < 0.03 ? static_cast<Level>(1 - sex) : sex;
                          }
                          return armsFrom(onEntries(log, design), entered, run);
                      },
                      "wrong_stratum"}});
}

void printForSimpleRandomization() {
    const Design design{.method = "simple"};
    printDetections("Simple randomization at 1:2", design, {1, 2},
                    {{"No fault", systemRunning(design, {1, 2})},
                     {"Has the ratio the wrong way round", systemRunning(design, {2, 1}), "swapped_arms"},
                     {"Uses the ratio 1:1", systemRunning(design), "ratio"},
                     {"Uses blocks of 6", systemRunning(blocksOn({}, {6}), {1, 2}), "blocks"},
                     {"Uses a sorted list", systemWithLists(design, sortAll), "sorted"}});
}

void printTime(const std::string& title, const Design& design, const Ratio& ratio) {
    const auto start = std::chrono::steady_clock::now();
    const Audit audit = auditOfSystem(systemRunning(design, ratio), design, ratio, 10'000, 0, {});
    const std::chrono::duration<double> time = std::chrono::steady_clock::now() - start;
    fmt::print("  {:.2f} s: {}, against {} faults\n", time.count(), title, audit.faultsExamined);
}

} // namespace
} // namespace evenhand

/// With an argument, it gives only the times.
int main(int argc, char** /*argv*/) try {
    using namespace evenhand;
    fmt::print("A whole audit of 10,000 patients\n");
    printTime("minimization", minimizationOn(logFactors), {1, 1});
    printTime("minimization at 1:2, with virtual arms not logged", minimizationOn(logFactors), {1, 2});
    printTime("stratified blocks of varying size", blocksOn({"stage", "site"}, {4, 6, 8}), {1, 1});
    printTime("simple randomization", {.method = "simple"}, {1, 1});
    printTime("Atkinson's coin", {.method = "atkinson", .factors = logFactors}, {1, 1});
    printTime("the drop-the-loser urn, with its draws not logged", {.method = "drop_the_loser"}, {1, 1});
    if (argc == 1) {
        fmt::print("Logs in which the fault is found; and named first (%), at 100, 300 and 1000 patients\n");
        printForMinimization();
        printForBlocks();
        printForSimpleRandomization();
    }
    return 0;
} catch (...) {
    return 1;
}
