#include "ui/editor/columns_form.h"

#include "core/base/problem.h"
#include "core/base/translation.h"
#include "core/cohort/column_roles.h"
#include "core/cohort/event_coding.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/key_access.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"
#include "ui/editor/forms.h"
#include "ui/editor/outcome_choice.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QLineEdit>

#include <algorithm>

namespace evenhand {

/// A box to tick for each of a column's first few values, and for any other that is ticked already.
class ValueTicks : public QWidget {
public:
    ValueTicks(std::string prefix, std::function<void()> onToggled)
        : prefix_(std::move(prefix)), onToggled_(std::move(onToggled)) {
        new FlowLayout(this);
    }

    void offer(const Names& values, const Names& ticked) {
        constexpr size_t mostOffered = 24;
        qDeleteAll(findChildren<QCheckBox*>());
        for (size_t index = 0; index < values.size(); ++index) {
            const std::string& value = values[index];
            const bool isTicked = std::ranges::find(ticked, levelKey(value), levelKey) != ticked.end();
            if (index >= mostOffered && !isTicked) {
                continue;
            }
            auto* box = new QCheckBox(plainButtonText(toQt(value)));
            nameWidget(box, {toQt(value), {}, prefix_ + value});
            box->setChecked(isTicked);
            layout()->addWidget(box);
            box->show();
            connect(box, &QCheckBox::toggled, this, onToggled_);
        }
    }

