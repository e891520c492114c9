#include "core/tasks/search/sample_size.h"

#include "core/advice/plan_advice.h"
#include "core/allocation/traits.h"
#include "core/base/checker.h"
#include "core/base/limits.h"
#include "core/outcome/effects.h"
#include "core/simulation/reduced_study.h"
#include "core/study/keywords.h"
#include "core/tasks/search/settings.h"

#include <array>

namespace evenhand {
namespace {

bool entryIsLimited(const Study& study) {
    return study.recruitment && study.recruitment->rate && timingOf(study.outcome).analysisTime;
}

constexpr double gridStep = 1.08;
constexpr int pilotTrials = 200;
constexpr size_t fittedSizes = 5;
/// The search gives up at this multiple of where it started.
constexpr double farthest = 20;

struct PowerAt {
    double rootN;
    double power;
    double trials;
};

/// Where the probit line that is fitted by maximum likelihood reaches `power`, as √n with its standard error.
std::pair<double, double> probitRoot(const std::vector<PowerAt>& observed, double power) {
    const double centre = observed[observed.size() / 2].rootN;
    double intercept = normalQuantile(power);
    double slope = 0;
    std::array<double, 3> information{};
    for (int step = 0; step < 25; ++step) {
        information = {};
        std::array<double, 2> score{};
        for (const PowerAt& point : observed) {
            const double x = point.rootN - centre;
            const double z = std::clamp(intercept + slope * x, -5.0, 5.0);
            const double density = normalDensity(z);
            const double weight = point.trials * density / (normalCdf(z) * normalCdf(-z));
            score = {score[0] + weight * (point.power - normalCdf(z)),
                     score[1] + weight * (point.power - normalCdf(z)) * x};
            information = {information[0] + weight * density, information[1] + weight * density * x,
                           information[2] + weight * density * x * x};
        }
        const double determinant = information[0] * information[2] - information[1] * information[1];
        intercept += std::clamp((information[2] * score[0] - information[1] * score[1]) / determinant, -1.0, 1.0);
        slope += (information[0] * score[1] - information[1] * score[0]) / determinant;
    }
    const double x = (normalQuantile(power) - intercept) / slope;
    const double determinant = information[0] * information[2] - information[1] * information[1];
    if (!(slope > 2 * std::sqrt(information[0] / determinant))) {
        return {notANumber, notANumber};
    }
    return {centre + x,
            std::sqrt((information[2] - 2 * x * information[1] + x * x * information[0]) / determinant) / slope};
}

double roundedUp(double size, const SampleSizeReport& report) {
    const double round = report.unit == SizeUnit::Events ? 1 : ratioSum(report.plan->scenarios.front().ratio);
    return round * std::ceil(size / round - 1e-9);
}

/// Makes the study's target of events suit the search. Returns the present size.
int prepareTarget(Study& study, SizeUnit unit) {
    const int n = study.scenarios.front().n;
    Timing* timing = timingIn(study.outcome);
    if (unit == SizeUnit::Events) {
        const std::optional<double> stated = timing->targetEvents;
        timing->analysisTime.reset();
        timing->targetEvents = stated.value_or(n);
        return stated ? static_cast<int>(patientsAtLook(*stated, static_cast<size_t>(n))) : 0;
    }
    if (timing && timing->targetEvents >= 1.0) {
        // With a fixed number of events, more patients would add no power.
        *timing->targetEvents /= n;
        if (timing->targetEvents >= 1.0) {
            timing->targetEvents.reset();
        }
    }
    return n;
}

class SizeSearch {
public:
    SizeSearch(SampleSizeReport& report, const SearchOptions<SampleSizeReport>& options)
        : report_(report), options_(options), plan_(*report.plan) {
        for (const TextbookSize& textbook : report.textbook) {
            largestStart_ = std::fmax(largestStart_, textbook.n);
        }
        largestStart_ = std::isnan(largestStart_) ? plan_.study.scenarios[0].n : largestStart_;

        for (double n = roundedUp(4, report_);
             n <= std::min(largestPossible(), farthest * std::max(largestStart_, 50.0));) {
            grid_.push_back(static_cast<int>(n));
            n = roundedUp(n * gridStep, report_);
        }
        while (allocatesAtOnce(plan_.study) && !grid_.empty() && grid_.front() < report.presentSize && !canRunAt(0)) {
            grid_.erase(grid_.begin());
        }
    }

