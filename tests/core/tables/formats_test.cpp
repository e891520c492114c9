#include "core/cohort/cohort_reader.h"
#include "core/study_file/examples.h"
#include "core/study_file/study_file.h"
#include "core/tables/column_values.h"
#include "core/tables/dates.h"
#include "core/tasks/real_trial/real_trial.h"
#include "tests/support/support.h"

#include <readstat.h>
#include <zip.h>

namespace evenhand {
namespace {

std::string samplePath(const std::string& name) {
    return TESTS_FOLDER "/core/tables/formats/" + name;
}

/// A workbook with these rows, written as other programs than Excel do: with a prefix, and an absolute target.
std::string workbookWith(const Scratch& scratch, const std::string& rows, const std::string& merges = "",
                         const std::string& properties = "") {
    const std::map<std::string, std::string> parts{
        {"xl/_rels/workbook.xml.rels", "<Relationships><Relationship Id='a' Type='x/worksheet' Target='/xl/s.xml'/>"
                                       "<Relationship Id='b' Type='x/sharedStrings' Target='t.xml'/>"
                                       "<Relationship Id='c' Type='x/styles' Target='u.xml'/></Relationships>"},
        {"xl/u.xml", R"(<styleSheet><numFmts><numFmt numFmtId='164' formatCode='[Red]0 "days"'/>
            <numFmt numFmtId='165' formatCode='yyyy\-mm\-dd'/></numFmts><cellStyleXfs><xf numFmtId='14'/></cellStyleXfs>
            <cellXfs><xf numFmtId='0'><alignment/></xf><xf numFmtId='14'/><xf numFmtId='164'/><xf numFmtId='165'/></cellXfs>
            </styleSheet>)"},
        {"xl/workbook.xml", "<x:workbook xmlns:x='x' xmlns:r='r'><x:workbookPr " + properties +
                                "/><x:sheet name='S' r:id='a'/></x:workbook>"},
        {"xl/t.xml", "<sst><si><r><rPr/><t>ti</t></r><r><t>me</t></r><rPh><t>guide</t></rPh></si></sst>"},
        {"xl/s.xml",
         "<worksheet><sheetData><row><c t='s'><v>0</v></c><c t='inlineStr'><is><t> arm </t></is></c></row>" + rows +
             "</sheetData><mergeCells>" + merges + "</mergeCells></worksheet>"}};
    std::string path = scratch.path("book.XLSX");
    zip_t* archive = zip_open(path.c_str(), ZIP_CREATE | ZIP_TRUNCATE, nullptr);
    for (const auto& [name, text] : parts) {
        zip_file_add(archive, name.c_str(), zip_source_buffer(archive, text.data(), text.size(), 0), 0);
    }
    zip_close(archive);
    return path;
}

/// Overwrites a four-byte field of the sheet's entry in the archive's directory.
void patchSheetEntry(const Scratch& scratch, const std::string& path, qsizetype offset, const char* fourBytes) {
    QByteArray bytes = bytesOf(QString::fromStdString(path));
    const qsizetype entry = bytes.lastIndexOf("PK\1\2", bytes.lastIndexOf("xl/s.xml"));
    scratch.write("book.XLSX", bytes.replace(entry + offset, 4, fourBytes, 4).toStdString());
}

std::string sexCatalogue() {
    std::string bytes;
    readstat_writer_t* writer = readstat_writer_init();
    readstat_set_data_writer(writer, [](const void* data, size_t size, void* target) {
        static_cast<std::string*>(target)->append(static_cast<const char*>(data), size);
        return static_cast<ssize_t>(size);
    });
    readstat_label_set_t* labels = readstat_add_label_set(writer, READSTAT_TYPE_DOUBLE, "SEX");
    readstat_label_double_value(labels, 1, "Male");
    readstat_label_double_value(labels, 2, "Female");
    readstat_begin_writing_sas7bcat(writer, &bytes);
    readstat_end_writing(writer);
    readstat_writer_free(writer);
    return bytes;
}

Numbers daysIn(const std::string& path) {
    const FilePopulation file{.time = "last", .timeFrom = "from", .event = "dead"};
    return makeCohort(readTable(path), file, Outcome()).outcomes.time;
}

Numbers storedTimes(const Table& table, DecimalMark mark) {
    return numbersOf(table, table.column("time", ""), presentRows(table.column("time", "")), mark);
}

} // namespace

class FormatsTest : public QObject {
    Q_OBJECT

private slots:
    void theColonDataGiveTheSameResults_data() {
        QTest::addColumn<QString>("suffix");
        for (const char* suffix :
             {"xlsx", "xls", "ods", "sas7bdat", "xpt", "sav", "zsav", "dta", "rds", "RData", "csv.gz"}) {
            QTest::newRow(suffix) << suffix;
        }
    }

