#pragma once

#include "core/allocation/catalogue.h"
#include "core/base/problem.h"
#include "core/editing/consequences.h"
#include <optional>

/// Changes that touch several parts of a study and must leave them consistent.
namespace evenhand {

class OutcomeKind;

/// Sets the ticked factors, and updates every design and analysis that has `useTicked`.
Consequences tickFactors(Study& study, const Names& factors);

/// Returns the list that receives the ticked factors: the covariates if the test takes them, and otherwise the strata.
Names& tickedListOf(Analysis& analysis);

void setParameter(Design& design, const std::string& key, ParameterValue value);
/// Call this when a list parameter is replaced, because its weights belonged to the items of the old list.
void eraseWeightsOfList(Design& design);
/// As `setRatios`. It also replaces each setting that does not fit the ratio, such as blocks of 4 at 1:2, by the
/// method's usual one.
Consequences changeRatios(Study& study, const std::vector<Ratio>& ratios);

/// A design of that method, suited to the study's ratio, on the ticked factors, with a name and marker of its own.
Design newDesign(const Study& study, const std::string& method);
/// Why the study cannot take a design of that method. The first sentence is short enough for a menu.
std::optional<Problem> whyUnavailable(const Study& study, const std::string& method);
void changeMethod(Study& study, size_t design, const std::string& method);

/// If the real trial refers to the design, renaming updates that reference and removal clears it.
void renameDesign(Study& study, size_t design, const std::string& name);
Consequences removeDesign(Study& study, size_t design);

Analysis newAnalysis(const Study& study, const std::string& test);
Consequences changeTest(Study& study, size_t analysis, const std::string& test);

/// Whether the new patients are those of another real trial, whose arms the study then takes over.
bool bringsNewArms(const Population& before, const Population& now);

/// Replaces the population and the outcome, and adapts the designs, analyses and scenarios to them.
Consequences changePatients(Study& study, Population population, std::optional<Outcome> outcome);

/// Returns an outcome of this listed kind for a study that is about to use `file`, or none for a null kind.
/// It keeps the settings of the current outcome that still apply.
std::optional<Outcome> outcomeForFile(const Study& study, const FilePopulation& file, const OutcomeKind* kind);

/// Takes the example's population. With a model, the study keeps its own outcome and its own centres.
Consequences adoptPatientsOf(Study& study, const Study& example);

/// For a study that states its outcome. Its effects, the scenarios' and the analyses are carried over to the new kind
/// of outcome.
Consequences changeOutcome(Study& study, const OutcomeKind* kind);

/// Sets the sampling of a file population. A survival outcome then uses time scaling for recorded outcomes, and
/// proportional hazards for outcomes from the fitted model.
Consequences changeSampling(Study& study, Sampling sampling);

/// Adds one interim look halfway, with O'Brien-Fleming bounds.
void addStopping(Study& study);

/// Call this after any edit. A reference to a renamed scenario, design or analysis gets the new name. A reference to a
/// removed one is cleared, which selects the default.
Consequences followRenamedItems(const Study& before, Study& study);

} // namespace evenhand
