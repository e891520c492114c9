#include "core/outcome/catalogue.h"
#include "core/tasks/real_trial/real_trial.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

std::string familyOf(const std::string& test, const std::string& covariate) {
    Names analyses;
    for (const auto& [name, options] :
         {std::pair("Bonferroni", "'bonferroni'"), std::pair("Holm", "'holm'"), std::pair("Dunnett", "'dunnett'"),
          std::pair("one-sided Dunnett", "'dunnett', 'sides': 1")}) {
        analyses.push_back(fmt::format(
            "{{'name': '{}', 'test': '{}', 'covariates': ['{}', 'sex'], 'all_arms': true, 'multiplicity': {}}}", name,
            test, covariate, options));
    }
    return fmt::to_string(fmt::join(analyses, ","));
}

/// The analyses of make_r_answers.R and make_analysis_answers.R, by their name for the case.
const std::map<std::string, std::string> rCases{
    {"survival", "{'name': 'log-rank', 'test': 'logrank'}, {'name': 'one-sided', 'test': 'logrank', 'sides': 1},"
                 "{'name': 'stratified log-rank', 'test': 'logrank', 'strata': ['site', 'stage']},"
                 "{'name': 'Efron', 'test': 'cox'}, {'name': 'Breslow', 'test': 'cox', 'ties': 'breslow'},"
                 "{'name': 'adjusted Efron', 'test': 'cox', 'covariates': ['stage', 'sex'], 'strata': ['site']},"
                 "{'name': 'adjusted Breslow', 'test': 'cox', 'covariates': ['stage', 'sex'], 'strata': ['site'], "
                 "'ties': 'breslow'},"
                 "{'name': 'sequence', 'test': 'cox', 'covariates': ['order', 'guess']},"
                 "{'name': 'residual ranks', 'test': 'residual_ranks', 'covariates': ['sex', 'stage']}"},
    {"normal", "{'name': 't', 'test': 't'}, {'name': 'Welch', 'test': 'welch'},"
               "{'name': 'one-sided', 'test': 't', 'sides': 1},"
               "{'name': 'ANCOVA', 'test': 'ancova', 'covariates': ['stage', 'sex'], 'strata': ['site']},"
               "{'name': 'sequence', 'test': 'ancova', 'covariates': ['order', 'guess']},"
               "{'name': 'Wilcoxon', 'test': 'wilcoxon'},"
               "{'name': 'van Elteren', 'test': 'wilcoxon', 'strata': ['site', 'stage']},"
               "{'name': 'residual ranks', 'test': 'residual_ranks', 'covariates': ['sex', 'stage']}"},
    {"binary", "{'name': 'proportions', 'test': 'proportions'},"
               "{'name': 'CMH', 'test': 'proportions', 'strata': ['site', 'stage']},"
               "{'name': 'logistic', 'test': 'logistic', 'covariates': ['stage'], 'strata': ['sex']},"
               "{'name': 'sequence', 'test': 'logistic', 'covariates': ['order', 'guess']},"
               "{'name': 'residual ranks', 'test': 'residual_ranks', 'covariates': ['sex', 'stage']}"},
    {"repeated", "{'name': 'residual ranks', 'test': 'residual_ranks', 'covariates': ['sex', 'stage']}"},
    {"three survival", "{'name': 'log-rank', 'test': 'logrank', 'strata': ['site']},"
                       "{'name': 'Cox', 'test': 'cox', 'covariates': ['sex', 'order']}"},
    {"three normal", "{'name': 't', 'test': 't'}, {'name': 'Welch', 'test': 'welch'},"
                     "{'name': 'Wilcoxon', 'test': 'wilcoxon'},"
                     "{'name': 'ANCOVA', 'test': 'ancova', 'covariates': ['stage'], 'strata': ['site']}"},
    {"three binary", "{'name': 'proportions', 'test': 'proportions'},"
                     "{'name': 'CMH', 'test': 'proportions', 'strata': ['sex']},"
                     "{'name': 'logistic', 'test': 'logistic', 'covariates': ['sex']}"},
    {"planned survival",
     "{'name': 'ratio', 'test': 'cox', 'covariates': ['score', 'sex'], 'strata': ['site'], "
     "'statistic': 'likelihood_ratio'},"
     "{'name': 'efron', 'test': 'cox', 'covariates': ['score', 'stage'], 'strata': ['sex'], 'statistic': 'score'},"
     "{'name': 'breslow', 'test': 'cox', 'covariates': ['score', 'stage'], 'strata': ['sex'], 'statistic': 'score', "
     "'ties': 'breslow'},"
     "{'name': 'margin', 'test': 'cox', 'covariates': ['score'], 'margin': 1.3, 'sides': 1}"},
    {"planned normal",
     "{'name': 'Welch margin', 'test': 'welch', 'margin': -1.5, 'sides': 1},"
     "{'name': 'margin', 'test': 'ancova', 'covariates': ['time', 'sex'], 'margin': -1.5, 'sides': 1},"
     "{'name': 'mixed', 'test': 'mixed', 'covariates': ['time', 'sex'], 'cluster': 'stage'}"},
    {"planned binary",
     "{'name': 'ratio', 'test': 'logistic', 'covariates': ['score', 'sex'], 'statistic': 'likelihood_ratio'},"
     "{'name': 'score', 'test': 'logistic', 'covariates': ['score', 'stage'], 'strata': ['sex'], 'statistic': 'score'},"
     "{'name': 'margin', 'test': 'risk_difference', 'margin': -0.1, 'sides': 1, 'alpha': 0.025}"},
    {"three planned survival",
     "{'name': 'score', 'test': 'cox', 'covariates': ['score'], 'statistic': 'score', 'all_arms': true}"},
    {"three planned normal", familyOf("ancova", "time")},
    {"three planned binary", familyOf("logistic", "score")},
};

