#include "core/tasks/audit/expectations.h"

#include "core/base/parallel.h"
#include "core/base/random_stream.h"
#include "core/measures/balance.h"

#include <cmath>

namespace evenhand {
namespace {

class FaultyLogs {
public:
    FaultyLogs(const Fault& fault, const AllocationRule& design, Patients patients, size_t arms)
        : patients_(std::move(patients)), logAlarm_(std::log(alarmingRatio / (fault.weight * weightOfFirstStart))),
          system_(fault.rule({patients_, {}, 1, 1})), asFault_(fault.rule({patients_, {}, particles, 2})),
          asDesign_(design({patients_, {}, particles, 3})), options_(optionPerArm(arms)), chances_(arms) {}

    /// Draws one more log with the fault.
    bool raisesAlarm(RandomStream stream) {
        for (Follower* follower : {system_.get(), asFault_.get(), asDesign_.get()}) {
            follower->restart();
        }
        double logRatio = 0;
        for (size_t patient = 0; patient < patients_.size() && logRatio < logAlarm_; ++patient) {
            system_->predict(patient, chances_);
            for (Option& option : options_) {
                option.probability = chances_[option.arm];
            }
            const auto arm = static_cast<Arm>(pickOption(options_, stream.coarseUniform()));
            system_->observe(patient, arm);
            logRatio += std::log(chanceUnder(*asFault_, patient, arm) / chanceUnder(*asDesign_, patient, arm));
        }
        return logRatio >= logAlarm_;
    }

private:
    static constexpr size_t particles = 32;

    double chanceUnder(Follower& follower, size_t patient, Arm arm) {
        follower.predict(patient, chances_);
        follower.observe(patient, arm);
        return chances_[arm];
    }

    Patients patients_;
    double logAlarm_;
    std::unique_ptr<Follower> system_;
    std::unique_ptr<Follower> asFault_;
    std::unique_ptr<Follower> asDesign_;
    std::vector<Option> options_;
    Numbers chances_;
};

} // namespace

std::vector<FactorImbalance> imbalancesOf(const AllocationLog& log, const AuditedDesign& design) {
    constexpr size_t runs = 400;
    constexpr size_t runsInTail = runs / 40;
    std::vector<FactorSet> groupings(1);
    for (const size_t factor : log.loggedFactors) {
        groupings.push_back({factor});
    }
    const auto imbalanceIn = [&](const Arms& arms, const FactorSet& grouping) {
        return largestImbalance(arms, log.patients.strata(grouping), design.ratio);
    };
    std::vector<Numbers> simulated(groupings.size());
    const std::unique_ptr<Procedure> procedure = design.allocator().start(log.patients);
    Arms arms(log.arms.size());
    for (size_t run = 0; run < runs; ++run) {
        RandomStream stream({0, "expected imbalance"}, run);
        procedure->restart();
        for (size_t patient = 0; patient < arms.size(); ++patient) {
            arms[patient] = assign(*procedure, patient, stream.coarseUniform());
        }
        for (size_t grouping = 0; grouping < groupings.size(); ++grouping) {
            simulated[grouping].push_back(imbalanceIn(arms, groupings[grouping]));
        }
    }
    std::vector<FactorImbalance> imbalances;
    for (size_t grouping = 0; grouping < groupings.size(); ++grouping) {
        Numbers& values = simulated[grouping];
        std::ranges::sort(values);
        imbalances.push_back({grouping == 0 ? "" : log.schema.factors[groupings[grouping].front()].name,
                              imbalanceIn(log.arms, groupings[grouping]),
                              {values[runsInTail - 1], values[runs - runsInTail]}});
    }
    return imbalances;
}

std::vector<Detection> detectionsOf(const std::vector<Fault>& faults, const Patients& patients,
                                    const AuditedDesign& design, const AuditOptions& options) {
    constexpr size_t runs = 40;
    constexpr size_t mostPatients = 2000;
    const Patients first = patients.subset(firstIndices(std::min(patients.size(), mostPatients)));
    const AllocationRule rule = design.rule();
    std::vector<Detection> detections(faults.size());
    forEachInParallel(faults.size(), options.threads, [&](size_t fault) {
        FaultyLogs logs(faults[fault], rule, first, design.ratio.size());
        double alarms = 0;
        for (size_t run = 0; run < runs; ++run) {
            options.cancellation.throwIfRequested();
            alarms += logs.raisesAlarm(RandomStream({0, "faulty log"}, run, fault)) ? 1 : 0;
        }
        detections[fault] = {faults[fault].name, alarms / runs};
    });
    return detections;
}

} // namespace evenhand
