#pragma once

#include "core/editing/consequences.h"

#include <QFileSystemWatcher>
#include <QObject>
#include <QUndoStack>

#include <functional>

namespace evenhand {

/// The study being edited, with its file and its undo history.
class StudyDocument : public QObject {
    Q_OBJECT

public:
    using Change = Edit<>;

    StudyDocument();

    const Study& study() const { return study_; }
    const QString& path() const { return path_; }
    QUndoStack& history() { return history_; }

    /// Returns the `fileStamp` that the study's file had when this document last opened or saved it.
    const std::string& stamp() const { return stamp_; }

    /// Replaces the study and clears the undo history. `path` is empty for an example. For recovered work, `stamp` is
    /// the stamp that was saved with it.
    void reset(Study study, QString path, const std::optional<std::string>& stamp = {});

    /// Throws an InputError if saving fails. The existing file is then unchanged.
    void saveAs(const QString& path);

    /// Applies `change` as one undo step. If `change` throws, the study is unchanged.
    void edit(const QString& description, const Change& change);

    /// As `edit`, for a tick that is set or cleared. If the study is as this tick's last change left it, the study
    /// before that change is restored instead, with whatever `change` could not work out again.
    void toggle(const QString& tick, const QString& description, const Change& change);

    /// Applies one keystroke or slider move. Calls from the same `source` form one undo step until `endGesture`. Each
    /// applies `change` to the study as it was before the gesture, so half-typed values have no lasting effect.
    void editInGesture(const QObject* source, const QString& description, const Change& change);
    void endGesture() { gestureSource_ = nullptr; }

signals:
    /// The study has changed, or its data file has.
    void changed();
    /// Another study has taken this one's place. `changed` follows.
    void replaced();
    /// The text in a field is invalid, or has just become valid again.
    void typingChanged();
    void fileStateChanged();
    /// The last edit also changed other settings, as these sentences say. It comes after `changed`.
    void settingsFollowed(const QStringList& sentences);

private:
    class Step;
    struct Toggled {
        Study before;
        Study after;
    };

    void watchData();
    void push(const QString& description, Study next, const Consequences& consequences, bool merges);

    Study study_;
    QString path_;
    std::string stamp_;
    QUndoStack history_;
    QFileSystemWatcher watcher_;
    const QObject* gestureSource_ = nullptr;
    Study beforeGesture_;
    std::map<QString, Toggled> toggled_;
};

/// Returns whether the file exists and its current `fileStamp` differs from `stamp`.
bool hasChangedSince(const QString& path, const std::string& stamp);

} // namespace evenhand
