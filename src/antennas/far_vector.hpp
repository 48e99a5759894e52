#pragma once

#include <complex>

#include "src/base/constants.hpp"
#include "src/base/vec3.hpp"

namespace yeenest {

constexpr double degree = pi / 180;

/// The unit vectors of spherical coordinates.
struct Frame {
  Vec3 radial;
  Vec3 theta;
  Vec3 phi;
};

inline Frame frame_at(double theta_degrees, double phi_degrees) {
  const double theta = theta_degrees * pi / 180;
  const double phi = phi_degrees * pi / 180;
  return {{std::sin(theta) * std::cos(phi), std::sin(theta) * std::sin(phi), std::cos(theta)},
          {std::cos(theta) * std::cos(phi), std::cos(theta) * std::sin(phi), -std::sin(theta)},
          {-std::sin(phi), std::cos(phi), 0}};
}

/// r E exp(i k r) in one direction, and its parts in other bases. Time goes as exp(+i omega t).
struct FarVector {
  using Complex = std::complex<double>;

  Complex theta;
  Complex phi;

  double square() const { return std::norm(theta) + std::norm(phi); }

  /// By the IEEE, a right-hand wave turns clockwise for one who looks the way that it travels: from theta
  /// towards phi. Its unit vector is (theta - i phi) / sqrt(2).
  Complex right_hand() const { return (theta + Complex(0, 1) * phi) / std::numbers::sqrt2; }
  Complex left_hand() const { return (theta - Complex(0, 1) * phi) / std::numbers::sqrt2; }

  /// The major axis of the ellipse over the minor one; infinite for a linear field, or none.
  double axial_ratio() const {
    const double right = std::abs(right_hand());
    const double left = std::abs(left_hand());
    return right == left ? HUGE_VAL : (right + left) / std::abs(right - left);
  }

  /// Of the major axis, from theta towards phi, in degrees.
  double tilt() const {
    return std::atan2(2 * (theta * std::conj(phi)).real(), std::norm(theta) - std::norm(phi)) / 2 / degree;
  }

  /// Ludwig's third definition: the part that at the azimuth `phi_degrees` corresponds to a field at the pole
  /// which is `reference` degrees from +x. The cross-polar part is that for 90 degrees more.
  Complex ludwig_3(double phi_degrees, double reference) const {
    const double angle = (reference - phi_degrees) * degree;
    return theta * std::cos(angle) + phi * std::sin(angle);
  }
};

}  // namespace yeenest
