#pragma once

#include "core/base/value.h"
#include "ui/editor/text_field.h"
#include "ui/widgets/field_grid.h"

#include <QLabel>
#include <QWidget>

class QCheckBox;
class QComboBox;
class QToolButton;

namespace evenhand {

/// A set of factors: either those listed, or those that are ticked in the study.
struct FactorChoice {
    enum class Offer {
        Factors,
        Covariates,
        Variables,  ///< Factors and covariates.
        ModelTerms, ///< Factors, covariates, and the block, the order and the guess.
    };

    Names factors;
    bool useTicked = false;
    Offer offer = Offer::Factors;
};

/// A part of the editor. Its controls edit the study, and `refresh` updates them from the study.
class Form : public QWidget {
public:
    explicit Form(StudyDocument& document) : document_(document) {}

    void refresh();

protected:
    template <typename Value>
    using Read = std::function<Value(const Study&)>;
    template <typename Value>
    using Write = Edit<Value>;

    StudyDocument& document() const { return document_; }
    void onRefresh(std::function<void(const Study&)> refresher) { refreshers_.push_back(std::move(refresher)); }

    /// Refreshes another form with this one.
    Form* adopt(Form* child) {
        onRefresh([child](const Study&) { child->refresh(); });
        return child;
    }

    TextField* textField(const FieldName& name, Read<QString> read, Write<QString> write);
    QComboBox* choiceField(const FieldName& name, const QStringList& labels, const Read<int>& read,
                           const Write<int>& write);
    /// Use this overload when the list of choices depends on the study.
    QComboBox* choiceField(const FieldName& name, const Read<QStringList>& labels, const Read<int>& read,
                           const Write<int>& write);
    QCheckBox* checkField(const FieldName& name, const Read<bool>& read, const Write<bool>& write);
    QToolButton* factorField(const FieldName& name, bool offersTicked, const Read<FactorChoice>& read,
                             const Write<FactorChoice>& write);
    QToolButton* actionButton(const FieldName& name, const StudyDocument::Change& change);
    QComboBox* outcomeTypeField();
    QToolButton* removeButton(const FieldName& name, const StudyDocument::Change& remove);

    /// Creates a check box, combo box or text field for the study key at `place`, according to the key's declaration.
    QWidget* keyField(const std::string& place);
    /// Adds a row with `keyField(place)`. It is visible while the key applies and `isWanted`, if given, returns true.
    void addKeyRow(FieldGrid* layout, const std::string& place, const Read<bool>& isWanted = {});
    /// Adds a row for each labelled key in `object` that has no field in this form and is not in `shownElsewhere`.
    void addOtherKeyRows(FieldGrid* layout, const std::string& object, const Names& shownElsewhere = {});

    /// Shows a row of `layout` only while `applies`.
    void showRowIf(FieldGrid* layout, QWidget* field, const Read<bool>& applies);

private:
    StudyDocument& document_;
    std::vector<std::function<void(const Study&)>> refreshers_;
};

/// Holds one form per item of a list in the study. A row is rebuilt when the kind of its item changes.
class FormList : public Form {
public:
    FormList(StudyDocument& document, const Read<Names>& kinds, const std::function<Form*(size_t)>& makeRow);

private:
    std::vector<std::pair<std::string, Form*>> rows_;
};

} // namespace evenhand
