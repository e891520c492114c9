#include "ui/charts/drawing/chart_layout.h"
#include "ui/charts/drawing/panel_grid.h"

#include <QFontMetricsF>

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

void placeAxisLabel(ChartLayout& layout, const QString& label, const PanelFrame& frame, const Typefaces& type,
                    double left, double width) {
    const double length = frame.area.height() + 2 * type.em;
    const double room = width - 3 * type.em;
    const double thickness = std::max(wrappedSize(label, type.normal, length).height(), type.line);
    const bool fits = thickness <= room;
    const double used = fits ? thickness : type.line;
    const QPointF end(left + used / 2, frame.area.top() - 0.5 * type.em);
    const QString shown = fits ? label : QFontMetricsF(type.minor).elidedText(label, Qt::ElideMiddle, length);
    layout.texts.push_back({{end - QPointF(length, used / 2), QSizeF(length, used)},
                            shown,
                            fits ? type.normal : type.minor,
                            Qt::AlignCenter | Qt::TextWordWrap,
                            -90});
    if (shown != label) {
        layout.omitted.append(label);
    }
}

class RowNames {
public:
    RowNames(ChartLayout& layout, const Chart& chart, size_t panel, const Typefaces& type, double width)
        : layout_(layout), chart_(chart), axis_(chart.panels[panel].y), frame_(layout.panels[panel]), type_(type),
          left_(frame_.area.left() - width), indent_(indentOfNames(chart, axis_, type)),
          width_(width - indent_ - namesGapInEms * type.em),
          rowHeight_(frame_.area.height() / static_cast<double>(axis_.categories.size())) {}

    /// With too many rows even for small type, only some are named.
    void placeAll() {
        constexpr double smallestShare = 0.7;
        const double share = std::clamp(rowHeight_ / type_.line, smallestShare, 1.0);
        const QFont font = resized(type_.normal, std::floor(share * type_.em));
        const auto step = static_cast<qsizetype>(std::ceil(share * type_.line / rowHeight_ - 0.01));
        for (qsizetype row = 0; row < axis_.categories.size(); ++row) {
            if (row % step != 0) {
                layout_.omitted.append(axis_.categories[row]);
            } else if (axis_.headingRows.contains(row)) {
                placeHeading(row, font);
            } else {
                placeName(row, font);
            }
        }
    }

private:
    double middleOf(qsizetype row) const { return frame_.pixelOf({0, static_cast<double>(row)}).y(); }

    void placeHeading(qsizetype row, QFont font) {
        font.setBold(true);
        const double height = QFontMetricsF(font).height();
        const QString& text = axis_.categories[row];
        layout_.texts.push_back(
            {{left_, middleOf(row) - height / 2, widthOf(text, font), height}, text, font, Qt::AlignLeft, 0, 1, true});
    }

    void placeName(qsizetype row, const QFont& font) {
        const double lineHeight = QFontMetricsF(font).height();
        QString name = axis_.categories[row];
        QSizeF size = wrappedSize(name, font, width_);
        if (size.width() > width_ + 1 || size.height() > std::max(rowHeight_, lineHeight) + 1) {
            layout_.omitted.append(name);
            name = QFontMetricsF(font).elidedText(name, Qt::ElideMiddle, width_);
            size.setHeight(lineHeight);
        }
        QString note = axis_.categoryNotes.value(row);
        double noteHeight = wrappedSize(note, type_.minor, width_).height();
        if (!note.isEmpty() && size.height() + noteHeight > rowHeight_ + 1) {
            layout_.omitted.append(note);
            noteHeight = size.height() + QFontMetricsF(type_.minor).height() > rowHeight_
                             ? 0
                             : QFontMetricsF(type_.minor).height();
            note = noteHeight > 0 ? QFontMetricsF(type_.minor).elidedText(note, Qt::ElideRight, width_) : QString();
        }

        const QRectF box(left_ + indent_, middleOf(row) - (size.height() + noteHeight) / 2, width_, size.height());
        const int flags = static_cast<int>(indent_ > 0 ? Qt::AlignLeft : Qt::AlignRight) | Qt::TextWordWrap;
        layout_.texts.push_back({box, name, font, flags});
        layout_.texts.push_back(
            {{box.bottomLeft(), QSizeF(width_, noteHeight)}, note, type_.minor, flags, 0, quietInk});
        if (chart_.isScorecard) {
            layout_.markers.push_back({{left_ + 0.5 * type_.em, box.top() + lineHeight / 2}, static_cast<size_t>(row)});
        }
    }

    ChartLayout& layout_;
    const Chart& chart_;
    const Axis& axis_;
    PanelFrame frame_;
    const Typefaces& type_;
    double left_;
    double indent_;
    double width_;
    double rowHeight_;
};

} // namespace

void placeVerticalAxis(ChartLayout& layout, const Chart& chart, size_t panel, const Typefaces& type, double width) {
    const Axis& axis = chart.panels[panel].y;
    const PanelFrame& frame = layout.panels[panel];
    if (axis.isCategorical()) {
        RowNames(layout, chart, panel, type, width).placeAll();
    } else {
        placeAxisLabel(layout, axis.label, frame, type, frame.area.left() - width, width);
    }
}

} // namespace evenhand
