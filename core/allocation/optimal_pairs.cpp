#include "core/allocation/optimal_pairs.h"

// LEMON 1.3 does not compile as C++20, so this file is compiled alone, as C++17.
#define LEMON_ONLY_TEMPLATES
#include <lemon/full_graph.h>
#include <lemon/matching.h>

#include <cmath>

namespace evenhand {

std::vector<std::size_t> optimalPartners(const std::vector<double>& distances, std::size_t units) {
    // With whole numbers the algorithm is exact. The extra node of an odd number has no distance to any unit.
    constexpr double stepsPerUnit = 1e9;
    const lemon::FullGraph graph(static_cast<int>(units + units % 2));
    const auto unitOf = [](lemon::FullGraph::Node node) {
        return static_cast<std::size_t>(lemon::FullGraph::index(node));
    };
    using Weights = lemon::FullGraph::EdgeMap<long long>;
    Weights weights(graph, 0);
    for (lemon::FullGraph::EdgeIt edge(graph); edge != lemon::INVALID; ++edge) {
        const std::size_t first = unitOf(graph.u(edge));
        const std::size_t second = unitOf(graph.v(edge));
        if (first < units && second < units) {
            weights[edge] = -std::llround(stepsPerUnit * distances[first * units + second]);
        }
    }
    lemon::MaxWeightedPerfectMatching<lemon::FullGraph, Weights> matching(graph, weights);
    matching.run();
    std::vector<std::size_t> partners;
    for (std::size_t unit = 0; unit < units; ++unit) {
        const std::size_t partner = unitOf(matching.mate(graph(static_cast<int>(unit))));
        partners.push_back(partner < units ? partner : unit);
    }
    return partners;
}

} // namespace evenhand
