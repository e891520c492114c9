#include "core/base/unpacking.h"
#include "core/cohort/cohort_reader.h"
#include "core/study_file/study_file.h"
#include "core/tables/column_values.h"
#include "core/tables/row_preview.h"
#include "core/tables/zipped_xml.h"
#include "tests/support/support.h"

#include <QStringEncoder>

namespace evenhand {
namespace {

std::string savedFile(const std::string& name) {
    return TESTS_FOLDER "/core/tables/formats/" + name;
}

std::string bytesOfSaved(const std::string& name) {
    return bytesOf(QString::fromStdString(savedFile(name))).toStdString();
}

/// A missing cell is shown as "?".
Names cellsIn(const Table& table, const std::string& name) {
    const Column& column = table.column(name, "");
    Names cells;
    for (size_t row = 0; row < table.rows(); ++row) {
        cells.push_back(column.isMissingIn(row) ? "?" : column.cell(row));
    }
    return cells;
}

Table textTable(const std::string& text, const TableOptions& options = {}) {
    const Scratch scratch;
    return readTable(scratch.write("d.txt", text), options);
}

QString allNotes(const Names& notes) {
    return QString::fromStdString(fmt::to_string(fmt::join(notes, "\n")));
}

/// A sheet whose only column has these cells.
std::string odsWith(const std::string& cells, const std::string& manifest = "<manifest/>") {
    std::string rows;
    for (const QString& cell : QString::fromStdString("<table-cell><p>y</p></table-cell>|" + cells).split('|')) {
        rows += "<table-row>" + cell.toStdString() + "</table-row>";
    }
    return zipped({{"content.xml", "<table name='S'>" + rows + "</table>"}, {"META-INF/manifest.xml", manifest}});
}

/// The bytes of a name in the directory of an .xls file.
QByteArray utf16Of(const QString& name) {
    return QStringEncoder(QStringEncoder::Utf16LE)(name);
}

} // namespace

class SavedFilesTest : public QObject {
    Q_OBJECT

private slots:
    void anErrorInAnOlderOdsIsNotZero() {
        const Scratch scratch;
        std::string cells = "<table-cell value-type='float' value='0' formula='f'><p>0</p></table-cell>";
        for (const char* shown : {"#N/A", "#DIV/0!", "#NV", "Err:502", "Fehler:502"}) {
            cells += fmt::format("|<table-cell value-type='float' value='0' formula='f'><p>{}</p></table-cell>", shown);
        }
        cells += "|<table-cell value-type='date' date-value='1899-12-30' formula='f'><p>#N/A</p></table-cell>"
                 "|<table-cell value-type='float' value='12'><p>###</p></table-cell>";
        QCOMPARE(cellsIn(readTable(scratch.write("d.ods", odsWith(cells))), "y"),
                 (Names{"0", "?", "?", "?", "?", "?", "?", "12"}));
    }

    void aLockedWorkbookIsCalledLocked() {
        const Scratch scratch;
        const std::string ods = scratch.write("d.ods", odsWith("", "<manifest><encryption-data/></manifest>"));
        VERIFY_CONTAINS(errorOf([&] { readTable(ods); }), "is locked by a password");
        VERIFY_CONTAINS(errorOf([&] { readTable(savedFile("locked.xlsx")); }), "is locked by a password");
    }

    void aWorkbooksPartsMayHaveOtherNames() {
        const Scratch scratch;
        const std::string moved =
            zipped({{R"(_rels\.rels)", "<r><Relationship Type='x/officeDocument' Target='Book/main.xml'/></r>"},
                    {R"(book\_rels\main.xml.rels)",
                     R"(<r><Relationship Id='a' Type='x/worksheet' Target='sheets\1.xml'/></r>)"},
                    {R"(book\main.xml)", "<workbook><sheet name='S' id='a'/></workbook>"},
                    {R"(book\sheets\1.xml)", "<s><row><c t='str'><v>y</v></c></row><row><c><v>7</v></c></row></s>"}});
        QCOMPARE(cellsIn(readTable(scratch.write("d.xlsx", moved)), "y"), Names{"7"});

        QByteArray bytes = QByteArray::fromStdString(bytesOfSaved("cells.xls"));
        QVERIFY(bytes.contains(utf16Of("Workbook")));
        bytes.replace(utf16Of("Workbook"), utf16Of("WORKBOOK"));
        for (const char* name : {"d.xls", "renamed.xlsx"}) {
            QCOMPARE(readTable(scratch.write(name, bytes.toStdString())).fingerprint,
                     readTable(savedFile("cells.xls")).fingerprint);
        }
    }

