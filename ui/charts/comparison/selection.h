#pragma once

#include "core/simulation/plan.h"
#include "ui/charts/drawing/chart.h"

#include <QStringList>

namespace evenhand {

/// What a chart lets the user choose.
enum class Control {
    Scenario,
    Series, ///< The scenario, for a chart that shows all its sizes.
    Analysis,
    TestPair,
    Estimator,
    Balance,
    OneDesign,
    CourseArm,
    Across,
    Up,
    Reference,
    Difference,
    MainTest, ///< An analysis, or its rejection for at least one arm.
    Imbalance,
    Draw, ///< A design whose allocations of the file's clusters are described.
};

struct ControlChoice {
    QString id; ///< It is built from names, so that the choice stays valid when the study is edited.
    QString label;
    size_t index = 0; ///< Of a scenario, a design, or an arm in the course layout.
    MeasureRef measure;
};

/// The user's choices, shared by all tabs.
using Selection = std::map<Control, QString>;

/// The entry of a `Selection` that holds the control's choice.
inline Control selectionKeyOf(Control control) {
    if (control == Control::Series) {
        return Control::Scenario;
    }
    return control == Control::MainTest ? Control::Analysis : control;
}

/// Pairs of analyses that differ only in that the second re-randomizes.
std::vector<std::pair<size_t, size_t>> rerandomizedPairs(const Plan& plan);

/// The key of the bias that charts and reports show: from each analysis's own target, or from the scenario's effect.
std::string_view biasKeyOf(const Plan& plan);

QString labelOf(Control control);
std::vector<ControlChoice> choicesOf(Control control, const Plan& plan);

/// Returns the user's choice if the plan still has it, or else a default. Returns nothing if there are no choices.
std::optional<ControlChoice> chosen(Control control, const Plan& plan, const Selection& selection);

/// A document is about the primary analysis. Of the choices on screen, it takes only the imbalance.
Selection selectionForDocument(const Plan& plan, size_t scenario, const Selection& onScreen);

/// Returns the plan's measures with this key: one for each analysis, factor set, look or stream that has it.
std::vector<MeasureRef> measuresWithKey(const Plan& plan, std::string_view key);

} // namespace evenhand
