#pragma once

#include "ui/editor/form.h"

#include <QScrollArea>
#include <QTimer>

class QVBoxLayout;

namespace evenhand {

/// The panel in which the study is edited.
class StudyEditor : public QScrollArea {
    Q_OBJECT

public:
    explicit StudyEditor(StudyDocument& document);

    /// Fields whose text cannot be read.
    Problems typingProblems() const;

    /// Each beside its field, unfolded if need be. New ones wait a moment, since they are often a half-typed value.
    void showProblems(Problems problems);

    /// What the data file's reader left out or decided.
    void showDataNotes(const Names& notes);

    QSize sizeHint() const override;

private:
    void addDesigns(QVBoxLayout& column);
    void addAnalyses(QVBoxLayout& column);
    void addAndReveal(const QString& description, const StudyDocument::Change& add, const std::string& place);
    void refresh();
    void placeProblems();

    StudyDocument& document_;
    std::vector<Form*> forms_;
    Problems problems_;
    QTimer problemDelay_;
};

} // namespace evenhand
