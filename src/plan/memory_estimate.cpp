#include "src/plan/memory_estimate.hpp"

#include <set>

#include "decomposition/halo_plan.hpp"
#include "src/grid/interface_geometry.hpp"
#include "src/materials/conformal/surface_impedance.hpp"
#include "src/plan/surface_census.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {
namespace {

constexpr std::int64_t interface_bytes_per_strand = 200;
constexpr std::int64_t link_bytes_per_coarse_face = 400;
constexpr std::int64_t dispersive_bytes_per_cell = 500;
constexpr double bytes_per_lossy_face = 120;  // without the currents of its ladder

/// Poles, and the spectra of fields and of the far field's surface.
std::int64_t extra_bytes(const Case& model, const Scene& scene, const Block& block) {
  const Grid& grid = scene.hierarchy()[block.grid];
  constexpr std::int64_t complex_bytes = 16;
  std::int64_t dispersive = 0;
  for (const int index : scene.bodies_near(grid, block.cells)) {
    if (scene.is_dispersive(scene.bodies()[index]))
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

/// Rows share their lines of coefficients, but not those through a random material.
std::int64_t random_lines(const Scene& scene, const Block& block) {
  const Grid& grid = scene.hierarchy()[block.grid];
  std::int64_t lines = 0;
  for (const int index : scene.bodies_near(grid, block.cells)) {
    const Material& material = scene.material(scene.bodies()[index].medium);
    const IndexBox filled = grid.cells_entered(scene.bodies()[index].bounds) & block.cells;
    if (!material.random || filled.empty()) continue;
    const bool is_lossy = material.random->conductivity || std::ranges::max(material.conductivity) > 0;
    lines += (is_lossy ? 6 : 3) * filled.layer(block.row_axis, 0).count();
  }
  return std::min(lines, std::int64_t{6} * block.rows());
}

/// Lines of coefficients, which the set-up holds twice, and the faces beside lossy metal.
std::int64_t material_bytes(const Scene& scene, const Block& block, Precision precision, int ranks) {
  // All ranks' rows together take well under a second.
  const SurfaceCensus census =
      take_census(scene, block.grid, block.cells, block.row_axis, std::max(5e4 / ranks, 64.0));
  const double lines = census.coefficient_lines + static_cast<double>(random_lines(scene, block));
  const auto ladder_bytes = static_cast<double>(sizeof(double) * ladder_poles(scene.band()).size());
  return std::llround(2 * lines * block.pitch * value_bytes(precision) +
                      census.lossy_faces * (bytes_per_lossy_face + ladder_bytes));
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

std::int64_t interface_strands(const Hierarchy& hierarchy, const Block& block) {
  std::int64_t strands = 0;
  const InterfaceGeometry geometry(hierarchy, block.grid);
  for (const int c : axes) {
    for (const IndexBox& edges : geometry.fine_edges(c))
      strands += (edges & block.owned).count() / geometry.fine().ratio[c];
  }
  return strands;
}

std::int64_t link_bytes(const Grid& subgrid, const Block& block) {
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
  for (const Block& block : blocks_in(hierarchy, box, layout)) {
    auto values = static_cast<std::int64_t>(block.size()) * (model.energy.audit ? 2 : 1);
    if (block.grid == 0) values += absorber_values(hierarchy, block, precision);
    if (block.grid != 0) report.bytes += interface_bytes_per_strand * interface_strands(hierarchy, block);
    if (substeps.is_linked(block.grid)) report.bytes += link_bytes(hierarchy[block.grid], block);
    report.bytes += values * value_bytes(precision) + extra_bytes(model, scene, block) +
                    material_bytes(scene, block, precision, partition.ranks());
    for (const HaloTransfer& transfer : halo_receives(hierarchy[block.grid].lattice, partition, rank)) {
      if (transfer.from == rank) continue;
      neighbours.insert(transfer.from);
      for (const int c : axes) {
        const std::int64_t bytes =
            (transfer.ghosts & block.held(Field::electric, c)).count() * value_bytes(precision);
        report.bytes += 2 * bytes;
        report.halo_bytes += std::llround(static_cast<double>(bytes) * substeps.per_root_step(block.grid));
      }
    }
  }
  report.neighbours = static_cast<int>(neighbours.size());
  return report;
}

double checkpoint_bytes(const Hierarchy& hierarchy, Precision precision) {
  double values = 0;
  for (const Grid& grid : hierarchy.grids()) values += 6 * static_cast<double>(grid.cells().nodes().count());
  for (const int a : axes) {
    for (const int side : {0, 1}) values += 4 * static_cast<double>(hierarchy.absorber(a, side).count());
  }
  return values * value_bytes(precision);
}

}  // namespace yeenest
