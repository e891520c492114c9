#include "ui/editor/new_trial_dialog.h"

#include "core/base/translation.h"
#include "ui/editor/synopsis_arms.h"
#include "ui/editor/synopsis_factors.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/widgets/card.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QCheckBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QPushButton>
#include <QTabBar>

namespace evenhand {

namespace {

/// These follow the templates that have one kind of outcome each.
enum TrialTemplate { NonInferiorityTemplate, DosesTemplate };

QStringList synopsisNamesOfKinds() {
    QStringList names;
    for (const OutcomeKind* kind : outcomeKinds()) {
        names.append(toQt(kind->synopsis.name));
    }
    return names;
}

class NewTrialDialog : public QDialog {
public:
    NewTrialDialog(QWidget* parent, std::function<void(const Study&)> handler)
        : QDialog(parent), handler_(std::move(handler)) {
        setAttribute(Qt::WA_DeleteOnClose);
        setWindowTitle(Text::tr("New Trial"));
        auto* column = new QVBoxLayout(this);
        column->setSizeConstraint(QLayout::SetFixedSize);
        column->addWidget(templateBar());
        column->addWidget(outcomeCard());
        column->addWidget(sizeCard());
        auto* factorsCard = new Card;
        factorsCard->column().addWidget(factors_ = new SynopsisFactors);
        column->addWidget(factorsCard);
        column->addWidget(problem_ = new ProblemLabel({}));
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
        buttons->button(QDialogButtonBox::Ok)->setText(Text::tr("Compare Designs"));
        column->addWidget(buttons);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(buttons, &QDialogButtonBox::accepted, this, &NewTrialDialog::finish);
        connect(templates_, &QTabBar::currentChanged, this, &NewTrialDialog::startTemplate);
        connect(outcome_, &QComboBox::activated, this, &NewTrialDialog::startOutcome);
        connect(doses_, &QComboBox::activated, this, &NewTrialDialog::startOutcome);
        for (const QLineEdit* field : findChildren<QLineEdit*>()) {
            connect(field, &QLineEdit::textEdited, this, &NewTrialDialog::showWhatFollows);
        }
        for (const QComboBox* box : {better_, sides_, unit_}) {
            connect(box, &QComboBox::activated, this, &NewTrialDialog::showWhatFollows);
        }
        startTemplate();
    }

private:
    QTabBar* templateBar() {
        templates_ = new QTabBar;
        nameWidget(templates_, {Text::tr("Kind of trial"), {}, "templates"});
        templates_->setExpanding(false);
        templates_->setUsesScrollButtons(false);
        for (const QString& name :
             synopsisNamesOfKinds() + QStringList{Text::tr("Non-inferiority"), Text::tr("Several doses")}) {
            templates_->addTab(name);
        }
        return templates_;
    }

    Card* outcomeCard() {
        auto* card = new Card;
        card->column().addLayout(kindGrid_ = new FieldGrid);
        outcome_ = synopsisChoice({Text::tr("Outcome"), {}, "outcome"}, synopsisNamesOfKinds());
        kindGrid_->addRow(Text::tr("Outcome"), sideBySide({outcome_}));
        doses_ = synopsisChoice({Text::tr("Doses"), {}, "doses"}, {"2", "3", "4"});
        kindGrid_->addRow(Text::tr("Doses"), sideBySide({doses_}));
        card->column().addWidget(arms_ = new SynopsisArms);
        card->column().addWidget(
            hintLabel(Text::tr("These values describe all patients together, whatever their factors.")));
        card->column().addSpacing(4);
        card->column().addLayout(outcomeGrid_ = new FieldGrid);
        unit_ = synopsisChoice({Text::tr("Unit of time"), {}, "time_unit"}, {"months", "weeks", "days", "years"});
        outcomeGrid_->addRow(Text::tr("Times are in"), sideBySide({unit_}));
        sd_ = synopsisField({Text::tr("Standard deviation"), {}, "sd"}, {});
        outcomeGrid_->addRow(
            sd_->accessibleName(),
            sideBySide({withDigits(7, sd_), quietLabel(Text::tr("of the outcome, among all patients of one arm"))}));
        better_ = synopsisChoice({Text::tr("Better outcome"), {}, "better"},
                                 {Text::tr("Higher is better"), Text::tr("Lower is better")});
        outcomeGrid_->addRow(Text::tr("Direction"), sideBySide({better_}));
        margin_ = synopsisField({Text::tr("Margin"), {}, "margin"}, {});
        outcomeGrid_->addRow(margin_->accessibleName(),
                             sideBySide({withDigits(7, margin_), marginHint_ = quietLabel()}));
        return card;
    }

