#include "core/allocation/catalogue.h"
#include "core/base/files.h"
#include "core/study_file/study_file.h"
#include "core/tables/zipped_xml.h"
#include "core/tasks/search/sample_size.h"
#include "tests/support/support.h"
#include "tests/ui/driver.h"
#include "ui/charts/drawing/figure_files.h"
#include "ui/charts/drawing/trimming.h"
#include "ui/charts/drawing/value_text.h"
#include "ui/report/protocol.h"
#include "ui/widgets/text.h"

#include "ui/report/study_report.h"
#include "ui/views/result_tab.h"
#include "ui/views/view_tabs.h"
#include <QComboBox>
#include <QDir>
#include <QImage>
#include <QLabel>
#include <QMenu>
#include <QProcess>
#include <QPushButton>
#include <QSvgRenderer>
#include <QTableWidget>

namespace evenhand {
namespace {

QString wordText(const std::string& path) {
    QString text;
    ZippedXml(path).forEachElement("word/document.xml", [&text](QXmlStreamReader& xml) {
        text += xml.name() == u"t" ? xml.readElementText() + "\n" : "";
        return true;
    });
    return text;
}

QString pdfText(const std::string& path) {
    QProcess process;
    process.start("pdftotext", {"-enc", "UTF-8", toQt(path), "-"});
    process.waitForFinished(-1);
    return QString::fromUtf8(process.readAllStandardOutput()).simplified();
}

} // namespace

class DecidePageTest : public QObject {
    Q_OBJECT

private slots:
    void aSweepDrawsCurvesAndThenAMap() {
        Driver driver;
        driver.showPage("Decide");
        driver.showTab("Sweep");
        driver.type("sweep.settings[0].values", "2 to 8 by 2");
        driver.waitFor();
        const std::vector<QPointF> curve = driver.plotted("Permuted blocks");
        QCOMPARE(curve.size(), 4U);
        QVERIFY(curve[3].x() == 8 && curve[3].y() < curve[0].y() - 5);
        driver.choose("sweep.measure", "Power (%): Stratified log-rank");
        driver.choose("sweep.settings[1].setting", "Hazard ratio");
        driver.waitFor();
        QCOMPARE(driver.chartView()->chart().panels.at(0).tiles.size(), 28U);
        QCOMPARE(driver.study().sweep->measure, (MeasureName{"rejection", "Stratified log-rank"}));
        driver.type("sweep.settings[0].values", "3");
        VERIFY_SOON(driver.problems().contains("A block of 3 does not fit"));
    }

    void aSampleSizeStandsBesideTheTextbooks() {
        Driver driver(studyFrom(
            "{'fixed_trials': true, 'outcome': {'type': 'normal'}, 'scenarios': [{'n': 30, 'effect': 1}], 'designs': "
            "[{'method': 'blocks'}], 'analyses': [{'test': 't'}]}"));
        driver.showPage("Decide");
        driver.showTab("Sample size");
        driver.type("sample_size.power", "90");
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(),
                        "The textbook gives 44"); // 4 × (1.96 + 1.282)² = 42.03
        QCOMPARE(driver.plotted("Permuted blocks").at(0).x(), findSampleSizes(driver.study()).sizes[0].n);
        const int found = qRound(driver.plotted("Permuted blocks").at(0).x());
        VERIFY_CONTAINS(driver.find<QLabel>("headline")->text(),
                        QString("About %1 patients give a power of 90%").arg(found));
        driver.click("use_size");
        QCOMPARE(driver.study().scenarios[0].n, found);
    }

    void noOfferOutlivesItsStudy() {
        const std::string trial = "'fixed_trials': true, 'trials': 200, 'outcome': {'type': 'normal'}, 'scenarios': "
                                  "[{'n': 30, 'effect': 1}], 'designs': [{'method': 'blocks', 'sizes': [4]}]";
        Driver driver(studyFrom("{" + trial + ", 'analyses': [{'test': 't'}], 'sample_size': {'power': 0.95}}"));
        driver.waitFor();
        QVERIFY(driver.find("advice"));
        driver.showPage("Decide");
        driver.waitFor();
        const auto* use = driver.find<QPushButton>("use_size");
        QVERIFY(use->isEnabled());
        driver.window.document().edit("Edit", [](Study& study) { study.scenarios[0].effect = {2}; });
        QVERIFY(!use->isEnabled() && !driver.find<ViewTabs>()->exportMenu()->actions()[0]->isEnabled());
        driver.waitFor();
        QVERIFY(use->isEnabled());

        const ChartView* chart = driver.chartView();
        driver.window.document().reset(studyFrom("{" + trial + "}"), {});
        driver.waitFor(RunBar::State::Refused);
        QVERIFY(!use->isVisible() && !chart->isVisible());
        QCOMPARE(driver.find<QLabel>("headline")->text().trimmed(), "");
        driver.window.document().reset(Study(), {});
        driver.showPage("Compare");
        driver.waitFor(RunBar::State::Refused);
        QVERIFY(!driver.find<RunBar>()->findChild<QWidget*>("advice")->isVisible());
        QVERIFY(!driver.find<ResultTab>()->chartView()->isVisible());
    }

