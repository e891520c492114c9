#include "core/tasks/search/finder.h"

#include "core/allocation/traits.h"
#include "core/base/checker.h"
#include "core/base/limits.h"
#include "core/outcome/effects.h"
#include "core/simulation/reduced_study.h"
#include "core/simulation/verdict.h"
#include "core/tables/cell_text.h"
#include "core/tasks/result_files/results_file.h"
#include "core/tasks/search/candidates.h"
#include "core/tasks/search/sample_size.h"

#include <numeric>

namespace evenhand {
namespace {

constexpr int firstRoundTrials = 100;
constexpr size_t fewestContenders = 30;
constexpr size_t mostFinalists = 8;
/// When candidates are dropped, each value is first moved this many standard errors in the candidate's favour.
constexpr double benefitOfDoubt = 2;

bool isExact(const Candidate& candidate) {
    return std::ranges::all_of(candidate.values, [](const Value& value) { return value.source == Source::Exact; });
}

void checkCriteria(const std::vector<Criterion>& criteria, const Outline& outline) {
    Checker check;
    check.require(std::ranges::any_of(criteria, [](const Criterion& one) { return one.weight > 0; }), "find.criteria",
                  "Give at least one measure a weight above 0.");
    check.atMost(criteria.size(), limits::criteria, "find.criteria", "criteria");
    for (size_t i = 0; i < criteria.size(); ++i) {
        const std::string place = placeOf("find.criteria", i);
        const MeasureRef measure = outline.measureNamed(criteria[i].measure, place);
        check.within(criteria[i].weight, 0, 1e6, place + ".weight", "A weight");
        check.require(outline.reportsIn(0, measure), place,
                      "This scenario does not have that measure. Choose another.");
        check.require(criteria[i].limit || measure.measure->better != Better::Neither, place,
                      "This measure has no better direction. Give it a limit.");
        check.require(!measure.measure->percent || std::abs(criteria[i].limit.value_or(0) - 0.5) <= 0.5, place,
                      "The limit must be from 0% to 100%. In a study file, write 0.6 for 60%.");
    }
    check.throwIfAny();
}

/// Most designs have nearly the same power, so its Monte Carlo error would decide their order. The shares that lie
/// within that error of the median are all judged by their mean.
void poolShares(const std::vector<Candidate*>& candidates, size_t criterion) {
    constexpr double errorsOfDoubt = 3.5;
    Numbers shares;
    for (const Candidate* candidate : candidates) {
        shares.push_back(candidate->values[criterion].value);
    }
    if (shares.empty()) {
        return;
    }
    std::ranges::sort(shares);
    const double median = shares[shares.size() / 2];
    const double doubt = std::max(errorsOfDoubt * shareOf(median, static_cast<size_t>(candidates.front()->trials)).mcSe,
                                  importantShare / 2);
    const auto isUsual = [=](double share) { return std::abs(share - median) <= doubt; };
    std::erase_if(shares, std::not_fn(isUsual));
    const double mean = std::accumulate(shares.begin(), shares.end(), 0.0) / static_cast<double>(shares.size());
    for (Candidate* candidate : candidates) {
        if (Value& value = candidate->judged[criterion]; isUsual(value.value)) {
            value = shareOf(mean, value.trials);
        }
    }
}

class Finder {
public:
    Finder(FinderReport& report, const SearchOptions<FinderReport>& options)
        : report_(report), options_(options), candidates_(report.candidates), trials_(report.plan->study.trials) {}

    void search() {
        contenders_.resize(candidates_.size());
        std::iota(contenders_.begin(), contenders_.end(), 0);
        const int rounds = 1 + static_cast<int>(std::ceil(
                                   std::log(std::max(1.0, trials_ / double{firstRoundTrials})) / std::log(4) - 1e-9));
        for (int round = 0; round < rounds; ++round) {
            const int trials = round + 1 == rounds ? trials_ : firstRoundTrials << (2 * round);
            std::vector<Candidate*> running;
            for (const size_t index : contenders_) {
                if (round == 0 || !isExact(candidates_[index])) {
                    running.push_back(&candidates_[index]);
                }
            }
            measure(running, trials, report_.plan->study.seed);
            if (round == 0) {
                calibrate();
            }
            judge();
            if (options_.onProgress) {
                FinderReport sorted = report_;
                rank(sorted.candidates);
                options_.onProgress(sorted, (round + 1.0) / (rounds + 1));
            }
            if (round + 1 < rounds) {
                narrow();
            }
        }
        if (std::ranges::none_of(contenders_, [this](size_t index) { return candidates_[index].meetsLimits; })) {
            findBindingLimits();
        }
        rank(candidates_);
        confirm();
        notePower();
    }

private:
    const ScaledCriteria& criteria() const { return report_.criteria; }

