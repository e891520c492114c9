#include "core/cohort/column_roles.h"

#include "core/cohort/event_coding.h"
#include "core/outcome/catalogue.h"
#include "core/tables/cell_text.h"
#include "core/tables/column_values.h"

#include <algorithm>

namespace evenhand {
namespace {

/// An exact name wins over one that only contains a hint.
const Column* columnLike(const Table& table, const Names& hints, size_t mostValues, const Column* taken = nullptr) {
    for (const bool exact : {true, false}) {
        for (const std::string& hint : hints) {
            for (const Column& column : table.columns) {
                const std::string name = matchKey(column.name);
                const bool matches = exact ? name == hint : hint.size() > 3 && name.find(hint) != std::string::npos;
                if (matches && &column != taken && column.distinct.size() <= mostValues) {
                    return &column;
                }
            }
        }
    }
    return nullptr;
}

const Column* columnNamed(const Table& table, const Names& names) {
    const auto bareName = [](const Column& column) {
        std::string name = matchKey(column.name);
        std::erase_if(name, [](char letter) { return letter == ' ' || letter == '_' || letter == '.'; });
        return name;
    };
    for (const std::string& name : names) {
        if (const auto found = std::ranges::find(table.columns, name, bareName); found != table.columns.end()) {
            return &*found;
        }
    }
    return nullptr;
}

} // namespace

const Column* endpointColumnOf(const Table& table) {
    return columnNamed(table, {"paramcd"});
}

const Column* identifierColumnOf(const Table& table) {
    return columnNamed(
        table, {"usubjid", "subjid", "patientid", "subjectid", "recordid", "patid", "patient", "subject", "id"});
}

FilePopulation proposeRoles(const Table& table) {
    constexpr size_t fewValues = 12;
    FilePopulation roles{.file = table.path};
    if (const Column* endpoint = endpointColumnOf(table)) {
        const Names endpoints = distinctValuesOf(*endpoint);
        if (!endpoints.empty()) {
            roles.where[endpoint->name] = contains(endpoints, "OS") ? "OS" : endpoints.front();
        }
    }
    // ADaM's names come first, since they leave no doubt.
    const Column* event = columnLike(table, {"cnsr", "event", "status", "dead", "death", "died", "censor"}, fewValues);
    if (event) {
        roles.event = event->name;
        roles.eventValues = evidentEventValues(*event).value_or(Names());
    }
    if (const Column* time =
            columnLike(table, {"aval", "time", "survival", "days", "months", "years"}, SIZE_MAX, event)) {
        roles.time = time->name;
    }
    if (const Column* response = columnLike(table, {"response", "outcome", "score", "y"}, SIZE_MAX);
        response && (roles.time.empty() || !event)) {
        roles = {.file = table.path, .response = response->name, .where = roles.where};
    }
    if (const Column* arm =
            columnLike(table, {"trtp", "trt01p", "treatment", "arm", "rx", "trt", "group"}, fewValues)) {
        roles.treatment = Treatment{arm->name, proposeArms(*arm)};
    }
    return roles;
}

const OutcomeKind* proposeOutcome(const Table& table, const FilePopulation& roles) {
    if (roles.response.empty()) {
        return roles.time.empty() && roles.event.empty() ? nullptr : &likelyKindOfTimes();
    }
    return &likelyKindOfResponse(distinctValuesOf(table.column(roles.response, "")).size());
}

Names proposeArms(const Column& column) {
    Names values = distinctValuesOf(column);
    std::stable_partition(values.begin(), values.end(), [](const std::string& value) {
        return matchesAny(value, {"control", "placebo", "obs", "observation", "standard", "ctrl", "usual care"});
    });
    values.resize(std::min<size_t>(values.size(), 2));
    return values;
}

} // namespace evenhand
