#include "src/materials/cell_media.hpp"

#include "src/base/vec3.hpp"
#include "src/materials/conformal/metal_form.hpp"
#include "src/materials/layered_cells.hpp"
#include "src/materials/mixed_cells.hpp"
#include "src/materials/thin_metal.hpp"

namespace yeenest {
namespace {

void for_each_center_inside(const Grid& grid, const Body& body, const IndexBox& cells,
                            const std::function<void(const Index3&)>& visit) {
  std::array<std::vector<double>, 3> centers;
  for (const int a : axes) {
    if (extent(body.bounds, a) <= grid.tolerance) return;
    for (int i = cells.lo[a]; i < cells.hi[a]; ++i) centers[a].push_back(grid.axis[a].center(i));
  }
  body.for_each_inside(centers, [&](const Index3& index) { visit(cells.lo + index); });
}

}  // namespace

CellMedia::CellMedia(const Scene& scene, int grid, const IndexBox& cells)
    : cells_(cells), ids_(cells.count(), no_medium), shared_(&scene.media()) {
  const Lattice& lattice = scene.hierarchy()[grid].lattice;
  for (const Index3& shift : lattice.periodic_shifts()) {
    const IndexBox piece = cells.shifted(-shift) & lattice.cells;
    if (!piece.empty()) paint(scene, grid, piece, shift);
  }
}

void CellMedia::paint(const Scene& scene, int grid_index, const IndexBox& piece, const Index3& shift) {
  const Grid& grid = scene.hierarchy()[grid_index];
  fill(piece.shifted(shift), vacuum_medium);
  const std::vector<int> bodies = scene.bodies_near(grid, piece);
  bool has_pmc = false;
  for (const int index : bodies) {
    const Body& body = scene.bodies()[index];
    if (form_of(scene, grid_index, body).kind != MetalForm::Kind::none) {
      // Conformal metal is on the edges, and its cells keep the medium around it. But it takes the place of
      // pmc.
      if (!has_pmc) continue;
      for_each_center_inside(grid, body, grid.cells_near(body.bounds) & piece, [&](const Index3& cell) {
        MediumId& id = ids_[cells_.position(cell + shift)];
        id = id == pmc_medium ? vacuum_medium : id;
      });
      continue;
    }
    if (!scene.is_conformal() && thinning_of(scene, grid_index, body)) continue;
    has_pmc = has_pmc || body.medium == pmc_medium;
    const bool is_random = scene.material(body.medium).random.has_value();
    const auto set = [&](const Index3& cell) {
      ids_[cells_.position(cell + shift)] =
          is_random ? add(scene.medium_at(body.medium, grid_index, cell)) : body.medium;
    };
    if (!body.is_box()) {
      for_each_center_inside(grid, body, grid.cells_near(body.bounds) & piece, set);
    } else if (is_random) {
      (grid.snapped(body.bounds) & piece).for_each(set);
    } else {
      // The cells whose centres a box holds are those between the lines nearest to its corners.
      fill((grid.snapped(body.bounds) & piece).shifted(shift), body.medium);
    }
  }
  for (const Aperture& aperture : scene.apertures()) {
    if (aperture.grid == grid_index) fill((aperture.back() & piece).shifted(shift), pmc_medium);
  }
  for (const int child : scene.hierarchy().children_near(grid_index, piece)) {
    fill((scene.hierarchy()[child].in_parent & piece).shifted(shift), no_medium);
  }
  MixedCells mixed(scene, grid_index);
  for (const Index3& cell : mixed.find(bodies, piece)) {
    MediumId& id = ids_[cells_.position(cell + shift)];
    if (id < vacuum_medium) continue;
    if (!scene.is_conformal() && (id == pec_medium || Scene::is_conductor(medium(id)))) continue;
    const auto mixture = scene.is_conformal() ? layered_medium(scene, grid_index, cell) : mixed.mixture(cell);
    if (mixture && !(scene.is_conformal() && *mixture == medium(id))) id = add(*mixture);
  }
}

void CellMedia::fill(const IndexBox& box, MediumId id) {
  if (box.empty()) return;
  box.layer(0, box.lo[0]).for_each([&](const Index3& first) {
    std::fill_n(&ids_[cells_.position(first)], box.size(0), id);
  });
}

MediumId CellMedia::add(const Medium& medium) {
  own_.push_back(medium);
  return static_cast<MediumId>(shared_->size() + own_.size() - 1);
}

}  // namespace yeenest
