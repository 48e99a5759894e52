#pragma once

#include <cstdint>
#include <vector>

#include "src/grid/hierarchy.hpp"

namespace yeenest {

/// How many steps each grid takes in one of its parent's. One that takes several is *linked* to its parent.
class Substeps {
 public:
  /// All grids take the root's step.
  Substeps() = default;
  static const Substeps& none();

  /// The root's count is 1.
  Substeps(const Hierarchy& hierarchy, std::vector<int> per_parent_step);

  bool operator==(const Substeps&) const = default;

  bool has_links() const { return !per_parent_step_.empty(); }
  bool is_linked(int grid) const { return per_parent_step(grid) > 1; }
  int per_parent_step(int grid) const { return has_links() ? per_parent_step_[grid] : 1; }
  double per_root_step(int grid) const { return has_links() ? per_root_step_[grid] : 1; }
  double time_step(int grid, double root_step) const { return root_step / per_root_step(grid); }

  /// Of all grids; empty without links.
  const std::vector<int>& counts() const { return per_parent_step_; }

  /// After so many of a grid's steps within a root step, its H is at the middle of that. With an even count
  /// that holds for the mean of two.
  std::vector<std::int64_t> middle_steps(int grid) const;

 private:
  std::vector<int> per_parent_step_;
  std::vector<double> per_root_step_;  // whole numbers, which cannot overflow before they are checked
};

}  // namespace yeenest
