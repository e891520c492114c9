#include "core/simulation/simulation.h"
#include "tests/support/support.h"
#include "ui/charts/comparison/verdict_text.h"
#include "ui/widgets/text.h"

#include <QRegularExpression>

#include <algorithm>
#include <random>
#include <set>

namespace evenhand {
namespace {

/// A small study whose parts are drawn at random. Its designs are called D0, D1 and so on.
Study randomStudy(unsigned seed) {
    std::mt19937 random(seed);
    const auto oneOf = [&random](const Names& options) { return options[random() % options.size()]; };
    const bool hasFactor = random() % 3 != 0;
    const bool hasCentres = random() % 2 == 0;
    const std::string factors = oneOf({hasFactor ? "['f']" : "[]", hasCentres ? "['centre']" : "[]"});

    Names designs;
    for (size_t count = 1 + random() % 4; designs.size() < count;) {
        designs.push_back(fmt::format(
            "{{'name': 'D{}', 'method': {}}}", designs.size(),
            oneOf({"'simple'", "'blocks', 'sizes': [6]", "'blocks', 'sizes': [6, 12], 'factors': " + factors,
                   "'block_urn', 'factors': " + factors,
                   hasFactor ? "'minimization', 'factors': ['f']" : "'simple'"})));
    }
    const bool isBinary = random() % 3 == 0;
    const Names keys{
        "'null_twins': true",
        "'seed': " + std::to_string(seed),
        "'trials': " + oneOf({"40", "300", "1200", "1200"}),
        oneOf({"'arms': ['A', 'B']", "'arms': ['A', 'B']", "'arms': ['A', 'B', 'C']"}),
        oneOf({"'blinding': 'open'", "'blinding': 'double_blind'", "'title': 'Not stated'"}),
        hasFactor ? "'population': {'factors': [{'name': 'f', 'levels': ['a', 'b'], 'effects': [1, 3]}]}"
                  : "'population': {}",
        hasCentres ? "'recruitment': {'centres': 4, 'duration': 1}" : "'time_unit': 'days'",
        isBinary ? "'outcome': {'type': 'binary', 'control_rate': 0.2}" : "'outcome': {'type': 'normal', 'sd': 2}",
        fmt::format("'analyses': [{{'test': '{}'}}]", isBinary ? oneOf({"proportions", "standardized"}) : "t"),
        fmt::format("'scenarios': [{{'n': {}, 'effect': {}, 'selection_bias': {}, 'recruiter': '{}'}}]",
                    oneOf({"18", "37", "64"}), isBinary ? oneOf({"1", "4", "9"}) : oneOf({"0", "1", "1.6", "2"}),
                    oneOf({"0", "0", "1"}), oneOf({"experienced", "counting"})),
        fmt::format("'designs': [{}]", fmt::join(designs, ", "))};
    return studyFrom(fmt::format("{{{}}}", fmt::join(keys, ", ")));
}

/// Reads a verdict's sentences back, and checks each against the results. It has its own copy of the thresholds.
class VerdictReader {
public:
    explicit VerdictReader(const Results& results)
        : results_(results), study_(results.plan->study), judgement_(results, {}), test_(*judgement_.test),
          null_(*results.plan->nullScenarioOf(0, test_)), all_(firstIndices(study_.designs.size())), left_(all_),
          guesses_(measureRef(study_.scenarios[0].biases.selection != 0 &&
                                      study_.scenarios[0].biases.recruiter == Recruiter::Counting
                                  ? "guess_counts"
                                  : "guess_experienced")) {
        addClaimsOnPower();
        addClaimsOnTheLevel();
        addClaimsOnDesigns();
        addOtherClaims();
    }

    /// Returns the first sentence that is false or unknown, or nothing. It notes which claims were made.
    QString firstFault(std::set<QString>& madeClaims) {
        QString text = headlineOf(results_, judgement_) + " " + detailsOf(results_, judgement_);
        const QString opening = QString("With %1 patients, ").arg(study_.scenarios[0].n);
        if (!text.startsWith(opening)) {
            return text;
        }
        for (const QString& sentence : text.mid(opening.size()).chopped(1).split(". ")) {
            const auto claim =
                std::ranges::find_if(claims_, [&](const Claim& one) { return one.form.match(sentence).hasMatch(); });
            if (claim == claims_.end() || !claim->holds(claim->form.match(sentence).capturedTexts())) {
                return sentence + " | " + text;
            }
            madeClaims.insert(claim->form.pattern());
        }
        return {};
    }