    void theColonDataGiveTheSameResults() {
        QFETCH(QString, suffix);
        Study study = loadExample("colon-analysis");
        const std::vector<ResultRow> clean = analyzeRealTrial(study).rows();
        auto& file = std::get<FilePopulation>(study.population);
        file.file = samplePath("colon." + suffix.toStdString());
        file.sheet = "patients";
        const Scratch scratch;
        saveStudy(study, scratch.path("study.json"));
        QCOMPARE(resultsCsv(analyzeRealTrial(loadStudy(scratch.path("study.json"))).rows()), resultsCsv(clean));
    }

    void aFileCutShortOrOfAnotherFormatIsRefused_data() {
        QTest::addColumn<QString>("suffix");
        QTest::addColumn<QString>("message");
        for (const char* suffix : {"xlsx", "ods"}) {
            QTest::newRow(suffix) << suffix << "cannot be read as a workbook";
        }
        for (const char* suffix : {"sas7bdat", "xpt", "sav", "zsav", "dta"}) {
            QTest::newRow(suffix) << suffix << "not a whole";
        }
    }

    void aFileCutShortOrOfAnotherFormatIsRefused() {
        QFETCH(QString, suffix);
        QFETCH(QString, message);
        const Scratch scratch;
        const std::string name = "colon." + suffix.toStdString();
        const QByteArray sound = bytesOf(QString::fromStdString(samplePath(name)));
        for (const QByteArray& bytes : {sound.left(sound.size() / 2 + 1), QByteArray("a,b\n1,2\n"), QByteArray()}) {
            const QString error = errorOf([&] { readTable(scratch.write(name, bytes.toStdString()), {"Patients"}); });
            VERIFY_CONTAINS(error, message);
        }
        VERIFY_CONTAINS(errorOf([&] { readTable(scratch.path("absent-" + name)); }), "cannot be read");
    }

    void timeMayComeFromTwoDates() {
        const Scratch scratch;
        const auto days = [&](const std::string& dates) {
            return daysIn(scratch.write("d.csv", "from,last,dead\n" + dates + ",1\n"));
        };
        for (const char* dates : {"2024-01-31,2024-03-01", "31JAN2024,01MAR2024", "31/01/2024,01/03/2024",
                                  "1/31/2024,3/1/2024", "31.1.2024,1.3.2024", "20240131,20240301"}) {
            QCOMPARE(days(dates), Numbers{30});
        }
        for (const char* dates :
             {R"("January 31, 2024","Fri, Mar. 1st, 2024")", "31-Jan-24,1-mar-24", "31 Jan 2024,2024-Mar-01",
              "1/31/2024 2:30 PM,3/1/2024 14:30", "1/31/2024 12:05 am,3/1/2024 0:05", "31/01/24,01/03/24",
              "2024-01-31T23:00:00-05:00,2024-03-02T09:30+0530", "2024-01-31 12:00 CET,2024-03-01 11:00 UTC",
              "31-Dec-99,30-Jan-00", "99/12/31,00/01/30"}) {
            VERIFY_NEAR(days(dates).at(0), 30, 1e-8);
        }
        VERIFY_CONTAINS(errorOf([&] { days("14/01/15,16/03/15"); }), "the month or the year first");
        QCOMPARE(days("2024-01-31 18:00,2024-02-02T06:00:00Z"), Numbers{1.5});
        for (const char* name : {"dates.sav", "dates.dta", "dates.xpt", "dates.xlsx"}) {
            const Table table = readTable(samplePath(name));
            QCOMPARE(table.columns[0].distinct, (Names{"2024-01-31", "1999-01-01"}));
            VERIFY_CONTAINS(errorOf([&] { makeCohort(table, {.time = "last", .event = "dead"}, Outcome()); }),
                            "is a date, not a number");
            QCOMPARE(daysIn(samplePath(name)), (Numbers{30, 365}));
        }
        VERIFY_CONTAINS(errorOf([&] { days("01/02/2024,05/03/2024"); }), "day or the month first");
        VERIFY_CONTAINS(errorOf([&] { days("2024-03-01,2024-01-31"); }), "negative");
        for (const char* dates : {"31/01/2024,03/31/2024", "2024-01-31,2024-02-30", "2024-01-31 14:00 PM,2024-03-01",
                                  "2024-01-31 14:00 IST,2024-03-01", "5,70", "31/01/2024,2024-03-01",
                                  "0020-01-01,2020-01-05", "2020-01-05,9999-12-31"}) {
            VERIFY_CONTAINS(errorOf([&] { days(dates); }), "is not a date");
        }
    }

