#include "core/tasks/exploration/cohort_report.h"

#include "core/base/distributions.h"
#include "core/base/limits.h"
#include "core/base/moments.h"
#include "core/cohort/cohort_reader.h"
#include "core/outcome/biases.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/effects.h"
#include "core/regression/models.h"
#include "core/simulation/patient_source.h"
#include "core/simulation/targets.h"
#include "core/study_file/validation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>

namespace evenhand {
namespace {

constexpr size_t syntheticPatients = 40'000;

/// The rows to describe, and the roles that they have.
struct Sample {
    Cohort cohort;
    FilePopulation roles;
    std::shared_ptr<const Table> table; ///< Null for a model.
};

Outcomes outcomesOf(const Patients& patients, const LatentOutcomes& latent, const Study& study, const Targets& targets,
                    const Scenario& scenario, Arms& arms) {
    arms = armsInRatio(ratioOf(study, scenario), syntheticPatients);

    Numbers shifts;
    if (scenario.biases.trend != 0) {
        const Numbers trend = unitTrend(scenario.biases, static_cast<size_t>(scenario.n));
        for (size_t patient = 0; patient < syntheticPatients; ++patient) {
            shifts.push_back(scenario.biases.trend * trend[patient * trend.size() / syntheticPatients]);
        }
    }
    Outcomes outcomes = outcomeKindOf(study).observe(latent(arms, targets.conditionalEffectsOf(scenario), shifts),
                                                     patients, {.time = timingOf(study.outcome).analysisTime});
    if (timingIn(study.outcome)) { // Patients who have not entered by the analysis are followed for no time.
        outcomes.time.resize(syntheticPatients, 0);
        outcomes.event.resize(syntheticPatients, 0);
    }
    return outcomes;
}

/// The interval is on the log scale. It comes from the counts' own scatter, so it allows for overdispersion.
void addEventRate(LevelSummary& level, const Outcomes& outcomes) {
    const double events = std::accumulate(outcomes.response.begin(), outcomes.response.end(), 0.0);
    level.mean = events / std::accumulate(outcomes.exposure.begin(), outcomes.exposure.end(), 0.0);
    if (outcomes.size() < 2 || events == 0) {
        return;
    }
    Moments residuals;
    for (size_t patient = 0; patient < outcomes.size(); ++patient) {
        residuals.add(outcomes.response[patient] - level.mean * outcomes.exposure[patient]);
    }
    const auto patients = static_cast<double>(outcomes.size());
    const double factor = std::exp(tQuantile(0.975, patients - 1) * residuals.mean().mcSe * patients / events);
    level.meanInterval = {level.mean / factor, level.mean * factor};
}

std::vector<Scenario> validScenariosOf(const Study& study) {
    const bool areValid = std::ranges::none_of(validate(study), [](const Problem& problem) {
        return problem.place.starts_with("scenarios") || problem.place == "arms";
    });
    return areValid ? study.scenarios : std::vector<Scenario>();
}

Sample syntheticSample(Study study, std::vector<ExpectedEvents>& expected) {
    std::get<ModelPopulation>(study.population).pool.reset();
    const auto source = patientSourceOf(study, nullptr, {});
    const std::vector<Scenario> scenarios = validScenariosOf(study);
    const auto patientsOf = [&source](const Scenario& scenario) {
        return source->typicalPatients(0, syntheticPatients, static_cast<size_t>(scenario.n));
    };
    const Patients patients = patientsOf(scenarios.empty() ? Scenario{.n = syntheticPatients} : scenarios.front());
    Sample sample{{.size = syntheticPatients,
                   .factors = patients.factors,
                   .levelNames = source->profile.levelNames,
                   .strata = singleStratum(syntheticPatients),
                   .arms = Arms(syntheticPatients, 0),
                   .categories = source->shape.categories}};
    for (const std::string& name : factorNames(study)) {
        sample.roles.factors.push_back({name});
    }
    if (!study.outcome) {
        return sample;
    }
    const LatentOutcomes latent = source->drawOutcomes(patients, 0, 0);
    if (scenarios.empty()) {
        study.arms.clear();
    }
    const Cancellation never;
    const Targets targets(study, *source, never);
    sample.roles.treatment = Treatment{"arm", armNames(study)};
    sample.cohort.armCount = armNames(study).size();
    sample.cohort.outcomes = outcomesOf(patients, latent, study, targets,
                                        scenarios.empty() ? Scenario() : scenarios.front(), sample.cohort.arms);
    const OutcomeKind& kind = outcomeKindOf(study);
    const bool countsEvents = kind.eventsIn(sample.cohort.outcomes).has_value();
    for (size_t i = 0; i < scenarios.size() && countsEvents; ++i) {
        Arms arms;
        const Outcomes outcomes = outcomesOf(study.recruitment ? patientsOf(scenarios[i]) : patients, latent, study,
                                             targets, scenarios[i], arms);
        Moments ofPatients;
        for (const std::uint32_t patient : firstIndices(syntheticPatients)) {
            ofPatients.add(static_cast<double>(*kind.eventsIn(outcomes.subset({patient}))));
        }
        const Value each = ofPatients.mean();
        Value events{each.value * scenarios[i].n, each.mcSe * scenarios[i].n, syntheticPatients};
        if (const auto target = timingOf(study.outcome).targetEvents) {
            const auto wanted = static_cast<double>(patientsAtLook(*target, static_cast<size_t>(scenarios[i].n)));
            events = wanted < events.value ? Value{wanted, 0, syntheticPatients} : events;
        }
        expected.push_back({scenarios[i].name, events});
    }
    return sample;
}

class CohortDescriber {
public:
    CohortDescriber(const Study& study, const Sample& sample, const Cancellation& cancellation)
        : study_(study), file_(sample.roles), cancellation_(cancellation), table_(sample.table.get()),
          cohort_(sample.cohort), modelStrata_(cohort_.strata) {}

