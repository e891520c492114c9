#include "ui/editor/data_dialog.h"

#include "core/allocation/catalogue.h"
#include "core/io/cell_text.h"
#include "core/io/column_values.h"
#include "core/io/files.h"
#include "core/population/cohort.h"
#include "core/population/column_roles.h"
#include "core/population/event_coding.h"
#include "core/study/edits.h"
#include "core/study/validation.h"
#include "ui/dialogs.h"
#include "ui/editor/forms.h"
#include "ui/editor/typed_numbers.h"
#include "ui/flow_layout.h"
#include "ui/text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>

namespace evenhand {
namespace {

constexpr size_t mostOfferedValues = 12;
enum FactorTableColumn { NameColumn, ValuesColumn, CutsColumn };

Names valuesOf(const Column& column) {
    return categoriesOf(column, presentRows(column)).labels;
}

QString describeValues(const Column& column) {
    const QStringList values = toQt(valuesOf(column));
    const size_t missing = column.codes.size() - presentRows(column).size();
    const QString listed =
        values.size() <= 6
            ? values.join(", ")
            : QString(parseNumber(values.back().toStdString()) ? "%1 values, %2 to %3" : "%1 values, such as %2 and %3")
                  .arg(QString::number(values.size()), values.front(), values.back());
    return listed + (missing > 0 ? QString(" (%1 missing)").arg(missing) : "");
}

class DataDialog : public QDialog {
public:
    DataDialog(QWidget* parent, StudyDocument& document, Table table, FilePopulation start)
        : QDialog(parent), document_(document), table_(std::move(table)), start_(std::move(start)) {
        setWindowTitle("Patients from " + toQt(fileNameOf(table_.path)));
        auto* column = new QVBoxLayout(this);
        column->addLayout(form_);
        addOutcome();
        addTreatment();
        sampling_ =
            addChoice({"Sampling", samplingHelp(), "sampling"}, samplingLabels(), static_cast<int>(start_.sampling));
        decimal_ =
            addChoice({"Decimal mark", "Needed only where a number such as 1,521 could be read both ways.", "decimal"},
                      {"Detect", "Point (1.5)", "Comma (1,5)"}, static_cast<int>(start_.decimal));
        column->addWidget(
            plainLabel("Tick the prognostic factors. Cut a numeric one into groups by typing cuts, such as 55, 65."));
        addFactors();
        column->addWidget(factors_, 1);
        summary_->setObjectName("summary");
        summary_->setWordWrap(true);
        column->addWidget(summary_);
        column->addWidget(problem_);
        column->addWidget(buttons_);
        buttons_->button(QDialogButtonBox::Ok)->setText("Use These Patients");
        connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, [this] {
            document_.edit("Patients", [this](Study& study) { changePatients(study, population(), outcome()); });
        });
        resize(48 * fontMetrics().height(), 46 * fontMetrics().height());
        check();
    }

private:
    QComboBox* addChoice(const FieldName& name, const QStringList& labels, int current) {
        QComboBox* box = compactComboBox(20);
        nameWidget(box, name);
        box->addItems(labels);
        box->setCurrentIndex(current);
        form_->addRow(name.label, box);
        connect(box, &QComboBox::currentIndexChanged, this, &DataDialog::check, Qt::QueuedConnection);
        return box;
    }

    QComboBox* addColumnChoice(const FieldName& name, const std::string& current) {
        const Names names = namesOf(table_.columns);
        const auto found =
            std::ranges::find_if(names, [&](const std::string& one) { return matchesAny(one, {current}); });
        return addChoice(name, QStringList{"(none)"} + toQt(names),
                         found == names.end() ? 0 : static_cast<int>(found - names.begin()) + 1);
    }

    const Column* columnOf(const QComboBox* box) const {
        return box->currentIndex() > 0 ? &table_.columns[static_cast<size_t>(box->currentIndex() - 1)] : nullptr;
    }

    void addOutcome() {
        time_ = addColumnChoice({"Survival time", "With no time and no event, only allocation is simulated.", "time"},
                                start_.time);
        event_ = addColumnChoice({"Event", "The column that says who had the event and who was censored.", "event"},
                                 start_.event);
        new FlowLayout(eventValues_);
        form_->addRow("The event is", eventValues_);
        offerEventValues(start_.eventValues);
        connect(event_, &QComboBox::currentIndexChanged, this, [this] { offerEventValues({}); });
    }

