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
#include "ui/editor/columns_form.h"
#include "ui/editor/form.h"
#include "ui/editor/table_loading.h"
#include "ui/editor/typed_numbers.h"
#include "ui/text.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>

namespace evenhand {
namespace {

enum FactorTableColumn { NameColumn, ValuesColumn, CutsColumn };

QString describeValues(const Column& column) {
    constexpr size_t mostSorted = 20'000;
    if (column.distinct.size() > mostSorted) {
        return QString("Over %1 values, such as %2").arg(QString::number(mostSorted), toQt(column.distinct.back()));
    }
    const QStringList values = toQt(distinctValuesOf(column));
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
    DataDialog(QWidget* parent, StudyDocument& document, Table table, FilePopulation start,
               std::optional<OutcomeType> type)
        : QDialog(parent), document_(document), table_(std::move(table)), start_(std::move(start)),
          columns_(new ColumnsForm(table_, start_, type)) {
        setWindowTitle("Patients from " + toQt(fileNameOf(table_.path)));
        auto* column = new QVBoxLayout(this);
        column->addWidget(columns_);
        connect(columns_, &ColumnsForm::changed, this, &DataDialog::check);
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
        columns_->writeTo(file);
        file.factors = tickedFactors();
        return file;
    }

    std::optional<Outcome> outcome() const {
        const std::optional<OutcomeType> type = columns_->outcomeType();
        if (type != OutcomeType::Survival) {
            return type ? std::optional(Outcome{*type}) : std::nullopt;
        }
        const std::optional<Outcome>& present = document_.study().outcome;
        FilePopulation file;
        columns_->writeTo(file);
        const auto* old = std::get_if<FilePopulation>(&document_.study().population);
        // Another file may count time in another unit.
        return Outcome{.effectModel =
                           file.sampling == Sampling::Model ? EffectModel::Hazards : EffectModel::TimeScaling,
                       .timing = present && old && old->file == table_.path ? present->timing : Timing()};
    }

    void requireSoundRoles(const FilePopulation& file) const {
        if (Problems problems = validatePatients(file, outcome()); !problems.empty()) {
            throw InputError(std::move(problems));
        }
        if (outcome() && outcome()->type != OutcomeType::Normal && file.eventValues.empty()) {
            throw InputError("", "Tick the value of " + inQuotes(file.event + file.response) + " that means " +
                                     (isSurvival(outcome()) ? "the event." : "a response."));
        }
        for (const FileFactor& factor : file.factors) {
            if (contains({file.time, file.timeFrom, file.event, file.response, file.patient,
                          file.treatment ? file.treatment->column : ""},
                         factor.name)) {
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
            Names notes = makeCohort(table_, file, outcome()).notes;
            for (const Design& design : document_.study().designs) {
                if (file.factors.empty() && methodOf(design).factorUse == FactorUse::Margins) {
                    notes.push_back("With no factor ticked, the design " + inQuotes(design.name) + " will be removed.");
                }
            }
            summary_->setText(toQt(notes).join(' '));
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
    ColumnsForm* columns_;
    QTableWidget* factors_ = new QTableWidget;
    QLabel* summary_ = plainLabel();
    ProblemLabel* problem_ = new ProblemLabel({});
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

void openDataDialog(QWidget* parent, StudyDocument& document, Table table, FilePopulation start,
                    std::optional<OutcomeType> outcome) {
    auto* dialog = new DataDialog(parent, document, std::move(table), std::move(start), outcome);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

} // namespace

void loadPatientFile(QWidget* parent, StudyDocument& document, const QString& path) {
    loadTable(parent, path.toStdString(), "", [parent, &document](Table table, const std::string& sheet) {
        FilePopulation roles = proposeRoles(table);
        roles.sheet = sheet;
        const auto outcome = proposeOutcome(table, roles);
        openDataDialog(parent, document, std::move(table), std::move(roles), outcome);
    });
}

void choosePatientFile(QWidget* parent, StudyDocument& document) {
    chooseFileToOpen(parent, "Load Patients", "Tables (*." + toQt(tableSuffixes()).join(" *.") + ")",
                     [parent, &document](const QString& path) { loadPatientFile(parent, document, path); });
}

void editPatientColumns(QWidget* parent, StudyDocument& document) {
    const auto& file = std::get<FilePopulation>(document.study().population);
    const std::optional<Outcome>& outcome = document.study().outcome;
    loadTable(parent, file.file, file.sheet,
              [parent, &document, file,
               type = outcome ? std::optional(outcome->type) : std::nullopt](Table table, const std::string& sheet) {
                  FilePopulation start = file;
                  start.sheet = sheet;
                  openDataDialog(parent, document, std::move(table), std::move(start), type);
              });
}

} // namespace evenhand
