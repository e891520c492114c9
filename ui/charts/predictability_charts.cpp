#include "ui/charts/sentences.h"

namespace evenhand {
namespace {

using PanelMaker = Panel (ChartBuilder::*)(const MeasureRef&, const QString&, const QString&);

void addGuessers(ChartBuilder& builder, PanelMaker makePanel) {
    Chart& chart = builder.chart;
    const MeasureRef counting = measureRef("guess_counts");
    const MeasureRef informed = measureRef("guess_informed");
    chart.panels = {(builder.*makePanel)(counting, "Counting guesser", "Correct guesses (%)"),
                    (builder.*makePanel)(informed, "Informed guesser", "Correct guesses (%)")};
    chart.sharesScale = true;
    chart.sentence = comparisonText(builder, builder.scenario, counting, "The counting guesser's success") + "; " +
                     comparisonText(builder, builder.scenario, informed, "the informed guesser's") + ".";
    chart.notes.append("The counting guesser sees the arms' totals and picks the one that is behind. The informed "
                       "guesser knows the procedure and its whole state.");
    builder.noteIntervals();
}

} // namespace

void buildGuessMeans(ChartBuilder& builder) {
    builder.setTitle("Predictability");
    addGuessers(builder, &ChartBuilder::meansPanel);
}

void buildGuessBoxes(ChartBuilder& builder) {
    builder.setTitle("Predictability over trials");
    addGuessers(builder, &ChartBuilder::boxPanel);
    builder.noteBoxes(measureRef("guess_counts"));
}

} // namespace evenhand
