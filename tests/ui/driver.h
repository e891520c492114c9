#pragma once

#include "tests/support/support.h"
#include "ui/charts/drawing/chart_view.h"
#include "ui/pages/run_bar.h"
#include "ui/window/main_window.h"

#include <QDialog>

#define VERIFY_SOON(condition) QTRY_VERIFY_WITH_TIMEOUT(condition, evenhand::patienceMs())
#define COMPARE_SOON(actual, expected) QTRY_COMPARE_WITH_TIMEOUT(actual, expected, evenhand::patienceMs())

namespace evenhand {

/// A built-in example with few trials.
Study shortExample(const std::string& name);
/// The opening study with few trials and few patients.
Study quickStudyWithModels();
/// The same with only its log-rank tests. A model's target takes longer to find than the trials take to run.
Study quickStudy();

/// Works the real window with key and mouse events. Anything that is not found, or never comes, throws.
class Driver {
public:
    explicit Driver(const Study& study = quickStudy(), const WindowOptions& options = {});

    MainWindow window;

    const Study& study() { return window.document().study(); }

    /// A widget on show, by object name.
    template <typename Widget = QWidget>
    Widget* find(const QString& name = {}, const QWidget* within = nullptr) const {
        for (Widget* widget : (within ? within : &window)->findChildren<Widget*>(name)) {
            if (widget->isVisible()) {
                return widget;
            }
        }
        throw std::runtime_error("no widget on show is named " + name.toStdString());
    }

    void type(const QString& field, const QString& text, const QWidget* within = nullptr) const;
    void click(const QString& button, const QWidget* within = nullptr) const;
    void choose(const QString& box, const QString& item, const QWidget* within = nullptr) const;
    /// A menu entry, by its text without the &.
    void trigger(const QString& text, const QWidget* within = nullptr) const;
    void showPage(const QString& name) const;
    void showTab(const QString& name) const;
    /// It waits until the tab has its results.
    void openLearnTab(const QString& name) const;
    void press(Qt::Key key) const;

    void waitFor(RunBar::State state = RunBar::State::Done) const;
    static void waitUntil(const std::function<bool()>& holds);
    QDialog* waitForDialog(const QString& title) const;
    /// Presses the dialog's main button.
    static void accept(QDialog* dialog);
    void enterFile(const QString& dialogTitle, const std::string& path) const;

    ChartView* chartView() const { return find<ChartView>(); }
    /// Read from the plot itself: a design's points, panel by panel.
    std::vector<QPointF> plotted(const QString& design) const;
    /// The problems on show beside the fields.
    QString problems() const;
};

} // namespace evenhand
