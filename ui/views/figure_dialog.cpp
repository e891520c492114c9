#include "ui/views/figure_dialog.h"

#include "core/base/files.h"
#include "core/base/problem.h"
#include "core/base/translation.h"
#include "ui/views/figure_folder.h"
#include "ui/views/figure_style_form.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include <QClipboard>
#include <QDialog>
#include <QDialogButtonBox>
#include <QGuiApplication>
#include <QImage>
#include <QPixmap>
#include <QProgressDialog>
#include <QPushButton>
#include <QTimer>
#include <QVBoxLayout>

#include <QLineEdit>
#include <QListWidget>
#include <algorithm>

namespace evenhand {
namespace {

constexpr QSize previewSize(760, 500);

class FigureDialog : public QDialog {
public:
    FigureDialog(QWidget* parent, Chart chart, Ranges ranges)
        : QDialog(parent), chart_(std::move(chart)), ranges_(std::move(ranges)), style_(new FigureStyleForm(&chart_)) {
        setWindowTitle(Text::tr("Export Figure"));
        preview_->setFixedSize(previewSize);
        preview_->setAlignment(Qt::AlignCenter);
        describe(preview_, Text::tr("Preview"));
        auto* settings = new QVBoxLayout;

        settings->addWidget(style_);
        settings->addWidget(pixels_);
        addWording(*settings);
        settings->addStretch();
        auto* buttons = new QDialogButtonBox(QDialogButtonBox::Save | QDialogButtonBox::Cancel);
        buttons->button(QDialogButtonBox::Save)->setText(Text::tr("Save…"));
        QPushButton* copy = buttons->addButton(Text::tr("Copy to Clipboard"), QDialogButtonBox::ActionRole);
        copy->setObjectName("copy");
        connect(copy, &QPushButton::clicked, this, [this] {
            if (attempt(this, Text::tr("Could not copy the figure"), [this] {
                    QGuiApplication::clipboard()->setImage(
                        renderFigure(style_->asWanted(chart_), ranges_, finalStyle()));
                })) {
                reject();
            }
        });
        connect(buttons, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, &FigureDialog::chooseFile);
        connect(style_, &FigureStyleForm::changed, this, &FigureDialog::updatePreview);
        auto* grid = new QGridLayout(this);
        grid->addWidget(preview_, 0, 0);
        grid->addLayout(settings, 0, 1);
        grid->addWidget(buttons, 1, 0, 1, 2);
        grid->setColumnMinimumWidth(1, 20 * fontMetrics().height());
        updatePreview();
    }

private:
    void addWording(QVBoxLayout& column) {
        auto* grid = new FieldGrid;
        column.addLayout(grid);
        const auto add = [&](const QString& label, QString& text) {
            auto* field = new QLineEdit(QString(text).replace('\n', ' '));
            nameWidget(field, {label, {}, label.toStdString()});
            field->setCursorPosition(0);
            grid->addRow(label, field);
            connect(field, &QLineEdit::textEdited, this, [this, &text](const QString& typed) {
                text = typed;
                updatePreview();
            });
        };
        add(Text::tr("Title"), chart_.title);
        for (size_t panel = 0; panel < chart_.panels.size(); ++panel) {
            add(chart_.panels.size() > 1 ? Text::tr("Across %1").arg(panel + 1) : Text::tr("Across"),
                chart_.panels[panel].x.label);
        }
        if (!chart_.panels.empty() && !chart_.panels[0].y.isCategorical()) {
            add(Text::tr("Up"), chart_.panels[0].y.label);
        }
    }

    /// At a fixed height, the type gets smaller where the chart would not fit.
    FigureStyle finalStyle() const {
        const FigureStyle style = style_->figureStyle();
        return style.keepsHeight ? style.fittedTo(style_->asWanted(chart_)) : style;
    }

    void updatePreview() {
        style_->tellOfSettingsIn({&chart_, 1});
        FigureStyle style = finalStyle();
        pixels_->setText(style_->format() == "png"
                             ? Text::tr("%1 × %2 pixels").arg(style.pixels().width()).arg(style.pixels().height())
                             : Text::tr("Drawn as vectors"));
        style.dpi =
            static_cast<int>(devicePixelRatioF() * mmPerInch *
                             std::min(previewSize.width() / style.widthMm, previewSize.height() / style.heightMm));
        QImage image = renderFigure(style_->asWanted(chart_), ranges_, style);
        image.setDevicePixelRatio(devicePixelRatioF());
        preview_->setPixmap(QPixmap::fromImage(image));
    }

