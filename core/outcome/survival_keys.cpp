#include "core/outcome/survival_keys.h"

#include "core/base/checker.h"
#include "core/base/limits.h"
#include "core/base/translation.h"
#include "core/study/key_visitor.h"
#include "core/study/keywords.h"

#include <cmath>

namespace evenhand {

namespace {

using enum Presence;
using limits::hugeValue;

void declareEventRate(KeyVisitor& keys, ShareByTime& rate) {
    Numbers usualRates = multiplesOf(rate.share, {0.5, 0.75, 1, 1.25, 1.5});
    std::erase_if(usualRates, [](double share) { return share >= 1; });
    keys.add(
        rate, &ShareByTime::share,
        {.name = "event_rate",
         .presence = Required,
         .rule = satisfying([](double share) { return share >= 1 / hugeValue && share < 1; },
                            "The event rate must be above 0% and below 100%. In a study file, write 0.12 for 12%."),
         .label = Text::tr("Event rate"),
         .help = Text::tr("The share of control patients who have the event by the stated time."),
         .sweep = {"event_rate", usualRates},
         .isShare = true});
    keys.add(rate, &ShareByTime::by,
             {.name = "by",
              .presence = Required,
              .rule = within(1 / hugeValue, hugeValue, "The time of the event rate"),
              .label = Text::tr("Event rate by"),
              .help = Text::tr("The time after entry at which the event rate is stated.")});
}

void declareWeibull(KeyVisitor& keys, WeibullBaseline& weibull) {
    if (keys.fileHas("event_rate") || keys.fileHas("by")) {
        if (keys.fileHas("median")) {
            throw InputError(keys.place(), R"(Give either "median", or "event_rate" and "by", not both.)");
        }
        weibull.eventRate.emplace();
    }
    if (weibull.eventRate) {
        declareEventRate(keys, *weibull.eventRate);
    } else {
        keys.add(
            weibull, &WeibullBaseline::median,
            {.name = "median",
             .presence = Required,
             .rule = within(1 / hugeValue, hugeValue, "The median"),
             .label = Text::tr("Median survival"),
             .help = Text::tr("Under control: for a patient whose variables have no effect, or over all patients if "
                              "it is stated for them."),
             .sweep = {"median", multiplesOf(weibull.median, {0.5, 0.75, 1, 1.5, 2})}});
    }
    keys.add(weibull, &WeibullBaseline::shape,
             {.name = "shape",
              .presence = AlwaysWritten,
              .rule = within(0.1, 100, "The shape"),
              .label = Text::tr("Shape"),
              .help = Text::tr(
                  "The Weibull shape: 1 for a constant hazard, more for one that rises, less for one that falls.")});
}

void declarePiecewise(KeyVisitor& keys, PiecewiseBaseline& piecewise) {
    keys.add(piecewise, &PiecewiseBaseline::breaks,
             {.name = "breaks",
              .presence = AlwaysWritten,
              .rule = within(1 / hugeValue, hugeValue, "A break"),
              .label = Text::tr("Changes at"),
              .help = Text::tr("The times at which the hazard changes."),
              .placeholder = Text::tr("never")});
    keys.add(piecewise, &PiecewiseBaseline::hazards,
             {.name = "hazards",
              .presence = Required,
              .rule = within(0, hugeValue, "A hazard"),
              .label = Text::tr("Hazards"),
              .help = Text::tr("Events per unit of time: one before the first change, and one after each.")});
}

void declareBaseline(KeyVisitor& keys, Baseline& baseline) {
    if (keys.fileHas("breaks") || keys.fileHas("hazards")) {
        if (keys.fileHas("median") || keys.fileHas("shape")) {
            throw InputError(keys.place(), R"(Give either "median" and "shape", or "breaks" and "hazards", not both.)");
        }
        if (keys.fileHas("event_rate")) {
            throw InputError(keys.place(),
                             R"(Give either "event_rate" and "by", or "breaks" and "hazards", not both.)");
        }
        baseline = PiecewiseBaseline();
    }
    if (auto* weibull = std::get_if<WeibullBaseline>(&baseline)) {
        declareWeibull(keys, *weibull);
    } else {
        declarePiecewise(keys, std::get<PiecewiseBaseline>(baseline));
    }
}

void declareDropout(KeyVisitor& keys, ShareByTime& dropout) {
    keys.add(dropout, &ShareByTime::share,
             {.name = "share",
              .presence = Required,
              .rule = satisfying([](double share) { return share >= 0 && share < 1; },
                                 "The dropout must be from 0% to below 100%. In a study file, write 0.02 for 2%."),
              .label = Text::tr("Dropout"),
              .help = Text::tr("The share of patients who would leave by the stated time, if nobody had the event."),
              .sweep = {"dropout", {0, 0.02, 0.05, 0.1, 0.2}},
              .isShare = true});
    keys.add(dropout, &ShareByTime::by,
             {.name = "by",
              .presence = Required,
              .rule = within(1 / hugeValue, hugeValue, "The time of the dropout"),
              .label = Text::tr("Dropout by"),
              .help = Text::tr("The time after entry at which the dropout is stated. Its hazard is constant.")});
}

void declareCensoring(KeyVisitor& keys, Censoring& censoring, bool isModel) {
    keys.add(censoring, &Censoring::followUp,
             {.name = "follow_up",
              .applies = isModel,
              .label = Text::tr("Follow-up"),
              .help = Text::tr("Each patient is followed for a time between these two, such as 2, 5."),
              .placeholder = Text::tr("unlimited")});
    keys.addObject(censoring.dropout, {.name = "dropout", .applies = isModel},
                   [&keys](ShareByTime& dropout) { declareDropout(keys, dropout); });
    keys.add(
        censoring, &Censoring::dropoutHazard,
        {.name = "dropout_hazard",
         .presence = AlwaysWritten,
         .applies = isModel && !censoring.dropout,
         .rule = within(0, hugeValue, "The dropout hazard"),
         .label = Text::tr("Or dropout hazard"),
         .help = Text::tr("Patients lost per patient and unit of time. If times are in months, this is per month."),
         .sweep = {"dropout_hazard", {0, 0.02, 0.05, 0.1, 0.2}}});
}

bool isTargetOfEvents(double target) {
    return target > 0 && target <= limits::patients && (target < 1 || target == std::floor(target));
}

void declareTiming(KeyVisitor& keys, Timing& timing) {
    const bool isAtTime = timing.analysisTime.has_value();
    const double time = timing.analysisTime.value_or(0);
    keys.add(timing, &Timing::accrual,
             {.name = "accrual",
              .presence = AlwaysWritten,
              .rule = within(0, hugeValue, "The accrual period"),
              .label = Text::tr("Accrual period"),
              .help = Text::tr("Patients enter evenly over this time, in the unit of the survival times."),
              .sweep = {isAtTime ? "accrual" : "", multiplesOf(time, {0, 0.25, 0.5, 0.75})}});
    keys.add(timing, &Timing::analysisTime,
             {.name = "analysis_time",
              .rule = satisfying([accrual = timing.accrual](double end) { return end > 0 && end >= accrual; },
                                 "The analysis must come after the start, and not before accrual ends. Make it later."),
              .label = Text::tr("Analysis at time"),
              .help = Text::tr("Counted from the start of accrual. Everyone still followed is censored then."),
              .placeholder = Text::tr("the end of follow-up"),
              .sweep = {isAtTime ? "analysis_time" : "", multiplesOf(time, {1, 1.25, 1.5, 2})},
              .afterEdit = [&timing] {
                  if (timing.analysisTime) {
                      timing.targetEvents.reset();
                  }
              }});
    keys.add(
        timing, &Timing::targetEvents,
        {.name = "target_events",
         .rule = satisfying(isTargetOfEvents, "Give a whole number of events, or a share of the patients below 1."),
         .label = Text::tr("Analysis at events"),
         .help = Text::tr("The analysis waits for this many events. Below 1, it is a share of the patients."),
         .placeholder = Text::tr("no target"),
         .sweep = {isAtTime ? "" : "target_events", {0.3, 0.4, 0.5, 0.6, 0.7}},
         .afterEdit =
             [&timing] {
                 if (timing.targetEvents) {
                     timing.analysisTime.reset();
                 }
             },
         .isShare = true});
}

void checkWithModel(Checker& check, const SurvivalOutcome& outcome) {
    const Censoring& censoring = outcome.censoring;
    const Numbers& followUp = censoring.followUp;
    check.require(followUp.empty() ||
                      (followUp.size() == 2 && followUp[0] >= 0 && followUp[0] <= followUp[1] && followUp[1] > 0),
                  "outcome.censoring.follow_up", "Give the shortest and then the longest follow-up, such as [2, 5].");
    check.require(!censoring.dropout || censoring.dropoutHazard == 0, "outcome.censoring.dropout",
                  R"(Give either "dropout" or "dropout_hazard", not both.)");
    check.require(outcome.baseline.has_value(), "outcome.baseline",
                  R"(A model population needs a baseline. Add one, such as {"median": 2}.)");
    const auto* piecewise = outcome.baseline ? std::get_if<PiecewiseBaseline>(&*outcome.baseline) : nullptr;
    if (!piecewise) {
        return;
    }
    check.require(increases(piecewise->breaks), "outcome.baseline.breaks", "List the breaks in increasing order.");
    check.require(piecewise->hazards.size() == piecewise->breaks.size() + 1, "outcome.baseline.hazards",
                  fmt::format("There are {} for {}. Give one more hazard than breaks.",
                              counted(piecewise->hazards.size(), "hazard"),
                              counted(piecewise->breaks.size(), "break")));
    const bool someNeverFail = !piecewise->hazards.empty() && piecewise->hazards.back() == 0;
    check.require(!someNeverFail || !followUp.empty() || censoring.hazardOfDropout() > 0 || outcome.timing.analysisTime,
                  "outcome.censoring",
                  "The last hazard is 0, so some patients would be followed for ever. Add a follow-up time.");
}

void checkWithFile(Checker& check, const SurvivalOutcome& outcome, const FilePopulation& file) {
    check.require(!file.time.empty(), "population.time", "Name the column that holds the survival time.");
    check.require(!file.event.empty(), "population.event", "Name the column that says who had the event.");
    check.require(!outcome.baseline, "outcome.baseline", "The data file supplies the baseline. Remove this one.");
    check.require(outcome.censoring == Censoring(), "outcome.censoring",
                  "The data file supplies the censoring. Remove this one.");
    check.require(file.sampling == Sampling::Model || outcome.effectModel == EffectModel::TimeScaling,
                  "outcome.effect_model",
                  "Recorded survival times cannot be given a new hazard. Use time scaling, or draw new outcomes from "
                  "the fitted model.");
}

} // namespace

void declareSurvivalKeys(KeyVisitor& keys, SurvivalOutcome& outcome, const Population& population) {
    const bool isModel = std::holds_alternative<ModelPopulation>(population);
    keys.addObject(outcome.baseline, {.name = "baseline"},
                   [&](Baseline& baseline) { declareBaseline(keys, baseline); });
    keys.addObject({.name = "censoring",
                    .presence = AlwaysWritten,
                    .applies = isModel,
                    .hasDefaultValue = outcome.censoring == Censoring()},
                   [&] { declareCensoring(keys, outcome.censoring, isModel); });
    declareTiming(keys, outcome.timing);
    if (keys.fileLacks("effect_model") && reusesRecordedOutcomes(population)) {
        outcome.effectModel = EffectModel::TimeScaling;
    }
    keys.add(
        outcome, &SurvivalOutcome::effectModel,
        {.name = "effect_model",
         .presence = AlwaysWritten,
         .words = keywords::effectModel,
         .choiceLabels = {Text::tr("Multiplies the hazard"), Text::tr("Scales the time")},
         .label = Text::tr("Treatment"),
         .help = Text::tr("Multiplying the hazard gives exactly the stated hazard ratio. Time scaling divides each "
                          "experimental patient's time by it, which gives that ratio only for exponential survival.")});
}

void checkSurvivalKeys(Checker& check, const SurvivalOutcome& outcome, const Population& population) {
    if (const auto* file = std::get_if<FilePopulation>(&population)) {
        checkWithFile(check, outcome, *file);
    } else {
        checkWithModel(check, outcome);
    }
    check.require(!outcome.timing.analysisTime || !outcome.timing.targetEvents, "outcome.target_events",
                  "The analysis comes at a fixed time or at a number of events. Remove one of the two.");
}

} // namespace evenhand
