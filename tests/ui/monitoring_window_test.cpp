#include "core/base/files.h"
#include "tests/ui/driver.h"
#include "ui/report/audit_report.h"
#include "ui/report/specification.h"
#include "ui/report/validation_report.h"
#include "ui/widgets/text.h"

#include <QApplication>
#include <QDir>
#include <QDropEvent>
#include <QLabel>
#include <QMimeData>
#include <QTableWidget>

namespace evenhand {
namespace {

Study monitoredStudy() {
    return studyFrom(R"({'trials': 20, 'fixed_trials': true, 'arms': ['Placebo', 'Drug'], 'outcome': {'type': 'normal'},
        'population': {'factors': [{'name': 'sex', 'levels': ['F', 'M']}, {'name': 'age', 'levels': ['young', 'middle', 'old']},
            {'name': 'Tumour', 'levels': ['II', 'Advanced']}, {'name': 'centre', 'levels': ['North', 'South'], 'centre': true}]},
        'scenarios': [{'n': 40, 'effect': 0.5}], 'analyses': [{'test': 't'}], 'chosen_design': 'Minimization',
        'designs': [{'name': 'Minimization', 'method': 'minimization', 'factors': ['sex', 'age', 'Tumour', 'centre']},
                    {'name': 'Blocks', 'method': 'blocks', 'sizes': [4, 6], 'factors': ['centre']}]})");
}

QString wholeTextOf(const Document& document) {
    QStringList parts;
    for (const Document::Block& block : document.blocks) {
        if (const auto* paragraph = std::get_if<Paragraph>(&block)) {
            parts.append(paragraph->text);
        } else if (const auto* figure = std::get_if<Illustration>(&block)) {
            parts.append(figure->caption + toQt(csvText(figure->chart.numbers)));
        } else {
            for (const QStringList& row : std::get<TextTable>(block).rows) {
                parts.append(row.join(" | "));
            }
        }
    }
    return parts.join('\n');
}

void dropOn(QWidget& window, const std::string& path) {
    QMimeData dragged;
    dragged.setUrls({QUrl::fromLocalFile(toQt(path))});
    QDragEnterEvent enter({5, 5}, Qt::CopyAction, &dragged, {}, {});
    QDropEvent drop({5, 5}, Qt::CopyAction, &dragged, {}, {});
    QApplication::sendEvent(&window, &enter);
    QApplication::sendEvent(&window, &drop);
}

} // namespace

class MonitoringWindowTest : public QObject {
    Q_OBJECT

private slots:
    void aDroppedLogIsAuditedAndChangesNothingElse() {
        const Scratch scratch;
        Driver driver(monitoredStudy());
        dropOn(driver.window, scratch.write("log.csv", bytesOf(":/validation/stage-ignored.csv").toStdString()));
        QDialog* dialog = driver.waitForDialog("Allocation Log");
        driver.choose("log.arm.A", "Placebo", dialog);
        driver.choose("log.arm.B", "Drug", dialog);
        driver.choose("log.columns.Tumour", "stage", dialog);
        driver.choose("log.Tumour.III", "Advanced", dialog);
        Driver::accept(dialog);
        driver.waitFor();
        COMPARE_SOON(driver.find<QLabel>("headline")->text(),
                     "These 300 assignments do not follow the design. They fit a system that ignores Tumour.");
        QCOMPARE(driver.chartView()->chart().panels.size(), 2U);
        Study rest = driver.study();
        rest.realTrial = {};
        QVERIFY(rest == monitoredStudy());

        driver.click("Save Audit…");
        Driver::accept(driver.waitForDialog("Save Audit"));
        makeFolder(scratch.path("out"));
        driver.enterFile("Folder for the Audit", scratch.path("out"));
        driver.waitForDialog("Files Written")->close();
        QCOMPARE(QDir(toQt(scratch.path("out"))).entryList(QDir::Files), QStringList{"audit-blinded.pdf"});

        const Audit audit = auditStudy(driver.study());
        VERIFY_CONTAINS(wholeTextOf(auditReportOf(audit, Readers::Unblinded)), " in Placebo and ");
        const QString blinded = wholeTextOf(auditReportOf(audit, Readers::Blinded));
        VERIFY_CONTAINS(blinded, "ignores Tumour");
        for (const char* secret : {"Placebo", "Drug", "probability of", "Minimization", "evidence,"}) {
            QVERIFY2(!blinded.contains(secret), secret);
        }

        driver.click("real_trial.log.remove");
        driver.waitFor(RunBar::State::Refused);
        QVERIFY(!driver.study().realTrial.log);
    }

