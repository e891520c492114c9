#include "core/study_file/examples.h"
#include "core/tasks/real_trial/real_trial.h"
#include "tests/support/support.h"

#include <numbers>

namespace evenhand {
namespace {

RealTrialReport analysisOfRows(const std::string& rows, const std::string& population, const std::string& keys) {
    const Scratch scratch;
    scratch.write("d.csv", rows);
    return analyzeRealTrial(
        studyFrom("{'population': {'file': 'd.csv', " + population + "}, " + keys + "}", scratch.folder()));
}

QString warningsIn(const RealTrialReport& report) {
    return QString::fromStdString(fmt::to_string(fmt::join(report.warnings, "\n")));
}

/// A synthetic trial of 40 in order of entry. `change` may rewrite the lines, or put them in another order.
std::string syntheticRows(const std::function<void(Names&)>& change = [](Names&) {}) {
    Names lines;
    for (int i = 0; i < 40; ++i) {
        lines.push_back(fmt::format("{},{},{},{},{},{}", "PQR"[i * i % 7 % 3], "AB"[i * 7 % 11 % 2], 1 + i * 17 % 41,
                                    i % 5 > 0 ? 1 : 0, i % 6 == 0 ? "" : std::string(1, "fm"[i % 7 % 2]), 100 + i));
    }
    change(lines);
    return fmt::format("site,arm,time,dead,sex,number\n{}\n", fmt::join(lines, "\n"));
}

const std::string syntheticRoles =
    "'time': 'time', 'event': 'dead', 'treatment': {'column': 'arm', 'arms': ['A', 'B']}";

} // namespace

class AwkwardTrialTest : public QObject {
    Q_OBJECT

private slots:
    void anArmWithoutEventsGetsTheLikelihoodRatioTest() {
        const std::string rows = "arm,time,y\nA,1,1\nB,1,1\nC,2,0\nA,2,0\nB,2,0\nC,2,0\n";
        const std::string arms = "'treatment': {'column': 'arm', 'arms': ['A', 'B', 'C']}";
        // Two tied events among four patients, against the same among six.
        const RealTrialReport cox = analysisOfRows(rows, arms + ", 'time': 'time', 'event': 'y'",
                                                   "'outcome': {}, 'analyses': [{'name': 'Cox', 'test': 'cox'}]");
        VERIFY_NEAR(cox.comparisons[0].test.statistic, 2 * std::log(6.0 * 5 / (4 * 3)), 1e-8);
        VERIFY_NEAR(cox.comparisons[0].asymptoticP, 4.0 * 3 / (6 * 5), 1e-8);
        VERIFY_CONTAINS(warningsIn(cox),
                        R"(Cox, "C" against "A": there is no finite estimate, so p is 1. The arm "C" has no events.)");
        VERIFY_CONTAINS(warningsIn(cox), "likelihood ratio test");

        const RealTrialReport logistic = analysisOfRows(
            rows, arms + ", 'response': 'y'", "'outcome': {'type': 'binary'}, 'analyses': [{'test': 'logistic'}]");
        VERIFY_NEAR(logistic.comparisons[0].test.statistic,
                    2 * (-4 * std::numbers::ln2 - 2 * std::log(1.0 / 3) - 4 * std::log(2.0 / 3)), 1e-8);
    }

    void standardizedRatesMayBeZeroOrOne() {
        const auto analyze = [](const std::vector<int>& responses, const std::string& settings) {
            std::string rows = "arm,y\n";
            for (int patient = 0; patient < 30; ++patient) {
                for (size_t arm = 0; arm < responses.size(); ++arm) {
                    rows += fmt::format("{},{}\n", "ABC"[arm], patient < responses[arm] ? 1 : 0);
                }
            }
            return analysisOfRows(rows,
                                  fmt::format("'response': 'y', 'treatment': {{'column': 'arm', 'arms': ['A', 'B'{}]}}",
                                              responses.size() > 2 ? ", 'C'" : ""),
                                  "'outcome': {'type': 'binary'}, 'analyses': [{'test': 'standardized'" + settings +
                                      "}]");
        };
        for (const auto& [control, treated] : {std::pair(0, 2), std::pair(2, 0), std::pair(30, 28), std::pair(0, 29)}) {
            const RealComparison ours = analyze({control, treated}, "").comparisons[0];
            const double variance = (control * (30 - control) + treated * (30 - treated)) / (30.0 * 30 * 29);
            VERIFY_NEAR(ours.test.estimate, (treated - control) / 30.0, 1e-9);
            VERIFY_NEAR(ours.test.standardError, std::sqrt(variance), 1e-9);
        }
        VERIFY_NEAR(analyze({0, 2}, "").comparisons[0].asymptoticP, 0.150, 0.0005);

        const RealTrialReport three = analyze({6, 0, 12}, ", 'contrast': 'ratio', 'all_arms': true");
        QVERIFY(!three.comparisons[1].test.informative);
        VERIFY_NEAR(three.comparisons[2].test.estimate, std::numbers::ln2, 1e-9);
    }

    /// B and C share a site, so a fit could give B's difference from C as if it were the one from control.
    void anArmThatNeverMeetsControlHasNoEstimate() {
        const RealTrialReport report = analysisOfRows(
            "arm,site,y\nA,P,1\nA,P,2\nB,Q,3\nB,Q,4\nC,Q,8\nC,Q,9\n",
            "'response': 'y', 'factors': ['site'], 'treatment': {'column': 'arm', 'arms': ['A', 'B', 'C']}",
            "'outcome': {'type': 'normal'}, 'analyses': [{'test': 'ancova', 'strata': ['site'], 'all_arms': true}]");
        QVERIFY(std::isnan(report.comparisons[1].test.estimate) && std::isnan(report.comparisons[2].test.estimate));
    }

