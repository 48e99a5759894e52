#pragma once

#include <compare>

#include "src/materials/scene/scene.hpp"

namespace yeenest {

/// One cell by itself, with its share of the mass of each edge and of the reluctance of each face. The
/// largest eigenvalue of a grid is at most the largest of any such cell.
struct LoneCell {
  Vec3 size{};
  std::array<double, 12> mass{};                      ///< by Medium::edge_of_cell(); infinite in metal
  std::array<double, 6> open_area{1, 1, 1, 1, 1, 1};  ///< the share of each face, by 2 normal + side
  Vec3 payback{};                                     ///< to links; see Lightening

  auto operator<=>(const LoneCell&) const = default;

  double volume() const { return size[0] * size[1] * size[2]; }

  /// The longest step that it bears when filled with a medium, and lightened for that same step.
  double limit(const Medium& medium) const;
};

}  // namespace yeenest
