#pragma once

#include "core/simulation/results.h"
#include "ui/views/result_tab.h"

class QTableView;

namespace evenhand {

class ResultsModel;

class TableTab : public ResultTab {
    Q_OBJECT

public:
    explicit TableTab(QMenu* exportMenu);

    void showResults(const SharedResults& results, bool final);
    /// The selected rows, or all, as tab-separated text with a header and the system's decimal mark.
    void copy() const override;
    void exportNumbers() override;

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fitColumns(const Plan& plan);

    ResultsModel* model_;
    QTableView* table_;
    std::shared_ptr<const Plan> fittedFor_;
};

} // namespace evenhand
