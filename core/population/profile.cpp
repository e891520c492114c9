#include "core/population/profile.h"

#include "core/base/distributions.h"
#include "core/base/names.h"
#include "core/population/arrivals.h"
#include "core/population/cohort.h"
#include "core/population/covariates.h"

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

constexpr double mostEnumeratedStrata = 4000;
constexpr int integrationSteps = 60;
constexpr double integrationReach = 6;

Numbers sharesOf(Numbers weights) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    std::ranges::for_each(weights, [total](double& weight) { weight /= total; });
    return weights;
}

/// Given the common term the factors are independent, so the strata's shares are one integral over it.
Numbers stratumShares(const ModelPopulation& model, const FactorSet& factors) {
    const double own = std::sqrt(std::max(1 - model.correlation, 1e-12));
    std::vector<Numbers> thresholds;
    for (const size_t factor : factors) {
        thresholds.push_back(levelThresholds(weightsOf(model.factors[factor], model)));
        thresholds.back().push_back(HUGE_VAL);
    }
    Numbers shares;
    for (int step = 0; step <= integrationSteps; ++step) {
        const double z = integrationReach * (2.0 * step / integrationSteps - 1);
        Numbers joint{std::exp(-z * z / 2)};
        for (const Numbers& cuts : thresholds) {
            Numbers finer;
            double below = 0;
            for (const double cut : cuts) {
                const double upTo = normalCdf((cut - std::sqrt(model.correlation) * z) / own);
                std::ranges::transform(joint, std::back_inserter(finer),
                                       [&](double mass) { return mass * (upTo - below); });
                below = upTo;
            }
            joint = finer;
        }
        shares.resize(joint.size());
        std::ranges::transform(shares, joint, shares.begin(), std::plus());
    }
    return sharesOf(shares);
}

double smallestPositive(Numbers shares) {
    std::erase(shares, 0);
    return std::ranges::min(shares);
}

template <typename Code>
Numbers sharesOfCodes(const std::vector<Code>& codes, size_t count) {
    Numbers counts(count, 0);
    for (const Code code : codes) {
        ++counts[code];
    }
    return sharesOf(counts);
}

} // namespace

Numbers levelThresholds(const Numbers& weights) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    Numbers thresholds;
    double below = 0;
    for (size_t level = 0; level + 1 < weights.size(); ++level) {
        below += weights[level];
        thresholds.push_back(normalQuantile(below / total));
    }
    return thresholds;
}

double PopulationProfile::strataCount(const FactorSet& factors) const {
    double count = 1;
    for (const size_t factor : factors) {
        const bool followsFromCentre = factor == region && std::ranges::count(factors, factor - 1) > 0;
        if (!followsFromCentre) {
            count *=
                static_cast<double>(std::ranges::count_if(levelShares[factor], [](double share) { return share > 0; }));
        }
    }
    return count;
}

PopulationProfile profileOf(const ModelPopulation& model) {
    PopulationProfile profile;
    for (const ModelFactor& factor : model.factors) {
        profile.levelNames.push_back(factor.levels);
        profile.levelShares.push_back(sharesOf(weightsOf(factor, model)));
    }
    profile.rarestStratumShare = [model, margins = profile](const FactorSet& factors) {
        double combinations = 1;
        for (const size_t factor : factors) {
            combinations *= static_cast<double>(model.factors[factor].levels.size());
        }
        return combinations > mostEnumeratedStrata ? 1 / margins.strataCount(factors)
                                                   : smallestPositive(stratumShares(model, factors));
    };
    return profile;
}

PopulationProfile profileOf(const std::shared_ptr<const Cohort>& cohort) {
    PopulationProfile profile{.levelNames = cohort->levelNames, .cohortSize = cohort->size};
    for (const FactorColumn& factor : cohort->factors) {
        profile.levelShares.push_back(sharesOfCodes(factor.levels, factor.levelCount));
    }
    profile.rarestStratumShare = [cohort](const FactorSet& factors) {
        Strata strata = singleStratum(cohort->size);
        for (const size_t factor : factors) {
            strata = refine(strata, cohort->factors[factor]);
        }
        return smallestPositive(sharesOfCodes(strata.ofPatient, strata.count));
    };
    return profile;
}

PopulationProfile withCentres(PopulationProfile profile, const CentreRecruitment& recruitment) {
    const size_t centre = profile.levelNames.size();
    const auto add = [&profile](const char* prefix, const Numbers& weights) {
        Names& names = profile.levelNames.emplace_back();
        while (names.size() < weights.size()) {
            names.push_back(prefix + std::to_string(names.size() + 1));
        }
        profile.levelShares.push_back(sharesOf(weights));
    };
    const Numbers equal(static_cast<size_t>(recruitment.centres), 1);
    Numbers centresInRegion(recruitment.regionCount(), 0);
    for (size_t index = 0; index < equal.size(); ++index) {
        ++centresInRegion[regionOf(index, recruitment)];
    }
    add("C", equal);
    add("R", centresInRegion);
    if (!recruitment.namedRegions.empty()) {
        profile.levelNames.back() = namesOf(recruitment.namedRegions);
    }
    profile.region = centre + 1;
    profile.rarestStratumShare = [ofPopulation = profile.rarestStratumShare, shares = profile.levelShares,
                                  centre](FactorSet factors) {
        double share = 1;
        for (const size_t factor : factors) {
            if (factor >= centre) {
                share = std::min(share, std::ranges::min(shares[factor]));
            }
        }
        std::erase_if(factors, [centre](size_t factor) { return factor >= centre; });
        return share * ofPopulation(factors);
    };
    return profile;
}

} // namespace evenhand
