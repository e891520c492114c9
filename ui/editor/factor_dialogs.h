#pragma once

#include "core/study/population.h"

#include <functional>

class QWidget;

namespace evenhand {

/// These return at once, and call the handler if the user accepts.
void askForMerges(QWidget* parent, const FileFactor& factor, const Names& levels,
                  const std::function<void(const std::vector<MergedLevel>&)>& handler);
void askForCombination(QWidget* parent, const Names& columns, const Names& ticked,
                       const std::function<void(FileFactor)>& handler);

} // namespace evenhand