    void readingCanBeCancelled() {
        const Cancellation cancellation;
        cancellation.request();
        for (const std::string& path :
             {samplePath("colon.xlsx"), samplePath("colon.sav"), std::string("builtin:colon.csv")}) {
            QVERIFY_THROWS_EXCEPTION(Cancelled, readTable(path, {"Patients"}, stoppedBy(cancellation)));
        }
    }

    void labelsKeepTheOrderOfTheirCodes() {
        for (const char* name : {"colon.sav", "colon.dta"}) {
            const Table table = readTable(samplePath(name));
            QCOMPARE(distinctValuesOf(table.column("differ", "")), (Names{"well", "moderate", "poor"}));
            VERIFY_CONTAINS(QString::fromStdString(table.notes.at(0)), "23 cells");
        }
    }

    void onlyDeclaredCodesAreMissingAndNoLabelMergesCodes() {
        const Table table = readTable(samplePath("awkward.sav"));
        QCOMPARE(distinctValuesOf(table.column("site", "")), (Names{"k", "Zürich"}));
        QCOMPARE(distinctValuesOf(table.column("stage", "")), (Names{"Early (1)", "early (2)", "N/A (3)"}));
        QCOMPARE(storedTimes(table, DecimalMark::Comma), (Numbers{1.521, 2.125, 999, 3.001}));
    }

    void escapedCharactersInAWorkbookAreRestored() {
        const Scratch scratch;
        const std::string rows = "<row><c><v>1</v></c><c t='str'><v>a_x0020_b_x000D__x005F_x0041_</v></c></row>";
        QCOMPARE(readTable(workbookWith(scratch, rows)).columns[1].cell(0), "a b_x0041_");
    }

    void aWorkbookOfSeveralSheetsNeedsOneNamed() {
        const std::string path = samplePath("colon.xlsx");
        VERIFY_CONTAINS(errorOf([&] { readTable(path); }), R"("Read me", "Patients")");
        VERIFY_CONTAINS(errorOf([&] { readTable(path, {"Patient"}); }), R"(Did you mean "Patients"?)");
        QCOMPARE(readTable(path, {"Patients"}).lines.front(), 4U);
    }

    void theDecimalMarkAppliesOnlyToNumbersTypedAsText() {
        const Scratch scratch;
        const Table table = readTable(workbookWith(
            scratch,
            "<row><c><v>1.521</v></c></row><row><c t='str'><f>x</f><v>1.521</v></c></row>"
            "<row r='9'><c r='B9' t='b'><v>1</v></c></row><row><c><f>1+1</f></c><c t='e'><v>#N/A</v></c></row>"));
        QCOMPARE(storedTimes(table, DecimalMark::Comma), (Numbers{1.521, 1521}));
        VERIFY_CONTAINS(errorOf([&] { storedTimes(table, DecimalMark::Detect); }), "line 3");
        QCOMPARE(distinctValuesOf(table.column("arm", "")), Names{"TRUE"});
        QCOMPARE(table.lines, (std::vector<std::uint32_t>{2, 3, 9, 10}));
        VERIFY_CONTAINS(QString::fromStdString(table.notes.at(0)), "no result for 1 formula");
    }

