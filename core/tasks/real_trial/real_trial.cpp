#include "core/tasks/real_trial/real_trial.h"

#include "core/advice/advice.h"
#include "core/allocation/catalogue.h"
#include "core/allocation/replay.h"
#include "core/allocation/traits.h"
#include "core/base/files.h"
#include "core/cohort/cluster_rows.h"
#include "core/inference/complete_cases.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/validation.h"
#include "core/tasks/real_trial/observed_trial.h"
#include "core/tasks/real_trial/real_trial_warnings.h"
#include "core/tasks/real_trial/rerandomization.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

class RealTrialRun {
public:
    RealTrialRun(const Study& study, const RealTrialOptions& options)
        : study_(study), options_(options),
          trial_(readObservedTrial(study, options.cancellation)), report_{.study = study,
                                                                          .patients = trial_.outcomes.observed().size(),
                                                                          .notes = trial_.notes,
                                                                          .arms = trial_.arms} {
        if (study.clusters) {
            report_.patients = trial_.visits->patientOfRow.size();
        }
        for (size_t design = 0; design < study.designs.size(); ++design) {
            named_ = study.designs[design].name == study.realTrial.design ? design : named_;
        }
    }

    RealTrialReport analyze() {
        if (trial_.doubtOnOrder) {
            warn(fmt::format(
                "The rows {}, so they do not look like the order of entry. Re-randomization, the covariates order "
                "and guess, and the checks for selection bias need that order. Name the column that gives it "
                "(\"order_by\").",
                *trial_.doubtOnOrder));
        }
        if (named_) {
            use(*named_);
        }
        const std::vector<AnalysisSetup> setups = setupsOf(study_);
        checkModelSizes(setups, trial_.schema);
        for (const AnalysisSetup& setup : setups) {
            addComparisons(setup);
        }
        setPValues(report_.comparisons);
        for (const Advice& advice : adviceOnMargins(study_)) {
            for (const std::string& finding : advice.findings) {
                warn(fmt::format("{}. {} {}", advice.topic, finding, advice.rule));
            }
        }
        if (study_.stopping) {
            warn("The study has a stopping rule, but the file is analyzed once. The p-values and the intervals do not "
                 "allow for interim looks.");
        }
        if (!allocatesAtOnce(study_)) { // Otherwise the units have no order of entry.
            const Allocation guessed = observedWith(named_, recordingOf(true, false), "real_trial.recruiter");
            const size_t armCount = armNames(study_).size();
            const OutcomeKind& kind = outcomeKindOf(study_);
            report_.selectionBias = testSelectionBias(kind, trial_.outcomes, guessed, armCount, options_.cancellation);
            report_.cumulativeSum =
                cumulativeSumOf(kind, trial_.outcomes, trial_.arms, armCount, options_.cancellation);
        }
        for (const std::string& finding : study_.clusters ? adviceOnIgnoredClusters(study_).findings : Names()) {
            warn(finding + " Its p-value and its interval are too small to trust.");
        }
        if (trial_.hasGaps && !tasks_.empty()) {
            warn("Rows with no outcome were left out, so the sequence that is re-randomized has gaps that the real "
                 "one did not.");
        }
        rerandomizeAll();
        return std::move(report_);
    }

private:
    struct UsedDesign {
        Allocator allocator;
        Replay replayed;
    };

    void warn(const std::string& warning) {
        if (!contains(report_.warnings, warning)) {
            report_.warnings.push_back(warning);
        }
    }

    Ratio ratio() const { return realTrialRatio(study_); }

    const UsedDesign& use(size_t index) {
        if (!designs_.contains(index)) {
            const Design& design = study_.designs[index];
            requireClusterFactors(trial_.varyingFactors, factorsInEffect(design),
                                  placeOf("designs", index) + ".factors");
            const Allocator allocator = allocatorFor(
                study_, index, {statedRealTrialRatio(study_), patientCount(), trial_.schema.levelCounts(), true});
            if (allocator.atOnce) {
                requireAllocations(allocator, trial_.patients, index);
            }
            designs_[index] = {allocator, replay(allocator, trial_.patients, trial_.arms)};
            if (!allocator.atOnce) {
                audit(index);
            } else if (designs_[index].replayed.firstImpossible) {
                warn(fmt::format("Do not rely on a re-randomization p-value under {}. That design could not have drawn "
                                 "the observed allocation. Check its settings, and that the file has every {} of the "
                                 "draw, with the values that the draw used.",
                                 inQuotes(design.name), unitNounOf(study_)));
            } else {
                report_.notes.push_back(fmt::format("The arms are an allocation that {} can draw. They were not "
                                                    "compared with the file of the draw.",
                                                    inQuotes(design.name)));
            }
            warnOfMissingFactors(design);
        }
        return designs_[index];
    }

