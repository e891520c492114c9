#include "core/allocation/catalogue.h"
#include "core/base/translation.h"
#include "core/simulation/reduced_study.h"
#include "core/tables/cell_text.h"
#include "core/tasks/search/finder.h"
#include "core/tasks/search/settings.h"
#include "core/tasks/search/sweep.h"
#include "ui/editor/forms.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"

#include <QAction>
#include <QCheckBox>
#include <QComboBox>
#include <QMenu>
#include <QToolButton>

namespace evenhand {
namespace {

/// Returns the outline of this one scenario, or nothing if the study is invalid.
std::optional<Outline> outlineFor(const Study& study, const std::string& scenario) {
    try {
        return outlineOf(onlyScenario(study, scenario, ""));
    } catch (const InputError&) {
        return std::nullopt;
    }
}

/// A part of the study that has a usual value until it is first edited.
template <typename Part>
struct OptionalSection {
    std::optional<Part> Study::*member;
    Part (*usual)(const Study&);

    Part of(const Study& study) const {
        return study.*member ? *(study.*member) : (outlineFor(study, "") ? usual(study) : Part());
    }
    Part& in(Study& study) const { return *(study.*member = of(study)); }
    std::optional<Outline> outline(const Study& study) const { return outlineFor(study, of(study).scenario); }
};

constexpr OptionalSection<Sweep> sweepPart{&Study::sweep, sweepOf};
constexpr OptionalSection<PowerGoal> goalPart{&Study::powerGoal, [](const Study&) { return PowerGoal(); }};
constexpr OptionalSection<DesignSearch> searchPart{&Study::designSearch, siteDesignSearchOf};

class DecisionForm : public Form {
public:
    using Form::Form;

protected:
    template <typename Part>
    void addScenario(FieldGrid& grid, OptionalSection<Part> part, const std::string& place) {
        grid.addRow(
            Text::tr("Scenario"),
            choiceField(
                {Text::tr("Scenario"), Text::tr("Gives whatever is not varied."), place + ".scenario"},
                [](const Study& study) { return toQt(namesOf(study.scenarios)); },
                [part](const Study& study) {
                    const auto outline = part.outline(study);
                    return outline ? static_cast<int>(
                                         toQt(namesOf(study.scenarios)).indexOf(toQt(outline->study.scenarios[0].name)))
                                   : -1;
                },
                [part](Study& study, int chosen) {
                    part.in(study).scenario = study.scenarios[static_cast<size_t>(chosen)].name;
                }));
    }

    /// Adds a check box that keeps the search in the study. If it is cleared, runs and reports omit the search.
    template <typename Part>
    void addReset(FieldGrid& grid, OptionalSection<Part> part, const std::string& place) {
        grid.addRow(new ProblemLabel({place}));
        grid.addRow(checkField(
            {Text::tr("Keep in the study and its report"),
             Text::tr("It is then also run by the command line. Any edit here keeps it."), place + ".kept"},
            [part](const Study& study) { return (study.*part.member).has_value(); },
            [part](Study& study, bool kept) {
                study.*part.member = kept ? std::optional(part.of(study)) : std::nullopt;
            }));
    }

