#pragma once

#include "ui/pages/page.h"

class QShowEvent;

namespace evenhand {

class LearnTabs;

/// The teaching page. It has its own small trial, and does not change the user's study.
class LearnPage : public Page {
    Q_OBJECT

public:
    /// A student's answers are kept in `stateFolder`, unless that is empty.
    LearnPage(size_t threads, const QString& stateFolder);

    /// Opens the form. Once the lesson is saved, this page shows it and calls `onShown`.
    void saveAsLesson(const Study& study, const std::function<void()>& onShown);

    void setPresenting(bool presenting) override;
    QString helpTopic() const override;

signals:
    void studyChosen(const evenhand::Study& study);

protected:
    void showEvent(QShowEvent* event) override;

private:
    BackgroundJobs::Job jobFor(const Study& study) override;
    BackgroundJobs::Job lessonJob();
    void showEditorIfNeeded();
    /// The randomization test has its own, smaller number of patients.
    void showTrialSize();
    /// Moves the focus to the current tab, because a text field would take the single-key shortcuts as typing.
    void focusView();

    LearnTabs* learnTabs_;
    size_t threads_;
    bool presenting_ = false;
};

} // namespace evenhand
