#include "core/allocation/whole_draw.h"
#include "core/simulation/simulation.h"
#include "core/study_file/examples.h"

#include <QElapsedTimer>
#include <fmt/format.h>

namespace evenhand {
namespace {

double secondsOf(const std::function<void()>& work) {
    QElapsedTimer timer;
    timer.start();
    work();
    return static_cast<double>(timer.nsecsElapsed()) / 1e9;
}

/// From the synthetic clusters' five covariates to their drawn arms.
void printDraw(const std::string& method, size_t clusters) {
    const Names covariates{"a", "b", "c", "d", "e"};
    RandomStream stream({1, "clusters"}, clusters);
    Patients units;
    units.person = firstIndices(clusters);
    units.covariates.assign(covariates.size(), Numbers(clusters));
    for (Numbers& values : units.covariates) {
        std::ranges::generate(values, [&stream] { return stream.normal(); });
    }
    const Design design{.method = method, .covariates = covariates};
    const DesignSetup setup = setupOf(design, {{1, 1}, static_cast<int>(clusters), {}, true}, {}, covariates);
    Arms arms(clusters);
    const double seconds = secondsOf([&] { methodOf(design).prepare(setup).atOnce(units)->draw(stream, arms); });
    fmt::print("  {:.3f} s: {} clusters, {}\n", seconds, clusters, method);
}

void printCostOfSize(const std::string& example, double size) {
    Study study = loadExample(example);
    study.clusters->size = size;
    fmt::print("  {:.1f} s: {}, with {} patients in a cluster\n", secondsOf([&] { simulate(makePlan(study), {}); }),
               example, size);
}

} // namespace
} // namespace evenhand

int main() {
    using namespace evenhand;
    fmt::print("One draw. For 24 clusters, the constrained design scores all 2,704,156 allocations\n");
    printDraw("constrained", 24);
    printDraw("constrained", 200);
    printDraw("matched", 200);
    fmt::print("Whole studies\n");
    for (const char* example : {"counties", "practices"}) {
        printCostOfSize(example, 30);
        printCostOfSize(example, 3000);
    }
}
