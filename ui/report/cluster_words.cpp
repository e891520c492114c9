#include "ui/report/cluster_words.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/tables/cell_text.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

namespace evenhand {
namespace {

QString rounded(double number) {
    return numberText(toDigits(number, 3));
}

} // namespace

QString clusterSourceInWords(const Plan& plan) {
    const auto* file = std::get_if<FilePopulation>(&plan.study.population);
    if (!file) {
        return Text::tr("The simulated clusters are synthetic, and each trial has new ones.");
    }
    QString text = Text::tr("The clusters are the %1 of the file %2.")
                       .arg(QString::number(plan.source->clusterNames.size()), toQt(fileNameOf(file->file)));
    if (std::ranges::any_of(plan.cells, [](const CellPlan& cell) { return !cell.hasFixedUnits; })) {
        text += Text::tr(" A trial of another size draws its clusters from them, with replacement.");
    }
    return text;
}

QString clusterAssumptionsInWords(const Plan& plan) {
    const ClusterModel& model = *plan.source->clusterModel;
    const ClusterSizes& sizes = model.parameters().sizes;
    QStringList sentences{
        sizes.cv == 0
            ? Text::tr("Each cluster has %1 participants with an outcome.").arg(rounded(sizes.mean))
            : Text::tr("A cluster has a mean of %1 participants with an outcome, and the sizes have a coefficient of "
                       "variation of %2.")
                  .arg(rounded(sizes.mean), rounded(sizes.cv)),
        Text::tr("We assume an intracluster correlation (ICC) of %1, which gives a design effect of %2.")
            .arg(rounded(model.parameters().icc), rounded(model.designEffect()))};
    if (const Clusters& clusters = *plan.study.clusters; clusters.explained > 0) {
        sentences.append(Text::tr("We assume that %1 of the variance between clusters is explained by %2.")
                             .arg(percentText(clusters.explained), inWords(toQt(clusters.prognostic))));
    } else if (!plan.source->schema.allVariables().empty()) {
        sentences.append(Text::tr("The outcome is assumed not to depend on the clusters' variables."));
    }
    return sentences.join(' ');
}

QString clusterModelInWords(const Plan& plan) {
    const ClusterModel::Parameters& stated = plan.source->clusterModel->parameters();
    const QString outcome =
        plan.source->outcomeKind->mean.isShare
            ? Text::tr("The outcome is binary, with a control rate of %1 over all patients. Each cluster adds a normal "
                       "effect to the log odds. The ICC is on the scale of the rates.")
                  .arg(percentText(stated.control, 3))
            : Text::tr(
                  "The outcome is normal, with an SD of %1 over all patients of an arm. Each cluster adds a normal "
                  "effect.")
                  .arg(rounded(stated.control));
    return outcome + " " + clusterAssumptionsInWords(plan) +
           (stated.explained > 0 ? Text::tr(" These variables act through the sum of their standardized values.") : "");
}

} // namespace evenhand
