#pragma once

#include "core/tasks/search/error_target.h"
#include "ui/charts/comparison/selection.h"

namespace evenhand {

/// What the Compare page shows. The results may be unfinished, or those of an earlier version of the study.
struct ShownComparison {
    EarlierRun run;
    Selection selection;
};

} // namespace evenhand
