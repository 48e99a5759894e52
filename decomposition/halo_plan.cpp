#include "decomposition/halo_plan.hpp"

namespace yeenest {
namespace {

std::vector<HaloTransfer> transfers(const Lattice& lattice, const Partition& partition, int rank,
                                    const Index3& depth, bool receiving) {
  std::vector<HaloTransfer> found;
  const auto block_of = [&](int holder) { return lattice.cells_in(partition.box(holder)); };
  const IndexBox block = block_of(rank);
  if (block.empty()) return found;
  for (const Index3& shift : lattice.periodic_shifts()) {
    const IndexBox nearby =
        IndexBox{block.lo - depth, block.hi + depth}.shifted(receiving ? -shift : shift) & lattice.cells;
    if (nearby.empty()) continue;
    for (const int other : partition.owners(lattice.root_cells_of(nearby))) {
      if (other == rank && shift == Index3{}) continue;
      const int from = receiving ? other : rank;
      const int to = receiving ? rank : other;
      const IndexBox ghosts =
          lattice.stored_sites(block_of(to), depth) & lattice.owned_sites(block_of(from)).shifted(shift);
      if (!ghosts.empty()) found.push_back({from, to, ghosts, shift});
    }
  }
  return found;
}

}  // namespace

std::vector<HaloTransfer> halo_receives(const Lattice& lattice, const Partition& partition, int rank,
                                        const Index3& depth) {
  return transfers(lattice, partition, rank, depth, true);
}

std::vector<HaloTransfer> halo_sends(const Lattice& lattice, const Partition& partition, int rank,
                                     const Index3& depth) {
  return transfers(lattice, partition, rank, depth, false);
}

std::vector<IndexBox> parts_outside(const IndexBox& box, const IndexBox& other) {
  if (box.empty()) return {};
  const IndexBox common = box & other;
  if (common.empty()) return {box};
  std::vector<IndexBox> parts;
  IndexBox rest = box;
  for (const int axis : axes) {
    if (box.lo[axis] < common.lo[axis]) parts.push_back(rest.with_range(axis, box.lo[axis], common.lo[axis]));
    if (box.hi[axis] > common.hi[axis]) parts.push_back(rest.with_range(axis, common.hi[axis], box.hi[axis]));
    rest = rest.with_range(axis, common.lo[axis], common.hi[axis]);
  }
  return parts;
}

}  // namespace yeenest
