#pragma once

#include "ui/editor/form.h"

/// The parts of the editor.
namespace evenhand {

/// What a protocol's synopsis states: the patients, the arms, the outcome and the factors.
Form* makeTrialForm(StudyDocument& document);
/// A row for each arm, with its name, its part of the ratio and its patients.
Form* makeArmsForm(StudyDocument& document);
/// The ratios as text, where several can be listed.
Form* makeRatiosField(StudyDocument& document);
/// Adds the outcome, its value in the arms, and the effect. Returns the form, for its owner to refresh.
Form* addEffectFields(StudyDocument& document, FieldGrid& grid);
/// Adds the clusters' sizes, ICC and prognostic variables, which show only in a cluster trial.
Form* addClusterFields(StudyDocument& document, FieldGrid& grid);
Form* makeDesignForm(StudyDocument& document, size_t index);
Form* makeAnalysisForm(StudyDocument& document, size_t index);
/// The outcome's distribution and, for survival, the trial's timing.
Form* makeOutcomeForm(StudyDocument& document);
/// The same without the fields of the trial form.
Form* makeOutcomeDetailsForm(StudyDocument& document);
/// Selection bias and time trends.
Form* makeBiasForm(StudyDocument& document);
Form* makeRecruitmentForm(StudyDocument& document);
Form* makeStoppingForm(StudyDocument& document);
/// The numeric covariates of a model population.
Form* makeCovariatesForm(StudyDocument& document);
/// The data file, and how its trial was randomized.
Form* makeRealTrialForm(StudyDocument& document);
Form* makePatientsForm(StudyDocument& document);
/// The power to reach, the criteria of the design search, and the sweep.
std::vector<Form*> makeDecisionForms(StudyDocument& document);
Form* makeClassroomForm(StudyDocument& document);
/// The rarer settings.
Form* makeSettingsForm(StudyDocument& document);

} // namespace evenhand
