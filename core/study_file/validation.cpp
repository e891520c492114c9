#include "core/study_file/validation.h"

#include "core/allocation/catalogue.h"
#include "core/base/checker.h"
#include "core/base/limits.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "core/study_file/analysis_validation.h"
#include "core/study_file/cluster_validation.h"
#include "core/study_file/key_access.h"

#include <cmath>

namespace evenhand {
namespace {

class StudyChecker : public Checker {
public:
    StudyChecker(const Study& study, bool ignoresRecruitment)
        : study_(study), ignoresRecruitment_(ignoresRecruitment), factors_(factorNames(study)),
          covariates_(covariateNames(study.population)), arms_(armNames(study).size()),
          outOfRange_(valuesOutOfRange(study)) {}

    void checkAll(Purpose purpose) {
        problems = validatePatients(study_);
        checkRanges("trials");
        if (!checkArms() || !checkListLengths()) {
            return;
        }
        if (purpose == Purpose::Audit) {
            checkAudit();
            return;
        }
        checkEach(study_.analyses, "analyses", &StudyChecker::checkAnalysis);
        if (purpose == Purpose::AnalyzeRealTrial) {
            checkRealTrial();
            return;
        }
        checkCanSimulate();
        if (study_.clusters) {
            checkSimulatedClusters(*this, study_);
        }
        checkFactorSet(study_.tickedFactors, "ticked_factors");
        checkSimulatedAnalyses(*this, study_);
        checkEach(study_.scenarios, "scenarios", &StudyChecker::checkScenario);
        checkEach(study_.designs, "designs", &StudyChecker::checkDesign);
        if (study_.balance) {
            checkBalance(*study_.balance);
        }
        checkLooks();
        const Names designs = namesOf(study_.designs);
        for (const auto& [name, place] :
             {std::pair(study_.reference, "reference"), std::pair(study_.chosenDesign, "chosen_design")}) {
            require(name.empty() || contains(designs, name), place,
                    fmt::format("There is no design {}. {}", inQuotes(name), suggestion(name, designs)));
        }
        checkHiddenCovariates();
        checkOtherRanges();
    }

private:
    bool checkRanges(const std::string& place) { return addThoseWithin(outOfRange_, place); }

    bool isInRange(const std::string& place) const {
        return std::ranges::count(outOfRange_, place, &Problem::place) == 0;
    }

    /// Reports the values that are out of range in the keys that no other check covers.
    void checkOtherRanges() {
        const Names covered{"population", "recruitment", "outcome",    "trials",  "scenarios",
                            "designs",    "analyses",    "real_trial", "clusters"};
        for (const Problem& problem : outOfRange_) {
            if (std::ranges::none_of(covered,
                                     [&](const std::string& place) { return liesWithin(problem.place, place); })) {
                problems.push_back(problem);
            }
        }
    }

    template <typename Item>
    void checkEach(const std::vector<Item>& items, std::string_view list,
                   void (StudyChecker::*checkOne)(const Item&, const std::string&)) {
        wellNamed(namesOf(items), list);
        for (size_t i = 0; i < items.size(); ++i) {
            (this->*checkOne)(items[i], placeOf(list, i));
        }
    }

    bool checkArms() {
        return require(arms_ > 1, "arms", "A trial needs at least two arms. Add one.") &&
               atMost(arms_, limits::arms, "arms", "arms") && distinct(study_.arms, "arms");
    }

    bool checkListLengths() {
        return atMost(study_.scenarios.size(), limits::listLength, "scenarios", "scenarios") &&
               atMost(study_.designs.size(), limits::listLength, "designs", "designs") &&
               atMost(study_.analyses.size(), limits::listLength, "analyses", "analyses") &&
               atMost(balanceSets(study_).size(), limits::listLength, "balance", "factor sets");
    }

