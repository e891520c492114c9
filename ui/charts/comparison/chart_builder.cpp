#include "ui/charts/comparison/chart_builder.h"

#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "core/tables/cell_text.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"

#include "ui/charts/comparison/verdict_words.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"
#include <algorithm>

namespace evenhand {
namespace {

const Cells boxColumns{"lower_whisker", "lower_quartile", "median", "upper_quartile", "upper_whisker", "box_trials"};

Box scaled(Box box, double scale) {
    for (double* part : {&box.lowerWhisker, &box.lowerQuartile, &box.median, &box.upperQuartile, &box.upperWhisker}) {
        *part *= scale;
    }

    return box;
}

QString byFactors(const Names& factors) {
    return factors.empty() ? "" : Text::tr(" (by %1)").arg(toQt(factors).join(", "));
}

void append(Cells& cells, const Cells& more) {
    cells.insert(cells.end(), more.begin(), more.end());
}

} // namespace

ChartBuilder::ChartBuilder(const Results& snapshot, const Selection& choices)
    : results(snapshot), plan(*snapshot.plan), scenario(chosen(Control::Scenario, plan, choices)->index),
      sizes(sizeSeriesWith(plan, scenario)), designs(plan.study.designs.size()), selection(choices) {
    for (const Design& design : plan.study.designs) {
        chart.series.push_back({toQt(design.name), design.marker});
    }
    chart.numbers.push_back(resultHeader());
    append(chart.numbers.front(), {"mc_lower", "mc_upper"});
}

std::optional<MeasureRef> ChartBuilder::chosenMeasure(Control control) const {
    const auto made = choice(control);
    return made ? std::optional(made->measure) : std::nullopt;
}

void ChartBuilder::setTitle(const QString& subject, const SizeSeries& shown, NamesEffect namesEffect) {
    const QString description = describeSeries(plan, shown, namesEffect);
    chart.title = description.isEmpty() ? subject : QString("%1 (%2)").arg(subject, description);
}

SizeSeries ChartBuilder::sizesForRows() const {
    constexpr size_t mostRows = 40;
    return sizes.size() * (designs + 1) <= mostRows ? sizes : SizeSeries{scenario};
}

Plotted ChartBuilder::plot(CellAddress cell, const MeasureRef& measure) {
    const ResultRow row = resultRow(results, cell, measure);
    const Interval interval = row.value.interval();
    noteSource(row.value, results.tallyOf(cell, measure));
    if (measure.measure->isOfAnalysis()) {
        const size_t comparisons = measure.measure->isOfAllArms() ? plan.analyses[measure.index].armCount - 1 : 1;
        for (size_t analysis = measure.index; analysis < measure.index + comparisons; ++analysis) {
            plottedScenarios_[analysis].insert(cell.scenario);
        }
    }
    chart.numbers.push_back(resultCells(row));
    append(chart.numbers.back(), {interval.lower, interval.upper});

    const bool percent = measure.measure->percent;
    const double scale = percent ? 100 : 1;
    const bool inflated = results.isInflated(cell, measure);
    const bool isInvalidPower = results.isPowerOfInvalidTest(cell, measure);
    anyInflated_ = anyInflated_ || inflated;
    anyInvalidPower_ = anyInvalidPower_ || isInvalidPower;
    anyUncheckedPower_ =
        anyUncheckedPower_ || (plan.isPower(cell.scenario, measure) && !plan.nullScenarioOf(cell.scenario, measure));
    return {row.value.value * scale,
            {interval.lower * scale, interval.upper * scale},
            QString("%1, %2\n%3\n%4")
                .arg(designName(cell.design) + byFactors(allFactorsOf(plan.study.designs[cell.design])),
                     toQt(row.scenario),
                     measureLabel(plan, cell.scenario, measure).remove(" (%)") +
                         (measure.measure->isOfAnalysis() ? byFactors(plan.analysisOf(measure).strata) : ""),
                     valueWithInterval(row.value, percent) +
                         (isInvalidPower ? Text::tr("\nThis test does not keep its level.") : "")),
            quotedValue(results, cell, measure),
            inflated || isInvalidPower};
}

Axis ChartBuilder::axisFor(const MeasureRef& measure, const QString& label, std::optional<size_t> other) const {
    Axis axis{.label = label, .help = toQt(measure.measure->help)};
    const Measure& kind = *measure.measure;
    if (kind.percent) {
        axis.bounds = {0, 100};
    }
    if (kind.isPower() || kind.isOfAllArms()) {
        const bool level = plan.isTypeIError(other.value_or(scenario), measure);
        axis.include = {0, level ? 200 * plan.analyses[measure.index].alpha : 100};
    } else if (const auto reference = referenceFor(measure, Reference::AtX)) {
        axis.include = {reference->value};
    } else if (!kind.isOfAnalysis()) {
        axis.bounds.lower = 0;
        axis.include = {0, isImbalance(measure) ? 1.0 : 0.0};
    }
    return axis;
}

std::optional<Reference> ChartBuilder::referenceFor(const MeasureRef& measure, Reference::Kind kind) const {
    const Quantity quantity = measure.measure->quantity;
    if (measure.measure->isPower() || measure.measure->isOfAllArms() || quantity == Quantity::SequenceLevel) {
        const double alpha = 100 * plan.analyses[measure.index].alpha;
        return Reference{kind, alpha, Text::tr("alpha %1%").arg(alpha)};
    }
    if (measure.measure->summary == Summary::Bias) {
        return Reference{kind, 0, Text::tr("no bias")};
    }
    if (quantity == Quantity::Covered || quantity == Quantity::CoveredTarget) {
        const AnalysisSetup& analysis = plan.analyses[measure.index];
        return Reference{kind, 100 - 200 * analysis.alpha / analysis.sides, Text::tr("nominal")};
    }
    if (measure.measure->isShareOfGuesses()) {
        const Ratio& ratio = plan.scenarios[scenario].ratio;
        const bool equal = ratioSum(ratio) == std::ssize(ratio);
        return Reference{kind, 100.0 * std::ranges::max(ratio) / ratioSum(ratio),
                         equal ? Text::tr("chance") : Text::tr("always the larger arm")};
    }
    return std::nullopt;
}

Panel ChartBuilder::rowPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel,
                             const SizeSeries& shown) const {
    Panel panel{.title = title, .x = axisFor(measure, axisLabel, shown.front())};
    for (size_t position = 0; position < shown.size(); ++position) {
        if (shown.size() > 1) {
            panel.y.headingRows.append(panel.y.categories.size());
            panel.y.categories.append(sizeHeading(plan, shown, shown[position]));
        }
        panel.y.categories.append(toQt(namesOf(plan.study.designs)));
    }
    if (const auto reference = referenceFor(measure, Reference::AtX)) {
        panel.references.push_back(*reference);
    }
    return panel;
}

