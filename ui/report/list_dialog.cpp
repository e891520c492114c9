#include "core/allocation/catalogue.h"
#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/tasks/lists/list_codes.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/lists/seed_file.h"
#include "core/tasks/lists/unit_draw.h"
#include "ui/editor/study_document.h"
#include "ui/report/draw_dialog.h"
#include "ui/report/handover_dialogs.h"
#include "ui/report/list_layout_form.h"
#include "ui/report/trial_choice.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/fields.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <QAbstractItemView>
#include <QComboBox>
#include <QHBoxLayout>
#include <QHeaderView>
#include <QPushButton>
#include <QTableWidget>
#include <QTableWidgetItem>
#include <QVBoxLayout>

#include <QLineEdit>
#include <fmt/format.h>

namespace evenhand {
namespace {

class ListForm : public QWidget {
public:
    ListForm(const Study& study, const OfferedTrial& offered)
        : study_(study), patients_(offered.patients), choice_(new TrialChoice(study, offered)) {
        nameWidget(length_,
                   {Text::tr("Assignments per stratum"),
                    Text::tr("Rounded up to whole blocks. The trial's size is always enough."), "per_stratum"});
        length_->setText(study.list.perStratum ? QString::number(*study.list.perStratum) : "");
        nameWidget(seed_,
                   {Text::tr("Seed"),
                    Text::tr("Give one only to make an earlier list again. It is never saved in the study."), "seed"});
        nameWidget(format_, {Text::tr("Format"), {}, "format"});
        format_->addItems({Text::tr("CSV, with names"), Text::tr("REDCap allocation table, with raw codes")});
        addExtendRow();
        choice_->grid().addRow(Text::tr("Per stratum"), length_);
        choice_->grid().addRow(Text::tr("Seed"), seed_);
        choice_->grid().addRow(Text::tr("Format"), format_);
        describe(codes_, Text::tr("REDCap's codes"));
        codes_->setHorizontalHeaderLabels({Text::tr("For"), Text::tr("REDCap has")});
        codes_->verticalHeader()->hide();
        codes_->horizontalHeader()->setSectionResizeMode(QHeaderView::Stretch);
        codes_->setEditTriggers(QAbstractItemView::AllEditTriggers);
        codes_->setMinimumSize(QSize(34, 6) * fontMetrics().height());
        auto* column = new QVBoxLayout(this);
        column->setContentsMargins({});
        column->addWidget(choice_);
        column->addWidget(problem_);
        column->addWidget(vendorLayout_);
        column->addWidget(codes_, 1);
        column->addWidget(
            hintLabel(Text::tr("The seed and the parameters are written to a file beside the list. Evenhand is "
                               "not a validated system for running a trial's randomization.")));
        connect(choice_, &TrialChoice::changed, this, &ListForm::showDesign);
        connect(format_, &QComboBox::activated, this, &ListForm::showFormat);
        setEarlierList({});
    }

    ListRequest request() const {
        return {choice_->design(), choice_->scenario(), static_cast<ListFormat>(format_->currentIndex()),
                seed_->text().trimmed().isEmpty() ? std::nullopt : std::optional(readSeed(seed_->text())),
                earlierPath_};
    }