    void settle(NeededSize& size) {
        if (looksTheOtherWay(plan_, size.analysis)) {
            size.failure = "A one-sided test rejects only for benefit, and this effect is harm. Reverse the effect, "
                           "say which outcome is better, or use two sides.";
            return;
        }
        if (grid_.size() < fittedSizes) {
            size.failure = "There are too few patients to draw from.";
            return;
        }
        size_t middle = neighbourhoodOf(size);
        const std::string tooLittle = whyTooLittle();
        if (middle == grid_.size()) {
            size.failure = tooLittle;
            return;
        }
        size.failure = "The power does not rise clearly with the sample size. Use more trials.";
        size_t count = fittedSizes;
        for (int attempt = 0; attempt < 5; ++attempt) {
            const size_t first = std::min(middle - std::min(middle, count / 2), grid_.size() - count);
            std::vector<PowerAt> observed;
            for (size_t point = first; point < first + count; ++point) {
                observed.push_back(powerAt(point, size, false));
            }
            if (first == 0 && observed.front().power >= report_.power) {
                size = {size.design,
                        size.analysis,
                        static_cast<double>(grid_.front()),
                        {0, static_cast<double>(grid_.front())}};
                return;
            }
            if (first + count == grid_.size() && observed.back().power < report_.power) {
                size.failure = tooLittle;
                return;
            }
            const auto [root, error] = probitRoot(observed, report_.power);
            if (root >= observed.front().rootN && root <= observed.back().rootN) {
                size = {size.design,
                        size.analysis,
                        roundedUp(root * root, report_),
                        {std::floor(std::pow(std::max(root - 1.96 * error, 0.0), 2)),
                         roundedUp(std::pow(root + 1.96 * error, 2), report_)}};
                return;
            }
            if (std::isnan(root)) {
                count = std::min(count + 4, grid_.size());
            } else {
                middle = pointNear(std::pow(std::max(root, 0.0), 2));
            }
        }
    }

    /// Simulates the type I error near the size that was found.
    void checkLevel(NeededSize& size) {
        if (std::isnan(size.n)) {
            return;
        }
        const Results& results = runWithNullScenariosAt(pointNear(size.n));
        const MeasureRef test = measureRef(measure_keys::rejection, size.analysis);
        if (const std::optional<size_t> null = results.plan->nullScenarioOf(0, test)) {
            size.typeIError = results.value({*null, size.design}, test).value;
            size.exceedsLevel = results.exceedsLevel({*null, size.design}, test);
        }
    }

private:
    /// A few units cannot balance many variables.
    bool canRunAt(size_t point) const {
        try {
            makePlan(studyAt(point, true), &plan_, options_.cancellation, Detail::Essentials);
            return true;
        } catch (const InputError&) {
            return false;
        }
    }

    double largestPossible() const {
        if (allocatesAtOnce(plan_.study)) {
            return limits::matchedUnits;
        }
        if (report_.unit == SizeUnit::Events) {
            return plan_.study.scenarios[0].n;
        }
        const auto* file = std::get_if<FilePopulation>(&plan_.study.population);
        return file && file->sampling == Sampling::WithoutReplacement
                   ? static_cast<double>(plan_.source->profile.cohortSize)
                   : limits::patients;
    }

    std::string whyTooLittle() const {
        if (report_.unit == SizeUnit::Events) {
            return fmt::format(
                "The power stays below the goal with all the events that {} patients have. Plan more patients.",
                plan_.study.scenarios[0].n);
        }
        return fmt::format("The power stays below the goal up to {} {}s.{}", grid_.back(), unitNounOf(plan_.study),
                           entryIsLimited(plan_.study)
                               ? " The centres' rate and the time of the analysis limit how many can enter."
                               : "");
    }

