#include "core/base/translation.h"
#include "core/editing/centres.h"
#include "core/editing/edits.h"
#include "core/editing/scenario_grid.h"
#include "core/outcome/catalogue.h"
#include "ui/editor/forms.h"
#include "ui/editor/patients_field.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QCheckBox>
#include <QComboBox>
#include <QHBoxLayout>
#include <QRegularExpression>
#include <QToolButton>

#include "core/editing/prognosis.h"
#include "ui/widgets/look.h"
#include <algorithm>

namespace evenhand {
namespace {

/// A single region can balance nothing.
Names tickableFactors(const Study& study) {
    const bool hasOneRegion =
        study.recruitment && study.recruitment->regionCount() == 1 && !contains(study.tickedFactors, regionFactor);
    return without(factorNames(study), hasOneRegion ? Names{regionFactor} : Names());
}

class FactorTicks : public Form {
public:
    explicit FactorTicks(StudyDocument& document) : Form(document) {
        auto* flow = new FlowLayout(this);
        for (const std::string& factor : tickableFactors(document.study())) {
            flow->addWidget(
                withLook(Look::Chip, checkField(
                                         {toQt(factor),
                                          Text::tr("Designs and analyses that follow the ticked factors use this one. "
                                                   "The Data page adds and changes factors."),
                                          "tick:" + factor},
                                         [factor](const Study& study) { return contains(study.tickedFactors, factor); },
                                         [factor](Study& study, bool ticked) {
                                             Names factors = study.tickedFactors;
                                             std::erase(factors, factor);
                                             if (ticked) {
                                                 factors.push_back(factor);
                                             }
                                             return tickFactors(study, factors);
                                         })));
        }
        if (flow->count() == 0) {
            flow->addWidget(quietLabel(Text::tr("None. Add them on the Data page.")));
        }
    }
};

class TrialForm : public Form {
public:
    explicit TrialForm(StudyDocument& document) : Form(document), layout_(new FieldGrid(this)) {
        adopt(addPatientsField(document, *layout_, false));
        addSampleSizes();
        adopt(addClusterFields(document, *layout_));
        addCentres();
        layout_->addRow(Text::tr("Arms, ratio"), adopt(makeArmsForm(document)));
        layout_->addRow(new ProblemLabel({"arms", "ratio"}));
        adopt(addEffectFields(document, *layout_));
        addFactors();
        addKeyRow(layout_, "blinding");
    }

private:
    void addFactors() {
        auto* ticks = new FormList(
            document(), [](const Study& study) { return Names{toQt(tickableFactors(study)).join('\n').toStdString()}; },
            [this](size_t) { return new FactorTicks(document()); });
        adopt(ticks);
        layout_->addRow(Text::tr("Factors"), ticks);
        QToolButton* whatIf = actionButton(
            {Text::tr("What if the factors are prognostic?"),
             Text::tr("They have no effect on the outcome now. This gives each a moderate one, which Undo takes back."),
             "prognostic"},
            assumePrognosticFactors);
        layout_->addRow("", withLook(Look::Link, whatIf));
        showRowIf(layout_, whatIf, hasOnlyIdleFactors);
        QLabel* unused =
            hintLabel(Text::tr("Each design here has factors of its own, so the ticks change none of them."));
        layout_->addRow(unused);
        showRowIf(layout_, unused, [](const Study& study) {
            return !study.tickedFactors.empty() && std::ranges::none_of(study.designs, &Design::useTicked) &&
                   std::ranges::any_of(study.designs, [](const Design& design) { return !design.factors.empty(); });
        });
        layout_->addRow(new ProblemLabel({"ticked_factors"}));
    }

