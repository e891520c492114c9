#include "core/allocation/experienced_guesser.h"

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

/// With fewer cases than this, a situation's standard errors cannot be trusted.
constexpr size_t fewestCases = 30;

bool isClearlyBetter(const Value& chance, const Value& other) {
    constexpr double tolerance = 1e-9;
    return chance.trials >= fewestCases && chance.value - other.value > 2 * (chance.mcSe + other.mcSe) + tolerance;
}

} // namespace

void ExperiencedGuesser::learnFrom(const Allocator& design, const Patients& patients, RandomStream stream) {
    const size_t arms = knowledge_.ratio.size();
    const std::unique_ptr<Procedure> procedure = design.start(patients);
    CentreView view(knowledge_, patients);
    Numbers chances(arms);
    Numbers guess(arms);

    for (size_t patient = 0; patient < patients.size(); ++patient) {
        const std::span<const Option> options = procedure->options(patient);
        findChancesOfArms(options, chances);
        view.meet(patient);
        Experience& experience = experiences_[view.situation()];
        experience.byArm.resize(arms);
        for (size_t arm = 0; arm < arms; ++arm) {
            experience.byArm[arm].add(chances[arm]);
        }
        for (size_t rule = 0; rule < ruleCount; ++rule) {
            view.guessBy(static_cast<GuessingRule>(rule), guess);
            const double chance = std::inner_product(guess.begin(), guess.end(), chances.begin(), 0.0);
            experience.byRule[rule].add(chance);
            rightGuessesByRule_[rule] += chance;
        }

        const size_t picked = pickOption(options, stream.coarseUniform());
        view.record(options[picked].arm);
        procedure->record(patient, picked);
    }
}

void ExperiencedGuesser::settle() {
    const auto best = static_cast<size_t>(std::ranges::max_element(rightGuessesByRule_) - rightGuessesByRule_.begin());
    rule_ = static_cast<GuessingRule>(best);

    for (const auto& [situation, experience] : experiences_) {
        Numbers guess;
        for (const Moments& chances : experience.byArm) {
            guess.push_back(chances.mean().value);
        }
        const auto likeliest = static_cast<size_t>(std::ranges::max_element(guess) - guess.begin());
        if (isClearlyBetter(experience.byArm[likeliest].mean(), experience.byRule[best].mean())) {
            turnIntoGuess(guess);
            exceptions_[situation] = guess;
        }
    }
    experiences_.clear();
    if (exceptions_.empty() && rule_ != GuessingRule::RunTheDesign) {
        knowledge_.designInCentre.reset();
    }
}

Numbers ExperiencedGuesser::guessesIn(const Patients& patients, const Arms& arms) const {
    const size_t width = knowledge_.ratio.size();
    Numbers guesses(arms.size() * width);
    CentreView view(knowledge_, patients);
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        const std::span<double> guess = std::span(guesses).subspan(patient * width, width);
        view.meet(patient);
        const auto exception = exceptions_.empty() ? exceptions_.end() : exceptions_.find(view.situation());
        if (exception == exceptions_.end()) {
            view.guessBy(rule_, guess);
        } else {
            std::ranges::copy(exception->second, guess.begin());
        }
        view.record(arms[patient]);
    }
    return guesses;
}

double ExperiencedGuesser::shareOfRightGuesses(const Patients& patients, const Arms& arms) const {
    const Numbers guesses = guessesIn(patients, arms);
    double right = 0;
    for (size_t patient = 0; patient < arms.size(); ++patient) {
        right += guesses[patient * knowledge_.ratio.size() + arms[patient]];
    }
    return right / static_cast<double>(arms.size());
}

} // namespace evenhand
