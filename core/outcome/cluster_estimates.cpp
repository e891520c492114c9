#include "core/outcome/cluster_estimates.h"

#include "core/base/distributions.h"

#include <map>

namespace evenhand {

ClusterEstimates estimateClusters(const Numbers& responses, const Strata& clusters, const Arms& arms) {
    struct Group {
        double size = 0;
        double sum = 0;
        double squaredSizes = 0; ///< Of an arm's clusters.

        double mean() const { return sum / size; }
    };
    std::map<size_t, Group> byCluster;
    std::map<Arm, Group> byArm;
    for (size_t row = 0; row < responses.size(); ++row) {
        const size_t cluster = clusters.ofPatient[row];
        for (Group* group : {&byCluster[cluster], &byArm[arms[cluster]]}) {
            ++group->size;
            group->sum += responses[row];
        }
    }
    double within = 0;
    for (size_t row = 0; row < responses.size(); ++row) {
        within += std::pow(responses[row] - byCluster[clusters.ofPatient[row]].mean(), 2);
    }
    double between = 0;
    for (const auto& [cluster, group] : byCluster) {
        between += group.size * std::pow(group.mean() - byArm[arms[cluster]].mean(), 2);
        byArm[arms[cluster]].squaredSizes += group.size * group.size;
    }
    const auto patients = static_cast<double>(responses.size());
    const auto betweenDf = static_cast<double>(byCluster.size() - byArm.size());
    const double withinDf = patients - static_cast<double>(byCluster.size());
    double usualSize = patients;
    for (const auto& [arm, group] : byArm) {
        usualSize -= group.squaredSizes / group.size;
    }
    const double withinVariance = within / withinDf;
    const double betweenVariance = std::max((between / betweenDf - withinVariance) / (usualSize / betweenDf), 0.0);
    const double variance = withinVariance + betweenVariance;
    return {byArm[0].mean(), std::sqrt(variance),
            betweenDf > 0 && withinDf > 0 ? betweenVariance / variance : notANumber};
}

} // namespace evenhand
