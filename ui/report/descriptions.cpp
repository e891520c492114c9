#include "ui/report/descriptions.h"

#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study/keywords.h"
#include "ui/report/cluster_words.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

QString shortNumber(double number) {
    return QString::number(number, 'g', 6);
}

} // namespace

QString patientsText(const Plan& plan) {
    if (plan.study.clusters) {
        return clusterSourceInWords(plan);
    }
    if (const auto* file = std::get_if<FilePopulation>(&plan.study.population)) {
        const std::array how{
            Text::tr("Each simulated patient takes the factors of one of them, drawn with replacement, and a new "
                     "outcome from a "
                     "model fitted to the file."),
            Text::tr("Each trial draws its patients from them without replacement, with their recorded outcomes."),
            Text::tr("Each trial draws its patients from them with replacement, with their recorded outcomes.")};
        return Text::tr("The patients are those of the file %1. %2 %3")
            .arg(toQt(fileNameOf(file->file)), how[static_cast<size_t>(file->sampling)],
                 toQt(plan.source->notes).join(' '));
    }
    const auto& model = std::get<ModelPopulation>(plan.study.population);
    QString text = model.factors.empty() && model.covariates.empty()
                       ? Text::tr("The patients are synthetic, and have no prognostic factors.")
                       : Text::tr("The patients are synthetic") +
                             (model.name.empty() ? "." : Text::tr(", from the model “%1”.").arg(toQt(model.name)));
    if (model.factors.size() + model.covariates.size() > 1) {
        text += model.correlation == 0
                    ? Text::tr(" Their variables are independent.")
                    : Text::tr(" Every two variables have a correlation of %1 on an underlying normal scale.")
                          .arg(shortNumber(model.correlation));
    }
    return text + (model.pool
                       ? Text::tr(" Each trial draws with replacement from its own cohort of %1, outcomes included.")
                             .arg(*model.pool)
                       : "");
}

QString outcomeText(const Plan& plan) {
    if (!plan.study.outcome) {
        return Text::tr("There is no outcome: only the allocation is simulated.");
    }
    if (plan.study.clusters) {
        return clusterModelInWords(plan);
    }
    const bool hasUnit = timingIn(plan.study.outcome) && !plan.study.timeUnit.empty();
    return outcomeKindOf(plan.study).describe(*plan.study.outcome, plan.study.population, plan.source->sd) +
           (hasUnit ? Text::tr(" All times are in %1.").arg(toQt(plan.study.timeUnit)) : "");
}

QString biasesText(const Biases& biases) {
    QStringList parts;
    if (biases.selection != 0) {
        parts.append(Text::tr("selection bias %1 (%2 recruiter%3)")
                         .arg(shortNumber(biases.selection),
                              toQt(keywords::recruiter[static_cast<size_t>(biases.recruiter)]),
                              biases.recruiterError > 0
                                  ? Text::tr(", who misjudges %1%").arg(shortNumber(100 * biases.recruiterError))
                                  : ""));
    }
    if (biases.selection != 0 && biases.foreknowledge > 0) {
        parts.append(Text::tr("%1 of the assignments known in advance").arg(percentText(biases.foreknowledge)));
    }
    if (biases.trend != 0) {
        parts.append(Text::tr("%1 trend %2%3")
                         .arg(toQt(keywords::trendShape[static_cast<size_t>(biases.trendShape)]),
                              shortNumber(biases.trend),
                              (biases.stepFrom ? Text::tr(" from patient %1").arg(*biases.stepFrom) : "")));
    }
    return parts.isEmpty() ? Text::tr("none") : parts.join("; ");
}

QString estimandText(const Study& study) {
    if (!study.outcome) {
        return Text::tr(
            "No treatment effect is estimated. The targets are the designs' own balance and predictability.");
    }
    const OutcomeKind& kind = outcomeKindOf(study);
    const QString effect =
        study.outcome->statedFor == StatedFor::AllPatients || study.clusters
            ? Text::tr("A scenario's effect is the %1 of each experimental arm against %2, over all patients.")
            : Text::tr("A scenario's effect is the %1 of each experimental arm against %2, among patients with the "
                       "same factor levels and covariates.");
    QStringList sentences{effect.arg(toQt(kind.effectName), toQt(armNames(study).front()))};
    sentences.append(hasMargin(study)
                         ? Text::tr("The null hypothesis of a test with a margin is that the effect equals the margin. "
                                    "That of any other test is that there is no effect.")
                         : Text::tr("The tests' null hypothesis is that there is no effect."));
    if (study.biasAgainst == BiasAgainst::Target) {
        sentences.append(Text::tr(
            "Each analysis's estimand is its own target: the value that its estimate tends to in a very large trial "
            "with simple randomization and no selection bias. Any bias or coverage in this report refers to that "
            "target."));
    } else if (!kind.isCollapsible) {
        sentences.append(
            Text::tr("Where factors are prognostic, adjusted and unadjusted models estimate different ratios. The gap "
                     "from the scenario's effect appears below as bias, under every design."));
    }
    return sentences.join(' ');
}