    CohortReport describe() {
        report_ = {.outcome = study_.outcome ? &outcomeKindOf(study_) : nullptr,
                   .patients = cohort_.size,
                   .arms = file_.treatment ? file_.treatment->arms : Names(),
                   .categories = cohort_.categories,
                   .modelStrata = file_.strata,
                   .notes = cohort_.notes,
                   .isSynthetic = !table_};
        if (!file_.patient.empty()) {
            report_.notes.emplace_back("These views count each row as a patient, so their intervals are too narrow.");
        }
        if (!covariateNames(study_.population).empty()) {
            report_.notes.emplace_back("These views show the factors, and leave out the numeric covariates.");
        }
        report_.everyone = summaryOf("All", firstIndices(cohort_.size));
        if (cohort_.armCount > 1) {
            addVariable(file_.treatment->column, report_.arms, {cohort_.arms.begin(), cohort_.arms.end()});
        }
        for (size_t factor = 0; factor < cohort_.factors.size(); ++factor) {
            addVariable(file_.factors[factor].name, cohort_.levelNames[factor], cohort_.factors[factor].levels);
        }
        addStrata();
        if (table_) {
            addModel();
        }
        return std::move(report_);
    }

private:
    LevelSummary summaryOf(const std::string& name, const Indices& rows) const {
        cancellation_.throwIfRequested();
        LevelSummary level{name, rows.size(), std::vector<size_t>(cohort_.armCount, 0)};
        for (const std::uint32_t row : rows) {
            ++level.byArm[cohort_.arms[row]];
        }
        const Outcomes outcomes = cohort_.outcomes.subset(rows);
        if (!outcomes.time.empty()) {
            level.survival = kaplanMeierOf(outcomes);
        }
        if (!cohort_.categories.empty()) {
            level.byCategory.resize(cohort_.categories.size());
            for (const double category : outcomes.response) {
                ++level.byCategory[static_cast<size_t>(category)];
            }
        } else if (!outcomes.exposure.empty()) {
            addEventRate(level, outcomes);
        } else if (!outcomes.response.empty()) {
            Moments moments;
            std::ranges::for_each(outcomes.response, [&moments](double response) { moments.add(response); });
            const Value mean = moments.mean();
            const double margin =
                rows.size() > 1 ? tQuantile(0.975, static_cast<double>(rows.size() - 1)) * mean.mcSe : notANumber;
            level.mean = mean.value;
            level.meanInterval = report_.outcome->mean.isShare ? moments.share().interval()
                                                               : Interval{mean.value - margin, mean.value + margin};
        }
        return level;
    }

