#include "core/tasks/audit/test_cases.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/traits.h"
#include "core/allocation/varying_blocks.h"
#include "core/base/limits.h"
#include "core/base/moments.h"
#include "core/population/arrivals.h"
#include "core/tables/cell_text.h"
#include "core/tables/csv_writer.h"
#include "core/tasks/audit/log_matching.h"
#include "core/tasks/audit/test_coverage.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

/// The largest block, limit or burn-in, in patients.
size_t reachOf(const AuditedDesign& audited) {
    double reach = 1;
    for (const auto& [key, value] : parametersOf(audited.design)) {
        if (key == "sizes" || key == "limits") {
            reach = std::max(reach, std::ranges::max(std::get<Numbers>(value)));
        } else if (key == "limit" || key == "burn_in" || key == "threshold") {
            reach = std::max(reach, std::get<double>(value) * (key == "limit" ? ratioSum(audited.ratio) : 1));
        }
    }
    return static_cast<size_t>(reach);
}

/// The first patients go through the levels. Of the others, many are alike, so that one stratum fills its blocks.
Patients syntheticPatients(const Plan& plan, const Variables& used, size_t count, RandomStream& stream) {
    const std::vector<size_t> levelCounts = plan.source->schema.levelCounts();
    Patients patients;
    patients.person = firstIndices(count);
    size_t mostLevels = 0;
    for (size_t factor = 0; factor < levelCounts.size(); ++factor) {
        patients.factors.push_back({levelCounts[factor], std::vector<Level>(count)});
        mostLevels = std::max(mostLevels, std::ranges::count(used.factors, factor) > 0 ? levelCounts[factor] : 0);
    }
    const double shareAlike = methodOf(plan.study.designs.front()).factorUse == FactorUse::Margins ? 0.2 : 0.6;
    for (size_t patient = 0; patient < count; ++patient) {
        const bool isAlike = stream.uniform() < shareAlike;
        for (FactorColumn& column : patients.factors) {
            const size_t atRandom = isAlike ? 0 : stream.below(column.levelCount);
            column.levels[patient] = static_cast<Level>(patient < mostLevels ? patient % column.levelCount : atRandom);
        }
        if (const std::optional<size_t> region = plan.source->profile.region;
            region && std::ranges::count(used.factors, *region - 1) > 0) {
            const Level centre = patients.factors[*region - 1].levels[patient];
            patients.factors[*region].levels[patient] = static_cast<Level>(regionOf(centre, *plan.study.recruitment));
        }
    }
    return patients;
}

/// Normal values with the population's mean and SD, so that no real patient's value is written out.
void addCovariates(Patients& patients, const Patients& sample, RandomStream& stream) {
    for (const Numbers& values : sample.covariates) {
        Moments moments;
        for (const double value : values) {
            moments.add(value);
        }
        Numbers& column = patients.covariates.emplace_back();
        while (column.size() < patients.size()) {
            column.push_back(toDigits(moments.mean().value + moments.standardDeviation().value * stream.normal(), 4));
        }
    }
}

/// Takes turns between drawing as the design does, and giving one arm for as long as the design allows.
class ArmChooser {
public:
    ArmChooser(size_t arms, size_t reach, RandomStream& stream)
        : arms_(arms), longestRun_(4 * reach + 4), stream_(stream) {}

    size_t choose(std::span<const Option> options) {
        constexpr size_t drawnPerTurn = 8;
        const bool isPushing = turn_ % 2 == 1;
        const size_t pushed = turn_ / 2 % arms_;
        std::vector<Option> allowed(options.begin(), options.end());
        double total = 0;
        for (Option& option : allowed) {
            option.probability = isPushing && option.arm != pushed ? 0 : option.probability;
            total += option.probability;
        }
        if (++inTurn_ == (isPushing ? longestRun_ : drawnPerTurn) || total == 0) {
            ++turn_;
            inTurn_ = 0;
        }
        return total == 0 ? pickOption(options, stream_.uniform()) : pickOption(allowed, total * stream_.uniform());
    }

private:
    size_t arms_;
    size_t longestRun_;
    RandomStream& stream_;
    size_t turn_ = 0;
    size_t inTurn_ = 0;
};

void assignArms(TestCases& tests, RandomStream& stream) {
    const Allocator allocator = tests.design.allocator();
    const std::unique_ptr<Procedure> procedure = allocator.start(tests.patients);
    const Strata& strata = tests.patients.strata(allocator.strata);
    const size_t arms = tests.design.ratio.size();
    ArmChooser chooser(arms, reachOf(tests.design), stream);
    std::vector<int> blockSizes(strata.count);
    std::vector<int> draws;
    for (size_t patient = 0; patient < tests.patients.size(); ++patient) {
        const std::span<const Option> options = procedure->options(patient);
        const size_t option = chooser.choose(options);
        TestCase test{.arm = options[option].arm, .option = option, .workings = procedure->workings(patient)};
        if (allocator.varyingBlocks) {
            int& size = blockSizes[strata.ofPatient[patient]];
            size = options.size() > arms ? allocator.varyingBlocks->sizeOpenedBy(option) : size;
            test.draw = draws.emplace_back(size);
        } else if (allocator.hiddenDraw) {
            test.draw = draws.emplace_back(allocator.hiddenDraw->valueOf(option));
        }
        procedure->record(patient, option);
        tests.cases.push_back(std::move(test));
    }
    const std::unique_ptr<Follower> follower = tests.design.rule()({tests.patients, draws});
    for (size_t patient = 0; patient < tests.cases.size(); ++patient) {
        tests.cases[patient].chances.resize(arms);
        follower->predict(patient, tests.cases[patient].chances);
        follower->observe(patient, tests.cases[patient].arm);
    }
}

