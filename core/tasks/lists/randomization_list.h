#pragma once

#include "core/population/profile.h"
#include "core/tables/csv_writer.h"
#include "core/tasks/lists/list_history.h"

namespace evenhand {

struct ListRequest {
    std::string design;
    std::string scenario;              ///< Gives the ratio and the trial's size.
    std::optional<ListFormat> format;  ///< Absent: that of the extended list, or else CSV.
    std::optional<std::uint64_t> seed; ///< Absent: that of the extended list, or else from the operating system.
    std::string extends;               ///< The path of an earlier list, whose rows all stay. Empty: a new list.
    bool isDummy = false;              ///< For testing a system. Every row says so.
};

struct RandomizationList {
    std::string csv;
    std::string addedCsv; ///< Of an extension: the header, and the new rows alone.
    std::string record;   ///< The text of the seed file.
    size_t strata = 0;
    size_t assignments = 0;
    Names codes; ///< Those that a REDCap table uses, a line for each column.
    Names notes; ///< The user must see these.
    std::string extends;
    std::vector<Cells> balance; ///< Of a draw for a file's own units: the arms side by side, under a header.
};

/// Why the design's assignments cannot be written down in advance.
std::optional<std::string> whyNoList(const Design& design);

/// The study's layout with every code filled in. `earlier` are the steps of a list that is being extended.
ListLayout listLayoutOf(const Study& study, const Design& design, const PopulationProfile& patients,
                        const std::vector<Study>& earlier = {});

/// One list per stratum, in whole blocks. A seed gives the same list in every release.
RandomizationList makeList(const Study& study, const ListRequest& request);

/// The files that are written beside a list at `path`: its seed file, an extension's new rows alone, and a draw's
/// balance.
Names filesBeside(const RandomizationList& list, const std::string& path);

/// Writes the list and the files beside it. Replaces none unless `overwrite` is set, and never the list that this one
/// extends. Returns sentences that say what each file is for.
Names writeList(const RandomizationList& list, const std::string& path, bool overwrite);

} // namespace evenhand