    void aPlanThatTheTrialsDoNotFollowIsFlaggedInEveryDocument() {
        const Study study = studyFrom(
            "{'trials': 20, 'fixed_trials': true, 'outcome': {'baseline': {'median': 15}, 'censoring': "
            "{'dropout_hazard': 0.03}, 'target_events': 350}, 'scenarios': [{'name': 'Few', 'n': 500, 'effect': 0.7}, "
            "{'name': 'Enough', 'n': 900, 'effect': 0.7}], 'designs': [{'name': 'd', 'method': 'simple'}], 'analyses': "
            "[{'test': 'logrank'}]}");
        const auto warns = [](const Document& document) {
            return std::ranges::any_of(document.blocks, [](const auto& block) {
                const auto* paragraph = std::get_if<Paragraph>(&block);
                return paragraph && paragraph->text.contains("Warning: The target of events may not be reached.");
            });
        };
        QVERIFY(warns(protocolDraftsFor(study, "d", "Few", nullptr).wording));
        QVERIFY(!warns(protocolDraftsFor(study, "d", "Enough", nullptr).wording));
        const StudyRun run{resultsOf(study)};
        QVERIFY(warns(reportOf(run, {"Few"})) && warns(reportOf(run, {"Few", {}, true})));
        QVERIFY(!warns(reportOf(run, {"Enough"})));
    }

    void oneClickAddsAFinalist() {
        Driver driver;
        driver.showPage("Decide");
        driver.showTab("Find a design");
        driver.type("find.criteria[3].limit", "99");
        driver.waitFor();
        VERIFY_CONTAINS(driver.find<QLabel>("sentence")->text(),
                        "The limit of at least 99% on “Power: Log-rank” binds");
        driver.click("find.criteria[3].remove");
        driver.waitFor();
        const QString winner = driver.find<QTableWidget>()->item(0, 1)->text().mid(3);
        driver.click("row[0]");
        COMPARE_SOON(toQt(driver.study().designs.back().name), winner);
        COMPARE_SOON(driver.find<QPushButton>("row[0]")->text(), "Added");
        driver.showPage("Compare");
        driver.showTab("Differences");
        driver.waitFor();
        driver.choose("Against", "Minimization");
        driver.choose("Measure", "Right guesses, informed");
        driver.waitFor();
        QCOMPARE(driver.study().reference, "Minimization");
        QVERIFY(driver.plotted(winner).at(0).x() < -10);
    }

    void aFigureIsRewordedAndSavedInEachFormat() {
        const Scratch scratch;
        const Driver driver;
        driver.type("designs[0].name", "<b>x</b>");
        driver.waitFor();
        for (const QString format : {"SVG", "PDF", "PNG"}) {
            driver.trigger("Export Figure…");
            QDialog* dialog = driver.waitForDialog("Export Figure");
            driver.choose("Format", format, dialog);
            driver.choose("Size for", "Page", dialog);
            driver.choose("Colour", format == "PNG" ? "Colour" : "Grey", dialog);
            driver.type("Title", "Mine & <yours>", dialog);
            Driver::accept(dialog);
            driver.enterFile("Export Figure", scratch.path("f"));
            Driver::waitUntil([&] { return isFile(scratch.path("f." + format.toLower().toStdString())); });
        }
        const QByteArray svg = bytesOf(toQt(scratch.path("f.svg")));
        QVERIFY(QSvgRenderer(svg).isValid() && svg.contains("Mine &amp; &lt;yours&gt;") &&
                svg.contains("&lt;b&gt;x&lt;/b&gt;") && !svg.contains("#0072b2"));
        VERIFY_CONTAINS(QString::fromLatin1(bytesOf(toQt(scratch.path("f.pdf")))), "/MediaBox [0 0 482"); // 170 mm
    }

