#include "ui/report/study_report.h"

#include "core/advice/plan_advice.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/editing/scenario_grid.h"
#include "core/tasks/comparison/setting_curves.h"
#include "core/tasks/search/error_target.h"
#include "ui/charts/comparison/chart_kinds.h"
#include "ui/charts/comparison/verdict_words.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/report/assumption_words.h"
#include "ui/report/cluster_words.h"
#include "ui/report/design_words.h"
#include "ui/report/report_appendix.h"
#include "ui/report/sample_size_words.h"
#include "ui/report/shareable_results.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"
#include "ui/words/study_words.h"

#include <QLocale>

namespace evenhand {

namespace {

// These keep the conclusion to one page, and the body short. The appendix has the rest.
constexpr size_t mostTabledDesigns = 12;
constexpr size_t mostDescribedDesigns = 6;
constexpr size_t mostListedPoints = 6;

class ReportWriter {
public:
    ReportWriter(const StudyRun& run, size_t scenario, const ReportOptions& options)
        : run_(run), results_(run.results), plan_(*results_.plan), study_(plan_.study), options_(options),
          selection_(selectionForDocument(plan_, scenario, options.selection)), judgement_(results_, selection_),
          design_(study_.chosenDesign.empty() ? judgement_.verdict.choice
                                              : designNamed(study_, study_.chosenDesign, "chosen_design")) {}

    Document write() {
        document_.title = study_.title.empty() ? Text::tr("Choosing how to randomize the trial") : toQt(study_.title);
        document_.add(Paragraph::Title, document_.title);
        const QString date = dateOfToday();
        document_.add(Paragraph::Body, options_.author.isEmpty() ? date : options_.author + ", " + date);
        document_.add(Paragraph::Body, options_.isShareable
                                           ? Text::tr("This version is for investigators. It leaves out the settings "
                                                      "that would help to predict an assignment.")
                                           : Text::tr("Restricted: this report gives settings that help to predict an "
                                                      "assignment. Keep it from those who enrol patients."));
        addQuestion();
        addConclusion();
        addTrial();
        addDesigns();
        addPower();
        addCharts();
        addAdvice();
        addMethod();
        if (options_.isShareable) {
            document_.addReferences(Text::tr("References"));
        } else {
            addAppendix(document_, run_, judgement_.scenario);
        }
        return std::move(document_);
    }

private:
    /// The version for investigators must not tell a recruiter how often guessing succeeds.
    bool isWithheld(const Panel& panel) const {
        return options_.isShareable && panel.title == Text::tr("Right guesses");
    }

    void addQuestion() {
        document_.add(Paragraph::Heading, Text::tr("Question"));
        const QStringList names = toQt(namesOf(study_.designs));
        QString blinding;
        if (study_.blinding) {
            blinding =
                isDoubleBlind(study_) ? Text::tr(" The trial is double-blind.") : Text::tr(" The trial is open.");
        }
        document_.add(Paragraph::Body,
                      Text::tr("How should %1 be randomized to %2?%4 Simulated trials were used to examine %3.")
                          .arg(trialSizeText(plan_, plan_.scenarios[judgement_.scenario].n),
                               armsInWords(plan_, judgement_.scenario),
                               names.size() > 4 ? Text::tr("%1 designs").arg(names.size()) : inWords(names), blinding));
    }

    void addConclusion() {
        document_.add(Paragraph::Heading, Text::tr("Conclusion"));
        Judgement told = judgement_;
        if (options_.isShareable) {
            told.verdict.guessing.reset();
        }
        document_.add(Paragraph::Conclusion, headlineOf(results_, told));
        document_.add(
            Paragraph::Body,
            (options_.isShareable ? QString() : detailsOf(results_, judgement_)) +
                (study_.chosenDesign.empty()
                     ? ""
                     : Text::tr(" The design that was chosen for the trial is %1.").arg(toQt(study_.chosenDesign))));
        const std::vector<Advice> warnings = warningsAmong(adviceOn(results_, judgement_.scenario));
        for (const Advice& warning : warnings) {
            document_.add(Paragraph::Body, warningText(warning, !options_.isShareable));
        }
        addScorecard();
        for (const Advice& warning : warnings) {
            notes_.removeAll(warningText(warning, false));
        }
        if (!options_.isShareable) {
            Chart costs = buildCostsOfScenario(results_, selection_);
            costs.sentence.clear(); // The conclusion has compared the designs.
            document_.addFigure(costs, study_.designs.size() > mostDescribedDesigns || !warnings.empty() ? 60 : 75);
        }
    }

