#include "src/mesh/interface_checks.hpp"

#include <fmt/format.h>

#include "src/mesh/interface_geometry.hpp"
#include "src/mesh/material_map.hpp"

namespace yeenest {
namespace {

bool is_near(const Scene& scene, const Grid& grid, const IndexBox& cells, MediumId medium) {
  return std::ranges::any_of(scene.bodies_near(grid, cells & grid.cells()),
                             [&](int body) { return scene.bodies()[body].medium == medium; });
}

std::optional<Vec3> find_pmc(const Scene& scene, int grid_index, const std::vector<IndexBox>& edge_layers) {
  const Grid& grid = scene.hierarchy()[grid_index];
  std::optional<Vec3> found;
  for (const IndexBox& edges : edge_layers) {
    const IndexBox beside = edges.grown(1, 0) & grid.cells();
    if (beside.empty() || !is_near(scene, grid, beside, pmc_medium)) continue;
    for (const IndexBox& slab : slabs_of(beside, beside.longest_axis())) {
      const CellMedia media(scene, grid_index, slab);
      slab.for_each([&](const Index3& cell) {
        if (!found && media.id(cell) == pmc_medium) found = grid.bounds_of(IndexBox::at(cell)).min;
      });
    }
  }
  return found;
}

/// A fine metal edge in `edges` that follows a coarse edge which is not metal by itself.
std::optional<Vec3> find_widened(const Scene& scene, int subgrid, int c, const IndexBox& edges) {
  const Grid& fine = scene.hierarchy()[subgrid];
  if (!is_near(scene, fine, edges.grown(1, 0), pec_medium)) return std::nullopt;
  const InterfaceGeometry geometry(scene.hierarchy(), subgrid);
  const MaterialMap fine_map(scene, subgrid, edges);
  const MaterialMap coarse_map(
      scene, fine.parent,
      fine.in_parent.nodes() &
          IndexBox{geometry.coarse_below(edges.lo).first,
                   geometry.coarse_below(edges.hi - Index3{1, 1, 1}).first + Index3{2, 2, 2}});
  std::optional<Vec3> found;
  edges.for_each([&](const Index3& site) {
    if (found || !fine_map.metal()(c, site)) return;
    const auto [coarse, offset] = geometry.coarse_below(site);
    for (const int a : across(c)) {
      if (!coarse_map.metal()(c, coarse) || (offset[a] > 0 && !coarse_map.metal()(c, moved(coarse, a, 1)))) {
        found = fine.position(Field::electric, c, site);
      }
    }
  });
  return found;
}

void refuse_pmc(const Case& model, const Scene& scene, int subgrid) {
  const Grid& fine = scene.hierarchy()[subgrid];
  const InterfaceGeometry geometry(scene.hierarchy(), subgrid);
  for (const int c : axes) {
    for (const auto& [grid, layers] :
         {std::pair{subgrid, geometry.fine_edges(c)}, {fine.parent, geometry.coarse_edges(c)}}) {
      // The layer of cells below the edges, along them, does not touch them.
      std::vector<IndexBox> trimmed = layers;
      for (IndexBox& layer : trimmed) ++layer.lo[c];
      if (const auto place = find_pmc(scene, grid, trimmed)) {
        refuse(model, fine.key + ".interface",
               fmt::format(R"(a pmc cell at {} lies on this "averaged" interface; use )"
                           R"("conforming", or move it)",
                           show_point(model, *place)));
      }
    }
  }
}

}  // namespace

void check_interface(const Case& model, const Scene& scene, int subgrid, Warnings& warnings) {
  const Grid& fine = scene.hierarchy()[subgrid];
  if (fine.rule == InterfaceRule::averaged) return refuse_pmc(model, scene, subgrid);
  const InterfaceGeometry geometry(scene.hierarchy(), subgrid);
  for (const int c : axes) {
    for (const IndexBox& edges : geometry.fine_edges(c)) {
      for (const IndexBox& slab : slabs_of(edges, edges.longest_axis())) {
        if (const auto place = find_widened(scene, subgrid, c, slab)) {
          warnings.push_back(
              located(model, fine.key,
                      fmt::format("metal at {} misses the parent's lines, so the interface "
                                  "widens it to them; put its rims on those lines, or enclose it",
                                  show_point(model, *place))));
          return;
        }
      }
    }
  }
}

}  // namespace yeenest