    /// Returns the list layout from the dialog. The edited codes are included only while their table is enabled.
    ListLayout listLayout() {
        for (int row = 0; row < codes_->rowCount(); ++row) {
            *targets_[static_cast<size_t>(row)] = codes_->item(row, 1)->text().trimmed().toStdString();
        }
        ListLayout chosen = study_.list;
        if (codes_->isEnabled()) {
            chosen.armCodes = layout_.armCodes;
            for (const auto& [factor, field] : layout_.fields) {
                chosen.fields[factor] = field;
                for (const auto& [level, code] : layout_.levelCodes[factor]) {
                    // A group ID that was only proposed must not look as if the user had given it.
                    if (field != redcapAccessGroupField || code != proposed_.levelCodes[factor][level]) {
                        chosen.levelCodes[factor][level] = code;
                    }
                }
            }
        }
        vendorLayout_->applyTo(chosen);
        chosen.perStratum = !length_->isEnabled() || length_->text().trimmed().isEmpty()
                                ? std::nullopt
                                : std::optional(readWholeNumber(length_->text()));
        return chosen;
    }

private:
    void addExtendRow() {
        nameWidget(extend_,
                   {Text::tr("Extend an earlier list"),
                    Text::tr("For a trial that has outgrown its list, or has a new site. Every earlier row stays."),
                    "extend"});
        extend_->setAutoDefault(false);
        auto* row = new QHBoxLayout;
        row->addWidget(earlierName_, 1);
        row->addWidget(extend_);
        choice_->grid().addRow(Text::tr("List"), row);
        connect(extend_, &QPushButton::clicked, this, [this] {
            if (!earlierPath_.empty()) {
                setEarlierList({});
                return;
            }
            chooseFileToOpen(window(), Text::tr("Extend an Earlier List"), Text::tr("CSV tables (*.csv)"),
                             [this](const QString& path) { setEarlierList(path.toStdString()); });
        });
    }

    /// An empty path starts a new list.
    void setEarlierList(const std::string& path) {
        earlier_ = path.empty() ? ListHistory() : readListHistory(path);
        earlierPath_ = path;
        const bool extends = !path.empty();
        earlierName_->setText(extends ? Text::tr("Extends %1").arg(toQt(fileNameOf(path))) : Text::tr("A new list"));
        extend_->setText(extends ? Text::tr("Start a New List") : Text::tr("Extend an Earlier List…"));
        seed_->setPlaceholderText(extends ? Text::tr("that of the earlier list")
                                          : Text::tr("a new one, from the operating system"));
        seed_->setEnabled(!extends);
        format_->setEnabled(!extends);
        length_->setPlaceholderText(Text::tr("the trial's size"));
        if (extends) {
            seed_->clear();
            chooseDesignLike(earlier_.steps.back().designs.front());
            format_->setCurrentIndex(static_cast<int>(earlier_.format));
            if (const std::optional<int> length = earlier_.steps.back().list.perStratum) {
                length_->setPlaceholderText(Text::tr("%1, as before").arg(*length));
            }
        }
        showDesign();
        showFormat();
    }

    void showFormat() {
        const bool isRedcap = format_->currentIndex() == static_cast<int>(ListFormat::Redcap);
        codes_->setEnabled(isRedcap);
        codes_->setVisible(isRedcap);
        vendorLayout_->showColumns(!isRedcap);
    }

    /// Selects a design with the same method, factors and parameters as `earlier`, unless one is selected already.
    /// Names are not compared, because the design may have been renamed.
    void chooseDesignLike(const Design& earlier) {
        const auto fits = [&earlier](const Design& design) {
            return design.method == earlier.method && sameMembers(allFactorsOf(design), allFactorsOf(earlier)) &&
                   parametersOf(design) == parametersOf(earlier);
        };
        const auto fitting = std::ranges::find_if(study_.designs, fits);
        if (fitting != study_.designs.end() && !fits(study_.designs[designNamed(study_, choice_->design(), "")])) {
            choice_->setDesign(fitting->name);
        }
    }

