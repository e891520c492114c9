#include "ui/charts/real_trial/histogram.h"
#include "core/base/translation.h"

namespace evenhand {

void addHistogram(Chart& chart, const Numbers& statistics, const Numbers& probabilities, const AnalysisSetup& setup,
                  HistogramScale scale) {
    const double observed = scale.observed;
    chart.series = {{.name = Text::tr("Less extreme than observed"), .marker = 5, .isOfBars = true},
                    {.name = Text::tr("At least as extreme"), .marker = 1, .isOfBars = true}};
    chart.hasLegend = true;
    chart.numbers = {{"from", "to", "share"}};
    Panel panel{.x = {.label = Text::tr("Statistic"), .include = {std::clamp(observed, -scale.reach, scale.reach)}},
                .y = {.label = Text::tr("Share of allocations (%)"), .include = {0}, .bounds = {0, 100}},
                .references = {{Reference::AtX, observed, Text::tr("observed")}}};
    for (const auto& [from, to, share] : histogramOfStatistics(statistics, probabilities, scale)) {
        const bool extreme = setup.extremeness((from + to) / 2) >= setup.extremeness(observed);
        panel.bars.push_back(
            {extreme ? 1U : 0U, 0, (from + to) / 2, to - from, 100 * share,
             Text::tr("%1 to %2: %3%").arg(from, 0, 'f', 2).arg(to, 0, 'f', 2).arg(100 * share, 0, 'g', 2)});
        chart.numbers.push_back({from, to, share});
    }
    chart.panels.push_back(panel);
}

} // namespace evenhand
