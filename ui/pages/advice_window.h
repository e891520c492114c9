#pragma once

#include "core/advice/advice.h"

#include <QDialog>

class QScrollArea;

namespace evenhand {

/// Shows the full advice. The window stays open beside the editor, and is updated as the study is edited.
class AdviceWindow : public QDialog {
public:
    using Apply = std::function<void(const AdvisedEdit&)>;

    AdviceWindow(QWidget* parent, Apply apply);

    void setAdvice(const std::vector<Advice>& advice);
    void withdrawEdits();
    void open() override;

private:
    QWidget* cardFor(const Advice& point);
    void fill();

    Apply apply_;
    std::vector<Advice> advice_;
    QScrollArea* area_;
};

} // namespace evenhand
