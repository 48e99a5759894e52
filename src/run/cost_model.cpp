#include "src/run/cost_model.hpp"

#include <fmt/format.h>

#include <set>

#include "decomposition/halo_plan.hpp"
#include "src/case/limits.hpp"
#include "src/mesh/interface_geometry.hpp"
#include "src/scheme/domain.hpp"

namespace yeenest {
namespace {

// In updates of a plain cell, as scripts/benchmark measures them.
constexpr double absorber_cost = 1.0;        // added for each axis along which a cell absorbs
constexpr double interface_face_cost = 2.5;  // for each fine cell face on an interface

constexpr double dispersive_cost = 25;  // for each cell in the bounding box of a body with poles

constexpr std::int64_t interface_bytes_per_strand = 200;
constexpr std::int64_t dispersive_bytes_per_cell = 500;

bool has_poles(const Scene& scene, const Body& body) {
  return !scene.media()[body.medium].dispersive.empty();
}

/// Poles, and the spectra of fields and of the far field's surface.
std::int64_t extra_bytes(const Case& model, const Scene& scene, const Block& block) {
  const Grid& grid = scene.hierarchy()[block.grid];
  constexpr std::int64_t complex_bytes = 16;
  std::int64_t dispersive = 0;
  for (const int index : scene.bodies_near(grid, block.cells)) {
    if (has_poles(scene, scene.bodies()[index]))
      dispersive += (grid.cells_entered(scene.bodies()[index].bounds) & block.cells).count();
  }
  std::int64_t bytes = dispersive_bytes_per_cell * std::min(dispersive, block.cells.count());
  for (const FieldRecording& recording : model.fields) {
    IndexBox cells = grid.cells_near(recording.box);
    for (const int a : axes)
      cells.hi[a] = std::min(cells.hi[a], cells.lo[a] + std::max(1, grid.snapped(recording.box).size(a)));
    bytes += (cells & block.cells).count() * std::ssize(recording.components) *
             std::ssize(recording.frequencies) * complex_bytes;
  }
  if (!model.far_field || block.grid != 0) return bytes;
  const IndexBox box =
      model.far_field->box ? grid.snapped(*model.far_field->box) : scene.hierarchy().interior(0);
  const std::int64_t shell = (box & block.cells).count() - (box.grown(-1, -1) & block.cells).count();
  return bytes + 2 * shell * (200 + 2 * complex_bytes * std::ssize(model.far_field->frequencies));
}

Workload load_of(const Lattice& lattice, const IndexBox& cells, double per_cell) {
  Workload load{.per_cell = per_cell};
  for (const int a : axes) {
    load.lo[a] = static_cast<double>(lattice.origin[a] + cells.lo[a]) / lattice.refinement[a];
    load.hi[a] = static_cast<double>(lattice.origin[a] + cells.hi[a]) / lattice.refinement[a];
    load.per_cell *= lattice.refinement[a];
  }
  return load;
}

/// The absorbing layers at both ends of an axis; either may be empty.
std::array<IndexBox, 2> absorber_slabs(const Hierarchy& hierarchy, int axis) {
  const IndexBox& cells = hierarchy.root().cells();
  const IndexBox interior = hierarchy.interior(0);
  return {cells.with_range(axis, 0, interior.lo[axis]),
          cells.with_range(axis, interior.hi[axis], cells.hi[axis])};
}

std::vector<Workload> loads_of(const Hierarchy& hierarchy) {
  std::vector<Workload> loads;
  for (const Grid& grid : hierarchy.grids()) {
    Workload load = load_of(grid.lattice, grid.cells(), 1);
    if (grid.parent >= 0) {
      load.per_cell -= load_of(hierarchy[grid.parent].lattice, grid.in_parent, 1).per_cell;
      for (const int a : axes) {
        for (const int side : {0, 1}) {
          if (!grid.is_interface[a][side]) continue;
          loads.push_back(load_of(grid.lattice, grid.cells().layer(a, side * (grid.cells().hi[a] - 1)),
                                  interface_face_cost));
        }
      }
    }
    loads.push_back(load);
  }
  for (const int a : axes) {
    for (const IndexBox& slab : absorber_slabs(hierarchy, a)) {
      if (!slab.empty()) loads.push_back(Workload::over(slab, absorber_cost));
    }
  }
  return loads;
}

std::int64_t absorber_values(const Hierarchy& hierarchy, const Block& block, Precision precision) {
  std::int64_t values = 0;
  for (const int a : axes) {
    for (const IndexBox& slab : absorber_slabs(hierarchy, a)) {
      const int chunk = a == block.row_axis ? chunk_values(precision) : 1;
      const int layers = ((slab & block.cells).size(a) + chunk - 1) / chunk * chunk;
      values += std::int64_t{4} * layers * (block.stored.count() / block.stored.size(a));
    }
  }
  return values;
}

std::int64_t interface_strands(const Hierarchy& hierarchy, const Block& block) {
  std::int64_t strands = 0;
  const InterfaceGeometry geometry(hierarchy, block.grid);
  for (const int c : axes) {
    for (const IndexBox& edges : geometry.fine_edges(c))
      strands += (edges & block.owned).count() / geometry.fine().ratio[c];
  }
  return strands;
}

}  // namespace

Partition partition_for(const Case& model, const Scene& scene, int ranks) {
  const Hierarchy& hierarchy = scene.hierarchy();
  const IndexBox& cells = hierarchy.root().cells();
  if (ranks < 1 || ranks > limits::ranks)
    throw InputError(fmt::format("the number of ranks must be from 1 to {}", limits::ranks));
  if (ranks > cells.count()) {
    refuse(model, "grid",
           fmt::format("its {0} cells cannot be cut into {1} ranks; use at most {0}", cells.count(), ranks));
  }
  std::vector<Workload> loads = loads_of(hierarchy);
  for (const Body& body : scene.bodies()) {
    if (!has_poles(scene, body)) continue;
    for (const int index : hierarchy.grids_near(body.bounds)) {
      const IndexBox filled = hierarchy[index].cells_entered(body.bounds);
      if (!filled.empty()) loads.push_back(load_of(hierarchy[index].lattice, filled, dispersive_cost));
    }
  }
  return {cells, loads, ranks};
}

RankReport describe_rank(const Case& model, const Scene& scene, const Partition& partition, int rank) {
  const Hierarchy& hierarchy = scene.hierarchy();
  const Precision precision = model.run.precision;
  const IndexBox& box = partition.box(rank);
  RankReport report{box.lo, box.hi, partition.cost(rank)};
  std::set<int> neighbours;
  for (const Block& block : blocks_in(hierarchy, box, precision)) {
    auto values = static_cast<std::int64_t>(block.size()) * (model.energy.audit ? 2 : 1);
    if (block.grid == 0) values += absorber_values(hierarchy, block, precision);
    if (block.grid != 0) report.bytes += interface_bytes_per_strand * interface_strands(hierarchy, block);
    report.bytes += values * value_bytes(precision) + extra_bytes(model, scene, block);
    for (const HaloTransfer& transfer : halo_receives(hierarchy[block.grid].lattice, partition, rank)) {
      if (transfer.from == rank) continue;
      neighbours.insert(transfer.from);
      for (const int c : axes)
        report.halo_bytes +=
            (transfer.ghosts & block.held(Field::electric, c)).count() * value_bytes(precision);
    }
  }
  report.bytes += 2 * report.halo_bytes;
  report.neighbours = static_cast<int>(neighbours.size());
  return report;
}

}  // namespace yeenest
