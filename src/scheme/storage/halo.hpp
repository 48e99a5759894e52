#pragma once

#include <vector>

#include "decomposition/halo_plan.hpp"
#include "decomposition/mailbox.hpp"
#include "src/scheme/storage/domain.hpp"

namespace yeenest {

/// Copies E into the ghosts of some blocks, with one message to each neighbour.
class Halo {
 public:
  /// `blocks` are ascending indices.
  Halo(Domain& domain, const std::vector<std::size_t>& blocks);

  /// For all blocks.
  explicit Halo(Domain& domain);

  void post();
  void wait(const SpareWork& spare_work = {}) { mailbox_.wait(spare_work); }
  void unpack();

 private:
  /// One component in a box of sites, and its place in a message.
  struct Piece {
    int rank = 0;
    std::size_t message_offset = 0;
    std::size_t field_offset = 0;
    Index3 count{};  // innermost first
    std::array<std::ptrdiff_t, 3> stride{};
  };

  void add(const Block& block, const HaloTransfer& transfer, bool sending);

  Domain& domain_;
  Mailbox mailbox_;
  std::vector<Piece> sent_;
  std::vector<Piece> received_;
};

}  // namespace yeenest
