#include "ui/editor/new_trial_dialog.h"

#include "core/base/translation.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/synopsis_arms.h"
#include "ui/editor/synopsis_categories.h"
#include "ui/editor/synopsis_clusters.h"
#include "ui/editor/synopsis_factors.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/editor/synopsis_size.h"
#include "ui/widgets/card.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"
#include <QDialog>
#include <QDialogButtonBox>
#include <QPushButton>
#include <QStandardItemModel>
#include <QTabBar>

namespace evenhand {

namespace {

/// These follow the templates that have one kind of outcome each.
enum TrialTemplate { NonInferiorityTemplate, DosesTemplate, ClustersTemplate };

/// For an outcome on which the calendar has no effect, and whose dialog does not ask for it.
constexpr double usualYearsOfRecruitment = 2;

QStringList synopsisNamesOfKinds() {
    QStringList names;
    for (const OutcomeKind* kind : outcomeKinds()) {
        names.append(toQt(kind->synopsis.name));
    }
    return names;
}

Card* cardOf(QWidget* contents) {
    auto* card = new Card;
    card->column().addWidget(contents);
    return card;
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
        column->addWidget(cardOf(clusters_ = new SynopsisClusters));
        column->addWidget(outcomeCard());
        column->addWidget(cardOf(size_ = new SynopsisSize));
        column->addWidget(cardOf(factors_ = new SynopsisFactors));
        column->addWidget(problem_ = new ProblemLabel({}));
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
        buttons->button(QDialogButtonBox::Ok)->setText(Text::tr("Compare Designs"));
        column->addWidget(buttons);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(buttons, &QDialogButtonBox::accepted, this, &NewTrialDialog::finish);
        connect(templates_, &QTabBar::currentChanged, this, &NewTrialDialog::startTemplate);
        connect(outcome_, &QComboBox::activated, this, &NewTrialDialog::startOutcome);
        connect(clusters_, &SynopsisClusters::changed, this, &NewTrialDialog::showWhatFollows);
        connect(doses_, &QComboBox::activated, this, &NewTrialDialog::startOutcome);
        for (const QLineEdit* field : findChildren<QLineEdit*>()) {
            if (factors_->isAncestorOf(field)) { // The factors do not change the size, which is slow to calculate.
                connect(field, &QLineEdit::textEdited, this, [this] { problem_->setMessages({}); });
            } else {
                connect(field, &QLineEdit::textEdited, this, &NewTrialDialog::showWhatFollows);
            }
        }
        for (const QComboBox* box : findChildren<QComboBox*>()) {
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
             synopsisNamesOfKinds() +
                 QStringList{Text::tr("Non-inferiority"), Text::tr("Several doses"), Text::tr("Clusters")}) {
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
        card->column().addWidget(armsHint_ = hintLabel());
        card->column().addSpacing(4);
        card->column().addLayout(outcomeGrid_ = new FieldGrid);
        categories_.emplace(*outcomeGrid_);
        addCountRows();
        addTimeRows();
        addMeasurementRows();
        better_ = synopsisChoice({Text::tr("Better outcome"), {}, "better"},
                                 {Text::tr("Higher is better"), Text::tr("Lower is better")});
        better_->setPlaceholderText(Text::tr("Choose"));
        outcomeGrid_->addRow(Text::tr("Direction"), sideBySide({better_}));
        margin_ = synopsisField({Text::tr("Margin"), {}, "margin"}, {});
        outcomeGrid_->addRow(margin_->accessibleName(),
                             sideBySide({withDigits(7, margin_), marginHint_ = quietLabel()}));
        card->column().addWidget(categories_->bars());
        return card;
    }

    void addCountRows() {
        dispersion_ =
            synopsisField({Text::tr("Dispersion"), fieldNameOf("outcome.dispersion").help, "outcome.dispersion"}, {});
        outcomeGrid_->addRow(dispersion_->accessibleName(),
                             sideBySide({withDigits(7, dispersion_),
                                         quietLabel(Text::tr("k, where the variance is mean + k × mean²"))}));
        exposure_ = synopsisField({Text::tr("Years of follow-up"), {}, "outcome.follow_up"}, {});
        outcomeGrid_->addRow(Text::tr("Follow-up"),
                             sideBySide({withDigits(7, exposure_), quietLabel(Text::tr("years for each patient"))}));
    }

    void addTimeRows() {
        QStringList names;
        for (const TimeUnit& unit : timeUnits) {
            names.append(unit.name);
        }
        unit_ = synopsisChoice({Text::tr("Unit of time"), {}, "time_unit"}, names);
        rateTime_ = synopsisField({Text::tr("Time of the event rate"),
                                   Text::tr("The time after entry by which that share has had the event."), "by"},
                                  {});
        rateTimePart_ = sideBySide(
            {quietLabel(Text::tr("and the event rate is by")), withDigits(4, rateTime_), rateTimeUnit_ = quietLabel()});
        outcomeGrid_->addRow(Text::tr("Times are in"), sideBySide({unit_, rateTimePart_}));

        dropout_ = synopsisField(
            {Text::tr("Dropout"), Text::tr("The share who would leave in a year, if nobody had the event."), "dropout"},
            {}, "0%");
        outcomeGrid_->addRow(dropout_->accessibleName(),
                             sideBySide({withDigits(7, dropout_), quietLabel(Text::tr("a year"))}));
    }

    void addMeasurementRows() {
        sd_ = synopsisField({Text::tr("Standard deviation"), {}, "sd"}, {});
        outcomeGrid_->addRow(
            sd_->accessibleName(),
            sideBySide({withDigits(7, sd_), quietLabel(Text::tr("of the outcome, among all patients of one arm"))}));

        correlation_ =
            synopsisField({Text::tr("Baseline correlation"),
                           Text::tr("If you give it, the analysis adjusts for the baseline value."), "correlation"},
                          {}, Text::tr("none"));
        outcomeGrid_->addRow(correlation_->accessibleName(),
                             sideBySide({withDigits(7, correlation_),
                                         quietLabel(Text::tr("between the outcome and its value at entry"))}));

        missing_ = synopsisField({Text::tr("Lost"), {}, "missing"}, {}, "0%");
        outcomeGrid_->addRow(
            missing_->accessibleName(),
            sideBySide({withDigits(7, missing_), quietLabel(Text::tr("of the patients give no outcome"))}));
    }

    bool uses(TrialTemplate kind) const { return templates_->currentIndex() == outcome_->count() + kind; }
    bool offersOutcomes() const { return templates_->currentIndex() >= outcome_->count(); }
    const OutcomeKind& outcome() const {
        const int position = offersOutcomes() ? outcome_->currentIndex() : templates_->currentIndex();
        return *outcomeKinds()[static_cast<size_t>(position)];
    }
    bool asksForTiming() const { return timingIn(Outcome{outcome().defaults}) != nullptr; }
    bool asksForSd() const { return outcome().reads(OutcomeColumn::Measurement); }
    bool asksForCategories() const { return outcome().reads(OutcomeColumn::Category); }
    bool asksForExposure() const { return outcome().reads(OutcomeColumn::Exposure); }
    bool asksForDropout() const { return asksForTiming() || asksForExposure(); }
    bool asksForMissing() const { return !asksForDropout() && !uses(ClustersTemplate); }
    bool asksForBaseline() const { return outcome().hasLinearModel && !uses(ClustersTemplate); }
    bool asksForFactors() const { return !uses(ClustersTemplate) || !clusters_->hasFile(); }

    BetterOutcome better() const {
        if (better_->currentIndex() < 0) {
            throw inputError(Text::tr("Direction: Choose whether a higher or a lower category is better."));
        }
        return static_cast<BetterOutcome>(better_->currentIndex());
    }

    void startTemplate() {
        size_->startTemplate(uses(NonInferiorityTemplate), uses(ClustersTemplate));
        clusters_->parentWidget()->setVisible(uses(ClustersTemplate));
        factors_->describeClusters(uses(ClustersTemplate));
        for (int position = 0; position < outcome_->count(); ++position) {
            const bool suits = !uses(ClustersTemplate) || outcomeKinds()[static_cast<size_t>(position)]->suitsClusters;
            static_cast<QStandardItemModel*>(outcome_->model())->item(position)->setEnabled(suits);
        }
        outcome_->setCurrentText(toQt(outcomeKindNamed(uses(DosesTemplate) ? "normal" : "binary").synopsis.name));
        kindGrid_->setRowVisible(outcome_->parentWidget(), offersOutcomes());
        kindGrid_->setRowVisible(doses_->parentWidget(), uses(DosesTemplate));
        outcomeGrid_->setRowVisible(margin_->parentWidget(), uses(NonInferiorityTemplate));
        startOutcome();
    }

    void startOutcome() {
        QStringList names{Text::tr("Control"),
                          uses(ClustersTemplate) ? Text::tr("Intervention") : Text::tr("New drug")};
        if (uses(DosesTemplate)) {
            names = {Text::tr("Placebo")};
            while (names.size() <= doses_->currentText().toInt()) {
                names.append(Text::tr("Dose %1").arg(names.size()));
            }
        }
        arms_->showArms(outcome(), names, uses(NonInferiorityTemplate));
        factors_->showStrengthsFor(outcome());
        outcomeGrid_->setRowVisible(unit_->parentWidget(), asksForTiming());
        outcomeGrid_->setRowVisible(dropout_->parentWidget(), asksForDropout());
        outcomeGrid_->setRowVisible(dispersion_->parentWidget(), asksForExposure());
        outcomeGrid_->setRowVisible(exposure_->parentWidget(), asksForExposure());
        categories_->setVisible(asksForCategories());
        // With more arms, the dialog would be too tall for a small screen.
        categories_->bars()->setVisible(asksForCategories() && !uses(DosesTemplate));
        armsHint_->setText(asksForCategories()
                               ? Text::tr("The odds ratio is of a better category, so above 1 is a benefit. All values "
                                          "describe all patients together.")
                               : Text::tr("These values describe all patients together, whatever their factors."));
        outcomeGrid_->setRowVisible(sd_->parentWidget(), asksForSd());
        outcomeGrid_->setRowVisible(correlation_->parentWidget(), asksForBaseline());
        outcomeGrid_->setRowVisible(missing_->parentWidget(), asksForMissing());
        outcomeGrid_->setRowVisible(better_->parentWidget(), outcome().better.has_value());
        // Scales run in either direction, and the size would not show a wrong default.
        better_->setCurrentIndex(asksForCategories() ? -1 : static_cast<int>(outcome().defaultOutcome().better));

        marginHint_->setText(toQt(outcome().synopsis.marginHint));
        margin_->clear();
        showWhatFollows();
    }

    void showWhatFollows() {
        size_->showCalendarIn(asksForTiming() ? timeUnit().name : "");
        rateTimePart_->setVisible(arms_->statesEventRates());
        rateTime_->setPlaceholderText(numberText(timeUnit().inAYear));
        rateTimeUnit_->setText(timeUnit().name);
        factors_->parentWidget()->setVisible(asksForFactors());
        problem_->setMessages({});
        try {
            const Study study = studyOf(synopsis());
            arms_->showPatients(&study);
            size_->showSizesOf(&study);
            clusters_->showSizesOf(&study);
            categories_->showArmsOf(&study, arms_->count());
        } catch (const InputError&) {
            arms_->showPatients(nullptr); // The user has not finished typing.
            size_->showSizesOf(nullptr);
            clusters_->showSizesOf(nullptr);
            categories_->showArmsOf(nullptr, arms_->count());
        }
    }

    const TimeUnit& timeUnit() const {
        if (asksForExposure()) { // Protocols state yearly rates.
            return *std::ranges::find(timeUnits, 1, &TimeUnit::inAYear);
        }
        return timeUnits.at(asksForTiming() ? static_cast<size_t>(unit_->currentIndex()) : 0);
    }

    double margin() const {
        return readField(margin_, [this](const QString& text) {
            const double size = outcome().mean.isShare ? readPercentage(text) : readNumber(text);
            const OutcomeKind& kind = outcomeKindOf(Outcome{.parameters = outcome().defaults, .better = better()});
            if (kind.synopsis.marginIsRatio && !(kind.benefitOf(size) < 0)) {
                throw inputError((kind.benefitSign < 0 ? Text::tr("Type %1 above 1.") : Text::tr("Type %1 below 1."))
                                     .arg(toQt(withArticle(kind.effectName))));
            }
            return std::abs(size);
        });
    }

    Synopsis synopsis() const {
        Synopsis stated{.outcome = &outcome(), .better = better()};
        if (uses(ClustersTemplate)) {
            clusters_->readInto(stated);
        }
        arms_->readInto(stated);
        if (arms_->statesEventRates()) {
            stated.control.by = readFieldIfTyped(rateTime_, readNumber).value_or(timeUnit().inAYear);
        }
        if (asksForSd()) {
            stated.control.value = readField(sd_, readNumber);
        }
        if (asksForBaseline()) {
            stated.baselineCorrelation = readFieldIfTyped(correlation_, readNumber);
        }
        if (asksForCategories()) {
            stated.control.categories = categories_->stated();
        }
        if (asksForExposure()) {
            stated.control.dispersion = readField(dispersion_, readNumber);
            stated.control.followUp = readField(exposure_, readNumber);
        }
        if (asksForMissing()) {
            stated.missing = readFieldIfTyped(missing_, readPercentage).value_or(0);
        } else if (asksForDropout() && !isBlank(dropout_)) {
            stated.control.dropout = ShareByTime{readField(dropout_, readPercentage), timeUnit().inAYear};
        }
        if (uses(NonInferiorityTemplate)) {
            stated.margin = margin();
        }
        stated.timeUnit = timeUnit().name;
        stated.recruitmentPeriod = usualYearsOfRecruitment * timeUnit().inAYear;
        size_->readInto(stated);
        if (asksForFactors()) {
            stated.factors = factors_->factors();
        }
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

    SynopsisArms* arms_ = nullptr;
    SynopsisSize* size_ = nullptr;
    SynopsisClusters* clusters_ = nullptr;
    SynopsisFactors* factors_ = nullptr;
    std::optional<SynopsisCategories> categories_;
    QComboBox* outcome_ = nullptr;
    QComboBox* doses_ = nullptr;
    QComboBox* unit_ = nullptr;
    QComboBox* better_ = nullptr;
    QLineEdit* rateTime_ = nullptr;
    QLineEdit* dropout_ = nullptr;
    QLineEdit* dispersion_ = nullptr;
    QLineEdit* exposure_ = nullptr;
    QLineEdit* sd_ = nullptr;
    QLineEdit* margin_ = nullptr;
    QLineEdit* correlation_ = nullptr;
    QLineEdit* missing_ = nullptr;
    QWidget* rateTimePart_ = nullptr;
    QLabel* rateTimeUnit_ = nullptr;
    QLabel* armsHint_ = nullptr;
    QLabel* marginHint_ = nullptr;
    ProblemLabel* problem_ = nullptr;
};

} // namespace

void openNewTrialDialog(QWidget* parent, const std::function<void(const Study&)>& handler) {
    (new NewTrialDialog(parent, handler))->open();
}

} // namespace evenhand
