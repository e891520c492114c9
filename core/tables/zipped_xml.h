#pragma once

#include "core/tables/table.h"

#include <QXmlStreamReader>

#include <functional>
#include <map>
#include <memory>
#include <string>

struct zip;

namespace evenhand {

/// The bytes of a zip archive of these named parts.
std::string zipped(const std::vector<std::pair<std::string, std::string>>& parts);

/// Returns the value of an attribute, ignoring its namespace, which differs between strict and transitional files.
QString attributeOf(const QXmlStreamReader& xml, QStringView name);

/// A zip archive of XML parts, such as a workbook. Parts are unpacked as they are read.
class ZippedXml {
public:
    /// Gets the reader at a start tag, and may read on to that element's end. Returns false to stop.
    using Visitor = std::function<bool(QXmlStreamReader&)>;

    explicit ZippedXml(std::string path);

    /// A part's name may differ in case, in a leading slash, and in having backslashes.
    bool has(const QString& part) const;
    void forEachElement(const QString& part, const Visitor& visit, const ReadProgress& progress = {}) const;

private:
    std::string path_;
    std::shared_ptr<zip> archive_;
    std::map<QString, std::uint64_t> indexOfPart_;
};

} // namespace evenhand
