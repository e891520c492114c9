#pragma once

#include "core/study/study.h"

#include <functional>

namespace evenhand {

enum class StudyPart {
    Patients,
    Centres,
    Outcome,
    Ratios,
    Sizes,
    Effects,
    Biases,
    ArmNames,
    Ticks,
    Designs,
    Analyses,
    FactorSets,
    RealTrial,
    Searches,
    List,
    Title,
};

struct Consequence {
    StudyPart part;
    std::string sentence;
};

/// What an edit changed besides what it names, in sentences for the user.
class [[nodiscard]] Consequences {
public:
    void add(StudyPart part, std::string sentence) { all_.push_back({part, std::move(sentence)}); }
    void add(const Consequences& more) { all_.insert(all_.end(), more.all_.begin(), more.all_.end()); }
    /// Adds "Arms: now A, B (before: A, C).", unless the lists have the same members.
    void addIfChanged(StudyPart part, const std::string& subject, const Names& now, const Names& before);

    const std::vector<Consequence>& all() const { return all_; }

private:
    std::vector<Consequence> all_;
};

/// The first few names, or "none".
std::string listOrNone(const Names& names);

/// A function that edits a study and returns the consequences. One that changes only what it names may return nothing.
template <typename... Values>
class Edit {
public:
    template <std::invocable<Study&, const Values&...> Function>
    Edit(Function function)
        : apply_([function = std::move(function)](Study& study, const Values&... values) -> Consequences {
              if constexpr (std::is_void_v<std::invoke_result_t<Function, Study&, const Values&...>>) {
                  function(study, values...);
                  return {};
              } else {
                  return function(study, values...);
              }
          }) {}

    Consequences operator()(Study& study, const Values&... values) const { return apply_(study, values...); }

private:
    std::function<Consequences(Study&, const Values&...)> apply_;
};

} // namespace evenhand
