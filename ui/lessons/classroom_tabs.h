#pragma once

#include "core/tasks/teaching/hand_calculation.h"
#include "core/tasks/teaching/lattice.h"
#include "ui/views/chart_pane.h"

class QComboBox;
class QMenu;

namespace evenhand {

class TextTableView;

/// A view of the classroom's trial, with its own controls.
class ClassroomTab : public ChartPane {
public:
    using ChartPane::ChartPane;

    /// Shows the plan, and restarts the view if the plan is for a different study.
    void showPlan(const std::shared_ptr<const Plan>& plan);

protected:
    virtual void restart() {}
    virtual Chart chartOf(const Plan& plan) = 0;
    void redraw();
    /// A choice among the plan's designs, which `chartOf` fills.
    QComboBox* addDesignChooser(const QString& label);
    /// Offers these terms of the glossary below the chart.
    void addTerms(const QStringList& terms);

    std::shared_ptr<const Plan> classroom;
};

ClassroomTab* makeStepTab(QMenu* exportMenu);
ClassroomTab* makeGameTab(QMenu* exportMenu);

class PathsTab : public ClassroomTab {
public:
    explicit PathsTab(QMenu* exportMenu);

    std::vector<Lattice> lattices;

private:
    Chart chartOf(const Plan& plan) override;

    std::uint64_t trial_ = 0;
};

class RandomizationTestTab : public ClassroomTab {
public:
    /// `onSize` hears how many patients the test has.
    RandomizationTestTab(QMenu* exportMenu, std::function<void(size_t)> onSize);

private:
    RandomizationTestTab(QMenu* exportMenu, std::function<void(size_t)> onSize, TextTableView* sequences);

    void drawUpTo(size_t draws);
    void restart() override;
    Chart chartOf(const Plan& plan) override;

    std::function<void(size_t)> onSize_;
    TextTableView* sequences_;
    QPushButton* listAll_;
    QComboBox* design_;
    std::optional<HandCalculation> calculation_;
    size_t draws_ = 0;
};

} // namespace evenhand
