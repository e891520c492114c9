#include "core/allocation/optimal_pairs.h"
#include "core/allocation/whole_draw.h"
#include "core/base/standardizing.h"
#include "tests/support/support.h"

#include <bit>
#include <set>

namespace evenhand {
namespace {

constexpr size_t drawnUnits = 10;

/// Two covariates, and a factor with 3 and 7 units.
Patients unitsToDraw() {
    Patients units = patientsWith({digitsIn("0101101111")});
    RandomStream stream({1, "units"}, 0);
    units.covariates.assign(2, Numbers(drawnUnits));
    for (Numbers& values : units.covariates) {
        std::ranges::generate(values, [&stream] { return stream.normal(); });
    }
    return units;
}

std::shared_ptr<const WholeDraw> wholeDrawOf(const Design& design, const Ratio& ratio, bool isListed) {
    const DesignSetup setup = setupOf(design, {ratio, drawnUnits, {2}, isListed}, {"f"}, {"x", "y"});
    return methodOf(design).prepare(setup).atOnce(unitsToDraw());
}

Arms armsOfBits(unsigned bits) {
    Arms arms;
    for (size_t unit = 0; unit < drawnUnits; ++unit) {
        arms.push_back(static_cast<Arm>((bits >> unit) & 1U));
    }
    return arms;
}

std::set<Arms> allocationsWhere(const std::function<bool(const Arms&)>& holds) {
    std::set<Arms> found;
    for (unsigned bits = 0; bits < 1U << drawnUnits; ++bits) {
        if (holds(armsOfBits(bits))) {
            found.insert(armsOfBits(bits));
        }
    }
    return found;
}

bool hasEqualArms(const Arms& arms) {
    return std::ranges::count(arms, 1) == drawnUnits / 2;
}

double gapInMeans(const Numbers& values, const Arms& arms) {
    double gap = 0;
    for (size_t unit = 0; unit < drawnUnits; ++unit) {
        gap += (arms[unit] == 1 ? values[unit] : -values[unit]) / (drawnUnits / 2.0);
    }
    return gap;
}

/// The score from its definition, with the inverse of a 2 × 2 matrix.
double scoreByDefinition(const std::string& measure, const Patients& units, const Arms& arms) {
    const Numbers x = standardized(units.covariates[0]);
    const Numbers y = standardized(units.covariates[1]);
    const double dx = gapInMeans(x, arms);
    const double dy = gapInMeans(y, arms);
    if (measure != "mahalanobis") {
        return measure == "l1" ? std::abs(dx) + 3 * std::abs(dy) : dx * dx + 3 * dy * dy;
    }
    const double r = std::inner_product(x.begin(), x.end(), y.begin(), 0.0) / (drawnUnits - 1);
    return (dx * dx - 2 * r * dx * dy + dy * dy) / (1 - r * r) * drawnUnits / 4;
}

/// Empty if the draws give exactly these allocations, each as often as chance allows.
QString departureFromUniform(const WholeDraw& design, const std::set<Arms>& expected) {
    constexpr double drawsOfEach = 100;
    std::map<Arms, double> counts;
    RandomStream stream({1, "draws"}, 0);
    Arms arms(drawnUnits);
    for (size_t made = 0; made < expected.size() * static_cast<size_t>(drawsOfEach); ++made) {
        design.draw(stream, arms);
        ++counts[arms];
    }
    double chiSquared = 0;
    for (const auto& [drawn, count] : counts) {
        if (!expected.contains(drawn)) {
            return "It drew an allocation that it should not keep.";
        }
        chiSquared += std::pow(count - drawsOfEach, 2) / drawsOfEach;
    }
    const auto df = static_cast<double>(expected.size() - 1);
    if (counts.size() != expected.size() || chiSquared > df + allowedErrors * std::sqrt(2 * df)) {
        return QString("It drew %1 of %2, with a χ² of %3.").arg(counts.size()).arg(expected.size()).arg(chiSquared);
    }
    return {};
}

/// Tries every way. One unit may stay alone if their number is odd.
double leastTotalDistance(const Numbers& distances, size_t units, unsigned left) {
    if (std::popcount(left) < 2) {
        return 0;
    }
    const auto first = static_cast<size_t>(std::countr_zero(left));
    left &= left - 1;
    double least = std::popcount(left) % 2 == 0 ? leastTotalDistance(distances, units, left) : HUGE_VAL;
    for (size_t second = first + 1; second < units; ++second) {
        if (((left >> second) & 1U) != 0) {
            least = std::min(least, distances[first * units + second] +
                                        leastTotalDistance(distances, units, left & ~(1U << second)));
        }
    }
    return least;
}

} // namespace

class WholeDrawTest : public QObject {
    Q_OBJECT

private slots:
    void aConstrainedDrawIsUniformOverTheBestAllocations() {
        const Patients units = unitsToDraw();
        for (const std::string measure : {"mahalanobis", "l2", "l1"}) {
            Design design{"", "constrained", {}, {{"keep", 0.25}, {"measure", measure}}};
            design.covariates = {"x", "y"};
            if (measure != "mahalanobis") {
                design.parameters["weights"] = Numbers{1, 3};
            }
            Numbers scores;
            for (const Arms& arms : allocationsWhere(hasEqualArms)) {
                scores.push_back(scoreByDefinition(measure, units, arms));
            }
            std::ranges::sort(scores);
            const double cutoff = scores[62]; // A quarter of 252. The next one is its mirror image.
            const std::set<Arms> kept = allocationsWhere([&](const Arms& arms) {
                return hasEqualArms(arms) && scoreByDefinition(measure, units, arms) <= cutoff + 1e-12;
            });
            const auto draw = wholeDrawOf(design, {1, 1}, true);
            QCOMPARE(draw->count(), 64.0);
            VERIFY_NEAR(draw->space().cutoff, cutoff, 1e-12);
            QCOMPARE(departureFromUniform(*draw, kept), "");
            QVERIFY(allocationsWhere([&](const Arms& arms) { return draw->allows(arms); }) == kept);
        }
    }

