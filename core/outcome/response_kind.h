#pragma once

#include "core/outcome/directed_kind.h"

namespace evenhand {

class PersonStream;

/// What normal and binary outcomes share. Each patient has a latent value under control: a predictor from the factors,
/// plus noise. The arm's effect and any bias are added to it, and the sum gives the response.
class ResponseKind : public DirectedKind {
public:
    ResponseKind(OutcomeTraits traits, BetterOutcome direction);

    OutcomeSource sourceFor(const ModelPopulation& population, const Outcome& outcome) const override;
    OutcomeSource sourceFor(const Cohort& cohort, const FilePopulation& file, const Outcome& outcome,
                            const Cancellation& cancellation) const override;

protected:
    /// One row of a data file.
    struct RecordedResponse {
        double response;
        double controlPredictor;
        double realEffect; ///< Of the row's arm, on the scale of the latent value.
    };

    /// The predictor of a patient whose levels have no effect.
    virtual double interceptOf(const Outcome& outcome) const = 0;
    virtual double drawNoise(PersonStream& stream, double sd) const = 0;
    /// A latent value under control that gives the recorded response in the patient's real arm.
    virtual double latentValueOf(const RecordedResponse& recorded, PersonStream& stream) const = 0;
    /// Turns latent values into responses, in place.
    virtual void respond(Numbers& latentValues) const = 0;

private:
    template <typename LatentOf>
    OutcomeModel responsesFrom(const LatentOf& latentOf) const;
};

} // namespace evenhand