double ChartBuilder::rowOf(const SizeSeries& shown, size_t position, size_t design) const {
    return static_cast<double>(shown.size() > 1 ? position * (designs + 1) + 1 + design : design);
}

Panel ChartBuilder::meansPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel,
                               SizeSeries shown) {
    if (shown.empty()) {
        shown = {scenario};
    }
    Panel panel = rowPanel(measure, title, axisLabel, shown);
    for (size_t position = 0; position < shown.size(); ++position) {
        for (size_t design = 0; design < designs; ++design) {
            const Plotted mean = plot({shown[position], design}, measure);
            panel.points.push_back({.series = design,
                                    .at = {mean.value, rowOf(shown, position, design)},
                                    .across = mean.interval,
                                    .hover = mean.hover,
                                    .caption = mean.caption,
                                    .ringed = mean.isInflated});
        }
    }
    return panel;
}

Panel ChartBuilder::boxPanel(const MeasureRef& measure, const QString& title, const QString& axisLabel,
                             SizeSeries shown) {
    if (shown.empty()) {
        shown = {scenario};
    }
    if (chart.numbers.size() == 1) {
        append(chart.numbers.front(), boxColumns);
    }
    const size_t firstRow = chart.numbers.size();
    Panel panel = meansPanel(measure, title, axisLabel, shown);
    for (size_t index = 0; index < panel.points.size(); ++index) {
        Point& mean = panel.points[index];
        mean.caption.clear(); // It would lie on the box.
        Cells& row = chart.numbers[firstRow + index];
        std::optional<Box> box = boxOf(results.perTrial({shown[index / designs], mean.series}, measure));
        if (!box) {
            row.resize(row.size() + boxColumns.size());
            continue;
        }
        for (const double part :
             {box->lowerWhisker, box->lowerQuartile, box->median, box->upperQuartile, box->upperWhisker}) {
            // Per-trial values are floats, so keep six digits.
            row.emplace_back(QString::number(part, 'g', 6).toDouble());
        }
        row.emplace_back(static_cast<double>(box->trials));
        box->outliers.clear(); // Among thousands of trials there are always some, and a few would set the scale.
        const Box drawn = scaled(*box, measure.measure->percent ? 100 : 1);
        const auto text = [](double part) { return QString::number(part, 'g', 3); };
        panel.boxes.push_back({mean.series, mean.at.y(), drawn,
                               Text::tr("%1\nMedian %2, quartiles %3 and %4")
                                   .arg(designName(mean.series), text(drawn.median), text(drawn.lowerQuartile),
                                        text(drawn.upperQuartile))});
    }
    return panel;
}

