#pragma once

#include <map>

#include "src/grid/substeps.hpp"
#include "src/materials/limits/lone_cell.hpp"

namespace yeenest {

/// How far links lower the classical limit of the parents' cells that they lighten.
class LinkLimits {
 public:
  LinkLimits(const Scene& scene, const Substeps& substeps) : scene_(scene), substeps_(substeps) {}

  /// The parent's cells that a subgrid covers or touches.
  static IndexBox cells_around(const Hierarchy& hierarchy, int subgrid);

  /// The least ratio of the lightened limit to the classical one among those cells. For a cell's least eps
  /// and mu it depends on the shape alone: it is 0.84 or more.
  double least_share(int subgrid);

 private:
  double share_of(const LoneCell& vacuum_cell);

  const Scene& scene_;
  const Substeps& substeps_;
  std::map<LoneCell, double> known_shares_;
};

}  // namespace yeenest
