#include "ui/report/protocol.h"

#include "core/advice/plan_advice.h"
#include "core/allocation/traits.h"
#include "core/base/files.h"
#include "core/base/translation.h"
#include "core/simulation/plan.h"
#include "core/simulation/reduced_study.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/search/error_target.h"
#include "ui/report/assumption_words.h"
#include "ui/report/choice_words.h"
#include "ui/report/design_words.h"
#include "ui/report/sample_size_words.h"
#include "ui/widgets/text.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

/// Returns whether the design ever departs from simple randomization. It tries one simulated trial, and then a trial in
/// which all patients are in the same stratum.
bool restrictsAnyone(const Plan& plan) {
    const ScenarioPlan& scenario = plan.scenarios[0];
    const Patients patients = plan.source->recruit(plan.study.seed, 0, scenario.n);
    return everRestricts(plan.cells[0].procedure, patients, scenario.ratio) ||
           everRestricts(plan.cells[0].procedure, patients.subset(Indices(scenario.n, 0)), scenario.ratio);
}

QString methodInWords(const Plan& plan, const Names& factors) {
    const Design& design = plan.study.designs[0];
    return typeOfRandomization(design, factorsWithLevels(plan, factors)) +
           (methodOf(design).isUnrestricted ? Text::tr(", with no restriction and no stratification") : "");
}

/// The paragraphs that rest on the simulation. One that does not apply is empty.
struct SimulatedParagraphs {
    QString sampleSize;
    QString choice;
};

SimulatedParagraphs paragraphsFrom(const Results& results, const Study& trial, const Selection& onScreen) {
    const Study& study = results.plan->study;
    const auto scenario = std::ranges::find(study.scenarios, trial.scenarios[0].name, &Scenario::name);
    const CellAddress cell{static_cast<size_t>(scenario - study.scenarios.begin()),
                           designNamed(study, trial.designs[0].name, "--design")};
    const Judgement judgement(results, selectionForDocument(*results.plan, cell.scenario, onScreen));
    return {judgement.test ? sampleSizeInWords(results, cell) : QString(),
            study.designs.size() > 1 ? choiceInWords(results, judgement, cell.design) : QString()};
}

/// Envelopes need a list, and one that each centre has to itself.
QString concealmentOf(const Plan& plan) {
    const Design& design = plan.study.designs[0];
    const bool hasOwnLists = !plan.centre || methodOf(design).isUnrestricted ||
                             contains(allFactorsOf(design), factorNames(plan.study)[*plan.centre]);
    return whyNoList(design) || !hasOwnLists || isDoubleBlind(plan.study)
               ? Text::tr("[a central web or telephone system]")
               : Text::tr("[a central web or telephone system, or sequentially numbered, opaque, sealed envelopes]");
}

QString concealmentInWords(const Plan& plan, const Names& factors) {
    const QString recorded =
        factors.empty() ? Text::tr("eligibility and consent") : Text::tr("eligibility, factor levels and consent");
    return (isDoubleBlind(plan.study)
                ? Text::tr("Assignments will be issued by %1, as [the code of a treatment pack]. [The packs of all "
                           "arms will look the same.] A code will be issued only after the participant's %2 have been "
                           "recorded, and cannot then be changed.")
                : Text::tr("Assignments will be issued by %1. An assignment will be revealed only after the "
                           "participant's %2 have been recorded, and cannot then be changed."))
        .arg(concealmentOf(plan), recorded);
}

/// What the items of SPIRIT say about the conduct of the allocation.
struct Conduct {
    QString generation;
    QString concealment;
    QString implementation;
};

Conduct conductOfDraw(const Study& study) {
    return {Text::tr("[A statistician who takes no part in recruitment] will allocate all %1 in one draw, with a "
                     "computer's random number generator [software and version]. The draw will be made once, and its "
                     "seed will be kept.")
                .arg(forUnitsOf(study, Text::tr("participants"))),
            forUnitsOf(study, Text::tr("The draw will be made only after every participant has been enrolled and the "
                                       "balanced variables have been recorded. No assignment can then be changed.")),
            forUnitsOf(study, Text::tr("[The trial's investigators] will enrol the participants, and [the "
                                       "statistician] will tell them the assignments."))};
}

