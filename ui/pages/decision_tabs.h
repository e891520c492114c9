#pragma once

#include "core/tasks/search/finder.h"
#include "core/tasks/search/sample_size.h"
#include "core/tasks/search/sweep.h"
#include "ui/charts/drawing/chart.h"
#include "ui/views/result_tab.h"
#include "ui/views/view_tabs.h"

class QComboBox;

namespace evenhand {

/// The views of a sweep, of the sample sizes, and of the design search.
class DecisionTabs : public ViewTabs {
    Q_OBJECT

public:
    enum Question : size_t { SizeQuestion, DesignQuestion, SweepQuestion };

    DecisionTabs();

    Question question() const;
    template <typename Report>
    void setReport(const std::shared_ptr<const Report>& report, bool final) {
        std::get<std::shared_ptr<const Report>>(reports_) = report;
        final_ = final;
        resultsArrived(final);
    }

    Names studyDesigns; ///< The names of the study's designs. A candidate with such a name is marked "Added".

signals:
    void designChosen(const evenhand::Design& design);
    void sizeChosen(evenhand::SizeUnit unit, int from, int to);

private:
    void fill(ResultTab& tab) override;
    std::vector<Chart> allCharts() const override;
    QComboBox* addChooser(ResultTab* tab, const QString& label);
    void offerSize(ResultTab& tab, const Study& study, SizeUnit unit, int present, std::optional<int> size);
    void fillFinder(ResultTab& tab, const std::shared_ptr<const FinderReport>& report);

    std::tuple<std::shared_ptr<const SweepReport>, std::shared_ptr<const SampleSizeReport>,
               std::shared_ptr<const FinderReport>>
        reports_;
    bool final_ = false;
    QComboBox* design_;
    QComboBox* analysis_;

    SizeUnit offeredUnit_ = SizeUnit::Patients;
    int presentSize_ = 0;
    int offeredSize_ = 0;
};

} // namespace evenhand
