#include "ui/editor/synopsis_categories.h"

#include "core/base/translation.h"
#include "core/outcome/category_shares.h"
#include "core/outcome/effects.h"
#include "ui/editor/synopsis_fields.h"
#include "ui/widgets/field_grid.h"
#include "ui/widgets/stacked_bars.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

#include <numeric>

namespace evenhand {
namespace {

/// A protocol's shares are rounded, but a larger gap means that one is missing or mistyped.
Numbers readSharesOfAll(const QString& text) {
    const Numbers shares = readWeights(text);
    const double total = std::accumulate(shares.begin(), shares.end(), 0.0);
    const double percent = total < 2 ? 100 * total : total;
    if (std::abs(percent - 100) > static_cast<double>(shares.size()) / 2) {
        throw inputError(Text::tr("They add up to %1%, not 100%.").arg(percent, 0, 'g', 4));
    }
    return shares;
}

} // namespace

SynopsisCategories::SynopsisCategories(FieldGrid& grid)
    : grid_(grid), names_(synopsisField({Text::tr("Categories"), {}, "outcome.categories"}, {},
                                        Text::tr("from the lowest, such as 0, 1, 2, 3"))),
      shares_(synopsisField({Text::tr("Shares on control"), {}, "outcome.shares"}, {},
                            Text::tr("in the same order, such as 20%, 30%, 35%, 15%"))),
      bars_(new StackedBars) {
    for (QLineEdit* field : {names_, shares_}) {
        grid_.addRow(field->accessibleName(), field);
    }
    nameWidget(bars_, {Text::tr("Each arm's shares"), {}, "arm_shares"});
}

QWidget* SynopsisCategories::bars() const {
    return bars_;
}

void SynopsisCategories::setVisible(bool isVisible) {
    grid_.setRowVisible(names_, isVisible);
    grid_.setRowVisible(shares_, isVisible);
}

OrdinalOutcome SynopsisCategories::stated() const {
    return {readNames(names_->text()), readField(shares_, readSharesOfAll)};
}

void SynopsisCategories::showArmsOf(const Study* study, size_t arms) {
    const auto* ordinal = study ? std::get_if<OrdinalOutcome>(&study->outcome->parameters) : nullptr;
    if (!ordinal) {
        bars_->showGroups({}, std::vector<StackedBars::Group>(arms));
        return;
    }
    const Numbers effects = effectsOf(*study, study->scenarios.front());
    std::vector<StackedBars::Group> groups;
    groups.reserve(effects.size());
    for (size_t arm = 0; arm < effects.size(); ++arm) {
        groups.push_back({toQt(armNames(*study)[arm]), statedSharesAt(*ordinal, study->outcome->better, effects[arm])});
    }
    bars_->showGroups(toQt(categoryNamesOf(*ordinal)), groups);
}

} // namespace evenhand
