#pragma once

#include "core/simulation/plan.h"

#include <QString>

/// One scenario, in the words of a protocol. None of these gives a setting of a design.
namespace evenhand {

/// "Control and New drug, in the ratio 1:2"
QString armsInWords(const Plan& plan, size_t scenario);

/// "200 participants", or "24 clusters (about 720 participants)".
QString participantsInWords(const Plan& plan, size_t scenario);

/// Every figure that the power rests on, apart from the analysis, in the form in which the user gave it.
QString assumptionsInWords(const Plan& plan, size_t scenario);

} // namespace evenhand
