#pragma once

#include "core/simulation/results.h"
#include "ui/charts/comparison/selection.h"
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
    const size_t designs;
    const Selection& selection;
    Chart chart;

    std::optional<ControlChoice> choice(Control control) const { return chosen(control, plan, selection); }
    std::optional<MeasureRef> chosenMeasure(Control control) const;
    QString nameOf(const MeasureRef& measure) const { return measureName(plan, scenario, measure); }
    QString designName(size_t design) const { return chart.series[design].name; }

    /// Sets the title to `subject` and the scenario's name. Adds the size, effect, biases and ratio
    /// if the name omits them.
    void setTitle(const QString& subject);

    /// Returns the result in axis units. Also adds it to the chart's numbers, so that the CSV matches the drawing.
    Plotted plot(CellAddress cell, const MeasureRef& measure);

    /// Both use the selected scenario, unless `axisFor` is given another in `other`.
    Axis axisFor(const MeasureRef& measure, const QString& label, std::optional<size_t> other = {}) const;
    std::optional<Reference> referenceFor(const MeasureRef& measure, Reference::Kind kind) const;

    /// Returns a panel with one empty row per design and the measure's reference line, if it has one.
    Panel rowPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel) const;
    /// A row panel with each design's mean and its interval.
    Panel meansPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel,
                     std::optional<size_t> other = {});
    /// Returns a row panel with each design's mean and a box plot of its simulated trials.
    Panel boxPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel);
    /// One column per measure, with the designs side by side in each.
    Panel columnsPanel(const std::vector<MeasureRef>& measures, const QStringList& names, const QString& axisLabel);

    /// Adds a horizontal line for each different alpha of the tests.
    void addAlphaLines(Panel& panel, const std::vector<MeasureRef>& tests) const;

    /// Says what the error bars are, over how many trials, whether some values are exact, and how often a plotted
    /// analysis failed. Call it after plotting.
    void noteIntervals(size_t mostTrials = SIZE_MAX);
    /// Records whether a value is exact or simulated, for `noteIntervals`. Call it for values drawn without `plot`.
    void noteSource(const Value& value);
    void noteBoxes(const MeasureRef& measure);
    /// Says what a rejection means for the analyses that have a margin.
    void noteMargins(const std::vector<MeasureRef>& shown);
    void noteDuplicatePatients(const std::vector<MeasureRef>& shown);

    /// Gives the chart its context: the arms, the designs, and the analyses that were plotted.
    void describeStudy();

private:
    void noteFailedFits();

    std::map<size_t, std::set<size_t>> plottedScenarios_; ///< By analysis.
    bool anyExact_ = false;
    bool anySimulated_ = false;
    bool anyInflated_ = false;
    bool anyInvalidPower_ = false;
    bool anyUncheckedPower_ = false;
};

void buildSummary(ChartBuilder& builder);
void buildPowerByAnalysis(ChartBuilder& builder);
void buildPowerBySize(ChartBuilder& builder);
void buildPowerScatter(ChartBuilder& builder);
void buildLevelBesidePower(ChartBuilder& builder);
void buildAnyRejection(ChartBuilder& builder);
void buildStoppingBounds(ChartBuilder& builder);
void buildStoppingShares(ChartBuilder& builder);
void buildSizeAtStop(ChartBuilder& builder);
void buildBias(ChartBuilder& builder);
void buildSequenceLevels(ChartBuilder& builder);
void buildBiasMap(ChartBuilder& builder);
void buildGuessMeans(ChartBuilder& builder);
void buildGuessBoxes(ChartBuilder& builder);
void buildBalanceMeans(ChartBuilder& builder);
void buildBalanceDistribution(ChartBuilder& builder);
void buildExceedance(ChartBuilder& builder);
void buildCovariateBalance(ChartBuilder& builder);
void buildEnrolment(ChartBuilder& builder);
void buildCentreSizes(ChartBuilder& builder);
void buildLocalGuessers(ChartBuilder& builder);
void buildForcing(ChartBuilder& builder);
void buildOtherImbalances(ChartBuilder& builder);
void buildLooks(ChartBuilder& builder);
void buildHiddenCovariates(ChartBuilder& builder);
void buildImbalanceCourse(ChartBuilder& builder);
void buildPredictabilityCourse(ChartBuilder& builder);
void buildProbabilityCourse(ChartBuilder& builder);
void buildDifferences(ChartBuilder& builder);
void buildSettingCurves(ChartBuilder& builder);
void buildTradeOff(ChartBuilder& builder);
void buildClassicTradeOff(ChartBuilder& builder);
void buildOriginDistances(ChartBuilder& builder);

/// "Estimate minus target\n(log hazard ratio)".
QString biasAxisLabel(const Plan& plan, const MeasureRef& bias);

/// Returns notes that say from what the bias is taken, and that explain bias which no design can remove.
QStringList biasNotes(const ChartBuilder& builder, const std::vector<MeasureRef>& shown);

} // namespace evenhand
