#pragma once

#include "core/study/population.h"
#include "core/tables/table.h"
#include "ui/widgets/background_jobs.h"

#include <QWidget>

class QTableWidget;

namespace evenhand {

/// A table's columns, to tick as factors and to cut, merge or combine.
class FactorTable : public QWidget {
    Q_OBJECT

public:
    /// The levels that a factor has among the rows in use. It may throw an InputError.
    using LevelsOf = std::function<Names(const FileFactor&)>;

    FactorTable(const std::shared_ptr<const Table>& table, const std::vector<FileFactor>& start,
                const Names& covariates, LevelsOf levelsOf);

    /// Returns the ticked factors. Throws an InputError if their cut points cannot be parsed.
    std::vector<FileFactor> ticked() const;
    /// The columns that are kept as numbers.
    Names covariates() const;

signals:
    void changed();

private:
    void addRow(const FileFactor& factor, bool ticked);
    FileFactor factorAt(size_t row) const;
    void showValues(size_t row);
    void mergeLevels();
    void combine();

    Names startOrder_;
    LevelsOf levelsOf_;
    std::vector<FileFactor> rows_; ///< The columns, then the combined factors.
    QStringList descriptions_;
    QTableWidget* view_;
    BackgroundJobs describing_;
};

} // namespace evenhand
