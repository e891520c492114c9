#include "core/tasks/audit/procedure_followers.h"

#include "core/base/random_stream.h"

#include <numeric>

namespace evenhand {
namespace {

size_t firstOptionOf(std::span<const Option> options, Arm arm) {
    return static_cast<size_t>(std::ranges::find(options, arm, &Option::arm) - options.begin());
}

/// For a procedure that has no hidden draw, or whose draws are logged.
class ExactFollower final : public Follower {
public:
    ExactFollower(const Allocator& allocator, AfterImpossible after, const FollowedLog& log)
        : procedure_(allocator.start(log.patients)), hidden_(allocator.hiddenDraw), after_(after), draws_(log.draws) {}

    void restart() override { procedure_->restart(); }

    void predict(size_t patient, std::span<double> chances) override {
        options_ = procedure_->options(patient);
        findChancesOfArms(options_, chances);
        chanceOfDraw_ = 0;
        for (size_t option = 0; hidden_ && option < options_.size(); ++option) {
            chanceOfDraw_ += isLogged(patient, option) ? options_[option].probability : 0;
        }
        if (chanceOfDraw_ > 0 && !hidden_->decidesArm) {
            for (size_t option = 0; option < options_.size(); ++option) {
                if (isLogged(patient, option)) {
                    chances[options_[option].arm] = options_[option].probability / chanceOfDraw_;
                }
            }
        }
    }

    std::optional<double> observe(size_t patient, Arm arm) override {
        size_t drawn = firstOptionOf(options_, arm);
        double chanceOfArm = 0;
        for (size_t option = drawn; hidden_ && option < options_.size(); ++option) {
            if (options_[option].arm == arm) {
                chanceOfArm += options_[option].probability;
                drawn = isLogged(patient, option) ? option : drawn;
            }
        }
        if (options_[drawn].probability <= 0 && after_ == AfterImpossible::UsesUpItsOwn) {
            drawn =
                static_cast<size_t>(std::ranges::max_element(options_, {}, &Option::probability) - options_.begin());
        }
        procedure_->record(patient, drawn);
        if (!hidden_) {
            return std::nullopt;
        }
        return hidden_->decidesArm && chanceOfDraw_ > 0 ? chanceOfDraw_ / chanceOfArm : chanceOfDraw_;
    }

private:
    bool isLogged(size_t patient, size_t option) const { return hidden_->valueOf(option) == draws_[patient]; }

    std::unique_ptr<Procedure> procedure_;
    std::optional<HiddenDraw> hidden_;
    AfterImpossible after_;
    std::span<const int> draws_;
    std::span<const Option> options_;
    double chanceOfDraw_ = 0;
};

/// Each particle is a run of the procedure whose hidden draws are taken at random among those that give the logged
/// arms.
class ParticleFollower final : public Follower {
public:
    ParticleFollower(const Allocator& allocator, const FollowedLog& log)
        : particles_(log.particles), stream_({log.seed, "particles"}, 0) {
        for (Particle& particle : particles_) {
            particle.procedure = allocator.start(log.patients);
        }
    }

    void restart() override {
        for (Particle& particle : particles_) {
            particle.procedure->restart();
            particle.weight = 1;
        }
    }

    void predict(size_t patient, std::span<double> chances) override {
        std::ranges::fill(chances, 0);
        for (Particle& particle : particles_) {
            particle.options = particle.procedure->options(patient);
            for (const Option& option : particle.options) {
                chances[option.arm] += particle.weight * option.probability;
            }
        }
        // An arm that no particle allows may still be possible, so it keeps the weight of half a particle.
        for (double& chance : chances) {
            chance = chance == 0 && particles_.size() > 1 ? 0.5 : chance;
        }
        const double total = std::accumulate(chances.begin(), chances.end(), 0.0);
        for (double& chance : chances) {
            chance /= total;
        }
    }

