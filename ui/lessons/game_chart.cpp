#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/tasks/teaching/guessing_game.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/widgets/text.h"

namespace evenhand {
namespace {

TextTable guessHistory(const Plan& plan, const Patients& patients, const std::vector<Step>& steps,
                       const Arms& guesses) {
    constexpr size_t mostRecalled = 9;
    const QStringList arms = toQt(armNames(plan.study));
    TextTable table{{{Text::tr("Patient"), Text::tr("Guess"), Text::tr("Arm"), ""}}};
    for (size_t patient = guesses.size() - std::min(guesses.size(), mostRecalled);
         patient <= guesses.size() && patient < steps.size(); ++patient) {
        const QString who = QString("%1  %2").arg(patient + 1).arg(toQt(levelsText(plan, patients, patient)));
        if (patient == guesses.size()) {
            table.highlighted.append(table.rows.size());
            table.rows.append({who, "?", "", ""});
        } else {
            table.rows.append({who, arms[guesses[patient]], arms[steps[patient].arm()],
                               guesses[patient] == steps[patient].arm() ? Text::tr("right") : Text::tr("wrong")});
        }
    }
    return table;
}

Panel scorePanel(const GameScores& scores, size_t n) {
    Panel panel{.x = {.label = Text::tr("Patients"),
                      .include = {0, static_cast<double>(n)},
                      .bounds = {0, static_cast<double>(n)}},
                .y = {.label = Text::tr("Right guesses"),
                      .include = {0, 0.8 * static_cast<double>(n)},
                      .bounds = {0, HUGE_VAL}},
                .lines = {{.series = 2,
                           .points = {{0, 0}, {static_cast<double>(n), scores.chance * static_cast<double>(n)}},
                           .isDashed = true}}};
    for (const size_t series : {1, 0}) {
        Line& line = panel.lines.emplace_back(Line{.series = series, .hover = Text::tr("After %1: %2"), .weight = 1.8});
        for (const double correct : (series == 0 ? scores.player : scores.best).correct) {
            line.points.emplace_back(static_cast<double>(line.points.size()), correct);
        }
    }
    return panel;
}

TextTable finalScores(const GameScores& scores, size_t n, double alpha) {
    const auto effect = [](double size) {
        return std::isnan(size) ? "–" : QString::number(size, 'f', 2).replace('-', "−");
    };
    const auto percent = [](double share) {
        return std::isnan(share) ? "–" : QString::number(100 * share, 'f', 1) + "%";
    };
    TextTable table{{{Text::tr("This sequence"), Text::tr("Right guesses"), Text::tr("False effect (SD)"),
                      Text::tr("Type I error")}},
                    {1}};
    table.rows.append({Text::tr("You"), QString::number(scores.player.correct.back()),
                       effect(scores.player.falseEffect), percent(scores.player.level)});
    table.rows.append({Text::tr("Best strategy"), QString::number(scores.best.correct.back()),
                       effect(scores.best.falseEffect), percent(scores.best.level)});
    table.rows.append({Text::tr("Chance"), QString::number(scores.chance * static_cast<double>(n), 'g', 3), "", ""});
    table.rows.append({Text::tr("No picking"), "", effect(0), percent(alpha)});
    return table;
}

QString skillOrLuck(const GameScores& scores, const Design& design, size_t n) {
    constexpr double rareLuck = 0.05;
    const QString score = Text::tr("You were right %1 times of %2.").arg(scores.player.correct.back()).arg(n);
    const QString games = scores.luck < 0.01 ? Text::tr("under 1%") : QString("%1%").arg(qRound(100 * scores.luck));
    if (methodOf(design).isUnrestricted) {
        return Text::tr("%1 That was luck: this design cannot be predicted.").arg(score);
    }
    return (scores.luck <= rareLuck
                ? Text::tr("%1 That looks like skill: random guesses reach this score in %2 of games.")
                : Text::tr("%1 That could be luck: random guesses reach this score in %2 of games."))
        .arg(score, games);
}

QString bestRuleFor(const Design& design, const Ratio& ratio) {
    if (methodOf(design).isUnrestricted) {
        return Text::tr("No rule helps here.");
    }
    QString counted = Text::tr("count the patients in each arm");
    if (methodOf(design).factorUse == FactorUse::Margins) {
        counted = Text::tr("for each of the new patient's levels, count the earlier patients who share it, and add up "
                           "each arm's counts");
    } else if (!allFactorsOf(design).empty()) {
        counted = Text::tr("count the earlier patients of the same stratum in each arm");
    }
    return ratio[0] == ratio[1] ? Text::tr("The rule to use: %1. Then guess the arm with fewer.").arg(counted)
                                : Text::tr("The rule to use: %1. Guess the larger arm of the ratio, unless the other "
                                           "has fallen well behind its share.")
                                      .arg(counted);
}

QString oneSequenceOnly(const Design& design) {
    return methodOf(design).isUnrestricted
               ? Text::tr("The table holds for this one sequence only. Over many games, luck goes both ways, and the "
                          "type I error stays near 5%.")
               : Text::tr("The table holds for this one sequence only. Another game gives other values.");
}

} // namespace

Chart gameChart(const Plan& plan, const Game& game) {
    const size_t design = game.design.value_or(hiddenDesignOf(plan, game.number));
    // A game with a hidden design uses other trial numbers, so that it never repeats a game whose design was shown.
    const std::uint64_t trial = game.design ? game.number : ~std::uint64_t{game.number};
    const Patients patients = classPatients(plan, trial);
    const std::vector<Step> steps = stepsOf(plan, design, patients, trial);
    const GameScores scores = scoreGame(plan, steps, game.guesses);
    const bool isOver = game.guesses.size() == steps.size();
    const QStringList arms = toQt(armNames(plan.study));
    const Arms assigned = armsOf(std::span(steps).first(game.guesses.size()));
    Chart chart{.title = Text::tr("Game %1: %2")
                             .arg(game.number)
                             .arg(game.design || isOver ? toQt(plan.study.designs[design].name)
                                                        : Text::tr("the procedure is hidden")) +
                         seedNote(plan),
                .series = {{Text::tr("You"), 0}, {Text::tr("Best strategy"), 1}, {Text::tr("Chance"), 6}},
                .hasLegend = true,
                .panels = {scorePanel(scores, steps.size())},
                .numbers = {{"patient", "guess", "arm", "right_so_far", "best_strategy_so_far"}},
                .table = isOver ? finalScores(scores, steps.size(), plan.analyses[0].alpha)
                                : guessHistory(plan, patients, steps, game.guesses)};
    for (size_t patient = 0; patient < assigned.size(); ++patient) {
        chart.numbers.push_back({static_cast<double>(patient + 1), armNames(plan.study)[game.guesses[patient]],
                                 armNames(plan.study)[assigned[patient]], scores.player.correct[patient + 1],
                                 game.design || isOver ? scores.best.correct[patient + 1] : notANumber});
    }
    if (isOver) {
        chart.headline = skillOrLuck(scores, plan.study.designs[design], steps.size());
        chart.sentence = bestRuleFor(plan.study.designs[design], plan.scenarios[0].ratio);
        chart.sentence += " " + oneSequenceOnly(plan.study.designs[design]);
        chart.notes = {
            Text::tr(
                "Suppose that you had picked a patient %1 SD healthier whenever you expected %2, and as much sicker "
                "for %3. The table shows the false effect that a useless drug would then have, and the type I error of "
                "a t-test. The best strategy knows each arm's chance, and gets half a point when they are equal.")
                .arg(pickingBias)
                .arg(arms[1], arms[0])};
    } else {
        chart.sentence = Text::tr("Guess the next arm. So far %1 has %2 and %3 has %4, and you have %5 right.")
                             .arg(arms[0])
                             .arg(std::ranges::count(assigned, 0))
                             .arg(arms[1])
                             .arg(std::ranges::count(assigned, 1))
                             .arg(scores.player.correct.back());
        // The best strategy's score is not drawn for a hidden design, because it would reveal the design.
        chart.panels[0].lines[1].points.resize(game.design ? assigned.size() + 1 : 0);
    }
    return chart;
}

} // namespace evenhand
