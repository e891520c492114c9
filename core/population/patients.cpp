#include "core/population/patients.h"

#include <algorithm>
#include <numeric>

namespace evenhand {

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
    const size_t patients = factor.levels.size();
    Strata refined{0, Indices(patients)};
    // Patients are visited level by level, so each old stratum needs only its latest part.
    std::vector<int> latestLevel(strata.count, -1);
    Indices latestPart(strata.count);
    for (const std::uint32_t patient : sortedByKey(firstIndices(patients), factor.levels, factor.levelCount)) {
        const std::uint32_t old = strata.ofPatient[patient];
        if (latestLevel[old] != factor.levels[patient]) {
            latestLevel[old] = factor.levels[patient];
            latestPart[old] = static_cast<std::uint32_t>(refined.count++);
        }
        refined.ofPatient[patient] = latestPart[old];
    }
    return refined;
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
