#include "ui/lessons/classroom_tabs.h"

#include "core/base/translation.h"
#include "core/tasks/teaching/classroom.h"
#include "ui/lessons/classroom_charts.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"

#include "ui/lessons/glossary_label.h"
#include "ui/views/text_table_view.h"
#include <QApplication>
#include <QBoxLayout>
#include <QComboBox>
#include <QMenu>
#include <QPushButton>
#include <QTimer>
#include <QVariantAnimation>

namespace evenhand {
namespace {

class StepTab : public ClassroomTab {
public:
    explicit StepTab(QMenu* exportMenu) : ClassroomTab(exportMenu) {
        addButton(Text::tr("Back"), {Qt::Key_Left, Qt::Key_PageUp},
                  [this] { moveTo(moment_ - std::min<size_t>(moment_, 1)); });
        addButton(Text::tr("Step"), {Qt::Key_Right, Qt::Key_PageDown}, [this] { moveTo(moment_ + 1); });
        play_ = addButton(Text::tr("Play"), {Qt::Key_P},
                          [this] { play_->isChecked() ? player_.start(900) : player_.stop(); });
        play_->setCheckable(true);
        addButton(Text::tr("Restart"), {Qt::Key_R}, [this] {
            chosen_.clear();
            moveTo(0);
        });
        travel_.setStartValue(0.05);
        travel_.setEndValue(1.0);
        travel_.setDuration(300);
        connect(&travel_, &QVariantAnimation::valueChanged, this, &StepTab::redraw);
        addTerms({"arm", "block", "minimization", "factor", "level", "stratum"});
        connect(&player_, &QTimer::timeout, this, [this] { moveTo(moment_ + 1); });
        const auto model = std::get<ModelPopulation>(classroomStudy().population);
        for (const ModelFactor& factor : model.factors) {
            auto* box = levels_.emplace_back(new QComboBox);
            box->addItems(toQt(factor.levels));
            addControl((levels_.size() == 1 ? Text::tr("Next patient: ") : "") + toQt(factor.name), box);
            box->setToolTip(Text::tr("Choose the level of the patient who is waiting, or else of the next one."));
            connect(box, &QComboBox::activated, this, [this, index = levels_.size() - 1](int level) {
                chosen_[{waiting(), index}] = static_cast<Level>(level);
                moveTo(2 * waiting());
            });
        }
        first_ = addDesignChooser(Text::tr("Show"));
        second_ = addDesignChooser(Text::tr("beside"));
    }

private:
    size_t waiting() const { return (moment_ + 1) / 2; }

    void moveTo(size_t moment) {
        if (classroom && moment < 2 * classroom->scenarios[0].n && isVisible()) {
            travel_.stop();
            if (moment == moment_ + 1 && moment % 2 == 1) {
                travel_.start();
            }
            moment_ = moment;
            redraw();
        } else {
            player_.stop();
            play_->setChecked(false);
        }
    }

    Chart chartOf(const Plan& plan) override {
        moment_ = std::min(moment_, 2 * plan.scenarios[0].n - 1);
        const Patients patients = classPatients(plan, 0, chosen_);
        for (size_t factor = 0; factor < levels_.size(); ++factor) {
            levels_[factor]->setEnabled(waiting() < patients.size());
            levels_[factor]->setCurrentIndex(patients.factors[factor].levels[std::min(waiting(), patients.size() - 1)]);
        }
        const QStringList names = toQt(namesOf(plan.study.designs));
        std::vector designs{offer(first_, names), offer(second_, names + QStringList{Text::tr("(nothing)")}, 1)};
        designs.resize(designs[1] < plan.cells.size() ? 2 : 1);
        return stepChart(plan, designs, patients, moment_,
                         travel_.state() == QAbstractAnimation::Running ? travel_.currentValue().toDouble() : 1);
    }

    size_t moment_ = 0;
    ChosenLevels chosen_;
    QTimer player_;
    QVariantAnimation travel_;
    QPushButton* play_;
    std::vector<QComboBox*> levels_;
    QComboBox* first_;
    QComboBox* second_;
};

class GameTab : public ClassroomTab {
public:
    explicit GameTab(QMenu* exportMenu) : ClassroomTab(exportMenu) {
        guesses_ = {addButton(Text::tr("Guess A"), {Qt::Key_A, Qt::Key_Left}, [this] { guess(0); }),
                    addButton(Text::tr("Guess B"), {Qt::Key_B, Qt::Key_Right}, [this] { guess(1); })};
        addButton(Text::tr("New game"), {Qt::Key_N}, [this] {
            game_ = {game_.number + 1};
            redraw();
        });
        design_ = addDesignChooser(Text::tr("Procedure"));
        addTerms({"recruiter", "selection bias", "SD", "type I error"});
    }

private:
    void guess(Arm arm) {
        if (classroom) {
            game_.guesses.push_back(arm);
            redraw();
        }
    }

