#include "core/advice/advice.h"
#include "core/allocation/catalogue.h"
#include "core/allocation/minimizer.h"
#include "core/allocation/traits.h"
#include "core/editing/edits.h"
#include "core/editing/scenario_grid.h"
#include "core/outcome/catalogue.h"

#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

const char* const eortc = "EORTC 2015";
constexpr double eventsPerStratum = 5;
/// The source gives no number for a rare level.
constexpr double rareBelowPatientsPerArm = 5;

/// Formats a number below 10 with two significant digits, and a larger one as a whole number.
std::string about(double number) {
    return number < 10 ? fmt::format("{:.2g}", number) : fmt::format("{:.0f}", number);
}

struct DesignEdit {
    std::string label;
    std::function<void(Design&, const Study&)> change;
};

void addRandomElement(Design& design, const Study& /*study*/) {
    if (numberParameterOf(design, "p") == 1.0) {
        setParameter(design, "p", 0.8);
    }
    if (numberParameterOf(design, "random")) {
        setParameter(design, "random", 0.1);
    }
}

/// The EORTC's rules on strata are for its own form of minimization. The usual form copes with any number of strata.
bool hasThreshold(const Design& design) {
    return numberParameterOf(design, "threshold").has_value();
}

void addCentreAndFactor(Design& design, const Study& study) {
    const std::optional<size_t> position = centreOf(study);
    if (!position) {
        return;
    }
    const std::string centre = factorNames(study)[*position];
    const Names others = without(factorNames(study.population), {centre});
    Names factors = design.factors;
    if (!contains(allFactorsOf(design), centre)) {
        factors.push_back(centre);
    } else if (!others.empty()) {
        factors.push_back(others.front());
    }
    setFactors(design, factors);
    design.useTicked = false;
}

void varyBlockSize(Design& design, const Study& study) {
    const double size = methodOf(design).blockSizes(parametersOf(design)).front();
    int round = 1;
    for (const Scenario& scenario : study.scenarios) {
        round = std::lcm(round, ratioSum(ratioOf(study, scenario)));
    }
    eraseWeightsOfList(design);
    setParameter(design, "sizes", Numbers{size, size + round});
}

class DesignAdviser {
public:
    DesignAdviser(const Study& study, const AdviceContext& context)
        : study_(study), context_(context), factors_(factorNames(study)), centre_(centreOf(study)),
          n_(context.smallest.n), ratio_(ratioOf(study, context.smallest)),
          perArm_(n_ * std::ranges::min(ratio_) / static_cast<double>(ratioSum(ratio_))) {}

    std::vector<Advice> advise() const {
        return {onScaledCounts(),     onLongBurnIn(),  onDeterminism(), onMinimizationStrata(),
                onCentre(),           onRandomShare(), onSmallStrata(), onFixedBlocks(),
                onEventsPerStratum(), onRareLevels(),  onRatio()};
    }

private:
    /// `find` returns a description of one design's problem, or an empty string if it has none.
    template <typename Find>
    Advice forEachDesign(Advice point, Find find, const DesignEdit& edit = {}) const {
        Names concerned;
        for (const Design& design : study_.designs) {
            if (const std::string finding = find(design); !finding.empty()) {
                point.findings.push_back(inQuotes(design.name) + " " + finding);
                concerned.push_back(design.name);
            }
        }
        if (edit.change) {
            point.edit = editOfDesigns(edit.label, concerned, edit.change);
        }
        return point;
    }

    const char* perArmText() const {
        return ratioSum(ratio_) == std::ssize(ratio_) ? "per arm" : "in its smallest arm";
    }

    FactorSet factorsOf(const Design& design) const {
        return methodOf(design).factorUse == FactorUse::None ? FactorSet()
                                                             : factorSetOf(allFactorsOf(design), factors_);
    }

    FactorSet withoutCentre(FactorSet factors) const {
        std::erase_if(factors, [this](size_t factor) { return factor == centre_; });
        return factors;
    }

    /// The factor with the most levels makes the most strata.
    DesignEdit fewerStrata() const {
        std::map<std::string, double> levels;
        for (size_t factor = 0; factor < factors_.size(); ++factor) {
            levels[factors_[factor]] = context_.population.strataCount({factor});
        }
        return {"Leave out the factor with the most levels", [levels](Design& design, const Study&) {
                    const size_t fewest = methodOf(design).factorUse == FactorUse::Margins ? 1 : 0;
                    if (design.factors.size() > fewest) {
                        const std::string largest =
                            std::ranges::max(design.factors, {}, [&levels](const std::string& name) {
                                return levels.contains(name) ? levels.at(name) : 0;
                            });
                        setFactors(design, without(design.factors, {largest}));
                        design.useTicked = false;
                    }
                }};
    }

