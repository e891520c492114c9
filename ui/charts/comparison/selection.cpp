#include "ui/charts/comparison/selection.h"

#include "core/base/translation.h"
#include "core/editing/scenario_grid.h"
#include "core/simulation/results.h"
#include "ui/widgets/text.h"

#include "core/allocation/catalogue.h"
#include "core/simulation/verdict.h"
#include "ui/charts/comparison/size_series.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/words/measure_words.h"
#include <algorithm>
#include <tuple>

namespace evenhand {
namespace {

ControlChoice choiceFor(const Plan& plan, const MeasureRef& measure, const QString& label) {
    return {toQt(measure.measure->key) + "\n" + measureSubject(plan, measure), label, 0, measure};
}

std::vector<ControlChoice> subjectsOf(const Plan& plan, std::string_view key) {
    std::vector<ControlChoice> choices;
    for (const MeasureRef& measure : measuresWithKey(plan, key)) {
        choices.push_back(choiceFor(plan, measure, measureSubject(plan, measure)));
    }
    return choices;
}

/// The added null scenarios are left out. The charts of the type I error use them without being asked.
std::vector<ControlChoice> statedScenarios(const Plan& plan) {
    std::vector<ControlChoice> choices;
    for (size_t index = 0; index < plan.scenarios.size() && !plan.scenarios[index].isAdded; ++index) {
        const Scenario& scenario = plan.study.scenarios[index];
        choices.push_back(
            {QString("%1\n%2").arg(QString::number(scenario.n), toQt(scenario.name)), toQt(scenario.name), index});
    }
    return choices;
}

/// Each series is chosen by its middle scenario.
std::vector<ControlChoice> seriesOfSizes(const Plan& plan) {
    const std::vector<ControlChoice> scenarios = statedScenarios(plan);
    std::vector<ControlChoice> choices;
    for (const SizeSeries& series : sizeSeriesOf(plan)) {
        choices.push_back(scenarios[series[(series.size() - 1) / 2]]);
        if (series.size() > 1) {
            choices.back().label = sentenceCase(describeSeries(plan, series));
        }
    }
    return choices;
}

std::vector<ControlChoice> mainTests(const Plan& plan) {
    std::vector<ControlChoice> choices = subjectsOf(plan, measure_keys::anyRejection);
    for (ControlChoice& choice : choices) {
        choice.label = Text::tr("%1, any arm").arg(choice.label);
    }
    std::ranges::move(subjectsOf(plan, measure_keys::rejection), std::back_inserter(choices));
    return choices;
}

std::vector<ControlChoice> imbalances(const Plan& plan) {
    std::vector<ControlChoice> choices;
    for (const MeasureRef& measure : imbalancesToJudge(plan)) {
        QString label = Text::tr("in %1").arg(whatIsBalanced(plan, measure));
        if (measure.measure->key == measure_keys::imbalance) {
            label = Text::tr("overall");
        } else if (measure.measure->key == measure_keys::stratumImbalance) {
            label = Text::tr("in %1").arg(measureSubject(plan, measure));
        }
        choices.push_back(choiceFor(plan, measure, label));
    }
    return choices;
}

/// The constrained ones come first, because theirs is the draw that needs a check.
std::vector<ControlChoice> drawnDesigns(const Plan& plan) {
    std::vector<ControlChoice> choices = choicesOf(Control::Reference, plan);
    std::ranges::stable_partition(
        choices, [&plan](const ControlChoice& one) { return methodOf(plan.study.designs[one.index]).takesMeanLimits; });
    return choices;
}

/// Returns the first scenario with the sample size last chosen, or else with the middle size. Adding a hazard ratio
/// renames the scenarios, and this keeps the displayed size the same.
size_t usualScenario(const Study& study, const QString& lastChosen) {
    const std::vector<int> sizes = gridOf(study).sizes;
    const int last = lastChosen.section('\n', 0, 0).toInt();
    const int n = std::ranges::count(sizes, last) > 0 ? last : sizes[(sizes.size() - 1) / 2];
    return static_cast<size_t>(std::ranges::find(study.scenarios, n, &Scenario::n) - study.scenarios.begin());
}

} // namespace

std::vector<std::pair<size_t, size_t>> rerandomizedPairs(const Plan& plan) {
    std::vector<std::pair<size_t, size_t>> pairs;
    const std::vector<AnalysisSetup>& all = plan.analyses;
    const auto optionsOf = [](const Analysis& one) {
        return std::tie(one.test, one.alpha, one.sides, one.ties, one.levels, one.margin, one.statistic, one.allArms,
                        one.multiplicity, one.contrast, one.cluster);
    };
    for (size_t second = 0; second < all.size(); ++second) {
        const Analysis& other = plan.study.analyses[all[second].index];
        const auto first = std::ranges::find_if(all, [&](const AnalysisSetup& setup) {
            const Analysis& one = plan.study.analyses[setup.index];
            return other.rerandomizations && !one.rerandomizations && setup.arm == all[second].arm &&
                   sameMembers(one.strata, other.strata) && sameMembers(one.covariates, other.covariates) &&
                   optionsOf(one) == optionsOf(other);
        });
        if (first != all.end()) {
            pairs.emplace_back(first - all.begin(), second);
        }
    }
    return pairs;
}

std::string_view biasKeyOf(const Plan& plan) {
    const bool usesTargets =
        plan.study.biasAgainst == BiasAgainst::Target && plan.findMeasure({measure_keys::biasFromTarget});
    return usesTargets ? measure_keys::biasFromTarget : measure_keys::bias;
}

QString labelOf(Control control) {
    static const std::map<Control, QString> labels{
        {Control::Scenario, Text::tr("Scenario")},
        {Control::MainTest, Text::tr("Analysis")},
        {Control::Imbalance, Text::tr("Imbalance")},
        {Control::Analysis, Text::tr("Analysis")},
        {Control::Estimator, Text::tr("Analysis")},
        {Control::Series, Text::tr("Scenario")},
        {Control::Balance, Text::tr("Balance")},
        {Control::Across, Text::tr("Across")},
        {Control::Up, Text::tr("Up")},
        {Control::TestPair, Text::tr("Test")},
        {Control::OneDesign, Text::tr("Design")},
        {Control::Draw, Text::tr("Design")},
        {Control::CourseArm, Text::tr("Arm")},
        {Control::Reference, Text::tr("Against")},
        {Control::Difference, Text::tr("Measure")},
    };
    return labels.at(control);
}

std::vector<ControlChoice> choicesOf(Control control, const Plan& plan) {
    std::vector<ControlChoice> choices;
    switch (control) {
    case Control::Scenario:
        return statedScenarios(plan);
    case Control::Series:
        return seriesOfSizes(plan);
    case Control::OneDesign:
        choices.push_back({"", Text::tr("All"), plan.study.designs.size()});
        for (const Design& design : plan.study.designs) {
            choices.push_back({toQt(design.name), toQt(design.name), choices.size() - 1});
        }
        break;
    case Control::Draw:
        return drawnDesigns(plan);
    case Control::Reference:
        choices = choicesOf(Control::OneDesign, plan);
        choices.erase(choices.begin());
        break;
    case Control::Difference:
        choices = choicesOf(Control::Across, plan);
        std::erase_if(choices,
                      [](const ControlChoice& choice) { return !Results::hasDifferences(*choice.measure.measure); });
        break;
    case Control::CourseArm:
        for (const Arm arm : plan.scenarios.front().course.arms()) {
            const QString name = toQt(armNames(plan.study)[arm]);
            choices.push_back({name, name, choices.size()});
        }
        break;
    case Control::Analysis:
        return subjectsOf(plan, measure_keys::rejection);
    case Control::MainTest:
        return mainTests(plan);
    case Control::Imbalance:
        return imbalances(plan);
    case Control::TestPair:
        choices.push_back({"all", Text::tr("All")});
        for (const auto& pair : rerandomizedPairs(plan)) {
            choices.push_back(choiceFor(plan, measureRef(measure_keys::rejection, pair.second),
                                        measureSubject(plan, measureRef(measure_keys::rejection, pair.second))));
        }
        break;
    case Control::Estimator:
        return subjectsOf(plan, biasKeyOf(plan));

    case Control::Balance:
        choices = subjectsOf(plan, measure_keys::stratumImbalance);
        choices.insert(choices.begin(), choiceFor(plan, measureRef(measure_keys::imbalance), Text::tr("Overall")));
        break;
    case Control::Across:
    case Control::Up:
        for (const Measure& kind : measures()) {
            for (ControlChoice& choice : subjectsOf(plan, kind.key)) {
                choice.label = toQt(kind.label) + (choice.label.isEmpty() ? "" : ": " + choice.label);
                choices.push_back(choice);
            }
        }
        break;
    }
    return choices;
}

std::optional<ControlChoice> chosen(Control control, const Plan& plan, const Selection& selection) {
    const std::vector<ControlChoice> choices = choicesOf(control, plan);
    if (choices.empty()) {
        return std::nullopt;
    }
    if (control == Control::Reference) { // The reference design is stored in the study, not in the selection.
        return choices[plan.study.reference.empty() ? 0 : designNamed(plan.study, plan.study.reference, "reference")];
    }
    if (control == Control::Series) {
        const SizeSeries series = sizeSeriesWith(plan, chosen(Control::Scenario, plan, selection)->index);
        return *std::ranges::find_if(
            choices, [&series](const ControlChoice& choice) { return std::ranges::count(series, choice.index) > 0; });
    }
    if (const auto wanted = selection.find(selectionKeyOf(control)); wanted != selection.end()) {
        if (const auto found = std::ranges::find(choices, wanted->second, &ControlChoice::id); found != choices.end()) {
            return *found;
        }
    }
    switch (control) {
    case Control::Scenario:
        return choices[usualScenario(plan.study, selection.contains(control) ? selection.at(control) : QString())];
    case Control::Imbalance:
        return *std::ranges::find(choices, usualImbalance(plan), &ControlChoice::measure);
    case Control::Up:
        return *std::ranges::find(choices, measureRef(measure_keys::imbalance), &ControlChoice::measure);
    case Control::Across: {
        const auto guesses =
            std::ranges::find(choices, measureRef(measure_keys::guessInformed), &ControlChoice::measure);
        return guesses == choices.end() ? choices.front() : *guesses;
    }
    default:
        return choices.front();
    }
}

Selection selectionForDocument(const Plan& plan, size_t scenario, const Selection& onScreen) {
    return {{Control::Scenario, choicesOf(Control::Scenario, plan)[scenario].id},
            {Control::Imbalance, chosen(Control::Imbalance, plan, onScreen)->id}};
}

std::vector<MeasureRef> measuresWithKey(const Plan& plan, std::string_view key) {
    std::vector<MeasureRef> found = plan.measures;
    std::erase_if(found, [&](const MeasureRef& measure) {
        return measure.measure->key != key || !isWorthShowing(plan, measure);
    });
    return found;
}

} // namespace evenhand
