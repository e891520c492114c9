#pragma once

#include "core/study/outcome.h"
#include "core/study/population.h"
#include "core/tables/table.h"

#include <QWidget>

class QComboBox;
class QLineEdit;

namespace evenhand {

class OutcomeKind;
enum class OutcomeColumn;

class FieldGrid;
struct FieldName;
class ValueTicks;

/// Says which of a table's columns hold the outcome, the treatment and the patient, and how to read them.
class ColumnsForm : public QWidget {
    Q_OBJECT

public:
    /// The table must outlive the form.
    ColumnsForm(const Table& table, const FilePopulation& start, const std::optional<Outcome>& outcome);

    /// Writes the form's settings to `file`, and leaves its factors unchanged.
    void writeTo(FilePopulation& file) const;
    /// Sets the order of the categories and their better end, if the outcome has any.
    void writeTo(std::optional<Outcome>& outcome) const;
    /// Hides the roles that a cluster trial does not have.
    void describeClusters();
    const OutcomeKind* outcomeKind() const;

signals:
    void changed();

private:
    struct Filter {
        QComboBox* column;
        QComboBox* value;
    };

    QComboBox* addChoice(const FieldName& name, const QStringList& labels, int current);
    QComboBox* addColumnChoice(const FieldName& name, const std::string& current);
    const Column* columnOf(const QComboBox* box) const;
    void addCategoryRows(const std::optional<Outcome>& outcome);
    bool reads(OutcomeColumn column) const;
    /// Returns the event or binary response column, in which the user ticks the event values. Null if there is none.
    const Column* codedColumn() const;
    void offerEventValues(const Names& ticked);
    void offerArms(const Names& arms);
    void addFilter(const std::string& column, const std::string& value);
    void offerFilterValues(const Filter& filter, const std::string& current);
    void showFiltersInUse();

    const Table& table_;
    FieldGrid* grid_;
    QComboBox* outcome_;
    QComboBox* time_;
    QComboBox* timeFrom_;
    QComboBox* event_;
    QComboBox* response_;
    QComboBox* exposure_;
    QLineEdit* categories_ = nullptr;
    QComboBox* better_ = nullptr;
    ValueTicks* eventValues_;
    QComboBox* treatment_;
    QComboBox* control_;
    ValueTicks* otherArms_;
    QComboBox* patient_;
    QComboBox* orderBy_;
    QComboBox* source_;
    std::vector<Filter> filters_;
    QComboBox* sampling_;
    QComboBox* decimal_;
};

} // namespace evenhand
