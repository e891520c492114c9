#include "ui/charts/comparison/size_series.h"

#include "core/base/translation.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

#include <algorithm>
#include <set>

namespace evenhand {
namespace {

/// A step in the trend comes at the same share of each size, so its patient may differ.
bool differAtMostInSizeAndEffect(const ScenarioPlan& first, const ScenarioPlan& second) {
    Biases biases = first.biases;
    if (first.n != second.n) {
        biases.stepFrom = second.biases.stepFrom;
    }
    return biases == second.biases && first.ratio == second.ratio && first.hasNoEffect == second.hasNoEffect;
}

bool hasSize(const Outline& outline, const SizeSeries& series, size_t n) {
    return std::ranges::any_of(series, [&](size_t scenario) { return outline.scenarios[scenario].n == n; });
}

bool hasOneEffect(const Outline& outline, const SizeSeries& series) {
    const std::vector<Scenario>& scenarios = outline.study.scenarios;
    return std::ranges::all_of(
        series, [&](size_t scenario) { return scenarios[scenario].effect == scenarios[series.front()].effect; });
}

QString effectText(const Outline& outline, size_t scenario) {
    if (outline.scenarios[scenario].hasNoEffect) {
        return Text::tr("no effect");
    }
    QStringList effects;
    for (const double effect : outline.study.scenarios[scenario].effect) {
        effects.append(numberText(toDigits(effect, 4)));
    }
    return toQt(outcomeKindOf(outline.study).effectName) + " " + effects.join('/');
}

QStringList biasTexts(const Biases& biases) {
    QStringList parts;
    if (biases.selection != 0) {
        parts.append(Text::tr("selection bias %1").arg(biases.selection));
        if (biases.recruiter != Recruiter::Counting) {
            parts.append(
                Text::tr("%1 recruiter").arg(toQt(keywords::recruiter[static_cast<size_t>(biases.recruiter)])));
        }
        if (biases.recruiterError > 0) {
            parts.append(Text::tr("%1 misjudged").arg(percentText(biases.recruiterError)));
        }
        if (biases.foreknowledge > 0) {
            parts.append(Text::tr("%1 found out").arg(percentText(biases.foreknowledge)));
        }
    }
    if (biases.trend != 0) {
        parts.append(Text::tr("%1 trend %2")
                         .arg(toQt(keywords::trendShape[static_cast<size_t>(biases.trendShape)]))
                         .arg(biases.trend));
    }
    return parts;
}

} // namespace

std::vector<SizeSeries> sizeSeriesOf(const Outline& outline) {
    const std::vector<ScenarioPlan>& planned = outline.scenarios;
    std::vector<SizeSeries> all;
    for (size_t scenario = 0; scenario < planned.size() && !planned[scenario].isAdded; ++scenario) {
        const auto isAlike = [&](const ScenarioPlan& other) {
            return !other.isAdded && differAtMostInSizeAndEffect(planned[scenario], other);
        };
        std::set<size_t> sizes;
        const bool isOnlyOfItsSize = std::ranges::all_of(
            planned, [&](const ScenarioPlan& other) { return !isAlike(other) || sizes.insert(other.n).second; });

        auto series = std::ranges::find_if(all, [&](const SizeSeries& one) {
            return isAlike(planned[one.front()]) && !hasSize(outline, one, planned[scenario].n) &&
                   (isOnlyOfItsSize || hasOneEffect(outline, {one.front(), scenario}));
        });
        if (series == all.end()) {
            series = all.insert(series, SizeSeries());
        }
        series->push_back(scenario);
        std::ranges::sort(*series, {}, [&planned](size_t one) { return planned[one].n; });
    }
    return all;
}

SizeSeries sizeSeriesWith(const Outline& outline, size_t scenario) {
    for (const SizeSeries& series : sizeSeriesOf(outline)) {
        if (std::ranges::count(series, scenario) > 0) {
            return series;
        }
    }
    return {scenario};
}

QString describeSeries(const Outline& outline, const SizeSeries& series, NamesEffect namesEffect) {
    const ScenarioPlan& first = outline.scenarios[series.front()];
    QStringList parts;
    if (series.size() == 1) {
        parts.append(forUnitsOf(outline.study, Text::tr("%1 patients")).arg(first.n));
    }
    if (namesEffect == NamesEffect::Yes && outline.study.outcome && hasOneEffect(outline, series)) {
        parts.append(effectText(outline, series.front()));
    }
    parts.append(biasTexts(first.biases));
    if (ratioSum(first.ratio) > std::ssize(first.ratio)) {
        parts.append(Text::tr("ratio %1").arg(toQt(ratioText(first.ratio))));
    }
    return parts.join(", ");
}

QString sizeHeading(const Outline& outline, const SizeSeries& series, size_t scenario) {
    const QString patients = forUnitsOf(outline.study, Text::tr("%1 patients")).arg(outline.scenarios[scenario].n);
    return hasOneEffect(outline, series) ? patients : patients + ", " + effectText(outline, scenario);
}

} // namespace evenhand
