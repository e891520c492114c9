#include "core/advice/plan_advice.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/charts/comparison/verdict_text.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {

namespace {

Panel& addColumn(ChartBuilder& builder, size_t scenario, const MeasureRef& measure, const QString& title,
                 const QString& subtitle) {
    Panel& panel = builder.chart.panels.emplace_back(builder.meansPanel(measure, title, {}, {scenario}));
    panel.subtitle = subtitle;
    for (Point& point : panel.points) {
        if (!measure.measure->percent) {
            panel.x.include.push_back(1.08 * point.at.x()); // Room for the marker in a narrow column.
        }

        panel.y.categoryNotes.append(designSettings(builder.plan.study.designs[point.series]));
    }
    for (Reference& reference : panel.references) {
        reference.label.clear();
    }
    return panel;
}

/// A statistician will check the power against the usual formula, which knows nothing of the factors.
void noteEffectWithinStrata(ChartBuilder& builder, const MeasureRef& test) {
    const Study& study = builder.plan.study;
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    const Names used = variablesOf(builder.plan.analysisOf(test));
    const auto gainsPower = [&used](const ModelFactor& factor) {
        return factor.isPrognostic() && contains(used, factor.name);
    };
    if (model && study.outcome->statedFor == StatedFor::AllPatients &&
        !builder.plan.isTypeIError(builder.scenario, test) && std::ranges::any_of(model->factors, gainsPower)) {
        const double stated = study.scenarios[builder.scenario].effect.front();
        const double within = builder.plan.scenarios[builder.scenario].effects[1];
        const QString own = hasMargin(study) ? "" : outcomeKindOf(study).describeEffectWithinStrata(stated, within);
        const QString usual = Text::tr(
            "The analysis allows for prognostic factors, so its power can be above that of the usual formula.");
        builder.chart.notes.append(own.isEmpty() ? usual : own);
    }
}

void addTestColumns(ChartBuilder& builder, const MeasureRef& test) {
    const Plan& plan = builder.plan;
    if (!plan.isTypeIError(builder.scenario, test)) {
        const QString title = test.measure->isOfAllArms() ? Text::tr("Power for any arm") : Text::tr("Power");
        addColumn(builder, builder.scenario, test, title, Text::tr("higher is better")).references.clear();
    }
    const double alpha = plan.analyses[test.index].alpha;
    const QString title = test.measure->isOfAllArms() ? Text::tr("Familywise error") : Text::tr("Type I error");
    const QString subtitle = Text::tr("should be %1").arg(percentText(alpha));
    if (const std::optional<size_t> null = plan.nullScenarioOf(builder.scenario, test)) {
        addColumn(builder, *null, test, title, subtitle);
    } else if (!builder.results.isComplete()) {
        // The first results lack it. Its place is kept, so that the other columns do not move.
        builder.chart.panels.push_back({.title = title,
                                        .x = {.include = {0, 200 * alpha}},
                                        .y = builder.chart.panels.front().y,
                                        .subtitle = subtitle});
    }
    noteEffectWithinStrata(builder, test);
    builder.noteMargins({test});
    for (const Advice& warning : warningsAmong(adviceOn(builder.results, builder.scenario))) {
        builder.chart.notes.append(warningText(warning, false));
    }
}

void addGuessColumn(ChartBuilder& builder) {
    Panel& panel =
        addColumn(builder, builder.scenario, guessesToJudge(builder.plan, builder.scenario), Text::tr("Right guesses"),
                  isDoubleBlind(builder.plan.study) ? Text::tr("if it were open") : Text::tr("lower is better"));
    // A fixed span keeps a small difference from looking large.
    constexpr double shownPoints = 25;
    panel.x.include.push_back(panel.references.front().value + shownPoints);
}

/// The centres are shown whichever imbalance the verdict is about.
void addCentreColumn(ChartBuilder& builder, const MeasureRef& judged) {
    if (const std::optional<MeasureRef> measure = centreImbalance(builder.plan); measure && measure != judged) {
        addColumn(builder, builder.scenario, *measure, Text::tr("Centre imbalance"), Text::tr("lower is better"));
    }
}

} // namespace

void buildSummary(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    chart.isScorecard = true;
    builder.setTitle(Text::tr("The designs side by side"));
    const Judgement judgement(builder.results, builder.selection);
    if (judgement.test) {
        addTestColumns(builder, *judgement.test);
    }
    if (!allocatesAtOnce(builder.plan.study)) {
        addGuessColumn(builder);
    }
    addColumn(builder, builder.scenario, judgement.imbalance, imbalanceName(builder.plan, judgement.imbalance),
              Text::tr("lower is better"));
    addCentreColumn(builder, judgement.imbalance);
    builder.noteIntervals();
    chart.notes.append(judgedImbalanceInWords(builder.plan, builder.scenario));

    if (builder.results.isComplete() || judgement.verdict.isSafe) {
        writeVerdict(chart, builder.results, judgement);
    } else {
        chart.headline = noVerdictYet();
    }
}

} // namespace evenhand
