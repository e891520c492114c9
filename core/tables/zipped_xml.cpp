#include "core/tables/zipped_xml.h"

#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/tables/spreadsheet.h"

#include <QIODevice>
#include <zip.h>

namespace evenhand {
namespace {

constexpr size_t tokensPerProgress = 2048;

QString plainPartName(QString name) {
    name.replace('\\', '/');
    return (name.startsWith('/') ? name.sliced(1) : name).toLower();
}

/// Gives no more than the part's stated size, so that a false one cannot get round the limit.
class PartDevice final : public QIODevice {
public:
    PartDevice(zip_file_t* file, zip_uint64_t size) : file_(file, zip_fclose), left_(size) { open(ReadOnly); }

    bool isSequential() const override { return true; }

    /// libzip compares the checksum only at the end, so this reads on to there.
    bool endsSoundly() {
        while (!read(1 << 16).isEmpty()) {
        }
        return !failed_;
    }

protected:
    qint64 readData(char* data, qint64 most) override {
        const zip_int64_t count = file_ ? zip_fread(file_.get(), data, static_cast<zip_uint64_t>(most)) : -1;
        failed_ = failed_ || count < 0 || static_cast<zip_uint64_t>(count) > left_;
        left_ -= failed_ ? 0 : static_cast<zip_uint64_t>(count);
        return failed_ ? -1 : count;
    }

    qint64 writeData(const char* /*data*/, qint64 /*size*/) override { return -1; }

private:
    std::unique_ptr<zip_file_t, decltype(&zip_fclose)> file_;
    zip_uint64_t left_;
    bool failed_ = false;
};

} // namespace

ZippedXml::ZippedXml(std::string path) : path_(std::move(path)) {
    checkedSizeOf(path_, limits::tableBytes);
    zip* opened = zip_open(path_.c_str(), ZIP_RDONLY, nullptr);
    if (!opened) {
        failAsDamagedWorkbook(path_, "it may be cut short, or of another format");
    }
    archive_.reset(opened, zip_discard);
    zip_uint64_t unpacked = 0;
    for (zip_int64_t index = 0; index < zip_get_num_entries(opened, 0); ++index) {
        zip_stat_t part{};
        zip_stat_index(opened, static_cast<zip_uint64_t>(index), 0, &part);
        if (part.size > limits::unpackedBytes || (unpacked += part.size) > limits::unpackedBytes) {
            failAsTooLargeWorkbook(path_);
        }
        indexOfPart_.emplace(plainPartName(QString::fromUtf8(part.name)), index);
    }
}

bool ZippedXml::has(const QString& part) const {
    return indexOfPart_.contains(plainPartName(part));
}

void ZippedXml::forEachElement(const QString& part, const Visitor& visit, const ReadProgress& progress) const {
    const std::string name = part.toStdString();
    zip_stat_t found{};
    if (!has(part) || zip_stat_index(archive_.get(), indexOfPart_.at(plainPartName(part)), 0, &found) != 0) {
        failAsDamagedWorkbook(path_, "it lacks " + inQuotes(name));
    }
    PartDevice device(zip_fopen_index(archive_.get(), found.index, 0), found.size);
    QXmlStreamReader xml(&device);
    for (size_t tokens = 0; !xml.atEnd(); ++tokens) {
        if (progress && tokens % tokensPerProgress == 0) {
            progress(static_cast<double>(xml.characterOffset()) / static_cast<double>(found.size + 1));
        }
        if (xml.readNext() == QXmlStreamReader::StartElement && !visit(xml)) {
            return;
        }
    }
    if (xml.hasError() || !device.endsSoundly()) {
        failAsDamagedWorkbook(path_, inQuotes(name) + " in it is damaged");
    }
}

QString attributeOf(const QXmlStreamReader& xml, QStringView name) {
    for (const QXmlStreamAttribute& attribute : xml.attributes()) {
        if (attribute.name() == name) {
            return attribute.value().toString();
        }
    }
    return {};
}

std::string zipped(const std::vector<std::pair<std::string, std::string>>& parts) {
    const std::unique_ptr<zip_source_t, decltype(&zip_source_free)> memory(
        zip_source_buffer_create(nullptr, 0, 0, nullptr), zip_source_free);
    zip_t* archive = zip_open_from_source(memory.get(), ZIP_TRUNCATE, nullptr);
    if (!archive) {
        throw std::bad_alloc();
    }
    zip_source_keep(memory.get()); // Closing the archive releases it once.
    bool sound = true;
    for (const auto& [name, bytes] : parts) {
        sound = sound &&
                zip_file_add(archive, name.c_str(), zip_source_buffer(archive, bytes.data(), bytes.size(), 0), 0) >= 0;
    }
    if (!sound || zip_close(archive) != 0) {
        zip_discard(archive);
        throw std::bad_alloc();
    }
    zip_stat_t whole{};
    zip_source_stat(memory.get(), &whole);
    std::string bytes(whole.size, '\0');
    zip_source_open(memory.get());
    zip_source_read(memory.get(), bytes.data(), bytes.size());
    zip_source_close(memory.get());
    return bytes;
}

} // namespace evenhand