    void textKeepsItsSignsWhenItIsCopied() {
        const Scratch scratch;
        const QString text = "A difference of -0.5 (SD 2) at 1:2, [N=40], 3-4, 2x2, -> 1/2, χ² ≤ 1, first-office";
        Document document;
        for (int part = 0; part < 120; ++part) { // More than is laid out at once.
            document.add(Paragraph::Heading, QString("Part %1.").arg(part));
            document.add(Paragraph::Body, text);
        }
        document.addTable("Table", {{{"Name", "Value"}, {"(A-B)", "-1.25"}}});
        writeDocument(document, scratch.path("d.pdf"));
        const QString copied = pdfText(scratch.path("d.pdf"));
        QCOMPARE(copied.count(text), 120);
        QVERIFY(copied.contains("Part 119.") && copied.contains("(A-B)") && copied.contains("-1.25"));

        Chart chart{.title = "N=40 (1:2), -0.5", .series = {{"Tab\vbed"}}};
        chart.panels.push_back({.x = {.label = "Tab\vbed"}, .points = {{.at = {-2, 1}}}});
        scratch.write("f.pdf", figureBytes(chart, fittedRanges(chart), {}, "pdf"));
        VERIFY_CONTAINS(pdfText(scratch.path("f.pdf")), chart.title);
        const QByteArray svg = QByteArray::fromStdString(figureBytes(chart, fittedRanges(chart), {}, "svg"));
        QVERIFY(QSvgRenderer(svg).isValid() && svg.contains("Tab bed") && svg.contains(", sans-serif\""));
    }

    void typeKeepsItsSizeAtAnyResolution() {
        const auto inkHeightMm = [](int dpi) {
            const QImage image = renderFigure({.sentence = "H"}, {}, {50, 50, dpi, 12, true});
            int rows = 0;
            for (int row = 0; row < image.height(); ++row) {
                rows += std::any_of(image.scanLine(row), image.scanLine(row) + image.width(),
                                    [](uchar grey) { return grey < 160; })
                            ? 1
                            : 0;
            }
            return rows * mmPerInch / dpi;
        };
        VERIFY_NEAR(inkHeightMm(300), inkHeightMm(600), 0.1);
        VERIFY_NEAR(inkHeightMm(600), 0.72 * 12 * mmPerInch / 72, 0.15); // A capital is about 0.72 of the type's size.
    }

    void aZoomedSvgHoldsNothingBeyondItsAxes() {
        const Chart chart{.series = {{"a"}},
                          .panels = {{.points = {{.at = {5, 0.5}}, {.at = {0.5, 0.5}, .across = {-3, 3}}},
                                      .lines = {{0, {{-1, 0}, {3, 1}}}}}}};
        const Panel panel = trimmedTo(chart, {{{0, 1}, {0, 1}}}).panels[0];
        QVERIFY(panel.points.size() == 1 && panel.points[0].across.lower == 0 && panel.points[0].across.upper == 1);
        QCOMPARE(panel.lines[0].points, (std::vector<QPointF>{{0, 0.25}, {1, 0.5}}));
    }

    void theProtocolMaterialIsHandedOver() {
        const Scratch scratch;
        Driver driver;
        driver.type("designs[1].name", "<b>PB 14</b>");
        driver.type("designs[1].sizes", "14");
        driver.trigger("Protocol Wording…");
        QDialog* dialog = driver.waitForDialog("Protocol Wording");
        driver.choose("design", "<b>PB 14</b>", dialog);
        Driver::accept(dialog);
        driver.enterFile("Save Protocol", scratch.path("p"));
        Driver::accept(driver.waitForDialog("Wording Written"));
        const QString wording = wordText(scratch.path("p.docx"));
        VERIFY_CONTAINS(wording, "stratified by age (<55; 55-65; >65) and residual");
        QVERIFY(!wording.contains(QRegularExpression(R"(\b14\b(?!\.\d))")) &&
                !wording.contains("block", Qt::CaseInsensitive));
        VERIFY_CONTAINS(wording, "The trial will randomize 40 participants");
        const QString annex = wordText(scratch.path("p-restricted-annex.docx"));
        QVERIFY(annex.contains("in blocks of 14.") && !annex.contains("binomial"));

        driver.trigger("Randomization List…");
        dialog = driver.waitForDialog("Randomization List");
        QCOMPARE(driver.find<QComboBox>("design", dialog)->currentText(), "<b>PB 14</b>");
        driver.choose("design", "Minimization", dialog);
        VERIFY_CONTAINS(driver.problems(), "Minimization has no list");
        driver.choose("design", "<b>PB 14</b>", dialog);
        driver.choose("format", "REDCap allocation table, with raw codes", dialog);
        driver.find<QTableWidget>({}, dialog)->item(0, 1)->setText("0");
        driver.type("per_stratum", "20", dialog);
        Driver::accept(dialog);
        driver.enterFile("Save Randomization List", scratch.path("list"));
        Driver::accept(driver.waitForDialog("List Written"));
        QCOMPARE(std::ranges::count(rowsOf(scratch.path("list.csv")), "0",
                                    [](const CsvRow& row) { return row.at("redcap_randomization_group"); }),
                 9 * 14);

        driver.trigger("Report…");
        dialog = driver.waitForDialog("Report");
        driver.choose("format", "Word, for editing", dialog);
        Driver::accept(dialog);
        driver.enterFile("Save Report", scratch.path("r"));
        driver.waitForDialog("Report Written");
        const QString report = wordText(scratch.path("r.docx"));
        const Value power = resultsOf(driver.study()).value({0, 1}, measureRef("rejection"));
        VERIFY_CONTAINS(report, "<b>PB 14</b>\n" + digitsOf(power, true) + " (" + errorDigitsOf(power, true) + ")");
        VERIFY_CONTAINS(report, "The design that was chosen for the trial is <b>PB 14</b>.");
        QVERIFY(loadStudy(scratch.path("r-study.json")) == driver.study());
    }

