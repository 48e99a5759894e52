#pragma once

#include <complex>

#include "src/base/constants.hpp"
#include "src/scheme/circuits/loads.hpp"

namespace yeenest {

using Complex = std::complex<double>;

/// What the time steps of a grid make of exp(2 pi i f t).
struct Harmonic {
  double frequency = 0;
  double time_step = 0;  ///< zero for continuous time

  /// A difference over a step is i times this.
  double rate() const {
    return time_step > 0 ? 2 / time_step * std::sin(pi * frequency * time_step) : 2 * pi * frequency;
  }

  /// A mean over a step is this.
  double mean() const { return std::cos(pi * frequency * time_step); }

  /// Under the trapezoidal rule a branch acts as it would at this angular frequency.
  double warped() const { return rate() / mean(); }

  /// The branch's current over the field at whole steps.
  Complex admittance(const BranchKind& branch) const {
    return mean() / Complex(branch.resistance, branch.inductance * warped() - branch.elastance / warped());
  }
};

}  // namespace yeenest
