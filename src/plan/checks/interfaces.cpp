#include <fmt/format.h>

#include "src/grid/interface_geometry.hpp"
#include "src/materials/material_map.hpp"
#include "src/plan/checks/checks.hpp"

namespace yeenest {
namespace {

bool is_near(const Scene& scene, const Grid& grid, const IndexBox& cells, MediumId medium) {
  return std::ranges::any_of(scene.bodies_near(grid, cells & grid.cells()), [&](int body) {
    return medium == pec_medium ? scene.bodies()[body].is_metal : scene.bodies()[body].medium == medium;
  });
}

std::optional<Vec3> find_pmc(const Scene& scene, int grid_index, const std::vector<IndexBox>& edge_layers) {
  const Grid& grid = scene.hierarchy()[grid_index];
  std::optional<Vec3> found;
  for (const IndexBox& edges : edge_layers) {
    const IndexBox beside = edges.grown(1, 0) & grid.cells();
    if (beside.empty() || !is_near(scene, grid, beside, pmc_medium)) continue;
    for (const IndexBox& slab : beside.slabs()) {
      const CellMedia media(scene, grid_index, slab);
      slab.for_each([&](const Index3& cell) {
        if (!found && media.id(cell) == pmc_medium) found = grid.bounds_of(IndexBox::at(cell)).min;
      });
    }
  }
  return found;
}

/// A metal edge in `edges` that follows a coarse edge along which the metal is not whole.
std::optional<Vec3> find_widened(const Scene& scene, int subgrid, int c, const IndexBox& edges) {
  const Grid& fine = scene.hierarchy()[subgrid];
  if (!is_near(scene, fine, edges.grown(1, 0), pec_medium)) return std::nullopt;
  const InterfaceGeometry geometry(scene.hierarchy(), subgrid);
  IndexBox reach = edges;
  for (const int a : axes) {
    const int r = fine.ratio[a];
    reach = reach.with_range(a, edges.lo[a] / r * r, (edges.hi[a] + r - 2) / r * r + (a == c ? r : 1));
  }
  const MaterialMap map(scene, subgrid, reach & fine.cells().edges(c));
  const CutMap coarse(scene, fine.parent,
                      IndexBox{geometry.coarse_below(reach.lo).first,
                               geometry.coarse_below(reach.lo).first + reach.hi - reach.lo} &
                          fine.in_parent.nodes());
  const auto is_whole = [&](const Index3& first) {
    const SiteCuts* leader = coarse.find(geometry.coarse_below(first).first);
    if (leader != nullptr && leader->edge[c].is_mostly_metal()) return true;
    bool whole = true;
    for (int i = 0; i < fine.ratio[c]; ++i) whole = whole && map.metal()(c, moved(first, c, i));
    return whole;
  };
  std::optional<Vec3> found;
  edges.for_each([&](const Index3& site) {
    if (found || !map.metal()(c, site)) return;
    const Index3 offset = geometry.coarse_below(site).second;
    for (const int a : across(c)) {
      if (!is_whole(site - offset) || (offset[a] > 0 && !is_whole(moved(site - offset, a, fine.ratio[a])))) {
        found = fine.position(Field::electric, c, site);
      }
    }
  });
  return found;
}

void refuse_pmc(const Inspection& inspection, int subgrid) {
  const Scene& scene = inspection.scene;
  const Grid& fine = scene.hierarchy()[subgrid];
  const InterfaceGeometry geometry(scene.hierarchy(), subgrid);
  for (const int c : axes) {
    for (const auto& [grid, layers] :
         {std::pair{subgrid, geometry.fine_edges(c)}, {fine.parent, geometry.coarse_edges(c)}}) {
      // The layer of cells below the edges, along them, does not touch them.
      std::vector<IndexBox> trimmed = layers;
      for (IndexBox& layer : trimmed) ++layer.lo[c];
      if (const auto place = find_pmc(scene, grid, trimmed)) {
        inspection.refuse(Code{"pmc_on_averaged_interface"}, fine.key + ".interface",
                          fmt::format(R"(a pmc cell at {} lies on this "averaged" interface; use )"
                                      R"("conforming", or move it)",
                                      show_point(inspection.model, *place)));
      }
    }
  }
}

void warn_if_widened(const Inspection& inspection, int subgrid) {
  const InterfaceGeometry geometry(inspection.hierarchy(), subgrid);
  for (const int c : axes) {
    for (const IndexBox& edges : geometry.fine_edges(c)) {
      for (const IndexBox& slab : edges.slabs()) {
        if (const auto place = find_widened(inspection.scene, subgrid, c, slab)) {
          return inspection.warn(
              Code{"metal_widened"}, geometry.fine().key,
              fmt::format("metal at {} misses the parent's lines, so the interface widens it to "
                          "them; {}",
                          show_point(inspection.model, *place),
                          inspection.scene.is_conformal() ? "enclose it, or let wires, feeds and thin metal "
                                                            "meet the interface only on those lines"
                                                          : "enclose it, or use `format = 2`"));
        }
      }
    }
  }
}

}  // namespace

void check_interfaces(const Inspection& inspection, const PlacedPorts& ports) {
  const std::vector<Subgrid>& subgrids = inspection.model.subgrids;
  inspection.share_out(subgrids.size(), [&](const Inspection& own, int index) {
    subgrids[index].rule == InterfaceRule::averaged ? refuse_pmc(own, index + 1)
                                                    : warn_if_widened(own, index + 1);
  });
  const auto averaged = std::ranges::find(subgrids, InterfaceRule::averaged, &Subgrid::rule);
  if (averaged != subgrids.end() && std::ranges::any_of(ports, &PlacedPort::has_branches)) {
    inspection.warn(Code{"false_resonances"}, averaged->key + ".interface",
                    R"(a port or strip near an "averaged" interface drives its false )"
                    R"(resonances, which spoil S-parameters; "conforming" has none)");
  }
}

}  // namespace yeenest
