#pragma once

#include "core/study/study.h"

namespace evenhand {

struct ExampleGroup {
    std::string heading;
    Names names;
};

const std::vector<ExampleGroup>& exampleGroups();

/// The built-in examples, starting with the one that the window opens on.
const Names& exampleNames();

Study loadExample(const std::string& name);

/// Returns the path of an example's table of reference and published values. The file exists only for some examples.
std::string referenceTableOf(const std::string& name);

/// Writes every example and its data into a folder, and returns the files' paths.
/// Refuses, before it writes anything, to replace a file that differs.
Names writeExamples(const std::string& folder);

/// Who made the built-in data, and on what terms.
std::string dataCredits();

} // namespace evenhand
