#pragma once

#include <algorithm>
#include <vector>

#include "src/base/vec3.hpp"
#include "src/grid/substeps.hpp"
#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// The edges, in any grids, over which a lumped port or part is spread: in series along its direction and in
/// parallel across it.
struct Gap {
  struct Edge {
    int grid = 0;
    Index3 site{};
    double length = 0;
    double share = 0;   ///< of the current that crosses its height
    double middle = 0;  ///< 1 in the layer at mid-height, or 1/2 in each of two
    double mass = 0;
    double loss = 0;
  };

  int direction = 0;
  Box box;  ///< snapped
  std::vector<Edge> edges;
  std::optional<Vec3> shorted_at;  ///< the first of its edges in metal
  bool is_in_absorber = false;
  bool is_joined = false;  ///< its edges carry shares of one current; see JoinedParts

  double height() const { return box.max[direction] - box.min[direction]; }

  /// Whether any of its edges lie side by side.
  bool is_wide() const {
    return std::ranges::any_of(edges, [](const Edge& edge) { return edge.share < 1 - 1e-9; });
  }

  bool coincides_with(const Gap& other) const {
    return direction == other.direction && box.min == other.box.min && box.max == other.box.max;
  }

  /// Its low or high end, as a flat box.
  Box end(int side) const { return face_of(box, direction, side); }

  /// With an impedance Z over the whole gap, an edge's current moment is weight x E / Z.
  double weight(const Edge& edge) const { return height() * edge.length * edge.share; }
};

/// An edge of a gap, moved to where its load acts. On a link that is the subgrid's edge at the same place.
Gap::Edge as_loaded(Gap::Edge edge, int direction, const Scene& scene, const Substeps& substeps);

/// Whether any of its edges lies on an interface.
bool meets_interface(const Hierarchy& hierarchy, const Gap& gap);

/// Whether metal meets the gap's low or high end.
bool touches_metal(const Scene& scene, const Gap& gap, int side);

/// Snaps the box to grid lines. A gap that is shorted or in the absorber gets no edges, for a slip in a box
/// can make it as large as the grid.
Gap find_gap(const Scene& scene, int direction, const Box& box);

}  // namespace yeenest
