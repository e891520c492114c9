#include "ui/editor/factor_button.h"

#include "core/base/translation.h"
#include "core/study/keywords.h"
#include "ui/widgets/text.h"

#include <QKeyEvent>
#include <QMenu>
#include <QMouseEvent>

namespace evenhand {

namespace {

/// It stays open after a click or the space bar on an entry, so that several can be ticked. Enter closes it.
class TickingMenu : public QMenu {
public:
    using QMenu::QMenu;

protected:
    void mouseReleaseEvent(QMouseEvent* event) override {
        if (!rect().contains(event->pos()) || !tickActiveEntry()) {
            QMenu::mouseReleaseEvent(event);
        }
    }

    void keyPressEvent(QKeyEvent* event) override {
        if (event->key() != Qt::Key_Space || !tickActiveEntry()) {
            QMenu::keyPressEvent(event);
        }
    }

private:
    bool tickActiveEntry() {
        const qsizetype position = actions().indexOf(activeAction());
        if (position < 0) {
            return false;
        }
        activeAction()->trigger();
        emit aboutToShow(); // The entries depend on the new choice.
        setActiveAction(actions().value(position));
        return true;
    }
};

} // namespace

FactorButton::FactorButton(bool offersTicked, OnChosen onChosen)
    : offersTicked_(offersTicked), onChosen_(std::move(onChosen)) {
    setPopupMode(QToolButton::InstantPopup);
    setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
    setMinimumWidth(8 * fontMetrics().height());
    setMenu(new TickingMenu(this));
    connect(menu(), &QMenu::aboutToShow, this, &FactorButton::fillMenu);
}

void FactorButton::setChoice(FactorChoice choice, const Study& study) {
    choice_ = std::move(choice);
    const bool offersOnlyCovariates = choice_.offer == FactorChoice::Offer::Covariates;
    all_ = offersOnlyCovariates ? covariateNames(study.population) : factorNames(study);
    covariates_ = choice_.offer == FactorChoice::Offer::ModelTerms ? covariateNames(study.population) : Names();
    QString offered = offersOnlyCovariates ? Text::tr("covariates") : Text::tr("factors");
    if (choice_.offer == FactorChoice::Offer::Variables) {
        std::ranges::move(covariateNames(study.population), std::back_inserter(all_));
        offered = Text::tr("variables");
    }
    noneText_ = Text::tr("No %1").arg(offered);
    allText_ = Text::tr("All %1").arg(offered);
    ticked_ = study.tickedFactors;
    updateText();
}

void FactorButton::resizeEvent(QResizeEvent* /*event*/) {
    updateText();
}

void FactorButton::updateText() {
    const QString names = choice_.factors.empty() ? noneText_ : toQt(choice_.factors).join(", ");
    QString text = names;
    const int room = width() - 5 * fontMetrics().height() / 4;
    if (fontMetrics().horizontalAdvance(text) > room && choice_.factors.size() > 1) {
        text = (choice_.offer == FactorChoice::Offer::Factors ? Text::tr("%1 factors") : Text::tr("%1 variables"))
                   .arg(choice_.factors.size());
    }
    setText(plainButtonText(fontMetrics().elidedText(text, Qt::ElideRight, room)));
    setToolTip(plainToolTip((choice_.useTicked ? Text::tr("%1\nNow the ticked factors: %2") : Text::tr("%1\nNow: %2"))
                                .arg(accessibleDescription(), names)));
}

void FactorButton::fillMenu() {
    menu()->clear();
    const auto add = [this](const QString& text, bool checked, const FactorChoice& result, bool toggles = true) {
        const QString tick = toggles ? text : QString();
        QAction* action =
            menu()->addAction(plainButtonText(text), this, [this, result, tick] { onChosen_(result, tick); });
        action->setCheckable(true);
        action->setChecked(checked);
    };
    if (offersTicked_) {
        add(Text::tr("Follow the ticked factors"), choice_.useTicked,
            {choice_.useTicked ? choice_.factors : ticked_, !choice_.useTicked});
    }
    add(noneText_, choice_.factors.empty() && !choice_.useTicked, {}, false);
    add(allText_, !all_.empty() && sameMembers(choice_.factors, all_), {all_}, false);
    menu()->addSeparator();
    Names offered = all_;
    offered.insert(offered.end(), covariates_.begin(), covariates_.end());
    std::ranges::copy_if(keywords::sequenceCovariate, std::back_inserter(offered), [this](const std::string& word) {
        return choice_.offer == FactorChoice::Offer::ModelTerms && !contains(all_, word) &&
               !contains(covariates_, word);
    });
    const QMap<QString, QString> sequenceLabels{{"block", Text::tr("The patient's block")},
                                                {"order", Text::tr("The order of entry")},
                                                {"guess", Text::tr("The recruiter's guess")}};
    for (const std::string& factor : offered) {
        const bool isFactor = contains(all_, factor);
        // The order of a design's factors can matter, so a newly chosen one goes last.
        Names toggled = without(choice_.factors, {factor});
        if (!contains(choice_.factors, factor)) {
            toggled.push_back(factor);
        }
        add(isFactor || contains(covariates_, factor) ? toQt(factor) : sequenceLabels[toQt(factor)],
            contains(choice_.factors, factor), {toggled, choice_.useTicked && !isFactor});
    }
}

} // namespace evenhand