    void eachAnalysisLosesOnlyThePatientsThatItMust() {
        const auto analyze = [](const std::string& rows, const std::string& more,
                                const std::string& cases = "per_analysis") {
            return analysisOfRows(
                rows, syntheticRoles + more,
                "'outcome': {}, 'designs': [{'name': 'd', 'method': 'simple'}], 'real_trial': {'design': 'd', "
                "'rerandomizations': 200, 'complete_cases': '" +
                    cases + "'}, 'analyses': [{'test': 'logrank'}" +
                    std::string(more.empty() ? "]" : ", {'test': 'cox', 'covariates': ['sex']}]"));
        };
        const RealTrialReport plain = analyze(syntheticRows(), "");
        const RealTrialReport both =
            analyze(syntheticRows(), ", 'factors': ['sex'], 'strata': ['sex'], 'response': 'sex'");
        QCOMPARE(both.comparisons[0].patients, 40U);
        QCOMPARE(both.comparisons[0].test.statistic, plain.comparisons[0].test.statistic);
        QCOMPARE(both.comparisons[0].reference->pValue.value, plain.comparisons[0].reference->pValue.value);

        const std::string complete = syntheticRows([](Names& lines) {
            std::erase_if(lines, [](const std::string& line) { return line.find(",,") != std::string::npos; });
        });
        QCOMPARE(both.comparisons[1].patients, 33U);
        VERIFY_NEAR(both.comparisons[1].test.estimate,
                    analyze(complete, ", 'factors': ['sex']").comparisons[1].test.estimate, 1e-12);
        VERIFY_CONTAINS(warningsIn(both), R"(Cox leaves out 7 patients with no "sex")");

        const RealTrialReport shared = analyze(syntheticRows(), ", 'factors': ['sex']", "shared");
        QCOMPARE(shared.comparisons[0].test.statistic, analyze(complete, "").comparisons[0].test.statistic);
        VERIFY_CONTAINS(warningsIn(shared), "per_analysis");
        const RealTrialReport unused = analysisOfRows(syntheticRows(), syntheticRoles + ", 'factors': ['sex']",
                                                      "'outcome': {}, 'analyses': [{'test': 'logrank'}]");
        QCOMPARE(unused.comparisons[0].test.statistic, plain.comparisons[0].test.statistic);
    }

    void aVisitThatLacksACovariateIsLeftOut() {
        const std::string rows = "id,arm,y,sex\n1,A,1,f\n2,B,5,m\n1,A,2,f\n3,A,3,m\n4,B,9,f\n5,B,2.5,f\n";
        const auto statistic = [](const std::string& text) {
            return analysisOfRows(
                       text,
                       "'patient': 'id', 'response': 'y', 'factors': ['sex'], 'treatment': {'column': 'arm', 'arms': "
                       "['A', 'B']}",
                       "'outcome': {'type': 'normal'}, 'analyses': [{'test': 'residual_ranks', 'covariates': ['sex']}]")
                .comparisons[0]
                .test.statistic;
        };
        QCOMPARE(statistic("id,arm,y,sex\n6,A,70,\n" + rows.substr(rows.find('\n') + 1) + "3,A,80,\n"),
                 statistic(rows));
    }

    void theOrderOfEntryMayComeFromAColumn() {
        const std::string keys = "'outcome': {}, 'analyses': [{'test': 'cox', 'covariates': ['order', 'guess']}]";
        const std::string bySite = syntheticRows([](Names& lines) { std::ranges::sort(lines); });
        const RealTrialReport entered = analysisOfRows(syntheticRows(), syntheticRoles, keys);
        const RealTrialReport ordered = analysisOfRows(bySite, syntheticRoles + ", 'order_by': 'number'", keys);
        QCOMPARE(resultsCsv(ordered.rows()), resultsCsv(entered.rows()));
        QCOMPARE(warningsIn(entered) + warningsIn(ordered), "");
        VERIFY_CONTAINS(warningsIn(analysisOfRows(bySite, syntheticRoles, keys)), R"(The rows are grouped by "site")");
        const std::string byTime = syntheticRows([](Names& lines) {
            std::ranges::sort(lines, {}, [](const std::string& line) { return std::stoi(line.substr(4)); });
        });
        VERIFY_CONTAINS(warningsIn(analysisOfRows(byTime, syntheticRoles, keys)), R"(are sorted by "time")");
        VERIFY_CONTAINS(errorOf([&] { analysisOfRows(bySite, syntheticRoles + ", 'order_by': 'sex'", keys); }),
                        "every patient needs a value");
        QVERIFY(!warningsIn(analyzeRealTrial(loadExample("colon-analysis"))).contains("do not look like"));
    }

    void datesOfEntryGiveTheOrder() {
        std::string rows = "arm,time,dead,randdt\n";
        for (int i = 0; i < 20; ++i) {
            rows += fmt::format("{},{},1,{}/3/2024\n", "AB"[i % 2], 1 + i * 3 % 20, 1 + i * 7 % 20);
        }
        const std::string keys = "'outcome': {}, 'analyses': [{'test': 'cox'}]";
        VERIFY_CONTAINS(warningsIn(analysisOfRows(rows, syntheticRoles, keys)), R"(not in the order of "randdt")");
        QCOMPARE(warningsIn(analysisOfRows(rows, syntheticRoles + ", 'order_by': 'randdt'", keys)), "");
    }
};

EVENHAND_TEST(AwkwardTrialTest)

} // namespace evenhand

#include "awkward_trial_test.moc"