    void showDesign() {
        const Design& design = study_.designs[designNamed(study_, choice_->design(), "")];
        const std::optional<std::string> reason = drawsUnitsOfFile(study_, design) ? std::nullopt : whyNoList(design);
        problem_->setMessages(reason ? QStringList{toQt(*reason)} : QStringList());
        length_->setEnabled(!methodOf(design).needsN());
        proposed_ = listLayoutOf(study_, design, patients_, earlier_.steps);
        layout_ = proposed_;
        const std::optional<size_t> centre = centreOf(study_);
        const bool isBySite = centre && proposed_.fields.contains(factorNames(study_)[*centre]);
        vendorLayout_->setLayoutOfList(proposed_,
                                       methodOf(design).factorUse == FactorUse::None ? Names() : allFactorsOf(design),
                                       isBySite ? patients_.levelNames[*centre] : Names());
        targets_.clear();
        codes_->setRowCount(0);
        for (const std::string& arm : armNames(study_)) {
            addCode(Text::tr("Arm: %1").arg(toQt(arm)), layout_.armCodes[arm]);
        }
        for (auto& [factor, field] : layout_.fields) {
            addCode(Text::tr("Field name of %1").arg(toQt(factor)), field);
            for (const std::string& level : patients_.levelNames[factorSetOf({factor}, factorNames(study_))[0]]) {
                addCode(toQt(factor) + ": " + toQt(level), layout_.levelCodes[factor][level]);
            }
        }
    }

    void addCode(const QString& label, std::string& code) {
        const int row = codes_->rowCount();
        codes_->insertRow(row);
        codes_->setItem(row, 0, new QTableWidgetItem(label));
        codes_->item(row, 0)->setFlags(Qt::ItemIsEnabled);
        codes_->setItem(row, 1, new QTableWidgetItem(toQt(code)));
        targets_.push_back(&code);
    }

    Study study_;
    PopulationProfile patients_;
    ListLayout proposed_;
    ListLayout layout_;
    ListHistory earlier_;
    std::string earlierPath_;
    QLabel* earlierName_ = plainLabel();
    QPushButton* extend_ = new QPushButton;
    std::vector<std::string*> targets_; ///< Where in the layout each row's code goes.
    TrialChoice* choice_;
    QLineEdit* length_ = new QLineEdit;
    QLineEdit* seed_ = new QLineEdit;
    QComboBox* format_ = new QComboBox;
    QTableWidget* codes_ = new QTableWidget(0, 2);
    ListLayoutForm* vendorLayout_ = new ListLayoutForm;
    ProblemLabel* problem_ = new ProblemLabel({});
};

QString messageOn(const RandomizationList& list, const Names& sentencesOnFiles) {
    constexpr qsizetype longestLine = 400;
    QStringList paragraphs{Text::tr("Wrote %1 assignments.").arg(list.assignments)};
    paragraphs.append(toQt(sentencesOnFiles));
    for (const QString& line : toQt(list.codes)) {
        paragraphs.append(
            line.size() > longestLine ? line.left(longestLine) + Text::tr("… The seed file has all the codes.") : line);
    }
    paragraphs.append(toQt(list.notes));
    paragraphs.append(Text::tr("Keep these files from those who enrol patients."));
    return paragraphs.join("\n\n");
}

} // namespace

void openListDialog(const Handover& handover) {
    withOfferedTrial(
        handover, [handover, parent = handover.parent, &document = handover.document](const OfferedTrial& offered) {
            if (drawsUnitsOfFile(document.study(),
                                 document.study().designs[designNamed(document.study(), offered.design, "")])) {
                openDrawDialog(handover, offered);
                return;
            }
            auto* form = new ListForm(document.study(), offered);
            openForm(parent, Text::tr("Randomization List"), {form}, Text::tr("Save…"), [parent, form, &document] {
                Study study = document.study();
                study.list = form->listLayout();
                const RandomizationList list = makeList(study, form->request());
                document.edit(Text::tr("List Layout"), [&](Study& edited) {
                    edited.list = study.list;
                    edited.chosenDesign = form->request().design;
                });
                chooseFileToSave(parent, Text::tr("Save Randomization List"), Text::tr("CSV tables (*.csv)"),
                                 list.extends.empty() ? "randomization-list.csv" : "randomization-list-extended.csv",
                                 [parent, list](const QString& path) {
                                     confirmReplacing(parent, toQt(filesBeside(list, path.toStdString())), [=] {
                                         const Names sentences = writeList(list, path.toStdString(), true);
                                         showMessage(parent, Text::tr("List Written"), messageOn(list, sentences));
                                     });
                                 });
            });
        });
}

} // namespace evenhand
