#include "core/outcome/directed_kind.h"

#include "core/base/checker.h"
#include "core/base/translation.h"
#include "core/outcome/cohort_fit.h"
#include "core/study/key_visitor.h"
#include "core/study/keywords.h"

#include <algorithm>

namespace evenhand {

OutcomeTraits DirectedKind::withDirection(OutcomeTraits traits, BetterOutcome direction, const std::string& noun) {
    const bool isHigher = direction == BetterOutcome::Higher;
    traits.better = direction;
    traits.benefitSign = isHigher ? 1 : -1;
    traits.bestRiskGroup = isHigher ? "highest response" : "lowest response";
    traits.directionOfBenefit = fmt::format("A {} {} is better.", isHigher ? "higher" : "lower", noun);
    return traits;
}

void DirectedKind::declareSharedKeys(KeyVisitor& keys, Outcome& outcome, Presence ofBetter) {
    keys.add(outcome, &Outcome::better,
             {.name = "better",
              .presence = ofBetter,
              .words = keywords::betterOutcome,
              .choiceLabels = {Text::tr("Higher"), Text::tr("Lower")},
              .label = Text::tr("Better outcome"),
              .help = Text::tr("Whether a higher or a lower outcome is better for the patient. A one-sided "
                               "test looks in that direction.")});
    keys.add(outcome, &Outcome::missing,
             {.name = "missing",
              .rule = satisfying([](double chance) { return chance >= 0 && chance < 1; },
                                 "The chance of a missing outcome must be at least 0 and below 1. For 10%, write 0.1."),
              .label = Text::tr("Missing outcomes"),
              .help = Text::tr("The chance that a patient's outcome is missing, such as 0.1. The patient is "
                               "randomized, but is left out of the analyses."),
              .sweep = {"missing", {0, 0.05, 0.1, 0.2, 0.3}},
              .isShare = true});
}

QString DirectedKind::describeSharedKeys(const Outcome& outcome) {
    QString text =
        outcome.better == BetterOutcome::Lower ? Text::tr(" Lower is better.") : Text::tr(" Higher is better.");
    if (outcome.missing > 0) {
        text += Text::tr(" It is missing completely at random in %1% of patients, who are left out of the analyses.")
                    .arg(100 * outcome.missing);
    }
    return text;
}

Outcomes DirectedKind::observe(Outcomes complete, const Patients& patients, const AnalysisLook& look) const {
    complete.response.resize(look.partOf(complete.size()));
    complete.exposure.resize(std::min(complete.exposure.size(), complete.size()));
    complete.duration = patients.entryTimeOf(complete.size() - 1);
    return complete;
}

void DirectedKind::check(Checker& check, const Outcome& /*outcome*/, const Population& population) const {
    const auto* file = std::get_if<FilePopulation>(&population);
    check.require(!file || !file->response.empty(), "population.response", "Name the column that holds the outcome.");
}

void DirectedKind::requireVariedResponses(const Cohort& cohort) {
    const Numbers& responses = cohort.outcomes.response;
    if (std::ranges::min(responses) == std::ranges::max(responses)) {
        throw InputError("population.response",
                         "Every patient has the same outcome, so there is nothing to simulate. Check the column.");
    }
}

Predictors DirectedKind::controlPredictorsOf(const CohortFit& fit) {
    return [ofRow = fit.controlPredictors](const Patients& patients) { return valuesAt(ofRow, patients.row); };
}

double DirectedKind::referencePredictorOf(const CohortFit& fit, const Numbers& risks) const {
    double sum = 0;
    for (size_t row = 0; row < risks.size(); ++row) {
        sum += fit.controlPredictors[row] + benefitSign * risks[row];
    }
    return sum / static_cast<double>(risks.size());
}

} // namespace evenhand
