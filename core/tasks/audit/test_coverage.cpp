#include "core/tasks/audit/test_coverage.h"

#include "core/allocation/minimizer.h"
#include "core/allocation/traits.h"
#include "core/tasks/audit/evidence.h"

#include <fmt/format.h>

#include <set>

namespace evenhand {
namespace {

class Coverage {
public:
    Coverage(TestCases& tests, const Names& armNames)
        : tests_(tests), armNames_(armNames), design_(tests.design.design), method_(methodOf(design_)),
          allocator_(tests.design.allocator()),
          strata_(tests.patients.strata(allocator_.minimization ? allocator_.minimization->within : allocator_.strata)),
          earlier_(strata_.count), placesLeft_(strata_.count) {}

    void note() {
        for (size_t patient = 0; patient < tests_.cases.size(); ++patient) {
            noteLevels(patient);
            if (method_.blockSizes) {
                noteBlock(patient);
            }
            noteChances(patient);
            noteBurnIn(patient);
            if (allocator_.hiddenDraw && !method_.blockSizes) {
                noteDraw(patient);
            }
            ++earlier_[strata_.ofPatient[patient]];
        }
        noteFaults();
    }

private:
    void add(size_t patient, const std::string& what) {
        if (seen_.insert(what).second) {
            tests_.cases[patient].covers.push_back(what);
        }
    }

    void noteLevels(size_t patient) {
        for (const size_t factor : tests_.variables.factors) {
            const FactorSchema& schema = tests_.design.schema.factors[factor];
            add(patient,
                fmt::format("{} = {}", schema.name, schema.levels[tests_.patients.factors[factor].levels[patient]]));
        }
    }

    void noteBlock(size_t patient) {
        const int logged = tests_.cases[patient].draw;
        const int size =
            logged == notLogged ? static_cast<int>(method_.blockSizes(parametersOf(design_)).front()) : logged;
        const size_t stratum = strata_.ofPatient[patient];
        if (placesLeft_[stratum] == 0) {
            placesLeft_[stratum] = size;
            add(patient, fmt::format("the start of a block of {}", size));
            if (earlier_[stratum] > 0) {
                add(patient, "a new block after a full one");
            }
        }
        if (--placesLeft_[stratum] == 0) {
            add(patient, fmt::format("the end of a block of {}", size));
        }
    }

    void noteChances(size_t patient) {
        const TestCase& test = tests_.cases[patient];
        const Ratio& ratio = tests_.design.ratio;
        bool isInRatio = true;
        for (size_t arm = 0; arm < ratio.size(); ++arm) {
            const double excess = test.chances[arm] * ratioSum(ratio) - ratio[arm];
            isInRatio = isInRatio && std::abs(excess) < 1e-9;
            if (test.chances[arm] == 0) {
                add(patient, fmt::format("{} cannot be given", armNames_[arm]));
            } else if (excess > 1e-9) {
                add(patient, fmt::format("{} is likelier than its share", armNames_[arm]));
            }
        }
        if (!allocator_.limitedGroups.empty() && !isInRatio) {
            add(patient, test.workings.label);
        }
        if (allocator_.minimization) {
            noteTie(patient, test.workings.values);
        } else if (isInRatio && earlier_[strata_.ofPatient[patient]] > 0 && !method_.isUnrestricted) {
            add(patient, "a return to the ratio's probabilities");
        }
    }

    void noteTie(size_t patient, const Numbers& scores) {
        if (scores.empty() || earlier_[strata_.ofPatient[patient]] == 0 || std::ranges::max(scores) == 0) {
            return;
        }
        const double highestPreferred = std::ranges::min(scores) + allocator_.minimization->reach();
        const auto preferred = std::ranges::count_if(scores, [=](double score) { return score <= highestPreferred; });
        if (preferred > 1) {
            add(patient, preferred == std::ssize(scores) ? "a tie of all scores" : "a tie for the lowest score");
        }
    }

    void noteBurnIn(size_t patient) {
        const auto burnIn = static_cast<size_t>(numberParameterOf(design_, "burn_in").value_or(0));
        if (burnIn > 0 && earlier_[strata_.ofPatient[patient]] == burnIn) {
            add(patient, "the first participant after the burn-in");
        }
    }

    void noteDraw(size_t patient) {
        const int draw = tests_.cases[patient].draw;
        if (allocator_.hiddenDraw->decidesArm || draw <= 2) {
            add(patient, fmt::format("{} = {}", tests_.hiddenDraw, draw));
        }
    }

    /// A wrong weight shows only where it changes a probability, so the cases must hold such a patient.
    void noteFaults() {
        Arms arms;
        std::vector<int> draws;
        for (const TestCase& test : tests_.cases) {
            arms.push_back(test.arm);
            if (test.draw != notLogged) {
                draws.push_back(test.draw);
            }
        }
        for (const Fault& fault : faultsOf(tests_.design)) {
            if (fault.name.factor.empty()) {
                continue;
            }
            const Likelihoods faulty = likelihoodsOf(*fault.rule({tests_.patients, draws}), arms, armNames_.size());
            for (size_t patient = 0; patient < arms.size(); ++patient) {
                if (std::abs(faulty.ofArms[patient] - tests_.cases[patient].chances[arms[patient]]) > 1e-4) {
                    add(patient, "fails a system that " + fault.name.description);
                    break;
                }
            }
        }
    }

    TestCases& tests_;
    const Names& armNames_;
    const Design& design_;
    const Method& method_;
    Allocator allocator_;
    const Strata& strata_;
    std::vector<size_t> earlier_; ///< Per stratum.
    std::vector<int> placesLeft_;
    std::set<std::string> seen_;
};

} // namespace

void noteCoverage(TestCases& tests, const Names& armNames) {
    Coverage(tests, armNames).note();
}

} // namespace evenhand
