#include "ui/lessons/trial_picture.h"

#include "core/base/translation.h"
#include "core/measures/balance.h"
#include "ui/lessons/lesson_words.h"
#include "ui/widgets/text.h"
#include "ui/words/study_words.h"

#include <numbers>

namespace evenhand {
namespace {

constexpr double laneDepth = 0.8;

/// The plot is about this many times as wide as one lane is deep.
constexpr double laneProportion = 7;

std::vector<size_t> armSizesOf(const SingleTrial& trial, qsizetype arms) {
    std::vector<size_t> sizes(static_cast<size_t>(arms));
    for (const Arm arm : trial.arms) {
        ++sizes[arm];
    }
    return sizes;
}

} // namespace

TrialPictures::TrialPictures(const LessonRun& run, size_t trials, size_t meanSeries, size_t firstSeries)
    : run_(run), plan_(run.planOf(run.lesson->oneTrial.rows.front().piles.front())), arms_(toQt(armNames(plan_.study))),
      showsMarks_(trials > 0), meanSeries_(meanSeries), firstSeries_(firstSeries) {
    for (const LessonRow& row : run.lesson->oneTrial.rows) {
        trials_.push_back(
            singleTrialOf(*run.lesson, run.planOf(row.piles.front()), row, std::max<size_t>(trials, 1) - 1));
    }
}

/// Responses have no scale, so they lie in heaps.
TrialPicture TrialPictures::picture() const {
    const bool hasResponses = trials_.front().outcomeMarks == SingleTrial::OutcomeMarks::Response;
    return hasResponses ? TrialPicture::Heaps : run_.lesson->oneTrial.picture;
}

bool TrialPictures::hasLanes() const {
    return picture() != TrialPicture::Path && picture() != TrialPicture::Trend;
}

void TrialPictures::addSeriesTo(Chart& chart) const {
    constexpr std::array markers{0, 1, 2, 5}; // Their colours differ from those of the piles.
    for (qsizetype arm = 0; arm < arms_.size(); ++arm) {
        chart.series.push_back(
            {hasLanes() ? QString() : arms_[arm], markers[static_cast<size_t>(arm) % markers.size()]});
    }
}

Panel TrialPictures::panelOf(size_t row) const {
    const SingleTrial& trial = trials_[row];
    Panel panel{.title = titleOfRow(run_, run_.lesson->oneTrial.rows[row]),
                .y = {.categories = hasLanes() ? arms_ : QStringList()},
                .subtitle = countsOf(trial),
                .widthShare = 1.15};
    const bool areAllFilled = std::ranges::all_of(trials_, [](const SingleTrial& one) { return one.marks.empty(); });
    for (size_t patient = 0; patient < trial.arms.size(); ++patient) {
        const double mark = showsMarks_ && !trial.marks.empty() ? trial.marks[patient] : 0;
        panel.tokens.push_back({.series = firstSeries_ + trial.arms[patient],
                                .isFilled = areAllFilled || mark == 1,
                                .isHalfFilled = mark == 0.5});
    }
    switch (picture()) {
    case TrialPicture::Heaps:
        placeInHeaps(panel, trial);
        break;
    case TrialPicture::Sequence:
        placeInOrder(panel, trial);
        break;
    case TrialPicture::Outcomes:
        placeByOutcome(panel, trial);
        break;
    case TrialPicture::Path:
    case TrialPicture::Trend:
        placeOverTime(panel, trial);
        break;
    }
    return panel;
}

/// Each arm fills columns from the left, so the larger arm is the longer one. The marked patients come first, so that
/// their shares can be compared. Those of unfinished blocks come last, where the arms differ.
void TrialPictures::placeInHeaps(Panel& panel, const SingleTrial& trial) const {
    const Ratio& ratio = plan_.scenarios[0].ratio;
    const auto patients = static_cast<double>(trial.planned);
    const double usualMost = patients * std::ranges::max(ratio) / ratioSum(ratio) + 1.5 * std::sqrt(patients);
    const double room = std::max(usualMost, static_cast<double>(std::ranges::max(armSizesOf(trial, arms_.size()))));
    const double depth = std::max(1.0, std::round(std::sqrt(usualMost / laneProportion)));
    Indices order = firstIndices(trial.arms.size());
    if (!trial.marks.empty()) {
        const double sign = run_.lesson->oneTrial.marks == TrialMarks::Unfinished ? 1 : -1;
        std::ranges::stable_sort(order, {}, [&](size_t patient) { return sign * trial.marks[patient]; });
    }
    Numbers placed(ratio.size());
    for (const std::uint32_t patient : order) {
        const Arm arm = trial.arms[patient];
        const double place = placed[arm]++;
        panel.tokens[patient].at = {std::floor(place / depth),
                                    arm + laneDepth * ((std::fmod(place, depth) + 0.5) / depth - 0.5)};
    }
    panel.x = {.window = {-0.6, std::ceil(room / depth)}, .look = AxisLook::Hidden};
    panel.roomOfToken = {1, laneDepth / depth};
}

void TrialPictures::placeInOrder(Panel& panel, const SingleTrial& trial) const {
    for (size_t patient = 0; patient < trial.arms.size(); ++patient) {
        panel.tokens[patient].at = QPointF(static_cast<double>(patient + 1), trial.arms[patient]);
    }
    panel.x = {.label = Text::tr("Order of entry"), .window = {0, static_cast<double>(trial.arms.size() + 1)}};
    panel.roomOfToken = {1, laneDepth};
    for (const std::uint32_t patient : trial.blockStarts) {
        const double border = patient + 0.5;
        panel.lines.push_back(
            {.points = {{border, -0.5}, {border, static_cast<double>(arms_.size()) - 0.5}}, .weight = 0.6});
    }
}

Interval TrialPictures::readingsWindow() const {
    const Interval& scale = run_.scales.picture;
    if (picture() == TrialPicture::Path) {
        const double reach = std::max(-scale.lower, scale.upper) + 1;
        return {-reach, reach};
    }
    const double margin = scale.upper > scale.lower ? 0.05 * (scale.upper - scale.lower) : 1;
    return std::isnan(scale.lower) ? Interval{0, 1} : Interval{scale.lower - margin, scale.upper + margin};
}

void TrialPictures::placeByOutcome(Panel& panel, const SingleTrial& trial) const {
    const Interval window = readingsWindow();
    for (size_t patient = 0; patient < trial.arms.size(); ++patient) {
        // Steps of the golden ratio spread the dots evenly over their lane.
        const double across = std::fmod(static_cast<double>(patient) * std::numbers::phi, 1) - 0.5;
        panel.tokens[patient].at = {std::clamp(trial.readings[patient], window.lower, window.upper),
                                    trial.arms[patient] + 0.55 * across};
    }
    for (size_t arm = 0; showsMarks_ && arm < trial.armMeans.size(); ++arm) {
        const auto lane = static_cast<double>(arm);
        panel.lines.push_back({.series = meanSeries_,
                               .points = {{trial.armMeans[arm], lane - 0.48}, {trial.armMeans[arm], lane + 0.48}},
                               .weight = 1.5});
    }
    QString label = plan_.source->outcomeKind->benefitSign > 0 ? Text::tr("Outcome (higher is better)")
                                                               : Text::tr("Outcome (lower is better)");
    if (trial.outcomeMarks == SingleTrial::OutcomeMarks::Event) {
        label = withTimeUnit(plan_.study.timeUnit, Text::tr("Time observed"));
    }
    panel.x = {.label = label, .window = window};
    const double dotsAcross = std::max(3.7 * std::sqrt(static_cast<double>(trial.planned)), 30.0);
    panel.roomOfToken = {(window.upper - window.lower) / dotsAcross, laneDepth};
}

void TrialPictures::placeOverTime(Panel& panel, const SingleTrial& trial) const {
    const bool isPath = picture() == TrialPicture::Path;
    const Interval window = readingsWindow();
    Line path{.points = {{0, 0}}, .weight = 0.6};
    for (size_t patient = 0; patient < trial.arms.size(); ++patient) {
        panel.tokens[patient].at = {static_cast<double>(trial.entries[patient] + 1),
                                    std::clamp(trial.readings[patient], window.lower, window.upper)};
        path.points.push_back(panel.tokens[patient].at);
    }
    if (isPath) {
        panel.lines = {path};
    }
    panel.x = {.label = Text::tr("Order of entry"), .window = {0, static_cast<double>(trial.planned + 1)}};
    panel.y = {.label = isPath ? Text::tr("Imbalance") : Text::tr("Outcome"), .window = window};
    panel.roomOfToken = {1.5, window.upper - window.lower};
}

QString TrialPictures::countsOf(const SingleTrial& trial) const {
    const bool showsShares = trial.outcomeMarks == SingleTrial::OutcomeMarks::Response ||
                             (run_.lesson->oneTrial.marks == TrialMarks::LastLevel && picture() == TrialPicture::Heaps);
    QStringList counts;
    if (showsShares && showsMarks_) {
        for (const double share : meansByArm(trial.arms, trial.marks, static_cast<size_t>(arms_.size()))) {
            counts.append(std::isnan(share) ? Text::tr("no dots") : spokenNumber(share, true));
        }
        return Text::tr("Filled: %1").arg(inWords(counts));
    }
    for (const size_t size : armSizesOf(trial, arms_.size())) {
        counts.append(QString::number(size));
    }
    return Text::tr("Sizes: %1").arg(inWords(counts));
}

QString TrialPictures::marksKey() const {
    if (const auto marks = trials_.front().outcomeMarks; marks != SingleTrial::OutcomeMarks::None) {
        return marks == SingleTrial::OutcomeMarks::Event ? Text::tr("Filled: had the event.")
                                                         : Text::tr("Filled: responded.");
    }
    if (std::ranges::all_of(trials_, [](const SingleTrial& trial) { return trial.marks.empty(); })) {
        return {};
    }
    const OneTrial& shown = run_.lesson->oneTrial;
    switch (shown.marks) {
    case TrialMarks::Guessed:
        return Text::tr("Filled: arm guessed right. Half filled: no clue, which counts as half right.");
    case TrialMarks::Forced:
        return Text::tr("Filled: only one arm was possible.");
    case TrialMarks::Unfinished:
        return Text::tr("Filled: in an unfinished block with unequal arms.");
    case TrialMarks::Picked:
        return Text::tr("Filled: picked by the recruiter.");
    case TrialMarks::Copies:
        return Text::tr("Filled: entered more than once.");
    case TrialMarks::LastLevel:
        return Text::tr("Filled: %1 = %2.")
            .arg(toQt(factorNames(plan_.study)[shown.factor]),
                 toQt(plan_.source->profile.levelNames[shown.factor].back()));
    case TrialMarks::None:
        break;
    }
    return {};
}

/// Says which outcomes the picture leaves out.
QStringList TrialPictures::outcomesKey() const {
    QStringList parts;
    if (const double events = timingOf(plan_.study.outcome).targetEvents.value_or(0); events >= 1) {
        parts.append(Text::tr("The final analysis is at %1 events, whatever the trial's size.").arg(events));
    }
    if (plan_.analysisLooks.size() > 1) {
        parts.append(Text::tr("If its test stops a trial early, the dots are those of that look."));
    }
    if (std::ranges::any_of(run_.lesson->oneTrial.rows, [this](const LessonRow& row) {
            return run_.planOf(row.piles.front()).study.outcome->missing > 0;
        })) {
        parts.append(Text::tr("A missing outcome has no dot."));
    }
    return parts;
}

QString TrialPictures::key() const {
    const QString usual = Text::tr("A dot is a simulated %1.").arg(toQt(unitNounOf(plan_.study)));
    const std::string& own = run_.lesson->oneTrial.note;
    QStringList parts{own.empty() ? usual : toQt(own), marksKey()};
    if (picture() == TrialPicture::Outcomes && !trials_.front().armMeans.empty()) {
        parts.append(Text::tr("A thick line is an arm's mean."));
    }
    if (!trials_.front().blockStarts.empty()) {
        parts.append(Text::tr("A solid line ends a block."));
    }
    if (run_.lesson->oneTrial.showsOutcomes()) {
        parts += outcomesKey();
    }
    return parts.join(' ').simplified();
}

} // namespace evenhand
