#include "ui/report/specification.h"

#include "core/allocation/minimizer.h"
#include "core/base/translation.h"
#include "core/simulation/reduced_study.h"
#include "core/tables/cell_text.h"
#include "core/tasks/audit/test_cases.h"
#include "core/tasks/lists/list_codes.h"
#include "core/tasks/lists/randomization_list.h"
#include "core/tasks/lists/unit_draw.h"
#include "ui/report/design_words.h"
#include "ui/report/rule_steps.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"

namespace evenhand {
namespace {

class SpecificationWriter {
public:
    SpecificationWriter(const Plan& plan, const TestCases& tests, ListLayout layout)
        : plan_(plan), tests_(tests), layout_(std::move(layout)), design_(plan.study.designs.front()),
          allocator_(plan.cells.front().procedure), schema_(plan.source->schema), arms_(armNames(plan.study)),
          ratio_(plan.scenarios.front().ratio), hasList_(!whyNoList(design_)) {}

    Document write(const std::string& trialTitle) {
        document_.title = Text::tr("Specification of the randomization");
        document_.add(Paragraph::Title, document_.title);
        document_.add(Paragraph::Caption,
                      Text::tr("%1%2. Made with Evenhand %3.")
                          .arg(trialTitle.empty() ? "" : toQt(trialTitle) + ". ", dateOfToday(), EVENHAND_VERSION));
        document_.add(Paragraph::Conclusion,
                      Text::tr("Keep this document from everyone who enrols or assesses participants."));
        addArms();
        addFactors();
        addRule();
        addWorkedExample();
        addLog();
        addTests();
        document_.addApproval({Text::tr("The trial's statistician"), Text::tr("The programmer or vendor"),
                               Text::tr("The person who tested the system")});
        document_.addReferences(Text::tr("References"));
        return std::move(document_);
    }

private:
    bool hasVirtualArms() const { return allocator_.minimization && allocator_.minimization->hasVirtualArms(); }

    void addArms() {
        document_.add(Paragraph::Heading, Text::tr("Arms"));
        document_.add(Paragraph::Body,
                      (methodOf(design_).needsN()
                           ? Text::tr("The rule is for exactly %1 participants. ")
                           : Text::tr("%1 participants are planned, and the rule also holds for more. "))
                              .arg(plan_.scenarios.front().n) +
                          Text::tr("The ratio %1 is %2.").arg(toQt(arms_).join(" : "), toQt(ratioText(ratio_))));
        TextTable table{{{Text::tr("Arm"), Text::tr("Code"), Text::tr("Part of the ratio")}}};
        if (hasVirtualArms()) {
            table.rows.front().append(Text::tr("Virtual arms"));
        }
        int virtualArm = 0;
        for (size_t arm = 0; arm < arms_.size(); ++arm) {
            table.rows.append({toQt(arms_[arm]), toQt(layout_.armCodes.at(arms_[arm])), QString::number(ratio_[arm])});
            QStringList numbers;
            while (hasVirtualArms() && numbers.size() < ratio_[arm]) {
                numbers.append(QString::number(++virtualArm));
            }
            if (hasVirtualArms()) {
                table.rows.back().append(inWords(numbers));
            }
        }
        document_.addTable(Text::tr("The arms."), table);
    }

    void addFactors() {
        document_.add(Paragraph::Heading, Text::tr("Factors and strata"));
        if (tests_.variables.empty()) {
            document_.add(Paragraph::Body, Text::tr("The rule uses no factor. All participants share one sequence."));
            return;
        }
        QString text = balancingInWords(design_);
        if (const FactorSet& strata = allocator_.minimization ? allocator_.minimization->within : allocator_.strata;
            !strata.empty()) {
            text += Text::tr(" That gives %1 strata.").arg(plan_.source->profile.strataCount(strata));
        }
        document_.add(Paragraph::Body, Text::tr("The rule uses these variables and no others. ") + text +
                                           Text::tr(" The system must refuse a participant whose level of a factor is "
                                                    "missing, or is not in the table."));
        TextTable table{{{Text::tr("Factor"), Text::tr("Level"), Text::tr("Code")}}};
        for (const size_t position : tests_.variables.factors) {
            const FactorSchema& factor = schema_.factors[position];
            for (const std::string& level : factor.levels) {
                table.rows.append({toQt(factor.name), toQt(level), toQt(layout_.levelCodes.at(factor.name).at(level))});
            }
        }
        if (table.rows.size() > 1) {
            document_.addTable(
                Text::tr(
                    "The levels. The statistician may add a centre later. It starts with no earlier participants."),
                table);
        }
    }

