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

/// What `rank` receives and sends on one grid, whose ghosts are so deep. Between two ranks both lists have
/// the same order.
std::vector<HaloTransfer> halo_receives(const Lattice& lattice, const Partition& partition, int rank,
                                        const Index3& depth = {1, 1, 1});
std::vector<HaloTransfer> halo_sends(const Lattice& lattice, const Partition& partition, int rank,
                                     const Index3& depth = {1, 1, 1});

/// What another box leaves of a box, as up to six boxes.
std::vector<IndexBox> parts_outside(const IndexBox& box, const IndexBox& other);

}  // namespace yeenest
