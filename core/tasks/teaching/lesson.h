#pragma once

#include "core/study/study.h"

namespace evenhand {

struct LessonControl {
    std::string setting;
    std::string label;
    Numbers values;
    size_t start = 0;
};

struct LessonPanel {
    std::string name;
    std::string title;
    MeasureName measure;
    std::map<std::string, double> fixed; ///< Settings that this panel keeps, whatever the controls say.
    bool isPerPatient = false;           ///< The measure is divided by the number of patients.
};

/// One design's value in one panel, or a plain number.
struct LessonValue {
    std::optional<size_t> panel;
    size_t design = 0;
    double number = 0;
};

/// A claim that the first value is clearly above the second or, if `isAbove` is false, that the two agree.
struct LessonClaim {
    LessonValue first;
    LessonValue second;
    bool isAbove = true;
};

/// Text, and the computed value that follows it.
using LessonText = std::vector<std::pair<std::string, std::optional<LessonValue>>>;

/// A part of an explanation. It is said only if the results bear out its conditions.
struct LessonPassage {
    LessonText text;
    std::vector<LessonClaim> conditions;
    LessonText otherwise;
};

/// How the patients of a single trial are laid out.
enum class TrialPicture { Heaps, Sequence, Path, Outcomes, Trend };

/// Which of them are marked.
enum class TrialMarks { None, Guessed, Forced, Unfinished, Picked, Copies, LastLevel };

/// Their names in a lesson file, in the same order. The last kind of mark is named by its factor.
const Names& trialPictureNames();
const Names& trialMarksNames();

/// One design at one setting: its latest trial, and the results of all its trials so far.
struct LessonRow {
    std::string title; ///< It may hold a control's `{setting}`. Empty: the design's name.
    std::vector<LessonValue> piles;
};

struct OneTrial {
    TrialPicture picture = TrialPicture::Heaps;
    TrialMarks marks = TrialMarks::None;
    size_t factor = 0;           ///< Whose last level is marked.
    std::vector<LessonRow> rows; ///< Empty if the lesson shows only its means.
    std::string note;            ///< Says what a dot is. Empty: the usual sentence.

    bool showsOutcomes() const { return picture == TrialPicture::Outcomes || picture == TrialPicture::Trend; }
};

namespace lesson_limits {
inline constexpr size_t controls = 3;
inline constexpr size_t panels = 4;
inline constexpr size_t predictions = 4;
inline constexpr size_t rows = 4;
inline constexpr size_t pilesInRow = 2;
inline constexpr int shownPatients = 5000;
inline constexpr int trials = 100'000; ///< Each one's result is kept.
} // namespace lesson_limits

struct Lesson {
    std::string title;
    std::string question;
    Names predictions;
    size_t answer = 0;
    Study study; ///< Of one scenario.
    std::vector<LessonControl> controls;
    std::vector<LessonPanel> panels;
    std::vector<LessonPassage> explanation;
    std::vector<LessonClaim> claims;
    OneTrial oneTrial;
    bool isSpecialist = false;

    /// Whether it shows single trials and piles up their results. Otherwise it shows only means.
    bool hasPiles() const { return !oneTrial.rows.empty(); }
    /// Each control's starting position.
    std::vector<size_t> start() const;
    /// With the controls at these positions, and any panel's own settings.
    Study studyAt(const std::vector<size_t>& positions, const LessonPanel& panel = {}) const;
    /// Throws an InputError if the study cannot run or cannot be shown at these positions.
    void checkAt(const std::vector<size_t>& positions, const LessonPanel& panel = {}) const;
    /// The values that its chart shows: the piles, or else every design in every panel.
    std::vector<LessonValue> shownValues() const;
};

/// Both throw an InputError that names the key at fault. They also try every value of every control.
Lesson parseLesson(std::string_view json, const std::string& folder);
Lesson loadLesson(const std::string& path);

/// The paths of the built-in lessons, in order.
Names builtInLessons();

} // namespace evenhand
