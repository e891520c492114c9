#include "core/base/translation.h"
#include "core/editing/centres.h"
#include "ui/editor/forms.h"
#include "ui/widgets/field_grid.h"
#include <QCheckBox>

namespace evenhand {
namespace {

class RecruitmentForm : public Form {
public:
    explicit RecruitmentForm(StudyDocument& document) : Form(document) {
        auto* grid = new FieldGrid(this);
        grid->addRow(checkField(
            {Text::tr("Centres open over time"),
             Text::tr("Simulate centres that open at different times and recruit at different rates. They give each "
                      "patient a centre, a region and a time of entry."),
             "recruitment.on"},
            [](const Study& study) { return study.recruitment.has_value(); },
            [](Study& study, bool isWanted) { return isWanted ? addRecruitment(study) : makeRecruitmentEven(study); }));
        addOtherKeyRows(grid, "recruitment", {"recruitment.centres"});
        grid->addRow(new ProblemLabel({"recruitment"}));
    }
};

} // namespace

Form* makeRecruitmentForm(StudyDocument& document) {
    return new RecruitmentForm(document);
}

} // namespace evenhand
