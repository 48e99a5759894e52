#include "src/materials/material_map.hpp"

namespace yeenest {

MaterialMap::MaterialMap(const Scene& scene, int grid, const IndexBox& sites)
    : grid_(&scene.hierarchy()[grid]),
      cells_(scene, grid, sites.grown(1, 0)),
      metal_(scene, grid, sites, cells_),
      cuts_(scene, grid, sites) {}

EdgeCut MaterialMap::cut_edge(int c, const Index3& site) const {
  const SiteCuts* cuts = cuts_.find(site);
  return cuts != nullptr ? cuts->edge[c] : EdgeCut{};
}

double MaterialMap::cut_area(int c, const Index3& site) const {
  const SiteCuts* cuts = cuts_.find(site);
  return cuts != nullptr ? cuts->area[c] : 1;
}

double MaterialMap::node_mean(int axis, int node, double below, double above) const {
  if (below == above) return below;
  const double lower = grid_->axis[axis].size(node - 1);
  const double upper = grid_->axis[axis].size(node);
  if (lower == 0 || upper == 0) return lower == 0 ? above : below;
  return (lower * below + upper * above) / (lower + upper);
}

EdgeMedium MaterialMap::edge(int c, const Index3& site) const {
  EdgeMedium medium{eps0 * edge_mean(c, site,
                                     [&](const Index3& cell) {
                                       return cells_[cell].permittivity[c] +
                                              cells_[cell].surplus_at(c, site - cell).permittivity;
                                     }),
                    edge_mean(c, site,
                              [&](const Index3& cell) {
                                return cells_[cell].conductivity[c] +
                                       cells_[cell].surplus_at(c, site - cell).conductivity;
                              }),
                    metal_(c, site)};
  const EdgeCut cut = cut_edge(c, site);
  if (cut.is_pec()) return medium;
  const double live = cut.conductivity > 0 ? live_share(Field::electric, c, site) : 0;
  medium.permittivity = medium.permittivity / cut.length + live * cut.permittivity;
  medium.film_conductivity = live * cut.conductivity;
  medium.conductivity = medium.conductivity / cut.length + medium.film_conductivity;
  return medium;
}

double MaterialMap::reluctivity(int c, const Index3& site) const {
  return reluctivity(c, site, [&](const Index3& cell) { return cells_[cell].inverse_permeability[c]; });
}

double MaterialMap::live_share(Field field, int c, const Index3& site) const {
  const auto live = [&](const Index3& cell) { return cells_.is_live(cell) ? 1.0 : 0.0; };
  return field == Field::electric ? edge_mean(c, site, live)
                                  : node_mean(c, site[c], live(moved(site, c, -1)), live(site));
}

}  // namespace yeenest
