#pragma once

#include <algorithm>
#include <array>
#include <complex>
#include <cstdint>
#include <optional>
#include <vector>

#include "decomposition/communicator.hpp"

namespace yeenest {

/// One rank's part of the equivalent currents on a surface, at one frequency.
struct SurfaceCurrents {
  struct Element {
    std::array<std::uint32_t, 3> place{};  ///< in `coordinates`
    int electric_axis = 0;
    int magnetic_axis = 0;
    std::complex<double> electric;  ///< eta0 (n x H) times the area
    std::complex<double> magnetic;  ///< -(n x E) times the area
  };

  /// A factor with which all ranks' elements and their images can be summed as integers, and so alike in any
  /// order. Collective.
  double fixed_point_scale(const Communicator& ranks) const {
    double largest = 1e-280;
    for (const Element& element : elements)
      largest = std::max({largest, std::abs(element.electric), std::abs(element.magnetic)});
    return 0x1p59 / (ranks.max(largest) * static_cast<double>(1 + ranks.sum(std::ssize(elements))));
  }

  std::array<std::vector<double>, 3> coordinates;
  std::vector<Element> elements;
};

/// A pec or pmc wall, in which the currents have images.
struct Mirror {
  double position = 0;
  bool is_electric = true;
  int hidden_side = 0;  ///< -1 or +1: the way in which nothing radiates; 0 for a plane of symmetry

  /// pec reverses an electric current along it and a magnetic one normal to it; pmc does the opposite. The
  /// parts 0 to 2 are those of an electric current, and 3 to 5 those of a magnetic one.
  bool reverses(int part, int normal) const { return (is_electric == (part < 3)) != (part % 3 == normal); }
};

using Mirrors = std::array<std::optional<Mirror>, 3>;

/// Without the checks for infinities that std::complex makes.
inline std::complex<double> times(std::complex<double> a, std::complex<double> b) {
  return {a.real() * b.real() - a.imag() * b.imag(), a.real() * b.imag() + a.imag() * b.real()};
}

}  // namespace yeenest
