#include "core/editing/following_changes.h"

#include "core/allocation/catalogue.h"
#include "core/base/problem.h"
#include "core/editing/edits.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"

#include <fmt/format.h>

#include "core/editing/centres.h"
#include <algorithm>
#include <utility>

namespace evenhand {
namespace {

std::string listOrNone(const Names& names) {
    constexpr size_t mostListed = 8;
    if (names.size() > mostListed) {
        return fmt::format("{} and {} more", fmt::join(names.begin(), names.begin() + mostListed, ", "),
                           names.size() - mostListed);
    }
    return names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
}

std::string nowAndBefore(const std::string& subject, const Names& now, const Names& before) {
    return fmt::format("{}: now {} (before: {}).", subject, listOrNone(now), listOrNone(before));
}

/// Returns the population without its centre factor and, unless `withEffects` is set, without the levels' effects.
/// Changes to those are reported separately.
Population patientsAlone(Population population, bool withEffects) {
    if (auto* model = std::get_if<ModelPopulation>(&population)) {
        std::erase_if(model->factors, [](const ModelFactor& factor) { return factor.centre; });
        for (ModelFactor& factor : model->factors) {
            factor.effects.resize(withEffects ? factor.effects.size() : 0);
        }
        for (ModelCovariate& covariate : model->covariates) {
            if (!withEffects) {
                covariate.effect.reset();
            }
        }
    }
    return population;
}

std::optional<ModelFactor> modelCentresOf(const Study& study, bool withEffects) {
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    const std::optional<size_t> centre = centreOf(study.population);
    if (!model || !centre) {
        return std::nullopt;
    }
    ModelFactor factor = model->factors[*centre];
    factor.effects.resize(withEffects ? factor.effects.size() : 0);
    return factor;
}

/// The distinct texts of the scenarios, in their order.
template <typename Describe>
Names scenarioTexts(const Study& study, Describe describe) {
    Names texts;
    for (const Scenario& scenario : study.scenarios) {
        if (const std::string text = describe(scenario); !text.empty() && !contains(texts, text)) {
            texts.push_back(text);
        }
    }
    return texts;
}

class ChangeFinder {
public:
    ChangeFinder(const Study& before, const Study& after)
        : before_(before), after_(after), keepsOutcomeType_(typeOf(before.outcome) == typeOf(after.outcome)) {}

    std::vector<FollowingChange> find() {
        comparePatients();
        compareOutcomes();
        compareScenarios();
        compareLists(StudyPart::ArmNames, "Arms", armNames(after_), armNames(before_));
        compareLists(StudyPart::Ticks, "Ticked factors", after_.tickedFactors, before_.tickedFactors);
        compareDesigns();
        compareAnalyses();
        compareReferences();
        return std::move(changes_);
    }

private:
    /// The first part that differs is the edit itself, and is not reported.
    void note(StudyPart part, const std::string& sentence) {
        named_ = named_.value_or(part);
        if (part != named_) {
            changes_.push_back({part, sentence});
        }
    }

    void compareLists(StudyPart part, const std::string& subject, const Names& now, const Names& before) {
        if (!sameMembers(now, before)) {
            note(part, nowAndBefore(subject, now, before));
        }
    }

    void comparePatients() {
        if (patientsAlone(before_.population, keepsOutcomeType_) !=
            patientsAlone(after_.population, keepsOutcomeType_)) {
            named_ = StudyPart::Patients;
            const Names now = factorNames(after_.population);
            const Names lost = without(factorNames(patientsAlone(before_.population, false)), now);
            if (!lost.empty() && !isSameSource(before_.population, after_.population)) {
                changes_.push_back(
                    {StudyPart::Patients, fmt::format("These patients do not have {}.", listOrNone(lost))});
            }
        }
        if (before_.recruitment != after_.recruitment) {
            compareRecruitment();
            return;
        }
        const std::optional<ModelFactor> old = modelCentresOf(before_, keepsOutcomeType_);
        const std::optional<ModelFactor> centres = modelCentresOf(after_, keepsOutcomeType_);
        if (centres && old != centres) {
            note(StudyPart::Centres,
                 fmt::format("The patients now come from {}.", counted(centres->levels.size(), "centre")));
        } else if (old != centres) {
            const bool isFile = std::holds_alternative<FilePopulation>(after_.population);
            note(StudyPart::Centres,
                 fmt::format("The {} were removed{}.", counted(old->levels.size(), "centre"),
                             isFile ? ", because patients from a file have only that file's columns" : ""));
        }
    }

