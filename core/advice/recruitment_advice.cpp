#include "core/advice/advice.h"
#include <fmt/format.h>

namespace evenhand {
namespace {

const char* const recruitmentModel = "Anisimov and Fedorov 2007";

Advice onLongOpening(const CentreRecruitment& recruitment) {
    Advice point{"Centres still open after the planned end",
                 "The planned duration gives the right rate only if all centres are open by then.", recruitmentModel,
                 "Shorten the opening period, or state the centres' mean rate."};
    point.isWarning = true;
    if (recruitment.duration && recruitment.opening > *recruitment.duration) {
        point.findings.push_back(fmt::format("The opening period is {} and the planned duration is {}, so recruitment "
                                             "will usually end earlier than planned.",
                                             recruitment.opening, *recruitment.duration));
    }
    point.edit = {"Open all centres by the planned end", [](Study& study) {
                      if (study.recruitment && study.recruitment->duration) {
                          study.recruitment->opening = *study.recruitment->duration;
                      }
                  }};
    return point;
}

Advice onUnstableDuration(const CentreRecruitment& recruitment) {
    Advice point{"The mean recruitment time is not reliable",
                 "With few centres whose rates vary widely, all of them are sometimes very slow. Those rare trials "
                 "decide the mean time.",
                 recruitmentModel,
                 "Read the median from the chart of enrolment, or use more centres or less variation."};
    // The total rate is gamma distributed, and its inverse has a variance only if its shape is above 2.
    if (recruitment.centres <= 2 * recruitment.rateCv * recruitment.rateCv) {
        point.findings.push_back(fmt::format("The number of centres is {}, and the variation of their rates is {}.",
                                             recruitment.centres, recruitment.rateCv));
    }
    return point;
}

} // namespace

std::vector<Advice> adviceOnRecruitment(const Study& study) {
    if (!study.recruitment) {
        return {};
    }
    return {onLongOpening(*study.recruitment), onUnstableDuration(*study.recruitment)};
}

} // namespace evenhand