Conduct conductOfSequence(const Plan& plan, const Names& factors) {
    return {forUnitsOf(plan.study,
                       whyNoList(plan.study.designs[0])
                           ? Text::tr("[A statistician who takes no part in recruitment] will set up and test the "
                                      "allocation system. It will generate each assignment when the participant is "
                                      "enrolled, with a computer's random number generator [software and version].")
                           : Text::tr("[A statistician who takes no part in recruitment] will generate the allocation "
                                      "sequence with a computer's random number generator [software and version].")),
            forUnitsOf(plan.study, concealmentInWords(plan, factors)),
            forUnitsOf(plan.study,
                       Text::tr("[Site investigators] will enrol the participants, and [the central system] will "
                                "assign them. [No person who enrols or assigns participants will have access to the "
                                "allocation sequence.]"))};
}

Conduct conductOf(const Plan& plan, const Names& factors) {
    Conduct conduct = allocatesAtOnce(plan.study) ? conductOfDraw(plan.study) : conductOfSequence(plan, factors);
    if (plan.study.clusters) {
        conduct.concealment +=
            Text::tr(" [Say whether the participants will be identified before their cluster's arm is "
                     "known. If not, say how their recruitment will be kept free of that knowledge.]");
    }
    return conduct;
}

Document wordingFor(const Plan& plan, const Names& factors, const SimulatedParagraphs& simulated,
                    const QStringList& warnings) {
    const Design& design = plan.study.designs[0];
    Document wording;
    wording.title = Text::tr("Sample size and randomization");
    wording.add(Paragraph::Title, wording.title);
    for (const QString& warning : warnings) {
        wording.add(Paragraph::Conclusion, "[" + warning + "]");
    }
    const auto addItem = [&wording](const QString& heading, const char* item, const QString& text) {
        wording.add(Paragraph::Heading, Text::tr("%1 (SPIRIT 2025, item %2)").arg(heading, item));
        wording.add(Paragraph::Body, text);
    };
    if (!simulated.sampleSize.isEmpty()) {
        addItem(Text::tr("Sample size"), "19",
                Text::tr("The primary outcome is [its name, unit and time]. %1").arg(simulated.sampleSize));
    }
    const Conduct conduct = conductOf(plan, factors);
    addItem(Text::tr("Sequence generation"), "21a", conduct.generation);
    addItem(
        Text::tr("Type of randomization"), "21b",
        forUnitsOf(plan.study, Text::tr("%1 participants will be assigned to %2. The method will be %3."))
                .arg(QString::number(plan.scenarios[0].n), armsInWords(plan, 0), methodInWords(plan, factors)) +
            (methodOf(design).isUnrestricted
                 ? ""
                 : Text::tr(" A separate annex has the details that could help to predict an assignment. Nobody who "
                            "enrols or assigns participants can see it.")));
    if (!simulated.choice.isEmpty()) {
        wording.add(Paragraph::Body, simulated.choice);
    }
    addItem(Text::tr("Allocation concealment"), "22", conduct.concealment);
    addItem(Text::tr("Implementation"), "23", conduct.implementation);
    Names omitted = factors;
    omitted.insert(omitted.end(), design.covariates.begin(), design.covariates.end());
    omitted = without(omitted, plan.study.analyses.empty() ? Names() : variablesOf(plan.study.analyses.front()));
    if (!omitted.empty()) {
        wording.add(Paragraph::Heading, Text::tr("Consequence for the analysis"));
        wording.add(
            Paragraph::Body,
            Text::tr(
                "[The randomization uses %1. Say how the primary analysis will allow for that, or why it will not.]")
                .arg(inWords(toQt(omitted))));
    }
    wording.addReferences(Text::tr("References"));
    return wording;
}

/// CONSORT asks for the settings that a protocol withholds, so this belongs in the annex.
void addParagraphForTheArticle(Document& annex, const Plan& plan, const Names& factors) {
    const Design& design = plan.study.designs[0];
    annex.add(Paragraph::Heading, Text::tr("For the trial's publication (CONSORT 2025, items 17a, 17b, 18 and 19)"));
    annex.add(Paragraph::Body,
              Text::tr("Check this against what was really done, and publish it only after recruitment has ended."));
    QString work = whyNoList(design) ? Text::tr("set up the system that generated each assignment")
                                     : Text::tr("generated the allocation sequence");
    QString concealment =
        Text::tr("Assignments were issued by %1, and only after enrolment. [No person who enrolled or "
                 "assigned participants had access to the allocation sequence.]")
            .arg(concealmentOf(plan));
    if (allocatesAtOnce(plan.study)) {
        work = Text::tr("made one draw");
        concealment = Text::tr("The draw was made after all participants had been enrolled.");
    }
    annex.add(Paragraph::Body,
              forUnitsOf(plan.study,
                         Text::tr("[A statistician who took no part in recruitment] %1 with a computer's random number "
                                  "generator [software and version]. Participants were assigned to %2. The method was "
                                  "%3, with this rule: %4 %5"))
                  .arg(work, armsInWords(plan, 0), methodInWords(plan, factors), ruleInWords(design, plan.scenarios),
                       forUnitsOf(plan.study, concealment)));
}

