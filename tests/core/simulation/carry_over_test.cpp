#include "core/allocation/catalogue.h"
#include "core/editing/edits.h"
#include "core/simulation/simulation.h"
#include "core/study_file/key_access.h"
#include "core/study_file/study_file.h"
#include "core/tasks/result_files/results_file.h"
#include "tests/support/support.h"
#include <set>

namespace evenhand {
namespace {

constexpr Detail quickly = Detail::Essentials;

/// A synthetic data file with several columns for each role, so that every key has another valid value.
std::string fileWithSpareColumns() {
    std::string text = "id,start,other_start,end,days,weeks,dead,relapsed,y,z,arm,other_arm,a,b,c,age,part\n";
    RandomStream stream({3, "carry over"}, 0);
    const auto below = [&stream](int count) { return static_cast<int>(stream.uniform() * count); };
    for (int row = 1; row <= 120; ++row) {
        text += fmt::format("{},2020-01-{},2020-02-{},2021-03-{}", row, 10 + below(18), 10 + below(18), 10 + below(18));
        for (const int values : {900, 90, 2, 2, 50, 50, 2, 2, 2, 3, 2, 60, 2}) {
            text += fmt::format(",{}", 1 + below(values));
        }
        text += "\n";
    }
    return text;
}

/// Together these have every declared key, and every method's parameters.
std::vector<Study> studiesWithEveryKey(const Scratch& scratch) {
    const std::string model = "'population': {'factors': [{'name': 'a', 'levels': ['1', '2'], 'effects': [1, 2]}, "
                              "{'name': 'b', 'levels': ['1', '2', '3']}, {'name': 'unused', 'levels': ['1', '2']}]}";
    const std::string file =
        "'population': {'file': 'first.csv', 'treatment': {'column': 'arm', 'arms': ['1', '2']}, 'factors': ['a', 'b', "
        "'part', {'name': 'risk', 'combine': ['c', {'name': 'age', 'cuts': [30]}]}], ";
    const auto study = [&scratch](const std::string& patients, const std::string& test) {
        return studyFrom(
            "{'trials': 4, 'balance': [['a']], " + patients +
                ", 'scenarios': [{'n': 24, 'effect': 0.5, 'selection_bias': 0.4, 'trend': {'shape': 'step', 'size': "
                "1}}], 'designs': [{'method': 'blocks', 'factors': ['a']}], 'analyses': [{'test': '" +
                test + "'}], 'hidden_covariates': {'streams': ['drift']}}",
            scratch.folder());
    };
    scratch.write("first.csv", fileWithSpareColumns());
    scratch.write("second.csv",
                  fileWithSpareColumns() + "121,2020-01-10,2020-02-10,2021-03-10,5,5,1,1,1,1,1,1,1,1,1,1,1\n");
    std::vector<Study> studies{
        study(model + ", 'outcome': {'baseline': {'median': 2}, 'accrual': 1}", "cox"),
        study(model + ", 'outcome': {'baseline': {'breaks': [1], 'hazards': [0.3, 0.6]}}", "logrank"),
        study(model + ", 'outcome': {'type': 'normal'}", "ancova"),
        study(model + ", 'outcome': {'type': 'binary'}", "residual_ranks"),
        study(file + "'time': 'days', 'event': 'dead', 'event_values': ['2']}, 'outcome': {}", "cox"),
        study(file + "'time': 'end', 'time_from': 'start', 'event': 'dead', 'event_values': ['2']}, 'outcome': {}",
              "cox"),
        study(file + "'response': 'y'}, 'outcome': {'type': 'normal'}", "t"),
        study("'population': {'factors': [{'name': 'a', 'from': 'x', 'cuts': [0.5], 'misrecorded': 0.3}], "
              "'covariates': [{'name': 'x', 'mean': 1, 'effect': 2}, {'name': 'z'}, {'name': 'spare'}]}, 'outcome': "
              "{'baseline': {'median': 2}}, 'recruitment': {'centres': 4, 'duration': 3}",
              "cox"),
        loadStudy(TESTS_FOLDER "/core/study/format-1-decisions.json")};
    studies.back().trials = 4;
    studies.back().designSearch->criteria.push_back({{measure_keys::imbalance}, 3});
    studies[7].designs.push_back({.name = "By covariates",
                                  .method = "minimal_sufficient_balance",
                                  .parameters = {{"burn_in", 4.0}},
                                  .covariates = {"x"}});
    studies.push_back(study(model + ", 'outcome': {'type': 'normal'}, 'stopping': {'at': [0.5]}", "ancova"));
    studies.push_back(study(model + ", 'outcome': {'type': 'binary'}", "standardized"));
    studies.push_back(study(model + ", 'outcome': {'type': 'ordinal', 'shares': [3, 1]}", "wilcoxon"));
    studies.push_back(
        study(model + ", 'outcome': {'type': 'count', 'control_rate': 2, 'dispersion': 1, 'follow_up': 1}",
              "negative_binomial"));
    studies.push_back(
        study(file + "'response': 'y', 'exposure': 'days'}, 'outcome': {'type': 'count'}", "negative_binomial"));
    studies.push_back(
        study("'population': {'factors': [{'name': 'a', 'levels': ['1', '2']}], 'covariates': [{'name': 'x', "
              "'correlation_with_outcome': 0.5}]}, "
              "'outcome': {'type': 'normal'}, 'recruitment': {'duration': 3, 'regions': [{'name': 'A', 'centres': 2}]}",
              "ancova"));
    studies.push_back(study(model + ", 'outcome': {'baseline': {'event_rate': 0.4, 'by': 1}, 'censoring': {'dropout': "
                                    "{'share': 0.1, 'by': 1}}}",
                            "logrank"));
    studies.push_back(study(model + ", 'outcome': {'type': 'normal'}, 'arms': ['A', 'B', 'C']", "mixed"));
    studies.back().analyses[0].cluster = "a";
    studies.back().designs[0].parameters["sizes"] = Numbers{6};
    studies.push_back(study(model + ", 'outcome': {'type': 'normal'}, 'real_trial': {'log': {'file': 'first.csv', "
                                    "'arm': 'arm', 'levels': {'a': {'x': '1'}}}}",
                            "t"));
    for (const char* sizes : {"'size': 20", "'size_from': 'days'"}) {
        studies.push_back(study(
            fmt::format(
                "'population': {{'file': 'first.csv', 'factors': ['a', 'b', 'c'], 'covariates': ['days', 'weeks'], "
                "'lookup': {{'file': 'first.csv', 'by': 'id'}}}}, 'outcome': {{'type': 'normal'}}, 'clusters': "
                "{{'column': 'id', 'icc': 0.1, 'prognostic': ['a'], 'explained': 0.5, {}}}",
                sizes),
            "cluster_t"));
        studies.back().designs = {{.name = "Constrained", .method = "constrained", .factors = {"c"}}};
    }
    for (const Method& method : allMethods()) {
        Study& ofMethod = studies.emplace_back(study(model + ", 'outcome': {'type': 'normal'}", "t"));
        ofMethod.scenarios[0].biases = {};
        ofMethod.tickedFactors = {"a", "b"};
        ofMethod.designs = {newDesign(ofMethod, method.key)};
    }
    for (Study& one : studies) {
        one = withDefaults(one);
    }
    return studies;
}

/// Those that have the key's type, without its present value.
std::vector<KeyValue> otherValuesAmong(std::vector<KeyValue> values, const PlacedKey& placed) {
    const bool isWhole = placed.key.type == KeyType::WholeNumber || placed.key.type == KeyType::RatioParts;
    std::erase_if(values, [&](const KeyValue& value) {
        const auto* number = std::get_if<double>(&value);
        const bool isAbsent = std::holds_alternative<std::monostate>(placed.value);
        return value == placed.value || (!isAbsent && value.index() != placed.value.index()) ||
               (isWhole && number && *number != std::floor(*number));
    });
    return values;
}

/// Values of the key's type. Some of them make the study invalid.
std::vector<KeyValue> valuesToTry(const PlacedKey& placed, const Scratch& scratch) {
    const Names texts{"z", "weeks", "other_start", "relapsed", "other_arm", "id",        "a",      "b",      "c", "1",
                      "2", "Main",  "Blocks",      "Cox",      "rejection", "imbalance", "effect", "simple", ""};
    std::vector<KeyValue> values;
    for (const std::string& text : placed.key.words.empty() ? texts : placed.key.words) {
        values.emplace_back(text);
        values.emplace_back(Names{text});
    }
    if (!placed.key.words.empty()) {
        return otherValuesAmong(values, placed);
    }
    for (const double number : {0.0, 0.02, 0.3, 0.7, 1.0, 2.0, 3.0, 6.0, 12.0, 36.0, 100.0}) {
        values.emplace_back(number);
        values.emplace_back(Numbers{number});
        values.emplace_back(Numbers{number, 3 * number});
    }
    values.insert(values.end(),
                  {true, false, std::uint64_t{5}, Names{"2", "1"}, Numbers{1, 2, 3}, scratch.path("second.csv"),
                   std::vector<Names>{{"b"}}, std::vector<MergedLevel>{{"low", {"1", "2"}}}, Codes{{"c", "1"}}, Codes(),
                   CodesByFactor(), std::vector<Numbers>{{1, 3}}});
    return otherValuesAmong(values, placed);
}

/// The study with that value, if it is of the key's type and the study can then run.
std::optional<Study> runnableWith(Study study, const std::string& place, const KeyValue& value) {
    try {
        setValueAt(study, place, value);
        makePlan(study, nullptr, {}, quickly);
        return study;
    } catch (const InputError&) {
        return std::nullopt;
    } catch (const std::bad_variant_access&) {
        return std::nullopt;
    }
}

std::string resultsAfter(const Results* previous, const Study& study) {
    const std::shared_ptr<const Plan> plan = makePlan(study, previous ? previous->plan.get() : nullptr, {}, quickly);
    return resultsCsv(resultRows(simulate(plan, {.threads = 1, .previous = previous})));
}

} // namespace

class CarryOverTest : public QObject {
    Q_OBJECT

private slots:
    /// Results are kept across an edit. If a key that changes them were missing from their identity, they would be
    /// stale.
    void anEditOfAnyKeyGivesTheResultsOfAFreshRun() {
        const Scratch scratch;
        std::set<std::string> edited;
        std::set<std::string> changedResults;
        for (const Study& study : thinnedForRun(studiesWithEveryKey(scratch))) {
            const Results before = simulate(makePlan(study, nullptr, {}, quickly));
            for (const PlacedKey& placed : keysWithin(study)) {
                const bool isOfDesign = liesWithin(placed.place, "designs");
                const std::string name = withAnyPosition(placed.place);
                const std::string id = isOfDesign ? name + study.designs[0].method : name;
                const bool onlyDesignIsNew = study.tickedFactors.size() == 2;
                if (changedResults.contains(id) || (onlyDesignIsNew && !isOfDesign)) {
                    continue;
                }
                size_t tries = 0;
                for (const KeyValue& value : valuesToTry(placed, scratch)) {
                    const std::optional<Study> after = runnableWith(study, placed.place, value);
                    if (!after) {
                        continue;
                    }
                    const std::string fresh = resultsAfter(nullptr, *after);
                    QVERIFY2(resultsAfter(&before, *after) == fresh, placed.place.c_str());
                    edited.insert(name);
                    if (fresh != resultsCsv(resultRows(before))) {
                        changedResults.insert(id);
                    }
                    if (changedResults.contains(id) || ++tries == 2) {
                        break;
                    }
                }
            }
        }
        edited.insert("population.patient"); // A study with this key can be analyzed, but not simulated.
        std::string neverEdited;
        for (const PlacedKey& declared : isLongRun() ? everyKey() : std::vector<PlacedKey>()) {
            neverEdited += edited.contains(declared.place) ? "" : " " + declared.place;
        }
        QVERIFY2(neverEdited.empty(), ("No valid edit was found for" + neverEdited).c_str());
    }
};

EVENHAND_TEST(CarryOverTest)

} // namespace evenhand

#include "carry_over_test.moc"
