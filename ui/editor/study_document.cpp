#include "ui/editor/study_document.h"

#include "core/base/files.h"
#include "core/cohort/cohort_reader.h"
#include "core/editing/edits.h"
#include "core/study_file/study_file.h"
#include "ui/widgets/text.h"

#include <QFileInfo>
#include <QTimer>
#include <QUndoCommand>

#include <algorithm>

namespace evenhand {
namespace {

Names watchedFilesOf(const Study& study) {
    Names paths;
    if (const auto* file = std::get_if<FilePopulation>(&study.population);
        file && !file->file.starts_with(builtInPrefix)) {
        paths.push_back(file->file);
    }
    if (study.realTrial.log) {
        paths.push_back(study.realTrial.log->file);
    }
    return paths;
}

} // namespace

class StudyDocument::Step : public QUndoCommand {
public:
    Step(StudyDocument& document, const QString& description, Study after, bool merges)
        : QUndoCommand(description), document_(document), before_(document.study_), after_(std::move(after)),
          merges_(merges) {}

    void undo() override { show(before_); }
    void redo() override { show(after_); }
    int id() const override { return 1; }

    bool mergeWith(const QUndoCommand* other) override {
        const auto* next = static_cast<const Step*>(other);
        if (next->merges_) {
            after_ = next->after_;
        }
        return next->merges_;
    }

private:
    void show(const Study& study) {
        document_.endGesture();
        document_.study_ = study;
        emit document_.changed();
    }

    StudyDocument& document_;
    Study before_;
    Study after_;
    bool merges_;
};

bool hasChangedSince(const QString& path, const std::string& stamp) {
    return isFile(path.toStdString()) && fileStamp(path.toStdString()) != stamp;
}

StudyDocument::StudyDocument() {
    connect(this, &StudyDocument::changed, this, &StudyDocument::watchData);
    // Wait before reloading, because programs save in several steps and some remove the old file first.
    constexpr int settlingMs = 500;
    connect(&watcher_, &QFileSystemWatcher::fileChanged, this,
            [this] { QTimer::singleShot(settlingMs, this, &StudyDocument::changed); });
    connect(&watcher_, &QFileSystemWatcher::directoryChanged, this, [this] {
        QTimer::singleShot(settlingMs, this, [this] {
            const QStringList watched = watcher_.files();
            const auto hasReturned = [&watched](const std::string& path) {
                return isFile(path) && !watched.contains(toQt(path));
            };
            if (std::ranges::any_of(watchedFilesOf(study_), hasReturned)) {
                emit changed();
            }
        });
    });
}

/// Watches the data file and the log. If one is missing, watches its folder to detect when it returns.
void StudyDocument::watchData() {
    QStringList wanted;
    for (const std::string& file : watchedFilesOf(study_)) {
        wanted.append(toQt(isFile(file) ? file : folderOf(file)));
    }
    wanted.removeIf([](const QString& path) { return !QFileInfo::exists(path); });
    wanted.removeDuplicates();
    if (const QStringList watched = watcher_.files() + watcher_.directories(); watched != wanted) {
        std::ranges::for_each(watched, [this](const QString& path) { watcher_.removePath(path); });
        std::ranges::for_each(wanted, [this](const QString& path) { watcher_.addPath(path); });
    }
}

void StudyDocument::reset(Study study, QString path, const std::optional<std::string>& stamp) {
    endGesture();
    study_ = std::move(study);
    path_ = std::move(path);
    stamp_ = stamp.value_or(fileStamp(path_.toStdString()));
    history_.clear();
    toggled_.clear();
    emit replaced();
    emit changed();
    emit fileStateChanged();
}

void StudyDocument::saveAs(const QString& path) {
    saveStudy(withFingerprint(study_), path.toStdString());
    path_ = path;
    stamp_ = fileStamp(path.toStdString());
    history_.setClean();
    emit fileStateChanged();
}

void StudyDocument::edit(const QString& description, const Change& change) {
    Study next = study_;
    Consequences consequences = change(next);
    consequences.add(followRenamedItems(study_, next));
    if (next != study_) {
        push(description, std::move(next), consequences, false);
    }
}

void StudyDocument::toggle(const QString& tick, const QString& description, const Change& change) {
    const Study before = study_;
    const auto last = toggled_.find(tick);
    if (last != toggled_.end() && last->second.after == study_) {
        edit(description, [earlier = last->second.before](Study& study) { study = earlier; });
    } else {
        edit(description, change);
    }
    if (study_ != before) {
        toggled_[tick] = {before, study_};
    }
}

void StudyDocument::editInGesture(const QObject* source, const QString& description, const Change& change) {
    const bool continues = source == gestureSource_;
    if (!continues) {
        beforeGesture_ = study_;
    }
    Study next = beforeGesture_;
    Consequences consequences = change(next);
    consequences.add(followRenamedItems(beforeGesture_, next));
    if (next != study_) {
        push(description, std::move(next), consequences, continues);
        gestureSource_ = source;
    }
}

void StudyDocument::push(const QString& description, Study next, const Consequences& consequences, bool merges) {
    QStringList sentences;
    for (const Consequence& consequence : consequences.all()) {
        sentences.append(toQt(consequence.sentence));
    }
    history_.push(new Step(*this, description, std::move(next), merges));
    emit fileStateChanged();
    if (!sentences.isEmpty()) {
        emit settingsFollowed(sentences);
    }
}

} // namespace evenhand
