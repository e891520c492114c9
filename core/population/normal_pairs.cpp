#include "core/population/normal_pairs.h"

#include "core/base/logarithms.h"
#include "core/population/patients.h"

namespace evenhand {

std::array<Numbers, 2> drawNormalPairs(std::span<PersonStream> streams) {
    std::array<Numbers, 2> pairs{Numbers(streams.size()), Numbers(streams.size())};
    auto& [xs, ys] = pairs;
    Numbers squares(streams.size());
    for (Indices waiting = firstIndices(streams.size()); !waiting.empty();) {
        size_t rejected = 0;
        for (const std::uint32_t index : waiting) {
            PersonStream& stream = streams[index];
            const double x = 2 * stream.uniform() - 1;
            const double y = 2 * stream.uniform() - 1;
            xs[index] = x;
            ys[index] = y;
            squares[index] = x * x + y * y;
            waiting[rejected] = index;
            rejected += squares[index] < 1 ? 0 : 1;
        }
        waiting.resize(rejected);
    }
    Numbers logs = squares;
    takeLogarithms(logs);
    for (size_t index = 0; index < streams.size(); ++index) {
        const double scale = std::sqrt(-2 * logs[index] / squares[index]);
        xs[index] *= scale;
        ys[index] *= scale;
    }
    return pairs;
}

} // namespace evenhand
