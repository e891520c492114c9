#include "core/base/translation.h"
#include "core/editing/factor_edits.h"
#include "ui/editor/forms.h"
#include "ui/editor/text_field.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/text.h"
#include <QToolButton>

namespace evenhand {
namespace {

const std::vector<ModelCovariate>& covariatesOf(const Study& study) {
    return std::get<ModelPopulation>(study.population).covariates;
}

class CovariateForm : public Form {
public:
    CovariateForm(StudyDocument& document, size_t index) : Form(document) {
        const std::string place = placeOf("population.covariates", index);
        auto* heading = new QWidget;
        auto* row = new QHBoxLayout(heading);
        row->setContentsMargins(0, 4, 0, 0);
        row->addWidget(emboldened(textField(
                           {Text::tr("Covariate name"), {}, place + ".name"},
                           [index](const Study& study) { return toQt(covariatesOf(study)[index].name); },
                           [index](Study& study, const QString& text) {
                               return renameCovariate(study, index, text.trimmed().toStdString());
                           })),
                       1);
        row->addWidget(actionButton(
            {Text::tr("Cut into a factor"),
             Text::tr("Add a factor that divides this covariate into groups, for designs to balance."), place + ".cut"},
            [index](Study& study) { return addFactorCutFrom(study, index); }));
        row->addWidget(removeButton({Text::tr("Remove Covariate"), {}, place + ".remove"},
                                    [index](Study& study) { return removeCovariate(study, index); }));
        auto* grid = new FieldGrid(this);
        grid->addRow(heading);
        addOtherKeyRows(grid, place);
        grid->addRow(new ProblemLabel({place}));
    }
};

class CovariatesForm : public Form {
public:
    explicit CovariatesForm(StudyDocument& document) : Form(document) {
        auto* grid = new FieldGrid(this);
        grid->addRow(emboldened(plainLabel(Text::tr("Numeric covariates"))));
        grid->addRow(adopt(new FormList(
            document, [](const Study& study) { return Names(covariatesOf(study).size()); },
            [&document](size_t index) { return new CovariateForm(document, index); })));
        grid->addRow(actionButton({Text::tr("Add a covariate"), Text::tr("A measurement at entry, such as age."),
                                   "population.covariates.add"},
                                  addCovariate));
        grid->addRow(new ProblemLabel({"population.covariates"}));
    }
};

} // namespace

Form* makeCovariatesForm(StudyDocument& document) {
    return new CovariatesForm(document);
}

} // namespace evenhand
