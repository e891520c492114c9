#include "core/tables/biff_records.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/tables/spreadsheet.h"

#include <QDir>
#include <QScopeGuard>
#include <QtEndian>

#include <array>
#include <map>

#ifdef EVENHAND_HAS_OLECF
#include <libolecf.h>
#endif

namespace evenhand {
namespace {

constexpr std::uint16_t continueRecord = 0x003C;
constexpr size_t recordHeaderBytes = 4;

#ifdef EVENHAND_HAS_OLECF
bool openContainer(libolecf_file_t* file, const std::string& path) {
#ifdef Q_OS_WIN
    return libolecf_file_open_wide(file, QDir::toNativeSeparators(QString::fromStdString(path)).toStdWString().c_str(),
                                   LIBOLECF_OPEN_READ, nullptr) == 1;
#else
    return libolecf_file_open(file, path.c_str(), LIBOLECF_OPEN_READ, nullptr) == 1;
#endif
}

/// Each item's position, by its name in lower case. The format ignores case, and some programs write WORKBOOK.
std::map<QString, int> streamsIn(libolecf_item_t* root) {
    constexpr size_t longestName = 128;
    std::map<QString, int> streams;
    int count = 0;
    libolecf_item_get_number_of_sub_items(root, &count, nullptr);
    for (int index = 0; index < count; ++index) {
        libolecf_item_t* item = nullptr;
        std::array<char, longestName> name{};
        if (libolecf_item_get_sub_item(root, index, &item, nullptr) == 1 &&
            libolecf_item_get_utf8_name(item, reinterpret_cast<std::uint8_t*>(name.data()), name.size() - 1, nullptr) ==
                1) {
            streams.emplace(QString::fromUtf8(name.data()).toLower(), index);
        }
        libolecf_item_free(&item, nullptr);
    }
    return streams;
}
#endif

} // namespace

#ifdef EVENHAND_HAS_OLECF
std::string workbookStreamOf(const std::string& path) {
    const size_t fileSize = checkedSizeOf(path, limits::tableBytes);
    libolecf_file_t* file = nullptr;
    libolecf_item_t* root = nullptr;
    libolecf_item_t* item = nullptr;
    const auto release = qScopeGuard([&] {
        libolecf_item_free(&item, nullptr);
        libolecf_item_free(&root, nullptr);
        libolecf_file_free(&file, nullptr);
    });
    if (libolecf_file_initialize(&file, nullptr) != 1 || !openContainer(file, path) ||
        libolecf_file_get_root_item(file, &root, nullptr) != 1) {
        failAsDamagedWorkbook(path, "it is damaged or cut short");
    }
    const std::map<QString, int> streams = streamsIn(root);
    if (streams.contains("encryptedpackage")) { // A newer workbook with a password comes in this container too.
        failAsLockedWorkbook(path);
    }
    const auto found = streams.find(streams.contains("workbook") ? "workbook" : "book");
    if (found == streams.end() || libolecf_item_get_sub_item(root, found->second, &item, nullptr) != 1) {
        failAsDamagedWorkbook(path, "it is a file of another program");
    }
    std::uint32_t size = 0;
    if (libolecf_item_get_size(item, &size, nullptr) == 1 && size <= fileSize) {
        std::string stream(size, '\0');
        if (libolecf_stream_read_buffer(item, reinterpret_cast<std::uint8_t*>(stream.data()), size, nullptr) ==
            std::ssize(stream)) {
            return stream;
        }
    }
    failAsDamagedWorkbook(path, "it is damaged or cut short");
}
#else
std::string workbookStreamOf(const std::string& path) {
    throw InputError(path,
                     "This build of Evenhand cannot read Excel 97-2003 workbooks. Save the workbook as .xlsx or CSV.");
}
#endif

BiffRecord::BiffRecord(std::string_view& stream, const std::string& path) : path_(path) {
    const auto wordAt = [&stream](size_t offset) { return qFromLittleEndian<std::uint16_t>(stream.data() + offset); };
    do {
        if (stream.size() < recordHeaderBytes || stream.size() < recordHeaderBytes + wordAt(2)) {
            failAsDamagedWorkbook(path, "it ends in the middle of a sheet");
        }
        if (parts_.empty()) {
            type_ = wordAt(0);
        }
        parts_.push_back(stream.substr(recordHeaderBytes, wordAt(2)));
        stream.remove_prefix(recordHeaderBytes + parts_.back().size());
    } while (stream.size() >= recordHeaderBytes && wordAt(0) == continueRecord);
}

bool BiffRecord::atEnd() {
    while (part_ < parts_.size() && parts_[part_].empty()) {
        ++part_;
    }
    return part_ == parts_.size();
}

std::uint8_t BiffRecord::byte() {
    if (atEnd()) {
        failAsDamagedWorkbook(path_, "one of its records is too short");
    }
    const auto value = static_cast<std::uint8_t>(parts_[part_].front());
    parts_[part_].remove_prefix(1);
    return value;
}

std::uint16_t BiffRecord::word() {
    const std::uint8_t low = byte();
    return static_cast<std::uint16_t>(low | byte() << 8U);
}

std::uint32_t BiffRecord::doubleWord() {
    const std::uint32_t low = word();
    return low | std::uint32_t{word()} << 16U;
}

std::uint64_t BiffRecord::quadWord() {
    const std::uint64_t low = doubleWord();
    return low | std::uint64_t{doubleWord()} << 32U;
}

void BiffRecord::skip(size_t count) {
    for (; count > 0; --count) {
        byte();
    }
}

QString BiffRecord::text(size_t length) {
    constexpr unsigned wideFlag = 1;
    constexpr unsigned phoneticFlag = 4;
    constexpr unsigned formattedFlag = 8;
    constexpr size_t bytesPerRun = 4;
    std::uint8_t flags = byte();
    size_t trailingBytes = (flags & formattedFlag) != 0 ? bytesPerRun * word() : 0;
    trailingBytes += (flags & phoneticFlag) != 0 ? doubleWord() : 0;
    QString characters;
    for (size_t read = 0; read < length; ++read) {
        // Characters that go on in a CONTINUE record state their width again.
        if (parts_[part_].empty()) {
            flags = byte();
        }
        characters += QChar(static_cast<char16_t>((flags & wideFlag) != 0 ? word() : byte()));
    }
    skip(trailingBytes);
    return characters;
}

} // namespace evenhand