    QString chancesInWords(const Numbers& chances) const {
        QStringList parts;
        for (size_t arm = 0; arm < arms_.size(); ++arm) {
            parts.append(Text::tr("%1 for %2").arg(chanceInDigits(chances[arm]), toQt(arms_[arm])));
        }
        return inWords(parts);
    }

    void addRule() {
        const Method& method = methodOf(design_);
        document_.add(Paragraph::Heading, Text::tr("The rule"));
        document_.add(Paragraph::Body, Text::tr("%1 (%2).%3 For each participant, do the following.")
                                           .arg(toQt(method.name), toQt(method.citation),
                                                randomElementInWords(design_, plan_.scenarios)));
        int number = 0;
        for (const QString& step : stepsOfRule(plan_)) {
            document_.add(Paragraph::Body, QString("%1. %2").arg(QString::number(++number), step));
        }
        document_.add(Paragraph::Bullet,
                      Text::tr("The first participant needs no special rule. The probabilities are then %1.")
                          .arg(chancesInWords(tests_.cases.front().chances)));
        document_.add(Paragraph::Bullet,
                      Text::tr("Assign one participant at a time, across all centres. Use a new random number for each "
                               "draw, from the operating system's generator, or from one whose seed is secret."));
        document_.add(Paragraph::Bullet,
                      Text::tr("An assignment is never undone or used again. A participant who withdraws, or was "
                               "randomized in error, still counts. If a level is corrected later, the rule goes on "
                               "using the level that was entered at randomization."));
        if (hasList_) {
            document_.add(Paragraph::Bullet,
                          Text::tr("The rule may be run in advance, as a list. Each participant then gets the first "
                                   "unused row of their stratum. Never sort the list, or skip a row. If no row is "
                                   "left, refuse the participant, and ask the statistician to extend the list."));
        }
    }

    /// A late case in which the earlier ones make a difference, and the rule still leaves a choice.
    size_t workedCase() const {
        constexpr size_t latest = 25;
        size_t chosen = 0;
        for (size_t patient = 1; patient < std::min(latest, tests_.cases.size()); ++patient) {
            const Numbers& chances = tests_.cases[patient].chances;
            const bool differs = std::abs(chances.front() - tests_.cases.front().chances.front()) > 1e-9;
            const bool isOpen = std::ranges::max(chances) < 1;
            chosen = differs && (isOpen || chosen == 0) ? patient : chosen;
        }
        return chosen;
    }

    std::vector<FactorSet> countedGroups() const {
        std::vector<FactorSet> groups;
        if (allocator_.minimization) {
            std::ranges::transform(allocator_.minimization->terms, std::back_inserter(groups),
                                   &MinimizationRules::Term::factors);
            return groups;
        }
        for (const size_t factor : tests_.variables.factors) {
            if (std::ranges::count(allocator_.strata, factor) == 0) {
                groups.emplace_back(allocator_.strata).push_back(factor);
            }
        }
        groups.push_back(allocator_.strata);
        return groups;
    }

    QString levelsOf(size_t patient, const FactorSet& factors) const {
        QStringList levels;
        for (const size_t factor : factors) {
            const FactorSchema& schema = schema_.factors[factor];
            levels.append(toQt(schema.name + " = " + schema.levels[tests_.patients.factors[factor].levels[patient]]));
        }
        return levels.join(", ");
    }