    int patientCount() const { return static_cast<int>(trial_.arms.size()); }

    void audit(size_t index) {
        const Design& design = study_.designs[index];
        const AllocationLog log{.file = fileNameOf(std::get<FilePopulation>(study_.population).file),
                                .patients = trial_.patients,
                                .schema = trial_.schema,
                                .loggedFactors = trial_.schema.allVariables().factors,
                                .arms = trial_.arms,
                                .lines = trial_.lines};
        const bool isBrief = index != named_ || !options_.wantsWholeAudit;
        const auto audited = std::make_shared<const Audit>(
            auditOf(log, {design, ratio(), patientCount(), trial_.schema}, armNames(study_),
                    {options_.threads, options_.cancellation, isBrief}));
        if (index == named_) {
            report_.audit = audited;
        }
        if (!audited->conforms()) {
            warn(warningOnContradiction(*audited));
        }
    }

    bool lacksValuesOf(size_t covariate) const {
        const Patients& rows = trial_.visits ? trial_.visits->rows : trial_.patients;
        return std::ranges::any_of(rows.covariates[covariate], [](double value) { return std::isnan(value); });
    }

    void warnOfMissingFactors(const Design& design) {
        if (methodOf(design).factorUse == FactorUse::None) {
            return;
        }
        for (const size_t covariate : trial_.schema.variablesNamed(design.covariates).covariates) {
            if (lacksValuesOf(covariate)) {
                warn(fmt::format("Some patients lack {}, which {} uses. Re-randomization balances it among the others.",
                                 inQuotes(trial_.schema.covariates[covariate]), inQuotes(design.name)));
            }
        }
        const Names names = factorNames(study_.population);
        for (const size_t factor : factorSetOf(allFactorsOf(design), names)) {
            if (trial_.missingLevels[factor]) {
                warn(
                    fmt::format("Some patients lack {}, which {} uses. Re-randomization treats them as one more level.",
                                inQuotes(names[factor]), inQuotes(design.name)));
            }
        }
    }

    Recording recordingOf(bool guesses, bool blocks) const {
        return {ratio(), guesses ? std::optional(study_.realTrial.recruiter) : std::nullopt,
                centreOf(study_.population), blocks};
    }

    Allocation observedWith(std::optional<size_t> design, const Recording& recording, const std::string& place) {
        if (!recording.blocks && recording.recruiter != Recruiter::Informed) {
            return recordObserved({}, trial_.patients, trial_.arms, recording);
        }
        if (!design || use(*design).replayed.firstImpossible || use(*design).replayed.isAmbiguous) {
            throw InputError(
                place, "Blocks and the informed guesser need the trial's design, and one whose state can be told from "
                       "the observed arms. Name such a design, or take the block from a column of the file.");
        }
        return recordObserved(use(*design).allocator, trial_.patients, trial_.arms, recording);
    }

    void addComparisons(AnalysisSetup setup) {
        const bool asked = setup.rerandomizations > 0;
        if (const std::optional<std::string> reason = whyNotRerandomized(study_.analyses[setup.index], *setup.outcome);
            named_ && reason) {
            warn(fmt::format("{} is not re-randomized. {}", study_.analyses[setup.index].name, *reason));
            addComparison(setup, named_, true, false);
            return;
        }
        if (named_ || !asked) {
            setup.rerandomizations =
                named_ && !asked ? static_cast<size_t>(study_.realTrial.rerandomizations) : setup.rerandomizations;
            addComparison(setup, named_, true, named_.has_value());
            return;
        }
        for (size_t design = 0; design < study_.designs.size(); ++design) {
            addComparison(setup, design, false, true);
        }
    }

    void addComparison(const AnalysisSetup& setup, std::optional<size_t> design, bool isAsymptotic,
                       bool isRerandomized) {
        const Recording recording = recordingOf(setup.usesGuess, setup.usesBlock);
        Allocation observed = observedWith(design, recording, placeOf("analyses", setup.index) + ".covariates");
        const TrialData data = dataOf(trial_, options_.cancellation);
        RealComparison comparison{.setup = setup,
                                  .analysis = study_.analyses[setup.index].name,
                                  .arm = setup.isPairwise() ? armNames(study_)[setup.arm] : "",
                                  .design = design ? study_.designs[*design].name : "",
                                  .test = bindTest(data, setup)->apply(observed),
                                  .isAsymptotic = isAsymptotic,
                                  .isRerandomized = isRerandomized};

        countAndExplain(comparison, data);
        if (isRerandomized) {
            tasks_.push_back(
                {report_.comparisons.size(), *design, &use(*design).allocator, recording, std::move(observed)});
        }
        report_.comparisons.push_back(std::move(comparison));
    }

