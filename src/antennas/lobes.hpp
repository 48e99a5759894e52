#pragma once

#include "src/antennas/pattern.hpp"

namespace yeenest {

/// A direction, and |r E|² there.
struct Peak {
  double theta = 0;
  double phi = 0;
  double level = 0;
};

/// A lobe is a maximum that a dip of 1 dB or more parts from all higher ones.
struct Lobes {
  Peak main;

  /// The highest of the others, but for a back lobe: one whose half-power beam holds the direction opposite
  /// the main lobe's.
  std::optional<Peak> side;
};

/// None for a field that is zero or not finite.
std::optional<Lobes> find_lobes(const SpherePattern& pattern, const HiddenSides& hidden);

/// In degrees, on the great circle that leaves the peak along `tangent`. None if it never falls so far.
std::optional<double> half_power_beamwidth(const SpherePattern& pattern, const HiddenSides& hidden,
                                           const Peak& peak, const Vec3& tangent);

/// |r E|² along a unit vector; zero behind a ground.
double level_towards(const SpherePattern& pattern, const HiddenSides& hidden, const Vec3& direction);

}  // namespace yeenest