    Names ticked() const {
        Names values;
        for (const QCheckBox* box : findChildren<QCheckBox*>()) {
            if (box->isChecked()) {
                values.push_back(box->accessibleName().toStdString());
            }
        }
        return values;
    }

private:
    std::string prefix_;
    std::function<void()> onToggled_;
};

ColumnsForm::ColumnsForm(const Table& table, const FilePopulation& start, const std::optional<Outcome>& outcome)
    : table_(table), grid_(new FieldGrid(this)) {
    outcome_ = addChoice({Text::tr("Outcome"), Text::tr("With none, only allocation is simulated."), "outcome"},
                         outcomeLabels(), outcomeChoiceOf(listedKindOf(outcome)));
    time_ = addColumnChoice({Text::tr("Survival time"), {}, "time"}, start.time);
    timeFrom_ =
        addColumnChoice({Text::tr("Counted from"),
                         Text::tr("Only if the time is a date: the column with the date of entry."), "time_from"},
                        start.timeFrom);
    event_ = addColumnChoice(
        {Text::tr("Event"), Text::tr("The column that says who had the event and who was censored."), "event"},
        start.event);
    response_ = addColumnChoice(
        {Text::tr("Response"),
         Text::tr("A measurement, a category, a count, or a binary outcome whose ticked values count as a response."),
         "response"},
        start.response);
    exposure_ = addColumnChoice({Text::tr("Time observed"),
                                 Text::tr("The time in which each count was made. With none, it is the same for all."),
                                 "exposure"},
                                start.exposure);
    addCategoryRows(outcome);
    grid_->addRow(Text::tr("Which happened"), eventValues_ = new ValueTicks("event:", [this] { emit changed(); }));
    treatment_ = addColumnChoice(
        {Text::tr("Treatment"), Text::tr("The real trial's effect is removed before simulating."), "treatment"},
        start.treatment ? start.treatment->column : "");
    control_ = addChoice({Text::tr("Control arm"), {}, "control"}, {}, 0);
    grid_->addRow(Text::tr("Other arms"), otherArms_ = new ValueTicks("arm:", [this] { emit changed(); }));
    patient_ = addColumnChoice(
        {Text::tr("Patient"), Text::tr("Only for repeated measures: the column that says whose row it is."), "patient"},
        start.patient);
    orderBy_ =
        addColumnChoice({Text::tr("Order of entry"),
                         Text::tr("A column of dates or numbers, if the rows are not in order of entry."), "order_by"},
                        start.orderBy);
    source_ = addColumnChoice({Text::tr("Source trial"),
                               Text::tr("For pooled data: the model gives each source its own baseline."), "strata"},
                              start.strata.empty() ? "" : start.strata.front());
    for (const auto& [column, value] : start.where) {
        addFilter(column, value);
    }
    constexpr size_t fewestFilters = 3;
    while (filters_.size() < fewestFilters) {
        addFilter({}, {});
    }
    showFiltersInUse();
    const auto addKeyChoice = [this](const std::string& key, int current) {
        const Key& declared = declarationAt("population." + key);
        return addChoice({declared.label, declared.help, key}, declared.choiceLabels, current);
    };
    sampling_ = addKeyChoice("sampling", static_cast<int>(start.sampling));
    decimal_ = addKeyChoice("decimal", static_cast<int>(start.decimal));
    offerEventValues(codedColumn() ? labelsNamedBy(*codedColumn(), start.eventValues) : Names());
    offerArms(columnOf(treatment_) ? labelsNamedBy(*columnOf(treatment_), start.treatment->arms) : Names());

    for (QComboBox* box : {outcome_, event_, response_}) {
        connect(box, &QComboBox::activated, this, [this] { offerEventValues({}); });
    }
    connect(treatment_, &QComboBox::activated, this,
            [this] { offerArms(columnOf(treatment_) ? proposeArms(*columnOf(treatment_)) : Names()); });
    connect(control_, &QComboBox::activated, this, [this] {
        Names arms = otherArms_->ticked();
        arms.insert(arms.begin(), control_->currentText().toStdString());
        offerArms(arms);
    });
    for (QComboBox* box : findChildren<QComboBox*>()) {
        connect(box, &QComboBox::activated, this, &ColumnsForm::changed);
    }
}

QComboBox* ColumnsForm::addChoice(const FieldName& name, const QStringList& labels, int current) {
    QComboBox* box = compactComboBox(28);
    nameWidget(box, name);
    box->addItems(labels);
    box->setCurrentIndex(current);
    grid_->addRow(name.label, box);
    return box;
}

QComboBox* ColumnsForm::addColumnChoice(const FieldName& name, const std::string& current) {
    const Names names = namesOf(table_.columns);
    auto found = std::ranges::find(names, current);
    if (found == names.end()) {
        found = std::ranges::find(names, matchKey(current), matchKey);
    }
    return addChoice(name, QStringList{Text::tr("(none)")} + toQt(names),
                     found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1);
}

void ColumnsForm::addCategoryRows(const std::optional<Outcome>& outcome) {
    const Key& categories = declarationAt("outcome.categories");
    categories_ = new QLineEdit(namesText(categoriesOf(outcome)));
    nameWidget(categories_, {categories.label, categories.help, "categories"});
    categories_->setPlaceholderText(categories.placeholder);
    grid_->addRow(categories.label, categories_);
    connect(categories_, &QLineEdit::textEdited, this, &ColumnsForm::changed);
    const Key& better = declarationAt("outcome.better");
    better_ = addChoice({better.label, better.help, "better"}, better.choiceLabels,
                        static_cast<int>(outcome.value_or(Outcome()).better));
}

const Column* ColumnsForm::columnOf(const QComboBox* box) const {
    return box->currentIndex() > 0 ? &table_.columns[static_cast<size_t>(box->currentIndex() - 1)] : nullptr;
}

const OutcomeKind* ColumnsForm::outcomeKind() const {
    return kindOfChoice(outcome_->currentIndex());
}

bool ColumnsForm::reads(OutcomeColumn column) const {
    return outcomeKind() && outcomeKind()->reads(column);
}

const Column* ColumnsForm::codedColumn() const {
    if (reads(OutcomeColumn::Event)) {
        return columnOf(event_);
    }
    return reads(OutcomeColumn::CodedResponse) ? columnOf(response_) : nullptr;
}

void ColumnsForm::offerEventValues(const Names& ticked) {
    grid_->setRowVisible(time_, reads(OutcomeColumn::Time));
    grid_->setRowVisible(timeFrom_, reads(OutcomeColumn::Time));
    grid_->setRowVisible(event_, reads(OutcomeColumn::Event));
    grid_->setRowVisible(response_, outcomeKind() && outcomeKind()->readsResponse());
    grid_->setRowVisible(exposure_, reads(OutcomeColumn::Exposure));
    grid_->setRowVisible(categories_, reads(OutcomeColumn::Category));
    grid_->setRowVisible(better_, reads(OutcomeColumn::Category));
    const Column* column = codedColumn();
    grid_->setRowVisible(eventValues_, column != nullptr);
    grid_->setLabel(eventValues_, reads(OutcomeColumn::Event) ? Text::tr("The event is") : Text::tr("A response is"));
    eventValues_->offer(column ? distinctValuesOf(*column) : Names(),
                        column && ticked.empty() ? evidentEventValues(*column).value_or(Names()) : ticked);
}

void ColumnsForm::offerArms(const Names& arms) {
    const Column* column = columnOf(treatment_);
    Names values = column ? distinctValuesOf(*column) : Names();
    grid_->setRowVisible(control_, column != nullptr);
    grid_->setRowVisible(otherArms_, column != nullptr);
    control_->clear();
    control_->addItems(toQt(values).mid(0, 100));
    control_->setCurrentIndex(arms.empty() ? 0
                                           : std::max(control_->findText(toQt(arms.front()), Qt::MatchFixedString), 0));
    std::erase(values, control_->currentText().toStdString());
    otherArms_->offer(values, arms);
}

void ColumnsForm::addFilter(const std::string& column, const std::string& value) {
    const std::string place = filters_.empty() ? "where" : placeOf("where", filters_.size());
    const Filter filter{addColumnChoice({filters_.empty() ? Text::tr("Only rows where") : Text::tr("and where"),
                                         Text::tr("Such as one endpoint of an ADaM file."), place},
                                        column),
                        addChoice({Text::tr("has the value"), {}, place + ".value"}, {}, 0)};
    filters_.push_back(filter);
    offerFilterValues(filter,
                      columnOf(filter.column) ? labelsNamedBy(*columnOf(filter.column), {value}).front() : value);
    connect(filter.column, &QComboBox::activated, this, [this, filter] {
        offerFilterValues(filter, {});
        showFiltersInUse();
    });
}

void ColumnsForm::offerFilterValues(const Filter& filter, const std::string& current) {
    constexpr size_t mostOffered = 1000;
    const Column* column = columnOf(filter.column);
    Names values = column ? distinctValuesOf(*column) : Names();
    values.resize(std::min(values.size(), mostOffered));
    const auto isCurrent = [&current](const std::string& value) { return levelKey(value) == levelKey(current); };
    if (!current.empty() && std::ranges::none_of(values, isCurrent)) {
        values.push_back(current);
    }
    filter.value->clear();
    filter.value->addItems(toQt(values));
    filter.value->setCurrentIndex(
        current.empty() ? 0 : static_cast<int>(std::ranges::find_if(values, isCurrent) - values.begin()));
}

void ColumnsForm::showFiltersInUse() {
    bool followsOneInUse = true;
    for (const Filter& filter : filters_) {
        const bool isInUse = columnOf(filter.column) != nullptr;
        grid_->setRowVisible(filter.column, isInUse || followsOneInUse);
        grid_->setRowVisible(filter.value, isInUse);
        followsOneInUse = isInUse;
    }
}

void ColumnsForm::describeClusters() {
    for (QComboBox* box : {sampling_, patient_, source_}) {
        grid_->setRowVisible(box, false);
    }
}

void ColumnsForm::writeTo(std::optional<Outcome>& outcome) const {
    if (Names* categories = categoriesIn(outcome)) {
        *categories = readNames(categories_->text());
        outcome->better = static_cast<BetterOutcome>(better_->currentIndex());
    }
}

void ColumnsForm::writeTo(FilePopulation& file) const {
    const auto nameIn = [this](const QComboBox* box) {
        return !box->isHidden() && columnOf(box) ? columnOf(box)->name : "";
    };
    file.time = nameIn(time_);
    file.timeFrom = nameIn(timeFrom_);
    // The form edits only the first stratum column. Any others, from a study file, are kept.
    file.strata.erase(file.strata.begin(), file.strata.begin() + (file.strata.empty() ? 0 : 1));
    file.strata.insert(file.strata.begin(), columnOf(source_) ? 1 : 0, nameIn(source_));
    file.where.clear();
    for (const Filter& filter : filters_) {
        if (const Column* column = columnOf(filter.column)) {
            file.where[column->name] = filter.value->currentText().toStdString();
        }
    }
    file.event = nameIn(event_);
    file.response = nameIn(response_);
    file.exposure = nameIn(exposure_);
    file.patient = nameIn(patient_);
    file.orderBy = nameIn(orderBy_);
    file.eventValues = eventValues_->ticked();
    file.treatment.reset();
    if (columnOf(treatment_)) {
        file.treatment = Treatment{nameIn(treatment_), otherArms_->ticked()};
        file.treatment->arms.insert(file.treatment->arms.begin(), control_->currentText().toStdString());
    }
    file.sampling = static_cast<Sampling>(sampling_->currentIndex());
    file.decimal = static_cast<DecimalMark>(decimal_->currentIndex());
}

} // namespace evenhand
