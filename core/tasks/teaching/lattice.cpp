#include "core/tasks/teaching/lattice.h"

namespace evenhand {

Lattice latticeOf(const Allocator& allocator, const Patients& patients, const Cancellation& cancellation) {
    constexpr size_t mostStates = 60'000;
    struct Reached {
        std::unique_ptr<Procedure> procedure;
        double probability = 0;
    };
    using States = std::map<std::pair<size_t, std::vector<int>>, Reached>;
    States states;
    states[{}] = {allocator.start(patients), 1};
    Lattice lattice{{{1}}};
    for (size_t patient = 0; patient < patients.size() && states.size() <= mostStates; ++patient) {
        std::vector<LatticeNode> after(patient + 2);
        States next;
        for (auto& [key, reached] : states) {
            cancellation.throwIfRequested();
            const std::span<const Option> options = reached.procedure->options(patient);
            for (size_t option = 0; option < options.size(); ++option) {
                if (const double probability = reached.probability * options[option].probability; probability > 0) {
                    const size_t treated = key.first + options[option].arm;
                    lattice.back()[key.first].toArm[options[option].arm] += probability;
                    after[treated].probability += probability;
                    std::unique_ptr<Procedure> branch = reached.procedure->clone();
                    branch->record(patient, option);
                    Reached& merged = next[{treated, branch->state()}];
                    merged = {std::move(branch), merged.probability + probability};
                }
            }
        }
        lattice.push_back(std::move(after));
        states = std::move(next);
    }
    return lattice;
}

double forcedShareOf(const Lattice& lattice) {
    const size_t steps = lattice.size() - 1;
    double forced = 0;
    for (size_t patients = 0; patients < steps; ++patients) {
        for (const LatticeNode& node : lattice[patients]) {
            forced += node.isForced() ? node.probability : 0;
        }
    }
    return forced / static_cast<double>(steps);
}

} // namespace evenhand
