#include "core/allocation/design_names.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/simulation/verdict.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/result_files/results_file.h"
#include "ui/charts/comparison/sentences.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/widgets/text.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

#include <algorithm>

namespace evenhand {
namespace {

/// "0.8", or "4/6" for blocks of either size. Equal parts are given once.
QString variantLabel(const DesignVariant& variant) {
    ParameterValue value = variant.value;
    if (auto* numbers = std::get_if<Numbers>(&value)) {
        numbers->erase(std::ranges::unique(*numbers).begin(), numbers->end());
    }
    return settingText(*variant.parameter, value).replace(Text::tr(" or "), "/");
}

class CurvesChart {
public:
    CurvesChart(ChartBuilder& builder, SizeSeries shown)
        : builder_(builder), plan_(builder.plan), curves_(builder.results.curves.get()), shown_(std::move(shown)),
          imbalance_(*builder.chosenMeasure(Control::Imbalance)), guesses_(guessesThatDiffer()) {}

    void build() {
        Chart& chart = builder_.chart;
        builder_.setTitle(Text::tr("What balance costs"), shown_, NamesEffect::No);
        chart.sharesScale = true;
        chart.hasLegend = shown_.size() > 1;
        for (const size_t scenario : shown_) {
            chart.panels.push_back(panelOfDesigns(scenario));
        }
        chart.sentence =
            atSize(builder_, comparisonText(builder_, builder_.scenario, imbalance_, Text::tr("the imbalance"))) + " " +
            comparisonText(builder_, builder_.scenario, guesses_, Text::tr("The share of right guesses")) + ".";
        chart.notes.append(Text::tr("Lower and further left is better."));
        if (guesses_ != guessesToJudge(plan_, builder_.scenario)) {
            chart.notes.append(
                Text::tr("One centre can hardly guess these designs, so this recruiter sees everything."));
        }
        if (curves_) {
            addCurves();
        }
    }

private:
    /// If the usual recruiter does no better than chance under every design, all points would lie in one column.
    MeasureRef guessesThatDiffer() const {
        const MeasureRef usual = guessesToJudge(plan_, builder_.scenario);
        const double chance = builder_.referenceFor(usual, Reference::AtX)->value / 100;
        const bool anyIsGuessed = std::ranges::any_of(firstIndices(builder_.designs), [&](size_t design) {
            return builder_.results.value({builder_.scenario, design}, usual).value > chance + 1.5 * importantShare;
        });
        return anyIsGuessed || !plan_.centre ? usual : measureRef(measure_keys::guessInformed);
    }

    QString guessesLabel() const {
        if (!plan_.centre) {
            return Text::tr("Right guesses (%)");
        }
        return guesses_.measure->quantity >= Quantity::GuessCentre ? Text::tr("Right guesses at a centre (%)")
                                                                   : Text::tr("Right guesses, seeing all centres (%)");
    }

    Panel panelOfDesigns(size_t scenario) {
        Panel panel{.title = shown_.size() > 1 ? sizeHeading(plan_, shown_, scenario) : QString(),
                    .x = builder_.axisFor(guesses_, guessesLabel()),
                    .y = builder_.axisFor(imbalance_, judgesMeans(plan_.study)
                                                          ? imbalanceName(plan_, imbalance_)
                                                          : Text::tr("%1 (%2)").arg(imbalanceName(plan_, imbalance_),
                                                                                    unitsOf(plan_.study))),

                    .references = {*builder_.referenceFor(guesses_, Reference::AtX)}};
        // A shorter axis would make Monte Carlo error look like a difference.
        constexpr double fewestPoints = 10;
        panel.x.include.push_back(panel.references.front().value + fewestPoints);
        for (size_t design = 0; design < builder_.designs; ++design) {
            const Plotted x = builder_.plot({scenario, design}, guesses_);
            const Plotted y = builder_.plot({scenario, design}, imbalance_);
            panel.points.push_back({.series = design,
                                    .at = {x.value, y.value},
                                    .hover = x.hover + "\n" + y.hover.section('\n', -2),
                                    .label = builder_.chart.hasLegend ? QString() : builder_.designName(design)});
        }
        return panel;
    }

