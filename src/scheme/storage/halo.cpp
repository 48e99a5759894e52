#include "src/scheme/storage/halo.hpp"

#include <numeric>

namespace yeenest {
namespace {

/// Calls copy(offset in the fields, offset in the message) along a piece.
template <class Piece, class Copy>
void walk(const Piece& piece, Copy copy) {
  const std::ptrdiff_t count = piece.count[0];
  const std::ptrdiff_t stride = piece.stride[0];
  std::size_t message = piece.message_offset;
  for (int k = 0; k < piece.count[2]; ++k) {
    for (int j = 0; j < piece.count[1]; ++j, message += count) {
      const std::size_t line = piece.field_offset + k * piece.stride[2] + j * piece.stride[1];
      if (stride == 1) {
        for (std::ptrdiff_t i = 0; i < count; ++i) copy(line + i, message + i);
      } else {
        for (std::ptrdiff_t i = 0; i < count; ++i) copy(line + i * stride, message + i);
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
  const double lag = domain_.hierarchy()[block.grid].lattice.lag_at(transfer.shift);
  add(block, transfer, sending, Field::electric, lag);
  if (lag != 0) add(block, transfer, sending, Field::magnetic, lag);
}

void Halo::add(const Block& block, const HaloTransfer& transfer, bool sending, Field field, double lag) {
  const Grid& grid = domain_.hierarchy()[block.grid];
  const Precision precision = domain_.fields().precision();
  // Both ends walk the piece along the receiver's rows.
  const Block receiver(grid, block.grid, grid.lattice.cells_in(domain_.partition().box(transfer.to)),
                       domain_.layout(), 0);
  for (const int c : axes) {
    const IndexBox ghosts = transfer.ghosts & receiver.held(field, c);
    // E reads only the H just below it, and across its own direction.
    const bool is_read = field == Field::electric ||
                         std::ranges::any_of(across(c), [&](int a) { return transfer.shift[a] < 0; });
    if (ghosts.empty() || !is_read) continue;
    const IndexBox sites = sending ? ghosts.shifted(-transfer.shift) : ghosts;
    Piece piece{.rank = sending ? transfer.to : transfer.from,
                .field_offset = block.offset(field, c, sites.lo),
                .lag = lag};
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
      Real* const values = mailbox_.outgoing<Real>(piece.rank);
      walk(piece, [=](std::size_t field, std::size_t message) { values[message] = fields[field]; });
    }
  });
  mailbox_.post();
}

void Halo::unpack() {
  domain_.fields().visit([&]<class Real>(Real* fields) {
    for (const Piece& piece : received_) {
      if (piece.lag != 0) continue;
      const Real* const values = mailbox_.incoming<Real>(piece.rank);
      walk(piece, [=](std::size_t field, std::size_t message) { fields[field] = values[message]; });
    }
  });
}

void Halo::turn_ghosts(Halo& quadrature) {
  domain_.fields().visit([&]<class Real>(Real* fields) {
    Real* const others = quadrature.domain_.fields().data<Real>();
    for (const Piece& piece : received_) {
      if (piece.lag == 0) continue;
      const SeamTurn turn(piece.lag);
      const Real* const first = mailbox_.incoming<Real>(piece.rank);
      const Real* const second = quadrature.mailbox_.incoming<Real>(piece.rank);
      walk(piece, [=](std::size_t field, std::size_t message) {
        fields[field] = static_cast<Real>(turn.in_phase_of(first[message], second[message]));
        others[field] = static_cast<Real>(turn.in_phase_of(second[message], -first[message]));
      });
    }
  });
}

}  // namespace yeenest
