#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/simulation/reduced_study.h"
#include "core/study_file/study_file.h"
#include "core/tasks/search/settings.h"
#include "core/tasks/teaching/lesson_draft.h"
#include "core/tasks/teaching/panel_measure.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/lessons/lesson_dialogs.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"

#include <QButtonGroup>
#include <QCheckBox>
#include <QComboBox>
#include <QDialog>
#include <QLineEdit>
#include <QPlainTextEdit>
#include <QRadioButton>
#include <QScopedValueRollback>

namespace evenhand {
namespace {

constexpr size_t slidersInForm = 2;

std::string typedText(const QString& text) {
    return text.trimmed().toStdString();
}

class LessonForm : public QWidget {
public:
    explicit LessonForm(const Study& study) : study_(study), grid_(new FieldGrid(this)) {
        setMinimumWidth(44 * fontMetrics().height());
        title_ = new QLineEdit(toQt(study.title));
        addField({Text::tr("Title"), {}, "title"}, title_);
        question_ = addTextBox(
            {Text::tr("Question"), Text::tr("What the class predicts before it sees the results"), "question"});
        addPredictions();
        explanation_ = addTextBox(
            {Text::tr("Explanation"), Text::tr("What the class reads at the end, beside the results"), "explanation"});
        addDesigns();
        addScenarios();
        for (size_t index = 0; index < measures_.size(); ++index) {
            measures_[index] = compactComboBox(30);
            addField({index == 0 ? Text::tr("Result") : Text::tr("Second result"),
                      Text::tr("Each trial adds this result to a pile."), placeOf("results", index)},
                     measures_[index]);
        }
        for (size_t index = 0; index < slidersInForm; ++index) {
            addSlider(index);
        }
        grid_->addRow(startsHint_);
        offerChoices();
    }

    /// Takes all that the form can show of a lesson.
    void fillFrom(const Lesson& lesson) {
        scenario_->setCurrentText(toQt(lesson.study.scenarios[0].name));
        offerChoices();
        title_->setText(toQt(lesson.title));
        question_->setPlainText(toQt(lesson.question));
        for (size_t index = 0; index < lesson.predictions.size(); ++index) {
            predictions_[index]->setText(toQt(lesson.predictions[index]));
        }
        answer_.button(static_cast<int>(lesson.answer))->setChecked(true);
        QString explanation;
        for (const LessonPassage& passage : lesson.explanation) {
            for (const auto& [words, value] : passage.text) {
                explanation += toQt(words) + (value ? "…" : "");
            }
        }
        explanation_->setPlainText(explanation);
        for (size_t design = 0; design < designs_.size(); ++design) {
            designs_[design]->setChecked(contains(namesOf(lesson.study.designs), study_.designs[design].name));
        }
        for (size_t index = 0; index < measures_.size(); ++index) {
            const auto found = index < lesson.panels.size()
                                   ? std::ranges::find(panels_, lesson.panels[index].measure, &LessonPanel::measure)
                                   : panels_.end();
            measures_[index]->setCurrentIndex(
                std::max(measures_[index]->findData(static_cast<int>(found - panels_.begin())), 0));
        }
        for (size_t index = 0; index < std::min(slidersInForm, lesson.controls.size()); ++index) {
            const SliderFields& slider = sliders_[index];
            slider.setting->setCurrentIndex(
                std::max(slider.setting->findData(toQt(lesson.controls[index].setting)), 0));
            slider.show(lesson.controls[index]);
        }
    }

    LessonDraft draft() const {
        LessonDraft draft{.title = typedText(title_->text()),
                          .question = typedText(question_->toPlainText()),
                          .scenario = scenario_->currentText().toStdString(),
                          .explanation = typedText(explanation_->toPlainText())};
        for (size_t index = 0; index < predictions_.size(); ++index) {
            if (const std::string text = typedText(predictions_[index]->text()); !text.empty()) {
                draft.predictions.push_back(text);
                draft.answer = std::cmp_equal(index, answer_.checkedId()) ? text : draft.answer;
            }
        }
        for (size_t design = 0; design < designs_.size(); ++design) {
            if (designs_[design]->isChecked()) {
                draft.designs.push_back(study_.designs[design].name);
            }
        }
        for (const QComboBox* box : measures_) {
            if (box->currentData().isValid()) {
                draft.panels.push_back(panels_[box->currentData().toUInt()]);
            }
        }
        // Two tests would otherwise have the same title.
        if (draft.panels.size() == 2 && draft.panels[0].title == draft.panels[1].title) {
            for (LessonPanel& panel : draft.panels) {
                panel.title = panel.name;
            }
        }
        for (const SliderFields& slider : sliders_) {
            if (!slider.key().empty()) {
                draft.controls.push_back(slider.control());
            }
        }
        return draft;
    }

private:
    struct SliderFields {
        QComboBox* setting;
        QLineEdit* values;
        QLineEdit* start;

