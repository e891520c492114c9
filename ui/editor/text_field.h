#pragma once

#include "core/base/problem.h"
#include "ui/editor/study_document.h"
#include "ui/widgets/fields.h"

#include <QLineEdit>

namespace evenhand {

/// Edits the study with every keystroke. Text that cannot be read stays in the field as a problem, and the study
/// keeps the value from before the typing began.
class TextField : public QLineEdit {
    Q_OBJECT

public:
    using Read = std::function<QString(const Study&)>;
    using Write = Edit<QString>;

    TextField(StudyDocument& document, FieldName name, Read read, Write write);

    void refresh();
    void discardUnreadableText();
    const std::optional<Problem>& problem() const { return problem_; }
    bool edits(const StudyDocument& document) const { return &document == &document_; }

protected:
    bool event(QEvent* event) override;

private:
    void apply(const QString& text);
    void showStudyValue();

    StudyDocument& document_;
    FieldName name_;
    Read read_;
    Write write_;
    QString studyValue_;
    bool applying_ = false;
    std::optional<Problem> problem_;
};

/// Returns the parsing problems of the text fields in `widget` that edit `document`.
Problems typingProblemsIn(const QWidget& widget, const StudyDocument& document);

} // namespace evenhand
