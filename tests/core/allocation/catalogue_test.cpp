#include "core/measures/balance.h"
#include "tests/core/allocation/sequences.h"
#include "tests/support/support.h"

namespace evenhand {
namespace {

const Names twoFactors{"a", "b"};

/// The method with its own defaults, or with parameters drawn at random from the lively end of their ranges.
Design variantOf(const Method& method, const Ratio& ratio, RandomStream* random) {
    Design design{
        .name = method.name, .method = method.key, .parameters = method.suit ? method.suit(ratio) : Parameters()};
    if (method.factorUse == FactorUse::Margins ||
        (random && method.factorUse == FactorUse::Strata && random->below(2) == 0)) {
        design.factors = twoFactors;
    }
    for (const Parameter& parameter : random ? method.parameters : std::vector<Parameter>()) {
        const double lowest = parameter.lowestAt ? parameter.lowestAt(ratio) : parameter.lowest;
        const double number = std::lerp(lowest, std::min(parameter.highest, lowest + 4), random->uniform());
        ParameterValue& value = design.parameters[parameter.key];
        if (parameter.kind == ParameterKind::Choice) {
            value = parameter.choices[random->below(parameter.choices.size())].key;
        } else if (parameter.kind == ParameterKind::WholeNumbers) {
            value = Numbers{1.0 * ratioSum(ratio), 2.0 * ratioSum(ratio)};
        } else if (parameter.kind == ParameterKind::FactorLimits) {
            value = Numbers{std::round(number), 2, 3};
        } else if (parameter.isWeights()) {
            value = Numbers{number, 1};
        } else {
            value = parameter.isWhole() ? std::round(number) : number;
        }
    }
    return design;
}

Patients randomPatients(size_t n, std::uint64_t trial) {
    return recruitFromModel({.factors = {{"a", {"0", "1"}, {1, 1}}, {"b", {"0", "1", "2"}, {3, 2, 1}}}})(5, trial, n);
}

struct Variant {
    Design design;
    Ratio ratio;
};

/// For the method of the current data row: at each ratio that it takes, its defaults and a few random settings.
std::vector<Variant> variants() {
    const Method& method = entryOf(methods(), QTest::currentDataTag());
    RandomStream random({11, method.key}, 0);
    std::vector<Variant> all;
    for (const Ratio& ratio :
         method.twoEqualArmsOnly ? std::vector<Ratio>{{1, 1}} : std::vector<Ratio>{{1, 1}, {1, 2}, {1, 1, 1}}) {
        if (ratio.size() > 2 && method.key == "brick_tunnel") {
            continue;
        }
        const int settings = method.key == "drop_the_loser" ? 1 : 5; // Its hidden draws are slow to enumerate.
        for (int i = 0; i < settings; ++i) {
            all.push_back({variantOf(method, ratio, i == 0 ? nullptr : &random), ratio});
        }
    }
    return all;
}

void addARowPerMethod() {
    QTest::addColumn<bool>("unused");
    for (const Method& method : methods()) {
        QTest::newRow(method.key.c_str()) << false;
    }
}

} // namespace

class CatalogueTest : public QObject {
    Q_OBJECT

private slots:
    void isDescribed_data() { addARowPerMethod(); }
    void isDescribed() {
        const Method& method = entryOf(methods(), QTest::currentDataTag());
        QVERIFY(!method.help.empty() && !method.citation.empty());
        VERIFY_CONTAINS(bytesOf(TESTS_FOLDER "/../docs/methods.md"),
                        QString::fromStdString("| `" + method.key + "` |"));
        if (method.twoEqualArmsOnly) {
            VERIFY_CONTAINS(errorOf([&] {
                                procedureFor(variantOf(method, {1, 2}, nullptr), {1, 2}, 6, twoFactors);
                            }),
                            "Needs two equal arms. At 1:2, use");
        }
        if (method.needsN()) {
            VERIFY_CONTAINS(errorOf([&] {
                                procedureFor(variantOf(method, {1, 1}, nullptr), {1, 1}, 7);
                            }),
                            "Use 8 patients");
        }
    }

