#include "ui/pages/learn_page.h"

#include "core/base/translation.h"
#include "core/tasks/teaching/classroom.h"
#include "ui/editor/study_document.h"
#include "ui/editor/study_editor.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/lessons/classroom_tabs.h"
#include "ui/lessons/lesson_tab.h"
#include "ui/pages/run_bar.h"
#include "ui/views/view_tabs.h"

#include <QLabel>
#include <QShowEvent>

namespace evenhand {
namespace {

constexpr size_t mostLattices = 4;
constexpr double classroomEnlargement = 1.15;

} // namespace

class LearnTabs final : public ViewTabs {
public:
    LearnTabs(size_t threads, const QString& stateFolder) {
        addView(lessons = new LessonTab(exportMenu(), stateFolder, threads), Text::tr("Lessons"));
        addView(makeStepTab(exportMenu()), Text::tr("Step through a trial"));
        addView(paths = new PathsTab(exportMenu()), Text::tr("Paths"));
        addView(makeGameTab(exportMenu()), Text::tr("Be the recruiter"));
        addView(test_ = new RandomizationTestTab(exportMenu(), [this](size_t size) { onTestSize(size); }),
                Text::tr("Build a test"));
    }

    void setClassroom(const std::shared_ptr<const Plan>& plan, const std::vector<Lattice>& lattices) {
        plan_ = plan;
        paths->lattices = lattices;
        resultsArrived(true);
    }

    /// A lesson that has just been opened shows no results, so none can be out of date.
    void startLesson() { resultsArrived(true); }

    void setLessonRun(const LessonRun& run) {
        resultsArrived(true);
        lessons->showRun(run);
    }

    bool showsTest() const { return currentWidget() == test_; }

    std::function<void(size_t)> onTestSize;
    PathsTab* paths;
    LessonTab* lessons;

private:
    void fill(ResultTab& tab) override {
        if (&tab != lessons && plan_) {
            static_cast<ClassroomTab&>(tab).showPlan(plan_);
        }
    }

    std::vector<Chart> allCharts() const override {
        std::vector<Chart> charts;
        for (const ResultTab* tab : findChildren<ResultTab*>()) {
            charts.push_back(tab->figure() ? *tab->figure() : Chart());
        }
        return charts;
    }

    std::shared_ptr<const Plan> plan_;
    RandomizationTestTab* test_;
};

LearnPage::LearnPage(size_t threads, const QString& stateFolder)
    : Page(*new StudyDocument, EditorKind::Teach, new LearnTabs(threads, stateFolder)),
      learnTabs_(static_cast<LearnTabs*>(tabs())), threads_(threads) {
    // Qt deletes children in order, so the document, as the last child, outlives the forms that refer to it.
    document().setParent(this);
    document().reset(classroomStudy(), {});
    // The editor comes and goes with the tabs. On the left, it would move them.
    addWidget(editor());
    setPresenting(false);
    learnTabs_->onTestSize = [label = editor()->findChild<QLabel*>("test_size")](size_t size) {
        label->setText(Text::tr("%1, so that every sequence can be listed").arg(size));
    };
    connect(learnTabs_->lessons, &LessonTab::runWanted, this, &LearnPage::rerun);
    connect(learnTabs_->lessons, &LessonTab::studyChosen, this, &LearnPage::studyChosen);
    connect(learnTabs_, &QTabWidget::currentChanged, this, [this, onLessons = true]() mutable {
        focusView();
        showTrialSize();
        if (const bool now = learnTabs_->currentWidget() == learnTabs_->lessons; std::exchange(onLessons, now) != now) {
            showEditorIfNeeded();
            rerun();
        }
    });
}

void LearnPage::saveAsLesson(const Study& study, const std::function<void()>& onShown) {
    const ListedLesson& shown = learnTabs_->lessons->current();
    openSaveLessonDialog(window(), study, shown.path.isEmpty() ? nullptr : &shown,
                         [this, onShown](const QString& path) {
                             learnTabs_->setCurrentWidget(learnTabs_->lessons);
                             learnTabs_->lessons->openSavedFile(path);
                             onShown();
                         });
}

void LearnPage::setPresenting(bool presenting) {
    presenting_ = presenting;
    learnTabs_->lessons->setPresenting(presenting);
    for (QWidget* terms : findChildren<QWidget*>("terms")) {
        terms->setVisible(!presenting);
    }
    Page::setPresenting(presenting);
    if (!presenting) {
        QFont larger = font();
        larger.setPointSizeF(classroomEnlargement * larger.pointSizeF());
        tabs()->setFont(larger);
    }
    showEditorIfNeeded();
}

void LearnPage::showTrialSize() {
    editor()->findChild<QWidget*>("scenarios[0].n")->setVisible(!learnTabs_->showsTest());
    editor()->findChild<QWidget*>("test_size")->setVisible(learnTabs_->showsTest());
}

void LearnPage::showEditorIfNeeded() {
    editor()->setVisible(!presenting_ && learnTabs_->currentWidget() != learnTabs_->lessons);
}

QString LearnPage::helpTopic() const {
    return learnTabs_->currentWidget() == learnTabs_->lessons ? "teaching.md#lessons" : "teaching.md#the-other-tabs";
}

BackgroundJobs::Job LearnPage::lessonJob() {
    return [this, lesson = learnTabs_->lessons->current().lesson, positions = learnTabs_->lessons->positions(),
            scales = learnTabs_->lessons->scales(),
            threads = threads_](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
        const auto show = [&](const LessonRun& run, double share) {
            post([this, run, share] {
                learnTabs_->setLessonRun(run);
                runBar()->show(share < 1 ? RunBar::State::Running : RunBar::State::Done,
                               share < 1 ? Text::tr("Working…") : Text::tr("Done"), share);
            });
        };
        if (!scales) {
            post([this] { learnTabs_->startLesson(); });
        }
        runLesson(lesson, positions, {threads, cancellation, show}, scales);
    };
}

BackgroundJobs::Job LearnPage::jobFor(const Study& study) {
    if (learnTabs_->currentWidget() == learnTabs_->lessons) {
        return lessonJob();
    }
    return [this, study](const Cancellation& cancellation, const BackgroundJobs::Post& post) {
        const auto plan = planClassroom(study);
        post([this, plan] {
            editor()->showProblems({});
            learnTabs_->setClassroom(plan, {});
        });
        const Patients patients = classPatients(*plan, 0);
        std::vector<Lattice> lattices;
        while (lattices.size() < std::min(plan->cells.size(), mostLattices)) {
            lattices.push_back(latticeOf(plan->cells[lattices.size()].procedure, patients, cancellation));
        }
        post([this, plan, lattices] {
            learnTabs_->setClassroom(plan, lattices);
            runBar()->show(RunBar::State::Done, Text::tr("Done"), 1);
        });
    };
}

void LearnPage::showEvent(QShowEvent* event) {
    Page::showEvent(event);
    QTimer::singleShot(0, this, &LearnPage::focusView);
}

void LearnPage::focusView() {
    if (isVisible()) {
        tabs()->currentWidget()->setFocus();
    }
}

} // namespace evenhand
