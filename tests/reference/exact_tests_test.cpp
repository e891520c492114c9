#include "core/inference/catalogue.h"
#include "tests/support/support.h"

namespace evenhand {

class ExactTestsTest : public QObject {
    Q_OBJECT

private slots:
    /// Each row has two strata of two arms. Some arms have no responses, and some have only responses.
    void agreesWithR() {
        const std::vector<AnalysisSetup> analyses =
            setupsOf(studyFrom(R"({'outcome': {'type': 'binary', 'control_rate': 0.5},
            'population': {'factors': [{'name': 'f', 'levels': ['a', 'b']}]},
            'analyses': [{'name': 'a', 'test': 'fisher'}, {'name': 'b', 'test': 'fisher', 'sides': 1},
                         {'name': 'c', 'test': 'fisher', 'strata': ['f']}, {'name': 'd', 'test': 'fisher', 'strata': ['f'], 'sides': 1}]})"));
        const Names columns{"two_sided", "one_sided", "stratified_two_sided", "stratified_one_sided"};
        const std::vector<CsvRow> rows = rowsOf(TESTS_FOLDER "/reference/exact_tests.csv");
        QCOMPARE(rows.size(), 60U);

        for (const CsvRow& row : rows) {
            std::vector<Level> strata;
            Allocation allocation;
            Outcomes outcomes;
            for (int group = 0; group < 4; ++group) {
                for (int patient = 0; patient < numberIn(row, fmt::format("n{}", group)); ++patient) {
                    strata.push_back(static_cast<Level>(group / 2));
                    allocation.arms.push_back(static_cast<Arm>(group % 2));
                    outcomes.response.push_back(patient < numberIn(row, fmt::format("y{}", group)) ? 1 : 0);
                }
            }
            const Patients patients = patientsWith({strata});
            const Cancellation never;
            const TrialData data(patients, outcomes, never);
            for (size_t analysis = 0; analysis < columns.size(); ++analysis) {
                const double expected = numberIn(row, columns[analysis]);
                VERIFY_NEAR(asymptoticPValue(bindTest(data, analyses[analysis])->apply(allocation), analyses[analysis]),
                            expected, 1e-7 * expected + 1e-250);
            }
        }
    }
};

EVENHAND_TEST(ExactTestsTest)

} // namespace evenhand

#include "exact_tests_test.moc"
