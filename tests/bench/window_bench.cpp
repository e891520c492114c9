// Measures how the window responds while it simulates: window_bench verdicts|charts EXAMPLE [SIZE...].
// Run it on a real or virtual display.

#include "core/study_file/examples.h"
#include "ui/charts/comparison/verdict_text.h"
#include "ui/charts/drawing/chart_view.h"
#include "ui/pages/compare_page.h"
#include "ui/pages/result_tabs.h"
#include "ui/pages/run_bar.h"
#include "ui/widgets/colours.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QElapsedTimer>
#include <QFile>
#include <QLabel>
#include <QLineEdit>
#include <QPushButton>
#include <QTest>
#include <fmt/format.h>

#include <algorithm>
#include <numeric>

namespace evenhand {
namespace {

/// A new effect leaves the measures of the allocations to reuse, and new patients leave nothing at all.
enum class Edit { Effect, Size, Patients };
constexpr std::array editsPerTab{Edit::Effect, Edit::Size, Edit::Patients};

double millisecondsOn(const QElapsedTimer& timer) {
    return static_cast<double>(timer.nsecsElapsed()) / 1e6;
}

void report(const char* what, Numbers times) {
    std::ranges::sort(times);
    fmt::print("{:38} median {:6.1f} ms, worst {:6.1f} ms of {:5}\n", what, times[times.size() / 2], times.back(),
               times.size());
}

void spinUntil(const std::function<bool()>& holds) {
    while (!holds()) {
        QCoreApplication::processEvents(QEventLoop::WaitForMoreEvents);
    }
}

void spinFor(double milliseconds) {
    QElapsedTimer timer;
    timer.start();
    spinUntil([&] { return millisecondsOn(timer) > milliseconds; });
}

/// A study that lacks the setting gets a new sample size.
void makeEdit(MainWindow& window, Edit edit, int number) {
    const Study& study = window.document().study();
    const auto type = [&window](const char* place, double value) {
        auto* field = window.findChild<QLineEdit*>(place);
        field->selectAll();
        field->insert(QString::number(value));
    };
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    if (edit == Edit::Effect && study.outcome) {
        const double effect = study.scenarios.front().effect.front();
        type("scenarios[*].effect", effect + (number % 2 == 0 ? 0.01 : -0.02));
    } else if (edit == Edit::Patients && model && !model->factors.empty() && !model->factors[0].weights.empty()) {
        window.document().edit("Shares", [](Study& edited) {
            std::get<ModelPopulation>(edited.population).factors[0].weights[0] *= 1.02;
        });
    } else {
        window.document().edit("Patients", [](Study& edited) {
            for (Scenario& scenario : edited.scenarios) {
                scenario.n += std::lcm(12, ratioSum(ratioOf(edited, scenario)));
            }
        });
    }
}

bool showsTheStudy(MainWindow& window) {
    const Study& shown = window.findChild<ResultTabs*>()->results()->plan->study;
    const Study& wanted = window.document().study();
    return shown.scenarios.front() == wanted.scenarios.front() && shown.population == wanted.population;
}

void measureVerdicts(MainWindow& window) {
    auto* tabs = window.findChild<ResultTabs*>();
    tabs->setCurrentIndex(0);
    const auto* headline = tabs->currentWidget()->findChild<QLabel*>("headline");
    const auto showsVerdict = [&] { return showsTheStudy(window) && headline->text() != noVerdictYet(); };
    spinUntil(showsVerdict);
    // Each kind of edit is made three times, unless that would take long.
    constexpr double longWaitMs = 3000;
    int edits = 0;
    for (const auto& [edit, what] :
         {std::pair(Edit::Effect, "From an effect to the verdict"), std::pair(Edit::Size, "From a size to the verdict"),
          std::pair(Edit::Patients, "From a factor to the verdict")}) {
        Numbers times;
        while (times.empty() || (times.size() < 3 && times.front() < longWaitMs)) {
            QElapsedTimer timer;
            timer.start();
            makeEdit(window, edit, edits++);
            spinUntil([&] { return showsTheStudy(window); });
            QCoreApplication::processEvents(); // Draws the first chart of the edited study.
            spinUntil(showsVerdict);
            times.push_back(millisecondsOn(timer));
        }
        report(what, times);
    }
}

Study exampleWithSizes(const std::string& example, const QStringList& sizes) {
    Study study = loadExample(example);
    const Scenario first = study.scenarios.front();
    study.scenarios.resize(sizes.isEmpty() ? study.scenarios.size() : 0);
    for (const QString& size : sizes) {
        Scenario& scenario = study.scenarios.emplace_back(first);
        scenario.name = "N=" + size.toStdString();
        scenario.n = size.toInt();
    }
    return study;
}

void measureCharts(MainWindow& window) {
    auto* tabs = window.findChild<ResultTabs*>();
    auto* bar = window.findChild<ComparePage*>()->runBar();

    // A timer that should fire every millisecond shows how long the event loop is kept from it.
    Numbers gaps;
    QElapsedTimer sinceBeat;
    QTimer heartbeat;
    heartbeat.setTimerType(Qt::PreciseTimer);
    QObject::connect(&heartbeat, &QTimer::timeout, [&] {
        gaps.push_back(millisecondsOn(sinceBeat));
        sinceBeat.start();
    });
    sinceBeat.start();
    heartbeat.start(1);

    std::map<Edit, Numbers> firstResults;
    Numbers stops;
    int edits = 0;
    for (size_t turn = 0; turn < editsPerTab.size() * static_cast<size_t>(tabs->count()); ++turn) {
        const auto tab = static_cast<int>(turn / editsPerTab.size());
        const Edit edit = editsPerTab[turn % editsPerTab.size()];
        if (!tabs->isTabVisible(tab)) {
            continue;
        }
        tabs->setCurrentIndex(tab);
        spinFor(20);
        QElapsedTimer timer;
        timer.start();
        makeEdit(window, edit, edits++);
        spinUntil([&] { return showsTheStudy(window); });
        QCoreApplication::processEvents(); // Draws the chart.
        tabs->repaint();
        firstResults[edit].push_back(millisecondsOn(timer));

        spinFor(200);
        timer.start();
        QTest::mouseClick(bar->findChild<QPushButton*>("stop"), Qt::LeftButton);
        spinUntil([&] { return bar->state() != RunBar::State::Running; });
        stops.push_back(millisecondsOn(timer));
    }
    if (bar->state() == RunBar::State::Stopped) {
        QTest::mouseClick(bar->findChild<QPushButton*>("stop"), Qt::LeftButton);
    }
    constexpr int longestRunMs = 6000;
    QElapsedTimer running;
    running.start();
    spinUntil([&] { return bar->state() == RunBar::State::Done || running.hasExpired(longestRunMs); });

    report("From an effect to the first chart", firstResults[Edit::Effect]);
    report("From a size to the first chart", firstResults[Edit::Size]);
    report("From a factor to the first chart", firstResults[Edit::Patients]);
    report("Between turns of the event loop", gaps);
    report("From Stop to the workers' end", stops);
}

void measure(const Study& study, void (*part)(MainWindow&)) {
    MainWindow window(study);
    window.show();
    spinUntil([&] { return window.findChild<ResultTabs*>()->results() != nullptr; });
    part(window);
    if (QFile status("/proc/self/status"); status.open(QIODevice::ReadOnly)) {
        const double kilobytes = QString(status.readAll()).section("VmHWM:", 1).section("kB", 0, 0).toDouble();
        fmt::print("{:38} {:.0f} MB\n", "Peak memory", kilobytes * 1024 / 1e6);
    }
}

} // namespace
} // namespace evenhand

int main(int argc, char** argv) {
    const QApplication application(argc, argv);
    const QStringList arguments = QApplication::arguments();
    if (arguments.size() < 3 || (arguments[1] != "verdicts" && arguments[1] != "charts")) {
        qCritical("Usage: window_bench verdicts|charts EXAMPLE [SIZE...]");
        return 2;
    }
    try {
        evenhand::installStyle();
        evenhand::measure(evenhand::exampleWithSizes(arguments[2].toStdString(), arguments.mid(3)),
                          arguments[1] == "verdicts" ? evenhand::measureVerdicts : evenhand::measureCharts);
    } catch (const std::exception& error) {
        qCritical("%s", error.what());
        return 1;
    }
    return 0;
}
