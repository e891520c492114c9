#pragma once

#include "core/inference/diagnostics.h"
#include "core/inference/reference_set.h"
#include "core/tasks/audit/audit.h"
#include "core/tasks/result_files/results_file.h"

namespace evenhand {

/// One comparison of one analysis, under one design if it needs one.
struct RealComparison {
    AnalysisSetup setup;
    std::string analysis;
    std::string arm; ///< Compared with control, if there are more than two.
    std::string design;
    size_t patients = 0;            ///< In the arms compared.
    std::optional<size_t> clusters; ///< That they belong to, in a cluster trial.
    std::optional<size_t> events;   ///< Or responses.
    TestResult test;
    double asymptoticP = notANumber; ///< Adjusted, if the analysis has a rule of multiplicity.
    bool isAsymptotic = false;       ///< Whether the study asks for the asymptotic test. It is worked out either way.
    bool isRerandomized = false;
    std::shared_ptr<const ReferenceDistribution> reference; ///< Null until it has been worked out.
    Value rerandomizedP; ///< The reference's, adjusted like the asymptotic one. Not a number until it is known.
};

struct RealTrialReport {
    Study study;
    size_t patients = 0;
    std::vector<RealComparison> comparisons;
    SelectionBiasTest selectionBias;
    CumulativeSum cumulativeSum;
    Names notes;    ///< On reading the file.
    Names warnings; ///< On the results.
    Arms arms;      ///< Of all the units that were randomized.
    /// Against the design that the study names for the trial. Null if it names none.
    std::shared_ptr<const Audit> audit;

    /// In the form of results.csv.
    std::vector<ResultRow> rows() const;
};

struct RealTrialOptions {
    size_t threads = 0; ///< 0: one per core.
    Cancellation cancellation;
    /// Called on the caller's thread while re-randomizations run, with the share done.
    std::function<void(const RealTrialReport&, double)> onProgress;
    bool wantsWholeAudit = false; ///< Otherwise the report's audit is brief.
};

/// Applies the study's analyses to the trial in its data file. If the study names the design that the trial used,
/// each analysis is also made by re-randomization under it. If not, those that ask for it are made under each design.
RealTrialReport analyzeRealTrial(const Study& study, const RealTrialOptions& options = {});

/// Adjusts the p-values of each analysis that has a rule of multiplicity, as far as they are known.
void setPValues(std::vector<RealComparison>& comparisons);

} // namespace evenhand
