#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"

#include <algorithm>
#include <cmath>
#include <numbers>
#include <numeric>

namespace evenhand {
namespace {

/// Converts a value to a cost, for which lower is better. Returns NaN if the measure has no better direction.
double costOf(const ChartBuilder& builder, const MeasureRef& measure, double value) {
    switch (builder.plan.betterOf(builder.scenario, measure)) {
    case Better::Higher:
        return -value;
    case Better::Lower:
        return value;
    case Better::NearerZero:
        return std::abs(value);
    case Better::Neither:
        break;
    }
    return notANumber;
}

QString listed(const QStringList& names) {
    constexpr qsizetype mostNamed = 6;
    if (names.size() > mostNamed) {
        return Text::tr("The %1 ringed designs").arg(names.size());
    }
    return inWords(names);
}

bool needsN(const ChartBuilder& builder, size_t design) {
    return methodOf(builder.plan.study.designs[design]).needsN();
}

QString markedName(const ChartBuilder& builder, size_t design) {
    return builder.designName(design) + (needsN(builder, design) ? "†" : "");
}

void noteMarks(ChartBuilder& builder) {
    if (std::ranges::any_of(builder.plan.study.designs,
                            [](const Design& design) { return methodOf(design).needsN(); })) {
        builder.chart.notes.append(Text::tr("† Needs the sample size in advance, and ends balanced by construction."));
    }
}

Value distanceOf(const ChartBuilder& builder, size_t design) {
    return builder.results.value({builder.scenario, design}, measureRef(measure_keys::originDistance));
}

std::vector<size_t> byDistance(const ChartBuilder& builder) {
    std::vector<size_t> order(builder.designs);
    std::iota(order.begin(), order.end(), 0);
    std::ranges::stable_sort(order, {}, [&builder](size_t design) { return distanceOf(builder, design).value; });
    return order;
}

/// Returns the design nearest the origin, and names it in the chart's sentence. Designs that need the sample size in
/// advance count only if there are no others.
size_t describeNearest(ChartBuilder& builder) {
    std::vector<size_t> order = byDistance(builder);
    const size_t fixed = std::erase_if(order, [&builder](size_t design) { return needsN(builder, design); });
    order = order.empty() ? byDistance(builder) : order;
    const auto named = [&builder](size_t design) {
        return QString("%1 (%2)").arg(builder.designName(design), digitsOf(distanceOf(builder, design), false));
    };
    const bool clear = order.size() == 1 ||
                       distanceOf(builder, order[0]).interval().upper < distanceOf(builder, order[1]).interval().lower;
    builder.chart.sentence =
        Text::tr("%1%2, where balance would be perfect and nothing predictable.")
            .arg((fixed > 0 && fixed < builder.designs
                      ? Text::tr("Among the designs that do not need the sample size in advance, ")
                      : ""),
                 (clear
                      ? Text::tr("%1 is nearest the origin").arg(named(order[0]))
                      : Text::tr("%1 and %2 are about equally near the origin").arg(named(order[0]), named(order[1]))));
    return order.front();
}

/// With more designs than this, a square-root scale is used. Simple randomization is at 1 and most other designs are
/// below 0.1, where a linear scale leaves no room for their names.
constexpr size_t mostOnLinearScale = 8;

void useSquareRootScale(Panel& panel) {
    const auto root = [](double value) { return std::sqrt(std::max(value, 0.0)); };
    for (Point& point : panel.points) {
        point.at.setY(root(point.at.y()));
        point.upDown = {root(point.upDown.lower), root(point.upDown.upper)};
    }
    for (QPointF& point : panel.lines.front().points) {
        point.setY(root(point.y()));
    }
    panel.y.label += Text::tr(" (square-root scale)");
    panel.y.isSquareRoot = true;
    panel.y.include = {-0.04}; // Room for names below the designs that end balanced.
    panel.y.bounds.lower = -0.04;
    std::ranges::transform(Numbers{0, 0.01, 0.05, 0.1, 0.2, 0.4, 0.7, 1, 1.5, 2, 4}, std::back_inserter(panel.y.ticks),
                           root);
}

Panel scatterOf(ChartBuilder& builder, const MeasureRef& across, const MeasureRef& up) {
    Panel panel{.x = builder.axisFor(across, measureLabel(builder.plan, builder.scenario, across)),
                .y = builder.axisFor(up, measureLabel(builder.plan, builder.scenario, up))};
    const auto addReference = [&](const MeasureRef& measure, Axis& axis, Reference::Kind kind) {
        if (measure.measure->quantity == Quantity::Rejected) {
            axis.include.clear(); // On an axis from 0 to 100, the designs' points would overlap.
        }
        if (const auto reference = builder.referenceFor(measure, kind)) {
            panel.references.push_back(*reference);
        }
    };
    addReference(across, panel.x, Reference::AtX);
    addReference(up, panel.y, Reference::AtY);

    for (size_t design = 0; design < builder.designs; ++design) {
        const Plotted x = builder.plot({builder.scenario, design}, across);
        const Plotted y = builder.plot({builder.scenario, design}, up);
        panel.points.push_back({design,
                                {x.value, y.value},
                                x.interval,
                                y.interval,
                                x.hover + "\n" + y.hover.section('\n', -2),
                                markedName(builder, design)});
    }
    return panel;
}

} // namespace

void buildTradeOff(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const MeasureRef across = *builder.chosenMeasure(Control::Across);
    const MeasureRef up = *builder.chosenMeasure(Control::Up);
    builder.setTitle(Text::tr("Trade-off"));
    Panel panel = scatterOf(builder, across, up);
    std::vector<std::pair<double, double>> costs;
    costs.reserve(panel.points.size());
    for (const Point& point : panel.points) {
        costs.emplace_back(costOf(builder, across, point.at.x()), costOf(builder, up, point.at.y()));
    }
    const std::vector<bool> onFront = paretoFront(costs);
    Line front;
    QStringList names;
    chart.numbers.front().emplace_back("pareto_front");
    for (size_t design = 0; design < builder.designs; ++design) {
        chart.numbers[2 * design + 1].emplace_back(static_cast<double>(onFront[design]));
        chart.numbers[2 * design + 2].emplace_back(static_cast<double>(onFront[design]));
        if (onFront[design]) {
            panel.points[design].ringed = true;
            front.points.push_back(panel.points[design].at);
            names.append(builder.designName(design));
        }
    }
    std::ranges::sort(front.points, {}, &QPointF::x);
    panel.lines.push_back(front);
    chart.panels.push_back(panel);

    if (names.isEmpty()) {
        chart.sentence =
            Text::tr("There is no Pareto front: one of these measures has no better direction, or no value.");
    } else {
        chart.sentence = Text::tr("%1 %2 the Pareto front: in these trials, no other design was better on one measure "
                                  "without being worse on the other.")
                             .arg(listed(names), names.size() == 1 ? Text::tr("forms") : Text::tr("form"));
        chart.notes.append(
            Text::tr("Rings mark the Pareto front. Designs whose intervals overlap may change places by chance."));
    }
    noteMarks(builder);
    builder.noteIntervals();
    builder.noteDuplicatePatients({across, up});
}

void buildClassicTradeOff(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    builder.setTitle(Text::tr("Balance against predictability"));
    chart.notes.append(Text::tr(
        "The number after each name is its distance from the origin, and points on the arc are equally far from it."));
    Panel& panel = chart.panels.emplace_back(
        scatterOf(builder, measureRef(measure_keys::scaledPredictability), measureRef(measure_keys::scaledImbalance)));
    noteMarks(builder);
    builder.noteIntervals();
    for (size_t design = 0; design < builder.designs; ++design) {
        const Plotted distance = builder.plot({builder.scenario, design}, measureRef(measure_keys::originDistance));
        panel.points[design].label += QString("  %1").arg(distance.value, 0, 'f', 2);
        panel.points[design].hover += "\n" + distance.hover.section('\n', -2);
    }
    const double radius = distanceOf(builder, describeNearest(builder)).value;
    Line& arc = panel.lines.emplace_back();
    for (int degrees = 0; degrees <= 90; degrees += 3) {
        arc.points.emplace_back(radius * std::cos(degrees * std::numbers::pi / 180),
                                radius * std::sin(degrees * std::numbers::pi / 180));
    }
    if (builder.designs > mostOnLinearScale) {
        useSquareRootScale(panel);
    }
}

} // namespace evenhand
