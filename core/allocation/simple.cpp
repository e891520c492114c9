#include "core/allocation/methods.h"

namespace evenhand {
namespace {

class Simple final : public Procedure {
public:
    explicit Simple(const Ratio& ratio) {
        const double total = ratioSum(ratio);
        for (size_t arm = 0; arm < ratio.size(); ++arm) {
            options_.push_back({ratio[arm] / total, static_cast<Arm>(arm)});
        }
    }

    void restart() override {}
    std::span<const Option> options(size_t /*patient*/) override { return options_; }
    void record(size_t /*patient*/, size_t /*option*/) override {}

private:
    std::vector<Option> options_;
};

} // namespace

Method simpleMethod() {
    return {
        .key = "simple",
        .name = "Simple",
        .abbreviation = "SR",
        .help = "Each patient is allocated by an independent toss, with the chances of the ratio.",
        .factorUse = FactorUse::None,
        .check = [](const DesignSetup&) { return std::optional<Problem>(); },
        .prepare = [](const DesignSetup& setup) -> ProcedureFactory {
            return [ratio = setup.ratio](const Patients&) { return std::make_unique<Simple>(ratio); };
        },
    };
}

} // namespace evenhand