    void checkCanSimulate() {
        require(!study_.scenarios.empty(), "scenarios", "There is no scenario. Give at least one sample size.");
        require(!study_.designs.empty(), "designs", "There is no design to simulate. Add one.");
        const auto* file = std::get_if<FilePopulation>(&study_.population);
        require(!file || file->patient.empty(), "population.patient",
                "Repeated measures can be analyzed but not simulated. Keep one row per patient.");
        const bool byCentre = std::ranges::any_of(
            study_.scenarios, [](const Scenario& one) { return one.biases.recruiter == Recruiter::Centre; });
        checkCentreExists(byCentre, "scenarios[0].recruiter");
    }

    void checkCentreExists(bool needed, const std::string& place) {
        require(!needed || centreOf(study_), place,
                "This recruiter sees only their own centre, and the patients have none. Add centres, or choose another "
                "recruiter.");
    }

    void checkTreatment(const FilePopulation& file) {
        require(file.treatment && file.treatment->arms.size() == arms_, "population.treatment",
                fmt::format("Name the treatment column and its {} arms, control first.", arms_));
    }

    void checkAudit() {
        const auto* file = std::get_if<FilePopulation>(&study_.population);
        if (!study_.realTrial.log && !file) {
            problems = {{"real_trial.log", "There is no allocation log to audit. Name one with --data."}};
            return;
        }
        if (!study_.realTrial.log) {
            checkTreatment(*file);
        }
        if (require(!study_.realTrial.design.empty(), "real_trial.design",
                    "Name the design that the trial should follow: under Randomized by, or with --design.")) {
            checkDesignOfRealTrial();
        }
    }

    void checkDesignOfRealTrial() {
        const RealTrial& trial = study_.realTrial;
        checkRanges("real_trial");
        checkRatio(trial.ratio, "real_trial.ratio");
        for (size_t i = 0; trial.ratio.empty() && i < study_.scenarios.size(); ++i) {
            const std::string place = placeOf("scenarios", i) + ".ratio";
            checkRatio(study_.scenarios[i].ratio, place);
            checkRanges(place);
        }
        const Names designs = namesOf(study_.designs);
        require(trial.design.empty() || contains(designs, trial.design), "real_trial.design",
                fmt::format("There is no design {}. {}", inQuotes(trial.design), suggestion(trial.design, designs)));
        for (size_t i = 0; i < designs.size(); ++i) {
            if (trial.design.empty() || trial.design == designs[i]) {
                checkDesign(study_.designs[i], placeOf("designs", i));
            }
        }
    }

    void checkRealTrial() {
        const auto* file = std::get_if<FilePopulation>(&study_.population);
        if (study_.clusters && statesOutcome(study_) && !(file && file->treatment)) {
            problems = {{"population",
                         "This trial has no outcomes yet. When it has, load its patients from a file, with "
                         "each one's cluster, arm and outcome."}};
            return;
        }
        if (!file) {
            problems = {{"population.file", "There is no real trial to analyze. Load its data file, or an allocation "
                                            "log to audit."}};
            return;
        }
        checkTreatment(*file);
        require(!study_.clusters || !study_.clusters->column.empty(), "clusters.column",
                "Name the column that gives each patient's cluster.");
        require(!study_.analyses.empty(), "analyses",
                "There is no analysis to apply. Add one. An audit of the allocation needs none.");
        checkCentreExists(study_.realTrial.recruiter == Recruiter::Centre, "real_trial.recruiter");
        checkDesignOfRealTrial();
        for (size_t i = 0; i < study_.analyses.size(); ++i) {
            const Analysis& analysis = study_.analyses[i];
            const bool plain = std::ranges::all_of(analysis.covariates, [this](const std::string& one) {
                return contains(factors_, one) || contains(covariates_, one);
            });
            require(!analysis.rerandomizations || !study_.designs.empty(), "designs",
                    "A re-randomization test needs the design that the trial used. Add it.");
            require(file->patient.empty() || (testKindOf(analysis).takesRepeatedMeasures && plain && arms_ == 2),
                    placeOf("analyses", i) + ".test",
                    "With several rows per patient, use residual ranks on two arms, with only factors as covariates.");
        }
    }

    bool checkRatio(const Ratio& ratio, const std::string& place) {
        return require(ratio.empty() || ratio.size() == arms_, place,
                       fmt::format("The ratio has {} for {} arms. Give one per arm, control first.",
                                   counted(ratio.size(), "number"), arms_));
    }

