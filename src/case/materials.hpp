#pragma once

#include <algorithm>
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

constexpr const char* gain_refusal = "cannot be negative: a medium with gain is not dissipative";

}  // namespace yeenest
