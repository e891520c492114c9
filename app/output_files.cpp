#include "app/output_files.h"
#include "app/written_files.h"
#include "core/base/folder_lock.h"
#include "core/base/problem.h"
#include "ui/report/document.h"
#include "ui/views/figure_folder.h"
#include "ui/widgets/text.h"

#include <QDir>
#include <QFile>
#include <fmt/format.h>

#include <algorithm>

namespace evenhand {

std::string OutputFiles::checkedPath(const std::string& name) {
    std::string path = folder_ + "/" + name;
    protectInputs(path, arguments_, study_);
    makeFolder(folder_);
    names_.push_back(name);
    return path;
}

AtomicFile& OutputFiles::open(const std::string& name) {
    return opened_.emplace_front(name, checkedPath(name)).second;
}

void OutputFiles::add(const std::string& name, std::string bytes) {
    checkedPath(name);
    kept_[name] = std::move(bytes);
}

void OutputFiles::addDocument(const std::string& stem, const Document& document) {
    for (const std::string format : {"pdf", "docx"}) {
        add(fmt::format("{}.{}", stem, format),
            bytesOfDocument(document, format, [](double) { interruption().throwIfRequested(); }));
    }
}

void OutputFiles::addFigures(const std::vector<Chart>& charts, const RunArguments& output) {
    makeFolder(folder_ + "/figures");
    FigureStyle style = styleForWidth(output.figureWidth.value_or(FigureStyle().widthMm));
    style.hasCaption = !output.omitsCaptions;
    FigureFolder figures([this](const std::string& name, const std::string& bytes) { add("figures/" + name, bytes); },
                         output.figures, style);
    for (const Chart& chart : charts) {
        interruption().throwIfRequested();
        figures.add(chart);
    }
    figureCount_ += figures.count();
}

std::string OutputFiles::copyAside(const std::string& name) const {
    const std::string path = folder_ + "/" + name;
    std::string copy = path + ".old";
    for (int number = 2; isFile(copy); ++number) {
        copy = fmt::format("{}.old{}", path, number);
    }
    if (!QFile::copy(toQt(path), toQt(copy))) {
        throw InputError(path, "This file would be replaced, and no copy of it can be kept. Choose another --out.");
    }
    return copy;
}

void OutputFiles::keepCopies(const Names& names) const {
    constexpr size_t mostNamed = 5;
    for (size_t i = 0; i < names.size(); ++i) {
        const std::string copy = copyAside(names[i]);
        if (i < mostNamed) {
            printNotes({fmt::format("The {} that was there is kept as {}.", names[i], copy)});
        }
    }
    if (names.size() > mostNamed) {
        printNotes(
            {fmt::format("So are {}, each with .old after its name.", counted(names.size() - mostNamed, "more file"))});
    }
}

void OutputFiles::warnOfLeftovers() const {
    Names left;
    if (contains(names_, "results.csv")) {
        left = {"study.json",         "trials.csv",          "patients.csv",        "sweep.csv",
                "sample-size.csv",    "differences.csv",     "designs.csv",         "report.pdf",
                "report.docx",        "findings.csv",        "assignments.csv",     "audit-blinded.pdf",
                "audit-blinded.docx", "audit-unblinded.pdf", "audit-unblinded.docx"};
    }
    for (const QString& figure : QDir(toQt(folder_ + "/figures")).entryList(QDir::Files)) {
        left.push_back("figures/" + figure.toStdString());
    }
    std::erase_if(left, [this](const std::string& name) {
        const std::string path = folder_ + "/" + name;
        return contains(names_, name) || !isFile(path) || isSameFile(path, arguments_.study);
    });
    if (!left.empty()) {
        printNotes({fmt::format("Warning: {} also holds {} that this command did not write: {}.", folder_,
                                counted(left.size(), "older file"), quotedList(left))});
    }
}

void OutputFiles::commit() {
    interruption().throwIfRequested();
    const FolderLock lock(folder_);
    std::map<std::string, std::string> checksums;
    for (const auto& [name, bytes] : kept_) {
        checksums[name] = checksumOf(bytes);
    }
    for (const auto& [name, file] : opened_) {
        checksums[name] = file.checksum();
    }
    WrittenFiles written(folder_);
    Names usersOwn;
    for (const auto& [name, checksum] : checksums) {
        if (written.wouldLose(name, checksum)) {
            usersOwn.push_back(name);
        }
        written.add(name, checksum);
    }
    keepCopies(usersOwn);
    for (const auto& [name, bytes] : kept_) {
        writeFile(folder_ + "/" + name, bytes);
    }
    for (auto& [name, file] : opened_) {
        file.commit();
    }
    written.save();
    if (figureCount_ > 0) {
        fmt::print("Wrote {} to {}/figures\n", counted(figureCount_, "figure"), folder_);
    }
    warnOfLeftovers();
}

} // namespace evenhand
