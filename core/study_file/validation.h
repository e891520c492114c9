#pragma once

#include "core/base/problem.h"
#include "core/study/study.h"
#include <optional>

namespace evenhand {

enum class Purpose { Simulate, AnalyzeRealTrial, Audit };

/// Everything wrong with a study that can be seen without opening its data file.
Problems validate(const Study& study, Purpose purpose = Purpose::Simulate);

/// The part of `validate` that concerns the patients and their outcome.
Problems validatePatients(const Population& population, const std::optional<Outcome>& outcome);
/// The same, and those of the recruitment.
Problems validatePatients(const Study& study);

/// Throws an InputError with those problems, if there are any.
void requireValidPatients(const Study& study);

} // namespace evenhand