        /// Empty if there is no slider.
        std::string key() const { return setting->currentData().toString().toStdString(); }

        LessonControl control() const {
            return controlStartingAt({key(), setting->currentText().toStdString(), readNumbersOrRange(values->text())},
                                     readNumber(start->text()));
        }

        void show(const LessonControl& control) const {
            values->setText(numbersText(control.values));
            start->setText(control.values.empty() ? QString() : numberText(control.values[control.start]));
        }
    };

    void addField(const FieldName& name, QWidget* field) {
        nameWidget(field, name);
        grid_->addRow(name.label, field);
    }

    QPlainTextEdit* addTextBox(const FieldName& name) {
        auto* box = new QPlainTextEdit;
        box->setPlaceholderText(name.help);
        box->setTabChangesFocus(true);
        box->setFixedHeight(5 * fontMetrics().height());
        addField(name, box);
        return box;
    }

    void addPredictions() {
        for (size_t index = 0; index < predictions_.size(); ++index) {
            const QString label = Text::tr("Prediction %1").arg(index + 1);
            predictions_[index] = new QLineEdit;
            predictions_[index]->setPlaceholderText(index < 2 ? Text::tr("A possible answer") : Text::tr("Optional"));
            nameWidget(predictions_[index], {label, {}, placeOf("predictions", index)});
            auto* isRight = new QRadioButton(Text::tr("Right"));
            isRight->setObjectName(toQt(placeOf("answer", index)));
            answer_.addButton(isRight, static_cast<int>(index));
            auto* row = new QHBoxLayout;
            row->setSpacing(6);
            row->addWidget(predictions_[index], 1);
            row->addWidget(isRight);
            grid_->addRow(label, row);
        }
    }

    void addDesigns() {
        auto* boxes = new QWidget;
        auto* flow = new FlowLayout;
        boxes->setLayout(flow);
        for (const Design& design : study_.designs) {
            auto* box = new QCheckBox(plainButtonText(toQt(design.name)));
            box->setObjectName(toQt(placeOf("designs", designs_.size())));
            box->setChecked(designs_.size() < lesson_limits::rows);
            flow->addWidget(designs_.emplace_back(box));
        }
        grid_->addRow(Text::tr("Designs"), boxes);
    }

    void addScenarios() {
        scenario_ = compactComboBox(30);
        scenario_->addItems(toQt(namesOf(study_.scenarios)));
        addField({Text::tr("Scenario"), {}, "scenario"}, scenario_);
        grid_->setRowVisible(scenario_, study_.scenarios.size() > 1);
        connect(scenario_, &QComboBox::activated, this, &LessonForm::offerChoices);
    }

    void addSlider(size_t index) {
        const QString label = index == 0 ? Text::tr("Slider") : Text::tr("Second slider");
        const SliderFields slider =
            sliders_.emplace_back(SliderFields{compactComboBox(24), new QLineEdit, withDigits(6, new QLineEdit)});
        nameWidget(slider.setting,
                   {label, Text::tr("A setting that the class can change."), placeOf("sliders", index)});
        nameWidget(slider.values, {Text::tr("Values"), Text::tr("The slider's values, in increasing order."),
                                   placeOf("values", index)});
        nameWidget(slider.start, {Text::tr("Starts at"), {}, placeOf("starts", index)});
        connect(slider.start, &QLineEdit::textChanged, this, &LessonForm::showStartsHint);
        connect(slider.setting, &QComboBox::currentIndexChanged, this, [this, slider] {
            slider.values->setEnabled(!slider.key().empty());
            slider.start->setEnabled(!slider.key().empty());
            if (!isOffering_) {
                slider.show(slider.key().empty() ? LessonControl() : usualControlOf(entryOf(settings_, slider.key())));
                showStartsHint();
            }
        });
        auto* row = new QHBoxLayout;
        row->setSpacing(6);
        row->addWidget(slider.setting);
        row->addWidget(slider.values, 1);
        row->addWidget(quietLabel(Text::tr("starts at")));
        row->addWidget(slider.start);
        grid_->addRow(label, row);
    }

    /// A lecturer may have copied a number from Compare into the explanation.
    void showStartsHint() {
        QStringList changed;
        for (const SliderFields& slider : sliders_) {
            try {
                if (!slider.key().empty() && !isOwnValueOf(single_, slider.key(), readNumber(slider.start->text()))) {
                    changed.append(Text::tr("“%1”").arg(slider.setting->currentText()));
                }
            } catch (const InputError&) {
                // Saving says what is wrong with the number.
            }
        }
        startsHint_->setText(
            changed.isEmpty()
                ? QString()
                : Text::tr("The lesson's results will differ from those on Compare, because it changes %1.")
                      .arg(inWords(changed)));
    }

