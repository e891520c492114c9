#include "core/base/problem.h"
#include "core/base/random_stream.h"
#include "core/base/standardizing.h"
#include "core/base/translation.h"
#include "core/outcome/cohort_fit.h"
#include "core/outcome/response_kind.h"
#include "core/regression/models.h"
#include "core/study/key_visitor.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

namespace evenhand {

namespace {

double statedSdOf(const Outcome& outcome) {
    return std::get<NormalOutcome>(outcome.parameters).sd;
}

/// A measurement. It is the latent value itself, and its noise is normal.
class NormalKind final : public ResponseKind {
public:
    explicit NormalKind(BetterOutcome direction)
        : ResponseKind(
              {.defaults = NormalOutcome(),
               .key = "normal",
               .name = "Normal",
               .effectName = "difference in means",
               .effectAbbreviation = "difference",
               .scaleName = "difference in means",
               .isCollapsible = true,
               .columns = {OutcomeColumn::Measurement},
               .tests = {.plain = "t", .stratified = "ancova", .model = "ancova", .withMargin = "ancova"},
               .synopsis = {.name = "Measurement", .marginHint = "the largest loss in the mean that is acceptable"},
               .hasLinearModel = true,
               .suitsClusters = true,
               .remedyForTies = "Draw new outcomes from the fitted model, or use the t-test or the linear model."},
              direction) {}

    void declareKeys(KeyVisitor& keys, Outcome& outcome, const Population& population) const override {
        keys.add(std::get<NormalOutcome>(outcome.parameters), &NormalOutcome::sd,
                 {.name = "sd",
                  .presence = Presence::AlwaysWritten,
                  .applies = std::holds_alternative<ModelPopulation>(population),
                  .rule = within(1e-6, 1e6, "The SD"),
                  .label = Text::tr("SD"),
                  .help = Text::tr("Of the outcome within an arm: among patients with the same factors and covariates, "
                                   "or among all if it is stated for all patients."),
                  .sweep = {"sd", multiplesOf(statedSdOf(outcome), {0.5, 0.75, 1, 1.5, 2})}});
        declareSharedKeys(keys, outcome);
    }

    double unitOf(const Outcome& outcome) const override { return statedSdOf(outcome); }

    QString describe(const Outcome& outcome, const Population& population, double sd) const override {
        QString text = Text::tr("The outcome is a measurement, with an SD of %1 given the factors and covariates.")
                           .arg(sd, 0, 'g', 4);
        if (outcome.statedFor == StatedFor::AllPatients && std::holds_alternative<ModelPopulation>(population)) {
            text += Text::tr(" Over all patients of an arm, its SD is %1.").arg(statedSdOf(outcome));
        }
        return text + describeSharedKeys(outcome);
    }

    OutcomeParameters parametersFrom(const StatedControl& control) const override {
        return NormalOutcome{control.value};
    }

    Outcome forReferencePatient(Outcome outcome, const Numbers& scores) const override {
        const double explained = meanAndSdOf(scores).sd;
        if (explained >= statedSdOf(outcome)) {
            throw InputError(
                "outcome.sd",
                fmt::format("The factors, covariates and centres alone give the outcome an SD of {:.3g}, so its SD "
                            "over all patients cannot be {}. Give a larger SD, or smaller effects.",
                            explained, statedSdOf(outcome)));
        }
        outcome.parameters =
            NormalOutcome{std::sqrt(statedSdOf(outcome) * statedSdOf(outcome) - explained * explained)};
        return outcome;
    }

    using ResponseKind::sourceFor;
    OutcomeSource sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& outcome,
                            const Cancellation& cancellation) const override {
        OutcomeSource source = ResponseKind::sourceFor(cohort, file, outcome, cancellation);
        source.notes.push_back(fmt::format("The SD comes from the file: {:.3g}, given the factors.", source.sd));
        return source;
    }

    ModelFit fit(const ModelProblem& problem) const override { return fitLinear(problem); }

    Numbers scoreVariances(const Outcomes& outcomes, const ModelFit& /*fit*/) const override {
        return Numbers(outcomes.size(), 1);
    }

    double residualScaleOf(const Outcomes& outcomes) const override {
        const auto [lowest, highest] = std::ranges::minmax(outcomes.response);
        return highest - lowest;
    }

    std::optional<size_t> eventsIn(const Outcomes& /*outcomes*/) const override { return std::nullopt; }

    size_t informationIn(const Outcomes& outcomes) const override { return outcomes.response.size(); }

    void imitate(Outcome& outcome, const Cohort& /*cohort*/, const CohortFit& fit,
                 const Numbers& /*risks*/) const override {
        outcome.parameters = NormalOutcome{toDigits(fit.residualSd, 3)};
    }

private:
    double interceptOf(const Outcome& /*outcome*/) const override { return 0; }

    double drawNoise(PersonStream& stream, double sd) const override { return sd * stream.normal(); }

    double latentValueOf(const RecordedResponse& recorded, PersonStream& /*stream*/) const override {
        return recorded.response - recorded.realEffect;
    }

    void respond(Numbers& /*latentValues*/) const override {}
};

} // namespace

const OutcomeKind& normalKind(BetterOutcome better) {
    static const NormalKind higher(BetterOutcome::Higher);
    static const NormalKind lower(BetterOutcome::Lower);
    return better == BetterOutcome::Higher ? higher : lower;
}

} // namespace evenhand
