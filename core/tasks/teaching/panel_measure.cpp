#include "core/tasks/teaching/panel_measure.h"

#include "core/base/problem.h"
#include "core/measures/balance.h"
#include "core/simulation/trial.h"

namespace evenhand {
namespace {

double levelDifferenceIn(const Plan& plan, size_t design, size_t number, size_t factor) {
    const Cancellation never;
    const Trial trial(plan, 0, number, never);
    const Arms arms = trial.allocationOf(plan.cells[design]).arms;
    const Numbers shares =
        meansByArm(arms, marksOfLastLevel(trial.patients().factors[factor]), plan.scenarios[0].ratio.size());
    return shares.back() - shares.front();
}

} // namespace

Numbers marksOfLastLevel(const FactorColumn& factor) {
    Numbers marks;
    for (const Level level : factor.levels) {
        marks.push_back(level + 1U == factor.levelCount ? 1 : 0);
    }
    return marks;
}

bool PanelMeasure::canPile() const {
    return !ofStudy || isRejection() || ofStudy->measure->summary == Summary::Bias ||
           (ofStudy->measure->summary == Summary::Mean && !ofStudy->measure->isOfFixedUnits());
}

TrialResult PanelMeasure::resultIn(const Plan& plan, size_t design, size_t trial,
                                   std::span<const double> values) const {
    if (!ofStudy) {
        const double difference = levelDifferenceIn(plan, design, trial, factor);
        const double value = dropsSign ? std::abs(difference) : difference;
        return {value, value};
    }
    double value = values[plan.layout.column(*ofStudy)];
    if (isRejection()) {
        const size_t analysis = ofStudy->index;
        const Quantity piled = plan.analyses[analysis].estimates() ? Quantity::Estimate : Quantity::Statistic;
        return {value, values[plan.layout.column(piled, analysis)],
                values[plan.layout.column(Quantity::PValue, analysis)]};
    }
    if (ofStudy->measure->summary == Summary::Bias) {
        value -= plan.referenceOf(0, *ofStudy).value;
    }
    return {scale * value, scale * value};
}

PanelMeasure panelMeasureOf(const LessonPanel& panel, const Outline& outline) {
    PanelMeasure measure;
    if (contains({levelDifferenceKey, levelGapKey}, panel.measure.key)) {
        const Names factors = factorNames(outline.study);
        if (!contains(factors, panel.measure.over)) {
            throw InputError("", R"(Name a factor with "over". )" + suggestion(panel.measure.over, factors));
        }
        measure.factor = factorSetOf({panel.measure.over}, factors).front();
        measure.dropsSign = panel.measure.key == levelGapKey;
    } else {
        measure.ofStudy = outline.measureNamed(panel.measure, "");
    }
    measure.isPercent = !measure.ofStudy || measure.ofStudy->measure->percent;
    if (panel.isPerPatient) {
        if (measure.isPercent) {
            throw InputError("", R"(This measure is a share already. Remove "per_patient".)");
        }
        measure.scale = 1 / static_cast<double>(outline.scenarios[0].n);
        measure.isPercent = true;
    }
    return measure;
}

} // namespace evenhand
