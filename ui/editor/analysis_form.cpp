#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/inference/catalogue.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/method_menu.h"
#include "ui/widgets/fold.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QComboBox>
#include <QPushButton>

namespace evenhand {
namespace {

class AnalysisForm : public Form {
public:
    AnalysisForm(StudyDocument& document, size_t index)
        : Form(document), index_(index), place_(placeOf("analyses", index)),
          kind_(testKindOf(document.study().analyses[index])) {
        auto* grid = new QGridLayout(this);
        grid->setContentsMargins({});
        grid->setSpacing(3);
        auto* details = new QWidget;
        auto* fold = new FoldButton({}, details);
        nameWidget(fold,
                   {Text::tr("Settings of the analysis"), Text::tr("Settings of this analysis"), place_ + ".more"});
        grid->addWidget(fold, 0, 0);
        grid->addWidget(
            textField(
                fieldNameOf(place_ + ".name"), [this](const Study& study) { return toQt(of(study).name); },
                [this](Study& study, const QString& text) { of(study).name = text.trimmed().toStdString(); }),
            0, 1);
        grid->addWidget(removeButton({Text::tr("Remove Analysis"), {}, place_ + ".remove"},
                                     [index](Study& study) {
                                         study.analyses.erase(study.analyses.begin() +
                                                              static_cast<std::ptrdiff_t>(index));
                                     }),
                        0, 2);
        grid->addWidget(new ProblemLabel({place_ + ".name"}), 1, 1);
        grid->addWidget(details, 2, 1);
        auto* layout = new FieldGrid(details);
        addModel(*layout);
        addKeyRow(layout, place_ + ".ties");
        addKeyRow(layout, place_ + ".rerandomizations");
        addOtherKeyRows(layout, place_, {place_ + ".strata", place_ + ".covariates"});
        layout->addRow(new ProblemLabel({place_}));
    }

private:
    const Analysis& of(const Study& study) const { return study.analyses[index_]; }
    Analysis& of(Study& study) const { return study.analyses[index_]; }

    QToolButton* factorList(const FieldName& name, Names Analysis::*list, bool mayFollowTicks) {
        return factorField(
            name, mayFollowTicks,
            [=, this](const Study& study) {
                return FactorChoice{of(study).*list, mayFollowTicks && of(study).useTicked,
                                    list == &Analysis::covariates ? FactorChoice::Offer::ModelTerms
                                                                  : FactorChoice::Offer::Factors};
            },
            [=, this](Study& study, const FactorChoice& choice) {
                of(study).*list = choice.factors;
                of(study).useTicked = mayFollowTicks ? choice.useTicked : of(study).useTicked;
            });
    }

    void addModel(FieldGrid& layout) {
        auto* test = new QPushButton(toQt(kind_.name));
        nameWidget(test, {Text::tr("Test: %1").arg(toQt(kind_.name)), toQt(kind_.help), place_ + ".test"});
        test->setMenu(testMenu(test, document(), [this](const std::string& key) {
            document().edit(Text::tr("Test"), [&](Study& study) { return changeTest(study, index_, key); });
        }));
        layout.addRow(Text::tr("Test"), test);
        if (kind_.takesStrata || !of(document().study()).strata.empty()) {
            const FieldName name = fieldNameOf(place_ + ".strata");
            layout.addRow(name.label, factorList(name, &Analysis::strata, !kind_.takesCovariates));
        }
        if (kind_.takesCovariates) {
            const FieldName name = fieldNameOf(place_ + ".covariates");
            layout.addRow(name.label, factorList(name, &Analysis::covariates, true));
        }
        addCluster(layout);
    }

    void addCluster(FieldGrid& layout) {
        const FieldName name = fieldNameOf(place_ + ".cluster");
        QComboBox* cluster = choiceField(
            name, [](const Study& study) { return toQt(factorNames(study)) << Text::tr("(none)"); },
            [this](const Study& study) {
                const Names factors = factorNames(study);
                return static_cast<int>(std::ranges::find(factors, of(study).cluster) - factors.begin());
            },
            [this](Study& study, int chosen) {
                const Names factors = factorNames(study);
                of(study).cluster = chosen < std::ssize(factors) ? factors[static_cast<size_t>(chosen)] : "";
            });
        layout.addRow(name.label, cluster);
        showRowIf(&layout, cluster, [this](const Study& study) {
            return index_ < study.analyses.size() &&
                   ((kind_.needsCluster && !study.clusters) || !of(study).cluster.empty());
        });
    }

    size_t index_;
    std::string place_;
    const TestKind& kind_;
};

} // namespace

Form* makeAnalysisForm(StudyDocument& document, size_t index) {
    return new AnalysisForm(document, index);
}

} // namespace evenhand