    size_t claimCount() const { return claims_.size(); }

private:
    struct Claim {
        QRegularExpression form;
        std::function<bool(const QStringList&)> holds;
    };

    void add(const QString& form, const std::function<bool(const QStringList&)>& holds) {
        claims_.push_back({QRegularExpression("^" + form + "$", QRegularExpression::CaseInsensitiveOption), holds});
    }

    Indices named(const QString& words) const {
        Indices designs = all_;
        if (words.contains('D')) {
            std::erase_if(designs, [&](size_t design) { return !words.contains(toQt(study_.designs[design].name)); });
        }
        return designs;
    }

    double valueOf(size_t design, const MeasureRef& measure, size_t scenario = 0) const {
        return results_.value({scenario, design}, measure).value;
    }

    Numbers valuesOf(const Indices& designs, const MeasureRef& measure, size_t scenario = 0) const {
        Numbers values;
        for (const std::uint32_t design : designs) {
            values.push_back(valueOf(design, measure, scenario));
        }
        return values;
    }

    /// Whether "88% to 90%" is the range of the values, to the digits that it has.
    static bool quotes(const QString& span, const Numbers& values) {
        const QStringList ends = QString(span).remove('%').split(" to ");
        const double halfADigit = span.contains('.') ? 0.0501 : 0.501;
        return std::abs(ends.front().toDouble() - 100 * std::ranges::min(values)) < halfADigit &&
               std::abs(ends.back().toDouble() - 100 * std::ranges::max(values)) < halfADigit;
    }

    /// For a measure on which lower is better.
    bool isImportantlyBetter(size_t design, size_t other, const MeasureRef& measure) const {
        const double own = valueOf(design, measure);
        return valueOf(other, measure) - own >= (measure.measure->percent ? 0.02 : std::max(1.0, own / 4));
    }

    /// The margin of error is wider than any that the verdict uses.
    bool isSurelyBetter(size_t design, size_t other, const MeasureRef& measure) const {
        const double error = results_.value({0, design}, measure).mcSe + results_.value({0, other}, measure).mcSe;
        return results_.trialsDone() >= 50 && isImportantlyBetter(design, other, measure) &&
               valueOf(other, measure) - valueOf(design, measure) > 3.5 * error;
    }

    bool noneLeftBeats(const Indices& designs, const MeasureRef& measure) const {
        const size_t leader = std::ranges::min(left_, {}, [&](size_t design) { return valueOf(design, measure); });
        return std::ranges::none_of(designs, [&](size_t design) { return isSurelyBetter(leader, design, measure); });
    }

    bool allBeat(const Indices& designs, const Indices& others, const MeasureRef& measure) const {
        return std::ranges::all_of(designs, [&](size_t design) {
            return std::ranges::all_of(others,
                                       [&](size_t other) { return isImportantlyBetter(design, other, measure); });
        });
    }

    bool namesTheImbalance(const QString& words) const {
        if (words == "the factors") {
            return !factorNames(study_.population).empty() && judgement_.imbalance.measure->key != "imbalance";
        }
        return (words == "the whole trial") == (judgement_.imbalance.measure->key == "imbalance");
    }

    void ruleOut(const Indices& designs) {
        std::erase_if(left_, [&](std::uint32_t design) { return std::ranges::count(designs, design) > 0; });
    }

