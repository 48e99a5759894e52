#pragma once

#include <algorithm>
#include <complex>
#include <string_view>

#include "yeenest/case.hpp"

namespace yeenest {

constexpr std::array built_in_materials{"vacuum", "pec", "pmc"};

inline bool is_built_in(std::string_view material) {
  return std::ranges::count(built_in_materials, material) > 0;
}

inline bool has_poles(const Material& material) {
  return !material.drude.empty() || !material.lorentz.empty() || !material.debye.empty();
}

/// What a material's poles add to its relative permittivity, with time as exp(2 pi i f t).
std::complex<double> susceptibility(const Material& material, double frequency);

constexpr const char* gain_refusal = "cannot be negative: a medium with gain is not dissipative";

}  // namespace yeenest