    void aWorkbooksStylesTellDatesFromNumbers() {
        const Scratch scratch;
        const std::string rows = "<row><c s='1'><v>45322</v></c></row><row><c s='2'><v>12</v></c></row>"
                                 "<row><c s='3'><v>45322.75</v></c></row><row><c><v>0.29999999999999993</v></c></row>";
        QCOMPARE(readTable(workbookWith(scratch, rows)).columns[0].distinct,
                 (Names{"2024-01-31", "12", "2024-01-31 18:00:00", "0.3"}));
        QCOMPARE(readTable(workbookWith(scratch, rows, "", "date1904='1'")).columns[0].cell(0), "2028-02-01");
    }

    void aBlankOrACodeInAWorkbookIsNoDate() {
        const Scratch scratch;
        const auto days = [&scratch](const std::string& style, const std::string& from) {
            const Table table = readTable(workbookWith(
                scratch, fmt::format("<row><c s='{0}'><v>{1}</v></c><c s='{0}'><v>45322</v></c></row>", style, from)));
            return daysBetween(table, table.columns[0], table.columns[1], {0});
        };
        for (const char* style : {"0", "1"}) {
            QCOMPARE(days(style, "45300"), Numbers{22});
            for (const char* slip : {"0", "2015", "99999", "181231"}) {
                VERIFY_CONTAINS(errorOf([&] { days(style, slip); }), "is not a date from 1910 to 2089");
            }
        }
    }

    void aMergedCellCountsInEachOfItsRows() {
        const Scratch scratch;
        const std::string rows = "<row><c><v>1</v></c><c><v>7</v></c></row><row><c><v>2</v></c></row>"
                                 "<row><c><v>3</v></c><c t='e'><v>#SPILL!</v></c></row>";
        const Table table = readTable(workbookWith(scratch, rows, "<mergeCell ref='B2:B3'/><mergeCell ref='Z9:A1'/>"));
        QCOMPARE(presentRows(table.columns[1]), (Rows{0, 1}));
        QCOMPARE(table.columns[1].cell(1), "7");
        QCOMPARE(makeCohort(table, {.response = "time"}, Outcome{NormalOutcome()}).size, 3U);
        QCOMPARE(makeCohort(table, {.response = "arm"}, Outcome{NormalOutcome()}).size, 1U);
    }

    void aDamagedOrAbsurdWorkbookIsRefused() {
        const Scratch scratch;
        for (const char* rows : {"<row><c t='s'><v>7</v></c></row>", "<row><c r='ZZZZZZ2'><v>1</v></c></row>",
                                 "<row><c r='B2'><v>1</v></c><c r='A2'><v>1</v></c></row>", "<row><c><v>1</c></row>"}) {
            VERIFY_CONTAINS(errorOf([&] { readTable(workbookWith(scratch, rows)); }), "cannot be read as a workbook");
        }
        constexpr qsizetype checksumField = 16;
        constexpr qsizetype sizeField = 24;
        for (const auto& [field, bytes, message] :
             {std::tuple(sizeField, "\0\0\0\xF0", "unpacks to more"), std::tuple(sizeField, "\x10\0\0\0", "is damaged"),
              std::tuple(checksumField, "\1\2\3\4", "is damaged")}) {
            const std::string path = workbookWith(scratch, "<row><c><v>1</v></c></row>");
            QCOMPARE(readTable(path).rows(), 1U);
            patchSheetEntry(scratch, path, field, bytes);
            VERIFY_CONTAINS(errorOf([&] { readTable(path); }), message);
        }
    }

    void aSasCatalogueLabelsTheValues() {
        const Scratch scratch;
        const Table bare = readTable(scratch.write(
            "d.sas7bdat", bytesOf(QString::fromStdString(samplePath("formatted.sas7bdat"))).toStdString()));
        QCOMPARE(distinctValuesOf(bare.columns[0]), (Names{"1", "2"}));
        scratch.write("formats.sas7bcat", sexCatalogue());
        QCOMPARE(distinctValuesOf(readTable(bare.path).columns[0]), (Names{"Male", "Female"}));
        scratch.write("formats.sas7bcat", "damaged");
        VERIFY_CONTAINS(errorOf([&] { readTable(bare.path); }), "formats.sas7bcat: This catalogue");
    }
};

EVENHAND_TEST(FormatsTest)

} // namespace evenhand

#include "formats_test.moc"
