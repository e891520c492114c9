#include "core/tasks/search/textbook_size.h"

#include "core/base/solvers.h"
#include "core/inference/boundaries.h"
#include "core/inference/two_by_two.h"
#include "core/outcome/effects.h"
#include "core/outcome/event_rates.h"
#include "core/tasks/search/population_effects.h"

#include <fmt/format.h>

#include <algorithm>

namespace evenhand {
namespace {

class TextbookFormulas {
public:
    TextbookFormulas(const Plan& plan, SizeUnit unit, const Cancellation& cancellation)
        : plan_(plan), ratio_(plan.scenarios.front().ratio), unit_(unit), cancellation_(cancellation) {}

    TextbookSize sizeFor(size_t analysis, double power) {
        zPower_ = normalQuantile(power);
        const AnalysisSetup& test = plan_.analyses[analysis];
        const bool stopsForHarm = plan_.study.stopping && !plan_.study.stopping->futility.empty() &&
                                  test.outcome->benefitSign * (plan_.truth(0, analysis) - test.nullValue()) < 0;
        if (test.isGlobal() || plan_.isNull(0, analysis) || looksTheOtherWay(plan_, analysis) || stopsForHarm) {
            return {};
        }
        TextbookSize size = plan_.source->clusterModel
                                ? forClusters(*plan_.source->clusterModel, analysis, power)
                                : std::visit([&](const auto& kind) { return byFormulaFor(kind, analysis); },
                                             plan_.study.outcome->parameters);
        if (test.margin) {
            size.formula += ", with the same margin";
        }
        if (test.adjustsForMultiplicity()) {
            size.formula += fmt::format(", with alpha divided by {}", test.armCount - 1);
        }
        if (const std::optional<Stopping>& stopping = plan_.study.stopping) {
            const double factor = inflationFactor(*stopping, test.alpha, test.sides, std::clamp(power, 0.5, 0.99));
            size.n *= factor;
            size.formula += fmt::format(", with {:.1f}% more information for the interim looks", 100 * (factor - 1));
        }
        if (const double missing = plan_.study.outcome->missing; missing > 0) {
            size.n /= 1 - missing;
            size.formula += fmt::format(", allowing for {:g}% missing outcomes", 100 * missing);
        }
        return size;
    }

private:
    /// The usual number of patients times the design effect, in clusters. The t distribution's quantiles replace the
    /// normal's.
    TextbookSize forClusters(const ClusterModel& model, size_t analysis, double power) {
        const AnalysisSetup& test = plan_.analyses[analysis];
        const ClusterModel::Parameters& stated = model.parameters();
        TextbookSize size;
        if (test.outcome->mean.isShare) {
            shares_.clear();
            for (const double effect : effectsOf(plan_.study, plan_.study.scenarios.front())) {
                shares_.push_back(model.rateAt(effect));
            }
            size = forTwoProportions(test);
        } else {
            size = {forStandardizedEffect(test, (plan_.truth(0, analysis) - test.nullValue()) / stated.control),
                    fmt::format("the formula for two means, with an SD of {:.3g}{}", stated.control,
                                test.variables().empty() ? "" : ", without adjustment")};
        }
        const double byNormal = size.n * model.designEffect() / stated.sizes.mean;
        const double compared = shareOfArm(0) + shareOfArm(test.arm);
        const auto excess = [&](double clusters) {
            const double df = clusters * compared - 2;
            const double quantiles = tQuantile(normalCdf(zAlphaOf(test)), df) + tQuantile(power, df);
            return clusters - byNormal * std::pow(quantiles / (zAlphaOf(test) + zPower_), 2);
        };
        constexpr double mostAdded = 50;
        size.n =
            std::isfinite(byNormal) ? rootBetween(excess, 3 / compared, byNormal + mostAdded / compared) : byNormal;
        size.formula +=
            fmt::format(", times a design effect of {:.3g}, and with the t distribution", model.designEffect());
        return size;
    }

    TextbookSize byFormulaFor(const SurvivalOutcome& /*kind*/, size_t analysis) {
        if (shares_.empty() && unit_ == SizeUnit::Patients) {
            shares_ = overallEventShares(plan_, cancellation_);
        }
        return bySchoenfeld(plan_.analyses[analysis]);
    }

    TextbookSize byFormulaFor(const BinaryOutcome& /*kind*/, size_t analysis) {
        if (shares_.empty()) {
            shares_ = overallResponseRates(plan_, cancellation_);
        }
        return forTwoProportions(plan_.analyses[analysis]);
    }

