#include "core/tasks/audit/evidence.h"

#include <cmath>
#include <numbers>
#include <numeric>

namespace evenhand {
namespace {

/// The weight of all starts after this many patients. It does not depend on the log's length, so a longer log repeats
/// the evidence of a shorter one. Half of the later starts' weight lies in the first 200 patients.
double weightOfStartsAfter(size_t patients) {
    constexpr double scale = 200;
    return patients == 0 ? 1 : (1 - weightOfFirstStart) * scale / (scale + static_cast<double>(patients) - 1);
}

double logOfSum(double first, double second) {
    const double larger = std::max(first, second);
    return std::isinf(larger) ? larger : larger + std::log1p(std::exp(std::min(first, second) - larger));
}

/// Takes the start that is likeliest, given the weights, among the first `patients`. Returns nothing if the fault's
/// likelihood ratio, averaged over its starts, is below the alarm.
std::optional<Finding> findingFor(const Fault& fault, const Numbers& logRatios, const Numbers& logWeights,
                                  size_t patients) {
    Numbers fromStart(patients);
    std::partial_sum(logRatios.rend() - static_cast<std::ptrdiff_t>(patients), logRatios.rend(), fromStart.rbegin());
    const auto weighted = [&](size_t start) { return logWeights[start] + fromStart[start]; };
    size_t best = patients - 1;
    double laterStarts = -HUGE_VAL;
    for (size_t start = 1; start < patients; ++start) {
        laterStarts = logOfSum(laterStarts, weighted(start));
        best = weighted(start) > weighted(best) ? start : best;
    }
    if (logOfSum(weighted(0), laterStarts) < std::log(alarmingRatio - 1)) { // Starts after the log add less than 1.
        return std::nullopt;
    }
    // The first patients tell little, so a later start must be clearly likelier than the first.
    constexpr double clearOdds = 10;
    best = weighted(0) + std::log(clearOdds) >= laterStarts ? 0 : best;
    constexpr double ratioOfLikelyStarts = 40;
    const auto isLikely = [least = fromStart[best] - std::log(ratioOfLikelyStarts)](double sum) {
        return sum >= least;
    };
    return Finding{
        .fault = fault.name,
        .fromPatient = best + 1,
        .evidence = fromStart[best] / std::numbers::ln10,
        .earliestStart = static_cast<size_t>(std::ranges::find_if(fromStart, isLikely) - fromStart.begin()) + 1,
        .latestStart =
            static_cast<size_t>(fromStart.rend() - std::find_if(fromStart.rbegin(), fromStart.rend(), isLikely))};
}

std::vector<Finding> strongestOfEachFault(std::vector<Finding> all) {
    std::ranges::stable_sort(all, std::greater(), &Finding::evidence);
    std::vector<Finding> kept;
    for (const Finding& finding : all) {
        const bool isNew = std::ranges::none_of(kept, [&finding](const Finding& other) {
            return other.fault.key == finding.fault.key && other.fault.factor == finding.fault.factor;
        });
        if (isNew) {
            kept.push_back(finding);
        }
    }
    return kept;
}

} // namespace

Likelihoods likelihoodsOf(Follower& follower, const Arms& arms, size_t armCount) {
    Likelihoods found{Numbers(arms.size() * armCount)};
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const std::span<double> chances = std::span(found.chances).subspan(patient * armCount, armCount);
        follower.predict(patient, chances);
        found.ofArms.push_back(chances[arms[patient]]);
        found.ofDraws.push_back(follower.observe(patient, arms[patient]));
    }
    return found;
}

Numbers logRatiosOf(const Likelihoods& fault, const Likelihoods& design, double floor) {
    Numbers logRatios;
    for (size_t patient = 0; patient < design.ofArms.size(); ++patient) {
        // A rule that says nothing about the logged draw is taken to make it as the design does.
        const double designsDraw = design.ofDraws[patient].value_or(1);
        const double faultsDraw = design.ofDraws[patient] ? fault.ofDraws[patient].value_or(designsDraw) : 1;
        logRatios.push_back(std::log(std::max(fault.ofArms[patient] * faultsDraw, floor) /
                                     std::max(design.ofArms[patient] * designsDraw, floor)));
    }
    return logRatios;
}

Evidence weighEvidence(const std::vector<Fault>& faults, const std::vector<Numbers>& logRatios) {
    const size_t patients = logRatios.front().size();
    Numbers logWeights;
    Evidence evidence;
    for (size_t patient = 0; patient < patients; ++patient) {
        logWeights.push_back(std::log(weightOfStartsAfter(patient) - weightOfStartsAfter(patient + 1)));
        // A fault that has not started yet has a likelihood ratio of 1.
        evidence.path.push_back(std::log(weightOfStartsAfter(patient + 1)));
    }
    for (size_t fault = 0; fault < faults.size(); ++fault) {
        const double logWeight = std::log(faults[fault].weight);
        double started = -HUGE_VAL;
        for (size_t patient = 0; patient < patients; ++patient) {
            started = logOfSum(started, logWeights[patient]) + logRatios[fault][patient];
            evidence.path[patient] = logOfSum(evidence.path[patient], logWeight + started);
        }
    }
    for (double& value : evidence.path) {
        value /= std::numbers::ln10;
    }
    const auto isAlarming = [](double value) { return value >= std::log10(alarmingRatio); };
    evidence.judgedPatients = patients;
    const auto alarm = std::ranges::find_if(evidence.path, isAlarming);
    if (alarm == evidence.path.end()) {
        return evidence;
    }
    evidence.alarmAt = static_cast<size_t>(alarm - evidence.path.begin()) + 1;
    if (!isAlarming(evidence.path.back())) {
        evidence.judgedPatients =
            static_cast<size_t>(std::ranges::max_element(evidence.path) - evidence.path.begin()) + 1;
    }
    std::vector<Finding> all;
    for (size_t fault = 0; fault < faults.size(); ++fault) {
        if (const auto finding = findingFor(faults[fault], logRatios[fault], logWeights, evidence.judgedPatients)) {
            all.push_back(*finding);
        }
    }
    evidence.findings = strongestOfEachFault(std::move(all));
    return evidence;
}

} // namespace evenhand
