#pragma once

#include <array>
#include <cstdint>
#include <vector>

#include "decomposition/index_box.hpp"
#include "decomposition/partition.hpp"

namespace yeenest {

/// The index space of one grid, and how it lies in the partitioned root grid.
struct Lattice {
  IndexBox cells;                        ///< starts at zero
  Index3 refinement{1, 1, 1};            ///< cells per root cell
  std::array<std::int64_t, 3> origin{};  ///< cells of this size between the root's corner and ours
  std::array<bool, 3> periodic{};
  std::array<double, 3> lag{};  ///< of the field's phase over a period, between Bloch walls

  bool has_lag() const { return lag != std::array<double, 3>{}; }

  /// Of the field at a site behind that at its image inside the grid.
  double lag_at(const Index3& site) const;

  /// Our cells inside a box of root cells.
  IndexBox cells_in(const IndexBox& root_cells) const;

  /// The root cells that hold a box of our cells.
  IndexBox root_cells_of(const IndexBox& own_cells) const;

  /// The sites that the holder of `block` updates: one per cell, and the grid's last nodes.
  IndexBox owned_sites(const IndexBox& block) const;

  /// The owned sites, and so many layers of ghosts on each side that has a neighbour.
  IndexBox stored_sites(const IndexBox& block, const Index3& depth = {1, 1, 1}) const;

  /// The sites that the holder of `block` puts in a checkpoint. Ghosts across a Bloch wall are among them,
  /// for their state rounds in its own way.
  IndexBox saved_sites(const IndexBox& block) const;

  /// The image of a site inside the grid, along periodic axes.
  Index3 wrapped(Index3 site) const;

  /// The shifts that carry the grid onto itself and onto its periodic neighbours.
  std::vector<Index3> periodic_shifts() const;

  int owner(const Partition& partition, const Index3& site) const;
};

}  // namespace yeenest
