#include "core/allocation/traits.h"
#include "core/allocation/catalogue.h"
#include "core/allocation/minimizer.h"
#include "core/base/random_stream.h"
#include "core/study/study.h"
#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

/// Whether the chances leave the ratio's in the sequence that `pick(options)` chooses.
template <typename Pick>
bool restrictsWhen(Pick pick, const Allocator& allocator, const Patients& patients, const Ratio& ratio) {
    const std::unique_ptr<Procedure> procedure = allocator.start(patients);
    for (size_t patient = 0; patient < patients.size(); ++patient) {
        const std::span<const Option> options = procedure->options(patient);
        Numbers chances(ratio.size());
        for (const Option& option : options) {
            chances[option.arm] += option.probability;
        }
        for (size_t arm = 0; arm < ratio.size(); ++arm) {
            if (std::abs(chances[arm] * ratioSum(ratio) - ratio[arm]) > 1e-9) {
                return true;
            }
        }
        procedure->record(patient, pick(options));
    }
    return false;
}

} // namespace

bool allocatesAtOnce(const Study& study) {
    return (study.clusters && std::holds_alternative<FilePopulation>(study.population)) ||
           std::ranges::any_of(study.designs, [](const Design& design) { return methodOf(design).seesAllUnits(); });
}

bool judgesMeans(const Study& study) {
    return (study.clusters || allocatesAtOnce(study)) &&
           !(factorNames(study).empty() && covariateNames(study.population).empty());
}

std::optional<double> numberParameterOf(const Design& design, const std::string& key) {
    const Parameters parameters = parametersOf(design);
    return parameters.contains(key) ? std::optional(std::get<double>(parameters.at(key))) : std::nullopt;
}

bool isSweptBy(const Design& design, const std::string& setting) {
    const std::vector<Parameter>& parameters = methodOf(design).parameters;
    const auto swept = std::ranges::find(parameters, setting, &Parameter::key);
    return swept != parameters.end() && !(swept->isOffAtZero && numberParameterOf(design, setting) == 0.0);
}

std::optional<double> coinShareOf(const Design& design, const Ratio& ratio) {
    if (!methodOf(design).isMinimization) {
        return std::nullopt;
    }
    const double p = numberParameterOf(design, "p").value_or(0);
    const double arms = scoredArmsOf(design.parameters, ratio);
    if (arms < 2 || p > 1 || p * arms < 1 - 1e-9) {
        return std::nullopt;
    }
    return std::min((1 - p) * arms / (arms - 1), 1.0);
}

bool isDeterministic(const Design& design) {
    return methodOf(design).isMinimization &&
           (numberParameterOf(design, "p") == 1.0 ||
            (numberParameterOf(design, "random") == 0.0 && numberParameterOf(design, "threshold") < 1.0));
}

Names factorsInEffect(const Design& design) {
    if (methodOf(design).factorUse == FactorUse::None) {
        return {};
    }
    const Parameters parameters = parametersOf(design);
    if (!parameters.contains("weights") || methodOf(design).seesAllUnits() ||
        numberParameterOf(design, "stratum_weight") > 0.0) {
        return allFactorsOf(design);
    }
    Names inEffect = design.within;
    for (size_t factor = 0; factor < design.factors.size(); ++factor) {
        if (std::get<Numbers>(parameters.at("weights")).at(factor) > 0 && !contains(inEffect, design.factors[factor])) {
            inEffect.push_back(design.factors[factor]);
        }
    }
    return inEffect;
}

bool everRestricts(const Allocator& allocator, const Patients& patients, const Ratio& ratio) {
    if (allocator.atOnce) {
        return true;
    }
    // Giving the first arm every patient reaches any limit. But a test of balance needs patients in both arms.
    const auto firstArm = [](std::span<const Option> options) {
        const auto first =
            std::ranges::find_if(options, [](const Option& one) { return one.arm == 0 && one.probability > 0; });
        return static_cast<size_t>(first - options.begin());
    };
    RandomStream stream({0, "restriction"}, 0);
    const auto atRandom = [&stream](std::span<const Option> options) { return pickOption(options, stream.uniform()); };
    constexpr int randomSequences = 50;
    bool restricts = restrictsWhen(firstArm, allocator, patients, ratio);
    for (int sequence = 0; sequence < randomSequences && !restricts; ++sequence) {
        restricts = restrictsWhen(atRandom, allocator, patients, ratio);
    }
    return restricts;
}

bool usesPatients(const Design& design) {
    return methodOf(design).factorUse != FactorUse::None &&
           (!allFactorsOf(design).empty() || !design.covariates.empty());
}

} // namespace evenhand