    void addWorkedExample() {
        const size_t patient = workedCase();
        if (patient == 0) {
            return;
        }
        const TestCase& test = tests_.cases[patient];
        const size_t columns = hasVirtualArms() ? allocator_.minimization->virtualArms.size() : arms_.size();
        TextTable table{{{""}}};
        for (size_t column = 0; column < columns; ++column) {
            table.rows.front().append(hasVirtualArms() ? Text::tr("Virtual arm %1").arg(column + 1)
                                                       : toQt(arms_[column]));
        }
        const auto addRow = [&table](const QString& label, const Numbers& values) {
            table.rows.append({label});
            for (const double value : values) {
                table.rows.back().append(numberText(toDigits(value, 6)));
            }
        };
        for (const FactorSet& group : countedGroups()) {
            const Indices& stratumOf = tests_.patients.strata(group).ofPatient;
            Numbers counts(columns);
            for (size_t earlier = 0; earlier < patient; ++earlier) {
                const TestCase& other = tests_.cases[earlier];
                counts[hasVirtualArms() ? other.option : other.arm] += stratumOf[earlier] == stratumOf[patient] ? 1 : 0;
            }
            if (!methodOf(design_).blockSizes) { // The earlier blocks play no part.
                addRow(group.empty() ? Text::tr("All earlier participants")
                                     : Text::tr("Earlier, with %1").arg(levelsOf(patient, group)),
                       counts);
            }
        }
        const Workings workings = allocator_.contents ? allocator_.contents(countsInStratum(patient)) : test.workings;
        if (workings.values.size() == columns) {
            addRow(allocator_.minimization ? Text::tr("Score") : toQt(workings.label), workings.values);
        }
        document_.add(Paragraph::Heading, Text::tr("A worked example"));
        const QString levels = levelsOf(patient, tests_.variables.factors);
        const QString draw = test.draw == notLogged || hasVirtualArms()
                                 ? QString()
                                 : Text::tr(" Its %1 is %2.").arg(toQt(tests_.hiddenDraw)).arg(test.draw);
        document_.add(Paragraph::Body,
                      Text::tr("Take row %1 of the test cases%2.%3 The earlier rows give the table below. So the "
                               "probabilities are %4.")
                          .arg(QString::number(patient + 1), levels.isEmpty() ? "" : Text::tr(", with %1").arg(levels),
                               draw, chancesInWords(test.chances)));
        document_.addTable(Text::tr("The counts before row %1.").arg(patient + 1), table);
    }

    std::vector<int> countsInStratum(size_t patient) const {
        const Indices& stratumOf = tests_.patients.strata(allocator_.strata).ofPatient;
        std::vector<int> counts(arms_.size());
        for (size_t earlier = 0; earlier < patient; ++earlier) {
            counts[tests_.cases[earlier].arm] += stratumOf[earlier] == stratumOf[patient] ? 1 : 0;
        }
        return counts;
    }

    QString meaningOfHiddenDraw() const {
        if (tests_.hiddenDraw == blockSizeColumn) {
            return Text::tr("The size of the participant's block. A system that reads a list without it leaves it out");
        }
        return hasVirtualArms() ? Text::tr("The number of the virtual arm that was drawn")
                                : Text::tr("How often the extra ball was drawn before the participant's");
    }

    void addLog() {
        document_.add(Paragraph::Heading, Text::tr("What must be logged"));
        document_.add(Paragraph::Body, Text::tr("The system must be able to export a CSV file with one row for every "
                                                "assignment that it ever made. Only unblinded staff may see it."));
        TextTable table{{{Text::tr("Column"), Text::tr("Holds")},
                         {"order", Text::tr("1, 2, 3 and so on, in the order of assignment in the whole trial")},
                         {"patient", Text::tr("The participant's identifier, which no other row has")},
                         {"time", Text::tr("When it was made, in UTC, as 2030-01-31T14:05:00Z")}}};
        for (const std::string& name : schema_.namesOfVariables(tests_.variables)) {
            table.rows.append(
                {toQt(name), contains(schema_.covariates, name)
                                 ? Text::tr("The value that was entered at randomization")
                                 : Text::tr("The level that was entered at randomization, by name or code")});
        }
        table.rows.append({"arm", Text::tr("The arm that was assigned, by name or code")});
        if (!tests_.hiddenDraw.empty()) {
            table.rows.append({toQt(tests_.hiddenDraw), meaningOfHiddenDraw()});
        }
        document_.addTable(Text::tr("The columns of the log."), table);
    }

