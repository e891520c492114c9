#include "ui/report/report_appendix.h"

#include "core/advice/plan_advice.h"
#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/report/descriptions.h"
#include "ui/report/design_words.h"
#include "ui/report/result_tables.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

class AppendixWriter {
public:
    AppendixWriter(Document& document, const StudyRun& run)
        : study_(run.results.plan->study), run_(run), results_(run.results), plan_(*run.results.plan),
          document_(document) {}

    void write(size_t scenario) {
        addModel();
        document_.add(Paragraph::Heading, Text::tr("Appendix B. Estimand"));
        document_.add(Paragraph::Body, estimandText(study_));
        addMethods();
        addResults(scenario);
        addSearches();
        addAdvice(scenario);
        document_.addReferences(Text::tr("References"));
    }

private:
    void addModel() {
        document_.startPage(Text::tr("Appendix A. Data-generating model"));
        document_.add(Paragraph::Body, patientsText(plan_));
        for (const QString& text : {variablesText(study_), recruitmentText(study_), outcomeText(plan_)}) {
            if (!text.isEmpty()) {
                document_.add(Paragraph::Body, text);
            }
        }
        const auto* model = std::get_if<ModelPopulation>(&study_.population);
        const bool hasEffects = model && study_.outcome && !study_.clusters;
        const QString effect = sentenceCase(toQt(outcomeKindOf(study_).effectName));
        TextTable factors{
            {QStringList{Text::tr("Factor"), Text::tr("Level"), forUnitsOf(study_, Text::tr("Patients (%)"))} +
             QStringList(hasEffects ? 1 : 0, effect)}};
        const PopulationProfile& profile = plan_.source->profile;
        for (size_t factor = 0; factor < factorNames(study_.population).size(); ++factor) {
            if (factor == plan_.centre) {
                const auto [least, most] = std::ranges::minmax(profile.levelShares[factor]);
                factors.rows.append(
                    QStringList{toQt(factorNames(study_)[factor]),
                                Text::tr("%1 centres").arg(profile.levelNames[factor].size()),
                                QString("%1–%2").arg(100 * least, 0, 'f', 1).arg(100 * most, 0, 'f', 1)} +
                    QStringList(hasEffects ? 1 : 0, QString()));
                continue;
            }
            for (size_t level = 0; level < profile.levelNames[factor].size(); ++level) {
                factors.rows.append({level == 0 ? toQt(factorNames(study_)[factor]) : "",
                                     toQt(profile.levelNames[factor][level]),
                                     QString::number(100 * profile.levelShares[factor][level], 'f', 1)});
                if (hasEffects) {
                    const Numbers& effects = model->factors[factor].effects;
                    factors.rows.back().append(
                        QString::number(effects.empty() ? outcomeKindOf(study_).noEffect() : effects[level]));
                }
            }
        }
        if (factors.rows.size() > 1) {
            document_.addTable(
                study_.clusters ? Text::tr("The clusters' factors.") : Text::tr("The prognostic factors."), factors);
        }
        TextTable scenarios{{{Text::tr("Scenario"), forUnitsOf(study_, Text::tr("Patients")), Text::tr("Ratio"), effect,
                              Text::tr("Recruitment bias")}}};
        for (const Scenario& scenario : plan_.study.scenarios) {
            scenarios.rows.append(
                {toQt(scenario.name), QString::number(scenario.n), toQt(ratioText(ratioOf(study_, scenario))),
                 scenario.effect.empty() ? "–" : numbersText(scenario.effect), biasesText(scenario.biases)});
        }
        document_.addTable(Text::tr("The scenarios. Ratios give control first."), scenarios);
    }

