#include "core/base/checker.h"
#include "core/base/limits.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/cluster_validation.h"
#include "core/study_file/key_access.h"
#include "core/study_file/validation.h"

namespace evenhand {
namespace {

bool checkCutFactor(Checker& check, const ModelFactor& factor, const Names& covariates, const std::string& place) {
    return check.require(!factor.from.empty(), place + ".from",
                         "Name the covariate that the cuts divide, or remove the cuts.") &&
           check.require(contains(covariates, factor.from), place + ".from",
                         fmt::format("The patients have no covariate {}. {}", inQuotes(factor.from),
                                     suggestion(factor.from, covariates))) &&
           check.require(!factor.cuts.empty(), place + ".cuts",
                         fmt::format("Give at least one value at which to cut {}.", inQuotes(factor.from))) &&
           check.require(increases(factor.cuts), place + ".cuts",
                         fmt::format("List the cuts of {} in increasing order.", inQuotes(factor.name))) &&
           check.require(factor.levels.size() == factor.cuts.size() + 1, place + ".levels",
                         fmt::format("There are {} for {}. Give one more level than cuts.",
                                     counted(factor.levels.size(), "level"), counted(factor.cuts.size(), "cut")));
}

void checkFactor(Checker& check, const ModelFactor& factor, const Names& covariates, const std::string& place) {
    const bool isCut = !factor.from.empty() || !factor.cuts.empty();
    if (isCut && !checkCutFactor(check, factor, covariates, place)) {
        return;
    }
    const size_t levels = factor.levels.size();
    if (!check.require(levels > 0, place + ".levels", "The factor has no levels. List at least one.") ||
        !check.atMost(levels, limits::levels, place + ".levels", "levels")) {
        return;
    }
    check.distinct(factor.levels, place + ".levels");
    const auto onePerLevel = [&](const Numbers& values, const std::string& key) {
        return check.require(
            values.size() == levels, place + "." + key,
            fmt::format("There are {} {} for {}. Give one per level.", values.size(), key, counted(levels, "level")));
    };
    if (!isCut && onePerLevel(factor.weights, "weights")) {
        check.require(std::ranges::any_of(factor.weights, [](double weight) { return weight != 0; }),
                      place + ".weights", "All weights are 0. Give at least one level a positive weight.");
    }
    if (!factor.effects.empty()) {
        onePerLevel(factor.effects, "effects");
    }
}

void checkCovariate(Checker& check, const ModelCovariate& covariate, const std::string& place,
                    const std::optional<Outcome>& outcome) {
    check.require(covariate.distribution != Distribution::Lognormal || covariate.mean > 0, place + ".mean",
                  "Lognormal values are positive. Give a mean above 0, or make the distribution normal.");
    if (covariate.correlationWithOutcome) {
        check.require(!covariate.effect, place + ".correlation_with_outcome",
                      R"(Give either "effect" or "correlation_with_outcome", not both.)");
        check.require(!outcome || outcomeKindOf(*outcome).hasLinearModel, place + ".correlation_with_outcome",
                      R"(Only a normal outcome can be stated by a correlation. Give the covariate's "effect" per SD.)");
    }
}

void checkPopulation(Checker& check, const ModelPopulation& model, const std::optional<Outcome>& outcome) {
    for (size_t i = 0; i < model.factors.size(); ++i) {
        checkFactor(check, model.factors[i], namesOf(model.covariates), placeOf("population.factors", i));
    }
    for (size_t i = 0; i < model.covariates.size(); ++i) {
        checkCovariate(check, model.covariates[i], placeOf("population.covariates", i), outcome);
    }
}

void checkFactor(Checker& check, const FileFactor& factor, const std::string& place,
                 const std::optional<Outcome>& outcome) {
    check.require(increases(factor.cuts), place + ".cuts",
                  fmt::format("List the cuts of {} in increasing order.", inQuotes(factor.name)));
    check.atMost(factor.cuts.size(), limits::levels - 1, place + ".cuts", "cuts");
    Names merged;
    for (const MergedLevel& level : factor.merges) {
        merged.insert(merged.end(), level.members.begin(), level.members.end());
    }
    check.distinct(namesOf(factor.merges), place + ".merge");
    check.distinct(merged, place + ".merge");
    if (factor.riskGroups) {
        check.require(!factor.parts.empty(), place + ".combine", "A risk score needs factors to combine. List them.");
        check.require(outcome.has_value(), place + ".risk_groups",
                      "A risk score is fitted to the outcome, and the study has none. Choose one.");
    }
    check.require(factor.parts.empty() || (factor.cuts.empty() && !factor.missingIsLevel), place + ".combine",
                  "A combined factor has no values of its own to cut or to miss. Set that on its parts.");
    if (check.atMost(factor.parts.size(), limits::factors, place + ".combine", "factors")) {
        check.wellNamed(namesOf(factor.parts), place + ".combine");
        for (size_t i = 0; i < factor.parts.size(); ++i) {
            checkFactor(check, factor.parts[i], placeOf(place + ".combine", i), outcome);
        }
    }
}

void checkPopulation(Checker& check, const FilePopulation& file, const std::optional<Outcome>& outcome) {
    for (size_t i = 0; i < file.factors.size(); ++i) {
        checkFactor(check, file.factors[i], placeOf("population.factors", i), outcome);
    }
    if (file.treatment) {
        const Names& arms = file.treatment->arms;
        check.require(!arms.empty(), "population.treatment.arms", "List the arms to keep, control first.");
        check.atMost(arms.size(), limits::arms, "population.treatment.arms", "arms");
        check.distinct(arms, "population.treatment.arms");
    }
}

void checkCovariateNames(Checker& check, const Names& covariates, const Names& factors) {
    const std::string place = "population.covariates";
    if (check.atMost(covariates.size(), limits::covariates, place, "covariates") && check.distinct(covariates, place)) {
        for (const std::string& name : covariates) {
            check.require(
                !contains(factors, name), place,
                fmt::format(
                    R"({} names both a factor and a covariate. Give the factor another name. For a column of a file, do that with "combine".)",
                    inQuotes(name)));
        }
    }
}

void checkRecruitment(Checker& check, const Study& study) {
    const CentreRecruitment& recruitment = *study.recruitment;
    if (!check.addThoseWithin(valuesOutOfRange({.recruitment = recruitment, .outcome = study.outcome}),
                              "recruitment")) {
        return;
    }
    check.require(recruitment.regions <= recruitment.centres, "recruitment.regions",
                  fmt::format("There are {} for {}. Use fewer regions, or more centres.",
                              counted(static_cast<size_t>(recruitment.regions), "region"),
                              counted(static_cast<size_t>(recruitment.centres), "centre")));
    if (const std::vector<Region>& regions = recruitment.namedRegions; !regions.empty()) {
        check.wellNamed(namesOf(regions), "recruitment.regions");
        check.require(centresIn(regions) == recruitment.centres, "recruitment.centres",
                      fmt::format("The regions have {} centres in all, not {}. Change one or the other.",
                                  centresIn(regions), recruitment.centres));
    }
    check.require(!recruitment.rate || !recruitment.duration, "recruitment.rate",
                  R"(The duration gives the rate, so "rate" and "duration" cannot both be set. Remove one.)");
    check.require(recruitment.rate || recruitment.duration, "recruitment.duration",
                  R"(Give the planned "duration" of recruitment, or the centres' mean "rate".)");
    check.require(!recruitment.duration || *recruitment.duration > recruitment.opening / 2, "recruitment.duration",
                  fmt::format("The average centre opens at the time {}, and the planned duration must be longer. Make "
                              "it longer, or shorten the opening period.",
                              recruitment.opening / 2));
    check.require(
        timingOf(study.outcome).accrual == 0, "outcome.accrual",
        R"(The recruitment gives the times of entry. Remove "accrual", and state the period as the recruitment's "duration".)");
    const Names own = factorNames(study.population);
    const Names covariates = covariateNames(study.population);
    if (const std::optional<size_t> centre = centreOf(study.population)) {
        check.require(false, "recruitment",
                      fmt::format("The recruitment makes the centres, but the factor {} is also marked as the centre. "
                                  "Remove that factor, or the recruitment.",
                                  inQuotes(own[*centre])));
        return;
    }
    for (const char* added : {centreFactor, regionFactor}) {
        check.require(
            !contains(own, added) && !contains(covariates, added), "recruitment",
            fmt::format(
                "The recruitment adds the factor {}, and the patients already have that name. Rename or remove theirs.",
                inQuotes(added)));
    }
}

} // namespace

Problems validatePatients(const Population& population, const std::optional<Outcome>& outcome) {
    Checker check;
    const Names factors = factorNames(population);
    if (check.atMost(factors.size(), limits::factors, "population.factors", "factors")) {
        check.wellNamed(factors, "population.factors");
        const auto checkKind = [&](const auto& kind) {
            check.require(std::ranges::count_if(kind.factors, [](const auto& factor) { return factor.centre; }) <= 1,
                          "population.factors", "More than one factor is marked as the centre. Keep one.");
            checkPopulation(check, kind, outcome);
        };
        std::visit(checkKind, population);
    }
    checkCovariateNames(check, covariateNames(population), factors);
    const Problems outOfRange = valuesOutOfRange({.population = population, .outcome = outcome});
    check.addThoseWithin(outOfRange, "population");
    if (outcome) {
        check.addThoseWithin(outOfRange, "outcome");
        outcomeKindOf(*outcome).check(check, *outcome, population);
    }
    return check.problems;
}

Problems validatePatients(const Study& study) {
    if (study.clusters) {
        // The outcome is checked as a model's, unless the file gives it.
        Checker check{validatePatients(study.population, statesOutcome(study) ? std::nullopt : study.outcome)};
        checkClusters(check, study);
        if (statesOutcome(study) && check.problems.empty()) {
            check.problems = validatePatients(ModelPopulation(), study.outcome);
        }
        return check.problems;
    }
    Checker check{validatePatients(study.population, study.outcome)};
    if (study.recruitment) {
        checkRecruitment(check, study);
    }
    return check.problems;
}

void requireValidPatients(const Study& study) {
    if (Problems problems = validatePatients(study); !problems.empty()) {
        throw InputError(std::move(problems));
    }
}

} // namespace evenhand