    Study studyAt(size_t point, bool isPilot) const {
        Study study = plan_.study;
        if (report_.unit == SizeUnit::Events) {
            timingIn(study.outcome)->targetEvents = grid_[point];
        } else {
            entryOf(settingsOf(study, study.scenarios[0]), "n").set(study, grid_[point]);
        }
        study.trials = isPilot ? pilotTrials : study.trials;
        study.seed = freshSeed(study, fmt::format("sample size {} {}", grid_[point], isPilot));
        return study;
    }

    Results& runAt(size_t point, bool isPilot) {
        auto known = runs_.find({point, isPilot});
        if (known == runs_.end()) {
            known = runs_.emplace(std::pair(point, isPilot), options_.meansOf(studyAt(point, isPilot), nullptr, plan_))
                        .first;
        }
        return known->second;
    }

    const Results& runWithNullScenariosAt(size_t point) {
        Results& results = runAt(point, false);
        if (!results.plan->study.addsNullScenarios) {
            Study study = studyAt(point, false);
            study.addsNullScenarios = true;
            try {
                results = options_.meansOf(study, &results, plan_);
            } catch (const InputError&) {
                return results; // No effect reaches the margin, so the type I error stays unknown.
            }
        }
        return results;
    }
    size_t pointNear(double n) const {
        return std::min(
            static_cast<size_t>(std::ranges::lower_bound(grid_, n / std::sqrt(gridStep), std::less()) - grid_.begin()),
            grid_.size() - 1);
    }

    PowerAt powerAt(size_t point, const NeededSize& size, bool isPilot) {
        const Value power =
            runAt(point, isPilot).value({0, size.design}, measureRef(measure_keys::rejection, size.analysis));
        return {std::sqrt(grid_[point]), power.value, static_cast<double>(power.trials)};
    }

    /// Returns a grid point near the needed size, from pilot runs. Each step assumes that z grows with √n, and stays
    /// within a shrinking bracket. Returns `grid_.size()` if even the largest size has too little power.
    size_t neighbourhoodOf(const NeededSize& size) {
        const AnalysisSetup& test = plan_.analyses[size.analysis];
        const double zAlpha = -normalQuantile(test.alpha / test.sides);
        std::set<size_t> tried;
        size_t lowest = 0;
        size_t highest = grid_.size() - 1;
        const double textbook = report_.textbook[size.analysis].n;
        for (size_t point = pointNear(std::isnan(textbook) ? largestStart_ : textbook);;) {
            const double power = powerAt(point, size, true).power;
            if (point == grid_.size() - 1 && power < report_.power) {
                return grid_.size();
            }
            (power < report_.power ? lowest : highest) = point;
            const double z = std::max(zAlpha + normalQuantile(std::clamp(power, 0.005, 0.995)), 0.1);
            const size_t next =
                std::clamp(pointNear(grid_[point] *
                                     std::clamp(std::pow((zAlpha + normalQuantile(report_.power)) / z, 2), 0.25, 4.0)),
                           lowest, highest);
            if (std::max(next, point) - std::min(next, point) <= 1 || highest - lowest <= 2) {
                return next;
            }
            tried.insert(point);
            point = tried.contains(next) ? (lowest + highest) / 2 : next;
        }
    }

