#include "app/written_files.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/problem.h"

#include <fmt/format.h>

#include <sstream>

namespace evenhand {

// The record has the form that sha256sum reads.

WrittenFiles::WrittenFiles(std::string folder) : folder_(std::move(folder)) {
    try {
        std::istringstream lines(readText(recordPath(), limits::studyBytes).text);
        std::string checksum;
        std::string name;
        while (lines >> checksum && std::getline(lines >> std::ws, name)) {
            checksums_[name] = checksum;
        }
    } catch (const InputError&) {
        checksums_.clear();
    }
}

bool WrittenFiles::wouldLose(const std::string& name, const std::string& newChecksum) const {
    const std::string path = folder_ + "/" + name;
    if (!isFile(path)) {
        return false;
    }
    const std::string present = checksumOfFile(path);
    const auto written = checksums_.find(name);
    return present != newChecksum && (written == checksums_.end() || written->second != present);
}

void WrittenFiles::save() const {
    std::string text;
    for (const auto& [name, checksum] : checksums_) {
        if (isFile(folder_ + "/" + name)) {
            text += fmt::format("{}  {}\n", checksum, name);
        }
    }
    writeFile(recordPath(), text);
}

} // namespace evenhand
