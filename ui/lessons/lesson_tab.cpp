#include "ui/lessons/lesson_tab.h"

#include "core/base/translation.h"
#include "ui/lessons/glossary_label.h"
#include "ui/lessons/lesson_chart.h"
#include "ui/lessons/lesson_column.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QComboBox>
#include <QMenu>
#include <QPushButton>

namespace evenhand {
namespace {

QString listedNameOf(const Lesson& lesson) {
    return lesson.isSpecialist ? Text::tr("%1 (specialist)").arg(toQt(lesson.title)) : toQt(lesson.title);
}

/// A line for each row of the chart.
QString resultsText(const LessonRun& run, size_t trials) {
    const QList<QStringList> rows = resultRowsOf(run, trials);
    QStringList lines;
    for (const QStringList& row : rows.mid(1)) {
        QStringList results;
        for (qsizetype column = 1; column < row.size(); ++column) {
            results.append(rows.front()[column] + " " + row[column]);
        }
        lines.append(row.front() + ". " + results.join(", "));
    }
    return lines.join('\n');
}

} // namespace

LessonTab::LessonTab(QMenu* exportMenu, const QString& stateFolder, size_t threads)
    : LessonTab(exportMenu, stateFolder, threads, new LessonColumn) {}

LessonTab::LessonTab(QMenu* exportMenu, const QString& stateFolder, size_t threads, LessonColumn* column)
    : ChartPane(exportMenu, column), column_(column), chooser_(compactComboBox(20)), homework_(stateFolder) {
    hideSentence();
    addChooser();
    addStepButtons();
    const QPushButton* compare =
        addButton(Text::tr("Open in Compare"), {}, [this] { emit studyChosen(lesson().studyAt(positions())); });
    deskButtons_.append(compare->parentWidget());
    addHomeworkMenu(threads);
    piling_.setDuration(900);
    piling_.setEasingCurve(QEasingCurve::InQuad);
    connect(&piling_, &QVariantAnimation::valueChanged, this, &LessonTab::refresh);
    connect(&piling_, &QVariantAnimation::finished, this, &LessonTab::refresh);
    connect(column_, &LessonColumn::predicted, this, [this] { moveTo(std::max<size_t>(trials_, 1), false); });
    connect(column_, &LessonColumn::sliderMoved, this, &LessonTab::runWanted);
    open(0);
}

void LessonTab::addChooser() {
    for (const std::string& path : builtInLessons()) {
        const auto lesson = std::make_shared<const Lesson>(loadLesson(path));
        lessons_.push_back({QString("%1. ").arg(lessons_.size() + 1) + listedNameOf(*lesson), lesson});
        chooser_->addItem(lessons_.back().name);
    }
    chooser_->addItem(Text::tr("Open a lesson file…"));
    chooser_->setMaxVisibleItems(chooser_->count() + 4);
    addControl(Text::tr("Lesson"), chooser_);
    connect(chooser_, &QComboBox::activated, this, [this](int chosen) {
        if (chosen < std::ssize(lessons_)) {
            open(static_cast<size_t>(chosen));
            return;
        }
        chooser_->setCurrentIndex(static_cast<int>(current_));
        chooseFileToOpen(window(), Text::tr("Open Lesson"), Text::tr("Evenhand lessons (*.json)"),
                         [this](const QString& path) { openFile(path); });
    });
}

void LessonTab::addStepButtons() {
    for (const auto& [more, key] : {std::pair(1U, Qt::Key_O), std::pair(10U, Qt::Key_T), std::pair(1000U, Qt::Key_M)}) {
        runButtons_.append(
            addButton(Text::tr("Run %1").arg(more), {key}, [this, added = more] { moveTo(trials_ + added, false); }));
    }
    runButtons_.append(addButton(Text::tr("Restart"), {Qt::Key_R}, [this] { moveTo(1, false); }));
    explain_ =
        addButton(Text::tr("Explain"), {Qt::Key_E}, [this] { moveTo(std::max<size_t>(trials_, 1), !isExplained_); });
    explain_->setCheckable(true);
    next_ = addButton(Text::tr("Next"), {Qt::Key_N}, [this] { open(current_ + 1); });
    addKey(Qt::Key_PageDown, [this] { stepForward(); });
    addKey(Qt::Key_PageUp, [this] { stepBack(); });
}

void LessonTab::addHomeworkMenu(size_t threads) {
    auto* button = new QPushButton(Text::tr("Homework"));
    auto* menu = new QMenu(button);
    button->setMenu(menu);
    deskButtons_.append(addControl(button->text(), button));
    menu->addAction(Text::tr("&Hand In My Answers…"), this, [this] { openHandInDialog(window(), homework_); });
    menu->addAction(Text::tr("&Clear My Answers…"), this, [this] {
        openForm(window(), Text::tr("Clear My Answers"),
                 {plainLabel(Text::tr("Forget your predictions and settings in all lessons?"))}, Text::tr("Clear"),
                 [this] {
                     homework_.clear();
                     open(current_);
                 });
    });
    menu->addSeparator();
    edit_ = menu->addAction(Text::tr("&Edit This Lesson…"), this, [this] {
        openSaveLessonDialog(window(), lesson().study, &current(),
                             [this](const QString& path) { openSavedFile(path); });
    });
    menu->addAction(Text::tr("Make a &Worksheet to Print…"), this,
                    [this, threads] { openWorksheetDialog(window(), lessons_, current_, threads); });
}

void LessonTab::openFile(const QString& path) {
    const auto lesson = std::make_shared<const Lesson>(loadLesson(path.toStdString()));
    const ListedLesson listed{listedNameOf(*lesson), lesson, path};
    const auto index = static_cast<size_t>(std::ranges::find(lessons_, path, &ListedLesson::path) - lessons_.begin());
    if (index == lessons_.size()) {
        lessons_.push_back(listed);
        chooser_->insertItem(static_cast<int>(index), listed.name);
    } else {
        lessons_[index] = listed;
        chooser_->setItemText(static_cast<int>(index), listed.name);
    }
    open(index);
}

void LessonTab::openSavedFile(const QString& path) {
    homework_.forget(loadLesson(path.toStdString()));
    openFile(path);
}

void LessonTab::open(size_t index) {
    current_ = index;
    chooser_->setCurrentIndex(static_cast<int>(index));
    piling_.stop();
    run_.reset();
    const LessonWork work = isPresenting_ ? LessonWork{.positions = lesson().start()} : homework_.workOn(lesson());
    const qsizetype predicted = toQt(lesson().predictions).indexOf(work.prediction);
    column_->showLesson(lesson(), work.positions,
                        predicted < 0 ? std::nullopt : std::optional(static_cast<size_t>(predicted)));
    hasSeenResults_ = work.hasSeenResults;
    trials_ = predicted >= 0 || hasSeenResults_ ? 1 : 0;
    isAsRestored_ = trials_ > 0;
    isExplained_ = false;
    refresh();
    emit runWanted();
}

std::vector<size_t> LessonTab::positions() const {
    return column_->positions();
}

std::optional<LessonScales> LessonTab::scales() const {
    return run_ ? std::optional(run_->scales) : std::nullopt;
}

std::vector<size_t> LessonTab::stops() const {
    std::vector<size_t> counts{0, 1, 2, 10, 1000};
    const size_t most = lesson().hasPiles() ? allTrials() : 1;
    std::erase_if(counts, [most](size_t count) { return count > most; });
    return counts;
}

size_t LessonTab::reachedTrials() const {
    const bool showsAll = isExplained_ || (trials_ > 0 && !lesson().hasPiles());
    return showsAll ? run_->trialsDone() : std::min(trials_, run_->trialsDone());
}

size_t LessonTab::shownTrials() const {
    const bool isPiling = piling_.state() == QAbstractAnimation::Running;
    return isPiling ? std::min<size_t>(piling_.currentValue().toUInt(), reachedTrials()) : reachedTrials();
}

void LessonTab::moveTo(size_t trials, bool isExplained) {
    const size_t before = std::exchange(trials_, std::min(trials, allTrials()));
    isExplained_ = isExplained;
    isAsRestored_ = false;
    hasSeenResults_ = hasSeenResults_ || isExplained || trials_ > 1 || (trials_ == 1 && !lesson().hasPiles());
    piling_.stop();
    if (trials_ > before + 1 && !isExplained) {
        piling_.setStartValue(static_cast<int>(before) + 1);
        piling_.setEndValue(static_cast<int>(trials_));
        piling_.start();
    }
    refresh();
    keepWork();
}

void LessonTab::stepForward() {
    const std::vector<size_t> counts = stops();
    if (!isExplained_) {
        const auto next = std::ranges::upper_bound(counts, trials_);
        moveTo(next == counts.end() ? trials_ : *next, next == counts.end());
    } else if (current_ + 1 < lessons_.size()) {
        open(current_ + 1);
    }
}

void LessonTab::stepBack() {
    const std::vector<size_t> counts = stops();
    if (isExplained_) {
        moveTo(trials_, false);
    } else if (trials_ > 0) {
        moveTo(*std::prev(std::ranges::lower_bound(counts, trials_)), false);
    } else if (current_ > 0) {
        open(current_ - 1);
        if (!homework_.workOn(lesson()).answer.isEmpty()) { // Otherwise this would give its answer away.
            moveTo(stops().back(), true);
        }
    }
}

void LessonTab::showRun(const LessonRun& run) {
    if (run.lesson == current().lesson) {
        run_ = run;
        refresh();
        keepWork();
    }
}

void LessonTab::setStaleReason(const QString& reason) {
    ChartPane::setStaleReason(reason);
    if (!reason.isEmpty()) {
        column_->setText(reason);
    }
}

void LessonTab::setPresenting(bool presenting) {
    isPresenting_ = presenting;
    if (presenting && isAsRestored_) {
        open(current_);
    }
    for (QWidget* button : deskButtons_) {
        button->setVisible(!presenting);
    }
}

void LessonTab::refresh() {
    column_->showPredictions(!isExplained_, !hasSeenResults_);
    column_->showSliders(trials_ > 0);
    column_->setText(guidance());
    explain_->setChecked(isExplained_);
    next_->setEnabled(current_ + 1 < lessons_.size());
    edit_->setEnabled(!current().path.isEmpty());
    for (QWidget* button : runButtons_) {
        button->setEnabled(trials_ > 0 && lesson().hasPiles());
    }
    showChart(run_ ? lessonChart(*run_, shownTrials()) : Chart{.sentence = Text::tr("Simulating…")},
              run_ && run_->isComplete());
}

QString LessonTab::guidance() const {
    if (isExplained_) {
        const std::optional<size_t> predicted = column_->prediction();
        QString verdict = Text::tr("The answer: %1");
        if (predicted) {
            verdict = *predicted == lesson().answer ? Text::tr("You were right: %1")
                                                    : Text::tr("Your prediction was wrong. The answer: %1");
        }
        return verdict.arg(asSentence(lesson().predictions[lesson().answer])) + "\n\n" +
               (run_ && run_->isComplete() ? explanationOf(*run_) : Text::tr("Simulating…"));
    }
    if (trials_ == 0) {
        const QString first = Text::tr("Choose your prediction, and this trial's result appears.");
        return hasGlossaryTerm(toQt(lesson().question))
                   ? Text::tr("%1 Point at a blue word to see what it means.").arg(first)
                   : first;
    }
    if (trials_ < stops().back()) {
        return Text::tr("With so few trials, the result may be luck. Run another, then ten, then a thousand.");
    }
    return lesson().controls.empty() ? Text::tr("Now press Explain.")
                                     : Text::tr("A little luck is still left in these numbers. Move a slider and watch "
                                                "the chart. Then press Explain.");
}

/// Looking at a lesson again with fewer trials does not replace the results of many.
void LessonTab::keepWork() {
    if (trials_ == 0) {
        return;
    }
    LessonWork work = homework_.workOn(lesson());
    const std::optional<size_t> predicted = column_->prediction();
    work.title = current().name;
    work.order = static_cast<int>(current_);
    if (!work.hasSeenResults) {
        work.prediction = predicted ? toQt(lesson().predictions[*predicted]) : QString();
    }
    work.answer = isExplained_ ? toQt(lesson().predictions[lesson().answer]) : work.answer;
    const bool showsMany = isExplained_ || trials_ >= stops().back();
    if (run_ && (showsMany || !work.hasManyTrials || run_->positions != work.positions)) {
        const size_t trials = reachedTrials();
        work.positions = run_->positions;
        work.settings = (controlTexts(lesson(), run_->positions) << toQt(counted(trials, "trial"))).join("; ");
        work.results = resultsText(*run_, trials);
        work.hasManyTrials = showsMany;
    }
    work.hasSeenResults = work.hasSeenResults || hasSeenResults_;
    homework_.keep(lesson(), work);
}

} // namespace evenhand
