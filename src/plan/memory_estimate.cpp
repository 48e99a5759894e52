#include "src/plan/memory_estimate.hpp"

#include <set>

#include "decomposition/halo_plan.hpp"
#include "src/grid/interface_geometry.hpp"
#include "src/materials/conformal/surface_impedance.hpp"
#include "src/materials/scene/poles.hpp"
#include "src/plan/surface_census.hpp"
#include "src/plan/sweep_cost.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {
namespace {

// Sums are in double, for a case within the limits can need more bytes than an integer counts.
constexpr double interface_bytes_per_strand = 200;
constexpr double link_bytes_per_coarse_face = 400;
constexpr double dispersive_bytes_per_cell = 40;  // of the set-up, without the states
constexpr double bytes_per_lossy_face = 120;      // without the currents of its ladder
constexpr double complex_bytes = 16;

double count(const IndexBox& box) { return static_cast<double>(box.count()); }
double count(const auto& items) { return static_cast<double>(items.size()); }

double rows_of(const Block& block) { return count(block.stored.layer(block.row_axis, 0)); }

double pole_bytes(const Scene& scene, const Block& block) {
  const Grid& grid = scene.hierarchy()[block.grid];
  double cells = 0;
  double bytes = 0;
  for (const int index : scene.bodies_near(grid, block.cells)) {
    const Body& body = scene.bodies()[index];
    if (!scene.is_dispersive(body)) continue;
    const double own = count(grid.cells_entered(body.bounds) & block.cells);
    cells += own;
    bytes +=
        own * (dispersive_bytes_per_cell + 3.0 * sizeof(double) * pole_states(scene.material(body.medium)));
  }
  return bytes * count(block.cells) / std::max(cells, count(block.cells));
}

/// The spectra of fields, and two copies of the largest sample of one component.
double field_record_bytes(const Case& model, const Grid& grid, const Block& block) {
  double bytes = 0;
  double largest = 0;
  for (const FieldRecording& recording : model.fields) {
    IndexBox cells = grid.cells_near(recording.box);
    for (const int a : axes)
      cells.hi[a] = std::min(cells.hi[a], cells.lo[a] + std::max(1, grid.snapped(recording.box).size(a)));
    const double own = count(cells & block.cells);
    bytes += own * count(recording.components) * count(recording.frequencies) * complex_bytes;
    largest = std::max(largest, own);
  }
  return bytes + 2 * sizeof(double) * largest;
}

/// The spectra on the far field's surface.
double far_field_bytes(const Case& model, const Hierarchy& hierarchy, const Block& block) {
  if (!model.far_field || block.grid != 0) return 0;
  const IndexBox box =
      model.far_field->box ? hierarchy.root().snapped(*model.far_field->box) : hierarchy.interior(0);
  const double shell = count(box & block.cells) - count(box.grown(-1, -1) & block.cells);
  return 2 * shell * (200 + 2 * complex_bytes * count(model.far_field->frequencies));
}

/// Rows share their lines of coefficients, but not those through a random material.
double random_lines(const Scene& scene, const Block& block) {
  const Grid& grid = scene.hierarchy()[block.grid];
  double lines = 0;
  for (const int index : scene.bodies_near(grid, block.cells)) {
    const Material& material = scene.material(scene.bodies()[index].medium);
    const IndexBox filled = grid.cells_entered(scene.bodies()[index].bounds) & block.cells;
    if (!material.random || filled.empty()) continue;
    const bool is_lossy = material.random->conductivity || std::ranges::max(material.conductivity) > 0;
    lines += (is_lossy ? 6 : 3) * count(filled.layer(block.row_axis, 0));
  }
  return std::min(lines, 6 * rows_of(block));
}

/// Lines of coefficients, which the set-up holds twice, and the faces beside lossy metal.
double material_bytes(const Scene& scene, const Block& block, Precision precision, int ranks) {
  // All ranks' rows together take well under a second.
  const SurfaceCensus census =
      take_census(scene, block.grid, block.cells, block.row_axis, std::max(5e4 / ranks, 64.0));
  const double lines = census.coefficient_lines + random_lines(scene, block);
  const auto ladder_bytes = static_cast<double>(sizeof(double) * ladder_poles(scene.band()).size());
  return 2 * lines * block.pitch * value_bytes(precision) +
         census.lossy_faces * (bytes_per_lossy_face + ladder_bytes);
}

std::int64_t absorber_values(const Hierarchy& hierarchy, const Block& block, Precision precision) {
  std::int64_t values = 0;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      const IndexBox slab = hierarchy.absorber(a, side);
      const int chunk = a == block.row_axis ? chunk_values(precision) : 1;
      const int layers = ((slab & block.cells).size(a) + chunk - 1) / chunk * chunk;
      values += std::int64_t{4} * layers * (block.stored.count() / block.stored.size(a));
    }
  }
  return values;
}