    void compareRecruitment() {
        note(StudyPart::Centres,
             clashesWithRecruitment(after_.population)
                 ? "The recruitment was removed, because these patients have their own centres or regions."
                 : "The example's centres were removed, because they were not those of your patients.");
        if (const std::optional<ModelFactor> old = modelCentresOf(before_, true); old && after_.recruitment) {
            changes_.push_back(
                {StudyPart::Centres,
                 fmt::format("The recruitment now makes the {}. It draws new sizes and effects for them.",
                             counted(old->levels.size(), "centre"))});
        }
        if (named_ != StudyPart::Centres || after_.recruitment) {
            return;
        }
        if (const std::optional<ModelFactor> kept = modelCentresOf(after_, true)) {
            changes_.push_back({StudyPart::Centres, fmt::format("The {} are now a factor of the patients, with fixed "
                                                                "sizes and effects.",
                                                                counted(kept->levels.size(), "centre"))});
        } else if (before_.recruitment->centreSd > 0) {
            changes_.push_back({StudyPart::Centres, "The centres' effects on the outcome were removed."});
        }
    }

    void compareOutcomes() {
        if (!keepsOutcomeType_) {
            const auto nameOf = [](const Study& study) {
                return study.outcome ? Names{keywords::outcomeType[static_cast<size_t>(study.outcome->type)]} : Names();
            };
            note(StudyPart::Outcome, nowAndBefore("Outcome", nameOf(after_), nameOf(before_)));
            if (before_.stopping && !after_.stopping) {
                changes_.push_back(
                    {StudyPart::Analyses, "The interim looks were removed, because they do not suit the new outcome."});
            }
            if (named_ == StudyPart::Outcome && before_.population != after_.population) {
                changes_.push_back(
                    {StudyPart::Patients, "The effects of the factors' levels were converted to the new scale."});
            }
            return;
        }
        if (before_.outcome == after_.outcome) {
            return;
        }
        Outcome old = *before_.outcome;
        const Outcome& now = *after_.outcome;
        if (after_.recruitment && !before_.recruitment && std::exchange(old.timing.accrual, 0) > 0) {
            note(StudyPart::Outcome, "The accrual period has become the recruitment's planned duration.");
        }
        if (before_.recruitment && !after_.recruitment && now.timing.accrual > 0) {
            old.timing.accrual = now.timing.accrual;
            note(StudyPart::Outcome,
                 fmt::format("Patients now enter evenly, over an accrual period of {}.", now.timing.accrual));
        }
        if (std::exchange(old.timing, now.timing) != now.timing) {
            note(StudyPart::Outcome,
                 "The accrual period and the time of analysis were cleared, because these patients may "
                 "count time in another unit.");
        }
        if (std::exchange(old.effectModel, now.effectModel) != now.effectModel) {
            note(StudyPart::Outcome, now.effectModel == EffectModel::Hazards
                                         ? "The treatment now multiplies the hazard."
                                         : "The treatment now scales the survival times.");
        }
        if (old != now) {
            note(StudyPart::Outcome, std::holds_alternative<FilePopulation>(after_.population)
                                         ? "The control arm's outcomes now come from the file."
                                         : "The control arm's outcomes now come from a model. See Outcome and timing.");
        }
    }

    void compareScenarios() {
        const auto compare = [this](StudyPart part, const std::string& subject, auto describe) {
            const auto textsOf = [&describe](const Study& study) {
                return scenarioTexts(study, [&](const Scenario& scenario) { return describe(study, scenario); });
            };
            compareLists(part, subject, textsOf(after_), textsOf(before_));
        };
        compare(StudyPart::Ratios, "Ratio", [](const Study& study, const Scenario& one) {
            return ratioText(one.ratio.empty() ? Ratio(armNames(study).size(), 1) : one.ratio);
        });
        compare(StudyPart::Sizes, "Sample sizes",
                [](const Study&, const Scenario& one) { return std::to_string(one.n); });
        compare(StudyPart::Effects, "Effect", [](const Study& study, const Scenario& one) {
            return one.effect.empty()
                       ? ""
                       : fmt::format("{} {}", outcomeKindOf(study).effectAbbreviation, fmt::join(one.effect, "/"));
        });
        const auto isKept = [this](const Scenario& old) {
            return old.biases == Biases() || std::ranges::count(after_.scenarios, old.biases, &Scenario::biases) > 0;
        };
        if (!std::ranges::all_of(before_.scenarios, isKept)) {
            note(StudyPart::Biases, "A scenario's selection bias or time trend was removed.");
        }
    }

    /// Returns whether the two lists can be compared item by item.
    template <typename Item>
    bool compareCounts(StudyPart part, const std::string& subject, const std::vector<Item>& now,
                       const std::vector<Item>& old) {
        if (now.size() != old.size()) {
            note(part, nowAndBefore(subject, namesOf(now), namesOf(old)));
        }
        return now.size() == old.size();
    }

