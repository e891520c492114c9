#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/editing/factor_edits.h"
#include "core/outcome/catalogue.h"
#include "core/population/covariates.h"
#include "core/tasks/exploration/fitted_population.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/patients_field.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QComboBox>
#include <QPushButton>
#include <QToolButton>

namespace evenhand {
namespace {

/// The form edits at most this many levels. Factors with more, such as centres, are edited in the study file.
constexpr size_t mostEditedLevels = 20;

const ModelFactor& modelFactorAt(const Study& study, size_t factor) {
    return std::get<ModelPopulation>(study.population).factors[factor];
}

ModelFactor& modelFactorAt(Study& study, size_t factor) {
    return std::get<ModelPopulation>(study.population).factors[factor];
}

QString numberAt(const Numbers& numbers, size_t level, double otherwise) {
    return numberText(level < numbers.size() ? numbers[level] : otherwise);
}

class ModelFactorForm : public Form {
public:
    ModelFactorForm(StudyDocument& document, size_t index)
        : Form(document), index_(index), place_(placeOf("population.factors", index)), grid_(new QGridLayout(this)) {
        grid_->setContentsMargins(0, 4, 0, 2);
        grid_->setSpacing(2);
        grid_->setColumnStretch(0, 2);
        grid_->setColumnStretch(1, 1);
        grid_->setColumnStretch(2, 1);
        addHeading();
        const size_t levels = modelFactorAt(document.study(), index).levels.size();
        for (size_t level = 0; level < levels && levels <= mostEditedLevels; ++level) {
            addLevelRow(level);
        }
        if (levels > mostEditedLevels) {
            grid_->addWidget(hintLabel(Text::tr("%1 levels. Edit so many in the study file.").arg(levels)),
                             grid_->rowCount(), 0, 1, 4);
        } else if (!isCut()) {
            grid_->addWidget(actionButton({Text::tr("Add a level"), {}, place_ + ".add"},
                                          [index](Study& study) { addLevel(study, index); }),
                             grid_->rowCount(), 0, Qt::AlignLeft);
        }
        const int row = grid_->rowCount();
        grid_->addWidget(plainLabel(fieldNameOf(place_ + ".misrecorded").label), row, 0, Qt::AlignRight);
        grid_->addWidget(keyField(place_ + ".misrecorded"), row, 1);
        grid_->addWidget(new ProblemLabel({place_}), grid_->rowCount(), 0, 1, 4);
    }

private:
    bool isCut() const { return !modelFactorAt(document().study(), index_).from.empty(); }

    /// The share of a cut factor's level follows from the covariate, so it is shown but not edited.
    QWidget* shareFieldFor(size_t level) {
        if (!isCut()) {
            return weightField(level);
        }
        QLabel* label = plainLabel();
        label->setAlignment(Qt::AlignCenter);
        onRefresh([this, level, label](const Study& study) {
            const Numbers shares = weightsOf(modelFactorAt(study, index_), std::get<ModelPopulation>(study.population));
            label->setText(
                level < shares.size() && shares[level] >= 0 ? QString("%1%").arg(100 * shares[level], 0, 'f', 1) : "");
        });
        return label;
    }

    TextField* weightField(size_t level) {
        return textField(
            {Text::tr("Share"),
             Text::tr("A percentage or a count, as in a paper's baseline table. Only the proportions matter."),
             placeOf(place_ + ".weights", level)},
            [=, this](const Study& study) { return numberAt(modelFactorAt(study, index_).weights, level, 0); },
            [=, this](Study& study, QString text) {
                ModelFactor& factor = modelFactorAt(study, index_);
                factor.weights.resize(factor.levels.size());
                factor.weights[level] = readNumber(text.remove('%'));
            });
    }

    void addHeading() {
        grid_->addWidget(emboldened(textField(
                             {Text::tr("Factor name"), {}, place_ + ".name"},
                             [this](const Study& study) { return toQt(modelFactorAt(study, index_).name); },
                             [this](Study& study, const QString& text) {
                                 return renameFactor(study, index_, text.trimmed().toStdString());
                             })),
                         0, 0);
        QLabel* effect = plainLabel();
        onRefresh([effect](const Study& study) {
            effect->setText(sentenceCase(toQt(outcomeKindOf(study).effectName)).remove(" in means"));
        });
        grid_->addWidget(plainLabel(Text::tr("Share")), 0, 1, Qt::AlignHCenter);
        grid_->addWidget(effect, 0, 2, Qt::AlignHCenter);
        grid_->addWidget(removeButton({Text::tr("Remove Factor"), {}, place_ + ".remove"},
                                      [this](Study& study) { return removeFactor(study, index_); }),
                         0, 3);
    }

    void addLevelRow(size_t level) {
        const int row = grid_->rowCount();
        grid_->addWidget(textField(
                             {Text::tr("Level name"), {}, placeOf(place_ + ".levels", level)},
                             [=, this](const Study& study) { return toQt(modelFactorAt(study, index_).levels[level]); },
                             [=, this](Study& study, const QString& text) {
                                 modelFactorAt(study, index_).levels[level] = text.trimmed().toStdString();
                             }),
                         row, 0);
        grid_->addWidget(shareFieldFor(level), row, 1);
        TextField* effect = textField(
            {Text::tr("Effect of the level"), Text::tr("Against a level that has none, given the other factors."),
             placeOf(place_ + ".effects", level)},
            [=, this](const Study& study) {
                return numberAt(modelFactorAt(study, index_).effects, level, outcomeKindOf(study).noEffect());
            },
            [=, this](Study& study, const QString& text) { setLevelEffect(study, index_, level, readNumber(text)); });
        onRefresh([effect](const Study& study) { effect->setEnabled(study.outcome && !study.clusters); });
        grid_->addWidget(effect, row, 2);
        if (!isCut()) {
            grid_->addWidget(removeButton({Text::tr("Remove Level"), {}, placeOf(place_ + ".remove", level)},
                                          [=, this](Study& study) { removeLevel(study, index_, level); }),
                             row, 3);
        }
    }

