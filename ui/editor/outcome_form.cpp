#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/hazard_curve.h"
#include "core/study_file/validation.h"
#include "core/tables/cell_text.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/outcome_choice.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

#include <QComboBox>

#include <algorithm>
#include <cmath>
#include <numbers>

namespace evenhand {
namespace {

enum BaselineForm { ByMedian, ByEventRate, ByHazards };

BaselineForm formOf(const Baseline& baseline) {
    const auto* weibull = std::get_if<WeibullBaseline>(&baseline);
    if (!weibull) {
        return ByHazards;
    }
    return weibull->eventRate ? ByEventRate : ByMedian;
}

/// A year, if the study's unit of time says how long that is. Otherwise one unit.
double usualPeriodOf(const Study& study) {
    const auto* unit = std::ranges::find(timeUnits, study.timeUnit, &TimeUnit::name);
    return unit == timeUnits.end() ? 1 : unit->inAYear;
}

/// The new form keeps the median and, where both forms have one, the shape.
Baseline baselineAs(BaselineForm form, const Baseline& old, const Study& study) {
    const bool isSound = validatePatients(study.population, study.outcome).empty();
    const double median = isSound ? std::min(HazardCurve(old).timeAt(std::numbers::ln2), 1e6) : 1;
    const auto* weibull = std::get_if<WeibullBaseline>(&old);
    const double shape = weibull && isSound ? weibull->shape : 1;
    if (form == ByHazards) {
        return PiecewiseBaseline{{}, {toDigits(std::numbers::ln2 / median, 3)}};
    }
    if (form == ByMedian) {
        return WeibullBaseline{toDigits(median, 3), shape};
    }
    const double by = std::min(usualPeriodOf(study), toDigits(2 * median, 1));
    return WeibullBaseline{.shape = shape,
                           .eventRate = ShareByTime{toDigits(1 - std::pow(0.5, std::pow(by / median, shape)), 3), by}};
}

class OutcomeForm : public Form {
public:
    OutcomeForm(StudyDocument& document, const Names& shownElsewhere) : Form(document), layout_(new FieldGrid(this)) {
        addBaselineForm();
        addOtherKeyRows(layout_, "outcome.baseline", shownElsewhere);
        addDropout();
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
            {Text::tr("By its median"), Text::tr("By an event rate"), Text::tr("By piecewise hazards")},
            [](const Study& study) {
                return static_cast<int>(baselineOf(study) ? formOf(*baselineOf(study)) : ByMedian);
            },
            [](Study& study, int chosen) {
                Baseline& baseline = *std::get<SurvivalOutcome>(study.outcome->parameters).baseline;
                if (chosen != formOf(baseline)) {
                    baseline = baselineAs(static_cast<BaselineForm>(chosen), baseline, study);
                }
            });
        layout_->addRow(Text::tr("Baseline"), kind);
        showRowIf(layout_, kind, [](const Study& study) { return baselineOf(study) != nullptr; });
    }

    /// A share in this field takes the place of a hazard. If the field is emptied, the hazard can be typed again.
    void addDropout() {
        const std::string place = "outcome.censoring.dropout.share";
        TextField* share = textField(
            fieldNameOf(place),
            [place](const Study& study) {
                const std::optional<KeyValue> stated = valueAt(study, place);
                return stated ? percentText(std::get<double>(*stated)) : QString();
            },
            [](Study& study, const QString& text) {
                Censoring& censoring = std::get<SurvivalOutcome>(study.outcome->parameters).censoring;
                if (text.trimmed().isEmpty()) {
                    censoring.dropout.reset();
                    return;
                }
                censoring.dropout =
                    ShareByTime{readShare(text), censoring.dropout ? censoring.dropout->by : usualPeriodOf(study)};
                censoring.dropoutHazard = 0;
            });
        QLabel* unit = quietLabel();
        QWidget* time =
            sideBySide({quietLabel(Text::tr("by")), withDigits(4, keyField("outcome.censoring.dropout.by")), unit});
        onRefresh([time, unit, place](const Study& study) {
            time->setVisible(valueAt(study, place).has_value());
            unit->setText(toQt(study.timeUnit));
        });
        QWidget* row = sideBySide({withDigits(5, share), time});
        layout_->addRow(Text::tr("Dropout"), row);
        layout_->addRow(new ProblemLabel({"outcome.censoring.dropout"}));
        showRowIf(layout_, row, [](const Study& study) {
            return timingIn(study.outcome) && std::holds_alternative<ModelPopulation>(study.population);
        });
    }

    FieldGrid* layout_;
};

} // namespace

Form* makeOutcomeForm(StudyDocument& document) {
    return new OutcomeForm(document, {"outcome.type"});
}

Form* makeOutcomeDetailsForm(StudyDocument& document) {
    return new OutcomeForm(document, {"outcome.type", "outcome.baseline.median", "outcome.baseline.event_rate",
                                      "outcome.baseline.by", "outcome.control_rate", "outcome.sd", "outcome.dispersion",
                                      "outcome.shares"});
}

QComboBox* Form::outcomeTypeField() {
    QComboBox* type = choiceField(
        fieldNameOf("outcome.type"), outcomeLabels(),
        [](const Study& study) { return outcomeChoiceOf(listedKindOf(study.outcome)); },
        [](Study& study, int chosen) { return changeOutcome(study, kindOfChoice(chosen)); });
    type->setMinimumContentsLength(7);
    onRefresh([type](const Study& study) { type->setEnabled(statesOutcome(study)); });
    return type;
}

} // namespace evenhand