    void addMethods() {
        document_.add(Paragraph::Heading, Text::tr("Appendix C. Methods"));
        for (const Design& design : study_.designs) {
            const Method& method = methodOf(design);
            document_.add(Paragraph::Bullet,
                          QString("%1 (%2%3). %4 %5")
                              .arg(toQt(design.name), namesItsMethod(design) ? QString() : toQt(method.name) + "; ",
                                   toQt(method.citation), ruleInWords(design, plan_.scenarios),
                                   balancingInWords(design)));
        }
        TextTable analyses{{{Text::tr("Analysis"), Text::tr("Test"), Text::tr("Stratified by"),
                             Text::tr("Adjusted for"), Text::tr("Level"), Text::tr("p-value")}}};
        for (const Analysis& analysis : study_.analyses) {
            analyses.rows.append({toQt(analysis.name), testText(analysis, study_), toQt(analysis.strata).join(", "),
                                  toQt(analysis.covariates).join(", "),
                                  Text::tr("%1, %2-sided")
                                      .arg(analysis.alpha)
                                      .arg(analysis.sides == 1 ? Text::tr("one") : Text::tr("two")),
                                  analysis.rerandomizations
                                      ? Text::tr("%1 re-randomizations").arg(*analysis.rerandomizations)
                                      : (testKindOf(analysis).isExact ? Text::tr("exact") : Text::tr("asymptotic"))});
        }
        if (!study_.analyses.empty()) {
            document_.addTable(Text::tr("The analyses. Each is applied to every trial."), analyses);
        }
        if (study_.stopping) {
            document_.add(Paragraph::Body, stoppingText(study_));
        }
    }

    void addResults(size_t scenario) {
        document_.add(Paragraph::Heading, Text::tr("Appendix D. Results"));
        document_.add(
            Paragraph::Body,
            forUnitsOf(study_,
                       Text::tr("Each scenario has %1, and all designs see the same patients. Each "
                                "mean has its Monte Carlo standard error in brackets. A value without one is exact. A "
                                "column that would hold only zeros is left out."))
                .arg(simulatedTrialsText(results_)));
        for (const QString& explanation : addResultTables(document_, results_)) {
            document_.add(Paragraph::Bullet, explanation);
        }

        const Selection selection = selectionForDocument(plan_, scenario, {});
        for (const QString& view : {Text::tr("Bounds"), Text::tr("Enrolment over time"),
                                    Text::tr("Scores and the cutoff"), Text::tr("Clusters that share an arm")}) {
            document_.addFigure(buildChart(view, results_, selection));
        }
        if (!study_.outcome) {
            document_.addFigure(buildChart(Text::tr("Classic plot"), results_, selection));
        }
        if (!study_.reference.empty()) {
            document_.addFigure(buildChart(Text::tr("Differences"), results_, selection));
        }
    }

    void addSearches() {
        const auto addSearch = [this](const QString& heading, const auto& report) {
            if (report) {
                document_.add(Paragraph::Subheading, heading);
                std::ranges::for_each(allChartsOf(*report), [this](const Chart& chart) { document_.addFigure(chart); });
            }
        };
        addSearch(Text::tr("Sweep"), run_.sweep);
        addSearch(Text::tr("Sample size"), run_.sampleSizes);
        addSearch(Text::tr("Design search"), run_.finder);
    }

    void addAdvice(size_t scenario) {
        document_.add(
            Paragraph::Heading,
            Text::tr("Appendix E. Advice on the scenario “%1”").arg(toQt(plan_.study.scenarios[scenario].name)));
        const std::vector<Advice> points = adviceOn(results_, scenario);
        if (points.empty()) {
            document_.add(Paragraph::Body, Text::tr("None of Evenhand's rules of thumb applies to it."));
        }
        for (const Advice& advice : points) {
            document_.add(Paragraph::Subheading, toQt(advice.topic));
            std::ranges::for_each(advice.findings, [this](const std::string& finding) {
                document_.add(Paragraph::Bullet, toQt(finding));
            });
            document_.add(Paragraph::Body, toQt(advice.rule + " (" + advice.source + ") " + advice.remedy));
        }
    }

    const Study& study_;
    const StudyRun& run_;
    const Results& results_;
    const Plan& plan_;

    Document& document_;
};

} // namespace

void addAppendix(Document& document, const StudyRun& run, size_t scenario) {
    AppendixWriter(document, run).write(scenario);
}

} // namespace evenhand
