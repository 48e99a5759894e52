#include "src/scheme/kernel/field_state.hpp"

#include "src/base/notation.hpp"

namespace yeenest {
namespace {

/// Adds the pieces of one component that lie in `whole`. `offset_of` is linear there.
template <class OffsetOf>
void add_pieces(const Archive& archive, const Lattice& lattice, const Block& block, const IndexBox& held,
                const IndexBox& whole, Archive::Piece piece, OffsetOf offset_of,
                std::vector<Archive::Piece>& pieces) {
  for (const Index3& shift : lattice.has_lag() ? std::vector{Index3{}} : lattice.periodic_shifts()) {
    const IndexBox sites =
        whole.shifted(shift) & (archive.is_restoring() ? held : held & lattice.saved_sites(block.cells));
    if (sites.empty()) continue;
    piece.sites = sites.shifted(-shift);
    piece.offset = offset_of(sites.lo);
    for (const int a : axes)
      piece.stride[a] = sites.size(a) > 1 ? offset_of(moved(sites.lo, a, 1)) - piece.offset : 0;
    pieces.push_back(piece);
  }
}

Archive::Sites grid_sites(const Archive& archive, Domain& domain, int grid) {
  const Lattice& lattice = domain.hierarchy()[grid].lattice;
  const IndexBox whole = lattice.saved_sites(lattice.cells);
  std::vector<Archive::Piece> pieces;
  const Block* block = domain.block_of(grid);
  for (int part = 0; part < 6 && block != nullptr; ++part) {
    const Field field{part / 3};
    const auto offset_of = [&](const Index3& site) {
      return static_cast<std::ptrdiff_t>(block->offset(field, part % 3, site));
    };
    add_pieces(archive, lattice, *block, block->held(field, part % 3), whole,
               {.part = part, .array = &domain.fields()}, offset_of, pieces);
  }
  return {std::to_string(grid), whole, 6, std::move(pieces)};
}

/// The absorber at one end of an axis. Its parts are E and H, each with the two derivatives along the axis.
Archive::Sites cpml_sites(const Archive& archive, Domain& domain, YeeBlock& root, int a, int side) {
  const Lattice& lattice = domain.hierarchy().root().lattice;
  const IndexBox cells = domain.hierarchy().absorber(a, side);
  const IndexBox whole = lattice.saved_sites(lattice.cells).with_range(a, cells.lo[a], cells.hi[a]);
  if (whole.empty()) return {};
  const Block& block = root.block();
  std::vector<Archive::Piece> pieces;
  for (int part = 0; part < 4; ++part) {
    const Field field{part / 2};
    const AxisTerms& terms = root.coefficients()[field].axis[block.local(a)];
    const IndexBox held = psi_sites(domain.hierarchy(), block, field, a, side, across(a)[part % 2]);
    const auto offset_of = [&](const Index3& site) {
      return psi_offset(block, terms, a, across(a)[part % 2], site);
    };
    add_pieces(archive, lattice, block, held, whole,
               {.part = part, .array = &root.cpml_memory()[part / 2][block.local(a)]}, offset_of, pieces);
  }
  return {axis_name(a) + std::to_string(side), whole, 4, std::move(pieces)};
}

}  // namespace

void archive_fields(Archive& archive, Domain& domain, YeeBlock& root, const AbsorberProfiles& absorber) {
  std::vector<Archive::Sites> grids(domain.hierarchy().size());
  for (int grid = 0; grid < domain.hierarchy().size(); ++grid)
    grids[grid] = grid_sites(archive, domain, grid);
  archive.lattices("fields", domain.fields().precision(), grids);
  std::vector<Archive::Sites> walls;
  for (const int a : axes) {
    for (const int side : {0, 1}) {
      if (absorber[a][side].kind != Absorber::passive)
        walls.push_back(cpml_sites(archive, domain, root, a, side));
    }
  }
  std::erase_if(walls, [](const Archive::Sites& wall) { return wall.whole.empty(); });
  archive.lattices("absorber", domain.fields().precision(), walls);
}

}  // namespace yeenest
