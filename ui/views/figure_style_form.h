#pragma once

#include "ui/charts/drawing/figure_files.h"
#include "ui/widgets/field_grid.h"

#include <QWidget>

class QCheckBox;
class QComboBox;
class QLabel;
class QDoubleSpinBox;

namespace evenhand {

/// Asks for a figure's format, size, resolution, type size and colour. It starts from the last choices made.
class FigureStyleForm : public QWidget {
    Q_OBJECT

public:
    /// With one chart, its height follows the width until the user types one. With none, each figure gets its own
    /// height.
    explicit FigureStyleForm(const Chart* chart);

    FigureStyle figureStyle() const;
    /// The chart as the user wants it, with or without the designs' settings.
    Chart asWanted(const Chart& chart) const;

    /// Says whether the figures give settings that help to predict an assignment.
    void tellOfSettingsIn(std::span<const Chart> charts);
    std::string format() const;

signals:
    void changed();

private:
    void display(const FigureStyle& style);
    void follow(const QObject* edited);
    QComboBox* addChoice(const QString& label, const QStringList& items);
    QDoubleSpinBox* addNumber(const QString& label);

    const Chart* chart_;
    FieldGrid* grid_;
    QComboBox* format_;
    QComboBox* preset_;
    QComboBox* unit_;
    QDoubleSpinBox* width_;
    QDoubleSpinBox* height_;
    QDoubleSpinBox* points_;
    QDoubleSpinBox* dpi_;
    QComboBox* colour_;
    QCheckBox* caption_;
    QCheckBox* omitsSettings_;
    QLabel* settingsHint_;
    double mmPerUnit_ = 1;
    bool keepsHeight_ = false;
};

} // namespace evenhand
