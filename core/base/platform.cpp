#include "core/base/platform.h"

#include <QDir>
#include <QStringDecoder>

#ifdef Q_OS_WIN
#include <qt_windows.h>
#endif

namespace evenhand {

#ifdef Q_OS_WIN

bool isHeldByAnotherProgram(const QString& path) {
    const std::wstring native = QDir::toNativeSeparators(path).toStdWString();
    // Any open handle stops a file from being replaced, even one that shares it. So this asks to share nothing.
    HANDLE file = CreateFileW(native.c_str(), DELETE, 0, nullptr, OPEN_EXISTING, 0, nullptr);
    if (file == INVALID_HANDLE_VALUE) {
        return GetLastError() == ERROR_SHARING_VIOLATION;
    }
    CloseHandle(file);
    return false;
}

namespace {

// Qt is built without ICU for Windows, and then lacks these encodings.
QString fromCodePage(UINT page, QByteArrayView bytes) {
    const auto size = static_cast<int>(bytes.size());
    QString text(size, Qt::Uninitialized);
    text.truncate(MultiByteToWideChar(page, 0, bytes.data(), size, reinterpret_cast<wchar_t*>(text.data()), size));
    return text;
}

} // namespace

QString fromWesternEncoding(QByteArrayView bytes) {
    constexpr UINT western = 1252;
    return fromCodePage(western, bytes);
}

std::optional<QString> fromEncoding(const std::string& name, QByteArrayView bytes) {
    constexpr UINT beforeIsoPages = 28590;
    const QString upper = QString::fromStdString(name).toUpper();
    UINT page = upper.startsWith("CP") ? upper.sliced(2).toUInt() : 0;
    if (upper.startsWith("ISO-8859-")) {
        page = beforeIsoPages + upper.section('-', -1).toUInt();
    }
    return page > 0 && IsValidCodePage(page) ? std::optional(fromCodePage(page, bytes)) : std::nullopt;
}

#else

bool isHeldByAnotherProgram(const QString& /*path*/) {
    return false;
}

QString fromWesternEncoding(QByteArrayView bytes) {
    QStringDecoder western("windows-1252");
    return western.isValid() ? western(bytes) : QString::fromLatin1(bytes);
}

std::optional<QString> fromEncoding(const std::string& name, QByteArrayView bytes) {
    QStringDecoder decoder(name.c_str());
    return decoder.isValid() ? std::optional<QString>(decoder(bytes)) : std::nullopt;
}

#endif

} // namespace evenhand