    void addVariable(const std::string& name, const Names& levelNames, std::vector<Level> levels) {
        std::vector<Indices> rows(levelNames.size());
        for (std::uint32_t row = 0; row < levels.size(); ++row) {
            rows[levels[row]].push_back(row);
        }
        VariableSummary variable{name, cohort_.lacking.contains(name) ? cohort_.lacking.at(name) : 0};
        for (size_t level = 0; level < rows.size(); ++level) {
            variable.levels.push_back(summaryOf(levelNames[level], rows[level]));
        }
        ReferencedFactor referenced =
            withReferenceFirst({levelNames.size(), std::move(levels)}, cohort_.outcomes, outcomeKindOf(study_));
        variable.reference = referenced.reference;
        report_.variables.push_back(std::move(variable));
        columns_.push_back(std::move(referenced.column));
    }

    void addStrata() {
        Strata strata = singleStratum(cohort_.size);
        std::vector<size_t> factors;
        for (size_t factor = 0; factor < cohort_.factors.size(); ++factor) {
            if (study_.tickedFactors.empty() || contains(study_.tickedFactors, file_.factors[factor].name)) {
                factors.push_back(factor);
                report_.strataFactors.push_back(file_.factors[factor].name);
                strata = refine(strata, cohort_.factors[factor]);
            }
        }
        report_.strata.resize(strata.count);
        for (size_t row = 0; row < cohort_.size; ++row) {
            if (StratumSize& stratum = report_.strata[strata.ofPatient[row]]; stratum.patients++ == 0) {
                for (const size_t factor : factors) {
                    stratum.name += (factor == factors.front() ? "" : " / ") +
                                    cohort_.levelNames[factor][cohort_.factors[factor].levels[row]];
                }
            }
        }
        std::ranges::stable_sort(report_.strata, std::greater(), &StratumSize::patients);
    }

    ModelTerms covariatesWithout(std::optional<size_t> omitted) const {
        ModelTerms covariates(cohort_.size);
        for (size_t variable = 0; variable < columns_.size(); ++variable) {
            if (variable != omitted && !report_.variables[variable].isStratum) {
                covariates.addIndicators(columns_[variable].levels, columns_[variable].levelCount);
            }
        }
        return covariates;
    }

    size_t termsOf(size_t variable) const {
        return report_.variables[variable].isStratum ? 0 : columns_[variable].levelCount - 1;
    }

    size_t termCount() const {
        size_t count = 0;
        for (size_t variable = 0; variable < columns_.size(); ++variable) {
            count += termsOf(variable);
        }
        return count;
    }

    /// A stratum needs no term, so the factors with the most levels become strata until the model is small enough.
    void stratifyLargeFactors() {
        constexpr size_t mostValues = 10'000'000;
        constexpr size_t alwaysAffordableTerms = 20;
        const size_t mostTerms =
            std::clamp<size_t>(mostValues / cohort_.size, alwaysAffordableTerms, limits::modelTerms);
        Indices factors = firstIndices(columns_.size());
        factors.erase(factors.begin(), factors.begin() + (cohort_.armCount > 1 ? 1 : 0));
        std::ranges::stable_sort(factors, std::greater(), [this](size_t variable) { return termsOf(variable); });
        for (const size_t variable : factors) {
            if (termCount() <= mostTerms || termsOf(variable) < alwaysAffordableTerms) {
                return;
            }
            VariableSummary& summary = report_.variables[variable];
            summary.isStratum = true;
            modelStrata_ = refine(modelStrata_, columns_[variable]);
            report_.modelStrata.push_back(summary.name);
            report_.notes.push_back(fmt::format("{} has {} levels, too many for an effect of each. The model of all "
                                                "variables is stratified by it instead.",
                                                inQuotes(summary.name), summary.levels.size()));
        }
    }

    ModelProblem problemWith(const ModelTerms& covariates) const {
        return {cohort_.outcomes, modelStrata_, covariates, Ties::Efron, cancellation_};
    }

    static size_t fittedTerms(const ModelFit& fit) {
        return fit.coefficients.size() - static_cast<size_t>(std::ranges::count(
                                             fit.coefficients, CoefficientState::Dropped, &Coefficient::state));
    }

