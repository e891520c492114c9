#include "core/allocation/whole_draw.h"

#include "core/base/standardizing.h"

#include <fmt/format.h>

#include <deque>
#include <mutex>
#include <numeric>
#include <thread>

namespace evenhand {
namespace {

class AtOnce final : public CopyableProcedure<AtOnce> {
public:
    explicit AtOnce(std::shared_ptr<const WholeDraw> draw) : draw_(std::move(draw)) {}

    void restart() override {}

    std::span<const Option> options(size_t /*patient*/) override {
        throw InputError(
            "", "This design allocates all its units in one draw, so it has no steps. Choose another design for this.");
    }

    void record(size_t /*patient*/, size_t /*option*/) override {}

    const WholeDraw* wholeDraw() const override { return draw_.get(); }

private:
    std::shared_ptr<const WholeDraw> draw_;
};

/// The strata's factors, the balanced factors and the covariates, each for all units.
Numbers valuesUsedBy(const DesignSetup& setup, const Patients& units) {
    Numbers values;
    for (const size_t factor : setup.withinAnd(setup.factors)) {
        values.insert(values.end(), units.factors[factor].levels.begin(), units.factors[factor].levels.end());
    }
    for (const size_t covariate : setup.covariates) {
        values.insert(values.end(), units.covariates[covariate].begin(), units.covariates[covariate].end());
    }
    return values;
}

UnitColumns unitColumnsOf(const DesignSetup& setup, const Patients& units, const Numbers& values) {
    if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
        throw InputError("covariates",
                         "Some values of these covariates are missing. Fill them in, or leave the covariate out.");
    }
    const size_t n = units.size();
    UnitColumns found{firstIndices(n)};
    std::ranges::stable_sort(found.order, [&](size_t first, size_t second) {
        for (size_t column = 0; column < values.size(); column += n) {
            if (values[column + first] != values[column + second]) {
                return values[column + first] < values[column + second];
            }
        }
        return false;
    });
    const Patients sorted = units.subset(found.order);
    found.strata = sorted.strata(setup.within);
    for (const size_t covariate : setup.covariates) {
        found.variableOfColumn.push_back(found.columns.size());
        found.isFirstLevel.push_back(false);
        found.columns.push_back(sorted.covariates[covariate]);
    }
    for (size_t place = 0; place < setup.factors.size(); ++place) {
        const FactorColumn& factor = sorted.factors[setup.factors[place]];
        for (size_t level = 0; level < factor.levelCount; ++level) {
            found.variableOfColumn.push_back(setup.covariates.size() + place);
            found.isFirstLevel.push_back(level == 0);
            Numbers& indicator = found.columns.emplace_back();
            for (const Level own : factor.levels) {
                indicator.push_back(own == level ? 1 : 0);
            }
        }
    }
    for (const double value : valuesUsedBy(setup, sorted)) {
        constexpr std::uint64_t multiplier = 0x9E3779B97F4A7C15;
        found.hash = (std::rotl(found.hash, 17) ^ std::bit_cast<std::uint64_t>(value)) * multiplier;
    }
    return found;
}

std::string identityOfDraw(const std::string& method, const DesignSetup& setup) {
    std::string text = fmt::format("{} {} {} {} {} {}", method, setup.n, ratioText(setup.ratio), setup.within.size(),
                                   setup.factors.size(), setup.covariates.size());
    for (const auto& [key, value] : setup.parameters) {
        if (const auto* list = std::get_if<Numbers>(&value)) {
            text += fmt::format(" [{}]", fmt::join(*list, ","));
        } else if (const auto* number = std::get_if<double>(&value)) {
            text += fmt::format(" {}", *number);
        } else {
            text += fmt::format(" {}", std::get<std::string>(value));
        }
    }
    return text + fmt::format(" {}", fmt::join(setup.meanLimits, ","));
}

using DrawKey = std::pair<std::string, Numbers>;
using SharedDraw = std::shared_ptr<const WholeDraw>;

/// Every scenario and every edit of a study meets the same fixed units. They share one draw while any plan holds it.
SharedDraw sharedDrawFor(const DrawKey& key, const std::function<SharedDraw()>& make) {
    static std::mutex mutex;
    static std::map<DrawKey, std::weak_ptr<const WholeDraw>> known;
    const std::scoped_lock lock(mutex);
    std::erase_if(known, [](const auto& entry) { return entry.second.expired(); });
    SharedDraw draw = known[key].lock();
    if (!draw) {
        draw = make();
        known[key] = draw;
    }
    return draw;
}

/// A thread runs a trial under all its scenarios and analyses, and then those units never come again.
SharedDraw recentDrawFor(DrawKey key, const std::function<SharedDraw()>& make) {
    constexpr size_t mostPerThread = 16;
    static const size_t most = mostPerThread * std::max(std::thread::hardware_concurrency(), 1U);
    static std::mutex mutex;
    static std::deque<std::pair<DrawKey, SharedDraw>> recent;
    std::unique_lock lock(mutex);
    for (const auto& [known, draw] : recent) {
        if (known == key) {
            return draw;
        }
    }
    lock.unlock();
    SharedDraw made = make();
    lock.lock();
    recent.emplace_front(std::move(key), made);
    recent.resize(std::min(recent.size(), most));
    return made;
}

struct HeldDraw {
    std::mutex mutex;
    Numbers values;
    SharedDraw draw;
};

} // namespace

