#include "core/simulation/large_trial.h"
#include "core/base/moments.h"
#include "core/base/parallel.h"
#include "core/outcome/biases.h"

#include <algorithm>

namespace evenhand {
namespace {

constexpr double wantedError = 0.001;
constexpr size_t fewestBatches = 8;
constexpr size_t roughBatches = 2;
constexpr size_t batchesPerThread = 2;
constexpr size_t mostRows = 8'000'000;
constexpr size_t mostPeoplePerBatch = 100'000;

/// Without what cannot change the limit of its estimate.
AnalysisSetup estimatorOf(AnalysisSetup analysis) {
    analysis.usesBlock = false;
    analysis.usesGuess = false;
    analysis.margin.reset();
    analysis.modelStatistic = ModelStatistic::Wald;
    return analysis;
}

/// Applies the analysis to independent batches. In a batch, each person stands in every arm with one latent outcome,
/// which removes most of the sampling error.
class LargeTrialBatches {
public:
    LargeTrialBatches(const PatientSource& source, const LargeTrial& trial, const AnalysisSetup& analysis,
                      const Cancellation& cancellation)
        : source_(source), trial_(trial), analysis_(estimatorOf(analysis)), cancellation_(cancellation),
          copies_(static_cast<size_t>(std::min(ratioSum(trial.ratio), 12))), look_(finalLookOf(trial.timing)) {
        if (look_.events >= 1.0) {
            const double share = shareOfPatients(patientsAtLook(*look_.events, trial.n));
            look_.events = share < 1 ? std::optional(share) : std::nullopt;
        }
    }

    LargeTrialKey key() const {
        const Biases& biases = trial_.biases;
        // With a recruitment, the size of the trial decides the times of entry.
        const bool dependsOnSize = source_.profile.region && (look_.events || look_.time);
        std::optional<double> shareBeforeStep;
        if (biases.stepFrom) {
            shareBeforeStep = shareOfPatients(static_cast<size_t>(*biases.stepFrom - 1));
        }
        return {.ratio = trial_.ratio,
                .effects = trial_.effects,
                .trend = biases.trend,
                .trendShape = biases.trendShape,
                .shareBeforeStep = shareBeforeStep,
                .eventShare = look_.events,
                .n = dependsOnSize ? trial_.n : 0,
                .test = analysis_.kind->key,
                .arm = analysis_.arm,
                .strata = analysis_.strata,
                .factors = analysis_.covariates.factors,
                .covariates = analysis_.covariates.covariates,
                .usesOrder = analysis_.usesOrder,
                .allArms = analysis_.allArms,
                .ties = analysis_.ties,
                .levels = analysis_.levels,
                .contrast = analysis_.contrast};
    }

    /// With `isRough`, it takes only a few batches. A model of all arms gives the other arms' values at no further
    /// cost, so those are remembered too.
    Value estimate(bool isRough, size_t threads) const {
        const size_t people = peoplePerBatch();
        const auto needsMore = [&](const Moments& estimates, size_t batches) {
            if (isRough) {
                return batches < roughBatches;
            }
            return batches < fewestBatches ||
                   (estimates.mean().mcSe > wantedError && batches * people * copies_ < mostRows);
        };
        const Indices arms = armsOfOneFit();
        std::vector<Moments> byArm(arms.size());
        Indices open = firstIndices(arms.size());
        // The batches are added in order, so the number of threads cannot change a value.
        for (size_t batches = 0; !open.empty();) {
            std::vector<Numbers> round(isRough ? roughBatches : batchesPerThread * threadsFor(threads));
            forEachInParallel(round.size(), threads, [&](size_t index) {
                cancellation_.throwIfRequested();
                round[index] = estimatesIn(batches + index, people, arms);
            });
            for (const Numbers& estimates : round) {
                ++batches;
                for (const std::uint32_t index : open) {
                    byArm[index].add(estimates[index]);
                }
                std::erase_if(open, [&](size_t index) { return !needsMore(byArm[index], batches); });
            }
        }
        LargeTrialKey remembered = key();
        remembered.isRough = isRough;
        for (size_t index = 0; index < arms.size(); ++index) {
            remembered.arm = arms[index];
            source_.targets->remember(remembered, byArm[index].mean());
        }
        return byArm[analysis_.arm - arms.front()].mean();
    }

private:
    Indices armsOfOneFit() const {
        if (!analysis_.allArms) {
            return {static_cast<std::uint32_t>(analysis_.arm)};
        }
        Indices arms = firstIndices(analysis_.armCount);
        arms.erase(arms.begin());
        return arms;
    }

    double shareOfPatients(size_t count) const { return static_cast<double>(count) / static_cast<double>(trial_.n); }

