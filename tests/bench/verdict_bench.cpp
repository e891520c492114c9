// Measures how often an early verdict is wrong or changes: verdict_bench [SEEDS].

#include "tests/support/early_verdict.h"

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>

namespace evenhand {
namespace {

constexpr int trialsPerLook = 200;

Study studyOfSixteen(std::vector<Design> designs) {
    return {.trials = 2000,
            .outcome = Outcome{NormalOutcome()},
            .scenarios = {{.name = "S", .n = 16, .effect = {1.4}}},
            .designs = std::move(designs),
            .analyses = {{.name = "t", .test = "t"}}};
}

/// `claimOf` gives the designs that a verdict puts first.
void measure(const char* what, Study study, std::uint64_t seeds, Indices (*claimOf)(const Verdict&)) {
    const auto namesWinner = [&](const Verdict& verdict) { return claimOf(verdict).size() < study.designs.size(); };
    int atFirst = 0;
    int atAnyLook = 0;
    int atEnd = 0;
    int changed = 0;
    Numbers shares;
    for (study.seed = 1; study.seed <= seeds; ++study.seed) {
        const VerdictHistory history = historyOfVerdict(study, trialsPerLook);
        const auto differs = [&](const Verdict& later) { return claimOf(later) != claimOf(history.shown.front()); };
        atFirst += namesWinner(history.shown.front()) ? 1 : 0;
        atAnyLook += std::ranges::any_of(history.shown, namesWinner) ? 1 : 0;
        atEnd += namesWinner(history.shown.back()) ? 1 : 0;
        changed += std::ranges::any_of(history.shown, differs) ? 1 : 0;
        shares.push_back(static_cast<double>(history.trialsAtFirst) / static_cast<double>(history.trialsAtEnd));
    }
    std::ranges::sort(shares);
    fmt::print("{}, {} seeds\n  A winner at first {}, at any look {}, at the end {}. Changed {}.\n"
               "  The median verdict came after {:.0f}% of the trials.\n",
               what, seeds, atFirst, atAnyLook, atEnd, changed, 100 * shares[shares.size() / 2]);
}

} // namespace
} // namespace evenhand

int main(int argc, char** argv) {
    using namespace evenhand;
    try {
        const std::uint64_t seeds = argc > 1 ? std::stoul(argv[1]) : 200;
        const Design simple{.name = "Simple", .method = "simple"};
        // All three toss a fair coin, each on random numbers of its own.
        measure("Three equal designs",
                studyOfSixteen({simple,
                                {.name = "Efron", .method = "efron", .parameters = {{"p", 0.5}}},
                                {.name = "Big stick", .method = "big_stick", .parameters = {{"limit", 30.0}}}}),
                seeds, [](const Verdict& verdict) { return verdict.preferred; });
        // By the noncentral t distribution, the power is 74.03% with equal arms and 71.07% with a fair coin.
        measure("A difference of three points in power",
                studyOfSixteen({simple, {.name = "Blocks", .method = "blocks"}}), seeds,
                [](const Verdict& verdict) { return verdict.contenders; });
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
    return 0;
}
