#include "ui/views/figure_style_form.h"

#include "core/base/translation.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QDoubleSpinBox>
#include <QLabel>

#include <algorithm>
#include <array>
#include <cmath>

namespace evenhand {
namespace {

struct FigurePreset {
    QString name;
    FigureStyle style;
};

const std::vector<FigurePreset>& figurePresets() {
    static const std::vector<FigurePreset> presets{{Text::tr("Journal column"), styleForWidth(85)},
                                                   {Text::tr("Page"), styleForWidth(170)},
                                                   {Text::tr("Landscape page"), styleForWidth(240)},
                                                   {Text::tr("Slide"), slideStyle()}};
    return presets;
}

struct LastChoices {
    FigureStyle style = styleForWidth(170);
    int format = 0;
    int unit = 0;
    bool omitsSettings = false;
};

LastChoices& lastChoices() {
    static LastChoices choices;
    return choices;
}

} // namespace

FigureStyleForm::FigureStyleForm(const Chart* chart) : chart_(chart), grid_(new FieldGrid(this)) {
    format_ = addChoice(Text::tr("Format"), toQt(figureFormats()).join(',').toUpper().split(','));
    preset_ = addChoice(Text::tr("Size for"), {});
    for (const FigurePreset& preset : figurePresets()) {
        preset_->addItem(preset.name);
    }
    preset_->setPlaceholderText(Text::tr("own size"));
    unit_ = addChoice(Text::tr("Unit"), {"mm", Text::tr("inches")});
    width_ = addNumber(Text::tr("Width"));
    height_ = addNumber(Text::tr("Height"));
    points_ = addNumber(Text::tr("Type"));
    points_->setRange(4, 40);
    points_->setDecimals(1);
    points_->setSuffix(Text::tr(" pt"));
    dpi_ = addNumber(Text::tr("Resolution"));
    dpi_->setRange(72, 600);
    dpi_->setDecimals(0);
    dpi_->setSingleStep(300);
    dpi_->setSuffix(Text::tr(" DPI"));
    colour_ = addChoice(Text::tr("Colour"), {Text::tr("Colour"), Text::tr("Grey")});
    caption_ = new QCheckBox(Text::tr("Title and caption in the picture"));
    caption_->setObjectName("caption");
    grid_->addRow(caption_);
    omitsSettings_ = new QCheckBox(Text::tr("Leave out the designs' settings"));
    omitsSettings_->setObjectName("omit_settings");
    grid_->addRow(omitsSettings_);
    settingsHint_ = hintLabel();
    settingsHint_->setObjectName("settings_hint");
    grid_->addRow(settingsHint_);
    grid_->setRowVisible(height_, chart != nullptr);

    format_->setCurrentIndex(lastChoices().format);
    unit_->setCurrentIndex(lastChoices().unit);
    omitsSettings_->setChecked(lastChoices().omitsSettings);
    display(lastChoices().style);

    connect(unit_, &QComboBox::activated, this, [this] { display(figureStyle()); });
    connect(preset_, &QComboBox::activated, this, [this](int chosen) {
        FigureStyle style = figurePresets()[static_cast<size_t>(chosen)].style;
        const FigureStyle before = figureStyle();
        style.dpi = before.dpi;
        style.isGrey = before.isGrey;
        style.hasCaption = before.hasCaption;
        display(style);
    });
    for (QComboBox* box : findChildren<QComboBox*>()) {
        connect(box, &QComboBox::activated, this, [this, box] { follow(box); });
    }
    for (QDoubleSpinBox* box : findChildren<QDoubleSpinBox*>()) {
        connect(box, &QDoubleSpinBox::valueChanged, this, [this, box] { follow(box); });
    }
    for (QCheckBox* box : {caption_, omitsSettings_}) {
        connect(box, &QCheckBox::clicked, this, [this, box] { follow(box); });
    }
    follow(nullptr);
}

void FigureStyleForm::follow(const QObject* edited) {
    keepsHeight_ = keepsHeight_ || edited == height_;
    const FigureStyle wanted = figureStyle();
    const auto preset = std::ranges::find_if(figurePresets(), [&wanted](const FigurePreset& one) {
        return std::abs(one.style.widthMm - wanted.widthMm) < 0.3 && one.style.points == wanted.points &&
               one.style.keepsHeight == wanted.keepsHeight;
    });
    preset_->setCurrentIndex(preset == figurePresets().end() ? -1 : static_cast<int>(preset - figurePresets().begin()));
    dpi_->setEnabled(format() == "png");
    lastChoices() = {wanted, format_->currentIndex(), unit_->currentIndex(), omitsSettings_->isChecked()};
    // A height that was typed for one chart would not suit the next.
    lastChoices().style.keepsHeight = preset != figurePresets().end() && wanted.keepsHeight;

    if (chart_ && !keepsHeight_) {
        const QSignalBlocker quiet(height_);
        height_->setValue(wanted.fittedTo(asWanted(*chart_)).heightMm / mmPerUnit_);
    }
    emit changed();
}

Chart FigureStyleForm::asWanted(const Chart& chart) const {
    return omitsSettings_->isChecked() ? withoutSettings(chart) : chart;
}

void FigureStyleForm::tellOfSettingsIn(std::span<const Chart> charts) {
    const bool anyHasSettings =
        std::ranges::any_of(charts, [](const Chart& chart) { return !chart.restriction.isEmpty(); });
    const bool anyNeedsThem =
        std::ranges::any_of(charts, [](const Chart& chart) { return chart.restriction.isTheSubject; });
    omitsSettings_->setVisible(anyHasSettings && !anyNeedsThem);
    settingsHint_->setVisible(anyHasSettings);
    settingsHint_->setText(omitsSettings_->isChecked() && !anyNeedsThem
                               ? Text::tr("The designs keep your names. Check that no name gives a setting. An expert "
                                          "could also estimate a block size from a share of right guesses.")
                               : Text::tr("The figure or its caption gives settings, such as block sizes. In an open "
                                          "trial, do not show these to anyone who enrols patients."));
}

QComboBox* FigureStyleForm::addChoice(const QString& label, const QStringList& items) {
    auto* box = new QComboBox;
    nameWidget(box, {label, {}, label.toStdString()});
    box->addItems(items);
    grid_->addRow(label, box);
    return box;
}

QDoubleSpinBox* FigureStyleForm::addNumber(const QString& label) {
    auto* box = new QDoubleSpinBox;
    nameWidget(box, {label, {}, label.toStdString()});
    grid_->addRow(label, box);
    return box;
}

void FigureStyleForm::display(const FigureStyle& style) {
    const bool inches = unit_->currentIndex() == 1;
    mmPerUnit_ = inches ? mmPerInch : 1;
    for (const auto& [box, mm] : {std::pair(width_, style.widthMm), std::pair(height_, style.heightMm)}) {
        const QSignalBlocker quiet(box);
        box->setDecimals(inches ? 2 : 0);
        box->setRange((box == width_ ? narrowestFigureMm : narrowestFigureMm / 2) / mmPerUnit_,
                      (box == width_ ? widestFigureMm : tallestFigureMm) / mmPerUnit_);
        box->setSingleStep(inches ? 0.25 : 5);
        box->setValue(mm / mmPerUnit_);
    }
    keepsHeight_ = style.keepsHeight;
    const QSignalBlocker quietPoints(points_);
    const QSignalBlocker quietDpi(dpi_);
    points_->setValue(style.points);
    dpi_->setValue(style.dpi);
    caption_->setChecked(style.hasCaption);
    colour_->setCurrentIndex(style.isGrey ? 1 : 0);
}

FigureStyle FigureStyleForm::figureStyle() const {
    return {width_->value() * mmPerUnit_, height_->value() * mmPerUnit_, qRound(dpi_->value()), points_->value(),
            colour_->currentIndex() == 1, caption_->isChecked(),         keepsHeight_};
}

std::string FigureStyleForm::format() const {
    return figureFormats()[static_cast<size_t>(format_->currentIndex())];
}

} // namespace evenhand
