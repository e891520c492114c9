#include "ui/window/manual_window.h"

#include "core/base/translation.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/widgets/text.h"

#include <QFile>
#include <QHBoxLayout>
#include <QListWidget>
#include <QListWidgetItem>
#include <QTextBlock>
#include <QTextBlockFormat>
#include <QTextBrowser>
#include <QTextCharFormat>
#include <QTextCursor>
#include <QTextFrame>
#include <QTextImageFormat>
#include <QTextTable>
#include <QTextTableFormat>
#include <QUrl>

#include <algorithm>
#include <array>

namespace evenhand {
namespace {

constexpr std::array manualPages{"tutorial",   "window",      "deciding",   "protocol",     "monitoring", "teaching",
                                 "methods",    "analyses",    "study-file", "command-line", "validation", "published",
                                 "references", "performance", "installing", "architecture"};

QString manualText(const QString& page) {
    QFile file(":/docs/" + page);
    return file.open(QIODevice::ReadOnly) ? QString::fromUtf8(file.readAll()) : QString();
}

/// Adds heading anchors and spacing, and scales the pictures, because Qt's Markdown support does none of these.
void dressManualPage(QTextBrowser& browser) {
    const int em = browser.fontMetrics().height();
    for (QTextBlock block = browser.document()->begin(); block.isValid(); block = block.next()) {
        QTextCursor cursor(block);
        QTextBlockFormat format = block.blockFormat();
        if (format.headingLevel() > 0) {
            format.setTopMargin(em);
            format.setBottomMargin(em / 3.0);
            cursor.setBlockFormat(format);
            cursor.movePosition(QTextCursor::EndOfBlock, QTextCursor::KeepAnchor);
            QTextCharFormat anchor;
            anchor.setAnchor(true);
            anchor.setAnchorNames({fileStem(block.text().remove('.').remove('\''))});
            cursor.mergeCharFormat(anchor);
        } else if (cursor.movePosition(QTextCursor::NextCharacter, QTextCursor::KeepAnchor);
                   cursor.charFormat().isImageFormat()) {
            QTextImageFormat image = cursor.charFormat().toImageFormat();
            image.setWidth(44 * em);
            cursor.setCharFormat(image);
        }
    }
    for (QTextFrame* frame : browser.document()->rootFrame()->childFrames()) {
        if (auto* table = qobject_cast<QTextTable*>(frame)) {
            QTextTableFormat format = table->format();
            format.setBorderCollapse(true);
            format.setCellPadding(em / 4.0);
            format.setBottomMargin(em / 2.0);
            table->setFormat(format);
        }
    }
}

} // namespace

ManualWindow::ManualWindow(QWidget* parent) : QDialog(parent), pages_(new QListWidget), text_(new QTextBrowser) {
    setWindowTitle(Text::tr("Evenhand Manual"));
    describe(pages_, Text::tr("Pages"));
    describe(text_, Text::tr("Manual"));
    for (const QString page : manualPages) {
        (new QListWidgetItem(manualText(page + ".md").section('\n', 0, 0).mid(2), pages_))
            ->setData(Qt::UserRole, page + ".md");
    }
    pages_->setFixedWidth(pages_->sizeHintForColumn(0) + fontMetrics().height());
    text_->setOpenLinks(false);
    text_->setSearchPaths({":/docs"});
    connect(text_, &QTextBrowser::anchorClicked, this, [this](const QUrl& link) { showTopic(link.toString()); });
    connect(pages_, &QListWidget::currentItemChanged, this,
            [this](const QListWidgetItem* item) { showTopic(item->data(Qt::UserRole).toString()); });
    auto* row = new QHBoxLayout(this);
    row->addWidget(pages_);
    row->addWidget(text_, 1);
    resize(QSize(66, 42) * fontMetrics().height());
}

bool ManualWindow::showTopic(const QString& topic) {
    const QString page = topic.startsWith('#') ? page_ : topic.section('#', 0, 0);
    const QString markdown = manualText(page);
    if (markdown.isEmpty()) {
        return false;
    }
    show(); // A page that has no size yet cannot be scrolled.
    if (page != page_ || !topic.contains('#')) {
        page_ = page;
        // Otherwise the page is laid out again after every word that is added.
        text_->document()->setLayoutEnabled(false);
        text_->setMarkdown(markdown);
        dressManualPage(*text_);
        text_->document()->setLayoutEnabled(true);
    }
    const QSignalBlocker quiet(pages_);
    pages_->setCurrentRow(static_cast<int>(
        std::ranges::find(manualPages, page.chopped(3), [](const char* name) { return QString(name); }) -
        manualPages.begin()));
    const QString heading = topic.section('#', 1);
    text_->scrollToAnchor(heading);
    return heading.isEmpty() || text_->toHtml().contains("name=\"" + heading + "\"");
}

QString helpTopicOfField(const QString& name) {
    static constexpr std::array topics{std::pair("designs", "methods.md#procedures"),
                                       std::pair("analyses", "analyses.md#tests-and-models"),
                                       std::pair("stopping", "analyses.md#interim-looks"),
                                       std::pair("outcome", "methods.md#patients-and-outcomes"),
                                       std::pair("population", "window.md#your-own-patients"),
                                       std::pair("scenarios", "window.md#editing"),
                                       std::pair("recruitment", "methods.md#recruitment"),
                                       std::pair("biases", "methods.md#selection-bias-and-time-trends")};
    const auto* const found =
        std::ranges::find_if(topics, [&name](const auto& topic) { return name.startsWith(topic.first); });
    return found == topics.end() ? "" : found->second;
}

} // namespace evenhand
