#pragma once

#include "core/inference/catalogue.h"
#include "core/regression/models.h"

namespace evenhand {

/// The covariates and strata of an analysis, for one allocation of one trial. Blocks are treated as further strata,
/// because a term for each block would bias a Cox model and slow down a linear model.
class Adjustment {
public:
    Adjustment(const TrialData& data, const AnalysisSetup& setup, const Allocation& allocation);

    /// A test adds the arms' terms to these.
    ModelTerms covariates;

    const Strata& strata() const { return withBlocks_ ? *withBlocks_ : data_.patients().strata(setup_.strata); }
    /// It refers to this object.
    ModelProblem problem() const;
    ModelFit fit() const;

    /// Returns the names of the covariates whose terms were all dropped from the fit.
    Names droppedIn(const ModelFit& fit) const;

private:
    const TrialData& data_;
    const AnalysisSetup& setup_;
    std::optional<Strata> withBlocks_;
    Names names_; ///< Of the variables that were added to `covariates` here.
};

} // namespace evenhand