    void addClaimsOnPower() {
        const QString power = "(?:the )?power(?: for any arm)? is (?:only )?([0-9%]+(?: to [0-9%]+)?)( under .+?|)";
        const auto between = [this](double lowest, double highest) {
            return [=, this](const QStringList& parts) {
                const Numbers powers = valuesOf(named(parts[2]), test_);
                return quotes(parts[1], powers) && std::ranges::min(powers) >= lowest &&
                       std::ranges::min(powers) < highest &&
                       std::ranges::none_of(named(parts[2]), [this](size_t design) {
                           return results_.exceedsLevel({null_, design}, test_);
                       });
            };
        };
        add(power + ", which meets the goal of 80%", between(0.795, 2));
        add(power + ", which is close to the goal of 80%", between(0.76, 0.86));
        add(power + ", from too few simulated trials to compare it with the goal of 80%", between(0, 2));
        add(power + ", far below the goal of 80%", between(0, 0.15));
        add(power + ", but the test does not keep its level", [this](const QStringList& parts) {
            return quotes(parts[1], valuesOf(all_, test_)) && std::ranges::max(valuesOf(all_, test_, null_)) >= 0.06;
        });
        add(power, between(0.15, 0.79));
        add("the goal of 80% needs about ([0-9]+) patients",
            [this](const QStringList& parts) { return parts[1].toInt() > study_.scenarios[0].n; });
        add(R"(power is lower under (.+) \((.+)\) than under (.+) \((.+)\))", [this](const QStringList& parts) {
            const Numbers lower = valuesOf(named(parts[1]), test_);
            const Numbers higher = valuesOf(named(parts[3]), test_);
            ruleOut(named(parts[1]));
            return quotes(parts[2], lower) && quotes(parts[4], higher) &&
                   std::ranges::min(higher) - std::ranges::max(lower) >= 0.02 - 1e-12;
        });
    }

    void addClaimsOnTheLevel() {
        const QString error = "the (?:type I|familywise) error is ";
        const auto errors = [this] { return valuesOf(all_, test_, null_); };
        add(error + "([0-9.%]+(?: to [0-9.%]+)?)(, and should be at most 5%|)", [=](const QStringList& parts) {
            return quotes(parts[1], errors()) && (parts[2].isEmpty() || std::ranges::max(errors()) >= 0.06);
        });
        add(error + R"(too high under (.+) \((.+)\))", [=, this](const QStringList& parts) {
            const Numbers blamed = valuesOf(named(parts[1]), test_, null_);
            ruleOut(named(parts[1]));
            return quotes(parts[2], blamed) && std::ranges::min(blamed) >= 0.06 &&
                   std::ranges::min(errors()) < std::ranges::min(blamed) && !lacksMultiplicityRule();
        });
        add("even for a single comparison, the type I error is too high under (.+)", [this](const QStringList& parts) {
            ruleOut(named(parts[1]));
            return std::ranges::all_of(named(parts[1]), [this](size_t design) {
                return std::max(valueOf(design, measureRef("rejection", test_.index), null_),
                                valueOf(design, measureRef("rejection", test_.index + 1), null_)) >= 0.06;
            });
        });
        add(error + "(?:not clearly|at most slightly) above 5%(.*)", [this](const QStringList& parts) {
            const bool needsCaveat = !isDoubleBlind(study_) && study_.scenarios[0].biases.selection == 0;
            return parts.back() == (needsCaveat ? ", if recruiters do not act on their guesses" : "") &&
                   std::ranges::none_of(all_, [this](size_t design) {
                       return results_.value({null_, design}, test_).value >= 0.06 &&
                              results_.isInflated({null_, design}, test_);
                   });
        });
        add("the analysis has no rule for multiplicity",
            [this](const QStringList&) { return lacksMultiplicityRule(); });
        add("the fault lies with the analysis, not with a design", [this](const QStringList&) {
            return all_.size() > 1 && !lacksMultiplicityRule() && !study_.scenarios[0].biases.any();
        });
        add("the analysis does not allow for the bias in recruitment",
            [this](const QStringList&) { return study_.scenarios[0].biases.any(); });
    }

    bool lacksMultiplicityRule() const { return study_.arms.size() > 2; }

