#pragma once

#include <vector>

#include "src/grid/grid.hpp"

namespace yeenest {

/// How a field component is read at a point: linearly between the nearest samples of one grid.
struct Stencil {
  struct Term {
    Index3 site;
    double weight;

    bool operator==(const Term&) const = default;
  };

  int grid = 0;

  /// The highest site, inside the grid. The terms are at most one site below it, so its owner stores them
  /// all.
  Index3 anchor{};
  std::vector<Term> terms;
  double lag = 0;  ///< of the point behind the terms, if the anchor was taken across a Bloch wall
};

/// The upper of the two samples around a position, and its weight.
std::pair<int, double> upper_sample(const Axis& axis, bool centered, double position);

/// The samples at and just below `anchor` that have any weight.
std::vector<Stencil::Term> linear_terms(const Index3& anchor, const Vec3& upper_weight);

}  // namespace yeenest
