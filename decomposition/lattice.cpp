#include "decomposition/lattice.hpp"

namespace yeenest {

IndexBox Lattice::cells_in(const IndexBox& root_cells) const {
  IndexBox block;
  for (const int axis : axes) {
    const auto own_index = [&](std::int64_t root_index) {
      return static_cast<int>(
          std::clamp<std::int64_t>(root_index * refinement[axis] - origin[axis], 0, cells.hi[axis]));
    };
    block = block.with_range(axis, own_index(root_cells.lo[axis]), own_index(root_cells.hi[axis]));
  }
  return block;
}

IndexBox Lattice::root_cells_of(const IndexBox& own_cells) const {
  IndexBox root;
  for (const int axis : axes) {
    const auto root_index = [&](int index) {
      return static_cast<int>((origin[axis] + index) / refinement[axis]);
    };
    root = root.with_range(axis, root_index(own_cells.lo[axis]), root_index(own_cells.hi[axis] - 1) + 1);
  }
  return root;
}

IndexBox Lattice::owned_sites(const IndexBox& block) const {
  IndexBox sites = block;
  for (const int axis : axes) {
    if (block.hi[axis] == cells.hi[axis] && !periodic[axis]) ++sites.hi[axis];
  }
  return sites;
}

IndexBox Lattice::stored_sites(const IndexBox& block, const Index3& depth) const {
  IndexBox sites{block.lo - depth, block.hi + depth};
  for (const int axis : axes) {
    if (!periodic[axis]) sites = sites & sites.with_range(axis, 0, cells.hi[axis] + 1);
  }
  return sites;
}

IndexBox Lattice::saved_sites(const IndexBox& block) const {
  IndexBox sites = owned_sites(block);
  for (const int axis : axes) {
    if (!has_lag() || !periodic[axis]) continue;
    if (block.lo[axis] == 0) --sites.lo[axis];
    if (block.hi[axis] == cells.hi[axis]) ++sites.hi[axis];
  }
  return sites;
}

double Lattice::lag_at(const Index3& site) const {
  const Index3 shift = site - wrapped(site);
  double sum = 0;
  for (const int axis : axes) {
    const int periods = shift[axis] / cells.hi[axis];
    sum += lag[axis] * periods;
  }
  return sum;
}

Index3 Lattice::wrapped(Index3 site) const {
  for (const int axis : axes) {
    if (periodic[axis]) site[axis] = (site[axis] % cells.hi[axis] + cells.hi[axis]) % cells.hi[axis];
  }
  return site;
}

std::vector<Index3> Lattice::periodic_shifts() const {
  IndexBox images = IndexBox::at({});
  for (const int axis : axes) {
    // The cell below a low ghost node is two cells away, which may be two periods.
    if (periodic[axis]) images = images.with_range(axis, cells.hi[axis] == 1 ? -2 : -1, 2);
  }
  std::vector<Index3> shifts;
  images.for_each([&](Index3 image) {
    for (const int axis : axes) image[axis] *= cells.hi[axis];
    shifts.push_back(image);
  });
  return shifts;
}

int Lattice::owner(const Partition& partition, const Index3& site) const {
  Index3 cell = wrapped(site);
  for (const int axis : axes) cell[axis] = std::min(cell[axis], cells.hi[axis] - 1);
  return partition.owner(root_cells_of(IndexBox::at(cell)).lo);
}

}  // namespace yeenest
