#include "ui/editor/patients_field.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/study_file/examples.h"
#include "ui/editor/forms.h"
#include "ui/editor/patient_files.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QHBoxLayout>
#include <QToolButton>

#include <algorithm>

namespace evenhand {
namespace {

QString populationName(const Population& population) {
    if (const auto* file = std::get_if<FilePopulation>(&population)) {
        return toQt(file->name.empty() ? fileNameOf(file->file) : file->name);
    }
    const auto& model = std::get<ModelPopulation>(population);
    return !model.name.empty() ? toQt(model.name)
                               : (model.factors.empty() && model.covariates.empty() ? Text::tr("No factors")
                                                                                    : Text::tr("Model (synthetic)"));
}

/// Returns one example study for each distinct built-in population.
std::vector<Study> builtInPatients() {
    std::vector<Study> studies;
    for (const std::string& name : exampleNames()) {
        Study example = loadExample(name);
        const auto same = [&](const Study& other) {
            return populationName(other.population) == populationName(example.population);
        };
        const auto* model = std::get_if<ModelPopulation>(&example.population);
        const bool isOnlyForItsExample =
            model && model->name.empty() && !(model->factors.empty() && model->covariates.empty());
        if (!isOnlyForItsExample && !example.clusters && std::ranges::none_of(studies, same)) {
            studies.push_back(std::move(example));
        }
    }
    return studies;
}

class PatientsField : public Form {
public:
    PatientsField(StudyDocument& document, FieldGrid& grid, bool realTrialsOnly)
        : Form(document), allBuiltIn_(builtInPatients()) {
        std::erase_if(allBuiltIn_, [realTrialsOnly](const Study& example) {
            return realTrialsOnly && std::holds_alternative<ModelPopulation>(example.population);
        });
        QComboBox* box = compactComboBox(14);
        nameWidget(box, {Text::tr("Patients"), Text::tr("Who enters the simulated trials."), "population"});
        auto* columns = new QToolButton;
        columns->setText(Text::tr("Columns…"));
        nameWidget(columns, {Text::tr("Columns"), Text::tr("Say what the columns of the data file mean."),
                             "population.columns"});
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(box, 1);
        row->addWidget(columns);

        onRefresh([this, box, columns](const Study& study) {
            builtIn_ = study.clusters ? std::vector<Study>() : allBuiltIn_; // They describe patients.
            QStringList names;
            for (const Study& example : builtIn_) {
                names.append(populationName(example.population));
            }
            const auto current = std::ranges::find(builtIn_, study.population, &Study::population) - builtIn_.begin();
            if (current == std::ssize(builtIn_)) {
                const QString name = populationName(study.population);
                const auto* model = std::get_if<ModelPopulation>(&study.population);
                if (model && model->name.empty()) {
                    names.append(Text::tr("Synthetic, as stated here"));
                } else {
                    names.append(names.contains(name) ? Text::tr("%1, changed").arg(name) : name);
                }
            }
            box->clear();
            box->addItems(names << Text::tr("Load your own file…"));
            box->setCurrentIndex(static_cast<int>(current));
            columns->setVisible(std::holds_alternative<FilePopulation>(study.population));
        });
        onRefresh([this, &grid, realTrialsOnly](const Study& study) {
            const QString source = study.clusters ? Text::tr("Source") : Text::tr("Patients");
            grid.setLabel(this, realTrialsOnly ? Text::tr("Trial") : source);
        });
        connect(box, &QComboBox::activated, this, [this, box](int index) {
            if (index < std::ssize(builtIn_)) {
                const Study& example = builtIn_[static_cast<size_t>(index)];
                this->document().edit(Text::tr("Patients"),
                                      [&](Study& study) { return adoptPatientsOf(study, example); });
            } else if (index == box->count() - 1) {
                refresh();
                choosePatientFile(window(), this->document());
            }
        });
        connect(columns, &QToolButton::clicked, this, [this] { editPatientColumns(window(), this->document()); });
    }

private:
    std::vector<Study> allBuiltIn_;
    std::vector<Study> builtIn_; ///< Those that the study can take.
};

} // namespace
Form* addPatientsField(StudyDocument& document, FieldGrid& grid, bool realTrialsOnly) {
    auto* field = new PatientsField(document, grid, realTrialsOnly);
    grid.addRow(realTrialsOnly ? Text::tr("Trial") : Text::tr("Patients"), field);
    QLabel* notes = hintLabel();
    notes->setObjectName("population.notes");
    notes->hide();
    grid.addRow(notes);
    grid.addRow(new ProblemLabel({"", "population"}));
    return field;
}

} // namespace evenhand
