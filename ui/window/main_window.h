#pragma once

#include "ui/editor/study_document.h"
#include "ui/window/study_files.h"

#include <QMainWindow>
#include <QUndoGroup>

class QAction;

class QCloseEvent;
class QDragEnterEvent;
class QDropEvent;

class QStackedWidget;

namespace evenhand {

class ManualWindow;
class Page;

struct WindowOptions {
    QString path;        ///< Of the study's file, if it has one.
    size_t threads = 0;  ///< 0: one per core.
    QString stateFolder; ///< For the layout, the recent files and autosaves. Empty: none are kept.
};

/// The pages and the menus.
class MainWindow : public QMainWindow {
    Q_OBJECT

public:
    explicit MainWindow(Study study, const WindowOptions& options = {});
    ~MainWindow() override;

    StudyDocument& document() { return document_; }

protected:
    bool eventFilter(QObject* watched, QEvent* event) override;
    void closeEvent(QCloseEvent* event) override;
    void dragEnterEvent(QDragEnterEvent* event) override;
    void dropEvent(QDropEvent* event) override;

private:
    void addPages(size_t threads);
    Page* currentPage() const;
    void addFileMenu();
    void addEditMenu();
    void addExamplesMenu();
    /// Adds an action that hands the study on. It refuses while a field holds text that cannot be read.
    void addStudyAction(QMenu& menu, const QString& text, const char* keys, const std::function<void()>& open);
    void addProtocolMenu(size_t threads);
    void addViewMenu();
    void addHelpMenu(size_t threads);
    void showPage(Page* page);
    void setPresenting(bool presenting);

    void restoreLayout();
    void saveLayout();
    void updateTitle();

    StudyDocument document_;
    QString stateFolder_;
    StudyFiles files_;
    QUndoGroup histories_;
    QStackedWidget* pages_;
    QAction* darkColours_ = nullptr;
    ManualWindow* manual_ = nullptr;
};

} // namespace evenhand