    Advice onScaledCounts() const {
        return forEachDesign(
            {"Scaled counts do not keep the ratio",
             "A patient's chances then depend on their place in the order of entry, and the final arms can miss the "
             "ratio.",
             "Evenhand's methods", "Use virtual arms, if the trial's system can run them."},
            [this](const Design& design) -> std::string {
                for (const Scenario& scenario : study_.scenarios) {
                    if (const Ratio ratio = ratioOf(study_, scenario); scalesCounts(design.parameters, ratio)) {
                        return fmt::format("gives all arms the same chance whenever their scores tie, although the "
                                           "ratio is {}.",
                                           ratioText(ratio));
                    }
                }
                return {};
            },
            {"Use virtual arms", [](Design& design, const Study&) { design.parameters.erase("unequal"); }});
    }

    Advice onLongBurnIn() const {
        return forEachDesign(
            {"The burn-in covers most patients",
             "During the burn-in the design is simple randomization, and each stratum has a burn-in of its own.",
             "Evenhand's methods", "Shorten the burn-in, or run the procedure within fewer strata."},
            [this](const Design& design) -> std::string {
                const std::optional<double> burnIn = numberParameterOf(design, "burn_in");
                const double patients = n_ / context_.population.strataCount(factorSetOf(design.within, factors_));
                if (!burnIn || *burnIn == 0 || patients > *burnIn) {
                    return {};
                }
                return fmt::format("has a burn-in of {}, and about {} patients {}.", *burnIn, about(patients),
                                   design.within.empty() ? "in all" : "per stratum");
            });
    }

    Advice onDeterminism() const {
        return forEachDesign(
            {"Minimization is deterministic",
             "Dynamic allocation should keep an element of chance in every assignment.", "ICH E9, section 2.3.2",
             "Give the design a random element, such as a chance of 0.1 to 0.2 that it does not favour the best arm."},
            [](const Design& design) -> std::string {
                return isDeterministic(design) ? "uses chance only to break ties, so anyone who knows the earlier "
                                                 "patients can foresee the rest."
                                               : "";
            },
            {"Add a random element", addRandomElement});
    }

    Advice onMinimizationStrata() const {
        return forEachDesign(
            {"Too many strata for threshold minimization",
             "The strata, centres included, should not outnumber the patients per arm.", eortc,
             "Merge levels or factors, or replace centre by country. If it is still too unbalanced, "
             "lower the threshold or add a factor with one level, which balances the totals."},
            [this](const Design& design) {
                const double strata = context_.population.strataCount(factorsOf(design));
                return hasThreshold(design) && strata > perArm_
                           ? fmt::format("has {:.0f} strata, and a trial of {} has {} patients {}.", strata, n_,
                                         about(perArm_), perArmText())
                           : "";
            },
            fewerStrata());
    }

    Advice onCentre() const {
        return forEachDesign({"Minimization and centre",
                              "Balance on centre and on at least one more factor. With centre alone, a recruiter knows "
                              "all that the procedure does.",
                              eortc, "Give the design both the centre and a prognostic factor."},
                             [this](const Design& design) -> std::string {
                                 if (!methodOf(design).isMinimization || !centre_) {
                                     return {};
                                 }
                                 const double centres = context_.population.strataCount({*centre_});
                                 if (!contains(allFactorsOf(design), factors_[*centre_])) {
                                     // Where the centres are many and small, balancing them costs more in guessing than
                                     // it gives.
                                     const bool hasRoom =
                                         centres * context_.population.strataCount(factorsOf(design)) <= perArm_;

                                     return hasRoom ? fmt::format("does not balance on the {} centres.", centres) : "";
                                 }
                                 return allFactorsOf(design).size() == 1 && !isDoubleBlind(study_)
                                            ? fmt::format("balances on the {} centres alone.", centres)
                                            : "";
                             },
                             {"Balance on the centre and a factor", addCentreAndFactor});
    }

    Advice onRandomShare() const {
        return forEachDesign(
            {"The random share of threshold minimization",
             "Keep the random share under 0.25, and best from 0.05 to 0.15.", eortc,
             "If the design is too predictable, raise the random share or the threshold. If it is too unbalanced, "
             "lower the threshold."},
            [](const Design& design) {
                const double share = numberParameterOf(design, "random").value_or(0.1);
                const char* verdict =
                    share >= 0.25 ? "too high" : (share > 0.15 ? "above the best range" : "below the best range");
                return share < 0.05 || share > 0.15 ? fmt::format("has {}, which is {}.", share, verdict) : "";
            },
            {"Set the random share to 0.1", addRandomElement});
    }

    static Numbers blockSizesOf(const Design& design) {
        const Method& method = methodOf(design);
        return method.blockSizes ? method.blockSizes(parametersOf(design)) : Numbers();
    }

