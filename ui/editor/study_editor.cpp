#include "ui/editor/study_editor.h"

#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "ui/editor/factor_sets_dialog.h"
#include "ui/editor/forms.h"
#include "ui/editor/method_menu.h"
#include "ui/widgets/fold.h"
#include "ui/widgets/text.h"

#include <QFrame>
#include <QHBoxLayout>
#include <QHash>
#include <QLayout>
#include <QMenu>
#include <QPointer>
#include <QPushButton>
#include <QVBoxLayout>

#include "ui/editor/fold_summaries.h"
#include "ui/widgets/card.h"
#include "ui/widgets/look.h"
#include <algorithm>
#include <array>

namespace evenhand {
namespace {

constexpr int problemDelayMs = 350;

QPushButton* addButton(const FieldName& name) {
    auto* button = withLook(Look::Link, new QPushButton(Text::tr("Add")));
    nameWidget(button, name);
    return button;
}

QVBoxLayout& addCard(QVBoxLayout& column, const QString& heading = {}) {
    auto* card = new Card;
    if (!heading.isEmpty()) {
        card->column().addWidget(emboldened(plainLabel(heading)));
    }
    column.addWidget(card);
    return card->column();
}

/// Collects the focusable widgets in layout order. Qt's default tab order is the order of creation, which is wrong
/// after rows have been added or removed.
void collectTabStops(const QLayout* layout, QList<QWidget*>& stops) {
    for (int i = 0; layout && i < layout->count(); ++i) {
        QWidget* widget = layout->itemAt(i)->widget();
        if (widget && (widget->focusPolicy() & Qt::TabFocus) != 0) {
            stops.append(widget);
        } else {
            collectTabStops(widget ? widget->layout() : layout->itemAt(i)->layout(), stops);
        }
    }
}

} // namespace

StudyEditor::StudyEditor(StudyDocument& document, EditorKind kind) : document_(document) {
    setWidgetResizable(true);
    setFrameShape(QFrame::NoFrame);
    setFocusPolicy(Qt::NoFocus);
    setAccessibleName(Text::tr("Study"));
    setWidget(new QWidget);
    auto* column = new QVBoxLayout(widget());
    column->setContentsMargins({});
    column->setSpacing(7);
    if (kind == EditorKind::Decide) {
        forms_ = makeDecisionForms(document);
        questions_ = forms_;
        QVBoxLayout& card = addCard(*column, Text::tr("Question"));
        for (Form* form : questions_) {
            card.addWidget(form);
        }
        showQuestion(0);
    }
    const std::array firstForms{makeTrialForm, makeRealTrialForm, makePatientsForm, makeTrialForm, makeClassroomForm};
    forms_.push_back(firstForms[static_cast<size_t>(kind)](document));
    addCard(*column, kind == EditorKind::ExploreData ? Text::tr("Patients and factors") : Text::tr("Trial"))
        .addWidget(forms_.back());
    if (kind == EditorKind::Simulate || kind == EditorKind::Decide) {
        addDesigns(addCard(*column), true);
        addFolds(addCard(*column));
    } else if (kind == EditorKind::Teach) {
        addDesigns(addCard(*column), false); // The classroom's colours are those of the arms.
        findChild<QWidget*>("series")->hide();
    } else if (kind == EditorKind::AnalyzeRealTrial) {
        QVBoxLayout& card = addCard(*column);
        addAnalyses(card);
        findChild<FoldButton*>("analyses")->click();
        connect(&document, &StudyDocument::changed, this,
                [&document, analyses = card.parentWidget()] { analyses->setVisible(!document.study().realTrial.log); });
    }
    column->addStretch();

    problemDelay_.setSingleShot(true);
    problemDelay_.setInterval(problemDelayMs);
    connect(&problemDelay_, &QTimer::timeout, this, &StudyEditor::placeProblems);
    connect(&document, &StudyDocument::changed, this, &StudyEditor::refresh);
    connect(&document, &StudyDocument::replaced, this, [this] {
        ensureVisible(0, 0);
        for (TextField* field : findChildren<TextField*>()) {
            field->discardUnreadableText();
        }
    });
}

void StudyEditor::setActive(bool active) {
    active_ = active;
    refresh();
}

void StudyEditor::showQuestion(size_t question) {
    for (size_t i = 0; i < questions_.size(); ++i) {
        questions_[i]->setVisible(i == question);
        std::ranges::for_each(questions_[i]->findChildren<TextField*>(), &TextField::discardUnreadableText);
    }
}

FoldButton* StudyEditor::foldFor(const FieldName& name, Form* form, QString (*summary)(const Study&)) {
    forms_.push_back(form);
    auto* fold = new FoldButton(name.label, form);
    fold->setObjectName(toQt(name.place));
    summaries_.emplace_back(fold, summary);
    return fold;
}

void StudyEditor::addFolds(QVBoxLayout& column) {
    const auto add = [&](const QString& label, const char* place, Form* form, QString (*summary)(const Study&)) {
        column.addWidget(foldFor({label, {}, place}, form, summary));
        column.addWidget(form);
    };
    column.setSpacing(0);
    addAnalyses(column);
    add(Text::tr("Centres and recruitment"), "recruitment", makeRecruitmentForm(document_), recruitmentSummary);
    add(Text::tr("Outcome and timing"), "outcome", makeOutcomeDetailsForm(document_), timingSummary);
    add(Text::tr("Interim analyses"), "stopping", makeStoppingForm(document_), stoppingSummary);
    add(Text::tr("Recruitment bias"), "biases", makeBiasForm(document_), biasesSummary);
    add(Text::tr("More"), "more", makeSettingsForm(document_), simulationSummary);
}

void StudyEditor::addDesigns(QVBoxLayout& column, bool showsMarkers) {
    auto* series = withLook(Look::Link, new QPushButton(Text::tr("Compare factor sets…")));
    nameWidget(series, {Text::tr("Compare factor sets"),
                        Text::tr("Make designs and stratified tests on one factor, two, and so on."), "series"});
    connect(series, &QPushButton::clicked, this, [this] { openFactorSetsDialog(window(), document_); });
    auto* heading = new QHBoxLayout;
    heading->addWidget(emboldened(plainLabel(Text::tr("Designs"))), 1);
    heading->addWidget(series);
    QPushButton* add = addButton({Text::tr("Add a design"), Text::tr("Add a design"), "designs.add"});
    add->setMenu(methodMenu(add, document_, [this](const std::string& key) {
        addAndReveal(
            Text::tr("Add Design"), [&key](Study& study) { study.designs.push_back(newDesign(study, key)); },
            placeOf("designs", document_.study().designs.size()));
    }));
    heading->addWidget(add);
    column.addLayout(heading);
    column.addWidget(new ProblemLabel({"designs"}));
    forms_.push_back(new FormList(
        document_,
        [](const Study& study) {
            Names kinds;
            std::ranges::transform(study.designs, std::back_inserter(kinds), &Design::method);
            return kinds;
        },
        [this, showsMarkers](size_t index) {
            Form* form = makeDesignForm(document_, index);
            form->findChild<QWidget*>("marker")->setVisible(showsMarkers);
            return form;
        }));
    column.addWidget(forms_.back());
}

void StudyEditor::addAnalyses(QVBoxLayout& column) {
    auto* list = new FormList(
        document_,
        [](const Study& study) {
            Names kinds;
            std::ranges::transform(study.analyses, std::back_inserter(kinds), &Analysis::test);
            return kinds;
        },
        [this](size_t index) { return makeAnalysisForm(document_, index); });
    auto* heading = new QHBoxLayout;
    heading->addWidget(foldFor({Text::tr("Analyses"), {}, "analyses"}, list, analysesSummary));
    QPushButton* add = addButton({Text::tr("Add an analysis"), Text::tr("Add an analysis"), "analyses.add"});
    add->setMenu(testMenu(add, document_, [this](const std::string& key) {
        const std::string place = placeOf("analyses", document_.study().analyses.size());
        addAndReveal(
            Text::tr("Add Analysis"), [&key](Study& study) { study.analyses.push_back(newAnalysis(study, key)); },
            place);
        findChild<FoldButton*>(toQt(place + ".more"))->click();
    }));
    heading->addWidget(add);
    column.addLayout(heading);
    column.addWidget(new ProblemLabel({"analyses"}));
    column.addWidget(forms_.back());
}

void StudyEditor::addAndReveal(const QString& description, const StudyDocument::Change& add, const std::string& place) {
    document_.edit(description, add);
    const QPointer<QWidget> row = findChild<QWidget*>(toQt(place + ".name"))->parentWidget();
    for (FoldButton* fold : findChildren<FoldButton*>()) {
        fold->reveal(row);
    }
    // The row has no position until the layout has run.
    QTimer::singleShot(50, this, [this, row] {
        if (row) {
            ensureWidgetVisible(row, 0, 10);
        }
    });
}

void StudyEditor::refresh() {
    if (!active_) {
        return;
    }
    for (Form* form : forms_) {
        form->refresh();
    }
    for (const auto& [fold, summary] : summaries_) {
        fold->setSummary(summary(document_.study()));
    }
    offerFold("recruitment", !document_.study().clusters || document_.study().recruitment);
    offerFold("stopping", !document_.study().clusters || document_.study().stopping);
    QList<QWidget*> stops;
    collectTabStops(widget()->layout(), stops);
    for (qsizetype i = 1; i < stops.size(); ++i) {
        setTabOrder(stops[i - 1], stops[i]);
    }
}

void StudyEditor::offerFold(const QString& name, bool isOffered) {
    if (auto* fold = findChild<FoldButton*>(name)) {
        if (!isOffered && fold->arrowType() == Qt::DownArrow) {
            fold->click();
        }
        fold->setVisible(isOffered);
    }
}

Problems StudyEditor::typingProblems() const {
    return typingProblemsIn(*this, document_);
}

void StudyEditor::showProblems(Problems problems) {
    problems_ = std::move(problems);
    if (problems_.empty()) {
        problemDelay_.stop();
        placeProblems();
    } else {
        problemDelay_.start();
    }
}

void StudyEditor::placeProblems() {
    const QList<ProblemLabel*> labels = findChildren<ProblemLabel*>();
    QHash<ProblemLabel*, QStringList> messages;
    for (const Problem& problem : problems_) {
        ProblemLabel* best =
            std::ranges::max(labels, {}, [&](ProblemLabel* label) { return label->fitTo(problem.place); });
        // A problem that has no field of its own, such as a line of the data file, must say where it is.
        const QString message = toQt(best->fitTo(problem.place) > 1 ? problem.message : problem.text());
        if (!messages[best].contains(message)) {
            messages[best].append(message);
        }
        for (FoldButton* fold : findChildren<FoldButton*>()) {
            fold->reveal(best);
        }
    }
    for (ProblemLabel* label : labels) {
        label->setMessages(messages.value(label));
    }
}

void StudyEditor::showDataNotes(const Names& notes) {
    if (auto* label = findChild<QLabel*>("population.notes")) {
        label->setText(toQt(notes).join(' '));
        label->setVisible(!notes.empty());
    }
}

QSize StudyEditor::sizeHint() const {
    return {25 * fontMetrics().height(), 600};
}

} // namespace evenhand
