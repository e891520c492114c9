#pragma once

#include <map>
#include <string>

namespace evenhand {

/// The checksums of the files that Evenhand has written to a folder. They tell its own files from the user's.
class WrittenFiles {
public:
    /// Reads the folder's record. A missing or damaged one counts as empty, so every file then counts as the user's.
    explicit WrittenFiles(std::string folder);

    /// Whether replacing this file by one with that checksum would lose what Evenhand did not write.
    bool wouldLose(const std::string& name, const std::string& newChecksum) const;

    void add(const std::string& name, const std::string& checksum) { checksums_[name] = checksum; }
    void save() const;

private:
    std::string recordPath() const { return folder_ + "/.evenhand-files"; }

    std::string folder_;
    std::map<std::string, std::string> checksums_;
};

} // namespace evenhand