    TextbookSize byFormulaFor(const NormalOutcome& /*kind*/, size_t analysis) {
        const AnalysisSetup& test = plan_.analyses[analysis];
        if (test.scale.isRatio) {
            return {};
        }
        const double sd = remembered(test, sdSeenBy);
        // The t-test needs about this many patients more than a test with a known SD.
        const double forUnknownSd = zAlphaOf(test) * zAlphaOf(test) / 2 / (shareOfArm(0) + shareOfArm(test.arm));
        return {forStandardizedEffect(test, (plan_.truth(0, analysis) - test.nullValue()) / sd) + forUnknownSd,
                fmt::format("the formula for a t-test, with a residual SD of {:.3g}", sd)};
    }

    /// Whitehead (1993).
    TextbookSize byFormulaFor(const OrdinalOutcome& /*kind*/, size_t analysis) {
        if (categoryShares_.empty()) {
            categoryShares_ = overallCategoryShares(plan_, cancellation_);
        }
        const AnalysisSetup& test = plan_.analyses[analysis];
        double cubes = 0;
        for (size_t category = 0; category < categoryShares_[0].size(); ++category) {
            cubes += std::pow((categoryShares_[0][category] + categoryShares_[test.arm][category]) / 2, 3);
        }
        AnalysisSetup unadjusted = test;
        unadjusted.strata.clear();
        unadjusted.covariates = {};
        const double logRatio = remembered(unadjusted, logRatioSeenBy);
        return {3 * forStandardizedEffect(test, logRatio - test.nullValue()) / (1 - cubes),
                fmt::format("Whitehead's formula, for an odds ratio of {:.3g}{}", std::exp(logRatio),
                            test.variables().empty() ? "" : ", without adjustment")};
    }

    /// The variance of a log rate ratio, with the mean time observed in place of each patient's own.
    TextbookSize byFormulaFor(const CountOutcome& /*kind*/, size_t analysis) {
        if (!rates_) {
            rates_.emplace(sampleOfPredictors(plan_, cancellation_));
        }
        const AnalysisSetup& test = plan_.analyses[analysis];
        const OutcomeShape& shape = plan_.source->shape;
        const double dispersion = rates_->overallDispersion(shape.dispersion);
        const std::string& unit = plan_.study.timeUnit;
        const double ratio = plan_.scenarios.front().effects[test.arm];
        const auto varianceOf = [&](size_t arm, double rate) {
            return (1 / (rate * shape.meanExposure) + dispersion) / shareOfArm(arm);
        };
        const double variance = varianceOf(0, rates_->rate) + varianceOf(test.arm, ratio * rates_->rate);
        return {std::pow((zAlphaOf(test) + zPower_) / (std::log(ratio) - test.nullValue()), 2) * variance,
                fmt::format("the formula for two negative binomial rates, {:.3g} against {:.3g}, with a dispersion of "
                            "{:.3g} over all patients and a mean time observed of {:.3g}{}{}",
                            rates_->rate, ratio * rates_->rate, dispersion, shape.meanExposure,
                            unit.empty() ? "" : " " + unit, test.variables().empty() ? "" : ", without adjustment")};
    }

    double shareOfArm(size_t arm) const { return ratio_[arm] / static_cast<double>(ratioSum(ratio_)); }
    static double zAlphaOf(const AnalysisSetup& test) {
        const auto comparisons = static_cast<double>(test.adjustsForMultiplicity() ? test.armCount - 1 : 1);
        return -normalQuantile(test.alpha / test.sides / comparisons);
    }

    /// Over control and the test's arm together.
    double pooledShare(const AnalysisSetup& test) const {
        return (ratio_[0] * shares_[0] + ratio_[test.arm] * shares_[test.arm]) / (ratio_[0] + ratio_[test.arm]);
    }

    /// Analyses with the same factors need only one large sample.
    template <typename Find>
    double remembered(const AnalysisSetup& test, Find find) {
        const auto key =
            std::tuple(test.arm, test.strata, test.variables().factors, test.covariates.covariates, test.levels);
        if (!found_.contains(key)) {
            found_[key] = find(plan_, test, cancellation_);
        }
        return found_[key];
    }

    double forStandardizedEffect(const AnalysisSetup& test, double effect) const {
        return std::pow((zAlphaOf(test) + zPower_) / effect, 2) * (1 / shareOfArm(0) + 1 / shareOfArm(test.arm));
    }

    TextbookSize bySchoenfeld(const AnalysisSetup& test) {
        const double logRatio = remembered(test, logRatioSeenBy);
        const double ifAllHadEvents = forStandardizedEffect(test, logRatio - test.nullValue());
        const std::string formula =
            fmt::format("Schoenfeld's formula, for a hazard ratio of {:.3g} in this analysis", std::exp(logRatio));
        if (unit_ == SizeUnit::Events) {
            return {ifAllHadEvents, formula};
        }
        const double share = pooledShare(test);
        const bool hasOtherArms = ratio_.size() > 2;
        return {share > 0 ? ifAllHadEvents / share : notANumber,
                fmt::format("{} and {:.0f} events{} ({:.3g}% of {})", formula,
                            std::ceil(ifAllHadEvents * (shareOfArm(0) + shareOfArm(test.arm))),
                            hasOtherArms ? " in the two arms compared" : "", 100 * share,
                            hasOtherArms ? "their patients" : "patients")};
    }

