#include "ui/editor/factor_sets_dialog.h"

#include "core/allocation/catalogue.h"
#include "core/base/limits.h"
#include "core/base/translation.h"
#include "core/editing/factor_series.h"
#include "ui/editor/study_document.h"
#include "ui/widgets/text.h"

#include <QAbstractItemModel>
#include <QAbstractItemView>
#include <QCheckBox>
#include <QDialog>
#include <QDialogButtonBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QListWidget>
#include <QListWidgetItem>
#include <QPushButton>
#include <QSpinBox>
#include <QVBoxLayout>

#include <algorithm>
#include <tuple>

namespace evenhand {
namespace {

class FactorSetsDialog : public QDialog {
public:
    FactorSetsDialog(QWidget* parent, StudyDocument& document) : QDialog(parent), document_(document) {
        setWindowTitle(Text::tr("Compare Factor Sets"));
        auto* column = new QVBoxLayout(this);
        column->addWidget(plainLabel(
            Text::tr("The sets are the first factor, the first two, and so on. Put the most important first.")));
        addFactors(*column);
        addMethods(*column);
        addTests(*column);
        preview_->setWordWrap(true);
        preview_->setMinimumHeight(6 * fontMetrics().lineSpacing());
        preview_->setAlignment(Qt::AlignTop);
        column->addWidget(preview_);
        column->addWidget(buttons_);
        buttons_->button(QDialogButtonBox::Ok)->setText(Text::tr("Make the Series"));
        connect(buttons_, &QDialogButtonBox::accepted, this, &QDialog::accept);
        connect(buttons_, &QDialogButtonBox::rejected, this, &QDialog::reject);
        connect(this, &QDialog::accepted, this, [this] {
            document_.edit(Text::tr("Compare Factor Sets"),
                           [this](Study& study) { return compareFactorSets(study, series()); });
        });
        for (QCheckBox* box : findChildren<QCheckBox*>()) {
            connect(box, &QCheckBox::toggled, this, &FactorSetsDialog::updatePreview);
        }
        connect(factors_, &QListWidget::itemChanged, this, &FactorSetsDialog::updatePreview);
        connect(factors_->model(), &QAbstractItemModel::rowsMoved, this, &FactorSetsDialog::updatePreview);
        updatePreview();
    }

private:
    void addFactors(QVBoxLayout& column) {
        describe(factors_, Text::tr("Factors in order"));
        factors_->setDragDropMode(QAbstractItemView::InternalMove);
        const Names& ticked = document_.study().tickedFactors;
        Names order = factorNames(document_.study());
        std::stable_partition(order.begin(), order.end(),
                              [&ticked](const std::string& name) { return contains(ticked, name); });
        for (const QString& name : toQt(order)) {
            const bool isWanted = ticked.size() > 1 ? factors_->count() < std::ssize(ticked) : factors_->count() < 3;
            (new QListWidgetItem(name, factors_))->setCheckState(isWanted ? Qt::Checked : Qt::Unchecked);
        }
        factors_->setCurrentRow(0);
        auto* moves = new QVBoxLayout;
        for (const int step : {-1, 1}) {
            auto* button = new QPushButton(step < 0 ? Text::tr("Move &Up") : Text::tr("Move &Down"));
            button->setObjectName(step < 0 ? "up" : "down");
            button->setAutoDefault(false);
            connect(button, &QPushButton::clicked, this, [this, step] { moveCurrent(step); });
            moves->addWidget(button);
        }
        moves->addStretch();
        auto* row = new QHBoxLayout;
        row->addWidget(factors_);
        row->addLayout(moves);
        column.addLayout(row);
    }

    void moveCurrent(int step) {
        const int from = factors_->currentRow();
        if (from >= 0 && from + step >= 0 && from + step < factors_->count()) {
            factors_->insertItem(from + step, factors_->takeItem(from));
            factors_->setCurrentRow(from + step);
            updatePreview();
        }
    }

    /// Adds a check box for each method that can use factors and is either commonly used so or already in the study.
    void addMethods(QVBoxLayout& column) {
        const std::vector<Design>& designs = document_.study().designs;
        for (const Method& method : methods()) {
            const bool inStudy = std::ranges::find(designs, method.key, &Design::method) != designs.end();
            if (method.factorUse != FactorUse::None && (inStudy || method.isUsualOnFactors)) {
                auto* box =
                    new QCheckBox(Text::tr("%1 on each set (%2)").arg(toQt(method.name), toQt(method.abbreviation)));
                box->setChecked(true);
                methods_.emplace_back(method.key, box);
                column.addWidget(box);
            }
        }
    }

    void addTests(QVBoxLayout& column) {
        stratified_->setChecked(document_.study().outcome.has_value());
        stratified_->setEnabled(stratified_->isChecked());
        rerandomized_->setObjectName("rerandomized");
        describe(count_, Text::tr("Re-randomizations"));
        count_->setRange(1, limits::rerandomizations);
        count_->setValue(500);
        count_->setSuffix(Text::tr(" times"));
        auto* row = new QHBoxLayout;
        row->addWidget(rerandomized_);
        row->addWidget(count_);
        row->addStretch();
        column.addWidget(stratified_);
        column.addLayout(row);
    }

    NestedSeries series() const {
        NestedSeries wanted{.stratifiedTests = stratified_->isChecked()};
        for (int row = 0; row < factors_->count(); ++row) {
            if (factors_->item(row)->checkState() == Qt::Checked) {
                wanted.factors.push_back(factors_->item(row)->text().toStdString());
            }
        }
        for (const auto& [key, box] : methods_) {
            if (box->isChecked()) {
                wanted.methods.push_back(key);
            }
        }
        wanted.rerandomizations = rerandomized_->isChecked() ? std::optional(count_->value()) : std::nullopt;
        return wanted;
    }

    void updatePreview() {
        rerandomized_->setEnabled(stratified_->isChecked());
        count_->setEnabled(stratified_->isChecked() && rerandomized_->isChecked());
        const bool possible = !series().factors.empty();
        buttons_->button(QDialogButtonBox::Ok)->setEnabled(possible);
        Study result = document_.study();
        std::ignore = compareFactorSets(result, series());
        preview_->setText(
            !possible ? Text::tr("Tick at least one factor.")
                      : Text::tr("The study will then have these, and Undo brings back the present ones.\n"
                                 "Designs: %1 (SR is simple randomization)\nAnalyses: %2")
                            .arg(toQt(namesOf(result.designs)).join(", "), toQt(namesOf(result.analyses)).join(", ")));
    }

    StudyDocument& document_;
    QListWidget* factors_ = new QListWidget;
    std::vector<std::pair<std::string, QCheckBox*>> methods_;
    QCheckBox* stratified_ =
        new QCheckBox(Text::tr("A test stratified on each set (S…), beside the unstratified one (U…)"));
    QCheckBox* rerandomized_ = new QCheckBox(Text::tr("Each test also by re-randomization (R…)"));
    QSpinBox* count_ = new QSpinBox;
    QLabel* preview_ = plainLabel();
    QDialogButtonBox* buttons_ = new QDialogButtonBox(QDialogButtonBox::Ok | QDialogButtonBox::Cancel);
};

} // namespace

void openFactorSetsDialog(QWidget* parent, StudyDocument& document) {
    auto* dialog = new FactorSetsDialog(parent, document);
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->open();
}

} // namespace evenhand
