#include "core/io/files.h"
#include "core/study/centres.h"
#include "core/study/edits.h"
#include "core/study/examples.h"
#include "core/study/scenario_grid.h"
#include "ui/editor/data_dialog.h"
#include "ui/editor/forms.h"
#include "ui/editor/typed_numbers.h"
#include "ui/flow_layout.h"
#include "ui/text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QToolButton>

#include <algorithm>

namespace evenhand {
namespace {

QString populationName(const Population& population) {
    if (const auto* file = std::get_if<FilePopulation>(&population)) {
        return toQt(file->name.empty() ? fileNameOf(file->file) : file->name);
    }
    const auto& model = std::get<ModelPopulation>(population);
    return !model.name.empty() ? toQt(model.name) : (model.factors.empty() ? "No factors" : "Model (synthetic)");
}

/// The examples that bring a population of their own.
std::vector<Study> builtInPatients() {
    std::vector<Study> studies;
    for (const std::string& name : exampleNames()) {
        Study example = loadExample(name);
        const auto same = [&](const Study& other) {
            return populationName(other.population) == populationName(example.population);
        };
        if (std::ranges::none_of(studies, same)) {
            studies.push_back(std::move(example));
        }
    }
    return studies;
}

class FactorTicks : public Form {
public:
    explicit FactorTicks(StudyDocument& document) : Form(document) {
        auto* flow = new FlowLayout(this);
        for (const std::string& factor : factorNames(document.study().population)) {
            flow->addWidget(checkField(
                {toQt(factor), "Designs and analyses that follow the ticked factors use this one.", "tick:" + factor},
                [factor](const Study& study) { return contains(study.tickedFactors, factor); },
                [factor](Study& study, bool ticked) {
                    Names factors = study.tickedFactors;
                    std::erase(factors, factor);
                    factors.insert(factors.end(), ticked ? 1 : 0, factor);
                    tickFactors(study, factors);
                }));
        }
        if (flow->count() == 0) {
            flow->addWidget(plainLabel("These patients have none."));
        }
    }
};

class TrialForm : public Form {
public:
    explicit TrialForm(StudyDocument& document) : Form(document), layout_(new FieldGrid(this)) {
        addPatients();
        addFactors();
        addCentres();
        addSampleSizes();
        addEffectAndRatio();
    }

private:
    void addPatients() {
        QComboBox* box = compactComboBox(14);
        nameWidget(box, {"Patients", "Who enters the simulated trials.", "population"});
        auto* columns = new QToolButton;
        columns->setText("Columns…");
        nameWidget(columns, {"Columns", "Say what the columns of the data file mean.", "population.columns"});
        auto* row = new QHBoxLayout;
        row->addWidget(box, 1);
        row->addWidget(columns);
        layout_->addRow("Patients", row);
        QLabel* notes = hintLabel();
        notes->setObjectName("population.notes");
        notes->hide();
        layout_->addRow(notes);
        layout_->addRow(new ProblemLabel({"", "population"}));

        onRefresh([this, box, columns](const Study& study) {
            QStringList names;
            for (const Study& example : builtIn_) {
                names.append(populationName(example.population));
            }
            const auto current = std::ranges::find(builtIn_, study.population, &Study::population) - builtIn_.begin();
            if (current == std::ssize(builtIn_)) {
                const QString name = populationName(study.population);
                names.append(names.contains(name) ? name + ", changed" : name);
            }
            box->clear();
            box->addItems(names << "Load your own CSV file…");
            box->setCurrentIndex(static_cast<int>(current));
            columns->setVisible(std::holds_alternative<FilePopulation>(study.population));
        });
        connect(box, &QComboBox::activated, this, [this, box](int index) {
            if (index < std::ssize(builtIn_)) {
                const Study& example = builtIn_[static_cast<size_t>(index)];
                document().edit("Patients",
                                [&](Study& study) { changePatients(study, example.population, example.outcome); });
            } else if (index == box->count() - 1) {
                refresh();
                choosePatientFile(window(), document());
            }
        });
        connect(columns, &QToolButton::clicked, this, [this] { editPatientColumns(window(), document()); });
    }

