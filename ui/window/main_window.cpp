#include "ui/window/main_window.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/study_file/examples.h"
#include "core/tables/table.h"
#include "ui/editor/factor_sets_dialog.h"
#include "ui/editor/patient_files.h"
#include "ui/editor/text_field.h"
#include "ui/pages/analyze_page.h"
#include "ui/pages/compare_page.h"
#include "ui/pages/data_page.h"
#include "ui/pages/decide_page.h"
#include "ui/pages/learn_page.h"
#include "ui/pages/run_bar.h"
#include "ui/report/handover_dialogs.h"
#include "ui/views/view_tabs.h"
#include "ui/widgets/colours.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/text.h"
#include "ui/window/change_notice.h"
#include "ui/window/manual_window.h"

#include "core/allocation/traits.h"
#include "core/tables/data_file.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/editor/new_trial_dialog.h"
#include <QAction>
#include <QApplication>
#include <QCloseEvent>
#include <QDialog>
#include <QDragEnterEvent>
#include <QDropEvent>
#include <QFileInfo>
#include <QGuiApplication>
#include <QIcon>
#include <QKeyEvent>
#include <QMenu>
#include <QMenuBar>
#include <QMimeData>
#include <QScreen>
#include <QShortcut>
#include <QStackedWidget>
#include <QStatusBar>
#include <QTabBar>
#include <QUrl>
#include <QVBoxLayout>

