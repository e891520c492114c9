#include "core/allocation/catalogue.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/editor/method_menu.h"
#include "ui/widgets/design_style.h"
#include "ui/widgets/fold.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QComboBox>
#include <QPainter>
#include <QPushButton>
#include <QSlider>
#include <QWheelEvent>

#include "ui/widgets/look.h"
#include "ui/words/study_words.h"
#include <cmath>
#include <fmt/format.h>

namespace evenhand {
namespace {

constexpr int sliderSteps = 100;

class MarkerIcon : public QWidget {
public:
    MarkerIcon() { setFixedSize(fontMetrics().height() + 2, fontMetrics().height() + 2); }

    void setMarker(int marker) {
        marker_ = marker;
        update();
    }

protected:
    void paintEvent(QPaintEvent* /*event*/) override {
        QPainter painter(this);
        DesignStyle(marker_, Theme::forScreen(palette(), font()))
            .paint(painter, QRectF(rect()).center(), 0.3 * height());
    }

private:
    int marker_ = 0;
};

/// A slider that ignores the mouse wheel, so that the wheel scrolls the surrounding panel.
class Slider : public QSlider {
public:
    Slider() : QSlider(Qt::Horizontal) { setFocusPolicy(Qt::StrongFocus); }

protected:
    void wheelEvent(QWheelEvent* event) override { event->ignore(); }
};

QString parameterText(const Design& design, const Parameter& parameter) {
    if ((parameter.isWeights() || parameter.defaultsToFactorCount) && !design.parameters.contains(parameter.key)) {
        return {};
    }
    const ParameterValue value = parametersOf(design).at(parameter.key);
    return parameter.isList() ? numbersText(std::get<Numbers>(value)) : numberOrFractionText(std::get<double>(value));
}

ParameterValue readParameter(const QString& text, const Parameter& parameter) {
    if (parameter.isList() && parameter.isWhole()) {
        const std::vector<int> numbers = readWholeNumbers(text);
        return Numbers(numbers.begin(), numbers.end());
    }
    return parameter.isList() ? ParameterValue(readNumbers(text)) : ParameterValue(readNumber(text));
}

/// Those that the design balances, and any other that still has a limit.
Names variablesWithLimits(const Design& design) {
    Names variables = design.covariates;
    std::ranges::move(without(design.factors, design.within), std::back_inserter(variables));
    for (const auto& limit : design.meanLimits) {
        if (!contains(variables, limit.first)) {
            variables.push_back(limit.first);
        }
    }
    return variables;
}

class MeanLimitForm : public Form {
public:
    MeanLimitForm(StudyDocument& document, size_t design, const std::string& variable) : Form(document) {
        const QString label = Text::tr("Limit for %1").arg(toQt(variable));
        TextField* field = textField(
            {label, Text::tr("The largest allowed difference between the arms' means, or their shares of a level."),
             placeOf("designs", design) + ".limits." + variable},
            [=](const Study& study) {
                const std::map<std::string, std::string>& limits = study.designs[design].meanLimits;
                return limits.contains(variable) ? toQt(limits.at(variable)) : QString();
            },
            [=](Study& study, const QString& text) {
                if (text.trimmed().isEmpty()) {
                    study.designs[design].meanLimits.erase(variable);
                } else {
                    study.designs[design].meanLimits[variable] = fmt::format("{}", readNumber(text));
                }
            });
        field->setPlaceholderText(Text::tr("none"));
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(hintLabel(label), 1);
        row->addWidget(withDigits(6, field));
    }
};

class DesignForm : public Form {
public:
    DesignForm(StudyDocument& document, size_t index)
        : Form(document), index_(index), place_(placeOf("designs", index)),
          method_(methodOf(document.study().designs[index])) {
        auto* grid = new QGridLayout(this);
        grid->setContentsMargins(0, 2, 0, 2);
        grid->setHorizontalSpacing(2);
        grid->setVerticalSpacing(0);
        auto* icon = new MarkerIcon;
        icon->setObjectName("marker");
        onRefresh([this, icon](const Study& study) { icon->setMarker(study.designs[index_].marker); });
        auto* heading = new QHBoxLayout;
        TextField* name = nameField();
        name->setSizePolicy(QSizePolicy::Ignored, QSizePolicy::Fixed);
        heading->setSpacing(0);
        heading->addWidget(name, 1);
        heading->addWidget(methodField());
        if (method_.factorUse != FactorUse::None || !document.study().designs[index_].factors.empty()) {
            QToolButton* factors = withLook(Look::Quiet, factorsField());
            factors->setFont(scaledFont(font(), smallType));
            heading->addWidget(factors, 1);
        } else {
            heading->addStretch(1);
        }
        grid->addWidget(icon, 0, 0);
        grid->addLayout(heading, 0, 1);
        grid->addWidget(removeButton({Text::tr("Remove Design"), {}, place_ + ".remove"},
                                     [index](Study& study) { return removeDesign(study, index); }),
                        0, 2);
        addParameters(*grid);
        grid->addWidget(new ProblemLabel({place_}), 3, 1, 1, 2);
    }

private:
    TextField* nameField() {
        TextField* field = textField(
            {Text::tr("Design name"), Text::tr("The name in charts and tables."), place_ + ".name"},
            [this](const Study& study) { return toQt(study.designs[index_].name); },
            [this](Study& study, const QString& text) {
                if (text.trimmed().isEmpty()) {
                    throw inputError(Text::tr("Type a name."));
                }
                renameDesign(study, index_, text.trimmed().toStdString());
            });
        return withLook(Look::Quiet, emboldened(field));
    }

