#pragma once

#include "src/modes/aperture_modes.hpp"

namespace yeenest {

/// A mode at the centres of its window's cells, in the band's middle. x runs fastest.
struct ModePicture {
  ModePicture() = default;
  ModePicture(const ApertureModes& line, std::size_t place);

  std::array<std::vector<double>, 3> centres;  ///< the normal has one, which is the plane

  /// E of a wave of 1 V. Along the normal it is the imaginary part, for a wave that travels.
  std::array<std::vector<double>, 3> field;
  std::vector<double> metal;  ///< 1 in a cell that has none of the line's field, and else 0
};

}  // namespace yeenest
