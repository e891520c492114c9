#include "core/simulation/follow_up.h"

#include "core/outcome/outcome_kind.h"

namespace evenhand {
namespace {

std::unique_ptr<const Patients> firstOf(const Patients& all, size_t count) {
    const bool isPart = count > 0 && count < all.size();
    return isPart ? std::make_unique<const Patients>(all.subset(firstIndices(count))) : nullptr;
}

} // namespace

TrialAtLook::TrialAtLook(const Patients& all, Outcomes known, bool mayLackValues, const Cancellation& cancellation)
    : entered_(firstOf(all, known.size())), patients_(entered_ ? *entered_ : all),
      recorded_(patients_.asRecorded(), std::move(known), cancellation) {
    recorded_.mayLackValues = mayLackValues;
    if (&patients_.asRecorded() != &patients_) {
        trueLevels_.emplace(patients_, outcomes(), cancellation).mayLackValues = mayLackValues;
    }
}

std::vector<AnalysisResult> TrialAtLook::analyze(const std::vector<AnalysisSetup>& analyses,
                                                 const Allocation& allocation, const Reallocation& reallocation,
                                                 bool decisionOnly) const {
    if (outcomes().size() == 0) { // The analysis came before the first patient.
        return std::vector<AnalysisResult>(analyses.size(), {.pValue = 1});
    }
    if (entered_) {
        return analyzeEntered(analyses, allocation.subset(firstIndices(entered_->size())), reallocation, decisionOnly);
    }
    return analyzeEntered(analyses, allocation, reallocation, decisionOnly);
}

/// Gives each analysis the levels that it asks for, where some were recorded wrongly.
std::vector<AnalysisResult> TrialAtLook::analyzeEntered(const std::vector<AnalysisSetup>& analyses,
                                                        const Allocation& allocation, const Reallocation& reallocation,
                                                        bool decisionOnly) const {
    if (!trueLevels_) {
        return applyAnalyses(analyses, recorded_, allocation, reallocation, decisionOnly);
    }
    std::vector<AnalysisResult> results(analyses.size());
    for (const LevelsUsed levels : {LevelsUsed::Recorded, LevelsUsed::True}) {
        Indices chosen = firstIndices(results.size());
        std::erase_if(chosen, [&](size_t analysis) { return analyses[analysis].levels != levels; });
        std::vector<AnalysisResult> found =
            applyAnalyses(valuesAt(analyses, chosen), levels == LevelsUsed::True ? *trueLevels_ : recorded_, allocation,
                          reallocation, decisionOnly);
        for (size_t i = 0; i < chosen.size(); ++i) {
            results[chosen[i]] = std::move(found[i]);
        }
    }
    return results;
}

FollowUp::FollowUp(const Plan& plan, const Patients& patients, Outcomes complete, bool mayLackValues,
                   const Cancellation& cancellation)
    : plan_(plan), patients_(patients), complete_(std::move(complete)), mayLackValues_(mayLackValues),
      cancellation_(cancellation), looks_(plan.analysisLooks.size()) {}

const TrialAtLook& FollowUp::at(size_t look) {
    if (!looks_[look]) {
        Outcomes complete = looks_.size() == 1 ? std::move(complete_) : Outcomes(complete_);
        looks_[look].emplace(
            patients_, plan_.source->outcomeKind->observe(std::move(complete), patients_, plan_.analysisLooks[look]),
            mayLackValues_, cancellation_);
    }
    return *looks_[look];
}

} // namespace evenhand