    void restart() override { game_.guesses.clear(); }

    Chart chartOf(const Plan& plan) override {
        const size_t design = offer(design_, toQt(namesOf(plan.study.designs)) << Text::tr("(hidden)"));
        game_.design = design < plan.cells.size() ? std::optional(design) : std::nullopt;
        for (QPushButton* button : guesses_) {
            button->setEnabled(game_.guesses.size() < plan.scenarios[0].n);
        }
        return gameChart(plan, game_);
    }

    Game game_;
    std::vector<QPushButton*> guesses_;
    QComboBox* design_;
};

} // namespace

void ClassroomTab::showPlan(const std::shared_ptr<const Plan>& plan) {
    if (const auto old = std::exchange(classroom, plan); !old || old->study != plan->study) {
        restart();
    }
    redraw();
}

void ClassroomTab::redraw() {
    if (classroom) {
        showChart(chartOf(*classroom), true);
    }
}

QComboBox* ClassroomTab::addDesignChooser(const QString& label) {
    QComboBox* box = compactComboBox(12);
    addControl(label, box);
    connect(box, &QComboBox::activated, this, [this] {
        restart();
        redraw();
    });
    return box;
}

void ClassroomTab::addTerms(const QStringList& terms) {
    auto* label =
        new GlossaryLabel("terms", Text::tr("Point at a term to see what it means: %1.").arg(terms.join(", ")));
    label->setContentsMargins(9, 0, 9, 0);
    label->setFont(QApplication::font());
    auto* column = static_cast<QBoxLayout*>(layout());
    column->insertWidget(column->count() - 1, label);
}

ClassroomTab* makeStepTab(QMenu* exportMenu) {
    return new StepTab(exportMenu);
}

ClassroomTab* makeGameTab(QMenu* exportMenu) {
    return new GameTab(exportMenu);
}

PathsTab::PathsTab(QMenu* exportMenu) : ClassroomTab(exportMenu) {
    addTerms({"imbalance", "forced assignment", "block", "big stick", "minimization"});
    addButton(Text::tr("Another trial"), {Qt::Key_N, Qt::Key_Right, Qt::Key_PageDown}, [this] {
        ++trial_;
        redraw();
    });
    addKey(Qt::Key_PageUp, [this] {
        trial_ -= std::min<std::uint64_t>(trial_, 1);
        redraw();
    });
}

Chart PathsTab::chartOf(const Plan& plan) {
    return lattices.empty() ? Chart{.sentence = Text::tr("Working out every path…")}
                            : pathsChart(plan, lattices, trial_);
}

RandomizationTestTab::RandomizationTestTab(QMenu* exportMenu, std::function<void(size_t)> onSize)
    : RandomizationTestTab(exportMenu, std::move(onSize), new TextTableView) {}

RandomizationTestTab::RandomizationTestTab(QMenu* exportMenu, std::function<void(size_t)> onSize,
                                           TextTableView* sequences)
    : ClassroomTab(exportMenu, sequences), onSize_(std::move(onSize)), sequences_(sequences) {
    sequences_->hide();
    addTerms({"randomization test", "outcome", "t statistic", "p-value"});
    addButton(Text::tr("Draw once"), {Qt::Key_D, Qt::Key_Right, Qt::Key_PageDown}, [this] { drawUpTo(draws_ + 1); });
    addKey(Qt::Key_PageUp, [this] { drawUpTo(draws_ - std::min<size_t>(draws_, 1)); });
    addButton(Text::tr("Draw 100"), {Qt::Key_H}, [this] { drawUpTo(draws_ + 100); });
    addButton(Text::tr("Restart"), {Qt::Key_R}, [this] { drawUpTo(0); });
    listAll_ = addButton(Text::tr("List all sequences"), {Qt::Key_L}, [this] { redraw(); });
    listAll_->setCheckable(true);
    design_ = addDesignChooser(Text::tr("Procedure"));
}

void RandomizationTestTab::drawUpTo(size_t draws) {
    constexpr size_t mostDraws = 10'000;
    draws_ = std::min(draws, mostDraws);
    listAll_->setChecked(false);
    redraw();
}

void RandomizationTestTab::restart() {
    calculation_.reset();
    draws_ = 0;
}

Chart RandomizationTestTab::chartOf(const Plan& plan) {
    if (!calculation_) {
        calculation_ = handCalculationOf(plan, offer(design_, toQt(namesOf(plan.study.designs))));
    }
    onSize_(calculation_->outcomes.size());
    sequences_->setVisible(listAll_->isChecked());
    if (listAll_->isChecked()) {
        sequences_->showTable(sequencesTable(*calculation_));
        return allSequencesChart(*calculation_);
    }
    return randomizationTestChart(*calculation_, draws_);
}

} // namespace evenhand
