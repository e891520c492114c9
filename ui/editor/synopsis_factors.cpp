#include "ui/editor/synopsis_factors.h"

#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QGridLayout>

namespace evenhand {

SynopsisFactors::SynopsisFactors() {
    constexpr size_t rowCount = 4;
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setVerticalSpacing(4);
    const QStringList headings{Text::tr("Prognostic factor"), Text::tr("Levels"), Text::tr("Patients in each level"),
                               Text::tr("Effect on the outcome")};
    for (int column = 0; column < headings.size(); ++column) {
        grid->addWidget(quietLabel(headings[column]), 0, column);
    }
    for (size_t index = 0; index < rowCount; ++index) {
        const std::string place = placeOf("factors", index);
        const Row& row = rows_.emplace_back(Row{
            synopsisField(
                {headings[0],
                 Text::tr(
                     "The designs balance it, and the analysis allows for it. The Data page can add more factors."),
                 place + ".name"},
                {}, index == 0 ? Text::tr("such as ECOG") : QString()),
            synopsisField({headings[1], Text::tr("Their names, with commas between them."), place + ".levels"}, {},
                          Text::tr("low, high")),
            synopsisField({headings[2], Text::tr("Such as 60%, 40%."), place + ".shares"}, {}, Text::tr("equal")),
            synopsisChoice({headings[3],
                            Text::tr("The last level against the first. The Data page can set each level's effect."),
                            place + ".strength"},
                           {"", "", ""})});
        row.strength->setCurrentIndex(static_cast<int>(Strength::Moderate));
        row.strength->setMinimumContentsLength(16);
        int column = 0;
        for (QWidget* widget : std::initializer_list<QWidget*>{row.name, row.levels, row.shares, row.strength}) {
            grid->addWidget(widget, static_cast<int>(index) + 1, column++);
            if (widget != row.name) {
                widget->setEnabled(false);
                connect(row.name, &QLineEdit::textChanged, widget,
                        [widget, name = row.name] { widget->setEnabled(!isBlank(name)); });
            }
        }
    }
}

void SynopsisFactors::showStrengthsFor(const OutcomeKind& kind) {
    const auto sizeOf = [&](Strength strength) {
        const QString size = numberText(effectOfStrength(strength, kind));
        return kind.isRatio ? toQt(kind.effectAbbreviation) + " " + size : Text::tr("%1 SD").arg(size);
    };
    for (const Row& row : rows_) {
        row.strength->setItemText(0, Text::tr("None"));
        row.strength->setItemText(1, Text::tr("Moderate (%1)").arg(sizeOf(Strength::Moderate)));
        row.strength->setItemText(2, Text::tr("Strong (%1)").arg(sizeOf(Strength::Strong)));
    }
}

std::vector<SynopsisFactor> SynopsisFactors::factors() const {
    std::vector<SynopsisFactor> stated;
    for (const Row& row : rows_) {
        if (isBlank(row.name)) {
            continue;
        }
        SynopsisFactor factor{row.name->text().trimmed().toStdString()};
        for (const QString& level :
             (isBlank(row.levels) ? row.levels->placeholderText() : row.levels->text()).split(',')) {
            factor.levels.push_back(level.trimmed().toStdString());
        }
        factor.shares = readField(row.shares, [count = factor.levels.size()](QString text) {
            Numbers shares = readNumbers(text.replace('%', ' '));
            if (!shares.empty() && shares.size() != count) {
                throw inputError(Text::tr("Give one share for each of the %1 levels.").arg(count));
            }
            return shares;
        });
        factor.strength = static_cast<Strength>(row.strength->currentIndex());
        stated.push_back(factor);
    }
    return stated;
}

} // namespace evenhand
