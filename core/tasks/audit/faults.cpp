#include "core/tasks/audit/faults.h"

#include "core/allocation/design_names.h"
#include "core/allocation/minimizer.h"
#include "core/allocation/traits.h"
#include "core/tables/cell_text.h"
#include "core/tasks/audit/block_follower.h"
#include "core/tasks/audit/procedure_followers.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

class FaultLister {
public:
    explicit FaultLister(const AuditedDesign& audited)
        : audited_(audited), design_(audited.design), method_(methodOf(design_)), allocator_(audited.allocator()),
          parameters_(parametersOf(design_)), round_(ratioSum(audited.ratio)) {}

    std::vector<Fault> list() {
        addIgnoredVariables();
        addDoubledFactors();
        addWrongPreference();
        addOtherRatios();
        addSimpleRandomization();
        for (const Parameter& parameter : method_.parameters) {
            addOtherValuesOf(parameter);
        }
        addSerialOrders();
        addListMishaps();
        shareOutWeights();
        return std::move(faults_);
    }

private:
    bool hasEqualArms() const { return round_ == std::ssize(audited_.ratio); }

    void add(FaultName name, AllocationRule rule) {
        if (name.general.empty()) {
            name.general = name.description;
        }
        faults_.push_back({std::move(name), std::move(rule)});
    }

    /// Adds nothing if the changed design cannot run.
    void addChanged(FaultName name, const AuditedDesign& changed) {
        if (changed.refusal()) {
            return;
        }
        const bool drawsAlike = changed.ratio == audited_.ratio || method_.offersVaryingBlocks;
        const bool isSameMethod = changed.design.method == design_.method;
        add(std::move(name), drawsAlike && isSameMethod ? changed.rule() : ignoringDraws(changed.rule()));
    }

    void addMinimization(FaultName name, MinimizationRules rules) {
        add(std::move(name), ruleOfProcedure(minimizerOf(std::move(rules)), AfterImpossible::CountsTheArm));
    }

    void addIgnoredVariables() {
        Names variables = factorsInEffect(design_);
        variables.insert(variables.end(), design_.covariates.begin(), design_.covariates.end());
        for (const std::string& variable : variables) {
            AuditedDesign changed = audited_;
            setFactors(changed.design, without(design_.factors, {variable}));
            changed.design.within = without(design_.within, {variable});
            changed.design.covariates = without(design_.covariates, {variable});
            if (parameters_.contains("threshold")) { // Its default would follow the number of factors.
                changed.design.parameters["threshold"] = parameters_.at("threshold");
            }
            addChanged({"ignored", variable, "ignores " + variable}, changed);
        }
    }

    void addDoubledFactors() {
        if (!allocator_.minimization || allocator_.minimization->terms.size() < 2) {
            return;
        }
        const FactorSet factors = audited_.setup().factors;
        for (size_t term = 0; term < factors.size(); ++term) {
            MinimizationRules rules = *allocator_.minimization;
            rules.terms[term].weight *= 2;
            if (const std::string& factor = audited_.schema.factors[factors[term]].name; rules.terms[term].weight > 0) {
                addMinimization({"doubled", factor, fmt::format("counts {} twice", factor)}, rules);
            }
        }
    }

    void addWrongPreference() {
        const FaultName name{"swapped_arms", "", "prefers the wrong arm"};
        if (allocator_.minimization) {
            MinimizationRules rules = *allocator_.minimization;
            for (MinimizationRules::Term& term : rules.terms) {
                term.weight = -term.weight;
            }
            addMinimization(name, rules);
        } else if (audited_.ratio == Ratio{1, 1} &&
                   (method_.family == Family::Adaptive || method_.family == Family::BiasedCoin)) {
            add(name, mirrored(audited_.rule()));
        }
    }

    /// Blocks that do not fit the new ratio keep their number of places per part of it.
    AuditedDesign withRatio(const Ratio& ratio) const {
        AuditedDesign changed = audited_;
        changed.ratio = ratio;
        const int round = ratioSum(ratio);
        changed.n = (audited_.n + round - 1) / round * round;
        if (method_.offersVaryingBlocks && changed.refusal()) {
            Numbers sizes = method_.blockSizes(parameters_);
            for (double& size : sizes) {
                size = size / round_ * round;
            }
            changed.design.parameters["sizes"] = sizes;
        }
        return changed;
    }

    void addOtherRatios() {
        const size_t arms = audited_.ratio.size();
        const Ratio reversed(audited_.ratio.rbegin(), audited_.ratio.rend());
        if (reversed != audited_.ratio) {
            addChanged({"swapped_arms", "", "has the ratio the wrong way round"}, withRatio(reversed));
        }
        std::vector<Ratio> others{Ratio(arms, 1)};
        if (hasEqualArms() || method_.isUnrestricted) {
            others.emplace_back(arms, 1).front() = 2;
            others.emplace_back(arms, 2).front() = 1;
        }
        if (method_.isUnrestricted && arms == 2) { // Nothing but the ratio can be wrong, so it gets a finer grid.
            others.insert(others.end(), {{2, 3}, {3, 2}, {1, 3}, {3, 1}});
        }
        for (const Ratio& ratio : others) {
            // A ratio that favours the other end stands for the reversed one, and would only take its name.
            const int lean = (ratio.front() - ratio.back()) * (audited_.ratio.front() - audited_.ratio.back());
            if (ratio != audited_.ratio && lean >= 0) {
                addChanged({"ratio", "", "uses the ratio " + ratioText(ratio), "uses another ratio"}, withRatio(ratio));
            }
        }
    }

