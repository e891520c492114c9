#include "core/base/files.h"

#include "core/base/problem.h"
#include "core/base/unpacking.h"

#include <QByteArrayView>
#include <QCryptographicHash>
#include <QDateTime>
#include <QDir>
#include <QFile>
#include <QFileInfo>
#include <QSaveFile>
#include <QStorageInfo>
#include <QStringConverter>
#include <QStringDecoder>

#include <fmt/format.h>

#include <cstring>

#include "core/base/platform.h"
#include <algorithm>
#include <cerrno>
#include <cmath>
#include <system_error>

namespace evenhand {
namespace {

bool isBuiltIn(const std::string& path) {
    return path.starts_with(builtInPrefix);
}

QString qtPath(const std::string& path) {
    return QString::fromStdString(isBuiltIn(path) ? ":/data/" + path.substr(builtInPrefix.size()) : path);
}

/// Links are resolved, because ".." from a linked folder leads to the parent of its target.
QDir realFolder(const std::string& folder) {
    const QDir named(qtPath(folder));
    return named.exists() ? QDir(named.canonicalPath()) : QDir(named.absolutePath());
}

QStringConverter::Encoding encodingOf(const QByteArray& bytes) {
    if (const auto marked = QStringConverter::encodingForData(bytes)) {
        return *marked;
    }
    // UTF-16 with no byte-order mark is recognized by the zero byte in each of its first two (Latin) characters.
    if (bytes.size() >= 4 && (bytes[0] == 0) != (bytes[1] == 0) && bytes[bytes[0] == 0 ? 2 : 3] == 0) {
        return bytes[0] == 0 ? QStringConverter::Utf16BE : QStringConverter::Utf16LE;
    }
    return QStringConverter::Utf8;
}

/// Removes byte-order marks and turns line ends into line feeds. It works in place, because a file may be very large.
void tidyText(std::string& text) {
    constexpr std::string_view byteOrderMark = "\xEF\xBB\xBF";
    size_t from = 0;
    while (std::string_view(text).substr(from).starts_with(byteOrderMark)) {
        from += byteOrderMark.size();
    }
    size_t kept = 0;
    while (from < text.size()) {
        const size_t end = std::min(text.find('\r', from), text.size());
        std::memmove(&text[kept], &text[from], end - from);
        kept += end - from;
        const std::string_view rest = std::string_view(text).substr(end);
        from = end + (rest.starts_with("\r\r\n") ? 3 : (rest.starts_with("\r\n") ? 2 : 1));
        if (!rest.empty()) {
            text[kept++] = '\n';
        }
    }
    text.resize(kept);
    if (text.ends_with('\x1A')) {
        text.pop_back(); // The end-of-file mark of DOS programs.
    }
}

InputError notText(const std::string& path) {
    return {path, "This is not a text file, or it is damaged. From a spreadsheet, save it as CSV UTF-8."};
}

void openToRead(QFile& file, const std::string& path) {
    if (QFileInfo(file).isDir()) {
        throw InputError(path, "This is a folder. Name a file.");
    }
    if (!file.open(QIODevice::ReadOnly)) {
        throw InputError(path, fmt::format("The file cannot be read ({}). Check its name and that you may read it.",
                                           file.errorString().toStdString()));
    }
}

void requireAtMost(qint64 size, size_t mostBytes, const std::string& path) {
    if (size > static_cast<qint64>(mostBytes)) {
        throw InputError(path,
                         fmt::format("The file is larger than the limit of {} MB. Check that it is the right one.",
                                     mostBytes / 1'000'000));
    }
}

} // namespace

DecodedText decodeText(std::string bytes, const std::string& path) {
    const QByteArray view = QByteArray::fromRawData(bytes.data(), std::ssize(bytes));
    const QStringConverter::Encoding encoding = encodingOf(view);
    bool damaged = false;
    bool guessed = false;
    if (encoding != QStringConverter::Utf8 || !view.isValidUtf8()) {
        QStringDecoder unicode(encoding, QStringConverter::Flag::Stateless);
        const QString text = unicode(view);
        guessed = unicode.hasError() && !QStringConverter::encodingForData(view);
        damaged = unicode.hasError() && !guessed;
        bytes = (guessed ? fromWesternEncoding(view) : text).toStdString();
    }
    if (damaged || bytes.find('\0') != std::string::npos) {
        throw notText(path);
    }
    tidyText(bytes);
    return {std::move(bytes), guessed};
}

DecodedText readText(const std::string& path, size_t mostBytes) {
    return decodeText(readBytes(path, mostBytes, Expecting::Text), path);
}

std::string readBytes(const std::string& path, size_t mostBytes, Expecting expecting) {
    QFile file(qtPath(path));
    openToRead(file, path);
    requireAtMost(file.size(), mostBytes, path);
    std::string bytes;
    bytes.reserve(static_cast<size_t>(file.size()));
    // A pipe has no size, so the limit is checked while reading too.
    for (QByteArray block = " "; !block.isEmpty(); bytes.append(block.begin(), block.end())) {
        requireAtMost(std::ssize(bytes), mostBytes, path);
        block = file.read(1 << 20);
        // No encoding of text has eight zero bytes in a row, so the rest need not be read.
        if (expecting == Expecting::Text && bytes.empty() && block.contains(QByteArray(8, '\0')) &&
            !isPacked({block.data(), static_cast<size_t>(block.size())})) {
            throw notText(path);
        }
    }
    return bytes;
}

std::string firstBytesOf(const std::string& path, size_t count) {
    QFile file(qtPath(path));
    openToRead(file, path);
    return file.read(static_cast<qint64>(count)).toStdString();
}

size_t checkedSizeOf(const std::string& path, size_t mostBytes) {
    QFile file(qtPath(path));
    openToRead(file, path);
    requireAtMost(file.size(), mostBytes, path);
    return static_cast<size_t>(file.size());
}

std::string asUtf8(std::string_view bytes) {
    const QByteArrayView view(bytes.data(), std::ssize(bytes));
    return view.isValidUtf8() ? std::string(bytes) : fromWesternEncoding(view).toStdString();
}

AtomicFile::AtomicFile(std::string path)
    : path_(std::move(path)), file_(std::make_unique<QSaveFile>(QString::fromStdString(path_))),
      hash_(std::make_unique<QCryptographicHash>(QCryptographicHash::Sha256)) {
    errno = 0;
    // This is checked first, so that a command fails before it has replaced any of its other files.
    if (isHeldByAnotherProgram(file_->fileName()) || !file_->open(QIODevice::WriteOnly)) {
        fail();
    }
}

AtomicFile::~AtomicFile() = default;

void AtomicFile::write(std::string_view bytes) {
    const auto size = static_cast<qint64>(bytes.size());
    // Qt 6.4 commits without noticing that its last buffered write failed, so each write is flushed and checked.
    errno = 0;
    if (file_->write(bytes.data(), size) != size || !file_->flush()) {
        fail();
    }
    hash_->addData(QByteArrayView(bytes.data(), size));
}

std::string AtomicFile::checksum() const {
    return hash_->result().toHex().toStdString();
}

void AtomicFile::commit() {
    errno = 0;
    if (!file_->commit()) {
        fail();
    }
}

void AtomicFile::fail() const {
    // After a write that succeeds in part, as on a disk that fills up, Qt knows no cause.
    const std::string cause = errno != 0 ? std::generic_category().message(errno) : "";
    if (isHeldByAnotherProgram(file_->fileName())) {
        throw InputError(path_,
                         "Another program has this file open, so it was not changed. Close it there, and try again.");
    }
    const bool qtKnowsCause = file_->error() == QFileDevice::OpenError || cause.empty();
    throw writeError(path_, folderOf(path_), qtKnowsCause ? file_->errorString().toStdString() : cause);
}

InputError writeError(const std::string& place, const std::string& folder, const std::string& cause) {
    constexpr qint64 nearlyNoBytes = 65'536;
    if (const QStorageInfo disk(qtPath(folder)); disk.bytesTotal() > 0 && disk.bytesAvailable() < nearlyNoBytes) {
        return {place,
                "This cannot be written, because the disk is full. Make room, or choose a folder on another disk."};
    }
    return {place, fmt::format("This cannot be written{}. Choose a folder that exists, and that you may write to.",
                               cause.empty() ? "" : " (" + cause + ")")};
}

std::string checksumOf(std::string_view bytes) {
    const QByteArrayView view(bytes.data(), std::ssize(bytes));
    return QCryptographicHash::hash(view, QCryptographicHash::Sha256).toHex().toStdString();
}

std::string checksumOfFile(const std::string& path) {
    QFile file(qtPath(path));
    openToRead(file, path);
    QCryptographicHash hash(QCryptographicHash::Sha256);
    hash.addData(&file);
    return hash.result().toHex().toStdString();
}

void writeFile(const std::string& path, std::string_view bytes) {
    AtomicFile file(path);
    file.write(bytes);
    file.commit();
}

void makeFolder(const std::string& path) {
    if (path.empty() || !QDir().mkpath(QString::fromStdString(path))) {
        throw InputError(path, isFile(path) ? "This is a file. Name a folder."
                                            : "The folder cannot be made. Choose a place that you may write to.");
    }
}

bool isFile(const std::string& path) {
    const QFileInfo info(qtPath(path));
    return info.exists() && !info.isDir();
}

bool isSameFile(const std::string& first, const std::string& second) {
    return isFile(first) &&
           QFileInfo(qtPath(first)).canonicalFilePath() == QFileInfo(qtPath(second)).canonicalFilePath();
}

std::string folderOf(const std::string& path) {
    return QFileInfo(qtPath(path)).absolutePath().toStdString();
}

std::string suffixOf(const std::string& path) {
    return QFileInfo(qtPath(path)).suffix().toLower().toStdString();
}

std::string fileNameOf(const std::string& path) {
    return QFileInfo(qtPath(path)).fileName().toStdString();
}

std::string absolutePath(const std::string& path, const std::string& folder) {
    return isBuiltIn(path) ? path : QDir::cleanPath(realFolder(folder).absoluteFilePath(qtPath(path))).toStdString();
}

std::string relativePath(const std::string& path, const std::string& folder) {
    return isBuiltIn(path) ? path : realFolder(folder).relativeFilePath(qtPath(path)).toStdString();
}

std::string fileStamp(const std::string& path) {
    const QFileInfo info(qtPath(path));
    return fmt::format("{} {}", info.size(), info.lastModified().toMSecsSinceEpoch());
}

bool isJustWritten(const std::string& path) {
    constexpr int coarsestTickMs = 2000;
    return !isBuiltIn(path) &&
           std::abs(QFileInfo(qtPath(path)).lastModified().msecsTo(QDateTime::currentDateTime())) < coarsestTickMs;
}

} // namespace evenhand