    void anRFileMayHoldArrowsColumnsOrAnotherEncoding() {
        const Table arrow = readTable(savedFile("arrow.rds"));
        QCOMPARE(cellsIn(arrow, "whole"), (Names{"1", "?", "3"}));
        QCOMPARE(cellsIn(arrow, "number"), (Names{"0.5", "2", "?"}));
        QCOMPARE(cellsIn(arrow, "text"), (Names{"a", "?", "é"}));
        QCOMPARE(cellsIn(arrow, "stage"), (Names{"low", "high", "?"}));

        // The text is "Да" in the code page CP1251, and "Äà" where R has marked it as Latin-1.
        QCOMPARE(cellsIn(readTable(savedFile("cp1251.rds")), "text"), (Names{"Да", "Äà"}));
        const Scratch scratch;
        const QByteArray unknown = QByteArray::fromStdString(bytesOfSaved("cp1251.rds")).replace("CP1251", "XY9999");
        VERIFY_CONTAINS(errorOf([&] { readTable(scratch.write("d.rds", unknown.toStdString())); }), "unknown encoding");
    }

    void aMissingCodeMayBelongToOneColumn() {
        const Scratch scratch;
        scratch.write("d.csv", "site,y\n9,9\nNA,1\n");
        const auto studyWith = [&scratch](const std::string& codes) {
            return studyFrom("{'population': {'file': 'd.csv', 'missing_values': " + codes + "}}", scratch.folder());
        };
        const auto tableFor = [](const Study& study) {
            return tableOf(std::get<FilePopulation>(study.population), {});
        };
        const Study study = studyWith("{'Y': 9}");
        QCOMPARE(cellsIn(*tableFor(study), "site"), (Names{"9", "?"}));
        QCOMPARE(cellsIn(*tableFor(study), "y"), (Names{"?", "1"}));
        QVERIFY(parseStudy(studyJson(study, scratch.folder()), scratch.folder()) == study);
        VERIFY_CONTAINS(errorOf([&] { tableFor(studyWith("{'yy': [9]}")); }), R"(has no column "yy")");
    }

    void datesPackedIntoNumbersAreNoticed() {
        const auto tableWith = [](const Numbers& days) {
            std::string text = "from,last,time,dead\n";
            for (const double day : days) {
                text += fmt::format("{},63090,5,1\n", day);
            }
            return textTable(text);
        };
        const auto warns = [&](const Numbers& days) {
            const FilePopulation file{.time = "time", .event = "dead", .orderBy = "from"};
            return allNotes(makeCohort(tableWith(days), file, Outcome()).notes).contains("without separators");
        };
        const Numbers monthFirst{82888, 91388, 100488, 112288, 123088, 10489, 21589, 32189};
        QVERIFY(warns(monthFirst));
        QVERIFY(warns({28081988, 13091988, 4101988, 22111988, 30121988, 4011989, 15021989, 21031989}));
        QVERIFY(!warns({880828, 880913, 881004, 881122, 881230, 890104, 890215, 890321})); // These sort rightly.
        QVERIFY(!warns({40110, 40250, 40371, 40492, 40513, 40634, 40755, 40876})); // A spreadsheet's count of days.
        QVERIFY(!warns({1, 2, 3, 4, 5, 6, 7, 8}));
        const FilePopulation between{.time = "last", .timeFrom = "from", .event = "dead"};
        VERIFY_CONTAINS(errorOf([&] { makeCohort(tableWith(monthFirst), between, Outcome()); }), "without separators");
    }

    void aTypedFileHasNoUsualMarksAndNoTotals() {
        const Table table = readTable(savedFile("codes.xpt"));
        QCOMPARE(cellsIn(table, "region"), (Names{"NA", "EU", "?", "Total"}));
        QCOMPARE(distinctValuesOf(table.column("site", "")), (Names{"1.1", "1.10", "2"}));
        QCOMPARE(cellsIn(readTable(savedFile("codes.xpt"), {.missingValues = Names{"EU", "7"}}), "time"),
                 (Names{"1", "2", "4", "?"}));
    }

    void textTakesItsMissingValuesFromTheStudy() {
        const std::string text = "region,age\nNA,NA\nEU,-99\n,50\n#N/A,60\n";
        QCOMPARE(cellsIn(textTable(text), "region"), (Names{"?", "EU", "?", "?"}));
        const Table stated = textTable(text, {.missingValues = Names{"-99"}});
        QCOMPARE(cellsIn(stated, "region"), (Names{"NA", "EU", "?", "?"}));
        QCOMPARE(cellsIn(stated, "age"), (Names{"?", "?", "50", "60"}));
        const auto notesOn = [&text](const std::string& factor) {
            return allNotes(makeCohort(textTable(text), {.factors = {{factor}}}, {}).notes);
        };
        VERIFY_CONTAINS(notesOn("region"), "North America");
        QVERIFY(!notesOn("age").contains("North America"));
    }

