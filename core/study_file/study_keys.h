#pragma once

#include "core/study/key_visitor.h"

namespace evenhand {

/// Declares every key of the study to the visitor. The visitor may change the study.
void declareStudyKeys(KeyVisitor& keys, Study& study);

/// The parts of `declareStudyKeys`.
void declarePopulationKeys(KeyVisitor& keys, Study& study);
void declareRecruitmentKeys(KeyVisitor& keys, CentreRecruitment& recruitment, const Study& study);
void declareClusterKeys(KeyVisitor& keys, Clusters& clusters);
void declareDecisionKeys(KeyVisitor& keys, Study& study);
void declareAnalysisKeys(KeyVisitor& keys, Analysis& analysis, const Study& study);
void declareStoppingKeys(KeyVisitor& keys, Stopping& stopping);

Rule rerandomizationsRule();

/// `measure`, `analysis` and `over`. Lesson files use them too.
void declareMeasureName(KeyVisitor& keys, MeasureName& name, Presence ofMeasure = Presence::WrittenIfChanged);

} // namespace evenhand
