#include "ui/pages/figure_dialog.h"

#include "ui/charts/figure_files.h"
#include "ui/dialogs.h"
#include "ui/text.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>
#include <QSpinBox>
#include <QVBoxLayout>

namespace evenhand {
namespace {

constexpr QSize previewSize(720, 440);
constexpr int previewDpi = 120;

class FigureDialog : public QDialog {
public:
    FigureDialog(QWidget* parent, Chart chart, Ranges ranges)
        : QDialog(parent), chart_(std::move(chart)), ranges_(std::move(ranges)) {
        setWindowTitle("Export Figure");
        const FigureSize usual;
        width_ = addNumber("Width", " mm", {80, 500}, qRound(usual.widthMm));
        height_ = addNumber("Height", " mm", {60, 500}, qRound(usual.heightMm));
        dpi_ = addNumber("Resolution", " DPI", {72, 600}, usual.dpi);
        settings_->addWidget(pixels_, 1);
        preview_->setFixedSize(previewSize);
        preview_->setAlignment(Qt::AlignCenter);
        describe(preview_, "Preview");

        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
        buttons->button(QDialogButtonBox::Save)->setText("Save as PNG…");
        connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, &FigureDialog::chooseFile);
        auto* column = new QVBoxLayout(this);
        column->addWidget(preview_);
        column->addLayout(settings_);
        column->addWidget(buttons);
        updatePreview();
    }

private:
    QSpinBox* addNumber(const QString& label, const QString& unit, std::pair<int, int> range, int value) {
        auto* box = new QSpinBox;
        box->setObjectName(label);
        describe(box, label);
        box->setRange(range.first, range.second);
        box->setSingleStep(10);
        box->setValue(value);
        box->setSuffix(unit);
        settings_->addWidget(plainLabel(label));
        settings_->addWidget(box);
        connect(box, &QSpinBox::valueChanged, this, &FigureDialog::updatePreview);
        return box;
    }

    FigureSize figureSize() const {
        return {static_cast<double>(width_->value()), static_cast<double>(height_->value()), dpi_->value()};
    }

    void updatePreview() {
        FigureSize size = figureSize();
        pixels_->setText(QString("%1 × %2 pixels").arg(size.pixels().width()).arg(size.pixels().height()));
        size.dpi = qRound(previewDpi * devicePixelRatioF());
        QImage image = renderFigure(chart_, ranges_, size)
                           .scaled(previewSize * devicePixelRatioF(), Qt::KeepAspectRatio, Qt::SmoothTransformation);
        image.setDevicePixelRatio(devicePixelRatioF());
        preview_->setPixmap(QPixmap::fromImage(image));
    }

    void chooseFile() {
        chooseFileToSave(parentWidget(), "Export Figure", "PNG pictures (*.png)", fileStem(chart_.title) + ".png",
                         [chart = chart_, ranges = ranges_, size = figureSize()](const QString& path) {
                             writePng(renderFigure(chart, ranges, size), path.toStdString());
                         });
    }

    Chart chart_;
    Ranges ranges_;
    QHBoxLayout* settings_ = new QHBoxLayout;
    QSpinBox* width_;
    QSpinBox* height_;
    QSpinBox* dpi_;
    QLabel* pixels_ = plainLabel();
    QLabel* preview_ = new QLabel;
};

} // namespace

void openFigureDialog(QWidget* parent, const Chart& chart, const Ranges& ranges) {
    auto* dialog = new FigureDialog(parent, chart, ranges);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

} // namespace evenhand
