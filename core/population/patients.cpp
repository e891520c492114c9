#include "core/population/patients.h"

#include <algorithm>
#include <numeric>

namespace evenhand {

namespace {

/// One stratum for each code that occurs, in the order of the codes.
template <typename Code>
Strata strataOfCodes(const std::vector<Code>& codes, size_t codeCount) {
    Indices numbers(codeCount, 0);
    for (const Code code : codes) {
        numbers[code] = 1;
    }
    Strata strata{static_cast<size_t>(std::ranges::count(numbers, 1U)), Indices(codes.size())};
    std::exclusive_scan(numbers.begin(), numbers.end(), numbers.begin(), 0U);
    std::ranges::transform(codes, strata.ofPatient.begin(), [&numbers](Code code) { return numbers[code]; });
    return strata;
}

/// The same strata as `refineByCodes` gives, through a table of every pair of an old stratum and a code.
template <typename Code>
Strata refineByTable(const Strata& strata, const std::vector<Code>& codes, size_t codeCount) {
    const auto oldCount = static_cast<std::uint32_t>(strata.count);
    const auto n = static_cast<std::uint32_t>(codes.size());
    Strata refined{0, Indices(n)};
    Indices table(oldCount * codeCount, n); // At first it holds each pair's earliest patient.
    for (std::uint32_t patient = n; patient-- > 0;) {
        const std::uint32_t pair = codes[patient] * oldCount + strata.ofPatient[patient];
        refined.ofPatient[patient] = pair;
        table[pair] = patient;
    }
    Indices earliest(oldCount);
    for (size_t first = 0; first < table.size(); first += oldCount) {
        std::copy_n(&table[first], oldCount, earliest.begin());
        std::uint32_t occupied = 0;
        for (size_t old = 0; old < oldCount; ++old) {
            const auto isEarlier = [own = earliest[old]](std::uint32_t other) { return other < own; };
            table[first + old] = static_cast<std::uint32_t>(refined.count + std::ranges::count_if(earliest, isEarlier));
            occupied += earliest[old] < n ? 1 : 0;
        }
        refined.count += occupied;
    }
    for (std::uint32_t& stratum : refined.ofPatient) {
        stratum = table[stratum];
    }
    return refined;
}

template <typename Code>
Strata refineByCodes(const Strata& strata, const std::vector<Code>& codes, size_t codeCount) {
    if (strata.count == 1) {
        return strataOfCodes(codes, codeCount);
    }
    if (strata.count * strata.count * codeCount <= 4 * codes.size()) {
        return refineByTable(strata, codes, codeCount);
    }
    Strata refined{0, Indices(codes.size())};
    // Patients are visited in order of their code, so each old stratum only needs to remember its latest new stratum.
    std::vector<size_t> latestCode(strata.count, codeCount);
    Indices latestPart(strata.count);
    for (const std::uint32_t patient : sortedByKey(firstIndices(codes.size()), codes, codeCount)) {
        const std::uint32_t old = strata.ofPatient[patient];
        if (latestCode[old] != codes[patient]) {
            latestCode[old] = codes[patient];
            latestPart[old] = static_cast<std::uint32_t>(refined.count++);
        }
        refined.ofPatient[patient] = latestPart[old];
    }
    return refined;
}

} // namespace

FactorSet factorSetOf(const Names& chosen, const Names& all) {
    FactorSet set;
    for (const std::string& name : chosen) {
        set.push_back(static_cast<size_t>(std::ranges::find(all, name) - all.begin()));
    }
    return set;
}

Arms virtualArmsOf(const Ratio& ratio) {
    Arms arms;
    for (size_t arm = 0; arm < ratio.size(); ++arm) {
        arms.insert(arms.end(), static_cast<size_t>(ratio[arm]), static_cast<Arm>(arm));
    }
    return arms;
}

Indices firstIndices(size_t count) {
    Indices indices(count);
    std::iota(indices.begin(), indices.end(), 0);
    return indices;
}

Strata singleStratum(size_t patients) {
    return {1, Indices(patients, 0)};
}

Strata refine(const Strata& strata, const FactorColumn& factor) {
    return refineByCodes(strata, factor.levels, factor.levelCount);
}

Strata refine(const Strata& strata, const Strata& other) {
    return refineByCodes(strata, other.ofPatient, other.count);
}

Numbers evenEntryTimes(double period, size_t patients) {
    Numbers times(period > 0 ? patients : 0);
    for (size_t patient = 0; patient < times.size(); ++patient) {
        times[patient] = period * (static_cast<double>(patient) + 0.5) / static_cast<double>(patients);
    }
    return times;
}

void Patients::setRecordedLevels(std::vector<FactorColumn> recorded) {
    recorded_.reset();
    auto patients = std::make_shared<Patients>(*this);
    patients->factors = std::move(recorded);
    patients->strata_.clear();
    recorded_ = std::move(patients);
}

Patients Patients::subset(const Indices& chosen) const {
    Patients patients;
    patients.person = valuesAt(person, chosen);
    patients.row = valuesAt(row, chosen);
    for (const FactorColumn& factor : factors) {
        patients.factors.push_back({factor.levelCount, valuesAt(factor.levels, chosen)});
    }
    for (const Numbers& covariate : covariates) {
        patients.covariates.push_back(valuesAt(covariate, chosen));
    }
    patients.entryTimes = valuesAt(entryTimes, chosen);
    patients.centreEffects = valuesAt(centreEffects, chosen);
    if (recorded_) {
        patients.recorded_ = std::make_shared<const Patients>(recorded_->subset(chosen));
    }
    return patients;
}

const Strata& Patients::strata(const FactorSet& set) const {
    if (const auto known = strata_.find(set); known != strata_.end()) {
        return known->second;
    }
    Strata made =
        set.empty() ? singleStratum(size()) : refine(strata({set.begin(), set.end() - 1}), factors[set.back()]);
    return strata_.emplace(set, std::move(made)).first->second;
}

} // namespace evenhand
