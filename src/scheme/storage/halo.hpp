#pragma once

#include <vector>

#include "decomposition/halo_plan.hpp"
#include "src/scheme/storage/domain.hpp"
#include "src/scheme/storage/ghost_exchange.hpp"

namespace yeenest {

/// A transfer as one of its two ranks sees it.
struct OwnTransfer : HaloTransfer {
  GhostExchange::Direction direction;
  Block receiver;

  bool is_sent() const { return direction == GhostExchange::Direction::sent; }
  int other_rank() const { return is_sent() ? to : from; }

  /// This rank's indices for some of the receiver's.
  IndexBox own_sites(const IndexBox& sites) const { return is_sent() ? sites.shifted(-shift) : sites; }
};

/// First what a block sends, then what it receives.
std::vector<OwnTransfer> transfers_of(const Domain& domain, const Block& block);

/// What some blocks exchange at every step: E, for their ghosts. Across a Bloch wall it copies H too: a
/// ghost's own would drift from the turned one by rounding, and so be a steady current. Deep ghosts at the
/// ends of a block's own rows are left to DeepHalo.
class Halo : public GhostExchange {
 public:
  /// `blocks` are ascending indices.
  Halo(Domain& domain, const std::vector<std::size_t>& blocks);

  /// For all blocks.
  explicit Halo(Domain& domain);

 private:
  void add_field(Domain& domain, const Block& block, const OwnTransfer& transfer, Field field, double lag);
};

}  // namespace yeenest
