#include "ui/words/study_words.h"

#include "core/allocation/design_names.h"
#include "core/allocation/traits.h"
#include "core/base/translation.h"
#include "core/inference/catalogue.h"
#include "core/tables/cell_text.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

namespace evenhand {

QString timeText(const Study& study, double time) {
    return (numberText(toDigits(time, 3)) + " " + toQt(study.timeUnit)).trimmed();
}

QString withTimeUnit(const std::string& unit, const QString& label) {
    return unit.empty() ? label : QString("%1 (%2)").arg(label, toQt(unit));
}

QString unitsOf(const Study& study) {
    return forUnitsOf(study, Text::tr("patients"));
}

QString forUnitsOf(const Study& study, QString text) {
    if (study.clusters) {
        for (const QString& person : {Text::tr("patient"), Text::tr("participant")}) {
            text.replace(person, Text::tr("cluster")).replace(sentenceCase(person), Text::tr("Cluster"));
        }
    }
    return text;
}

QString armSizeText(const Study& study, size_t arm) {
    Interval sizes;
    for (const Scenario& scenario : study.scenarios) {
        const Ratio ratio = scenario.ratio.empty() ? Ratio(armNames(study).size(), 1) : scenario.ratio;
        if (arm < ratio.size() && ratioSum(ratio) > 0) {
            sizes.include(std::round(1.0 * scenario.n * ratio[arm] / ratioSum(ratio)));
        }
    }
    if (std::isnan(sizes.lower)) {
        return {};
    }
    return sizes.lower == sizes.upper
               ? Text::tr("%1 %2").arg(numberText(sizes.lower), unitsOf(study))
               : Text::tr("%1 to %2 %3").arg(numberText(sizes.lower), numberText(sizes.upper), unitsOf(study));
}

bool namesItsMethod(const Design& design) {
    const QString name = toQt(design.name);
    const QString method = toQt(methodOf(design).name);
    return name.contains(method, Qt::CaseInsensitive) ||
           method.split(' ').contains(name.section(Text::tr(" by "), 0, 0), Qt::CaseInsensitive);
}

QString settingText(const Parameter& parameter, const ParameterValue& value) {
    if (const auto* number = std::get_if<double>(&value)) {
        return numberOrFractionText(*number).contains('/') ? numberOrFractionText(*number)
                                                           : numberText(toDigits(*number, 4));
    }
    const QString text = toQt(parameterValueText(parameter, value));
    return parameter.kind == ParameterKind::WholeNumbers && text.contains(", ")
               ? Text::tr("%1 or %2").arg(text.section(", ", 0, -2), text.section(", ", -1))
               : text;
}

QString coinShareText(const Study& study, const Design& design) {
    QStringList shares;
    for (const Scenario& scenario : study.scenarios) {
        if (const std::optional<double> share = coinShareOf(design, ratioOf(study, scenario)); share > 0.0) {
            shares.append(percentText(*share, 3));
        }
    }
    shares.removeDuplicates();
    return shares.join(Text::tr(" or "));
}

QString designSettings(const Design& design) {
    const Method& method = methodOf(design);
    QStringList parts;
    if (!namesItsMethod(design)) {
        parts.append(toQt(method.name));
    }
    for (const Parameter& parameter : method.parameters) {
        const ParameterValue value = parametersOf(design).at(parameter.key);
        if (parameter.prominent || (design.parameters.contains(parameter.key) && value != parameter.fallback)) {
            parts.append(toQt(parameter.label).toLower() + " " + settingText(parameter, value).toLower());
        }
    }
    const QStringList variables = toQt(design.factors) + toQt(design.covariates);
    if (method.factorUse != FactorUse::None && !variables.isEmpty()) {
        parts.append(Text::tr("by %1").arg(variables.join(", ")));
    }
    if (!design.within.empty()) {
        parts.append(Text::tr("within %1").arg(toQt(design.within).join(", ")));
    }
    return parts.join("; ");
}

QString designDetails(const Study& study, const Design& design) {
    const QString settings = designSettings(design);
    const QString share = coinShareText(study, design);
    return share.isEmpty() ? settings : Text::tr("%1; as if %2 got a coin").arg(settings, share);
}

QString levelText(const Analysis& analysis) {
    return (analysis.sides == 1 ? Text::tr("one-sided %1") : Text::tr("two-sided %1")).arg(percentText(analysis.alpha));
}

QString analysisDetails(const Analysis& analysis) {
    QStringList parts;
    if (const QString test = toQt(testKindOf(analysis).name);
        !toQt(analysis.name).contains(test, Qt::CaseInsensitive)) {
        parts.append(test);
    }
    if (!analysis.strata.empty()) {
        parts.append(Text::tr("stratified by %1").arg(inWords(toQt(analysis.strata))));
    }
    if (!analysis.covariates.empty()) {
        parts.append(Text::tr("adjusted for %1").arg(inWords(toQt(analysis.covariates))));
    }
    if (analysis.rerandomizations) {
        parts.append(Text::tr("by re-randomization"));
    }
    parts.append(levelText(analysis));
    return parts.join("; ");
}

QString warningText(const Advice& warning, bool withFindings) {
    const QStringList findings = withFindings ? toQt(warning.findings) : QStringList();
    return (QStringList{Text::tr("Warning: %1.").arg(toQt(warning.topic))} + findings +
            QStringList{toQt(warning.remedy)})
        .join(' ');
}

} // namespace evenhand
