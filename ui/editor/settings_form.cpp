#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/study_file/key_access.h"
#include "core/tables/cell_text.h"
#include "ui/editor/forms.h"
#include "ui/editor/key_fields.h"
#include "ui/widgets/flow_layout.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/measure_words.h"

#include <QCheckBox>
#include <QComboBox>
#include <QHBoxLayout>
#include <QToolButton>

namespace evenhand {
namespace {

/// An edit of the sets starts from the defaults if the study has none of its own.
std::vector<Names>& ownBalanceSets(Study& study) {
    study.balance = balanceSets(study);
    return *study.balance;
}

/// Returns 100 if the measure of the error target is a percentage, and 1 otherwise.
double scaleOfTarget(const Study& study) {
    return !study.errorTarget || study.errorTarget->measure.empty() ||
                   measureRef(study.errorTarget->measure).measure->percent
               ? 100
               : 1;
}

class BalanceSetForm : public Form {
public:
    BalanceSetForm(StudyDocument& document, size_t index) : Form(document) {
        const std::string place = placeOf("balance", index);
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(
            factorField(
                {Text::tr("Factor set"),
                 Text::tr("Imbalance is reported within each combination of these factors' levels."), place},
                false, [index](const Study& study) { return FactorChoice{balanceSets(study)[index]}; },
                [index](Study& study, const FactorChoice& choice) { ownBalanceSets(study)[index] = choice.factors; }),
            1);
        row->addWidget(removeButton({Text::tr("Remove Factor Set"), {}, place + ".remove"}, [index](Study& study) {
            std::vector<Names>& sets = ownBalanceSets(study);
            sets.erase(sets.begin() + static_cast<std::ptrdiff_t>(index));
        }));
    }
};

class SettingsForm : public Form {
public:
    explicit SettingsForm(StudyDocument& document) : Form(document), layout_(new FieldGrid(this)) {
        addRun();
        addSampling();
        addKey("population.correlation");
        addKey("population.pool");
        addKey("bias_against");
        addBalance();
        addLooksAndHiddenCovariates();
    }

private:
    TextField* addText(const FieldName& name, Read<QString> read, Write<QString> write) {
        TextField* field = textField(name, std::move(read), std::move(write));
        layout_->addRow(name.label, field);
        layout_->addRow(new ProblemLabel({name.place}));
        return field;
    }

    void addKey(const std::string& place, const Read<bool>& isWanted = {}) { addKeyRow(layout_, place, isWanted); }

    void addWideKey(const std::string& place) {
        layout_->addRow(keyField(place));
        layout_->addRow(new ProblemLabel({place}));
    }

    void addRun() {
        addKey("title");
        addKey("description");
        layout_->addRow(Text::tr("Ratios"), adopt(makeRatiosField(document())));
        layout_->addRow(new ProblemLabel({"scenarios[*].ratio"}));
        addKey("trials");
        addWideKey("fixed_trials");
        addWideKey("null_twins");
        addText(
            {Text::tr("Until error below"),
             Text::tr(
                 "Goes on adding trials until the Monte Carlo standard error of every percentage is below this many "
                 "points."),
             "until"},
            [](const Study& study) {
                return study.errorTarget ? numberText(toDigits(scaleOfTarget(study) * study.errorTarget->mcSe, 12))
                                         : QString();
            },
            [](Study& study, QString text) {
                study.errorTarget = text.trimmed().isEmpty()
                                        ? std::nullopt
                                        : std::optional(ErrorTarget{readNumber(text.remove('%')) / scaleOfTarget(study),
                                                                    study.errorTarget.value_or(ErrorTarget()).measure});
            })
            ->setPlaceholderText(Text::tr("such as 0.5 (% points)"));
        addKey("seed");
    }

    void addSampling() {
        const FieldName name = fieldNameOf("population.sampling");
        QComboBox* sampling = choiceField(
            name, choiceLabelsOf(name.place),
            [](const Study& study) {
                const auto* file = std::get_if<FilePopulation>(&study.population);
                return file ? static_cast<int>(file->sampling) : 0;
            },
            [](Study& study, int chosen) { return changeSampling(study, static_cast<Sampling>(chosen)); });
        layout_->addRow(name.label, sampling);
        showRowIf(layout_, sampling, [](const Study& study) {
            return std::holds_alternative<FilePopulation>(study.population) && !study.clusters;
        });
    }

    void addBalance() {
        auto* sets = new FormList(
            document(), [](const Study& study) { return Names(balanceSets(study).size()); },
            [this](size_t index) { return new BalanceSetForm(document(), index); });
        adopt(sets);
        layout_->addRow(Text::tr("Balance within"), sets);
        layout_->addRow("", actionButton({Text::tr("Add a factor set"),
                                          Text::tr("Report imbalance within another set of factors."), "balance.add"},
                                         [](Study& study) { ownBalanceSets(study).emplace_back(); }));
        layout_->addRow(new ProblemLabel({"balance"}));
    }

    void addLooksAndHiddenCovariates() {
        addText(
            fieldNameOf("looks"),
            [](const Study& study) {
                Names names;
                std::ranges::transform(study.looks, std::back_inserter(names), lookName);
                return toQt(names).join(", ");
            },
            [](Study& study, const QString& text) { study.looks = readLooks(text); })
            ->setPlaceholderText(declarationAt("looks").placeholder);
        const FieldName name = fieldNameOf("hidden_covariates.streams");
        auto* streams = new QWidget;
        auto* flow = new FlowLayout(streams);
        for (qsizetype i = 0; i < streamLabels().size(); ++i) {
            const auto stream = static_cast<Stream>(i);
            flow->addWidget(checkField(
                {streamLabels()[i], name.help, placeOf(name.place, static_cast<size_t>(i))},
                [stream](const Study& study) { return std::ranges::count(study.hiddenCovariates.streams, stream) > 0; },
                [stream](Study& study, bool wanted) {
                    std::vector<Stream>& chosen = study.hiddenCovariates.streams;
                    std::erase(chosen, stream);
                    if (wanted) {
                        chosen.push_back(stream);
                    }
                    std::ranges::sort(chosen);
                }));
        }
        layout_->addRow(name.label, streams);
        addKey("hidden_covariates.gap", [](const Study& study) { return !study.hiddenCovariates.streams.empty(); });
    }

    FieldGrid* layout_;
};

} // namespace

Form* makeSettingsForm(StudyDocument& document) {
    return new SettingsForm(document);
}

} // namespace evenhand