    Card* sizeCard() {
        auto* card = new Card;
        card->column().addLayout(sizeGrid_ = new FieldGrid);
        patients_ = synopsisField(
            {Text::tr("Patients"),
             Text::tr("In all arms together. If it is empty, the usual formula for the power gives it."), "patients"},
            {});
        power_ = synopsisField({Text::tr("Power"), {}, "power"}, "80%");
        sizeGrid_->addRow(Text::tr("Patients in all"),
                          sideBySide({withDigits(7, patients_),
                                      quietLabel(Text::tr("or leave it empty, to get as many as give a power of")),
                                      withDigits(5, power_)}));
        alpha_ = synopsisField({Text::tr("Significance level"), {}, "alpha"}, {});
        sides_ = synopsisChoice({Text::tr("Sides"), {}, "sides"}, {Text::tr("one-sided"), Text::tr("two-sided")});
        sizeGrid_->addRow(alpha_->accessibleName(), sideBySide({withDigits(7, alpha_), sides_}));
        centres_ = synopsisField(
            {Text::tr("Centres"),
             Text::tr("They open during the first quarter of the recruitment, and recruit at different rates."),
             "centres"},
            {}, "1");
        byCentre_ = new QCheckBox(Text::tr("Stratify or minimize by centre too"));
        byCentre_->setObjectName("by_centre");
        sizeGrid_->addRow(Text::tr("Centres (sites)"), sideBySide({withDigits(7, centres_), byCentre_}));
        period_ = synopsisField({Text::tr("Recruitment period"), {}, "period"}, "24");
        sizeGrid_->addRow(period_->accessibleName(), sideBySide({withDigits(7, period_), periodUnit_ = quietLabel()}));
        events_ = synopsisField({Text::tr("Events"), {}, "events"}, {});
        followUp_ = synopsisField({Text::tr("Follow-up"), {}, "follow_up"}, "12");
        sizeGrid_->addRow(Text::tr("Analysis at"),
                          sideBySide({withDigits(7, events_), quietLabel(Text::tr("events or, if that is empty,")),
                                      withDigits(4, followUp_), followUpUnit_ = quietLabel()}));
        return card;
    }

    bool uses(TrialTemplate kind) const { return templates_->currentIndex() == outcome_->count() + kind; }
    bool offersOutcomes() const { return uses(NonInferiorityTemplate) || uses(DosesTemplate); }
    const OutcomeKind& outcome() const {
        const int position = offersOutcomes() ? outcome_->currentIndex() : templates_->currentIndex();
        return *outcomeKinds()[static_cast<size_t>(position)];
    }
    bool asksForTiming() const { return timingIn(Outcome{outcome().defaults}) != nullptr; }
    bool asksForSd() const { return outcome().synopsis.armValueName.empty(); }

    void startTemplate() {
        alpha_->setText(uses(NonInferiorityTemplate) ? "2.5%" : "5%");
        sides_->setCurrentIndex(uses(NonInferiorityTemplate) ? 0 : 1);
        sides_->setEnabled(!uses(NonInferiorityTemplate));
        outcome_->setCurrentText(toQt(outcomeKindNamed(uses(DosesTemplate) ? "normal" : "binary").synopsis.name));
        kindGrid_->setRowVisible(outcome_->parentWidget(), offersOutcomes());
        kindGrid_->setRowVisible(doses_->parentWidget(), uses(DosesTemplate));
        outcomeGrid_->setRowVisible(margin_->parentWidget(), uses(NonInferiorityTemplate));
        startOutcome();
    }

    void startOutcome() {
        QStringList names{Text::tr("Control"), Text::tr("New drug")};
        if (uses(DosesTemplate)) {
            names = {Text::tr("Placebo")};
            while (names.size() <= doses_->currentText().toInt()) {
                names.append(Text::tr("Dose %1").arg(names.size()));
            }
        }
        arms_->showArms(outcome(), names, uses(NonInferiorityTemplate));
        factors_->showStrengthsFor(outcome());
        outcomeGrid_->setRowVisible(unit_->parentWidget(), asksForTiming());
        outcomeGrid_->setRowVisible(sd_->parentWidget(), asksForSd());
        outcomeGrid_->setRowVisible(better_->parentWidget(), outcome().takesDirection);
        sizeGrid_->setRowVisible(events_->parentWidget(), asksForTiming());
        marginHint_->setText(toQt(outcome().synopsis.marginHint));
        margin_->clear();
        showWhatFollows();
    }

