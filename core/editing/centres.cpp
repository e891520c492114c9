#include "core/editing/centres.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/editing/edits.h"
#include "core/editing/factor_edits.h"
#include "core/editing/moved_parts.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

namespace evenhand {
namespace {

/// The mean and SD over patients, given a value for each centre.
std::pair<double, double> spreadOverCentres(const Numbers& values, const Numbers& weights) {
    const double total = std::accumulate(weights.begin(), weights.end(), 0.0);
    const double mean = std::inner_product(values.begin(), values.end(), weights.begin(), 0.0) / total;
    double squares = 0;
    for (size_t centre = 0; centre < values.size(); ++centre) {
        squares += weights[centre] * std::pow(values[centre] - mean, 2);
    }
    return {mean, std::sqrt(squares / total)};
}

/// On the scale of an estimate. Both are 0 if the centres have no effects.
std::pair<double, double> spreadOfEffects(const ModelFactor& centres, const OutcomeKind& kind) {
    if (centres.effects.size() != centres.weights.size()) {
        return {0, 0};
    }
    Numbers scaled;
    std::ranges::transform(centres.effects, std::back_inserter(scaled),
                           [&kind](double effect) { return kind.onScale(effect); });
    return spreadOverCentres(scaled, centres.weights);
}

/// Evenly spaced effects for centres of these sizes, with this mean and SD.
Numbers effectsWith(std::pair<double, double> spread, const Numbers& weights, const OutcomeKind& kind) {
    const auto [mean, sd] = spread;
    if (mean == 0 && sd == 0) {
        return {};
    }
    Numbers effects(weights.size());
    std::iota(effects.begin(), effects.end(), 0);
    const auto [rankMean, rankSd] = spreadOverCentres(effects, weights);
    for (double& effect : effects) {
        effect = kind.fromScale(mean + sd * (effect - rankMean) / rankSd);
    }
    return std::isfinite(sd) ? effects : Numbers();
}

Names centreNames(size_t count) {
    Names names;
    while (names.size() < count) {
        names.push_back(fmt::format("C{}", names.size() + 1));
    }
    return names;
}

bool usesCentres(const Study& study) {
    Study reduced = study;
    removeReferences(reduced, centreFactor);
    return study.recruitment->centreSd > 0 || reduced.designs != study.designs || reduced.analyses != study.analyses;
}

/// For a rate, it is the time that the largest scenario needs on average.
double durationOf(const CentreRecruitment& recruitment, const std::vector<Scenario>& scenarios) {
    if (!recruitment.rate || scenarios.empty()) {
        return recruitment.duration.value_or(0);
    }
    const double atFullRate =
        std::ranges::max(scenarios, {}, &Scenario::n).n / (*recruitment.rate * recruitment.centres);
    const bool outlastsOpening = atFullRate >= recruitment.opening / 2;
    return toDigits(
        outlastsOpening ? atFullRate + recruitment.opening / 2 : std::sqrt(2 * atFullRate * recruitment.opening), 3);
}

} // namespace

Centres centresOf(const ModelPopulation& model) {
    const auto centre = std::ranges::find_if(model.factors, &ModelFactor::centre);
    if (centre == model.factors.end() || centre->weights.empty()) {
        return {};
    }
    const auto [smallest, largest] = std::ranges::minmax(centre->weights);
    return {static_cast<int>(centre->levels.size()), smallest > 0 ? largest / smallest : 1};
}

Consequences setCentres(Study& study, const Centres& centres) {
    if (centres.count > limits::levels) {
        throw InputError("centres", fmt::format("Use at most {} centres.", limits::levels));
    }
    if (centres.unevenness < 1 || centres.unevenness > 1000) {
        throw InputError("centres", "The largest centre must be from 1 to 1000 times the smallest.");
    }
    if (centres == centresOf(std::get<ModelPopulation>(study.population))) {
        return {};
    }
    std::vector<ModelFactor>& factors = std::get<ModelPopulation>(study.population).factors;
    auto centre = std::ranges::find_if(factors, &ModelFactor::centre);
    if (centres.count < 2) {
        return centre == factors.end() ? Consequences()
                                       : removeFactor(study, static_cast<size_t>(centre - factors.begin()));
    }
    const Study before = study;
    if (centre == factors.end()) {
        centre = factors.insert(centre, {.name = unusedName("centre", namesOf(factors)), .centre = true});
        if (study.balance) {
            study.balance->push_back({centre->name});
        }
    }
    Numbers weights;
    for (int rank = 0; rank < centres.count; ++rank) {
        weights.push_back(centres.unevenness / (1 + (centres.unevenness - 1) * rank / (centres.count - 1)));
    }
    if (centre->levels.size() != weights.size()) {
        centre->effects = effectsWith(spreadOfEffects(*centre, outcomeKindOf(study)), weights, outcomeKindOf(study));
        centre->levels = centreNames(weights.size());
    }
    centre->weights = weights;
    return movedFactorSets(before, study);
}

bool clashesWithRecruitment(const Population& population) {
    const Names added{centreFactor, regionFactor};
    return centreOf(population) || !inOrderOf(added, factorNames(population)).empty() ||
           !inOrderOf(added, covariateNames(population)).empty();
}

Consequences addRecruitment(Study& study) {
    const Study before = study;
    Consequences consequences;
    constexpr int usualCentres = 20;
    constexpr double usualDuration = 24;
    constexpr double usualVariation = 0.7;
    CentreRecruitment recruitment{.centres = usualCentres, .duration = usualDuration, .rateCv = usualVariation};
    auto* model = std::get_if<ModelPopulation>(&study.population);
    if (const std::optional<size_t> centre = centreOf(study.population); centre && model) {
        const ModelFactor old = model->factors[*centre];
        model->factors.erase(model->factors.begin() + static_cast<std::ptrdiff_t>(*centre));
        renameReferences(study, old.name, centreFactor);
        study.list.levelCodes.erase(centreFactor);
        recruitment.centres = static_cast<int>(old.levels.size());
        recruitment.centreSd = toDigits(spreadOfEffects(old, outcomeKindOf(study)).second, 3);
        consequences.add(StudyPart::Centres,
                         fmt::format("The recruitment now makes the {}. It draws new sizes and effects for them.",
                                     counted(old.levels.size(), "centre")));
    } else if (study.balance) {
        study.balance->push_back({centreFactor});
    }
    if (clashesWithRecruitment(study.population)) {
        throw InputError(
            "recruitment",
            R"(The recruitment adds the factors "centre" and "region". The patients already have a centre, or a variable with one of these names. Remove or rename it first.)");
    }
    if (Timing* timing = timingIn(study.outcome); timing && timing->accrual > 0) {
        recruitment.duration = std::exchange(timing->accrual, 0);
        consequences.add(StudyPart::Outcome, "The accrual period has become the recruitment's planned duration.");
    }
    recruitment.opening = *recruitment.duration / 4;
    study.recruitment = recruitment;
    consequences.add(movedUsesOfVariables(before, study));
    return consequences;
}

Consequences makeRecruitmentEven(Study& study) {
    const Study before = study;
    Consequences consequences;
    const CentreRecruitment recruitment = *study.recruitment;
    auto* model = std::get_if<ModelPopulation>(&study.population);
    if (model && recruitment.centres > 1 && recruitment.centres <= limits::levels && usesCentres(study)) {
        const Numbers weights(static_cast<size_t>(recruitment.centres), 1);
        const Numbers effects =
            study.outcome ? effectsWith({0, recruitment.centreSd}, weights, outcomeKindOf(study)) : Numbers();
        model->factors.push_back({centreFactor, centreNames(weights.size()), weights, effects, true});
        consequences.add(StudyPart::Centres,
                         fmt::format("The {} are now a factor of the patients, with fixed sizes and effects.",
                                     counted(weights.size(), "centre")));
    } else if (recruitment.centreSd > 0) {
        consequences.add(StudyPart::Centres, "The centres' effects on the outcome were removed.");
    }
    if (Timing* timing = timingIn(study.outcome)) {
        timing->accrual = durationOf(recruitment, study.scenarios);
        consequences.add(StudyPart::Outcome,
                         fmt::format("Patients now enter evenly, over an accrual period of {}.", timing->accrual));
    }
    removeRecruitment(study);
    consequences.add(movedUsesOfVariables(before, study));
    return consequences;
}

void removeRecruitment(Study& study) {
    study.recruitment.reset();
    for (const char* factor : {centreFactor, regionFactor}) {
        if (!contains(factorNames(study), factor)) {
            removeReferences(study, factor);
        }
    }
}

} // namespace evenhand