    void offerEventValues(Names ticked) {
        qDeleteAll(eventValues_->findChildren<QCheckBox*>());
        const Column* column = columnOf(event_);
        Names values = column ? valuesOf(*column) : Names();
        values.resize(std::min(values.size(), mostOfferedValues));
        if (column && ticked.empty()) {
            ticked = evidentEventValues(*column).value_or(Names());
        }
        for (const std::string& value : values) {
            auto* box = new QCheckBox(plainButtonText(toQt(value)));
            nameWidget(box, {toQt(value), "Ticked values mean the event. All others mean censored.", "event:" + value});
            box->setChecked(matchesAny(value, ticked));
            eventValues_->layout()->addWidget(box);
            connect(box, &QCheckBox::toggled, this, &DataDialog::check);
        }
    }

    void addTreatment() {
        treatment_ =
            addColumnChoice({"Treatment", "The real trial's effect is removed before simulating.", "treatment"},
                            start_.treatment ? start_.treatment->column : "");
        control_ = addChoice({"Control arm", "Rows in neither arm are left out.", "control"}, {}, 0);
        experimental_ = addChoice({"Experimental arm", "Rows in neither arm are left out.", "experimental"}, {}, 0);
        offerArms(start_.treatment ? start_.treatment->arms : Names());
        connect(treatment_, &QComboBox::currentIndexChanged, this,
                [this] { offerArms(columnOf(treatment_) ? proposeArms(*columnOf(treatment_)) : Names()); });
    }

    void offerArms(Names chosen) {
        const Column* column = columnOf(treatment_);
        const QStringList values = column ? toQt(valuesOf(*column)).mid(0, 100) : QStringList();
        chosen.resize(2);
        for (QComboBox* box : {control_, experimental_}) {
            box->clear();
            box->addItems(box == control_ || !column ? values : values + QStringList{"(none: control patients only)"});
            box->setEnabled(column != nullptr);
            const int found = box->findText(toQt(chosen[box == control_ ? 0 : 1]), Qt::MatchFixedString);
            box->setCurrentIndex(found >= 0 ? found : box->count() - 1);
        }
    }

    void addFactors() {
        describe(factors_, "Factors");
        factors_->setColumnCount(3);
        factors_->setHorizontalHeaderLabels({"Column", "Values", "Cuts"});
        factors_->verticalHeader()->hide();
        factors_->verticalHeader()->setDefaultSectionSize(fontMetrics().height() + 8);
        factors_->horizontalHeader()->setSectionResizeMode(ValuesColumn, QHeaderView::Stretch);
        factors_->setEditTriggers(QAbstractItemView::AllEditTriggers);
        factors_->setTabKeyNavigation(false);
        for (const Column& column : table_.columns) {
            const auto factor = std::ranges::find_if(
                start_.factors, [&](const FileFactor& one) { return matchesAny(one.name, {column.name}); });
            const bool isFactor = factor != start_.factors.end();
            const int row = factors_->rowCount();
            factors_->insertRow(row);
            auto* name = new QTableWidgetItem(toQt(column.name));
            name->setFlags(Qt::ItemIsEnabled | Qt::ItemIsUserCheckable);
            name->setCheckState(isFactor ? Qt::Checked : Qt::Unchecked);
            auto* values = new QTableWidgetItem(describeValues(column));
            values->setFlags(Qt::ItemIsEnabled);
            factors_->setItem(row, NameColumn, name);
            factors_->setItem(row, ValuesColumn, values);
            factors_->setItem(row, CutsColumn, new QTableWidgetItem(isFactor ? numbersText(factor->cuts) : ""));
        }
        factors_->resizeColumnToContents(NameColumn);
        connect(factors_, &QTableWidget::itemChanged, this, [this](const QTableWidgetItem* item) {
            if (item->column() == CutsColumn && !item->text().isEmpty()) {
                factors_->item(item->row(), NameColumn)->setCheckState(Qt::Checked);
            }
            check();
        });
    }

    std::vector<FileFactor> tickedFactors() const {
        std::vector<FileFactor> ticked;
        for (int row = 0; row < factors_->rowCount(); ++row) {
            if (factors_->item(row, NameColumn)->checkState() == Qt::Checked) {
                ticked.push_back({table_.columns[static_cast<size_t>(row)].name,
                                  readNumbers(factors_->item(row, CutsColumn)->text())});
            }
        }
        for (FileFactor& factor : ticked) {
            factor.centre = centreOf(start_) && start_.factors[*centreOf(start_)].name == factor.name;
        }
        // Factors that the study already has keep their order, so that its charts do.
        const Names known = namesOf(start_.factors);
        std::ranges::stable_sort(ticked, {}, [&](const FileFactor& one) { return std::ranges::find(known, one.name); });
        return ticked;
    }