    void theSpecificationAndAVendorsListAreWritten() {
        const Scratch scratch;
        Driver driver(monitoredStudy());
        QCOMPARE(driver.find<QLabel>("designs[0].random_element")->text(),
                 "20% miss the preferred arm, as if 40% got a coin.");
        driver.trigger("Specification for a Vendor…");
        QDialog* dialog = driver.waitForDialog("Specification");
        driver.choose("design", "Blocks", dialog);
        Driver::accept(dialog);
        driver.enterFile("Folder for the Specification", scratch.folder());
        driver.waitForDialog("Files Written")->close();
        QCOMPARE(QDir(toQt(scratch.folder())).entryList(QDir::Files),
                 QStringList({"dummy-list.csv", "specification.docx", "test-cases.csv"}));

        driver.trigger("Randomization List…");
        dialog = driver.waitForDialog("Randomization List");
        driver.click("list.layout", dialog);
        driver.type("list.number_format", "{country}{position:3}", dialog);
        auto* columns = driver.find<QTableWidget>("list.columns", dialog);
        columns->item(1, 2)->setText("Treatment");
        columns->item(2, 1)->setText("");
        columns->item(6, 1)->setText("0");
        driver.find<QTableWidget>("list.countries", dialog)->item(0, 1)->setText("SE");
        driver.find<QTableWidget>("list.countries", dialog)->item(1, 1)->setText("IT");
        Driver::accept(dialog);
        driver.enterFile("Save Randomization List", scratch.path("list.csv"));
        driver.waitForDialog("List Written");
        const QString list = bytesOf(toQt(scratch.path("list.csv")));
        QVERIFY(list.startsWith("block_size,number,Treatment,position,block,centre,country\r\n") &&
                list.contains(",IT040,"));
    }

    void theSpecificationStatesTheRule() {
        Study study = monitoredStudy();
        study.scenarios.front().ratio = {1, 2};
        study.designs.pop_back();
        const Specification specification = specificationOf(study, "Minimization", "", ListFormat::Csv);
        QVERIFY(specification.dummyList.empty());
        const QString text = wholeTextOf(specification.document);
        for (const char* part :
             {"Drug | 2 | 2 | 2 and 3", "not preferred has the probability 0.1", "refused 20% of the time",
              "ignoring the scores for 30%", "1/3 for Placebo and 2/3 for Drug", "virtual_arm | ", "Score | "}) {
            VERIFY_CONTAINS(text, part);
        }
    }

    void aValidationReportShowsAFailure() {
        const QString text = wholeTextOf(validationReportOf({{{"first", "run", "R"}, {{"power", 0.8, 0.01, 0.805}}},
                                                             {{"second", "run", "R"}, {{"power", 0.8, 0.01, 0.75}}}}));
        for (const char* part : {"Failed, in 1 of the 2 cases: second.", "power | 0.8 | 0.01 | 0.75 | FAIL",
                                 "power | 0.8 | 0.01 | 0.805 | Pass", "System: "}) {
            VERIFY_CONTAINS(text, part);
        }
        VERIFY_CONTAINS(text, "Evenhand " EVENHAND_VERSION);
    }
};

EVENHAND_TEST(MonitoringWindowTest)

} // namespace evenhand

#include "monitoring_window_test.moc"