    /// With a margin for the difference, this is the formula of Farrington and Manning (1990).
    TextbookSize forTwoProportions(const AnalysisSetup& test) const {
        const double p0 = shares_[0];
        const double p1 = shares_[test.arm];
        const bool isFarringtonManning = test.margin && !test.scale.isRatio;
        const std::string formula =
            fmt::format("{} for two proportions, {:.3g}% against {:.3g}%{}",
                        isFarringtonManning ? "Farrington and Manning's formula" : "the formula", 100 * p0, 100 * p1,
                        test.variables().empty() ? "" : ", without adjustment");
        const auto sdAt = [&](double control, double treated, const auto& varianceAt) {
            return std::sqrt(varianceAt(control) / shareOfArm(0) + varianceAt(treated) / shareOfArm(test.arm));
        };
        if (test.margin && test.scale.isRatio) {
            const bool isOfOdds = test.scale.isThatOfEffect;
            const double sd = sdAt(p0, p1, [isOfOdds](double p) { return isOfOdds ? 1 / (p * (1 - p)) : (1 - p) / p; });
            const double logRatio = isOfOdds ? logit(p1) - logit(p0) : std::log(p1 / p0);
            return {std::pow((zAlphaOf(test) + zPower_) * sd / (logRatio - *test.margin), 2), formula};
        }
        const auto binomial = [](double p) { return p * (1 - p); };
        const TwoByTwo expected{{shareOfArm(0), shareOfArm(test.arm)}, {p0 * shareOfArm(0), p1 * shareOfArm(test.arm)}};
        const double underNull = expected.likeliestControlRate(test.nullValue());
        const double root =
            zAlphaOf(test) * sdAt(underNull, underNull + test.nullValue(), binomial) + zPower_ * sdAt(p0, p1, binomial);
        return {std::pow(root / (p1 - p0 - test.nullValue()), 2), formula};
    }

    const Plan& plan_;
    const Ratio& ratio_;
    SizeUnit unit_;
    double zPower_ = 0;
    const Cancellation& cancellation_;
    Numbers shares_; ///< Per arm: of the patients who have the event or respond.
    std::vector<Numbers> categoryShares_;
    std::optional<MixedRates> rates_;
    std::map<std::tuple<size_t, FactorSet, FactorSet, std::vector<size_t>, LevelsUsed>, double> found_;
};

} // namespace

bool looksTheOtherWay(const Plan& plan, size_t analysis) {
    const AnalysisSetup& test = plan.analyses[analysis];
    return !test.margin && test.direction() * plan.truth(0, analysis) < 0;
}

std::vector<TextbookSize> textbookSizes(const Plan& plan, double power, SizeUnit unit,
                                        const Cancellation& cancellation) {
    TextbookFormulas formulas(plan, unit, cancellation);
    std::vector<TextbookSize> sizes;
    sizes.reserve(plan.analyses.size());
    for (size_t analysis = 0; analysis < plan.analyses.size(); ++analysis) {
        sizes.push_back(formulas.sizeFor(analysis, power));
    }
    return sizes;
}

std::vector<TextbookPower> textbookPowers(const Plan& whole, size_t scenario, const Cancellation& cancellation) {
    Plan plan = whole;
    plan.scenarios = {whole.scenarios[scenario]};
    plan.study.scenarios = {whole.study.scenarios[scenario]};
    constexpr double highestPower = 0.9999;
    const size_t n = plan.scenarios.front().n;
    const std::optional<double> target = timingOf(plan.study.outcome).targetEvents;
    const auto size = static_cast<double>(target ? std::min(patientsAtLook(*target, n), n) : n);
    TextbookFormulas formulas(plan, target ? SizeUnit::Events : SizeUnit::Patients, cancellation);

    std::vector<TextbookPower> powers(plan.analyses.size());
    for (size_t analysis = 0; analysis < powers.size(); ++analysis) {
        const auto excessSize = [&](double power) { return formulas.sizeFor(analysis, power).n - size; };
        if (std::isfinite(excessSize(highestPower))) {
            const double power = rootBetween(excessSize, plan.analyses[analysis].alpha, highestPower);
            powers[analysis] = {power, formulas.sizeFor(analysis, power).formula};
        }
    }
    return powers;
}

} // namespace evenhand