    FilePopulation population() const {
        FilePopulation file = start_;
        file.time = columnOf(time_) ? columnOf(time_)->name : "";
        file.event = columnOf(event_) ? columnOf(event_)->name : "";
        file.eventValues.clear();
        for (const QCheckBox* box : eventValues_->findChildren<QCheckBox*>()) {
            if (box->isChecked()) {
                file.eventValues.push_back(box->accessibleName().toStdString());
            }
        }
        file.treatment.reset();
        if (const Column* column = columnOf(treatment_)) {
            file.treatment = Treatment{column->name, {control_->currentText().toStdString()}};
            if (experimental_->currentIndex() + 1 < experimental_->count()) {
                file.treatment->arms.push_back(experimental_->currentText().toStdString());
            }
        }
        file.factors = tickedFactors();
        file.sampling = static_cast<Sampling>(sampling_->currentIndex());
        file.decimal = static_cast<DecimalMark>(decimal_->currentIndex());
        return file;
    }

    std::optional<Outcome> outcome() const {
        if (!columnOf(time_) && !columnOf(event_)) {
            return std::nullopt;
        }
        return Outcome{.effectModel = sampling_->currentIndex() == 0 ? EffectModel::Hazards : EffectModel::TimeScaling};
    }

    void requireSoundRoles(const FilePopulation& file) const {
        if (Problems problems = validatePatients(file, outcome()); !problems.empty()) {
            throw InputError(std::move(problems));
        }
        if (!file.event.empty() && file.eventValues.empty()) {
            throw InputError("", "Tick the value of " + inQuotes(file.event) + " that means the event.");
        }
        for (const Design& design : document_.study().designs) {
            if (file.factors.empty() && methodOf(design).factorUse == FactorUse::Margins) {
                throw InputError("", "Tick at least one factor, which the design " + inQuotes(design.name) + " needs.");
            }
        }
        for (const FileFactor& factor : file.factors) {
            if (contains({file.time, file.event, file.treatment ? file.treatment->column : ""}, factor.name)) {
                throw InputError("", inQuotes(factor.name) +
                                         " already has a role above, so it cannot be a factor. Untick it.");
            }
        }
    }

    void check() {
        QStringList messages;
        summary_->clear();
        try {
            const FilePopulation file = population();
            requireSoundRoles(file);
            summary_->setText(toQt(makeCohort(table_, file).notes).join(' '));
        } catch (const InputError& error) {
            const Problem& problem = error.problems().front();
            messages.append(toQt(problem.place.starts_with("population") ? problem.message : problem.text()));
        }
        problem_->setMessages(messages);
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(messages.isEmpty());
    }

    StudyDocument& document_;
    Table table_;
    FilePopulation start_;
    FieldGrid* form_ = new FieldGrid();
    QComboBox* time_ = nullptr;
    QComboBox* event_ = nullptr;
    QWidget* eventValues_ = new QWidget;
    QComboBox* treatment_ = nullptr;
    QComboBox* control_ = nullptr;
    QComboBox* experimental_ = nullptr;
    QComboBox* sampling_ = nullptr;
    QComboBox* decimal_ = nullptr;
    QTableWidget* factors_ = new QTableWidget;
    QLabel* summary_ = plainLabel();
    ProblemLabel* problem_ = new ProblemLabel({});
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

void openDataDialog(QWidget* parent, StudyDocument& document, Table table, FilePopulation start) {
    auto* dialog = new DataDialog(parent, document, std::move(table), std::move(start));
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

} // namespace

void choosePatientFile(QWidget* parent, StudyDocument& document) {
    chooseFileToOpen(parent, "Load Patients", "Tables (*.csv *.tsv *.txt)", [parent, &document](const QString& path) {
        Table table = readTable(path.toStdString());
        FilePopulation roles = proposeRoles(table);
        openDataDialog(parent, document, std::move(table), std::move(roles));
    });
}

void editPatientColumns(QWidget* parent, StudyDocument& document) {
    attempt(parent, "Could not open the file", [parent, &document] {
        const auto& file = std::get<FilePopulation>(document.study().population);
        openDataDialog(parent, document, readTable(file.file), file);
    });
}

} // namespace evenhand
