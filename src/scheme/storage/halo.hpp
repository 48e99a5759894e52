#pragma once

#include <vector>

#include "decomposition/halo_plan.hpp"
#include "decomposition/mailbox.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Copies E into the ghosts of some blocks, with one message to each neighbour. Across a Bloch wall it copies
/// H too: a ghost's own would drift from the turned one by rounding, and so be a steady current.
class Halo {
 public:
  /// `blocks` are ascending indices.
  Halo(Domain& domain, const std::vector<std::size_t>& blocks);

  /// For all blocks.
  explicit Halo(Domain& domain);

  void post();
  void wait(const SpareWork& spare_work = {}) { mailbox_.wait(spare_work); }
  void unpack();

  /// Gives the ghosts across Bloch walls their lag, once both copies are unpacked.
  void turn_ghosts(Halo& quadrature);

 private:
  /// One component in a box of sites, and its place in a message.
  struct Piece {
    int rank = 0;
    std::size_t message_offset = 0;
    std::size_t field_offset = 0;
    Index3 count{};  // innermost first
    std::array<std::ptrdiff_t, 3> stride{};
    double lag = 0;
  };

  void add(const Block& block, const HaloTransfer& transfer, bool sending);
  void add(const Block& block, const HaloTransfer& transfer, bool sending, Field field, double lag);

  Domain& domain_;
  Mailbox mailbox_;
  std::vector<Piece> sent_;
  std::vector<Piece> received_;
};

}  // namespace yeenest
