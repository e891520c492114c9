#include "core/base/translation.h"
#include "core/editing/centres.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/text_field.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QCheckBox>
#include <QRegularExpression>

namespace evenhand {
namespace {

QString regionsText(const Study& study) {
    if (!study.recruitment) {
        return {};
    }
    QStringList named;
    for (const Region& region : study.recruitment->namedRegions) {
        named.append(toQt(region.name) + " " + QString::number(region.centres));
    }
    return named.isEmpty() ? QString::number(study.recruitment->regions) : named.join(", ");
}

/// Reads "12", or "France 30, Spain 20".
void readRegions(Study& study, const QString& text) {
    static const QRegularExpression nameAndCentres(R"(^\s*(.*\S)\s+(\d+)\s*$)");
    static const QRegularExpression afterANumber(R"((?<=\d)\s*,)");
    CentreRecruitment& recruitment = *study.recruitment;
    recruitment.namedRegions.clear();
    if (std::ranges::none_of(text, [](QChar letter) { return letter.isLetter(); })) {
        recruitment.regions = readWholeNumber(text.trimmed());
        return;
    }
    for (const QString& part : text.trimmed().split(afterANumber, Qt::SkipEmptyParts)) {
        const QRegularExpressionMatch match = nameAndCentres.match(part);
        if (!match.hasMatch()) {
            throw inputError(
                Text::tr("Give each region's name and its number of centres, such as France 30, Spain 20."));
        }
        recruitment.namedRegions.push_back({match.captured(1).toStdString(), readWholeNumber(match.captured(2))});
    }
    recruitment.regions = 1;
    recruitment.centres = centresIn(recruitment.namedRegions);
}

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
        TextField* regions = textField(fieldNameOf("recruitment.regions"), regionsText, readRegions);
        grid->addRow(Text::tr("Regions"), regions);
        grid->addRow(new ProblemLabel({"recruitment.regions"}));
        showRowIf(grid, regions, [](const Study& study) { return study.recruitment.has_value(); });
        addOtherKeyRows(grid, "recruitment", {"recruitment.centres"});
        grid->addRow(new ProblemLabel({"recruitment"}));
    }
};

} // namespace

Form* makeRecruitmentForm(StudyDocument& document) {
    return new RecruitmentForm(document);
}

} // namespace evenhand
