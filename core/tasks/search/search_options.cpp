#include "core/tasks/search/search_options.h"

namespace evenhand {

std::uint64_t freshSeed(const Study& study, const std::string& use) {
    return RandomStream({study.seed, use}, 0).wideBits();
}

} // namespace evenhand
