#pragma once

#include "core/base/problem.h"
#include "core/simulation/simulation.h"

#include <QTemporaryDir>
#include <QTest>
#include <fmt/format.h>

#include <cmath>

namespace evenhand {

using TestFactory = std::unique_ptr<QObject> (*)();
std::map<QString, TestFactory>& testClasses();

/// Simulated values may be off by this many standard errors: about one false alarm in 150,000 comparisons.
inline constexpr double allowedErrors = 4.5;

/// A study from JSON in which ' stands for ", which keeps the tests readable.
Study studyFrom(std::string json, const std::string& folder = "");

/// The message of the InputError that `action` throws; empty if it throws none.
QString errorOf(const std::function<void()>& action);

Results resultsOf(const Study& study);

Value valueNamed(const Results& results, const MeasureName& name, size_t design = 0, size_t scenario = 0);

/// All of the advice, a line for each point.
QString adviceOn(const Study& study);

/// Patients with one column of levels per factor.
Patients patientsWith(const std::vector<std::vector<Level>>& factors);
Patients alikePatients(size_t count);
/// "012" gives the levels 0, 1 and 2.
std::vector<Level> digitsIn(const std::string& text);

QByteArray bytesOf(const QString& path);

/// A CSV file's rows, by column name.
using CsvRow = std::map<std::string, std::string>;
std::vector<CsvRow> rowsOf(const std::string& path);
double numberIn(const CsvRow& row, const std::string& column);

/// A folder that is removed at the end of the test.
class Scratch {
public:
    std::string folder() const { return directory_.path().toStdString(); }
    std::string path(const std::string& name) const { return folder() + "/" + name; }
    std::string write(const std::string& name, std::string_view bytes) const;

private:
    QTemporaryDir directory_;
};

} // namespace evenhand

#define EVENHAND_TEST(Class)                                                                                           \
    static const bool registered##Class =                                                                              \
        testClasses().emplace(#Class, []() -> std::unique_ptr<QObject> { return std::make_unique<Class>(); }).second;

/// For a test whose many simulated trials take minutes under a sanitizer, and run no code that others do not.
#ifdef __SANITIZE_ADDRESS__
#define SKIP_UNDER_SANITIZER() QSKIP("This runs in the plain build.")
#else
#define SKIP_UNDER_SANITIZER() static_cast<void>(0)
#endif

#define VERIFY_NEAR(actual, expected, tolerance)                                                                       \
    do {                                                                                                               \
        const double found = (actual);                                                                                 \
        const double wanted = (expected);                                                                              \
        QVERIFY2(std::abs(found - wanted) <= (tolerance),                                                              \
                 fmt::format("{} is {}, not {} ± {}", #actual, found, wanted, double(tolerance)).c_str());             \
    } while (false)

/// A simulated Value agrees with an exact one, within its own Monte Carlo error.
#define VERIFY_AGREES(simulated, exact) VERIFY_NEAR((simulated).value, exact, allowedErrors*(simulated).mcSe + 1e-12)

#define VERIFY_CONTAINS(text, part)                                                                                    \
    do {                                                                                                               \
        const QString& whole = (text);                                                                                 \
        QVERIFY2(whole.contains(part), qPrintable("\"" + whole + "\" lacks \"" + (part) + "\""));                      \
    } while (false)
