#pragma once

#include "core/tasks/teaching/lesson.h"

#include <QWidget>

class QButtonGroup;
class QScrollArea;
class QSlider;
class QVBoxLayout;

namespace evenhand {

class GlossaryLabel;

/// The words of a lesson beside its chart: the question, the predictions, the sliders, and a hint or the explanation.
class LessonColumn : public QWidget {
    Q_OBJECT

public:
    LessonColumn();

    /// The lesson must outlive its place here.
    void showLesson(const Lesson& lesson, const std::vector<size_t>& positions, std::optional<size_t> prediction);

    std::optional<size_t> prediction() const;
    std::vector<size_t> positions() const;

    void showPredictions(bool areShown, bool canChange);
    void showSliders(bool areShown);
    void setText(const QString& text);

signals:
    void predicted();
    void sliderMoved();

private:
    void addPredictions(QVBoxLayout& column, const Lesson& lesson);
    void addSliders(QVBoxLayout& column, const Lesson& lesson, const std::vector<size_t>& positions);

    QScrollArea* page_;
    GlossaryLabel* question_;
    QWidget* choices_ = nullptr;
    QButtonGroup* predictions_ = nullptr;
    QWidget* controls_ = nullptr;
    std::vector<QSlider*> sliders_;
    GlossaryLabel* text_ = nullptr;
};

} // namespace evenhand
