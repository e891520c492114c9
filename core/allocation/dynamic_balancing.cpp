#include "core/allocation/methods.h"
#include "core/base/problem.h"
#include <algorithm>
#include <fmt/format.h>

namespace evenhand {
namespace {

class DynamicBalancing final : public CopyableProcedure<DynamicBalancing> {
public:
    DynamicBalancing(const std::vector<LimitedGroup>& groups, const Patients& patients) {
        for (const LimitedGroup& group : groups) {
            const Strata& strata = patients.strata(group.factors);
            steps_.push_back({strata.ofPatient, leads_.size(), group.limit});
            leads_.resize(leads_.size() + strata.count);
        }
    }

    void restart() override { std::ranges::fill(leads_, 0); }

    std::span<const Option> options(size_t patient) override {
        double experimental = 0.5;
        if (const Step* step = firstAtLimit(patient)) {
            experimental = leads_[step->cellOf(patient)] < 0 ? 1 : 0;
        }
        options_[0].probability = 1 - experimental;
        options_[1].probability = experimental;
        return options_;
    }

    void record(size_t patient, size_t option) override {
        for (const Step& step : steps_) {
            leads_[step.cellOf(patient)] += option == 1 ? 1 : -1;
        }
    }

    std::vector<int> state() const override { return leads_; }

    Workings workings(size_t patient) const override {
        const Step* step = firstAtLimit(patient);
        if (!step) {
            return {"No imbalance has reached its limit"};
        }
        const std::string where = step == &steps_.back()
                                      ? "in the whole trial"
                                      : fmt::format("at the patient's level of factor {}", step - steps_.data() + 1);
        return {fmt::format("The imbalance {} has reached its limit of {}", where, step->limit)};
    }

private:
    struct Step {
        std::span<const std::uint32_t> stratumOf;
        size_t firstCell;
        int limit;

        size_t cellOf(size_t patient) const { return firstCell + stratumOf[patient]; }
    };

    const Step* firstAtLimit(size_t patient) const {
        for (const Step& step : steps_) {
            if (std::abs(leads_[step.cellOf(patient)]) >= step.limit) {
                return &step;
            }
        }
        return nullptr;
    }

    std::vector<Step> steps_;
    std::vector<int> leads_; ///< Experimental minus control.
    std::vector<Option> options_ = optionPerArm(2);
};

std::optional<Problem> checkLimits(const DesignSetup& setup) {
    const size_t given = setup.numbers("limits").size();
    if (given == setup.factors.size() + 1) {
        return std::nullopt;
    }
    return Problem{
        "limits", fmt::format("Found {} for {}. Give one per factor, in their order, and then one for the whole trial.",
                              counted(given, "limit"), counted(setup.factors.size(), "factor"))};
}

Allocator prepareDynamicBalancing(const DesignSetup& setup) {
    const Numbers& limits = setup.numbers("limits");
    std::vector<LimitedGroup> groups;
    for (const size_t factor : setup.factors) {
        groups.push_back({setup.withinAnd({factor}), static_cast<int>(limits[groups.size()])});
    }
    groups.push_back({setup.within, static_cast<int>(limits.back())});
    return {
        .start = [groups](const Patients& patients) { return std::make_unique<DynamicBalancing>(groups, patients); },
        .strata = setup.within,
        .limitedGroups = groups};
}

} // namespace

Method dynamicBalancingMethod() {
    return {
        .key = "dynamic_balancing",
        .name = "Dynamic balancing",
        .abbreviation = "DBR",
        .help = "Looks at the newcomer's level of each factor in order, and then at the whole trial. The first "
                "imbalance that has reached its limit forces the smaller arm. Otherwise the coin is fair.",
        .wording = "The imbalance is examined at the new participant's level of each factor in turn, and then in the "
                   "whole trial. The limits are {limits}, in that order. The first imbalance that has reached its "
                   "limit gives the smaller arm. If none has, the arms are equally likely.",
        .details = "An imbalance is the difference between the arms' numbers of earlier participants. It has reached "
                   "its limit if its absolute value is at least the limit.",
        .citation = "Signorini and others 1993",
        .family = Family::Adaptive,
        .factorUse = FactorUse::Margins,
        .twoEqualArmsOnly = true,
        .parameters = {{.key = "limits",
                        .label = "Limits",
                        .help =
                            "One for each of the design's factors, in their order, and then one for the whole trial.",
                        .kind = ParameterKind::FactorLimits,
                        .fallback = 2.0,
                        .lowest = 1,
                        .highest = 10'000,
                        .prominent = true,
                        .tried = {2, 3, 4}}},
        .check = checkLimits,
        .prepare = prepareDynamicBalancing,
    };
}

} // namespace evenhand