    size_t index_;
    std::string place_;
    QGridLayout* grid_;
};

/// The rows of the levels are made again when their number changes. The field of the cuts stays, so typing can go on.
class FactorWithCutsForm : public Form {
public:
    FactorWithCutsForm(StudyDocument& document, size_t index) : Form(document) {
        auto* grid = new FieldGrid(this);
        grid->addRow(adopt(new FormList(
            document,
            [index](const Study& study) {
                const ModelFactor& factor = modelFactorAt(study, index);
                return Names{std::to_string(factor.levels.size()) + (factor.from.empty() ? "" : " cut")};
            },
            [&document, index](size_t) { return new ModelFactorForm(document, index); })));
        TextField* cuts = textField(
            {Text::tr("Cuts"), Text::tr("One or more, such as 55, 65. A value equal to a cut goes to the upper level."),
             placeOf("population.factors", index) + ".cuts"},
            [index](const Study& study) { return numbersText(modelFactorAt(study, index).cuts); },
            [index](Study& study, const QString& text) { setCuts(study, index, readNumbers(text)); });
        grid->addRow(Text::tr("Cuts"), cuts);
        onRefresh([grid, cuts, index](const Study& study) {
            grid->setLabel(cuts, Text::tr("Cut %1 at").arg(toQt(modelFactorAt(study, index).from)));
        });
        showRowIf(grid, cuts, [index](const Study& study) { return !modelFactorAt(study, index).from.empty(); });
    }
};

class ModelForm : public Form {
public:
    explicit ModelForm(StudyDocument& document) : Form(document) {
        auto* grid = new FieldGrid(this);
        grid->addRow(Text::tr("Outcome"), outcomeTypeField());
        grid->addRow(adopt(makeOutcomeForm(document)));
        addKeyRow(grid, "population.correlation");
        grid->addRow(new ProblemLabel({"population.correlation"}));
        grid->addRow(emboldened(plainLabel(Text::tr("Factors"))));
        grid->addRow(adopt(new FormList(
            document, [](const Study& study) { return Names(factorNames(study.population).size()); },
            [&document](size_t index) { return new FactorWithCutsForm(document, index); })));
        grid->addRow(actionButton({Text::tr("Add a factor"), {}, "population.factors.add"}, addFactor));
        grid->addRow(adopt(makeCovariatesForm(document)));
    }
};

class MisrecordingForm : public Form {
public:
    MisrecordingForm(StudyDocument& document, size_t factor) : Form(document) {
        const std::string place = placeOf("population.factors", factor) + ".misrecorded";
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(plainLabel(toQt(factorNames(document.study().population)[factor])), 1);
        row->addWidget(keyField(place), 1);
    }
};

class FileActionsForm : public Form {
public:
    explicit FileActionsForm(StudyDocument& document) : Form(document) {
        auto* fit = new QPushButton(Text::tr("Fit a model to this file"));
        nameWidget(fit,
                   {fit->text(),
                    Text::tr("Replaces the file by a synthetic model of its patients, which can be edited, and shared "
                             "without patient data."),
                    "population.fit"});
        auto* grid = new FieldGrid(this);
        grid->addRow(fit);
        onRefresh([fit](const Study& study) { fit->setVisible(!study.clusters); });
        grid->addRow(emboldened(plainLabel(Text::tr("Chance of a wrongly recorded level"))));
        grid->addRow(adopt(new FormList(
            document, [](const Study& study) { return factorNames(study.population); },
            [&document](size_t factor) { return new MisrecordingForm(document, factor); })));
        grid->addRow(new ProblemLabel({"population.factors[*].misrecorded"}));
        connect(fit, &QPushButton::clicked, this, [this, &document] {
            runWithProgress(window(), Text::tr("Fitting a model…"), Text::tr("Could not fit a model"),
                            [&document, parent = window(), study = document.study()](
                                const Cancellation& cancellation, const ReadProgress&) -> std::function<void()> {
                                return [&document, parent, fitted = fitPopulation(study, cancellation)] {
                                    document.edit(Text::tr("Fit a Model"), [&fitted](Study& changed) {
                                        return changePatients(changed, fitted.population, fitted.outcome);
                                    });
                                    if (!fitted.notes.empty()) {
                                        showMessage(parent, Text::tr("About the Fitted Model"),
                                                    toQt(fitted.notes).join("\n\n"));
                                    }
                                };
                            });
        });
    }
};

class PatientsForm : public Form {
public:
    explicit PatientsForm(StudyDocument& document) : Form(document) {
        auto* grid = new FieldGrid(this);
        adopt(addPatientsField(document, *grid, false));
        const auto isModel = [](const Study& study) {
            return std::holds_alternative<ModelPopulation>(study.population);
        };
        grid->addRow(adopt(new FormList(
            document, [isModel](const Study& study) { return Names{isModel(study) ? "model" : "file"}; },
            [&document, isModel](size_t) -> Form* {
                return isModel(document.study()) ? static_cast<Form*>(new ModelForm(document))
                                                 : new FileActionsForm(document);
            })));
    }
};

} // namespace

Form* makePatientsForm(StudyDocument& document) {
    return new PatientsForm(document);
}

} // namespace evenhand
