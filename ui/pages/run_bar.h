#pragma once

#include "core/engine/simulation.h"

#include <QWidget>

class QLabel;
class QProgressBar;
class QPushButton;

namespace evenhand {

class AdviceWindow;

/// Advice, progress with time left, and Stop.
class RunBar : public QWidget {
    Q_OBJECT

public:
    enum class State { Running, Done, Stopped, Refused };

    RunBar();

    State state() const { return state_; }

    void showStart();
    void showProgress(const Results& results, const Progress& progress);
    void showEnd(const Results* results);
    void showRefusal();
    void showAdvice(const std::vector<Advice>& advice);

signals:
    void stopRequested();
    void resumeRequested();

private:
    void enter(State state, const QString& text);

    State state_ = State::Running;
    AdviceWindow* adviceWindow_;
    QPushButton* adviceButton_;
    QProgressBar* bar_;
    QLabel* status_;
    QPushButton* stop_;
};

} // namespace evenhand
