#include "decomposition/halo_plan.hpp"

namespace yeenest {
namespace {

std::vector<HaloTransfer> transfers(const Lattice& lattice, const Partition& partition, int rank,
                                    bool receiving) {
  std::vector<HaloTransfer> found;
  const auto block_of = [&](int holder) { return lattice.cells_in(partition.box(holder)); };
  const IndexBox block = block_of(rank);
  if (block.empty()) return found;
  for (const Index3& shift : lattice.periodic_shifts()) {
    const IndexBox nearby = block.grown(1, 1).shifted(receiving ? -shift : shift) & lattice.cells;
    if (nearby.empty()) continue;
    for (const int other : partition.owners(lattice.root_cells_of(nearby))) {
      if (other == rank && shift == Index3{}) continue;
      const int from = receiving ? other : rank;
      const int to = receiving ? rank : other;
      const IndexBox ghosts =
          lattice.stored_sites(block_of(to)) & lattice.owned_sites(block_of(from)).shifted(shift);
      if (!ghosts.empty()) found.push_back({from, to, ghosts, shift});
    }
  }
  return found;
}

}  // namespace

std::vector<HaloTransfer> halo_receives(const Lattice& lattice, const Partition& partition, int rank) {
  return transfers(lattice, partition, rank, true);
}

std::vector<HaloTransfer> halo_sends(const Lattice& lattice, const Partition& partition, int rank) {
  return transfers(lattice, partition, rank, false);
}

}  // namespace yeenest
