#include "ui/views/result_tab.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/text.h"

#include "ui/widgets/look.h"
#include <QApplication>
#include <QClipboard>
#include <QEvent>
#include <QFontMetrics>
#include <QGuiApplication>
#include <QHBoxLayout>
#include <QLabel>
#include <QLocale>
#include <QMenu>
#include <QPushButton>
#include <QShortcut>
#include <QVBoxLayout>

namespace evenhand {

void ResultTab::setUp(QWidget* view, QMenu* exportMenu, const QString& copyHelp) {
    headlineLabel_ = plainLabel();
    headlineLabel_->setObjectName("headline");
    headlineLabel_->setWordWrap(true);
    headlineLabel_->setTextInteractionFlags(Qt::TextSelectableByMouse);
    sentenceLabel_ = plainLabel();
    sentenceLabel_->setObjectName("sentence");
    sentenceLabel_->setWordWrap(true);
    sentenceLabel_->setAlignment(Qt::AlignTop);
    sentenceLabel_->setTextInteractionFlags(Qt::TextSelectableByMouse);

    controls_ = new FlowLayout;

    auto* copyButton = new QPushButton(Text::tr("Copy"));
    copyButton->setObjectName("copy");
    describe(copyButton, Text::tr("Copy"), copyHelp);
    connect(copyButton, &QPushButton::clicked, this, &ResultTab::copy);
    auto* exportButton = withLook(Look::Primary, new QPushButton(Text::tr("Export")));
    exportButton->setObjectName("export");
    exportButton->setMenu(exportMenu);

    view_ = view;
    QSizePolicy keepsRoom = view_->sizePolicy();
    keepsRoom.setRetainSizeWhenHidden(true);
    view_->setSizePolicy(keepsRoom);
    footer_ = new QWidget;
    auto* row = new QHBoxLayout(footer_);
    row->setContentsMargins({});
    row->addLayout(controls_, 1);
    row->addWidget(copyButton, 0, Qt::AlignBottom);
    row->addWidget(exportButton, 0, Qt::AlignBottom);
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins(10, 8, 8, 6);
    column->setSpacing(3);
    for (QLabel* label : {headlineLabel_, sentenceLabel_}) {
        label->setContentsMargins(9, 0, 9, 0);
    }
    column->addWidget(headlineLabel_);
    column->addWidget(sentenceLabel_);
    column->addWidget(view, 1);
    column->addWidget(footer_);
    showSentence();
}

QWidget* ResultTab::addControl(const QString& label, QWidget* control) {
    auto* pair = new QWidget;
    auto* row = new QHBoxLayout(pair);
    row->setContentsMargins({});
    row->setSpacing(4);
    if (!qobject_cast<QPushButton*>(control)) {
        row->addWidget(quietLabel(label));
    }
    row->addWidget(control);
    control->setObjectName(label);
    control->setAccessibleName(label);
    controls_->addWidget(pair);
    auto* copyButton = findChild<QWidget*>("copy");
    setTabOrder(copyButton->previousInFocusChain(), control);
    setTabOrder(control, copyButton);
    setTabOrder(copyButton, findChild<QWidget*>("export"));
    return pair;
}

QPushButton* ResultTab::addButton(const QString& text, const QList<QKeySequence>& keys,
                                  const std::function<void()>& action) {
    auto* button = new QPushButton(text);
    addControl(text, button);
    connect(button, &QPushButton::clicked, this, action);
    if (!keys.isEmpty()) {
        button->setToolTip(Text::tr("Key: %1").arg(keys.front().toString(QKeySequence::NativeText)));
        (new QShortcut(keys.front(), button, button, &QPushButton::click))->setKeys(keys);
    }
    return button;
}

void ResultTab::addKey(Qt::Key key, const std::function<void()>& action) {
    connect(new QShortcut(key, this), &QShortcut::activated, this, action);
}

void ResultTab::changeEvent(QEvent* event) {
    if (event->type() == QEvent::FontChange && sentenceLabel_) {
        showSentence();
    }
}

void ResultTab::hideSentence() {
    sentenceLabel_->hide();
}

void ResultTab::exportNumbersOf(const Chart& chart) {
    chooseFileToSave(
        window(), Text::tr("Export Numbers"), Text::tr("CSV tables (*.csv)"), fileStem(chart.title) + ".csv",
        [numbers = chart.numbers](const QString& path) { writeFile(path.toStdString(), csvText(numbers)); });
}

void ResultTab::copyForSpreadsheet(const std::vector<Cells>& records) {
    const CsvStyle style{
        .delimiter = '\t', .decimalMark = QLocale().decimalPoint() == "," ? ',' : '.', .lineEnd = "\n"};
    QGuiApplication::clipboard()->setText(toQt(csvText(records, style)));
}

void ResultTab::setSentence(const QString& sentence, const QString& headline) {
    headline_ = headline;
    sentence_ = sentence;
    showSentence();
}

void ResultTab::setStaleReason(const QString& reason) {
    staleReason_ = reason;
    findChild<QWidget*>("copy")->setEnabled(reason.isEmpty());
    showSentence();
}

void ResultTab::setBlank(bool isBlank) {
    if (isBlank != isBlank_) {
        isBlank_ = isBlank;
        view_->setVisible(!isBlank);
        footer_->setVisible(!isBlank);
        showSentence();
    }
}

void ResultTab::showSentence() {
    const bool showsResults = staleReason_.isEmpty() && !isBlank_;
    QFont large = scaledFont(font(), 1.22);
    large.setBold(true);
    headlineLabel_->setFont(large);
    headlineLabel_->setText(showsResults ? headline_ : " ");
    headlineLabel_->setVisible(!headline_.isEmpty());
    QFont style = font();
    style.setBold(!staleReason_.isEmpty());
    sentenceLabel_->setFont(style);
    sentenceLabel_->setForegroundRole(headline_.isEmpty() || style.bold() ? QPalette::WindowText
                                                                          : QPalette::PlaceholderText);
    // Room for the usual sentence, so that the chart does not jump as its words change.
    sentenceLabel_->setMinimumHeight(2 * fontMetrics().lineSpacing());
    sentenceLabel_->setText(showsResults ? sentence_ : staleReason_);
}

} // namespace evenhand
