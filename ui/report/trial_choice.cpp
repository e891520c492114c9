#include "ui/report/trial_choice.h"

#include "core/base/translation.h"
#include "core/outcome/effects.h"
#include "core/simulation/plan.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/progress_dialog.h"
#include "ui/widgets/text.h"

#include "core/simulation/schedule.h"
#include "ui/charts/comparison/size_series.h"
#include "ui/charts/comparison/verdict_text.h"
#include "ui/editor/study_document.h"
#include "ui/words/study_words.h"
#include <QComboBox>
#include <QLabel>

#include <algorithm>

namespace evenhand {

namespace {

/// The trials on screen if they are enough to judge the study. Otherwise as many as a few seconds allow.
Results resultsToJudge(const Study& study, const EarlierRun& shown, const RunOptions& options) {
    constexpr int enoughTrials = 1000;
    constexpr double affordableSeconds = 4;
    auto plan = std::make_shared<Plan>(*planCarryingOn(study, shown, options.cancellation));
    if (Results known = startingResults(plan, shown.results.get());
        known.trialsDone() >= static_cast<size_t>(std::min(study.trials, enoughTrials))) {
        return known;
    }
    const double affordable = plan->study.trials * affordableSeconds / roughSecondsOf(*plan);
    plan->study.trials = static_cast<int>(std::clamp<double>(affordable, 1, study.trials));
    Results results = simulate(plan, options);
    options.cancellation.throwIfRequested();
    return results;
}

/// The smallest of the scenario's sizes at which the power meets its goal, or else the scenario itself.
size_t sizeThatMeetsTheGoal(const Results& results, size_t scenario) {
    for (const size_t size : sizeSeriesWith(*results.plan, scenario)) {
        const Judgement judgement(results, selectionForDocument(*results.plan, size, {}));
        if (judgement.verdict.goal && judgement.verdict.goal->reach == GoalReach::Met) {
            return size;
        }
    }
    return scenario;
}

OfferedTrial offeredTrialOf(const Study& study, const ShownComparison& shown, const RunOptions& options) {
    const Plan* previous = shown.run.results ? shown.run.results->plan.get() : nullptr;
    const auto plan = makePlan(study, previous, options.cancellation, Detail::Essentials);
    size_t scenario = chosen(Control::Scenario, *plan, shown.selection)->index;
    const bool needsSize = !shown.selection.contains(Control::Scenario) && !study.analyses.empty() &&
                           sizeSeriesWith(*plan, scenario).size() > 1;
    const bool needsDesign = study.chosenDesign.empty() && study.designs.size() > 1;
    std::string design = study.chosenDesign;
    if (needsSize || needsDesign) {
        const Results results = resultsToJudge(study, shown.run, options);
        scenario = needsSize ? sizeThatMeetsTheGoal(results, scenario) : scenario;
        Selection selection = shown.selection;
        selection[Control::Scenario] = choicesOf(Control::Scenario, *plan)[scenario].id;
        design = needsDesign ? study.designs[Judgement(results, selection).verdict.choice].name : design;
    }
    return {study.scenarios[scenario].name, design, plan->source->profile};
}

} // namespace

TrialChoice::TrialChoice(const Study& study, const OfferedTrial& offered)
    : study_(study), grid_(new FieldGrid(this)), design_(compactComboBox(30)), scenario_(compactComboBox(30)),
      description_(hintLabel()) {
    nameWidget(design_, {Text::tr("Design"), {}, "design"});
    nameWidget(scenario_, {Text::tr("Scenario"), Text::tr("Gives the trial's size and ratio."), "scenario"});
    design_->addItems(toQt(namesOf(study.designs)));
    setDesign(offered.design);
    scenario_->addItems(toQt(namesOf(study.scenarios)));
    scenario_->setCurrentText(toQt(offered.scenario));
    description_->setObjectName("design.description");
    grid_->addRow(Text::tr("Design"), design_);
    grid_->addRow("", description_);
    grid_->addRow(Text::tr("Scenario"), scenario_);
    describeDesign();
    connect(design_, &QComboBox::currentIndexChanged, this, &TrialChoice::describeDesign);
    for (QComboBox* box : {design_, scenario_}) {
        connect(box, &QComboBox::activated, this, &TrialChoice::changed);
    }
}

std::string TrialChoice::design() const {
    return design_->currentData().toBool() ? std::string() : design_->currentText().toStdString();
}

std::string TrialChoice::scenario() const {
    return scenario_->currentText().toStdString();
}

void TrialChoice::setDesign(const std::string& name) {
    design_->setCurrentText(toQt(name));
}

void TrialChoice::describeDesign() {
    const auto shown = std::ranges::find(study_.designs, design(), &Design::name);
    description_->setText(shown == study_.designs.end() ? QString() : sentenceCase(designDetails(study_, *shown)));
}

void withOfferedTrial(const Handover& handover, const std::function<void(const OfferedTrial&)>& handler) {
    runWithProgress(handover.parent, Text::tr("Comparing the designs…"), Text::tr("The study needs a correction first"),
                    [=, study = handover.document.study()](const Cancellation& cancellation,
                                                           const ReadProgress&) -> std::function<void()> {
                        return [handler,
                                offered = offeredTrialOf(study, handover.shown, {handover.threads, cancellation})] {
                            handler(offered);
                        };
                    });
}

void TrialChoice::rememberIn(StudyDocument& document) const {
    document.edit(Text::tr("Chosen Design"), [this](Study& study) { study.chosenDesign = design(); });
}

void TrialChoice::offerNoDesign(bool isSelected) {
    design_->insertItem(0, Text::tr("(not chosen yet)"), true);
    if (isSelected) {
        design_->setCurrentIndex(0);
    }
}

} // namespace evenhand
