#include "ui/charts/chart_builder.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// Lower is better. Not a number for a measure that has no better direction.
double costOf(const ChartBuilder& builder, const MeasureRef& measure, double value) {
    if (measure.measure->quantity == Quantity::Rejected &&
        hasNoEffect(builder.plan.study.scenarios[builder.scenario])) {
        return value;
    }
    switch (measure.measure->better) {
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
        return QString("The %1 ringed designs").arg(names.size());
    }
    return names.size() == 1 ? names.front() : names.first(names.size() - 1).join(", ") + " and " + names.back();
}

} // namespace

void buildTradeOff(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const MeasureRef across = *builder.chosenMeasure(Control::Across);
    const MeasureRef up = *builder.chosenMeasure(Control::Up);
    builder.setTitle("Trade-off");
    Panel panel{.x = builder.axisFor(across, measureLabel(builder.plan, builder.scenario, across)),
                .y = builder.axisFor(up, measureLabel(builder.plan, builder.scenario, up))};
    const auto addReference = [&](const MeasureRef& measure, Axis& axis, Reference::Kind kind) {
        if (measure.measure->quantity == Quantity::Rejected) {
            axis.include.clear(); // From 0 to 100, the designs would fall on one spot.
        }
        if (const auto reference = builder.referenceFor(measure, kind)) {
            panel.references.push_back(*reference);
        }
    };
    addReference(across, panel.x, Reference::AtX);
    addReference(up, panel.y, Reference::AtY);

    std::vector<std::pair<double, double>> costs;
    for (size_t design = 0; design < builder.designs; ++design) {
        const Plotted x = builder.plot({builder.scenario, design}, across);
        const Plotted y = builder.plot({builder.scenario, design}, up);
        panel.points.push_back({design,
                                {x.value, y.value},
                                x.interval,
                                y.interval,
                                x.hover + "\n" + y.hover.section('\n', -2),
                                builder.designName(design)});
        costs.emplace_back(costOf(builder, across, x.value), costOf(builder, up, y.value));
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
        chart.sentence = "There is no Pareto front: one of these measures has no better direction, or no value.";
    } else {
        chart.sentence = QString("%1 %2 the Pareto front: in these trials, no other design was better on one measure "
                                 "without being worse on the other.")
                             .arg(listed(names), names.size() == 1 ? "forms" : "form");
        chart.notes.append("Rings mark the Pareto front. Designs whose intervals overlap may change places by chance.");
    }
    builder.noteIntervals();
    builder.noteTwins({across, up});
}

} // namespace evenhand