    QPushButton* methodField() {
        auto* button = withLook(Look::Quiet, new QPushButton);
        button->setFixedWidth(fontMetrics().height() + 2);
        nameWidget(button, {Text::tr("Method: %1").arg(toQt(method_.name)),
                            Text::tr("Change the method.\n\n%1: %2").arg(toQt(method_.name), methodHelp(method_)),
                            place_ + ".method"});
        button->setMenu(methodMenu(button, document(), [this](const std::string& key) {
            document().edit(Text::tr("Method"), [&](Study& study) { changeMethod(study, index_, key); });
        }));
        return button;
    }

    /// Names the method, unless the design's own name does.
    QLabel* methodLabel() {
        QLabel* label = hintLabel(toQt(method_.name));
        onRefresh([this, label](const Study& study) { label->setVisible(!namesItsMethod(study.designs[index_])); });
        return label;
    }

    /// "A random element of 20%" has two meanings, so this gives both figures.
    QLabel* randomElementLabel() {
        QLabel* label = hintLabel();
        label->setObjectName(toQt(place_ + ".random_element"));
        onRefresh([this, label](const Study& study) {
            const Design& design = study.designs[index_];
            const QString share = coinShareText(study, design);
            label->setVisible(!share.isEmpty());
            label->setText(Text::tr("%1 miss the preferred arm, as if %2 got a coin.")
                               .arg(percentText(1 - numberParameterOf(design, "p").value_or(1), 3), share));
        });
        return label;
    }

    void addParameters(QGridLayout& grid) {
        auto* line = new QHBoxLayout;
        auto* rare = new QWidget;
        auto* rareLayout = new FieldGrid(rare);
        Names rarePlaces;
        auto* lines = new QVBoxLayout;
        lines->setContentsMargins(6, 0, 0, 0);
        lines->setSpacing(5);
        lines->addWidget(methodLabel());
        lines->addLayout(line);
        for (const Parameter& parameter : method_.parameters) {
            if (parameter.prominent) {
                if (line->count() > 2) { // A slider leaves no room for a second parameter.
                    lines->addLayout(line = new QHBoxLayout);
                }
                line->addWidget(quietLabel(toQt(parameter.label)));
                if (parameter.kind == ParameterKind::Probability) {
                    line->addWidget(sliderFor(parameter), 1);
                }
                line->addWidget(fieldFor(parameter));
            } else {
                rareLayout->addRow(toQt(parameter.label), fieldFor(parameter));
                rarePlaces.push_back(nameOf(parameter).place);
            }
        }
        line->addStretch();
        if (method_.isMinimization) {
            lines->addWidget(randomElementLabel());
        }
        const Design& design = document().study().designs[index_];
        if (method_.takesCovariates || !design.covariates.empty()) {
            const FieldName name = fieldNameOf(place_ + ".covariates");
            lines->addLayout(line = new QHBoxLayout);
            line->addWidget(quietLabel(name.label));
            line->addWidget(variablesField(name, &Design::covariates, FactorChoice::Offer::Covariates), 1);
        }
        if (method_.factorUse == FactorUse::Margins || !design.within.empty()) {
            const FieldName name = fieldNameOf(place_ + ".within");
            rareLayout->addRow(name.label, variablesField(name, &Design::within, FactorChoice::Offer::Factors));
            rarePlaces.push_back(name.place);
        }
        if (method_.takesMeanLimits) {
            rareLayout->addRow(adopt(new FormList(
                document(), [this](const Study& study) { return variablesWithLimits(study.designs[index_]); },
                [this](size_t row) {
                    return new MeanLimitForm(document(), index_,
                                             variablesWithLimits(document().study().designs[index_])[row]);
                })));
            rarePlaces.push_back(place_ + ".limits");
        }
        grid.addLayout(lines, 1, 1);
        rareLayout->addRow(new ProblemLabel(rarePlaces));
        grid.addWidget(rare, 2, 1);
        rare->hide();
        if (!rarePlaces.empty()) {
            auto* fold = new FoldButton({}, rare);
            nameWidget(fold, {Text::tr("More settings"), Text::tr("More settings of this design"), place_ + ".more"});
            grid.addWidget(fold, 1, 2);
            if (!design.within.empty()) {
                fold->reveal(rareLayout->itemAt(0)->widget());
            }
        }
    }

