#include "src/scheme/storage/halo.hpp"

#include <numeric>

namespace yeenest {
namespace {

std::vector<std::size_t> all_blocks(const Domain& domain) {
  std::vector<std::size_t> blocks(domain.blocks().size());
  std::iota(blocks.begin(), blocks.end(), 0);
  return blocks;
}

}  // namespace

std::vector<OwnTransfer> transfers_of(const Domain& domain, const Block& block) {
  const Grid& grid = domain.hierarchy()[block.grid];
  const int rank = domain.ranks().rank();
  const Index3 depth = domain.layout().ghost_depth(block.grid);
  std::vector<OwnTransfer> transfers;
  for (const HaloTransfer& transfer : halo_sends(grid.lattice, domain.partition(), rank, depth)) {
    const IndexBox cells = grid.lattice.cells_in(domain.partition().box(transfer.to));
    transfers.push_back(
        {transfer, GhostExchange::Direction::sent, Block(grid, block.grid, cells, domain.layout(), 0)});
  }
  for (const HaloTransfer& transfer : halo_receives(grid.lattice, domain.partition(), rank, depth))
    transfers.push_back({transfer, GhostExchange::Direction::received, block});
  return transfers;
}

Halo::Halo(Domain& domain) : Halo(domain, all_blocks(domain)) {}

Halo::Halo(Domain& domain, const std::vector<std::size_t>& blocks)
    : GhostExchange(domain.ranks(), Channel::halo) {
  for (const std::size_t index : blocks) {
    const Block& block = domain.blocks()[index];
    for (const OwnTransfer& transfer : transfers_of(domain, block)) {
      const double lag = domain.hierarchy()[block.grid].lattice.lag_at(transfer.shift);
      add_field(domain, block, transfer, Field::electric, lag);
      if (lag != 0) add_field(domain, block, transfer, Field::magnetic, lag);
    }
  }
}

void Halo::add_field(Domain& domain, const Block& block, const OwnTransfer& transfer, Field field,
                     double lag) {
  const Block& receiver = transfer.receiver;
  for (const int c : axes) {
    // E reads only the H just below it, and across its own direction.
    if (field == Field::magnetic &&
        std::ranges::none_of(across(c), [&](int a) { return transfer.shift[a] < 0; }))
      continue;
    for (const IndexBox& ghosts :
         parts_outside(transfer.ghosts & receiver.held(field, c), receiver.updated)) {
      const IndexBox sites = transfer.own_sites(ghosts);
      StridedBox box{&domain.fields(), block.offset(field, c, sites.lo)};
      // Both ends walk it along the receiver's rows.
      const int innermost = sites.size(receiver.row_axis) > 1 ? receiver.row_axis : receiver.axis(1);
      for (const int i : axes) {
        box.count[i] = sites.size((innermost + i) % 3);
        box.stride[i] = block.stride((innermost + i) % 3);
      }
      add(transfer.direction, transfer.other_rank(), box, lag);
      sites.layer(block.row_axis, sites.lo[block.row_axis]).for_each([&](const Index3& site) {
        domain.pin_row(block.offset(Field::electric, c, site));
      });
    }
  }
}

}  // namespace yeenest