    void addCentres() {
        const auto stated = [](const Study& study) {
            const auto* model = std::get_if<ModelPopulation>(&study.population);
            return model ? centresOf(*model) : Centres();
        };
        TextField* count = textField(
            {Text::tr("Centres"), Text::tr("The number of recruiting centres. They become a factor that you can tick."),
             "centres"},
            [stated](const Study& study) {
                return stated(study).count > 0 ? QString::number(stated(study).count) : QString();
            },
            [stated](Study& study, const QString& text) {
                return setCentres(study,
                                  {text.trimmed().isEmpty() ? 0 : readWholeNumber(text), stated(study).unevenness});
            });
        count->setPlaceholderText(Text::tr("one"));
        TextField* unevenness = textField(
            {Text::tr("Largest centre"),
             Text::tr("How uneven the centres are: the largest one's size over the smallest's. 1 makes them equal."),
             "centres.unevenness"},
            [stated](const Study& study) { return QString::number(stated(study).unevenness, 'g', 4); },
            [stated](Study& study, const QString& text) {
                return setCentres(study, {stated(study).count, readNumber(text)});
            });
        QWidget* sizes = sideBySide(
            {quietLabel(Text::tr("largest is")), withDigits(3, unevenness), quietLabel(Text::tr("× smallest"))});
        onRefresh([stated, sizes](const Study& study) { sizes->setVisible(stated(study).count > 1); });
        QWidget* modelled = sideBySide({withDigits(5, count), sizes});
        layout_->addRow(Text::tr("Centres"), modelled);
        showRowIf(layout_, modelled, [](const Study& study) {
            return std::holds_alternative<ModelPopulation>(study.population) && !study.recruitment && !study.clusters;
        });
        layout_->addRow(new ProblemLabel({"centres", "recruitment.centres"}));

        QComboBox* column = choiceField(
            {Text::tr("Centre"), Text::tr("The factor that says where each patient was recruited."), "centre"},
            [](const Study& study) { return QStringList{Text::tr("(none)")} + toQt(factorNames(study)); },
            [](const Study& study) { return centreOf(study) ? static_cast<int>(*centreOf(study)) + 1 : 0; },
            [](Study& study, int chosen) {
                int position = 0;
                for (FileFactor& factor : std::get<FilePopulation>(study.population).factors) {
                    factor.centre = ++position == chosen;
                }
            });
        layout_->addRow(Text::tr("Centre"), column);
        showRowIf(layout_, column, [](const Study& study) {
            return std::holds_alternative<FilePopulation>(study.population) && !study.recruitment && !study.clusters;
        });
    }

    void addSampleSizes() {
        TextField* sizes = textField(
            {Text::tr("Sample sizes"), Text::tr("Patients in the whole trial. List several, such as 100, 200, 500."),
             "scenarios[*].n"},
            [](const Study& study) {
                const std::vector<int> stated = gridOf(study).sizes;
                return numbersText({stated.begin(), stated.end()});
            },
            [](Study& study, const QString& text) {
                const std::vector<int> typed = readWholeNumbers(text);
                if (typed.empty()) {
                    throw inputError(Text::tr("Type one or more sample sizes, such as 100, 200."));
                }
                return setSampleSizes(study, typed);
            });
        QWidget* centres = sideBySide({quietLabel(Text::tr("in")), withDigits(3, keyField("recruitment.centres")),
                                       quietLabel(Text::tr("centres"))});
        onRefresh([centres](const Study& study) { centres->setVisible(study.recruitment.has_value()); });
        auto* both = new QWidget;
        auto* row = new QHBoxLayout(both);
        row->setContentsMargins({});
        row->setSpacing(6);
        row->addWidget(sizes, 1);
        row->addWidget(centres);
        layout_->addRow(Text::tr("Sample sizes"), both);
        onRefresh([this, both, sizes, help = sizes->accessibleDescription()](const Study& study) {
            const QString label = study.clusters ? Text::tr("Clusters") : Text::tr("Sample sizes");
            layout_->setLabel(both, label);
            describe(sizes, label, study.clusters ? Text::tr("In all arms. List several, such as 20, 24, 30.") : help);
        });
        layout_->addRow(new ProblemLabel({"scenarios[*].n"}));
    }

    FieldGrid* layout_;
};

} // namespace

Form* makeTrialForm(StudyDocument& document) {
    return new TrialForm(document);
}

} // namespace evenhand
