#pragma once

#include "ui/editor/editor_kind.h"
#include "ui/editor/form.h"

#include "ui/widgets/fold.h"
#include <QScrollArea>
#include <QTimer>

class QVBoxLayout;

namespace evenhand {

/// The panel in which the study is edited.
class StudyEditor : public QScrollArea {
    Q_OBJECT

public:
    StudyEditor(StudyDocument& document, EditorKind kind);

    /// An inactive editor does not update its fields when the study changes.
    void setActive(bool active);

    /// Shows the form with this index in `makeDecisionForms`, and hides the others. The Decide page uses this.
    void showQuestion(size_t question);

    /// Returns a problem for each field whose text cannot be parsed.
    Problems typingProblems() const;

    /// Shows each problem beside its field, and opens its fold if needed. Problems appear after a short delay, because
    /// they often come from a half-typed value.
    void showProblems(Problems problems);

    /// Shows the notes on what was omitted or assumed when the data file was read.
    void showDataNotes(const Names& notes);

    QSize sizeHint() const override;

private:
    void addDesigns(QVBoxLayout& column, bool showsMarkers);
    void addAnalyses(QVBoxLayout& column);
    void offerFold(const QString& name, bool isOffered);
    void addFolds(QVBoxLayout& column);
    FoldButton* foldFor(const FieldName& name, Form* form, QString (*summary)(const Study&));
    void addAndReveal(const QString& description, const StudyDocument::Change& add, const std::string& place);
    void refresh();
    void placeProblems();

    StudyDocument& document_;
    std::vector<Form*> forms_;
    std::vector<Form*> questions_;
    std::vector<std::pair<FoldButton*, QString (*)(const Study&)>> summaries_;
    bool active_ = false;
    Problems problems_;
    QTimer problemDelay_;
};

} // namespace evenhand
