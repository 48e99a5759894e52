#include "src/mesh/stencil.hpp"

#include "src/mesh/material_map.hpp"

namespace yeenest {
namespace {

/// The upper of the two samples around a position, and its weight.
std::pair<int, double> upper_sample(const Axis& axis, bool centered, double position) {
  const int cell = axis.cell_at(position);
  int upper = cell + 1;
  double weight = (position - axis.line(cell)) / axis.size(cell);
  if (centered) {
    upper = position > axis.center(cell) ? cell + 1 : cell;
    weight = (position - axis.line(upper) + axis.size(upper - 1) / 2) / axis.dual(upper);
    // Between a wall and the first centre the field is taken as constant.
    if (!axis.periodic() && (upper == 0 || upper == axis.cells())) return {cell, 1};
  }
  constexpr double rounding = 1e-9;
  if (weight < rounding) return {upper - 1, 1};
  return {upper, weight > 1 - rounding ? 1 : weight};
}

}  // namespace

Stencil stencil_at(const Scene& scene, Field field, int component, const Vec3& point) {
  Stencil stencil;
  stencil.grid = scene.hierarchy().finest_holding({point, point});
  const Grid& grid = scene.hierarchy()[stencil.grid];
  Vec3 upper_weight{};
  for (const int a : axes) {
    std::tie(stencil.anchor[a], upper_weight[a]) =
        upper_sample(grid.axis[a], is_centered(field, component, a), point[a]);
  }
  stencil.anchor = grid.lattice.wrapped(stencil.anchor);
  const IndexBox sites = IndexBox::at(stencil.anchor).grown(1, 0);
  const MaterialMap map(scene, stencil.grid, sites);
  double total = 0;
  sites.for_each([&](const Index3& site) {
    double weight = 1;
    for (const int a : axes) weight *= site[a] == stencil.anchor[a] ? upper_weight[a] : 1 - upper_weight[a];
    const double share = weight > 0 ? map.live_share(field, component, site) : 0;
    if (share == 0) return;
    total += weight;
    // The stored H is a mean over the whole dual volume, with zero in the part that does not count.
    stencil.terms.push_back({site, field == Field::magnetic ? weight / share : weight});
  });
  for (Stencil::Term& term : stencil.terms) term.weight /= total;
  return stencil;
}

}  // namespace yeenest
