#pragma once

#include <functional>
#include <vector>

#include "decomposition/shared_values.hpp"
#include "src/scheme/circuits/branch_kind.hpp"

namespace yeenest {

/// The load on the edges of an aperture. Each mode's voltage, u = weights · E, meets branches of its own.
/// What is left of E, once u times each mode's field is taken out, meets a resistive sheet. So it is passive,
/// whatever the fields and weights are.
struct Termination {
  struct Mode {
    std::vector<double> field;  ///< E on each edge, for 1 V
    std::vector<double> weights;
    std::function<std::vector<BranchKind>(double time_step)> branches;
    std::function<double(double)> emf = {};  ///< of time, in volts; in series with all branches
  };

  std::vector<SiteKey> edges;
  std::vector<double> losses;  ///< of the sheet: each edge's conductance times its length squared
  std::vector<Mode> modes;

  /// Fields with which the current is read. A reading is the power that the termination gives to its field.
  std::vector<std::vector<double>> meters;
};

}  // namespace yeenest
