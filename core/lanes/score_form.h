#pragma once

#include <cmath>
#include <cstddef>
#include <cstdint>
#include <vector>

namespace evenhand {

struct ScoreStep {
    std::uint32_t patient;
    float carry; ///< A factor for the running lead: 0 resets it at the start of a stratum, and 1 keeps it.
    float score;
    float weight;
};

/// A statistic of two arms as z = U/√V, for the vector path to screen. U sums the scores of the experimental patients.
/// V sums weight·c·(size − c) over the steps, where c of the stratum's first `size` patients are experimental.
/// The kernel gives each patient +½ or −½, whose running sum is a lead d = c − size/2. Then U and V differ only by
/// constants from Σ±½·score and −Σweight·d², which need fewer operations.
class ScoreForm {
public:
    /// Floats are summed in parts of this many steps, which keeps their error small in a large trial.
    static constexpr std::ptrdiff_t stepsPerPart = 256;

    explicit ScoreForm(std::size_t patients) : steps(patients) {}

    /// `size` counts the stratum's patients up to this one. It matters only if there is a weight.
    void add(std::uint32_t patient, bool startsStratum, double score, double weight, double size);
    /// Sets the constants and the errors, after the last step.
    void finish();

    std::vector<ScoreStep> steps;
    float sumConstant = 0;
    float varianceConstant = 0;
    float sumError = 0; ///< Bounds on what rounding can do to U and V.
    float varianceError = 0;

private:
    std::size_t added_ = 0;
    std::size_t lastIsIdle_ = 0;
    double scores_ = 0;
    double absoluteScores_ = 0;
    double weightedSquares_ = 0;
};

inline void ScoreForm::add(std::uint32_t patient, bool startsStratum, double score, double weight, double size) {
    // The previous stratum's last step is overwritten if it has no score and no weight, as in a stratum of one patient.
    added_ -= static_cast<std::size_t>(startsStratum) & lastIsIdle_;
    steps[added_++] = {patient, static_cast<float>(!startsStratum), static_cast<float>(score),
                       static_cast<float>(weight)};
    lastIsIdle_ = static_cast<std::size_t>(std::abs(score) + weight <= 0);
    scores_ += score;
    absoluteScores_ += std::abs(score);
    weightedSquares_ += weight * size * size;
}

inline void ScoreForm::finish() {
    steps.resize(added_);
    sumConstant = static_cast<float>(scores_ / 2);
    varianceConstant = static_cast<float>(weightedSquares_ / 4);
    // Each term passes through at most this many additions. The 16 covers its own rounding and the final comparison.
    const auto count = static_cast<double>(steps.size());
    const double roundings = (count < stepsPerPart ? count : stepsPerPart + count / stepsPerPart) + 16;
    sumError = static_cast<float>(roundings * 0x1p-24 * absoluteScores_);
    varianceError = static_cast<float>(roundings * 0x1p-24 * weightedSquares_ / 2);
}

} // namespace evenhand
