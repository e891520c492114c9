#pragma once

#include <QLockFile>

#include <string>

namespace evenhand {

/// While this exists, no other Evenhand gives files their final names in the folder. The lock of a process that has
/// died is taken over.
class FolderLock {
public:
    /// Waits for another holder. Throws an InputError if that takes too long, or if the folder cannot be written to.
    explicit FolderLock(const std::string& folder);

private:
    QLockFile file_;
};

} // namespace evenhand