namespace evenhand {
namespace {

constexpr QSize preferredSize(1366, 768);

/// Empty unless exactly one data file or study is being dragged.
QString draggedFile(const QDropEvent& event) {
    const QList<QUrl> urls = event.mimeData()->urls();
    const QString path = urls.size() == 1 ? urls.front().toLocalFile() : "";
    return contains(tableSuffixes(), suffixOf(path.toStdString())) || path.endsWith(".json") ? path : "";
}

QString lackingFormatsText() {
    QStringList lacking = toQt(lackingDataFormats());
    if (!canWriteSvg()) {
        lacking.append(Text::tr("SVG figures"));
    }
    return lacking.isEmpty() ? QString() : Text::tr("\nThis build lacks these formats: %1.").arg(lacking.join("; "));
}

} // namespace

MainWindow::MainWindow(Study study, const WindowOptions& options)
    : stateFolder_(options.stateFolder), files_(this, document_, stateFolder_), pages_(new QStackedWidget) {
    setCentralWidget(new QWidget);
    auto* column = new QVBoxLayout(centralWidget());
    column->setContentsMargins({});
    column->setSpacing(0);
    column->addWidget(pages_, 1);
    // Below the pages, so that no field moves when it appears.
    column->addWidget(new ChangeNotice(document_));
    setAcceptDrops(true);
    addPages(options.threads);
    statusBar()->setSizeGripEnabled(false);
    setWindowIcon(QIcon(":/icons/evenhand.png"));
    addFileMenu();
    addEditMenu();
    addExamplesMenu();
    addProtocolMenu(options.threads);
    addViewMenu();
    addHelpMenu(options.threads);
    connect(&document_, &StudyDocument::changed, this, &MainWindow::updateTitle);
    connect(&document_, &StudyDocument::fileStateChanged, this, &MainWindow::updateTitle);
    connect(&document_.history(), &QUndoStack::cleanChanged, this, &MainWindow::updateTitle);
    document_.reset(std::move(study), options.path);
    currentPage()->setActive(true);

    const QSize available = screen()->availableSize();
    resize(preferredSize);
    if (available.height() <= preferredSize.height() && QGuiApplication::platformName() != "offscreen") {
        resize(available);
        setWindowState(Qt::WindowMaximized);
    }
    restoreLayout();
    QTimer::singleShot(0, &files_, &StudyFiles::offerRecovery);
}

void MainWindow::restoreLayout() {
    if (stateFolder_.isEmpty()) {
        return;
    }
    const QSettings settings = settingsIn(stateFolder_);
    darkColours_->setChecked(settings.value("dark", darkColours_->isChecked()).toBool());
    restoreGeometry(settings.value("geometry").toByteArray());
    for (Page* page : pages_->findChildren<Page*>()) {
        page->restoreState(settings.value(page->layoutKey()).toByteArray());
    }
}

void MainWindow::saveLayout() {
    if (stateFolder_.isEmpty() || isFullScreen()) {
        return;
    }
    QSettings settings = settingsIn(stateFolder_);
    settings.setValue("dark", darkColours_->isChecked());
    settings.setValue("geometry", saveGeometry());
    for (const Page* page : pages_->findChildren<Page*>()) {
        // A page that was never shown has no splitter sizes to save.
        if (page->wasShown()) {
            settings.setValue(page->layoutKey(), page->saveState());
        }
    }
}

MainWindow::~MainWindow() {
    // Delete the pages first. They refer to the document, which would otherwise be destroyed before them.
    document_.history().disconnect(this);
    pages_->disconnect();
    delete pages_;
}

void MainWindow::dragEnterEvent(QDragEnterEvent* event) {
    event->setDropAction(Qt::CopyAction); // A move would let the source delete the file.
    event->setAccepted(!draggedFile(*event).isEmpty());
}

void MainWindow::dropEvent(QDropEvent* event) {
    event->setDropAction(Qt::CopyAction);
    event->accept();
    const QString path = draggedFile(*event);
    if (path.endsWith(".json")) {
        files_.open(path);
    } else {
        loadDroppedFile(this, document_, path, [this] { showPage(findChild<AnalyzePage*>()); });
    }
}

void MainWindow::showPage(Page* page) {
    findChild<QTabBar*>("pages")->setCurrentIndex(pages_->indexOf(page));
}

void MainWindow::addPages(size_t threads) {
    auto* switcher = new QTabBar;
    switcher->setObjectName("pages");
    switcher->setAccessibleName(Text::tr("Pages"));
    switcher->setDrawBase(false);
    switcher->setUsesScrollButtons(false);
    const auto add = [&](Page* page, const QString& name, const QString& help) {
        page->setObjectName(QString(name).remove('&'));
        pages_->addWidget(page);
        histories_.addStack(&page->document().history());
        switcher->setTabToolTip(switcher->addTab(name), help);
        statusBar()->addPermanentWidget(page->runBar(), 1);
        page->setActive(false);
    };
    add(new ComparePage(document_, threads), Text::tr("Com&pare"), Text::tr("Simulate designs before a trial"));
    add(new DecidePage(document_, threads), Text::tr("De&cide"),
        Text::tr("Find a sample size, search for a design, or sweep a setting"));
    add(new DataPage(document_), Text::tr("&Data"),
        Text::tr("Explore a data file, or describe the patients by a model"));
    add(new AnalyzePage(document_, threads), Text::tr("Anal&yze"),
        Text::tr("Audit a running trial's allocation, or analyze a trial that has been run"));
    auto* learn = new LearnPage(threads, stateFolder_);
    add(learn, Text::tr("&Learn"), Text::tr("Teach how the procedures work"));
    connect(learn, &LearnPage::studyChosen, this,
            [this](const Study& study) { files_.afterSaving([this, study] { document_.reset(study, {}); }); });
    // The Learn page would not show that another study has been opened.
    connect(
        &document_, &StudyDocument::replaced, this,
        [this, learn, switcher] {
            if (currentPage() == learn) {
                switcher->setCurrentIndex(0);
            }
        },
        Qt::QueuedConnection);
    connect(switcher, &QTabBar::currentChanged, this, [this](int index) {
        currentPage()->setActive(false);
        pages_->setCurrentIndex(index);
        if (&currentPage()->document() != &document_) {
            findChild<QWidget*>("notice")->hide(); // It is about the study, which this page does not show.
        }
        currentPage()->setActive(true);
        histories_.setActiveStack(&currentPage()->document().history());
    });
    histories_.setActiveStack(&document_.history());
    menuBar()->setCornerWidget(switcher);
}

Page* MainWindow::currentPage() const {
    return static_cast<Page*>(pages_->currentWidget());
}

void MainWindow::addFileMenu() {
    QMenu* menu = menuBar()->addMenu(Text::tr("&File"));
    menu->addAction(Text::tr("New &Trial…"), QKeySequence::New, this, [this] {
        files_.afterSaving([this] {
            openNewTrialDialog(this, [this](const Study& study) {
                document_.reset(study, {});
                document_.history().resetClean();
                findChild<QTabBar*>("pages")->setCurrentIndex(0);
            });
        });
    });
    files_.addActionsTo(*menu);
    addStudyAction(*menu, Text::tr("Sa&ve as a Lesson…"), "", [this] {
        auto* learn = findChild<LearnPage*>();
        learn->saveAsLesson(document_.study(), [this, learn] { showPage(learn); });
    });
    menu->addSeparator();
    menu->addAction(Text::tr("&Load Patients from a File…"), QKeySequence("Ctrl+L"), this,
                    [this] { choosePatientFile(this, document_); });
    menu->addSeparator();
    qApp->installEventFilter(this);
    for (const auto& [position, keys] : {std::pair(0, "Ctrl+E"), std::pair(1, "Ctrl+Shift+E"), std::pair(2, "")}) {
        const auto current = [this, index = position] { return currentPage()->tabs()->exportMenu()->actions()[index]; };
        QAction* action =
            menu->addAction(current()->text(), QKeySequence(keys), this, [current] { current()->trigger(); });
        connect(menu, &QMenu::aboutToShow, action, [action, current] { action->setEnabled(current()->isEnabled()); });
        // Enable the action again when the menu closes, so that its shortcut keeps working.
        connect(menu, &QMenu::aboutToHide, action, [action] { action->setEnabled(true); });
    }
    addStudyAction(*menu, Text::tr("Export Simulated &Patients…"), "",
                   [this] { exportSimulatedPatients(this, document_.study()); });
    menu->addSeparator();
    menu->addAction(Text::tr("&Quit"), QKeySequence("Ctrl+Q"), this, &QWidget::close);
}

void MainWindow::addEditMenu() {
    QMenu* menu = menuBar()->addMenu(Text::tr("&Edit"));
    QAction* undo = histories_.createUndoAction(this, Text::tr("&Undo"));
    QAction* redo = histories_.createRedoAction(this, Text::tr("&Redo"));
    undo->setShortcut(QKeySequence::Undo);
    redo->setShortcuts({QKeySequence("Ctrl+Shift+Z"), QKeySequence("Ctrl+Y")});
    menu->addActions({undo, redo});
    menu->addSeparator();
    menu->addAction(Text::tr("&Paste Patients"), QKeySequence::Paste, this, [this] { pastePatients(this, document_); });
    menu->addAction(Text::tr("Compare &Factor Sets…"), this, [this] { openFactorSetsDialog(this, document_); });
}

void MainWindow::addExamplesMenu() {
    QMenu* menu = menuBar()->addMenu(Text::tr("E&xamples"));
    for (const ExampleGroup& group : exampleGroups()) {
        // The common examples come first, and need no second click.
        QMenu* within = menu->isEmpty() ? menu : menu->addMenu(toQt(group.heading));
        for (const std::string& name : group.names) {
            within->addAction(plainButtonText(toQt(loadExample(name).title)), this, [this, name] {
                files_.afterSaving([this, name] { document_.reset(loadExample(name), {}); });
            });
        }
        if (within == menu) {
            menu->addSeparator();
        }
    }
}

void MainWindow::addStudyAction(QMenu& menu, const QString& text, const char* keys, const std::function<void()>& open) {
    menu.addAction(text, QKeySequence(keys), this, [this, open] {
        // While a field is invalid, the study still has its earlier value. That value must not get into a protocol.
        if (const Problems unread = typingProblemsIn(*this, document_); !unread.empty()) {
            showMessage(this, Text::tr("Correct a Field First"),
                        Text::tr("Correct the marked field first.\n\n") + toQt(unread.front().message));
        } else {
            open();
        }
    });
}

void MainWindow::addProtocolMenu(size_t threads) {
    QMenu* menu = menuBar()->addMenu(Text::tr("Pr&otocol"));
    const auto handover = [this, threads] {
        return Handover{this, document_, findChild<ComparePage*>()->shown(), threads};
    };
    addStudyAction(*menu, Text::tr("&Report…"), "Ctrl+R", [handover] { exportReport(handover()); });
    addStudyAction(*menu, Text::tr("Protocol &Wording…"), "", [handover] { openProtocolDialog(handover()); });
    addStudyAction(*menu, Text::tr("Randomization &List…"), "", [handover] { openListDialog(handover()); });
    connect(menu, &QMenu::aboutToShow, this, [this, list = menu->actions().back()] {
        const bool isOneDraw = allocatesAtOnce(document_.study());
        list->setText(isOneDraw ? Text::tr("Draw the A&llocation…") : Text::tr("Randomization &List…"));
    });
    addStudyAction(*menu, Text::tr("&Specification for a Vendor…"), "",
                   [handover] { openSpecificationDialog(handover()); });
    addStudyAction(*menu, Text::tr("&Audit an Allocation Log…"), "",
                   [this] { chooseLogFile(this, document_, [this] { showPage(findChild<AnalyzePage*>()); }); });
}

void MainWindow::addViewMenu() {
    QMenu* menu = menuBar()->addMenu(Text::tr("&View"));
    auto* present = new QAction(Text::tr("&Presentation"), this);
    present->setCheckable(true);
    present->setShortcut(Qt::Key_F11);
    auto* leave = new QShortcut(Qt::Key_Escape, this, present, [present] {
        if (QWidget* list = QApplication::activePopupWidget()) {
            list->close();
        } else {
            present->toggle();
        }
    });
    leave->setEnabled(false);
    connect(present, &QAction::toggled, leave, &QShortcut::setEnabled);
    connect(present, &QAction::toggled, this, &MainWindow::setPresenting);
    darkColours_ = new QAction(Text::tr("&Dark Colours"), this);
    darkColours_->setCheckable(true);
    darkColours_->setChecked(isDark(palette()));
    connect(darkColours_, &QAction::toggled, this, useDarkColours);
    const auto fill = [this, menu, present] {
        menu->clear();
        ViewTabs* tabs = currentPage()->tabs();
        for (int tab = 0; tab < tabs->count(); ++tab) {
            menu->addAction(tabs->tabText(tab), QKeySequence(QString("Ctrl+%1").arg(tab + 1)), tabs, [tabs, tab] {
                tabs->setCurrentIndex(tabs->isTabVisible(tab) ? tab : tabs->currentIndex());
            });
        }
        menu->addSeparator();
        menu->addAction(Text::tr("Reset &Zoom"), QKeySequence("Ctrl+0"), tabs, &ViewTabs::resetZoom);
        menu->addActions({present, darkColours_});
    };
    fill();
    connect(pages_, &QStackedWidget::currentChanged, menu, fill);
}

void MainWindow::setPresenting(bool presenting) {
    for (Page* page : pages_->findChildren<Page*>()) {
        page->setPresenting(presenting);
    }
    statusBar()->setVisible(!presenting);
    setWindowState(windowState().setFlag(Qt::WindowFullScreen, presenting));
}

void MainWindow::addHelpMenu(size_t threads) {
    QMenu* menu = menuBar()->addMenu(Text::tr("&Help"));
    menu->addAction(Text::tr("&Manual"), Qt::Key_F1, this, [this] {
        manual_ = manual_ ? manual_ : new ManualWindow(this);
        const QString ofField = helpTopicOfField(focusWidget() ? focusWidget()->objectName() : "");
        manual_->showTopic(ofField.isEmpty() ? currentPage()->helpTopic() : ofField);
        manual_->activateWindow();
    });
    menu->addAction(Text::tr("&Validation Report…"), this, [this, threads] { openValidationDialog(this, threads); });
    menu->addAction(Text::tr("&About Evenhand"), this, [this] {
        showMessage(this, Text::tr("About Evenhand"),
                    Text::tr("Evenhand %1 helps to choose how to randomize a clinical trial. It is free software under "
                             "the GNU GPL, version 3 or later, with no warranty.\n\n%2")
                            .arg(EVENHAND_VERSION, toQt(dataCredits())) +
                        lackingFormatsText());
    });
}

/// On X11, a text field would take Ctrl+E to mean the end of the line.
bool MainWindow::eventFilter(QObject* /*watched*/, QEvent* event) {
    const bool isExportKey = event->type() == QEvent::ShortcutOverride &&
                             static_cast<QKeyEvent*>(event)->keyCombination() == (Qt::CTRL | Qt::Key_E);
    if (isExportKey) {
        event->ignore();
    }
    return isExportKey;
}

void MainWindow::closeEvent(QCloseEvent* event) {
    saveLayout();
    if (!document_.history().isClean()) {
        event->ignore();
        files_.afterSaving([this] {
            document_.history().setClean();
            close();
        });
    }
}

void MainWindow::updateTitle() {
    QString name = document_.path().isEmpty() ? toQt(document_.study().title) : QFileInfo(document_.path()).fileName();
    setWindowTitle((name.isEmpty() ? Text::tr("Untitled") : name.replace("[*]", "[*][*]")) + "[*] – Evenhand");
    setWindowModified(!document_.history().isClean());
}

} // namespace evenhand