    void addModel() {
        if (!report_.outcome) {
            report_.whyNoModel = "A model needs an outcome. Choose one under Columns.";
            return;
        }
        stratifyLargeFactors();
        std::vector<size_t> variableOfTerm;
        for (size_t variable = 0; variable < columns_.size(); ++variable) {
            variableOfTerm.insert(variableOfTerm.end(), termsOf(variable), variable);
        }
        const size_t strataTerms = report_.outcome->strataAreTerms ? modelStrata_.count - 1 : 0;
        if (variableOfTerm.empty() || variableOfTerm.size() + strataTerms > limits::modelTerms) {
            report_.whyNoModel = fmt::format("There is no model of all variables. It needs a treatment or factors with "
                                             "2 to {} levels in all. Choose them under Columns.",
                                             limits::modelTerms);
            report_.notes.push_back(report_.whyNoModel);
            return;
        }
        const ModelTerms covariates = covariatesWithout(std::nullopt);
        const ModelFit fit = report_.outcome->fit(problemWith(covariates));
        auto coefficient = fit.coefficients.begin();
        for (size_t index = 0; index < columns_.size(); ++index) {
            VariableSummary& variable = report_.variables[index];
            if (variable.isStratum) {
                continue;
            }
            for (size_t level = 0; level < variable.levels.size(); ++level) {
                if (level != variable.reference) {
                    setEffect(variable.levels[level], *coefficient++, fit.residualDf);
                }
            }
            const ModelFit without = report_.outcome->fit(problemWith(covariatesWithout(index)));
            variable.strength = {std::max(2 * (fit.logLikelihood - without.logLikelihood), 0.0),
                                 fittedTerms(fit) - std::min(fittedTerms(fit), fittedTerms(without))};
        }
        const std::vector<ChiSquaredTest> tests =
            report_.outcome->testsOfProportionalHazards(problemWith(covariates), fit, variableOfTerm, columns_.size());
        if (!tests.empty()) {
            for (size_t index = 0; index < columns_.size(); ++index) {
                report_.variables[index].proportionalHazards = tests[index];
            }
            report_.proportionalHazards = tests.back();
        }
    }

    static void setEffect(LevelSummary& level, const Coefficient& effect, double df) {
        level.effect = effect;
        if (effect.isFinite() && df > 0) {
            const double margin = tQuantile(0.975, df) * effect.standardError;
            level.effectInterval = {effect.estimate - margin, effect.estimate + margin};
            level.effectP = 2 * tCdf(-std::abs(effect.estimate / effect.standardError), df);
        }
    }

    const Study& study_;
    const FilePopulation& file_;
    const Cancellation& cancellation_;
    const Table* table_;
    const Cohort& cohort_;
    Strata modelStrata_;
    std::vector<FactorColumn> columns_; ///< Of each variable, with its reference first.
    CohortReport report_;
};

} // namespace

CohortReport describeCohort(const Study& study, const Cancellation& cancellation) {
    requireValidPatients(study);
    if (study.clusters && study.outcome && statesOutcome(study)) { // The rows are clusters, which have no outcomes yet.
        Study units = study;
        units.outcome.reset();
        return describeCohort(units, cancellation);
    }
    const auto* file = std::get_if<FilePopulation>(&study.population);
    std::vector<ExpectedEvents> expected;
    const auto table = file ? tableOf(*file, cancellation) : nullptr;
    const Sample sample =
        file ? Sample{makeCohort(*table, *file, study.outcome), *file, table} : syntheticSample(study, expected);
    CohortReport report = CohortDescriber(study, sample, cancellation).describe();
    if (study.clusters && study.outcome) {
        report.notes.emplace_back("These views take the patients as independent, so their intervals and p-values are "
                                  "too small. The Analyze page allows for the clusters.");
    }
    report.unitNoun = study.outcome ? "patient" : unitNounOf(study);
    report.expected = expected;
    report.timeUnit = study.timeUnit;
    report.exposureColumn = sample.roles.exposure;
    if (!file && !validScenariosOf(study).empty()) {
        report.plannedEffect = study.scenarios.front().effect;
    }
    return report;
}

} // namespace evenhand
