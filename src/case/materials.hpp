#pragma once

#include <algorithm>
#include <complex>
#include <string_view>

#include "yeenest/case.hpp"

namespace yeenest {

inline constexpr std::array built_in_materials{"vacuum", "pec", "pmc"};

inline bool is_built_in(std::string_view material) {
  return std::ranges::count(built_in_materials, material) > 0;
}

/// A pole of any kind, as a series circuit. It adds 1 / (eps0 (S + i omega R - omega² L)) to the relative
/// permittivity.
struct Pole {
  double inductance = 0;
  double resistance = 0;
  double elastance = 0;
};

/// Those of no strength are left out.
std::vector<Pole> poles_of(const Material& material);

/// What they all add, with time as exp(2 pi i f t).
std::complex<double> susceptibility(const Material& material, double frequency);

constexpr const char* gain_refusal = "cannot be negative: a medium with gain is not dissipative";

}  // namespace yeenest
