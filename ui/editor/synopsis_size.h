#pragma once

#include "core/tasks/search/synopsis.h"

#include <QWidget>

class QComboBox;
class QLabel;
class QLineEdit;
class QRadioButton;

namespace evenhand {

class FieldGrid;

/// The part of the New Trial dialog on the trial's size, its test, its centres and its calendar.
class SynopsisSize : public QWidget {
public:
    SynopsisSize();

    /// A cluster trial keeps only the power and the test.
    void startTemplate(bool hasMargin, bool hasClusters);

    /// `unit` is empty if the outcome is known at once, so that the trial has no calendar.
    void showCalendarIn(const QString& unit);

    /// Throws an InputError.
    void readInto(Synopsis& synopsis) const;

    /// Shows the patients and the events that the formula gives, in the fields that are empty. `study` may be null.
    void showSizesOf(const Study* study);

private:
    void addSizeRows();
    void addCentreRows();
    void addCalendarRows();

    FieldGrid* grid_;
    bool hasCalendar_ = false;
    bool hasClusters_ = false;
    QLineEdit* patients_ = nullptr;
    QLineEdit* power_ = nullptr;
    QLineEdit* alpha_ = nullptr;
    QComboBox* sides_ = nullptr;
    QLineEdit* looks_ = nullptr;
    QRadioButton* open_ = nullptr;
    QRadioButton* doubleBlind_ = nullptr;
    QLineEdit* centres_ = nullptr;
    QLineEdit* regions_ = nullptr;
    QLineEdit* period_ = nullptr;
    QLineEdit* events_ = nullptr;
    QLineEdit* followUp_ = nullptr;
    QLabel* patientsHint_ = nullptr;
    QLabel* periodUnit_ = nullptr;
    QLabel* followUpUnit_ = nullptr;
};

} // namespace evenhand
