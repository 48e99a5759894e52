#pragma once

#include <functional>

namespace yeenest {

/// L dj/dt + R j + S q = E - emf, with dq/dt = j. On an edge, the current moment is a weight times j.
///
/// Lumped parts and ports are such branches, and so are poles: Drude's has L and R, Debye's R and S, and
/// Lorentz's all three. With no negative value a branch stores (L j² + S q²)/2 and loses R j², and under the
/// trapezoidal rule it does just that at any time step.
struct BranchKind {
  double inductance = 0;
  double resistance = 0;
  double elastance = 0;
  std::function<double(double)> emf = {};  ///< of time, in V/m

  /// Under the trapezoidal rule; see Branches.
  double inertia(double time_step) const { return 2 * inductance / time_step; }
  double admittance(double time_step) const {
    return 1 / (inertia(time_step) + resistance + elastance * time_step / 2);
  }
};

}  // namespace yeenest
