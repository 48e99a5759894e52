#include "src/scheme/circuits/gap.hpp"

#include <fmt/format.h>

#include <set>

#include "src/grid/interface_geometry.hpp"
#include "src/materials/material_map.hpp"

namespace yeenest {
namespace {

bool conducts(const MaterialMap& map, int c, const Index3& site) {
  const EdgeMedium medium = map.edge(c, site);
  return medium.is_metal || medium.conductivity > conductor_threshold || map.cut_edge(c, site).is_conductor;
}

/// Each face moves to a line of the finest grid that holds all of it.
Box snapped(const Hierarchy& hierarchy, const Box& box) {
  Box result;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      const Box face = face_of(box, a, side);
      const Axis& axis = hierarchy[hierarchy.finest_holding(face)].axis[a];
      (side == 0 ? result.min : result.max)[a] = axis.line(axis.nearest_node(face.min[a]));
    }
  }
  return result;
}

/// Adds a grid's edges, with their cross-sections as shares.
void add_edges(const Scene& scene, int index, Gap& gap) {
  const Grid& grid = scene.hierarchy()[index];
  const int c = gap.direction;
  const IndexBox sites = grid.snapped(gap.box).edges(c);
  if (sites.empty()) return;
  const MaterialMap map(scene, index, sites);
  std::set<Index3> seen;
  sites.for_each([&](const Index3& site) {
    if (gap.shorted_at) return;
    const Vec3 position = grid.position(Field::electric, c, site);
    double section = map.live_share(Field::electric, c, site);
    if (section == 0 || !contains(grown(gap.box, grid.tolerance), position) ||
        !seen.insert(grid.lattice.wrapped(site)).second)
      return;
    const EdgeMedium medium = map.edge(c, site);
    if (conducts(map, c, site)) gap.shorted_at = position;
    for (const int a : across(c)) section *= extent(gap.box, a) > 0 ? grid.axis[a].dual(site[a]) : 1;
    const double volume = grid.edge_volume(c, site);
    gap.edges.push_back({index, grid.lattice.wrapped(site), grid.axis[c].size(site[c]), section, 0,
                         medium.permittivity * volume, medium.conductivity * volume});
  });
}

void share_out(const Hierarchy& hierarchy, Gap& gap) {
  const int c = gap.direction;
  // 1 within an edge, and 1/2 on its ends.
  const auto presence = [&](int grid, int cell, double position) {
    const Axis& axis = hierarchy[grid].axis[c];
    const double inside = axis.size(cell) / 2 - std::abs(position - axis.center(cell));
    return std::abs(inside) < hierarchy[grid].tolerance ? 0.5 : inside > 0 ? 1 : 0;
  };
  std::map<std::pair<int, int>, double> layers;
  for (const Gap::Edge& edge : gap.edges) layers[{edge.grid, edge.site[c]}] += edge.share;
  double height = 0;
  for (Gap::Edge& edge : gap.edges) {
    double section = 0;
    for (const auto& [layer, sum] : layers)
      section += sum * presence(layer.first, layer.second, hierarchy[edge.grid].axis[c].center(edge.site[c]));
    edge.share /= section;
    edge.middle = presence(edge.grid, edge.site[c], center_of(gap.box)[c]);
    height += edge.share * edge.length;
  }
  for (Gap::Edge& edge : gap.edges) edge.share *= gap.height() / height;
}

}  // namespace

Gap::Edge as_loaded(Gap::Edge edge, int direction, const Scene& scene, const Substeps& substeps) {
  if (!substeps.has_links()) return edge;
  const Hierarchy& hierarchy = scene.hierarchy();
  const Vec3 position = hierarchy[edge.grid].position(Field::electric, direction, edge.site);
  const int finest = hierarchy.finest_holding({position, position});
  if (hierarchy[finest].parent != edge.grid || !substeps.is_linked(finest)) return edge;
  const Index3 site = InterfaceGeometry(hierarchy, finest).strand_on(edge.site);
  if (MaterialMap(scene, finest, IndexBox::at(site)).live_share(Field::electric, direction, site) > 0) {
    edge.grid = finest;
    edge.site = site;
  }
  return edge;
}

bool meets_interface(const Hierarchy& hierarchy, const Gap& gap) {
  return std::ranges::any_of(gap.edges, [&](const Gap::Edge& edge) {
    const Grid& grid = hierarchy[edge.grid];
    const Vec3 position = grid.position(Field::electric, gap.direction, edge.site);
    for (const int a : across(gap.direction)) {
      for (const int side : {0, 1}) {
        if (grid.is_interface[a][side] && edge.site[a] == grid.cells().end(a, side)) return true;
      }
    }
    return edge.grid != gap.edges.front().grid || hierarchy.is_in_child(edge.grid, {position, position});
  });
}

bool touches_metal(const Scene& scene, const Gap& gap, int side) {
  const Box end = gap.end(side);
  bool found = false;
  for (const int index : scene.hierarchy().grids_near(end)) {
    const IndexBox nodes = scene.hierarchy()[index].snapped(end).nodes();
    const MaterialMap map(scene, index, nodes.grown(1, 0));
    for (const int c : axes) {
      nodes.with_range(c, nodes.lo[c] - 1, nodes.hi[c]).for_each([&](const Index3& site) {
        found = found || conducts(map, c, site) || map.cut_edge(c, site).conductivity > 0;
      });
    }
  }
  return found;
}

Gap find_gap(const Scene& scene, int direction, const Box& box) {
  const Hierarchy& hierarchy = scene.hierarchy();
  Gap gap{direction, snapped(hierarchy, box)};
  gap.is_in_absorber = !contains(grown(hierarchy.interior_bounds(), hierarchy.root().tolerance), gap.box);
  if (gap.is_in_absorber) return gap;
  for (const int grid : hierarchy.grids_near(gap.box)) add_edges(scene, grid, gap);
  if (gap.shorted_at) gap.edges.clear();
  share_out(hierarchy, gap);
  return gap;
}

}  // namespace yeenest