    void quotesTellTheTextNaFromAMissingValue() {
        const std::string text = "region,all\n\"NA\",\"NA\"\nNA,\"x\"\n\"EU\",\"NA\"\n\"NA\",\"y\"\n";
        for (const TableOptions& options : {TableOptions(), TableOptions{.missingValues = Names{""}}}) {
            const Table table = textTable(text, options);
            QCOMPARE(cellsIn(table, "region"), (Names{"NA", "?", "EU", "NA"}));
            VERIFY_CONTAINS(allNotes(table.notes), "is a value (2 rows), and NA without them is missing (1 row)");
        }
        QCOMPARE(cellsIn(textTable(text), "all"), (Names{"?", "x", "?", "y"}));
    }

    void codesThatAreEqualAsNumbersStayApart() {
        const Table table = textTable("site,dose\n1.1,0.50\n1.10,1\n01,1.0\n1,0.50\n1.10,0.50\n");
        const Cohort all = makeCohort(table, {.factors = {{"site"}, {"dose"}}}, {});
        QCOMPARE(all.levelNames, (std::vector<Names>{{"01", "1", "1.1", "1.10"}, {"0.50", "1"}}));
        VERIFY_CONTAINS(allNotes(all.notes), "are different levels");
        VERIFY_CONTAINS(allNotes(makeCohort(textTable("a,b\nEU,1\nEU.,2\n"), {.factors = {{"a"}}}, {}).notes),
                        R"("EU" and "EU." are)");
        QCOMPARE(makeCohort(table, {.where = {{"site", "1.1"}}}, {}).size, 1U);
        QCOMPARE(makeCohort(table, {.where = {{"site", "1.10"}, {"dose", "0.5"}}}, {}).lines, Indices{6});
        VERIFY_CONTAINS(errorOf([&] { makeCohort(table, {.where = {{"site", "1.100"}}}, {}); }), "No row has");
        const FileFactor merged{.name = "site", .merges = {{"x", {"1.10", "01"}}}};
        QCOMPARE(makeCohort(table, {.factors = {merged}}, {}).levelNames[0], (Names{"x", "1", "1.1"}));
    }

    void aLabelledValueMayBeNamedByItsCode() {
        const Table table = readTable(savedFile("colon.sav"));
        const auto cohortBy = [&table](const std::string& event, const Names& arms, const std::string& grade) {
            return makeCohort(table,
                              {.time = "time",
                               .event = "status",
                               .eventValues = {event},
                               .treatment = Treatment{"rx", arms},
                               .where = {{"differ", grade}}},
                              Outcome());
        };
        const Cohort byLabel = cohortBy("Dead", {"Obs", "Lev+5FU"}, "poor");
        const Cohort byCode = cohortBy("2", {"1", "3"}, "3");
        QVERIFY(byCode.lines == byLabel.lines && byCode.arms == byLabel.arms &&
                byCode.outcomes.event == byLabel.outcomes.event);
    }

    void deletedSasRowsAreRefused() {
        std::string bytes = bytesOfSaved("colon.sas7bdat");
        bytes[bytes.find("\xF7\xF7\xF7\xF7") + 7 * sizeof(std::uint64_t)] = 5;
        const Scratch scratch;
        VERIFY_CONTAINS(errorOf([&] { readTable(scratch.write("d.sas7bdat", bytes)); }),
                        "5 rows of this file as deleted");
    }

    void aTransportFileMayHoldSeveralMembers() {
        constexpr size_t libraryHeader = 240;
        const Scratch scratch;
        const std::string path =
            scratch.write("d.xpt", bytesOfSaved("codes.xpt") + bytesOfSaved("colon.xpt").substr(libraryHeader));
        QCOMPARE(sheetsOf(path), (Names{"codes", "colon"}));
        VERIFY_CONTAINS(errorOf([&] { readTable(path); }), "has the data sets");
        QCOMPARE(readTable(path, {"CODES"}).fingerprint, readTable(savedFile("codes.xpt")).fingerprint);
        QCOMPARE(readTable(path, {"colon"}).fingerprint, readTable(savedFile("colon.xpt")).fingerprint);
    }

