#include "ui/pages/run_bar.h"

#include "ui/text.h"

#include <QDialog>
#include <QDialogButtonBox>
#include <QHBoxLayout>
#include <QLabel>
#include <QProgressBar>
#include <QPushButton>
#include <QStyle>
#include <QTextBrowser>

namespace evenhand {
namespace {

constexpr int barSteps = 1000;

} // namespace

RunBar::RunBar()
    : adviceButton_(new QPushButton), bar_(new QProgressBar), status_(plainLabel()), stop_(new QPushButton) {
    adviceButton_->setObjectName("advice");
    adviceButton_->setIcon(style()->standardIcon(QStyle::SP_MessageBoxWarning));
    adviceButton_->setFlat(true);
    adviceButton_->hide();
    bar_->setRange(0, barSteps);
    bar_->setTextVisible(false);
    bar_->setFixedSize(12 * fontMetrics().height(), fontMetrics().height());
    describe(bar_, "Progress");
    status_->setObjectName("status");
    status_->setMinimumWidth(fontMetrics().horizontalAdvance("Stopped at 00000 of 00000 trials"));
    stop_->setObjectName("stop");

    auto* row = new QHBoxLayout(this);
    row->setContentsMargins(4, 0, 4, 0);
    row->addWidget(adviceButton_);
    row->addStretch();
    row->addWidget(bar_);
    row->addWidget(status_);
    row->addWidget(stop_);
    connect(adviceButton_, &QPushButton::clicked, this, &RunBar::openAdvice);
    connect(stop_, &QPushButton::clicked, this,
            [this] { state_ == State::Running ? emit stopRequested() : emit resumeRequested(); });
}

void RunBar::enter(State state, const QString& text) {
    state_ = state;
    status_->setText(text);
    stop_->setText(state == State::Stopped ? "&Continue" : "&Stop");
    stop_->setEnabled(state == State::Running || state == State::Stopped);
}

void RunBar::showStart() {
    bar_->setValue(0);
    enter(State::Running, "Simulating…");
}

void RunBar::showProgress(const Results& results, const Progress& progress) {
    bar_->setValue(qRound(barSteps * progress.share));
    enter(State::Running, progressText(results, progress));
}

void RunBar::showEnd(const Results* results) {
    if (results && results->isComplete()) {
        bar_->setValue(barSteps);
        enter(State::Done, QString("Done: %1 trials").arg(results->trialsDone()));
    } else {
        enter(State::Stopped, results ? "Stopped at " + progressText(*results, {}) : "Stopped");
    }
}

void RunBar::showRefusal() {
    bar_->setValue(0);
    enter(State::Refused, "Waiting for a correction");
}

void RunBar::showAdvice(const std::vector<Advice>& advice) {
    advice_ = advice;
    adviceButton_->setVisible(!advice.empty());
    if (!advice.empty()) {
        adviceButton_->setText(QString("%1 %2 of &advice: %3%4")
                                   .arg(advice.size())
                                   .arg(advice.size() == 1 ? "point" : "points",
                                        plainButtonText(toQt(advice.front().topic)), advice.size() == 1 ? "" : "…"));
    }
}

void RunBar::openAdvice() {
    auto* dialog = new QDialog(window());
    dialog->setAttribute(Qt::WA_DeleteOnClose);
    dialog->setWindowTitle("Advice");
    auto* text = new QTextBrowser;
    describe(text, "Advice");
    QString html;
    for (const Advice& point : advice_) {
        html += QString("<h4>%1</h4><p>%2</p><p><i>Remedy:</i> %3</p>")
                    .arg(toQt(point.topic).toHtmlEscaped(), toQt(point.finding).toHtmlEscaped(),
                         toQt(point.remedy).toHtmlEscaped());
    }
    text->setHtml(html);
    auto* buttons = new QDialogButtonBox(QDialogButtonBox::Close);
    connect(buttons, &QDialogButtonBox::rejected, dialog, &QDialog::reject);
    auto* column = new QVBoxLayout(dialog);
    column->addWidget(text);
    column->addWidget(buttons);
    dialog->resize(42 * fontMetrics().height(), 28 * fontMetrics().height());
    dialog->open();
}

} // namespace evenhand
