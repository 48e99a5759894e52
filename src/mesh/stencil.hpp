#pragma once

#include <vector>

#include "src/mesh/scene.hpp"

namespace yeenest {

/// How a field component is read at a point: linearly between the nearest samples of one grid.
struct Stencil {
  struct Term {
    Index3 site;
    double weight;
  };

  int grid = 0;

  /// The highest site, inside the grid. The terms are at most one site below it, so its owner stores them
  /// all.
  Index3 anchor{};
  std::vector<Term> terms;
};

/// Samples among cells that count for nothing are left out, and their weight goes to the others.
Stencil stencil_at(const Scene& scene, Field field, int component, const Vec3& point);

}  // namespace yeenest
