#include "ui/report/report_appendix.h"

#include "core/advice/plan_advice.h"
#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/charts/decisions/decision_charts.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/report/descriptions.h"
#include "ui/report/design_words.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

/// The measures that the tables give. results.csv has all.
const Names tabledDesignMeasures{
    measure_keys::guessCounts,       measure_keys::guessInformed, measure_keys::guessCentre,
    measure_keys::deterministic,     measure_keys::imbalance,     measure_keys::maxImbalance,
    measure_keys::marginalImbalance, measure_keys::events,        measure_keys::duration};
const Names tabledSiteMeasures{measure_keys::guessStratum, measure_keys::guessExperienced, measure_keys::imbalanceP95,
                               measure_keys::recruitmentTime, measure_keys::activeCentres};

/// The measures that have a table each, with a column for each analysis, look or set of factors.
Names tabledPerSubject(const Plan& plan) {
    Names keys{measure_keys::rejection, measure_keys::anyRejection, measure_keys::sequenceLevel};
    const Names ofEstimates =
        biasKeyOf(plan) == measure_keys::biasFromTarget
            ? Names{measure_keys::target, measure_keys::biasFromTarget, measure_keys::coverageOfTarget}
            : Names{measure_keys::bias, measure_keys::coverage};
    keys.insert(keys.end(), ofEstimates.begin(), ofEstimates.end());
    keys.insert(keys.end(), {measure_keys::failed, measure_keys::expectedPatients, measure_keys::expectedDuration,
                             measure_keys::stratumImbalance, measure_keys::lookImbalance, measure_keys::covariateGap,
                             measure_keys::covariateImbalance});
    return keys;
}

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
        addMeasures();
        addResults();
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
        const bool hasEffects = model && study_.outcome;
        const QString effect = sentenceCase(toQt(outcomeKindOf(study_).effectName));
        TextTable factors{{QStringList{Text::tr("Factor"), Text::tr("Level"), Text::tr("Patients (%)")} +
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
            document_.addTable(Text::tr("The prognostic factors."), factors);
        }
        TextTable scenarios{
            {{Text::tr("Scenario"), Text::tr("Patients"), Text::tr("Ratio"), effect, Text::tr("Recruitment bias")}}};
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

    void addMeasures() {
        document_.add(Paragraph::Heading, Text::tr("Appendix D. Performance measures"));
        document_.add(Paragraph::Body, Text::tr("Each scenario has %1 simulated trials, and all designs see the same "
                                                "patients. The tables give each mean with its Monte Carlo "
                                                "standard error in brackets. A value without one is exact.")
                                           .arg(results_.trialsDone()));
        for (const Measure& measure : measures()) {
            if ((contains(tabledDesignMeasures, measure.key) || contains(tabledSiteMeasures, measure.key) ||
                 contains(tabledPerSubject(plan_), measure.key)) &&
                plan_.findMeasure({measure.key})) {
                document_.add(Paragraph::Bullet, toQt(measure.label + ". " + measure.help));
            }
        }
    }

    void addResultTable(size_t scenario, const QString& caption, std::vector<MeasureRef> columns, bool bySubject) {
        std::erase_if(columns, [&](const MeasureRef& measure) { return !plan_.reportsIn(scenario, measure); });
        TextTable table{{{Text::tr("Design")}}};
        for (const MeasureRef& measure : columns) {
            const QString label = measureLabel(plan_, scenario, measure);
            table.rows[0].append(bySubject ? measureSubject(plan_, measure) : label);
        }
        bool anyInflated = false;
        for (size_t design = 0; design < study_.designs.size(); ++design) {
            QStringList& row = table.rows.emplace_back(QStringList{toQt(study_.designs[design].name)});
            for (const MeasureRef& measure : columns) {
                const Value value = results_.value({scenario, design}, measure);
                const bool inflated = results_.isInflated({scenario, design}, measure) ||
                                      results_.isPowerOfInvalidTest({scenario, design}, measure);
                anyInflated = anyInflated || inflated;
                row.append(
                    digitsOf(value, measure.measure->percent) + (inflated ? "*" : "") +
                    (value.source == Source::Exact ? "" : " (" + errorDigitsOf(value, measure.measure->percent) + ")"));
            }
        }
        document_.addTable(
            Text::tr("%1, in the scenario “%2”.%3")
                .arg(caption, toQt(plan_.study.scenarios[scenario].name),
                     (anyInflated ? Text::tr(" A star marks a type I error that is significantly above alpha, or the "
                                             "power of a test that does not keep its level.")
                                  : "")),
            table);
    }

    /// Power and type I errors never share a table.
    void addTablesBySubject(size_t scenario, const std::vector<MeasureRef>& all) {
        std::map<QString, std::vector<MeasureRef>> byName;
        for (const MeasureRef& measure : all) {
            byName[measureLabel(plan_, scenario, measure).section(": ", 0, 0)].push_back(measure);
        }
        for (const auto& [name, columns] : byName) {
            addResultTable(scenario, name, columns, true);
        }
    }

    void addStopping(size_t scenario) {
        for (const ControlChoice& analysis : choicesOf(Control::Analysis, plan_)) {
            std::vector<MeasureRef> columns = plan_.measures;
            std::erase_if(columns, [&](const MeasureRef& measure) {
                return !measure.measure->isByLook() || measure.index != analysis.measure.index ||
                       measure.measure->key == measure_keys::boundary;
            });
            addResultTable(scenario, Text::tr("Where trials stop"), columns, false);
        }
    }

    void addChart(const QString& view, const Selection& selection) {
        document_.addFigure(buildChart(*std::ranges::find(chartKinds(), view, &ChartKind::view), results_, selection));
    }

    void addScenario(const ControlChoice& scenario) {
        document_.add(Paragraph::Subheading, scenario.label);
        const Selection selection{{Control::Scenario, scenario.id}};
        const auto addTableOf = [&](const QString& caption, const Names& keys) {
            std::vector<MeasureRef> columns = plan_.measures;
            std::erase_if(columns,
                          [&keys](const MeasureRef& measure) { return !contains(keys, measure.measure->key); });
            addResultTable(scenario.index, caption, columns, false);
        };
        // An earlier scenario of the same size and ratio has the same allocations.
        const bool isNewTrial =
            std::none_of(plan_.scenarios.begin(), plan_.scenarios.begin() + static_cast<std::ptrdiff_t>(scenario.index),
                         [&own = plan_.scenarios[scenario.index]](const ScenarioPlan& other) {
                             return other.n == own.n && other.ratio == own.ratio;
                         });
        if (isNewTrial) {
            addTableOf(Text::tr("Predictability and balance"), tabledDesignMeasures);
            addTableOf(Text::tr("Guessing at a site, and large imbalances"), tabledSiteMeasures);
        }
        for (const std::string& key : tabledPerSubject(plan_)) {
            if (isNewTrial || measureRef(key).measure->isOfAnalysis()) {
                addTablesBySubject(scenario.index, measuresWithKey(plan_, key));
            }
        }
        if (study_.stopping) {
            addStopping(scenario.index);
        }
        if (isNewTrial && !study_.outcome) {
            addChart(Text::tr("Classic plot"), selection);
        }
        if (isNewTrial && study_.stopping) {
            addChart(Text::tr("Bounds"), selection);
        }
        if (isNewTrial && study_.recruitment) {
            addChart(Text::tr("Enrolment over time"), selection);
            addChart(Text::tr("Sizes of the centres"), selection);
        }
        if (!study_.reference.empty()) {
            addChart(Text::tr("Differences"), selection);
        }
    }

    void addResults() {
        document_.add(Paragraph::Heading, Text::tr("Appendix E. All results"));
        for (const ControlChoice& scenario : choicesOf(Control::Scenario, plan_)) {
            addScenario(scenario);
        }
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
            Text::tr("Appendix F. Advice on the scenario “%1”").arg(toQt(plan_.study.scenarios[scenario].name)));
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
