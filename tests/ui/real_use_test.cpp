#include "core/tasks/lists/seed_file.h"
#include "tests/ui/driver.h"

#include <QLabel>
#include <QMessageBox>
#include <QPushButton>
#include <QTableWidget>

namespace evenhand {

class RealUseTest : public QObject {
    Q_OBJECT

private slots:
    void settingsThatFollowAreNamedAndCanBeUndone() {
        Driver driver;
        const auto* notice = driver.window.findChild<QWidget*>("notice");
        driver.type("centres", "20");
        driver.type("scenarios[*].effect", "0.72");
        QVERIFY(!notice->isVisible());
        const Study stated = driver.study();

        driver.choose("population", "No factors");
        QVERIFY(driver.study().scenarios == stated.scenarios && driver.study().outcome == stated.outcome);
        QCOMPARE(namesOf(driver.study().designs), namesOf(stated.designs));
        QCOMPARE(factorNames(driver.study().population), Names{"centre"});
        VERIFY_CONTAINS(driver.find<QLabel>("notice.text")->text(), "These patients do not have age");
        driver.click("notice.undo");
        QVERIFY(driver.study() == stated && !notice->isVisible());
    }

    void aListIsExtendedTwice() {
        const Scratch scratch;
        Driver driver;
        driver.type("centres", "2");
        driver.click("tick:centre");
        const auto save = [&](const std::string& earlier, const QString& length, const std::string& name) {
            driver.trigger("Randomization List…");
            QDialog* dialog = driver.waitForDialog("Randomization List");
            if (earlier.empty()) {
                driver.choose("design", "Permuted blocks", dialog);
                driver.choose("format", "REDCap allocation table, with raw codes", dialog);
            } else {
                driver.click("extend", dialog);
                driver.enterFile("Extend an Earlier List", scratch.path(earlier));
                Driver::waitUntil([&] { return !driver.find("seed", dialog)->isEnabled(); });
            }
            driver.type("per_stratum", length, dialog);
            Driver::accept(dialog);
            driver.enterFile("Save Randomization List", scratch.path(name));
            auto* message = qobject_cast<QMessageBox*>(driver.waitForDialog("List Written"));
            QString text = message->text();
            Driver::accept(message);
            return text;
        };
        VERIFY_CONTAINS(save("", "4", "1.csv"), "C1 = 1, C2 = 2");
        VERIFY_CONTAINS(save("1.csv", "8", "2.csv"), "Numbers 73 to 144 are new");
        driver.type("centres", "3");
        VERIFY_CONTAINS(save("2.csv", "8", "3.csv"), R"(New in "centre": "C3")");
        const auto bytes = [&scratch](const char* name) { return bytesOf(QString::fromStdString(scratch.path(name))); };
        QVERIFY(bytes("2.csv").startsWith(bytes("1.csv")) && bytes("3.csv").startsWith(bytes("2.csv")));
        QCOMPARE(rowsOf(scratch.path("3.csv")).size(), 27U * 8);
        QCOMPARE(readListHistory(scratch.path("3.csv")).steps.size(), 3U);
    }

    void rowsThatMakeNoTableAreShownAndCanBeChosen() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients",
                         scratch.write("d.csv", "region,time,dead\nNA,1,1\nEU,2,1\nUS,3,0\nNA,4,1\nby,hand\n"));
        QDialog* rows = driver.waitForDialog("Rows of d.csv");
        VERIFY_SOON(driver.problems().contains("This row has 2 cells"));
        driver.type("last_row", "5", rows);
        const auto* preview = driver.find<QTableWidget>("preview", rows);
        COMPARE_SOON(preview->item(5, 0)->text(), "Skipped");
        QCOMPARE(preview->item(0, 0)->text() + preview->item(4, 0)->text(), "HeaderPatient");
        Driver::accept(rows);

        driver.click("rows", driver.waitForDialog("Patients from d.csv"));
        rows = driver.waitForDialog("Rows of d.csv");
        driver.click("usual_missing", rows);
        VERIFY_SOON(driver.find<QLabel>("rows.summary", rows)->text().contains("4 rows"));
        Driver::accept(rows);
        QDialog* columns = driver.waitForDialog("Patients from d.csv");
        driver.choose("order_by", "time", columns);
        VERIFY_SOON(driver.find<QLabel>("summary", columns)->text().contains("order of entry"));
        Driver::accept(columns);
        const auto& file = std::get<FilePopulation>(driver.study().population);
        QVERIFY(file.lastRow == 5 && file.missingValues == Names{""} && file.orderBy == "time");
    }

    void aMissingCodeCanBeTypedForOneColumn() {
        const Scratch scratch;
        Driver driver;
        driver.choose("population", "Load your own file…");
        driver.enterFile("Load Patients", scratch.write("d.csv", "site,time,dead\n9,1,1\n8,9,1\n9,3,0\n8,4,1\n"));
        driver.click("rows", driver.waitForDialog("Patients from d.csv"));
        QDialog* rows = driver.waitForDialog("Rows of d.csv");
        driver.click("usual_missing", rows);
        driver.type("missing_values", "time = 9; 8", rows);
        VERIFY_SOON(driver.problems().contains("or of none"));
        driver.type("missing_values", "time = 9; time = 99", rows);
        Driver::accept(rows);
        Driver::accept(driver.waitForDialog("Patients from d.csv"));
        const auto& file = std::get<FilePopulation>(driver.study().population);
        QVERIFY(!file.missingValues && file.missingByColumn.size() == 1);
        QCOMPARE(file.missingByColumn.at("time"), (Names{"9", "99"}));
    }
};

EVENHAND_TEST(RealUseTest)

} // namespace evenhand

#include "real_use_test.moc"
