#include "ui/widgets/typed_numbers.h"

#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/base/translation.h"
#include "core/tables/cell_text.h"
#include "ui/widgets/text.h"

#include <QLocale>
#include <QRegularExpression>

#include <fmt/format.h>

#include <cmath>

namespace evenhand {
namespace {

[[noreturn]] void fail(const QString& text, const QString& wanted) {
    throw inputError(text.trimmed().isEmpty()
                         ? Text::tr("Type %1.").arg(wanted)
                         : Text::tr("%1 is not %2.").arg(toQt(inQuotes(text.trimmed().toStdString())), wanted));
}

QStringList splitList(const QString& text) {
    static const QRegularExpression separators("[,;\\s]+");
    return text.split(separators, Qt::SkipEmptyParts);
}

} // namespace

double readNumber(const QString& text) {
    if (text.count('/') == 1 && !text.trimmed().endsWith('/') && readNumber(text.section('/', 1)) != 0) {
        return readNumber(text.section('/', 0, 0)) / readNumber(text.section('/', 1));
    }
    const auto number = parseNumber(text.trimmed().replace(',', '.').toStdString());
    if (!number) {
        fail(text, Text::tr("a number"));
    }
    return *number;
}

int readWholeNumber(const QString& text) {
    static const QRegularExpression digits("^(0|[1-9][0-9]{0,8})$");
    if (text.startsWith('0') && text.size() == 3) {
        throw inputError(Text::tr("Write numbers with no thousands separator: 1000, not 1,000."));
    }
    if (!digits.match(text.trimmed()).hasMatch()) {
        fail(text, Text::tr("a whole number"));
    }
    return text.toInt();
}

std::uint64_t readSeed(const QString& text) {
    bool read = false;
    const std::uint64_t seed = text.toULongLong(&read);
    if (!read) {
        fail(text, Text::tr("a whole number from 0 to 18446744073709551615"));
    }
    return seed;
}

Numbers readNumbers(const QString& text) {
    static const QRegularExpression decimalComma(R"((?<![\d,])(\d+),(\d+)(?!\d|,\d))");
    Numbers numbers;
    for (const QString& part : splitList(text.contains('.') ? text : QString(text).replace(decimalComma, "\\1.\\2"))) {
        numbers.push_back(readNumber(part));
    }
    return numbers;
}

Numbers readWeights(const QString& text) {
    static const QRegularExpression slash(R"(\s*/\s*)");
    QString list = QString(text).remove('%').trimmed().replace(slash, "/");
    const bool isOneList = splitList(list).size() == 1;
    return readNumbers(isOneList ? list.replace('/', ' ') : list);
}

std::vector<int> readWholeNumbers(const QString& text) {
    std::vector<int> numbers;
    for (const QString& part : splitList(text)) {
        numbers.push_back(readWholeNumber(part));
    }
    return numbers;
}

std::vector<Ratio> readRatios(const QString& text) {
    static const QRegularExpression colon("\\s*:\\s*");
    static const QRegularExpression form(R"(^\d{1,6}(\.\d+)?(:\d{1,6}(\.\d+)?)+$)");
    // In "1:1,5" the comma is a decimal mark. In "1:1,1:2" it separates two ratios.
    static const QRegularExpression decimalComma(R"((?<=\d),(?=\d+(?![\d.]*:)))");
    const QString wanted = Text::tr("a ratio such as 1:1 or 1:2, control first");
    std::vector<Ratio> ratios;
    for (QString part : splitList(QString(text).replace(colon, ":").replace(decimalComma, "."))) {
        if (!form.match(part).hasMatch()) {
            fail(part, wanted);
        }
        ratios.push_back(wholeRatioOf(readNumbers(part.replace(':', ' ')), ""));
    }
    if (ratios.empty()) {
        fail({}, wanted);
    }
    return ratios;
}

Numbers readLooks(const QString& text) {
    Numbers looks;
    for (const QString& part : splitList(QString(text).replace(" %", "%"))) {
        looks.push_back(part.endsWith('%') ? readNumber(part.chopped(1)) / 100 : readNumber(part));
        if (part.endsWith('%') && looks.back() >= 1) {
            fail(part, Text::tr("a share below 100%"));
        }
    }
    return looks;
}

QString numberText(double number) {
    return QString::number(number, 'f', QLocale::FloatingPointShortest);
}

QString numberOrFractionText(double number) {
    for (int denominator = 3; denominator <= 12 && numberText(number).size() > 12; ++denominator) {
        if (const double numerator = std::round(number * denominator); numerator / denominator == number) {
            return QString("%1/%2").arg(numerator).arg(denominator);
        }
    }
    return numberText(number);
}

QString numbersText(const Numbers& numbers) {
    QStringList parts;
    for (const double number : numbers) {
        parts.append(numberText(number));
    }
    return parts.join(", ");
}

Numbers readNumbersOrRange(const QString& text) {
    if (!text.contains("to")) {
        return readNumbers(text);
    }
    const double from = readNumber(text.section("to", 0, 0));
    const double to = readNumber(text.section("to", 1).section("by", 0, 0));
    const double step = text.contains("by") ? readNumber(text.section("by", 1)) : (to - from) / 10;
    if (!(step > 0 && to > from && (to - from) / step < limits::sweptValues)) {
        fail(text, Text::tr("a rising range of at most %1 values").arg(limits::sweptValues));
    }
    Numbers numbers;
    for (int steps = 0; from + steps * step <= to + 1e-9 * step; ++steps) {
        numbers.push_back(std::abs(from + steps * step) < 1e-9 * step ? 0 : toDigits(from + steps * step, 12));
    }
    return numbers;
}

double readShare(const QString& text) {
    const QString trimmed = text.trimmed();
    return trimmed.endsWith('%') ? toDigits(readNumber(trimmed.chopped(1)) / 100, 14) : readNumber(trimmed);
}

QString percentText(double share, int digits) {
    return numberText(toDigits(100 * share, digits)) + "%";
}

} // namespace evenhand
