#include "ui/editor/data_dialog.h"

#include "core/allocation/catalogue.h"
#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/cohort/cluster_rows.h"
#include "core/cohort/cohort_reader.h"
#include "core/cohort/column_roles.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/validation.h"
#include "ui/editor/columns_form.h"
#include "ui/editor/factor_table.h"
#include "ui/editor/form.h"
#include "ui/editor/rows_dialog.h"
#include "ui/widgets/text.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QHBoxLayout>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>
#include <QVBoxLayout>

#include <fmt/format.h>

namespace evenhand {
namespace {

/// A column can be both a covariate and a factor. The factor then needs a name of its own.
FileFactor groupsOf(const FileFactor& column) {
    return {.name = column.name + " group",
            .centre = column.centre,
            .parts = {{.name = column.name,
                       .cuts = column.cuts,
                       .merges = column.merges,
                       .missingIsLevel = column.missingIsLevel}},
            .misrecorded = column.misrecorded};
}

class DataDialog : public QDialog {
public:
    DataDialog(QWidget* parent, StudyDocument& document, std::shared_ptr<const Table> table, FilePopulation start,
               const std::optional<Outcome>& stated, std::string clusterColumn)
        : QDialog(parent), document_(document), table_(std::move(table)), start_(std::move(start)),
          clusterColumn_(std::move(clusterColumn)), columns_(new ColumnsForm(*table_, start_, stated)),
          factors_(new FactorTable(table_, start_.factors, start_.covariates,
                                   [this](const FileFactor& factor) { return levelsOf(factor); })) {
        setWindowTitle(Text::tr("Patients from %1").arg(toQt(fileNameOf(table_->path))));
        if (document.study().clusters) {
            columns_->describeClusters();
        }
        summary_->setObjectName("summary");
        summary_->setWordWrap(true);
        auto* roles = new QVBoxLayout;
        roles->addWidget(columns_);
        roles->addStretch();
        auto* both = new QHBoxLayout;
        both->addLayout(roles);
        both->addSpacing(fontMetrics().height());
        both->addWidget(factors_, 1);
        auto* column = new QVBoxLayout(this);
        column->addLayout(both, 1);
        column->addWidget(summary_);
        column->addWidget(problem_);
        column->addWidget(buttons_);
        buttons_->button(QDialogButtonBox::Ok)->setText(Text::tr("Use These Patients"));
        QPushButton* rows = buttons_->addButton(Text::tr("Rows and Missing Values…"), QDialogButtonBox::ResetRole);
        nameWidget(rows, {Text::tr("Rows and missing values"),
                          Text::tr("See the file, and say where its table starts and ends."), "rows"});
        rows->setAutoDefault(false);
        connect(rows, &QPushButton::clicked, this, &DataDialog::chooseRows);
        connect(columns_, &ColumnsForm::changed, this, &DataDialog::check);
        connect(factors_, &FactorTable::changed, this, &DataDialog::check);
        connect(&checking_, &BackgroundJobs::refused, this,
                [this](const Problems& problems) { showProblem(problems.front()); });
        connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, [this] {
            document_.edit(Text::tr("Patients"), [this](Study& study) {
                if (!clusterColumn_.empty()) {
                    study.clusters->column = clusterColumn_;
                }
                return changePatients(study, population(), outcome());
            });
        });
        resize(QSize(74, 36) * fontMetrics().height());
        check();
    }

private:
    /// Lets the user choose the rows to read. That gives a new table, so this dialog is replaced by a new one.
    void chooseRows() {
        const auto reopen = [this](const std::shared_ptr<const Table>& read, const TableOptions& options) {
            const auto table =
                start_.lookup ? std::make_shared<const Table>(withLookedUpColumns(*read, *start_.lookup, {})) : read;
            const bool hasSameColumns = namesOf(table->columns) == namesOf(table_->columns);
            const FilePopulation roles =
                withTableOptions(hasSameColumns ? population() : proposeRoles(*table), options);
            reject();
            openDataDialog(parentWidget(), document_, table, roles,
                           hasSameColumns ? outcome()
                                          : outcomeForFile(document_.study(), roles, proposeOutcome(*table, roles)),
                           clusterColumn_);
        };
        openRowsDialog(this, table_->path, tableOptionsOf(start_), reopen);
    }

