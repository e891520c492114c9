#pragma once

#include "core/simulation/results.h"
#include "ui/charts/comparison/selection.h"
#include "ui/charts/comparison/size_series.h"
#include "ui/charts/drawing/chart.h"
#include "ui/words/measure_words.h"

#include <set>

namespace evenhand {

/// A result in the units of its axis.
struct Plotted {
    double value;
    Interval interval;
    QString hover;
    QString caption;
    bool isInflated;
};

/// The parts that charts of results are made from. It starts with one series per design.
class ChartBuilder {
public:
    ChartBuilder(const Results& snapshot, const Selection& choices);

    const Results& results;
    const Plan& plan;
    const size_t scenario;
    const SizeSeries sizes; ///< The scenario at each of the study's sizes.
    const size_t designs;
    const Selection& selection;
    Chart chart;

    std::optional<ControlChoice> choice(Control control) const { return chosen(control, plan, selection); }
    std::optional<MeasureRef> chosenMeasure(Control control) const;
    QString nameOf(const MeasureRef& measure) const { return measureName(plan, scenario, measure); }
    QString designName(size_t design) const { return chart.series[design].name; }

    /// Sets the title to `subject`, with the scenario's size, effect, biases and ratio.
    void setTitle(const QString& subject) { setTitle(subject, {scenario}); }
    void setTitle(const QString& subject, const SizeSeries& shown, NamesEffect namesEffect = NamesEffect::Yes);

    /// All the sizes if a row for each design at each fits one chart, and else only the chosen scenario.
    SizeSeries sizesForRows() const;

    /// Returns the result in axis units. Also adds it to the chart's numbers, so that the CSV matches the drawing.
    Plotted plot(CellAddress cell, const MeasureRef& measure);

    /// Both use the selected scenario, unless `axisFor` is given another in `other`.
    Axis axisFor(const MeasureRef& measure, const QString& label, std::optional<size_t> other = {}) const;
    std::optional<Reference> referenceFor(const MeasureRef& measure, Reference::Kind kind) const;

    /// Returns a panel with an empty row for each design at each size, and the measure's reference line, if it has one.
    Panel rowPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel,
                   const SizeSeries& shown) const;

    /// The row of a design at the size with this position.
    double rowOf(const SizeSeries& shown, size_t position, size_t design) const;

    /// A row panel with each design's mean and its interval. With no sizes given, it is for the chosen scenario.
    Panel meansPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel, SizeSeries shown = {});

    /// The same with a box plot of each design's simulated trials.
    Panel boxPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel, SizeSeries shown = {});

    /// One row for each measure, with all the designs in it.
    Panel measuresPanel(const std::vector<MeasureRef>& measures, const QStringList& names, const QString& axisLabel);

    /// Adds a line for each different alpha of the tests.
    void addAlphaLines(Panel& panel, const std::vector<MeasureRef>& tests) const;

    /// Says what the error bars are, over how many trials, and how often a plotted analysis failed. Call it after
    /// plotting.
    void noteIntervals(size_t mostTrials = SIZE_MAX);
    /// Records where a value is from, for `noteIntervals`. Call it for values drawn without `plot`.
    void noteSource(const Value& value, const TrialTally& tally);
    /// The number of trials behind the values so far.
    QString trialsText(size_t mostTrials = SIZE_MAX) const;
    void noteBoxes();
    /// Says what a rejection means for the analyses that have a margin.
    void noteMargins(const std::vector<MeasureRef>& shown);
    void noteDuplicatePatients(const std::vector<MeasureRef>& shown);

    /// Gives the chart its context: the arms, the designs, and the analyses that were plotted.
    void describeStudy();

private:
    void noteFailedFits();

    std::map<size_t, std::set<size_t>> plottedScenarios_; ///< By analysis.

    // The fewest trials behind a simulated value, for the two kinds of tally.
    size_t trialsOfAllocations_ = SIZE_MAX;
    size_t trialsOfOutcomes_ = SIZE_MAX;
    bool anyInflated_ = false;
    bool anyInvalidPower_ = false;
    bool anyUncheckedPower_ = false;
};

void buildSummary(ChartBuilder& builder);
void buildPowerByAnalysis(ChartBuilder& builder);
void buildPowerBySize(ChartBuilder& builder);
void buildPowerScatter(ChartBuilder& builder);
void buildTypeIErrors(ChartBuilder& builder);
void buildAnyRejection(ChartBuilder& builder);
void buildStoppingBounds(ChartBuilder& builder);
void buildStoppingShares(ChartBuilder& builder);
void buildSizeAtStop(ChartBuilder& builder);
void buildBias(ChartBuilder& builder);
void buildSequenceLevels(ChartBuilder& builder);
void buildBiasMap(ChartBuilder& builder);
void buildGuessMeans(ChartBuilder& builder);
void buildGuessBoxes(ChartBuilder& builder);
void buildUsualAndWorstImbalance(ChartBuilder& builder);
void buildBalanceDistribution(ChartBuilder& builder);
void buildExceedance(ChartBuilder& builder);
void buildCovariateBalance(ChartBuilder& builder);
void buildVariableBalance(ChartBuilder& builder);
void buildScoreDistribution(ChartBuilder& builder);
void buildSharedArms(ChartBuilder& builder);
void buildEnrolment(ChartBuilder& builder);
void buildCentreSizes(ChartBuilder& builder);
void buildForcing(ChartBuilder& builder);
void buildOtherImbalances(ChartBuilder& builder);
void buildLooks(ChartBuilder& builder);
void buildHiddenCovariates(ChartBuilder& builder);
void buildImbalanceCourse(ChartBuilder& builder);
void buildPredictabilityCourse(ChartBuilder& builder);
void buildProbabilityCourse(ChartBuilder& builder);
void buildDifferences(ChartBuilder& builder);
void buildSettingCurves(ChartBuilder& builder);
void buildSettingCurvesOfScenario(ChartBuilder& builder);
void buildTradeOff(ChartBuilder& builder);
void buildClassicTradeOff(ChartBuilder& builder);

} // namespace evenhand
