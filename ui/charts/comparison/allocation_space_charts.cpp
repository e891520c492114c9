#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/tables/cell_text.h"
#include "ui/charts/comparison/chart_builder.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QLocale>
#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

enum ScoreSeries : std::uint8_t { Kept, NotKept };

const CellFindings* findingsOf(const ChartBuilder& builder, size_t design) {
    return builder.results.allocationsOf({builder.scenario, design}).findings.get();
}

QString countText(double count, bool isExact) {
    constexpr double mostInFull = 1e9;
    const QString digits = count < mostInFull
                               ? QLocale(QLocale::English).toString(toDigits(count, isExact ? 9 : 2), 'f', 0)
                               : QString::number(count, 'g', 2);
    return isExact ? digits : Text::tr("about %1").arg(digits);
}

Panel scorePanel(ChartBuilder& builder, size_t design, const AllocationSpace& space) {
    Panel panel{.title = toQt(builder.plan.study.designs[design].name),
                .x = {.label = Text::tr("Score (lower is better balanced)"), .include = {0}, .bounds = {0, HUGE_VAL}},
                .y = {.label = Text::tr("Allocations (%)"), .include = {0}, .bounds = {0, 100}},
                .references = {{Reference::AtX, space.cutoff, Text::tr("cutoff %1").arg(space.cutoff, 0, 'g', 3)}}};
    for (size_t bin = 0; bin < space.scoreShares.size(); ++bin) {
        const double from = static_cast<double>(bin) * space.binWidth;
        const double to = from + space.binWidth;
        const double middle = (from + to) / 2;
        panel.bars.push_back({.series = middle < space.cutoff ? Kept : NotKept,
                              .at = middle,
                              .width = space.binWidth,
                              .height = 100 * space.scoreShares[bin],
                              .hover = Text::tr("Score %1 to %2: %3")
                                           .arg(QString::number(from, 'g', 3), QString::number(to, 'g', 3),
                                                percentText(space.scoreShares[bin], 2))});
        builder.chart.numbers.push_back(
            {builder.plan.study.designs[design].name, from, to, space.scoreShares[bin], space.cutoff});
    }
    return panel;
}

struct ClusterPair {
    QString names;
    double chance;
};

/// The pairs are sorted with the most extreme first.
QString sentenceOnPairs(const std::vector<ClusterPair>& pairs, const QString& finding) {
    constexpr size_t mostNamed = 3;
    QStringList named;
    for (const ClusterPair& pair : std::span(pairs).first(std::min(pairs.size(), mostNamed))) {
        named.append(QString("%1 (%2%)").arg(pair.names, QString::number(100 * pair.chance, 'f', 0)));
    }
    return (pairs.size() > mostNamed ? Text::tr("%1: %2, such as %3.") : Text::tr("%1: %2, namely %3."))
        .arg(finding, toQt(counted(pairs.size(), "pair")), named.join("; "));
}

/// A pair is named if its chance is more than halfway from the usual one to never, or to always.
QString sentenceOnSharing(std::vector<ClusterPair> pairs, double usual) {
    const double low = usual / 2;
    const double high = (1 + usual) / 2;
    std::ranges::stable_sort(pairs, {}, &ClusterPair::chance);
    const std::vector apart(pairs.begin(), std::ranges::lower_bound(pairs, low, {}, &ClusterPair::chance));
    std::vector together(std::ranges::upper_bound(pairs, high, {}, &ClusterPair::chance), pairs.end());
    std::ranges::reverse(together);
    if (apart.empty() && together.empty()) {
        return Text::tr("Every pair of clusters shares an arm in %1% to %2% of the draws.")
            .arg(100 * pairs.front().chance, 0, 'f', 0)
            .arg(100 * pairs.back().chance, 0, 'f', 0);
    }
    QStringList sentences;
    if (!apart.empty()) {
        sentences.append(sentenceOnPairs(apart, Text::tr("Seldom or never in the same arm")));
    }
    if (!together.empty()) {
        sentences.append(sentenceOnPairs(together, Text::tr("Mostly or always in the same arm")));
    }
    return sentences.join(' ');
}

} // namespace

