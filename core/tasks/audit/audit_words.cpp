#include "core/tasks/audit/audit_words.h"

#include <fmt/format.h>

namespace evenhand {
namespace {

const std::string& descriptionFor(Readers readers, const FaultName& fault) {
    return readers == Readers::Blinded ? fault.general : fault.description;
}

std::string joinedWith(const std::string& word, Names items) {
    const std::string last = items.back();
    items.pop_back();
    return items.empty() ? last
                         : fmt::format("{}{} {} {}", fmt::join(items, ", "), items.size() > 1 ? "," : "", word, last);
}

std::string whereIs(std::uint32_t patient, const Audit& audit) {
    return fmt::format("patient {} (line {} of the file)", patient + 1, audit.log.lines[patient]);
}

/// The faults that fit about as well as the best: within a likelihood ratio of 10.
Names bestFitting(const Audit& audit, Readers readers) {
    constexpr size_t most = 3;
    const std::vector<Finding>& findings = audit.evidence.findings;
    Names descriptions;
    for (const Finding& finding : findings) {
        if (finding.evidence > findings.front().evidence - 1 && descriptions.size() < most) {
            descriptions.push_back(descriptionFor(readers, finding.fault));
        }
    }
    return descriptions;
}

std::string fittingSystem(const Audit& audit, Readers readers) {
    const size_t first = audit.evidence.findings.front().fromPatient;
    const size_t last = audit.evidence.judgedPatients;
    std::string start = "They";
    if (last < audit.patients()) {
        start = fmt::format("From about patient {} to {}, they", first, last);
    } else if (first > 1) {
        start = fmt::format("From about patient {} on, they", first);
    }
    return fmt::format("{} fit a system that {}.", start, joinedWith("or", bestFitting(audit, readers)));
}

std::string groundsOfAlarm(const Audit& audit, Readers readers) {
    Names sentences;
    if (!audit.impossible.empty()) {
        sentences.push_back(
            fmt::format("The design could not have made {} of the assignments.", audit.impossible.size()));
        if (readers == Readers::Unblinded) {
            sentences.push_back(fmt::format("The first is that of {}.", whereIs(audit.impossible.front(), audit)));
        }
    } else if (audit.evidence.alarmAt) {
        sentences.push_back(
            fmt::format("The evidence reached the alarm at patient {}. A correct system does that in at "
                        "most 1% of trials.",
                        *audit.evidence.alarmAt));
    }
    if (const std::vector<Finding>& findings = audit.evidence.findings;
        !findings.empty() && findings.front().fromPatient > 1) {
        sentences.push_back(fmt::format("The fault probably began between patients {} and {}.",
                                        findings.front().earliestStart, findings.front().latestStart));
    }
    sentences.push_back(
        audit.evidence.findings.empty()
            ? "None of the faults examined explains this. Look for an assignment that was changed by hand."
            : fmt::format("The audit names what fits best among {} faults, but the cause may be another.",
                          audit.faultsExamined));
    sentences.emplace_back("First check that the log is complete and in order of entry, with the levels that were "
                           "entered at randomization.");
    return fmt::to_string(fmt::join(sentences, " "));
}

std::string groundsOfPass(const Audit& audit, Readers readers) {
    constexpr size_t mostNamed = 4;
    if (audit.detections.empty()) {
        return {};
    }
    if (faultsThatWouldBe(true, audit, readers).empty()) {
        return "The log is too short for this to mean much: it could have missed every fault examined.";
    }
    Names missed = faultsThatWouldBe(false, audit, readers);
    if (missed.empty()) {
        return fmt::format("A log of this length would probably have shown each of the {} faults examined. It could "
                           "have missed one that began late, touched few patients, or is of another kind.",
                           audit.faultsExamined);
    }
    const size_t further = missed.size() > mostNamed + 1 ? missed.size() - mostNamed : 0;
    missed.resize(missed.size() - further);
    if (further > 0) {
        missed.push_back(fmt::format("has one of {} other faults", further));
    }
    return fmt::format(
        "A log of this length could have missed a system that {}. It could also have missed a fault that "
        "began late, or touched few patients.",
        joinedWith("or", missed));
}

std::string onTheList(const Audit& audit, const ListComparison& list, Readers readers) {
    if (list.differences.empty()) {
        return "Every assignment is the one that the list holds.";
    }
    std::string text =
        fmt::format("The log differs from the list for {}.", counted(list.differences.size(), "patient"));
    if (readers == Readers::Unblinded) {
        const std::uint32_t first = list.differences.front();
        text += fmt::format(" The first is {}{}.", whereIs(first, audit),
                            list.arms[first] ? "" : ", for whose stratum the list has no place left");
    }
    return text + " One skipped place shifts all the later ones in its stratum.";
}

} // namespace

std::string conclusionOf(const Audit& audit, Readers readers) {
    const std::string subject =
        audit.patients() == 1 ? "this one assignment" : fmt::format("these {} assignments", audit.patients());
    if (audit.conforms()) {
        return fmt::format("No fault was found in {}.", subject);
    }
    const std::string denial =
        fmt::format("T{} {} not follow", subject.substr(1), audit.patients() == 1 ? "does" : "do");
    if (audit.followsDesign()) {
        return denial + " the list that was issued.";
    }
    if (audit.evidence.findings.empty()) {
        return denial + " the design.";
    }
    return fmt::format("{} the design. {}", denial, fittingSystem(audit, readers));
}

std::string groundsOf(const Audit& audit, Readers readers) {
    Names parts;
    if (audit.list) {
        parts.push_back(onTheList(audit, *audit.list, readers));
    }
    if (!audit.followsDesign()) {
        parts.push_back(groundsOfAlarm(audit, readers));
    } else if (!audit.list) {
        parts.push_back(groundsOfPass(audit, readers));
    }
    return fmt::to_string(fmt::join(parts, " "));
}

std::string armSizesInWords(const Names& armNames, const Arms& arms) {
    Names sizes;
    for (size_t arm = 0; arm < armNames.size(); ++arm) {
        sizes.push_back(fmt::format("{} in {}", std::ranges::count(arms, arm), armNames[arm]));
    }
    return joinedWith("and", sizes);
}

Names faultsThatWouldBe(bool found, const Audit& audit, Readers readers) {
    Names missed;
    Names others;
    for (const Detection& detection : audit.detections) {
        Names& list = detection.isLikely() ? others : missed;
        if (const std::string& description = descriptionFor(readers, detection.fault); !contains(list, description)) {
            list.push_back(description);
        }
    }
    // Faults that share a description count as found only if all of them are.
    return found ? without(others, missed) : missed;
}

} // namespace evenhand
