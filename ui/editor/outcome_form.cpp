#include "ui/editor/forms.h"
#include "ui/editor/typed_numbers.h"

#include <QComboBox>

namespace evenhand {
namespace {

class OutcomeForm : public Form {
public:
    explicit OutcomeForm(StudyDocument& document) : Form(document), layout_(new FieldGrid(this)) {
        const auto statedAs = [](OutcomeType type) {
            return [type](const Study& study) {
                return study.outcome && study.outcome->type == type &&
                       std::holds_alternative<ModelPopulation>(study.population);
            };
        };
        const auto survival = [](const Study& study) { return isSurvival(study.outcome); };
        addNumber({"SD", "Of the outcome, among patients with the same factor levels.", "outcome.sd"},
                  statedAs(OutcomeType::Normal), [](Outcome& outcome) -> double& { return outcome.sd; });
        addNumber({"Control rate",
                   "The chance of a response under control, for a patient whose factor levels have no effect.",
                   "outcome.control_rate"},
                  statedAs(OutcomeType::Binary), [](Outcome& outcome) -> double& { return outcome.controlRate; });
        addNumber(
            {"Median survival", "Under control, for a patient whose factor levels have no effect.",
             "outcome.baseline.median"},
            [](const Study& study) {
                return isSurvival(study.outcome) && study.outcome->baseline &&
                       std::holds_alternative<WeibullBaseline>(*study.outcome->baseline);
            },
            [](Outcome& outcome) -> double& { return std::get<WeibullBaseline>(*outcome.baseline).median; });
        addNumber({"Accrual period", "Patients enter evenly over this time, in the unit of the survival times.",
                   "outcome.accrual"},
                  survival, [](Outcome& outcome) -> double& { return outcome.timing.accrual; });
        addCutOff({"Analysis at time", "Counted from the start of accrual. Everyone still followed is censored then.",
                   "outcome.analysis_time"},
                  &Timing::analysisTime, "the end of follow-up");
        addCutOff({"Or at events", "The analysis waits for this many events. Below 1, it is a share of the patients.",
                   "outcome.target_events"},
                  &Timing::targetEvents, "no target");

        QComboBox* effect = choiceField(
            {"Treatment",
             "Multiplying the hazard gives exactly the stated hazard ratio. Time scaling divides each experimental "
             "patient's time by it, which gives that ratio only for exponential survival.",
             "outcome.effect_model"},
            {"Multiplies the hazard", "Scales the time"},
            [](const Study& study) { return study.outcome ? static_cast<int>(study.outcome->effectModel) : 0; },
            [](Study& study, int chosen) { study.outcome->effectModel = static_cast<EffectModel>(chosen); });
        layout_->addRow("Treatment", effect);
        showRowIf(layout_, effect, survival);
        layout_->addRow(new ProblemLabel({"outcome"}));
    }

private:
    void addNumber(const FieldName& name, const Read<bool>& applies, double& (*part)(Outcome&)) {
        TextField* field = textField(
            name,
            [=](const Study& study) {
                std::optional<Outcome> outcome = study.outcome;
                return applies(study) ? numberText(part(*outcome)) : QString();
            },
            [part](Study& study, const QString& text) { part(*study.outcome) = readNumber(text); });
        layout_->addRow(name.label, field);
        showRowIf(layout_, field, applies);
    }

    /// Giving one kind of cut-off clears the other.
    void addCutOff(const FieldName& name, std::optional<double> Timing::*cutOff, const QString& placeholder) {
        TextField* field = textField(
            name,
            [cutOff](const Study& study) {
                return study.outcome && study.outcome->timing.*cutOff ? numberText(*(study.outcome->timing.*cutOff))
                                                                      : QString();
            },
            [cutOff](Study& study, const QString& text) {
                Timing& timing = study.outcome->timing;
                (timing.*cutOff).reset();
                if (!text.trimmed().isEmpty()) {
                    timing = {timing.accrual};
                    timing.*cutOff = readNumber(text);
                }
            });
        field->setPlaceholderText(placeholder);
        layout_->addRow(name.label, field);
        showRowIf(layout_, field, [](const Study& study) { return isSurvival(study.outcome); });
    }

    FieldGrid* layout_;
};

} // namespace

Form* makeOutcomeForm(StudyDocument& document) {
    return new OutcomeForm(document);
}

} // namespace evenhand
