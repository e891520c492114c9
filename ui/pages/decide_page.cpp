#include "ui/pages/decide_page.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/study_file/study_file.h"
#include "ui/editor/study_document.h"
#include "ui/editor/study_editor.h"
#include "ui/pages/decision_tabs.h"
#include "ui/pages/run_bar.h"

#include "core/allocation/traits.h"
#include "core/editing/scenario_grid.h"
#include <QElapsedTimer>

namespace evenhand {

struct DecidePage::Answers {
    template <typename Report>
    using Answer = std::pair<std::string, std::shared_ptr<const Report>>;
    std::tuple<Answer<SweepReport>, Answer<SampleSizeReport>, Answer<FinderReport>> all;
};

DecidePage::DecidePage(StudyDocument& document, size_t threads)
    : Page(document, EditorKind::Decide, new DecisionTabs), decisionTabs_(static_cast<DecisionTabs*>(tabs())),
      threads_(threads), answers_(std::make_shared<Answers>()) {
    connect(decisionTabs_, &QTabWidget::currentChanged, this, [this, asked = decisionTabs_->question()]() mutable {
        if (std::exchange(asked, decisionTabs_->question()) != decisionTabs_->question()) {
            editor()->showQuestion(asked);
            decisionTabs_->forgetResults();
            rerun();
        }
    });
    const auto offerFinder = [this, &document] {
        decisionTabs_->setTabVisible(DecisionTabs::DesignQuestion, !allocatesAtOnce(document.study()));
    };
    connect(&document, &StudyDocument::changed, this, offerFinder);
    offerFinder();
    connect(decisionTabs_, &DecisionTabs::sizeChosen, this, [&document](SizeUnit unit, int from, int to) {
        document.edit(Text::tr("Sample sizes"), [=](Study& study) {
            return unit == SizeUnit::Events ? setTargetEvents(study, to) : resizeTrial(study, from, to);
        });
    });
    connect(decisionTabs_, &DecisionTabs::designChosen, this, [&document](const Design& found) {
        document.edit(Text::tr("Add Design"), [&found](Study& study) {
            Design design = found;
            design.name = unusedName(found.name, namesOf(study.designs));
            design.marker = newDesign(study, found.method).marker;
            study.designs.push_back(design);
        });
    });
}

template <typename Report>
BackgroundJobs::Job DecidePage::searchJob(const Study& study,
                                          Report (*search)(const Study&, const SearchOptions<Report>&),
                                          void (*narrow)(const Study&, Study&)) {
    return [=, this, answers = answers_, threads = threads_](const Cancellation& cancellation,
                                                             const BackgroundJobs::Post& post) {
        const auto publish = [&](const std::shared_ptr<const Report>& report, std::optional<double> share) {
            post([this, report, share] {
                editor()->showDataNotes(report->plan->source->notes);
                decisionTabs_->setReport(report, !share);
                runBar()->show(share ? RunBar::State::Running : RunBar::State::Done,
                               share ? Text::tr("Working…") : Text::tr("Done"), share.value_or(1));
            });
        };
        outlineOf(study);
        Study decisive = study;
        decisive.chosenDesign.clear();
        decisive.list = {};
        decisive.sweep.reset();
        decisive.powerGoal.reset();
        decisive.designSearch.reset();
        narrow(study, decisive);
        const auto* file = std::get_if<FilePopulation>(&study.population);
        const std::string question = studyJson(decisive, "") + (file ? fileStamp(file->file) : "");
        auto& [asked, answer] = std::get<Answers::Answer<Report>>(answers->all);
        if (asked != question) {
            QElapsedTimer sinceShown;
            answer = std::make_shared<const Report>(
                search(study, {threads, cancellation, [&](const Report& soFar, double share) {
                                   if (!sinceShown.isValid() || sinceShown.hasExpired(100)) {
                                       sinceShown.start();
                                       publish(std::make_shared<const Report>(soFar), share);
                                   }
                               }}));
            asked = question;
        } else if constexpr (std::is_same_v<Report, SweepReport>) {
            auto redrawn = std::make_shared<SweepReport>(*answer);
            redrawn->measure = planSweep(study, cancellation).measure;
            answer = redrawn;
        }
        publish(answer, std::nullopt);
    };
}

BackgroundJobs::Job DecidePage::jobFor(const Study& study) {
    decisionTabs_->studyDesigns = namesOf(study.designs);
    if (decisionTabs_->question() == DecisionTabs::SweepQuestion) {
        return searchJob(study, runSweep, [](const Study& whole, Study& decisive) {
            decisive.sweep = Sweep{sweepOf(whole).scenario, sweepOf(whole).axes};
        });
    }
    if (decisionTabs_->question() == DecisionTabs::SizeQuestion) {
        Study precise = study;
        // Clusters are few, so their number is precise sooner.
        if (!study.hasFixedTrials && study.trials > 0 && !study.clusters) {
            constexpr int enoughTrials = 8000;
            precise.trials = std::max(study.trials, std::min(enoughTrials, 4 * std::min(study.trials, enoughTrials)));
        }
        return searchJob(precise, findSampleSizes, [](const Study& whole, Study& decisive) {
            decisive.powerGoal = whole.powerGoal.value_or(PowerGoal());
        });
    }
    const auto find = [](const Study& whole, const SearchOptions<FinderReport>& options) {
        Study asked = whole;
        asked.designSearch = siteDesignSearchOf(whole);
        return findDesigns(asked, options);
    };
    return searchJob(study, +find, [](const Study& whole, Study& decisive) {
        decisive.designSearch = siteDesignSearchOf(whole);
        decisive.designs.clear();
    });
}

QString DecidePage::helpTopic() const {
    return QString("deciding.md#") + std::array{"sample-size", "find-a-design", "sweep"}[decisionTabs_->question()];
}

} // namespace evenhand
