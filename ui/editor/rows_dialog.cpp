#include "ui/editor/rows_dialog.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/tables/row_preview.h"
#include "ui/editor/form.h"
#include "ui/widgets/background_jobs.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QCheckBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>
#include <QVBoxLayout>

#include <algorithm>

namespace evenhand {
namespace {

/// Each row of the file under its line number, after a cell that says how it is read.
class RowPreviewTable : public QTableWidget {
public:
    explicit RowPreviewTable(const RowPreview& preview) {
        nameWidget(this, {Text::tr("Rows of the file"), {}, "preview"});
        setEditTriggers(NoEditTriggers);
        setSelectionMode(NoSelection);
        horizontalHeader()->hide();
        for (const Record& record : preview.first) {
            addRow(record.line, toQt(record.cells));
        }
        if (preview.rowsBetween > 0) {
            addRow(std::nullopt, {Text::tr("%1 more").arg(preview.rowsBetween)});
        }
        for (const Record& record : preview.last) {
            addRow(record.line, toQt(record.cells));
        }
        resizeColumnsToContents();
        for (int column = 0; column < columnCount(); ++column) {
            setColumnWidth(column,
                           std::clamp(columnWidth(column), 5 * fontMetrics().height(), 12 * fontMetrics().height()));
        }
    }

    /// Marks each row as header, patient or skipped. `table` is null if the rows do not form a table.
    void showRoles(const Table* table) {
        for (int row = 0; row < rowCount(); ++row) {
            const std::optional<std::uint32_t> line = lines_[static_cast<size_t>(row)];
            const bool isKnown = table && line;
            const bool isHeader = isKnown && *line == table->headerLine;
            const bool isSkipped = isKnown && !isHeader && !std::ranges::binary_search(table->lines, *line);
            item(row, 0)->setText(
                !isKnown ? ""
                         : (isHeader ? Text::tr("Header") : (isSkipped ? Text::tr("Skipped") : Text::tr("Patient"))));
            QFont rowFont = font();
            rowFont.setBold(isHeader);
            rowFont.setItalic(isSkipped);
            const QBrush colour = palette().brush(isSkipped ? QPalette::Disabled : QPalette::Active, QPalette::Text);
            for (int column = 0; column < columnCount() && item(row, column); ++column) {
                item(row, column)->setFont(rowFont);
                item(row, column)->setForeground(colour);
            }
        }
    }

private:
    void addRow(std::optional<std::uint32_t> line, QStringList cells) {
        const int row = rowCount();
        cells.prepend("");
        insertRow(row);
        setColumnCount(std::max(columnCount(), static_cast<int>(cells.size())));
        setVerticalHeaderItem(row, new QTableWidgetItem(!line ? "…" : (*line > 0 ? QString::number(*line) : "")));
        for (int column = 0; column < cells.size(); ++column) {
            setItem(row, column, new QTableWidgetItem(cells[column]));
        }
        lines_.push_back(line);
    }

    std::vector<std::optional<std::uint32_t>> lines_;
};

class RowsDialog : public QDialog {
public:
    RowsDialog(QWidget* parent, std::string path, const TableOptions& start, const RowPreview& preview,
               const TableHandler& handler)
        : QDialog(parent), path_(std::move(path)), options_(start), rows_(new RowPreviewTable(preview)) {
        setWindowTitle(Text::tr("Rows of %1").arg(toQt(fileNameOf(path_))));
        auto* grid = new FieldGrid;
        addLineField(*grid, headerRow_,
                     {Text::tr("Header row"), Text::tr("The line that names the columns."), "header_row"},
                     start.headerRow);
        addLineField(*grid, lastRow_,
                     {Text::tr("Last row"),
                      Text::tr("The line of the last patient. No row above it is then taken for a total."), "last_row"},
                     start.lastRow);
        grid->setRowVisible(headerRow_, preview.kind != TableKind::Typed);
        grid->setRowVisible(lastRow_, preview.kind != TableKind::Typed);
        addMissingFields(*grid, preview.kind);
        summary_->setObjectName("rows.summary");
        summary_->setWordWrap(true);
        auto* column = new QVBoxLayout(this);
        column->addLayout(grid);
        column->addWidget(rows_, 1);
        column->addWidget(summary_);
        column->addWidget(problem_);
        column->addWidget(buttons_);
        buttons_->button(QDialogButtonBox::Ok)->setText(Text::tr("Use These Rows"));
        connect(&reading_, &BackgroundJobs::refused, this,
                [this](const Problems& problems) { showProblem(problems.front()); });
        connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, [this, handler] { handler(table_, options_); });
        resize(QSize(52, 36) * fontMetrics().height());
        readAgain();
    }

private:
    void addLineField(FieldGrid& grid, QLineEdit* field, const FieldName& name, std::optional<int> line) {
        nameWidget(field, name);
        field->setPlaceholderText(Text::tr("found automatically"));
        field->setText(line ? QString::number(*line) : "");
        grid.addRow(name.label, field);
        connect(field, &QLineEdit::textChanged, this, &RowsDialog::readAgain);
    }

