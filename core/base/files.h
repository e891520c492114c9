#pragma once

#include "core/base/problem.h"

#include <memory>
#include <string>
#include <string_view>

class QCryptographicHash;
class QSaveFile;

namespace evenhand {

/// Paths are UTF-8. One that starts with this names a data set inside the program.
inline constexpr std::string_view builtInPrefix = "builtin:";

struct DecodedText {
    std::string text;             ///< UTF-8 with no byte-order mark, and every line end a line feed.
    bool guessedCodePage = false; ///< The bytes were not Unicode, and were read as Windows-1252.
};

DecodedText readText(const std::string& path, size_t mostBytes);
DecodedText decodeText(std::string bytes, const std::string& path);

enum class Expecting {
    AnyBytes,
    Text, ///< Plain or compressed text. A file that is clearly binary is refused before all of it is read.
};

std::string readBytes(const std::string& path, size_t mostBytes, Expecting expecting = Expecting::AnyBytes);
std::string firstBytesOf(const std::string& path, size_t count);

/// Returns the size of a file that a library will open. Throws an InputError if it is unreadable or too large.
size_t checkedSizeOf(const std::string& path, size_t mostBytes);

/// Bytes that are not UTF-8 already are taken as Windows-1252.
std::string asUtf8(std::string_view bytes);

/// Writes beside the target and replaces it only on `commit`, so that a failure leaves the old file whole.
class AtomicFile {
public:
    explicit AtomicFile(std::string path);
    ~AtomicFile();

    void write(std::string_view bytes);
    void commit();
    /// As `checksumOf`, for what has been written.
    std::string checksum() const;

private:
    [[noreturn]] void fail() const;

    std::string path_;
    std::unique_ptr<QSaveFile> file_;
    std::unique_ptr<QCryptographicHash> hash_;
};

/// Says why `place`, which is in or is `folder`, could not be written. `cause` is the system's, if it gave one.
InputError writeError(const std::string& place, const std::string& folder, const std::string& cause);

/// SHA-256, in hexadecimal.
std::string checksumOf(std::string_view bytes);
std::string checksumOfFile(const std::string& path);

void writeFile(const std::string& path, std::string_view bytes);
void makeFolder(const std::string& path);

bool isFile(const std::string& path);
bool isSameFile(const std::string& first, const std::string& second);
std::string folderOf(const std::string& path);
std::string fileNameOf(const std::string& path);
/// In lower case and without the dot.
std::string suffixOf(const std::string& path);

/// For both functions, an empty folder means the working directory, and a built-in name is returned unchanged.
std::string absolutePath(const std::string& path, const std::string& folder);
std::string relativePath(const std::string& path, const std::string& folder);

/// Returns the file's size and modification time as text, for detecting that the file has changed.
std::string fileStamp(const std::string& path);
bool isJustWritten(const std::string& path);

} // namespace evenhand
