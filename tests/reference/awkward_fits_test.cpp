#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/regression/models.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// Through the test that a study uses, for one row of awkward_fits.R.
TestResult fitOfAwkwardTrial(const CsvRow& row) {
    const bool isLogistic = row.at("model") == "logistic";
    const std::vector<Level> events = digitsIn(row.at("event"));
    Outcomes outcomes;
    if (isLogistic) {
        outcomes.response.assign(events.begin(), events.end());
    } else {
        outcomes.event.assign(events.begin(), events.end());
        for (const QString& time : QString::fromStdString(row.at("time")).split(' ')) {
            outcomes.time.push_back(time.toDouble());
        }
    }
    const Patients patients = patientsWith({digitsIn(row.at("a")), digitsIn(row.at("b")), digitsIn(row.at("stratum"))});
    const Cancellation never;
    const TrialData data(patients, outcomes, never);
    const AnalysisSetup setup{.kind = &entryOf(testKinds(), isLogistic ? "logistic" : "cox"),
                              .outcome = &outcomeKindNamed(isLogistic ? "binary" : "survival"),
                              .armCount = 2,
                              .arm = 1,
                              .strata = {2},
                              .covariates = {.factors = {0, 1}},
                              .covariateNames = {"a", "b"},
                              .usesOrder = row.at("uses_order") == "1",
                              .ties = row.at("model") == "breslow" ? Ties::Breslow : Ties::Efron};
    const std::vector<Level> arms = digitsIn(row.at("arm"));
    return bindTest(data, setup)->apply({Arms(arms.begin(), arms.end())});
}

} // namespace

class AwkwardFitsTest : public QObject {
    Q_OBJECT

private slots:
    void theEffectOfTreatmentAgreesWithR() {
        const QString path = qEnvironmentVariable("EVENHAND_AWKWARD_FITS", TESTS_FOLDER "/reference/awkward_fits.csv");
        const std::vector<CsvRow> rows = rowsOf(path.toStdString());
        Names faults;
        for (const CsvRow& row : rows) {
            const TestResult ours = fitOfAwkwardTrial(row);
            const auto isNear = [&row](double value, const char* column) {
                return std::abs(value - QString::fromStdString(row.at(column)).toDouble()) <=
                       1e-6 * (1 + std::abs(value));
            };
            const bool agrees = row.at("finite") == "1"
                                    ? isNear(ours.estimate, "estimate") && isNear(ours.standardError, "se")
                                    : !ours.informative;
            if (!agrees) {
                faults.push_back(fmt::format("{} ({}, {}, finite {}): {} ± {}, and R says {} ± {}", row.at("number"),
                                             row.at("kind"), row.at("model"), row.at("finite"), ours.estimate,
                                             ours.standardError, row.at("estimate"), row.at("se")));
                qWarning("%s", faults.back().c_str());
            }
        }
        QVERIFY(rows.size() >= 300);
        QCOMPARE(faults.size(), 0U);
    }

    /// In matched pairs with a term for each pair, the log odds ratio is twice the log of the ratio of the discordant
    /// pairs.
    void aLogisticModelTakesAnyNumberOfStrata() {
        for (const size_t copies : {10U, 100U}) {
            Outcomes outcomes;
            Strata pairs;
            Arms arms;
            for (size_t copy = 0; copy < copies; ++copy) {
                for (const Numbers& pair : std::vector<Numbers>{{0, 1}, {0, 1}, {0, 1}, {1, 0}, {0, 0}, {1, 1}}) {
                    outcomes.response.insert(outcomes.response.end(), pair.begin(), pair.end());
                    arms.insert(arms.end(), {0, 1});
                    pairs.ofPatient.insert(pairs.ofPatient.end(), 2, static_cast<std::uint32_t>(pairs.count++));
                }
            }
            ModelTerms covariates(arms.size());
            covariates.addTerm(arms);
            const Coefficient effect = fitLogistic({outcomes, pairs, covariates, Ties::Efron, {}}).coefficients[0];
            QVERIFY(effect.isFinite());
            VERIFY_NEAR(effect.estimate, 2 * std::log(3), 1e-8);
            VERIFY_NEAR(effect.standardError, std::sqrt(2 * (1 + 1.0 / 3) / static_cast<double>(copies)), 1e-8);
        }
    }

    /// Only the two patients of each value are ever compared. The treated one fails first in three pairs of four.
    void aNumericTermMayOrderTheTimesPerfectly() {
        constexpr size_t pairs = 200;
        Outcomes outcomes;
        Numbers values;
        Arms arms;
        for (size_t pair = 0; pair < pairs; ++pair) {
            values.insert(values.end(), 2, static_cast<double>(pair) / pairs);
            arms.insert(arms.end(), {static_cast<Arm>(pair % 4 > 0), static_cast<Arm>(pair % 4 == 0)});
            outcomes.time.insert(outcomes.time.end(),
                                 {2 * static_cast<double>(pair) + 1, 2 * static_cast<double>(pair) + 2});
        }
        outcomes.event.assign(arms.size(), 1);
        ModelTerms covariates(arms.size());
        covariates.addTerm(values);
        covariates.addTerm(arms);
        const ModelFit fit = fitCox({outcomes, singleStratum(arms.size()), covariates, Ties::Efron, {}});
        QVERIFY(!fit.coefficients[0].isFinite() && fit.coefficients[1].isFinite());
        VERIFY_NEAR(fit.coefficients[1].estimate, std::log(3), 1e-6);
        VERIFY_NEAR(fit.coefficients[1].standardError, std::sqrt(1.0 / 150 + 1.0 / 50), 1e-6);
    }
};

EVENHAND_TEST(AwkwardFitsTest)

} // namespace evenhand

#include "awkward_fits_test.moc"
