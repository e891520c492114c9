#include "core/editing/consequences.h"

#include <fmt/format.h>

namespace evenhand {

std::string listOrNone(const Names& names) {
    constexpr size_t mostListed = 8;
    if (names.size() > mostListed) {
        return fmt::format("{} and {} more", fmt::join(names.begin(), names.begin() + mostListed, ", "),
                           names.size() - mostListed);
    }
    return names.empty() ? "none" : fmt::to_string(fmt::join(names, ", "));
}

void Consequences::addIfChanged(StudyPart part, const std::string& subject, const Names& now, const Names& before) {
    if (!sameMembers(now, before)) {
        add(part, fmt::format("{}: now {} (before: {}).", subject, listOrNone(now), listOrNone(before)));
    }
}

} // namespace evenhand
