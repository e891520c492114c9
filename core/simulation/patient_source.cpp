#include "core/simulation/patient_source.h"

#include "core/base/files.h"
#include "core/base/random_stream.h"
#include "core/cohort/cohort_reader.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/covariate_effects.h"
#include "core/outcome/outcome_correlations.h"
#include "core/outcome/stated_effects.h"
#include "core/population/arrivals.h"
#include "core/population/misrecording.h"
#include "core/simulation/cluster_source.h"
#include "core/study_file/study_file.h"

#include <algorithm>

namespace evenhand {
namespace {

void useOutcomes(PatientSource& source, OutcomeSource outcomes) {
    source.drawOutcomes = std::move(outcomes.draw);
    source.controlPredictors = std::move(outcomes.controlPredictors);
    source.sd = outcomes.sd;
    source.shape = std::move(outcomes.shape);
    source.notes.insert(source.notes.end(), outcomes.notes.begin(), outcomes.notes.end());
}

bool needsOverallValues(const Study& study) {
    return study.outcome && study.outcome->statedFor == StatedFor::AllPatients && hasPrognosticVariables(study);
}

/// The predictors of a fixed, large sample. Each patient has a centre effect of their own, so the sample stands for all
/// the centres that could take part.
Numbers samplePredictors(const Study& study, const Recruitment& drawPeople, const Predictors& predict,
                         const Cancellation& cancellation) {
    constexpr size_t batchSize = 4000;
    constexpr std::uint64_t batches = 100;
    const double centreSd = study.recruitment ? study.recruitment->centreSd : 0;
    RandomStream stream({0, "all centres"}, 0);
    Numbers sample;
    for (std::uint64_t batch = 0; batch < batches; ++batch) {
        cancellation.throwIfRequested();
        for (const double predictor : predict(drawPeople(0, batch, batchSize))) {
            sample.push_back(centreSd > 0 ? predictor + centreSd * stream.normal() : predictor);
        }
    }
    return sample;
}

// Each `fill` returns a way to draw any number of people, who are all different.

Recruitment fill(PatientSource& source, const ModelPopulation& model, const Study& study,
                 const Cancellation& cancellation) {
    source.recruit = recruitFromModel(model);
    source.profile = profileOf(model);
    ModelPopulation unlimited = model;
    unlimited.pool.reset();
    Recruitment drawPeople = recruitFromModel(unlimited);
    if (std::optional<Outcome> outcome = study.outcome) {
        constexpr size_t patientsForCorrelations = 200'000;
        const ModelPopulation withEffects =
            withEffectsOfCorrelations(study, [&drawPeople] { return drawPeople(0, 0, patientsForCorrelations); });
        if (needsOverallValues(study)) {
            const StatedEffects effects(withEffects, *source.outcomeKind, 0);
            const auto scoresOf = [&effects](const Patients& patients) { return effects.predictorsOf(patients); };
            outcome = source.outcomeKind->forReferencePatient(
                *outcome, samplePredictors(study, drawPeople, scoresOf, cancellation));
        }
        useOutcomes(source, source.outcomeKind->sourceFor(withEffects, *outcome));
    }
    return drawPeople;
}

Recruitment fill(PatientSource& source, const FilePopulation& file, const Study& study,
                 const Cancellation& cancellation) {
    const auto cohort = std::make_shared<const Cohort>(makeCohort(*tableOf(file, cancellation), file, study.outcome));
    source.recruit = recruitFromCohort(cohort, file.sampling);
    source.profile = profileOf(cohort);
    source.notes = cohort->notes;
    if (study.outcome) {
        useOutcomes(source, source.outcomeKind->sourceFor(*cohort, file, *study.outcome, cancellation));
    }
    return recruitFromCohort(cohort, Sampling::Model);
}

/// Adds what the trial does to the population's patients: where and when they enter, and what is recorded of them.
void addEntry(PatientSource& source, const Study& study, const Recruitment& drawPeople) {
    const std::optional<CentreRecruitment> centres = study.recruitment;
    const double accrual = timingOf(study.outcome).accrual;
    const Numbers misrecording = misrecordingOf(study.population);
    const Recruitment draw = source.recruit;
    const auto entering = [=](Patients patients, std::uint64_t seed, std::uint64_t trial, const auto& arrivalsAt) {
        patients.entryTimes = evenEntryTimes(accrual, patients.size());
        if (centres) {
            addArrivals(patients, arrivalsAt(*centres), *centres);
        }
        misrecord(patients, misrecording, seed, trial);
        return patients;
    };
    source.recruit = [=](std::uint64_t seed, std::uint64_t trial, size_t n) {
        return entering(draw(seed, trial, n), seed, trial,
                        [=](const CentreRecruitment& all) { return drawArrivals(all, n, seed, trial); });
    };
    source.typicalPatients = [=](std::uint64_t sample, size_t size, size_t n) {
        return entering(draw(0, sample, size), 0, sample,
                        [=](const CentreRecruitment& all) { return typicalArrivals(all, n, size, sample); });
    };
    source.largeTrial = [=](std::uint64_t trial, size_t size, size_t n) {
        return entering(drawPeople(0, trial, size), 0, trial, [=](const CentreRecruitment& all) {
            Arrivals arrivals = drawArrivals(all, size, 0, trial);
            arrivals.times = typicalArrivals(all, n, size, trial).times;
            return arrivals;
        });
    };
    if (centres) {
        source.profile = withCentres(std::move(source.profile), *centres);
    }
}

Numbers summed(Numbers values, const Numbers& more, double multiplier = 1) {
    for (size_t i = 0; i < more.size(); ++i) {
        values[i] += multiplier * more[i];
    }
    return values;
}

/// A centre's effect acts on the outcome in the same way as a bias does.
void addCentreEffects(PatientSource& source) {
    source.drawOutcomes = [draw = source.drawOutcomes](const Patients& patients, std::uint64_t seed,
                                                       std::uint64_t trial) -> LatentOutcomes {
        return [latent = draw(patients, seed, trial),
                ofCentres = patients.centreEffects](const Arms& arms, const Numbers& effects, const Numbers& shifts) {
            return latent(arms, effects, ofCentres.empty() ? shifts : summed(ofCentres, shifts));
        };
    };
    if (source.controlPredictors) {
        source.controlPredictors = [predict = source.controlPredictors,
                                    sign = source.outcomeKind->benefitSign](const Patients& patients) {
            return summed(predict(patients), patients.centreEffects, sign);
        };
    }
}

Outcomes sampleAtAnalysis(const PatientSource& source, size_t n, const Ratio& ratio, const Numbers& effects,
                          const Timing& timing) {
    const Patients patients = source.typicalPatients(0, source.sampleSize(), n);
    Outcomes complete = source.drawOutcomes(patients, 0, 0)(armsInRatio(ratio, patients.size()), effects, {});
    return source.outcomeKind->observe(std::move(complete), patients, finalLookOf(timing));
}

} // namespace

size_t PatientSource::sampleSize() const {
    constexpr size_t usualSize = 4000;
    return profile.cohortSize > 0 ? std::min(usualSize, profile.cohortSize) : usualSize;
}

Arms armsInRatio(const Ratio& ratio, size_t patients) {
    const Arms round = virtualArmsOf(ratio);
    Arms arms(patients);
    for (size_t patient = 0; patient < patients; ++patient) {
        arms[patient] = round[patient * 7919 % round.size()]; // A prime step spreads each arm over the accrual period.
    }
    return arms;
}

double roughEventShare(const PatientSource& source, size_t n, const Ratio& ratio, const Numbers& effects,
                       Timing timing) {
    timing.targetEvents.reset();
    const Outcomes outcomes = sampleAtAnalysis(source, n, ratio, effects, timing);
    return static_cast<double>(std::ranges::count(outcomes.event, 1)) / static_cast<double>(source.sampleSize());
}

double roughShareEntered(const PatientSource& source, size_t n, const Ratio& ratio, const Numbers& effects,
                         const Timing& timing) {
    const Outcomes outcomes = sampleAtAnalysis(source, n, ratio, effects, timing);
    return static_cast<double>(outcomes.size()) / static_cast<double>(source.sampleSize());
}

std::shared_ptr<const PatientSource> patientSourceOf(const Study& study, std::shared_ptr<const PatientSource> previous,
                                                     const Cancellation& cancellation) {
    const auto* file = std::get_if<FilePopulation>(&study.population);
    PatientSource source;
    source.identity = identityOfPatients(study) + (file ? fileStamp(file->file) : "");
    source.identity += file && file->lookup ? fileStamp(file->lookup->file) : "";
    if (previous && previous->identity == source.identity) {
        return previous;
    }
    source.outcomeKind = study.outcome ? &outcomeKindOf(study) : nullptr;
    if (study.clusters) {
        fillWithClusters(source, study, cancellation);
        addEntry(source, study, Recruitment(source.recruit));
        source.schema = schemaOf(study, source.profile.levelNames);
        return std::make_shared<const PatientSource>(std::move(source));
    }
    const Recruitment drawPeople = std::visit(
        [&](const auto& population) { return fill(source, population, study, cancellation); }, study.population);
    if (needsOverallValues(study) && source.outcomeKind->mean.isShare && source.controlPredictors) {
        source.overallRate = std::make_shared<const OverallRate>(
            samplePredictors(study, drawPeople, source.controlPredictors, cancellation));
    }
    addEntry(source, study, drawPeople);
    if (study.outcome && study.recruitment && study.recruitment->centreSd > 0) {
        addCentreEffects(source);
        const std::string& note = source.outcomeKind->noteOnCentreEffects;
        if (!note.empty() && reusesRecordedOutcomes(study.population)) {
            source.notes.push_back(note);
        }
    }
    source.schema = schemaOf(study, source.profile.levelNames);
    return std::make_shared<const PatientSource>(std::move(source));
}

} // namespace evenhand
