#pragma once

#include <vector>

#include "decomposition/lattice.hpp"

namespace yeenest {

/// Ghost sites of one rank that another rank owns, or the same rank across a periodic seam.
struct HaloTransfer {
  int from = 0;
  int to = 0;
  IndexBox ghosts;  ///< in the receiver's indices
  Index3 shift{};   ///< the receiver's index less the sender's

  bool operator==(const HaloTransfer&) const = default;
};

/// What `rank` receives and sends on one grid. Between two ranks both lists have the same order.
std::vector<HaloTransfer> halo_receives(const Lattice& lattice, const Partition& partition, int rank);
std::vector<HaloTransfer> halo_sends(const Lattice& lattice, const Partition& partition, int rank);

}  // namespace yeenest
