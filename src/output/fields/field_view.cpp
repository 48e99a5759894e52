#include "src/output/fields/field_view.hpp"

#include "src/base/notation.hpp"
#include "src/base/vec3.hpp"
#include "src/grid/stencil.hpp"
#include "src/materials/material_map.hpp"

namespace yeenest {
namespace {

constexpr std::uint8_t hidden_cell = 32;  // VTK's flag for a cell that is not drawn

float share_in_metal(const MaterialMap& map, int along, const Index3& site) {
  return map.metal()(along, site) ? 1 : map.cut_edge(along, site).share_in_metal();
}

/// All its sides are mostly metal, or the rim of a sheet cuts off a small part of it. Beside an interface
/// some edges of a sheet are left free, so the side away from the interface decides.
bool is_mostly_metal(const MaterialMap& map, const Grid& grid, int normal, const Index3& face) {
  const std::array sides = sides_of(normal, face);  // in opposite pairs
  std::array<bool, 4> is_metal{};
  bool has_rim = false;
  for (std::size_t i = 0; i < sides.size(); ++i) {
    const float share = share_in_metal(map, sides[i].component, sides[i].site);
    const int towards = 3 - normal - sides[i].component;
    const bool is_by_interface = i % 2 == 1 ? grid.is_interface[towards][0] && face[towards] == 0
                                            : grid.is_interface[towards][1] &&
                                                  face[towards] + 2 == std::ssize(grid.axis[towards].lines());
    is_metal[i] = share > 0.5;
    if (is_metal[i] && is_by_interface) return true;
    has_rim = has_rim || (share < 1 && map.cut_edge(sides[i].component, sides[i].site).sheet > 0.5);
  }
  return std::ranges::min(is_metal) ||
         (has_rim && (is_metal[0] || is_metal[1]) && (is_metal[2] || is_metal[3]));
}

}  // namespace

std::vector<ViewPart> view_parts(const Hierarchy& hierarchy, const Box& box, const IndexBox& own_root_cells) {
  std::vector<ViewPart> parts;
  for (const int index : hierarchy.grids_near(box)) {
    const Grid& grid = hierarchy[index];
    ViewPart part{index, {}, {}, {}};
    for (const int a : axes) {
      const Axis& axis = grid.axis[a];
      const double low = box.min[a] + grid.tolerance;
      const double high = box.max[a] - grid.tolerance;
      const bool is_flat = low >= high;
      // A plane on a line is read in the cells above it, so a subgrid that ends there has no part in it.
      if (low > axis.lines().back() && (grid.is_interface[a][1] || !is_flat)) break;
      if (high < axis.lines().front() && !is_flat) break;
      part.cells = part.cells.with_range(a, axis.cell_at(low), axis.cell_at(is_flat ? low : high) + 1);
      part.lines[a].assign(axis.lines().begin() + part.cells.lo[a],
                           axis.lines().begin() + part.cells.hi[a] + 1);
      if (is_flat) part.lines[a].assign(2, box.min[a]);
    }
    if (part.cells.empty()) continue;
    Index3 reader = part.cells.lo;
    for (const int a : axes) {
      if (part.is_flat(a)) reader[a] = upper_sample(grid.axis[a], true, part.lines[a].front()).first;
    }
    part.seam_shift = grid.lattice.wrapped(reader) - reader;
    part.own =
        part.cells & grid.lattice.cells_in(own_root_cells).shifted(part.cells.lo - reader - part.seam_shift);
    parts.push_back(part);
  }
  return parts;
}

std::vector<CellMaterial> cell_materials(const Scene& scene, int grid, const IndexBox& cells) {
  const MaterialMap map(scene, grid, cells.nodes());
  std::vector<CellMaterial> materials;
  materials.reserve(cells.count());
  cells.for_each([&](const Index3& cell) {
    const Medium& medium = map.cells()[cell];
    CellMaterial& shown = materials.emplace_back();
    shown.permittivity = static_cast<float>(dot(medium.permittivity, all(1)) / 3);
    shown.conductivity = static_cast<float>(dot(medium.conductivity, all(1)) / 3);
    for (const Medium::Surplus& edge : medium.surplus) {
      shown.permittivity += edge.permittivity / 12;
      shown.conductivity += edge.conductivity / 12;
    }
    // A sheet shows in the cells above it.
    const auto is_metal_side = [&](const FaceSide& side) {
      return share_in_metal(map, side.component, side.site) > 0.5;
    };
    const auto is_metal_face = [&](int normal) {
      return std::ranges::all_of(sides_of(normal, cell), is_metal_side) && (cell[normal] > 0 || grid != 0);
    };
    shown.is_metal = Scene::is_conductor(medium) || std::ranges::any_of(axes, is_metal_face);
    shown.ghost_type = map.cells().id(cell) == no_medium ? hidden_cell : 0;
    for (const int a : axes) {
      if (is_mostly_metal(map, scene.hierarchy()[grid], a, cell) && (cell[a] > 0 || grid != 0))
        shown.metal_faces |= 1U << a;
      if (share_in_metal(map, a, cell) == 1) shown.metal_edges |= 1U << a;
    }
  });
  return materials;
}

void write_view_lines(Hdf5File& file, const std::string& group, const Hierarchy& hierarchy,
                      const ViewPart& part) {
  for (const int a : axes) file.put(group + "/" + axis_name(a), part.lines[a]);
  file.set_attribute(group, "region", hierarchy[part.grid].name);
}

void write_view_mesh(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part) {
  write_view_lines(file, group, scene.hierarchy(), part);
  for_each_material_array([&](const char* array, auto pick) {
    file.create(group + "/" + array, element_of<decltype(pick(CellMaterial{}))>(), part.shape());
  });
  for (const IndexBox& slab : part.own.slabs(2)) {
    const std::vector<CellMaterial> cells = cell_materials(scene, part.grid, slab);
    for_each_material_array([&](const char* array, auto pick) {
      file.write(group + "/" + array, shape_of(slab.lo - part.cells.lo), shape_of(slab),
                 picked(cells, pick).data());
    });
  }
}

void write_metal_edges(Hdf5File& file, const std::string& group, const Scene& scene, const ViewPart& part,
                       int normal) {
  const Grid& grid = scene.hierarchy()[part.grid];
  const int node = grid.axis[normal].nearest_node(part.lines[normal].front());
  for (const int c : across(normal)) {
    const std::string name = group + "/metal_" + axis_name(c);
    const IndexBox edges = part.cells.edges(c).layer(normal, node);
    const std::string share_name = group + "/metal_share_" + axis_name(c);
    file.create(name, Element::byte, shape_of(edges));
    file.create(share_name, Element::float32, shape_of(edges));
    if (part.own.empty()) continue;
    const IndexBox own = grid.lattice.owned_sites(part.own).layer(normal, node) & edges;
    for (const IndexBox& slab : own.slabs(c)) {
      const MetalEdges metal(scene, part.grid, slab, CellMedia(scene, part.grid, slab.grown(1, 0)), false);
      const CutMap cuts(scene, part.grid, slab);
      std::vector<std::uint8_t> flags;
      std::vector<float> shares;
      slab.for_each([&](const Index3& site) {
        const SiteCuts* cut = cuts.find(site);
        shares.push_back(metal(c, site) ? 1 : cut != nullptr ? cut->edge[c].share_in_metal() : 0);
        flags.push_back(shares.back() == 1 ? 1 : 0);
      });
      file.write(name, shape_of(slab.lo - edges.lo), shape_of(slab), flags.data());
      file.write(share_name, shape_of(slab.lo - edges.lo), shape_of(slab), shares.data());
    }
  }
}

}  // namespace yeenest
