#include "core/base/translation.h"
#include "ui/charts/real_trial/histogram.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

bool hasEmptyArm(const TestedSequence& sequence) {
    return std::ranges::adjacent_find(sequence.arms, std::not_equal_to()) == sequence.arms.end();
}

QString tText(const TestedSequence& sequence) {
    return hasEmptyArm(sequence)
               ? Text::tr("none")
               : QString::number(std::round(100 * sequence.statistic) / 100 + 0.0, 'f', 2).replace('-', "−");
}

QStringList notesOnEmptyArms(const std::vector<TestedSequence>& sequences, const TestedSequence& observed) {
    return hasEmptyArm(observed) || std::ranges::any_of(sequences, hasEmptyArm)
               ? QStringList{Text::tr("A sequence with an empty arm has no t, and counts as 0.")}
               : QStringList();
}

QString testedDesign(const HandCalculation& test) {
    return toQt(test.plan->study.designs[0].name) + seedNote(*test.plan);
}

void addStatistics(Chart& chart, const HandCalculation& test, const Numbers& statistics, const Numbers& probabilities) {
    const double reach = std::max(4.0, std::min(1.3 * std::abs(test.observed.statistic), 12.0));
    addHistogram(chart, statistics, probabilities, test.plan->analyses[0], {test.observed.statistic, reach / 9, reach});
    chart.panels[0].x.label = Text::tr("t statistic");
    chart.panels[0].x.include = {-reach, reach};
    chart.panels[0].y.include = {0, 20};
}

} // namespace

Chart randomizationTestChart(const HandCalculation& test, size_t draws) {
    const std::vector<TestedSequence> drawn = test.redrawn(draws);
    const QStringList arms = toQt(armNames(test.plan->study));
    Chart chart{.title = Text::tr("A randomization test: %1").arg(testedDesign(test)),
                .notes = notesOnEmptyArms(drawn, test.observed),
                .table = {{{Text::tr("Patient"), Text::tr("Outcome"), Text::tr("Real arm"), Text::tr("Drawn again")}}}};
    for (size_t patient = 0; patient < test.outcomes.size(); ++patient) {
        chart.table.rows.append({QString::number(patient + 1), QString::number(test.outcomes[patient], 'f', 1),
                                 arms[test.observed.arms[patient]],
                                 drawn.empty() ? "" : arms[drawn.back().arms[patient]]});
    }
    chart.table.highlighted = {chart.table.rows.size()};
    chart.table.rows.append({"t", "", tText(test.observed), drawn.empty() ? "" : tText(drawn.back())});
    Numbers statistics;
    std::ranges::transform(drawn, std::back_inserter(statistics), &TestedSequence::statistic);
    addStatistics(chart, test, statistics, {});
    const auto extreme = std::ranges::count_if(drawn, &TestedSequence::isExtreme);
    chart.sentence =
        drawn.empty()
            ? Text::tr("If the treatment does nothing, each patient would have had the same outcome in either arm. "
                       "Allocate them again by the same procedure, and see which values of the t statistic chance "
                       "alone gives.")
            : Text::tr("%1 of %2 draws are at least as far from 0 as the real t. Counting the real trial "
                       "too, p = %3/%4 = %5.")
                  .arg(extreme)
                  .arg(draws)
                  .arg(extreme + 1)
                  .arg(draws + 1)
                  .arg(HandCalculation::pValueOf(drawn), 0, 'f', 3);
    return chart;
}

Chart allSequencesChart(const HandCalculation& test) {
    Chart chart{.title = Text::tr("Every sequence: %1").arg(testedDesign(test)),
                .sentence = Text::tr("%1 can give %2 sequences. Those at least as extreme as the real one have a total "
                                     "probability of %3, which is the exact p-value.")
                                .arg(toQt(test.plan->study.designs[0].name), QString::number(test.sequences.size()),
                                     QString::number(test.exactP, 'g', 3)),
                .notes = notesOnEmptyArms(test.sequences, test.observed)};
    Numbers statistics;
    Numbers probabilities;
    std::vector<Cells> numbers{{"sequence", "t", "probability", "as_extreme"}};
    for (const TestedSequence& sequence : test.sequences) {
        statistics.push_back(sequence.statistic);
        probabilities.push_back(sequence.probability);
        numbers.push_back({sequenceText(*test.plan, sequence.arms).toStdString(), sequence.statistic,
                           sequence.probability, static_cast<double>(sequence.isExtreme)});
    }
    addStatistics(chart, test, statistics, probabilities);
    chart.numbers = numbers;
    return chart;
}

TextTable sequencesTable(const HandCalculation& test) {
    TextTable table{{{Text::tr("Sequence"), "t", Text::tr("Probability"), Text::tr("As extreme")}}};
    for (const TestedSequence& sequence : test.sequences) {
        const bool isReal = sequence.arms == test.observed.arms;
        if (isReal) {
            table.highlighted.append(table.rows.size());
        }
        table.rows.append({sequenceText(*test.plan, sequence.arms).remove(' '), tText(sequence),
                           QString::number(sequence.probability, 'g', 3),
                           isReal ? Text::tr("real") : (sequence.isExtreme ? Text::tr("yes") : "")});
    }
    return table;
}

} // namespace evenhand