    void addScorecard() {
        Chart scorecard = buildChart(Text::tr("Summary"), results_, selection_);
        std::erase_if(scorecard.panels, [this](const Panel& panel) { return isWithheld(panel); });
        TextTable table{{{Text::tr("Design")}}};
        for (const Panel& panel : scorecard.panels) {
            table.rows.front().append(panel.title);
        }
        for (size_t design = 0; design < study_.designs.size(); ++design) {
            if (design < mostTabledDesigns || design == design_ || design == judgement_.verdict.choice) {
                QStringList& row = table.rows.emplace_back(QStringList{toQt(study_.designs[design].name)});
                for (const Panel& panel : scorecard.panels) {
                    row.append(panel.points[design].caption + (panel.points[design].ringed ? "*" : ""));
                }
            }
        }
        QStringList caption{Text::tr("Each design has %1.").arg(simulatedTrialsText(results_))};
        if (!judgesMeans(study_)) {
            caption.append(Text::tr("An imbalance is in %1.").arg(unitsOf(study_)));
        }
        if (judgement_.test) {
            caption.append(Text::tr("The analysis is “%1”.").arg(measureSubject(plan_, *judgement_.test)));
        }
        if (static_cast<size_t>(table.rows.size()) <= study_.designs.size()) {
            caption.append(
                Text::tr("Only %1 of the %2 designs are shown.").arg(table.rows.size() - 1).arg(study_.designs.size()));
        }
        const auto isOnRings = [](const QString& note) { return note.startsWith(Text::tr("A ring")); };
        if (std::ranges::any_of(scorecard.notes, isOnRings)) {
            caption.append(Text::tr("A star marks a type I error that is too high, and the power of such a test."));
        }
        document_.addTable(caption.join(' '), table);
        notes_ = scorecard.notes;
        notes_.removeIf([&](const QString& note) { return note.startsWith(Text::tr("Bars")) || isOnRings(note); });
    }

    void addTrial() {
        document_.startPage(Text::tr("1. The %1").arg(unitsOf(study_)));
        const Names factors =
            without(factorNames(study_.population), plan_.centre ? Names{factorNames(study_)[*plan_.centre]} : Names());
        const QStringList variables = factorsWithLevels(plan_, factors) + toQt(covariateNames(study_.population));
        QStringList sentences{std::holds_alternative<ModelPopulation>(study_.population)
                                  ? Text::tr("The simulated patients are synthetic.")
                                  : Text::tr("The simulated patients are drawn from a data file.")};
        if (study_.clusters) {
            sentences = {clusterSourceInWords(plan_)};
        }
        if (!variables.isEmpty()) {
            sentences.append(Text::tr("Their baseline variables are %1.").arg(inWords(variables)));
        }
        if (!judgement_.test) { // Otherwise the section on the sample size gives them.
            sentences.append(assumptionsInWords(plan_, judgement_.scenario));
        }
        document_.add(Paragraph::Body, sentences.join(' '));
    }

    void addDesigns() {
        document_.add(Paragraph::Heading, Text::tr("2. The designs"));
        const auto shown = std::span(plan_.scenarios).subspan(judgement_.scenario, 1);
        const bool describesAll = study_.designs.size() <= mostDescribedDesigns;
        for (size_t index = 0; index < study_.designs.size(); ++index) {
            const Design& design = study_.designs[index];
            if (describesAll || index == design_) {
                const bool givesRule = !options_.isShareable || methodOf(design).isUnrestricted;
                document_.add(Paragraph::Bullet,
                              QString("%1. %2 %3")
                                  .arg(toQt(design.name),
                                       givesRule ? ruleInWords(design, shown) : Text::tr("Its settings are withheld."),
                                       balancingInWords(design))
                                  .trimmed());
            }
        }
        if (!describesAll && !options_.isShareable) {
            document_.add(Paragraph::Body, Text::tr("Appendix C describes all %1 designs.").arg(study_.designs.size()));
        }
    }

