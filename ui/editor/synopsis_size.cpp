#include "ui/editor/synopsis_size.h"

#include "core/base/translation.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QRadioButton>

namespace evenhand {
namespace {

QRadioButton* blindingButton(const QString& label, const std::string& place) {
    auto* button = new QRadioButton(label);
    nameWidget(button, {label, Text::tr("In a double-blind trial, guessing does not rank the designs."), place});
    return button;
}

Numbers readInterimLooks(const QString& text) {
    Numbers looks;
    for (const double look : readLooks(text)) {
        looks.push_back(look < 1 ? look : look / 100);
    }
    return looks;
}

} // namespace

SynopsisSize::SynopsisSize() : grid_(new FieldGrid(this)) {
    addSizeRows();
    addCentreRows();
    addCalendarRows();
}

void SynopsisSize::addSizeRows() {
    patients_ =
        synopsisField({Text::tr("Patients"),
                       Text::tr("In all arms together. List several to compare them, such as 400, 500."), "patients"},
                      {});
    grid_->addRow(Text::tr("Patients in all"), sideBySide({withDigits(12, patients_), patientsHint_ = quietLabel()}));

    power_ = synopsisField({Text::tr("Power"), Text::tr("The power that the trial should have."), "power"}, "80%");
    alpha_ = synopsisField({Text::tr("Significance level"), {}, "alpha"}, {});
    sides_ = synopsisChoice({Text::tr("Sides"), {}, "sides"}, {Text::tr("one-sided"), Text::tr("two-sided")});
    grid_->addRow(power_->accessibleName(),
                  sideBySide({withDigits(7, power_), quietLabel(Text::tr("at a significance level of")),
                              withDigits(5, alpha_), sides_}));

    looks_ = synopsisField({Text::tr("Interim look"),
                            Text::tr("A share of the events, or else of the patients. List several for more looks."),
                            "looks"},
                           {}, Text::tr("none"));
    grid_->addRow(
        Text::tr("Interim look at"),
        sideBySide({withDigits(7, looks_), quietLabel(Text::tr("such as 50%, with O'Brien-Fleming bounds"))}));

    open_ = blindingButton(Text::tr("Open"), "open");
    doubleBlind_ = blindingButton(Text::tr("Double-blind"), "double_blind");
    grid_->addRow(Text::tr("Blinding"), sideBySide({open_, doubleBlind_}));
}

void SynopsisSize::addCentreRows() {
    centres_ = synopsisField(
        {Text::tr("Centres"),
         Text::tr("They open during the first quarter of the recruitment, and recruit at different rates."), "centres"},
        {}, "1");
    regions_ = synopsisField(
        {Text::tr("Countries"), Text::tr("They become the factor “region”, and share the centres evenly."), "regions"},
        {}, "1");
    grid_->addRow(Text::tr("Centres (sites)"),
                  sideBySide({withDigits(7, centres_), quietLabel(Text::tr("in")), withDigits(4, regions_),
                              quietLabel(Text::tr("countries or regions"))}));
}

void SynopsisSize::addCalendarRows() {
    period_ = synopsisField({Text::tr("Recruitment period"), {}, "period"}, {});
    grid_->addRow(period_->accessibleName(), sideBySide({withDigits(7, period_), periodUnit_ = quietLabel()}));

    const QString help = Text::tr("Leave both empty, to get as many events as give the power.");
    events_ = synopsisField({Text::tr("Events"), help, "events"}, {});
    followUp_ = synopsisField({Text::tr("Follow-up"), help, "follow_up"}, {});
    grid_->addRow(Text::tr("Analysis at"), sideBySide({withDigits(7, events_), quietLabel(Text::tr("events, or")),
                                                       withDigits(4, followUp_), followUpUnit_ = quietLabel()}));
    connect(events_, &QLineEdit::textChanged, this, [this] { followUp_->setEnabled(isBlank(events_)); });
}

void SynopsisSize::startTemplate(bool hasMargin, bool hasClusters) {
    hasClusters_ = hasClusters;
    for (const QWidget* field : std::initializer_list<QWidget*>{patients_, looks_, open_, centres_}) {
        grid_->setRowVisible(field->parentWidget(), !hasClusters);
    }
    alpha_->setText(hasMargin ? "2.5%" : "5%");
    sides_->setCurrentIndex(hasMargin ? 0 : 1);
    sides_->setEnabled(!hasMargin);
}

void SynopsisSize::showCalendarIn(const QString& unit) {
    hasCalendar_ = !unit.isEmpty();
    grid_->setRowVisible(period_->parentWidget(), hasCalendar_);
    grid_->setRowVisible(events_->parentWidget(), hasCalendar_);
    patientsHint_->setText(hasCalendar_ ? Text::tr("Leave this or the events empty, and the power gives it.")
                                        : Text::tr("Leave it empty, and the power gives it."));
    periodUnit_->setText(
        centres_->text().toInt() > 1 ? Text::tr("%1. The centres open during the first quarter.").arg(unit) : unit);
    followUpUnit_->setText(Text::tr("%1 after the planned end").arg(unit));
}

void SynopsisSize::readInto(Synopsis& synopsis) const {
    synopsis.power = readField(power_, readPercentage);
    synopsis.alpha = readField(alpha_, readPercentage);
    synopsis.sides = sides_->currentIndex() + 1;
    if (hasClusters_) {
        return;
    }
    synopsis.sizes = readField(patients_, readWholeNumbers);
    synopsis.interimLooks = readField(looks_, readInterimLooks);
    if (open_->isChecked() || doubleBlind_->isChecked()) {
        synopsis.blinding = open_->isChecked() ? Blinding::Open : Blinding::DoubleBlind;
    }
    synopsis.centres = readFieldIfTyped(centres_, readWholeNumber).value_or(1);
    synopsis.regions = readFieldIfTyped(regions_, readWholeNumber).value_or(1);
    if (hasCalendar_) {
        synopsis.recruitmentPeriod = readField(period_, readNumber);
        synopsis.events = readFieldIfTyped(events_, readWholeNumber);
        synopsis.followUp = synopsis.events ? std::nullopt : readFieldIfTyped(followUp_, readNumber);
    }
}

void SynopsisSize::showSizesOf(const Study* study) {
    const double events = study ? timingOf(study->outcome).targetEvents.value_or(0) : 0;
    patients_->setPlaceholderText(study ? QString::number(study->scenarios.front().n) : QString());
    events_->setPlaceholderText(events > 0 ? numberText(events) : QString());
}

} // namespace evenhand