    void checkBiases(const Scenario& scenario, const std::string& place) {
        const Biases& biases = scenario.biases;
        if (biases.stepFrom) {
            require(biases.trendShape == TrendShape::Step, place + ".trend.from",
                    "Only a step has a first patient. Remove it, or make the trend a step.");
        }
        require(study_.outcome || !biases.any(), place + ".selection_bias",
                "The study has no outcome for a bias or trend to act on. Add an outcome.");
    }

    void reportUnknown(const std::string& name, const char* what, const Names& known, const std::string& place) {
        const bool isOfRecruitment = ignoresRecruitment_ && (name == centreFactor || name == regionFactor);
        const std::string remedy =
            isOfRecruitment
                ? "The recruitment adds it only to simulated trials. For a real trial, name a column of the file."
                : suggestion(name, known);
        problems.push_back({place, fmt::format("The patients have no {} {}. {}", what, inQuotes(name), remedy)});
    }

    bool checkFactorSet(const Names& set, const std::string& place) {
        return distinct(set, place) && std::ranges::all_of(set, [&](const std::string& factor) {
                   if (contains(covariates_, factor) && !contains(factors_, factor)) {
                       return require(false, place,
                                      fmt::format("{} is a numeric covariate, and a factor is needed here. Cut it into "
                                                  "groups, and name that factor.",
                                                  inQuotes(factor)));
                   }
                   if (!contains(factors_, factor)) {
                       reportUnknown(factor, "factor", factors_, place);
                   }
                   return contains(factors_, factor);
               });
    }

    void checkScenario(const Scenario& scenario, const std::string& place) {
        checkRanges(place);
        const bool goodSize = isInRange(place + ".n");
        const bool goodRatio = checkRatio(scenario.ratio, place + ".ratio") && isInRange(place + ".ratio");
        const OutcomeKind& kind = outcomeKindOf(study_);
        checkBiases(scenario, place);
        if (goodSize && goodRatio) {
            settings_.push_back({ratioOf(study_, scenario), scenario.n});
        }
        if (!study_.outcome) {
            require(scenario.effect.empty(), place + ".effect",
                    "The study has no outcome for an effect to act on. Add an outcome, or remove the effect.");
        } else {
            require(scenario.effect.size() == 1 || scenario.effect.size() == arms_ - 1, place + ".effect",
                    fmt::format("Give one {}, or one per experimental arm. {} means no effect.", kind.effectName,
                                kind.noEffect()));
        }
    }

    void checkParameter(const Parameter& parameter, const ParameterValue& value, const std::string& place) {
        if (parameter.kind == ParameterKind::Choice) {
            return;
        }
        const Numbers numbers = parameter.isList() ? std::get<Numbers>(value) : Numbers{std::get<double>(value)};
        if (atMost(numbers.size(), limits::listLength, place, "numbers") &&
            allWithin(numbers, parameter.lowest, parameter.highest, place, parameter.label) && parameter.isWhole()) {
            require(std::ranges::all_of(numbers, [](double number) { return number == std::floor(number); }), place,
                    parameter.label + " must be a whole number.");
        }
    }

    void checkCovariatesOf(const Design& design, const std::string& place) {
        if (require(methodOf(design).takesCovariates || design.covariates.empty(), place,
                    "This method balances no numeric covariates. Cut them into factors, or use minimal sufficient "
                    "balance.") &&
            distinct(design.covariates, place)) {
            for (const std::string& name : without(design.covariates, covariates_)) {
                const std::string remedy = contains(factors_, name) ? R"(It is a factor, so list it under "factors".)"
                                                                    : suggestion(name, covariates_);
                problems.push_back(
                    {place, fmt::format("The patients have no numeric covariate {}. {}", inQuotes(name), remedy)});
            }
        }
    }