    void measure(const std::vector<Candidate*>& running, int trials, std::uint64_t seed) const {
        for (size_t first = 0; first < running.size(); first += limits::listLength) {
            const std::span batch =
                std::span(running).subspan(first, std::min<size_t>(limits::listLength, running.size() - first));
            Study study = report_.plan->study;
            study.trials = trials;
            study.seed = seed;
            study.designs.clear();
            std::ranges::transform(batch, std::back_inserter(study.designs), &Candidate::design);
            const Results results = options_.meansOf(study, nullptr, *report_.plan);
            for (size_t design = 0; design < batch.size(); ++design) {
                batch[design]->trials = trials;
                batch[design]->values.clear();
                for (const ScaledCriterion& scaled : criteria()) {
                    batch[design]->values.push_back(results.value({0, design}, scaled.measure));
                }
                batch[design]->judged = batch[design]->values;
            }
        }
        for (size_t criterion = 0; criterion < criteria().size(); ++criterion) {
            if (criteria()[criterion].measure.measure->summary == Summary::Share) {
                poolShares(running, criterion);
            }
        }
    }

    void calibrate() {
        for (size_t i = 0; i < criteria().size(); ++i) {
            std::vector<Value> values;
            std::ranges::transform(candidates_, std::back_inserter(values),
                                   [i](const Candidate& one) { return one.judged[i]; });
            report_.criteria[i].calibrate(values, report_.plan->scenarios.front().ratio);
        }
    }

    void score(Candidate& candidate) const {
        candidate.desirability = desirabilityOf(candidate.judged, criteria());
        candidate.meetsLimits = excessOf(candidate.judged, criteria()) == 0;
        candidate.isOnFront = false;
    }

    void judge() {
        std::ranges::for_each(candidates_, [this](Candidate& candidate) { score(candidate); });
        for (const size_t index : contenders_) {
            Candidate& candidate = candidates_[index];
            candidate.isOnFront = candidate.meetsLimits && std::ranges::none_of(contenders_, [&](size_t other) {
                                      return candidates_[other].meetsLimits &&
                                             dominates(candidates_[other].judged, candidate.judged, criteria());
                                  });
        }
    }

    /// The contender that does best on one criterion, among those that meet all the other limits or among all.
    std::optional<size_t> bestOn(size_t criterion, bool meetingOthers) const {
        const ScaledCriterion& scaled = criteria()[criterion];
        std::optional<size_t> best;
        for (const size_t index : contenders_) {
            const std::vector<Value>& values = candidates_[index].judged;
            if ((!meetingOthers || excessOf(values, criteria()) == scaled.excessOf(values[criterion])) &&
                (!best || scaled.costOf(values[criterion]) < scaled.costOf(candidates_[*best].judged[criterion]))) {
                best = index;
            }
        }
        return best;
    }

    /// Keeps the most promising quarter, the front, each measure's best, and those that need no more trials.
    void narrow() {
        std::set<size_t> kept;
        for (size_t criterion = 0; criterion < criteria().size(); ++criterion) {
            kept.insert({*bestOn(criterion, false), bestOn(criterion, true).value_or(*bestOn(criterion, false))});
        }
        std::ranges::stable_sort(contenders_, {}, [this](size_t index) {
            const std::vector<Value>& values = candidates_[index].judged;
            return std::pair(excessOf(values, criteria(), benefitOfDoubt),
                             -desirabilityOf(values, criteria(), benefitOfDoubt));
        });
        size_t places = std::max(fewestContenders, contenders_.size() / 4);
        for (const size_t index : contenders_) {
            if (isExact(candidates_[index]) || candidates_[index].isOnFront) {
                kept.insert(index);
            } else if (places > 0) {
                kept.insert(index);
                --places;
            }
        }
        contenders_.assign(kept.begin(), kept.end());
    }

    void findBindingLimits() {
        for (const bool meetingOthers : {true, false}) {
            for (size_t criterion = 0; criterion < criteria().size(); ++criterion) {
                if (const auto best = bestOn(criterion, meetingOthers);
                    best && criteria()[criterion].excessOf(candidates_[*best].judged[criterion]) > 0) {
                    report_.binding.push_back({criterion, candidates_[*best].judged[criterion], meetingOthers});
                }
            }
            if (!report_.binding.empty()) {
                return;
            }
        }
    }

    /// Candidates that were dropped early come last, because their few trials could put them first by chance.
    void rank(std::vector<Candidate>& candidates) const {
        const int most = std::ranges::max_element(candidates, {}, &Candidate::trials)->trials;
        std::ranges::stable_sort(candidates, {}, [&](const Candidate& one) {
            return std::tuple(isExact(one) ? -most : -one.trials, excessOf(one.judged, criteria()),
                              -toDigits(one.desirability, 9));
        });
    }