    void chooseFile() {
        const QString format = toQt(style_->format());
        chooseFileToSave(
            parentWidget(), Text::tr("Export Figure"), Text::tr("%1 figures (*.%2)").arg(format.toUpper(), format),
            fileStem(chart_.title) + "." + format,
            [parent = parentWidget(), chart = style_->asWanted(chart_), ranges = ranges_,
             style = finalStyle()](const QString& path) {
                const QString captionPath = path.left(path.lastIndexOf('.')) + ".txt";
                confirmReplacing(parent, style.hasCaption ? QStringList() : QStringList{captionPath}, [=] {
                    writeFile(path.toStdString(), figureBytes(chart, ranges, style, suffixOf(path.toStdString())));
                    if (!style.hasCaption) {
                        writeFile(captionPath.toStdString(), captionOf(chart).toStdString() + "\n");
                    }
                });
            });
    }

    Chart chart_;
    Ranges ranges_;
    FigureStyleForm* style_;
    QLabel* pixels_ = hintLabel();
    QLabel* preview_ = new QLabel;
};

/// Writes one chart per pass of the event loop. Charts must be drawn on the GUI thread, and this keeps it responsive.
void writeOneByOne(QWidget* parent, const std::vector<Chart>& charts, FigureFolder folder, const QString& path) {
    auto* progress = new QProgressDialog(Text::tr("Writing the figures…"), Text::tr("Cancel"), 0,
                                         static_cast<int>(charts.size()), parent);
    progress->setWindowTitle(Text::tr("Export Several Figures"));
    progress->setMinimumDuration(0);
    auto* timer = new QTimer(progress);
    QObject::connect(timer, &QTimer::timeout, progress, [=, next = size_t{0}]() mutable {
        if (next < charts.size() && !progress->wasCanceled() &&
            attempt(parent, Text::tr("Could not write a figure"), [&] { folder.add(charts[next]); })) {
            progress->setValue(static_cast<int>(next++));
            return;
        }
        timer->stop();
        progress->deleteLater();
        if (next == charts.size()) {
            showMessage(parent, Text::tr("Figures Written"),
                        Text::tr("Wrote %1, each with its numbers and a caption, to %2")
                            .arg(toQt(counted(folder.count(), "figure")), path));
        }
    });
    timer->start();
}

/// The main figures come first, and are ticked. On a page that has none, the first few are.
QListWidget* checklistOf(const std::vector<Chart>& charts) {
    constexpr int usualCount = 6;
    const bool anyIsMain = std::ranges::any_of(charts, &Chart::isMain);
    auto* list = new QListWidget;
    nameWidget(list, {Text::tr("Figures"), {}, "figures"});
    list->setMinimumSize(QSize(34, 12) * list->fontMetrics().height());
    for (const Chart& chart : charts) {
        auto* item = new QListWidgetItem(chart.title, list);
        item->setCheckState((anyIsMain ? chart.isMain : list->count() <= usualCount) ? Qt::Checked : Qt::Unchecked);
    }
    return list;
}

std::vector<Chart> inOrderOfChecklist(std::vector<Chart> charts) {
    QSet<QString> titles;
    std::ranges::stable_partition(charts, &Chart::isMain);
    std::vector<Chart> distinct;
    for (Chart& chart : charts) {
        if (!chart.isEmpty() && !titles.contains(chart.title)) {
            titles.insert(chart.title);
            distinct.push_back(std::move(chart));
        }
    }
    return distinct;
}

} // namespace

void openExportAllDialog(QWidget* parent, const std::vector<Chart>& all) {
    const std::vector<Chart> offered = inOrderOfChecklist(all);
    QListWidget* list = checklistOf(offered);
    auto* form = new FigureStyleForm(nullptr);
    form->tellOfSettingsIn(offered);
    QObject::connect(form, &FigureStyleForm::changed, form, [form, offered] { form->tellOfSettingsIn(offered); });
    openForm(parent, Text::tr("Export Several Figures"),
             {plainLabel(Text::tr("Each ticked figure is written with its numbers and its caption.")), list, form},
             Text::tr("Choose a Folder…"), [=] {
                 std::vector<Chart> charts;
                 for (int row = 0; row < list->count(); ++row) {
                     if (list->item(row)->checkState() == Qt::Checked) {
                         charts.push_back(form->asWanted(offered[static_cast<size_t>(row)]));
                     }
                 }
                 if (charts.empty()) {
                     throw inputError(Text::tr("Tick at least one figure."));
                 }
                 chooseFolder(
                     parent, Text::tr("Folder for the Figures"),
                     [parent, charts, format = form->format(), style = form->figureStyle()](const QString& folder) {
                         const auto write = [folder](const std::string& name, const std::string& bytes) {
                             writeFile(folder.toStdString() + "/" + name, bytes);
                         };
                         const FigureFolder figures(write, format, style);
                         QStringList paths = figures.namesFor(charts);
                         for (QString& path : paths) {
                             path.prepend(folder + "/");
                         }
                         confirmReplacing(parent, paths, [=] { writeOneByOne(parent, charts, figures, folder); });
                     });
             });
}

void openFigureDialog(QWidget* parent, const Chart& chart, const Ranges& ranges) {
    auto* dialog = new FigureDialog(parent, chart, ranges);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

} // namespace evenhand
