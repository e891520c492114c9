#include "core/base/translation.h"
#include "ui/charts/comparison/sentences.h"

namespace evenhand {
namespace {

void addGuessers(ChartBuilder& builder, bool asBoxes) {
    const auto panelOf = [&](const MeasureRef& guesser, const QString& title) {
        return asBoxes ? builder.boxPanel(guesser, title, Text::tr("Correct guesses (%)"))
                       : builder.meansPanel(guesser, title, Text::tr("Correct guesses (%)"));
    };
    Chart& chart = builder.chart;
    const MeasureRef counting = measureRef(measure_keys::guessCounts);
    const MeasureRef informed = measureRef(measure_keys::guessInformed);
    chart.panels = {panelOf(counting, Text::tr("Counting guesser")), panelOf(informed, Text::tr("Informed guesser"))};
    chart.sharesScale = true;
    chart.sentence = comparisonText(builder, builder.scenario, counting, Text::tr("The counting guesser's success")) +
                     "; " + comparisonText(builder, builder.scenario, informed, Text::tr("the informed guesser's")) +
                     ".";
    chart.notes.append(
        Text::tr("The counting guesser sees the arms' totals and picks the one that is behind. The informed "
                 "guesser knows the procedure and its whole state."));
    if (const MeasureRef local = measureRef(measure_keys::guessCentre); builder.plan.reports(local)) {
        chart.panels.push_back(panelOf(local, Text::tr("Counting in one centre")));
        chart.notes.append(Text::tr("Counting in one centre uses only its patients, and ignores their factors."));
    }
    if (const MeasureRef experienced = measureRef(measure_keys::guessExperienced); builder.plan.reports(experienced)) {
        chart.panels.push_back(panelOf(experienced, Text::tr("Experienced, as in the Summary")));
        chart.notes.append(
            Text::tr("The experienced recruiter knows the design, and makes the best use of what one centre sees."));
    }
    builder.noteIntervals();
}

} // namespace

void buildGuessMeans(ChartBuilder& builder) {
    builder.setTitle(Text::tr("Predictability"));
    addGuessers(builder, false);
}

void buildGuessBoxes(ChartBuilder& builder) {
    builder.setTitle(Text::tr("Predictability over trials"));
    addGuessers(builder, true);
    builder.noteBoxes(measureRef(measure_keys::guessCounts));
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

void buildLocalGuessers(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const MeasureRef experienced = measureRef(measure_keys::guessExperienced);
    const QString axis = Text::tr("Correct guesses (%)");
    builder.setTitle(Text::tr("Predictability at a site"));
    if (builder.plan.centre) {
        chart.panels = {
            builder.meansPanel(measureRef(measure_keys::guessCentre), Text::tr("Counts the centre"), axis),
            builder.meansPanel(measureRef(measure_keys::guessStratum), Text::tr("Counts the stratum"), axis)};
        chart.notes.append(
            Text::tr("Each recruiter sees only their own centre. The first picks the arm that is behind there. The "
                     "second counts only its patients at the newcomer's levels of the design's factors."));
    } else {
        chart.notes.append(Text::tr("These patients have no centres, so the recruiter sees the whole trial."));
    }
    chart.panels.push_back(builder.meansPanel(experienced, Text::tr("Experienced"), axis));
    chart.sharesScale = true;
    chart.notes.append(
        Text::tr("The experienced recruiter knows the design, and makes the best use of what they see."));
    chart.sentence =
        comparisonText(builder, builder.scenario, experienced, Text::tr("The experienced recruiter's success")) + ".";
    builder.noteIntervals();
}

} // namespace evenhand