    std::vector<ArmCount> countsOf(const Indices& patients) const {
        std::vector<ArmCount> arms;
        for (const std::string& name : armNames(study_)) {
            Indices members = patients;
            std::erase_if(members, [&](std::uint32_t patient) { return trial_.arms[patient] != arms.size(); });
            const std::optional<size_t> events =
                trial_.visits ? std::nullopt : outcomeKindOf(study_).eventsIn(trial_.outcomes.subset(members));
            arms.push_back({name, members.size(), events});
        }
        return arms;
    }

    void warnOfLeftOut(const RealComparison& comparison, size_t patients) {
        const auto lackedAmong = [this](Variables variables) {
            std::erase_if(variables.factors, [this](size_t factor) { return !trial_.missingLevels[factor]; });
            std::erase_if(variables.covariates, [this](size_t covariate) { return !lacksValuesOf(covariate); });
            Names lacked;
            for (const std::string& name : trial_.schema.namesOfVariables(variables)) {
                if (!contains(lacked, inQuotes(name))) {
                    lacked.push_back(inQuotes(name));
                }
            }
            return lacked;
        };
        const Variables own = comparison.setup.variables();
        const Names shared = lackedAmong(trial_.required);
        if (shared.empty()) {
            warn(fmt::format("{} leaves out {} with no {}.", comparison.analysis, counted(patients, "patient"),
                             fmt::join(lackedAmong(own), " or ")));
            return;
        }
        warn(fmt::format("Every analysis leaves out {} with no {}, so that all use the same patients.",
                         counted(patients, "patient"), fmt::join(shared, " or ")));
        if (!without(shared, lackedAmong(own)).empty()) {
            warn(
                R"(Some analyses do not need those values. To let each use all the patients that it can, choose that under )"
                R"(Missing factors ("complete_cases": "per_analysis" in "real_trial").)");
        }
    }

    void countAndExplain(RealComparison& comparison, const TrialData& data) {
        const Indices complete = completeCasesFor(data, comparison.setup);
        if (complete.empty()) {
            throw InputError(placeOf("analyses", comparison.setup.index),
                             "No patient has a value for all the strata and covariates. Use fewer, or mend the file.");
        }
        const Indices rows = study_.clusters ? completeRowsFor(data, comparison.setup) : complete;
        if (rows.size() < report_.patients) {
            warnOfLeftOut(comparison, report_.patients - rows.size());
        }
        std::vector<ArmCount> arms = countsOf(complete);
        if (!comparison.setup.isGlobal()) {
            arms = {arms.front(), arms[comparison.setup.arm]};
        }
        for (const ArmCount& arm : arms) {
            comparison.patients += arm.patients;
            if (arm.events) {
                comparison.events = comparison.events.value_or(0) + *arm.events;
            }
        }
        if (study_.clusters) {
            const auto isCompared = [&](size_t row) {
                const Arm arm = trial_.arms[trial_.visits->patientOfRow[row]];
                return comparison.setup.isGlobal() || arm == 0 || arm == comparison.setup.arm;
            };
            comparison.clusters =
                std::exchange(comparison.patients, static_cast<size_t>(std::ranges::count_if(rows, isCompared)));
        }
        for (const std::string& warning : warningsOn(comparison, arms)) {
            warn(warning);
        }
    }

    void rerandomizeAll() {
        rerandomize(trial_, tasks_, options_, report_);
        for (const RealComparison& comparison : report_.comparisons) {
            if (comparison.reference && !comparison.reference->failure.empty()) {
                warn(fmt::format("Under {}: {}", inQuotes(comparison.design), comparison.reference->failure));
            }
        }
    }

    const Study& study_;
    const RealTrialOptions& options_;
    const ObservedTrial trial_;
    RealTrialReport report_;
    std::optional<size_t> named_;
    std::map<size_t, UsedDesign> designs_;
    std::vector<RerandomizationTask> tasks_;
};

} // namespace

RealTrialReport analyzeRealTrial(const Study& study, const RealTrialOptions& options) {
    if (Problems problems = validate(study, Purpose::AnalyzeRealTrial); !problems.empty()) {
        throw InputError(std::move(problems));
    }
    Study asRun = study;
    asRun.recruitment.reset();
    return RealTrialRun(asRun, options).analyze();
}

} // namespace evenhand