    void anOldStataFileMayBeInEitherEncoding() {
        QCOMPARE(cellsIn(readTable(savedFile("stata-13.dta")), "arm")[0], "Contrôle");
        std::string western = bytesOfSaved("stata-13.dta");
        western.replace(western.find("ôle"), 4, std::string("\xF4le\0", 4));
        const Scratch scratch;
        QCOMPARE(cellsIn(readTable(scratch.write("d.dta", western)), "arm")[0], "Contrôle");
    }

    void theSheetWithTheStudysColumnsIsFound() {
        for (const char* name : {"colon.xlsx", "colon.xls", "colon.ods", "colon.RData"}) {
            QCOMPARE(readTable(savedFile(name), {.wantedColumns = {"time", "RX"}}).rows(), 929U);
            VERIFY_CONTAINS(errorOf([&] { readTable(savedFile(name), {.wantedColumns = {"absent"}}); }),
                            "Name the one");
        }
    }

    void statedRowsOverruleTheGuess() {
        const std::string text = "Trial,7,\"x\nkind,n,y\na,1,1\nb,2,1\nc,3,1\nd,4,1\nTotal,10,4\nA note\n";
        QCOMPARE(textTable(text, {.headerRow = 2}).lines, (Indices{3, 4, 5, 6}));
        const Table stated = textTable(text, {.headerRow = 2, .lastRow = 7});
        QCOMPARE(stated.lines, (Indices{3, 4, 5, 6, 7}));
        VERIFY_CONTAINS(allNotes(stated.notes), "Skipped 1 line below line 7");
        VERIFY_CONTAINS(errorOf([&] { textTable(text, {.headerRow = 20}); }), "Line 20 of d.txt is empty");

        const std::string book = savedFile("colon.xlsx");
        QCOMPARE(readTable(book, {"Patients", 3, 5}).lines, (Indices{4, 5}));
        QCOMPARE(readTable(book, {"Patients", 4}).rows(), 928U);
        VERIFY_CONTAINS(errorOf([&] { readTable(book, {"Patients", 2}); }), "Line 2 of colon.xlsx is empty");
        const RowPreview preview = previewOf(book, "Patients", [](double) {});
        QCOMPARE(preview.first.size() + preview.rowsBetween + preview.last.size(), 931U);
        QCOMPARE(preview.last.back().line, 932U);
    }

    void looseTextIsRead_data() {
        QTest::addColumn<QString>("text");
        QTest::newRow("spaces") << "id arm y\n1 \"A b\" 1.5\n2 B 2\n";
        QTest::newRow("aligned") << "  id  arm      y \n   1  \"A b\"  1.5\n   2  B        2  \n  \n";
        QTest::newRow("spaces and decimal commas") << "id arm y\n1 \"A b\" 1,5\n2 B 2,0\n";
        QTest::newRow("write.table") << "\"id\" \"arm\" \"y\"\n\"1\" 1 \"A b\" 1.5\n\"2\" 2 \"B\" 2\n";
        QTest::newRow("row names and commas") << "\"id\",\"arm\",\"y\"\n\"r\",1,\"A b\",1.5\n\"s\",2,\"B\",2\n";
        QTest::newRow("bare row names") << "id\tarm\ty\n7\t1\tA b\t1.5\n9\t2\tB\t2\n";
        QTest::newRow("write.csv") << "\"\",\"id\",\"arm\",\"y\"\n\"1\",1,\"A b\",1.5\n\"2\",2,\"B\",2\n";
        QTest::newRow("trailing separator") << "id;arm;y\n1;A b;1,5;\n2;B;2;\n";
        QTest::newRow("inch marks") << "id,h,arm,y\n1,5' 9\",\"A b\",1.5\n2,6\"x2\",B,2\n";
    }

    void looseTextIsRead() {
        QFETCH(QString, text);
        const Table table = textTable(text.toStdString());
        QCOMPARE(cellsIn(table, "id"), (Names{"1", "2"}));
        QCOMPARE(cellsIn(table, "arm"), (Names{"A b", "B"}));
        QCOMPARE(numbersOf(table, table.column("y", ""), {0, 1}, DecimalMark::Detect), (Numbers{1.5, 2}));
    }

    void ambiguousTextIsRefused() {
        QCOMPARE(cellsIn(textTable("a\th\n1\t5' 9\"\n"), "h"), Names{"5' 9\""});
        VERIFY_CONTAINS(errorOf([] { textTable("id,arm,y\n1,A,1,5\n2,B,2,5\n"); }), "This row has 4 cells");
        VERIFY_CONTAINS(errorOf([] { textTable("id arm y\n1 A 1\n2 B\n3 B 3\n4 A 4\n"); }),
                        "line 3: This row has 2 cells");
        VERIFY_CONTAINS(errorOf([] { textTable("a,b\n1,\"x\"y\n2,z\n"); }), "line 2: A quotation mark");
    }

