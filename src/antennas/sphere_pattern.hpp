#pragma once

#include <vector>

#include "src/antennas/far_vector.hpp"

namespace yeenest {

/// A far field in all directions. That of currents within a radius R has next to no harmonics beyond k R, in
/// either angle. So samples on a few more rings than that determine it, and can be interpolated exactly.
///
/// The rings lie evenly in theta, half a step from the poles, and each has twice as many samples as there are
/// rings, from phi = 0. Angles are in degrees.
struct SpherePattern {
  /// Enough for five digits, where `size` is k R.
  static int rings_for(double size);

  /// No field, on the fewest rings.
  static SpherePattern blank() { return {2, std::vector<FarVector>(8)}; }

  double theta_of(int ring) const { return 180 * (ring + 0.5) / rings; }
  double phi_of(int column) const { return 180.0 * column / rings; }
  int columns() const { return 2 * rings; }

  FarVector at(double theta, double phi) const;

  /// The same field on twice as many rings.
  SpherePattern refined() const;

  /// Weighted so that the integral over the sphere of one field times another's conjugate is the plain sum of
  /// such products.
  std::vector<std::complex<double>> quadrature_terms() const;

  int rings = 0;
  std::vector<FarVector> samples;  ///< [ring][column]
};

}  // namespace yeenest
