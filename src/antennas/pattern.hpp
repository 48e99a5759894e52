#pragma once

#include "src/antennas/point_fields.hpp"
#include "src/antennas/sphere_pattern.hpp"
#include "src/output/point_sets.hpp"

namespace yeenest {

/// For each axis, -1 or +1 if a ground hides the directions on that side, and otherwise 0.
using HiddenSides = std::array<int, 3>;

/// A direction within `tolerance` radians of the horizon counts as above it.
inline bool is_hidden(const HiddenSides& sides, const Vec3& direction, double tolerance) {
  return std::max({sides[0] * direction[0], sides[1] * direction[1], sides[2] * direction[2]}) > tolerance;
}

/// What the patterns of a case have in common.
struct PatternLayout {
  /// The images in planes of symmetry are real, and have their own share of all power.
  double copies() const {
    return std::exp2(static_cast<double>(std::ranges::count(settings.symmetry, true)));
  }

  FarFieldSettings settings;
  HiddenSides hidden_sides{};
  bool has_feed = false;
  bool has_plane_wave = false;
  std::vector<PointSet> point_sets = {};
};

/// What a model radiates at one frequency. The powers are with those of the copies.
struct Pattern {
  std::vector<FarVector> fields;  ///< [theta][phi]
  PointFields at_points;          ///< those of each set in turn
  SpherePattern sphere;
  double radiated_power = 0;
  double incident_power = 0;  ///< at the driven ports, as is the next
  double accepted_power = 0;
  double incident_intensity = 0;  ///< of a plane wave
};

/// A directivity, a gain or a cross-section is 4 pi times the radiation intensity, over a power or an
/// incident intensity.
inline double intensity_over(const FarVector& field, double reference) {
  return 2 * pi / eta0 * field.square() / reference;
}

}  // namespace yeenest
