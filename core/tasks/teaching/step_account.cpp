#include "core/tasks/teaching/step_account.h"

#include "core/allocation/catalogue.h"
#include "core/allocation/minimizer.h"
#include "core/measures/guessing.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// The ways in which the procedure groups the earlier patients.
std::vector<FactorSet> groupingsOf(const Plan& plan, size_t design) {
    const Allocator& allocator = plan.cells[design].procedure;
    std::vector<FactorSet> groupings;
    if (allocator.minimization) {
        std::ranges::transform(allocator.minimization->terms, std::back_inserter(groupings),
                               &MinimizationRules::Term::factors);
    } else if (const Design& stated = plan.study.designs[design]; methodOf(stated).factorUse == FactorUse::Margins) {
        for (const size_t factor : factorSetOf(stated.factors, factorNames(plan.study))) {
            groupings.push_back({factor});
        }
    }
    return groupings.empty() ? std::vector<FactorSet>{allocator.strata} : groupings;
}

Names columnsOf(const Plan& plan, const Allocator& allocator) {
    Names arms = armNames(plan.study);
    if (!allocator.minimization || !allocator.minimization->hasVirtualArms()) {
        return arms;
    }
    Names columns;
    const Ratio& ratio = plan.scenarios[0].ratio;
    for (size_t arm = 0; arm < arms.size(); ++arm) {
        for (int part = 1; part <= ratio[arm]; ++part) {
            columns.push_back(arms[arm] + (ratio[arm] > 1 ? std::to_string(part) : ""));
        }
    }
    return columns;
}

std::string listedBy(const Names& columns, const Numbers& values) {
    Names parts;
    for (size_t i = 0; i < values.size(); ++i) {
        parts.push_back(fmt::format("{:.3g} for {}", toDigits(values[i] + 1, 9) - 1, columns[i]));
    }
    return fmt::to_string(fmt::join(parts, ", "));
}

std::string conclusionOf(const Step& step, const Names& arms, const Ratio& ratio) {
    if (isForced(step.chances)) {
        return fmt::format("So {} is certain.", arms[step.arm()]);
    }
    if (distanceFromRatio(step.chances, ratio) < 1e-9) {
        return ratio[0] == ratio[1] ? "So the coin is fair." : "So the chances are those of the ratio.";
    }
    const size_t favoured = step.chances[1] * ratio[0] > step.chances[0] * ratio[1] ? 1 : 0;
    if (ratio[0] == ratio[1]) {
        return fmt::format("So {} is favoured, with a chance of {}.", arms[favoured],
                           chanceText(step.chances[favoured]));
    }
    return fmt::format("So {}'s chance rises from {} to {}, which leaves {} for {}.", arms[favoured],
                       chanceText(ratio[favoured] / static_cast<double>(ratioSum(ratio))),
                       chanceText(step.chances[favoured]), chanceText(step.chances[1 - favoured]), arms[1 - favoured]);
}

std::string preferenceOf(const MinimizationRules& rules, const Numbers& scores) {
    if (rules.threshold > 0) {
        return fmt::format(" Any within {} of the lowest is preferred.", rules.threshold);
    }
    return std::ranges::adjacent_find(scores, std::not_equal_to()) == scores.end() ? " They tie."
                                                                                   : " The lowest is preferred.";
}

/// Why the chances are not simply the shares of what a block or an urn holds, if they are not.
std::string exceptionOf(const Step& step) {
    const Numbers& held = step.workings.values;
    if (held[0] + held[1] == 0) {
        return " With nothing in it, no arm is favoured.";
    }
    return std::abs(step.chances[0] - held[0] / (held[0] + held[1])) > 1e-6 ? " Only a full arm makes a difference."
                                                                            : "";
}

std::string leadOf(const Allocator& allocator, const Step& step, const StepAccount& account, const Ratio& ratio) {
    const Numbers& counts = std::ranges::find_if(account.rows, &StepAccount::Row::isNewcomers)->values;
    const char* where = allocator.strata.empty() ? "" : " in this stratum";
    if (counts[0] == counts[1]) {
        return fmt::format("The arms are level{}.", where);
    }
    const size_t leader = counts[1] > counts[0] ? 1 : 0;
    const char* verdict = step.chances[leader] == 0
                              ? ", and may go no further"
                              : (distanceFromRatio(step.chances, ratio) < 1e-9 ? ", which the rule lets pass" : "");
    return fmt::format("{} is ahead by {}{}{}.", account.columns[leader], std::abs(counts[1] - counts[0]), where,
                       verdict);
}

std::string reasonOf(const Allocator& allocator, const Step& step, const StepAccount& account, const Ratio& ratio) {
    if (allocator.ignoresCounts) {
        return "Earlier patients make no difference.";
    }
    const auto& [label, values] = step.workings;
    if (label.empty()) {
        return leadOf(allocator, step, account, ratio);
    }
    const std::string held = label + (values.empty() ? "." : ": " + listedBy(account.columns, values) + ".");
    if (allocator.minimization && !values.empty()) {
        return held + preferenceOf(*allocator.minimization, values);
    }
    return held + (allocator.contents ? exceptionOf(step) : "");
}

} // namespace

std::string chanceText(double chance) {
    if (chance > 0.999 && chance < 1) {
        return "over 99.9%";
    }
    return chance > 0 && chance < 0.001 ? "under 0.1%" : fmt::format("{:.3g}%", 100 * chance);
}

StepAccount accountOf(const Plan& plan, size_t design, const Patients& patients, std::span<const Step> steps,
                      size_t patient) {
    const Allocator& allocator = plan.cells[design].procedure;
    const std::vector<Names>& levelNames = plan.source->profile.levelNames;
    StepAccount account{columnsOf(plan, allocator)};
    for (const FactorSet& factors : groupingsOf(plan, design)) {
        // Every combination of levels gets a row, so that the table holds still as patients arrive.
        const size_t first = account.rows.size();
        Names labels{factors.empty() ? "All patients" : ""};
        for (const size_t factor : factors) {
            Names finer;
            for (const std::string& label : labels) {
                std::ranges::transform(levelNames[factor], std::back_inserter(finer),
                                       [&label](const std::string& level) {
                                           return label.empty() ? level : fmt::format("{}, {}", label, level);
                                       });
            }
            labels = finer;
        }
        for (const std::string& label : labels) {
            account.rows.push_back({label, Numbers(account.columns.size(), 0)});
        }
        const auto rowOf = [&](size_t one) -> StepAccount::Row& {
            size_t row = 0;
            for (const size_t factor : factors) {
                row = row * levelNames[factor].size() + patients.factors[factor].levels[one];
            }
            return account.rows[first + row];
        };
        for (size_t earlier = 0; earlier < patient; ++earlier) {
            ++rowOf(earlier).values[allocator.minimization ? steps[earlier].picked : steps[earlier].arm()];
        }
        rowOf(patient).isNewcomers = true;
    }
    const Step& step = steps[patient];
    const Ratio& ratio = plan.scenarios[0].ratio;
    account.why = reasonOf(allocator, step, account, ratio) + " " + conclusionOf(step, armNames(plan.study), ratio);
    if (!step.workings.values.empty()) {
        account.rows.push_back({step.workings.label, step.workings.values});
    }
    return account;
}

} // namespace evenhand