    void everySpreadsheetGivesItsCellsAlike() {
        for (const char* name : {"cells.xls", "cells.ods"}) {
            const Table table = readTable(savedFile(name));
            QCOMPARE(cellsIn(table, "site"), (Names{"A", "A", "B"}));
            QCOMPARE(cellsIn(table, "from"), (Names{"2024-01-31", "2024-02-01", "2024-02-02"}));
            QCOMPARE(cellsIn(table, "number"), (Names{"-3", "-0.07", "1e-09"}));
            QCOMPARE(cellsIn(table, "again"), (Names{"1", "1", "1"}));
            // In the .ods file LibreOffice stores the truth value as a number.
            QCOMPARE(cellsIn(table, "formula"), (Names{"-6", "?", QString(name).endsWith("xls") ? "TRUE" : "1"}));
            QCOMPARE(cellsIn(table, "formula_text"), (Names{"A!", "2024-02-02", "?"}));
            size_t row = 0;
            for (const QString letter : {"Ж", "x", "é"}) {
                QVERIFY(cellsIn(table, "note")[row++] == (letter.repeated(5000) + "  end").toStdString());
            }
        }
    }

    void aFileNamedXlsMayBeSomethingElse() {
        const Scratch scratch;
        QCOMPARE(readTable(scratch.write("a.xls", "a\tb\n1\t2\n")).rows(), 1U);
        QCOMPARE(readTable(scratch.write("b.xls", bytesOfSaved("dates.xlsx"))).rows(), 2U);
        VERIFY_CONTAINS(errorOf([&] { readTable(scratch.write("c.xls", "<HTML><TABLE>")); }), "web page");
        VERIFY_CONTAINS(
            errorOf([&] { readTable(scratch.write("d.xls", bytesOfSaved("colon.xls").substr(0, 30'000))); }),
            "cut short");
    }

    void rColumnsAreReadByTheirClass() {
        const Table table = readTable(savedFile("classes.rds"));
        const std::map<std::string, Names> expected{{"id", {"1", "2", "3"}},
                                                    {"text", {"NA", "?", "é"}},
                                                    {"stage", {"low", "high", "?"}},
                                                    {"dead", {"TRUE", "?", "FALSE"}},
                                                    {"day", {"2024-01-31", "2024-02-01", "2024-02-02"}},
                                                    {"whole_day", {"2024-01-31", "2024-02-01", "2024-02-02"}},
                                                    {"moment", Names(3, "2024-01-31 11:30:00")},
                                                    {"deferred", {"7", "8", "9"}},
                                                    {"sequence", {"1", "2", "3"}},
                                                    {"sorted", {"1", "2", "3"}},
                                                    {"sex", {"Female", "Male", "?"}}};
        for (const auto& [name, cells] : expected) {
            QCOMPARE(cellsIn(table, name), cells);
        }
        QCOMPARE(distinctValuesOf(table.column("stage", "")), (Names{"low", "high"}));
        QCOMPARE(numbersOf(table, table.column("dose", ""), {0, 1}, DecimalMark::Detect), (Numbers{20, 5}));
        VERIFY_CONTAINS(allNotes(table.notes), R"(Skipped "matrix", "list")");
        const Scratch scratch;
        VERIFY_CONTAINS(errorOf([&] { readTable(scratch.write("a.rds", bytesOfSaved("classes.rds").substr(0, 500))); }),
                        "cut short");
        VERIFY_CONTAINS(errorOf([&] { readTable(scratch.write("b.rds", "a,b\n1,2\n")); }), "not from R");
    }

    void packedFilesAreCheckedAndLimited() {
        constexpr size_t roomy = 1'000'000;
        for (const char* name : {"colon.csv.gz", "colon.rds", "colon.RData"}) {
            std::string bytes = bytesOfSaved(name);
            const std::string contents = unpacked(bytes, roomy, name);
            QVERIFY(unpacked(bytes + bytes, roomy, name) == contents + contents);
            VERIFY_CONTAINS(errorOf([&] { unpacked(bytes, contents.size() - 1, name); }),
                            "unpacks to more than the limit");
            VERIFY_CONTAINS(errorOf([&] { unpacked(bytes.substr(0, bytes.size() - 5), roomy, name); }), "cut short");
            bytes[bytes.size() / 2] ^= 1;
            VERIFY_CONTAINS(errorOf([&] { unpacked(bytes, roomy, name); }), "damaged");
        }
    }
};

EVENHAND_TEST(SavedFilesTest)

} // namespace evenhand

#include "saved_files_test.moc"
