#pragma once

#include "core/tasks/teaching/hand_calculation.h"
#include "core/tasks/teaching/lattice.h"
#include "ui/charts/drawing/chart.h"

namespace evenhand {

/// Shows one step of the allocation. For patient i, `moment` is 2i on arrival and 2i + 1 after the random draw.
/// After the draw, `travel` is the share of the way that the patient has gone to their arm.
Chart stepChart(const Plan& plan, const std::vector<size_t>& designs, const Patients& patients, size_t moment,
                double travel = 1);

/// Draws the possible imbalance paths, one panel per design. `lattices[i]` belongs to design i of the plan.
Chart pathsChart(const Plan& plan, const std::vector<Lattice>& lattices, std::uint64_t trial);

struct Game {
    std::uint64_t number = 1;
    std::optional<size_t> design; ///< If empty, the design is hidden from the player until the game ends.
    Arms guesses;
};

Chart gameChart(const Plan& plan, const Game& game);

Chart randomizationTestChart(const HandCalculation& test, size_t draws);
/// The exact distribution that the draws approach.
Chart allSequencesChart(const HandCalculation& test);
TextTable sequencesTable(const HandCalculation& test);

/// "A B B A"
QString sequenceText(const Plan& plan, const Arms& arms);
QString seedNote(const Plan& plan);

} // namespace evenhand
