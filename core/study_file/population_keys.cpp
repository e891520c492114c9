#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "core/study_file/study_keys.h"

namespace evenhand {

namespace {

using enum Presence;

/// A sweep changes the factors that are recorded wrongly, or all if none is.
Key misrecordedKey(double chance, const Study& study) {
    const bool isSwept = chance > 0 || std::ranges::max(misrecordingOf(study.population)) == 0;
    return {
        .name = "misrecorded",
        .rule = within(0, 1, "The chance of a wrong level"),
        .label = Text::tr("Recorded wrongly"),
        .help = Text::tr("The chance that another level is entered at randomization, such as 0.05. Designs use the "
                         "recorded level. Outcomes and balance use the true one."),
        .sweep = {isSwept ? "misrecorded" : "", {0, 0.05, 0.1, 0.2}, Text::tr("Chance of a wrongly recorded level")},
        .isShare = true};
}

void declareCovariate(KeyVisitor& keys, ModelCovariate& covariate, const Study& study) {
    const OutcomeKind& kind = outcomeKindOf(study);
    keys.add(covariate, &ModelCovariate::name, {.name = "name", .presence = Required});
    const QString name = QString::fromStdString(covariate.name);
    keys.add(covariate, &ModelCovariate::mean,
             {.name = "mean",
              .presence = AlwaysWritten,
              .rule = within(-limits::hugeValue, limits::hugeValue, "The mean"),
              .label = Text::tr("Mean"),
              .help = Text::tr("The mean of the values, as in a paper's baseline table."),
              .sweep = {covariate.name + "_mean",
                        {covariate.mean, covariate.mean + covariate.sd / 2, covariate.mean + covariate.sd},
                        Text::tr("Mean of %1").arg(name)}});
    keys.add(covariate, &ModelCovariate::sd,
             {.name = "sd",
              .presence = AlwaysWritten,
              .rule = within(1 / limits::hugeValue, limits::hugeValue, "The SD"),
              .label = Text::tr("SD"),
              .help = Text::tr("The standard deviation of the values."),
              .sweep = {covariate.name + "_sd", multiplesOf(covariate.sd, {0.5, 1, 1.5, 2}),
                        Text::tr("SD of %1").arg(name)}});
    keys.add(covariate, &ModelCovariate::distribution,
             {.name = "distribution",
              .presence = AlwaysWritten,
              .words = keywords::distribution,
              .choiceLabels = {Text::tr("Normal"), Text::tr("Lognormal")},
              .label = Text::tr("Distribution"),
              .help = Text::tr("Lognormal values are positive, and a few are very large.")});
    keys.add(covariate, &ModelCovariate::effect,
             {.name = "effect",
              .applies = study.outcome.has_value(),
              .rule = kind.effectRule("A covariate's "),
              .label = Text::tr("Effect per SD"),
              .help = Text::tr(
                  "The hazard ratio, difference or odds ratio for each SD above the mean, given the other variables."),
              .placeholder = Text::tr("none"),
              .sweep = {covariate.correlationWithOutcome ? "" : covariate.name + "_effect",
                        kind.isRatio ? Numbers{1, 1.25, 1.5, 2} : Numbers{0, 0.25, 0.5, 1},
                        Text::tr("Effect per SD of %1").arg(name)},
              .afterEdit = [&covariate] {
                  if (covariate.effect) {
                      covariate.correlationWithOutcome.reset();
                  }
              }});
    keys.add(covariate, &ModelCovariate::correlationWithOutcome,
             {.name = "correlation_with_outcome",
              .applies = study.outcome && kind.hasLinearModel,
              .rule = within(-0.99, 0.99, "A correlation with the outcome"),
              .label = Text::tr("Or correlation"),
              .help = Text::tr("Its correlation with the outcome within an arm, such as 0.5 for a baseline score."),
              .placeholder = Text::tr("with the outcome"),
              .sweep = {covariate.effect ? "" : covariate.name + "_correlation",
                        {0, 0.2, 0.4, 0.6, 0.8},
                        Text::tr("Correlation of %1 with the outcome").arg(name)},
              .afterEdit = [&covariate] {
                  if (covariate.correlationWithOutcome) {
                      covariate.effect.reset();
                  }
              }});
}

void declareModelFactor(KeyVisitor& keys, ModelFactor& factor, const Study& study) {
    keys.add(factor, &ModelFactor::name, {.name = "name", .presence = Required});
    keys.add(factor, &ModelFactor::from, {.name = "from"});
    keys.add(factor, &ModelFactor::cuts, {.name = "cuts"});
    const bool isCut = !factor.from.empty() || !factor.cuts.empty();
    if (!factor.cuts.empty() && keys.fileLacks("levels")) {
        factor.levels = cutLabels(factor.cuts);
    }
    keys.add(factor, &ModelFactor::levels,
             {.name = "levels", .type = KeyType::LabelList, .presence = isCut ? AlwaysWritten : Required});
    if (isCut && keys.fileHas("weights")) {
        throw InputError(keys.place() + ".weights",
                         "The covariate and the cuts give this factor's shares. Remove the weights.");
    }
    if (!isCut) {
        if (keys.fileLacks("weights")) {
            factor.weights.assign(factor.levels.size(), 1);
        }
        keys.add(factor, &ModelFactor::weights,
                 {.name = "weights", .presence = AlwaysWritten, .rule = within(0, limits::hugeValue, "A weight")});
    }
    keys.add(factor, &ModelFactor::effects,
             {.name = "effects",
              .applies = study.outcome.has_value(),
              .rule = outcomeKindOf(study).effectRule("A level's ")});
    keys.add(factor, &ModelFactor::centre, {.name = "centre"});
    keys.add(factor, &ModelFactor::misrecorded, misrecordedKey(factor.misrecorded, study));
}

void declareModel(KeyVisitor& keys, ModelPopulation& model, const Study& study) {
    keys.add(model, &ModelPopulation::name, {.name = "name", .affects = Affects::Nothing});
    keys.addList(model.factors, {.name = "factors", .presence = AlwaysWritten},
                 [&](ModelFactor& factor, size_t) { declareModelFactor(keys, factor, study); });
    keys.addList(model.covariates, {.name = "covariates"},
                 [&](ModelCovariate& covariate, size_t) { declareCovariate(keys, covariate, study); });
    keys.add(model, &ModelPopulation::correlation,
             {.name = "correlation",
              .presence = AlwaysWritten,
              .rule = within(0, 1, "The correlation"),
              .label = Text::tr("Correlation"),
              .help = Text::tr("Between every two factors or covariates, on an underlying normal scale: from 0 to 1."),
              .sweep = {model.factors.size() + model.covariates.size() > 1 ? "correlation" : "",
                        {0, 0.2, 0.4, 0.6, 0.8},
                        Text::tr("Correlation of the factors")}});
    keys.add(model, &ModelPopulation::pool,
             {.name = "pool",
              .rule = within(1, limits::pool, "The cohort's size"),
              .label = Text::tr("Resample from"),
              .help = Text::tr("Each trial draws with replacement from a cohort of this many patients, as some "
                               "published studies did. Leave it empty for new patients."),
              .placeholder = Text::tr("no cohort: new patients"),
              .sweep = {"pool", {100, 200, 500, 1000, 5000}, Text::tr("Size of the resampled cohort")}});
}

void declareColumnFactor(KeyVisitor& keys, FileFactor& factor) {
    keys.add(factor, &FileFactor::name, {.name = "name", .presence = Required});
    keys.add(factor, &FileFactor::cuts, {.name = "cuts"});
    keys.add(factor, &FileFactor::merges, {.name = "merge"});
    keys.add(factor, &FileFactor::missingIsLevel, {.name = "missing_as_level"});
}

void declareFileFactor(KeyVisitor& keys, FileFactor& factor, const Study& study) {
    declareColumnFactor(keys, factor);
    keys.addList(factor.parts, {.name = "combine", .shorthand = "name"},
                 [&](FileFactor& part, size_t) { declareColumnFactor(keys, part); });
    keys.add(factor, &FileFactor::riskGroups,
             {.name = "risk_groups", .rule = within(2, limits::levels, "The number of risk groups")});
    keys.add(factor, &FileFactor::centre, {.name = "centre"});
    keys.add(factor, &FileFactor::misrecorded, misrecordedKey(factor.misrecorded, study));
}

void declareColumns(KeyVisitor& keys, FilePopulation& file, const Study& study) {
    keys.add(file, &FilePopulation::time, {.name = "time"});
    keys.add(file, &FilePopulation::timeFrom, {.name = "time_from"});
    keys.add(file, &FilePopulation::event, {.name = "event"});
    keys.add(file, &FilePopulation::response, {.name = "response"});
    keys.add(file, &FilePopulation::exposure, {.name = "exposure"});
    keys.add(file, &FilePopulation::patient, {.name = "patient"});
    keys.add(file, &FilePopulation::eventValues, {.name = "event_values", .type = KeyType::LabelOrList});
    keys.addObject(file.treatment, {.name = "treatment"}, [&](Treatment& treatment) {
        keys.add(treatment, &Treatment::column, {.name = "column", .presence = Required});
        keys.add(treatment, &Treatment::arms, {.name = "arms", .type = KeyType::LabelList, .presence = Required});
    });
    keys.addList(file.factors, {.name = "factors", .presence = AlwaysWritten, .shorthand = "name"},
                 [&](FileFactor& factor, size_t) { declareFileFactor(keys, factor, study); });
    keys.add(file, &FilePopulation::covariates, {.name = "covariates", .type = KeyType::LabelOrList});
    keys.add(file, &FilePopulation::strata, {.name = "strata", .type = KeyType::LabelOrList});
}

void declareFile(KeyVisitor& keys, FilePopulation& file, const Study& study) {
    keys.add(file, &FilePopulation::name, {.name = "name", .affects = Affects::Nothing});
    keys.add(file, &FilePopulation::file, {.name = "file", .type = KeyType::Path, .presence = Required});
    keys.add(file, &FilePopulation::sheet, {.name = "sheet", .type = KeyType::Label});
    keys.add(file, &FilePopulation::fingerprint, {.name = "fingerprint"});
    declareColumns(keys, file, study);
    keys.addObject(file.lookup, {.name = "lookup"}, [&keys](Lookup& lookup) {
        keys.add(lookup, &Lookup::file, {.name = "file", .type = KeyType::Path, .presence = Presence::Required});
        keys.add(lookup, &Lookup::sheet, {.name = "sheet", .type = KeyType::Label});
        keys.add(lookup, &Lookup::by, {.name = "by", .type = KeyType::Label, .presence = Presence::Required});
        keys.add(lookup, &Lookup::key, {.name = "key", .type = KeyType::Label});
    });
    keys.add(file, &FilePopulation::where, {.name = "where"});
    keys.add(file, &FilePopulation::sampling,
             {.name = "sampling",
              .presence = AlwaysWritten,
              .words = keywords::sampling,
              .choiceLabels = {Text::tr("New outcomes from a fitted model"),
                               Text::tr("Recorded outcomes, without replacement"),
                               Text::tr("Recorded outcomes, with replacement")},
              .label = Text::tr("Sampling"),
              .help = Text::tr("The fitted model resamples the patients' factors and draws new outcomes from a model "
                               "of the file. The other two reuse the recorded ones. With replacement, duplicate "
                               "patients overstate the power of stratified tests.")});
    keys.add(file, &FilePopulation::decimal,
             {.name = "decimal",
              .presence = AlwaysWritten,
              .words = keywords::decimalMark,
              .choiceLabels = {Text::tr("Detect"), Text::tr("Point (1.5)"), Text::tr("Comma (1,5)")},
              .label = Text::tr("Decimal mark"),
              .help = Text::tr("Needed only where a number such as 1,521 could be read both ways.")});
    keys.add(file, &FilePopulation::orderBy, {.name = "order_by"});
    keys.add(file, &FilePopulation::headerRow,
             {.name = "header_row",
              .rule = satisfying([](double row) { return row >= 1; },
                                 "Lines are counted from 1. Give the line that names the columns.")});
    keys.add(file, &FilePopulation::lastRow,
             {.name = "last_row",
              .rule = satisfying([header = file.headerRow.value_or(1)](double row) { return row > header; },
                                 "The last row must lie below the header. Give the line of the last patient.")});
    if (!file.missingByColumn.empty() || keys.fileHasObject("missing_values")) {
        keys.add(file, &FilePopulation::missingByColumn, {.name = "missing_values"});
    } else {
        keys.add(file, &FilePopulation::missingValues, {.name = "missing_values", .type = KeyType::LabelOrList});
    }
}

} // namespace

void declarePopulationKeys(KeyVisitor& keys, Study& study) {
    if (keys.fileHas("file")) {
        study.population = FilePopulation();
    }
    if (auto* file = std::get_if<FilePopulation>(&study.population)) {
        declareFile(keys, *file, study);
    } else {
        declareModel(keys, std::get<ModelPopulation>(study.population), study);
    }
}

} // namespace evenhand
