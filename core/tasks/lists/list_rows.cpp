#include "core/tasks/lists/list_rows.h"

#include "core/allocation/allocation.h"
#include "core/allocation/catalogue.h"
#include "core/base/distributions.h"
#include "core/base/limits.h"
#include "core/tables/csv_writer.h"
#include "core/tasks/lists/list_codes.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

struct ListedPatient {
    Arm arm;
    size_t block; ///< From 1, or 0 for a procedure with no blocks.
};

/// Do not change the stream or the order of its draws: a seed must give the same list in every release.
std::vector<ListedPatient> drawStratum(const Allocator& allocator, size_t wanted, size_t most, std::uint64_t seed,
                                       size_t stratum) {
    Patients patients;
    patients.person = firstIndices(most);
    const std::unique_ptr<Procedure> procedure = allocator.start(patients);
    RandomStream stream({seed, "list"}, stratum);
    std::vector<ListedPatient> listed;
    for (size_t block = 0; listed.size() < most;) {
        const std::span<const Option> options = procedure->options(listed.size());
        const bool opens = allocator.opensBlock && allocator.opensBlock(listed.size(), options.size());
        if (listed.size() >= wanted && (opens || !allocator.opensBlock)) {
            break;
        }
        const size_t picked = pickOption(options, stream.coarseUniform());
        listed.push_back({options[picked].arm, block += opens ? 1 : 0});
        procedure->record(listed.size() - 1, picked);
    }
    return listed;
}

size_t longestBlockOf(const Design& design) {
    constexpr size_t otherBlocks = 100;
    const Parameters parameters = parametersOf(design);
    return parameters.contains("sizes")
               ? static_cast<size_t>(std::ranges::max(std::get<Numbers>(parameters.at("sizes"))))
               : otherBlocks;
}

/// Every combination of levels. The last factor changes fastest.
std::vector<Names> strataOf(const std::vector<ModelFactor>& factors) {
    std::vector<Names> strata(1);
    for (const ModelFactor& factor : factors) {
        std::vector<Names> finer;
        for (const Names& stratum : strata) {
            for (const std::string& level : factor.levels) {
                finer.emplace_back(stratum).push_back(level);
            }
        }
        strata = std::move(finer);
    }
    return strata;
}

class ListDrawer {
public:
    explicit ListDrawer(const ListHistory& history)
        : history_(history), isRedcap_(history.format == ListFormat::Redcap) {}

    ListRows draw() {
        addHeader(history_.steps.front());
        for (const Study& step : history_.steps) {
            addStep(step);
        }
        list_.strata = strata_.size();
        return std::move(list_);
    }

private:
    struct Stratum {
        size_t index;
        size_t listed = 0;
    };

    void addHeader(const Study& step) {
        const Names own{"number", "arm", "stratum", "position", "block"};
        Cells header = isRedcap_ ? Cells{redcapNumberField, redcapGroupField} : Cells(own.begin(), own.end());
        for (const std::string& factor : namesOf(factorsOfStep(step))) {
            if (isRedcap_) {
                header.emplace_back(step.list.fields.at(factor));
            } else {
                header.emplace_back(contains(own, factor) ? factor + " (factor)" : factor);
            }
        }
        list_.header = csvRecord(header);
        list_.csv = list_.header;
    }

    /// Returns the most assignments that one stratum may get.
    static size_t checkLength(const Study& step, int wanted) {
        const Design& design = step.designs.front();
        const int n = step.scenarios.front().n;
        const bool isFixed = methodOf(design).needsN();
        if (isFixed && wanted != n) {
            throw InputError("list.per_stratum",
                             fmt::format("This method is planned for exactly {} patients, so its list cannot have {}. "
                                         "Change the sample size instead.",
                                         n, wanted));
        }
        double strata = 1;
        for (const ModelFactor& factor : factorsOfStep(step)) {
            strata *= static_cast<double>(factor.levels.size());
        }
        const size_t most = static_cast<size_t>(wanted) + (isFixed ? 0 : longestBlockOf(design));
        if (wanted < 1 || strata * static_cast<double>(most) > limits::listRows) {
            throw InputError(
                "list.per_stratum",
                fmt::format("{} strata of {} assignments cannot be listed. A list holds from 1 to {} in all.", strata,
                            wanted, limits::listRows));
        }
        return most;
    }

    void addStep(const Study& step) {
        const Scenario& scenario = step.scenarios.front();
        const int wanted = step.list.perStratum.value_or(scenario.n);
        const size_t most = checkLength(step, wanted);
        Design unstratified = step.designs.front();
        unstratified.factors.clear();
        unstratified.within.clear();
        const Allocator allocator =
            methodOf(unstratified).prepare(setupOf(unstratified, {ratioOf(step, scenario), scenario.n}, {}));
        std::map<size_t, Names> inOrder;
        for (const Names& levels : strataOf(factorsOfStep(step))) {
            inOrder[strata_.try_emplace(levels, Stratum{strata_.size()}).first->second.index] = levels;
        }
        for (const auto& [index, levels] : inOrder) {
            addRows(step, levels, drawStratum(allocator, static_cast<size_t>(wanted), most, history_.seed, index));
        }
    }

    /// Of the stratum's patients, those that no earlier step has listed.
    void addRows(const Study& step, const Names& levels, const std::vector<ListedPatient>& patients) {
        Cells levelCells;
        for (size_t factor = 0; factor < levels.size(); ++factor) {
            const std::string& name = factorsOfStep(step)[factor].name;
            levelCells.emplace_back(isRedcap_ ? step.list.levelCodes.at(name).at(levels[factor]) : levels[factor]);
        }
        for (Stratum& stratum = strata_.at(levels); stratum.listed < patients.size(); ++stratum.listed) {
            const auto [arm, block] = patients[stratum.listed];
            const std::string& armName = step.arms[arm];
            Cells row{static_cast<double>(++list_.assignments), isRedcap_ ? step.list.armCodes.at(armName) : armName};
            if (!isRedcap_) {
                row.insert(row.end(), {static_cast<double>(stratum.index + 1), static_cast<double>(stratum.listed + 1),
                                       block > 0 ? static_cast<double>(block) : notANumber});
            }
            row.insert(row.end(), levelCells.begin(), levelCells.end());
            list_.csv += csvRecord(row);
        }
        if (list_.assignments > limits::listRows) {
            throw InputError("list.per_stratum",
                             fmt::format("A list holds at most {} assignments in all.", limits::listRows));
        }
    }

    const ListHistory& history_;
    bool isRedcap_;
    std::map<Names, Stratum> strata_;
    ListRows list_;
};

} // namespace

ListRows drawList(const ListHistory& history) {
    return ListDrawer(history).draw();
}

} // namespace evenhand
