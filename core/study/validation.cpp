#include "core/study/validation.h"

#include "core/allocation/catalogue.h"
#include "core/inference/catalogue.h"
#include "core/study/checker.h"
#include "core/study/keywords.h"
#include "core/study/limits.h"

#include <cmath>

namespace evenhand {
namespace {

class StudyChecker : public Checker {
public:
    explicit StudyChecker(const Study& study)
        : study_(study), factors_(factorNames(study.population)), arms_(armNames(study).size()) {}

    void checkAll(Purpose purpose) {
        problems = validatePatients(study_.population, study_.outcome);
        within(study_.trials, 1, limits::trials, "trials", "The number of trials");
        if (!checkArms() || !checkListLengths()) {
            return;
        }
        purpose == Purpose::Simulate ? checkCanSimulate() : checkCanAnalyze();
        checkFactorSet(study_.tickedFactors, "ticked_factors");
        checkEach(study_.scenarios, "scenarios", &StudyChecker::checkScenario);
        checkEach(study_.designs, "designs", &StudyChecker::checkDesign);
        checkEach(study_.analyses, "analyses", &StudyChecker::checkAnalysis);
        if (study_.balance) {
            checkBalance(*study_.balance);
        }
        checkLooks();
        checkHiddenCovariates();
    }

private:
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
    }

    void checkCanAnalyze() {
        const auto* file = std::get_if<FilePopulation>(&study_.population);
        if (require(file != nullptr, "population.file", "There is no real trial to analyze. Name its data file.")) {
            require(file->treatment && file->treatment->arms.size() == 2, "population.treatment",
                    "Name the treatment column and the two arms to compare, control first.");
        }
        require(!study_.analyses.empty(), "analyses", "There is no analysis to apply. Add one.");
        const bool rerandomizes =
            std::ranges::any_of(study_.analyses, [](const Analysis& one) { return one.rerandomizations.has_value(); });
        require(!rerandomizes || !study_.designs.empty(), "designs",
                "A re-randomization test needs the design that the trial used. Add it.");
    }

    bool checkFactorSet(const Names& set, const std::string& place) {
        return distinct(set, place) && std::ranges::all_of(set, [&](const std::string& factor) {
                   return contains(factors_, factor) ||
                          require(false, place,
                                  fmt::format("The patients have no factor {}. {}", inQuotes(factor),
                                              suggestion(factor, factors_)));
               });
    }

    void checkScenario(const Scenario& scenario, const std::string& place) {
        const bool goodSize = within(scenario.n, 2, limits::patients, place + ".n", "A sample size");
        const Numbers parts(scenario.ratio.begin(), scenario.ratio.end());
        const bool goodRatio = require(parts.empty() || parts.size() == arms_, place + ".ratio",
                                       fmt::format("The ratio has {} for {} arms. Give one per arm, control first.",
                                                   counted(parts.size(), "number"), arms_)) &&
                               allWithin(parts, 1, limits::ratioPart, place + ".ratio", "Each part of the ratio");
        if (goodSize && goodRatio) {
            settings_.push_back({ratioOf(study_, scenario), scenario.n});
        }
        if (!study_.outcome) {
            require(scenario.effect.empty(), place + ".effect",
                    "The study has no outcome for an effect to act on. Add an outcome, or remove the effect.");
        } else if (require(scenario.effect.size() == 1 || scenario.effect.size() == arms_ - 1, place + ".effect",
                           "Give one hazard ratio, or one per experimental arm. 1 means no effect.")) {
            allWithin(scenario.effect, 0.001, 1000, place + ".effect", "A hazard ratio");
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

    void checkDesign(const Design& design, const std::string& place) {
        within(design.marker, 0, 9999, place + ".marker", "The marker");
        const size_t before = problems.size();
        const Method& method = methodOf(design);
        checkFactorSet(design.factors, place + ".factors");
        const Parameters parameters = parametersOf(design);
        for (const Parameter& parameter : method.parameters) {
            checkParameter(parameter, parameters.at(parameter.key), place + "." + parameter.key);
        }
        for (size_t i = 0; i < settings_.size() && problems.size() == before; ++i) {
            if (const auto problem = refusalOf(method, setupOf(design, settings_[i], factors_))) {
                problems.push_back({place + "." + problem->place, problem->message});
            }
        }
    }

    void checkAnalysis(const Analysis& analysis, const std::string& place) {
        const TestKind& test = testKindOf(analysis);
        require(study_.outcome.has_value(), place + ".test",
                "The study has no outcome to analyze. Add an outcome, or remove this analysis.");
        require(arms_ == 2, place + ".test",
                fmt::format("This test compares two arms, and the study has {}. Keep two arms, or remove the analyses.",
                            arms_));
        checkFactorSet(analysis.strata, place + ".strata");
        if (require(test.takesCovariates || analysis.covariates.empty(), place + ".covariates",
                    "This test takes no covariates. Stratify on them, or use the Cox model.")) {
            checkFactorSet(analysis.covariates, place + ".covariates");
        }
        require(test.takesTies || analysis.ties == Ties::Efron, place + ".ties",
                "Only the Cox model has a choice of tie rule. Remove it.");
        require(analysis.alpha > 0 && analysis.alpha < 0.5, place + ".alpha",
                fmt::format("Alpha must be above 0 and below 0.5, not {}. For 5%, write 0.05.", analysis.alpha));
        within(analysis.sides, 1, 2, place + ".sides", "The number of sides");
        if (analysis.rerandomizations) {
            within(*analysis.rerandomizations, 1, limits::rerandomizations, place + ".rerandomizations",
                   "The number of re-randomizations");
        }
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
        within(study_.hiddenCovariates.gap, 0, 1000, "hidden_covariates.gap", "The gap");
    }

    const Study& study_;
    Names factors_;
    size_t arms_;
    std::vector<TrialSetting> settings_; ///< Of the scenarios that are sound.
};

} // namespace

Problems validate(const Study& study, Purpose purpose) {
    StudyChecker checker(study);
    checker.checkAll(purpose);
    return checker.problems;
}

} // namespace evenhand
