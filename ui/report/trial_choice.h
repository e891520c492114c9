#pragma once

#include "core/population/profile.h"
#include "core/study/study.h"
#include "ui/widgets/field_grid.h"

#include <QWidget>

class QComboBox;

namespace evenhand {

class StudyDocument;

/// Asks for the one design and scenario that a protocol or a list is for.
class TrialChoice : public QWidget {
    Q_OBJECT

public:
    explicit TrialChoice(const Study& study);

    std::string design() const;
    std::string scenario() const;
    void setDesign(const std::string& name);
    /// The next dialog then starts with this design.
    void rememberIn(StudyDocument& document) const;
    /// Adds a first entry, for which `design` is empty.
    void offerNoDesign();
    FieldGrid& grid() const { return *grid_; }

signals:
    void changed();

private:
    FieldGrid* grid_;
    QComboBox* design_;
    QComboBox* scenario_;
    bool hadChoice_;
};

/// Reads the patients in the background, and then calls the handler. If the study is invalid, shows the error instead.
void withPatientsOf(QWidget* parent, const Study& study, const std::function<void(const PopulationProfile&)>& handler);

} // namespace evenhand
