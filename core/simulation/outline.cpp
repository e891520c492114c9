#include "core/simulation/outline.h"

#include "core/base/problem.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/targets.h"
#include "core/study/keywords.h"
#include <algorithm>
#include <fmt/format.h>

namespace evenhand {

std::string Outline::analysisName(const MeasureRef& ref) const {
    return ref.measure->isOfAnalysis() ? analysisOf(ref).name : "";
}

std::string Outline::overName(const MeasureRef& ref) const {
    switch (ref.measure->scope()) {
    case Scope::BalanceSet:
        return fmt::to_string(fmt::join(balanceNames[ref.index], "+"));
    case Scope::Analysis:
        if (ref.measure->isByLook()) {
            return fractionName(analysisLooks[ref.look].fraction);
        }
        return analyses[ref.index].isPairwise() && !ref.measure->isOfAllArms()
                   ? armNames(study)[analyses[ref.index].arm]
                   : "";
    case Scope::Look:
        return lookName(study.looks[ref.index]);
    case Scope::Stream:
        return keywords::stream[static_cast<size_t>(study.hiddenCovariates.streams[ref.index])];
    case Scope::Covariate:
        return covariateNames(study.population)[ref.index];
    default:
        return {};
    }
}

bool Outline::reports(const MeasureRef& ref) const {
    return std::ranges::find(measures, ref) != measures.end();
}

bool Outline::reportsIn(size_t scenario, const MeasureRef& ref) const {
    const ScenarioPlan& planned = scenarios[scenario];
    const Quantity quantity = ref.measure->quantity;
    if (ref.measure->scope() == Scope::Look) {
        return patientsAtLook(study.looks[ref.index], planned.n) <= planned.n;
    }
    if (quantity == Quantity::SequenceLevel || quantity == Quantity::KeepsLevel) {
        return planned.hasSequenceLevels;
    }
    return ref.measure->summary != Summary::OtherShare || !isNull(scenario, ref.index);
}

bool Outline::isNull(size_t scenario, size_t analysis) const {
    const AnalysisSetup& test = analyses[analysis];
    if (test.margin) {
        const Value& target = scenarios[scenario].targets[analysis];
        return isAtMargin(target, test) || test.direction() * (target.value - *test.margin) < 0;
    }
    return test.isGlobal() ? scenarios[scenario].hasNoEffect : truth(scenario, analysis) == 0;
}

bool Outline::isTypeIError(size_t scenario, const MeasureRef& ref) const {
    if (ref.measure->isOfAllArms()) {
        return std::ranges::all_of(firstIndices(analyses[ref.index].armCount - 1),
                                   [&](size_t arm) { return isNull(scenario, ref.index + arm); });
    }
    return ref.measure->isPower() && isNull(scenario, ref.index);
}

std::optional<size_t> Outline::nullScenarioOf(size_t scenario, const MeasureRef& ref) const {
    if (isTypeIError(scenario, ref)) {
        return scenario;
    }
    const std::optional<size_t> twin = scenarios[scenario].nullScenarios[ref.index];
    return twin && isTypeIError(*twin, ref) ? twin : std::nullopt;
}

Value Outline::referenceOf(size_t scenario, const MeasureRef& ref) const {
    if (ref.measure->quantity != Quantity::Estimate) {
        return exactly(0);
    }
    const bool isTarget = ref.measure->needsTarget() || !analyses[ref.index].scale.isThatOfEffect;
    return isTarget ? scenarios[scenario].targets[ref.index] : exactly(truth(scenario, ref.index));
}

Recording Outline::recordingFor(size_t scenario) const {
    const ScenarioPlan& planned = scenarios[scenario];
    const bool guesses = planned.biases.selection != 0 || planned.hasSequenceLevels ||
                         std::ranges::any_of(analyses, &AnalysisSetup::usesGuess);
    return {planned.ratio, guesses ? std::optional(planned.biases.recruiter) : std::nullopt, centre,
            std::ranges::any_of(analyses, &AnalysisSetup::usesBlock)};
}

std::optional<MeasureRef> Outline::findMeasure(const MeasureName& name) const {
    const auto fits = [](const std::string& wanted, const std::string& own) { return wanted.empty() || wanted == own; };
    const auto found = std::ranges::find_if(measures, [&](const MeasureRef& ref) {
        return fits(name.key, ref.measure->key) && fits(name.analysis, analysisName(ref)) &&
               fits(name.over, overName(ref));
    });
    return found == measures.end() ? std::nullopt : std::optional(*found);
}

MeasureRef Outline::measureNamed(const MeasureName& name, const std::string& place) const {
    if (const auto found = findMeasure(name)) {
        return *found;
    }
    const bool lacksAnalysis = !findMeasure({name.key, name.analysis});
    Names subjects;
    for (const MeasureRef& ref : measures) {
        if (ref.measure->key == name.key) {
            subjects.push_back(lacksAnalysis ? analysisName(ref) : overName(ref));
        }
    }
    const std::string& wanted = lacksAnalysis ? name.analysis : name.over;
    throw InputError(place, subjects.empty() ? "This study does not have that measure. Choose another."
                                             : fmt::format("This study does not have that measure for {}. {}",
                                                           inQuotes(wanted), suggestion(wanted, subjects)));
}

} // namespace evenhand