    void limitsApplyBeforeTheShareIsKept() {
        const Patients units = unitsToDraw();
        Design design{"", "constrained", {}, {{"keep", 1.0}}};
        design.covariates = {"x", "y"};
        design.meanLimits = {{"y", "0.2"}};
        const std::set<Arms> kept = allocationsWhere([&](const Arms& arms) {
            return hasEqualArms(arms) && std::abs(gapInMeans(units.covariates[1], arms)) <= 0.2;
        });
        QVERIFY(kept.size() > 10 && kept.size() < 200);
        QCOMPARE(departureFromUniform(*wholeDrawOf(design, {1, 1}, true), kept), "");
        design.meanLimits = {{"y", "0"}};
        VERIFY_CONTAINS(errorOf([&] { wholeDrawOf(design, {1, 1}, true); }), "No allocation meets these limits");
    }

    /// Neither the strata nor the whole can be split exactly at 1:2. The draw by rejection must equal the listed one.
    void aSplitIsUniformOverTheNearestOnesInTheRatio() {
        const Patients units = unitsToDraw();
        const std::set<Arms> nearest = allocationsWhere([&](const Arms& arms) {
            std::array<int, 2> inSecondArm{};
            for (size_t unit = 0; unit < drawnUnits; ++unit) {
                inSecondArm.at(units.factors[0].levels[unit]) += arms[unit];
            }
            return inSecondArm[0] == 2 && (inSecondArm[1] == 4 || inSecondArm[1] == 5);
        });
        for (const bool isListed : {false, true}) {
            const auto draw = wholeDrawOf({"", "split", {"f"}}, {1, 2}, isListed);
            QCOMPARE(draw->count(), 3.0 * (35 + 21));
            QCOMPARE(departureFromUniform(*draw, nearest), "");
        }
    }

    void aCoinSplitsEachMatchedPair() {
        Design design{"", "matched"};
        design.covariates = {"x", "y"};
        const auto draw = wholeDrawOf(design, {1, 1}, true);
        const std::set<Arms> split = allocationsWhere([&](const Arms& arms) {
            std::vector<int> sums(draw->blocks.count);
            for (size_t unit = 0; unit < drawnUnits; ++unit) {
                sums[draw->blocks.ofPatient[unit]] += arms[unit];
            }
            return sums == std::vector<int>(drawnUnits / 2, 1);
        });
        QCOMPARE(split.size(), size_t{32});
        QCOMPARE(departureFromUniform(*draw, split), "");
    }

    /// Whole distances give many ties.
    void thePairsHaveTheLeastTotalDistance() {
        RandomStream stream({1, "distances"}, 0);
        for (int attempt = 0; attempt < 200; ++attempt) {
            const size_t units = 2 + stream.below(9);
            Numbers distances(units * units);
            for (size_t first = 0; first < units; ++first) {
                for (size_t second = 0; second < first; ++second) {
                    const double distance = attempt % 2 == 0 ? stream.uniform() : std::floor(3 * stream.uniform());
                    distances[first * units + second] = distance;
                    distances[second * units + first] = distance;
                }
            }
            const std::vector<size_t> partners = optimalPartners(distances, units);
            double total = 0;
            size_t alone = 0;
            for (size_t unit = 0; unit < units; ++unit) {
                QCOMPARE(partners[partners[unit]], unit);
                total += distances[unit * units + partners[unit]] / 2;
                alone += partners[unit] == unit ? 1U : 0U;
            }
            QCOMPARE(alone, units % 2);
            VERIFY_NEAR(total, leastTotalDistance(distances, units, (1U << units) - 1), 1e-7);
        }
    }
};

EVENHAND_TEST(WholeDrawTest)

} // namespace evenhand

#include "whole_draw_test.moc"
