#pragma once

#include "core/population/patients.h"

#include <functional>
#include <memory>

namespace evenhand {

struct Cohort;

/// Gives the first n patients of a trial. A larger n extends the same list. Safe to call from many threads.
using Recruitment = std::function<Patients(std::uint64_t seed, std::uint64_t trial, size_t n)>;

/// Factors are correlated through a Gaussian copula with one common term.
Recruitment recruitFromModel(const ModelPopulation& model);

/// Without replacement, n must not exceed the cohort's size.
Recruitment recruitFromCohort(std::shared_ptr<const Cohort> cohort, Sampling sampling);

} // namespace evenhand