    /// A fit has a bias that falls with its events per term, and a small stratum would compare a person with their own
    /// copies.
    size_t peoplePerBatch() const {
        const auto terms = static_cast<double>(source_.schema.termCount(analysis_.covariates));
        double people = std::max({4000.0, 200 * terms, 100 * source_.profile.strataCount(analysis_.strata)});
        if (source_.outcomeKind->usesRiskSets) {
            constexpr double usualEventShare = 0.25;
            const double eventShare =
                std::min(roughEventShare(source_, trial_.n, trial_.ratio, trial_.effects, trial_.timing),
                         look_.events.value_or(1));
            people *= std::max(1.0, usualEventShare / eventShare);
        }
        return static_cast<size_t>(std::min(people, static_cast<double>(mostPeoplePerBatch)));
    }

    Numbers trendOf(const Indices& personOfRow, size_t people) const {
        Biases biases = trial_.biases;
        if (biases.trend == 0) {
            return {};
        }
        if (biases.stepFrom) {
            biases.stepFrom = 1 + static_cast<int>(shareOfPatients(static_cast<size_t>(*biases.stepFrom - 1)) *
                                                   static_cast<double>(people));
        }
        return valuesAt(shiftsOf({}, 0, unitTrend(biases, people), biases.trend), personOfRow);
    }

    /// Where it can be, a response is replaced by its expected value, which has no sampling error.
    Outcomes outcomesOf(const Patients& patients, const Arms& arms, const Numbers& shifts, size_t batch) const {
        const OutcomeKind& kind = *source_.outcomeKind;
        if (!kind.fitsExpectedResponses) {
            return kind.observe(source_.drawOutcomes(patients, 0, batch)(arms, trial_.effects, shifts), patients,
                                look_);
        }
        Outcomes expected{.response = source_.controlPredictors(patients)};
        for (size_t row = 0; row < arms.size(); ++row) {
            const double shift = shifts.empty() ? 0 : kind.benefitSign * shifts[row];
            expected.response[row] =
                kind.meanResponseAt(expected.response[row] + kind.onScale(trial_.effects[arms[row]]) + shift);
        }
        return expected;
    }

    /// Strata and covariates do not change the limit of such an estimate.
    double contrastOfMeans(const Numbers& responses, const Arms& arms, size_t arm) const {
        std::vector<Moments> byArm(analysis_.armCount);
        for (size_t row = 0; row < responses.size(); ++row) {
            byArm[arms[row]].add(responses[row]);
        }
        return onScaleOf(analysis_.contrast, byArm[arm].mean().value) -
               onScaleOf(analysis_.contrast, byArm[0].mean().value);
    }

    Numbers estimatesIn(size_t batch, size_t people, const Indices& compared) const {
        Indices personOfRow;
        for (const std::uint32_t person : firstIndices(people)) {
            personOfRow.insert(personOfRow.end(), copies_, person);
        }
        Patients patients = source_.largeTrial(batch, people, trial_.n).subset(personOfRow);
        Arms arms = armsInRatio(trial_.ratio, personOfRow.size());
        Outcomes outcomes = outcomesOf(patients, arms, trendOf(personOfRow, people), batch);
        Numbers estimates(compared.size(), notANumber);
        if (outcomes.size() == 0) {
            return estimates;
        }
        if (analysis_.kind->comparesMeans) {
            std::ranges::transform(compared, estimates.begin(),
                                   [&](size_t arm) { return contrastOfMeans(outcomes.response, arms, arm); });
            return estimates;
        }
        if (outcomes.size() < arms.size()) {
            patients = patients.subset(firstIndices(outcomes.size()));
            arms.resize(outcomes.size());
        }
        const TrialData data(analysis_.levels == LevelsUsed::True ? patients : patients.asRecorded(),
                             std::move(outcomes), cancellation_);
        const Allocation allocation{std::move(arms)};
        AnalysisSetup comparison = analysis_;
        for (size_t index = 0; index < compared.size(); ++index) {
            comparison.arm = compared[index];
            estimates[index] = bindTest(data, comparison)->apply(allocation).estimate;
        }
        return estimates;
    }

    const PatientSource& source_;
    const LargeTrial& trial_;
    AnalysisSetup analysis_;
    const Cancellation& cancellation_;
    size_t copies_;
    AnalysisLook look_;
};

} // namespace

Value largeTrialEstimate(const PatientSource& source, const LargeTrial& trial, const AnalysisSetup& analysis,
                         const Cancellation& cancellation, size_t threads) {
    const LargeTrialBatches batches(source, trial, analysis, cancellation);
    return source.targets->valueOf(batches.key(), [&] { return batches.estimate(false, threads); });
}

Value quickLargeTrialEstimate(const PatientSource& source, const LargeTrial& trial, const AnalysisSetup& analysis,
                              const Cancellation& cancellation) {
    const LargeTrialBatches batches(source, trial, analysis, cancellation);
    if (source.targets->has(batches.key())) {
        return largeTrialEstimate(source, trial, analysis, cancellation, 1);
    }
    LargeTrialKey key = batches.key();
    key.isRough = true;
    return source.targets->valueOf(key, [&batches] { return batches.estimate(true, 1); });
}

bool isRough(const Value& estimate) {
    return estimate.source != Source::Exact && estimate.trials <= roughBatches;
}

} // namespace evenhand
