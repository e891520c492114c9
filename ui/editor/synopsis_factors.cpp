#include "ui/editor/synopsis_factors.h"

#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QGridLayout>

namespace evenhand {

namespace {

/// `levels` is 0 if the user has named none.
Numbers readLevelShares(const QString& text, size_t levels) {
    Numbers shares = readWeights(text);
    if (shares.size() == 1 && (levels == 0 || levels == 2)) {
        const double percent = toDigits(100 * readPercentage(text), 12);
        shares = {percent, toDigits(100 - percent, 12)};
    }
    if (!shares.empty() && levels > 0 && shares.size() != levels) {
        throw inputError(Text::tr("Give one share for each of the %1 levels.").arg(levels));
    }
    return shares;
}

} // namespace

SynopsisFactors::SynopsisFactors() {
    constexpr size_t rowCount = 4;
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setVerticalSpacing(4);
    const QStringList headings{Text::tr("Prognostic factor"), Text::tr("Levels"), Text::tr("Patients in each level"),
                               Text::tr("Effect of the last level")};
    for (int column = 0; column < headings.size(); ++column) {
        grid->addWidget(headings_.emplace_back(quietLabel(headings[column])), 0, column);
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
                          Text::tr("numbered")),
            synopsisField({headings[2], Text::tr("Such as 50/35/15. For two levels, the first one's share is enough."),
                           place + ".shares"},
                          {}, Text::tr("equal")),
            synopsisChoice({headings[3],
                            Text::tr("The last level against the first. The Data page can set each level's effect."),
                            place + ".strength"},
                           {"", "", ""})});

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
    const auto sizeOf = [&kind](Strength strength) { return toQt(strengthText(strength, kind)); };
    for (const Row& row : rows_) {
        row.strength->setItemText(0, Text::tr("None"));
        row.strength->setItemText(1, Text::tr("Moderate (%1)").arg(sizeOf(Strength::Moderate)));
        row.strength->setItemText(2, Text::tr("Strong (%1)").arg(sizeOf(Strength::Strong)));
    }
}

void SynopsisFactors::describeClusters(bool areClusters) {
    headings_[0]->setText(areClusters ? Text::tr("Factor of the clusters") : Text::tr("Prognostic factor"));
    headings_[2]->setText(areClusters ? Text::tr("Clusters in each level") : Text::tr("Patients in each level"));
    rows_.front().name->setPlaceholderText(areClusters ? Text::tr("such as setting") : Text::tr("such as ECOG"));
    headings_[3]->setVisible(!areClusters);
    for (const Row& row : rows_) {
        row.strength->setVisible(!areClusters);
    }
}

std::vector<SynopsisFactor> SynopsisFactors::factors() const {
    std::vector<SynopsisFactor> stated;
    for (const Row& row : rows_) {
        if (isBlank(row.name)) {
            continue;
        }
        SynopsisFactor factor{row.name->text().trimmed().toStdString(), readNames(row.levels->text())};
        factor.shares = readField(
            row.shares, [&factor](const QString& text) { return readLevelShares(text, factor.levels.size()); });
        while (isBlank(row.levels) && factor.levels.size() < std::max<size_t>(factor.shares.size(), 2)) {
            factor.levels.push_back(std::to_string(factor.levels.size() + 1));
        }
        factor.strength =
            row.strength->isHidden() ? Strength::None : static_cast<Strength>(row.strength->currentIndex());
        stated.push_back(factor);
    }
    return stated;
}

} // namespace evenhand