    void probabilitiesSumToOneAndLimitsHold_data() { addARowPerMethod(); }
    void probabilitiesSumToOneAndLimitsHold() {
        constexpr size_t n = 300;
        std::uint64_t trial = 0;
        for (const auto& [design, ratio] : variants()) {
            const Patients patients = randomPatients(n, ++trial);
            const Parameters parameters = parametersOf(design);
            double limit = parameters.contains("limit") ? std::get<double>(parameters.at("limit")) : HUGE_VAL;
            limit = parameters.contains("sizes") ? std::get<Numbers>(parameters.at("sizes")).back() / ratioSum(ratio)
                                                 : limit;
            const auto procedure = procedureFor(design, ratio, n, twoFactors).start(patients);
            RandomStream stream({3, "draws"}, trial);
            Arms arms;
            for (size_t patient = 0; patient < n; ++patient) {
                double total = 0;
                for (const Option& option : procedure->options(patient)) {
                    QVERIFY(option.probability >= 0);
                    total += option.probability;
                }
                VERIFY_NEAR(total, 1, 1e-12);
                arms.push_back(assign(*procedure, patient, stream.coarseUniform()));
                QVERIFY(largestImbalance(arms, patients.strata(factorSetOf(design.factors, twoFactors)), ratio) <=
                        limit);
            }
            QVERIFY(!methodOf(design).needsN() || largestImbalance(arms, patients.strata({}), ratio) == 0);
        }
    }

    void sequencesSumToOneAndEqualArmsCanSwap_data() { addARowPerMethod(); }
    void sequencesSumToOneAndEqualArmsCanSwap() {
        for (const auto& [design, ratio] : variants()) {
            const auto sequences = allSequences(procedureFor(design, ratio, 6, twoFactors), randomPatients(6, 0));
            double total = 0;
            for (const auto& [arms, probability] : sequences) {
                total += probability;
                Arms swapped = arms;
                std::ranges::for_each(swapped, [](Arm& arm) { arm = arm < 2 ? 1 - arm : arm; });
                if (ratio[0] == ratio[1]) {
                    VERIFY_NEAR(sequences.at(swapped), probability, 1e-12);
                }
            }
            VERIFY_NEAR(total, 1, 1e-12);
        }
    }

    /// The engine's simulation, its recursion where it has one, and an enumeration must all agree.
    void simulationAgreesWithExactValues_data() { addARowPerMethod(); }
    void simulationAgreesWithExactValues() {
        constexpr int n = 6;
        for (const auto& [design, ratio] : thinnedForRun(variants())) {
            // Factors of one level make every trial's patients the same, so that they can be enumerated.
            Study study{.trials = scaledForRun(4000),
                        .arms = Names{"A", "B", "C"},
                        .population = ModelPopulation{.factors = {{"a", {"0"}, {1}}, {"b", {"0"}, {1}}}},
                        .scenarios = {{"S", n, {}, ratio}},
                        .designs = {design},
                        .looks = {0.5}};
            study.arms.resize(ratio.size());
            const Results results = resultsOf(study);
            const Patients patients = results.plan->source->recruit(1, 0, n);
            std::map<std::string, double> enumerated;
            for (const auto& [arms, probability] : allSequences(results.plan->cells[0].procedure, patients)) {
                Numbers path;
                for (size_t seen = 1; seen <= n; ++seen) {
                    path.push_back(largestImbalance(std::span(arms).first(seen), patients.strata({}), ratio));
                }
                enumerated["imbalance"] += probability * path.back();
                enumerated["max_imbalance"] += probability * std::ranges::max(path);
                enumerated["look_imbalance"] += probability * path[2];
            }
            for (const MeasureRef& measure : results.plan->measures) {
                const Value reported = results.value({}, measure);
                const Value simulated =
                    results.tallyOf({}, measure).momentsOf(results.plan->layout.column(measure)).mean();
                // A rare outcome may not occur at all, which leaves the standard error at 0.
                const double tolerance = allowedErrors * simulated.mcSe + 12.0 / study.trials;
                if (enumerated.contains(measure.measure->key)) {
                    VERIFY_NEAR(reported.value, enumerated.at(measure.measure->key),
                                reported.source == Source::Exact ? 1e-12 : tolerance);
                }
                if (reported.source == Source::Exact && measure.measure->summary == Summary::Mean) {
                    VERIFY_NEAR(simulated.value, reported.value, tolerance);
                }
            }
            const TrialTally& tally = results.allocationsOf({});
            for (size_t column = 0; tally.findings && column < tally.course.width(); ++column) {
                const Value simulated = tally.course.meanOf(column);
                VERIFY_NEAR(simulated.value, tally.findings->exact.course[column],
                            allowedErrors * simulated.mcSe + 12.0 / study.trials);
            }
        }
    }
};

EVENHAND_TEST(CatalogueTest)

} // namespace evenhand

#include "catalogue_test.moc"
