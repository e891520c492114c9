#include "app/commands.h"
#include "core/io/files.h"
#include "core/study/problem.h"

#include <QApplication>
#include <fmt/format.h>

namespace evenhand {

void writeFigures(const std::string& out, const std::function<size_t(const std::string& folder)>& draw) {
    qputenv("QT_QPA_PLATFORM", "offscreen");
    // Qt warns of a missing runtime folder, which drawing into memory does not use.
    qputenv("QT_LOGGING_RULES", "default.warning=false");
    int argc = 1;
    std::string name = "evenhand";
    char* argv = name.data();
    const QApplication application(argc, &argv);
    const std::string folder = out + "/figures";
    makeFolder(folder);
    fmt::print("Wrote {} to {}\n", counted(draw(folder), "figure"), folder);
}

} // namespace evenhand
