#include "core/editing/edits.h"
#include "core/inference/catalogue.h"
#include "core/outcome/catalogue.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "tests/support/support.h"

namespace evenhand {

/// What every kind of outcome must do. A new kind is checked as soon as it is listed.
class OutcomeKindsTest : public QObject {
    Q_OBJECT

private slots:
    void eachAlternativeOfTheVariantHasItsKind() {
        QCOMPARE(outcomeKinds().size(), std::variant_size_v<OutcomeParameters>);
        for (const OutcomeKind* kind : outcomeKinds()) {
            QCOMPARE(listedKindOf(Outcome{kind->defaults}), kind);
            QCOMPARE(&outcomeKindNamed(kind->key), kind);
            QCOMPARE(kind->parametersFrom({0.5}).index(), kind->defaults.index());
        }
    }

    void eachKindHasItsWordsAndItsUsualTests() {
        for (const OutcomeKind* kind : outcomeKinds()) {
            const Names words{kind->name,          kind->effectName,         kind->effectAbbreviation,
                              kind->scaleName,     kind->directionOfBenefit, kind->bestRiskGroup,
                              kind->synopsis.name, kind->synopsis.marginHint};
            QVERIFY2(!contains(words, "") && !kind->columns.empty(), kind->key.c_str());
            QCOMPARE(kind->eventsIn({}).has_value(), !kind->eventName.empty());
            const UsualTests& tests = kind->tests;
            for (const std::string& test : {tests.plain, tests.stratified, tests.model, tests.withMargin}) {
                QVERIFY2(contains(entryOf(testKinds(), test).outcomes, kind->key), test.c_str());
            }
            QVERIFY(entryOf(testKinds(), tests.withMargin).takesMargin);
        }
    }

    void eachKindIsSavedAndSimulated() {
        for (const OutcomeKind* kind : outcomeKinds()) {
            Study study = loadExample("opening");
            changeOutcome(study, kind);
            study.trials = 5;
            QVERIFY(parseStudy(studyJson(study, ""), "").outcome == study.outcome);
            QVERIFY(resultsOf(study).isComplete());
        }
    }

    void anArmsValueGivesItsEffectBack() {
        for (const OutcomeKind* kind : outcomeKinds()) {
            const Outcome outcome{kind->parametersFrom({0.4})};
            QCOMPARE(kind->controlValueIn(outcome).has_value(), !kind->synopsis.armValueName.empty());
            VERIFY_NEAR(kind->effectGiving(outcome, kind->armValueAt(outcome, 0.7)), 0.7, 1e-12);
        }
    }
};

EVENHAND_TEST(OutcomeKindsTest)

} // namespace evenhand

#include "outcome_kinds_test.moc"
