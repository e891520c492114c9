#pragma once

#include "core/study/population.h"
#include "core/study/scenario.h"
#include <memory>

namespace evenhand {

using Level = std::uint16_t;
using Arm = std::uint8_t; ///< 0 is control.
using Arms = std::vector<Arm>;
using Indices = std::vector<std::uint32_t>;

/// Positions in the population's list of factors.
using FactorSet = std::vector<size_t>;

/// The positions of `chosen` in `all`, which must hold them.
FactorSet factorSetOf(const Names& chosen, const Names& all);

/// Some of the patients' variables, by their positions in the schema.
struct Variables {
    FactorSet factors;
    std::vector<size_t> covariates;

    size_t size() const { return factors.size() + covariates.size(); }
    bool empty() const { return size() == 0; }
    bool operator==(const Variables&) const = default;
};

struct FactorColumn {
    size_t levelCount = 0;
    std::vector<Level> levels; ///< One per patient.
};

/// A partition of the patients. Only strata that hold a patient are numbered.
struct Strata {
    size_t count = 0;
    Indices ofPatient;
};

/// Splits each stratum by one more factor, in time and memory proportional to the patients.
Strata refine(const Strata& strata, const FactorColumn& factor);

/// Splits each stratum by a second partition, which may have empty strata.
Strata refine(const Strata& strata, const Strata& other);

Strata singleStratum(size_t patients);

/// The patients of one trial, in order of entry, with the variables of their `PatientSchema`.
/// One object must not be used by two threads at once.
class Patients {
public:
    std::vector<FactorColumn> factors; ///< The true levels, which decide outcomes and balance.
    std::vector<Numbers> covariates;   ///< Per numeric covariate, one value per patient.
    Numbers entryTimes;                ///< In increasing order. Empty if all patients enter at time 0.
    Numbers
        centreEffects; ///< How much better each patient is because of their centre. Empty if centres have no effect.
    Indices person;    ///< Duplicate patients, drawn twice from one cohort, share this number and so their outcome.
    Indices row;       ///< Where in a file population each comes from.

    size_t size() const { return person.size(); }

    double entryTimeOf(size_t patient) const { return entryTimes.empty() ? 0 : entryTimes[patient]; }
    /// The same patients with the levels that were recorded at randomization. Designs and analyses see these.
    const Patients& asRecorded() const { return recorded_ ? *recorded_ : *this; }
    /// Call this last, and only if some recorded level differs from the true one.
    void setRecordedLevels(std::vector<FactorColumn> recorded);
    /// The chosen patients, in the chosen order.
    Patients subset(const Indices& chosen) const;

    /// Computed once per set, so `factors` must not change after the first call.
    const Strata& strata(const FactorSet& set) const;

private:
    std::shared_ptr<const Patients> recorded_;
    mutable std::map<FactorSet, Strata> strata_;
};

/// The entry times of patients who enter evenly over a period. Empty if the period is 0.
Numbers evenEntryTimes(double period, size_t patients);

/// Each arm as often as its part of the ratio: 0, 1, 1 for 1:2.
Arms virtualArmsOf(const Ratio& ratio);

/// 0, 1, …, count − 1.
Indices firstIndices(size_t count);

/// The values at these positions. An empty list gives an empty list.
template <typename Value>
std::vector<Value> valuesAt(const std::vector<Value>& values, const Indices& positions) {
    std::vector<Value> picked(values.empty() ? 0 : positions.size());
    for (size_t i = 0; i < picked.size(); ++i) {
        picked[i] = values[positions[i]];
    }
    return picked;
}

/// `order` sorted by `keys[index]`, which are below `keyCount`. Equal keys keep their order.
template <typename Key>
Indices sortedByKey(const Indices& order, const std::vector<Key>& keys, size_t keyCount) {
    Indices next(keyCount + 1, 0);
    for (const Key key : keys) {
        ++next[key + 1];
    }
    for (size_t key = 1; key < keyCount; ++key) {
        next[key] += next[key - 1];
    }
    Indices sorted(order.size());
    for (const std::uint32_t index : order) {
        sorted[next[keys[index]]++] = index;
    }
    return sorted;
}

} // namespace evenhand
