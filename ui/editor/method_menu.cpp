#include "ui/editor/method_menu.h"

#include "core/allocation/catalogue.h"
#include "core/editing/edits.h"
#include "core/inference/catalogue.h"
#include "ui/editor/study_document.h"
#include "ui/widgets/text.h"

#include <QMenu>

namespace evenhand {
namespace {

/// Filled each time it opens, since what is available depends on the study.
QMenu* liveMenu(QWidget* parent, const std::function<void(QMenu&)>& fill) {
    auto* menu = new QMenu(parent);
    menu->setToolTipsVisible(true);
    QObject::connect(menu, &QMenu::aboutToShow, menu, [menu, fill] {
        menu->clear();
        qDeleteAll(menu->findChildren<QMenu*>(Qt::FindDirectChildrenOnly));
        fill(*menu);
    });
    return menu;
}

QString headingOf(Family family) {
    switch (family) {
    case Family::Basic:
        return Text::tr("Other blocks");
    case Family::FixedSize:
        return Text::tr("For a fixed number of patients");
    case Family::BoundedImbalance:
        return Text::tr("With a limit on the imbalance");
    case Family::BiasedCoin:
        return Text::tr("Biased coins");
    case Family::Urn:
        return Text::tr("Urns");
    case Family::Adaptive:
    case Family::AtOnce:
        break;
    }
    return Text::tr("Adaptive to the factors");
}

void addEntry(QMenu& menu, const std::string& name, const QString& help, const std::optional<Problem>& refusal,
              const std::function<void()>& onChosen) {
    const QString reason = refusal ? toQt(refusal->message) : QString();
    QAction* action = menu.addAction(toQt(name) + (refusal ? "\t" + reason.section('.', 0, 0) : ""), &menu, onChosen);
    action->setEnabled(!refusal);
    action->setToolTip(plainToolTip(refusal ? reason + "\n\n" + help : help));
}

} // namespace

QString methodHelp(const Method& method) {
    return toQt(method.help + " (" + method.citation + ")");
}

QMenu* methodMenu(QWidget* parent, const StudyDocument& document, const KeyHandler& onChosen) {
    return liveMenu(parent, [&document, onChosen](QMenu& menu) {
        const auto add = [&](QMenu& to, const Method& method) {
            addEntry(to, method.name, methodHelp(method), whyUnavailable(document.study(), method.key),
                     [&method, onChosen] { onChosen(method.key); });
        };
        const Names common = document.study().clusters
                                 ? Names{"split", "matched", "constrained", "blocks", "minimization"}
                                 : Names{"simple", "blocks", "minimization", "big_stick", "efron"};
        for (const std::string& key : common) {
            add(menu, entryOf(allMethods(), key));
        }
        menu.addSeparator();
        std::map<Family, QMenu*> families;
        for (const Method& method : methods()) {
            if (contains(common, method.key)) {
                continue;
            }
            QMenu*& family = families[method.family];
            if (!family) {
                family = menu.addMenu(headingOf(method.family));
                family->setToolTipsVisible(true);
            }
            add(*family, method);
        }
    });
}

QMenu* testMenu(QWidget* parent, const StudyDocument& document, const KeyHandler& onChosen) {
    return liveMenu(parent, [&document, onChosen](QMenu& menu) {
        for (const TestKind& test : testKinds()) {
            const auto refusal = refusalIn(document.study(), test);
            if (test.outcomes.empty() && !document.study().clusters) {
                continue;
            }
            addEntry(menu, test.name, toQt(test.help), refusal ? std::optional(Problem{"", *refusal}) : std::nullopt,
                     [&test, onChosen] { onChosen(test.key); });
        }
    });
}

} // namespace evenhand
