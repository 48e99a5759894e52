#pragma once

#include "yeenest/case.hpp"

namespace yeenest {

/// What the periodic walls of a case do with its objects.
struct Wrapping {
  /// An object again, whole periods away, where that adds something to the cell.
  struct Image {
    std::size_t object = 0;
    Vec3 shift{};
  };

  /// An object that is taken as drawn through a wall and is cut off there, although its image would add
  /// something.
  struct Doubt {
    std::size_t object = 0;
    int axis = 0;
  };

  std::vector<Image> images;  ///< in the order of the objects
  std::vector<Doubt> doubts;
};

/// `wrap` may bring an object into the cell no more often than this, along one axis.
constexpr int most_wrapped_periods = 16;

/// Throws InputError.
Wrapping wrapping_of(const Case& model);

}  // namespace yeenest