    QComboBox* measureField(const std::string& place, const Read<std::optional<Outline>>& readOutline,
                            const Read<MeasureName>& read,
                            const std::function<void(Study&, const Outline&, const MeasureRef&)>& write) {
        QComboBox* box = compactComboBox(12);
        nameWidget(box, {Text::tr("Measure"), {}, place});
        onRefresh([=](const Study& study) {
            box->clear();
            const std::optional<Outline> outline = readOutline(study);
            for (const MeasureRef& measure : outline ? outline->measures : std::vector<MeasureRef>()) {
                box->addItem(measureLabel(*outline, 0, measure));
                box->setItemData(box->count() - 1, plainToolTip(toQt(measure.measure->help)), Qt::ToolTipRole);
            }
            const std::optional<MeasureRef> current = outline ? outline->findMeasure(read(study)) : std::nullopt;
            box->setCurrentIndex(
                current ? static_cast<int>(std::ranges::find(outline->measures, *current) - outline->measures.begin())
                        : -1);
            box->setToolTip(current ? plainToolTip(box->currentText() + "\n" + toQt(current->measure->help)) : "");
        });
        connect(box, &QComboBox::activated, this, [=, this](int chosen) {
            const Outline outline = *readOutline(document().study());
            document().edit(Text::tr("Measure"), [&](Study& study) {
                write(study, outline, outline.measures[static_cast<size_t>(chosen)]);
            });
        });
        return box;
    }
};

std::vector<Setting> sweepableIn(const Study& study) {
    const std::optional<Outline> outline = sweepPart.outline(study);
    return outline ? settingsOf(outline->study, outline->study.scenarios[0]) : std::vector<Setting>();
}

class SweepForm : public DecisionForm {
public:
    explicit SweepForm(StudyDocument& document) : DecisionForm(document) {
        auto* grid = new FieldGrid(this);
        addAxis(*grid, 0);
        addAxis(*grid, 1);
        grid->addRow(Text::tr("Measure"),
                     measureField(
                         "sweep.measure", [](const Study& study) { return sweepPart.outline(study); },
                         [](const Study& study) { return sweepPart.of(study).measure; },
                         [](Study& study, const Outline& outline, const MeasureRef& measure) {
                             sweepPart.in(study).measure = outline.nameOf(measure);
                         }));
        addScenario(*grid, sweepPart, "sweep");
        addReset(*grid, sweepPart, "sweep");
    }

private:
    void addAxis(FieldGrid& grid, size_t axis) {
        const std::string place = placeOf("sweep.settings", axis);
        const int offset = axis > 0 ? 1 : 0;
        const auto axisOf = [axis](const Study& study) {
            const Sweep sweep = sweepPart.of(study);
            return axis < sweep.axes.size() ? sweep.axes[axis] : SweepAxis();
        };
        const QString label = axis > 0 ? Text::tr("And") : Text::tr("Vary");
        grid.addRow(
            label,
            choiceField(
                {label,
                 Text::tr(
                     "A design's parameter changes in every design that has it. A second setting gives a heat map."),
                 place + ".setting"},
                [offset](const Study& study) {
                    QStringList labels(offset, Text::tr("(nothing else)"));
                    std::ranges::transform(sweepableIn(study), std::back_inserter(labels),
                                           [](const Setting& setting) { return toQt(setting.label); });
                    return labels;
                },
                [=](const Study& study) {
                    return static_cast<int>(toQt(keysOf(sweepableIn(study))).indexOf(toQt(axisOf(study).setting))) +
                           offset;
                },
                [=](Study& study, int chosen) {
                    const std::vector<Setting> settings = sweepableIn(study);
                    std::vector<SweepAxis>& axes = sweepPart.in(study).axes;
                    axes.resize(chosen < offset ? 1 : std::max(axes.size(), axis + 1));
                    if (chosen >= offset) {
                        const Setting& setting = settings[static_cast<size_t>(chosen - offset)];
                        axes[axis] = {setting.key, setting.usualValues, setting.usualRatios};
                    }
                }));
        TextField* values = textField(
            {Text::tr("Values"), Text::tr("A list, such as 2, 4, 6 or 1:1, 1:2. Or a range, such as 0.5 to 1 by 0.1."),
             place + ".values"},
            [axisOf](const Study& study) {
                QStringList parts;
                std::ranges::transform(axisOf(study).values, std::back_inserter(parts), numberOrFractionText);
                for (const Ratio& ratio : axisOf(study).ratios) {
                    parts.append(toQt(ratioText(ratio)));
                }
                return parts.join(", ");
            },
            [axis](Study& study, const QString& text) {
                SweepAxis& edited = sweepPart.in(study).axes.at(axis);
                if (edited.isOfRatios()) {
                    edited.ratios = readRatios(text);
                } else {
                    edited.values = readNumbersOrRange(text);
                }
            });
        grid.addRow(Text::tr("over"), values);
        showRowIf(&grid, values, [axisOf](const Study& study) { return !axisOf(study).setting.empty(); });
    }
};

class PowerGoalForm : public DecisionForm {
public:
    explicit PowerGoalForm(StudyDocument& document) : DecisionForm(document) {
        auto* grid = new FieldGrid(this);
        grid->addRow(
            Text::tr("Power (%)"),
            textField(
                {Text::tr("Power"), Text::tr("The power that the trial should have."), "sample_size.power"},
                [](const Study& study) { return numberText(toDigits(100 * goalPart.of(study).power, 12)); },
                [](Study& study, QString text) { goalPart.in(study).power = readNumber(text.remove('%')) / 100; }));
        QComboBox* unit = choiceField(
            {Text::tr("Find the number of"), Text::tr("For the events, the number of patients stays as it is."),
             "sample_size.vary"},
            {Text::tr("Patients"), Text::tr("Events")},
            [](const Study& study) { return static_cast<int>(goalPart.of(study).varied); },
            [](Study& study, int chosen) { goalPart.in(study).varied = static_cast<SizeUnit>(chosen); });
        grid->addRow(Text::tr("Number of"), unit);
        showRowIf(grid, unit, [](const Study& study) {
            return timingIn(study.outcome) || goalPart.of(study).varied == SizeUnit::Events;
        });
        addScenario(*grid, goalPart, "sample_size");
        addReset(*grid, goalPart, "sample_size");
    }
};

class CriterionForm : public DecisionForm {
public:
    CriterionForm(StudyDocument& document, size_t index) : DecisionForm(document) {
        const std::string place = placeOf("find.criteria", index);
        const auto of = [index](const Study& study) { return searchPart.of(study).criteria[index]; };
        const auto in = [index](Study& study) -> Criterion& { return searchPart.in(study).criteria[index]; };
        const auto scale = [of](const Study& study) {
            return measureRef(of(study).measure.key).measure->percent ? 100.0 : 1.0;
        };
        auto* grid = new QGridLayout(this);
        grid->setContentsMargins(0, 2, 0, 2);
        grid->setSpacing(2);
        grid->addWidget(measureField(
                            place + ".measure", [](const Study& study) { return searchPart.outline(study); },
                            [of](const Study& study) { return of(study).measure; },
                            [in](Study& study, const Outline& outline, const MeasureRef& measure) {
                                in(study) = {outline.nameOf(measure), std::nullopt, false, in(study).weight};
                            }),
                        0, 0, 1, 4);
        grid->addWidget(removeButton({Text::tr("Remove Criterion"), {}, place + ".remove"},
                                     [index](Study& study) {
                                         std::vector<Criterion>& criteria = searchPart.in(study).criteria;
                                         criteria.erase(criteria.begin() + static_cast<std::ptrdiff_t>(index));
                                     }),
                        0, 4);
        const auto isAtLeast = [of](const Study& study) {
            const std::optional<Outline> outline = searchPart.outline(study);
            const std::optional<MeasureRef> measure = outline ? outline->findMeasure(of(study).measure) : std::nullopt;
            return of(study).limit || !measure ? of(study).isAtLeast : outline->betterOf(0, *measure) == Better::Higher;
        };
        QComboBox* side = choiceField(
            {Text::tr("Kind of limit"), {}, place + ".side"}, {Text::tr("at most"), Text::tr("at least")},
            [isAtLeast](const Study& study) { return isAtLeast(study) ? 1 : 0; },
            [in](Study& study, int chosen) { in(study).isAtLeast = chosen == 1; });
        side->setMinimumContentsLength(6);
        onRefresh([side, of](const Study& study) { side->setEnabled(of(study).limit.has_value()); });
        TextField* limit = textField(
            {Text::tr("Limit"),
             Text::tr(
                 "On the measure's mean over trials. Leave it empty to count the measure only towards the ranking."),
             place + ".limit"},
            [=](const Study& study) {
                return of(study).limit ? numberText(toDigits(scale(study) * *of(study).limit, 12)) : QString();
            },
            [=](Study& study, QString text) {
                const bool wanted = !text.trimmed().isEmpty();
                const Criterion changed{of(study).measure,
                                        wanted ? std::optional(readNumber(text.remove('%')) / scale(study))
                                               : std::nullopt,
                                        wanted && isAtLeast(study), of(study).weight};
                in(study) = changed;
            });
        limit->setPlaceholderText(Text::tr("no limit"));
        grid->addWidget(side, 1, 0);
        grid->addWidget(limit, 1, 1);
        grid->addWidget(plainLabel(Text::tr(" weight")), 1, 2);
        grid->addWidget(textField(
                            {Text::tr("Weight"), Text::tr("How much it counts in the ranking, relative to the others."),
                             place + ".weight"},
                            [of](const Study& study) { return numberText(of(study).weight); },
                            [in](Study& study, const QString& text) { in(study).weight = readNumber(text); }),
                        1, 3);
        grid->addWidget(new ProblemLabel({place}), 2, 0, 1, 5);
    }
};

class FinderForm : public DecisionForm {
public:
    explicit FinderForm(StudyDocument& document) : DecisionForm(document) {
        auto* grid = new FieldGrid(this);
        grid->addRow(adopt(new FormList(
            document, [](const Study& study) { return Names(searchPart.of(study).criteria.size()); },
            [&document](size_t index) { return new CriterionForm(document, index); })));
        auto* methodsButton = new QToolButton;
        nameWidget(methodsButton,
                   {Text::tr("Methods"),
                    Text::tr("The methods to search. Each is tried on sets of the ticked factors."), "find.methods"});
        methodsButton->setPopupMode(QToolButton::InstantPopup);
        methodsButton->setMenu(new QMenu(methodsButton));
        connect(methodsButton->menu(), &QMenu::aboutToShow, this,
                [this, methodsButton] { fillMethods(*methodsButton->menu()); });
        onRefresh([methodsButton](const Study& study) {
            const size_t count = searchPart.of(study).methods.size();
            methodsButton->setText((count == 0 ? Text::tr("All methods") : toQt(counted(count, "method"))) + "  ");
        });
        auto* row = new QWidget;
        auto* buttons = new FlowLayout(row);
        buttons->addWidget(actionButton({Text::tr("Add a criterion"), {}, "find.add"}, [](Study& study) {
            searchPart.in(study).criteria.push_back({{measure_keys::imbalance}});
        }));
        buttons->addWidget(methodsButton);
        grid->addRow(row);
        grid->addRow(checkField(
            {Text::tr("Only designs with all ticked factors"),
             Text::tr("Otherwise each method is also tried on fewer factors."), "find.use_all_factors"},
            [](const Study& study) { return searchPart.of(study).usesAllFactors; },
            [](Study& study, bool isWanted) { searchPart.in(study).usesAllFactors = isWanted; }));
        addScenario(*grid, searchPart, "find");
        addReset(*grid, searchPart, "find");
    }

private:
    void fillMethods(QMenu& menu) {
        menu.clear();
        const auto choosing = [](const Names& result) {
            return [result](Study& study) { searchPart.in(study).methods = result; };
        };
        const auto add = [&](const QString& text, const Names& result) {
            menu.addAction(text, this,
                           [this, change = choosing(result)] { document().edit(Text::tr("Methods"), change); });
        };
        const Names chosen = searchPart.of(document().study()).methods;
        const Names allowed = chosen.empty() ? keysOf(methods()) : chosen;
        Names listable;
        for (const Method& method : methods()) {
            if (method.factorUse != FactorUse::Margins) {
                listable.push_back(method.key);
            }
        }
        add(Text::tr("All methods"), {});
        add(Text::tr("Those that can be listed in advance"), listable);
        menu.addSeparator();
        for (const Method& method : methods()) {
            Names toggled;
            std::ranges::copy_if(keysOf(methods()), std::back_inserter(toggled),
                                 [&](const std::string& key) { return contains(allowed, key) != (key == method.key); });
            QAction* action = menu.addAction(toQt(method.name), this, [this, &method, change = choosing(toggled)] {
                document().toggle("find.methods:" + toQt(method.key), Text::tr("Methods"), change);
            });
            action->setCheckable(true);
            action->setChecked(contains(allowed, method.key));
        }
    }
};

} // namespace

std::vector<Form*> makeDecisionForms(StudyDocument& document) {
    return {new PowerGoalForm(document), new FinderForm(document), new SweepForm(document)};
}

} // namespace evenhand
