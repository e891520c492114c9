#include "core/lanes/lane_batch.h"

#include "core/allocation/whole_draw.h"

#include <hwy/cache_control.h>
#include <hwy/targets.h>

#include <atomic>
#include <bit>

namespace evenhand {
namespace {

std::atomic<bool> plainPathForced = false;
std::atomic<size_t> trialsInLanes = 0;
std::atomic<bool> tableWasUsed = false;

const std::vector<std::int64_t>& processorTargets() {
    static const std::vector<std::int64_t> targets = hwy::SupportedAndGeneratedTargets();
    return targets;
}

} // namespace

Names vectorTargets() {
    Names names;
    std::ranges::transform(processorTargets(), std::back_inserter(names), hwy::TargetName);
    names.emplace_back("plain");
    return names;
}

VectorPathUse takeVectorPathUse() {
    return {trialsInLanes.exchange(0), tableWasUsed.exchange(false)};
}

void forceVectorTarget(const std::string& name) {
    plainPathForced = name == "plain";
    for (const std::int64_t target : processorTargets()) {
        if (hwy::TargetName(target) == name) {
            hwy::SetSupportedTargetsForTest(target);
        }
    }
}

bool vectorPathIsOn() {
    return !plainPathForced;
}

LaneBatch::LaneBatch(const LaneDesign& design, const Patients& patients)
    : width_(lanesPerVector()),
      wholeDraw_(design.atOnce ? design.atOnce(patients) : nullptr), trial_{&design, patients.size()},
      arms_(design.arms, patients.size()) {
    trialsInLanes.fetch_add(1, std::memory_order_relaxed);
    const std::vector<FactorSet>& terms = design.terms;
    const size_t countersEach = design.minimizer && design.minimizer->armCount > 2 ? design.minimizer->armCount : 1;
    trial_.cellsPerPatient = terms.size();
    trial_.cells.resize(patients.size() * terms.size());
    for (size_t term = 0; term < terms.size(); ++term) {
        const Strata& strata = patients.strata(terms[term]);
        for (size_t patient = 0; patient < patients.size(); ++patient) {
            trial_.cells[patient * terms.size() + term] =
                static_cast<std::uint32_t>(trial_.cellCount + strata.ofPatient[patient] * countersEach);
        }
        trial_.cellCount += strata.count * countersEach;
    }
    counters_.resize(trial_.cellCount);
    if (design.counts || design.states) {
        Indices sizes(trial_.cellCount, 0);
        trial_.earlier.resize(patients.size());
        std::ranges::transform(trial_.cells, trial_.earlier.begin(),
                               [&sizes](std::uint32_t cell) { return sizes[cell]++; });
    }
}

void LaneBatch::allocate(const StreamKey& key, std::uint64_t trial, size_t first, size_t count) {
    knownSums_.clear();
    if (wholeDraw_) {
        drawEachLane(key, trial, first, count);
        return;
    }
    LaneSeeds seeds{};
    for (size_t lane = 0; lane < count; ++lane) {
        const RandomStream stream(key, trial, first + lane);
        for (size_t word = 0; word < seeds.size(); ++word) {
            seeds[word][lane] = stream.state()[word];
        }
    }
    allocateLanes(trial_, seeds, reinterpret_cast<std::int32_t*>(counters_.data()), arms_);
}

void LaneBatch::drawEachLane(const StreamKey& key, std::uint64_t trial, size_t first, size_t count) {
    const size_t units = trial_.patients;
    std::vector<std::uint64_t> lanesIn(arms_.count * units);
    Arms drawn(units);
    for (size_t lane = 0; lane < count; ++lane) {
        RandomStream stream(key, trial, first + lane);
        wholeDraw_->draw(stream, drawn);
        const std::uint64_t bit = std::uint64_t{1} << bitOf(lane);
        for (size_t unit = 0; unit < units; ++unit) {
            lanesIn[drawn[unit] * units + unit] |= bit;
        }
    }
    for (size_t arm = 1; arm < arms_.count; ++arm) {
        for (size_t unit = 0; unit < units; ++unit) {
            arms_.of(arm)[unit] = std::bit_cast<LaneBits>(lanesIn[arm * units + unit]);
        }
    }
}

Arms LaneBatch::armsIn(size_t lane) const {
    const size_t bit = bitOf(lane);
    Arms arms(trial_.patients, 0);
    const std::span written(arms);
    for (size_t arm = 1; arm < arms_.count; ++arm) {
        const LaneBits* inArm = arms_.of(arm);
        for (size_t patient = 0; patient < written.size(); ++patient) {
            written[patient] += static_cast<Arm>(((std::bit_cast<std::uint64_t>(inArm[patient]) >> bit) & 1U) * arm);
        }
    }
    return arms;
}

Screening LaneBatch::screen(const ScoreForm& form, double threshold, int direction) const {
    const auto packed = [this](std::uint64_t bits) {
        LaneSet lanes = 0;
        for (size_t vector = 0; vector < vectorsPerBatch; ++vector) {
            lanes |= ((bits >> (vector * mostLanesPerVector)) & firstLanes(width_)) << (vector * width_);
        }
        return lanes;
    };
    const Screening screening = screenLanes(form, arms_.of(1), threshold, direction);
    return {packed(screening.extreme), packed(screening.unsure)};
}

const LaneBatch::KnownSum& LaneBatch::sumOf(const SumTerms& terms) {
    const auto known = std::ranges::find_if(knownSums_, [&terms](const KnownSum& sum) { return *sum.terms == *terms; });
    if (known != knownSums_.end()) {
        return *known;
    }
    // A test can have sums for each of hundreds of strata. Searching them all would cost more than sharing saves.
    constexpr size_t mostKnownSums = 16;
    KnownSum& sum = knownSums_.size() < mostKnownSums ? knownSums_.emplace_back() : knownSums_.back();
    sum.terms = terms;
    sumLanes(*terms, arms_, sum.rows.data());
    return sum;
}

std::array<double, mostLanesPerBatch> LaneBatch::statisticsOf(const SumForm& form, LaneSet lanes) {
    sums_.resize(std::max(sums_.size(), form.rows() * mostLanesPerBatch));
    for (size_t sum = 0; sum < form.sums.size(); ++sum) {
        std::copy_n(sumOf(form.sums[sum]).rows.begin(), (arms_.count - 1) * mostLanesPerBatch,
                    &sums_[SumForm::rowOfSum(sum, 1) * mostLanesPerBatch]);
    }
    walkLanes(form, arms_, sums_.data());
    std::array<double, mostLanesPerBatch> statistics{};
    forEachLane(lanes, [&](size_t lane) {
        statistics[lane] = form.statisticOf({form, arms_.count, &sums_[lane], mostLanesPerBatch});
    });
    return statistics;
}

Arms drawByTable(const CountLanes& rule, size_t n, RandomStream stream) {
    if (!tableWasUsed.load(std::memory_order_relaxed)) { // Writing it in each trial would slow the other threads.
        tableWasUsed = true;
    }
    rule.prepare();
    Arms arms(n);
    // The rows of a wide table are not in the cache, and waiting for each would take most of the time.
    constexpr size_t rowsAhead = 16;
    const std::span<const CountLanes::Row> rows = rule.tabledRows();
    const size_t tabled = rule.tablesEveryRow() ? n : rows.size();
    std::int32_t treated = 0;
    size_t patient = 0;
    for (Arm& arm : arms) {
        if (patient + rowsAhead < rows.size()) {
            hwy::Prefetch(&rows[patient + rowsAhead].at(treated + static_cast<std::int32_t>(rowsAhead / 2)));
        }
        const Threshold threshold =
            patient < tabled ? rule.tabledRow(patient).at(treated) : rule.computeThreshold(patient, treated);
        const std::int32_t drawn = stream.coarseBits() > threshold ? 1 : 0;
        arm = static_cast<Arm>(drawn);
        treated += drawn;
        ++patient;
    }
    return arms;
}

} // namespace evenhand
