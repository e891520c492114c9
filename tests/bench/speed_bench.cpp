// Times the engine against its peers: speed_bench PEER_TIMES [PART]. tests/bench/run supplies the times, as
// peers.R prints them.

#include "core/editing/edits.h"
#include "core/lanes/lane_batch.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/negative_binomial.h"
#include "core/regression/models.h"
#include "core/simulation/simulation.h"
#include "core/study_file/examples.h"
#include "core/tasks/real_trial/real_trial.h"
#include "core/tasks/search/finder.h"

#include <QByteArray>

#include <fmt/format.h>

#include <algorithm>
#include <cstdio>
#include <tuple>

namespace evenhand {
namespace {

/// Nanoseconds per simulated patient, and then microseconds per fit.
struct Peers {
    double coin;
    double rpact;
    double rpactWithLooks;
    double coxFit;
    double logisticFit;
    double ordinalFit;
    double countFit;
};

double bestSecondsOf(const std::function<void()>& task, int runs = 3) {
    double best = HUGE_VAL;
    for (int run = 0; run < runs; ++run) {
        const auto start = std::chrono::steady_clock::now();
        task();
        best = std::min(best, std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count());
    }
    return best;
}

/// Planning is included.
double secondsFor(const Study& study, const RunOptions& options, int runs = 3) {
    return bestSecondsOf([&] { simulate(makePlan(study), options); }, runs);
}

void report(const std::string& what, const std::string& measured, double ratio) {
    fmt::print("  {:66} {:>9}   ratio {:6.2f}\n", what, measured, ratio);
    std::fflush(stdout);
}

void reportSpeed(const std::string& what, double nanoseconds, double peer) {
    report(what, fmt::format("{:.3g} ns", nanoseconds), peer / nanoseconds);
}

/// One design of the published study at N = 200, with its six re-randomization tests.
Study publishedCell(const std::string& design, int trials, int rerandomizations) {
    Study study = loadExample("prognostic-factors");
    study.trials = trials;
    study.scenarios = {study.scenarios[1]};
    std::erase_if(study.designs, [&design](const Design& one) { return one.name != design; });
    std::erase_if(study.analyses, [](const Analysis& one) { return !one.rerandomizations; });
    for (Analysis& analysis : study.analyses) {
        analysis.rerandomizations = rerandomizations;
    }
    return study;
}

/// Nanoseconds per re-allocated patient, for a study of one scenario and one design.
double rerandomizationTimeOf(const Study& study) {
    // Asking for each trial's p-values rules out stopping early.
    const double seconds =
        secondsFor(study, {.threads = 1, .onTrial = [](CellAddress, size_t, std::span<const double>) {}});
    return 1e9 * seconds / study.scenarios[0].n / *study.analyses[0].rerandomizations / study.trials;
}

void measureKernel(const Peers& peers) {
    const int allocations = vectorPathIsOn() ? 2'000'000 : 100'000;
    for (const auto& [design, what] :
         {std::pair("M5", "Five-factor minimization"), std::pair("PB5", "Stratified blocks")}) {
        // Coin is timed on many resamples of one trial. At the published 500, setting each trial up counts too.
        for (const int resamples : {100'000, 500}) {
            reportSpeed(fmt::format("{}, six statistics, M = {}; coin", what, resamples),
                        rerandomizationTimeOf(publishedCell(design, allocations / resamples, resamples)), peers.coin);
        }
    }
}

void measureOtherRerandomizations(const Peers& peers) {
    const auto measure = [&](const char* what, const char* outcome, const Ratio& ratio, Design design,
                             Analysis analysis) {
        Study study = loadExample("first-comparison");
        std::ignore = changeOutcome(study, &outcomeKindNamed(outcome));
        study.trials = vectorPathIsOn() ? 5 : 1;
        study.scenarios = {{.name = "S", .n = 200, .effect = {1}, .ratio = ratio}};
        study.arms = ratio.size() == 3 ? Names{"A", "B", "C"} : Names();
        design.name = analysis.name = what;
        analysis.rerandomizations = vectorPathIsOn() ? 100'000 : 5000;
        study.designs = {design};
        study.analyses = {analysis};
        reportSpeed(fmt::format("{}; coin", what), rerandomizationTimeOf(study), peers.coin);
    };
    const Names two{"age", "stage"};
    const Names three{"age", "stage", "grade"};
    const Design blocks{.method = "blocks", .factors = two, .parameters = {{"sizes", Numbers{6}}}};
    const Analysis logRank{.test = "logrank", .strata = two};
    measure("Three arms, blocks, three log-rank tests", "survival", {1, 1, 1}, blocks, logRank);
    measure("Three arms, minimization, F and two t-tests", "normal", {1, 1, 1},
            {.method = "minimization", .factors = two}, {.test = "t"});
    measure("Welch's test", "normal", {1, 1}, blocks, {.test = "welch"});
    measure("Dynamic balancing", "survival", {1, 1}, {.method = "dynamic_balancing", .factors = three}, logRank);
    measure("Minimization within strata", "survival", {1, 1},
            {.method = "minimization", .factors = two, .within = {"grade"}}, logRank);
    measure("Brick tunnel at 2:3", "survival", {2, 3}, {.method = "brick_tunnel", .factors = two}, logRank);
    measure("Cox score test on three factors", "survival", {1, 1}, blocks,
            {.test = "cox", .covariates = three, .statistic = ModelStatistic::Score});
}

/// Reading the file and the asymptotic tests are included.
void measureRealTrial(const Peers& peers) {
    Study study = loadExample("colon-analysis");
    study.realTrial.design = "M5";
    study.realTrial.rerandomizations = vectorPathIsOn() ? 500'000 : 20'000;
    const auto measure = [&](const char* what) {
        size_t patients = 0;
        const double seconds = bestSecondsOf([&] { patients = analyzeRealTrial(study, {.threads = 1}).patients; });
        reportSpeed(fmt::format("colon-analysis, minimization, {}; coin", what),
                    1e9 * seconds / static_cast<double>(patients) / study.realTrial.rerandomizations, peers.coin);
    };
    const Names factors = factorNames(study);
    study.analyses.clear();
    for (auto end = factors.begin(); study.analyses.size() <= factors.size(); end += end == factors.end() ? 0 : 1) {
        study.analyses.push_back(
            {.name = std::to_string(study.analyses.size()), .test = "logrank", .strata = {factors.begin(), end}});
    }
    measure("six log-rank tests");

    auto& file = std::get<FilePopulation>(study.population);
    file.response = std::exchange(file.time, "");
    file.event.clear();
    study.outcome = Outcome{NormalOutcome()};
    study.analyses = {{.name = "ANCOVA", .test = "ancova", .covariates = {factors.begin(), factors.begin() + 3}}};
    measure("ANCOVA on three factors");
}

void measureSurvivalTrials(const Peers& peers) {
    const auto measure = [](const char* what, const Study& study, double peer) {
        reportSpeed(what, 1e9 * secondsFor(study, {.threads = 1}) / study.scenarios[0].n / study.trials, peer);
    };
    Study unequal = loadExample("unequal-allocation");
    unequal.scenarios = {unequal.scenarios[2]};
    unequal.trials = 50'000;
    measure("600 patients at 1:2, log-rank and Cox; rpact", unequal, peers.rpact);
    Study opening = loadExample("opening");
    opening.trials = 16'000;
    // Each of the three designs has the scenario and its twin with no effect.
    const double allocated =
        2.0 * static_cast<double>(opening.designs.size()) * opening.scenarios[0].n * opening.trials;
    reportSpeed("opening, per patient of each design and scenario; rpact",
                1e9 * secondsFor(opening, {.threads = 1}) / allocated, peers.rpact);

    Study interim = loadExample("oncology-interim");
    interim.scenarios.resize(1);
    interim.designs.resize(1);
    interim.analyses.resize(1);
    interim.trials = 10'000;
    measure("oncology-interim, simple randomization and log-rank; rpact", interim, peers.rpactWithLooks);
}

/// The same model as that of peers.R. Sorting the times is included.
void measureFits(const Peers& peers) {
    constexpr size_t n = 200;
    constexpr size_t fits = 1000;
    const Numbers slopes{-0.4, 0.4, -0.4, 0.4, -0.4, 0.4, -0.4, 0.4, -0.4, 0.4, -0.4, 0.4};
    std::vector<std::pair<ModelTerms, Outcomes>> samples;
    for (size_t sample = 0; sample < fits; ++sample) {
        RandomStream stream({1, "fits"}, sample);
        ModelTerms terms(n);
        for (const size_t count : {2, 3, 3, 3, 3, 4}) {
            std::vector<size_t> levels(n);
            std::ranges::generate(levels, [&] { return stream.below(count); });
            terms.addIndicators(levels, count);
        }
        Outcomes outcomes;
        for (const double score : terms.times(slopes)) {
            outcomes.time.push_back(stream.exponential() / std::exp(score));
            outcomes.event.push_back(stream.uniform() < 0.8 ? 1 : 0);
            outcomes.response.push_back(stream.uniform() < inverseLogit(score) ? 1 : 0);
        }
        samples.emplace_back(std::move(terms), std::move(outcomes));
    }
    const Strata all = singleStratum(n);
    const auto measure = [&](const char* what, ModelFit (*fit)(const ModelProblem&), double peer) {
        const double seconds = bestSecondsOf([&] {
            for (const auto& sample : samples) {
                fit({sample.second, all, sample.first, Ties::Efron, {}});
            }
        });
        report(what, fmt::format("{:.1f} us", 1e6 * seconds / fits), peer / (1e6 * seconds / fits));
    };
    measure("Cox fit, 200 patients and 12 terms; coxph.fit", fitCox, peers.coxFit);
    measure("Logistic fit, 200 patients and 12 terms; glm.fit", fitLogistic, peers.logisticFit);

    RandomStream stream({1, "responses"}, 0);
    const auto respondBy = [&](const auto& responseAt) {
        for (auto& [terms, outcomes] : samples) {
            outcomes.exposure.assign(n, 1);
            std::ranges::transform(terms.times(slopes), outcomes.response.begin(), responseAt);
        }
    };
    respondBy([&](double score) { return std::clamp(std::floor(score + logit(stream.uniform())) + 4, 0.0, 6.0); });
    measure("Proportional odds, the same with 7 categories; polr", fitProportionalOdds, peers.ordinalFit);
    respondBy([&](double score) { return NegativeBinomial{2 * std::exp(score), 0.7}.quantile(stream.uniform()); });
    measure("Negative binomial, the same; glm.nb", fitNegativeBinomial, peers.countFit);
}

/// The study re-allocates 4.4 billion patients if no test stops early.
void measurePublishedStudy(const Peers& peers) {
    const double seconds = secondsFor(loadExample("prognostic-factors"), {.threads = 2});
    report("All of prognostic-factors on two threads; coin on one", fmt::format("{:.2f} s", seconds),
           4.4 * peers.coin / seconds);
}

void measureScaling() {
    Study study = loadExample("prognostic-factors-new-patients");
    study.trials = 600;
    study.scenarios = {study.scenarios[1]};
    const double oneThread = secondsFor(study, {.threads = 1});
    const auto compare = [oneThread](const char* what, double seconds, bool inverted) {
        report(what, fmt::format("{:.2f} s", seconds), inverted ? oneThread / seconds : seconds / oneThread);
    };
    compare("One thread / two", secondsFor(study, {.threads = 2}), true);
    Study larger = study;
    larger.trials *= 10;
    compare("Ten times the trials", secondsFor(larger, {.threads = 1}), false);
    study.scenarios[0].n *= 10;
    compare("Ten times the patients", secondsFor(study, {.threads = 1}), false);
}

void measureCentres() {
    Study study = loadExample("staggered-centres");
    fmt::print("All of staggered-centres on two threads: {:.2f} s\n", secondsFor(study, {.threads = 2}));
    for (const auto& [centres, n] :
         {std::pair(80, 500), std::pair(190, 2000), std::pair(1000, 500), std::pair(1000, 10'000)}) {
        study.recruitment->centres = centres;
        study.scenarios[0].n = n;
        study.trials = 2'500'000 / n;
        const double allocations = static_cast<double>(study.designs.size()) * study.trials * n;
        fmt::print("  {:4} centres, {:5} patients: {:.0f} ns per allocation\n", centres, n,
                   1e9 * secondsFor(study, {.threads = 2}, 1) / allocations);
    }
}

void measureAnalysisPlans() {
    for (const char* name :
         {"stroke", "stroke-shift", "exacerbations", "non-inferiority", "oncology-interim", "three-doses"}) {
        fmt::print("All of {} on two threads: {:.2f} s\n", name, secondsFor(loadExample(name), {.threads = 2}));
    }
}

void measureFinder() {
    Study study = loadExample("first-comparison");
    std::get<ModelPopulation>(study.population).factors.resize(3);
    study.analyses.resize(1);
    std::ignore = tickFactors(study, factorNames(study.population));
    study.designSearch =
        DesignSearch{"N=200", {{{"guess_informed"}, 0.6}, {{"marginal_imbalance"}, 6}, {{"rejection"}, 0.7, true}}};
    const auto start = std::chrono::steady_clock::now();
    const size_t candidates = findDesigns(study).candidates.size();
    const double seconds = std::chrono::duration<double>(std::chrono::steady_clock::now() - start).count();
    fmt::print("Design search: {} candidates, three factors, N = 200: {:.2f} s\n", candidates, seconds);
}

void measureWholeStudies() {
    measureScaling();
    measureCentres();
    measureAnalysisPlans();
    measureFinder();
}

} // namespace
} // namespace evenhand

int main(int argc, char** argv) {
    using namespace evenhand;
    if (argc < 8) {
        std::fputs("Usage: speed_bench COIN_NS RPACT_NS RPACT_LOOKS_NS COX_US GLM_US POLR_US GLM_NB_US [PART]\n",
                   stderr);
        return 2;
    }
    try {
        const auto number = [argv](int index) { return QByteArray(argv[index]).toDouble(); };
        const Peers peers{number(1), number(2), number(3), number(4), number(5), number(6), number(7)};
        const std::vector<std::pair<std::string, void (*)(const Peers&)>> parts{
            {"kernel", measureKernel},           {"real", measureRealTrial}, {"other", measureOtherRerandomizations},
            {"survival", measureSurvivalTrials}, {"fits", measureFits},      {"published", measurePublishedStudy}};
        if (argc > 8) { // One part alone, for profiling.
            if (std::string_view(argv[8]) == "studies") {
                measureWholeStudies();
            }
            for (const auto& part : parts) {
                if (part.first == argv[8]) {
                    part.second(peers);
                }
            }
            return 0;
        }
        fmt::print("Per simulated patient: coin {:.2f} ns, rpact {:.0f} ns, and with looks {:.0f} ns\n", peers.coin,
                   peers.rpact, peers.rpactWithLooks);
        fmt::print("Per fit: coxph.fit {:.0f} us, glm.fit {:.0f} us, polr {:.0f} us, glm.nb {:.0f} us\n", peers.coxFit,
                   peers.logisticFit, peers.ordinalFit, peers.countFit);
        fmt::print("Each ratio is Evenhand's speed over the peer's.\n");
        for (const std::string& target : vectorTargets()) {
            if (target == vectorTargets().front() || target == "AVX2" || target == "plain") {
                fmt::print("{}\n", target == "AVX3" ? "AVX-512" : target);
                forceVectorTarget(target);
                for (const auto& part : parts) {
                    if (vectorPathIsOn() || part.first != "published") {
                        part.second(peers);
                    }
                }
            }
        }
        fmt::print("Scaling\n");
        forceVectorTarget(vectorTargets().front());
        measureWholeStudies();
    } catch (const std::exception& error) {
        std::fprintf(stderr, "%s\n", error.what());
        return 1;
    }
    return 0;
}