struct HaloTraffic {
  double held_bytes = 0;
  double bytes_per_step = 0;
};

/// E beside the block's rows comes at every step. Deep ghosts get E and H once in as many steps as they are
/// deep.
HaloTraffic traffic_of(const HaloTransfer& transfer, const Block& block, const Layout& layout) {
  constexpr double bytes_per_row_end = 24;
  const IndexBox deep = transfer.ghosts & block.updated;
  double values = 0;
  for (const int c : axes) {
    const IndexBox held = block.held(Field::electric, c);
    values += count(transfer.ghosts & held) - count(deep & held);
  }
  const double each_step = values * value_bytes(layout.precision);
  if (deep.empty()) return {each_step, each_step};
  const double each_batch = 6 * count(deep) * value_bytes(layout.precision);
  return {each_step + each_batch + bytes_per_row_end * count(deep.layer(block.row_axis, 0)),
          each_step + each_batch / layout.deep_ghosts.value().depth};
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

double link_bytes(const Grid& subgrid, const Block& block) {
  std::int64_t faces = 0;
  for (const int normal : axes) {
    const auto [a, b] = across(normal);
    for (const int side : {0, 1}) {
      if (subgrid.is_interface[normal][side] &&
          block.cells.end(normal, side) == subgrid.cells().end(normal, side))
        faces += block.cells.layer(normal, 0).count() / subgrid.ratio[a] / subgrid.ratio[b];
    }
  }
  return link_bytes_per_coarse_face * faces;
}

}  // namespace

RankReport describe_rank(const Case& model, const Scene& scene, const Layout& layout,
                         const Substeps& substeps, const Partition& partition, int rank) {
  const Hierarchy& hierarchy = scene.hierarchy();
  const Precision precision = layout.precision;
  const IndexBox& box = partition.box(rank);
  RankReport report{box.lo, box.hi, partition.cost(rank)};
  std::set<int> neighbours;
  double bytes = 0;
  double record_bytes = 0;
  double halo_bytes = 0;
  const std::vector<Block> blocks = blocks_in(hierarchy, box, layout);
  for (const Block& block : blocks) {
    double values = rows_of(block) * block.row_size() * (model.energy.audit ? 2 : 1);
    if (block.grid == 0) values += absorber_values(hierarchy, block, precision);
    if (block.grid != 0) bytes += interface_bytes_per_strand * interface_strands(hierarchy, block);
    if (substeps.is_linked(block.grid)) bytes += link_bytes(hierarchy[block.grid], block);
    bytes += values * value_bytes(precision) + pole_bytes(scene, block) +
             material_bytes(scene, block, precision, partition.ranks());
    record_bytes +=
        field_record_bytes(model, hierarchy[block.grid], block) + far_field_bytes(model, hierarchy, block);
    for (const HaloTransfer& transfer :
         halo_receives(hierarchy[block.grid].lattice, partition, rank, layout.ghost_depth(block.grid))) {
      const HaloTraffic traffic = traffic_of(transfer, block, layout);
      bytes += traffic.held_bytes * (transfer.from == rank ? 1 : 2);
      if (transfer.from == rank) continue;
      neighbours.insert(transfer.from);
      halo_bytes += traffic.bytes_per_step * substeps.per_root_step(block.grid);
    }
  }
  report.bytes = saturated(bytes * hierarchy.field_copies() + record_bytes);
  report.halo_bytes = saturated(halo_bytes * hierarchy.field_copies());
  report.streamed_bytes = saturated(streamed_bytes(blocks, layout, substeps) * hierarchy.field_copies());
  report.neighbours = static_cast<int>(neighbours.size());
  return report;
}

double checkpoint_bytes(const Hierarchy& hierarchy, Precision precision) {
  double values = 0;
  for (const Grid& grid : hierarchy.grids()) values += 6 * static_cast<double>(grid.cells().nodes().count());
  for (const int a : axes) {
    for (const int side : {0, 1}) values += 4 * static_cast<double>(hierarchy.absorber(a, side).count());
  }
  return values * value_bytes(precision) * hierarchy.field_copies();
}

}  // namespace yeenest
