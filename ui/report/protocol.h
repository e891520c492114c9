#pragma once

#include "core/simulation/simulation.h"
#include "core/study/study.h"
#include "ui/charts/comparison/selection.h"
#include "ui/report/document.h"

namespace evenhand {

/// Drafts for items 19 and 21a to 23 of SPIRIT 2025, and 17a to 19 of CONSORT 2025. Square brackets mark what only the
/// trial's team can say.
struct ProtocolDrafts {
    Document wording; ///< It omits whatever would help to predict allocations, including the design's name.
    Document annex;
    QStringList warnings; ///< The wording starts with these. The user must see them.
};

/// Reads the study's data file, if it has one, for the factors' levels. `results` are those of the whole study. If they
/// are null, there are no paragraphs on the sample size and on the choice of the design.
ProtocolDrafts protocolDraftsFor(const Study& study, const std::string& design, const std::string& scenario,
                                 const Results* results, const Selection& onScreen = {});

/// Writes the wording to `path` and the annex to the same folder. Returns the path of the annex.
std::string writeProtocolDrafts(const ProtocolDrafts& drafts, const std::string& path);
std::string annexPathFor(const std::string& path);

} // namespace evenhand