    void addMissingFields(FieldGrid& grid, TableKind kind) {
        nameWidget(usualMissing_, {Text::tr("Usual missing values"),
                                   Text::tr("Untick this if NA is a code, such as North America."), "usual_missing"});
        usualMissing_->setText(kind == TableKind::Typed
                                   ? Text::tr("Only what the file marks as missing")
                                   : Text::tr("The usual ones: blank, NA, N/A, NULL and the like"));
        usualMissing_->setChecked(!options_.missingValues && options_.missingByColumn.empty());
        nameWidget(missingValues_, {Text::tr("Missing values"),
                                    Text::tr("Separate them with semicolons. For a code of one column, type it as age "
                                             "= 999. A blank is always missing."),
                                    "missing_values"});
        missingValues_->setPlaceholderText(Text::tr("only blank cells; or type values, such as -99, or age = 999"));
        QStringList values = toQt(options_.missingValues.value_or(Names()));
        values.removeAll("");
        for (const auto& [column, codes] : options_.missingByColumn) {
            for (const std::string& code : codes.empty() ? Names{""} : codes) {
                values.append(toQt(column) + " = " + toQt(code));
            }
        }
        missingValues_->setText(values.join("; "));
        grid.addRow(Text::tr("Missing values"), usualMissing_);
        grid.addRow(Text::tr("These instead"), missingValues_);
        connect(usualMissing_, &QCheckBox::toggled, this, &RowsDialog::readAgain);
        connect(missingValues_, &QLineEdit::textChanged, this, &RowsDialog::readAgain);
    }

    static std::optional<int> lineIn(const QLineEdit* field) {
        if (field->text().trimmed().isEmpty()) {
            return std::nullopt;
        }
        const int line = readWholeNumber(field->text());
        if (line < 1) {
            throw inputError(Text::tr("Lines are counted from 1."));
        }
        return line;
    }

    void readOptions() {
        options_.headerRow = lineIn(headerRow_);
        options_.lastRow = lineIn(lastRow_);
        if (options_.lastRow && *options_.lastRow <= options_.headerRow.value_or(1)) {
            throw inputError(Text::tr("The last row must lie below the header."));
        }
        options_.missingValues.reset();
        options_.missingByColumn.clear();
        if (!usualMissing_->isChecked()) {
            readMissingValues();
        }
    }

    void readMissingValues() {
        Names inAllColumns;
        for (const QString& entry : missingValues_->text().split(';')) {
            const QString column = entry.section('=', 0, 0).trimmed();
            if (entry.contains('=') && !column.isEmpty()) {
                options_.missingByColumn[column.toStdString()].push_back(entry.section('=', 1).trimmed().toStdString());
            } else {
                inAllColumns.push_back(entry.trimmed().toStdString());
            }
        }
        if (options_.missingByColumn.empty()) {
            options_.missingValues = inAllColumns;
        } else if (!without(inAllColumns, {""}).empty()) {
            throw inputError(Text::tr("Name the column of every missing value, or of none."));
        }
    }

    void readAgain() {
        reading_.abandon();
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(false);
        missingValues_->setEnabled(!usualMissing_->isChecked());
        try {
            readOptions();
        } catch (const InputError& error) {
            showProblem(error.problems().front());
            return;
        }
        reading_.start([this, path = path_, options = options_](const Cancellation& cancellation,
                                                                const BackgroundJobs::Post& post) {
            post([this, table = sharedTable(path, options, stoppedBy(cancellation))] { showTable(table); });
        });
    }

    void showTable(const std::shared_ptr<const Table>& table) {
        table_ = table;
        rows_->showRoles(table.get());
        summary_->setText(
            Text::tr("The table has %1 and %2. ")
                .arg(toQt(counted(table->rows(), "row")), toQt(counted(table->columns.size(), "column"))) +
            toQt(table->notes).join(' '));
        problem_->setMessages({});
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(true);
    }

    void showProblem(const Problem& problem) {
        rows_->showRoles(nullptr);
        summary_->clear();
        const bool needsPlace = problem.place != path_ && !problem.place.starts_with("population");
        problem_->setMessages({toQt(needsPlace ? problem.text() : problem.message)});
    }

    std::string path_;
    TableOptions options_;
    std::shared_ptr<const Table> table_;
    RowPreviewTable* rows_;
    QLineEdit* headerRow_ = new QLineEdit;
    QLineEdit* lastRow_ = new QLineEdit;
    QCheckBox* usualMissing_ = new QCheckBox;
    QLineEdit* missingValues_ = new QLineEdit;
    BackgroundJobs reading_;
    QLabel* summary_ = plainLabel();
    ProblemLabel* problem_ = new ProblemLabel({});
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

} // namespace

void openRowsDialog(QWidget* parent, const std::string& path, const TableOptions& start, const TableHandler& handler) {
    runWithProgress(parent, Text::tr("Reading %1…").arg(toQt(fileNameOf(path))), Text::tr("Could not open the file"),
                    [=](const Cancellation&, const ReadProgress& progress) -> std::function<void()> {
                        RowPreview preview = previewOf(path, start.sheet, progress);
                        if (preview.first.size() < 2) {
                            // The file has too few rows. This call throws an error that explains it.
                            readTable(path, start, progress);
                        }
                        return [=] {
                            auto* dialog = new RowsDialog(parent, path, start, preview, handler);
                            dialog->setAttribute(Qt::WA_DeleteOnClose);
                            dialog->open();
                        };
                    });
}

} // namespace evenhand
