#include "core/simulation/contrast.h"

#include <cmath>

namespace evenhand {

std::optional<Contrast> contrastOf(const Results& results, size_t scenario, const MeasureRef& measure,
                                   const Indices& designs, size_t pickedFrom) {
    const auto valueOf = [&](size_t design) { return results.value({scenario, design}, measure).value; };
    std::optional<Contrast> contrast;
    for (const std::uint32_t design : designs) {
        if (!std::isnan(valueOf(design))) {
            contrast = contrast.value_or(Contrast{design, design});
            contrast->lowest = valueOf(design) < valueOf(contrast->lowest) ? design : contrast->lowest;
            contrast->highest = valueOf(design) > valueOf(contrast->highest) ? design : contrast->highest;
        }
    }
    if (contrast && contrast->lowest != contrast->highest) {
        const Value gap = results.difference({scenario, contrast->highest}, {scenario, contrast->lowest}, measure);
        const double critical =
            -normalQuantile(0.05 / static_cast<double>(pickedFrom * designs.size() * (designs.size() - 1)));
        contrast->hasEnoughTrials = gap.source == Source::Exact || gap.trials >= fewestTrialsToCompare;
        contrast->isClear = contrast->hasEnoughTrials && gap.value > critical * gap.mcSe + 1e-12;
    }
    return contrast;
}

} // namespace evenhand
