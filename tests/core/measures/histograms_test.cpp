#include "core/measures/histograms.h"
#include "core/tasks/search/desirability.h"
#include "tests/support/support.h"

namespace evenhand {

class HistogramsTest : public QObject {
    Q_OBJECT

private slots:
    /// Each split of 100 patients comes once, so the true distribution is flat.
    void anUnequalRatioGivesNoFalseSpikes() {
        Numbers sample;
        for (int control = 0; control <= 66; ++control) {
            sample.push_back(std::abs(control - (100 - control) / 2.0));
        }
        const std::vector<Bin> bins = ImbalanceBins({sample}, {1, 2}, true).histogramOf(sample);
        for (const Bin& bin : std::span(bins).first(bins.size() - 1)) {
            QCOMPARE(bin.share, bins.front().share);
        }
    }

    void eachImbalanceHasABinWhileTheyAreFew() {
        const Numbers sample{0, 0.5, 0.5, 2};
        const std::vector<Bin> bins = ImbalanceBins({sample}, {1, 2}, false).histogramOf(sample);
        QCOMPARE(bins.size(), 3U);
        QCOMPARE(bins[1].from, 0.5);
        QCOMPARE(bins[1].to, 0.5);
        QCOMPARE(bins[1].share, 0.5);
    }

    /// With an even n, every imbalance is even. Bins of an odd width would hold one such value and two in turn.
    void wideBinsHoldEquallyManyEvenImbalances() {
        Numbers sample;
        for (int imbalance = 0; imbalance < 160; imbalance += 2) {
            sample.push_back(imbalance);
        }
        const std::vector<Bin> bins = ImbalanceBins({sample}, {1, 1}, true).histogramOf(sample);
        QCOMPARE(bins.size(), 40U);
        for (const Bin& bin : bins) {
            QCOMPARE(bin.share, 2.0 / 80);
        }
    }

    void theBinsBeyondTheObservedStatisticSumToItsPValue() {
        RandomStream stream({1, "histogram"}, 0);
        Numbers statistics(500);
        std::ranges::generate(statistics, [&stream] { return 8 * stream.uniform() - 4; });
        for (const double observed : statistics) {
            double beyond = 0;
            for (const Bin& bin : histogramOfStatistics(statistics, {}, {observed, 0.25, 5})) {
                beyond += std::abs(bin.from + bin.to) / 2 > std::abs(observed) ? bin.share : 0;
            }
            const auto asExtreme = std::ranges::count_if(
                statistics, [observed](double other) { return std::abs(other) >= std::abs(observed); });
            VERIFY_NEAR(beyond, static_cast<double>(asExtreme) / 500, 1e-12);
        }
    }

    void aVerdictIsCertainOnlyOutsideTheInterval() {
        const ScaledCriteria atMostTen{{.criterion = {.limit = 10}, .measure = measureRef(measure_keys::imbalance)}};
        const auto verdictAt = [&atMostTen](double value) { return verdictOnLimits({{value, 1, 100}}, atMostTen); };
        QCOMPARE(verdictAt(8), LimitsVerdict::Met);
        QCOMPARE(verdictAt(8.1), LimitsVerdict::ProbablyMet);
        QCOMPARE(verdictAt(11.9), LimitsVerdict::ProbablyMissed);
        QCOMPARE(verdictAt(12), LimitsVerdict::Missed);
    }
};

EVENHAND_TEST(HistogramsTest)

} // namespace evenhand

#include "histograms_test.moc"
