#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/simulation/contrast.h"
#include "core/study/keywords.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"

#include <algorithm>
#include <set>

namespace evenhand {
namespace {

QString noAnalysis() {
    return Text::tr("This study has no analysis, so it has no power. Add one under Analyses.");
}

/// Scenarios that differ only in size, from the smallest.
struct Curve {
    std::vector<size_t> scenarios;
    QString description;
};

std::vector<Curve> curvesOf(const Plan& plan) {
    std::vector<Curve> curves;
    for (size_t index = 0; index < plan.scenarios.size(); ++index) {
        const ScenarioPlan& scenario = plan.scenarios[index];
        QString description = toQt(outcomeKindOf(plan.study).effectAbbreviation) + " " +
                              numbersText(plan.study.scenarios[index].effect).replace(", ", "/");
        description += scenario.biases.selection != 0 ? Text::tr(", selection %1").arg(scenario.biases.selection) : "";
        description += scenario.biases.trend != 0
                           ? Text::tr(", %1 trend %2")
                                 .arg(toQt(keywords::trendShape[static_cast<size_t>(scenario.biases.trendShape)]))
                                 .arg(scenario.biases.trend)
                           : "";
        description += scenario.biases.trend != 0 && scenario.biases.stepFrom
                           ? Text::tr(" from %1").arg(*scenario.biases.stepFrom)
                           : "";
        description += scenario.ratio == Ratio{1, 1} ? "" : ", " + toQt(ratioText(scenario.ratio));
        if (const Biases& biases = scenario.biases; biases.selection != 0) {
            description +=
                biases.recruiter == Recruiter::Counting
                    ? ""
                    : Text::tr(", %1 recruiter").arg(toQt(keywords::recruiter[static_cast<size_t>(biases.recruiter)]));
            description += biases.recruiterError == 0 ? "" : Text::tr(", misjudging %1").arg(biases.recruiterError);
            description += biases.foreknowledge == 0 ? "" : Text::tr(", finding out %1").arg(biases.foreknowledge);
        }
        auto curve = std::ranges::find(curves, description, &Curve::description);
        if (curve == curves.end()) {
            curve = curves.insert(curve, {{}, description});
        }
        curve->scenarios.push_back(index);
        std::ranges::stable_sort(curve->scenarios, {}, [&plan](size_t one) { return plan.scenarios[one].n; });
    }
    return curves;
}

/// Returns "Rejections" if some tests measure power and others type I error, as can happen with several arms.
QString nameOfRejections(const ChartBuilder& builder, const std::vector<MeasureRef>& tests) {
    const QString name = builder.nameOf(tests.front());
    return std::ranges::all_of(tests, [&](const MeasureRef& test) { return builder.nameOf(test) == name; })
               ? name
               : Text::tr("Rejections");
}

} // namespace

void buildPowerByAnalysis(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const std::vector<MeasureRef> all = measuresWithKey(builder.plan, measure_keys::rejection);
    if (all.empty()) {
        chart.sentence = noAnalysis();
        return;
    }
    const QString name = nameOfRejections(builder, all);
    QStringList names;
    for (const MeasureRef& measure : all) {
        names.append(measureSubject(builder.plan, measure));
    }
    builder.setTitle(Text::tr("%1 by design and analysis").arg(name));
    Panel panel = builder.columnsPanel(all, names, name + " (%)");
    builder.addAlphaLines(panel, all);
    chart.panels.push_back(panel);
    // The sentence is about the analysis in which the designs lie furthest apart.
    const MeasureRef chosenTest = std::ranges::max(all, {}, [&builder](const MeasureRef& measure) {
        const Contrast contrast = *contrastOf(builder.results, builder.scenario, measure);
        return builder.results.value({builder.scenario, contrast.highest}, measure).value -
               builder.results.value({builder.scenario, contrast.lowest}, measure).value;
    });
    const QString chosenName = builder.nameOf(chosenTest);
    chart.sentence =
        comparisonText(
            builder, builder.scenario, chosenTest,
            QString(all.size() > 1 ? Text::tr("Where the designs lie furthest apart, under %2, %1")
                                   : Text::tr("Under %2, %1"))
                .arg(chosenName.left(1).toLower() + chosenName.mid(1), measureSubject(builder.plan, chosenTest)),
            all.size()) +
        ".";
    builder.noteIntervals();
    builder.noteMargins(all);
    builder.noteDuplicatePatients(all);
}

void buildPowerBySize(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    const Plan& plan = builder.plan;
    const auto power = builder.chosenMeasure(Control::Analysis);
    if (!power) {
        chart.sentence = noAnalysis();
        return;
    }
    size_t nulls = 0;
    for (size_t scenario = 0; scenario < plan.scenarios.size(); ++scenario) {
        nulls += plan.isNull(scenario, power->index) ? 1 : 0;
    }
    const bool allNull = nulls == plan.scenarios.size();
    const QString name = allNull ? Text::tr("Type I error") : (nulls > 0 ? Text::tr("Rejections") : Text::tr("Power"));
    const std::vector<Curve> curves = curvesOf(plan);
    chart.title =
        Text::tr("%1 against sample size (%2%3)")
            .arg(name, measureSubject(plan, *power), curves.size() == 1 ? ", " + curves.front().description : "");
    chart.hasLegend = true;

    Panel panel{.x = {.label = Text::tr("Patients in the trial")}, .y = builder.axisFor(*power, name + " (%)")};
    panel.y.include = allNull ? panel.y.include : Numbers{0, 100};
    panel.references.push_back(*builder.referenceFor(*power, Reference::AtY));
    std::set<double> sizes;
    for (const ScenarioPlan& scenario : plan.scenarios) {
        sizes.insert(static_cast<double>(scenario.n));
    }
    panel.x.ticks.assign(sizes.begin(), sizes.end());
    const double span = sizes.size() > 1 ? *sizes.rbegin() - *sizes.begin() : *sizes.begin();
    panel.x.include = {*sizes.begin() - 0.06 * span, *sizes.rbegin() + (curves.size() > 1 ? 0.12 : 0.06) * span};

    const auto count = static_cast<double>(builder.designs);
    const double spacing = span * std::min(0.012, 0.1 / count);
    for (const Curve& curve : curves) {
        for (size_t design = 0; design < builder.designs; ++design) {
            Line line{design};
            for (const size_t scenario : curve.scenarios) {
                const Plotted mean = builder.plot({scenario, design}, *power);
                line.points.emplace_back(static_cast<double>(plan.scenarios[scenario].n) +
                                             spacing * (static_cast<double>(design) - (count - 1) / 2),
                                         mean.value);
                panel.points.push_back(
                    {design, line.points.back(), {}, mean.interval, mean.hover, {}, {}, mean.isInflated});
            }
            panel.lines.push_back(line);
        }
        panel.points.back().label = curves.size() > 1 ? curve.description : "";
    }
    chart.panels.push_back(panel);

    const std::vector<size_t>& first = curves.front().scenarios;
    const auto at = [&](size_t scenario) {
        return Text::tr("%1 with %2 patients").arg(spanText(builder, scenario, *power)).arg(plan.scenarios[scenario].n);
    };
    chart.sentence = Text::tr("At %1, the test rejects in %2").arg(curves.front().description, at(first.front())) +
                     (first.size() > 1 ? Text::tr(", and in %1.").arg(at(first.back()))
                                       : Text::tr(". Lines join only sample sizes that share all else."));
    builder.noteIntervals();
    chart.notes.append(Text::tr("The designs are set slightly apart at each sample size."));
    builder.noteMargins({*power});
    builder.noteDuplicatePatients({*power});
}

void buildPowerScatter(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    auto pairs = rerandomizedPairs(builder.plan);
    const MeasureRef only = *builder.chosenMeasure(Control::TestPair);
    std::erase_if(pairs, [&only](const auto& pair) { return only.measure && pair.second != only.index; });
    if (pairs.empty()) {
        chart.sentence =
            Text::tr("This chart needs the same test twice: once asymptotic and once by re-randomization. Under "
                     "Analyses, add a test and give it a number of re-randomizations.");
        return;
    }
    const MeasureRef any = measureRef(measure_keys::rejection, pairs.front().first);
    std::vector<MeasureRef> tests;
    std::ranges::transform(pairs, std::back_inserter(tests),
                           [](const auto& pair) { return measureRef(measure_keys::rejection, pair.first); });
    const QString name = nameOfRejections(builder, tests);
    builder.setTitle(
        Text::tr("%1%2: asymptotic against re-randomization")
            .arg(name, (pairs.size() == 1 ? Text::tr(" of %1").arg(measureSubject(builder.plan, any)) : "")));
    chart.hasLegend = true;
    Panel panel{.x = {.label = Text::tr("%1 of the asymptotic test (%)").arg(name), .bounds = {0, 100}},
                .y = {.label = Text::tr("%1 by re-randomization (%)").arg(name), .bounds = {0, 100}},
                .references = {{Reference::Diagonal}},
                .faintBars = pairs.size() * builder.designs > 12};
    std::vector<MeasureRef> shown;
    for (const auto& [asymptotic, rerandomized] : pairs) {
        shown.push_back(measureRef(measure_keys::rejection, asymptotic));
        for (size_t design = 0; design < builder.designs; ++design) {
            const Plotted x = builder.plot({builder.scenario, design}, shown.back());
            const Plotted y =
                builder.plot({builder.scenario, design}, measureRef(measure_keys::rejection, rerandomized));
            panel.points.push_back(
                {design,
                 {x.value, y.value},
                 x.interval,
                 y.interval,
                 x.hover + "\n" + y.hover.section('\n', -2),
                 pairs.size() > 1 && !panel.faintBars ? measureSubject(builder.plan, shown.back()) : "",
                 {},
                 x.isInflated || y.isInflated});
            // Equal ranges keep the line of equality on the diagonal.
            panel.x.include.insert(panel.x.include.end(), {y.interval.lower, y.interval.upper});
            panel.y.include.insert(panel.y.include.end(), {x.interval.lower, x.interval.upper});
        }
    }
    chart.panels.push_back(panel);
    chart.sentence =
        Text::tr("Each point is one design with one test. Above the dashed line of equality, re-randomization "
                 "rejected more often than the asymptotic test in these trials.");
    builder.noteIntervals();
    chart.notes.append(Text::tr("The dashed line is equality."));
    builder.noteDuplicatePatients(shown);
}

} // namespace evenhand
