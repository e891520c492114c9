#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/regression/models.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

Numbers spacedNumbersIn(const std::string& text) {
    Numbers numbers;
    for (const QString& number : QString::fromStdString(text).split(' ')) {
        numbers.push_back(number.toDouble());
    }
    return numbers;
}

/// One row of awkward_ordinals_and_counts.R.
class AwkwardTrial {
public:
    explicit AwkwardTrial(const CsvRow& row)
        : isCount_(row.at("model") == "count"), kind_(outcomeKindNamed(row.at("model"))),
          patients_(patientsWith({digitsIn(row.at("a")), digitsIn(row.at("b"))})),
          outcomes_{.response = spacedNumbersIn(row.at("y")),
                    .exposure = isCount_ ? spacedNumbersIn(row.at("exposure")) : Numbers()} {
        patients_.covariates = {spacedNumbersIn(row.at("x"))};
        const std::vector<Level> arms = digitsIn(row.at("arm"));
        arms_.assign(arms.begin(), arms.end());
    }

    /// Through the test that a study uses.
    TestResult testBy(ModelStatistic statistic) const {
        const Cancellation never;
        const TrialData data(patients_, outcomes_, never);
        const AnalysisSetup setup{.kind = &entryOf(testKinds(), kind_.tests.model),
                                  .outcome = &kind_,
                                  .armCount = 2,
                                  .arm = 1,
                                  .covariates = variables_,
                                  .covariateNames = {"a", "b", "x"},
                                  .modelStatistic = statistic};
        return bindTest(data, setup)->apply({arms_});
    }

    /// By the textbook's formulas, from the fitted values alone.
    double logLikelihoodOfFit() const {
        ModelTerms terms(arms_.size());
        terms.addVariables(patients_, variables_);
        terms.addTerm(arms_);
        const ModelFit fit = kind_.fit({outcomes_, singleStratum(arms_.size()), terms, Ties::Efron, {}});
        double sum = 0;
        for (size_t patient = 0; patient < arms_.size(); ++patient) {
            sum += isCount_ ? logChanceOfCount(fit, patient) : logChanceOfCategory(fit, patient);
        }
        return sum;
    }

private:
    double logChanceOfCount(const ModelFit& fit, size_t patient) const {
        const double count = outcomes_.response[patient];
        const double logMean = std::log(outcomes_.exposure[patient]) + fit.predictors[patient];
        if (fit.dispersion == 0) {
            return count * logMean - std::exp(logMean) - logGamma(count + 1);
        }
        const double size = 1 / fit.dispersion;
        return logGamma(count + size) - logGamma(size) - logGamma(count + 1) + count * (logMean - std::log(size)) -
               (count + size) * std::log1p(std::exp(logMean) / size);
    }

    double logChanceOfCategory(const ModelFit& fit, size_t patient) const {
        const auto category = static_cast<size_t>(outcomes_.response[patient]);
        const auto upTo = [&](size_t cut) { return inverseLogit(fit.cutpoints[cut] - fit.predictors[patient]); };
        return std::log((category < fit.cutpoints.size() ? upTo(category) : 1) -
                        (category > 0 ? upTo(category - 1) : 0));
    }

    bool isCount_;
    const OutcomeKind& kind_;
    Variables variables_{.factors = {0, 1}, .covariates = {0}};
    Patients patients_;
    Outcomes outcomes_;
    Arms arms_;
};

double answerOfR(const CsvRow& row, const std::string& column) {
    return row.at(column).starts_with("N") ? notANumber : numberIn(row, column);
}

/// How the fit compares with R's. Only a verdict that starts with "Fault" is one.
std::string comparisonWithR(const CsvRow& row) {
    constexpr double tolerance = 2e-3; // polr differentiates numerically.
    const AwkwardTrial trial(row);
    const TestResult ours = trial.testBy(ModelStatistic::Wald);
    if (ours.informative != (row.at("finite") == "1")) {
        return "Fault: they differ on whether the estimate is finite";
    }
    if (!ours.informative) {
        return "Neither has a finite estimate";
    }
    const auto agreesWith = [&](const std::string& prefix) {
        return std::abs(ours.estimate - answerOfR(row, prefix + "estimate")) <= tolerance * ours.standardError &&
               std::abs(ours.standardError - answerOfR(row, prefix + "se")) <= tolerance * ours.standardError;
    };
    const bool searchAgrees = row.at("model") == "count" && agreesWith("searched_");
    if (agreesWith("") && (searchAgrees || row.at("model") == "ordinal")) {
        return "They agree";
    }
    const double gain = trial.logLikelihoodOfFit() - answerOfR(row, "log_likelihood");
    if (searchAgrees && std::isnan(gain)) {
        return "glm.nb stops with an error, and the search agrees";
    }
    if (searchAgrees && gain > 1e-5) {
        return "glm.nb ends at a lower likelihood, and the search agrees";
    }
    return fmt::format("Fault: {} ± {}, and R says {} ± {}, or by search {}", ours.estimate, ours.standardError,
                       row.at("estimate"), row.at("se"), row.at("searched_estimate"));
}

std::vector<CsvRow> awkwardOrdinalsAndCounts() {
    return rowsOf(qEnvironmentVariable("EVENHAND_AWKWARD_ORDINALS_AND_COUNTS",
                                       TESTS_FOLDER "/reference/awkward_ordinals_and_counts.csv")
                      .toStdString());
}

} // namespace

class AwkwardOrdinalsAndCountsTest : public QObject {
    Q_OBJECT

private slots:
    void theEffectOfTreatmentAgreesWithR() {
        const std::vector<CsvRow> rows = awkwardOrdinalsAndCounts();
        std::map<std::string, size_t> verdicts;
        size_t faults = 0;
        for (const CsvRow& row : rows) {
            const std::string verdict = comparisonWithR(row);
            if (verdict.starts_with("Fault")) {
                ++faults;
                qWarning("%s (%s): %s", row.at("number").c_str(), row.at("model").c_str(), verdict.c_str());
            } else {
                ++verdicts[row.at("model") + ": " + verdict];
            }
        }
        for (const auto& [verdict, count] : verdicts) {
            qInfo("%zu, %s", count, verdict.c_str());
        }
        QCOMPARE(faults, 0U);
        QVERIFY(verdicts["ordinal: They agree"] > rows.size() / 4 && verdicts["count: They agree"] > rows.size() / 4);
    }

    void theScoreStatisticAgreesWithR() {
        const std::vector<CsvRow> rows = awkwardOrdinalsAndCounts();
        size_t compared = 0;
        Names differing;
        for (const CsvRow& row : rows) {
            if (const double score = answerOfR(row, "score"); !std::isnan(score)) {
                ++compared;
                const double ours = AwkwardTrial(row).testBy(ModelStatistic::Score).statistic;
                if (!(std::abs(ours - score) <= 2e-3 * (1 + std::abs(score)))) {
                    differing.push_back(
                        fmt::format("{} ({}): {}, not {}", row.at("number"), row.at("model"), ours, score));
                    qWarning("%s", differing.back().c_str());
                }
            }
        }
        QVERIFY(compared > rows.size() / 4);
        QCOMPARE(differing.size(), 0U);
    }
};

EVENHAND_TEST(AwkwardOrdinalsAndCountsTest)

} // namespace evenhand

#include "awkward_ordinals_and_counts_test.moc"