Document annexFor(const Plan& plan, const Names& factors) {
    const Design& design = plan.study.designs[0];
    const Method& method = methodOf(design);
    Document annex;
    annex.title = Text::tr("Restricted annex: details of the allocation procedure");
    annex.add(Paragraph::Title, annex.title);
    annex.add(Paragraph::Body, Text::tr("Not for those who enrol participants or assign interventions."));
    annex.add(Paragraph::Heading, Text::tr("Procedure"));
    annex.add(Paragraph::Body,
              toQt(method.name + " (" + method.citation + "). ") + ruleInWords(design, plan.scenarios));
    annex.add(Paragraph::Bullet,
              Text::tr("Arms: %1, in the ratio %2.")
                  .arg(toQt(armNames(plan.study)).join(", "), toQt(ratioText(plan.scenarios[0].ratio))));
    const bool balancesMargins = method.factorUse == FactorUse::Margins && whyNoList(design);
    const Names within = balancesMargins ? design.within : Names();
    if (!within.empty()) {
        annex.add(Paragraph::Bullet,
                  Text::tr("Run separately in each stratum of %1.").arg(inWords(factorsWithLevels(plan, within))));
    }
    if (!design.covariates.empty()) {
        annex.add(Paragraph::Bullet, Text::tr("Balanced on the means of %1.").arg(inWords(toQt(design.covariates))));
    }
    if (const Names others = without(factors, within); !others.empty()) {
        const double strata = plan.source->profile.strataCount(factorSetOf(factors, factorNames(plan.study)));
        annex.add(Paragraph::Bullet,
                  (balancesMargins ? Text::tr("Balanced on ")
                                   : Text::tr("Run separately in each of the %1 strata of ").arg(strata)) +
                      inWords(factorsWithLevels(plan, others)) + ".");
    }
    if (method.needsN()) {
        annex.add(
            Paragraph::Bullet,
            forUnitsOf(plan.study, Text::tr("The procedure is for exactly %1 participants.")).arg(plan.scenarios[0].n));
    }
    annex.add(Paragraph::Heading, Text::tr("Records"));
    annex.add(Paragraph::Body,
              Text::tr("[The software, its version and the seed] will be kept with this annex by [the trial "
                       "statistician]. The procedure was chosen by simulation with Evenhand %1, which is not a "
                       "validated system for running a trial's randomization.")
                  .arg(EVENHAND_VERSION));
    addParagraphForTheArticle(annex, plan, factors);
    annex.addReferences(Text::tr("References"));
    return annex;
}

/// The planned trial, with only its first analysis.
Study primaryTrial(const Study& study, const std::string& design, const std::string& scenario) {
    Study trial = plannedTrial(study, design, scenario);
    trial.analyses.resize(std::min<size_t>(trial.analyses.size(), 1));
    return trial;
}

} // namespace

ProtocolDrafts protocolDraftsFor(const Study& study, const std::string& design, const std::string& scenario,
                                 const Results* results, const Selection& onScreen) {
    const auto plan = makePlan(primaryTrial(study, design, scenario), results ? results->plan.get() : nullptr, {},
                               Detail::Essentials);
    const Design& chosen = plan->study.designs[0];
    if (!methodOf(chosen).isUnrestricted && !restrictsAnyone(*plan)) {
        throw inputError(Text::tr("With these parameters, %1 never departs from simple randomization, so a protocol "
                                  "that named its method would mislead. Change them, or choose the method Simple.")
                             .arg(toQt(inQuotes(chosen.name))));
    }
    const Names factors = factorsInEffect(chosen);
    QStringList warnings;
    for (const Advice& warning : warningsAmong(adviceOn(*plan))) {
        warnings.append(warningText(warning, true));
    }
    const SimulatedParagraphs simulated =
        results ? paragraphsFrom(*results, plan->study, onScreen) : SimulatedParagraphs();
    return {wordingFor(*plan, factors, simulated, warnings), annexFor(*plan, factors), warnings};
}

std::string annexPathFor(const std::string& path) {
    return path.substr(0, path.rfind('.')) + "-restricted-annex." + suffixOf(path);
}

std::string writeProtocolDrafts(const ProtocolDrafts& drafts, const std::string& path) {
    writeDocument(drafts.wording, path);
    writeDocument(drafts.annex, annexPathFor(path));
    return annexPathFor(path);
}

} // namespace evenhand