Panel ChartBuilder::measuresPanel(const std::vector<MeasureRef>& measures, const QStringList& names,
                                  const QString& axisLabel) {
    chart.hasLegend = true;
    Panel panel{.x = axisFor(measures.front(), axisLabel), .y = {.categories = names}};
    const auto count = static_cast<double>(designs);
    const double spacing = std::min(0.22, 0.8 / count);
    for (size_t row = 0; row < measures.size(); ++row) {
        for (size_t design = 0; design < designs; ++design) {
            const Plotted mean = plot({scenario, design}, measures[row]);
            const double y = static_cast<double>(row) + spacing * (static_cast<double>(design) - (count - 1) / 2);
            panel.points.push_back({.series = design,
                                    .at = {mean.value, y},
                                    .across = mean.interval,
                                    .hover = mean.hover,
                                    .ringed = mean.isInflated});
        }
    }
    return panel;
}

void ChartBuilder::addAlphaLines(Panel& panel, const std::vector<MeasureRef>& tests) const {
    std::set<double> levels;
    for (const MeasureRef& test : tests) {
        if (const Reference alpha = *referenceFor(test, Reference::AtX); levels.insert(alpha.value).second) {
            panel.references.push_back(alpha);
        }
    }
}

void ChartBuilder::noteSource(const Value& value, const TrialTally& tally) {
    if (value.source != Source::Exact) {
        size_t& fewest = tally.firstColumn == 0 ? trialsOfAllocations_ : trialsOfOutcomes_;
        fewest = std::min(fewest, tally.trials);
    }
}

QString ChartBuilder::trialsText(size_t mostTrials) const {
    const auto* model = std::get_if<ModelPopulation>(&plan.study.population);
    const bool isSynthetic =
        model && (!factorNames(plan.study).empty() || !model->covariates.empty() || plan.study.outcome);
    const QString trials =
        isSynthetic ? forUnitsOf(plan.study, Text::tr("%1 trials of synthetic patients")) : Text::tr("%1 trials");
    const size_t fewest = std::min(trialsOfAllocations_, trialsOfOutcomes_);
    if (trialsOfOutcomes_ != SIZE_MAX && trialsOfOutcomes_ > fewest) {
        return trials.arg(trialsOfOutcomes_) + fewerTrialsText(plan.study, fewest);
    }
    return trials.arg(std::min(fewest == SIZE_MAX ? results.trialsDone() : fewest, mostTrials));
}

