#include "core/tasks/audit/audit.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/replay.h"
#include "core/base/parallel.h"
#include "core/study_file/validation.h"
#include "core/tasks/audit/expectations.h"
#include "core/tasks/audit/list_comparison.h"

#include <fmt/format.h>

#include <cmath>

namespace evenhand {
namespace {

/// The alarm's level rests on the design's probabilities, so they get many particles. A fault's probabilities may be
/// rough, because any rule is a valid alternative.
constexpr size_t particlesOfDesign = 512;
constexpr size_t particlesOfFault = 32;

/// After an impossible assignment every likelihood ratio would be infinite. To still rank the faults, such an
/// assignment is taken to be an error that happens this often.
constexpr double chanceOfError = 0.001;

Likelihoods replayed(const AllocationRule& rule, const Audit& audit, size_t particles) {
    const Patients patients = audit.log.patients; // Each thread needs its own.
    return likelihoodsOf(*rule({patients, audit.log.draws, particles}), audit.log.arms, audit.armNames.size());
}

PreferredArms countPreferredArms(const Allocator& allocator, const AllocationLog& log) {
    PreferredArms counts;
    const std::unique_ptr<Procedure> procedure = allocator.start(log.patients);
    for (size_t patient = 0; patient < log.arms.size(); ++patient) {
        procedure->options(patient);
        const size_t option = log.draws.empty() ? log.arms[patient] : static_cast<size_t>(log.draws[patient] - 1);
        if (const Numbers scores = procedure->workings(patient).values; !scores.empty()) {
            const double highestPreferred = std::ranges::min(scores) + allocator.minimization->reach();
            if (std::ranges::max(scores) > highestPreferred) {
                ++counts.untied;
                counts.preferred += scores[option] <= highestPreferred ? 1 : 0;
            }
        }
        procedure->record(patient, option);
    }
    return counts;
}

/// A running trial's log is shorter than the trial, and some methods depend on the planned size.
int plannedSizeFor(const Study& study, const Design& design, size_t patients) {
    if (!methodOf(design).needsN()) {
        return static_cast<int>(patients);
    }
    const auto differs = [&study](const Scenario& scenario) { return scenario.n != study.scenarios.front().n; };
    if (study.scenarios.empty() || std::ranges::any_of(study.scenarios, differs)) {
        throw InputError("scenarios", fmt::format("{} depends on the trial's planned size. Give the study that one "
                                                  "sample size.",
                                                  inQuotes(design.name)));
    }
    const int planned = study.scenarios.front().n;
    if (patients > static_cast<size_t>(planned)) {
        throw InputError("scenarios", fmt::format("The log has {} patients, but {} is planned for exactly {}. Correct "
                                                  "the sample size, or audit only the first {}.",
                                                  patients, inQuotes(design.name), planned, planned));
    }
    return planned;
}

/// Leaves out what an audit does not use, so that it cannot be in the way.
Study studyForAudit(Study study) {
    study.realTrial.design = designToAudit(study);
    if (auto* file = std::get_if<FilePopulation>(&study.population); file && !study.realTrial.log) {
        *file = {.file = file->file,
                 .sheet = file->sheet,
                 .patient = study.clusters ? study.clusters->column : file->patient,
                 .treatment = file->treatment,
                 .factors = file->factors,
                 .where = file->where,
                 .decimal = file->decimal,
                 .orderBy = file->orderBy,
                 .headerRow = file->headerRow,
                 .lastRow = file->lastRow,
                 .missingValues = file->missingValues,
                 .missingByColumn = file->missingByColumn,
                 .covariates = file->covariates};
        study.outcome.reset();
        study.clusters.reset(); // A log has one row per cluster, which is then like a patient.
    }
    if (Problems problems = validate(study, Purpose::Audit); !problems.empty()) {
        throw InputError(std::move(problems));
    }
    if (!study.realTrial.log) {
        study.recruitment.reset();
    }
    return study;
}

} // namespace

double Audit::logLikelihood() const {
    double sum = 0;
    for (const double chance : likelihoods.ofArms) {
        sum += std::log(chance);
    }
    return impossible.empty() ? sum : -HUGE_VAL;
}

Audit auditOf(AllocationLog log, const AuditedDesign& design, const Names& armNames, const AuditOptions& options) {
    Audit audit{std::move(log), design, armNames};
    const Allocator allocator = design.allocator();
    audit.isExact = !allocator.hiddenDraw || allocator.varyingBlocks || !audit.log.draws.empty();
    const std::vector<Fault> faults = faultsOf(design);
    audit.faultsExamined = faults.size();
    std::vector<Likelihoods> underFaults(faults.size());
    forEachInParallel(faults.size() + 1, options.threads, [&](size_t task) {
        options.cancellation.throwIfRequested();
        if (task == 0) {
            audit.likelihoods = replayed(design.rule(), audit, particlesOfDesign);
        } else {
            underFaults[task - 1] = replayed(faults[task - 1].rule, audit, particlesOfFault);
            underFaults[task - 1].chances = {};
        }
    });
    if (!audit.isExact && allocator.minimization && allocator.minimization->otherChance == 0) {
        // Particles cannot prove an assignment impossible, but early in a log all states can be tried.
        if (const std::optional<size_t> first = replay(allocator, audit.log.patients, audit.log.arms).firstImpossible) {
            audit.likelihoods.ofArms[*first] = 0;
        }
    }
    for (std::uint32_t patient = 0; patient < audit.patients(); ++patient) {
        if (audit.likelihoods.isImpossible(patient)) {
            audit.impossible.push_back(patient);
        }
    }
    std::vector<Numbers> logRatios;
    for (const Likelihoods& underFault : underFaults) {
        logRatios.push_back(logRatiosOf(underFault, audit.likelihoods, audit.impossible.empty() ? 0 : chanceOfError));
        if (!audit.impossible.empty()) { // One such assignment may have been changed by hand, so it names no fault.
            double& atFirst = logRatios.back()[audit.impossible.front()];
            atFirst = std::min(atFirst, 0.0);
        }
    }
    audit.evidence = weighEvidence(faults, logRatios);
    if (allocator.minimization && audit.isExact) {
        audit.preferredArms = countPreferredArms(allocator, audit.log);
    }
    if (!options.isBrief) {
        audit.imbalances = imbalancesOf(audit.log, design);
        audit.detections = detectionsOf(faults, audit.log.patients, design, options);
    }
    return audit;
}

bool isOnlyAudited(const Study& study) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    return study.realTrial.log || (file && file->treatment && study.analyses.empty());
}