    void showWhatFollows() {
        const bool hasCentres = centres_->text().toInt() > 1;
        power_->setEnabled(isBlank(patients_));
        followUp_->setEnabled(isBlank(events_));
        byCentre_->setEnabled(hasCentres);
        period_->setEnabled(hasCentres || asksForTiming());
        periodUnit_->setText(timeUnit());
        followUpUnit_->setText(Text::tr("%1 after recruitment ends").arg(timeUnit()));
        problem_->setMessages({});
        try {
            const Study study = studyOf(synopsis());
            arms_->showPatients(&study);
            patients_->setPlaceholderText(QString::number(study.scenarios.front().n));
        } catch (const InputError&) {
            arms_->showPatients(nullptr); // The user has not finished typing.
            patients_->setPlaceholderText({});
        }
    }

    QString timeUnit() const { return unit_->itemText(asksForTiming() ? unit_->currentIndex() : 0); }

    double margin() const {
        return readField(margin_, [this](const QString& text) {
            const double size = outcome().mean.isShare ? readPercentage(text) : readNumber(text);
            if (outcome().synopsis.marginIsRatio && size <= 1) {
                throw inputError(Text::tr("Type a %1 above 1.").arg(toQt(outcome().effectName)));
            }
            return std::abs(size);
        });
    }

    Synopsis synopsis() const {
        Synopsis stated{.outcome = &outcome(), .better = static_cast<BetterOutcome>(better_->currentIndex())};
        arms_->readInto(stated);
        if (asksForSd()) {
            stated.control = readField(sd_, readNumber);
        }
        if (uses(NonInferiorityTemplate)) {
            stated.margin = margin();
        }
        if (isBlank(patients_)) {
            stated.power = readField(power_, readPercentage);
        } else {
            stated.patients = readField(patients_, readWholeNumber);
        }
        stated.alpha = readField(alpha_, readPercentage);
        stated.sides = sides_->currentIndex() + 1;
        stated.centres = isBlank(centres_) ? 1 : readField(centres_, readWholeNumber);
        stated.balancesCentres = byCentre_->isChecked();
        stated.timeUnit = timeUnit().toStdString();
        if (period_->isEnabled()) {
            stated.recruitmentPeriod = readField(period_, readNumber);
        }
        if (asksForTiming() && isBlank(events_)) {
            stated.followUp = readField(followUp_, readNumber);
        } else if (asksForTiming()) {
            stated.events = readField(events_, readWholeNumber);
        }
        stated.factors = factors_->factors();
        return stated;
    }

    void finish() {
        try {
            const Study study = studyOf(synopsis());
            accept();
            handler_(study);
        } catch (const InputError& error) {
            const Problem& first = error.problems().front();
            problem_->setMessages({toQt(first.message)});
            if (auto* field = first.place.empty() ? nullptr : findChild<QLineEdit*>(toQt(first.place))) {
                field->setFocus();
            }
        }
    }

    std::function<void(const Study&)> handler_;
    QTabBar* templates_ = nullptr;
    FieldGrid* kindGrid_ = nullptr;
    FieldGrid* outcomeGrid_ = nullptr;
    FieldGrid* sizeGrid_ = nullptr;
    SynopsisArms* arms_ = nullptr;
    SynopsisFactors* factors_ = nullptr;
    QComboBox* outcome_ = nullptr;
    QComboBox* doses_ = nullptr;
    QComboBox* unit_ = nullptr;
    QComboBox* better_ = nullptr;
    QComboBox* sides_ = nullptr;
    QLineEdit* sd_ = nullptr;
    QLineEdit* margin_ = nullptr;
    QLineEdit* patients_ = nullptr;
    QLineEdit* power_ = nullptr;
    QLineEdit* alpha_ = nullptr;
    QLineEdit* centres_ = nullptr;
    QLineEdit* period_ = nullptr;
    QLineEdit* events_ = nullptr;
    QLineEdit* followUp_ = nullptr;
    QCheckBox* byCentre_ = nullptr;
    QLabel* marginHint_ = nullptr;
    QLabel* periodUnit_ = nullptr;
    QLabel* followUpUnit_ = nullptr;
    ProblemLabel* problem_ = nullptr;
};

} // namespace

void openNewTrialDialog(QWidget* parent, const std::function<void(const Study&)>& handler) {
    (new NewTrialDialog(parent, handler))->open();
}

} // namespace evenhand
