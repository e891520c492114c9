#include "ui/editor/synopsis_arms.h"

#include "core/base/translation.h"
#include "core/outcome/arm_values.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"
#include <QGridLayout>

namespace evenhand {

SynopsisArms::SynopsisArms() : valueHeading_(quietLabel()), effectHeading_(quietLabel()) {
    auto* grid = new QGridLayout(this);
    grid->setContentsMargins({});
    grid->setVerticalSpacing(4);
    grid->setColumnStretch(0, 1);
    grid->addWidget(quietLabel(Text::tr("Arm, with the control first")), 0, 0);
    grid->addWidget(quietLabel(Text::tr("Ratio")), 0, 1);
    grid->addWidget(valueHeading_, 0, 3);
    grid->addWidget(effectHeading_, 0, 4);
    grid->setColumnMinimumWidth(2, 6 * fontMetrics().height());
    const QString either =
        Text::tr("Type the arm's own value or its effect against the control, and the other follows.");
    for (size_t arm = 0; arm < mostArms; ++arm) {
        const Row& row = rows_.emplace_back(
            Row{synopsisField({Text::tr("Name of the arm"), {}, placeOf("arms", arm)}, {}),
                withDigits(4, synopsisField({Text::tr("Ratio"), Text::tr("This arm's part of the allocation ratio."),
                                             placeOf("ratio", arm)},
                                            "1")),
                withDigits(16, synopsisField({{}, arm == 0 ? QString() : either, placeOf("value", arm)}, {})),
                withDigits(13, synopsisField({{}, either, placeOf("effect", arm)}, {})), quietLabel()});
        row.patients->setObjectName(toQt(placeOf("arms", arm) + ".patients"));
        int column = 0;
        for (QWidget* widget :
             std::initializer_list<QWidget*>{row.name, row.part, row.patients, row.value, row.effect}) {
            grid->addWidget(widget, static_cast<int>(arm) + 1, column++);
        }
        for (QLineEdit* field : {row.value, row.effect}) {
            connect(field, &QLineEdit::textEdited, this, [this, arm, field] {
                rows_[arm].isStatedByValue = field == rows_[arm].value;
                for (size_t other = 1; other < count_; ++other) {
                    follow(rows_[other]);
                }
            });
        }
    }
}

void SynopsisArms::showArms(const OutcomeKind& kind, const QStringList& names, bool expectsNoEffect) {
    kind_ = &kind;
    count_ = static_cast<size_t>(names.size());
    const bool hasValues = !kind.synopsis.armValueName.empty();
    valueHeading_->setText(toQt(kind.synopsis.armValueName));
    valueHeading_->setVisible(hasValues);
    effectHeading_->setText(sentenceCase(toQt(kind.effectName)));
    for (size_t arm = 0; arm < mostArms; ++arm) {
        Row& row = rows_[arm];
        row.name->setText(names.value(static_cast<qsizetype>(arm)));
        row.value->clear();
        row.value->setAccessibleName(valueHeading_->text());
        row.effect->setText(expectsNoEffect ? numberText(kind.noEffect()) : QString());
        row.effect->setAccessibleName(effectHeading_->text());
        row.effect->setPlaceholderText(hasValues ? Text::tr("or type this") : QString());
        row.isStatedByValue = false;
        for (QWidget* widget : std::initializer_list<QWidget*>{row.name, row.part, row.patients}) {
            widget->setVisible(arm < count_);
        }
        row.value->setVisible(arm < count_ && hasValues);
        row.effect->setVisible(arm < count_ && arm > 0);
    }
    rows_.front().value->setPlaceholderText(Text::tr("such as %1").arg(toQt(kind.synopsis.armValueExample)));
}

bool SynopsisArms::statesEventRates() const {
    return timingIn(Outcome{kind_->defaults}) && rows_.front().value->text().contains('%');
}

double SynopsisArms::valueOf(const Row& row) const {
    return readField(row.value, statesShares() ? readPercentage : readNumber);
}

Outcome SynopsisArms::controlOutcome() const {
    // The time of an event rate changes neither the effect nor the other arm's rate.
    return {kind_->parametersFrom({valueOf(rows_.front()), statesEventRates() ? std::optional(1.0) : std::nullopt})};
}

double SynopsisArms::effectOf(const Row& row) const {
    if (!row.isStatedByValue) {
        return readField(row.effect, readNumber);
    }
    const Outcome control = controlOutcome();
    const double value = valueOf(row);
    return readField(row.value, [&](const QString&) { return effectGiving(control, value); });
}

void SynopsisArms::follow(const Row& row) const {
    QLineEdit* follower = row.isStatedByValue ? row.effect : row.value;
    try {
        const double effect = effectOf(row);
        const double value = armValueAt(controlOutcome(), effect);
        if (!(value > 0 && std::isfinite(value))) {
            follower->clear();
        } else if (row.isStatedByValue) {
            follower->setText(numberText(effect));
        } else {
            follower->setText(statesShares() ? percentText(value, 3) : numberText(toDigits(value, 3)));
        }
    } catch (const InputError&) {
        follower->clear(); // The user has not finished typing.
    }
}

void SynopsisArms::readInto(Synopsis& synopsis) const {
    if (!kind_->synopsis.armValueName.empty()) {
        synopsis.control.value = valueOf(rows_.front());
    }
    Numbers parts;
    for (size_t arm = 0; arm < count_; ++arm) {
        synopsis.arms.push_back(rows_[arm].name->text().trimmed().toStdString());
        parts.push_back(readField(rows_[arm].part, readNumber));
        if (arm > 0) {
            synopsis.effects.push_back(effectOf(rows_[arm]));
        }
    }
    synopsis.ratio = wholeRatioOf(parts, "ratio[0]");
}

void SynopsisArms::showPatients(const Study* study) {
    for (size_t arm = 0; arm < count_; ++arm) {
        rows_[arm].patients->setText(study ? armSizeText(*study, arm) : QString());
    }
}

} // namespace evenhand