std::string designToAudit(const Study& study) {
    if (!study.realTrial.design.empty()) {
        return study.realTrial.design;
    }
    return study.designs.size() == 1 ? study.designs.front().name : study.chosenDesign;
}

Audit auditStudy(const Study& study, const AuditOptions& options) {
    const Study audited = studyForAudit(study);
    const size_t position = designNamed(audited, audited.realTrial.design, "real_trial.design");
    const Design& design = audited.designs[position];
    if (methodOf(design).seesAllUnits()) {
        throw InputError("real_trial.design",
                         "This design makes one draw, so there is no sequence to audit. The analysis of the trial "
                         "checks that the design could have drawn its allocation.");
    }
    const Ratio ratio = statedRealTrialRatio(audited);
    AllocationLog log = readAllocationLog(audited, options.cancellation);
    const AuditedDesign runnable{design, ratio, plannedSizeFor(audited, design, log.arms.size()), log.schema};
    if (const std::optional<Problem> problem = runnable.refusal()) {
        throw InputError(placeOf("designs", position) + "." + problem->place, problem->message);
    }
    std::optional<ListComparison> list;
    if (!audited.realTrial.issuedList.empty()) {
        list = compareWithList(log, audited, design);
    }
    Audit audit = auditOf(std::move(log), runnable, armNames(audited), options);
    audit.list = std::move(list);
    return audit;
}

} // namespace evenhand
