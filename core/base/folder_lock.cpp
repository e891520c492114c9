#include "core/base/folder_lock.h"

#include "core/base/files.h"
#include "core/base/problem.h"

namespace evenhand {
namespace {

std::string lockPathIn(const std::string& folder) {
    return folder + "/.evenhand-lock";
}

} // namespace

FolderLock::FolderLock(const std::string& folder) : file_(QString::fromStdString(lockPathIn(folder))) {
    constexpr int patienceMs = 120'000;
    file_.setStaleLockTime(0); // Age alone does not show that a holder has gone.
    if (file_.tryLock(patienceMs)) {
        return;
    }
    if (file_.error() == QLockFile::LockFailedError) {
        throw InputError(lockPathIn(folder), "Another Evenhand is writing to this folder. Try again when it has "
                                             "finished. If none is running, delete this file.");
    }
    throw writeError(folder, folder, "");
}

} // namespace evenhand
