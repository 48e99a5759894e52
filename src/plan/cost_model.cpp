#include "src/plan/cost_model.hpp"

#include <ranges>

#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/scene/poles.hpp"
#include "src/plan/checks/checks.hpp"
#include "src/plan/sweep_cost.hpp"

namespace yeenest {
namespace {

// In updates of a plain cell, as scripts/benchmark measures them.
constexpr double absorber_cost = 1.0;        // added for each axis along which a cell absorbs
constexpr double interface_face_cost = 2.5;  // for each fine cell face on an interface
constexpr double link_face_cost = 8;         // for each coarse one, if the subgrid takes sub-steps
// For each cell face on a cut, on both its ranks. A sub-step has no rows that could run ahead of its
// messages.
constexpr double substep_halo_cost = 8;

constexpr double pole_state_cost =
    1.5;  // for each cell in the bounding box of a body with poles, and each state
constexpr double lossy_face_cost = 18;  // for each face beside lossy metal

WorkDensity work_on(const Lattice& lattice, const IndexBox& cells, double per_cell) {
  WorkDensity density{.per_cell = per_cell};
  for (const int a : axes) {
    density.lo[a] = static_cast<double>(lattice.origin[a] + cells.lo[a]) / lattice.refinement[a];
    density.hi[a] = static_cast<double>(lattice.origin[a] + cells.hi[a]) / lattice.refinement[a];
    density.per_cell *= lattice.refinement[a];
  }
  return density;
}

/// For each face of a root cell.
Vec3 substep_halo_costs(const Lattice& lattice, double steps) {
  Vec3 costs{};
  for (const int a : axes)
    costs[a] =
        substep_halo_cost * steps * lattice.refinement[across(a)[0]] * lattice.refinement[across(a)[1]];
  return costs;
}

/// The layers of a box of cells, a subgrid's own or its parent's, that have a face on its interface.
std::vector<IndexBox> interface_layers(const Grid& subgrid, const IndexBox& cells) {
  std::vector<IndexBox> layers;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      if (subgrid.is_interface[a][side]) layers.push_back(cells.layer(a, cells.end(a, side) - side));
    }
  }
  return layers;
}

/// On a rank with fewer, all rows lie so near its cuts that few can run ahead.
constexpr std::int64_t fewest_rows = 500;

bool spares(const Partition& partition, const Grid& root, int axis) {
  return std::ranges::all_of(std::views::iota(0, partition.ranks()), [&](int rank) {
    return partition.box(rank).size(axis) == root.cells().size(axis);
  });
}

}  // namespace

CostModel::CostModel(const Scene& scene) : hierarchy_(scene.hierarchy()) {
  for (const Grid& grid : hierarchy_.grids()) per_step_.push_back(static_cast<double>(grid.uncovered_cells));
  for (int index = 1; index < hierarchy_.size(); ++index) {
    for (const IndexBox& layer : interface_layers(hierarchy_[index], hierarchy_[index].cells()))
      add(index, layer, interface_face_cost);
  }
  for (const int a : axes) {
    for (const int side : {0, 1}) add(0, hierarchy_.absorber(a, side), absorber_cost);
  }
  for (const Body& body : scene.bodies()) {
    if (may_be_lossy_metal(scene, body)) add_lossy_surface(scene, body);
    if (!scene.is_dispersive(body)) continue;
    for (const int index : hierarchy_.grids_near(body.bounds)) {
      if (!hierarchy_.is_in_child(index, body.bounds))
        add(index, hierarchy_[index].cells_entered(body.bounds),
            pole_state_cost * pole_states(scene.material(body.medium)));
    }
  }
}

void CostModel::add(int grid, const IndexBox& cells, double per_cell) {
  if (cells.empty()) return;
  parts_.push_back({grid, work_on(hierarchy_[grid].lattice, cells, per_cell)});
  per_step_[grid] += per_cell * static_cast<double>(cells.count());
}

/// As if the body were its bounding box, with two lossy faces in each cell that touches that from outside.
void CostModel::add_lossy_surface(const Scene& scene, const Body& body) {
  for (const int index : hierarchy_.grids_near(body.bounds)) {
    const Grid& grid = hierarchy_[index];
    const MetalForm::Kind kind = form_of(scene, index, body).kind;
    if (kind != MetalForm::Kind::solid && kind != MetalForm::Kind::sheet) continue;
    const IndexBox inside = grid.snapped(body.bounds);
    for (const int a : axes) {
      for (const int side : {0, 1}) {
        const IndexBox layer = inside.layer(a, inside.end(a, side) + side - 1) & grid.cells();
        if (!layer.empty() && !hierarchy_.is_in_child(index, grid.bounds_of(layer)))
          add(index, layer, 2 * lossy_face_cost);
      }
    }
  }
}

double CostModel::of_link(int subgrid) const {
  double faces = 0;
  for (const IndexBox& layer : interface_layers(hierarchy_[subgrid], hierarchy_[subgrid].in_parent))
    faces += static_cast<double>(layer.count());
  return link_face_cost * faces;
}

double CostModel::per_root_step(const Substeps& substeps) const {
  double work = 0;
  for (int grid = 0; grid < hierarchy_.size(); ++grid) {
    work += per_step(grid) * substeps.per_root_step(grid);
    if (substeps.is_linked(grid)) work += of_link(grid) * substeps.per_root_step(hierarchy_[grid].parent);
  }
  return work;
}

std::vector<WorkDensity> CostModel::densities(const Substeps& substeps) const {
  std::vector<WorkDensity> work;
  for (int index = 0; index < hierarchy_.size(); ++index) {
    const Grid& grid = hierarchy_[index];
    work.push_back(work_on(grid.lattice, grid.cells(), substeps.per_root_step(index)));
    if (index == 0) continue;
    const Lattice& outer = hierarchy_[grid.parent].lattice;
    const double outer_steps = substeps.per_root_step(grid.parent);
    work.back().per_cell -= work_on(outer, grid.in_parent, outer_steps).per_cell;
    if (substeps.per_root_step(index) == 1) continue;
    work.back().per_face_cut = substep_halo_costs(grid.lattice, substeps.per_root_step(index));
    if (!substeps.is_linked(index)) continue;
    for (const IndexBox& layer : interface_layers(grid, grid.in_parent))
      work.emplace_back(work_on(outer, layer, link_face_cost * outer_steps)).per_face_cut = Vec3{};
  }
  for (const auto& [grid, density] : parts_) {
    work.emplace_back(density).per_cell *= substeps.per_root_step(grid);
    if (substeps.per_root_step(grid) > 1) work.back().per_face_cut = Vec3{};
  }
  return work;
}

Partition partition_for(const Case& model, const CostModel& costs, const Substeps& substeps, int ranks) {
  const Grid& root = costs.hierarchy().root();
  require_rank_count(model, root, ranks);
  const std::vector<WorkDensity> work = costs.densities(substeps);
  Partition best(root.cells(), work, ranks);
  if (ranks == 1) return best;
  // Rows from wall to wall need no ghosts at their ends, which can repay a larger halo.
  double least_cost = clear_gain * cheapest_layout(model, root, best).cost;
  for (const int axis : axes) {
    if (root.lattice.periodic[axis] || spares(best, root, axis) ||
        root.cells().layer(axis, 0).count() < fewest_rows * ranks)
      continue;
    Partition sparing(root.cells(), work, ranks, axis);
    const double cost = cheapest_layout(model, root, sparing).cost;
    if (cost >= least_cost) continue;
    least_cost = cost;
    best = std::move(sparing);
  }
  return best;
}

}  // namespace yeenest