    void compareDesigns() {
        if (!compareCounts(StudyPart::Designs, "Designs", after_.designs, before_.designs)) {
            return;
        }
        for (size_t i = 0; i < after_.designs.size(); ++i) {
            const Design& old = before_.designs[i];
            const Design& now = after_.designs[i];
            const std::string subject = inQuotes(now.name);
            if (old.name != now.name) {
                note(StudyPart::Designs, fmt::format("The design {} is now named {}.", inQuotes(old.name), subject));
            }
            if (old.method == now.method) {
                compareLists(StudyPart::Designs, "Covariates of " + subject, now.covariates, old.covariates);
                compareLists(StudyPart::Designs, "Strata of " + subject, now.within, old.within);
            }
            if (named_ == StudyPart::Ratios && old.parameters != now.parameters) {
                note(StudyPart::Designs, fmt::format("The settings of {} were changed to fit the new ratio.", subject));
            }
            if (now.factors.empty() && now.covariates.empty() && !old.factors.empty() &&
                methodOf(now).factorUse == FactorUse::Margins) {
                note(StudyPart::Designs, subject + " has no factor left, so it cannot run. Give it one, or remove it.");
            } else if (!(old.useTicked && now.useTicked) && !sameMembers(old.factors, now.factors)) {
                note(StudyPart::Designs, nowAndBefore("Factors of " + subject, now.factors, old.factors));
            }
        }
    }

    void compareAnalyses() {
        if (!compareCounts(StudyPart::Analyses, "Analyses", after_.analyses, before_.analyses)) {
            return;
        }
        for (size_t i = 0; i < after_.analyses.size(); ++i) {
            const Analysis& old = before_.analyses[i];
            const Analysis& now = after_.analyses[i];
            if (old.name != now.name || old.test != now.test) {
                note(StudyPart::Analyses, fmt::format("{} has become {}.", inQuotes(old.name), inQuotes(now.name)));
            }
            if (old.margin && !now.margin && (old.test != now.test || !keepsOutcomeType_)) {
                changes_.push_back(
                    {StudyPart::Analyses,
                     fmt::format("The margin of {} was removed, because it does not suit the new test or outcome.",
                                 inQuotes(now.name))});
            }
            const Names oldFactors = ownFactorsOf(old, now.useTicked);
            const Names factors = ownFactorsOf(now, old.useTicked);
            if (sameMembers(factors, oldFactors)) {
                continue;
            }
            const std::string sentence = nowAndBefore("Factors of " + inQuotes(now.name), factors, oldFactors);
            if (named_ == StudyPart::Analyses && old.test != now.test) {
                changes_.push_back({StudyPart::Analyses, sentence}); // The new test cannot take them all.
            } else {
                note(StudyPart::Analyses, sentence);
            }
        }
    }

    /// Returns the strata and covariates, except the list that takes the ticked factors both before and after the edit.
    static Names ownFactorsOf(Analysis analysis, bool otherFollowsTicks) {
        if (analysis.useTicked && otherFollowsTicks) {
            tickedListOf(analysis).clear();
        }
        return variablesOf(analysis);
    }

    void compareReferences() {
        if (before_.balance != after_.balance) {
            const auto setsOf = [](const Study& study) {
                Names sets;
                for (const Names& set : balanceSets(study)) {
                    sets.push_back(fmt::to_string(fmt::join(set, "+")));
                }
                return sets;
            };
            note(StudyPart::FactorSets, nowAndBefore("Factor sets for imbalance", setsOf(after_), setsOf(before_)));
        }
        if (losesName(before_.realTrial.design, after_.realTrial.design) ||
            before_.realTrial.ratio != after_.realTrial.ratio) {
            note(StudyPart::RealTrial,
                 "The real trial's design or ratio was cleared. State it again on the Analyze page.");
        }
        if (losesName(before_.reference, after_.reference) || namesInSearches(after_) < namesInSearches(before_)) {
            note(StudyPart::Searches,
                 "A search or the reference design named something that has gone, and now takes the usual choice.");
        }
        if (before_.list != after_.list) {
            note(StudyPart::List, "The codes of the randomization list changed with the factors.");
        }
        if (before_.title != after_.title) {
            note(StudyPart::Title, "The example's title, description and unit of time were removed, because they "
                                   "described other patients.");
        }
    }

    static bool losesName(const std::string& old, const std::string& now) { return now.empty() && !old.empty(); }

    /// How many scenarios and analyses the searches name.
    static size_t namesInSearches(const Study& study) {
        Names names;
        if (study.sweep) {
            names.insert(names.end(), {study.sweep->scenario, study.sweep->measure.analysis});
        }
        if (study.powerGoal) {
            names.push_back(study.powerGoal->scenario);
        }
        if (study.designSearch) {
            names.push_back(study.designSearch->scenario);
            for (const Criterion& criterion : study.designSearch->criteria) {
                names.push_back(criterion.measure.analysis);
            }
        }
        return without(names, {""}).size();
    }

    const Study& before_;
    const Study& after_;
    bool keepsOutcomeType_;
    std::optional<StudyPart> named_;
    std::vector<FollowingChange> changes_;
};

} // namespace

std::vector<FollowingChange> followingChanges(const Study& before, const Study& after) {
    return ChangeFinder(before, after).find();
}

} // namespace evenhand
