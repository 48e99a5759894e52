#pragma once

#include <vector>

#include "src/grid/substeps.hpp"
#include "src/materials/material_map.hpp"

namespace yeenest {

/// A link delays waves by delta dt each way, which is a little capacitance and inductance. The parent gives
/// both back:
///
///     on the interface:            m is divided by 1 + 2 delta
///     in a cell with a face on it: mu_c falls by delta (1 + 2 delta) (dt/d)² / eps_t
///
/// where d is the cell's size along the face's normal, and c and t are the two other axes.
class Lightening {
 public:
  /// For the edges and faces at a box of sites of one grid, which may reach past a periodic end.
  Lightening(const Hierarchy& hierarchy, const Substeps& substeps, int grid, const IndexBox& sites);

  /// What an edge on the interface keeps of its mass.
  static double mass_share(int substeps);

  /// No cell's mu falls below this share of its own. Only a step far above the cell's limit would ask for it.
  static constexpr double least_permeability_share = 0.25;

  bool is_empty() const { return links_.empty(); }

  /// The sites along an axis, in no order, at which anything here may differ from the site before.
  std::vector<int> changes_along(int axis) const;

  double mass_share(int component, const Index3& edge) const;

  /// For each normal, delta (1 + 2 delta) / d² summed over a cell's faces on links.
  Vec3 payback(const Index3& cell) const;

  /// A medium's relative 1 / mu in a cell with that payback.
  static double inverse_permeability(const Medium& medium, const Vec3& payback, int component,
                                     double time_step);

  /// As MaterialMap::reluctivity, with the cells lightened.
  double reluctivity(const MaterialMap& map, int component, const Index3& site, double time_step) const;

 private:
  struct NearLink {
    IndexBox covered;
    std::array<std::array<bool, 2>, 3> is_interface{};
    int substeps = 1;
  };

  const Grid* grid_;
  std::vector<NearLink> links_;
};

}  // namespace yeenest