    SampleSizeReport& report_;
    const SearchOptions<SampleSizeReport>& options_;
    const Plan& plan_;
    double largestStart_ = notANumber;
    std::vector<int> grid_;
    std::map<std::pair<size_t, bool>, Results> runs_; ///< Each has every design and analysis, so searches share them.
};

} // namespace

std::vector<Cells> SampleSizeReport::rows() const {
    std::vector<Cells> all{{"scenario", "design", "analysis", "over", "power", "n", "mc_lower", "mc_upper",
                            "textbook_n", "note", "unit", "type_i_error"}};
    const std::string unitName = plan->study.clusters ? "clusters" : keywords::sizeUnit[static_cast<size_t>(unit)];
    for (const NeededSize& size : sizes) {
        const MeasureName name = plan->nameOf(measureRef(measure_keys::rejection, size.analysis));
        all.push_back(
            {plan->study.scenarios[0].name, plan->study.designs[size.design].name, name.analysis, name.over, power,
             size.n, size.interval.lower, size.interval.upper, textbook[size.analysis].n,
             size.exceedsLevel ? "The test does not keep its level, so this size is too small." : size.failure,
             unitName, size.typeIError});
    }
    for (size_t analysis = 0; analysis < plan->analyses.size(); ++analysis) {
        const MeasureName name = plan->nameOf(measureRef(measure_keys::rejection, analysis));
        for (size_t design = 0; design < plan->study.designs.size() && plan->isNull(0, analysis); ++design) {
            all.push_back({plan->study.scenarios[0].name, plan->study.designs[design].name, name.analysis, name.over,
                           power, notANumber, notANumber, notANumber, notANumber, whyNoPower(analysis), unitName,
                           notANumber});
        }
    }
    return all;
}

std::string SampleSizeReport::whyNoPower(size_t analysis) const {
    return plan->analyses[analysis].margin ? "The effect is at the margin or worse, so no sample size gives power."
                                           : "This arm has no effect, so no sample size gives power.";
}

std::optional<int> SampleSizeReport::sizeForEveryDesign(size_t analysis) const {

    std::optional<int> largest;
    for (const NeededSize& size : sizes) {
        if (size.analysis != analysis) {
            continue;
        }
        if (std::isnan(size.n) || size.exceedsLevel) {
            return std::nullopt;
        }
        const bool isPresentRight =
            presentSize > 0 && size.interval.lower <= presentSize && presentSize <= size.interval.upper;
        largest = std::max(largest.value_or(0), isPresentRight ? presentSize : static_cast<int>(size.n));
    }
    return largest;
}

SampleSizeReport planSampleSizes(const Study& study, const Cancellation& cancellation) {
    const PowerGoal goal = study.powerGoal.value_or(PowerGoal());
    Study base = onlyScenario(study, goal.scenario, "sample_size");
    Checker check;
    check.require(isReachablePower(goal.power), "sample_size.power",
                  "The power must be from 50% to 99%. In a study file, write 0.8 for 80%.");
    if (check.require(!base.analyses.empty(), "sample_size", "Power needs an outcome and an analysis. Choose them.")) {
        check.require(!hasNoEffectAnywhere(base) || hasMargin(base), "sample_size.scenario",
                      "This scenario has no effect, so no sample size gives power. Give it one.");
    }
    check.require(goal.varied == SizeUnit::Patients || timingIn(base.outcome), "sample_size.vary",
                  "Only a survival trial can wait for a number of events. Vary the patients.");
    check.throwIfAny();
    const int presentSize = prepareTarget(base, goal.varied);
    SampleSizeReport report{goal.power, makePlan(base, nullptr, cancellation, Detail::Essentials), goal.varied,
                            presentSize};
    for (size_t analysis = 0; analysis < report.plan->analyses.size(); ++analysis) {
        for (size_t design = 0; design < base.designs.size() && !report.plan->isNull(0, analysis); ++design) {
            report.sizes.push_back({design, analysis});
        }
    }
    if (report.sizes.empty()) {
        throw InputError("sample_size.scenario",
                         "This scenario's effect is at the margin or worse, so no sample size gives power. Choose a "
                         "scenario with a better effect, or check the side of the margin.");
    }
    return report;
}

SampleSizeReport findSampleSizes(const Study& study, const SearchOptions<SampleSizeReport>& options) {
    SampleSizeReport report = planSampleSizes(study, options.cancellation);
    report.warnings = warningsAmong(adviceOn(*report.plan));
    report.textbook = textbookSizes(*report.plan, report.power, report.unit, options.cancellation);
    for (TextbookSize& textbook : report.textbook) {
        textbook.n = roundedUp(textbook.n, report);
    }
    SizeSearch search(report, options);
    if (entryIsLimited(report.plan->study)) {
        // The share of patients with an event then depends on their number, which the formula ignores.
        std::ranges::fill(report.textbook, TextbookSize());
    }
    if (options.onProgress) { // The textbook's figure can be read while the first size is sought.
        options.onProgress(report, 0);
    }
    for (size_t i = 0; i < report.sizes.size(); ++i) {
        search.settle(report.sizes[i]);
        search.checkLevel(report.sizes[i]);
        if (options.onProgress) {
            options.onProgress(report, static_cast<double>(i + 1) / static_cast<double>(report.sizes.size()));
        }
    }
    return report;
}

} // namespace evenhand
