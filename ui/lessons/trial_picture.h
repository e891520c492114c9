#pragma once

#include "core/tasks/teaching/lesson_run.h"
#include "core/tasks/teaching/single_trial.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

/// The latest trial of each row of a lesson, with a dot for each patient.
class TrialPictures {
public:
    /// With no trials it shows the first one, without its marks. Means are drawn in `meanSeries`, and the arms' series
    /// will start at `firstSeries`.
    TrialPictures(const LessonRun& run, size_t trials, size_t meanSeries, size_t firstSeries);

    void addSeriesTo(Chart& chart) const;
    Panel panelOf(size_t row) const;
    /// Says what the dots and their filling mean.
    QString key() const;

private:
    TrialPicture picture() const;
    bool hasLanes() const;
    Interval readingsWindow() const;
    void placeInHeaps(Panel& panel, const SingleTrial& trial) const;
    void placeInOrder(Panel& panel, const SingleTrial& trial) const;
    void placeByOutcome(Panel& panel, const SingleTrial& trial) const;
    void placeOverTime(Panel& panel, const SingleTrial& trial) const;
    QString countsOf(const SingleTrial& trial) const;
    QString marksKey() const;
    QStringList outcomesKey() const;

    const LessonRun& run_;
    const Plan& plan_; ///< Of the first row.
    QStringList arms_;
    bool showsMarks_;
    size_t meanSeries_;
    size_t firstSeries_;
    std::vector<SingleTrial> trials_; ///< By row.
};

} // namespace evenhand
