#include "src/materials/live_stencil.hpp"

#include <tuple>

namespace yeenest {

std::vector<Stencil::Term> live_terms(const MaterialMap& map, Field field, int component,
                                      const std::vector<Stencil::Term>& terms) {
  std::vector<Stencil::Term> live;
  double total = 0;
  for (const auto& [site, weight] : terms) {
    const double share = map.live_share(field, component, site);
    if (share == 0) continue;
    total += weight;
    // The stored H is a mean over the whole dual volume, with zero in the part that does not count.
    // The stored E is a mean over the whole edge, with zero in the metal.
    live.push_back(
        {site, weight / (field == Field::magnetic ? share : map.cut_edge(component, site).outside)});
  }
  for (Stencil::Term& term : live) term.weight /= total;
  return live;
}

Stencil stencil_at(const Scene& scene, Field field, int component, const Vec3& point) {
  Stencil stencil;
  stencil.grid = scene.hierarchy().finest_holding({point, point});
  const Grid& grid = scene.hierarchy()[stencil.grid];
  Vec3 upper_weight{};
  for (const int a : axes) {
    std::tie(stencil.anchor[a], upper_weight[a]) =
        upper_sample(grid.axis[a], is_centered(field, component, a), point[a]);
  }
  stencil.lag = grid.lattice.lag_at(stencil.anchor);
  stencil.anchor = grid.lattice.wrapped(stencil.anchor);
  const MaterialMap map(scene, stencil.grid, IndexBox::at(stencil.anchor).grown(1, 0));
  stencil.terms = live_terms(map, field, component, linear_terms(stencil.anchor, upper_weight));
  return stencil;
}

}  // namespace yeenest
