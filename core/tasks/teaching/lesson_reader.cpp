#include "core/tasks/teaching/lesson.h"

#include "core/base/checker.h"
#include "core/base/files.h"
#include "core/base/limits.h"
#include "core/simulation/reduced_study.h"
#include "core/study_file/json_node.h"
#include "core/study_file/study_file.h"
#include "core/tasks/search/settings.h"
#include "core/tasks/teaching/panel_measure.h"

namespace evenhand {
namespace {

std::vector<JsonNode> itemsOf(const JsonNode& list, size_t fewest, size_t most) {
    std::vector<JsonNode> items = list.items();
    if (items.size() < fewest || items.size() > most) {
        list.fail(fmt::format("This list has {}. Give from {} to {}.", counted(items.size(), "item"), fewest, most));
    }
    return items;
}

/// Runs `action`, and reports any InputError at this node of the file.
void blaming(const JsonNode& node, const std::function<void()>& action) {
    try {
        action();
    } catch (const InputError& error) {
        node.fail(error.problems().front().text());
    }
}

double settingValueAt(const JsonNode& node, const Setting& setting) {
    if (std::abs(node.number()) > 1e9) {
        node.fail("This number is far too large.");
    }
    return setting.isWhole ? node.integer() : node.number();
}

LessonControl readControl(const JsonNode& node, const std::vector<Setting>& settings) {
    node.allowOnly({"setting", "label", "values", "start"});
    const Setting& setting = settings[node["setting"].choice(keysOf(settings))];
    LessonControl control{setting.key, setting.label};
    node.read("label", control.label, &JsonNode::text);
    for (const JsonNode& value : itemsOf(node["values"], 2, limits::sweptValues)) {
        control.values.push_back(settingValueAt(value, setting));
    }
    if (const auto start = node.find("start")) {
        control.start =
            static_cast<size_t>(std::ranges::find(control.values, start->number()) - control.values.begin());
        if (control.start == control.values.size()) {
            start->fail("Start at one of the control's values.");
        }
    }
    return control;
}

LessonPanel readPanel(const JsonNode& node, const std::vector<Setting>& settings) {
    node.allowOnly({"name", "title", "measure", "analysis", "over", "with", "per_patient"});
    LessonPanel panel{node["name"].text()};
    if (const std::string key = node["measure"].text(); contains({levelDifferenceKey, levelGapKey}, key)) {
        panel.measure = {.key = key, .over = node["over"].text()};
    } else {
        panel.measure = readMeasureName(node);
    }
    node.read("title", panel.title, &JsonNode::text);
    node.read("per_patient", panel.isPerPatient, &JsonNode::flag);
    if (const auto fixed = node.find("with")) {
        fixed->allowOnly(keysOf(settings));
        for (const std::string& key : fixed->keys()) {
            panel.fixed[key] = settingValueAt((*fixed)[key], entryOf(settings, key));
        }
    }
    return panel;
}

/// "panel/design"
LessonValue valueNamed(const std::string& name, const Lesson& lesson, const JsonNode& node) {
    Names known;
    for (size_t panel = 0; panel < lesson.panels.size(); ++panel) {
        for (size_t design = 0; design < lesson.study.designs.size(); ++design) {
            if (known.emplace_back(lesson.panels[panel].name + "/" + lesson.study.designs[design].name) == name) {
                return {panel, design};
            }
        }
    }
    node.fail(fmt::format("{} is not a panel and a design. {}", inQuotes(name), suggestion(name, known)));
}

LessonText readLessonText(const JsonNode& node, const Lesson& lesson) {
    LessonText parts;
    const std::string text = node.text();
    size_t from = 0;
    for (size_t open = text.find('{'); open != std::string::npos; open = text.find('{', from)) {
        if (text.compare(open, 2, "{{") == 0) {
            parts.emplace_back(text.substr(from, open + 1 - from), std::nullopt);
            from = open + 2;
            continue;
        }
        const size_t close = text.find('}', open);
        if (close == std::string::npos) {
            node.fail("A { is never closed. Write a computed value as {panel/design}, and a plain { as {{.");
        }
        parts.emplace_back(text.substr(from, open - from),
                           valueNamed(text.substr(open + 1, close - open - 1), lesson, node));
        from = close + 1;
    }
    parts.emplace_back(text.substr(from), std::nullopt);
    return parts;
}

LessonClaim readClaim(const JsonNode& node, const Lesson& lesson) {
    node.allowOnly({"that", "above", "below", "about"});
    if (node.keys().size() != 2) {
        node.fail(R"(Give "that", and one of "above", "below" and "about".)");
    }
    const auto valueAt = [&lesson](const JsonNode& side) {
        return side.isNumber() ? LessonValue{.number = side.number()} : valueNamed(side.text(), lesson, side);
    };
    const LessonValue subject = valueAt(node["that"]);
    if (const auto below = node.find("below")) {
        return {valueAt(*below), subject};
    }
    return {subject, valueAt(node[node.find("above") ? "above" : "about"]), node.find("above").has_value()};
}

std::vector<LessonClaim> readClaims(const JsonNode& list, const Lesson& lesson) {
    return list.listOf([&lesson](const JsonNode& claim) { return readClaim(claim, lesson); });
}

LessonPassage readPassage(const JsonNode& node, const Lesson& lesson) {
    if (!node.isObject()) {
        return {readLessonText(node, lesson)};
    }
    node.allowOnly({"if", "then", "else"});
    const auto otherwise = node.find("else");
    return {readLessonText(node["then"], lesson), readClaims(node["if"], lesson),
            otherwise ? readLessonText(*otherwise, lesson) : LessonText()};
}

LessonRow readRow(const JsonNode& node, const Lesson& lesson) {
    node.allowOnly({"title", "piles"});
    LessonRow row;
    node.read("title", row.title, &JsonNode::text);
    for (const JsonNode& item : itemsOf(node["piles"], 1, lesson_limits::pilesInRow)) {
        const LessonValue pile = row.piles.emplace_back(valueNamed(item.text(), lesson, item));
        const LessonValue& first = row.piles.front();
        if (pile.design != first.design || lesson.panels[*pile.panel].fixed != lesson.panels[*first.panel].fixed) {
            item.fail(
                R"(The piles of a row come from the same trials, so they need the same design and the same "with".)");
        }
    }
    return row;
}

bool haveSameColumns(const LessonRow& first, const LessonRow& second, const Lesson& lesson) {
    return std::ranges::equal(first.piles, second.piles, [&lesson](const LessonValue& above, const LessonValue& below) {
        const LessonPanel& one = lesson.panels[*above.panel];
        const LessonPanel& other = lesson.panels[*below.panel];
        return one.measure.key == other.measure.key && one.isPerPatient == other.isPerPatient;
    });
}

void readMarks(const JsonNode& node, const Study& study, OneTrial& trial) {
    const size_t kinds = trialMarksNames().size();
    Names choices = trialMarksNames();
    std::ranges::copy(factorNames(study), std::back_inserter(choices));
    const size_t chosen = node.choice(choices);
    trial.marks = chosen < kinds ? static_cast<TrialMarks>(chosen) : TrialMarks::LastLevel;
    trial.factor = chosen < kinds ? 0 : chosen - kinds;
}

OneTrial readOneTrial(const JsonNode& node, const Lesson& lesson) {
    node.allowOnly({"shows", "marks", "rows", "note"});
    OneTrial trial{static_cast<TrialPicture>(node["shows"].choice(trialPictureNames()))};
    if (trial.showsOutcomes() && !lesson.study.outcome) {
        node["shows"].fail(R"(The study has no outcome to show. Choose "arms", "sequence" or "path".)");
    }
    if (trial.picture == TrialPicture::Path && armNames(lesson.study).size() > 2) {
        node["shows"].fail(R"(A path needs two arms. Choose "sequence".)");
    }
    node.read("note", trial.note, &JsonNode::text);
    if (const auto marks = node.find("marks")) {
        readMarks(*marks, lesson.study, trial);
    }
    for (const JsonNode& row : itemsOf(node["rows"], 1, lesson_limits::rows)) {
        trial.rows.push_back(readRow(row, lesson));
        if (!haveSameColumns(trial.rows.front(), trial.rows.back(), lesson)) {
            row["piles"].fail("The rows share their axes, so give the same measures as in the first row.");
        }
    }
    return trial;
}

void tryEveryPanel(const Lesson& lesson, const JsonNode& root) {
    const std::vector<LessonValue> piles = lesson.hasPiles() ? lesson.shownValues() : std::vector<LessonValue>();
    for (size_t index = 0; index < lesson.panels.size(); ++index) {
        const LessonPanel& panel = lesson.panels[index];
        blaming(root["panels"].items()[index], [&] {
            lesson.checkAt(lesson.start(), panel);
            const PanelMeasure measure = panelMeasureOf(panel, outlineOf(lesson.studyAt(lesson.start(), panel)));
            if (!measure.canPile() && std::ranges::count(piles, index, &LessonValue::panel) > 0) {
                throw InputError("", "This measure has no value in a single trial, so it cannot pile up. Choose a "
                                     "mean, a bias or the rejection rate.");
            }
        });
    }
}

void tryEverySetting(const Lesson& lesson, const JsonNode& root) {
    for (size_t control = 0; control < lesson.controls.size(); ++control) {
        std::vector<size_t> positions = lesson.start();
        const std::vector<JsonNode> values = root["controls"].items()[control]["values"].items();
        for (positions[control] = 0; positions[control] < values.size(); ++positions[control]) {
            blaming(values[positions[control]], [&] { lesson.checkAt(positions); });
        }
    }
}

} // namespace

Lesson parseLesson(std::string_view json, const std::string& folder) {
    const JsonNode root = JsonNode::parse(json);
    if (root.find("designs")) {
        root.fail(R"(This is a study, not a lesson. A lesson holds its study under the key "study".)");
    }
    root.allowOnly({"title", "question", "predictions", "answer", "study", "controls", "panels", "explanation",
                    "claims", "one_trial", "specialist"});
    Lesson lesson{root["title"].text(), root["question"].text()};
    std::ranges::transform(itemsOf(root["predictions"], 2, lesson_limits::predictions),
                           std::back_inserter(lesson.predictions), &JsonNode::text);
    lesson.answer = root["answer"].choice(lesson.predictions);
    lesson.study = readStudy(root["study"], folder);
    itemsOf(root["study"]["scenarios"], 1, 1);
    const std::string description = lesson.study.description;
    blaming(root["study"], [&lesson] { lesson.study = onlyScenario(lesson.study, "", ""); });
    lesson.study.description = description;
    lesson.study.trials = std::min(lesson.study.trials, lesson_limits::trials);
    root.read("specialist", lesson.isSpecialist, &JsonNode::flag);
    const std::vector<Setting> settings = settingsOf(lesson.study, lesson.study.scenarios[0]);
    for (const JsonNode& control : itemsOf(root["controls"], 0, lesson_limits::controls)) {
        lesson.controls.push_back(readControl(control, settings));
    }
    for (const JsonNode& panel : itemsOf(root["panels"], 1, lesson_limits::panels)) {
        lesson.panels.push_back(readPanel(panel, settings));
    }
    Checker check;
    check.wellNamed(namesOf(lesson.panels), "panels");
    check.throwIfAny();
    const JsonNode explanation = root["explanation"];
    for (const JsonNode& passage : explanation.isList() ? explanation.items() : std::vector{explanation}) {
        lesson.explanation.push_back(readPassage(passage, lesson));
    }
    root.read("claims", lesson.claims, [&lesson](const JsonNode& list) { return readClaims(list, lesson); });
    root.read("one_trial", lesson.oneTrial, [&lesson](const JsonNode& node) { return readOneTrial(node, lesson); });
    tryEverySetting(lesson, root);
    tryEveryPanel(lesson, root);
    return lesson;
}

Lesson loadLesson(const std::string& path) {
    const DecodedText file = readText(path, limits::studyBytes);
    try {
        return parseLesson(file.text, folderOf(path));
    } catch (const InputError& error) {
        throw InputError(path, error.what());
    }
}

} // namespace evenhand
