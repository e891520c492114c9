#include "ui/editor/log_dialog.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/tables/column_values.h"
#include "core/tasks/audit/audit.h"
#include "core/tasks/audit/log_matching.h"
#include "ui/editor/study_document.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QScrollArea>
#include <QVBoxLayout>
#include <fmt/format.h>

namespace evenhand {
namespace {

/// It shows only each column's distinct values, in sorted order, so nobody sees a patient's arm.
class LogForm : public QScrollArea {
public:
    LogForm(Study study, std::shared_ptr<const Table> table, LogFile start, PatientSchema planned)
        : study_(std::move(study)), table_(std::move(table)), log_(std::move(start)), planned_(std::move(planned)),
          design_(designToAudit(study_)) {
        setWidgetResizable(true);
        setFrameShape(QFrame::NoFrame);
        setMinimumSize(QSize(28, 22) * fontMetrics().height());
        rebuild({});
    }

    void applyTo(Study& study) const {
        if (design_.empty() || log_.arm.empty()) {
            throw inputError(design_.empty() ? Text::tr("Choose the design that the trial should follow.")
                                             : Text::tr("Choose the column that holds the arm."));
        }
        study.realTrial.design = design_;
        study.realTrial.log = log_;
    }

private:
    using Choose = std::function<void(const std::string&)>;

    /// The rows depend on the design and the columns, so they are made again after each choice.
    void rebuild(const QString& focused) {
        auto* content = new QWidget;
        auto* column = new QVBoxLayout(content);
        column->setContentsMargins({});
        grid_ = new FieldGrid;
        column->addLayout(grid_);
        column->addStretch();
        addChoice({Text::tr("Randomized by"), Text::tr("The design that the trial should follow."), "log.design"},
                  namesOf(study_.designs), Text::tr("(choose)"), design_,
                  [this](const std::string& name) { design_ = name; });
        addColumn(
            {Text::tr("Order of entry"), Text::tr("A running number, or the date of randomization."), "log.order_by"},
            Text::tr("(the file's order)"), log_.orderBy);
        addColumn({Text::tr("Patient"), Text::tr("It is checked for repeated patients."), "log.patient"},
                  Text::tr("(none)"), log_.patient);
        addColumn({Text::tr("Arm"), {}, "log.arm"}, Text::tr("(choose)"), log_.arm);
        if (contains(namesOf(table_->columns), log_.arm)) {
            addValues(
                table_->column(log_.arm, ""), vocabularyOfArms(study_, log_),
                "arm", [this]() -> auto& { return log_.arms; });
        }
        if (contains(namesOf(study_.designs), design_)) {
            addVariables(study_.designs[designNamed(study_, design_, "")]);
        }
        if (QWidget* old = takeWidget()) {
            old->deleteLater(); // One of its boxes is still sending its signal.
        }
        setWidget(content);
        if (auto* field = focused.isEmpty() ? nullptr : content->findChild<QWidget*>(focused)) {
            field->setFocus();
        }
    }

    void addChoice(const FieldName& name, const Names& items, const QString& none, const std::string& present,
                   const Choose& choose, bool changesRows = true) {
        QComboBox* box = compactComboBox(20);
        nameWidget(box, name);
        box->addItems(QStringList{none} + toQt(items));
        box->setCurrentIndex(static_cast<int>(toQt(items).indexOf(toQt(present))) + 1);
        connect(box, &QComboBox::activated, this, [=, this](int index) {
            choose(index == 0 ? "" : items[static_cast<size_t>(index - 1)]);
            if (changesRows) {
                rebuild(box->objectName());
            }
        });
        grid_->addRow(name.label, box);
    }

    void addColumn(const FieldName& name, const QString& none, std::string& role) {
        addChoice(name, namesOf(table_->columns), none, role, [&role](const std::string& column) { role = column; });
    }

    const Column* addVariable(const std::string& variable, const QString& none) {
        if (const auto stated = log_.columns.find(variable); stated != log_.columns.end() && !stated->second.empty() &&
                                                             !contains(namesOf(table_->columns), stated->second)) {
            log_.columns.erase(stated);
        }
        const Column* column = columnOfVariable(*table_, variable, study_, log_);
        addChoice({toQt(variable), {}, "log.columns." + variable}, namesOf(table_->columns), none,
                  column ? column->name : "",
                  [this, variable](const std::string& name) { log_.columns[variable] = name; });
        return column;
    }

    void addVariables(const Design& design) {
        for (const std::string& variable : variablesNeededBy(design)) {
            const Column* column = addVariable(variable, Text::tr("(choose)"));
            const auto factor = std::ranges::find(planned_.factors, variable, &FactorSchema::name);
            if (column && factor != planned_.factors.end()) {
                addValues(
                    *column, vocabularyOf(*factor, study_, log_), variable,
                    [ this, variable ]() -> auto& { return log_.levels[variable]; });
            }
        }
        if (const std::string draw = hiddenDrawOf(study_, design); !draw.empty()) {
            addVariable(draw, Text::tr("(not logged)"));
        }
    }

    /// Adds a row for each value that is not itself one of the study's names.
    void addValues(const Column& column, const Vocabulary& vocabulary, const std::string& subject,
                   const std::function<std::map<std::string, std::string>&()>& meanings) {
        constexpr size_t mostValues = 40;
        const Names values = distinctValuesOf(column);
        if (vocabulary.isOpen || values.size() > std::max(mostValues, vocabulary.names.size())) {
            return;
        }
        for (const std::string& value : values) {
            const std::optional<size_t> meaning = vocabulary.meaningOf(value);
            if (meaning && (meaning == positionOfLevel(vocabulary.names, value) || !vocabulary.cuts.empty())) {
                continue;
            }
            const auto choose = [meanings, value](const std::string& name) { meanings()[value] = name; };
            addChoice({Text::tr("    %1 is").arg(toQt(inQuotes(value))), {}, fmt::format("log.{}.{}", subject, value)},
                      vocabulary.names, Text::tr("(choose)"), meaning ? vocabulary.names[*meaning] : "", choose, false);
        }
    }

    Study study_;
    std::shared_ptr<const Table> table_;
    LogFile log_;
    PatientSchema planned_;
    std::string design_;
    FieldGrid* grid_ = nullptr;
};

} // namespace

void openLogDialog(QWidget* parent, StudyDocument& document, const std::shared_ptr<const Table>& table,
                   const LogFile& start, const PatientSchema& planned, const std::function<void()>& onLoaded) {
    auto* form = new LogForm(document.study(), table, start, planned);
    QLabel* hint = hintLabel(Text::tr("%1 has %2 rows. Match its columns and values to the study's. The audit shows no "
                                      "patient's arm, and the rest of the study stays as it is.")
                                 .arg(toQt(fileNameOf(table->path)), QString::number(table->rows())));
    if (const Ratio ratio = realTrialRatio(document.study()); ratioSum(ratio) == std::ssize(ratio)) {
        hint->setText(
            hint->text() +
            Text::tr(
                " If the log masks the arms, match them in any order: that does not change the audit of the design."));
    }
    openForm(parent, Text::tr("Allocation Log"), {hint, form}, Text::tr("Audit"), [form, &document, onLoaded] {
        document.edit(Text::tr("Allocation Log"), [form](Study& study) { form->applyTo(study); });
        onLoaded();
    });
}

} // namespace evenhand