void buildScoreDistribution(ChartBuilder& builder) {
    Chart& chart = builder.chart;
    builder.setTitle(Text::tr("The scores of all allocations"), {builder.scenario}, NamesEffect::No);
    chart.numbers = {{"design", "from", "to", "share", "cutoff"}};
    chart.restriction.isTheSubject = true;
    chart.series = {{.name = Text::tr("Kept"), .depth = 1}, {.name = Text::tr("Not kept"), .depth = 0}};
    QStringList sentences;
    bool isExact = true;
    for (size_t design = 0; design < builder.designs; ++design) {
        const CellFindings* findings = findingsOf(builder, design);
        if (!findings || !findings->space || findings->space->scoreShares.empty()) {
            continue;
        }
        const AllocationSpace& space = *findings->space;
        const Panel& panel = chart.panels.emplace_back(scorePanel(builder, design, space));
        sentences.append(Text::tr("%1 keeps %2 of %3 allocations.")
                             .arg(panel.title, countText(space.allocations, space.isExact),
                                  countText(space.candidates, space.isExact)));
        isExact = isExact && space.isExact;
    }
    chart.sentence = sentences.isEmpty() ? Text::tr("Scoring the allocations…") : sentences.join(' ');
    chart.notes.append(Text::tr(
        "A constrained design draws from the dark bars, up to the cutoff. A few scores may lie beyond the axis."));
    if (!isExact) {
        chart.notes.append(Text::tr("There are too many allocations to list, so these figures are from a sample."));
    }
}

void buildSharedArms(ChartBuilder& builder) {
    constexpr size_t mostWithNumbers = 24;
    Chart& chart = builder.chart;
    const size_t design = builder.choice(Control::Draw)->index;
    builder.setTitle(Text::tr("Chance that two clusters share an arm: %1").arg(builder.designName(design)),
                     {builder.scenario}, NamesEffect::No);
    const CellFindings* findings = findingsOf(builder, design);
    if (!findings || !findings->space) {
        chart.sentence = builder.results.isComplete() ? Text::tr("These chances are not calculated for this design.")
                                                      : Text::tr("Listing the allocations…");
        return;
    }
    const Names& names = builder.plan.source->clusterNames;
    const Numbers& chances = findings->space->sameArm;
    const auto n = static_cast<double>(names.size());
    const double usual = (std::accumulate(chances.begin(), chances.end(), 0.0) - n) / (n * (n - 1));
    chart.numbers = {{"design", "cluster", "other_cluster", "same_arm"}};
    Panel panel{.x = {.label = Text::tr("Number of the other cluster")}};
    std::vector<ClusterPair> pairs;
    for (size_t row = 0; row < names.size(); ++row) {
        const QString number = QString::number(row + 1);
        panel.x.categories.append(number);
        panel.y.categories.append(toQt(names[row]) == number ? number
                                                             : QString("%1  %2").arg(toQt(names[row]), number));
        for (size_t column = 0; column < row; ++column) {
            const double chance = chances[row * names.size() + column];
            const QString percent = QString::number(100 * chance, 'f', 0);
            pairs.push_back({Text::tr("%1 and %2").arg(toQt(names[column]), toQt(names[row])), chance});
            panel.tiles.push_back({{static_cast<double>(column), static_cast<double>(row)},
                                   (chance - usual) / std::max(chance > usual ? 1 - usual : usual, 1e-9),
                                   names.size() <= mostWithNumbers ? percent : QString(),
                                   QString("%1: %2%").arg(pairs.back().names, percent)});
            chart.numbers.push_back({builder.plan.study.designs[design].name, names[column], names[row], chance});
        }
    }
    chart.panels.push_back(panel);
    chart.sentence = sentenceOnSharing(std::move(pairs), usual);
    chart.notes.append(
        Text::tr("Each square is a percentage. The mean of all pairs is %1. Blue is less, and orange is more. %2")
            .arg(percentText(usual, 2),
                 methodOf(builder.plan.study.designs[design]).makesPairs
                     ? Text::tr("Matched clusters never share an arm, by design.")
                     : Text::tr("If many squares have a strong colour, little is left to chance.")));
    if (!findings->space->isExact) {
        chart.notes.append(Text::tr("They are from a sample of draws, so each can be 1 or 2 points off."));
    }
}

} // namespace evenhand