    Names levelsOf(const FileFactor& factor) const {
        FilePopulation file = population();
        file.factors = {factor};
        file.covariates.clear();
        requireSoundRoles(file);
        return makeCohort(*table_, file, outcome()).levelNames.front();
    }
    FilePopulation population() const {
        FilePopulation file = start_;
        columns_->writeTo(file);
        file.factors = factors_->ticked();
        const Names covariates = factors_->covariates();
        if (!sameMembers(covariates, file.covariates)) {
            file.covariates = covariates;
        }
        for (FileFactor& factor : file.factors) {
            if (factor.parts.empty() && contains(covariates, factor.name)) {
                factor = groupsOf(factor);
            }
        }
        file.fingerprint = file.file.starts_with(builtInPrefix) ? "" : table_->fingerprint;
        return file;
    }

    std::optional<Outcome> outcome() const {
        FilePopulation file = start_;
        columns_->writeTo(file);
        std::optional<Outcome> chosen = outcomeForFile(document_.study(), file, columns_->outcomeKind());
        columns_->writeTo(chosen);
        return chosen;
    }

    void requireSoundRoles(const FilePopulation& file) const {
        if (Problems problems = validatePatients(file, outcome()); !problems.empty()) {
            throw InputError(std::move(problems));
        }
        const OutcomeKind* kind = listedKindOf(outcome());
        const bool readsEvent = kind && kind->reads(OutcomeColumn::Event);
        const bool readsResponse = kind && kind->reads(OutcomeColumn::CodedResponse);
        if ((readsEvent || readsResponse) && file.eventValues.empty()) {
            const QString message = readsEvent ? Text::tr("Tick the value of %1 that means the event.")
                                               : Text::tr("Tick the value of %1 that means a response.");
            throw inputError(message.arg(toQt(inQuotes(file.event + file.response))));
        }
        const Names roles{file.time,
                          file.timeFrom,
                          file.event,
                          file.response,
                          file.exposure,
                          file.patient,
                          file.treatment ? file.treatment->column : ""};
        if (const Names taken = inOrderOf(file.covariates, roles); !taken.empty()) {
            throw inputError(Text::tr("%1 already has another role, so it cannot be a covariate. Untick it.")
                                 .arg(toQt(inQuotes(taken.front()))));
        }
        for (const FileFactor& factor : file.factors) {
            for (const FileFactor& column : factor.columns()) {
                if (contains(roles, column.name)) {
                    throw inputError(Text::tr("%1 already has another role, so it cannot be a factor. Untick it.")
                                         .arg(toQt(inQuotes(column.name))));
                }
            }
        }
    }

    void check() {
        checking_.abandon();
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(false);
        try {
            const FilePopulation file = population();
            requireSoundRoles(file);
            checking_.start([this, file, table = table_, wanted = outcome()](const Cancellation&,
                                                                             const BackgroundJobs::Post& post) {
                post([this, file, notes = makeCohort(*table, file, wanted).notes] { showSummary(notes, file); });
            });
        } catch (const InputError& error) {
            showProblem(error.problems().front());
        }
    }

    void showSummary(Names notes, const FilePopulation& file) {
        if (!clusterColumn_.empty()) {
            notes.push_back(Text::tr("%1 names the clusters.").arg(toQt(inQuotes(clusterColumn_))).toStdString());
        }
        for (const Design& design : document_.study().designs) {
            if (file.factors.empty() && !document_.study().recruitment &&
                inOrderOf(design.covariates, file.covariates).empty() &&
                methodOf(design).factorUse == FactorUse::Margins) {
                notes.push_back(Text::tr("With no factor ticked, the design %1 will be removed.")
                                    .arg(toQt(inQuotes(design.name)))
                                    .toStdString());
            }
        }
        if (bringsNewArms(document_.study().population, file) &&
            file.treatment->arms.size() != armNames(document_.study()).size()) {
            notes.push_back(Text::tr("The planned trial will have %1 equal arms too, until you change its ratio.")
                                .arg(file.treatment->arms.size())
                                .toStdString());
        }
        summary_->setText(toQt(notes).join(' '));
        problem_->setMessages({});
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(true);
    }

    void showProblem(const Problem& problem) {
        summary_->clear();
        const bool isOfThisDialog = liesWithin(problem.place, "population") || problem.place == "outcome.categories";
        problem_->setMessages({toQt(isOfThisDialog ? problem.message : problem.text())});
    }

    StudyDocument& document_;
    std::shared_ptr<const Table> table_;
    FilePopulation start_;
    std::string clusterColumn_; ///< Empty: the study's own, if it has clusters.
    ColumnsForm* columns_;
    FactorTable* factors_;
    BackgroundJobs checking_;
    QLabel* summary_ = plainLabel();
    ProblemLabel* problem_ = new ProblemLabel({});
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

} // namespace

void openDataDialog(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                    const FilePopulation& start, const std::optional<Outcome>& outcome,
                    const std::string& clusterColumn) {
    auto* dialog = new DataDialog(parent, document, table, start, outcome, clusterColumn);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}
} // namespace evenhand
