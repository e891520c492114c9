#pragma once

#include "ui/report/handover_dialogs.h"
#include "ui/report/trial_choice.h"

namespace evenhand {

/// For a study whose file lists all its units: asks for the design, makes the one draw, and saves it.
void openDrawDialog(const Handover& handover, const OfferedTrial& offered);

} // namespace evenhand