    void addClaimsOnDesigns() {
        const QString among = "(?:of the other designs, )?";
        add(among + "no design stands out in balance( or in right guesses|)", [this](const QStringList& parts) {
            return noneLeftBeats(left_, judgement_.imbalance) &&
                   (parts[1].isEmpty() ? isDoubleBlind(study_) : noneLeftBeats(left_, guesses_));
        });
        add(among +
                "(.+) (?:is|are) preferred: no other design is clearly better in guessing, or in the balance of (.+)",
            [this](const QStringList& parts) {
                return !isDoubleBlind(study_) && namesTheImbalance(parts[2]) &&
                       noneLeftBeats(named(parts[1]), judgement_.imbalance) && noneLeftBeats(named(parts[1]), guesses_);
            });
        add(among + "(.+) balances? (.+) best", [this](const QStringList& parts) {
            bestBalanced_ = named(parts[1]);
            return namesTheImbalance(parts[2]) && noneLeftBeats(bestBalanced_, judgement_.imbalance) &&
                   bestBalanced_.size() < left_.size();
        });
        add("the assignments are harder to guess under (.+)", [this](const QStringList& parts) {
            return !isDoubleBlind(study_) && allBeat(named(parts[1]), bestBalanced_, guesses_);
        });
        const auto noneBeats = [this](const Indices& designs, size_t other, const MeasureRef& measure) {
            return std::ranges::none_of(designs, [&](size_t one) { return isImportantlyBetter(one, other, measure); });
        };
        add("(.+) balances better than (.+), and is (harder|no easier) to guess", [=, this](const QStringList& parts) {
            return allBeat(named(parts[1]), named(parts[2]), judgement_.imbalance) &&
                   (parts[3] == "harder" ? allBeat(named(parts[1]), named(parts[2]), guesses_)
                                         : noneBeats(named(parts[2]), named(parts[1]).front(), guesses_));
        });
        add("(.+) is (harder to guess than|at least as good as) (.+?)(?:, and balances no worse| in both balance and "
            "guessing, and better in one)",
            [=, this](const QStringList& parts) {
                const size_t better = named(parts[1]).front();
                const auto isBeaten = [&](size_t worse) {
                    return isImportantlyBetter(better, worse, guesses_) ||
                           (parts[2].startsWith("at least") &&
                            isImportantlyBetter(better, worse, judgement_.imbalance));
                };
                return std::ranges::all_of(named(parts[3]), isBeaten) && noneBeats(named(parts[3]), better, guesses_) &&
                       noneBeats(named(parts[3]), better, judgement_.imbalance);
            });
        add("A recruiter who sees everything guesses (.+) more easily than (.+)", [this](const QStringList& parts) {
            return allBeat(named(parts[2]), named(parts[1]), measureRef("guess_informed"));
        });
        add("(.+) balances? the centres better than (.+)", [this](const QStringList& parts) {
            return allBeat(named(parts[1]), named(parts[2]),
                           *results_.plan->findMeasure({"stratum_imbalance", "", "centre"}));
        });
        add("(.+) is simple to run, because its list can be made in advance", [this](const QStringList& parts) {
            return study_.designs[named(parts[1]).front()].method != "minimization";
        });
    }

    void addOtherClaims() {
        add("the trial is double-blind, so guessing does not rank the designs",
            [this](const QStringList&) { return isDoubleBlind(study_); });
        add("the blinding is not stated, so the trial is judged as open",
            [this](const QStringList&) { return !study_.blinding; });
        add("the guesses (and the selection bias |)are those of (.+)", [this](const QStringList& parts) {
            return parts[1].isEmpty() == (study_.scenarios[0].biases.selection == 0) &&
                   parts[2].contains("experienced") == (guesses_.measure->key == "guess_experienced");
        });
        add("more simulated trials may separate the designs", [this](const QStringList&) { return all_.size() > 1; });
    }

    const Results& results_;
    const Study& study_;
    Judgement judgement_;
    MeasureRef test_;
    size_t null_;
    Indices all_;
    Indices left_; ///< The designs that no sentence has ruled out so far.
    Indices bestBalanced_;
    MeasureRef guesses_;
    std::vector<Claim> claims_;
};

} // namespace

class VerdictTextTest : public QObject {
    Q_OBJECT

private slots:
    void everyClauseIsTrueOfTheNumbers() {
        std::set<QString> madeClaims;
        size_t allClaims = 0;
        for (int seed = 1; seed <= scaledForRun(250); ++seed) {
            const Results results = simulate(makePlan(randomStudy(static_cast<unsigned>(seed))));
            VerdictReader reader(results);
            const QString fault = reader.firstFault(madeClaims);
            QVERIFY2(fault.isEmpty(), qPrintable(QString("Seed %1: %2").arg(seed).arg(fault)));
            allClaims = reader.claimCount();
        }
        // The studies must vary enough to draw out the claims.
        QVERIFY2(madeClaims.size() >= (isLongRun() ? allClaims - 2 : allClaims / 2),
                 qPrintable(QString("%1 of %2").arg(madeClaims.size()).arg(allClaims)));
    }
};

EVENHAND_TEST(VerdictTextTest)

} // namespace evenhand

#include "verdict_text_test.moc"
