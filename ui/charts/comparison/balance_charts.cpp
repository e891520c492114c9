#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/measures/histograms.h"
#include "core/simulation/verdict.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

#include <algorithm>

namespace evenhand {
namespace {

MeasureRef percentileOf(const Plan& plan, const MeasureRef& imbalance) {
    return *std::ranges::find_if(plan.measures, [&](const MeasureRef& other) {
        return other.measure->summary == Summary::Percentile95 &&
               plan.layout.column(other) == plan.layout.column(imbalance);
    });
}

/// The whole trial, and then each factor that is ticked or that a design uses. If there is none, it takes every factor.
std::vector<MeasureRef> imbalancesOfNamedFactors(const Plan& plan) {
    constexpr size_t mostShown = 5;
    Names named = plan.study.tickedFactors;
    for (const Design& design : plan.study.designs) {
        std::ranges::move(factorsInEffect(design), std::back_inserter(named));
    }
    std::vector<MeasureRef> imbalances{measureRef(measure_keys::imbalance)};
    for (const MeasureRef& measure : measuresWithKey(plan, measure_keys::stratumImbalance)) {
        const Names& set = plan.balanceNames[measure.index];
        if (set.size() == 1 && (named.empty() || contains(named, set.front())) && imbalances.size() < mostShown) {
            imbalances.push_back(measure);
        }
    }
    return imbalances;
}

Panel usualAndWorstPanel(ChartBuilder& builder, const MeasureRef& imbalance, const SizeSeries& shown) {
    const QString factor = measureSubject(builder.plan, imbalance);
    Panel panel = builder.meansPanel(imbalance, factor.isEmpty() ? Text::tr("Overall") : factor,
                                     forUnitsOf(builder.plan.study, Text::tr("Patients")), shown);
    for (size_t index = 0; index < panel.points.size(); ++index) {
        Point& usual = panel.points[index];
        const Plotted worst =
            builder.plot({shown[index / builder.designs], usual.series}, percentileOf(builder.plan, imbalance));
        usual.across = {usual.at.x(), std::max(worst.value, usual.at.x())};
        constexpr double roomForCaption = 1.5;
        panel.x.include.push_back(roomForCaption * usual.across.upper);
        usual.caption = QString("%1 (%2)").arg(usual.caption, QString::number(worst.value, 'g', 3));
        usual.hover += "\n" + worst.hover.section('\n', -2);
    }
    return panel;
}

QString subjectOf(const Plan& plan, const MeasureRef& balance) {
    const QString factors = measureSubject(plan, balance);
    return factors.isEmpty() ? Text::tr("overall imbalance") : Text::tr("largest imbalance within %1").arg(factors);
}

} // namespace

void buildUsualAndWorstImbalance(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;
    const SizeSeries shown = builder.sizesForRows();
    builder.setTitle(Text::tr("The usual and the worst imbalance"), shown, NamesEffect::No);
    const std::vector<MeasureRef> imbalances = imbalancesOfNamedFactors(plan);
    for (const MeasureRef& imbalance : imbalances) {
        chart.panels.push_back(usualAndWorstPanel(builder, imbalance, shown));
    }
    chart.sharesScale = true;
    // The sentence quotes the first factor and the last, which is the centre if that is shown.
    const size_t first = imbalances.size() > 1 ? 1 : 0;
    chart.sentence = atSize(builder, comparisonText(builder, builder.scenario, imbalances[first],
                                                    Text::tr("the usual %1").arg(subjectOf(plan, imbalances[first]))));
    if (imbalances.size() > 2) {
        chart.sentence += " " +
                          comparisonText(builder, builder.scenario, imbalances.back(),
                                         Text::tr("Within %1, it").arg(measureSubject(plan, imbalances.back()))) +
                          ".";
    }

    chart.notes = {
        Text::tr(
            "The marker is the mean of %1. The bar ends at the value in brackets, which at most 1 trial in 20 exceeds.")
            .arg(builder.trialsText()),
        imbalanceInWords(plan.scenarios[builder.scenario].ratio)};
}

void buildOtherImbalances(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    builder.setTitle(Text::tr("Imbalance on the way, at the margins and as loss"));
    for (const char* key : {measure_keys::maxImbalance, measure_keys::marginalImbalance,
                            measure_keys::meanMarginalImbalance, measure_keys::loss}) {
        for (const MeasureRef& measure : measuresWithKey(builder.plan, key)) {
            chart.panels.push_back(builder.meansPanel(measure, builder.nameOf(measure),
                                                      forUnitsOf(builder.plan.study, Text::tr("Patients"))));
        }
    }
    chart.sentence = comparisonText(builder, builder.scenario, measureRef(measure_keys::maxImbalance),
                                    Text::tr("The largest imbalance during the trial")) +
                     ".";
    chart.notes.append(
        forUnitsOf(builder.plan.study,
                   Text::tr("A margin is one level of one factor. The loss is the patients' worth of information that "
                            "imbalance costs a linear model with all factors.")));
    builder.noteIntervals();
}

void buildLooks(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;
    const size_t n = plan.scenarios[builder.scenario].n;
    std::vector<MeasureRef> shown;
    QStringList names;
    for (const bool marginal : {false, true}) {
        for (const MeasureRef& look :
             measuresWithKey(plan, marginal ? measure_keys::lookMarginalImbalance : measure_keys::lookImbalance)) {
            if (patientsAtLook(plan.study.looks[look.index], n) <= n) {
                shown.push_back(look);
                names.append((marginal ? Text::tr("Largest marginal, ") : Text::tr("Overall, ")) +
                             measureSubject(plan, look));
            }
        }
    }
    builder.setTitle(Text::tr("Mean imbalance at interim looks"));
    chart.panels.push_back(
        builder.measuresPanel(shown, names, forUnitsOf(builder.plan.study, Text::tr("Imbalance (patients)"))));
    chart.sentence = comparisonText(builder, builder.scenario, shown.front(),
                                    Text::tr("The overall imbalance %1").arg(measureSubject(plan, shown.front()))) +
                     ".";
    builder.noteIntervals();
}

void buildHiddenCovariates(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const std::vector<MeasureRef> streams = measuresWithKey(builder.plan, measure_keys::covariateGap);
    const QString gap = QString::number(builder.plan.study.hiddenCovariates.gap);
    builder.setTitle(Text::tr("Hidden covariates whose means differ between arms by more than %1").arg(gap));
    for (const MeasureRef& stream : streams) {
        chart.panels.push_back(
            builder.meansPanel(stream, measureSubject(builder.plan, stream), Text::tr("Trials (%)")));
    }
    chart.sharesScale = true;
    chart.sentence = comparisonText(builder, builder.scenario, streams.back(),
                                    Text::tr("For the %1 covariate, the chance of a gap over %2")
                                        .arg(measureSubject(builder.plan, streams.back()).toLower(), gap)) +
                     ".";
    chart.notes.append(Text::tr(
        "No design sees these covariates. Each is built from standard normal values in the patients' order of entry."));
    builder.noteIntervals();
}

void buildBalanceDistribution(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;
    const Ratio& ratio = plan.scenarios[builder.scenario].ratio;
    const MeasureRef balance = *builder.chosenMeasure(Control::Balance);
    builder.setTitle(Text::tr("Distribution of the %1").arg(subjectOf(plan, balance)));
    chart.sentence = comparisonText(builder, builder.scenario, balance,
                                    Text::tr("On average, the %1").arg(subjectOf(plan, balance))) +
                     ".";

    std::vector<Numbers> samples;
    samples.reserve(builder.designs);
    for (size_t design = 0; design < builder.designs; ++design) {
        samples.push_back(builder.results.perTrial({builder.scenario, design}, balance));
    }
    const ImbalanceBins bins(samples, ratio, balance.measure->key == measure_keys::imbalance);
    Panel panel = builder.rowPanel(balance, "", forUnitsOf(builder.plan.study, Text::tr("Imbalance (patients)")),
                                   {builder.scenario});
    panel.x.bounds.lower = -bins.width();
    chart.numbers = {{"scenario", "design", "measure", "over", "from", "to", "share", "mc_se", "trials"}};
    for (size_t design = 0; design < builder.designs; ++design) {
        const std::vector<Bin> histogram = bins.histogramOf(samples[design]);
        const size_t trials = samples[design].size();
        for (const auto& [from, to, shareOfTrials] : histogram) {
            const Value share = shareOf(shareOfTrials, trials);
            const QString values =
                QString::number(from, 'g', 4) + (to > from ? Text::tr(" to %1").arg(QString::number(to, 'g', 4)) : "");
            panel.bars.push_back({design, static_cast<double>(design), (from + to) / 2, 0.85 * bins.width(),
                                  shareOfTrials / std::ranges::max(histogram, {}, &Bin::share).share,
                                  Text::tr("%1\nImbalance %2\n%3")
                                      .arg(builder.designName(design), values, valueWithInterval(share, true))});
            chart.numbers.push_back({plan.study.scenarios[builder.scenario].name, plan.study.designs[design].name,
                                     balance.measure->key, plan.overName(balance), from, to, share.value, share.mcSe,
                                     static_cast<double>(trials)});
        }
    }
    chart.panels.push_back(panel);
    chart.notes.append(imbalanceInWords(ratio));
    chart.notes.append(Text::tr("Bars are shares of %1 simulated trials, each row scaled to its tallest bar.")
                           .arg(std::ranges::min(samples, {}, &Numbers::size).size()));
}

void buildExceedance(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;
    const MeasureRef balance = *builder.chosenMeasure(Control::Balance);
    const MeasureRef percentile = percentileOf(plan, balance);
    builder.setTitle(Text::tr("Chance that the %1 exceeds each value").arg(subjectOf(plan, balance)));
    chart.hasLegend = true;
    chart.numbers = {{"scenario", "design", "measure", "over", "imbalance", "chance_of_more", "mc_se", "trials"}};
    Panel panel{.x = {.label = forUnitsOf(builder.plan.study, Text::tr("Imbalance (patients)")),
                      .include = {0, 1},
                      .bounds = {0, HUGE_VAL}},
                .y = {.label = Text::tr("Trials with a larger imbalance (%)"), .include = {0, 100}, .bounds = {0, 100}},
                .references = {{Reference::AtY, 5}}};
    for (size_t design = 0; design < builder.designs; ++design) {
        const CellAddress cell{builder.scenario, design};
        Line line{design, {{0, 100}}, Text::tr("More than %1: %2%")};
        for (const auto& [imbalance, chance] : builder.results.frequenciesOf(cell, percentile).exceedances()) {
            // An exact distribution has a long tail that could not be seen.
            if (constexpr double leastDrawnPercent = 0.1; line.points.back().y() >= leastDrawnPercent) {
                line.points.emplace_back(imbalance, line.points.back().y());
                line.points.emplace_back(imbalance, 100 * chance.value);
            }
            chart.numbers.push_back({plan.study.scenarios[builder.scenario].name, plan.study.designs[design].name,
                                     balance.measure->key, plan.overName(balance), imbalance, chance.value, chance.mcSe,
                                     static_cast<double>(chance.trials)});
        }
        panel.lines.push_back(line);
        const Value value = builder.results.value(cell, percentile);
        panel.points.push_back(
            {design,
             {value.value, 5},
             value.interval(),
             {},
             Text::tr("%1\n95th percentile: %2").arg(builder.designName(design), valueWithInterval(value, false))});
        builder.noteSource(value, builder.results.allocationsOf(cell));
    }
    chart.panels.push_back(panel);
    chart.sentence = comparisonText(builder, builder.scenario, percentile,
                                    Text::tr("The imbalance that 95% of trials do not exceed")) +
                     ".";
    chart.notes.append(Text::tr(
        "A line further to the left is better. The markers, at 1 trial in 20, are the designs' 95th percentiles."));
    chart.notes.append(imbalanceInWords(plan.scenarios[builder.scenario].ratio));
    builder.noteIntervals();
}

void buildVariableBalance(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    std::vector<MeasureRef> shown = measuresWithKey(builder.plan, measure_keys::covariateImbalance);
    shown.insert(shown.begin(), measureRef(measure_keys::variableImbalance));
    builder.setTitle(Text::tr("Balance of the variables"), {builder.scenario}, NamesEffect::No);
    chart.panels.push_back(builder.measuresPanel(
        shown, QStringList{Text::tr("The least balanced of all")} + toQt(covariateNames(builder.plan.study.population)),
        Text::tr("Difference between the arms' means (SDs)")));
    chart.sentence = comparisonText(builder, builder.scenario, shown.front(),
                                    Text::tr("The difference in the least balanced variable")) +
                     ".";
    chart.notes.append(Text::tr("Each point is the mean size of a difference. The first row takes the largest in each "
                                "trial, over the covariates and the factors' levels."));
    builder.noteIntervals();
}

void buildCovariateBalance(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const std::vector<MeasureRef> covariates = measuresWithKey(builder.plan, measure_keys::covariateImbalance);
    builder.setTitle(Text::tr("Balance of the numeric covariates"));
    chart.panels.push_back(builder.measuresPanel(covariates, toQt(covariateNames(builder.plan.study.population)),
                                                 Text::tr("Gap between the arms' means (SDs)")));
    chart.sentence = comparisonText(builder, builder.scenario, covariates.front(),
                                    Text::tr("The gap in %1").arg(measureSubject(builder.plan, covariates.front()))) +
                     ".";
    chart.notes.append(Text::tr("Each point is the mean size of the gap. Lower is better."));
    builder.noteIntervals();
}

} // namespace evenhand