    /// Simulates the best candidates again with new random numbers.
    /// It takes at most two per method, for variety, unless there is only one method.
    void confirm() {
        std::vector<Candidate>& finalists = report_.finalists;
        std::map<std::string, int> ofMethod;
        const bool hasOneMethod = std::ranges::all_of(candidates_, [this](const Candidate& one) {
            return one.design.method == candidates_.front().design.method;
        });
        for (const Candidate& candidate : candidates_) {
            if (finalists.size() < mostFinalists && (candidate.meetsLimits || !candidates_.front().meetsLimits) &&
                (++ofMethod[candidate.design.method] <= 2 || hasOneMethod)) {
                finalists.push_back(candidate);
            }
        }
        std::vector<Candidate*> running;
        std::ranges::transform(finalists, std::back_inserter(running), [](Candidate& one) { return &one; });
        measure(running, std::min(2 * trials_, limits::trials), freshSeed(report_.plan->study, "finalists"));
        for (Candidate& finalist : finalists) {
            const bool wasOnFront = finalist.isOnFront;
            score(finalist);
            finalist.isOnFront = wasOnFront;
        }
        // The finalists are not sorted by their new values, because that would bias the first one's values again.
        std::stable_partition(finalists.begin(), finalists.end(), std::mem_fn(&Candidate::meetsLimits));
    }

    void notePower() {
        const Candidate& first = report_.finalists.front();
        for (std::uint32_t index = 0; index < criteria().size(); ++index) {
            const ScaledCriterion& scaled = criteria()[index];
            if (!scaled.measure.measure->isPower() || report_.plan->isTypeIError(0, scaled.measure)) {
                continue;
            }
            if (report_.finalists.size() > 1 && std::ranges::all_of(report_.finalists, [&](const Candidate& one) {
                    return one.judged[index].value == first.judged[index].value;
                })) {
                report_.unmoved.push_back(index);
            }
            if (scaled.higherIsBetter && scaled.excessOf(first.judged[index]) > 0) {
                report_.sufficientSize = std::max(report_.sufficientSize, sufficientSizeFor(first.design, scaled));
            }
        }
    }

    std::optional<int> sufficientSizeFor(const Design& design, const ScaledCriterion& power) const {
        Study study = report_.plan->study;
        study.designs = {design};
        study.trials = std::min(4 * study.trials, limits::trials);
        study.powerGoal = PowerGoal{.power = *power.criterion.limit};
        if (!isReachablePower(study.powerGoal->power)) {
            return std::nullopt;
        }
        for (const NeededSize& size : findSampleSizes(study, {options_.threads, options_.cancellation}).sizes) {
            // The upper end of the interval, so that a new search is likely to meet the limit.
            if (size.analysis == power.measure.index && size.interval.upper > study.scenarios.front().n) {
                return static_cast<int>(size.interval.upper);
            }
        }
        return std::nullopt;
    }

