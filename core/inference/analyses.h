#pragma once

#include "core/allocation/procedure.h"
#include "core/engine/random_stream.h"
#include "core/inference/catalogue.h"

namespace evenhand {

/// How to allocate a trial's patients again. Re-allocation m takes the stream (key, trial, m) and one step of it per
/// patient, so it is the same whichever lane it runs in.
struct Reallocation {
    const Allocator& design;
    StreamKey key;
    std::uint64_t trial = 0;
    /// Stop as soon as each decision is certain. Re-randomization p-values are then not given.
    bool decisionOnly = false;
};

struct AnalysisResult {
    TestResult test;
    double pValue = notANumber;
    bool rejected = false;
};

/// Applies every analysis to one allocation. A re-randomization test counts the b of M statistics at least as
/// extreme as the observed one, and has p = (b + 1)/(M + 1). All such tests share one set of re-allocations.
std::vector<AnalysisResult> applyAnalyses(const std::vector<AnalysisSetup>& analyses, const TrialData& data,
                                          const Arms& arms, const Reallocation& reallocation);

} // namespace evenhand
