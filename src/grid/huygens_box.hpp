#pragma once

#include <optional>

#include "src/grid/hierarchy.hpp"

namespace yeenest {

/// A box of one grid's cells whose surface carries equivalent currents. A face on a wall is not part of it.
struct HuygensBox {
  int grid = 0;
  IndexBox cells;
  std::array<std::array<bool, 2>, 3> has_face{};

  int node(int normal, int side) const { return cells.end(normal, side); }
  Box bounds(const Hierarchy& hierarchy) const { return hierarchy[grid].bounds_of(cells); }

  /// The longest side of any of its cells.
  double largest_cell(const Hierarchy& hierarchy) const {
    double largest = 0;
    for (const int a : axes)
      largest = std::max(largest, hierarchy[grid].axis[a].largest(cells.lo[a], cells.hi[a]));
    return largest;
  }

  /// A face, as a flat box of cells.
  IndexBox face(int normal, int side) const {
    return cells.with_range(normal, node(normal, side), node(normal, side));
  }

  /// Calls visit(normal, side) for each face.
  template <class Visit>
  void for_each_face(Visit visit) const {
    for (const int normal : axes) {
      for (const int side : {0, 1}) {
        if (has_face[normal][side]) visit(normal, side);
      }
    }
  }
};

/// Snaps a box to a grid's lines.
HuygensBox huygens_box_of(const Hierarchy& hierarchy, int grid, const Box& box);

}  // namespace yeenest
