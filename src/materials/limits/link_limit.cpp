#include "src/materials/limits/link_limit.hpp"

#include <set>

#include "src/base/constants.hpp"
#include "src/materials/lightening.hpp"

namespace yeenest {
namespace {

/// The first cell of each stretch along an axis in which neither the size nor the lightening changes.
std::set<int> distinct_cells(const Grid& grid, const Lightening& lightening, const IndexBox& cells, int a) {
  std::set<int> found{cells.lo[a]};
  for (const int site : lightening.changes_along(a)) {
    if (site > cells.lo[a] && site < cells.hi[a]) found.insert(site);
    if (site - 1 > cells.lo[a] && site - 1 < cells.hi[a]) found.insert(site - 1);
  }
  for (int cell = cells.lo[a] + 1; cell < cells.hi[a]; ++cell) {
    if (grid.axis[a].size(cell) != grid.axis[a].size(cell - 1)) found.insert(cell);
  }
  return found;
}

LoneCell vacuum_cell(const Grid& grid, const Lightening& lightening, const Index3& index) {
  LoneCell cell{.payback = lightening.payback(index)};
  for (const int a : axes) cell.size[a] = grid.axis[a].size(index[a]);
  for (const int c : axes) {
    IndexBox::at({}).edges(c).for_each([&](const Index3& corner) {
      cell.mass[Medium::edge_of_cell(c, corner)] =
          eps0 * cell.volume() / 4 * lightening.mass_share(c, index + corner);
    });
  }
  return cell;
}

}  // namespace

IndexBox LinkLimits::cells_around(const Hierarchy& hierarchy, int subgrid) {
  return hierarchy[subgrid].in_parent.grown(1, 1) & hierarchy[hierarchy[subgrid].parent].cells();
}

double LinkLimits::least_share(int subgrid) {
  const Hierarchy& hierarchy = scene_.hierarchy();
  const Grid& child = hierarchy[subgrid];
  const Grid& parent = hierarchy[child.parent];
  double least = 1;
  for (const int normal : axes) {
    for (const int side : {0, 1}) {
      if (!child.is_interface[normal][side]) continue;
      const IndexBox layer =
          cells_around(hierarchy, subgrid).layer(normal, child.in_parent.end(normal, side) + side - 1);
      const Lightening lightening(hierarchy, substeps_, child.parent, layer.nodes());
      const auto [a, b] = across(normal);
      const std::set<int> along_b = distinct_cells(parent, lightening, layer, b);
      Index3 cell = layer.lo;
      for (const int i : distinct_cells(parent, lightening, layer, a)) {
        for (const int j : along_b) {
          cell[a] = i;
          cell[b] = j;
          least = std::min(least, share_of(vacuum_cell(parent, lightening, cell)));
        }
      }
    }
  }
  return least;
}

double LinkLimits::share_of(const LoneCell& vacuum_cell) {
  const auto [known, is_new] = known_shares_.try_emplace(vacuum_cell);
  if (is_new) {
    double sum = 0;
    for (const double size : vacuum_cell.size) sum += 1 / (size * size);
    known->second = vacuum_cell.limit(scene_.media()[vacuum_medium]) * c0 * std::sqrt(sum);
  }
  return known->second;
}

}  // namespace yeenest
