#pragma once

#include <cmath>

namespace yeenest {

/// Carries a wave between a parent's steps and the p sub-steps of its child, in a link:
///
///     in_k = new_k down + old_k (the last down)
///     up = (the last carry) + (1/p) sum new_(p-1-k) back_k,     carry = (1/p) sum old_(p-1-k) back_k
///
/// It is the shortest orthonormal p-band filter that passes a ramp exactly. So going down keeps a wave's
/// power, and going up cannot raise it. docs/method.md has the proof.
class RateFilter {
 public:
  explicit RateFilter(int substeps)
      : substeps_(substeps), root_(std::sqrt((2.0 * substeps * substeps + 1) / 3)) {
    for (int k = 0; k < substeps; ++k) old_norm_ += old_weight(k) * old_weight(k);
  }

  int substeps() const { return substeps_; }
  double new_weight(int k) const { return (2 * k + 1 + root_) / (2 * substeps_); }
  double old_weight(int k) const { return 1 - new_weight(k); }

  /// Each way, in the parent's steps; under 0.092.
  static double delay(int substeps) { return (1 - std::sqrt((2 + 1.0 / substeps / substeps) / 3)) / 2; }

  /// The energy that it holds, over h / Z: the child's step over the line's impedance.
  double stored(double down, double carry) const {
    return old_norm_ * down * down + std::pow(substeps_ * carry, 2) / old_norm_;
  }

  /// What it loses in a parent's step, over h / Z. By Bessel's inequality the first three terms are never
  /// negative together. `prompt` is the part of `up` that is not carried.
  double lost(double back_squares, double prompt, double carry, double last_carry) const {
    const double new_norm = substeps_ - old_norm_;
    const double along_new = substeps_ * prompt / std::sqrt(new_norm);
    const double along_old = substeps_ * carry / std::sqrt(old_norm_);
    const double last_along_old = substeps_ * last_carry / std::sqrt(old_norm_);
    return back_squares - along_new * along_new - along_old * along_old +
           std::pow(std::sqrt(old_norm_) * along_new - std::sqrt(new_norm) * last_along_old, 2) / substeps_;
  }

 private:
  int substeps_;
  double root_;
  double old_norm_ = 0;  // the sum of old_k²
};

}  // namespace yeenest
