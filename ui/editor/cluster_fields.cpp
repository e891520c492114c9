#include "core/base/translation.h"
#include "core/editing/factor_edits.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QToolButton>

namespace evenhand {
namespace {

bool simulatesClusters(const Study& study) {
    return study.clusters && study.outcome;
}

bool hasVariables(const Study& study) {
    return simulatesClusters(study) && !(factorNames(study).empty() && covariateNames(study.population).empty());
}

class ClusterFields : public Form {
public:
    ClusterFields(StudyDocument& document, FieldGrid& grid) : Form(document) {
        addSizes(grid);
        addKeyRow(&grid, "clusters.icc", simulatesClusters);
        addPrognosis(grid);
        grid.addRow(new ProblemLabel({"clusters"}));
    }

private:
    void addSizes(FieldGrid& grid) {
        QWidget* stated = sideBySide({withDigits(4, keyField("clusters.size")), quietLabel(Text::tr("CV")),
                                      withDigits(3, keyField("clusters.size_cv"))});
        QComboBox* source = sizeSourceField();
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(stated);
        row->addWidget(source, 1);
        onRefresh([stated, source](const Study& study) {
            stated->setVisible(study.clusters && study.clusters->sizeFrom.empty());
            source->setVisible(!covariateNames(study.population).empty());
        });
        grid.addRow(fieldNameOf("clusters.size").label, this);
        showRowIf(&grid, this, simulatesClusters);
    }

    QComboBox* sizeSourceField() {
        QComboBox* box = choiceField(
            {Text::tr("Sizes from"), Text::tr("A covariate can give each cluster's number of patients."),
             "clusters.size_from"},
            [](const Study& study) {
                QStringList labels{Text::tr("as typed")};
                for (const std::string& name : covariateNames(study.population)) {
                    labels.append(Text::tr("from %1").arg(toQt(name)));
                }
                return labels;
            },
            [](const Study& study) {
                const QStringList names = toQt(covariateNames(study.population));
                return study.clusters ? static_cast<int>(names.indexOf(toQt(study.clusters->sizeFrom))) + 1 : 0;
            },
            [](Study& study, int chosen) {
                Clusters& clusters = *study.clusters;
                clusters.sizeFrom = chosen > 0 ? covariateNames(study.population)[static_cast<size_t>(chosen - 1)] : "";
                if (chosen > 0) {
                    clusters.size.reset();
                    clusters.sizeCv = 0;
                }
            });
        box->setMinimumContentsLength(6);
        return box;
    }

    void addPrognosis(FieldGrid& grid) {
        QToolButton* variables = factorField(
            {Text::tr("Prognostic"), Text::tr("The clusters' variables that predict their outcome."),
             "clusters.prognostic"},
            false,
            [](const Study& study) {
                return FactorChoice{study.clusters ? study.clusters->prognostic : Names(), false,
                                    FactorChoice::Offer::Variables};
            },
            [](Study& study, const FactorChoice& choice) { setPrognosticVariables(*study.clusters, choice.factors); });
        grid.addRow(Text::tr("Prognostic"), variables);
        showRowIf(&grid, variables, hasVariables);
        QWidget* share = sideBySide(
            {withDigits(4, keyField("clusters.explained")), hintLabel(Text::tr("of the variance between clusters"))});
        grid.addRow(fieldNameOf("clusters.explained").label, share);
        showRowIf(&grid, share, [](const Study& study) {
            return simulatesClusters(study) && (!study.clusters->prognostic.empty() || study.clusters->explained > 0);
        });
    }
};

} // namespace

Form* addClusterFields(StudyDocument& document, FieldGrid& grid) {
    return new ClusterFields(document, grid);
}

} // namespace evenhand