    void addTests() {
        document_.add(Paragraph::Heading, Text::tr("Tests before the first participant"));
        QString cases =
            Text::tr("Enter the %1 synthetic participants of test-cases.csv in order, into an empty test system. For "
                     "each, compare the system's probabilities with the columns that start with \"probability:\". They "
                     "must differ by less than 0.000001. Then record the row's arm, and do not draw one.")
                .arg(tests_.cases.size());
        if (hasVirtualArms()) {
            cases += Text::tr(" Record its virtual_arm too, because the later probabilities depend on it.");
        } else if (!tests_.hiddenDraw.empty()) {
            cases +=
                Text::tr(
                    " Where the rule would draw the %1, take the row's. The probabilities are those once it is known.")
                    .arg(toQt(tests_.hiddenDraw));
        }
        if (allocator_.minimization) {
            cases +=
                Text::tr(" The columns that start with \"score:\" give each %1's score.").arg(scoredArmNoun(plan_));
        }
        document_.add(Paragraph::Bullet,
                      cases + Text::tr(" The column \"tests\" says what a row is the first to test. The arms were "
                                       "chosen for that, and are not a random sample."));
        if (hasList_) {
            document_.add(Paragraph::Bullet,
                          Text::tr("A system that only reads a list skips those cases. Load dummy-list.csv, and check "
                                   "that 20 participants of every stratum get its rows in order. It has the real "
                                   "list's columns, and one more that marks it. Every stratum ends with a whole block. "
                                   "Replace it with the real list before the trial starts."));
        }
        document_.add(Paragraph::Bullet,
                      Text::tr("The test cases do not test the random draws. For that, let the system assign 1000 "
                               "synthetic participants with random levels, and send its log to the trial's "
                               "statistician. The system passes if their audit finds no fault."));
    }

    const Plan& plan_;
    const TestCases& tests_;
    ListLayout layout_;
    const Design& design_;
    const Allocator& allocator_;
    const PatientSchema& schema_;
    Names arms_;
    Ratio ratio_;
    bool hasList_;
    Document document_;
};

} // namespace

std::map<std::string, std::string> Specification::files(const std::string& format) const {
    std::map<std::string, std::string> bytes{{"specification." + format, bytesOfDocument(document, format)},
                                             {"test-cases.csv", testCases}};
    if (!dummyList.empty()) {
        bytes["dummy-list.csv"] = dummyList;
    }
    return bytes;
}

Specification specificationOf(const Study& study, const std::string& design, const std::string& scenario,
                              ListFormat listFormat) {
    const auto plan = makePlan(plannedTrial(study, design, scenario), nullptr, {}, Detail::Essentials);
    const Design& chosen = plan->study.designs.front();
    if (methodOf(chosen).seesAllUnits() || drawsUnitsOfFile(study, chosen)) {
        throw InputError("--design", "This allocation is one draw for units that are all known, so there is no system "
                                     "for a vendor to build. Make the draw as the randomization list.");
    }
    const TestCases tests = testCasesFor(*plan);
    Study coded = plan->study;
    coded.list = study.list;
    const ListLayout layout = listLayoutOf(coded, chosen, plan->source->profile);
    checkLayout(layout, study.list, factorNames(study));
    Specification specification{SpecificationWriter(*plan, tests, layout).write(study.title),
                                testCasesCsv(tests, armNames(study))};
    if (!whyNoList(chosen)) {
        const std::uint64_t seed = stableHash("dummy list") ^ study.seed;
        specification.dummyList =
            makeList(study,
                     {.design = design, .scenario = scenario, .format = listFormat, .seed = seed, .isDummy = true})
                .csv;
    }
    return specification;
}

} // namespace evenhand
