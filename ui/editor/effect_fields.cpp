#include "core/base/translation.h"
#include "core/editing/scenario_grid.h"
#include "core/outcome/arm_values.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/key_access.h"
#include "core/tables/cell_text.h"
#include "ui/editor/forms.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include <QCheckBox>
#include <QComboBox>
#include <QHBoxLayout>
#include <QRegularExpression>

namespace evenhand {

namespace {

QString effectsText(const Study& study) {
    QStringList parts;
    for (const Numbers& effect : gridOf(study).effects) {
        parts.append(numbersText(effect).replace(", ", "/"));
    }
    return parts.join(", ");
}

/// With several experimental arms, "0.6/0.8" gives each its own.
void readEffects(Study& study, const QString& text) {
    const bool manyArms = armNames(study).size() > 2;
    std::vector<Numbers> effects;
    if (manyArms && text.contains('/')) {
        for (QString part : text.split(QRegularExpression(";|, "), Qt::SkipEmptyParts)) {
            effects.push_back(readNumbers(part.replace('/', ' ')));
        }
    } else {
        std::ranges::transform(readNumbers(text), std::back_inserter(effects),
                               [](double effect) { return Numbers{effect}; });
    }
    if (effects.empty()) {
        const OutcomeKind& kind = outcomeKindOf(study);
        throw inputError(
            Text::tr("Type the %1. %2 means no effect.").arg(toQt(kind.effectName), numberText(kind.noEffect())));
    }
    setEffects(study, effects, gridOf(study).effectPerSize);
}

bool hasOneEffect(const Study& study) {
    const std::vector<Numbers> effects = gridOf(study).effects;
    return controlValueOf(study) && armNames(study).size() == 2 && effects.size() == 1 && effects.front().size() == 1;
}

QString armValueText(const Study& study) {
    const double value =
        hasOneEffect(study) ? armValueAt(*study.outcome, study.scenarios.front().effect.front()) : notANumber;
    if (!std::isfinite(value)) {
        return {};
    }
    return outcomeKindOf(study).armValueIsShare(*study.outcome) ? percentText(value, 3)
                                                                : numberText(toDigits(value, 3));
}

bool describesReferencePatients(const Study& study) {
    const auto* model = std::get_if<ModelPopulation>(&study.population);
    return model && !study.clusters && (controlValueOf(study) || valueAt(study, "outcome.shares")) &&
           study.outcome->statedFor == StatedFor::Reference &&
           (std::ranges::any_of(model->factors, &ModelFactor::isPrognostic) || !model->covariates.empty());
}

class EffectFields : public Form {
public:
    EffectFields(StudyDocument& document, FieldGrid& grid) : Form(document), grid_(grid) {
        addOutcome();
        addArmValues("outcome.baseline.median", Text::tr("Median"));
        addEventRates();
        addArmValues("outcome.control_rate", Text::tr("Rate"));
        addKeyIfItApplies("outcome.sd", sideBySide({withDigits(5, keyField("outcome.sd"))}));
        addKeyIfItApplies("outcome.dispersion", sideBySide({withDigits(5, keyField("outcome.dispersion"))}));
        addKeyIfItApplies("outcome.shares", keyField("outcome.shares"));
        QLabel* reference = hintLabel(Text::tr("These describe patients at the factors' reference levels."));
        grid_.addRow("", reference);
        showRowIf(&grid_, reference, describesReferencePatients);
        grid_.addRow(new ProblemLabel({"outcome.baseline.median", "outcome.baseline.event_rate", "outcome.baseline.by",
                                       "outcome.control_rate", "outcome.sd", "outcome.dispersion", "outcome.shares",
                                       "arm_value", "time_unit"}));
        addEffect();
        addMargin();
    }

private:
    void addOutcome() {
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(outcomeTypeField(), 1);
        QWidget* unit = sideBySide({quietLabel(Text::tr("time in")), withDigits(9, keyField("time_unit"))});
        row->addWidget(unit);
        onRefresh([unit](const Study& study) {
            const bool countsOverTime = study.outcome && outcomeKindOf(study).reads(OutcomeColumn::Exposure);
            unit->setVisible(timingIn(study.outcome) || countsOverTime || study.recruitment);
        });
        grid_.addRow(Text::tr("Outcome"), this);
    }

