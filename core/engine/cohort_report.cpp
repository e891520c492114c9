#include "core/engine/cohort_report.h"

#include "core/inference/distributions.h"
#include "core/io/column_values.h"
#include "core/measures/moments.h"
#include "core/population/cohort.h"
#include "core/study/limits.h"
#include "core/study/validation.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

class CohortDescriber {
public:
    CohortDescriber(const Study& study, const FilePopulation& file, const Cancellation& cancellation)
        : study_(study), file_(file), cancellation_(cancellation),
          table_(readTable(file.file, file.sheet, stoppedBy(cancellation))),
          cohort_(makeCohort(table_, file, study.outcome)) {}

    CohortReport describe() {
        report_ = {.outcome = study_.outcome ? std::optional(study_.outcome->type) : std::nullopt,
                   .patients = cohort_.size,
                   .arms = file_.treatment ? file_.treatment->arms : Names(),
                   .modelStrata = file_.strata,
                   .notes = cohort_.notes};
        if (!file_.patient.empty()) {
            report_.notes.emplace_back("These views count each row as a patient, so their intervals are too narrow.");
        }
        report_.everyone = summaryOf("All", firstIndices(cohort_.size));
        if (cohort_.armCount > 1) {
            addVariable(file_.treatment->column, report_.arms, {cohort_.arms.begin(), cohort_.arms.end()});
        }
        for (size_t factor = 0; factor < cohort_.factors.size(); ++factor) {
            addVariable(file_.factors[factor].name, cohort_.levelNames[factor], cohort_.factors[factor].levels);
        }
        addStrata();
        addModel();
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
        if (!outcomes.response.empty()) {
            Moments moments;
            std::ranges::for_each(outcomes.response, [&moments](double response) { moments.add(response); });
            const Value mean = moments.mean();
            const double margin =
                rows.size() > 1 ? tQuantile(0.975, static_cast<double>(rows.size() - 1)) * mean.mcSe : notANumber;
            level.mean = mean.value;
            level.meanInterval = report_.outcome == OutcomeType::Binary
                                     ? moments.share().interval()
                                     : Interval{mean.value - margin, mean.value + margin};
        }
        return level;
    }

    void addVariable(const std::string& name, const Names& levelNames, std::vector<Level> levels) {
        std::vector<Indices> rows(levelNames.size());
        for (std::uint32_t row = 0; row < levels.size(); ++row) {
            rows[levels[row]].push_back(row);
        }
        VariableSummary variable{name, table_.rows() - presentRows(table_.column(name, "")).size()};
        for (size_t level = 0; level < rows.size(); ++level) {
            variable.levels.push_back(summaryOf(levelNames[level], rows[level]));
        }
        report_.variables.push_back(std::move(variable));
        columns_.push_back({levelNames.size(), std::move(levels)});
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

    Covariates covariatesWithout(std::optional<size_t> omitted) const {
        Covariates covariates(cohort_.size);
        for (size_t variable = 0; variable < columns_.size(); ++variable) {
            if (variable != omitted) {
                covariates.addIndicators(columns_[variable].levels, columns_[variable].levelCount);
            }
        }
        return covariates;
    }

    ModelProblem problemWith(const Covariates& covariates) const {
        return {*report_.outcome, cohort_.outcomes, cohort_.strata, covariates, Ties::Efron, cancellation_};
    }

    static size_t fittedTerms(const ModelFit& fit) {
        return fit.coefficients.size() - static_cast<size_t>(std::ranges::count(
                                             fit.coefficients, CoefficientState::Dropped, &Coefficient::state));
    }

    void addModel() {
        std::vector<size_t> variableOfTerm;
        for (size_t variable = 0; variable < columns_.size(); ++variable) {
            variableOfTerm.insert(variableOfTerm.end(), columns_[variable].levelCount - 1, variable);
        }
        if (!report_.outcome || variableOfTerm.empty() || variableOfTerm.size() > limits::modelTerms) {
            report_.whyNoModel = fmt::format("A model needs an outcome, and a treatment or factors with 2 to {} levels "
                                             "in all. Choose them under Columns.",
                                             limits::modelTerms);
            return;
        }
        const Covariates covariates = covariatesWithout(std::nullopt);
        const ModelFit fit = fitModel(problemWith(covariates));
        auto coefficient = fit.coefficients.begin();
        for (size_t index = 0; index < columns_.size(); ++index) {
            VariableSummary& variable = report_.variables[index];
            for (size_t level = 1; level < variable.levels.size(); ++level) {
                setEffect(variable.levels[level], *coefficient++, fit.residualDf);
            }
            const ModelFit without = fitModel(problemWith(covariatesWithout(index)));
            variable.strength = {std::max(2 * (fit.logLikelihood - without.logLikelihood), 0.0),
                                 fittedTerms(fit) - std::min(fittedTerms(fit), fittedTerms(without))};
        }
        if (report_.outcome == OutcomeType::Survival) {
            const std::vector<ChiSquaredTest> tests =
                testProportionalHazards(problemWith(covariates), fit, variableOfTerm, columns_.size());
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
    Table table_;
    Cohort cohort_;
    std::vector<FactorColumn> columns_; ///< Of each variable.
    CohortReport report_;
};

} // namespace

CohortReport describeCohort(const Study& study, const Cancellation& cancellation) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    if (!file) {
        throw InputError("population", "These patients come from a model. Choose or load a data file to explore.");
    }
    if (Problems problems = validatePatients(study.population, study.outcome); !problems.empty()) {
        throw InputError(std::move(problems));
    }
    return CohortDescriber(study, *file, cancellation).describe();
}

} // namespace evenhand