    Advice onSmallStrata() const {
        return forEachDesign(
            {"A stratum will not fill a block", "The smallest stratum should expect at least one whole block.", eortc,
             "Against imbalance, use shorter blocks or fewer strata. Minimization copes with more strata than blocks "
             "do."},
            [this](const Design& design) -> std::string {
                const Numbers sizes = blockSizesOf(design);
                const double expected =
                    sizes.empty() ? 0 : n_ * context_.population.rarestStratumShare(factorsOf(design));
                if (sizes.empty() || expected >= std::ranges::max(sizes) - 1e-6) {
                    return {};
                }
                return fmt::format("has blocks of {}{}, and in a trial of {} the smallest of its {:.0f} strata expects "
                                   "no more than {} patients.",
                                   sizes.size() > 1 ? "up to " : "", std::ranges::max(sizes), n_,
                                   context_.population.strataCount(factorsOf(design)), about(expected));
            },
            fewerStrata());
    }

    Advice onFixedBlocks() const {
        return forEachDesign(
            {"One block size", "Prefer varying block sizes: with one, a recruiter can work out where each block ends.",
             eortc, "Against predictability, give more sizes or longer ones, or use the big stick or the block urn."},
            [this](const Design& design) {
                const Numbers sizes = blockSizesOf(design);
                return methodOf(design).offersVaryingBlocks && sizes.size() == 1 && !isDoubleBlind(study_)
                           ? fmt::format("uses only blocks of {}.", sizes.front())
                           : "";
            },
            {"Add a second block size", varyBlockSize});
    }

    Advice onEventsPerStratum() const {
        const double events = perArm_ * context_.eventShare.value_or(1);
        return forEachDesign(
            {"Too many strata for the events",
             "Five times the strata, leaving out centre, should not exceed the events per arm.", eortc,
             "Keep only the strongest prognostic factors, or merge levels."},
            [this, events](const Design& design) {
                const double strata = context_.population.strataCount(withoutCentre(factorsOf(design)));
                const bool runsInStrata = methodOf(design).factorUse == FactorUse::Strata || hasThreshold(design);
                return runsInStrata && strata > 1 && eventsPerStratum * strata > events
                           ? fmt::format("has {:.0f} strata, which call for {:.0f} events per arm. A "
                                         "trial of {} has about {} {} {}.",
                                         strata, eventsPerStratum * strata, n_, about(events),
                                         context_.eventShare ? "events" : "patients", perArmText())
                           : "";
            },
            fewerStrata());
    }

    Advice onRareLevels() const {
        Advice point{"Rare levels",
                     "Merge rare levels. Evenhand calls a level rare if it expects fewer than 5 patients per arm.",
                     eortc, "Merge each with the level nearest to it in prognosis."};
        for (const size_t factor : withoutCentre(factorSetOf(factors_, factors_))) {
            const auto uses = [&](const Design& design) { return std::ranges::count(factorsOf(design), factor) > 0; };
            const Numbers& shares = context_.population.levelShares[factor];
            Names rare;
            double rarest = 1;
            for (size_t level = 0; level < shares.size(); ++level) {
                if (shares[level] > 0 && shares[level] * perArm_ < rareBelowPatientsPerArm) {
                    rare.push_back(context_.population.levelNames[factor][level]);
                    rarest = std::min(rarest, shares[level]);
                }
            }
            if (!rare.empty() && std::ranges::any_of(study_.designs, uses)) {
                point.findings.push_back(fmt::format("In {}: {}. The rarest expects {} of {} patients.",
                                                     inQuotes(factors_[factor]), quotedList(rare), about(rarest * n_),
                                                     n_));
            }
        }
        return point;
    }

    Advice onRatio() const {
        const std::string unit = informationUnitOf(study_);
        Advice point{
            fmt::format("An unequal ratio costs {}", unit),
            fmt::format("A ratio of 1:r needs (1 + r)²/4r times the {} of 1:1 for the same power.", unit), eortc,
            "The simulated power already allows for this. If it is too low, add patients or allocate equally."};
        point.edit = {"Allocate equally",
                      [](Study& study) { return changeRatios(study, {Ratio(armNames(study).size(), 1)}); }};
        for (const Scenario& scenario : study_.scenarios) {
            const Ratio ratio = ratioOf(study_, scenario);
            const double r = ratio[1] / static_cast<double>(ratio[0]);
            const std::string finding =
                fmt::format("The ratio {} needs {:.1f}% more {} than equal arms for the same power.", ratioText(ratio),
                            100 * ((1 + r) * (1 + r) / (4 * r) - 1), unit);
            if (ratio.size() == 2 && r != 1 && !contains(point.findings, finding)) {
                point.findings.push_back(finding);
            }
        }
        return point;
    }

    const Study& study_;
    const AdviceContext& context_;
    Names factors_;
    std::optional<size_t> centre_;
    int n_;
    Ratio ratio_;
    double perArm_; ///< In the smallest arm.
};

} // namespace

std::vector<Advice> adviceOnDesigns(const Study& study, const AdviceContext& context) {
    return DesignAdviser(study, context).advise();
}

} // namespace evenhand
