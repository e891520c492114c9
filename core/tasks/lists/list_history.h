#pragma once

#include "core/study/study.h"

namespace evenhand {

enum class ListFormat { Csv, Redcap };

/// All that decides a list's rows.
struct ListHistory {
    std::uint64_t seed = 0;
    ListFormat format = ListFormat::Csv;
    /// The first list, then each extension. Each is a study of one design and one scenario. Its model population has
    /// the design's factors in the order of the columns, and its `list` has every code.
    std::vector<Study> steps;
    bool isDummy = false; ///< Every row then says so.
};

inline const std::vector<ModelFactor>& factorsOfStep(const Study& step) {
    return std::get<ModelPopulation>(step.population).factors;
}

} // namespace evenhand
