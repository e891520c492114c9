#include "core/allocation/catalogue.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/factor_edits.h"
#include "core/editing/scenario_grid.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"

#include <QRegularExpression>

#include "core/editing/moved_parts.h"
#include "core/editing/outcome_edits.h"
#include "core/study_file/validation.h"
#include <algorithm>
#include <tuple>

#include <fmt/format.h>

namespace evenhand {
namespace {

Names factorsButCentre(const Population& population) {
    Names names = factorNames(population);
    if (const std::optional<size_t> centre = centreOf(population)) {
        names.erase(names.begin() + static_cast<std::ptrdiff_t>(*centre));
    }
    return names;
}

/// Whether the name describes factors, as "M5" or "Blocks by age" do, and so would mislead once they have gone.
bool namesItsFactors(const std::string& name, const Names& factors) {
    static const QRegularExpression numberedInSeries(R"(^[A-Z]+\d+$)");
    const QString text = QString::fromStdString(name);
    return text.contains(numberedInSeries) || std::ranges::any_of(factors, [&text](const std::string& factor) {
               const QString word = QRegularExpression::escape(QString::fromStdString(factor));
               return text.contains(
                   QRegularExpression("\\b" + word + "\\b", QRegularExpression::CaseInsensitiveOption));
           });
}

/// A design that loses all its factors, or the covariates that were its only variables, follows the ticked ones.
void moveDesignsToFactors(Study& study, const Names& lost) {
    for (size_t index = 0; index < study.designs.size(); ++index) {
        Design& design = study.designs[index];
        design.within = without(design.within, lost);
        const bool hadCovariates = !design.covariates.empty();
        design.covariates = without(design.covariates, lost);
        const Names kept = without(design.factors, lost);
        const bool lostItsOnlyVariables = hadCovariates && design.covariates.empty() && kept.empty();
        if (kept == design.factors && !lostItsOnlyVariables) {
            continue;
        }
        if (!design.useTicked && namesItsFactors(design.name, without(design.factors, kept))) {
            renameDesign(study, index, unusedName(methodOf(design).name, namesOf(study.designs)));
        }
        design.useTicked = design.useTicked || kept.empty();
        setFactors(design, kept);
    }
}

/// An analysis that adjusted for every prognostic factor, and has lost one, adjusts for all the new ones.
void moveAnalysesToFactors(Study& study, const Population& before, const Names& lost) {
    const Names prognostic = factorsButCentre(before);
    for (Analysis& analysis : study.analyses) {
        const Analysis old = analysis;
        analysis.strata = without(old.strata, lost);
        analysis.covariates = without(old.covariates, lost);
        if (analysis == old || old.useTicked) {
            continue;
        }
        if (without(prognostic, old.covariates).empty() && without(prognostic, lost) != prognostic) {
            const Names added =
                without(without(factorsButCentre(study.population), analysis.covariates), analysis.strata);
            analysis.covariates.insert(analysis.covariates.end(), added.begin(), added.end());
        }
        const bool hadFactors = !(testKindOf(old).takesCovariates ? old.covariates : old.strata).empty();
        analysis.useTicked = hadFactors && tickedListOf(analysis).empty();
        if (namesItsFactors(old.name, lost)) {
            const char* suffix = analysis.useTicked || usesFactors(analysis) ? " with factors" : "";
            analysis.name = unusedName(testKindOf(analysis).name + suffix, namesOf(study.analyses));
        }
    }
}

/// A ticked factor that has gone is replaced by one of the new ones, so that the designs still balance on something.
void moveTicksToFactors(Study& study, const Names& before, bool startsTicking) {
    constexpr size_t usualTicks = 2;
    const size_t wanted = study.tickedFactors.empty() && startsTicking ? usualTicks : study.tickedFactors.size();
    Names ticked = inOrderOf(factorNames(study), study.tickedFactors);
    for (const std::string& candidate : without(factorsButCentre(study.population), before)) {
        if (ticked.size() < wanted) {
            ticked.push_back(candidate);
        }
    }
    std::ignore = tickFactors(study, ticked);
}

/// A real trial with another treatment column replaces the study's arms. Any other population keeps them.
void moveToArms(Study& study, const Population& before, const Names& arms) {
    if (!bringsNewArms(before, study.population)) {
        if (armNames(study).size() != arms.size()) {
            study.arms = arms;
        }
        return;
    }
    const size_t count = std::get<FilePopulation>(study.population).treatment->arms.size();
    if (count != arms.size()) {
        study.arms = arms;
        std::ignore = setRatios(study, {Ratio(count, 1)});
        study.realTrial.ratio.clear();
    }
    study.arms.clear();
}

bool isTitleOfExample(const std::string& title) {
    return std::ranges::any_of(exampleNames(),
                               [&title](const std::string& name) { return loadExample(name).title == title; });
}

Centres modelCentresOf(const Study& study) {
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    return model ? centresOf(*model) : Centres();
}

/// The factors and the centres that came or went with the patients.
Consequences movedFactors(const Study& before, const Study& after) {
    Consequences moved;
    const bool hadModel = std::holds_alternative<ModelPopulation>(before.population);
    const Names old = hadModel ? factorsButCentre(before.population) : factorNames(before.population);
    const Names lost = without(old, factorNames(after.population));
    if (!lost.empty() && !isSameSource(before.population, after.population)) {
        moved.add(StudyPart::Patients, fmt::format("These patients do not have {}.", listOrNone(lost)));
    }
    const Centres oldCentres = modelCentresOf(before);
    const Centres centres = modelCentresOf(after);
    if (centres != oldCentres && centres.count > 0) {
        moved.add(StudyPart::Centres,
                  fmt::format("The patients now come from {}.", counted(static_cast<size_t>(centres.count), "centre")));
    } else if (centres != oldCentres) {
        const bool isFile = std::holds_alternative<FilePopulation>(after.population);
        moved.add(StudyPart::Centres,
                  fmt::format("The {} were removed{}.", counted(static_cast<size_t>(oldCentres.count), "centre"),
                              isFile ? ", because patients from a file have only that file's columns" : ""));
    }
    return moved;
}

/// An example's words and centres described its own patients.
Consequences leaveExample(Study& study) {
    Consequences consequences;
    study.title.clear();
    study.description.clear();
    study.timeUnit.clear();
    consequences.add(StudyPart::Title, "The example's title, description and unit of time were removed, because they "
                                       "described other patients.");
    if (study.recruitment && std::holds_alternative<FilePopulation>(study.population)) {
        // The centres stay if a design has nothing else to balance.
        Study reduced = study;
        removeRecruitment(reduced);
        if (validate(reduced).empty()) {
            study = reduced;
            consequences.add(StudyPart::Centres,
                             "The example's centres were removed, because they were not those of your patients.");
        }
    }
    return consequences;
}

} // namespace

Consequences changePatients(Study& study, Population population, std::optional<Outcome> outcome) {
    const Study before = study;
    const Names oldFactors = factorNames(before.population);
    study.population = std::move(population);
    if (study.clusters && statesOutcome(study) && statesOutcome(before) && !outcome) {
        outcome = before.outcome; // A list of clusters has no outcomes, so the stated ones stay.
    }
    Consequences consequences = movedFactors(before, study);
    if (study.recruitment && clashesWithRecruitment(study.population)) {
        study.recruitment.reset();
        consequences.add(StudyPart::Centres,
                         "The recruitment was removed, because these patients have their own centres or regions.");
    }
    Names lost = without(factorNames(before), factorNames(study));
    std::ranges::copy(without(covariateNames(before.population), covariateNames(study.population)),
                      std::back_inserter(lost));
    const Consequences ofOutcome = adoptOutcome(study, std::move(outcome));
    consequences.add(movedOutcome(before, study));
    consequences.add(ofOutcome);
    moveToArms(study, before.population, armNames(before));
    if (std::holds_alternative<FilePopulation>(study.population) && factorNames(study).empty()) {
        // These designs are invalid without factors, and would block the analysis of the file.
        // A model population keeps them, because the user can add factors to it.
        std::erase_if(study.designs, [&study](const Design& design) {
            return methodOf(design).factorUse == FactorUse::Margins &&
                   inOrderOf(design.covariates, covariateNames(study.population)).empty();
        });
    }
    moveDesignsToFactors(study, lost);
    moveAnalysesToFactors(study, before.population, lost);
    forgetFactors(study, lost);
    if (study.clusters && before.clusters->prognostic != study.clusters->prognostic) {
        consequences.addIfChanged(StudyPart::Patients, "Prognostic variables", study.clusters->prognostic,
                                  before.clusters->prognostic);
    }
    const auto followers = [](const Study& one) {
        return std::ranges::count_if(one.designs, &Design::useTicked) +
               std::ranges::count_if(one.analyses, &Analysis::useTicked);
    };
    moveTicksToFactors(study, oldFactors, oldFactors.empty() || followers(study) > followers(before));
    if (!contains(namesOf(study.designs), study.realTrial.design)) {
        study.realTrial.design.clear();
    }
    if (study.clusters && statesOutcome(before) && !statesOutcome(study)) { // The planned trial has been run.
        study.realTrial.design = study.realTrial.design.empty() ? study.chosenDesign : study.realTrial.design;
        consequences.add(StudyPart::Outcome, "This changes the plan. If you have not saved it, undo this and save it.");
    }
    Consequences ofExample;
    if (!isSameSource(before.population, study.population) && !lost.empty()) {
        // The real trial's design and ratio described the previous patients.
        study.realTrial.design.clear();
        study.realTrial.ratio.clear();
        if (isTitleOfExample(study.title)) {
            ofExample = leaveExample(study);
        }
    }
    consequences.add(movedRatios(before, study));
    consequences.add(movedEffects(before, study));
    consequences.addIfChanged(StudyPart::ArmNames, "Arms", armNames(study), armNames(before));
    consequences.add(movedUsesOfVariables(before, study));
    consequences.add(movedRealTrial(before, study));
    consequences.add(ofExample);
    return consequences;
}

Consequences adoptPatientsOf(Study& study, const Study& example) {
    if (study.clusters || example.clusters) {
        throw InputError("population", "Only trials that randomize patients can share their patients.");
    }
    if (const auto* file = std::get_if<FilePopulation>(&example.population)) {
        return changePatients(study, *file, outcomeForFile(study, *file, listedKindOf(example.outcome)));
    }
    auto model = std::get<ModelPopulation>(example.population);
    const auto* present = std::get_if<ModelPopulation>(&study.population);
    const std::optional<Outcome> outcome = present || !study.outcome ? study.outcome : outcomeForModel(study, example);
    rescaleLevelEffects(model, example.outcome, outcome);
    if (study.recruitment) {
        std::erase_if(model.factors, [](const ModelFactor& factor) { return factor.centre; });
    }
    if (!present) {
        return changePatients(study, model, outcome);
    }
    if (const std::optional<size_t> centre = centreOf(study.population)) {
        const ModelFactor& own = present->factors[*centre];
        std::erase_if(model.factors,
                      [&own](const ModelFactor& factor) { return factor.centre || factor.name == own.name; });
        model.factors.push_back(own);
    }
    return changePatients(study, model, study.outcome);
}

bool bringsNewArms(const Population& before, const Population& now) {
    const auto* old = std::get_if<FilePopulation>(&before);
    const auto* file = std::get_if<FilePopulation>(&now);
    return file && file->treatment && file->treatment->arms.size() > 1 && (!old || old->treatment != file->treatment);
}

} // namespace evenhand
