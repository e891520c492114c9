#pragma once

#include "core/study/study.h"
#include "core/tasks/lists/list_history.h"
#include "ui/report/document.h"

namespace evenhand {

/// What a programmer or a vendor needs to build one design, and to test it.
struct Specification {
    Document document;
    std::string testCases;
    std::string dummyList; ///< Empty for a design with no list.

    /// The bytes of each file, by its name. `format` is docx or pdf. It needs a QApplication.
    std::map<std::string, std::string> files(const std::string& format) const;
};

Specification specificationOf(const Study& study, const std::string& design, const std::string& scenario,
                              ListFormat listFormat);

} // namespace evenhand
