#include "core/allocation/traits.h"
#include "core/measures/catalogue.h"
#include "core/measures/trial_record.h"
#include <algorithm>
#include <cmath>

namespace evenhand {

namespace {

size_t looksOf(const Measure& measure, const Study& study) {
    if (!measure.isByLook()) {
        return 1;
    }
    if (!study.stopping) {
        return 0;
    }
    return measure.quantity == Quantity::StoppedForFutility ? study.stopping->at.size() : study.stopping->at.size() + 1;
}

} // namespace

Scope scopeOf(Quantity quantity) {
    if (quantity == Quantity::Events || quantity == Quantity::Duration) {
        return Scope::Design;
    }
    const std::array firstOfScope{Quantity::Imbalance,    Quantity::StratumImbalance,   Quantity::LookImbalance,
                                  Quantity::CovariateGap, Quantity::CovariateImbalance, Quantity::Statistic};
    return static_cast<Scope>(std::ranges::upper_bound(firstOfScope, quantity) - firstOfScope.begin() - 1);
}

Value Measure::summarize(const Moments& moments, double truth) const {
    Value result;
    switch (summary) {
    case Summary::OriginDistance:
    case Summary::Percentile95:
    case Summary::Target:
    case Summary::Boundary:
        break;
    case Summary::Mean:
        return moments.mean();
    case Summary::Share:
        return moments.share();
    case Summary::OtherShare:
        result = moments.share();
        result.value = 1 - result.value;
        break;
    case Summary::StandardDeviation:
        return moments.standardDeviation();
    case Summary::Bias:
        result = moments.mean();
        result.value -= truth;
        break;
    case Summary::RootMeanSquareError:
        result = moments.meanSquareAbout(truth);
        result.value = std::sqrt(result.value);
        result.mcSe /= result.value > 0 ? 2 * result.value : 1;
        break;
    }
    return result;
}

Layout::Layout(const ScopeCounts& counts, size_t stoppingLooks) : stoppingLooks_(stoppingLooks) {
    for (size_t quantity = 0; quantity < quantityCount; ++quantity) {
        const Scope scope = scopeOf(static_cast<Quantity>(quantity));
        const size_t repeats = static_cast<Quantity>(quantity) >= Quantity::StoppedForEfficacy ? stoppingLooks : 1;
        starts_[quantity + 1] = starts_[quantity] + repeats * counts[static_cast<size_t>(scope)];
    }
}

std::vector<MeasureRef> reportedMeasures(const MeasureSetting& setting, const ScopeCounts& counts) {
    std::vector<MeasureRef> reported;
    const bool isAtOnce = allocatesAtOnce(setting.study);
    for (const Scope scope :
         {Scope::Analysis, Scope::Design, Scope::BalanceSet, Scope::Look, Scope::Stream, Scope::Covariate}) {
        for (size_t index = 0; index < counts[static_cast<size_t>(scope)]; ++index) {
            for (const Measure& measure : measures()) {
                if (measure.scope() == scope && !(isAtOnce && measure.isOfPredictability()) &&
                    (!measure.applies || measure.applies(setting, index))) {
                    for (size_t look = 0; look < looksOf(measure, setting.study); ++look) {
                        reported.push_back({&measure, index, look});
                    }
                }
            }
        }
    }
    return reported;
}

void writeMeasures(const TrialRecord& trial, const std::vector<MeasureRef>& reported, const Layout& layout,
                   std::span<double> values) {
    for (const MeasureRef& ref : reported) {
        if (ref.measure->valueIn) {
            values[layout.column(ref)] = ref.measure->valueIn(trial, ref.index);
        } else if (ref.measure->valueAtLook) {
            values[layout.column(ref)] = ref.measure->valueAtLook(trial, ref.index, ref.look);
        }
    }
    for (size_t analysis = 0; analysis < trial.results.size(); ++analysis) {
        values[layout.column(Quantity::Statistic, analysis)] = trial.results[analysis].test.statistic;
        values[layout.column(Quantity::PValue, analysis)] = trial.results[analysis].pValue;
        values[layout.column(Quantity::FractionAtStop, analysis)] = trial.stops[analysis].fraction;
    }
}

} // namespace evenhand
