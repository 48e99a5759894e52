#include "src/scheme/storage/halo.hpp"

#include <numeric>

namespace yeenest {
namespace {

/// Calls copy(field value, message value) along a piece.
template <class Piece, class Real, class Message, class Copy>
void walk(const Piece& piece, Real* fields, Message* message, Copy copy) {
  const std::ptrdiff_t count = piece.count[0];
  const std::ptrdiff_t stride = piece.stride[0];
  message += piece.message_offset;
  for (int k = 0; k < piece.count[2]; ++k) {
    for (int j = 0; j < piece.count[1]; ++j, message += count) {
      Real* line = fields + piece.field_offset + k * piece.stride[2] + j * piece.stride[1];
      if (stride == 1) {
        for (std::ptrdiff_t i = 0; i < count; ++i) copy(line[i], message[i]);
      } else {
        for (std::ptrdiff_t i = 0; i < count; ++i) copy(line[i * stride], message[i]);
      }
    }
  }
}

std::vector<std::size_t> all_blocks(const Domain& domain) {
  std::vector<std::size_t> blocks(domain.blocks().size());
  std::iota(blocks.begin(), blocks.end(), 0);
  return blocks;
}

}  // namespace

Halo::Halo(Domain& domain) : Halo(domain, all_blocks(domain)) {}

Halo::Halo(Domain& domain, const std::vector<std::size_t>& blocks)
    : domain_(domain), mailbox_(domain.ranks(), Channel::halo) {
  const int rank = domain.ranks().rank();
  for (const std::size_t index : blocks) {
    const Block& block = domain.blocks()[index];
    const Lattice& lattice = domain.hierarchy()[block.grid].lattice;
    for (const HaloTransfer& transfer : halo_sends(lattice, domain.partition(), rank))
      add(block, transfer, true);
    for (const HaloTransfer& transfer : halo_receives(lattice, domain.partition(), rank))
      add(block, transfer, false);
  }
}

void Halo::add(const Block& block, const HaloTransfer& transfer, bool sending) {
  const Grid& grid = domain_.hierarchy()[block.grid];
  const Precision precision = domain_.fields().precision();
  // Both ends walk the piece along the receiver's rows.
  const Block receiver(grid, block.grid, grid.lattice.cells_in(domain_.partition().box(transfer.to)),
                       domain_.layout(), 0);
  for (const int c : axes) {
    const IndexBox ghosts = transfer.ghosts & receiver.held(Field::electric, c);
    if (ghosts.empty()) continue;
    const IndexBox sites = sending ? ghosts.shifted(-transfer.shift) : ghosts;
    Piece piece{.rank = sending ? transfer.to : transfer.from,
                .field_offset = block.offset(Field::electric, c, sites.lo)};
    const std::size_t bytes = sites.count() * value_bytes(precision);
    piece.message_offset = (sending ? mailbox_.reserve_outgoing(piece.rank, bytes)
                                    : mailbox_.reserve_incoming(piece.rank, bytes)) /
                           value_bytes(precision);
    const int innermost = sites.size(receiver.row_axis) > 1 ? receiver.row_axis : receiver.axis(1);
    for (const int i : axes) {
      piece.count[i] = sites.size((innermost + i) % 3);
      piece.stride[i] = block.stride((innermost + i) % 3);
    }
    (sending ? sent_ : received_).push_back(piece);
    sites.layer(block.row_axis, sites.lo[block.row_axis]).for_each([&](const Index3& site) {
      domain_.pin(block.offset(Field::electric, c, site));
    });
  }
}

void Halo::post() {
  domain_.fields().visit([&]<class Real>(Real* fields) {
    for (const Piece& piece : sent_) {
      walk(piece, fields, mailbox_.outgoing<Real>(piece.rank),
           [](Real field, Real& message) { message = field; });
    }
  });
  mailbox_.post();
}

void Halo::unpack() {
  domain_.fields().visit([&]<class Real>(Real* fields) {
    for (const Piece& piece : received_) {
      walk(piece, fields, mailbox_.incoming<Real>(piece.rank),
           [](Real& field, Real message) { field = message; });
    }
  });
}

}  // namespace yeenest