    void addCurves() {
        Chart& chart = builder_.chart;
        chart.restriction.firstNumbersRow = chart.numbers.size();
        QStringList settings;
        for (size_t design = 0; design < builder_.designs; ++design) {
            for (size_t position = 0; position < shown_.size(); ++position) {
                addCurve(chart.panels[position], shown_[position], design);
            }
            if (const auto variant = std::ranges::find(curves_->variants, design, &DesignVariant::design);
                variant != curves_->variants.end()) {
                const ParameterValue present = parametersOf(plan_.study.designs[design]).at(variant->parameter->key);
                settings.append(Text::tr("%1 of %2 (%3 at the filled point)")
                                    .arg(toQt(variant->parameter->label).toLower(), builder_.designName(design),
                                         variantLabel({design, variant->parameter, present})));
            }
        }
        chart.restriction.note = Text::tr("Open points vary the %1.").arg(inWords(settings));
        chart.notes.append(chart.restriction.note);
        chart.context.append(
            Text::tr("Each open point is from %1 simulated trials.").arg(curves_->results.trialsDone()));
    }

    /// The values are added to the chart's numbers under the design's full name.
    Value variantValue(size_t scenario, size_t variant, const MeasureRef& measure) {
        ResultRow row =
            resultRow(curves_->results, {curves_->scenarioLike(plan_.scenarios[scenario]), variant}, measure);
        row.scenario = plan_.study.scenarios[scenario].name;
        row.design = fullNameOf(curves_->results.plan->study.designs[variant]);
        Cells& cells = builder_.chart.numbers.emplace_back(resultCells(row));
        cells.insert(cells.end(), {row.value.interval().lower, row.value.interval().upper});
        return row.value;
    }

    /// A setting is drawn only if it differs visibly, and by more than noise, from those that are drawn already.
    void addCurve(Panel& panel, size_t scenario, size_t design) {
        constexpr double leastStepInPoints = 0.8;
        constexpr double leastShareOfHeight = 0.05;
        const double height =
            std::ranges::max(panel.points, {}, [](const Point& point) { return point.at.y(); }).at.y();
        const QPointF own = panel.points[design].at;
        const Parameters present = parametersOf(plan_.study.designs[design]);
        std::map<ParameterValue, QPointF> bySetting;
        for (size_t index = 0; index < curves_->variants.size(); ++index) {
            const DesignVariant& variant = curves_->variants[index];
            if (variant.design != design) {
                continue;
            }
            bySetting[present.at(variant.parameter->key)] = own;
            if (bySetting.contains(variant.value)) {
                continue;
            }
            const Value x = variantValue(scenario, index, guesses_);
            const Value y = variantValue(scenario, index, imbalance_);
            const QPointF at(100 * x.value, y.value);
            const auto isNear = [&](const auto& drawn) {
                return std::abs(drawn.second.x() - at.x()) < std::max(leastStepInPoints, 300 * x.mcSe) &&
                       std::abs(drawn.second.y() - at.y()) < std::max(leastShareOfHeight * height, 3 * y.mcSe);
            };
            if (std::ranges::any_of(bySetting, isNear)) {
                continue;
            }
            bySetting[variant.value] = at;
            panel.points.push_back(
                {.series = design,
                 .at = at,
                 .hover = Text::tr("%1, %2 %3\nRight guesses: %4\nImbalance: %5\nClick to use this setting.")
                              .arg(builder_.designName(design), toQt(variant.parameter->label).toLower(),
                                   variantLabel(variant), valueWithInterval(x, true), valueWithInterval(y, false)),
                 .label = variantLabel(variant),
                 .isHollow = true,
                 .choice = index});
        }
        if (bySetting.size() > 1) {
            Line& line = panel.lines.emplace_back(Line{design});
            for (const auto& [setting, at] : bySetting) {
                line.points.push_back(at);
            }
        }
    }

    ChartBuilder& builder_;
    const Plan& plan_;
    const SettingCurves* curves_;
    SizeSeries shown_;
    MeasureRef imbalance_;
    MeasureRef guesses_;
};

} // namespace

void buildSettingCurves(ChartBuilder& builder) {
    constexpr size_t mostPanels = 6;
    const bool showsAllSizes = builder.sizes.size() <= mostPanels && builder.designs <= mostDesignsWithCurves;
    CurvesChart(builder, showsAllSizes ? builder.sizes : SizeSeries{builder.scenario}).build();
}

void buildSettingCurvesOfScenario(ChartBuilder& builder) {
    CurvesChart(builder, {builder.scenario}).build();
}

} // namespace evenhand
