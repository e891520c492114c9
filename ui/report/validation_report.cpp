#include "ui/report/validation_report.h"

#include "core/base/files.h"
#include "core/base/parallel.h"
#include "core/base/translation.h"
#include "ui/widgets/text.h"

#include <QCoreApplication>
#include <QSysInfo>

namespace evenhand {
namespace {

QString outcomeText(bool passes) {
    return passes ? Text::tr("Pass") : Text::tr("FAIL");
}

void addInstallation(Document& report) {
    report.add(Paragraph::Heading, Text::tr("The installation"));
    const QString program = QCoreApplication::applicationFilePath();
    for (const QString& line :
         {Text::tr("Date: %1").arg(dateOfToday()),
          Text::tr("Version: Evenhand %1, with Qt %2").arg(EVENHAND_VERSION, qVersion()),
          Text::tr("System: %1, kernel %2, %3, %4 threads, on the computer %5")
              .arg(QSysInfo::prettyProductName(), QSysInfo::kernelVersion(), QSysInfo::currentCpuArchitecture(),
                   QString::number(threadsFor(0)), QSysInfo::machineHostName()),
          Text::tr("Program: %1").arg(program),
          Text::tr("Its SHA-256: %1").arg(toQt(checksumOfFile(program.toStdString())))}) {
        report.add(Paragraph::Bullet, line);
    }
}

void addValuesOf(Document& report, const CaseOutcome& outcome) {
    report.add(Paragraph::Subheading, QString("%1: %2").arg(toQt(outcome.tested.name), outcomeText(outcome.passes())));
    if (!outcome.error.empty()) {
        report.add(Paragraph::Body, Text::tr("The case could not run: %1").arg(toQt(outcome.error)));
        return;
    }
    const auto digits = [](double value) {
        return std::isnan(value) ? Text::tr("none") : QString::number(value, 'g', 9);
    };
    TextTable table{
        {{Text::tr("Value"), Text::tr("Expected"), Text::tr("Tolerance"), Text::tr("Found"), Text::tr("Outcome")}}};
    for (const CheckedValue& value : outcome.values) {
        table.rows.append({toQt(value.place), digits(value.expected), digits(value.tolerance), digits(value.found),
                           outcomeText(value.agrees())});
    }
    report.addTable(Text::tr("Source: %1.").arg(toQt(outcome.tested.source)), table);
}

} // namespace

Document validationReportOf(const std::vector<CaseOutcome>& outcomes) {
    Document report;
    report.title = Text::tr("Validation report for Evenhand %1").arg(EVENHAND_VERSION);
    report.add(Paragraph::Title, report.title);
    report.add(Paragraph::Conclusion, toQt(summaryOf(outcomes)));
    report.add(
        Paragraph::Body,
        Text::tr("This installation ran each built-in reference case, and compared its results with values that "
                 "are stored in the program. A simulated value's tolerance allows for the Monte Carlo error on both "
                 "sides. The report covers only these cases. Evenhand does not run a trial's randomization, and "
                 "this report does not validate a system that does."));
    addInstallation(report);
    TextTable cases{{{Text::tr("Case"), Text::tr("Command"), Text::tr("Source of the expected values"),
                      Text::tr("Agree"), Text::tr("Outcome")}}};
    for (const CaseOutcome& outcome : outcomes) {
        cases.rows.append(
            {toQt(outcome.tested.name), toQt(outcome.tested.command), toQt(outcome.tested.source),
             Text::tr("%1 of %2").arg(outcome.values.size() - outcome.disagreements()).arg(outcome.values.size()),
             outcomeText(outcome.passes())});
    }
    report.add(Paragraph::Heading, Text::tr("The cases"));
    report.addTable(Text::tr("The appendix gives every value."), cases);
    report.addApproval({Text::tr("Run by"), Text::tr("Approved by")});
    report.startPage(Text::tr("Appendix: expected and found values"));
    for (const CaseOutcome& outcome : outcomes) {
        addValuesOf(report, outcome);
    }
    return report;
}

} // namespace evenhand
