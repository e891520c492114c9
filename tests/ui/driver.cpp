#include "tests/ui/driver.h"

#include "core/study_file/examples.h"
#include "ui/editor/form.h"

#include <QAbstractButton>
#include <QAction>
#include <QApplication>
#include <QComboBox>
#include <QCoreApplication>
#include <QDialogButtonBox>
#include <QMenu>
#include <QTabBar>

#include <QPointer>
#include <qcustomplot.h>

namespace evenhand {

namespace {

/// A menu that is filled anew deletes its submenus.
QList<QPointer<QMenu>> guarded(const QList<QMenu*>& menus) {
    return {menus.begin(), menus.end()};
}

QAction* enabledEntryOf(QMenu& menu, const QString& text) {
    emit menu.aboutToShow();
    for (QAction* action : menu.actions()) {
        if (action->menu()) {
            if (QAction* below = enabledEntryOf(*action->menu(), text)) {
                return below;
            }
        } else if (action->text().remove('&') == text && action->isEnabled()) {
            return action;
        }
    }
    return nullptr;
}

} // namespace

Study shortExample(const std::string& name) {
    Study study = loadExample(name);
    study.trials = 60;
    study.hasFixedTrials = true;
    return study;
}

Study quickStudyWithModels() {
    Study study = loadExample("first-comparison");
    study.trials = 200;
    study.hasFixedTrials = true;
    study.scenarios = {{"N=40", 40, {0.6}}, {"N=60", 60, {0.6}}};
    return study;
}

Study quickStudy() {
    Study study = quickStudyWithModels();
    std::erase_if(study.analyses, [](const Analysis& analysis) { return analysis.test == "cox"; });
    for (Analysis& analysis : study.analyses) {
        if (analysis.rerandomizations) {
            analysis.rerandomizations = 39;
        }
    }
    return study;
}

Driver::Driver(const Study& study, const WindowOptions& options) : window(study, options) {
    window.show();
    waitUntil([this] {
        return QApplication::activeWindow() &&
               (window.isActiveWindow() || QApplication::activeWindow()->parent() == &window);
    });
}

void Driver::type(const QString& field, const QString& text, const QWidget* within) const {
    QWidget* widget = find(field, within);
    widget->setFocus();
    QTest::keyClick(widget, Qt::Key_A, Qt::ControlModifier);
    if (text.isEmpty()) {
        QTest::keyClick(widget, Qt::Key_Delete);
    }
    QTest::keyClicks(widget, text);
}

void Driver::click(const QString& button, const QWidget* within) const {
    QWidget* widget = find(button, within);
    QTest::mouseClick(widget, Qt::LeftButton, {}, QPoint(8, widget->height() / 2));
    QCoreApplication::processEvents();
}

void Driver::choose(const QString& box, const QString& item, const QWidget* within) const {
    auto* combo = find<QComboBox>(box, within);
    const int index = combo->findText(item);
    if (index < 0) {
        throw std::runtime_error("no item " + item.toStdString());
    }
    QWidget* owner = combo->window();
    combo->showPopup();
    combo->view()->setCurrentIndex(combo->model()->index(index, 0));
    QTest::keyClick(combo->view(), Qt::Key_Return);
    owner->activateWindow(); // With no window manager, nothing else hands the focus back after the list closes.
    QCoreApplication::processEvents();
}

void Driver::trigger(const QString& text, const QWidget* within) const {
    for (const QPointer<QMenu>& menu : guarded((within ? within : &window)->findChildren<QMenu*>())) {
        if (QAction* action = menu ? enabledEntryOf(*menu, text) : nullptr) {
            action->trigger();
            QCoreApplication::processEvents();
            return;
        }
    }
    throw std::runtime_error("no enabled menu entry " + text.toStdString());
}

void Driver::showTab(const QString& name) const {
    trigger(name, window.menuBar());
}

void Driver::waitUntil(const std::function<bool()>& holds) {
    if (!QTest::qWaitFor(holds, patienceMs())) {
        throw std::runtime_error("waited in vain");
    }
}

void Driver::openLearnTab(const QString& name) const {
    showPage("Learn");
    showTab(name);
    waitFor();
}

void Driver::press(Qt::Key key) const {
    QTest::keyClick(window.centralWidget(), key);
    QCoreApplication::processEvents();
}

void Driver::waitFor(RunBar::State state) const {
    waitUntil([&] { return find<RunBar>()->state() == state; });
}

QDialog* Driver::waitForDialog(const QString& title) const {
    QDialog* found = nullptr;
    waitUntil([&] {
        for (QDialog* dialog : window.findChildren<QDialog*>()) {
            found = dialog->isVisible() && dialog->windowTitle().startsWith(title) ? dialog : found;
        }
        return found != nullptr;
    });
    return found;
}

void Driver::accept(QDialog* dialog) {
    const auto* buttons = dialog->findChild<QDialogButtonBox*>();
    for (QAbstractButton* button : buttons->buttons()) {
        if (buttons->buttonRole(button) == QDialogButtonBox::AcceptRole) {
            waitUntil([button] { return button->isEnabled(); });
            QTest::mouseClick(button, Qt::LeftButton);
            QCoreApplication::processEvents();
            return;
        }
    }
    throw std::runtime_error("the dialog cannot be accepted");
}

void Driver::enterFile(const QString& dialogTitle, const std::string& path) const {
    QDialog* dialog = waitForDialog(dialogTitle);
    find<QLineEdit>("fileNameEdit", dialog)->setText(QString::fromStdString(path));
    accept(dialog);
}

std::vector<QPointF> Driver::plotted(const QString& design) const {
    std::vector<QPointF> points;
    auto* plot = chartView()->findChild<QCustomPlot*>();
    for (int i = 0; i < plot->plottableCount(); ++i) {
        const auto* curve = qobject_cast<QCPCurve*>(plot->plottable(i));
        for (int point = 0; curve && curve->name() == design && point < curve->dataCount(); ++point) {
            points.emplace_back(curve->dataMainKey(point), curve->dataMainValue(point));
        }
    }
    return points;
}

QString Driver::problems() const {
    QString text;
    for (const ProblemLabel* label : window.findChildren<ProblemLabel*>()) {
        text += label->isVisible() ? label->text() : "";
    }
    return text;
}

void Driver::showPage(const QString& name) const {
    auto* pages = find<QTabBar>("pages");
    for (int page = 0; page < pages->count(); ++page) {
        if (pages->tabText(page).remove('&') == name) {
            QTest::mouseClick(pages, Qt::LeftButton, {}, pages->tabRect(page).center());
        }
    }
}

} // namespace evenhand
