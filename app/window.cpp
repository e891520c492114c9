#include "app/commands.h"
#include "app/console.h"
#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/study_file/examples.h"
#include "ui/widgets/colours.h"
#include "ui/widgets/text.h"
#include "ui/window/main_window.h"

#include <QApplication>
#include <QStandardPaths>

#include <cstdio>
#include <cstdlib>

namespace evenhand {
namespace {

/// Throws a clear error if there is no display. Qt would otherwise abort with a message about plugins.
void requireDisplay() {
#ifdef Q_OS_LINUX
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("WAYLAND_DISPLAY") &&
        qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        throw std::runtime_error("There is no display to open the window on. Start Evenhand from a desktop, or use a "
                                 "subcommand such as: evenhand run first-comparison --out results");
    }
    if (qEnvironmentVariableIsEmpty("DISPLAY") && qEnvironmentVariableIsEmpty("QT_QPA_PLATFORM")) {
        qputenv("QT_QPA_PLATFORM", "wayland"); // On some desktops, Qt would try only X11.
    }
#endif
}

/// Qt aborts if it cannot reach the display. This ends the program with an explanation instead.
void reportStartUpFailure(QtMsgType type, const QMessageLogContext& /*context*/, const QString& message) {
    if (type == QtFatalMsg) {
        reportError("The window cannot be opened on this display. Check that the display is running. Under Wayland, "
                    "install Qt's plugin (qt6-wayland on Debian) or XWayland.");
        std::_Exit(EXIT_FAILURE);
    }
    std::fprintf(stderr, "%s\n", qPrintable(message));
}

} // namespace

int windowCommand(const StudyArguments& arguments) {
    StudyArguments opening = arguments;
    if (opening.study.empty()) {
        opening.study = exampleNames().front();
    }
    const Study study = opening.load();
    requireDisplay();

    int argc = 1;
    std::string name = "evenhand";
    char* argv = name.data();
    const QtMessageHandler usualHandler = qInstallMessageHandler(reportStartUpFailure);
    const QApplication application(argc, &argv);
    qInstallMessageHandler(usualHandler);
    installStyle();
    QApplication::setApplicationName("Evenhand");
    QApplication::setDesktopFileName("org.evenhand.Evenhand");
    MainWindow window(study, {isFile(opening.study) ? toQt(absolutePath(opening.study, "")) : QString(),
                              opening.threads, QStandardPaths::writableLocation(QStandardPaths::AppLocalDataLocation)});
    if (isFile(opening.study) && (opening.seed || opening.trials || !opening.data.empty())) {
        window.document().history().resetClean(); // The study is no longer what its file holds.
    }
    window.show();
    return QApplication::exec();
}

} // namespace evenhand
