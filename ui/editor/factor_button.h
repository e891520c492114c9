#pragma once

#include "ui/editor/form.h"

#include <QToolButton>

namespace evenhand {

/// Names a set of factors, and opens a menu to change it.
class FactorButton : public QToolButton {
public:
    /// `tick` names the entry that was set or cleared. It is empty for an entry that chooses the whole set.
    using OnChosen = std::function<void(const FactorChoice&, const QString& tick)>;

    FactorButton(bool offersTicked, OnChosen onChosen);

    void setChoice(FactorChoice choice, const Study& study);

protected:
    void resizeEvent(QResizeEvent* event) override;

private:
    void fillMenu();
    void updateText();

    bool offersTicked_;
    OnChosen onChosen_;
    FactorChoice choice_;
    Names all_;
    Names covariates_; ///< Offered after `all_`.
    Names ticked_;
    QString noneText_;
    QString allText_;
};

} // namespace evenhand