    /// The results and the settings depend on the scenario. What was chosen stays chosen, if it is still there.
    void offerChoices() {
        const QScopedValueRollback offering(isOffering_, true);
        single_ = onlyScenario(study_, scenario_->currentText().toStdString(), "");
        const Outline outline = outlineOf(single_);
        const std::vector<MeasureRef> offered = measuresForLessons(outline);
        panels_.clear();
        for (const MeasureRef& ref : offered) {
            panels_.push_back(
                {measureSubject(outline, ref).toStdString(),
                 (ref.measure->isPower() ? Text::tr("Effect found") : plainNameOf(outline, ref)).toStdString(),
                 outline.nameOf(ref)});
        }
        for (QComboBox* box : measures_) {
            const int chosen = std::max(box->currentIndex(), 0);
            box->clear();
            if (box != measures_.front()) {
                box->addItem(Text::tr("None"));
            }
            for (size_t index = 0; index < offered.size(); ++index) {
                const MeasureRef& ref = offered[index];
                box->addItem(ref.measure->isPower() ? measureLabel(outline, 0, ref) : plainNameOf(outline, ref),
                             static_cast<int>(index));
            }
            box->setCurrentIndex(std::min(chosen, box->count() - 1));
        }
        settings_ = settingsOf(single_, single_.scenarios[0]);
        for (const SliderFields& slider : sliders_) {
            const QVariant chosen = slider.setting->currentData();
            slider.setting->clear();
            slider.setting->addItem(Text::tr("None"));
            for (const Setting& setting : settings_) {
                if (setting.usualValues.size() > 1) {
                    slider.setting->addItem(toQt(setting.label), toQt(setting.key));
                }
            }
            slider.setting->setCurrentIndex(std::max(slider.setting->findData(chosen), 0));
        }
        showStartsHint();
    }

    Study study_;
    Study single_; ///< With only the chosen scenario.
    QLabel* startsHint_ = emboldened(hintLabel());
    FieldGrid* grid_;
    QLineEdit* title_;
    QPlainTextEdit* question_;
    std::array<QLineEdit*, lesson_limits::predictions> predictions_{};
    QButtonGroup answer_;
    QPlainTextEdit* explanation_;
    std::vector<QCheckBox*> designs_;
    QComboBox* scenario_ = nullptr;
    std::array<QComboBox*, lesson_limits::pilesInRow> measures_{};
    std::vector<SliderFields> sliders_;
    std::vector<LessonPanel> panels_; ///< Those on offer.
    std::vector<Setting> settings_;
    bool isOffering_ = false;
};

bool isMadeFrom(const Lesson& lesson, const Study& study) {
    return identityOfPatients(lesson.study) == identityOfPatients(study) &&
           without(namesOf(lesson.study.designs), namesOf(study.designs)).empty();
}

QString handingOutHint(const Study& study) {
    const auto* population = std::get_if<FilePopulation>(&study.population);
    return population && !population->file.starts_with("builtin:")
               ? Text::tr("The lesson opens on the Learn page. Students will need its file and the study's data file, "
                          "so check that they may see those patients.")
               : Text::tr("The lesson opens on the Learn page, where you can try it. Students need only its file.");
}

} // namespace

void openSaveLessonDialog(QWidget* parent, const Study& stated, const ListedLesson* earlier,
                          const PathHandler& onSaved) {
    if (!attempt(parent, Text::tr("Correct the study first"), [&stated] { outlineOf(stated); })) {
        return;
    }
    const Study study = withScenarioOfNoEffect(stated);
    auto* form = new LessonForm(study);
    QString earlierPath;
    QString hint = handingOutHint(study);
    if (earlier && isMadeFrom(*earlier->lesson, study)) {
        hint += Text::tr(" Saving keeps only what this form shows.");
        form->fillFrom(*earlier->lesson);
        earlierPath = earlier->path;
    }
    // The form stays open until the file is written, so that its words survive a cancelled or failed save.
    openFormUntilClosed(
        parent, Text::tr("Save as a Lesson"), {form, hintLabel(hint)}, Text::tr("Save…"), [=](QDialog* dialog) {
            const LessonDraft draft = form->draft();
            lessonJson(draft, study, ""); // Its faults come before the question of a file name.
            chooseFileToSave(dialog, Text::tr("Save Lesson"), Text::tr("Evenhand lessons (*.json)"),
                             earlierPath.isEmpty() ? fileStem("lesson " + toQt(draft.title)) + ".json" : earlierPath,
                             [=](const QString& path) {
                                 writeFile(path.toStdString(), lessonJson(draft, study, folderOf(path.toStdString())));
                                 dialog->accept();
                                 onSaved(path);
                             });
        });
}

} // namespace evenhand
