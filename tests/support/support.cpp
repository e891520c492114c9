#include "tests/support/support.h"

#include "core/advice/plan_advice.h"
#include "core/base/files.h"
#include "core/study_file/study_file.h"
#include "core/tables/table.h"

#include <QFile>

namespace evenhand {

std::map<QString, TestFactory>& testClasses() {
    static std::map<QString, TestFactory> classes;
    return classes;
}

bool isLongRun() {
    return !qEnvironmentVariableIsEmpty("EVENHAND_LONG_TESTS");
}

int scaledForRun(int count) {
    return isLongRun() ? count : count / 10;
}

int patienceMs() {
#ifdef EVENHAND_IS_SANITIZED
    return 240'000;
#else
    return isLongRun() ? 120'000 : 60'000;
#endif
}

Study studyFrom(std::string json, const std::string& folder) {
    std::ranges::replace(json, '\'', '"');
    return parseStudy(json, folder);
}

QString errorOf(const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        return error.what();
    }
    return {};
}

Results resultsOf(const Study& study) {
    return simulate(makePlan(study));
}

Patients alikePatients(size_t count) {
    Patients patients;
    patients.person = firstIndices(count);
    return patients;
}

Patients patientsWith(const std::vector<std::vector<Level>>& factors) {
    Patients patients = alikePatients(factors.front().size());
    for (const std::vector<Level>& levels : factors) {
        patients.factors.push_back({std::ranges::max(levels) + size_t{1}, levels});
    }
    return patients;
}

std::vector<Level> digitsIn(const std::string& text) {
    std::vector<Level> digits;
    for (const char digit : text) {
        digits.push_back(static_cast<Level>(digit - '0'));
    }
    return digits;
}

QByteArray bytesOf(const QString& path) {
    QFile file(path);
    return file.open(QIODevice::ReadOnly) ? file.readAll() : QByteArray();
}

std::vector<CsvRow> rowsOf(const std::string& path) {
    const Table table = readTable(path);
    std::vector<CsvRow> rows(table.rows());
    for (size_t row = 0; row < rows.size(); ++row) {
        for (const Column& column : table.columns) {
            rows[row][column.name] = column.cell(row);
        }
    }
    return rows;
}

std::string Scratch::write(const std::string& name, std::string_view bytes) const {
    writeFile(path(name), bytes);
    return path(name);
}

double numberIn(const CsvRow& row, const std::string& column) {
    return QString::fromStdString(row.at(column)).toDouble();
}

Value valueNamed(const Results& results, const MeasureName& name, size_t design, size_t scenario) {
    return results.value({scenario, design}, results.plan->measureNamed(name, ""));
}

QString adviceOn(const Study& study) {
    QString text;
    const auto plan = makePlan(study);
    for (const Advice& point : adviceOn(*plan)) {
        text += QString::fromStdString(point.text()) + "\n";
    }
    return text;
}

} // namespace evenhand
