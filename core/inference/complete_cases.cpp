#include "core/inference/complete_cases.h"

#include <algorithm>
#include <cmath>

namespace evenhand {
namespace {

const Patients& rowsOf(const TrialData& data) {
    return data.visits ? data.visits->rows : data.patients();
}

class OnCompleteCases final : public Test {
public:
    OnCompleteCases(const TrialData& all, const AnalysisSetup& setup)
        : kept_(completeCasesFor(all, setup)), patients_(all.patients().subset(kept_)),
          data_(patients_, all.outcomes().subset(kept_), all.cancellation()) {
        data_.entry = all.entryOf(kept_);
        data_.whole = &all;
        if (all.visits) {
            const Indices rows = completeRowsFor(all, setup);
            visits_ = Visits{all.visits->rows.subset(rows), all.visits->outcomes.subset(rows),
                             valuesAt(all.visits->patientOfRow, rows)}
                          .ofPatients(kept_);
            data_.visits = &visits_;
        }
        if (!kept_.empty()) {
            test_ = bindTest(data_, setup);
        }
    }

    TestResult apply(const Allocation& allocation) const override {
        return test_ ? test_->apply(allocation.subset(kept_)) : TestResult();
    }

    double statisticOf(const Allocation& allocation) const override {
        return test_ ? test_->statisticOf(allocation.subset(kept_)) : 0;
    }

    std::optional<SumForm> sumForm() const override {
        std::optional<SumForm> form = test_ ? test_->sumForm() : std::nullopt;
        if (form) {
            form->renumber(kept_);
        }
        return form;
    }

    std::optional<ScoreForm> scoreForm() const override {
        std::optional<ScoreForm> form = test_ ? test_->scoreForm() : std::nullopt;
        if (form) {
            for (ScoreStep& step : form->steps) {
                step.patient = kept_[step.patient];
            }
        }
        return form;
    }

    double zOf(double statistic) const override { return test_->zOf(statistic); }

private:
    Indices kept_;
    Patients patients_;
    Visits visits_;
    TrialData data_;
    std::unique_ptr<Test> test_;
};

} // namespace

Indices completeRowsFor(const TrialData& data, const AnalysisSetup& setup) {
    const Patients& rows = rowsOf(data);
    Indices complete = data.visits ? firstIndices(rows.size()) : data.outcomes().observed();
    for (const FactorSet& factors : {setup.variables().factors, data.required.factors}) {
        for (const size_t factor : factors) {
            if (factor < data.missingLevels.size()) {
                std::erase_if(complete, [&](size_t row) {
                    return rows.factors[factor].levels[row] == data.missingLevels[factor];
                });
            }
        }
    }
    for (const Variables& variables : {setup.covariates, data.required}) {
        for (const size_t covariate : variables.covariates) {
            std::erase_if(complete, [&](size_t row) { return std::isnan(rows.covariates[covariate][row]); });
        }
    }
    return complete;
}

Indices completeCasesFor(const TrialData& data, const AnalysisSetup& setup) {
    Indices complete = completeRowsFor(data, setup);
    if (data.visits) {
        complete = valuesAt(data.visits->patientOfRow, complete);
        std::ranges::sort(complete);
        complete.erase(std::unique(complete.begin(), complete.end()), complete.end());
    }
    return complete;
}

std::unique_ptr<Test> bindToCompleteCases(const TrialData& data, const AnalysisSetup& setup) {
    if (!data.mayLackValues) {
        return nullptr;
    }
    const bool hasEveryUnit = !data.visits || completeCasesFor(data, setup).size() == data.patients().size();
    if (hasEveryUnit && completeRowsFor(data, setup).size() == rowsOf(data).size()) {
        return nullptr;
    }
    return std::make_unique<OnCompleteCases>(data, setup);
}

} // namespace evenhand
