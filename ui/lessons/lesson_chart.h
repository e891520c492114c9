#pragma once

#include "core/tasks/teaching/lesson_run.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

/// The lesson after so many of its trials, which the run must have. With none, it shows the first trial's patients, and
/// hides their marks and the results. A lesson without `one_trial` shows its means over all the run's trials.
Chart lessonChart(const LessonRun& run, size_t trials);

} // namespace evenhand