    std::optional<double> observe(size_t patient, Arm arm) override {
        double total = 0;
        for (Particle& particle : particles_) {
            particle.weight *= advance(particle, patient, arm);
            total += particle.weight;
        }
        const auto count = static_cast<double>(particles_.size());
        double squares = 0;
        for (Particle& particle : particles_) {
            particle.weight = total > 0 ? particle.weight * count / total : 1;
            squares += particle.weight * particle.weight;
        }
        if (squares > 2 * count) { // The effective number of particles has fallen below half.
            resample();
        }
        return std::nullopt;
    }

private:
    struct Particle {
        std::unique_ptr<Procedure> procedure;
        double weight = 1; ///< Their mean is 1.
        std::span<const Option> options;
    };

    /// Records one of the options that give the arm, and returns the arm's probability.
    double advance(Particle& particle, size_t patient, Arm arm) {
        const std::span<const Option> options = particle.options;
        double chance = 0;
        for (const Option& option : options) {
            chance += option.arm == arm ? option.probability : 0;
        }
        size_t drawn = firstOptionOf(options, arm);
        double left = chance * stream_.coarseUniform();
        for (size_t option = drawn; option < options.size() && left > 0; ++option) {
            if (options[option].arm == arm && options[option].probability > 0) {
                drawn = option;
                left -= options[option].probability;
            }
        }
        particle.procedure->record(patient, drawn);
        return chance;
    }

    /// Systematic resampling.
    void resample() {
        std::vector<Particle> kept;
        double reached = 0;
        double next = stream_.uniform();
        for (const Particle& particle : particles_) {
            reached += particle.weight;
            while (next < reached && kept.size() < particles_.size()) {
                kept.push_back({particle.procedure->clone()});
                next += 1;
            }
        }
        while (kept.size() < particles_.size()) { // Rounding can leave the last place open.
            kept.push_back({kept.back().procedure->clone()});
        }
        particles_ = std::move(kept);
    }

    std::vector<Particle> particles_;
    RandomStream stream_;
};

class MirroredFollower final : public Follower {
public:
    explicit MirroredFollower(std::unique_ptr<Follower> inner) : inner_(std::move(inner)) {}

    void restart() override { inner_->restart(); }

    void predict(size_t patient, std::span<double> chances) override {
        inner_->predict(patient, chances);
        std::swap(chances[0], chances[1]);
    }

    std::optional<double> observe(size_t patient, Arm arm) override { return inner_->observe(patient, arm); }

private:
    std::unique_ptr<Follower> inner_;
};

class SerialFollower final : public Follower {
public:
    SerialFollower(size_t step, const Strata& strata)
        : step_(step), stratumOf_(strata.ofPatient), last_(strata.count) {}

    void restart() override { std::ranges::fill(last_, std::nullopt); }

    void predict(size_t patient, std::span<double> chances) override {
        constexpr double shareAtRandom = 0.1;
        const std::optional<Arm> last = last_[stratumOf_[patient]];
        std::ranges::fill(chances, (last ? shareAtRandom : 1) / static_cast<double>(chances.size()));
        if (last) {
            chances[(*last + step_) % chances.size()] += 1 - shareAtRandom;
        }
    }

    std::optional<double> observe(size_t patient, Arm arm) override {
        last_[stratumOf_[patient]] = arm;
        return std::nullopt;
    }

private:
    size_t step_;
    std::span<const std::uint32_t> stratumOf_;
    std::vector<std::optional<Arm>> last_;
};

} // namespace

AllocationRule ruleOfProcedure(const Allocator& allocator, AfterImpossible after) {
    return [allocator, after](const FollowedLog& log) -> std::unique_ptr<Follower> {
        if (allocator.hiddenDraw && log.draws.empty()) {
            return std::make_unique<ParticleFollower>(allocator, log);
        }
        return std::make_unique<ExactFollower>(allocator, after, log);
    };
}

AllocationRule mirrored(AllocationRule rule) {
    return [inner = std::move(rule)](const FollowedLog& log) { return std::make_unique<MirroredFollower>(inner(log)); };
}

AllocationRule ignoringDraws(AllocationRule rule) {
    return [inner = std::move(rule)](const FollowedLog& log) {
        return inner({log.patients, {}, log.particles, log.seed});
    };
}

AllocationRule serialRule(size_t step, const FactorSet& strata) {
    return [step, strata](const FollowedLog& log) {
        return std::make_unique<SerialFollower>(step, log.patients.strata(strata));
    };
}

} // namespace evenhand
