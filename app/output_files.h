#pragma once

#include "app/commands.h"
#include "core/base/files.h"
#include "ui/charts/drawing/chart.h"
#include <list>

namespace evenhand {

struct Document;

/// The files that one command writes to a folder. No file gets its final name before `commit`.
class OutputFiles {
public:
    /// The arguments and the study must outlive this. Their files are never overwritten.
    OutputFiles(const StudyArguments& arguments, const Study& study, std::string folder)
        : arguments_(arguments), study_(study), folder_(std::move(folder)) {}

    /// Opens the file now, so that an unwritable folder is reported early and the file can be written in parts.
    AtomicFile& open(const std::string& name);
    /// Keeps the bytes until `commit`, since a system limits how many files may be open.
    void add(const std::string& name, std::string bytes);
    /// Adds it as PDF and as Word. Call it within `withDrawing`.
    void addDocument(const std::string& stem, const Document& document);
    /// Adds each chart under figures/. Call it within `withDrawing`.
    void addFigures(const std::vector<Chart>& charts, const RunArguments& output);

    /// Writes all files. The file that was opened first is finished last, so if it exists, the others do too.
    /// A file that is in the way is first copied, unless Evenhand wrote it and it has not changed since.
    void commit();

private:
    std::string checkedPath(const std::string& name);
    std::string copyAside(const std::string& name) const;
    void keepCopies(const Names& names) const;
    void warnOfLeftovers() const;

    const StudyArguments& arguments_;
    const Study& study_;
    std::string folder_;
    size_t figureCount_ = 0;
    Names names_;
    std::list<std::pair<std::string, AtomicFile>> opened_; ///< By name.
    std::map<std::string, std::string> kept_;              ///< The bytes, by name.
};

} // namespace evenhand
