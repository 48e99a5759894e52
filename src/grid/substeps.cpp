#include "src/grid/substeps.hpp"

#include <algorithm>

namespace yeenest {

Substeps::Substeps(const Hierarchy& hierarchy, std::vector<int> per_parent_step) {
  if (std::ranges::max(per_parent_step) == 1) return;
  per_parent_step_ = std::move(per_parent_step);
  for (int grid = 0; grid < hierarchy.size(); ++grid) {
    double& count = per_root_step_.emplace_back(1);
    for (int inner = grid; inner > 0; inner = hierarchy[inner].parent) count *= per_parent_step_[inner];
  }
}

const Substeps& Substeps::none() {
  static const Substeps global_step;
  return global_step;
}

std::vector<std::int64_t> Substeps::middle_steps(int grid) const {
  const auto count = static_cast<std::int64_t>(per_root_step(grid));
  if (count % 2 == 1) return {count / 2 + 1};
  return {count / 2, count / 2 + 1};
}

}  // namespace yeenest
