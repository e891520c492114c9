#pragma once

#include "ui/editor/form.h"

namespace evenhand {

/// Adds the choice of patients to a grid, with the data file's notes and problems below it.
/// Returns the form, for its owner to refresh.
Form* addPatientsField(StudyDocument& document, FieldGrid& grid, bool realTrialsOnly);

} // namespace evenhand
