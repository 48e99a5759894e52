#pragma once

#include "src/materials/scene/scene.hpp"
#include "src/scheme/absorber/profile.hpp"

namespace yeenest {

/// What runs into the absorber of one wall.
struct AbsorbingWall {
  AbsorbingWall(const Case& model, const Scene& scene, int axis, int side);

  /// As "low x".
  std::string name() const;

  int axis;
  int side;
  int cells = 0;
  double cell_size = 0;  ///< their mean
  double face = 0;       ///< where it starts
  std::vector<int> bodies;

  /// One with a negative permittivity at some frequency, which does not fill the absorber. Its surfaces can
  /// carry backward waves, and a CPML amplifies those.
  std::optional<int> plasma;

  /// Whether a wave of any length can leave by it: along two conductors, or out of a unit cell.
  bool is_guide = false;
};

std::vector<AbsorbingWall> absorbing_walls(const Case& model, const Scene& scene);

/// An open one-port of which nothing runs into the absorber. Its input resistance is a result, however small.
bool is_free_antenna(const Case& model, const Scene& scene);

/// Each wall's profile, from the case's frequencies and from what runs into it.
AbsorberProfiles choose_absorber(const Case& model, const Scene& scene, bool meets_grazing_waves = false);

}  // namespace yeenest
