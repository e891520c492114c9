#include "core/base/files.h"
#include "core/tables/table.h"
#include "tests/fuzz/readers.h"
#include "tests/support/support.h"

#include <QDir>
#include <QFileInfo>
#include <QRandomGenerator>

namespace evenhand {

class FindingsTest : public QObject {
    Q_OBJECT

private slots:
    void damagedFilesAreRefusedOrRead_data() {
        QTest::addColumn<QString>("reader");
        QTest::addColumn<QByteArray>("bytes");
        // The folder exists once the fuzzer has found something.
        for (const QFileInfo& file : QDir(TESTS_FOLDER "/fuzz/findings").entryInfoList(QDir::Files)) {
            QTest::newRow(qPrintable(file.fileName()))
                << file.fileName().section('-', 0, 0) << bytesOf(file.filePath());
        }
        addDamagedCopies("study", bytesOf(TESTS_FOLDER "/../resources/examples/multicentre.json"));
        addDamagedCopies("lesson", bytesOf(TESTS_FOLDER "/../resources/lessons/06-blocks.json"));
        addDamagedCopies("table", '\0' + bytesOf(TESTS_FOLDER "/../resources/data/colon.csv").left(1000));
        for (const std::string name : {"cells.xls", "cells.ods", "classes.rds", "codes.xpt"}) {
            const auto format = std::ranges::find(tableSuffixes(), suffixOf(name)) - tableSuffixes().begin();
            const QByteArray bytes = bytesOf(QString::fromStdString(TESTS_FOLDER "/core/tables/formats/" + name));
            addDamagedCopies("table", static_cast<char>(format) + bytes, name.c_str());
        }
    }

    void damagedFilesAreRefusedOrRead() {
        QFETCH(QString, reader);
        QFETCH(QByteArray, bytes);
        QVERIFY(!bytes.isEmpty());
        QVERIFY_THROWS_NO_EXCEPTION(exerciseReader(reader.toStdString(), bytes.toStdString()));
    }

private:
    /// Each copy has a few bytes overwritten by others of the same file.
    static void addDamagedCopies(const char* reader, const QByteArray& whole, const char* sample = "") {
        QRandomGenerator random(1);
        for (int copy = 0; copy < 20; ++copy) {
            QByteArray bytes = whole;
            for (int damage = 0; damage <= copy % 3; ++damage) {
                const char stray = whole.at(random.bounded(whole.size()));
                bytes[random.bounded(whole.size())] = stray;
            }
            QTest::addRow("%s %s %d", reader, sample, copy) << QString(reader) << bytes;
        }
    }
};

EVENHAND_TEST(FindingsTest)

} // namespace evenhand

#include "findings_test.moc"