/// Drops the cases after the last that tests something new, and returns how much they test.
size_t shorten(TestCases& tests) {
    constexpr size_t fewestCases = 40;
    size_t covered = 0;
    size_t needed = std::min(fewestCases, tests.cases.size());
    for (size_t patient = 0; patient < tests.cases.size(); ++patient) {
        covered += tests.cases[patient].covers.size();
        needed = tests.cases[patient].covers.empty() ? needed : std::max(needed, patient + 1);
    }
    if (!methodOf(tests.design.design).needsN()) { // Such a method's last patients are its test.
        tests.cases.resize(needed);
        tests.patients = tests.patients.subset(firstIndices(needed));
    }
    return covered;
}

} // namespace

TestCases testCasesFor(const Plan& plan) {
    constexpr size_t attempts = 20;
    const ScenarioPlan& scenario = plan.scenarios.front();
    TestCases blank{{plan.study.designs.front(), scenario.ratio, static_cast<int>(scenario.n), plan.source->schema}};
    const Design& design = blank.design.design;
    blank.variables = blank.design.schema.variablesNamed(variablesNeededBy(design));
    blank.hiddenDraw = blank.design.allocator().hiddenDraw.value_or(HiddenDraw()).name;
    if (!methodOf(design).needsN()) {
        const size_t length = 400 + 40 * reachOf(blank.design) + blank.design.schema.termCount(blank.variables);
        blank.design.n = static_cast<int>(std::min<size_t>(length, limits::patients));
    }
    const Patients sample =
        design.covariates.empty() ? Patients() : plan.source->recruit(plan.study.seed, 0, plan.source->sampleSize());
    TestCases best;
    size_t mostCovered = 0;
    for (size_t attempt = 0; attempt < attempts; ++attempt) {
        RandomStream stream({plan.study.seed, "test cases"}, attempt);
        TestCases tests = blank;
        tests.patients = syntheticPatients(plan, blank.variables, static_cast<size_t>(blank.design.n), stream);
        addCovariates(tests.patients, sample, stream);
        assignArms(tests, stream);
        noteCoverage(tests, armNames(plan.study));
        const size_t covered = shorten(tests);
        if (attempt == 0 || covered > mostCovered ||
            (covered == mostCovered && tests.cases.size() < best.cases.size())) {
            mostCovered = covered;
            best = std::move(tests);
        }
    }
    return best;
}

std::string testCasesCsv(const TestCases& tests, const Names& armNames) {
    const PatientSchema& schema = tests.design.schema;
    const std::shared_ptr<const MinimizationRules> minimization = tests.design.allocator().minimization;
    const size_t scores = minimization ? minimization->virtualArms.size() : 0;
    Cells header{"patient"};
    for (const std::string& name : schema.namesOfVariables(tests.variables)) {
        header.emplace_back(contains({"patient", "arm", "tests", tests.hiddenDraw}, name) ? name + " (factor)" : name);
    }
    if (!tests.hiddenDraw.empty()) {
        header.emplace_back(tests.hiddenDraw);
    }
    header.emplace_back("arm");
    for (const std::string& arm : armNames) {
        header.emplace_back("probability:" + arm);
    }
    for (size_t scored = 0; scored < scores; ++scored) {
        header.emplace_back("score:" + (scores == armNames.size() ? armNames[scored] : std::to_string(scored + 1)));
    }
    header.emplace_back("tests");
    std::string text = csvRecord(header);
    for (size_t patient = 0; patient < tests.cases.size(); ++patient) {
        const TestCase& test = tests.cases[patient];
        Cells row{static_cast<double>(patient + 1)};
        for (const size_t factor : tests.variables.factors) {
            row.emplace_back(schema.factors[factor].levels[tests.patients.factors[factor].levels[patient]]);
        }
        for (const size_t covariate : tests.variables.covariates) {
            row.emplace_back(tests.patients.covariates[covariate][patient]);
        }
        if (!tests.hiddenDraw.empty()) {
            row.emplace_back(static_cast<double>(test.draw));
        }
        row.emplace_back(armNames[test.arm]);
        row.insert(row.end(), test.chances.begin(), test.chances.end());
        for (size_t scored = 0; scored < scores; ++scored) {
            row.emplace_back(test.workings.values.empty() ? notANumber : test.workings.values[scored]);
        }
        row.emplace_back(fmt::to_string(fmt::join(test.covers, "; ")));
        text += csvRecord(row);
    }
    return text;
}

} // namespace evenhand