    void addFactors() {
        auto* ticks = new FormList(
            document(),
            [](const Study& study) { return Names{toQt(factorNames(study.population)).join('\n').toStdString()}; },
            [this](size_t) { return new FactorTicks(document()); });
        onRefresh([ticks](const Study&) { ticks->refresh(); });
        layout_->addRow("Factors", ticks);
        QLabel* unused = hintLabel("Each design here has factors of its own, so the ticks change none of them.");
        layout_->addRow(unused);
        showRowIf(layout_, unused, [](const Study& study) {
            return !factorNames(study.population).empty() && std::ranges::none_of(study.designs, &Design::useTicked) &&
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
            {"Centres", "The number of recruiting centres. They become a factor that you can tick.", "centres"},
            [stated](const Study& study) {
                return stated(study).count > 0 ? QString::number(stated(study).count) : QString();
            },
            [stated](Study& study, const QString& text) {
                setCentres(study, {text.trimmed().isEmpty() ? 0 : readWholeNumber(text), stated(study).unevenness});
            });
        count->setPlaceholderText("one");
        TextField* unevenness = textField(
            {"Largest centre",
             "How uneven the centres are: the largest one's size over the smallest's. 1 makes them equal.",
             "centres.unevenness"},
            [stated](const Study& study) { return QString::number(stated(study).unevenness, 'g', 4); },
            [stated](Study& study, const QString& text) {
                setCentres(study, {stated(study).count, readNumber(text)});
            });
        onRefresh([stated, unevenness](const Study& study) { unevenness->setEnabled(stated(study).count > 1); });
        auto* modelled = new QWidget;
        auto* row = new QHBoxLayout(modelled);
        row->setContentsMargins({});
        row->addWidget(count);
        row->addWidget(plainLabel("largest"));
        row->addWidget(unevenness);
        row->addWidget(plainLabel("× smallest"));
        layout_->addRow("Centres", modelled);
        showRowIf(layout_, modelled,
                  [](const Study& study) { return std::holds_alternative<ModelPopulation>(study.population); });
        layout_->addRow(new ProblemLabel({"centres"}));

        QComboBox* column = choiceField(
            {"Centre", "The factor that says where each patient was recruited.", "centre"},
            [](const Study& study) { return QStringList{"(none)"} + toQt(factorNames(study.population)); },
            [](const Study& study) {
                return centreOf(study.population) ? static_cast<int>(*centreOf(study.population)) + 1 : 0;
            },
            [](Study& study, int chosen) {
                int position = 0;
                for (FileFactor& factor : std::get<FilePopulation>(study.population).factors) {
                    factor.centre = ++position == chosen;
                }
            });
        layout_->addRow("Centre", column);
        showRowIf(layout_, column,
                  [](const Study& study) { return std::holds_alternative<FilePopulation>(study.population); });
    }

    void addSampleSizes() {
        layout_->addRow(
            "Sample sizes",
            textField(
                {"Sample sizes", "Patients in the whole trial. List several, such as 100, 200, 500.", "scenarios[*].n"},
                [](const Study& study) {
                    const std::vector<int> sizes = gridOf(study).sizes;
                    return numbersText({sizes.begin(), sizes.end()});
                },
                [](Study& study, const QString& text) {
                    const std::vector<int> sizes = readWholeNumbers(text);
                    if (sizes.empty()) {
                        throw InputError("", "Type one or more sample sizes, such as 100, 200.");
                    }
                    setSampleSizes(study, sizes);
                }));
        layout_->addRow(new ProblemLabel({"scenarios[*].n"}));
    }

    static QString effectsText(const Study& study) {
        QStringList parts;
        for (const Numbers& effect : gridOf(study).effects) {
            parts.append(numbersText(effect).replace(", ", "/"));
        }
        return parts.join(", ");
    }

    static void setEffects(Study& study, const QString& text) {
        ScenarioGrid grid = gridOf(study);
        grid.effects.clear();
        for (const double effect : readNumbers(text)) {
            grid.effects.push_back({effect});
        }
        if (grid.effects.empty()) {
            throw InputError("", "Type a hazard ratio, such as 0.7. Below 1 is a benefit, and 1 is no effect.");
        }
        setGrid(study, grid);
    }

    void addEffectAndRatio() {
        TextField* effect = textField({"Hazard ratio",
                                       "Experimental against control: below 1 is a benefit. Add 1 to see the type I "
                                       "error, as in 0.6, 1.",
                                       "scenarios[*].effect"},
                                      effectsText, setEffects);
        TextField* ratio = textField(
            {"Ratio", "Control first: 1:2 gives the experimental arm two patients in three. 1:1:1 makes three arms.",
             "scenarios[*].ratio"},
            [](const Study& study) {
                QStringList parts;
                for (const Ratio& one : gridOf(study).ratios) {
                    parts.append(toQt(ratioText(one)));
                }
                return parts.join(", ");
            },
            [](Study& study, const QString& text) { setRatios(study, readRatios(text)); });
        auto* row = new QHBoxLayout;
        row->setSpacing(6);
        row->addWidget(effect, 3);
        row->addWidget(plainLabel("Ratio"));
        row->addWidget(ratio, 2);
        layout_->addRow("Hazard ratio", row);
        onRefresh([effect](const Study& study) { effect->setEnabled(study.outcome.has_value()); });

        QCheckBox* paired = checkField(
            {"One hazard ratio per sample size", "Pair them in order, instead of running every combination.", "paired"},
            [](const Study& study) { return gridOf(study).effectPerSize; },
            [](Study& study, bool perSize) {
                ScenarioGrid grid = gridOf(study);
                grid.effectPerSize = perSize;
                setGrid(study, grid);
            });
        layout_->addRow("", paired);
        showRowIf(layout_, paired, [](const Study& study) {
            const ScenarioGrid grid = gridOf(study);
            return grid.sizes.size() > 1 && grid.effects.size() == grid.sizes.size();
        });
        layout_->addRow(new ProblemLabel({"scenarios"}));
    }

    FieldGrid* layout_;
    std::vector<Study> builtIn_ = builtInPatients();
};

} // namespace

Form* makeTrialForm(StudyDocument& document) {
    return new TrialForm(document);
}

} // namespace evenhand
