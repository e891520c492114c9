#include "core/allocation/catalogue.h"
#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/measures/catalogue.h"
#include "core/study/keywords.h"
#include "core/study_file/study_keys.h"

namespace evenhand {

namespace {

using enum Presence;

Key measureKey(Presence presence) {
    static const Names words = keysOf(measures());
    return {.name = "measure", .type = KeyType::Choice, .presence = presence, .words = words};
}

void declareErrorTarget(KeyVisitor& keys, ErrorTarget& target) {
    keys.add(target, &ErrorTarget::mcSe,
             {.name = "mc_se",
              .presence = Required,
              .rule = satisfying([](double error) { return error > 0; },
                                 "The Monte Carlo error to reach must be above 0.")});
    keys.add(target, &ErrorTarget::measure, measureKey(WrittenIfChanged));
    keys.add(target, &ErrorTarget::mostTrials,
             {.name = "most_trials", .rule = within(1, limits::trials, "The largest number of trials")});
}

void declareSweep(KeyVisitor& keys, Sweep& sweep) {
    declareMeasureName(keys, sweep.measure);
    keys.addList(sweep.axes, {.name = "settings", .presence = Required}, [&](SweepAxis& axis, size_t) {
        keys.add(axis, &SweepAxis::setting, {.name = "setting", .presence = Required});
        if (axis.isOfRatios()) {
            keys.add(axis, &SweepAxis::ratios, {.name = "values", .presence = Required});
        } else {
            keys.add(axis, &SweepAxis::values, {.name = "values", .presence = Required});
        }
    });
    keys.add(sweep, &Sweep::scenario, {.name = "scenario"});
}

void declarePowerGoal(KeyVisitor& keys, PowerGoal& goal) {
    keys.add(goal, &PowerGoal::power, {.name = "power", .presence = AlwaysWritten});
    keys.add(goal, &PowerGoal::varied, {.name = "vary", .words = keywords::sizeUnit});
    keys.add(goal, &PowerGoal::scenario, {.name = "scenario"});
}

void declareCriterion(KeyVisitor& keys, Criterion& criterion) {
    declareMeasureName(keys, criterion.measure, Required);
    if (keys.fileHas("at_least")) {
        if (keys.fileHas("at_most")) {
            throw InputError(keys.place(), R"(Give "at_most" or "at_least". For both, list the measure twice.)");
        }
        criterion.isAtLeast = true;
    }
    keys.add(criterion, &Criterion::limit, {.name = criterion.isAtLeast ? "at_least" : "at_most"});
    keys.add(criterion, &Criterion::weight, {.name = "weight", .presence = AlwaysWritten});
}

void declareDesignSearch(KeyVisitor& keys, DesignSearch& search) {
    keys.addList(search.criteria, {.name = "criteria", .presence = Required},
                 [&](Criterion& criterion, size_t) { declareCriterion(keys, criterion); });
    keys.add(search, &DesignSearch::methods,
             {.name = "methods", .type = KeyType::ChoiceList, .words = keysOf(methods())});
    keys.add(search, &DesignSearch::usesAllFactors, {.name = "use_all_factors"});
    keys.add(search, &DesignSearch::scenario, {.name = "scenario"});
}

void declareListLayout(KeyVisitor& keys, ListLayout& layout) {
    keys.add(layout, &ListLayout::armCodes, {.name = "arm_codes", .presence = AlwaysWritten});
    keys.add(layout, &ListLayout::fields, {.name = "fields", .presence = AlwaysWritten});
    keys.add(layout, &ListLayout::levelCodes, {.name = "level_codes", .presence = AlwaysWritten});
    keys.add(layout, &ListLayout::perStratum, {.name = "per_stratum"});
    keys.add(layout, &ListLayout::columns, {.name = "columns"});
    keys.add(layout, &ListLayout::headings, {.name = "headings"});
    keys.add(layout, &ListLayout::numberFormat, {.name = "number_format"});
    keys.add(layout, &ListLayout::countries, {.name = "countries"});
}

} // namespace

void declareMeasureName(KeyVisitor& keys, MeasureName& name, Presence ofMeasure) {
    keys.add(name, &MeasureName::key, measureKey(ofMeasure));
    keys.add(name, &MeasureName::analysis, {.name = "analysis"});
    keys.add(name, &MeasureName::over, {.name = "over", .type = KeyType::Label});
}

void declareDecisionKeys(KeyVisitor& keys, Study& study) {
    keys.add(study, &Study::reference, {.name = "reference", .affects = Affects::Nothing});
    keys.add(study, &Study::chosenDesign, {.name = "chosen_design", .affects = Affects::Nothing});
    keys.addObject(study.errorTarget, {.name = "until", .affects = Affects::Nothing},
                   [&](ErrorTarget& target) { declareErrorTarget(keys, target); });
    keys.addObject(study.sweep, {.name = "sweep", .affects = Affects::Nothing},
                   [&](Sweep& sweep) { declareSweep(keys, sweep); });
    keys.addObject(study.powerGoal, {.name = "sample_size", .affects = Affects::Nothing},
                   [&](PowerGoal& goal) { declarePowerGoal(keys, goal); });
    keys.addObject(study.designSearch, {.name = "find", .affects = Affects::Nothing},
                   [&](DesignSearch& search) { declareDesignSearch(keys, search); });
    keys.addObject({.name = "list", .affects = Affects::Nothing, .hasDefaultValue = study.list == ListLayout()},
                   [&] { declareListLayout(keys, study.list); });
}

} // namespace evenhand