    void aShareableReportHoldsNoSetting() {
        const Study study = studyFrom(
            R"({'title': 'Is 1234 enough?', 'description': 'Or 987?', 'trials': 60, 'fixed_trials': true,
            'outcome': {'type': 'normal'},
            'population': {'factors': [{'name': 'sex', 'levels': ['f', 'm']}]}, 'chosen_design': 'PB1234',
            'scenarios': [{'name': 'for 1234', 'n': 30, 'effect': 1}, {'name': 'for 987', 'n': 40, 'effect': 1}],
            'designs': [{'name': 'PB1234', 'method': 'blocks', 'sizes': [1234], 'factors': ['sex']}, {'method': 'blocks', 'sizes': [4]},
                        {'name': 'BS987', 'method': 'big_stick', 'limit': 987}, {'name': 'p=0.8137', 'method': 'minimization', 'p': 0.8137, 'factors': ['sex']}],
            'analyses': [{'name': 't after 1234', 'test': 't'}, {'name': 'w after 987', 'test': 'wilcoxon'}],
            'sweep': {'settings': [{'setting': 'limit', 'values': [986, 987]}]}})");
        const StudyRun run =
            completedForReport(runStudy(makePlan(study), study, {}, [](const std::string&, double) {}), study, {});
        const auto everythingIn = [&run](bool isShareable) {
            const Document document = reportOf(run, {.isShareable = isShareable});
            const Scratch scratch;
            writeDocument(document, scratch.path("r.docx"));
            QString text = document.title + wordText(scratch.path("r.docx"));
            for (const auto& block : document.blocks) {
                if (const auto* figure = std::get_if<Illustration>(&block)) {
                    text += figure->chart.sentence;
                    for (const PlacedText& drawn :
                         layOut(figure->chart, fittedRanges(figure->chart), Theme::forPrint(), {1600, 900}).texts) {
                        text += "\n" + drawn.text;
                    }
                }
            }
            return text;
        };
        const QString usual = everythingIn(false);
        const QString shareable = everythingIn(true);
        for (const char* restricted : {"1234", "987", "8137", "block size", "blocks of 4", "limit ", "probability"}) {
            VERIFY_CONTAINS(usual, restricted);
            QVERIFY2(!shareable.contains(restricted, Qt::CaseInsensitive), restricted);
        }
        VERIFY_CONTAINS(shareable, "chosen for the trial is Permuted blocks A");
    }

    void aReportNamesEveryColumnAndTheVirtualArms() {
        const Study study = studyFrom(
            R"({'trials': 20, 'fixed_trials': true, 'outcome': {'type': 'normal'},
            'population': {'factors': [{'name': 'sex', 'levels': ['f', 'm']}],
            'covariates': [{'name': 'age', 'mean': 60, 'sd': 10}]}, 'scenarios': [{'n': 30, 'effect': 1, 'ratio': [1, 2]}],
            'designs': [{'method': 'simple'}, {'method': 'minimization', 'factors': ['sex']}], 'analyses': [{'test': 't'}]})");
        const StudyRun run =
            completedForReport(runStudy(makePlan(study), study, {}, [](const std::string&, double) {}), study, {});
        QStringList headers;
        QString text;
        for (const auto& block : reportOf(run, {}).blocks) {
            if (const auto* table = std::get_if<TextTable>(&block)) {
                headers.append(table->rows.front());
            } else if (const auto* paragraph = std::get_if<Paragraph>(&block)) {
                text += paragraph->text;
            }
        }
        QVERIFY(headers.contains("Power (%)") && !headers.contains(""));
        QCOMPARE(text.count("virtual arms (3 at 1:2)"), 2); // In the body and in the appendix, for minimization only.
    }

    void exportAllWritesNumbersAndCaptions() {
        const Scratch scratch;
        const Driver driver;
        driver.showPage("Decide");
        driver.showTab("Sweep");
        driver.waitFor();
        driver.trigger("Export Several Figures…");
        Driver::accept(driver.waitForDialog("Export Several Figures"));
        driver.enterFile("Folder for", scratch.folder());
        driver.waitForDialog("Figures Written");
        const QStringList files = QDir(toQt(scratch.folder())).entryList(QDir::Files);
        QCOMPARE(files.size(), 3);
        VERIFY_CONTAINS(bytesOf(toQt(scratch.folder()) + "/" + files.filter(".txt").at(0)), "against block size");

        driver.waitForDialog("Figures Written")->close();
        const QString caption = toQt(scratch.write(files.filter(".txt").at(0).toStdString(), "edited"));
        driver.trigger("Export Several Figures…");
        Driver::accept(driver.waitForDialog("Export Several Figures"));
        driver.enterFile("Folder for", scratch.folder());
        driver.waitForDialog("Replace Files")->close();
        QCOMPARE(bytesOf(caption), "edited");
    }

    void theWordingFollowsWhatTheParametersDo() {
        const Scratch scratch;
        const auto wording = [&scratch](const std::string& design) {
            const Study study = studyFrom(R"({'population': {'factors': [{'name': 'stage', 'levels': ['II', 'III']},
                {'name': 'sex', 'levels': ['f', 'm']}]}, 'scenarios': [{'n': 48}], 'designs': [{'name': 'd', )" +
                                          design + "}]}");
            writeProtocolDrafts(protocolDraftsFor(study, "d", "", nullptr), scratch.path("p.docx"));
            return wordText(scratch.path("p.docx"));
        };
        const std::string both = "'factors': ['sex', 'stage'], 'method': ";
        VERIFY_CONTAINS(wording(both + "'threshold_minimization'"), "random element");
        VERIFY_CONTAINS(wording(both + "'threshold_minimization', 'threshold': 0"),
                        "be minimization on sex (f; m) and stage (II; III). ");
        VERIFY_CONTAINS(wording(both + "'minimization', 'p': 1"),
                        "be minimization on sex (f; m) and stage (II; III). ");
        VERIFY_CONTAINS(wording(both + "'minimization', 'weights': [0, 1]"),
                        "on stage (II; III), with a random element.");
        VERIFY_CONTAINS(wording(both + "'hu_hu', 'weights': [0, 1]"), "sex (f; m)");
        for (const std::string& switchedOff :
             Names{both + "'threshold_minimization', 'random': 1", both + "'minimization', 'p': 0.5",
                   "'method': 'efron', 'p': 0.5", "'method': 'urn', 'alpha': 1, 'beta': 0",
                   "'method': 'big_stick', 'limit': 48"}) {
            VERIFY_CONTAINS(errorOf([&] { wording(switchedOff); }), "never departs from simple randomization");
        }
        VERIFY_CONTAINS(wording(both + "'big_stick', 'limit': 47"), "restricted randomization");
        for (const Method& method : methods()) {
            const bool takesFactors = method.factorUse == FactorUse::Margins;
            VERIFY_CONTAINS(wording((takesFactors ? both : "'method': ") + "'" + method.key + "'"),
                            "random number generator");
            const QString annex = wordText(scratch.path("p-restricted-annex.docx"));
            QVERIFY2(!method.wording.empty() && !annex.contains('{') && annex.contains("CONSORT 2025"),
                     method.key.c_str());
        }
        for (const auto& [design, detail] :
             {std::pair<std::string, const char*>("'method': 'maximum_entropy'", "Euclidean distance"),
              {"'method': 'drop_the_loser'", "variant of Ivanova's rule that ignores outcomes"},
              {both + "'minimal_sufficient_balance'", "Pearson's chi-squared test"}}) {
            wording(design);
            VERIFY_CONTAINS(wordText(scratch.path("p-restricted-annex.docx")), detail);
        }
    }
};

EVENHAND_TEST(DecidePageTest)

} // namespace evenhand

#include "decide_page_test.moc"
