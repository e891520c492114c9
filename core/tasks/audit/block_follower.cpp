#include "core/tasks/audit/block_follower.h"

#include <deque>
#include <map>

namespace evenhand {
namespace {

/// The states of one stratum's list, and the moves between them. They are worked out when they are first reached.
class BlockStates {
public:
    struct Move {
        double probability;
        Arm arm;
        int size; ///< Of the block that the patient's place is in.
        size_t next;
    };

    static constexpr size_t start = 0;

    BlockStates(BlockRules rules, const ListMishaps& mishaps) : rules_(std::move(rules)), mishaps_(mishaps) {
        numberOf({std::vector<int>(rules_.ratio.size(), 0)});
    }

    size_t count() const { return states_.size(); }

    const std::vector<Move>& movesFrom(size_t state) {
        if (moves_[state].empty()) {
            moves_[state] = movesWithMishaps(state);
        }
        return moves_[state];
    }

private:
    struct State {
        std::vector<int> places; ///< The places left for each arm.
        int size = 0;            ///< Of the latest block.
        Arm last = 0;            ///< It is kept only if a place can be reused.

        auto operator<=>(const State&) const = default;
    };

    size_t numberOf(const State& state) {
        const auto [entry, isNew] = numbers_.try_emplace(state, states_.size());
        if (isNew) {
            states_.push_back(state);
            moves_.emplace_back();
        }
        return entry->second;
    }

    std::vector<Option> optionsWithin(const std::vector<int>& places) const {
        std::vector<Option> options = optionPerArm(places.size());
        rules_.fill(places, options);
        std::erase_if(options, [](const Option& option) { return option.probability == 0; });
        if (mishaps_.order == ListMishaps::Order::Random) {
            return options;
        }
        return {{1, mishaps_.order == ListMishaps::Order::Ascending ? options.front().arm : options.back().arm}};
    }

    void addMovesWithin(const State& block, double chance, std::vector<Move>& moves) {
        for (const Option& option : optionsWithin(block.places)) {
            State next = block;
            --next.places[option.arm];
            next.last = mishaps_.reuse > 0 ? option.arm : 0;
            moves.push_back({chance * option.probability, option.arm, block.size, numberOf(next)});
        }
    }

    std::vector<Move> plainMoves(size_t state) {
        std::vector<Move> moves;
        if (std::ranges::max(states_[state].places) > 0) {
            addMovesWithin(states_[state], 1, moves);
            return moves;
        }
        const size_t arms = rules_.ratio.size();
        for (size_t first = 0; first < rules_.openings.size(); first += arms) {
            State block{.size = rules_.sizeOpenedBy(first)};
            double chance = 0;
            for (size_t arm = 0; arm < arms; ++arm) {
                block.places.push_back(rules_.roundsPerSize[first / arms] * rules_.ratio[arm]);
                chance += rules_.openings[first + arm].probability;
            }
            if (chance > 0) {
                addMovesWithin(block, chance, moves);
            }
        }
        return moves;
    }

    std::vector<Move> movesWithMishaps(size_t state) {
        const double reuse = state == start ? 0 : mishaps_.reuse;
        std::vector<Move> moves;
        const auto add = [&moves](Move move, double chance) {
            move.probability *= chance;
            if (move.probability > 0) {
                moves.push_back(move);
            }
        };
        for (const Move& move : plainMoves(state)) {
            add(move, 1 - mishaps_.skip - reuse - mishaps_.stray);
            for (const Move& after : mishaps_.skip > 0 ? plainMoves(move.next) : std::vector<Move>()) {
                add(after, mishaps_.skip * move.probability);
            }
        }
        add({1, states_[state].last, states_[state].size, state}, reuse);
        for (size_t opening = 0; opening < rules_.openings.size(); ++opening) {
            const Option& option = rules_.openings[opening];
            add({option.probability, option.arm, rules_.sizeOpenedBy(opening), state}, mishaps_.stray);
        }
        return moves;
    }

    BlockRules rules_;
    ListMishaps mishaps_;
    std::map<State, size_t> numbers_;
    // A deque keeps references valid while states are added.
    std::deque<State> states_;
    std::deque<std::vector<Move>> moves_;
};

class BlockFollower final : public Follower {
public:
    BlockFollower(const BlockRules& rules, const ListMishaps& mishaps, const Strata& strata, std::span<const int> sizes)
        : states_(rules, mishaps), negligible_(mishaps.losesPlaces() ? 1e-6 : 0), stratumOf_(strata.ofPatient),
          loggedSizes_(sizes), beliefs_(strata.count, atStart()) {}

    void restart() override { std::ranges::fill(beliefs_, atStart()); }

    void predict(size_t patient, std::span<double> chances) override {
        moves_.clear();
        for (const auto& [state, weight] : beliefs_[stratumOf_[patient]]) {
            for (BlockStates::Move move : states_.movesFrom(state)) {
                move.probability *= weight;
                moves_.push_back(move);
            }
        }
        chanceOfSize_.reset();
        if (!loggedSizes_.empty() && loggedSizes_[patient] != notLogged) {
            chanceOfSize_ = keepMoves(&BlockStates::Move::size, loggedSizes_[patient]);
        }
        std::ranges::fill(chances, 0);
        for (const BlockStates::Move& move : moves_) {
            chances[move.arm] += move.probability;
        }
    }

    std::optional<double> observe(size_t patient, Arm arm) override {
        keepMoves(&BlockStates::Move::arm, arm);
        merged_.resize(states_.count());
        for (const BlockStates::Move& move : moves_) {
            merged_[move.next] += move.probability;
        }
        Belief& belief = beliefs_[stratumOf_[patient]];
        belief.clear();
        for (const BlockStates::Move& move : moves_) {
            if (merged_[move.next] > negligible_) {
                belief.emplace_back(move.next, merged_[move.next]);
            }
            merged_[move.next] = 0;
        }
        return chanceOfSize_;
    }

private:
    /// The probability of each state that fits a stratum's assignments so far.
    using Belief = std::vector<std::pair<size_t, double>>;

    static Belief atStart() { return {{BlockStates::start, 1}}; }

    /// Keeps the moves that agree with the log, and returns their probability. If none agrees, all stay: the patient
    /// has then used up a place of the list, whatever it held.
    template <typename Logged>
    double keepMoves(Logged BlockStates::Move::*member, Logged logged) {
        double chance = 0;
        for (const BlockStates::Move& move : moves_) {
            chance += move.*member == logged ? move.probability : 0;
        }
        if (chance > 0) {
            std::erase_if(moves_, [&](const BlockStates::Move& move) { return move.*member != logged; });
            for (BlockStates::Move& move : moves_) {
                move.probability /= chance;
            }
        }
        return chance;
    }

    BlockStates states_;
    double negligible_; ///< Mishaps can reach every state of a long block, so the unlikely ones are dropped.
    std::span<const std::uint32_t> stratumOf_;
    std::span<const int> loggedSizes_;
    std::vector<Belief> beliefs_;
    std::vector<BlockStates::Move> moves_; ///< Those that the present patient may make.
    std::optional<double> chanceOfSize_;
    Numbers merged_;
};

} // namespace

AllocationRule ruleOfBlocks(const BlockRules& rules, const FactorSet& strata, const ListMishaps& mishaps) {
    return [rules, strata, mishaps](const FollowedLog& log) {
        return std::make_unique<BlockFollower>(rules, mishaps, log.patients.strata(strata), log.draws);
    };
}

} // namespace evenhand
