#include "core/allocation/catalogue.h"
#include "core/base/references.h"
#include "tests/support/support.h"

#include <QDirIterator>
#include <QRegularExpression>

namespace evenhand {

class ReferencesTest : public QObject {
    Q_OBJECT

private slots:
    void everyProcedureCitesOneListedSource() {
        for (const Method& method : allMethods()) {
            QVERIFY2(std::ranges::count(citations(), method.citation, &Citation::label) == 1, method.citation.c_str());
        }
        VERIFY_CONTAINS(QString::fromStdString(sourcesCitedIn(entryOf(methods(), "big_stick").citation).at(0)),
                        "Soares JF, Wu CFJ (1983)");
    }

    /// A surname and a year, in the manual or in a text of the advice.
    void everyCitationIsListed() {
        static const QRegularExpression cited(R"(\b([A-Z][A-Za-z]+|others) \(?(19[3-9]\d|20[0-2]\d)\b)");
        QString labels = "January 2024, March 2024";
        for (const Citation& citation : citations()) {
            labels += QString::fromStdString(", " + citation.label);
        }
        int found = 0;
        for (QDirIterator files(TESTS_FOLDER "/../docs", {"*.md"}),
             advice(TESTS_FOLDER "/../core", {"*advice.cpp"}, QDir::Files, QDirIterator::Subdirectories);
             files.hasNext() || advice.hasNext();) {
            const QString path = files.hasNext() ? files.next() : advice.next();
            const QString text = path.endsWith("references.md") ? "" : QString::fromUtf8(bytesOf(path));
            for (const QRegularExpressionMatch& match : cited.globalMatch(text)) {
                QVERIFY2(labels.contains(match.captured(1) + " " + match.captured(2)),
                         qPrintable(path + ": " + match.captured()));
                ++found;
            }
        }
        QVERIFY(found > 10);
    }
};

EVENHAND_TEST(ReferencesTest)

} // namespace evenhand

#include "references_test.moc"
