#include "core/tasks/lists/list_rows.h"

#include "core/allocation/allocation.h"
#include "core/allocation/catalogue.h"
#include "core/base/limits.h"
#include "core/tasks/lists/list_columns.h"

#include <fmt/format.h>

#include <algorithm>
#include <set>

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
    explicit ListDrawer(const ListHistory& history) : history_(history) {}

    ListRows draw() {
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

    std::string record(Cells cells, const char* dummyCell) const {
        if (history_.isDummy) {
            cells.emplace_back(dummyCell);
        }
        return csvRecord(cells);
    }

    void addHeader(const ListColumns& columns) {
        const std::string header = record(columns.header(), dummyColumn);
        if (list_.header.empty()) {
            list_.header = header;
            list_.csv = header;
        } else if (header != list_.header) {
            throw InputError("list.columns", fmt::format("An extension must keep the columns of the earlier list: {}",
                                                         list_.header.substr(0, list_.header.rfind('\r'))));
        }
    }

    void requireNew(const Cell& number) {
        if (const auto* text = std::get_if<std::string>(&number); text && !numbers_.insert(*text).second) {
            throw InputError("list.number_format",
                             fmt::format("Two rows would have the number {}. Use {{number}}, or both the stratum and "
                                         "{{position}}, with enough digits.",
                                         inQuotes(*text)));
        }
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
        const ListColumns columns(step, history_.format);
        addHeader(columns);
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
            addRows(columns, levels, drawStratum(allocator, static_cast<size_t>(wanted), most, history_.seed, index));
        }
    }

    /// Of the stratum's patients, those that no earlier step has listed.
    void addRows(const ListColumns& columns, const Names& levels, const std::vector<ListedPatient>& patients) {
        std::map<size_t, size_t> blockSizes;
        for (const ListedPatient& patient : patients) {
            blockSizes[patient.block] += patient.block > 0 ? 1 : 0;
        }
        for (Stratum& stratum = strata_.at(levels); stratum.listed < patients.size(); ++stratum.listed) {
            const auto [arm, block] = patients[stratum.listed];
            const ListPlace place{
                ++list_.assignments, stratum.index + 1, stratum.listed + 1, block, blockSizes[block], arm, levels};
            requireNew(columns.numberOf(place));
            list_.csv += record(columns.row(place), "DUMMY - not for patients");
        }
        if (list_.assignments > limits::listRows) {
            throw InputError("list.per_stratum",
                             fmt::format("A list holds at most {} assignments in all.", limits::listRows));
        }
    }

    const ListHistory& history_;
    std::set<std::string> numbers_; ///< Those that a format gave.
    std::map<Names, Stratum> strata_;
    ListRows list_;
};

} // namespace

ListRows drawList(const ListHistory& history) {
    return ListDrawer(history).draw();
}

} // namespace evenhand
