#include "ui/editor/text_field.h"

#include <QKeyEvent>
#include <QScopedValueRollback>

namespace evenhand {

TextField::TextField(StudyDocument& document, FieldName name, Read read, Write write)
    : document_(document), name_(std::move(name)), read_(std::move(read)), write_(std::move(write)) {
    connect(this, &QLineEdit::textEdited, this, &TextField::apply);
    connect(this, &QLineEdit::editingFinished, this, [this] {
        document_.endGesture();
        if (!problem_) {
            showStudyValue();
        }
    });
}

void TextField::refresh() {
    const QString value = read_(document_.study());
    if (std::exchange(studyValue_, value) != value && !applying_) {
        discardUnreadableText();
    }
}

void TextField::showStudyValue() {
    if (text() != studyValue_) {
        setText(studyValue_);
        setCursorPosition(hasFocus() ? static_cast<int>(studyValue_.size()) : 0);
    }
}

void TextField::apply(const QString& text) {
    const QScopedValueRollback applying(applying_, true);
    const bool hadProblem = std::exchange(problem_, std::nullopt).has_value();
    try {
        document_.editInGesture(this, name_.label, [&](Study& study) { return write_(study, text); });
    } catch (const InputError& error) {
        problem_ = Problem{name_.place, error.problems().front().message};
        // Restore the value from before the typing began. For example, the invalid "4o0" must not leave the value 4.
        document_.editInGesture(this, name_.label, [](Study&) {});
    }
    if (hadProblem || problem_) {
        emit document_.typingChanged();
    }
}

bool TextField::event(QEvent* event) {
    const auto isKey = [event](QKeySequence::StandardKey key) { return static_cast<QKeyEvent*>(event)->matches(key); };
    // Undo and Redo go to the study's history. The field handles them only while its text is invalid, because the study
    // has not received that text.
    if (event->type() == QEvent::ShortcutOverride && !problem_ &&
        (isKey(QKeySequence::Undo) || isKey(QKeySequence::Redo))) {
        event->ignore();
        return true;
    }
    if (event->type() == QEvent::KeyPress && problem_ && (isKey(QKeySequence::Undo) || isKey(QKeySequence::Cancel))) {
        discardUnreadableText();
        emit document_.typingChanged();
        return true;
    }
    return QLineEdit::event(event);
}

void TextField::discardUnreadableText() {
    problem_.reset();
    showStudyValue();
}

Problems typingProblemsIn(const QWidget& widget, const StudyDocument& document) {
    Problems problems;
    for (const TextField* field : widget.findChildren<TextField*>()) {
        if (field->problem() && field->edits(document)) {
            problems.push_back(*field->problem());
        }
    }
    return problems;
}

} // namespace evenhand