void ChartBuilder::noteIntervals(size_t mostTrials) {
    const bool anySimulated = std::min(trialsOfAllocations_, trialsOfOutcomes_) != SIZE_MAX;
    chart.notes.append(anySimulated
                           ? Text::tr("Bars are 95% Monte Carlo intervals from %1.").arg(trialsText(mostTrials))
                           : Text::tr("The values are exact."));

    if (anyInflated_) {
        chart.notes.append(Text::tr("A ring marks a type I error that is significantly above alpha."));
    }
    if (anyInvalidPower_) {
        chart.notes.append(Text::tr(
            "A ring around a power means that the test does not keep its level, so that power does not count."));
    }
    if (anyUncheckedPower_ && !plan.isPreview && !chart.isScorecard) {
        chart.notes.append(levelWasNotSimulated());
    }
    noteFailedFits();
}

void ChartBuilder::noteFailedFits() {
    QStringList shares;
    for (const auto& [analysis, scenarios] : plottedScenarios_) {
        const MeasureRef failed = measureRef(measure_keys::failed, analysis);
        if (!plan.reports(failed)) {
            continue;
        }
        double largest = 0;
        for (const size_t plotted : scenarios) {
            for (size_t design = 0; design < designs; ++design) {
                largest = std::fmax(largest, results.value({plotted, design}, failed).value);
            }
        }
        if (largest > 0) {
            shares.append(Text::tr("%1 in up to %2% of trials")
                              .arg(measureSubject(plan, failed), QString::number(toDigits(100 * largest, 2))));
        }
    }
    if (!shares.isEmpty()) {
        chart.notes.append(Text::tr("Failed fits, with no finite estimate: %1. Those trials count in the power, but "
                                    "are left out of the bias and the coverage.")
                               .arg(shares.join("; ")));
    }
}

void ChartBuilder::noteBoxes() {
    chart.notes.append(Text::tr("A box holds the middle half of the trials, and its whiskers reach up to 1.5 boxes "
                                "further. The marker is the mean of %1.")
                           .arg(trialsText()));
    chart.context.append(Text::tr("The boxes are from up to %1 trials.").arg(plan.keptTrials()));
}

void ChartBuilder::noteMargins(const std::vector<MeasureRef>& shown) {
    QStringList margins;
    for (const MeasureRef& measure : shown) {
        if (const std::optional<double> margin = plan.analysisOf(measure).margin) {
            margins.append(QString("%1 %2").arg(toQt(plan.analyses[measure.index].scale.name)).arg(*margin));
        }
    }
    margins.removeDuplicates();
    if (!margins.isEmpty()) {
        chart.notes.append(
            Text::tr("With a margin (%1), a test rejects when the data rule out an effect at the margin.")
                .arg(margins.join("; ")));
    }
}

void ChartBuilder::noteDuplicatePatients(const std::vector<MeasureRef>& shown) {
    const auto flattered = [this](const MeasureRef& measure) {
        return measure.measure->isOfAnalysis() && usesFactors(plan.analysisOf(measure));
    };
    if (resampledCohortSize(plan.study, plan.source->profile.cohortSize) > 0 && std::ranges::any_of(shown, flattered)) {
        chart.notes.append(
            Text::tr("Warning: patients are resampled with replacement, and duplicate patients overstate the power of "
                     "stratified and adjusted analyses."));
    }
}

void ChartBuilder::describeStudy() {
    const auto withDetails = [](const std::string& name, const QString& details) {
        return details.isEmpty() ? toQt(name) : QString("%1 (%2)").arg(toQt(name), details);
    };
    const Study& study = plan.study;
    chart.context.append(Text::tr("Arms: %1, in the ratio %2.")
                             .arg(inWords(toQt(armNames(study))), toQt(ratioText(plan.scenarios[scenario].ratio))));
    QStringList described;
    for (const Design& design : study.designs) {
        described.append(withDetails(design.name, designDetails(plan.study, design)));
    }
    chart.restriction.sentence = Text::tr("Designs: %1.").arg(described.join(", "));
    described.clear();
    for (const auto& plotted : plottedScenarios_) {
        const Analysis& analysis = study.analyses[plan.analyses[plotted.first].index];
        described.append(withDetails(analysis.name, analysisDetails(analysis)));
    }
    described.removeDuplicates();
    if (!described.isEmpty()) {
        chart.context.append(
            (described.size() == 1 ? Text::tr("Analysis: %1.") : Text::tr("Analyses: %1.")).arg(described.join(", ")));
    }
}

} // namespace evenhand
