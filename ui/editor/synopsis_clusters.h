#pragma once

#include "core/tables/table.h"
#include "core/tasks/search/synopsis.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;

namespace evenhand {

class FieldGrid;

/// The part of the New Trial dialog on a trial's clusters: their list or number, their sizes, and the ICC.
class SynopsisClusters : public QWidget {
    Q_OBJECT

public:
    SynopsisClusters();

    bool hasFile() const { return table_ != nullptr; }
    /// Throws an InputError.
    void readInto(Synopsis& synopsis) const;
    /// Shows the number of clusters that the formula gives. `study` may be null.
    void showSizesOf(const Study* study);

signals:
    /// Something other than a text field has changed.
    void changed();

private:
    void addListRows();
    void addSizeRow();
    void load(const QString& path);
    void showTable();
    void offerVariables();
    FilePopulation chosenColumns() const;

    std::shared_ptr<const Table> table_;
    TableOptions options_;
    FilePopulation proposed_;
    FieldGrid* grid_;
    QLineEdit* count_ = nullptr;
    QLabel* countHint_ = nullptr;
    QComboBox* names_ = nullptr;
    QWidget* variables_ = nullptr;
    QWidget* statedSize_ = nullptr;
    QLineEdit* size_ = nullptr;
    QLineEdit* sizeCv_ = nullptr;
    QComboBox* sizeFrom_ = nullptr;
    QLineEdit* icc_ = nullptr;
    QLineEdit* explained_ = nullptr;
};

} // namespace evenhand
