#pragma once

#include <array>
#include <vector>

#include "src/mesh/cell_media.hpp"

namespace yeenest {

/// The edges, at a box of sites, that lie on a pec wall or in or beside what remains of pec objects.
///
/// Around each edge's centre lie 3 x 3 points: itself and those just beside it. Volumes of metal claim the
/// diagonal points, sheets those in their plane and wires the centre; a later object frees the points inside
/// it. An edge is metal while any of its points is claimed.
class MetalEdges {
 public:
  /// `cells` covers the cells around the sites.
  MetalEdges(const Scene& scene, int grid, const IndexBox& sites, const CellMedia& cells);

  bool operator()(int component, const Index3& site) const {
    return !is_metal_[component].empty() && is_metal_[component][sites_.position(site)] != 0;
  }

  bool none() const { return is_metal_[0].empty() && is_metal_[1].empty() && is_metal_[2].empty(); }

 private:
  void mark(int component, const Index3& site);

  IndexBox sites_;
  std::array<std::vector<std::uint8_t>, 3> is_metal_;
};

}  // namespace yeenest