QString testText(const Analysis& analysis, const Study& study) {
    const TestKind& test = testKindOf(analysis);
    QStringList parts{toQt(test.name) + (analysis.ties == Ties::Breslow ? Text::tr(" (Breslow)") : "")};
    if (test.bindClusters && !test.needsCluster) {
        parts.append(Text::tr("compared by an unweighted t-test"));
    }
    if (test.takesContrast) {
        parts.append(toQt(scaleOf(analysis, outcomeKindOf(study)).name));
    }
    if (!analysis.cluster.empty()) {
        parts.append(Text::tr("random intercepts for %1").arg(toQt(analysis.cluster)));
    }
    if (analysis.statistic != ModelStatistic::Wald) {
        parts.append(analysis.statistic == ModelStatistic::Score ? Text::tr("score test")
                                                                 : Text::tr("likelihood ratio test"));
    }
    if (analysis.allArms) {
        parts.append(Text::tr("one model of all arms"));
    }
    if (analysis.levels == LevelsUsed::True) {
        parts.append(Text::tr("on the true levels"));
    }
    if (analysis.margin) {
        parts.append(Text::tr("margin %1").arg(*analysis.margin));
    }
    if (analysis.multiplicity != Multiplicity::None) {
        parts.append(Text::tr("%1's adjustment")
                         .arg(sentenceCase(toQt(keywords::multiplicity[static_cast<size_t>(analysis.multiplicity)]))));
    }
    return parts.join(", ");
}

QString stoppingText(const Study& study) {
    const Stopping& stopping = *study.stopping;
    Names looks;
    std::ranges::transform(stopping.at, std::back_inserter(looks), fractionName);
    QStringList sentences{
        Text::tr("The trial is also analyzed at %1 of its %2, and each analysis stops it by its own statistic.")
            .arg(inWords(toQt(looks)), toQt(informationUnitOf(study))),
        Text::tr("The efficacy bounds come from alpha spending of the %1 type (Lan and DeMets 1983).")
            .arg(stopping.spending == Spending::Pocock ? "Pocock" : "O'Brien-Fleming")};
    if (!stopping.futility.empty()) {
        sentences.append(Text::tr("It stops for futility if z, positive for benefit, is below the look's bound: %1. "
                                  "The efficacy bounds do not rely on this.")
                             .arg(numbersText(stopping.futility)));
    }
    sentences.append(Text::tr("Estimates and intervals are those at the stop, with no correction."));
    return sentences.join(' ');
}

QString variablesText(const Study& study) {
    QStringList sentences;
    if (const auto* model = std::get_if<ModelPopulation>(&study.population)) {
        for (const ModelCovariate& covariate : model->covariates) {
            sentences.append(Text::tr("The covariate “%1” is %2, with a mean of %3 and an SD of %4.")
                                 .arg(toQt(covariate.name),
                                      toQt(keywords::distribution[static_cast<size_t>(covariate.distribution)]),
                                      shortNumber(covariate.mean), shortNumber(covariate.sd)));
            if (covariate.effect && study.outcome) {
                sentences.append(Text::tr("Its %1 per SD is %2.")
                                     .arg(toQt(outcomeKindOf(study).effectName), shortNumber(*covariate.effect)));
            }
            if (covariate.correlationWithOutcome && study.outcome) {
                sentences.append(Text::tr("Its correlation with the outcome is %1.")
                                     .arg(shortNumber(*covariate.correlationWithOutcome)));
            }
        }
        for (const ModelFactor& factor : model->factors) {
            if (!factor.from.empty()) {
                sentences.append(Text::tr("The factor “%1” divides “%2” into groups at %3.")
                                     .arg(toQt(factor.name), toQt(factor.from), numbersText(factor.cuts)));
            }
        }
    } else if (const Names covariates = covariateNames(study.population); !covariates.empty()) {
        sentences.append(Text::tr("These columns are numeric covariates: %1.").arg(toQt(covariates).join(", ")));
    }
    const Numbers misrecording = misrecordingOf(study.population);
    for (size_t factor = 0; factor < misrecording.size(); ++factor) {
        if (misrecording[factor] > 0) {
            sentences.append(Text::tr("“%1” is recorded wrongly at randomization in %2% of patients.")
                                 .arg(toQt(factorNames(study)[factor]), shortNumber(100 * misrecording[factor])));
        }
    }
    return sentences.join(' ');
}

QString recruitmentText(const Study& study) {
    if (!study.recruitment) {
        return {};
    }
    const CentreRecruitment& recruitment = *study.recruitment;
    QStringList sentences{
        Text::tr(
            "Recruitment follows the Poisson-gamma model (Anisimov and Fedorov 2007), drawn again for each trial."),
        Text::tr("There are %1 in %2.")
            .arg(toQt(counted(static_cast<size_t>(recruitment.centres), "centre")),
                 toQt(counted(recruitment.regionCount(), "region")))};
    sentences.append(
        recruitment.opening > 0
            ? Text::tr("Each centre opens at a random time in the first %1.").arg(timeText(study, recruitment.opening))
            : Text::tr("All centres open at the start."));
    sentences.append(
        recruitment.rate
            ? Text::tr("The mean rate of a centre is %1 patients per unit of time.").arg(shortNumber(*recruitment.rate))
            : Text::tr("The centres' mean rate is set for a planned duration of %1.")
                  .arg(timeText(study, *recruitment.duration)));
    sentences.append(recruitment.rateCv > 0
                         ? Text::tr("The rates are gamma distributed, with an SD of %1 times their mean.")
                               .arg(shortNumber(recruitment.rateCv))
                         : Text::tr("All centres have the same rate."));
    if (study.outcome && recruitment.centreSd > 0) {
        sentences.append(Text::tr("The centres' effects are normal, with an SD of %1 on the scale of the %2.")
                             .arg(shortNumber(recruitment.centreSd), toQt(outcomeKindOf(study).scaleName)));
    }
    return sentences.join(' ');
}

} // namespace evenhand
