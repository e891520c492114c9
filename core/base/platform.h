#pragma once

#include <QString>

#include <optional>
#include <string>

namespace evenhand {

// What must be done differently on Windows.

/// Whether another program keeps the file from being replaced. Only Windows lets a program do that.
bool isHeldByAnotherProgram(const QString& path);

/// Decodes Windows-1252.
QString fromWesternEncoding(QByteArrayView bytes);

/// Decodes an encoding with a name such as "CP1251". Empty if the system does not know it.
std::optional<QString> fromEncoding(const std::string& name, QByteArrayView bytes);

} // namespace evenhand
