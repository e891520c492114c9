#include "core/inference/catalogue.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

/// R's NA becomes not a number.
Numbers numbersInText(const QString& text) {
    Numbers numbers;
    for (const QString& word : text.split(' ', Qt::SkipEmptyParts)) {
        numbers.push_back(word == "NA" ? notANumber : word.toDouble());
    }
    return numbers;
}

/// One row of awkward_analyses.R, analyzed as a study would.
class AwkwardCase {
public:
    explicit AwkwardCase(const CsvRow& row)
        : row_(row), setups_(setupsOf(study())), patients_(patientsWith({digitsIn(row.at("a")), strata()})) {
        patients_.covariates = {numbersOf("x")};
    }

    /// A sentence for each comparison that differs from R's.
    Names faults() const {
        const Cancellation never;
        const TrialData data(patients_, outcomes(), never);
        const std::vector<Level> arms = digitsIn(row_.at("arm"));
        const QStringList answers = QString::fromStdString(row_.at("answers")).split('|');
        Names found;
        for (size_t i = 0; i < setups_.size(); ++i) {
            const AnalysisSetup& setup = setups_[i];
            const QString answer = answers.value(static_cast<qsizetype>(i));
            if (answer == "error") {
                continue;
            }
            const Numbers ours = answerOf(bindTest(data, setup)->apply({Arms(arms.begin(), arms.end())}), setup);
            const Numbers theirs = numbersInText(answer);
            if (!agrees(ours, theirs)) {
                found.push_back(fmt::format("{} {} {} {} ({}), arm {}: {:.7g}, and R says {:.7g}", row_.at("outcome"),
                                            row_.at("test"), row_.at("option"), row_.at("number"), row_.at("kind"),
                                            setup.arm, fmt::join(ours, " "), fmt::join(theirs, " ")));
            }
        }
        return found;
    }

private:
    std::vector<Level> strata() const { return digitsIn(row_.at("stratum")); }
    Numbers numbersOf(const char* column) const { return numbersInText(QString::fromStdString(row_.at(column))); }

    Study study() const {
        const std::string& test = row_.at("test");
        std::string settings = fmt::format("'test': '{}'", test);
        if (row_.at("option") != "-") {
            settings +=
                fmt::format(", '{}': '{}'", test == "standardized" ? "contrast" : "statistic", row_.at("option"));
        }
        if (test == "cox") {
            settings += fmt::format(", 'ties': '{}'", row_.at("ties"));
        }
        Study made = studyFrom(fmt::format(
            "{{'population': {{'factors': [{{'name': 'a', 'levels': ['0', '1']}}, {{'name': 'stratum', 'levels': "
            "['0', '1']}}], 'covariates': [{{'name': 'x'}}]}}, 'outcome': {{'type': '{}'}}, 'analyses': [{{{}}}]}}",
            row_.at("outcome"), settings));
        while (static_cast<double>(made.arms.size()) < numberIn(row_, "arms")) {
            made.arms.push_back(std::to_string(made.arms.size()));
        }
        Analysis& analysis = made.analyses.front();
        analysis.strata = row_.at("strata") == "1" ? Names{"stratum"} : Names();
        analysis.cluster = test == "mixed" ? "stratum" : "";
        analysis.allArms = row_.at("all_arms") == "1";
        for (const QString& name : QString::fromStdString(row_.at("covariates")).split(' ', Qt::SkipEmptyParts)) {
            analysis.covariates.push_back(name.toStdString());
        }
        if (!row_.at("margin").empty()) {
            analysis.margin = numberIn(row_, "margin");
        }
        return made;
    }

    Outcomes outcomes() const {
        if (row_.at("outcome") != "survival") {
            return {.response = numbersOf("y")};
        }
        const std::vector<Level> events = digitsIn(row_.at("event"));
        return {.time = numbersOf("y"), .event = {events.begin(), events.end()}};
    }

    static Numbers answerOf(const TestResult& result, const AnalysisSetup& setup) {
        Numbers answer{result.statistic, asymptoticPValue(result, setup), result.estimate, result.standardError};
        if (result.statisticAt) {
            const Interval interval = confidenceIntervalOf(result, setup);
            answer.insert(answer.end(), {interval.lower, interval.upper});
        }
        return answer;
    }

    bool agrees(const Numbers& ours, const Numbers& theirs) const {
        // lme finds its variances by a numerical search. The root of a likelihood ratio near 0 has half the digits.
        const bool isRough = row_.at("test") == "mixed" || row_.at("option") == "likelihood_ratio";
        const double tolerance = isRough ? 1e-4 : 1e-6;
        if (ours.size() != theirs.size()) {
            return false;
        }
        if (std::isinf(theirs[0]) || (theirs[3] == 0 && ours.size() == 4)) {
            // The model fits perfectly. Evenhand leaves it a tiny variance, so that re-randomization can rank such
            // fits.
            const bool hasSameEstimate = std::isnan(theirs[2]) || std::abs(ours[2] - theirs[2]) < tolerance;
            const double hugeStatistic = 1000;
            return hasSameEstimate && (std::isinf(theirs[0]) ? ours[0] * std::copysign(1, theirs[0]) > hugeStatistic
                                                             : std::abs(ours[0]) < 1 / hugeStatistic);
        }
        return std::ranges::equal(ours, theirs, [tolerance](double one, double other) {
            return (std::isnan(one) && std::isnan(other)) || std::abs(one - other) <= tolerance * (1 + std::abs(other));
        });
    }

    const CsvRow& row_;
    std::vector<AnalysisSetup> setups_;
    Patients patients_;
};

} // namespace

class AwkwardAnalysesTest : public QObject {
    Q_OBJECT

private slots:
    void everyTestAndContrastAgreesWithR() {
        const QString path =
            qEnvironmentVariable("EVENHAND_AWKWARD_ANALYSES", TESTS_FOLDER "/reference/awkward_analyses.csv");
        Names faults;
        Names compared;
        for (const CsvRow& row : rowsOf(path.toStdString())) {
            std::ranges::move(AwkwardCase(row).faults(), std::back_inserter(faults));
            compared.push_back(row.at("test"));
        }
        for (const std::string& fault : faults) {
            qWarning("%s", fault.c_str());
        }
        QCOMPARE(faults.size(), 0U);
        // ExactTestsTest, AwkwardOrdinalsAndCountsTest and PublishedStudiesTest compare these.
        QCOMPARE(without(keysOf(testKinds()), compared),
                 (Names{"proportional_odds", "fisher", "negative_binomial", "cluster_t"}));
    }
};

EVENHAND_TEST(AwkwardAnalysesTest)

} // namespace evenhand

#include "awkward_analyses_test.moc"