    void checkDesign(const Design& design, const std::string& place) {
        checkRanges(place);
        const size_t before = problems.size();
        const Method& method = methodOf(design);
        checkFactorSet(design.factors, place + ".factors");
        checkFactorSet(design.within, place + ".within");
        require(design.within.empty() || !method.needsN(), place + ".within",
                "This method needs its number of patients in advance, and a stratum's is not known. Remove \"within\", "
                "or use permuted blocks.");
        checkCovariatesOf(design, place + ".covariates");
        checkMeanLimits(*this, design, place + ".limits");
        const Parameters parameters = parametersOf(design);
        for (const Parameter& parameter : method.parameters) {
            checkParameter(parameter, parameters.at(parameter.key), place + "." + parameter.key);
        }
        for (size_t i = 0; i < settings_.size() && problems.size() == before; ++i) {
            if (const auto problem = refusalOf(method, setupOf(design, settings_[i], factors_, covariates_))) {
                problems.push_back({place + "." + problem->place, problem->message});
            }
        }
    }

    void checkAnalysis(const Analysis& analysis, const std::string& place) {
        const TestKind& test = testKindOf(analysis);
        if (const auto refusal = refusalIn(study_, test)) {
            problems.push_back({place + ".test", *refusal});
        }
        if (require(test.takesStrata || analysis.strata.empty(), place + ".strata",
                    test.takesCovariates ? "This test takes no strata. Adjust for these factors instead."
                                         : "This test takes no strata. Use the linear model, or the rank test.")) {
            checkFactorSet(analysis.strata, place + ".strata");
        }
        if (require(test.takesCovariates || analysis.covariates.empty(), place + ".covariates",
                    fmt::format(R"(This test takes no covariates. Use "{}" or another test that adjusts.)",
                                entryOf(testKinds(), outcomeKindOf(study_).tests.model).name)) &&
            distinct(analysis.covariates, place + ".covariates")) {
            Names variables = factors_;
            variables.insert(variables.end(), covariates_.begin(), covariates_.end());
            for (const std::string& name :
                 without(without(analysis.covariates, variables), keywords::sequenceCovariate)) {
                reportUnknown(name, covariates_.empty() ? "factor" : "factor or covariate", variables,
                              place + ".covariates");
            }
        }
        if (test.needsCluster && !analysis.cluster.empty() && !study_.clusters) {
            checkFactorSet({analysis.cluster}, place + ".cluster");
        }
        checkTestOptions(*this, study_, analysis, place);
        checkRanges(place);
    }

    void checkBalance(const std::vector<Names>& sets) {
        for (size_t i = 0; i < sets.size(); ++i) {
            const std::string place = placeOf("balance", i);
            if (require(!sets[i].empty(), place, "This set has no factors. Give it one, or remove it.") &&
                checkFactorSet(sets[i], place)) {
                require(&*std::ranges::find(sets, sets[i]) == &sets[i], place, "This set is listed twice. Keep one.");
            }
        }
    }

    void checkLooks() {
        Names names;
        for (const double look : study_.looks) {
            require(look > 0 && look <= limits::patients && (look < 1 || look == std::floor(look)), "looks",
                    fmt::format("A look at {} is not possible. Give a number of patients, or a share of them below 1.",
                                look));
            names.push_back(lookName(look));
        }
        atMost(names.size(), limits::listLength, "looks", "looks");
        distinct(names, "looks");
    }

    void checkHiddenCovariates() {
        Names names;
        for (const Stream stream : study_.hiddenCovariates.streams) {
            names.push_back(keywords::stream[static_cast<size_t>(stream)]);
        }
        distinct(names, "hidden_covariates.streams");
    }

    const Study& study_;
    bool ignoresRecruitment_;
    Names factors_;
    Names covariates_;
    size_t arms_;
    Problems outOfRange_;
    std::vector<TrialSetting> settings_; ///< Of the scenarios whose size and ratio are valid.
};

} // namespace

Problems validate(const Study& study, Purpose purpose) {
    Study checked = study;
    if (purpose == Purpose::AnalyzeRealTrial || (purpose == Purpose::Audit && !study.realTrial.log)) {
        checked.recruitment.reset(); // A real trial's centres are a column of its file.
    }
    StudyChecker checker(checked, checked.recruitment != study.recruitment);
    checker.checkAll(purpose);
    return checker.problems;
}

} // namespace evenhand
