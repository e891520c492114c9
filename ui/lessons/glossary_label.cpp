#include "ui/lessons/glossary_label.h"

#include "core/base/files.h"
#include "ui/widgets/text.h"
#include <QEvent>
#include <QRegularExpression>
#include <QToolTip>

namespace evenhand {

namespace {

/// By the term in lower case. The manual's page is the only glossary.
const QMap<QString, QString>& glossary() {
    static const QMap<QString, QString> definitions = [] {
        constexpr size_t mostBytes = 100'000;
        QMap<QString, QString> read;
        const QStringList rows = toQt(readText(":/docs/glossary.md", mostBytes).text).split('\n').filter("| ");
        for (const QString& row : rows.mid(1)) {
            for (const QString& term : row.section('|', 1, 1).split(',')) {
                read[term.trimmed().toLower()] = row.section('|', 2, 2).trimmed();
            }
        }
        return read;
    }();
    return definitions;
}

const QRegularExpression& anyTerm() {
    static const QRegularExpression pattern = [] {
        QStringList terms = glossary().keys();
        std::ranges::stable_sort(terms, std::greater<>(), &QString::size); // "Selection bias" must win over "bias".
        return QRegularExpression("\\b(?:" + terms.join('|') + ")s?\\b", QRegularExpression::CaseInsensitiveOption);
    }();
    return pattern;
}

} // namespace

QString definitionOf(const QString& term) {
    const QString lower = term.toLower();
    return glossary().value(lower, lower.endsWith('s') ? glossary().value(lower.chopped(1)) : QString());
}

bool hasGlossaryTerm(const QString& text) {
    return text.contains(anyTerm());
}

GlossaryLabel::GlossaryLabel(const QString& name, const QString& text) {
    setObjectName(name);
    setWordWrap(true);
    setTextFormat(Qt::RichText);
    setTextInteractionFlags(Qt::LinksAccessibleByMouse | Qt::LinksAccessibleByKeyboard);
    setFocusPolicy(Qt::TabFocus);
    const auto showAtPointer = [this](const QString& term) { showDefinition(term, QCursor::pos()); };
    connect(this, &QLabel::linkHovered, this, showAtPointer);
    setPlainText(text);
}

void GlossaryLabel::setPlainText(const QString& text) {
    setAccessibleName(text);
    QString html;
    QStringList defined;
    qsizetype from = 0;
    for (const QRegularExpressionMatch& match : anyTerm().globalMatch(text)) {
        if (const QString definition = definitionOf(match.captured()); !defined.contains(definition)) {
            defined.append(definition);
            html += text.mid(from, match.capturedStart() - from).toHtmlEscaped();
            html += QString("<a href='%1' style='text-decoration: none; color: %2'>%1</a>")
                        .arg(match.captured(), palette().link().color().name());
            from = match.capturedEnd();
        }
    }
    html += text.mid(from).toHtmlEscaped();
    setText(html.replace("\n\n", "<p style='margin-top: 8px'>").replace('\n', "<br>"));
}

void GlossaryLabel::showDefinition(const QString& term, QPoint at) {
    const QString definition = definitionOf(term);
    QToolTip::showText(at, definition.isEmpty() ? QString() : plainToolTip(sentenceCase(term) + ": " + definition),
                       this);
}

void GlossaryLabel::explainSelectedTerm() {
    showDefinition(hasFocus() ? selectedText() : QString(), mapToGlobal(rect().bottomLeft()));
}

bool GlossaryLabel::focusNextPrevChild(bool next) {
    const bool hasMoved = QLabel::focusNextPrevChild(next);
    explainSelectedTerm();
    return hasMoved;
}

void GlossaryLabel::focusInEvent(QFocusEvent* event) {
    QLabel::focusInEvent(event);
    explainSelectedTerm();
}

void GlossaryLabel::changeEvent(QEvent* event) {
    QLabel::changeEvent(event);
    if (event->type() == QEvent::PaletteChange) {
        setPlainText(accessibleName());
    }
}

} // namespace evenhand
