#include "src/materials/lightening.hpp"

#include "src/base/constants.hpp"
#include "src/grid/rate_filter.hpp"

namespace yeenest {

Lightening::Lightening(const Hierarchy& hierarchy, const Substeps& substeps, int grid, const IndexBox& sites)
    : grid_(&hierarchy[grid]) {
  if (!substeps.has_links() || sites.empty()) return;
  for (const Index3& shift : grid_->lattice.periodic_shifts()) {
    const IndexBox cells = sites.grown(1, 0).shifted(-shift) & grid_->cells();
    if (cells.empty()) continue;
    for (const int child : hierarchy.children_near(grid, cells)) {
      if (!substeps.is_linked(child)) continue;
      links_.push_back({hierarchy[child].in_parent.shifted(shift), hierarchy[child].is_interface,
                        substeps.per_parent_step(child)});
    }
  }
}

double Lightening::mass_share(int substeps) { return 1 / (1 + 2 * RateFilter::delay(substeps)); }

std::vector<int> Lightening::changes_along(int axis) const {
  std::vector<int> sites;
  for (const NearLink& link : links_) {
    for (const int node : {link.covered.lo[axis], link.covered.hi[axis]})
      sites.insert(sites.end(), {node - 1, node, node + 1, node + 2});
  }
  return sites;
}

double Lightening::mass_share(int c, const Index3& edge) const {
  for (const NearLink& link : links_) {
    if (!link.covered.edges(c).contains(edge)) continue;
    for (const int normal : across(c)) {
      for (const int side : {0, 1}) {
        if (link.is_interface[normal][side] && edge[normal] == link.covered.end(normal, side))
          return mass_share(link.substeps);
      }
    }
  }
  return 1;
}

Vec3 Lightening::payback(const Index3& cell) const {
  Vec3 sums{};
  for (const NearLink& link : links_) {
    if (!link.covered.grown(1, 1).contains(cell)) continue;
    for (const int normal : axes) {
      for (const int side : {0, 1}) {
        if (!link.is_interface[normal][side] ||
            !link.covered.layer(normal, link.covered.end(normal, side) + side - 1).contains(cell))
          continue;
        const double delay = RateFilter::delay(link.substeps);
        sums[normal] += delay * (1 + 2 * delay) / std::pow(grid_->axis[normal].size(cell[normal]), 2);
      }
    }
  }
  return sums;
}

double Lightening::inverse_permeability(const Medium& medium, const Vec3& payback, int c, double time_step) {
  const double inverse = medium.inverse_permeability[c];
  if (inverse == 0) return 0;
  double share = 1;
  for (const int normal : across(c))
    share -=
        inverse * payback[normal] * std::pow(c0 * time_step, 2) / medium.permittivity[third_axis(c, normal)];
  return inverse / std::max(share, least_permeability_share);
}

double Lightening::reluctivity(const MaterialMap& map, int c, const Index3& site, double time_step) const {
  if (is_empty()) return map.reluctivity(c, site);
  return map.reluctivity(c, site, [&](const Index3& cell) {
    return inverse_permeability(map.cells()[cell], payback(cell), c, time_step);
  });
}

}  // namespace yeenest
