#pragma once

#include <array>
#include <vector>

#include "decomposition/index_box.hpp"
#include "decomposition/mailbox.hpp"
#include "src/scheme/storage/real_array.hpp"

namespace yeenest {

/// A box of values in an array.
struct StridedBox {
  RealArray* array = nullptr;
  std::size_t offset = 0;
  Index3 count{1, 1, 1};  ///< innermost first
  std::array<std::ptrdiff_t, 3> stride{};

  std::size_t size() const { return std::size_t{1} * count[0] * count[1] * count[2]; }
};

/// Copies boxes of values from their owners to the ranks that have them as ghosts, with one message to each.
/// Two ranks add the values that pass between them in the same order.
class GhostExchange {
 public:
  enum class Direction { sent, received };

  GhostExchange(const Communicator& ranks, Channel channel) : mailbox_(ranks, channel) {}

  /// `lag` is that of a Bloch wall between the two.
  void add(Direction direction, int rank, const StridedBox& box, double lag = 0);

  void post();
  void wait(const SpareWork& spare_work = {}) { mailbox_.wait(spare_work); }

  /// Leaves out the ghosts across Bloch walls.
  void unpack();

  /// Gives those their values and their lag, in both copies of the fields.
  void turn_ghosts(GhostExchange& quadrature);

 private:
  struct Piece {
    StridedBox box;
    int rank = 0;
    std::size_t message_offset = 0;
    double lag = 0;
  };

  Mailbox mailbox_;
  std::vector<Piece> sent_;
  std::vector<Piece> received_;
};

}  // namespace yeenest
