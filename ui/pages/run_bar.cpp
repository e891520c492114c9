#include "ui/pages/run_bar.h"

#include "core/base/translation.h"
#include "ui/pages/advice_window.h"
#include "ui/widgets/text.h"

#include "ui/widgets/look.h"
#include <QHBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QStyle>

namespace evenhand {
namespace {

constexpr int barSteps = 1000;

} // namespace

RunBar::RunBar()
    : adviceWindow_(new AdviceWindow(this, [this](const AdvisedEdit& edit) { emit adviceChosen(edit); })),
      adviceButton_(new QPushButton), bar_(new QProgressBar), status_(quietLabel()), stop_(new QPushButton) {
    adviceButton_->setObjectName("advice");
    adviceButton_->setIcon(style()->standardIcon(QStyle::SP_MessageBoxWarning));
    withLook(Look::Link, adviceButton_);
    adviceButton_->hide();
    bar_->setRange(0, barSteps);
    bar_->setTextVisible(false);
    bar_->setFixedSize(12 * fontMetrics().height(), fontMetrics().height());
    describe(bar_, Text::tr("Progress"));
    status_->setObjectName("status");
    status_->setMinimumWidth(fontMetrics().horizontalAdvance(Text::tr("Stopped at 00000 of 00000 trials")));
    status_->setAlignment(Qt::AlignRight | Qt::AlignVCenter);
    stop_->setObjectName("stop");

    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(4, 0, 4, 0);
    row->addWidget(adviceButton_);
    row->addStretch();
    row->addWidget(bar_);
    row->addWidget(status_);
    row->addWidget(stop_);
    connect(adviceButton_, &QPushButton::clicked, adviceWindow_, &AdviceWindow::open);
    connect(stop_, &QPushButton::clicked, this,
            [this] { state_ == State::Running ? emit stopRequested() : emit resumeRequested(); });
}

void RunBar::show(State state, const QString& text, std::optional<double> share) {
    if (share) {
        bar_->setValue(qRound(barSteps * *share));
    }
    state_ = state;
    bar_->setVisible(state == State::Running || state == State::Stopped);
    status_->setText(text);
    stop_->setText(state == State::Stopped ? Text::tr("Co&ntinue") : Text::tr("&Stop"));
    stop_->setEnabled(state == State::Running || state == State::Stopped);
}

void RunBar::suspendAdvice() {
    adviceWindow_->withdrawEdits();
}

void RunBar::showAdvice(const std::vector<Advice>& advice) {
    adviceWindow_->setAdvice(advice);
    adviceButton_->setVisible(!advice.empty());
    if (!advice.empty()) {
        adviceButton_->setText(Text::tr("%1 %2 of &advice: %3%4")
                                   .arg(advice.size())
                                   .arg(advice.size() == 1 ? Text::tr("point") : Text::tr("points"),
                                        plainButtonText(toQt(advice.front().topic)), advice.size() == 1 ? "" : "…"));
    }
}

} // namespace evenhand