    QToolButton* variablesField(const FieldName& name, Names Design::*list, FactorChoice::Offer offer) {
        return factorField(
            name, false,
            [=, this](const Study& study) {
                return FactorChoice{study.designs[index_].*list, false, offer};
            },
            [=, this](Study& study, const FactorChoice& choice) { study.designs[index_].*list = choice.factors; });
    }

    QToolButton* factorsField() {
        return factorField(
            {Text::tr("Factors of the design"),
             method_.factorUse == FactorUse::Strata
                 ? Text::tr("The procedure runs separately in each combination of these factors' levels.")
                 : Text::tr("The factors whose levels are kept in balance."),
             place_ + ".factors"},
            true,
            [this](const Study& study) {
                return FactorChoice{study.designs[index_].factors, study.designs[index_].useTicked};
            },
            [this](Study& study, const FactorChoice& choice) {
                setFactors(study.designs[index_], choice.factors);
                study.designs[index_].useTicked = choice.useTicked;
            });
    }

    FieldName nameOf(const Parameter& parameter) const {
        return {toQt(parameter.label), toQt(parameter.help), place_ + "." + parameter.key};
    }

    QWidget* fieldFor(const Parameter& parameter) {
        if (parameter.kind == ParameterKind::Choice) {
            QStringList labels;
            for (const Choice& choice : parameter.choices) {
                labels.append(toQt(choice.label));
            }
            return choiceField(
                nameOf(parameter), labels,
                [this, &parameter](const Study& study) {
                    const auto key = std::get<std::string>(parametersOf(study.designs[index_]).at(parameter.key));
                    return static_cast<int>(&entryOf(parameter.choices, key) - parameter.choices.data());
                },
                [this, &parameter](Study& study, int chosen) {
                    setParameter(study.designs[index_], parameter.key,
                                 parameter.choices[static_cast<size_t>(chosen)].key);
                });
        }
        TextField* field = textField(
            nameOf(parameter),
            [this, &parameter](const Study& study) { return parameterText(study.designs[index_], parameter); },
            [this, &parameter](Study& study, const QString& text) {
                if (parameter.defaultsToFactorCount && text.trimmed().isEmpty()) {
                    study.designs[index_].parameters.erase(parameter.key);
                } else {
                    setParameter(study.designs[index_], parameter.key, readParameter(text, parameter));
                }
            });
        field->setPlaceholderText(parameter.isWeights() ? Text::tr("equal")
                                                        : (parameter.defaultsToFactorCount ? Text::tr("auto") : ""));
        if (parameter.prominent) {
            field->setFixedWidth(fontMetrics().horizontalAdvance(parameter.isList() ? "00, 00, 00, 00" : "0.00000"));
        }
        return field;
    }

    QSlider* sliderFor(const Parameter& parameter) {
        auto* slider = new Slider;
        FieldName name = nameOf(parameter);
        name.place += ".slider";
        nameWidget(slider, name);
        slider->setPageStep(5);
        onRefresh([this, slider, &parameter](const Study& study) {
            double lowest = parameter.lowest;
            for (const Scenario& scenario : study.scenarios) {
                lowest = parameter.lowestAt ? std::max(lowest, parameter.lowestAt(ratioOf(study, scenario))) : lowest;
            }
            const auto steps = [](double value) { return sliderSteps * std::clamp(value, 0.0, 1.0); };
            const QSignalBlocker quiet(slider);
            slider->setRange(static_cast<int>(std::ceil(steps(lowest) - 1e-9)), qRound(steps(parameter.highest)));
            slider->setValue(qRound(steps(std::get<double>(parametersOf(study.designs[index_]).at(parameter.key)))));
        });
        connect(slider, &QSlider::valueChanged, this, [this, slider, &parameter](int steps) {
            document().editInGesture(slider, toQt(parameter.label), [&](Study& study) {
                setParameter(study.designs[index_], parameter.key, steps / static_cast<double>(sliderSteps));
            });
        });
        connect(slider, &QSlider::sliderReleased, &document(), &StudyDocument::endGesture);
        return slider;
    }

    size_t index_;
    std::string place_;
    const Method& method_;
};

} // namespace

Form* makeDesignForm(StudyDocument& document, size_t index) {
    return new DesignForm(document, index);
}

} // namespace evenhand
