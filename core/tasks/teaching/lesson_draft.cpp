#include "core/tasks/teaching/lesson_draft.h"

#include "core/allocation/traits.h"
#include "core/base/limits.h"
#include "core/base/problem.h"
#include "core/outcome/catalogue.h"
#include "core/outcome/effects.h"
#include "core/simulation/reduced_study.h"
#include "core/simulation/verdict.h"
#include "core/study_file/study_file.h"

#include <QString>

#include <fmt/format.h>
#include <nlohmann/json.hpp>

#include <set>

namespace evenhand {
namespace {

using LessonJson = nlohmann::ordered_json;

void requireOfDraft(bool holds, const std::string& remedy) {
    if (!holds) {
        throw InputError("", remedy);
    }
}

void checkWords(const LessonDraft& draft) {
    const std::set<std::string> predictions(draft.predictions.begin(), draft.predictions.end());
    requireOfDraft(!draft.title.empty(), "Give the lesson a title.");
    requireOfDraft(!draft.question.empty(), "Write the question that the class will predict.");
    requireOfDraft(predictions.size() >= 2 && predictions.size() == draft.predictions.size(),
                   "Write at least two predictions, and make them all different.");
    requireOfDraft(predictions.contains(draft.answer), "Choose the round button beside the right prediction.");
    requireOfDraft(!draft.explanation.empty(), "Write the explanation that the class will read at the end.");
}

Study studyOfDraft(const LessonDraft& draft, const Study& study) {
    constexpr int lessonTrials = 2000;
    requireOfDraft(!draft.designs.empty() && draft.designs.size() <= lesson_limits::rows,
                   fmt::format("Tick from 1 to {} designs.", lesson_limits::rows));
    Study reduced = onlyScenario(study, draft.scenario, "");
    reduced.trials = lessonTrials;
    std::erase_if(reduced.designs, [&draft](const Design& design) { return !contains(draft.designs, design.name); });
    std::erase_if(reduced.analyses, [&draft](const Analysis& analysis) {
        return std::ranges::none_of(
            draft.panels, [&analysis](const LessonPanel& panel) { return panel.measure.analysis == analysis.name; });
    });
    if (reduced.analyses.empty()) {
        reduced.stopping.reset();
    }
    return reduced;
}

/// The reader would find these faults too, but it names keys, which the lecturer never sees.
void checkSliders(const LessonDraft& draft, const Study& reduced) {
    const Lesson lesson{.study = reduced, .controls = draft.controls, .oneTrial = {.rows = {LessonRow()}}};
    const std::vector<Setting> settings = settingsOf(reduced, reduced.scenarios[0]);
    for (const LessonControl& control : draft.controls) {
        const std::string slider = "The slider " + inQuotes(control.label);
        requireOfDraft(contains(keysOf(settings), control.setting),
                       slider + " changes none of the ticked designs and chosen results.");
        requireOfDraft(std::ranges::count(draft.controls, control.setting, &LessonControl::setting) == 1,
                       slider + " is chosen twice.");
        requireOfDraft(control.values.size() >= 2 && control.values.size() <= limits::sweptValues &&
                           increases(control.values),
                       fmt::format("{} needs from 2 to {} values, in increasing order.", slider, limits::sweptValues));
        Lesson alone = lesson;
        alone.controls = {control};
        for (size_t position = 0; position < control.values.size(); ++position) {
            const double value = control.values[position];
            try {
                requireOfDraft(!entryOf(settings, control.setting).isWhole ||
                                   (value == std::round(value) && std::abs(value) < 1e9),
                               "It takes whole numbers of a usual size.");
                alone.checkAt({position});
            } catch (const InputError& error) {
                throw InputError("",
                                 fmt::format("{} cannot be {}. {}", slider, value, error.problems().front().message));
            }
        }
    }
}

LessonJson oneTrialJson(const LessonDraft& draft, const Study& reduced, const Names& panelNames) {
    TrialPicture picture = TrialPicture::Heaps;
    TrialMarks marks = TrialMarks::None;
    for (const LessonPanel& panel : draft.panels) {
        const Measure& measure = *measureRef(panel.measure.key).measure;
        if (measure.isOfAnalysis()) {
            picture = TrialPicture::Outcomes;
        } else if (measure.isOfPredictability()) {
            marks = measure.isShareOfGuesses() ? TrialMarks::Guessed : TrialMarks::Forced;
        }
    }
    LessonJson rows = LessonJson::array();
    for (const Design& design : reduced.designs) {
        Names piles;
        for (const std::string& panel : panelNames) {
            piles.push_back(panel + "/" + design.name);
        }
        rows.push_back({{"piles", piles}});
    }
    return {{"shows", trialPictureNames()[static_cast<size_t>(picture)]},
            {"marks", trialMarksNames()[static_cast<size_t>(marks)]},
            {"rows", rows}};
}

Study withDefaultsStated(Study study) {
    for (Design& design : study.designs) {
        design.parameters = parametersOf(design);
    }
    return study;
}

} // namespace

std::vector<MeasureRef> measuresForLessons(const Outline& outline) {
    std::vector<MeasureRef> offered;
    if (!allocatesAtOnce(outline.study)) {
        offered = {guessesToJudge(outline, 0), measureRef(measure_keys::deterministic)};
    }
    std::ranges::copy(imbalancesToJudge(outline), std::back_inserter(offered));
    std::ranges::copy_if(outline.measures, std::back_inserter(offered),
                         [](const MeasureRef& ref) { return ref.measure->isPower(); });
    return offered;
}

Study withScenarioOfNoEffect(Study study) {
    const auto hasNone = [&study](const Scenario& scenario) { return hasNoEffect(study, scenario); };
    // With a margin, a trial with no effect does not show the type I error.
    if (!study.analyses.empty() && !hasMargin(study) && std::ranges::none_of(study.scenarios, hasNone)) {
        Scenario added = scenarioNamed(study, "", "");
        added.name = unusedName("No effect", namesOf(study.scenarios));
        added.effect = {outcomeKindOf(study).noEffect()};
        study.scenarios.push_back(added);
    }
    return study;
}

LessonControl controlStartingAt(LessonControl control, double start) {
    if (std::ranges::count(control.values, start) == 0) {
        control.values.insert(std::ranges::find_if(control.values, [start](double value) { return value > start; }),
                              start);
    }
    control.start = static_cast<size_t>(std::ranges::find(control.values, start) - control.values.begin());
    return control;
}

LessonControl usualControlOf(const Setting& setting) {
    const Numbers& values = setting.usualValues;
    return controlStartingAt({setting.key, setting.label, values},
                             setting.ownValue.value_or(values[values.size() / 2]));
}

bool isOwnValueOf(const Study& study, const std::string& setting, double value) {
    if (std::abs(value) > 1e9) {
        return false;
    }
    Study changed = study;
    try {
        entryOf(settingsOf(study, study.scenarios[0]), setting).set(changed, value);
    } catch (const InputError&) {
        return false;
    }
    changed.scenarios[0].name = study.scenarios[0].name;
    return withDefaultsStated(changed) == withDefaultsStated(study);
}

std::string lessonJson(const LessonDraft& draft, const Study& study, const std::string& folder) {
    checkWords(draft);
    const Study reduced = studyOfDraft(draft, study);
    checkSliders(draft, reduced);
    LessonJson file{{"title", draft.title},
                    {"question", draft.question},
                    {"predictions", draft.predictions},
                    {"answer", draft.answer},
                    {"explanation", QString::fromStdString(draft.explanation).replace("{", "{{").toStdString()},
                    {"controls", LessonJson::array()}};
    for (const LessonControl& control : draft.controls) {
        file["controls"].push_back({{"setting", control.setting},
                                    {"label", control.label},
                                    {"values", control.values},
                                    {"start", control.values[control.start]}});
    }
    Names panelNames;
    for (const LessonPanel& panel : draft.panels) {
        panelNames.push_back(unusedName(panel.measure.key, panelNames));
        file["panels"].push_back({{"name", panelNames.back()},
                                  {"title", panel.title},
                                  {"measure", panel.measure.key},
                                  {"analysis", panel.measure.analysis},
                                  {"over", panel.measure.over}});
    }
    file["one_trial"] = oneTrialJson(draft, reduced, panelNames);
    file["study"] = LessonJson::parse(studyJson(reduced, folder));
    std::string json = file.dump(2, ' ', false, LessonJson::error_handler_t::replace) + "\n";
    parseLesson(json, folder); // A file that would not open must not be written.
    return json;
}

} // namespace evenhand
