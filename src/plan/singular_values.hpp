#pragma once

#include <map>

#include "src/plan/cost_model.hpp"
#include "src/plan/step_limits.hpp"

namespace yeenest {

/// Solves for the singular-value limits of regions. Small subgrids are solved side by side, on a few ranks
/// each.
class SingularValueSolver {
 public:
  /// `classical` has the cell-wise limit of each grid.
  SingularValueSolver(const Case& model, const CostModel& costs, const StepLimits& limits,
                      const Substeps& substeps, const std::vector<double>& classical)
      : model_(model), costs_(costs), limits_(limits), substeps_(substeps), classical_(classical) {}

  /// That of the first of these grids. The others may be asked for next, in this order. Collective.
  double limit_of_first(std::span<const int> grids);

 private:
  IndexBox root_cells_of(int grid) const;
  int ranks_for(int grid) const;
  void solve_side_by_side(std::span<const int> grids);

  const Case& model_;
  const CostModel& costs_;
  const StepLimits& limits_;
  const Substeps& substeps_;
  const std::vector<double>& classical_;
  std::optional<Partition> partition_;
  std::map<int, double> solved_;  // zero where a few ranks have failed
};

}  // namespace yeenest
