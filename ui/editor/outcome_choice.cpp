#include "ui/editor/outcome_choice.h"

#include "core/base/translation.h"
#include "ui/widgets/text.h"

namespace evenhand {

QStringList outcomeLabels() {
    QStringList labels{Text::tr("None")};
    for (const OutcomeKind* kind : outcomeKinds()) {
        labels.append(toQt(kind->name));
    }
    return labels;
}

const OutcomeKind* kindOfChoice(int position) {
    return position > 0 ? outcomeKinds()[static_cast<size_t>(position - 1)] : nullptr;
}

int outcomeChoiceOf(const OutcomeKind* kind) {
    return kind ? static_cast<int>(kind->defaults.index()) + 1 : 0;
}

} // namespace evenhand
