#include "ui/report/audit_report.h"

#include "core/base/translation.h"
#include "ui/charts/real_trial/audit_chart.h"
#include "ui/widgets/text.h"
#include "ui/widgets/typed_numbers.h"
#include "ui/words/study_words.h"

namespace evenhand {
namespace {

QString designAndArmsOf(const Audit& audit) {
    const Design& design = audit.design.design;
    const Study atRatio{.scenarios = {{.ratio = audit.design.ratio}}};
    const QString details = designDetails(atRatio, design);
    QString text = Text::tr("The design is %1%2, in the ratio %3. The arms have %4.")
                       .arg(toQt(inQuotes(design.name)), details.isEmpty() ? "" : " (" + details + ")",
                            toQt(ratioText(audit.design.ratio)), toQt(armSizesInWords(audit.armNames, audit.log.arms)));
    if (const std::optional<PreferredArms>& counts = audit.preferredArms; counts && counts->untied > 0) {
        text += Text::tr(" Of the %1 patients for whom the scores did not all tie, %2 (%3) got a preferred arm.")
                    .arg(counts->untied)
                    .arg(counts->preferred)
                    .arg(percentText(static_cast<double>(counts->preferred) / static_cast<double>(counts->untied), 2));
    }
    return text;
}

void addWhatCouldBeFound(Document& report, const Audit& audit, Readers readers) {
    report.add(Paragraph::Subheading, Text::tr("What a log of this length can show"));
    if (const Names found = faultsThatWouldBe(true, audit, readers); !found.empty()) {
        report.add(Paragraph::Bullet,
                   Text::tr("At least 9 of 10 simulated logs raised the alarm, from a system that: %1.")
                       .arg(toQt(found).join("; ")));
    }
    if (const Names missed = faultsThatWouldBe(false, audit, readers); !missed.empty()) {
        report.add(Paragraph::Bullet,
                   Text::tr("The audit could have missed a system that: %1.").arg(toQt(missed).join("; ")));
    }
    report.add(Paragraph::Bullet, Text::tr("The audit does not show whether the allocation was concealed, or whether "
                                           "patients received what they were assigned."));
}

} // namespace

Document auditReportOf(const Audit& audit, Readers readers) {
    constexpr double figureHeightMm = 85;
    const bool isBlinded = readers == Readers::Blinded;
    Document report;
    report.title = isBlinded ? Text::tr("Audit of the allocation, for blinded staff")
                             : Text::tr("Audit of the allocation, for unblinded readers only");
    report.add(Paragraph::Title, report.title);
    report.add(Paragraph::Caption, Text::tr("%1. The log is %2. Made with Evenhand %3.")
                                       .arg(dateOfToday(), toQt(audit.log.file), EVENHAND_VERSION));
    report.add(Paragraph::Conclusion, toQt(conclusionOf(audit, readers)));
    report.add(Paragraph::Body, toQt(groundsOf(audit, readers)));
    for (const std::string& note : audit.log.notes) {
        if (note.starts_with("Warning")) {
            report.add(Paragraph::Body, toQt(note));
        }
    }
    if (!isBlinded) {
        report.add(Paragraph::Body, designAndArmsOf(audit));
    }
    Chart chart = auditChart(audit, readers);
    chart.title = isBlinded ? Text::tr("Imbalance") : Text::tr("Evidence and imbalance");
    chart.headline.clear();
    chart.sentence.clear();
    report.addFigure(chart, figureHeightMm);
    addWhatCouldBeFound(report, audit, readers);
    return report;
}

std::string auditReportStem(Readers readers) {
    return readers == Readers::Blinded ? "audit-blinded" : "audit-unblinded";
}

} // namespace evenhand
