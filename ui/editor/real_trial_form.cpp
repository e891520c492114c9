#include "core/allocation/traits.h"
#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/tasks/audit/audit.h"
#include "core/tasks/lists/randomization_list.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/method_menu.h"
#include "ui/editor/patient_files.h"
#include "ui/editor/patients_field.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QComboBox>
#include <QPushButton>
#include <QToolButton>

namespace evenhand {
namespace {

/// The position of the design that the trial used; the number of designs if none is named.
size_t usedDesign(const Study& study) {
    return static_cast<size_t>(std::ranges::find(study.designs, study.realTrial.design, &Design::name) -
                               study.designs.begin());
}

bool namesADesign(const Study& study) {
    return usedDesign(study) < study.designs.size();
}

bool hasNoLog(const Study& study) {
    return !study.realTrial.log;
}

class RealTrialForm : public Form {
public:
    explicit RealTrialForm(StudyDocument& document) : Form(document), layout_(new FieldGrid(this)) {
        addLog();
        showRowIf(layout_, adopt(addPatientsField(document, *layout_, true)), hasNoLog);
        addKeyRow(layout_, "outcome.better", hasNoLog);
        addDesign();
        addIssuedList();
        addKeyRow(layout_, "real_trial.reference_set", hasNoLog);
        addKeyRow(layout_, "real_trial.rerandomizations", [](const Study& study) {
            return hasNoLog(study) && study.realTrial.referenceSet != ReferenceSet::Exact;
        });
        addKeyRow(layout_, "real_trial.recruiter",
                  [](const Study& study) { return hasNoLog(study) && !study.clusters; });
        addKeyRow(layout_, "real_trial.complete_cases", hasNoLog);
        addOtherKeyRows(layout_, "real_trial");
        layout_->addRow(new ProblemLabel({"real_trial", "designs"}));
    }

private:
    /// A row with a file's name, a button to choose it, and one to forget it.
    QWidget* addFileRow(const FieldName& name, const Read<std::string>& path, const std::function<void()>& choose,
                        const StudyDocument::Change& forget) {
        auto* button = new QPushButton;
        button->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        nameWidget(button, name);
        connect(button, &QPushButton::clicked, this, choose);
        QToolButton* remove = removeButton({Text::tr("Remove %1").arg(name.label), {}, name.place + ".remove"}, forget);
        onRefresh([=](const Study& study) {
            button->setText(path(study).empty() ? Text::tr("Load…") : plainButtonText(toQt(fileNameOf(path(study)))));
            remove->setVisible(!path(study).empty());
        });
        auto* row = new QWidget;
        auto* line = new QHBoxLayout(row);
        line->setContentsMargins({});
        line->addWidget(button, 1);
        line->addWidget(remove);
        layout_->addRow(name.label, row);
        layout_->addRow(new ProblemLabel({name.place}));
        return row;
    }

    void addLog() {
        QWidget* row = addFileRow(
            {Text::tr("Allocation log"),
             Text::tr("A running trial's assignments, to audit against the design. It needs no outcomes."),
             "real_trial.log"},
            [](const Study& study) { return study.realTrial.log.value_or(LogFile()).file; },
            [this] { chooseLogFile(window(), document(), [] {}); },
            [](Study& study) {
                study.realTrial.log.reset();
                study.realTrial.issuedList.clear();
            });
        showRowIf(layout_, row, [](const Study& study) { return !hasNoLog(study) || !allocatesAtOnce(study); });
        auto* columns = new QToolButton;
        columns->setText(Text::tr("Columns…"));
        nameWidget(columns, {Text::tr("Columns"), Text::tr("Match the log's columns and values to the study's."),
                             "real_trial.log.columns"});
        connect(columns, &QToolButton::clicked, this, [this] { editLogColumns(window(), document()); });
        static_cast<QHBoxLayout*>(row->layout())->insertWidget(1, columns);
        onRefresh([columns](const Study& study) { columns->setVisible(!hasNoLog(study)); });
    }

    void addIssuedList() {
        const auto choose = [this] {
            chooseFileToOpen(window(), Text::tr("Choose the Issued List"), Text::tr("CSV tables (*.csv)"),
                             [this](const QString& path) {
                                 document().edit(Text::tr("Issued List"), [&path](Study& study) {
                                     study.realTrial.issuedList = path.toStdString();
                                 });
                             });
        };
        QWidget* row = addFileRow(
            {Text::tr("Issued list"), Text::tr("The audit then also compares the log with this list, row by row."),
             "real_trial.list"},
            [](const Study& study) { return study.realTrial.issuedList; }, choose,
            [](Study& study) { study.realTrial.issuedList.clear(); });
        showRowIf(layout_, row, [](const Study& study) {
            const bool hasList = namesADesign(study) && !whyNoList(study.designs[usedDesign(study)]);
            return !study.realTrial.issuedList.empty() || (isOnlyAudited(study) && hasList);
        });
    }

    void addDesign() {
        const FieldName designName = fieldNameOf("real_trial.design");
        QComboBox* box = choiceField(
            designName, [](const Study& study) { return toQt(namesOf(study.designs)) << Text::tr("(not stated)"); },
            [](const Study& study) { return static_cast<int>(usedDesign(study)); },
            [](Study& study, int chosen) {
                study.realTrial.design =
                    chosen < std::ssize(study.designs) ? study.designs[static_cast<size_t>(chosen)].name : "";
            });
        auto* add = new QPushButton(Text::tr("Other"));
        nameWidget(add, {Text::tr("Another method"), Text::tr("Describe a design that the study does not have yet."),
                         "real_trial.add"});
        add->setMenu(methodMenu(add, document(), [this](const std::string& key) {
            document().edit(Text::tr("Add Design"), [&key](Study& study) {
                study.designs.push_back(newDesign(study, key));
                study.realTrial.design = study.designs.back().name;
            });
        }));
        auto* row = new QHBoxLayout;
        row->addWidget(box, 1);
        row->addWidget(add);
        layout_->addRow(designName.label, row);
        layout_->addRow(adopt(new FormList(
            document(),
            [](const Study& study) {
                return namesADesign(study) ? Names{placeOf(study.designs[usedDesign(study)].method, usedDesign(study))}
                                           : Names();
            },
            [this](size_t) { return makeDesignForm(document(), usedDesign(document().study())); })));
        const FieldName ratioName = fieldNameOf("real_trial.ratio");
        layout_->addRow(
            ratioName.label,
            textField(
                ratioName, [](const Study& study) { return toQt(ratioText(realTrialRatio(study))); },
                [](Study& study, const QString& text) { study.realTrial.ratio = readRatios(text).front(); }));
    }

    FieldGrid* layout_;
};

} // namespace

Form* makeRealTrialForm(StudyDocument& document) {
    return new RealTrialForm(document);
}

} // namespace evenhand
