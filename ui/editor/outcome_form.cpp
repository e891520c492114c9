#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/hazard_curve.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/outcome_choice.h"
#include "ui/widgets/typed_numbers.h"

#include <QComboBox>

#include <algorithm>
#include <numbers>

namespace evenhand {
namespace {

class OutcomeForm : public Form {
public:
    OutcomeForm(StudyDocument& document, const Names& shownElsewhere) : Form(document), layout_(new FieldGrid(this)) {
        addBaselineForm();
        addOtherKeyRows(layout_, "outcome.baseline", shownElsewhere);
        addOtherKeyRows(layout_, "outcome.censoring");
        addKeyRow(layout_, "outcome.accrual",
                  [](const Study& study) { return !study.recruitment || timingOf(study.outcome).accrual != 0; });
        addOtherKeyRows(layout_, "outcome", shownElsewhere);
        layout_->addRow(new ProblemLabel({"outcome"}));
    }

private:
    static const Baseline* baselineOf(const Study& study) {
        const auto* survival = study.outcome ? std::get_if<SurvivalOutcome>(&study.outcome->parameters) : nullptr;
        return survival && survival->baseline ? &*survival->baseline : nullptr;
    }

    void addBaselineForm() {
        QComboBox* kind = choiceField(
            {Text::tr("Baseline"), Text::tr("Survival under control. “Stated for” says which patients it describes."),
             "outcome.baseline"},
            {Text::tr("By its median"), Text::tr("By piecewise hazards")},
            [](const Study& study) { return baselineOf(study) ? static_cast<int>(baselineOf(study)->index()) : 0; },
            [](Study& study, int chosen) {
                Baseline& baseline = *std::get<SurvivalOutcome>(study.outcome->parameters).baseline;
                if (chosen != static_cast<int>(baseline.index())) {
                    const bool isSound = validatePatients(study.population, study.outcome).empty();
                    const double median = isSound ? std::min(HazardCurve(baseline).timeAt(std::numbers::ln2), 1e6) : 1;
                    baseline = chosen == 0 ? Baseline(WeibullBaseline{toDigits(median, 3)})
                                           : PiecewiseBaseline{{}, {toDigits(std::numbers::ln2 / median, 3)}};
                }
            });
        layout_->addRow(Text::tr("Baseline"), kind);
        showRowIf(layout_, kind, [](const Study& study) { return baselineOf(study) != nullptr; });
    }

    FieldGrid* layout_;
};

} // namespace

Form* makeOutcomeForm(StudyDocument& document) {
    return new OutcomeForm(document, {"outcome.type"});
}

Form* makeOutcomeDetailsForm(StudyDocument& document) {
    return new OutcomeForm(document, {"outcome.type", "outcome.baseline.median", "outcome.control_rate", "outcome.sd"});
}

QComboBox* Form::outcomeTypeField() {
    QComboBox* type = choiceField(
        fieldNameOf("outcome.type"), outcomeLabels(),
        [](const Study& study) { return outcomeChoiceOf(listedKindOf(study.outcome)); },
        [](Study& study, int chosen) { return changeOutcome(study, kindOfChoice(chosen)); });
    type->setMinimumContentsLength(7);
    onRefresh(
        [type](const Study& study) { type->setEnabled(std::holds_alternative<ModelPopulation>(study.population)); });
    return type;
}

} // namespace evenhand
