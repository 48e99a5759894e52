#pragma once

#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// Triangles whose shared corners are equal to the bit, and whose closed shells face away from the material.
struct Surface {
  std::vector<Triangle> triangles;
  std::vector<bool> is_open;  ///< for each triangle, whether its shell has a hole
  std::size_t open_edges = 0;
  std::size_t flat_shells = 0;  ///< closed, but with no volume
};

/// Files are not to be trusted on either point. A shell that faces inwards inside another is a cavity.
Surface mended_surface(const std::vector<Triangle>& triangles);

}  // namespace yeenest
