#include "ui/pages/advice_window.h"

#include "core/base/translation.h"
#include "ui/widgets/text.h"

#include "ui/widgets/card.h"
#include "ui/widgets/look.h"
#include <QDialogButtonBox>
#include <QLabel>
#include <QPushButton>
#include <QScrollArea>
#include <QScrollBar>
#include <QVBoxLayout>

namespace evenhand {

AdviceWindow::AdviceWindow(QWidget* parent, Apply apply)
    : QDialog(parent), apply_(std::move(apply)), area_(new QScrollArea) {
    setWindowTitle(Text::tr("Advice"));
    describe(area_, Text::tr("Advice"));
    area_->setWidgetResizable(true);
    area_->setFrameShape(QFrame::NoFrame);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    connect(buttons, &QDialogButtonBox::rejected, this, &QDialog::reject);
    auto* column = new QVBoxLayout(this);
    column->addWidget(area_);
    column->addWidget(buttons);
    resize(42 * fontMetrics().height(), 26 * fontMetrics().height());
}

QWidget* AdviceWindow::cardFor(const Advice& point) {
    auto* card = new Card;
    card->column().setSpacing(6);
    const auto add = [card](QLabel* label) {
        label->setWordWrap(true);
        label->setTextInteractionFlags(Qt::TextSelectableByMouse);
        card->column().addWidget(label);
    };
    add(emboldened(plainLabel(toQt(point.topic))));
    add(plainLabel("• " + toQt(point.findings).join("\n• ")));
    add(plainLabel(toQt(point.remedy)));
    add(hintLabel(QString("%1 (%2)").arg(toQt(point.rule), toQt(point.source))));
    if (point.edit) {
        auto* button = withLook(Look::Primary, new QPushButton(plainButtonText(toQt(point.edit->label))));
        button->setObjectName("advice.apply");
        button->setAutoDefault(false);
        connect(button, &QPushButton::clicked, this, [this, edit = *point.edit] { apply_(edit); });
        card->column().addWidget(button, 0, Qt::AlignLeft);
    }
    return card;
}

void AdviceWindow::fill() {
    auto* cards = new QWidget;
    auto* column = new QVBoxLayout(cards);
    column->setContentsMargins({});
    for (const Advice& point : advice_) {
        column->addWidget(cardFor(point));
    }
    if (advice_.empty()) {
        column->addWidget(plainLabel(Text::tr("There is no advice on this study.")));
    }
    column->addStretch();
    const int scrolled = area_->verticalScrollBar()->value();
    area_->setWidget(cards);
    area_->verticalScrollBar()->setValue(scrolled);
}

void AdviceWindow::setAdvice(const std::vector<Advice>& advice) {
    advice_ = advice;
    if (!isHidden()) {
        fill();
    }
}

void AdviceWindow::withdrawEdits() {
    for (Advice& point : advice_) {
        point.edit.reset();
    }
    for (QPushButton* button : area_->findChildren<QPushButton*>()) {
        button->setEnabled(false);
    }
}

void AdviceWindow::open() {
    if (isHidden()) {
        fill();
        // Open the window over the charts, so that it does not cover the editor.
        const QRect main = parentWidget()->window()->geometry();
        move(std::max(main.left(), main.right() - width() - 20), main.top() + 40);
    }
    show();
    activateWindow();
}

} // namespace evenhand
