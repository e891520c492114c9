#include "ui/editor/form.h"

#include "core/base/translation.h"
#include "ui/editor/factor_button.h"
#include "ui/widgets/dialogs.h"
#include "ui/widgets/text.h"

#include <QCheckBox>
#include <QComboBox>
#include <QVBoxLayout>

#include <algorithm>
#include <utility>

namespace evenhand {
void Form::refresh() {
    for (const auto& refresher : refreshers_) {
        refresher(document_.study());
    }
}

TextField* Form::textField(const FieldName& name, Read<QString> read, Write<QString> write) {
    auto* field = new TextField(document_, name, std::move(read), std::move(write));
    nameWidget(field, name);
    onRefresh([field](const Study&) { field->refresh(); });
    return field;
}

QComboBox* Form::choiceField(const FieldName& name, const QStringList& labels, const Read<int>& read,
                             const Write<int>& write) {
    return choiceField(name, Read<QStringList>([labels](const Study&) { return labels; }), read, write);
}

QComboBox* Form::choiceField(const FieldName& name, const Read<QStringList>& labels, const Read<int>& read,
                             const Write<int>& write) {
    QComboBox* box = compactComboBox(12);
    nameWidget(box, name);
    onRefresh([box, labels, read](const Study& study) {
        box->clear();
        box->addItems(labels(study));
        box->setCurrentIndex(read(study));
    });
    connect(box, &QComboBox::activated, this, [this, name, write](int index) {
        document_.edit(name.label, [&](Study& study) { return write(study, index); });
    });
    return box;
}

QCheckBox* Form::checkField(const FieldName& name, const Read<bool>& read, const Write<bool>& write) {
    auto* box = new QCheckBox(
        plainButtonText(fontMetrics().elidedText(name.label, Qt::ElideMiddle, 18 * fontMetrics().height())));
    nameWidget(box, name);
    onRefresh([box, read](const Study& study) { box->setChecked(read(study)); });
    connect(box, &QCheckBox::clicked, this, [this, name, write](bool checked) {
        const auto edit = [&] {
            document_.toggle(toQt(name.place), plainButtonText(name.label),
                             [&](Study& study) { return write(study, checked); });
        };
        if (!attempt(window(), Text::tr("Could not do that"), edit)) {
            refresh();
        }
    });
    return box;
}

QToolButton* Form::factorField(const FieldName& name, bool offersTicked, const Read<FactorChoice>& read,
                               const Write<FactorChoice>& write) {
    auto* button = new FactorButton(offersTicked, [this, name, write](const FactorChoice& choice, const QString& tick) {
        const auto change = [&](Study& study) { return write(study, choice); };
        if (tick.isEmpty()) {
            document_.edit(name.label, change);
        } else {
            document_.toggle(toQt(name.place) + ":" + tick, name.label, change);
        }
    });
    nameWidget(button, name);
    onRefresh([button, read](const Study& study) { button->setChoice(read(study), study); });
    return button;
}

QToolButton* Form::actionButton(const FieldName& name, const StudyDocument::Change& change) {
    auto* button = new QToolButton;
    button->setText(name.label);
    nameWidget(button, name);
    connect(button, &QToolButton::clicked, this, [this, name, change] {
        attempt(window(), Text::tr("Could not do that"), [&] { document_.edit(name.label, change); });
    });
    return button;
}

QToolButton* Form::removeButton(const FieldName& name, const StudyDocument::Change& remove) {
    QToolButton* button = actionButton({name.label, name.label, name.place}, remove);
    button->setText("×");
    button->setAutoRaise(true);
    return button;
}
void Form::showRowIf(FieldGrid* layout, QWidget* field, const Read<bool>& applies) {
    onRefresh([layout, field, applies](const Study& study) { layout->setRowVisible(field, applies(study)); });
}

FormList::FormList(StudyDocument& document, const Read<Names>& kinds, const std::function<Form*(size_t)>& makeRow)
    : Form(document) {
    auto* column = new QVBoxLayout(this);
    column->setContentsMargins({});
    column->setSpacing(2);
    onRefresh([this, column, kinds, makeRow](const Study& study) {
        const Names wanted = kinds(study);
        QString focused;
        for (size_t i = 0; i < rows_.size(); ++i) {
            if (Form*& row = rows_[i].second; i >= wanted.size() || rows_[i].first != wanted[i]) {
                focused =
                    row->focusWidget() && row->focusWidget()->hasFocus() ? row->focusWidget()->objectName() : focused;
                // The row may be in the middle of the signal that made this change, so it cannot be deleted yet.
                row->hide();
                row->setParent(nullptr);
                std::exchange(row, nullptr)->deleteLater();
            }
        }
        rows_.resize(wanted.size());
        for (size_t i = 0; i < wanted.size(); ++i) {
            if (!rows_[i].second) {
                rows_[i] = {wanted[i], makeRow(i)};
                column->insertWidget(static_cast<int>(i), rows_[i].second);
                rows_[i].second->show();
            }
            rows_[i].second->refresh();
        }
        if (auto* successor = focused.isEmpty() ? nullptr : findChild<QWidget*>(focused)) {
            successor->setFocus();
        }
    });
}

} // namespace evenhand