    void addKeyIfItApplies(const std::string& place, QWidget* field) {
        grid_.addRow(declarationAt(place).label, field);
        showRowIf(&grid_, field, [place](const Study& study) { return valueAt(study, place).has_value(); });
    }

    QLabel* armLabel(size_t arm) {
        QLabel* label = hintLabel();
        label->setWordWrap(false);
        onRefresh([label, arm](const Study& study) {
            const QString name = Text::tr("on %1").arg(toQt(armNames(study)).value(static_cast<qsizetype>(arm)));
            label->setText(label->fontMetrics().elidedText(name, Qt::ElideRight, 5 * label->fontMetrics().height()));
        });
        return label;
    }

    void addArmValues(const std::string& place, const QString& label) {
        TextField* other = textField(
            {Text::tr("%1 of the experimental arm").arg(label),
             Text::tr("Type this or the effect, and the other follows. A median assumes proportional hazards."),
             "arm_value"},
            armValueText, [](Study& study, const QString& text) {
                setEffects(study,
                           {{effectGiving(*study.outcome, outcomeKindOf(study).armValueIsShare(*study.outcome)
                                                              ? readShare(text)
                                                              : readNumber(text))}},
                           false);
            });
        QWidget* experimental = sideBySide({withDigits(5, other), armLabel(1)});
        onRefresh([experimental](const Study& study) { experimental->setVisible(hasOneEffect(study)); });
        QWidget* both = sideBySide({withDigits(5, keyField(place)), armLabel(0), experimental});
        grid_.addRow(label, both);
        showRowIf(&grid_, both, [place](const Study& study) { return valueAt(study, place).has_value(); });
    }

    void addEventRates() {
        addArmValues("outcome.baseline.event_rate", Text::tr("Event rate"));
        QLabel* unit = quietLabel();
        QWidget* time = sideBySide({quietLabel(Text::tr("by")), withDigits(4, keyField("outcome.baseline.by")), unit});
        grid_.addRow("", time);
        showRowIf(&grid_, time, [](const Study& study) { return valueAt(study, "outcome.baseline.by").has_value(); });
        onRefresh([unit](const Study& study) { unit->setText(toQt(study.timeUnit)); });
    }

    void addMargin() {
        QLabel* label = hintLabel();
        grid_.addRow(Text::tr("Margin"), label);
        showRowIf(&grid_, label, hasMargin);
        onRefresh([label](const Study& study) {
            const auto first =
                std::ranges::find_if(study.analyses, [](const Analysis& one) { return one.margin.has_value(); });
            if (first != study.analyses.end()) {
                label->setText(
                    Text::tr("%1 for “%2”; see Analyses").arg(numberText(*first->margin), toQt(first->name)));
            }
        });
    }

    void addEffect() {
        TextField* effect = textField({Text::tr("Effect"),
                                       Text::tr("Experimental against control. List several to run each. With more "
                                                "arms, 0.6/0.8 gives each arm its own."),
                                       "scenarios[*].effect"},
                                      effectsText, readEffects);
        grid_.addRow(Text::tr("Effect"), effect);
        showRowIf(&grid_, effect, [](const Study& study) { return study.outcome.has_value(); });
        onRefresh([this, effect](const Study& study) {
            grid_.setLabel(effect, sentenceCase(toQt(outcomeKindOf(study).effectName)).remove(" in means"));
        });
        QCheckBox* paired = checkField(
            {Text::tr("One effect per sample size"),
             Text::tr("Pair them in order, instead of running every combination."), "paired"},
            [](const Study& study) { return gridOf(study).effectPerSize; },
            [](Study& study, bool perSize) { setEffects(study, gridOf(study).effects, perSize); });
        grid_.addRow("", paired);
        showRowIf(&grid_, paired, [](const Study& study) {
            const ScenarioGrid grid = gridOf(study);
            return grid.sizes.size() > 1 && grid.effects.size() == grid.sizes.size();
        });
        grid_.addRow(new ProblemLabel({"scenarios"}));
    }

    FieldGrid& grid_;
};

} // namespace

Form* addEffectFields(StudyDocument& document, FieldGrid& grid) {
    return new EffectFields(document, grid);
}

} // namespace evenhand
