#pragma once

#include "core/tasks/teaching/lesson_run.h"
#include "ui/lessons/homework.h"
#include "ui/lessons/lesson_dialogs.h"
#include "ui/views/chart_pane.h"

#include <QVariantAnimation>

class QComboBox;
class QMenu;

namespace evenhand {

class LessonColumn;

/// A question and a prediction, then one trial and many, and then the explanation.
class LessonTab : public ChartPane {
    Q_OBJECT

public:
    LessonTab(QMenu* exportMenu, const QString& stateFolder, size_t threads);

    const ListedLesson& current() const { return lessons_[current_]; }
    std::vector<size_t> positions() const;
    /// Absent until this lesson has been run.
    std::optional<LessonScales> scales() const;

    /// Throws an InputError if the file is not a lesson.
    void openFile(const QString& path);
    /// Its author sees it as a student first will, with no prediction and with the sliders at their starts.
    void openSavedFile(const QString& path);
    void showRun(const LessonRun& run);
    void setStaleReason(const QString& reason) override;
    /// A lesson that is opened in front of a class does not show the lecturer's own prediction.
    void setPresenting(bool presenting);

signals:
    /// The lesson or a control has changed.
    void runWanted();
    void studyChosen(const evenhand::Study& study);

private:
    LessonTab(QMenu* exportMenu, const QString& stateFolder, size_t threads, LessonColumn* column);

    void addChooser();
    void addStepButtons();
    void addHomeworkMenu(size_t threads);

    const Lesson& lesson() const { return *current().lesson; }
    size_t allTrials() const { return static_cast<size_t>(lesson().study.trials); }
    /// The numbers of trials at which Page Down and Page Up stop.
    std::vector<size_t> stops() const;
    /// Both need a run. Fewer are shown than were reached while they are still piling up.
    size_t reachedTrials() const;
    size_t shownTrials() const;

    void open(size_t index);
    void moveTo(size_t trials, bool isExplained);
    void stepForward();
    void stepBack();
    void refresh();
    QString guidance() const;
    void keepWork();

    LessonColumn* column_;
    QComboBox* chooser_;
    QWidgetList runButtons_;
    QWidgetList deskButtons_; ///< They are of no use in front of a class.
    QPushButton* explain_ = nullptr;
    QPushButton* next_ = nullptr;
    QAction* edit_ = nullptr;
    QVariantAnimation piling_; ///< Of the number of trials.
    Homework homework_;
    std::vector<ListedLesson> lessons_;
    size_t current_ = 0;
    size_t trials_ = 0; ///< That were asked for. With none, the first trial's result is still hidden.
    bool isExplained_ = false;
    bool hasSeenResults_ = false;
    bool isAsRestored_ = false; ///< It shows earlier work, and nothing has been done since.
    bool isPresenting_ = false;
    std::optional<LessonRun> run_;
};

} // namespace evenhand
