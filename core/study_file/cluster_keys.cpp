#include "core/base/limits.h"
#include "core/base/translation.h"
#include "core/study_file/study_keys.h"

namespace evenhand {

void declareClusterKeys(KeyVisitor& keys, Clusters& clusters) {
    const bool statesSize = clusters.sizeFrom.empty();
    keys.add(clusters, &Clusters::column, {.name = "column", .type = KeyType::Label});
    keys.add(clusters, &Clusters::size,
             {.name = "size",
              .rule = within(1, limits::patients, "The mean size"),
              .label = Text::tr("Patients each"),
              .help = Text::tr("The mean number of patients in a cluster who give an outcome."),
              .placeholder = Text::tr("from the file"),
              .sweep = {statesSize ? "cluster_size" : "",
                        multiplesOf(std::max(clusters.size.value_or(40), 4.0), {0.25, 0.5, 1, 2, 4}, 2),
                        Text::tr("Patients per cluster")}});
    keys.add(clusters, &Clusters::sizeCv,
             {.name = "size_cv",
              .rule = within(0, 3, "The sizes' coefficient of variation"),
              .label = Text::tr("CV of sizes"),
              .help = Text::tr("The SD of the clusters' sizes, divided by their mean. 0 makes them equal."),
              .sweep = {statesSize && clusters.size ? "size_cv" : "", {0, 0.25, 0.5, 0.75, 1}}});
    keys.add(clusters, &Clusters::sizeFrom, {.name = "size_from", .type = KeyType::Label});
    keys.add(clusters, &Clusters::icc,
             {.name = "icc",
              .rule = within(0, 0.9, "The ICC"),
              .label = Text::tr("ICC"),
              .help = Text::tr("The intracluster correlation: the share of the outcome's variance in the control arm "
                               "that lies between clusters."),
              .placeholder = Text::tr("from the file"),
              .sweep = {"icc", {0.01, 0.02, 0.05, 0.1, 0.2}}});
    keys.add(clusters, &Clusters::prognostic, {.name = "prognostic", .type = KeyType::LabelList});
    keys.add(
        clusters, &Clusters::explained,
        {.name = "explained",
         .rule = within(0, 1, "The explained share"),
         .label = Text::tr("They explain"),
         .help = Text::tr("The share of the variance between clusters that the prognostic variables explain together."),
         .sweep = {clusters.prognostic.empty() ? "" : "explained",
                   {0, 0.2, 0.4, 0.6, 0.8},
                   Text::tr("Explained share of the variance between clusters")},
         .isShare = true});
}

} // namespace evenhand
