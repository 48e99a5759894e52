#include "src/plan/step_limits.hpp"

#include "src/materials/limits/classical_limit.hpp"
#include "src/materials/limits/cut_cell_limit.hpp"
#include "src/materials/limits/link_limit.hpp"

namespace yeenest {

StepLimits::StepLimits(const Scene& scene, const Communicator& ranks)
    : scene_(scene), ranks_(ranks), plain_(scene.hierarchy().size(), HUGE_VAL) {
  for (int grid = ranks.rank(); grid < scene.hierarchy().size(); grid += ranks.size())
    plain_[grid] = classical_limit(scene, grid, scene.hierarchy()[grid].cells());
  ranks.min(plain_);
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
  LinkLimits links(scene_, substeps);
  for (int grid = 1; grid < hierarchy.size(); ++grid) {
    if (!substeps.is_linked(grid)) continue;
    const int parent = hierarchy[grid].parent;
    const IndexBox cells = LinkLimits::cells_around(hierarchy, grid);
    if (grid % ranks_.size() == ranks_.rank())
      limits[grid] = links.least_share(grid) * classical_limit(scene_, parent, cells);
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
