#pragma once

#include <cstdint>
#include <string>
#include <vector>

#include "yeenest/case.hpp"

namespace yeenest {

/// Points outside the far-field box that share a group in the results: a list, a line or a plane.
struct PointSet {
  std::string group;                ///< below that of the far field, as "/planes/focus"
  std::vector<std::int64_t> shape;  ///< the last index runs fastest
  std::vector<Vec3> points;
  std::string key = {};
};

std::vector<PointSet> point_sets_of(const FarFieldSettings& settings);

}  // namespace yeenest
