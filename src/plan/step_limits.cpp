#include "src/plan/step_limits.hpp"

#include "src/materials/limits/classical_limit.hpp"
#include "src/materials/limits/cut_cell_limit.hpp"
#include "src/materials/limits/link_limit.hpp"

namespace yeenest {

StepLimits::StepLimits(const Scene& scene, const Communicator& ranks) : scene_(scene), ranks_(ranks) {
  std::vector<std::pair<int, IndexBox>> boxes;
  for (const Grid& grid : scene.hierarchy().grids()) boxes.emplace_back(boxes.size(), grid.cells());
  plain_ = classical_limits(scene, boxes, ranks);
}

void StepLimits::include_cut_cells(const IndexBox& own_cells) {
  const Hierarchy& hierarchy = scene_.hierarchy();
  own_cells_ = own_cells;
  for (const int grid : hierarchy.grids_near(hierarchy.root().bounds_of(own_cells))) {
    plain_[grid] =
        std::min(plain_[grid], cut_cell_limit(scene_, grid, hierarchy[grid].lattice.cells_in(own_cells)));
  }
  ranks_.min(plain_);
}

std::vector<double> StepLimits::around_links(const Substeps& substeps) const {
  const Hierarchy& hierarchy = scene_.hierarchy();
  std::vector<double> limits(hierarchy.size(), HUGE_VAL);
  if (!substeps.has_links()) return limits;
  std::vector<std::pair<int, IndexBox>> boxes;
  for (int grid = 1; grid < hierarchy.size(); ++grid) {
    if (substeps.is_linked(grid))
      boxes.emplace_back(hierarchy[grid].parent, LinkLimits::cells_around(hierarchy, grid));
  }
  const std::vector<double> classical = classical_limits(scene_, boxes, ranks_);
  LinkLimits links(scene_, substeps);
  for (int grid = 1, link = 0; grid < hierarchy.size(); ++grid) {
    if (!substeps.is_linked(grid)) continue;
    const auto& [parent, cells] = boxes[link];
    if (grid % ranks_.size() == ranks_.rank()) limits[grid] = links.least_share(grid) * classical[link];
    ++link;
    const IndexBox own = own_cells_ ? cells & hierarchy[parent].lattice.cells_in(*own_cells_) : IndexBox{};
    if (!own.empty()) limits[grid] = std::min(limits[grid], cut_cell_limit(scene_, parent, own, substeps));
  }
  ranks_.min(limits);
  return limits;
}

std::vector<double> StepLimits::lightened(const Substeps& substeps) const {
  const std::vector<double> around = around_links(substeps);
  std::vector<double> limits = plain_;
  for (int grid = 1; grid < scene_.hierarchy().size(); ++grid) {
    double& limit = limits[scene_.hierarchy()[grid].parent];
    limit = std::min(limit, around[grid]);
  }
  return limits;
}

}  // namespace yeenest
