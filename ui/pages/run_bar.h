#pragma once

#include "core/advice/advice.h"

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

    /// `share` is the completed fraction, from 0 to 1. Without it, the progress bar keeps its value.
    void show(State state, const QString& text, std::optional<double> share = {});
    void showAdvice(const std::vector<Advice>& advice);
    /// Until the next `showAdvice`, the advice may be for an earlier study, so it offers no edit.
    void suspendAdvice();

signals:
    void stopRequested();
    void resumeRequested();
    void adviceChosen(const evenhand::AdvisedEdit& edit);

private:
    State state_ = State::Running;
    AdviceWindow* adviceWindow_;
    QPushButton* adviceButton_;
    QProgressBar* bar_;
    QLabel* status_;
    QPushButton* stop_;
};

} // namespace evenhand
