#pragma once

#include "core/tables/csv_writer.h"

#include <QWidget>

#include <functional>

class QEvent;
class QPushButton;

class QLabel;
class QLayout;
class QMenu;

namespace evenhand {

struct Chart;
class ChartView;

/// A sentence, a view of the results, and a row of controls that ends in Copy and Export.
class ResultTab : public QWidget {
    Q_OBJECT

public:
    /// An empty reason means that the view is up to date.
    virtual void setStaleReason(const QString& reason);

    /// A blank tab shows only the reason why it has no results.
    virtual void setBlank(bool isBlank);

    /// Null for a tab with no chart.
    virtual ChartView* chartView() const { return nullptr; }
    /// What Export Figure draws. Null if there is nothing to draw.
    virtual const Chart* figure() const { return nullptr; }
    virtual void copy() const = 0;
    virtual void exportNumbers() = 0;

    /// Adds a control with its label, and returns the widget that contains both.
    QWidget* addControl(const QString& label, QWidget* control);

    /// Adds a button whose shortcut `keys` work while the tab is visible. Its tooltip names the first key.
    QPushButton* addButton(const QString& text, const QList<QKeySequence>& keys, const std::function<void()>& action);

    /// The same for a key that has no button.
    void addKey(Qt::Key key, const std::function<void()>& action);

protected:
    void changeEvent(QEvent* event) override;
    void hideSentence();
    /// Builds the tab round its view. `exportMenu` is shared by all tabs.
    void setUp(QWidget* view, QMenu* exportMenu, const QString& copyHelp);

    void setSentence(const QString& sentence, const QString& headline = {});

    /// Asks for a file, and writes the chart's numbers to it.
    void exportNumbersOf(const Chart& chart);

    /// Copies the records to the clipboard as tab-separated text, with the system's decimal mark.
    static void copyForSpreadsheet(const std::vector<Cells>& records);

private:
    void showSentence();

    QLabel* headlineLabel_ = nullptr;
    QLabel* sentenceLabel_ = nullptr;
    QWidget* view_ = nullptr;
    QWidget* footer_ = nullptr;
    QLayout* controls_ = nullptr;
    QString headline_;
    QString sentence_;
    QString staleReason_;
    bool isBlank_ = false;
};

} // namespace evenhand
