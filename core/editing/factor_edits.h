#pragma once

#include "core/editing/consequences.h"

namespace evenhand {

/// Edits of a model population's factors. Designs, analyses and factor sets follow.

/// With two equal levels and no effect.
Consequences addFactor(Study& study);
/// Throws an InputError if the name is empty or taken.
Consequences renameFactor(Study& study, size_t factor, const std::string& name);
Consequences removeFactor(Study& study, size_t factor);
/// For any population: removes these factors from the factor sets and the list's codes.
void forgetFactors(Study& study, const Names& factors);

/// With none, they explain nothing.
void setPrognosticVariables(Clusters& clusters, const Names& variables);
void addLevel(Study& study, size_t factor);
void removeLevel(Study& study, size_t factor, size_t level);
void setLevelEffect(Study& study, size_t factor, size_t level, double effect);

/// These two change whatever names a factor or a covariate: the ticks, designs, analyses, factor sets and list codes.
void renameReferences(Study& study, const std::string& old, const std::string& name);
void removeReferences(Study& study, const std::string& name);

/// It joins each adjusted model or, if there is none, the first model that could take it.
Consequences addCovariate(Study& study);
/// Throws an InputError if the name is empty or taken.
Consequences renameCovariate(Study& study, size_t covariate, const std::string& name);
/// Also removes the factors that are cut from it.
Consequences removeCovariate(Study& study, size_t covariate);

/// Adds a factor that cuts the covariate at its mean.
Consequences addFactorCutFrom(Study& study, size_t covariate);
/// The levels are named again, unless the user named them and their number stays the same.
void setCuts(Study& study, size_t factor, const Numbers& cuts);

} // namespace evenhand
