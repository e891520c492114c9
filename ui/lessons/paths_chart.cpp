#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/tasks/teaching/classroom.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

constexpr double leastShown = 0.01;

/// Returns the patient count and the imbalance: the second arm's count minus the first's, each
/// divided by its ratio term.
QPointF latticePoint(size_t patients, size_t treated, const Ratio& ratio) {
    return {static_cast<double>(patients),
            static_cast<double>(treated) / ratio[1] - static_cast<double>(patients - treated) / ratio[0]};
}

Panel latticePanel(Chart& chart, const Plan& plan, size_t design, const Lattice& lattice) {
    const Ratio& ratio = plan.scenarios[0].ratio;
    const QStringList arms = toQt(armNames(plan.study));
    const auto shareOfArm = [&](int arm) {
        return arms[arm] +
               (ratio[static_cast<size_t>(arm)] > 1 ? QString("/%1").arg(ratio[static_cast<size_t>(arm)]) : "");
    };
    Panel panel{.title = toQt(plan.study.designs[design].name),
                .x = {.label = Text::tr("Patients so far"),
                      .include = {0, static_cast<double>(plan.scenarios[0].n)},
                      .bounds = {0, static_cast<double>(plan.scenarios[0].n)},
                      .help = toQt(methodOf(plan.study.designs[design]).help)},
                .y = {.label = shareOfArm(1) + " − " + shareOfArm(0)}};
    panel.subtitle = Text::tr("%1% of steps are orange").arg(qRound(100 * forcedShareOf(lattice)));
    double reach = 3;
    Line free{.weight = 0.5, .opacity = 0.35};
    Line forced{.series = 1, .weight = 1.8};
    for (size_t patients = 0; patients < lattice.size(); ++patients) {
        for (size_t treated = 0; treated <= patients; ++treated) {
            const LatticeNode& node = lattice[patients][treated];
            if (node.probability == 0) {
                continue;
            }
            const QPointF at = latticePoint(patients, treated, ratio);
            panel.points.push_back({.at = at,
                                    .hover = Text::tr("%1 %2, %3 %4\nProbability %5")
                                                 .arg(arms[0])
                                                 .arg(patients - treated)
                                                 .arg(arms[1])
                                                 .arg(treated)
                                                 .arg(node.probability, 0, 'g', 3),
                                    .opacity = 0.1 + 0.85 * std::sqrt(node.probability)});
            reach = node.probability >= leastShown ? std::max(reach, std::abs(at.y())) : reach;
            chart.numbers.push_back({plan.study.designs[design].name, at.x(), at.y(), node.probability,
                                     static_cast<double>(node.isForced())});
            for (size_t arm = 0; arm < 2; ++arm) {
                std::vector<QPointF>& steps = (node.isForced() ? forced : free).points;
                if (node.toArm[arm] > 0) {
                    steps.insert(steps.end(),
                                 {at, latticePoint(patients + 1, treated + arm, ratio), {notANumber, notANumber}});
                }
            }
        }
    }
    panel.lines = {free, forced};
    panel.y.window = {-reach - 0.6, reach + 0.6};
    return panel;
}

} // namespace

Chart pathsChart(const Plan& plan, const std::vector<Lattice>& lattices, std::uint64_t trial) {
    Chart chart{.title = Text::tr("Every path that the imbalance can take") + seedNote(plan),
                .sentence =
                    Text::tr("Each point is an imbalance that can happen. A stronger colour means that it is more "
                             "likely. At an orange step only one arm is possible, so a recruiter who counts knows it."),
                .notes = {Text::tr("All panels have the same scale. It leaves out the rarest imbalances.")},
                .series = {{Text::tr("Reachable, shaded by its exact probability"), 0},
                           {Text::tr("Forced step"), 1},
                           {Text::tr("One trial"), 6}},
                .hasLegend = true,
                .numbers = {{"design", "patients", "imbalance", "probability", "next_is_forced"}}};
    const Patients patients = classPatients(plan, 0);
    for (size_t design = 0; design < lattices.size(); ++design) {
        Panel panel = latticePanel(chart, plan, design, lattices[design]);
        Line path{.series = 2, .points = {{0, 0}}, .weight = 2.4};
        size_t treated = 0;
        for (const Step& step : stepsOf(plan, design, patients, trial)) {
            path.points.push_back(latticePoint(path.points.size(), treated += step.arm(), plan.scenarios[0].ratio));
        }
        // The path is drawn below the forced steps, so that it does not hide them.
        panel.lines.insert(panel.lines.begin() + 1, path);
        chart.panels.push_back(std::move(panel));
        if (lattices[design].size() <= patients.size()) {
            chart.notes.append(Text::tr("%1 has too many states to follow beyond patient %2.")
                                   .arg(chart.panels.back().title)
                                   .arg(lattices[design].size() - 1));
        }
    }
    const Interval widest =
        std::ranges::max_element(chart.panels, {}, [](const Panel& panel) { return panel.y.window.upper; })->y.window;
    for (Panel& panel : chart.panels) {
        panel.y.window = widest;
    }
    if (std::any_of(plan.study.designs.begin(), plan.study.designs.begin() + std::ssize(lattices),
                    [](const Design& design) { return !design.factors.empty(); })) {
        chart.notes.append(Text::tr("Where factors count, the probabilities are for this seed's patients."));
    }
    return chart;
}

} // namespace evenhand