std::vector<Numbers> UnitColumns::standardizedColumns() const {
    std::vector<Numbers> scored;
    for (size_t column = 0; column < columns.size(); ++column) {
        if (!isFirstLevel[column]) {
            scored.push_back(standardized(columns[column]));
        }
    }
    return scored;
}

/// Gram and Schmidt's method.
std::vector<Numbers> UnitColumns::whitenedColumns() const {
    constexpr double leastNewVariance = 1e-9;
    const auto covarianceOf = [df = static_cast<double>(order.size() - 1)](const Numbers& first,
                                                                           const Numbers& second) {
        return std::inner_product(first.begin(), first.end(), second.begin(), 0.0) / df;
    };
    std::vector<Numbers> whitened;
    for (Numbers column : standardizedColumns()) {
        for (const Numbers& earlier : whitened) {
            const double slope = covarianceOf(column, earlier);
            for (size_t unit = 0; unit < column.size(); ++unit) {
                column[unit] -= slope * earlier[unit];
            }
        }
        if (covarianceOf(column, column) > leastNewVariance) {
            whitened.push_back(standardized(std::move(column)));
        }
    }
    return whitened;
}

Strata UnitColumns::inGivenOrder(const Strata& sorted) const {
    Strata given{sorted.count, Indices(order.size())};
    for (size_t unit = 0; unit < order.size(); ++unit) {
        given.ofPatient[order[unit]] = sorted.ofPatient[unit];
    }
    return given;
}

Allocator allocatorAtOnce(const std::string& method, const DesignSetup& setup, const WholeDrawMaker& make) {
    const auto drawFor = [identity = identityOfDraw(method, setup), setup, make,
                          held = std::make_shared<HeldDraw>()](const Patients& units) {
        const Numbers values = valuesUsedBy(setup, units);
        const auto makeNew = [&] { return make(unitColumnsOf(setup, units, values)); };
        if (!setup.hasFixedUnits) {
            return recentDrawFor({identity, values}, makeNew);
        }
        const std::scoped_lock lock(held->mutex);
        if (!held->draw || held->values != values) {
            held->draw = sharedDrawFor({identity, values}, makeNew);
            held->values = values;
        }
        return held->draw;
    };
    return {.start = [drawFor](const Patients& units) { return std::make_unique<AtOnce>(drawFor(units)); },
            .atOnce = drawFor};
}

std::optional<Problem> checkColumnsToBalance(const DesignSetup& setup) {
    if (setup.factors.empty() && setup.covariates.empty()) {
        return Problem{"factors",
                       "Needs a variable to balance. Choose a factor or a covariate, or use random allocation."};
    }
    if (const size_t columns = setup.factorTerms + setup.covariates.size();
        columns + 2 > static_cast<size_t>(setup.n)) {
        return Problem{"factors",
                       fmt::format("Has too many columns to balance. The covariates and the factors' levels give {}, "
                                   "and {} units can balance at most {}. Leave out a variable, or merge levels.",
                                   columns, setup.n, std::max(setup.n - 2, 0))};
    }
    return std::nullopt;
}

void countSharedArms(const Arms& arms, Numbers& counts) {
    for (size_t first = 0; first < arms.size(); ++first) {
        double* row = &counts[first * arms.size()];
        for (size_t second = 0; second < arms.size(); ++second) {
            row[second] += arms[first] == arms[second] ? 1 : 0;
        }
    }
}

} // namespace evenhand
