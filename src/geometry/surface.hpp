#pragma once

#include <span>

#include "yeenest/case.hpp"

namespace yeenest {

struct SurfaceFlaws {
  std::size_t open_edges = 0;
  std::size_t flat_shells = 0;  ///< closed, but with no volume
};

/// Gives triangles whose shared corners are equal to the bit, and whose closed shells face away from the
/// material; and for each, whether its shell has a hole. Files are not to be trusted on either point. A shell
/// that faces inwards inside another is a cavity.
SurfaceFlaws mend_surface(std::span<const Triangle> given, std::span<Triangle> mended,
                          std::span<bool> is_open);

}  // namespace yeenest
