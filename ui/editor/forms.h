#pragma once

#include "ui/editor/form.h"

/// The parts of the editor, from top to bottom.
namespace evenhand {

/// Patients, factors, sample sizes, effect and ratio.
Form* makeTrialForm(StudyDocument& document);
Form* makeDesignForm(StudyDocument& document, size_t index);
Form* makeAnalysisForm(StudyDocument& document, size_t index);
/// The rarer settings.
Form* makeSettingsForm(StudyDocument& document);

/// What each way of sampling a data file is called, in the order of `Sampling`.
QStringList samplingLabels();
QString samplingHelp();

} // namespace evenhand
