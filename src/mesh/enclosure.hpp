#pragma once

#include <optional>

#include "src/mesh/scene.hpp"

namespace yeenest {

/// A box of one grid's cells whose surface carries equivalent currents. A face on a wall is not part of it.
struct Enclosure {
  int grid = 0;
  IndexBox cells;
  std::array<std::array<bool, 2>, 3> has_face{};

  int node(int normal, int side) const { return side == 0 ? cells.lo[normal] : cells.hi[normal]; }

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

/// The total-field box of a plane wave. Refuses one on which the wave is not a solution.
Enclosure total_field_box(const Case& model, const Scene& scene, const PlaneWave& wave, Warnings& warnings);

/// The surface of the far-field transform, on the root grid's lines.
Enclosure far_field_box(const Case& model, const Scene& scene,
                        const std::vector<Enclosure>& total_field_boxes, Warnings& warnings);

}  // namespace yeenest
