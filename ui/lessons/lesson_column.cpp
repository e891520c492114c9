#include "ui/lessons/lesson_column.h"

#include "core/base/problem.h"
#include "ui/lessons/glossary_label.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QButtonGroup>
#include <QRadioButton>
#include <QScrollArea>
#include <QSlider>
#include <QVBoxLayout>

namespace evenhand {
namespace {

/// A radio button cannot wrap its own text, so a label does, and passes clicks on.
class PredictionLabel : public QLabel {
public:
    PredictionLabel(const QString& text, QRadioButton* button) : button_(button) {
        setTextFormat(Qt::PlainText);
        setText(text);
        setWordWrap(true);
    }

protected:
    void mousePressEvent(QMouseEvent* /*event*/) override { button_->click(); }

private:
    QRadioButton* button_;
};

} // namespace

LessonColumn::LessonColumn() : page_(new QScrollArea), question_(emboldened(new GlossaryLabel("question"))) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(9, 9, 6, 0);
    column->addWidget(question_); // Outside the part that scrolls, so that it stays in view.
    column->addWidget(page_, 1);
    page_->setBackgroundRole(QPalette::Base);
    page_->setWidgetResizable(true);
    page_->setFrameShape(QFrame::NoFrame);
    page_->setHorizontalScrollBarPolicy(Qt::ScrollBarAlwaysOff);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred); // Its words must not move the chart.
}

void LessonColumn::showLesson(const Lesson& lesson, const std::vector<size_t>& positions,
                              std::optional<size_t> prediction) {
    auto* contents = new QWidget;
    auto* column = new QVBoxLayout(contents);
    column->setContentsMargins({});
    question_->setPlainText(toQt(lesson.question));
    addPredictions(*column, lesson);
    addSliders(*column, lesson, positions);
    text_ = new GlossaryLabel("explanation");
    column->addSpacing(6);
    column->addWidget(text_);
    column->addStretch();
    page_->setWidget(contents);
    if (prediction) {
        predictions_->button(static_cast<int>(*prediction))->setChecked(true);
    }
}

void LessonColumn::addPredictions(QVBoxLayout& column, const Lesson& lesson) {
    choices_ = new QWidget;
    predictions_ = new QButtonGroup(choices_);
    auto* grid = new QGridLayout(choices_);
    grid->setColumnStretch(1, 1);
    for (int row = 0; row < std::ssize(lesson.predictions); ++row) {
        const QString text = toQt(lesson.predictions[static_cast<size_t>(row)]);
        auto* button = new QRadioButton(QString::number(row + 1));
        nameWidget(button, {text, {}, placeOf("predictions", static_cast<size_t>(row))});
        button->setShortcut(QKeySequence(button->text()));
        predictions_->addButton(button, row);
        grid->addWidget(button, row, 0, Qt::AlignTop);
        grid->addWidget(new PredictionLabel(text, button), row, 1);
    }
    column.addWidget(choices_);
    connect(predictions_, &QButtonGroup::idClicked, this, &LessonColumn::predicted);
}

void LessonColumn::addSliders(QVBoxLayout& column, const Lesson& lesson, const std::vector<size_t>& positions) {
    sliders_.clear();
    controls_ = new QWidget;
    column.addWidget(controls_);
    auto* grid = new QGridLayout(controls_);
    grid->setContentsMargins({});
    grid->setColumnStretch(0, 5);
    grid->setColumnStretch(1, 2);
    for (const LessonControl& control : lesson.controls) {
        const int row = static_cast<int>(sliders_.size());
        auto* slider = sliders_.emplace_back(new QSlider(Qt::Horizontal));
        QLabel* label = plainLabel(controlText(control, positions[sliders_.size() - 1]));
        label->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Preferred); // A longer value must not move the slider.
        label->setWordWrap(true);
        nameWidget(slider, {toQt(control.label), {}, "control:" + control.setting});
        slider->setRange(0, static_cast<int>(control.values.size()) - 1);
        slider->setPageStep(1);
        slider->setValue(static_cast<int>(positions[sliders_.size() - 1]));
        connect(slider, &QSlider::valueChanged, label, [label, &control](int position) {
            label->setText(controlText(control, static_cast<size_t>(position)));
        });
        connect(slider, &QSlider::valueChanged, this, &LessonColumn::sliderMoved);
        grid->addWidget(label, row, 0);
        grid->addWidget(slider, row, 1);
    }
}

std::optional<size_t> LessonColumn::prediction() const {
    const int chosen = predictions_->checkedId();
    return chosen < 0 ? std::nullopt : std::optional(static_cast<size_t>(chosen));
}

std::vector<size_t> LessonColumn::positions() const {
    std::vector<size_t> all;
    std::ranges::transform(sliders_, std::back_inserter(all),
                           [](const QSlider* slider) { return static_cast<size_t>(slider->value()); });
    return all;
}

void LessonColumn::showPredictions(bool areShown, bool canChange) {
    choices_->setVisible(areShown);
    for (QAbstractButton* button : predictions_->buttons()) {
        button->setEnabled(canChange || button->isChecked());
    }
}

void LessonColumn::showSliders(bool areShown) {
    controls_->setVisible(areShown);
}

void LessonColumn::setText(const QString& text) {
    if (text != text_->accessibleName()) {
        text_->setPlainText(text);
    }
}

} // namespace evenhand
