#include "src/mesh/cell_media.hpp"

#include "src/case/vec3.hpp"
#include "src/mesh/random.hpp"

namespace yeenest {
namespace {

Medium drawn(Medium medium, const RandomMaterial& random, int grid, const Index3& cell) {
  RandomDraws draws(random.seed, grid, cell);
  const auto draw = [&](const std::array<double, 2>& range) {
    return all(std::lerp(range[0], range[1], draws.next()));
  };
  if (random.permittivity) medium.permittivity = draw(*random.permittivity);
  if (random.conductivity) medium.conductivity = draw(*random.conductivity);
  return medium;
}

}  // namespace

CellMedia::CellMedia(const Scene& scene, int grid, const IndexBox& cells)
    : cells_(cells), ids_(cells.count(), no_medium), shared_(&scene.media()) {
  const Lattice& lattice = scene.hierarchy()[grid].lattice;
  for (const Index3& shift : lattice.periodic_shifts()) {
    const IndexBox piece = cells.shifted(Index3{} - shift) & lattice.cells;
    if (!piece.empty()) paint(scene, grid, piece, shift);
  }
}

void CellMedia::paint(const Scene& scene, int grid_index, const IndexBox& piece, const Index3& shift) {
  const Grid& grid = scene.hierarchy()[grid_index];
  fill(piece.shifted(shift), vacuum_medium);
  for (const int index : scene.bodies_near(grid, piece)) {
    const Body& body = scene.bodies()[index];
    // The cells whose centres a box holds are those between the lines nearest to its corners.
    const IndexBox inside = grid.snapped(body.bounds) & piece;
    if (const auto& random = scene.randomness(body.medium)) {
      inside.for_each([&](const Index3& cell) {
        ids_[cells_.position(cell + shift)] = add(drawn(medium(body.medium), *random, grid_index, cell));
      });
    } else {
      fill(inside.shifted(shift), body.medium);
    }
  }
  for (const int child : scene.hierarchy().children_near(grid_index, piece)) {
    fill((scene.hierarchy()[child].in_parent & piece).shifted(shift), no_medium);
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