    FinderReport& report_;
    const SearchOptions<FinderReport>& options_;
    std::vector<Candidate>& candidates_;
    int trials_;
    std::vector<size_t> contenders_;
};

} // namespace

std::vector<Cells> FinderReport::rows() const {
    std::vector<Cells> all{resultHeader()};
    all[0].insert(all[0].end(), {"stage", "rank", "desirability", "meets_limits", "pareto_front"});
    const Scenario& scenario = plan->study.scenarios.front();
    for (const std::vector<Candidate>* list : {&finalists, &candidates}) {
        double rank = 0;
        for (const Candidate& one : *list) {
            ++rank;
            for (size_t i = 0; i < one.values.size(); ++i) {
                const MeasureName name = plan->nameOf(criteria[i].measure);
                Cells& row = all.emplace_back(resultCells(
                    {scenario.name, scenario.n, one.design.name, name.analysis, name.key, name.over, one.values[i]}));
                row.insert(row.end(), {list == &finalists ? "confirmed" : "search", rank, one.desirability,
                                       static_cast<double>(one.meetsLimits), static_cast<double>(one.isOnFront)});
            }
        }
    }
    return all;
}

Names FinderReport::leaders() const {
    constexpr double negligibleShare = 0.03;
    Names names;
    for (const Candidate& one : finalists) {
        const Candidate& first = finalists.front();
        if (one.meetsLimits == first.meetsLimits && one.desirability >= (1 - negligibleShare) * first.desirability) {
            names.push_back(one.design.name);
        }
    }
    return names;
}

DesignSearch designSearchOf(const Study& study) {
    if (study.designSearch) {
        return *study.designSearch;
    }
    const Ratio ratio = ratioOf(study, scenarioNamed(study, "", "scenarios"));
    const double chance = std::ranges::max(ratio) / static_cast<double>(ratioSum(ratio));
    DesignSearch search{.criteria = {{{measure_keys::guessInformed}, std::min(toDigits(chance + 0.1, 2), 1.0)}}};
    Names sets;
    std::ranges::copy_if(
        study.tickedFactors, std::back_inserter(sets),
        [all = balanceSets(study)](const std::string& factor) { return std::ranges::count(all, Names{factor}) > 0; });
    for (size_t i = 0; i < std::min<size_t>(sets.size(), 3); ++i) {
        search.criteria.push_back({{measure_keys::stratumImbalance, "", sets[i]}});
    }
    if (sets.empty()) {
        search.criteria.push_back(
            {{factorNames(study).empty() ? measure_keys::maxImbalance : measure_keys::marginalImbalance}});
    }
    if (!study.analyses.empty() && (!hasNoEffectAnywhere(study) || hasMargin(study))) {
        search.criteria.push_back({{measure_keys::rejection}});
    }
    return search;
}

DesignSearch siteDesignSearchOf(const Study& study) {
    DesignSearch search = designSearchOf(study);
    if (!study.designSearch && centreOf(study)) {
        search.criteria.front().measure.key = measure_keys::guessExperienced;
        search.usesAllFactors = contains(study.tickedFactors, factorNames(study)[*centreOf(study)]);
        if (!search.usesAllFactors) {
            // One centre cannot predict a design that ignores the centres, even if it has hardly any random element.
            constexpr double forcedInBlocksOfFour = 0.35;
            search.criteria.push_back({{measure_keys::deterministic}, forcedInBlocksOfFour});
        }
    }
    return search;
}

FinderReport planFinder(const Study& study, const Cancellation& cancellation) {
    if (allocatesAtOnce(study)) {
        throw InputError("find",
                         "The search weighs balance against guessing, and units that are all allocated at once "
                         "leave nothing to guess. To tune a constrained design, sweep the share that it keeps.");
    }
    Study base = onlyScenario(study, study.designSearch ? study.designSearch->scenario : "", "find");
    const DesignSearch search = designSearchOf(study);
    const Outline outline = outlineOf(base);
    checkCriteria(search.criteria, outline);
    std::vector<MeasureName> names;
    names.reserve(search.criteria.size());
    for (const Criterion& criterion : search.criteria) {
        names.push_back(outline.nameOf(outline.measureNamed(criterion.measure, "")));
    }
    // Analyses and factor sets that no criterion uses are removed, to save time.
    const bool countsEvents = std::ranges::any_of(
        names, [](const MeasureName& name) { return measureRef(name.key).measure->needsOutcomes(); });
    std::erase_if(base.analyses, [&](const Analysis& one) {
        return !countsEvents && std::ranges::count(names, one.name, &MeasureName::analysis) == 0;
    });
    std::erase_if(*base.balance, [&](const Names& set) {
        return std::ranges::count(names, fmt::to_string(fmt::join(set, "+")), &MeasureName::over) == 0;
    });
    base.designs = {{.name = "Simple", .method = "simple"}};

    if (base.analyses.empty()) {
        base.stopping.reset();
    }
    const bool needsAll = std::ranges::any_of(names, [](const MeasureName& name) {
        return name.key == measure_keys::guessExperienced || measureRef(name.key).measure->needsTarget();
    });
    FinderReport report{makePlan(base, nullptr, cancellation, needsAll ? Detail::MeansOnly : Detail::Essentials)};
    for (size_t i = 0; i < names.size(); ++i) {
        const Criterion& criterion = search.criteria[i];
        const MeasureRef measure = report.plan->measureNamed(names[i], placeOf("find.criteria", i));
        if (criterion.limit && criterion.isAtLeast && measure.measure->better == Better::NearerZero) {
            throw InputError(placeOf("find.criteria", i),
                             "A limit on bias applies to its size, in either direction. Use \"at most\".");
        }
        report.criteria.push_back(
            {criterion, measure,
             criterion.limit ? criterion.isAtLeast : report.plan->betterOf(0, measure) == Better::Higher});
    }
    for (const Design& design : candidatesFor(base, report.plan->source->schema.levelCounts(), search.methods)) {
        if (search.usesAllFactors && !without(base.tickedFactors, allFactorsOf(design)).empty()) {
            continue;
        }
        report.candidates.push_back({design});
    }
    if (report.candidates.empty()) {
        throw InputError("find.methods", "None of these methods suits this trial. Allow more of them.");
    }
    return report;
}

FinderReport findDesigns(const Study& study, const SearchOptions<FinderReport>& options) {
    FinderReport report = planFinder(study, options.cancellation);
    Finder(report, options).search();
    return report;
}

} // namespace evenhand
