#include "core/base/translation.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/words/study_words.h"

#include <algorithm>

namespace evenhand {
namespace {

struct Guesser {
    MeasureRef guesses;
    QString title;
};

/// With no centres and no hidden draws, the two would be the same.
std::vector<Guesser> guessersOf(const ChartBuilder& builder) {
    const Plan& plan = builder.plan;
    std::vector<Guesser> guessers{{measureRef(measure_keys::guessExperienced),
                                   plan.centre ? Text::tr("Sees their own centre")
                                               : forUnitsOf(plan.study, Text::tr("Sees all earlier patients"))}};
    if (plan.centre || !std::ranges::all_of(plan.cells, &CellPlan::centreSeesAll)) {
        guessers.push_back({measureRef(measure_keys::guessInformed), Text::tr("Sees everything")});
    }
    return guessers;
}

void addGuessers(ChartBuilder& builder, const QString& title, bool asBoxes) {
    constexpr double shownPoints = 25; // A fixed span keeps a small difference from looking large.
    Chart& chart = builder.chart;
    const SizeSeries shown = builder.sizesForRows();
    const std::vector<Guesser> guessers = guessersOf(builder);
    const QString axis = Text::tr("Right guesses (%)");
    builder.setTitle(title, shown, NamesEffect::No);
    chart.sharesScale = true;
    for (const Guesser& guesser : guessers) {
        Panel& panel =
            chart.panels.emplace_back(asBoxes ? builder.boxPanel(guesser.guesses, guesser.title, axis, shown)
                                              : builder.meansPanel(guesser.guesses, guesser.title, axis, shown));
        panel.x.include.push_back(panel.references.front().value + shownPoints);
    }

    chart.sentence =
        atSize(builder, comparisonText(builder, builder.scenario, guessers.front().guesses,
                                       builder.plan.centre ? Text::tr("the share of right guesses at a centre")
                                                           : Text::tr("the share of right guesses")));
    if (guessers.size() > 1) {
        chart.sentence += " " +
                          comparisonText(builder, builder.scenario, guessers.back().guesses,
                                         Text::tr("For a recruiter who sees everything, it")) +
                          ".";
        chart.notes.append(builder.plan.centre
                               ? Text::tr("Each panel is for a recruiter who knows the design. The second one also "
                                          "sees all centres and all hidden draws, such as a block's size.")
                               : Text::tr("Each panel is for a recruiter who knows the design. The second one also "
                                          "sees its hidden draws, such as a block's size."));
    } else {
        chart.notes.append(Text::tr("The recruiter knows the design, and names the likeliest arm."));
    }
    if (asBoxes) {
        builder.noteBoxes();
    } else {
        builder.noteIntervals();
    }
}

} // namespace

void buildGuessMeans(ChartBuilder& builder) {
    addGuessers(builder, Text::tr("Predictability"), false);
}

void buildGuessBoxes(ChartBuilder& builder) {
    addGuessers(builder, Text::tr("Predictability from trial to trial"), true);
}

void buildForcing(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const MeasureRef index = measureRef(measure_keys::predictability);
    const MeasureRef forced = measureRef(measure_keys::deterministic);
    builder.setTitle(Text::tr("Predictability index and forced assignments"));
    chart.panels = {builder.meansPanel(index, Text::tr("Predictability index"), Text::tr("Sum over the patients")),
                    builder.meansPanel(forced, Text::tr("Forced assignments"), Text::tr("Share of assignments (%)"))};
    chart.sentence = comparisonText(builder, builder.scenario, index, Text::tr("The predictability index")) + "; " +
                     comparisonText(builder, builder.scenario, forced, Text::tr("the share of forced assignments")) +
                     ".";
    chart.notes.append(
        Text::tr("The index sums how far each patient's chances stray from the ratio's. Both suppose that the "
                 "procedure's whole state is known."));
    builder.noteIntervals();
}

} // namespace evenhand
