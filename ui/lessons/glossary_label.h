#pragma once

#include <QLabel>

namespace evenhand {

/// Wrapped text in which each term of the glossary shows its definition, on hover or when the Tab key reaches it.
class GlossaryLabel : public QLabel {
public:
    explicit GlossaryLabel(const QString& name, const QString& text = {});
    void setPlainText(const QString& text);

protected:
    bool focusNextPrevChild(bool next) override;
    void focusInEvent(QFocusEvent* event) override;
    void changeEvent(QEvent* event) override;

private:
    void showDefinition(const QString& term, QPoint at);
    void explainSelectedTerm();
};

/// Empty if the glossary does not have the term. It may be a plural.
QString definitionOf(const QString& term);
bool hasGlossaryTerm(const QString& text);

} // namespace evenhand
