#pragma once

#include "core/population/profile.h"
#include "core/study/study.h"
#include "ui/report/handover_dialogs.h"
#include "ui/widgets/field_grid.h"

#include <QWidget>

class QComboBox;
class QLabel;

namespace evenhand {

/// What a dialog opens on.
struct OfferedTrial {
    std::string scenario; ///< The one on screen.
    std::string design;   ///< The chosen one, or else the one that the verdict offers.
    PopulationProfile patients;
};

/// Asks for the one design and scenario that a protocol or a list is for.
class TrialChoice : public QWidget {
    Q_OBJECT

public:
    TrialChoice(const Study& study, const OfferedTrial& offered);

    std::string design() const;
    std::string scenario() const;
    void setDesign(const std::string& name);
    /// The next dialog then starts with this design.
    void rememberIn(StudyDocument& document) const;
    /// Adds a first entry, for which `design` is empty.
    void offerNoDesign(bool isSelected);
    FieldGrid& grid() const { return *grid_; }

signals:
    void changed();

private:
    void describeDesign();

    Study study_;
    FieldGrid* grid_;
    QComboBox* design_;
    QComboBox* scenario_;
    QLabel* description_;
};

/// Finds the trial to offer in the background, and then calls the handler. If the study is invalid, shows the error
/// instead.
void withOfferedTrial(const Handover& handover, const std::function<void(const OfferedTrial&)>& handler);

} // namespace evenhand
