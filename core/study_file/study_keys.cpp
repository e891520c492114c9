#include "core/study_file/study_keys.h"

#include "core/allocation/catalogue.h"
#include "core/base/limits.h"
#include "core/base/translation.h"

#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"

#include <fmt/format.h>

namespace evenhand {

namespace {

using enum Presence;

Rule ratioRule() {
    return within(1, limits::ratioPart, "Each part of the ratio");
}

Key recruiterKey(Presence presence, const QString& help) {
    return {.name = "recruiter",
            .presence = presence,
            .words = keywords::recruiter,
            .choiceLabels = {Text::tr("Counts the arms' totals"), Text::tr("Knows the procedure's state"),
                             Text::tr("Counts in their own centre"), Text::tr("Experienced, in their own centre")},
            .label = Text::tr("Recruiter"),
            .help = help};
}

/// The experienced recruiter's rule comes from simulated trials, which the analysis of a real trial does not have.
Key realRecruiterKey() {
    Key key = recruiterKey(AlwaysWritten, Text::tr("Whose guesses the test for selection bias uses."));
    key.words.pop_back();
    key.choiceLabels.removeLast();
    return key;
}

void declareOutcome(KeyVisitor& keys, Outcome& outcome, const Study& study) {
    enum class KindPosition : size_t {};
    const auto present = static_cast<KindPosition>(outcome.parameters.index());
    KindPosition chosen = present;
    keys.addValue(chosen, {.name = "type",
                           .presence = AlwaysWritten,
                           .words = outcomeKeys(),
                           .label = Text::tr("Outcome"),
                           .help = Text::tr("What is measured. For a data file, choose it under Columns.")});
    if (chosen != present) {
        const OutcomeKind& kind = *outcomeKinds()[static_cast<size_t>(chosen)];
        outcome.parameters = kind.defaults;
        outcome.better = kind.defaultOutcome().better;
    }
    static const Population anyModel;
    outcomeKindOf(outcome).declareKeys(keys, outcome,
                                       study.clusters && statesOutcome(study) ? anyModel : study.population);
    keys.add(outcome, &Outcome::statedFor,
             {.name = "stated_for",
              .applies = !study.clusters,
              .words = keywords::statedFor,
              .choiceLabels = {Text::tr("A reference patient"), Text::tr("All patients, as in a protocol")},
              .label = Text::tr("Stated for"),
              .help = Text::tr("Whom the outcome's numbers and the effect describe. A reference patient "
                               "has no effect of any factor or covariate, and the effect then compares patients who "
                               "are alike. A protocol usually states them over all patients.")});
}

void declareBiases(KeyVisitor& keys, Scenario& scenario, const Study& study) {
    Biases& biases = scenario.biases;
    const bool isDefault = biases == Biases();
    const Presence presence = isDefault ? WrittenIfChanged : AlwaysWritten;
    const OutcomeKind& kind = outcomeKindOf(study);
    const double most = kind.isRatio ? 10 : 1e9;
    const double unit = outcomeUnitOf(study);
    const auto withOutcome = [&study](const SweepOffer& offer) { return study.outcome ? offer : SweepOffer(); };

    keys.add(biases, &Biases::selection,
             {.name = "selection_bias",
              .presence = presence,
              .rule = within(-most, most, "The selection bias"),
              .label = Text::tr("Selection bias"),
              .help = Text::tr(
                  "How much better a patient the recruiter enrols when they expect the experimental arm, and how much "
                  "worse for control (η). It is on the scale of the mean, the log odds or the log hazard. To see its "
                  "effect, try a quarter or a half of the treatment effect."),
              .sweep = withOutcome(
                  {"selection_bias", multiplesOf(unit, {0, 0.1, 0.2, 0.3, 0.4, 0.5}), Text::tr("Selection bias η")})});
    keys.add(biases, &Biases::recruiter,
             recruiterKey(presence, Text::tr("How the recruiter guesses the next assignment.")));
    keys.add(biases, &Biases::recruiterError,
             {.name = "recruiter_error",
              .presence = presence,
              .rule = within(0, 1, "The chance of misjudging a patient"),
              .label = Text::tr("Misjudges"),
              .help = Text::tr("The chance that the recruiter is wrong about a patient, and enrols the opposite kind."),
              .sweep = withOutcome(
                  {"recruiter_error", {0, 0.1, 0.2, 0.3, 0.4, 0.5}, Text::tr("Chance of misjudging a patient")}),
              .isShare = true});
    keys.add(
        biases, &Biases::foreknowledge,
        {.name = "foreknowledge",
         .rule = within(0, 1, "The chance of finding out the next assignment"),
         .label = Text::tr("Finds out"),
         .help = Text::tr(
             "The chance that concealment fails, so that the recruiter knows the next assignment and need not guess."),
         .sweep = withOutcome(
             {"foreknowledge", {0, 0.1, 0.25, 0.5, 1}, Text::tr("Chance of finding out the next assignment")}),
         .isShare = true});
    keys.addObject({.name = "trend", .hasDefaultValue = isDefault}, [&] {
        keys.add(biases, &Biases::trendShape,
                 {.name = "shape",
                  .presence = AlwaysWritten,
                  .words = keywords::trendShape,
                  .choiceLabels = {Text::tr("Linear"), Text::tr("Logarithmic"), Text::tr("Step")},
                  .label = Text::tr("Trend's shape"),
                  .help = Text::tr("Patient i of n is better by θ·i/n, by θ·ln(i/n), or by θ from one patient on.")});
        keys.add(biases, &Biases::trend,
                 {.name = "size",
                  .presence = Required,
                  .rule = within(-most, most, "The trend"),
                  .label = Text::tr("Time trend"),
                  .help = Text::tr("How much better the patients become over the trial (θ), on the same scale."),
                  .sweep = withOutcome({"trend", multiplesOf(unit, {0, 0.5, 1, 1.5, 2}), Text::tr("Time trend θ")})});
        keys.add(biases, &Biases::stepFrom,
                 {.name = "from",
                  .rule = within(1, scenario.n, "The step's first patient"),
                  .label = Text::tr("Step at patient"),
                  .help = Text::tr("The first patient after the step."),
                  .placeholder = Text::tr("halfway")});
    });
}

void declareScenario(KeyVisitor& keys, Scenario& scenario, const Study& study) {
    keys.add(scenario, &Scenario::name, {.name = "name", .presence = AlwaysWritten, .affects = Affects::Nothing});
    keys.add(scenario, &Scenario::n,
             {.name = "n", .presence = Required, .rule = within(2, limits::patients, "A sample size")});
    if (keys.fileLacks("name")) {
        scenario.name = fmt::format("N={}", scenario.n);
    }
    keys.add(scenario, &Scenario::effect,
             {.name = "effect",
              .type = KeyType::NumberOrList,
              .applies = study.outcome.has_value(),
              .rule = outcomeKindOf(study).effectRule("The ")});
    keys.add(scenario, &Scenario::ratio, {.name = "ratio", .rule = ratioRule()});
    declareBiases(keys, scenario, study);
}

template <typename Stored>
void declareParameter(KeyVisitor& keys, Parameters& parameters, Key key) {
    const std::string name = key.name;
    std::optional<Stored> value;
    if (const auto given = parameters.find(name); given != parameters.end()) {
        value = std::get<Stored>(given->second);
    }
    keys.addValue(value, std::move(key));
    if (value) {
        parameters[name] = *value;
    }
}

/// The method's entry in the catalogue declares each parameter's default, range, label and help.
void declareParameters(KeyVisitor& keys, Design& design) {
    for (const Parameter& parameter : methodOf(design).parameters) {
        if (parameter.kind == ParameterKind::Choice) {
            declareParameter<std::string>(
                keys, design.parameters,
                {.name = parameter.key, .type = KeyType::Choice, .words = keysOf(parameter.choices)});
        } else if (parameter.isList()) {
            declareParameter<Numbers>(keys, design.parameters, {.name = parameter.key});
        } else {
            declareParameter<double>(keys, design.parameters, {.name = parameter.key});
        }
    }
}

void declareDesign(KeyVisitor& keys, Design& design, size_t position) {
    static const Names methodKeys = keysOf(allMethods());
    keys.add(design, &Design::name, {.name = "name", .presence = AlwaysWritten, .affects = Affects::Nothing});
    keys.add(design, &Design::method,
             {.name = "method", .type = KeyType::Choice, .presence = Required, .words = methodKeys});
    keys.add(design, &Design::factors, {.name = "factors", .presence = AlwaysWritten});
    keys.add(
        design, &Design::within,
        {.name = "within",
         .label = Text::tr("Separately within"),
         .help = Text::tr(
             "The procedure runs separately in each combination of these factors' levels, such as in each centre.")});
    keys.add(design, &Design::covariates,
             {.name = "covariates",
              .label = Text::tr("Covariates"),
              .help = Text::tr("The numeric variables whose means are kept in balance.")});
    if (!design.method.empty()) {
        declareParameters(keys, design);
        if (methodOf(design).takesMeanLimits) {
            keys.add(design, &Design::meanLimits, {.name = "limits"});
        }
        if (keys.fileLacks("name")) {
            design.name = methodOf(design).name;
        }
    }
    keys.add(design, &Design::useTicked, {.name = "use_ticked", .affects = Affects::Nothing});
    if (keys.fileLacks("marker")) {
        design.marker = static_cast<int>(position);
    }
    keys.add(design, &Design::marker,
             {.name = "marker",
              .presence = AlwaysWritten,
              .affects = Affects::Nothing,
              .rule = within(0, 9999, "The marker")});
}

void declareHiddenCovariates(KeyVisitor& keys, HiddenCovariates& hidden) {
    Names streams;
    for (const Stream stream : hidden.streams) {
        streams.push_back(keywords::stream[static_cast<size_t>(stream)]);
    }
    keys.addValue(
        streams, {.name = "streams",
                  .type = KeyType::ChoiceList,
                  .presence = Required,
                  .words = keywords::stream,
                  .label = Text::tr("Hidden covariates"),
                  .help = Text::tr(
                      "A prognostic value that no design sees, and that varies in this way with the order of entry.")});
    hidden.streams.clear();
    for (const std::string& word : streams) {
        hidden.streams.push_back(fromKeyValue<Stream>(word, keywords::stream));
    }
    keys.add(hidden, &HiddenCovariates::gap,
             {.name = "gap",
              .presence = AlwaysWritten,
              .rule = within(0, 1000, "The gap"),
              .label = Text::tr("Gap"),
              .help = Text::tr("A hidden covariate is out of balance when the arms' means differ by more than this.")});
}

void declareLog(KeyVisitor& keys, LogFile& log) {
    keys.add(log, &LogFile::file, {.name = "file", .type = KeyType::Path, .presence = Required});
    keys.add(log, &LogFile::sheet, {.name = "sheet", .type = KeyType::Label});
    keys.add(log, &LogFile::headerRow, {.name = "header_row"});
    keys.add(log, &LogFile::lastRow, {.name = "last_row"});
    keys.add(log, &LogFile::arm, {.name = "arm", .type = KeyType::Label, .presence = Required});
    keys.add(log, &LogFile::orderBy, {.name = "order_by", .type = KeyType::Label});
    keys.add(log, &LogFile::patient, {.name = "patient", .type = KeyType::Label});
    keys.add(log, &LogFile::columns, {.name = "columns"});
    keys.add(log, &LogFile::arms, {.name = "arms"});
    keys.add(log, &LogFile::levels, {.name = "levels"});
}

void declareRealTrial(KeyVisitor& keys, RealTrial& trial) {
    keys.add(
        trial, &RealTrial::design,
        {.name = "design", .label = Text::tr("Randomized by"), .help = Text::tr("The design that the trial used.")});
    keys.add(trial, &RealTrial::ratio,
             {.name = "ratio",
              .rule = ratioRule(),
              .label = Text::tr("Ratio"),
              .help = Text::tr("The allocation ratio that the trial aimed at, control first.")});
    keys.add(trial, &RealTrial::rerandomizations,
             {.name = "rerandomizations",
              .presence = AlwaysWritten,
              .rule = rerandomizationsRule(),
              .label = Text::tr("How many"),
              .help = Text::tr("Re-randomizations, for each analysis that has no number of its own.")});
    keys.add(trial, &RealTrial::referenceSet,
             {.name = "reference_set",
              .presence = AlwaysWritten,
              .words = keywords::referenceSet,
              .choiceLabels = {Text::tr("Unconditional"), Text::tr("Conditional on the arm sizes"),
                               Text::tr("Exact: every sequence")},
              .label = Text::tr("Re-allocations"),
              .help = Text::tr("Any that the design might have given; only those with the observed arm sizes; or every "
                               "sequence, for a small trial.")});
    keys.add(trial, &RealTrial::recruiter, realRecruiterKey());
    keys.add(trial, &RealTrial::completeCases,
             {.name = "complete_cases",
              .words = keywords::completeCases,
              .choiceLabels = {Text::tr("All analyses use the same patients"),
                               Text::tr("Each analysis uses all that it can")},
              .label = Text::tr("Missing factors"),
              .help = Text::tr("Whom an analysis leaves out, if some patients lack a stratum or a covariate.")});
    keys.addObject(trial.log, {.name = "log", .affects = Affects::Nothing},
                   [&](LogFile& log) { declareLog(keys, log); });
    keys.add(trial, &RealTrial::issuedList, {.name = "list", .type = KeyType::Path});
}

void declareRun(KeyVisitor& keys, Study& study) {
    int format = keywords::format;
    keys.addValue(format, {.name = "format", .presence = AlwaysWritten, .affects = Affects::Nothing});
    keys.add(study, &Study::title,
             {.name = "title",
              .presence = AlwaysWritten,
              .affects = Affects::Nothing,
              .label = Text::tr("Title"),
              .help = Text::tr("What the study is called.")});
    keys.add(study, &Study::description,
             {.name = "description",
              .affects = Affects::Nothing,
              .label = Text::tr("Description"),
              .help = Text::tr(
                  "What the study asks. It stands above the results when the study is opened, and in the report.")});
    keys.add(
        study, &Study::timeUnit,
        {.name = "time_unit",
         .affects = Affects::Nothing,
         .label = Text::tr("Unit of time"),
         .help = Text::tr(
             "The unit of every time in the study, such as months. It names the times, and does not convert them."),
         .placeholder = Text::tr("unit")});
    keys.add(study, &Study::seed,
             {.name = "seed",
              .presence = AlwaysWritten,
              .affects = Affects::Trials,
              .label = Text::tr("Seed"),
              .help = Text::tr("The same seed gives the same results.")});
    // More trials add to the earlier ones, and change none of them.
    keys.add(study, &Study::trials,
             {.name = "trials",
              .presence = AlwaysWritten,
              .affects = Affects::Nothing,
              .rule = within(1, limits::trials, "The number of trials"),
              .label = Text::tr("Trials"),
              .help = Text::tr("Simulated trials per sample size. Four times as many halve the Monte Carlo error.")});
    keys.add(study, &Study::hasFixedTrials,
             {.name = "fixed_trials",
              .affects = Affects::Nothing,
              .label = Text::tr("Stop at this number of trials"),
              .help = Text::tr("Otherwise the window goes on until each power is known to half a percentage point.")});
    // The number of arms reaches the results through each scenario's ratio.
    keys.add(
        study, &Study::arms,
        {.name = "arms",
         .type = KeyType::LabelList,
         .affects = Affects::Nothing,
         .label = Text::tr("Arms"),
         .help = Text::tr("The arms' names, control first, with commas between. The ratio sets how many there are.")});
}

} // namespace

void declareStudyKeys(KeyVisitor& keys, Study& study) {
    declareRun(keys, study);
    keys.add(study, &Study::blinding,
             {.name = "blinding",
              .affects = Affects::Nothing,
              .words = keywords::blinding,
              .choiceLabels = {Text::tr("Open"), Text::tr("Double-blind")},
              .label = Text::tr("Blinding"),
              .help = Text::tr("In an open trial, recruiters see the earlier assignments and can guess the next. In a "
                               "double-blind trial, guessing does not rank the designs."),
              .placeholder = Text::tr("not stated")});
    keys.addObject({.name = "population"}, [&] { declarePopulationKeys(keys, study); });
    keys.addObject(study.clusters, {.name = "clusters"},
                   [&](Clusters& clusters) { declareClusterKeys(keys, clusters); });
    keys.addObject(study.outcome, {.name = "outcome"}, [&](Outcome& outcome) { declareOutcome(keys, outcome, study); });
    keys.addObject(study.recruitment, {.name = "recruitment"},
                   [&](CentreRecruitment& recruitment) { declareRecruitmentKeys(keys, recruitment, study); });
    // The ticks reach the results through the designs, the analyses and `balance`.
    keys.add(study, &Study::tickedFactors, {.name = "ticked_factors", .affects = Affects::Nothing});
    keys.addList(study.scenarios, {.name = "scenarios", .presence = AlwaysWritten, .affects = Affects::Trials},
                 [&](Scenario& scenario, size_t) { declareScenario(keys, scenario, study); });
    keys.addList(study.designs, {.name = "designs", .presence = AlwaysWritten, .affects = Affects::Trials},
                 [&](Design& design, size_t position) { declareDesign(keys, design, position); });
    keys.addList(study.analyses, {.name = "analyses", .presence = AlwaysWritten, .affects = Affects::Trials},
                 [&](Analysis& analysis, size_t) { declareAnalysisKeys(keys, analysis, study); });
    keys.addObject(study.stopping, {.name = "stopping", .affects = Affects::Trials},
                   [&](Stopping& stopping) { declareStoppingKeys(keys, stopping); });
    keys.add(study, &Study::biasAgainst,
             {.name = "bias_against",
              .affects = Affects::Nothing,
              .applies = study.outcome.has_value(),
              .words = keywords::biasAgainst,
              .choiceLabels = {Text::tr("Each analysis's own target"), Text::tr("The scenario's effect")},
              .label = Text::tr("Bias against"),
              .help = Text::tr("What the charts and the report compare an estimate with. An analysis's target is what "
                               "it estimates in a very large trial.")});
    keys.add(study, &Study::balance, {.name = "balance", .affects = Affects::Trials});
    keys.add(study, &Study::looks,
             {.name = "looks",
              .affects = Affects::Trials,
              .label = Text::tr("Balance at looks"),
              .help = Text::tr("Report balance after these shares or numbers of patients, such as 50%, 100."),
              .placeholder = Text::tr("such as 25%, 50%")});
    keys.addObject({.name = "hidden_covariates",
                    .affects = Affects::Trials,
                    .hasDefaultValue = study.hiddenCovariates == HiddenCovariates()},
                   [&] { declareHiddenCovariates(keys, study.hiddenCovariates); });
    keys.add(study, &Study::addsNullScenarios,
             {.name = "null_twins",
              .affects = Affects::Nothing,
              .label = Text::tr("Type I error on the command line too"),
              .help = Text::tr(
                  "Run each scenario again with no effect, so that the type I error stands beside the "
                  "power. For an analysis with a margin, it is run at the margin. The window always does this.")});
    keys.addObject(
        {.name = "real_trial", .affects = Affects::Nothing, .hasDefaultValue = study.realTrial == RealTrial()},
        [&] { declareRealTrial(keys, study.realTrial); });
    declareDecisionKeys(keys, study);
}

} // namespace evenhand
