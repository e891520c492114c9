#include "core/base/translation.h"
#include "core/editing/edits.h"
#include "core/editing/scenario_grid.h"
#include "ui/editor/forms.h"
#include "ui/widgets/look.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"
#include <QHBoxLayout>
#include <QToolButton>

namespace evenhand {

namespace {

Ratio firstRatioOf(const Study& study) {
    return study.scenarios.empty() ? Ratio(armNames(study).size(), 1) : gridOf(study).ratios.front();
}

Consequences changeArmCount(Study& study, size_t count) {
    Ratio ratio = firstRatioOf(study);
    ratio.resize(count, ratio.back());
    return changeRatios(study, {ratio});
}

class ArmForm : public Form {
public:
    ArmForm(StudyDocument& document, size_t arm) : Form(document), arm_(arm) {
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->setSpacing(4);
        row->addWidget(nameField(), 1);
        row->addWidget(withDigits(2, partField()));
        row->addWidget(patientsLabel());
        const size_t count = armNames(document.study()).size();
        QToolButton* button = nullptr;
        if (arm == 0) {
            button =
                withLook(Look::Link, actionButton({Text::tr("Add an Arm"), Text::tr("Add an arm"), "arms.add"},
                                                  [count](Study& study) { return changeArmCount(study, count + 1); }));
            button->setText("+");
        } else {
            button = removeButton({Text::tr("Remove the Last Arm"), {}, "arms.remove"},
                                  [count](Study& study) { return changeArmCount(study, count - 1); });
        }
        button->setFixedWidth(fontMetrics().height());
        QSizePolicy policy = button->sizePolicy();
        policy.setRetainSizeWhenHidden(true);
        button->setSizePolicy(policy);
        row->addWidget(button);
        button->setVisible(arm == 0 || (arm > 1 && arm + 1 == count));
    }

private:
    TextField* nameField() {
        return textField(
            {arm_ == 0 ? Text::tr("Name of the control arm") : Text::tr("Name of the arm"),
             Text::tr("The first arm is the control."), placeOf("arms", arm_)},
            [this](const Study& study) { return toQt(armNames(study)[arm_]); },
            [this](Study& study, const QString& text) {
                study.arms = armNames(study);
                study.arms[arm_] = text.trimmed().toStdString();
            });
    }

    TextField* partField() {
        TextField* field = textField(
            {Text::tr("Part of the ratio"),
             Text::tr("This arm's part of the allocation ratio. To compare several ratios, list them under More."),
             placeOf("ratio", arm_)},
            [this](const Study& study) {
                const Ratio ratio = firstRatioOf(study);
                return arm_ < ratio.size() ? QString::number(ratio[arm_]) : QString();
            },
            [this](Study& study, const QString& text) {
                const Ratio ratio = firstRatioOf(study);
                Numbers parts(ratio.begin(), ratio.end());
                parts.resize(armNames(study).size(), 1);
                parts[arm_] = readNumber(text);
                return changeRatios(study, {wholeRatioOf(parts, "")});
            });
        field->setAlignment(Qt::AlignCenter);
        onRefresh([field](const Study& study) { field->setVisible(gridOf(study).ratios.size() == 1); });
        return field;
    }

    QLabel* patientsLabel() {
        QLabel* label = hintLabel();
        label->setWordWrap(false);
        label->setObjectName(toQt(placeOf("arms", arm_) + ".patients"));
        label->setMinimumWidth(label->fontMetrics().horizontalAdvance(Text::tr("000 to 000 patients")));
        onRefresh([this, label](const Study& study) { label->setText(armSizeText(study, arm_)); });
        return label;
    }

    size_t arm_;
};

class RatiosField : public Form {
public:
    explicit RatiosField(StudyDocument& document) : Form(document) {
        auto* row = new QHBoxLayout(this);
        row->setContentsMargins({});
        row->addWidget(textField(
            {Text::tr("Ratios"),
             Text::tr("List several to compare them, such as 1:1, 1:2. Control comes first, so 1:2 gives the "
                      "experimental arm two patients in three."),
             "scenarios[*].ratio"},
            [](const Study& study) {
                QStringList parts;
                for (const Ratio& one : gridOf(study).ratios) {
                    parts.append(toQt(ratioText(one)));
                }
                return parts.join(", ");
            },
            [](Study& study, const QString& text) { return changeRatios(study, readRatios(text)); }));
    }
};

} // namespace

Form* makeArmsForm(StudyDocument& document) {
    return new FormList(
        document,
        [](const Study& study) {
            const size_t count = armNames(study).size();
            return Names(count, std::to_string(count));
        },
        [&document](size_t arm) { return new ArmForm(document, arm); });
}

Form* makeRatiosField(StudyDocument& document) {
    return new RatiosField(document);
}

} // namespace evenhand
