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

/// Whether EVENHAND_LONG_TESTS is set. The sanitizers never set it, because they need paths and not precision.
bool isLongRun();
/// That many trials or random actions in a long run, and otherwise a tenth of them.
int scaledForRun(int count);
/// All the cases in a long run, and otherwise the first and every fourth one after it.
template <typename Case>
std::vector<Case> thinnedForRun(const std::vector<Case>& cases) {
    std::vector<Case> kept;
    for (size_t index = 0; index < cases.size(); index += isLongRun() ? 1 : 4) {
        kept.push_back(cases[index]);
    }
    return kept;
}

/// Long enough that a wait fails only for what never happens.
int patienceMs();

/// A study from JSON in which ' stands for ", which keeps the tests readable.
Study studyFrom(std::string json, const std::string& folder = "");

/// The message of the InputError that `action` throws; empty if it throws none.
QString errorOf(const std::function<void()>& action);

Results resultsOf(const Study& study);

Value valueNamed(const Results& results, const MeasureName& name, size_t design = 0, size_t scenario = 0);

/// All of the advice, a line for each point.
QString adviceOn(const Study& study);

/// The parameters of a study's or a fitted model's outcome, which must be of that kind.
template <typename Parameters, typename Owner>
auto& parametersIn(Owner& owner) {
    return std::get<Parameters>(owner.outcome->parameters);
}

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

/// For a test that is slow because it needs precision, and that runs no code which other tests do not.
#define SKIP_UNLESS_LONG_RUN()                                                                                         \
    do {                                                                                                               \
        if (!evenhand::isLongRun()) {                                                                                  \
            QSKIP("This is a long test. `installer/test --long` runs it.");                                            \
        }                                                                                                              \
    } while (false)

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
