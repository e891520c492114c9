#include "core/population/arrivals.h"

#include "core/base/distributions.h"
#include "core/base/logarithms.h"
#include "core/base/random_stream.h"
#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

struct Centre {
    double opening;
    double rate;
    Level level;
};

double meanRateOf(const CentreRecruitment& recruitment, size_t n) {
    if (recruitment.rate) {
        return *recruitment.rate;
    }
    return static_cast<double>(n) / (recruitment.centres * (*recruitment.duration - recruitment.opening / 2));
}

/// A gamma variate with a mean of 1.
double relativeRate(PersonStream& stream, double variation) {
    constexpr double negligible = 1e-6;
    const double variance = variation * variation;
    return variation < negligible ? 1 : variance * stream.gamma(1 / variance);
}

/// As std::lower_bound for each value, but with no branch on the values, which the processor could not predict.
Indices firstAtLeast(const Numbers& sorted, const Numbers& values) {
    Indices firsts(values.size(), 0);
    for (auto count = static_cast<std::uint32_t>(sorted.size()); count > 1; count -= count / 2) {
        for (size_t i = 0; i < values.size(); ++i) {
            firsts[i] += count / 2 * static_cast<std::uint32_t>(sorted[firsts[i] + count / 2 - 1] < values[i]);
        }
    }
    return firsts;
}

/// The open centres together are one Poisson process, whose rate rises whenever one more opens. Each arrival comes
/// from a centre with a chance in proportion to its rate.
void drawProcess(std::vector<Centre> centres, size_t n, RandomStream stream, Arrivals& arrivals) {
    std::ranges::stable_sort(centres, {}, &Centre::opening);
    Numbers summedRates{centres.front().rate};
    double time = centres.front().opening;
    // Separate loops let the processor work on several patients at once.
    Numbers waits(n);
    Numbers picks(n);
    for (size_t patient = 0; patient < n; ++patient) {
        waits[patient] = stream.uniform();
        picks[patient] = stream.uniform();
    }
    takeLogarithms(waits);
    arrivals.times.resize(n);
    for (size_t patient = 0; patient < n; ++patient) {
        double expected = -waits[patient]; // The expected number of arrivals in the wait for the next one.
        while (summedRates.size() < centres.size()) {
            const Centre& next = centres[summedRates.size()];
            const double beforeOpening = (next.opening - time) * summedRates.back();
            if (expected < beforeOpening) {
                break;
            }
            expected -= beforeOpening;
            time = next.opening;
            summedRates.push_back(summedRates.back() + next.rate);
        }
        time += expected / summedRates.back();
        arrivals.times[patient] = time;
        picks[patient] *= summedRates.back();
    }
    arrivals.centres.reserve(n);
    for (const std::uint32_t picked : firstAtLeast(summedRates, picks)) {
        arrivals.centres.push_back(centres[picked].level);
    }
}

} // namespace

size_t regionOf(size_t centre, const CentreRecruitment& recruitment) {
    size_t centresSoFar = 0;
    for (size_t region = 0; region < recruitment.namedRegions.size(); ++region) {
        centresSoFar += static_cast<size_t>(recruitment.namedRegions[region].centres);
        if (centre < centresSoFar) {
            return region;
        }
    }
    return centre * static_cast<size_t>(recruitment.regions) / static_cast<size_t>(recruitment.centres);
}

Arrivals drawArrivals(const CentreRecruitment& recruitment, size_t n, std::uint64_t seed, std::uint64_t trial) {
    const double meanRate = meanRateOf(recruitment, n);
    const std::uint64_t origin = PersonStream::originOf({seed, "centres"}, trial);
    Arrivals arrivals;
    std::vector<Centre> centres(static_cast<size_t>(recruitment.centres));
    for (size_t index = 0; index < centres.size(); ++index) {
        // Each centre has its own stream, so that results move smoothly as a setting changes.
        PersonStream stream(origin, index);
        const double opening = recruitment.opening * stream.uniform();
        const double effect = recruitment.centreSd * stream.normal();
        centres[index] = {opening, meanRate * relativeRate(stream, recruitment.rateCv), static_cast<Level>(index)};
        if (recruitment.centreSd > 0) {
            arrivals.centreEffects.push_back(effect);
        }
    }
    drawProcess(std::move(centres), n, {{seed, "arrivals"}, trial}, arrivals);
    return arrivals;
}

Arrivals typicalArrivals(const CentreRecruitment& recruitment, size_t n, size_t size, std::uint64_t sample) {
    constexpr size_t fewestTrials = 10;
    const size_t trials = std::max(fewestTrials, size / n);
    Numbers pooled;
    for (size_t trial = 0; trial < trials; ++trial) {
        std::ranges::copy(drawArrivals(recruitment, n, 0, sample * trials + trial).times, std::back_inserter(pooled));
    }
    std::ranges::sort(pooled);

    const auto centres = static_cast<size_t>(recruitment.centres);
    Arrivals arrivals;
    RandomStream stream({0, "typical centres"}, sample);
    for (size_t patient = 0; patient < size; ++patient) {
        arrivals.times.push_back(pooled[(2 * patient + 1) * pooled.size() / (2 * size)]);
        arrivals.centres.push_back(static_cast<Level>(stream.below(centres)));
    }
    if (recruitment.centreSd > 0 && centres > 1) {
        Numbers& effects = arrivals.centreEffects;
        for (size_t centre = 0; centre < centres; ++centre) {
            effects.push_back(normalQuantile((static_cast<double>(centre) + 0.5) / recruitment.centres));
        }
        const double sd = std::sqrt(std::inner_product(effects.begin(), effects.end(), effects.begin(), 0.0) /
                                    (recruitment.centres - 1));
        for (double& effect : effects) {
            effect *= recruitment.centreSd / sd;
        }
    }
    return arrivals;
}

void addArrivals(Patients& patients, Arrivals arrivals, const CentreRecruitment& recruitment) {
    std::vector<Level> regionOfCentre(static_cast<size_t>(recruitment.centres));
    for (size_t centre = 0; centre < regionOfCentre.size(); ++centre) {
        regionOfCentre[centre] = static_cast<Level>(regionOf(centre, recruitment));
    }
    const Indices centres(arrivals.centres.begin(), arrivals.centres.end());
    FactorColumn regions{recruitment.regionCount(), valuesAt(regionOfCentre, centres)};
    patients.centreEffects = valuesAt(arrivals.centreEffects, centres);
    patients.entryTimes = std::move(arrivals.times);
    patients.factors.push_back({static_cast<size_t>(recruitment.centres), std::move(arrivals.centres)});
    patients.factors.push_back(std::move(regions));
}

} // namespace evenhand