    void addSimpleRandomization() {
        AuditedDesign changed = audited_;
        if (!method_.isUnrestricted) {
            changed.design = {.method = "simple"};
            addChanged({"simple", "", "tosses a coin"}, changed);
            return;
        }
        for (const int rounds : {2, 3, 4}) {
            changed.design = {.method = "blocks", .parameters = {{"sizes", Numbers{1.0 * rounds * round_}}}};
            addChanged({"blocks", "", fmt::format("uses blocks of {}", rounds * round_), "uses blocks"}, changed);
        }
    }

    void addOtherValue(const Parameter& parameter, const ParameterValue& value, FaultName name) {
        if (value == parameters_.at(parameter.key)) {
            return;
        }
        AuditedDesign changed = audited_;
        changed.design.parameters[parameter.key] = value;
        if (parameter.kind == ParameterKind::WholeNumbers) {
            changed.design.parameters.erase("size_weights");
        }
        addChanged(std::move(name), changed);
    }

    void addOtherBlockSizes(const Parameter& parameter) {
        const Numbers own = method_.blockSizes(parameters_);
        std::vector<Numbers> others;
        for (const double rounds : parameter.tried) {
            others.push_back({rounds * round_});
        }
        others.push_back({own.front(), own.front() + round_});
        others.push_back({own.front(), own.front() + round_, own.front() + 2 * round_});
        for (const Numbers& sizes : others) {
            if (!std::ranges::is_permutation(sizes, own)) {
                addOtherValue(parameter, sizes,
                              {"block_size", "", fmt::format("uses blocks of {}", fmt::join(sizes, " or ")),
                               "uses another block size"});
            }
        }
    }

    void addOtherSizeWeights(const Parameter& parameter) {
        const Numbers& own = std::get<Numbers>(parameters_.at(parameter.key));
        if (std::ranges::min(own) < std::ranges::max(own)) {
            addOtherValue(parameter, Numbers(own.size(), 1),
                          {"block_size", "", "draws all block sizes equally often", "uses another block size"});
        }
    }

    void addOtherValuesOf(const Parameter& parameter) {
        const auto nameFor = [&](const ParameterValue& value) -> FaultName {
            const std::string text = parameterValueText(parameter, value);
            if (parameter.key == "p") {
                return {"probability", "",
                        value == ParameterValue(1.0) ? "has no random element" : "uses a probability of " + text,
                        "uses another probability"};
            }
            return {parameter.kind == ParameterKind::Probability ? "probability" : "setting", "",
                    fmt::format("has {} set to {}", inQuotes(parameter.label), matchKey(text)), "uses another setting"};
        };
        if (parameter.kind == ParameterKind::WholeNumbers) {
            addOtherBlockSizes(parameter);
        } else if (parameter.kind == ParameterKind::Weights) {
            addOtherSizeWeights(parameter);
        } else if (parameter.kind == ParameterKind::FactorLimits) {
            for (const double limit : parameter.tried) {
                const Numbers limits(design_.factors.size() + 1, limit);
                addOtherValue(parameter, limits, nameFor(limits));
            }
        } else if (parameter.key == "unequal" && !hasEqualArms()) {
            const bool isScaled = scalesCounts(parameters_, audited_.ratio);
            AuditedDesign changed = audited_;
            changed.design.parameters["unequal"] = std::string(isScaled ? "virtual_arms" : "scaled_counts");
            if (!changed.refusal()) {
                add({"unequal", "", isScaled ? "uses virtual arms" : "divides the counts by the ratio"},
                    ignoringDraws(changed.rule()));
            }
        } else if (parameter.prominent) {
            for (const double value : parameter.tried) {
                addOtherValue(parameter, value, nameFor(value));
            }
        }
    }

    void addSerialOrders() {
        add({"sorted", "", "uses a sorted list"}, serialRule(0, allocator_.strata));
        if (hasEqualArms()) {
            add({"alternation", "", "gives the arms in turn"}, serialRule(1, allocator_.strata));
        }
    }

    void addListMishaps() {
        if (!method_.offersVaryingBlocks) {
            return;
        }
        constexpr double rate = 0.03;
        const auto addMishap = [this, rules = blockRulesOf(audited_.setup())](FaultName name, ListMishaps mishaps) {
            add(std::move(name), ruleOfBlocks(rules, allocator_.strata, mishaps));
        };
        for (const auto order : {ListMishaps::Order::Ascending, ListMishaps::Order::Descending}) {
            addMishap({"sorted", "", "sorts each block by arm", "uses a sorted list"}, {.order = order});
        }
        addMishap({"skipped_place", "", "skips places in the list"}, {.skip = rate});
        addMishap({"reused_place", "", "uses places in the list twice"}, {.reuse = rate});
        if (!allocator_.strata.empty()) {
            addMishap({"wrong_stratum", "", "takes places from the wrong stratum"}, {.skip = rate, .stray = rate});
        }
    }

    /// Each row that findings.csv can have gets the same weight, which its variants share.
    void shareOutWeights() {
        std::map<Names, double> variants;
        for (const Fault& fault : faults_) {
            ++variants[{fault.name.key, fault.name.factor}];
        }
        for (Fault& fault : faults_) {
            fault.weight = 1 / (static_cast<double>(variants.size()) * variants[{fault.name.key, fault.name.factor}]);
        }
    }

    const AuditedDesign& audited_;
    const Design& design_;
    const Method& method_;
    Allocator allocator_;
    Parameters parameters_;
    int round_;
    std::vector<Fault> faults_;
};

} // namespace

std::vector<Fault> faultsOf(const AuditedDesign& design) {
    return FaultLister(design).list();
}

} // namespace evenhand