    void addPower() {
        if (!judgement_.test) {
            return;
        }
        document_.add(Paragraph::Heading,
                      Text::tr("3. Sample size and power under %1").arg(toQt(study_.designs[design_].name)));
        // In the protocol's wording, brackets mark a sentence that its author must deal with. A report simply states
        // it.
        const QString shortfall = shortfallInWords(study_);
        document_.add(
            Paragraph::Body,
            sampleSizeInWords(results_, {judgement_.scenario, design_}).replace("[" + shortfall + "]", shortfall));
    }

    void addCharts() {
        document_.add(Paragraph::Heading, Text::tr("%1. The designs compared").arg(judgement_.test ? 4 : 3));
        for (const QString& tab :
             {Text::tr("Power"), Text::tr("Bias"), Text::tr("Predictability"), Text::tr("Balance")}) {
            const ChartKind* kind = firstViewOf(tab, plan_, selection_);
            if (kind && !(options_.isShareable && tab == Text::tr("Predictability"))) {
                document_.addFigure(buildChart(*kind, results_, selection_));
            }
        }
    }

    void addAdvice() {
        if (options_.isShareable) {
            return;
        }
        const std::vector<Advice> advice = adviceOn(plan_, {judgement_.scenario, design_});
        if (advice.empty()) {
            return;
        }
        document_.add(Paragraph::Heading, Text::tr("%1. Points to consider for %2")
                                              .arg(judgement_.test ? "5" : "4", toQt(study_.designs[design_].name)));
        for (const Advice& point : std::span(advice).first(std::min(advice.size(), mostListedPoints))) {
            document_.add(Paragraph::Bullet, toQt(point.topic + ". " + point.remedy));
        }
        document_.add(Paragraph::Body, Text::tr("Appendix E gives each point with its numbers and its source."));
    }

    void addMethod() {
        document_.add(Paragraph::Heading, Text::tr("How to read this report"));
        QStringList sentences{Text::tr("All designs were simulated on the same %1.").arg(unitsOf(study_))};
        if (!allocatesAtOnce(study_)) {
            sentences.append(
                Text::tr("A recruiter sees the earlier assignments only if the trial is open, and then names the "
                         "likeliest arm. An experienced recruiter also knows the design and its settings."));
        }
        sentences.append(
            Text::tr("The conclusion names a difference only if it is clear of Monte Carlo error and large enough to "
                     "act on: two percentage points, or a quarter of the imbalance and at least %1.")
                .arg(judgesMeans(study_) ? Text::tr("0.1 SDs") : forUnitsOf(study_, Text::tr("one patient"))));
        document_.add(Paragraph::Body, (sentences + notes_).join(' '));
        if (!options_.isShareable) {
            document_.add(
                Paragraph::Body,
                Text::tr(
                    "This report was made by Evenhand %1 with the seed %2. The file %3 stands beside it, and holds the "
                    "whole study. Open that file in Evenhand to repeat or change the comparison.")
                    .arg(EVENHAND_VERSION, QString::number(study_.seed), options_.studyFile));
        }
    }

    const StudyRun& run_;
    const Results& results_;
    const Plan& plan_;

    const Study& study_;
    const ReportOptions& options_;
    Selection selection_;
    Judgement judgement_;
    size_t design_;
    QStringList notes_;
    Document document_;
};

} // namespace

StudyRun completedForReport(StudyRun run, const Study& study, const RunOptions& options) {
    const auto plan = planForAnswer(study, run.results.plan.get(), options.cancellation);
    RunOptions carryingOn = options;
    carryingOn.previous = &run.results;
    run.results = simulateToTarget(plan, carryingOn);
    options.cancellation.throwIfRequested();
    run.results.advice = adviceByScenario(*plan);
    run.results.curves = settingCurvesOf(*plan, options.threads, options.cancellation);
    return run;
}

Document reportOf(const StudyRun& run, const ReportOptions& options) {
    const std::vector<ControlChoice> scenarios = choicesOf(Control::Scenario, *run.results.plan);
    const auto named = std::ranges::find(scenarios, toQt(options.scenario), &ControlChoice::label);
    const size_t scenario =
        named != scenarios.end() ? named->index : chosen(Control::Scenario, *run.results.plan, {})->index;
    if (options.isShareable) {
        return ReportWriter({shareableResults(run.results)}, scenario, options).write();
    }
    return ReportWriter(run, scenario, options).write();
}

} // namespace evenhand
