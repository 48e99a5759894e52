#include "src/scheme/storage/ghost_exchange.hpp"

#include "src/scheme/storage/copy_line.hpp"
#include "src/scheme/storage/seam_turn.hpp"

namespace yeenest {
namespace {

/// Calls visit(offset in the array, offset in the message) at the start of each line of a box.
template <class Visit>
void for_each_line(const StridedBox& box, std::size_t message, Visit visit) {
  const auto [length, lines, layers] = box.count;
  const auto [along, between_lines, between_layers] = box.stride;
  for (int k = 0; k < layers; ++k) {
    std::size_t line = box.offset + k * between_layers;
    for (int j = 0; j < lines; ++j, line += between_lines, message += length) visit(line, message);
  }
}

template <class Copy>
void for_each_value(const StridedBox& box, std::size_t message, Copy copy) {
  for_each_line(box, message, [=, length = box.count[0], stride = box.stride[0]](auto line, auto start) {
    for (int i = 0; i < length; ++i) copy(line + i * stride, start + i);
  });
}

/// Whether `next` is one more line of `box`, which then takes it in.
bool extend(StridedBox& box, const StridedBox& next) {
  if (next.array != box.array || next.count != Index3{box.count[0], 1, 1} || box.count[2] != 1 ||
      next.stride[0] != box.stride[0])
    return false;
  const auto distance = static_cast<std::ptrdiff_t>(next.offset - box.offset);
  if (box.count[1] == 1) box.stride[1] = distance;
  if (distance != box.count[1] * box.stride[1]) return false;
  ++box.count[1];
  return true;
}

}  // namespace

void GhostExchange::add(Direction direction, int rank, const StridedBox& box, double lag) {
  const std::size_t bytes = value_bytes(box.array->precision());
  const bool is_sent = direction == Direction::sent;
  const std::size_t start = is_sent ? mailbox_.reserve_outgoing(rank, box.size() * bytes)
                                    : mailbox_.reserve_incoming(rank, box.size() * bytes);
  std::vector<Piece>& pieces = is_sent ? sent_ : received_;
  if (pieces.empty() || pieces.back().rank != rank || pieces.back().lag != lag ||
      !extend(pieces.back().box, box))
    pieces.push_back({box, rank, start / bytes, lag});
}

void GhostExchange::post() {
  for (const Piece& piece : sent_) {
    piece.box.array->visit([&]<class Real>(const Real* values) {
      Real* const message = mailbox_.outgoing<Real>(piece.rank);
      if (piece.box.stride[0] != 1)
        return for_each_value(piece.box, piece.message_offset,
                              [=](auto from, auto to) { message[to] = values[from]; });
      for_each_line(piece.box, piece.message_offset, [=, count = piece.box.count[0]](auto from, auto to) {
        copy_line(message + to, values + from, count);
      });
    });
  }
  mailbox_.post();
}

void GhostExchange::unpack() {
  for (const Piece& piece : received_) {
    if (piece.lag != 0) continue;
    piece.box.array->visit([&]<class Real>(Real* values) {
      const Real* const message = mailbox_.incoming<Real>(piece.rank);
      if (piece.box.stride[0] != 1)
        return for_each_value(piece.box, piece.message_offset,
                              [=](auto to, auto from) { values[to] = message[from]; });
      for_each_line(piece.box, piece.message_offset, [=, count = piece.box.count[0]](auto to, auto from) {
        copy_line(values + to, message + from, count);
      });
    });
  }
}

void GhostExchange::turn_ghosts(GhostExchange& quadrature) {
  for (std::size_t index = 0; index < received_.size(); ++index) {
    const Piece& piece = received_[index];
    if (piece.lag == 0) continue;
    piece.box.array->visit([&]<class Real>(Real* values) {
      Real* const others = quadrature.received_[index].box.array->data<Real>();
      const SeamTurn turn(piece.lag);
      const Real* const first = mailbox_.incoming<Real>(piece.rank);
      const Real* const second = quadrature.mailbox_.incoming<Real>(piece.rank);
      for_each_value(piece.box, piece.message_offset, [=](auto to, auto from) {
        values[to] = static_cast<Real>(turn.in_phase_of(first[from], second[from]));
        others[to] = static_cast<Real>(turn.in_phase_of(second[from], -first[from]));
      });
    });
  }
}

}  // namespace yeenest
