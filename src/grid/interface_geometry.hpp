#pragma once

#include <vector>

#include "src/grid/hierarchy.hpp"

namespace yeenest {

/// Under both rules the fine edges along one coarse edge are equal. Such a line of edges is a "strand", and
/// is named by the site of its first edge.
struct Strand {
  Index3 site{};
  int face = 0;    ///< 0 or 1: the coarse edge's transverse axis along which the strand is offset
  int offset = 0;  ///< in fine cells from the coarse edge; zero for the strand on it
  double lag = 0;  ///< of its field behind that at `site`, if it lies across a Bloch wall
};

/// The index arithmetic of the surface between a subgrid and its parent.
class InterfaceGeometry {
 public:
  InterfaceGeometry(const Hierarchy& hierarchy, int subgrid)
      : parent_(hierarchy[hierarchy[subgrid].parent]), fine_(hierarchy[subgrid]), subgrid_(subgrid) {}

  int subgrid() const { return subgrid_; }
  const Grid& parent() const { return parent_; }
  const Grid& fine() const { return fine_; }

  /// Disjoint boxes that hold the interface's edges of one component in either grid, without periodic images.
  std::vector<IndexBox> coarse_edges(int component) const { return surface(fine_.in_parent, component); }
  std::vector<IndexBox> fine_edges(int component) const { return surface(fine_.cells(), component); }

  /// Whether the interface runs from a coarse edge along its transverse axis `face`.
  bool extends(int component, const Index3& coarse_site, int face) const;

  /// The site of the strand that lies on a coarse edge.
  Index3 strand_on(const Index3& coarse_site) const;

  /// The strand on a coarse edge, then those beside it on the interface that are less than `reach` parent
  /// cells away.
  std::vector<Strand> strands_near(int component, const Index3& coarse_site, double reach) const;

  /// The coarse edge at or below a fine edge, and how many fine cells the latter lies above it.
  std::pair<Index3, Index3> coarse_below(const Index3& fine_site) const;

 private:
  std::vector<IndexBox> surface(const IndexBox& cells, int component) const;

  const Grid& parent_;
  const Grid& fine_;
  int subgrid_;
};

}  // namespace yeenest