Study rStudy(const std::string& trial, const std::string& name) {
    Study study =
        studyFrom("{'population': {'file': 'r_trials.csv', 'factors': ['stage', 'site', 'sex']}, 'analyses': [" +
                      rCases.at(name) + "]}",
                  TESTS_FOLDER "/reference");
    auto& file = std::get<FilePopulation>(study.population);
    file.where["trial"] = trial;
    if (name.find("planned") != std::string::npos) {
        file.covariates = {name.ends_with("normal") ? "time" : "score"};
    }
    file.treatment = name.starts_with("three") ? Treatment{"three", {"C", "E", "F"}} : Treatment{"arm", {"C", "E"}};
    file.patient = name == "repeated" ? "patient" : "";
    if (name.ends_with("survival")) {
        study.outcome = Outcome();
        file.time = "time";
        file.event = "dead";
    } else {
        study.outcome = Outcome{outcomeKindNamed(name.ends_with("binary") ? "binary" : "normal").defaults};
        file.response = name.ends_with("binary") ? "responds" : "score";
    }
    return study;
}

} // namespace

class RAgreementTest : public QObject {
    Q_OBJECT

private slots:
    void everyTestAgreesWithR() {
        std::map<Names, double> ours;
        for (const std::string trial : {"heavy ties", "some ties", "few ties", "level with no events"}) {
            for (const auto& entry : rCases) {
                for (const ResultRow& row : analyzeRealTrial(rStudy(trial, entry.first)).rows()) {
                    ours[{trial, entry.first, row.analysis, row.over, row.measure}] = row.value.value;
                }
            }
        }
        Names faults;
        std::vector<CsvRow> answers = rowsOf(TESTS_FOLDER "/reference/r_answers.csv");
        std::ranges::move(rowsOf(TESTS_FOLDER "/reference/analysis_answers.csv"), std::back_inserter(answers));
        for (const CsvRow& row : answers) {
            const Names key{row.at("trial"), row.at("case"), row.at("analysis"), row.at("over"), row.at("measure")};
            const double tolerance = row.contains("tolerance") ? numberIn(row, "tolerance") : 1e-6;
            if (!(std::abs(ours.at(key) - numberIn(row, "value")) <= tolerance)) {
                faults.push_back(
                    fmt::format("{}: {}, and R says {}", fmt::join(key, " / "), ours.at(key), row.at("value")));
            }
        }
        QVERIFY2(faults.empty(), fmt::to_string(fmt::join(faults, "\n")).c_str());
    }
};

EVENHAND_TEST(RAgreementTest)

} // namespace evenhand

#include "r_agreement_test.moc"
