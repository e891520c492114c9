#pragma once

#include "core/tables/csv_writer.h"
#include "core/tasks/lists/list_history.h"

namespace evenhand {

inline constexpr const char* dummyColumn = "dummy";

/// One place in a list.
struct ListPlace {
    size_t number = 0; ///< This and the next three are counted from 1.
    size_t stratum = 0;
    size_t position = 0;
    size_t block = 0; ///< 0 for a procedure with no blocks.
    size_t blockSize = 0;
    size_t arm = 0;
    Names levels; ///< Of the step's factors.
};

/// The columns that a CSV list of these factors can have.
Names possibleColumnsOf(const Names& factors);
/// Those that it has if the layout does not choose.
Names usualColumnsOf(const Names& factors, const ListLayout& layout);

/// Writes the rows of one step of a list, as its layout asks.
class ListColumns {
public:
    /// Throws an InputError if the layout does not suit the step, which must outlive this.
    ListColumns(const Study& step, ListFormat format);

    Cells header() const;
    Cells row(const ListPlace& place) const;
    Cell numberOf(const ListPlace& place) const;

private:
    /// Fixed text, followed by a column's value.
    struct NumberPart {
        std::string text;
        std::string column;
        size_t digits = 0;
    };

    void checkColumns() const;
    void findSites();
    void readNumberFormat();
    Cell valueOf(const std::string& column, const ListPlace& place) const;

    const Study& step_;
    bool isRedcap_;
    Names factors_; ///< As columns, so that one named "arm" is "arm (factor)".
    Names columns_;
    std::optional<size_t> site_; ///< The factor whose levels have countries.
    std::vector<NumberPart> numberParts_;
};

} // namespace evenhand
